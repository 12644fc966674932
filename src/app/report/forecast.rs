//! A forecast in words, and as JSON.

use std::{fmt, time::Duration};

use serde::Serialize;
use tailcut_strategies::{Effort, Unit};

use crate::{
    Answer, Condition, Prediction, TimeLeft,
    app::number::{percent, short, significant},
};

/// What `tailcut predict` prints.
pub(crate) struct PredictionReport<'a> {
    pub prediction: &'a Prediction,
    /// The time for which the chance of finishing is wanted.
    pub timeout: Option<Duration>,
}

#[derive(Serialize)]
struct Json<'a> {
    engine: &'a str,
    solved_while_probing: bool,
    status: &'static str,
    unit: Unit,
    probed: f64,
    total: Quantiles,
    seconds: Quantiles,
    #[serde(skip_serializing_if = "Option::is_none")]
    timeout: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    chance_within_timeout: Option<f64>,
    /// No evidence reaches past so many seconds: a later quantile is only an extrapolation.
    known_until: Option<f64>,
    /// What the forecast assumes of the answer: `SAT` or `UNSAT`.
    assumes: Option<&'static str>,
    unlike_training: &'a [String],
}

#[derive(Serialize)]
struct Quantiles {
    p10: f64,
    p50: f64,
    p90: f64,
}

impl Quantiles {
    fn of(quantile: impl Fn(f64) -> f64) -> Self {
        Self { p10: quantile(0.1), p50: quantile(0.5), p90: quantile(0.9) }
    }
}

impl PredictionReport<'_> {
    pub fn json(&self) -> impl Serialize {
        let Self { prediction, timeout } = *self;
        let left = prediction.time_left.as_ref();
        Json {
            engine: &prediction.engine,
            solved_while_probing: prediction.time_left.is_none(),
            status: self.status(),
            unit: prediction.unit,
            probed: self.trial_length(),
            total: Quantiles::of(|chance| prediction.work(chance)),
            seconds: Quantiles::of(|chance| prediction.seconds(chance)),
            timeout: timeout.map(|timeout| timeout.as_secs_f64()),
            chance_within_timeout: timeout.map(|timeout| prediction.chance_within(timeout)),
            known_until: left
                .map(|left| prediction.seconds_so_far() + left.reach())
                .filter(|seconds| seconds.is_finite()),
            assumes: left.and_then(TimeLeft::condition).map(|condition| match condition {
                Condition::Satisfiable => "SAT",
                Condition::Unsatisfiable => "UNSAT",
            }),
            unlike_training: &prediction.unlike_training,
        }
    }

    /// Why the forecast should not be trusted, if it should not.
    pub fn warning(&self) -> Option<String> {
        const SHOWN: usize = 3;
        let reasons = &self.prediction.unlike_training;
        (self.prediction.time_left.is_some() && !reasons.is_empty()).then(|| {
            format!(
                "this problem is unlike the model's training data, so the interval is wide: {}{}",
                reasons[..reasons.len().min(SHOWN)].join("; "),
                if reasons.len() > SHOWN { "; and more" } else { "" },
            )
        })
    }

    fn status(&self) -> &'static str {
        match self.prediction.trial.answer {
            Answer::Satisfiable(_) => "SAT",
            Answer::Unsatisfiable => "UNSAT",
            Answer::Unknown(_) => "UNKNOWN",
        }
    }

    fn trial_length(&self) -> f64 {
        let stats = self.prediction.trial.stats;
        Effort::new(stats.work, Some(stats.seconds)).length(self.prediction.unit)
    }
}

impl fmt::Display for PredictionReport<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Prediction { engine, unit, trial, .. } = self.prediction;
        let spent = effort(trial.stats.seconds, self.trial_length(), *unit);
        let Some(left) = &self.prediction.time_left else {
            let status = self.status();
            return writeln!(out, "The trial run solved it: {status}, after {spent} of {engine}.");
        };
        writeln!(out, "A trial run of {engine} took {spent}.")?;
        let condition =
            condition(left).map(|condition| format!(", {condition}")).unwrap_or_default();
        let total = interval(left, self.prediction.seconds_so_far(), " in all");
        writeln!(out, "Solving needs {total}{condition}.")?;
        if let Some(timeout) = self.timeout {
            let chance = percent(self.prediction.chance_within(timeout));
            let limit = duration(timeout.as_secs_f64());
            writeln!(out, "The chance that it ends within {limit} is {chance}{condition}.")?;
        }
        Ok(())
    }
}

/// A time, and the length of the run too if that is no time.
fn effort(seconds: f64, length: f64, unit: Unit) -> String {
    match unit {
        Unit::Seconds => duration(seconds),
        _ => format!("{} and {} {unit}", duration(seconds), short(length)),
    }
}

/// Such as `about 12 s left (3 s to 2 min)`.
pub(crate) fn time_left(left: &TimeLeft) -> String {
    // The condition comes first, since a narrow terminal cuts the line short.
    let condition = condition(left).map(|condition| format!("{condition}, "));
    condition.unwrap_or_default() + &interval(left, 0.0, " left")
}

/// The median and the 80% interval as far as they are known, with `spent` seconds added.
fn interval(left: &TimeLeft, spent: f64, suffix: &str) -> String {
    let low = duration(spent + left.at_least());
    match [0.5, 0.9].map(|chance| left.quantile(chance).map(|seconds| duration(spent + seconds))) {
        [Some(median), Some(high)] => format!("about {median}{suffix} ({low} to {high})"),
        [Some(median), None] => {
            format!("at least {low}{suffix} (even odds of {median}, no upper end known)")
        }
        [None, _] => format!("at least {low}{suffix} (no upper end known)"),
    }
}

fn condition(left: &TimeLeft) -> Option<&'static str> {
    left.condition().map(|condition| match condition {
        Condition::Satisfiable => "if there is a solution",
        Condition::Unsatisfiable => "if there is no solution",
    })
}

/// A time with two digits, in the unit that suits it.
fn duration(seconds: f64) -> String {
    const UNITS: [(f64, &str); 4] =
        [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
    let small = if seconds < 0.9995 { (1e-3, "ms") } else { (1.0, "s") };
    let (size, name) = UNITS.into_iter().find(|(size, _)| seconds >= 2.0 * size).unwrap_or(small);
    format!("{} {name}", short(significant(seconds / size, 2)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_in_seconds_has_its_time_said_once() {
        assert_eq!(effort(0.0143, 0.0143, Unit::Seconds), "14 ms");
        assert_eq!(effort(0.0143, 250.0, Unit::Nodes), "14 ms and 250 nodes");
    }

    #[test]
    fn times_read_as_people_say_them() {
        assert_eq!(
            [0.0123, 75.0, 600.0, 1e6].map(duration),
            ["12 ms", "75 s", "10 min", "12 days"]
        );
    }
}
