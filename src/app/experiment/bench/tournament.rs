//! Tunes each grid on some instances, and scores every strategy on the others.

use std::{collections::HashSet, path::Path};

use tailcut_strategies::Strategy;

use super::{
    BenchError, Comparison, Contender, Standing, Tuning,
    arena::Arena,
    ledger::{Ledger, Round, Ticket},
    scores::{Measure, Trials},
};
use crate::app::{
    cluster::{Completion, JobError, Launcher},
    experiment::check_job_count,
};

/// One instance in so many is set aside for tuning. A scale is one number and easy to find, while
/// a ratio of two heavy-tailed means needs all the instances that it can get.
const TUNING_ONE_IN: usize = 3;

pub(super) struct Tournament<'a, A> {
    arena: &'a A,
    ledger: Ledger<'a, A>,
    entries: Vec<Entry>,
    /// The fixed cutoffs that are tried on the scored instances themselves.
    hindsight: Vec<Strategy>,
    tuning: Vec<usize>,
    scored: Vec<usize>,
}

struct Entry {
    contender: Contender,
    candidates: Vec<Strategy>,
}

impl<'a, A: Arena> Tournament<'a, A> {
    pub(super) fn new(
        arena: &'a A,
        contenders: Vec<Contender>,
        folder: Option<&'a Path>,
    ) -> Result<Self, JobError> {
        let lengths = A::LADDER.below(arena.terms().deadline, arena.terms().unit);
        let (tuning, scored) = split(arena, contenders.iter().any(Contender::needs_tuning))?;
        let hindsight = if A::IS_REPLAY && !contenders.contains(&Contender::optimal_fixed()) {
            Contender::optimal_fixed().candidates(&lengths)
        } else {
            Vec::new()
        };
        let entry =
            |contender: Contender| Entry { candidates: contender.candidates(&lengths), contender };
        let entries: Vec<_> = contenders.into_iter().map(entry).collect();

        let strategies = entries.iter().flat_map(|entry| &entry.candidates).chain(&hindsight);
        check_job_count(strategies.clone().count() * arena.entrants().len(), arena.terms().runs)?;
        for strategy in strategies {
            let policy = arena.terms().policy(strategy, &arena.entrants()[0].subject)?;
            if A::IS_REPLAY && !policy.is_replayable() {
                return Err(BenchError::NotReplayable(strategy.clone()).into());
            }
        }
        Ok(Self { arena, ledger: Ledger::new(arena, folder), entries, hindsight, tuning, scored })
    }

    /// The instances that the scores come from.
    pub(super) fn scored(&self) -> &[usize] {
        &self.scored
    }

    /// Plays it out, unless other shards have yet to do their part.
    pub(super) fn play(
        &self,
        launcher: &Launcher,
        caveats: Vec<String>,
    ) -> Result<Option<Comparison>, JobError> {
        let first_round = self.entries.iter().flat_map(|entry| {
            let entrants = if entry.contender.needs_tuning() { &self.tuning } else { &self.scored };
            entry.candidates.iter().map(move |strategy| (strategy, entrants))
        });
        let hindsight = self.hindsight.iter().map(|strategy| (strategy, &self.scored));
        if launcher.run(&self.round(first_round.chain(hindsight)))? == Completion::AwaitsShards {
            return Ok(None);
        }

        let choices =
            self.entries.iter().map(|entry| self.choose(entry)).collect::<Result<Vec<_>, _>>()?;
        let winners = choices.iter().filter(|(_, tuning)| tuning.is_some());
        let second_round = self.round(winners.map(|(strategy, _)| (strategy, &self.scored)));
        if launcher.run(&second_round)? == Completion::AwaitsShards {
            return Ok(None);
        }

        let mut standings = Vec::new();
        for (entry, (strategy, tuning)) in self.entries.iter().zip(choices) {
            let spec = if tuning.is_some() {
                strategy.to_string()
            } else {
                entry.contender.text().to_owned()
            };
            standings.push(Standing {
                spec,
                tuning,
                trials: self.trials(&strategy, &self.scored)?,
            });
        }
        let terms = self.arena.terms();
        let name = |&entrant: &usize| self.arena.entrants()[entrant].subject.instance().to_owned();
        Ok(Some(Comparison {
            engine: self.arena.entrants()[0].subject.engine().to_owned(),
            unit: terms.unit,
            deadline: terms.deadline,
            seeds: (0..terms.runs).map(|run| terms.seed_of(run)).collect(),
            is_replay: A::IS_REPLAY,
            instances: self.scored.iter().map(name).collect(),
            tuning_instances: self.tuning.iter().map(name).collect(),
            standings,
            hindsight: best(&self.par2s(&self.hindsight, &self.scored)?).cloned(),
            caveats,
        }))
    }

