//! Gaussian elimination, as a worker that has one turn.

use tailcut_instances::Cnf;
use tailcut_solver::parity;
use tailcut_strategies::{Strategy, Work};

use super::Context;
use crate::{
    Answer, Error, Stats, Winner,
    search::{
        instance::{RawSolution, View},
        race::Worker,
    },
};

/// The ticks that clause learning gets for each literal first, which keeps the search for parity
/// constraints to a small part of any run.
const DELAY_PER_LITERAL: u64 = 40;

pub(super) struct ParityWorker<'a> {
    context: Context<'a>,
    formula: &'a Cnf,
}

impl<'a> ParityWorker<'a> {
    pub fn new(context: Context<'a>, formula: &'a Cnf) -> Self {
        Self { context, formula }
    }
}

impl Worker for ParityWorker<'_> {
    fn advance(&mut self, _: Work) -> Result<Option<Answer>, Error> {
        let verdict =
            parity::decide(self.formula).filter(|verdict| self.context.accepts_unproved(verdict));
        let found = |assignment| RawSolution { view: View::Given, assignment };
        verdict.map(|verdict| self.context.check(verdict.map(found))).transpose()
    }

    fn share(&self) -> f64 {
        0.0
    }

    fn delay(&self) -> u64 {
        1 + DELAY_PER_LITERAL * self.formula.literal_count() as u64
    }

    fn stats(&self) -> Stats {
        Stats::default()
    }

    fn identity(&self) -> Winner {
        Winner { engine: "parity", strategy: Strategy::NONE, seed: self.context.seed }
    }
}
