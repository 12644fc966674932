//! SUNNY (Amadini, Gabbrielli and Mauro, 2014): time for the smallest set of solvers that does best on the neighbours.
//!
//! A satisfaction run scores 1 or 0 and its area is its time, so the form for optimization covers both.

use crate::{
    schedule::{CoreSchedule, Slot},
    training::{Neighbour, Totals, TrainingSet},
};

/// Finding the smallest set is NP-hard. After this many branches the best set so far is taken, which bounds the time.
const MAX_BRANCHES: usize = 20_000;

/// The schedule for one core. The time for neighbours that no solver solves goes to `backup`.
pub fn one_core(
    training: &TrainingSet,
    neighbours: &[Neighbour],
    backup: usize,
    seconds: f64,
) -> CoreSchedule {
    let totals = training.totals(neighbours.iter().map(|neighbour| neighbour.instance));
    let mut slots = vec![0.0; training.solvers()];
    let mut needs = Vec::new();
    for neighbour in neighbours {
        let scores = training.of(neighbour.instance).iter().map(|measures| measures.score);
        let best = scores.clone().fold(0.0, f64::max);
        slots[backup] += 1.0 - best;
        if best > 0.0 {
            needs.push(scores.enumerate().filter(|&(_, s)| s == best).map(|(s, _)| s).collect());
        }
    }
    for solver in sub_portfolio(needs, &totals) {
        slots[solver] += totals[solver].score;
    }
    let mut order = totals;
    order.sort_by(|a, b| a.area.total_cmp(&b.area));
    CoreSchedule::sequence(order.iter().map(|t| Slot::new(t.solver, slots[t.solver])))
        .scaled_to(seconds)
}

/// The smallest set with a solver from each of `needs`, and of those the fastest.
fn sub_portfolio(mut needs: Vec<Vec<usize>>, totals: &[Totals]) -> Vec<usize> {
    // Trying the best solvers first finds a small set early, which prunes the rest.
    for need in &mut needs {
        need.sort_by(|&a, &b| totals[a].better_first(&totals[b]));
    }
    needs.sort_by_key(Vec::len);
    let mut search =
        BranchAndBound { totals, barred: vec![false; totals.len()], best: None, branches: 0 };
    search.extend(&Choice::default(), &needs.iter().map(Vec::as_slice).collect::<Vec<_>>());
    search.best.unwrap_or_default().solvers
}

#[derive(Clone, Default)]
struct Choice {
    solvers: Vec<usize>,
    seconds: f64,
    area: f64,
}

impl Choice {
    fn is_better_than(&self, other: &Self) -> bool {
        let cost = |choice: &Self| (choice.solvers.len(), choice.seconds, choice.area);
        cost(self) < cost(other)
    }
}

/// The search for a minimum hitting set.
struct BranchAndBound<'a> {
    totals: &'a [Totals],
    /// Solvers to skip, because an earlier branch has tried every set that contains them.
    barred: Vec<bool>,
    best: Option<Choice>,
    branches: usize,
}

