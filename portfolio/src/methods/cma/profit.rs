//! The two steps of CMA, which each measure of profit implements.

/// What the shares are chosen for.
pub trait Profit {
    fn instances(&self) -> usize;

    /// Writes the best solver for each instance into `classes`, and returns the profit of `shares`.
    fn classify(&self, shares: &[f64], classes: &mut [u32]) -> f64;

    /// The shares of greatest profit, if each instance counts only with the solver of its class.
    fn maximize(&self, classes: &[u32]) -> Vec<f64>;
}
