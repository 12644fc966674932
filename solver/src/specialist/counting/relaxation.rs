//! The linear relaxation: gives each variable a value from 0 to 1, and minimizes the squares by which
//! the constraints are violated.
//!
//! If the minimum is not 0, the violations there are the factors of a sum of constraints that cannot
//! hold (Farkas's lemma). The method is accelerated projected gradient descent, with restarts (Beck
//! and Teboulle 2009; O'Donoghue and Candès 2015).

use rustc_hash::FxHashSet;

use super::constraint::{AtMost, Term};
use crate::coroutine::Meter;

/// The constraints count as met if none is violated by more.
const TOLERANCE: f64 = 1e-5;
/// The largest factor of a sum, to which the others are rounded.
const SCALE: f64 = (1_u64 << 40) as f64;
/// What rounding may cost for each literal, as a share of the largest factor, with room to spare.
const ROUNDING: f64 = 1e-10;

pub(super) enum Status {
    Feasible,
    Open,
    Infeasible(Vec<Term>),
}

pub(super) struct Relaxation {
    constraints: Vec<AtMost>,
    known: FxHashSet<AtMost>,
    /// For each variable, the constraints that have it. Its step is inverse to this.
    degrees: Vec<f64>,
    /// The value of each literal at the latest step, and at the point ahead of it that momentum gives.
    point: Vec<f64>,
    ahead: Vec<f64>,
    steps_since_restart: usize,
    /// Each constraint's violation at `ahead`, over its length.
    factors: Vec<f64>,
    /// For each literal, the sum of the factors of its constraints.
    loads: Vec<f64>,
    literal_count: usize,
}

impl Relaxation {
    /// With every value at a half, which meets any clause of two or more literals.
    pub fn new(variables: usize) -> Self {
        Self {
            constraints: Vec::new(),
            known: FxHashSet::default(),
            degrees: vec![0.0; variables],
            point: vec![0.5; 2 * variables],
            ahead: vec![0.5; 2 * variables],
            steps_since_restart: 0,
            factors: Vec::new(),
            loads: vec![0.0; 2 * variables],
            literal_count: 0,
        }
    }

    /// The value of each literal.
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// Returns false if it has the constraint already.
    pub fn add(&mut self, constraint: AtMost) -> bool {
        let is_new = !constraint.is_more_than_a_clause() && constraint.literals.len() > 2
            || self.known.insert(constraint.clone());
        if is_new {
            constraint.literals.iter().for_each(|lit| self.degrees[lit.var().index()] += 1.0);
            self.literal_count += constraint.literals.len();
            self.constraints.push(constraint);
        }
        is_new
    }

    /// Takes at most so many steps.
    pub async fn descend(&mut self, steps: usize, meter: &mut Meter) -> Status {
        for _ in 0..steps {
            let violation = self.weigh();
            meter
                .spend(self.literal_count / 6 + self.constraints.len() / 2 + self.degrees.len())
                .await;
            if let Some(sum) = self.contradiction() {
                return Status::Infeasible(sum);
            }
            self.step();
            if violation < TOLERANCE {
                return Status::Feasible;
            }
        }
        Status::Open
    }

    /// Sets the factors and the loads, and returns the largest violation.
    fn weigh(&mut self) -> f64 {
        let mut largest = 0.0_f64;
        self.loads.fill(0.0);
        self.factors.clear();
        for AtMost { literals, bound } in &self.constraints {
            let sum: f64 = literals.iter().map(|lit| self.ahead[lit.index()]).sum();
            let violation = (sum - *bound as f64).max(0.0);
            let factor = violation / literals.len() as f64;
            if violation > 0.0 {
                literals.iter().for_each(|lit| self.loads[lit.index()] += factor);
            }
            self.factors.push(factor);
            largest = largest.max(violation);
        }
        largest
    }

    /// The sum that the factors give, if it cannot hold. Each variable adds at least its lighter load.
    fn contradiction(&self) -> Option<Vec<Term>> {
        let least: f64 = self.loads.as_chunks::<2>().0.iter().map(|[a, b]| a.min(*b)).sum();
        let terms = self.constraints.iter().zip(&self.factors);
        let most: f64 =
            terms.clone().map(|(constraint, factor)| factor * constraint.bound as f64).sum();
        (least > most).then_some(())?;
        let largest = self.factors.iter().copied().fold(0.0, f64::max);
        let rounded = terms.filter_map(|(constraint, factor)| {
            let factor = (factor / largest * SCALE) as u64;
            (factor > 0).then(|| Term { factor, constraint: constraint.clone() })
        });
        (least - most > ROUNDING * largest * self.literal_count as f64).then(|| rounded.collect())
    }

    fn step(&mut self) {
        let steps = self.steps_since_restart as f64;
        let (momentum, mut climb) = (steps / (steps + 3.0), 0.0);
        let pairs =
            self.point.as_chunks_mut::<2>().0.iter_mut().zip(self.ahead.as_chunks_mut::<2>().0);
        for ((point, ahead), ([load, opposite], degree)) in
            pairs.zip(self.loads.as_chunks::<2>().0.iter().zip(&self.degrees))
        {
            let next = (ahead[0] - (load - opposite) / degree.max(1.0)).clamp(0.0, 1.0);
            climb += degree * (ahead[0] - next) * (next - point[0]);
            let beyond = next + momentum * (next - point[0]);
            (*point, *ahead) = ([next, 1.0 - next], [beyond, 1.0 - beyond]);
        }
        self.steps_since_restart = if climb > 0.0 { 0 } else { self.steps_since_restart + 1 };
    }
}
