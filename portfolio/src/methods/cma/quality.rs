//! CMA for optimization: with a share r of the time T, a solver's profit is its score after r T seconds.
//!
//! Measured performance profiles are step functions, not the smooth curves of the paper's theorem 3.3, so maximization is solved exactly on
//! a grid of shares, by dynamic programming.

use super::profit::Profit;
use crate::{measures::Scorer, training::TrainingSet};

/// Shares are multiples of 5%.
const PARTS: usize = 20;

pub struct Quality {
    /// For each solver and number of parts, the scores on all instances.
    scores: Vec<[Vec<f32>; PARTS + 1]>,
}

impl Quality {
    pub fn new(training: &TrainingSet) -> Self {
        let zeros = std::array::from_fn(|_| vec![0.0; training.len()]);
        let mut scores: Vec<[_; PARTS + 1]> = vec![zeros; training.solvers()];
        for (instance, row) in training.rows.iter().enumerate() {
            let scorer = Scorer::new(row);
            for ((scores, run), whole) in
                scores.iter_mut().zip(&row.runs).zip(training.of(instance))
            {
                scores[PARTS][instance] = whole.score as f32;
                if training.table.quality().is_some() {
                    continue;
                }
                for (parts, scores) in scores[..PARTS].iter_mut().enumerate().skip(1) {
                    let seconds = training.limit * parts as f64 / PARTS as f64;
                    scores[instance] = scorer.score(run, seconds) as f32;
                }
            }
        }
        Self { scores }
    }
}

impl Profit for Quality {
    fn instances(&self) -> usize {
        self.scores[0][0].len()
    }

    fn classify(&self, shares: &[f64], classes: &mut [u32]) -> f64 {
        let mut best = vec![-1.0f32; classes.len()];
        for ((scores, &share), solver) in self.scores.iter().zip(shares).zip(0..) {
            if share > 0.0 {
                let scores = &scores[(share * PARTS as f64).round() as usize];
                for ((best, class), &score) in best.iter_mut().zip(&mut *classes).zip(scores) {
                    *class = if score > *best { solver } else { *class };
                    *best = if score > *best { score } else { *best };
                }
            }
        }
        best.into_iter().map(f64::from).sum()
    }

    fn maximize(&self, classes: &[u32]) -> Vec<f64> {
        let mut gains = vec![[0.0f32; PARTS + 1]; self.scores.len()];
        for (instance, &class) in classes.iter().enumerate() {
            for (gain, scores) in gains[class as usize].iter_mut().zip(&self.scores[class as usize])
            {
                *gain += scores[instance];
            }
        }
        // most[p] is the greatest profit of the solvers so far with exactly p parts among them.
        let mut most = [f32::NEG_INFINITY; PARTS + 1];
        most[0] = 0.0;
        let mut taken = Vec::new();
        for gain in &gains {
            let profit = |parts: usize, own: usize| most[parts - own] + gain[own];
            let best: [usize; PARTS + 1] = std::array::from_fn(|parts| {
                let better = |a, b| if profit(parts, b) > profit(parts, a) { b } else { a };
                (1..=parts).fold(0, better)
            });
            most = std::array::from_fn(|parts| profit(parts, best[parts]));
            taken.push(best);
        }
        let mut shares = vec![0.0; gains.len()];
        let mut left = PARTS;
        for (share, taken) in shares.iter_mut().zip(taken).rev() {
            *share = taken[left] as f64 / PARTS as f64;
            left -= taken[left];
        }
        shares
    }
}
