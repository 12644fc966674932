//! All that the backtracker needs for static restarts: with this,
//! `Driver::new(backtracker, Policy::new(&"luby".parse()?, Unit::Backtracks)?, seed).solve()` works.

use tailcut_strategies::{Budget, Observer, Search, Verdict, Work};

use crate::backtracker::{Answer, Backtracker, Step};

impl Search for Backtracker<'_> {
    type Solution = Answer;
    fn advance(&mut self, budget: Budget, _: Option<&mut dyn Observer>) -> Option<Verdict<Answer>> {
        while !budget.is_spent_by(self.work()) {
            match self.step() {
                Step::Searching => {}
                Step::Coloured(colours) => return Some(Verdict::Satisfiable(colours)),
                Step::Impossible => return Some(Verdict::Unsatisfiable),
            }
        }
        None
    }
    fn restart(&mut self, seed: u64) {
        self.reset(seed);
    }
    fn work(&self) -> Work {
        Work { nodes: self.steps, backtracks: self.dead_ends, ticks: self.steps }
    }
}
