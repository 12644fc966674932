//! What the backtracker needs besides for learned restarts: a few numbers to show at each node.

use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use crate::backtracker::{Answer, Backtracker};

pub struct Probed<'a>(pub Backtracker<'a>);

impl Search for Probed<'_> {
    type Solution = Answer;

    fn probes(&self) -> Vec<Probe> {
        let vertices = self.0.size() as f64;
        ["depth", "forced", "two_choices"].map(|name| Probe::new(name).out_of(vertices)).into()
    }

    fn advance(
        &mut self,
        budget: Budget,
        observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Answer>> {
        let Some(observer) = observer else { return self.0.advance(budget, None) };
        while !budget.is_spent_by(self.work()) {
            let values = [self.0.path.len(), self.0.count_with(1), self.0.count_with(2)];
            let verdict = self.0.advance(budget.until_nodes(self.0.steps + 1), None);
            if verdict.is_some()
                || observer.observe(self.work(), &values.map(|value| value as f64)).is_break()
            {
                return verdict;
            }
        }
        None
    }

    fn restart(&mut self, seed: u64) {
        self.0.restart(seed);
    }

    fn work(&self) -> Work {
        self.0.work()
    }
}
