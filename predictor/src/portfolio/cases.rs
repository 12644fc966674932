//! The training instances, measured under one time limit. This is all that a method sees of a table.

use super::{
    Measures, Neighbour, Row, Table,
    measures::{PENALTY, Span, Yardstick},
};

/// Runs that were logged as instant still need a slot of some length.
pub(super) const SHORTEST: f64 = 1e-3;

/// The training instances. A case is a place in `rows`.
pub(super) struct Cases<'a> {
    pub table: &'a Table,
    pub rows: Vec<&'a Row>,
    pub limit: f64,
    /// The range of the costs, in a table that has only qualities.
    pub qualities: Option<Span>,
    measures: Vec<Measures>,
}

/// One solver's results, summed over some instances.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Totals {
    /// The solver's place in the table.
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

impl<'a> Cases<'a> {
    pub fn new(table: &'a Table, rows: Vec<&'a Row>, limit: f64) -> Self {
        let mut measures = Vec::with_capacity(rows.len() * table.solvers().len());
        for row in &rows {
            let yardstick = Yardstick::new(row);
            measures.extend(row.runs.iter().map(|run| yardstick.measure(run, limit)));
        }
        let mut cases = Self { table, rows, limit, qualities: None, measures };
        if table.quality().is_some() {
            cases.score_by_quality();
        }
        cases
    }

    /// Makes scores linear in the table's own measure, so that the best mean score is the best mean quality.
    fn score_by_quality(&mut self) {
        let goal = self.table.rows()[0].goal;
        let span = Span::of(self.measures.iter().filter_map(|m| Some(goal.as_cost(m.value?))));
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
    pub fn optimize(&self) -> bool {
        self.rows.iter().any(|row| row.goal.optimizes())
    }

    /// What each solver did on `case`.
    pub fn of(&self, case: usize) -> &[Measures] {
        &self.measures[case * self.solvers()..][..self.solvers()]
    }

    /// The time that each solver needs on `case`: above zero, and infinite beyond the limit.
    pub fn times(&self, case: usize) -> impl Iterator<Item = f64> + Clone {
        self.of(case).iter().map(|measures| measures.seconds.max(SHORTEST))
    }

    /// All cases, with equal weights.
    pub fn as_neighbours(&self) -> Vec<Neighbour> {
        (0..self.len()).map(|case| Neighbour { case, weight: 1.0, distance: None }).collect()
    }

    /// Each solver's totals over `cases`, in the table's order.
    pub fn totals(&self, cases: impl IntoIterator<Item = usize>) -> Vec<Totals> {
        let new = |solver| Totals { solver, ..Totals::default() };
        let mut totals: Vec<_> = (0..self.solvers()).map(new).collect();
        for case in cases {
            for (total, measures) in totals.iter_mut().zip(self.of(case)) {
                total.solved += usize::from(measures.seconds.is_finite());
                total.score += measures.score;
                total.seconds += measures.seconds.min(self.limit);
                total.area += measures.area;
            }
        }
        totals
    }

    /// The solvers from best to worst over all cases: by PAR10, or by score for optimization.
    pub fn ranking(&self) -> Vec<usize> {
        let mut totals = self.totals(0..self.len());
        if self.optimize() {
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
    pub(super) fn better_first(&self, other: &Self) -> std::cmp::Ordering {
        (other.score.total_cmp(&self.score))
            .then(self.seconds.total_cmp(&other.seconds))
            .then(self.area.total_cmp(&other.area))
    }
}
