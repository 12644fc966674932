//! A forecast of the time that a search still needs.

/// How many equal parts the stored quantiles cut the chances into.
const PARTS: usize = 200;

/// The distribution of the seconds that a search still needs.
#[derive(Clone, Debug, PartialEq)]
pub struct TimeLeft {
    /// The quantiles at chances 1/`PARTS`, 2/`PARTS` and so on.
    quantiles: Vec<f64>,
    /// No evidence reaches past so many seconds, so later quantiles are only extrapolated.
    reach: f64,
    condition: Option<Condition>,
}

/// What a forecast assumes about the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// There is a solution. Without one, local search never ends.
    Satisfiable,
    /// There is no solution. With one, cube and conquer ends sooner.
    Unsatisfiable,
}

impl TimeLeft {
    pub(crate) fn new(quantile: impl Fn(f64) -> f64) -> Self {
        let quantiles = (1..PARTS).map(|part| quantile(part as f64 / PARTS as f64).max(0.0));
        Self { quantiles: quantiles.collect(), reach: f64::INFINITY, condition: None }
    }

    /// A distribution with this median and 80% interval, whose logarithm is logistic on each side.
    pub(crate) fn through(p10: f64, p50: f64, p90: f64) -> Self {
        Self::new(|chance| {
            let odds = (chance / (1.0 - chance)).log(9.0);
            p50 * (if odds < 0.0 { p50 / p10 } else { p90 / p50 }).powf(odds)
        })
    }

    pub(crate) fn reaching(self, reach: f64) -> Self {
        Self { reach, ..self }
    }

    pub(crate) fn assuming(self, condition: Option<Condition>) -> Self {
        Self { condition, ..self }
    }

    /// The seconds within which the search ends with this chance, from 0 to 1: the median for 0.5.
    /// It is `None` where that is further ahead than the forecast can see.
    pub fn quantile(&self, chance: f64) -> Option<f64> {
        Some(self.extrapolated(chance)).filter(|&seconds| seconds <= self.reach)
    }

    /// The seconds that the search outlasts with a chance of 90% or more.
    pub fn at_least(&self) -> f64 {
        self.extrapolated(0.1).min(self.reach)
    }

    /// The chance that the search ends within so many more seconds. It is never a certainty.
    pub fn chance_within(&self, seconds: f64) -> f64 {
        let passed = self.quantiles.partition_point(|&quantile| quantile <= seconds);
        (passed as f64 + 0.5) / PARTS as f64
    }

    /// How many more seconds the forecast can see ahead. It may be infinite.
    pub fn reach(&self) -> f64 {
        self.reach
    }

    /// What it assumes about the answer, if anything.
    pub fn condition(&self) -> Option<Condition> {
        self.condition
    }

    /// The quantile, even where no evidence reaches.
    pub(crate) fn extrapolated(&self, chance: f64) -> f64 {
        let part = (chance * PARTS as f64).round() as usize;
        self.quantiles[part.clamp(1, PARTS - 1) - 1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chances_and_quantiles_are_inverse() {
        let uniform = TimeLeft::new(|chance| 100.0 * chance);
        assert_eq!((uniform.at_least(), uniform.quantile(0.5)), (10.0, Some(50.0)));
        assert!((uniform.chance_within(30.2) - 0.3).abs() < 0.005);
        assert!(uniform.chance_within(0.0) > 0.0 && uniform.chance_within(1e9) < 1.0);
    }
}