    fn round<'b>(
        &'b self,
        pairs: impl Iterator<Item = (&'b Strategy, &'b Vec<usize>)>,
    ) -> Round<'b, A> {
        let mut seen = HashSet::new();
        let mut tickets: Vec<_> = pairs
            .filter(|&(strategy, entrants)| seen.insert((strategy.to_string(), entrants)))
            .flat_map(|(strategy, entrants)| {
                entrants.iter().map(move |&entrant| (entrant, strategy))
            })
            .flat_map(|(entrant, strategy)| {
                (0..self.arena.terms().runs).map(move |run| Ticket { entrant, strategy, run })
            })
            .collect();
        // Strategies take turns, so that a change in the machine's load falls on all alike.
        tickets.sort_by_key(|ticket| ticket.entrant);
        Round { ledger: &self.ledger, tickets }
    }

    fn choose(&self, entry: &Entry) -> Result<(Strategy, Option<Tuning>), JobError> {
        if !entry.contender.needs_tuning() {
            return Ok((entry.candidates[0].clone(), None));
        }
        let par2s = self.par2s(&entry.candidates, &self.tuning)?;
        let (winner, _) = best(&par2s).expect("a grid is never empty").clone();
        Ok((winner, Some(Tuning { grid: entry.contender.text().to_owned(), par2s })))
    }

    fn par2s(
        &self,
        strategies: &[Strategy],
        entrants: &[usize],
    ) -> Result<Vec<(Strategy, f64)>, JobError> {
        let par2 = |strategy: &Strategy| {
            Ok((strategy.clone(), self.trials(strategy, entrants)?.mean(Measure::Par2)))
        };
        strategies.iter().map(par2).collect()
    }

    fn trials(&self, strategy: &Strategy, entrants: &[usize]) -> Result<Trials, JobError> {
        let row = |&entrant: &usize| {
            (0..self.arena.terms().runs)
                .map(|run| self.ledger.get(Ticket { entrant, strategy, run }))
                .collect()
        };
        entrants.iter().map(row).collect::<Result<_, _>>().map(Trials)
    }
}

/// The first of those with the lowest PAR-2.
fn best(par2s: &[(Strategy, f64)]) -> Option<&(Strategy, f64)> {
    par2s.iter().min_by(|a, b| a.1.total_cmp(&b.1))
}

/// The instances to tune on and those to score on. Unless the user has set some aside, they are
/// drawn by a hash of their content, so that names and their order do not matter.
fn split(arena: &impl Arena, needs_tuning: bool) -> Result<(Vec<usize>, Vec<usize>), BenchError> {
    let entrants = arena.entrants();
    let (mut tuning, mut scored): (Vec<_>, Vec<_>) =
        (0..entrants.len()).partition(|&entrant| entrants[entrant].is_for_tuning);
    let set_aside: HashSet<_> =
        tuning.iter().map(|&one| entrants[one].subject.fingerprint()).collect();
    let mut subjects = scored.iter().map(|&entrant| &entrants[entrant].subject);
    if let Some(both) = subjects.find(|subject| set_aside.contains(subject.fingerprint())) {
        return Err(BenchError::TunedAndScored(both.instance().to_owned()));
    }
    if needs_tuning && tuning.is_empty() {
        scored.sort_by_key(|&entrant| entrants[entrant].subject.fingerprint());
        tuning = scored.drain(..entrants.len().div_ceil(TUNING_ONE_IN)).collect();
        tuning.sort_unstable();
        scored.sort_unstable();
    }
    if scored.is_empty() { Err(BenchError::NothingToScore) } else { Ok((tuning, scored)) }
}
