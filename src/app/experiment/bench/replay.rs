//! Tries strategies on logged runs instead of searching again.
//!
//! A trial takes an instance's runs in their logged order, each trial beginning one run further on.
//! So the first is the live trial of the logs' seed, and `none` meets each run once. A trial that
//! has used them all goes on with runs drawn at random, and says so.

use std::{collections::BTreeSet, path::PathBuf};

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_predictor::{LoggedRun, Protocol, RunLog, store::digest};
use tailcut_strategies::{Replayed, RunRecord, Strategy, Unit, replay, run_seed};

use super::{
    BenchError,
    arena::{Arena, Entrant, Terms, Trial},
    engine_of,
    grid::Ladder,
};
use crate::{
    Engine, Interrupt, OnRestart,
    app::cluster::{JobError, Launcher, map_in_parallel},
    engine::EngineOptions,
    search::config::default_strategy,
};

/// The runs of one engine, by instance.
pub(super) struct Logs {
    entrants: Vec<Entrant>,
    runs: Vec<Vec<LoggedRun>>,
}

pub(super) struct Replay {
    pub(super) logs: Logs,
    pub(super) terms: Terms,
}

impl Logs {
    /// Reads the runs in `folders` for which `keep` holds.
    pub(super) fn read(
        folders: &[PathBuf],
        keep: impl Fn(&LoggedRun) -> bool,
        launcher: &Launcher,
    ) -> Result<Vec<LoggedRun>, JobError> {
        let files = folders.iter().map(|folder| RunLog::at(folder).files());
        let files = files.collect::<Result<Vec<_>, _>>()?.concat();
        let mut runs = map_in_parallel(&files, launcher.threads(), |file| {
            launcher.check_interrupt()?;
            Ok::<_, JobError>(LoggedRun::load(file)?)
        })?;
        runs.retain(keep);
        LoggedRun::sort_and_merge(&mut runs);
        Ok(runs)
    }

    /// Groups sorted runs by instance.
    pub(super) fn new(scored: Vec<LoggedRun>, tuning: Vec<LoggedRun>) -> Result<Self, BenchError> {
        let engines =
            BTreeSet::from_iter(scored.iter().chain(&tuning).map(|run| run.subject.engine()));
        if engines.len() > 1 {
            return Err(BenchError::MixedEngines(Vec::from_iter(engines).join("`, `")));
        }
        let mut groups: Vec<(bool, Vec<LoggedRun>)> = Vec::new();
        let scored = scored.into_iter().map(|run| (false, run));
        for (is_for_tuning, run) in scored.chain(tuning.into_iter().map(|run| (true, run))) {
            match groups.last_mut() {
                Some((role, runs))
                    if *role == is_for_tuning
                        && runs[0].subject.fingerprint() == run.subject.fingerprint() =>
                {
                    runs.push(run);
                }
                _ => groups.push((is_for_tuning, vec![run])),
            }
        }
        groups.sort_by(|(_, a), (_, b)| a[0].subject.instance().cmp(b[0].subject.instance()));
        let entrant = |(is_for_tuning, runs): (bool, Vec<LoggedRun>)| {
            let ends = runs.iter().map(|run| (run.protocol.seed, run.index, run.record.effort));
            let ends = serde_json::to_vec(&Vec::from_iter(ends)).expect("numbers always serialize");
            let source = format!("logs {}", digest(&ends));
            (Entrant { subject: runs[0].subject.clone(), source, is_for_tuning }, runs)
        };
        let (entrants, runs) = groups.into_iter().map(entrant).unzip();
        Ok(Self { entrants, runs })
    }

    /// How the first run was recorded.
    pub(super) fn protocol(&self) -> Protocol {
        self.runs[0][0].protocol
    }

    /// The number of runs that every instance has.
    pub(super) fn fewest_runs(&self) -> u64 {
        self.runs.iter().map(Vec::len).min().unwrap_or(0) as u64
    }

