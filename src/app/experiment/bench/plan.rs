//! Tunes each grid on some instances, and scores every strategy on the others.

use std::{collections::HashSet, path::Path};

use tailcut_predictor::Subject;
use tailcut_strategies::Strategy;

use super::{
    comparison::{Comparison, StrategyResult, Tuning, best},
    error::BenchError,
    grid::StrategyGrid,
    scores::{Measure, Trials},
    source::{TrialSettings, TrialSource},
    store::{TrialId, TrialJobs, TrialStore},
};
use crate::{
    OnRestart,
    app::{
        cluster::{Completion, JobError, Launcher},
        experiment::{limits::check_job_count, units::with_unit, usage::solve_flags},
        number::counted,
    },
    search::options::EngineOptions,
};

/// One instance in this many is set aside for tuning. A scale is one number and easy to find, while
/// a ratio of two heavy-tailed means needs all the instances that it can get.
const TUNING_ONE_IN: usize = 3;

pub(super) struct ComparisonPlan<'a, A> {
    source: &'a A,
    store: TrialStore<'a, A>,
    entries: Vec<Entry>,
    /// The fixed cutoffs that are tried on the scored instances themselves.
    hindsight: Vec<Strategy>,
    tuning: Vec<usize>,
    scored: Vec<usize>,
}

struct Entry {
    grid: StrategyGrid,
    candidates: Vec<Strategy>,
}

impl<'a, A: TrialSource> ComparisonPlan<'a, A> {
    pub(super) fn new(
        source: &'a A,
        grids: Vec<StrategyGrid>,
        folder: Option<&'a Path>,
    ) -> Result<Self, JobError> {
        let &TrialSettings { unit, deadline, runs, .. } = source.settings();
        let scales = A::SCALES.below(deadline, unit);
        let (tuning, scored) = split(source, grids.iter().any(StrategyGrid::needs_tuning))?;
        let hindsight = if A::IS_REPLAY && !grids.contains(&StrategyGrid::optimal_fixed()) {
            StrategyGrid::optimal_fixed().candidates(&scales, unit)?
        } else {
            Vec::new()
        };
        let entry = |grid: StrategyGrid| {
            grid.candidates(&scales, unit).map(|candidates| Entry { grid, candidates })
        };
        let entries = grids.into_iter().map(entry).collect::<Result<_, _>>()?;
        let plan = Self {
            source,
            store: TrialStore::new(source, folder),
            entries,
            hindsight,
            tuning,
            scored,
        };
        check_job_count(
            (plan.candidates().count() + plan.hindsight.len()) * source.instances().len(),
            runs,
        )?;
        plan.check_strategies()?;
        Ok(plan)
    }

    /// What will weaken the result, in sentences.
    pub(super) fn caveats(&self) -> Vec<String> {
        let settings @ &TrialSettings { unit, deadline, .. } = self.source.settings();
        let mut caveats = Vec::new();
        let untuned = self.entries.iter().filter(|entry| !entry.grid.needs_tuning());
        for strategy in untuned.map(|entry| &entry.candidates[0]) {
            let first = strategy.cutoffs(unit).and_then(|mut cutoffs| cutoffs.next());
            if first.is_some_and(|cutoff| cutoff.is_finite() && cutoff >= deadline) {
                caveats.push(format!(
                    "`{strategy}` never restarts before the deadline of {}: give it a smaller scale.",
                    with_unit(deadline, unit)
                ));
            }
        }
        let is_consulted = self.candidates().any(|strategy| self.is_learned(strategy));
        if let Some(model) = settings.model_for(self.subject(0)).filter(|_| is_consulted) {
            let seen = self
                .scored
                .iter()
                .filter(|&&instance| model.was_trained_on(self.subject(instance)));
            if let seen @ 1.. = seen.count() {
                caveats.push(format!(
                    "The model was trained on {} scored here, so its scores may be too good.",
                    counted(seen, "instance")
                ));
            }
            if model.horizon(unit) >= deadline {
                let horizon = with_unit(model.horizon(unit), unit);
                caveats.push(format!(
                    "The model's horizon, {horizon}, is not reached before the deadline."
                ));
            }
        }
        caveats
    }

    /// Runs the trials and scores them. There is no result while other shards are missing.
    pub(super) fn run(
        &self,
        launcher: &Launcher,
        caveats: Vec<String>,
    ) -> Result<Option<Comparison>, JobError> {
        let first_round = self.entries.iter().flat_map(|entry| {
            let instances = if entry.grid.needs_tuning() { &self.tuning } else { &self.scored };
            entry.candidates.iter().map(move |strategy| (strategy, instances))
        });
        let hindsight = self.hindsight.iter().map(|strategy| (strategy, &self.scored));
        if launcher.run(&self.jobs(first_round.chain(hindsight)))? == Completion::AwaitsShards {
            return Ok(None);
        }

        let choices =
            self.entries.iter().map(|entry| self.choose(entry)).collect::<Result<Vec<_>, _>>()?;
        let winners = choices.iter().filter(|(_, tuning)| tuning.is_some());
        let second_round = self.jobs(winners.map(|(strategy, _)| (strategy, &self.scored)));
        if launcher.run(&second_round)? == Completion::AwaitsShards {
            return Ok(None);
        }

        let mut results = Vec::new();
        for (entry, (strategy, tuning)) in self.entries.iter().zip(choices) {
            let spec =
                if tuning.is_some() { strategy.to_string() } else { entry.grid.text().to_owned() };
            results.push(StrategyResult {
                spec,
                solve_flags: self.solve_flags(&strategy),
                tuning,
                trials: self.trials(&strategy, &self.scored)?,
                strategy,
            });
        }
        let settings = self.source.settings();
        let name = |&instance: &usize| self.subject(instance).instance().to_owned();
        Ok(Some(Comparison {
            engine: self.subject(0).engine().to_owned(),
            unit: settings.unit,
            deadline: settings.deadline,
            seeds: (0..settings.runs).map(|run| settings.seed_of(run)).collect(),
            is_replay: A::IS_REPLAY,
            instances: self.scored.iter().map(name).collect(),
            tuning_instances: self.tuning.iter().map(name).collect(),
            results,
            hindsight: best(&self.par2s(&self.hindsight, &self.scored)?).cloned(),
            caveats,
        }))
    }

