//! The built-in model of how long a race takes. `scripts/build-time-model` makes its file.
//!
//! It forecasts the time left as a multiple of the time so far, so it needs no idea of this
//! machine's speed.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use tailcut_predictor::GeneralModel;

use super::{Features, MainEngine, Setting, TimeLeft};

static BUILT_IN: LazyLock<TimeModel> = LazyLock::new(|| {
    serde_json::from_str(include_str!("time-model.json")).expect("a test reads this file")
});

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct TimeModel {
    pub forecaster: GeneralModel,
    /// The time for which most training races were followed.
    pub known_seconds: f64,
    /// The clauses of the largest training formula, and the lines of the largest exact cover.
    pub most_clauses: usize,
    pub most_lines: usize,
}

impl TimeModel {
    pub fn built_in() -> &'static Self {
        &BUILT_IN
    }

    /// The time left of a race that has taken `seconds`.
    pub fn time_left(&self, setting: &Setting, features: &Features, seconds: f64) -> TimeLeft {
        let (excess, seconds) = (self.excess(setting), seconds.max(1e-4));
        let forecast =
            self.forecaster.forecast(&features.values, features.guess, seconds, 1.0 + excess.ln());
        // Whatever a run's age, the training races show what happens while that doubles.
        let reach =
            if excess > 1.0 { seconds } else { (self.known_seconds - seconds).max(seconds) };
        TimeLeft::new(|chance| forecast.quantile(chance) - seconds)
            .reaching(reach)
            .assuming(setting.condition())
    }

    /// How the problem is unlike those of the training races, if it is.
    pub fn novelty(&self, setting: &Setting) -> Option<String> {
        let excess = self.excess(setting);
        let is_larger =
            || format!("it is {excess:.1} times as large as the largest training problem");
        let untrained =
            setting.untrained.map(|engine| format!("no training run was of `{engine}` alone"));
        untrained.or((excess > 1.0).then(is_larger))
    }

    /// Its size over that of the largest training problem, and at least 1.
    fn excess(&self, setting: &Setting) -> f64 {
        let most =
            if setting.main == MainEngine::Latin { self.most_lines } else { self.most_clauses };
        (setting.clauses as f64 / most as f64).max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::signals::Snapshot;

    fn width(clauses: usize) -> (f64, Option<String>) {
        let setting = Setting {
            main: MainEngine::Cdcl,
            is_mixed: true,
            variables: 1000,
            clauses,
            binary_clauses: 0,
            order: None,
            untrained: None,
        };
        let (model, features) =
            (TimeModel::built_in(), Features::of(&setting, &[Snapshot::default()]));
        assert!(model.forecaster.fits(features.values.len()));
        let left = model.time_left(&setting, &features, 1.0);
        (left.extrapolated(0.9) / left.extrapolated(0.1), model.novelty(&setting))
    }

    #[test]
    fn a_problem_larger_than_any_in_training_gets_a_wider_interval() {
        let [(usual, none), (wide, novelty)] = [4000, 1_000_000_000].map(width);
        assert!(none.is_none() && novelty.unwrap().contains("times as large"));
        assert!(wide > 100.0 * usual);
    }
}