impl BranchAndBound<'_> {
    fn extend(&mut self, chosen: &Choice, unmet: &[&[usize]]) {
        let Some(need) = unmet.first() else {
            self.best = Some(chosen.clone());
            return;
        };
        let candidates: Vec<_> = need.iter().copied().filter(|&s| !self.barred[s]).collect();
        for &solver in &candidates {
            let mut larger = chosen.clone();
            larger.solvers.push(solver);
            larger.seconds += self.totals[solver].seconds;
            larger.area += self.totals[solver].area;
            let promising = |best| self.branches < MAX_BRANCHES && larger.is_better_than(best);
            if self.best.as_ref().is_none_or(promising) {
                self.branches += 1;
                let rest: Vec<_> = unmet.iter().copied().filter(|n| !n.contains(&solver)).collect();
                self.extend(&larger, &rest);
            }
            self.barred[solver] = true;
        }
        for solver in candidates {
            self.barred[solver] = false;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;
    use crate::{
        Goal, PerformanceTable, Resources, Schedule, SolverRun, Status,
        methods::{
            examples::{T, everything, table},
            on_all_cores,
        },
    };

    /// A sequence of the solvers s1, s2 and so on.
    fn named(slots: &[(usize, f64)]) -> CoreSchedule {
        CoreSchedule::sequence(
            slots.iter().map(|&(number, seconds)| Slot::new(number - 1, seconds)),
        )
    }

    #[test]
    fn gives_the_schedule_of_the_sunny_paper() {
        let times = [
            [T, T, 3.0, T, 278.0],
            [T, 593.0, T, T, T],
            [T, T, 36.0, 1452.0, T],
            [T, T, T, 122.0, 60.0],
        ];
        let table = table(1800.0, &times);
        let (training, neighbours) = everything(&table);
        let expected = named(&[(4, 600.0), (1, 600.0), (3, 300.0), (2, 300.0)]);
        assert_eq!(one_core(&training, &neighbours, 2, 1800.0), expected);
    }

    #[test]
    fn gives_the_schedules_of_the_sunny_cp2_paper() {
        let times =
            [[T, 3.0, T, 278.0], [593.0, T, T, T], [T, 36.0, 1452.0, T], [T, T, 122.0, 60.0]];
        let table = table(1800.0, &times);
        let (training, neighbours) = everything(&table);
        let sequential = one_core(&training, &neighbours, 2, 1800.0);
        assert_eq!(sequential, named(&[(4, 720.0), (1, 720.0), (2, 360.0)]));
        let parallel = on_all_cores(sequential, &[], Resources { cores: 2, seconds: 1800.0 });
        let expected = [named(&[(4, 1800.0)]), named(&[(1, 1200.0), (2, 600.0)])];
        assert_eq!(parallel, Schedule::new(expected));
    }

    #[test]
    fn shares_time_by_score_and_orders_by_area_when_optimizing() {
        let found = |at, value| {
            SolverRun::new(Status::Timeout, 90.0).with_improvements([(at, value).into()])
        };
        let nothing = || SolverRun::new(Status::Timeout, 90.0);
        let proof = SolverRun::new(Status::Solved, 80.0).with_improvements([(80.0, 5.0).into()]);
        let mut builder = PerformanceTable::builder(90.0);
        let runs = [
            ("a", [proof, found(1.0, 9.0), nothing()]),
            ("b", [nothing(), found(1.0, 3.0), nothing()]),
        ];
        for (name, runs) in runs {
            for (solver, run) in ["s1", "s2", "s3"].into_iter().zip(runs) {
                builder.instance(name).goal(Goal::Minimize).run(solver, run);
            }
        }
        let table = builder.build().unwrap();
        let (training, neighbours) = everything(&table);
        // s1 scores 1, s2 0.25 + 0.75, and the backup gets the 0.25 that nobody scores on b.
        let expected = named(&[(2, 40.0), (1, 40.0), (3, 10.0)]);
        assert_eq!(one_core(&training, &neighbours, 2, 90.0), expected);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn the_sub_portfolio_is_the_best_of_all_subsets(
            masks in prop::collection::vec(1..128u32, 0..10),
            seconds in prop::collection::vec(1..50u32, 7),
        ) {
            let members = |mask: u32| (0..7).filter(|s| mask >> s & 1 == 1).collect::<Vec<usize>>();
            let cost = |set: &[usize]| (set.len(), set.iter().map(|&s| seconds[s]).sum::<u32>());
            let total = |solver| Totals { solver, seconds: seconds[solver].into(), ..Totals::default() };
            let totals: Vec<_> = (0..7).map(total).collect();
            let found = sub_portfolio(masks.iter().map(|&mask| members(mask)).collect(), &totals);
            let hitting = (0..128).filter(|set| masks.iter().all(|mask| mask & set != 0));
            prop_assert_eq!(Some(cost(&found)), hitting.map(|set| cost(&members(set))).min());
            prop_assert!(masks.iter().all(|mask| found.iter().any(|s| mask >> s & 1 == 1)));
        }
    }
}
