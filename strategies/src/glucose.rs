//! Restarts when recent glue (LBD) is above its long-term mean (Audemard and Simon, CP 2012),
//! with the moving averages of Biere and Fröhlich (POS 2015).

use crate::Probe;

const FAST_WINDOW: f64 = 33.0;
const SLOW_WINDOW: f64 = 100_000.0;

/// A search that reports no glue keeps nothing over a restart, so the minimum length of its runs
/// grows by this factor.
const MINIMUM_GROWTH: f64 = 1.1;

#[derive(Clone)]
pub(crate) struct Glucose {
    margin: f64,
    /// The `glue` probe. Without one, the first probe stands in for it.
    glue: Option<usize>,
    fast: f64,
    slow: f64,
    observations: f64,
    /// The fewest observations in a run.
    minimum: f64,
    /// The observation from which the current run may be cut.
    due: f64,
}

impl Glucose {
    pub fn new(margin: f64) -> Self {
        Self { margin, glue: None, fast: 0.0, slow: 0.0, observations: 0.0, minimum: 2.0, due: 0.0 }
    }

    pub fn begin_run(&mut self, probes: &[Probe]) {
        self.glue = probes.iter().position(|probe| probe.name() == "glue");
        if self.glue.is_none() {
            self.minimum *= MINIMUM_GROWTH;
        }
        self.due = self.observations + self.minimum;
    }

    pub fn wants_restart(&mut self, values: &[f64]) -> bool {
        let Some(&value) = values.get(self.glue.unwrap_or(0)) else { return false };
        self.observations += 1.0;
        // Until its window is full, each average is the plain mean.
        self.fast += (value - self.fast) / self.observations.min(FAST_WINDOW);
        self.slow += (value - self.slow) / self.observations.min(SLOW_WINDOW);
        self.observations >= self.due && self.fast > self.margin * self.slow
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_rise_in_glue_brings_a_restart() {
        let mut glucose = Glucose::new(1.1);
        glucose.begin_run(&[Probe::new("depth"), Probe::new("glue")]);
        assert!((0..1000).all(|depth| !glucose.wants_restart(&[f64::from(depth), 10.0])));
        // 10 + 10 (1 - (32/33)^n) passes 11 and a little at n = 4.
        assert_eq!((1..10).find(|_| glucose.wants_restart(&[0.0, 20.0])), Some(4));
    }
}
