//! CMA (Petrik and Zilberstein): one share of the processor for each solver, the same for all instances.
//!
//! Classification gives each instance to the solver that does best on it under the shares, and maximization finds the
//! best shares for that classification. The two alternate until the profit stops growing, from many random starts.

mod bound;
mod profit;
mod quality;
mod time;

pub use bound::Bound;
use profit::Profit;
use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
pub use time::Form;

use crate::{
    schedule::{CoreSchedule, Slot},
    training::TrainingSet,
};

/// The paper takes the best of 200 starts.
pub const RESTARTS: usize = 200;

/// The shares for one core. Under [`Form::Mean`], optimization instances count by their solutions' scores.
pub fn one_core(training: &TrainingSet, form: Form, restarts: usize, seed: u64) -> CoreSchedule {
    let shares = if form == Form::Mean && training.optimizes() {
        best_shares(&quality::Quality::new(training), training.solvers(), restarts, seed)
    } else {
        best_shares(&time::Time::new(training, form), training.solvers(), restarts, seed)
    };
    let mut slots: Vec<_> = shares.iter().enumerate().map(|(s, &r)| Slot::new(s, r)).collect();
    slots.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    CoreSchedule::shared(slots).scaled_to(training.limit)
}

fn best_shares(profit: &impl Profit, solvers: usize, restarts: usize, seed: u64) -> Vec<f64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut classes = vec![0; profit.instances()];
    let mut order: Vec<_> = (0..solvers as u32).collect();
    let (mut best, mut best_profit) = (Vec::new(), f64::NEG_INFINITY);
    for _ in 0..restarts.max(1) {
        // A classification over all the solvers would nearly always lead to the same, almost equal, shares.
        let count = rng.random_range(1..=solvers);
        let (some, _) = order.partial_shuffle(&mut rng, count);
        classes.fill_with(|| some[rng.random_range(0..count)]);
        let mut reached = f64::NEG_INFINITY;
        loop {
            let shares = profit.maximize(&classes);
            let now = profit.classify(&shares, &mut classes);
            if now > best_profit {
                (best, best_profit) = (shares, now);
            }
            if now > reached {
                reached = now;
            } else {
                break;
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Goal, PerformanceTable, SolverRun, Status,
        methods::examples::{T, everything, table},
    };

    fn shares(table: &PerformanceTable, form: Form) -> Vec<f64> {
        let core = one_core(&everything(table).0, form, RESTARTS, 0);
        let percent = |solver| (100.0 * core.given_to(solver) / table.cutoff()).round();
        (0..table.solvers().len()).map(percent).collect()
    }

    #[test]
    fn shares_go_by_the_root_of_the_total_time_or_by_the_longest() {
        let table = table(1000.0, &[[1.0, 8.0, T], [T, T, 1.0], [900.0, 900.0, 900.0]]);
        assert_eq!(shares(&table, Form::Mean), [75.0, 25.0, 0.0]);
        assert_eq!(shares(&table, Form::Limit), [89.0, 11.0, 0.0]);
    }

    #[test]
    fn optimizing_solvers_get_the_share_that_their_best_solution_needs() {
        let found =
            |at| SolverRun::new(Status::Timeout, 100.0).with_improvements([(at, 1.0).into()]);
        let nothing = || SolverRun::new(Status::Timeout, 100.0);
        let mut builder = PerformanceTable::builder(100.0);
        builder.instance("a").goal(Goal::Maximize).run("s1", found(70.0)).run("s2", nothing());
        builder.instance("b").goal(Goal::Maximize).run("s1", nothing()).run("s2", found(30.0));
        assert_eq!(shares(&builder.build().unwrap(), Form::Mean), [70.0, 30.0]);
    }
}
