//! A worker whose share of the time is set by the schedule.

use std::sync::Arc;

use tailcut_strategies::Work;

use crate::{
    Answer, Engine, Error, Stats, Winner,
    search::{
        race::{SLICE_TICKS, Worker},
        schedule::Schedule,
        signals::Signal,
    },
};

/// Clause learning has this long to itself, in which it solves most small formulas, and more for each
/// literal. That keeps the features and the knowledge base to a small part of any run.
const DELAY: u64 = 1_000_000;
const DELAY_PER_LITERAL: u64 = 20;
/// About what it costs to set an engine up, which cannot be paused.
const SETUP_PER_LITERAL: u64 = 3;

pub(super) struct Scheduled<'a> {
    worker: Box<dyn Worker + 'a>,
    engine: Engine,
    schedule: Arc<Schedule<'a>>,
    literals: u64,
    /// The main engine runs on this many threads, and this worker on one.
    threads: usize,
    /// Setting the engine up cannot be paused, and would hold up the other workers. So it first skips
    /// as many turns as that costs. This many are left.
    waiting_turns: u64,
    share: f64,
}

impl<'a> Scheduled<'a> {
    pub fn new(
        worker: Box<dyn Worker + 'a>,
        engine: Engine,
        schedule: Arc<Schedule<'a>>,
        literals: u64,
        threads: usize,
    ) -> Self {
        let waiting_turns = SETUP_PER_LITERAL * literals / SLICE_TICKS;
        Self { worker, engine, schedule, literals, threads, waiting_turns, share: 1.0 }
    }
}

impl Worker for Scheduled<'_> {
    fn advance(&mut self, turn: Work) -> Result<Option<Answer>, Error> {
        let answer = if self.waiting_turns == 0 { self.worker.advance(turn)? } else { None };
        self.waiting_turns = self.waiting_turns.saturating_sub(1);
        self.share = if answer.is_none() && self.worker.share() > 0.0 {
            let (ticks, outlook) = (self.stats().work.ticks, self.worker.outlook());
            self.schedule.share(self.engine, ticks, outlook) * self.threads as f64
        } else {
            0.0
        };
        Ok(answer)
    }

    fn share(&self) -> f64 {
        self.share
    }

    fn delay(&self) -> u64 {
        self.worker.delay() + DELAY + DELAY_PER_LITERAL * self.literals
    }

    fn stats(&self) -> Stats {
        self.worker.stats()
    }

    fn signal(&self) -> Option<Signal> {
        self.worker.signal()
    }

    fn identity(&self) -> Winner {
        self.worker.identity()
    }
}
