//! CPHydra: the split of the time that solves the greatest weight of neighbours, by branch and bound.

use crate::{
    schedule::{CoreSchedule, Slot},
    training::{Neighbour, TrainingSet},
};

/// The search is exponential, so it stops here with the best split so far. The paper's time limit would not be repeatable.
const MAX_BRANCHES: usize = 100_000;

/// The schedule for one core, scaled to fill it and with the fastest solvers first.
pub fn one_core(training: &TrainingSet, neighbours: &[Neighbour], seconds: f64) -> CoreSchedule {
    let task = |neighbour: &Neighbour| {
        let times: Vec<_> = training.times(neighbour.instance).collect();
        let quickest = times.iter().copied().fold(f64::INFINITY, f64::min);
        Task { weight: neighbour.weight, times, quickest }
    };
    // The hard ones first: their slots solve many easy ones on the way.
    let mut tasks: Vec<_> = neighbours.iter().map(task).collect();
    tasks.sort_by(|a, b| b.quickest.total_cmp(&a.quickest));
    let given = vec![0.0; training.solvers()];
    let mut search =
        BranchAndBound { best: given.clone(), given, least_lost: f64::INFINITY, branches: 0 };
    search.decide(&tasks.iter().collect::<Vec<_>>(), seconds, 0.0);

    let mut order = training.totals(neighbours.iter().map(|neighbour| neighbour.instance));
    order.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let slots = order.iter().map(|total| Slot::new(total.solver, search.best[total.solver]));
    CoreSchedule::sequence(slots).scaled_to(seconds)
}

struct Task {
    weight: f64,
    times: Vec<f64>,
    quickest: f64,
}

struct BranchAndBound {
    given: Vec<f64>,
    best: Vec<f64>,
    least_lost: f64,
    branches: usize,
}

impl BranchAndBound {
    /// Tries each solver for the first open task, and then leaving it unsolved.
    fn decide(&mut self, tasks: &[&Task], room: f64, mut lost: f64) {
        let mut open = Vec::new();
        for &task in tasks {
            let extra = self.extra_times(task).fold(f64::INFINITY, f64::min);
            if extra > room {
                lost += task.weight;
            } else if extra > 0.0 {
                open.push(task);
            }
        }
        for (place, task) in open.iter().enumerate() {
            let mut options: Vec<_> = self.extra_times(task).zip(0..).collect();
            options.retain(|&(extra, _)| extra <= room);
            options.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (extra, solver) in options {
                if lost >= self.least_lost || self.is_exhausted() {
                    return;
                }
                self.branches += 1;
                let before = std::mem::replace(&mut self.given[solver], task.times[solver]);
                self.decide(&open[place + 1..], room - extra, lost);
                self.given[solver] = before;
            }
            lost += task.weight;
        }
        if lost < self.least_lost {
            self.least_lost = lost;
            self.best.clone_from(&self.given);
        }
    }

    fn extra_times(&self, task: &Task) -> impl Iterator<Item = f64> {
        task.times.iter().zip(&self.given).map(|(time, given)| time - given)
    }

    fn is_exhausted(&self) -> bool {
        self.branches >= MAX_BRANCHES && self.least_lost.is_finite()
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;
    use crate::methods::examples::{everything, table};

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn no_split_of_the_time_solves_more(
            times in prop::array::uniform3(prop::array::uniform7((1..16u8).prop_map(f64::from))),
        ) {
            let solved = |given: [f64; 3]| {
                (0..7).filter(|&instance| (0..3).any(|s| times[s][instance] <= given[s] + 1e-9)).count()
            };
            let splits = (0..=10).flat_map(|a| (0..=10 - a).map(move |b| [a, b, 10 - a - b]));
            let most = splits.map(|split| solved(split.map(f64::from))).max();
            let table = table(10.0, &times);
            let (training, neighbours) = everything(&table);
            let core = one_core(&training, &neighbours, 10.0);
            prop_assert_eq!(Some(solved([0, 1, 2].map(|solver| core.given_to(solver)))), most);
        }
    }
}