    /// The longest deadline in `unit` up to which the fate of every run is known: the logged one,
    /// or in another unit the length of the shortest run that was given up.
    pub(super) fn reach(&self, unit: Unit) -> f64 {
        let runs = || self.runs.iter().flatten();
        let logged =
            runs().filter(|run| run.protocol.unit == unit).map(|run| run.protocol.deadline);
        let given_up = runs().filter(|run| !run.record.finished).map(|run| {
            let length = run.record.effort.length(unit);
            if run.protocol.unit == unit { length.min(run.protocol.deadline) } else { length }
        });
        given_up.chain(logged.reduce(f64::max)).fold(f64::INFINITY, f64::min)
    }
}

impl Replay {
    pub(super) fn caveats(&self) -> Vec<String> {
        let is_untimed = |run: &LoggedRun| run.record.effort.seconds.is_none();
        let is_estimated =
            self.terms.unit == Unit::Seconds && self.logs.runs.iter().flatten().any(is_untimed);
        let caveats = [
            (
                is_estimated,
                "These runs were not timed, so their seconds are estimated from their ticks.",
            ),
            (
                engine_of(self.logs.entrants[0].subject.engine()) == Some(Engine::Cdcl),
                "Logged runs of cdcl are independent, so this is a replay of `--on-restart forget`.",
            ),
        ];
        caveats.into_iter().filter(|(holds, _)| *holds).map(|(_, text)| text.to_owned()).collect()
    }
}

impl Arena for Replay {
    const IS_REPLAY: bool = true;
    const LADDER: Ladder = Ladder { ratio: std::f64::consts::SQRT_2, rungs: 29 };

    fn terms(&self) -> &Terms {
        &self.terms
    }

    fn entrants(&self) -> &[Entrant] {
        &self.logs.entrants
    }

    fn play(
        &self,
        entrant: usize,
        strategy: &Strategy,
        run: u64,
        interrupt: &Interrupt,
    ) -> Result<Option<Trial>, JobError> {
        let (subject, logged) = (&self.logs.entrants[entrant].subject, &self.logs.runs[entrant]);
        let engine = engine_of(subject.engine()).filter(|_| *strategy == Strategy::AUTO);
        let auto = engine.map(|engine| {
            let options =
                EngineOptions { engine, on_restart: OnRestart::Forget, ..EngineOptions::default() };
            default_strategy(&options, self.terms.model.as_ref().map(|known| &known.model))
        });
        let policy = self.terms.policy(auto.as_ref().unwrap_or(strategy), subject)?;
        let instance = u64::from_str_radix(subject.fingerprint(), 16).unwrap_or(0);
        let mut drawn = 0;
        let runs = draw_order(logged.len(), self.terms.seed_of(run), instance)
            .take_while(|_| !interrupt.is_raised())
            .map(|index| -> &RunRecord { &logged[index].record })
            .inspect(|_| drawn += 1);
        let length = match replay(policy, runs, self.terms.deadline) {
            _ if interrupt.is_raised() => return Ok(None),
            Replayed::Solved { length, .. } => Some(length),
            Replayed::TimedOut => None,
            _ => return Err(BenchError::BeyondLog(subject.instance().to_owned()).into()),
        };
        let reused_runs = drawn > logged.len() as u64;
        Ok(Some(Trial { reused_runs, ..self.terms.trial(length, drawn - 1) }))
    }
}

/// The endless order in which the trial of `seed` takes an instance's `count` runs.
fn draw_order(count: usize, seed: u64, instance: u64) -> impl Iterator<Item = usize> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(run_seed(instance, seed));
    let mut first_pass = Vec::from_iter(0..count);
    first_pass.rotate_left((seed % count as u64) as usize);
    // Past the first `count` seeds the rotations would repeat.
    if seed >= count as u64 {
        for last in (2..count).rev() {
            first_pass.swap(last, random.random_range(1..=last));
        }
    }
    first_pass.into_iter().chain(std::iter::repeat_with(move || random.random_range(0..count)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_run_is_used_before_any_is_reused_and_each_leads_once() {
        for seed in 0..20 {
            let mut order = Vec::from_iter(draw_order(7, seed, 99).take(7));
            assert_eq!(order[0], seed as usize % 7);
            order.sort_unstable();
            assert_eq!(order, [0, 1, 2, 3, 4, 5, 6]);
        }
        assert!(draw_order(7, 0, 99).take(7).is_sorted());
    }
}