    fn candidates(&self) -> impl Iterator<Item = &Strategy> {
        self.entries.iter().flat_map(|entry| &entry.candidates)
    }

    fn subject(&self, instance: usize) -> &Subject {
        &self.source.instances()[instance].subject
    }

    /// Whether `strategy` consults a model here, as `auto` may.
    fn is_learned(&self, strategy: &Strategy) -> bool {
        self.source.settings().resolved(strategy, self.subject(0)).is_learned()
    }

    /// Finds before any trial what would fail in one, and a model that none would use.
    fn check_strategies(&self) -> Result<(), JobError> {
        let (settings, subject) = (self.source.settings(), self.subject(0));
        for strategy in self.candidates() {
            let policy = settings.policy(strategy, subject)?;
            if A::IS_REPLAY && !policy.is_replayable() {
                return Err(BenchError::NotReplayable(strategy.clone()).into());
            }
        }
        match &settings.model {
            Some(file) if !self.candidates().any(|strategy| self.is_learned(strategy)) => {
                Err(BenchError::UnusedModel(file.path.clone()).into())
            }
            _ => Ok(()),
        }
    }

    /// The flags with which `solve` does what a trial of `strategy` does, if the engine is one of ours.
    fn solve_flags(&self, strategy: &Strategy) -> Option<String> {
        let settings = self.source.settings();
        let on_restart =
            if self.source.keeps_clauses() { OnRestart::Keep } else { OnRestart::Forget };
        let options =
            EngineOptions { on_restart, ..EngineOptions::parse(self.subject(0).engine())? };
        let model = settings.model.as_ref().filter(|_| self.is_learned(strategy));
        Some(solve_flags(&options, strategy, settings.unit, model.map(|file| &*file.path)))
    }

    fn jobs<'b>(
        &'b self,
        pairs: impl Iterator<Item = (&'b Strategy, &'b Vec<usize>)>,
    ) -> TrialJobs<'b, A> {
        let mut seen = HashSet::new();
        let mut ids: Vec<_> = pairs
            .filter(|&(strategy, instances)| seen.insert((strategy.to_string(), instances)))
            .flat_map(|(strategy, instances)| {
                instances.iter().map(move |&instance| (instance, strategy))
            })
            .flat_map(|(instance, strategy)| {
                (0..self.source.settings().runs).map(move |run| TrialId { instance, strategy, run })
            })
            .collect();
        // The strategies alternate, so that a change in the machine's load affects all alike.
        ids.sort_by_key(|id| id.instance);
        TrialJobs { store: &self.store, ids }
    }

    fn choose(&self, entry: &Entry) -> Result<(Strategy, Option<Tuning>), JobError> {
        if !entry.grid.needs_tuning() {
            return Ok((entry.candidates[0].clone(), None));
        }
        let par2s = self.par2s(&entry.candidates, &self.tuning)?;
        let (winner, _) = best(&par2s).expect("a grid is never empty").clone();
        Ok((winner, Some(Tuning { grid: entry.grid.text().to_owned(), par2s })))
    }

    fn par2s(
        &self,
        strategies: &[Strategy],
        instances: &[usize],
    ) -> Result<Vec<(Strategy, f64)>, JobError> {
        let par2 = |strategy: &Strategy| {
            Ok((strategy.clone(), self.trials(strategy, instances)?.mean(Measure::Par2)))
        };
        strategies.iter().map(par2).collect()
    }

    fn trials(&self, strategy: &Strategy, instances: &[usize]) -> Result<Trials, JobError> {
        let row = |&instance: &usize| {
            (0..self.source.settings().runs)
                .map(|run| self.store.get(TrialId { instance, strategy, run }))
                .collect()
        };
        instances.iter().map(row).collect::<Result<_, _>>().map(Trials)
    }
}

/// The instances to tune on and those to score on. Unless the user has set some aside, they are
/// drawn by a hash of their content, so that names and their order do not matter.
fn split(
    source: &impl TrialSource,
    needs_tuning: bool,
) -> Result<(Vec<usize>, Vec<usize>), BenchError> {
    let instances = source.instances();
    let (mut tuning, mut scored): (Vec<_>, Vec<_>) =
        (0..instances.len()).partition(|&instance| instances[instance].is_for_tuning);
    let set_aside: HashSet<_> =
        tuning.iter().map(|&one| instances[one].subject.fingerprint()).collect();
    let mut subjects = scored.iter().map(|&instance| &instances[instance].subject);
    if let Some(both) = subjects.find(|subject| set_aside.contains(subject.fingerprint())) {
        return Err(BenchError::TunedAndScored(both.instance().to_owned()));
    }
    if needs_tuning && tuning.is_empty() {
        scored.sort_by_key(|&instance| instances[instance].subject.fingerprint());
        tuning = scored.drain(..instances.len().div_ceil(TUNING_ONE_IN)).collect();
        tuning.sort_unstable();
        scored.sort_unstable();
    }
    if scored.is_empty() { Err(BenchError::NothingToScore) } else { Ok((tuning, scored)) }
}
