//! How far the profit of static shares on the training instances can be from their profit on new ones.

use std::f64::consts::LN_2;

/// The worst-case bounds of Petrik and Zilberstein's section 4, for profits of the form ν(share) μ(instance) with both
/// factors scaled to at most 1.
pub struct Bound {
    /// The paper's n.
    solvers: usize,
}

impl Bound {
    pub fn new(solvers: usize) -> Self {
        Self { solvers }
    }

    /// Theorem 4.2: with probability 1 − `delta`, no shares' mean profit on `instances` is off by more than this.
    pub fn deviation(&self, instances: usize, delta: f64) -> f64 {
        let m = instances as f64;
        // The logarithm of 8 (m + 1)^pairs 2^n / δ.
        let log = self.pairs() * m.ln_1p() + self.log_of_two_to_n_plus_three() - delta.ln();
        let epsilon = (32.0 * self.spread() * log / m).sqrt();
        // The theorem holds only where m ε² > 2.
        epsilon.max((2.0 / m).sqrt())
    }

    /// Theorem 4.5: this many instances make the best shares for them `epsilon`-optimal with probability 1 − `delta`.
    pub fn instances_needed(&self, epsilon: f64, delta: f64) -> f64 {
        let scale = 256.0 * self.spread() / (epsilon * epsilon);
        let for_pairs = 2.0 * self.pairs() * scale * (self.pairs() * scale).max(1.0).ln();
        for_pairs.max(scale * (self.log_of_two_to_n_plus_three() - delta.ln()))
    }

    fn spread(&self) -> f64 {
        (self.solvers as f64).powi(2)
    }

    fn pairs(&self) -> f64 {
        let n = self.solvers as f64;
        n * (n - 1.0) / 2.0
    }

    fn log_of_two_to_n_plus_three(&self) -> f64 {
        (self.solvers as f64 + 3.0) * LN_2
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The right side of theorem 4.2 (with 32) and of corollary 4.4 (with 128), for three solvers.
    fn probability(m: f64, epsilon: f64, constant: f64) -> f64 {
        8.0 * (m + 1.0).powi(3) * 8.0 * (-m * epsilon * epsilon / constant / 9.0).exp()
    }

    #[test]
    fn the_deviation_inverts_the_theorem() {
        let epsilon = Bound::new(3).deviation(1_000_000, 0.05);
        assert!((probability(1e6, epsilon, 32.0) - 0.05).abs() < 1e-9);
    }

    #[test]
    fn the_instances_needed_satisfy_the_corollary() {
        let needed = Bound::new(3).instances_needed(0.1, 0.05);
        assert!(probability(needed, 0.1, 128.0) <= 0.05);
        assert!(probability(needed / 10.0, 0.1, 128.0) > 0.05);
    }
}
