//! What solvers that run side by side can still hope for, given how long each has run in vain.
//!
//! The training instances weigh as they do in the method `auto`. As the solvers go on, the instances
//! drop out that they would have solved by then, or given up on. Of those left, a solver's prospect is
//! the share that it solves within the table's time limit.

use crate::{
    selector::{SelectError, Selector},
    settings::{Method, Resources},
    table::{Goal, PerformanceTable, SolverRun, Status},
    training::SHORTEST,
};

/// The forest is grown at the start of a solve, which may itself take only milliseconds.
const TREES: usize = 50;
/// The weight that is spread evenly over all instances, since the neighbours may all be wrong.
const EVEN_SHARE: f64 = 0.2;
/// A prior prospect counts as much as this share of all the weight.
const PRIOR_WEIGHT: f64 = 0.002;
/// The table cannot tell what follows a long run. So one counts as at most this share of its limit.
const OLDEST_AGE: f64 = 0.125;
/// An answer is worth a share of the time only if the rival needs about this many times as long.
const LEAD: f64 = 4.0;

/// A solver of the table, and the seconds that it has run without an end.
#[derive(Clone, Copy, Debug)]
pub struct Running {
    /// Its index in the table.
    pub solver: usize,
    /// Its seconds.
    pub age: f64,
}

/// The prospects of a table's solvers on one instance.
pub struct Prospects<'a> {
    table: &'a PerformanceTable,
    /// For each row. They add up to 1.
    weights: Vec<f64>,
}

impl<'a> Prospects<'a> {
    /// For an instance with these features.
    pub fn new(
        table: &'a PerformanceTable,
        features: &[(String, f64)],
    ) -> Result<Self, SelectError> {
        let selector =
            Selector::new(table, Method::Auto, Goal::Satisfy, Resources::new(1, table.cutoff()))?
                .with_most_trees(TREES);
        let neighbours = selector
            .neighbours(&selector.align(features.iter().map(|(name, value)| (name, *value)))?);
        let total: f64 = neighbours.iter().map(|neighbour| neighbour.weight).sum();
        let even =
            if neighbours.is_empty() { 1.0 } else { EVEN_SHARE } / selector.training.len() as f64;
        let mut trained = vec![even; selector.training.len()];
        for neighbour in neighbours {
            trained[neighbour.instance] += (1.0 - EVEN_SHARE) * neighbour.weight / total;
        }
        let mut trained = trained.into_iter();
        let weights =
            table.rows().iter().map(|row| if row.goal.optimizes() { None } else { trained.next() });
        Ok(Self { table, weights: weights.map(Option::unwrap_or_default).collect() })
    }

    /// The chance that `own` still answers, and well before the `rival` would. It is `prior` where no
    /// instance is left to tell.
    pub fn of(&self, own: Running, rival: Option<Running>, prior: f64) -> f64 {
        let oldest = OLDEST_AGE * self.table.cutoff();
        let (mut wins, mut going) = (PRIOR_WEIGHT * prior, PRIOR_WEIGHT);
        for (row, weight) in self.table.rows().iter().zip(&self.weights) {
            let run = &row.runs[own.solver];
            let rivals = |age: fn(Running, f64) -> f64| {
                rival
                    .map_or(1.0, |rival| outlasts(&row.runs[rival.solver], age(rival, run.seconds)))
            };
            let weight = weight * outlasts(run, own.age.min(oldest)) * rivals(|rival, _| rival.age);
            going += weight;
            if run.status == Status::Solved {
                wins += weight * rivals(|_, seconds| LEAD * seconds);
            }
        }
        wins / going
    }
}

/// The chance that a run like this one is still going at `age`. Its time is only a guess at another
/// instance's, so it counts as the median of a log-logistic distribution.
fn outlasts(run: &SolverRun, age: f64) -> f64 {
    match run.status {
        Status::Solved | Status::Failed => 1.0 / (1.0 + (age / run.seconds.max(SHORTEST)).powi(2)),
        Status::Timeout | Status::Missing => 1.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Solver 0 solves the small instances in 4 s. Solver 1 solves the even ones of the large in 2 s, and
    /// gives up on all others at once. Solver 2 solves the first ten at once.
    fn table() -> PerformanceTable {
        let mut builder = PerformanceTable::builder(100.0);
        for size in (1..=40).chain(1001..=1040) {
            let or = |solves, seconds, otherwise| {
                if solves { SolverRun::new(Status::Solved, seconds) } else { otherwise }
            };
            let (stuck, quits) =
                (SolverRun::new(Status::Timeout, 100.0), SolverRun::new(Status::Failed, 0.01));
            let mut entry = builder.instance(&size.to_string());
            entry.feature("size", size.into()).run("a", or(size < 100, 4.0, stuck.clone()));
            entry
                .run("b", or(size > 100 && size % 2 == 0, 2.0, quits))
                .run("c", or(size <= 10, 0.01, stuck));
        }
        builder.build().unwrap()
    }

    #[test]
    fn prospects_follow_the_features_and_how_long_each_solver_has_run() {
        let table = table();
        let prospect = |size: f64, solver, age| {
            let prospects = Prospects::new(&table, &[("size".to_owned(), size)]).unwrap();
            prospects.of(Running { solver, age }, None, 0.0)
        };
        assert!(prospect(20.0, 0, 0.0) > 0.8 && prospect(1020.0, 0, 0.0) < 0.2);
        let [at_first, later] = [0.0, 0.5].map(|age| prospect(1021.0, 1, age));
        assert!(at_first < 0.7 && later > 0.95, "it has not given up: {at_first} {later}");
        assert!(
            prospect(5.0, 2, 0.0) > 0.5 && prospect(5.0, 2, 1.0) < 0.01,
            "it would have answered"
        );
    }

    #[test]
    fn an_answer_counts_only_where_the_rival_is_slower() {
        let table = table();
        let prospects = Prospects::new(&table, &[("size".to_owned(), 5.0)]).unwrap();
        let [slow, fast] = [0, 2].map(|solver| Running { solver, age: 0.0 });
        assert!(
            prospects.of(slow, Some(fast), 0.0) < 0.5 && prospects.of(fast, Some(slow), 0.0) > 0.5
        );
    }
}
