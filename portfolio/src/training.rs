//! The training instances, measured under one time limit. This is all that a method sees of a table.

use crate::{
    measures::{CostRange, Measures, PENALTY, Scorer},
    table::{InstanceRow, PerformanceTable},
};

/// Runs that were logged as instant still need a slot of some length.
pub(crate) const SHORTEST: f64 = 1e-3;

/// The training instances. The methods refer to one by its index in `rows`.
pub(crate) struct TrainingSet<'a> {
    pub table: &'a PerformanceTable,
    pub rows: Vec<&'a InstanceRow>,
    pub limit: f64,
    /// The range of the costs, in a table that has only qualities.
    pub qualities: Option<CostRange>,
    measures: Vec<Measures>,
}

/// A training instance that resembles the one at hand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Neighbour {
    /// Its index in the training set.
    pub instance: usize,
    /// How much it counts.
    pub weight: f64,
    /// How far away it is, for the methods that measure distances.
    pub distance: Option<f64>,
}

/// One solver's results, summed over some instances.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    /// The solver's index in the table.
    pub solver: usize,
    /// The instances with a final answer.
    pub solved: usize,
    /// The sum of the scores.
    pub score: f64,
    /// The sum of the times, with the limit for an unsolved instance.
    pub seconds: f64,
    /// The sum of the areas.
    pub area: f64,
}

impl<'a> TrainingSet<'a> {
    pub fn new(table: &'a PerformanceTable, rows: Vec<&'a InstanceRow>, limit: f64) -> Self {
        let mut measures = Vec::with_capacity(rows.len() * table.solvers().len());
        for row in &rows {
            let scorer = Scorer::new(row);
            measures.extend(row.runs.iter().map(|run| scorer.measure(run, limit)));
        }
        let mut training = Self { table, rows, limit, qualities: None, measures };
        if table.quality().is_some() {
            training.score_by_quality();
        }
        training
    }

    /// Makes scores linear in the table's own measure, so that the best mean score is the best mean quality.
    fn score_by_quality(&mut self) {
        let goal = self.table.rows()[0].goal;
        let span = CostRange::of(self.measures.iter().filter_map(|m| Some(goal.as_cost(m.value?))));
        self.qualities = Some(span);
        for measures in &mut self.measures {
            measures.score = measures.value.map_or(0.0, |v| 1.0 - span.badness(goal.as_cost(v)));
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn solvers(&self) -> usize {
        self.table.solvers().len()
    }

    /// Whether these are optimization instances. The two kinds are never mixed.
    pub fn optimizes(&self) -> bool {
        self.rows.iter().any(|row| row.goal.optimizes())
    }

    /// What each solver did on `instance`.
    pub fn of(&self, instance: usize) -> &[Measures] {
        &self.measures[instance * self.solvers()..][..self.solvers()]
    }

    /// The time that each solver needs on `instance`: above zero, and infinite beyond the limit.
    pub fn times(&self, instance: usize) -> impl Iterator<Item = f64> + Clone {
        self.of(instance).iter().map(|measures| measures.seconds.max(SHORTEST))
    }

    /// All instances, with equal weights.
    pub fn as_neighbours(&self) -> Vec<Neighbour> {
        (0..self.len())
            .map(|instance| Neighbour { instance, weight: 1.0, distance: None })
            .collect()
    }

    /// Each solver's totals over `instances`, in the table's order.
    pub fn totals(&self, instances: impl IntoIterator<Item = usize>) -> Vec<Totals> {
        let new = |solver| Totals { solver, ..Totals::default() };
        let mut totals: Vec<_> = (0..self.solvers()).map(new).collect();
        for instance in instances {
            for (total, measures) in totals.iter_mut().zip(self.of(instance)) {
                total.solved += usize::from(measures.seconds.is_finite());
                total.score += measures.score;
                total.seconds += measures.seconds.min(self.limit);
                total.area += measures.area;
            }
        }
        totals
    }

    /// The solvers from best to worst over all instances: by PAR10, or by score for optimization.
    pub fn ranking(&self) -> Vec<usize> {
        let mut totals = self.totals(0..self.len());
        if self.optimizes() {
            totals.sort_by(Totals::better_first);
        } else {
            let key = |t: &Totals| t.seconds - (PENALTY - 1.0) * self.limit * t.score;
            totals.sort_by(|a, b| key(a).total_cmp(&key(b)));
        }
        totals.iter().map(|total| total.solver).collect()
    }
}

impl Totals {
    /// Orders by score, then by time, then by area.
    pub(crate) fn better_first(&self, other: &Self) -> std::cmp::Ordering {
        (other.score.total_cmp(&self.score))
            .then(self.seconds.total_cmp(&other.seconds))
            .then(self.area.total_cmp(&other.area))
    }
}
