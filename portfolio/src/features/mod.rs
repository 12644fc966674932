//! Instance features: the numbers by which similar instances are found.
//!
//! They are counts and statistics of the instance's structure, so the same file gives the same
//! values on any machine. Those that are not ready at the deadline are NaN, which means missing.

mod cnf;
mod flatzinc;

use std::time::Instant;

pub use cnf::{is_encoded, of_problem};
pub use flatzinc::of_flatzinc;

/// Begins the name of each feature that comes from a short run of a solver.
pub const PROBING: &str = "probing_";

/// Named values. Every instance of one kind has the same names in the same order.
#[derive(Clone, Debug, Default)]
pub struct Features(pub Vec<(String, f64)>);

impl Features {
    fn add(&mut self, name: &str, value: f64) {
        self.0.push((name.to_owned(), value));
    }

    /// Adds a count by its logarithm, since instances differ by orders of magnitude.
    fn add_size(&mut self, name: &str, size: f64) {
        self.add(&format!("log_{name}"), size.ln_1p());
    }

    fn add_share(&mut self, name: &str, part: usize, whole: usize) {
        self.add(name, part as f64 / whole.max(1) as f64);
    }

    /// Adds the mean, the extremes and the coefficient of variation of values that are not negative.
    fn add_spread(&mut self, name: &str, values: impl IntoIterator<Item = f64>) {
        let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
        let (mut least, mut most) = (f64::INFINITY, 0.0_f64);
        for value in values {
            count += 1.0;
            sum += value;
            squares += value * value;
            (least, most) = (least.min(value), most.max(value));
        }
        let mean = sum / f64::max(count, 1.0);
        let variation =
            if mean > 0.0 { (squares / count / (mean * mean) - 1.0).max(0.0).sqrt() } else { 0.0 };
        self.add_size(&format!("{name}_mean"), mean);
        self.add_size(&format!("{name}_min"), least.min(most));
        self.add_size(&format!("{name}_max"), most);
        self.add(&format!("{name}_variation"), variation);
    }

    /// Marks the features from `first` on as missing.
    fn mark_missing_from(&mut self, first: usize) {
        self.0[first..].iter_mut().for_each(|(_, value)| *value = f64::NAN);
    }

    #[cfg(test)]
    fn get(&self, name: &str) -> f64 {
        self.0.iter().find(|(known, _)| known == name).unwrap().1
    }
}

/// Tells a loop whether it may go on, and looks at the clock only now and then.
struct Deadline {
    at: Instant,
    steps: usize,
    passed: bool,
}

impl Deadline {
    const STRIDE: usize = 4096;

    fn new(at: Instant) -> Self {
        Self { at, steps: 0, passed: false }
    }

    fn allows_a_step(&mut self) -> bool {
        self.passed |= self.steps.is_multiple_of(Self::STRIDE) && Instant::now() >= self.at;
        self.steps += 1;
        !self.passed
    }
}
