//! Keeps finished trials: in memory, or in a folder with one file each.
//!
//! A file's name is a digest of all that decides its trial. So a comparison resumes, grows by a
//! strategy or by more runs without repeating any, and never mistakes another's trial for its own.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use serde::{Deserialize, Serialize};
use tailcut_predictor::store::{Format, digest};
use tailcut_strategies::{Strategy, Unit};

use super::arena::{Arena, Trial};
use crate::{
    Interrupt,
    app::cluster::{self, JobError, Jobs},
};

const FORMAT: Format = Format { name: "tailcut-trial", version: 1 };

pub(super) struct Ledger<'a, A> {
    arena: &'a A,
    folder: Option<&'a Path>,
    /// By the digest of their conditions, where there is no folder.
    kept: Mutex<HashMap<String, Trial>>,
}

/// Which trial is meant.
#[derive(Clone, Copy)]
pub(super) struct Ticket<'a> {
    pub(super) entrant: usize,
    pub(super) strategy: &'a Strategy,
    pub(super) run: u64,
}

/// Trials to be played and entered.
pub(super) struct Round<'a, A> {
    pub(super) ledger: &'a Ledger<'a, A>,
    pub(super) tickets: Vec<Ticket<'a>>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    instance: String,
    conditions: Conditions,
    trial: Trial,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Conditions {
    /// Engines and built-in models change between releases.
    release: String,
    fingerprint: String,
    engine: String,
    source: String,
    strategy: String,
    model: Option<String>,
    unit: Unit,
    deadline: f64,
    seed: u64,
}

impl<'a, A: Arena> Ledger<'a, A> {
    pub(super) fn new(arena: &'a A, folder: Option<&'a Path>) -> Self {
        Self { arena, folder, kept: Mutex::default() }
    }

    /// A trial that has been played.
    pub(super) fn get(&self, ticket: Ticket<'_>) -> Result<Trial, JobError> {
        let conditions = self.conditions(ticket);
        let Some(path) = self.path_of(&conditions) else {
            return Ok(self.kept()[&conditions.digest()]);
        };
        let entry: Entry = FORMAT.load(&path)?;
        if entry.conditions != conditions || !entry.is_sound() {
            return Err(
                format!("{}: it is damaged: delete it to run it again", path.display()).into()
            );
        }
        Ok(entry.trial)
    }

    fn contains(&self, ticket: Ticket<'_>) -> bool {
        let conditions = self.conditions(ticket);
        match self.path_of(&conditions) {
            Some(path) => cluster::is_stored(&path),
            None => self.kept().contains_key(&conditions.digest()),
        }
    }

    fn add(&self, ticket: Ticket<'_>, trial: Trial) -> Result<(), JobError> {
        let conditions = self.conditions(ticket);
        if let Some(path) = self.path_of(&conditions) {
            let instance = self.arena.entrants()[ticket.entrant].subject.instance().to_owned();
            FORMAT.save(&path, &Entry { instance, conditions, trial })?;
        } else {
            self.kept().insert(conditions.digest(), trial);
        }
        Ok(())
    }

    fn conditions(&self, Ticket { entrant, strategy, run }: Ticket<'_>) -> Conditions {
        let (terms, entrant) = (self.arena.terms(), &self.arena.entrants()[entrant]);
        let model =
            terms.model.as_ref().filter(|_| strategy.is_learned() || *strategy == Strategy::AUTO);
        Conditions {
            release: env!("CARGO_PKG_VERSION").to_owned(),
            fingerprint: entrant.subject.fingerprint().to_owned(),
            engine: entrant.subject.engine().to_owned(),
            source: entrant.source.clone(),
            strategy: strategy.to_string(),
            model: model.map(|model| model.digest.clone()),
            unit: terms.unit,
            deadline: terms.deadline,
            seed: terms.seed_of(run),
        }
    }

    fn path_of(&self, conditions: &Conditions) -> Option<PathBuf> {
        Some(self.folder?.join(format!("{}.trial.json", conditions.digest())))
    }

    fn kept(&self) -> MutexGuard<'_, HashMap<String, Trial>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Conditions {
    fn digest(&self) -> String {
        digest(&serde_json::to_vec(self).expect("text and numbers always serialize"))
    }
}

impl Entry {
    fn is_sound(&self) -> bool {
        let (Trial { solved, length, seconds, .. }, deadline) =
            (self.trial, self.conditions.deadline);
        let fits = if solved { (0.0..deadline).contains(&length) } else { length == deadline };
        fits && seconds.is_none_or(|seconds| seconds >= 0.0)
    }
}

impl<A: Arena> Jobs for Round<'_, A> {
    const NOUN: &'static str = "trials";

    fn count(&self) -> usize {
        self.tickets.len()
    }

    fn is_done(&self, job: usize) -> bool {
        self.ledger.contains(self.tickets[job])
    }

    fn run(&self, job: usize, interrupt: &Interrupt) -> Result<(), JobError> {
        let ticket @ Ticket { entrant, strategy, run } = self.tickets[job];
        let trial = self.ledger.arena.play(entrant, strategy, run, interrupt)?;
        trial.map_or(Ok(()), |trial| self.ledger.add(ticket, trial))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trial_of_the_first_release_still_opens() {
        let text = include_str!("../../../../tests/fixtures/trial-v1.json");
        let entry: Entry = FORMAT.parse("fixture".as_ref(), text).unwrap();
        assert!(entry.is_sound() && entry.trial.solved);
        assert_eq!(entry.conditions.strategy, "luby:scale=1,factor=2");
    }
}
