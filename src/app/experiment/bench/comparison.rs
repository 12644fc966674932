//! The result of a comparison, and its forms for other programs: JSON and CSV.

use std::io::{self, Write};

use serde_json::{Value, json};
use tailcut_strategies::{Strategy, Unit};

use super::scores::{Measure, Resampled, Trials};
use crate::app::output::spreadsheet_safe;

pub(crate) struct Comparison {
    pub(crate) engine: String,
    pub(crate) unit: Unit,
    pub(crate) deadline: f64,
    /// One for each trial of a strategy on an instance.
    pub(crate) seeds: Vec<u64>,
    pub(crate) is_replay: bool,
    /// The instances that were scored.
    pub(crate) instances: Vec<String>,
    pub(crate) tuning_instances: Vec<String>,
    /// At least one, in the order given. The first is the baseline.
    pub(crate) results: Vec<StrategyResult>,
    /// The fixed cutoff that does best on the scored instances themselves, and its PAR-2.
    pub(crate) hindsight: Option<(Strategy, f64)>,
    /// What weakens the result, in sentences.
    pub(crate) caveats: Vec<String>,
}

pub(crate) struct StrategyResult {
    /// As the user wrote it, or the winner of a grid.
    pub(crate) spec: String,
    pub(crate) strategy: Strategy,
    /// The flags with which `solve` runs it, unless the engine is not one of ours.
    pub(crate) solve_flags: Option<String>,
    pub(crate) tuning: Option<Tuning>,
    pub(crate) trials: Trials,
}

pub(crate) struct Tuning {
    pub(crate) grid: String,
    /// Each candidate's PAR-2 on the tuning instances.
    pub(crate) par2s: Vec<(Strategy, f64)>,
}

impl Tuning {
    pub(crate) fn best(&self) -> Option<&(Strategy, f64)> {
        best(&self.par2s)
    }
}

/// The first of those with the lowest PAR-2.
pub(super) fn best(par2s: &[(Strategy, f64)]) -> Option<&(Strategy, f64)> {
    par2s.iter().min_by(|a, b| a.1.total_cmp(&b.1))
}

impl StrategyResult {
    /// Its specification, written out in full where a bare number would hide that it counts seconds.
    pub(crate) fn name(&self) -> String {
        if self.strategy.unit().is_some() { self.strategy.to_string() } else { self.spec.clone() }
    }
}

impl Comparison {
    pub(crate) fn baseline(&self) -> &StrategyResult {
        &self.results[0]
    }

    /// By PAR-2, the best first.
    pub(crate) fn ranking(&self) -> Vec<&StrategyResult> {
        let mut ranking = Vec::from_iter(&self.results);
        ranking
            .sort_by(|a, b| a.trials.mean(Measure::Par2).total_cmp(&b.trials.mean(Measure::Par2)));
        ranking
    }

    /// Whether several strategies of cutoffs never restarted, so that only noise can part them.
    pub(crate) fn is_of_one_search(&self) -> bool {
        let never_restarts = |result: &StrategyResult| {
            result.strategy.cutoffs(self.unit).is_some()
                && result.trials.iter().all(|trial| trial.restarts == 0)
        };
        self.results.len() > 1 && self.results.iter().all(never_restarts)
    }

    pub(crate) fn resampled(&self) -> Resampled {
        self.baseline().trials.resampled()
    }

    pub(crate) fn to_json(&self) -> Value {
        json!({
            "engine": self.engine,
            "unit": self.unit,
            "deadline": self.deadline,
            "replay": self.is_replay,
            "seeds": self.seeds,
            "instances": self.instances,
            "tuning_instances": self.tuning_instances,
            "resampled": self.resampled(),
            "strategies": Vec::from_iter(self.results.iter().map(|one| self.result_json(one))),
            "best": self.ranking()[0].spec,
            "optimal_fixed_in_hindsight": self.hindsight.as_ref().map(candidate_json),
            "caveats": self.caveats,
        })
    }

    /// One row for each scored trial.
    pub(crate) fn write_csv(&self, out: impl Write) -> io::Result<()> {
        let mut csv = csv::Writer::from_writer(out);
        csv.write_record([
            "strategy", "instance", "seed", "solved", "time", "unit", "restarts", "seconds",
        ])?;
        for result in &self.results {
            for (instance, row) in self.instances.iter().zip(&result.trials.0) {
                for (seed, trial) in self.seeds.iter().zip(row) {
                    csv.write_record([
                        result.spec.clone(),
                        spreadsheet_safe(instance),
                        seed.to_string(),
                        trial.solved.to_string(),
                        trial.length.to_string(),
                        self.unit.to_string(),
                        trial.restarts.to_string(),
                        trial.seconds.map(|seconds| format!("{seconds:.6}")).unwrap_or_default(),
                    ])?;
                }
            }
        }
        csv.flush()
    }

    fn result_json(
        &self,
        StrategyResult { spec, solve_flags, tuning, trials, .. }: &StrategyResult,
    ) -> Value {
        let count = trials.count() as f64;
        let solved = trials.estimate(Measure::Solved).interval();
        let ratios = |measure| {
            let ratio = |other: &StrategyResult| {
                let ratio = trials.ratio_to(&other.trials, measure);
                (other.spec.clone(), json!({ "value": ratio.value, "interval": ratio.interval() }))
            };
            Value::Object(
                self.results.iter().filter(|other| other.spec != *spec).map(ratio).collect(),
            )
        };
        let mut result = json!({
            "spec": spec,
            "solve_flags": solve_flags,
            "solved": trials.solved(),
            "runs": trials.count(),
            "mean": trials.mean(Measure::Length),
            "par2": trials.mean(Measure::Par2),
            "restarts": trials.mean(Measure::Restarts),
            "solved_interval": solved.map(|ends| ends.map(|share| (share * count).round() as u64)),
            "mean_interval": trials.estimate(Measure::Length).interval(),
            "par2_interval": trials.estimate(Measure::Par2).interval(),
            "par2_ratio_to": ratios(Measure::Par2),
        });
        if self.is_replay {
            result["reused_runs"] = json!(trials.reusing_runs());
        } else {
            result["mean_seconds"] = json!(trials.mean(Measure::Seconds));
        }
        if let Some(Tuning { grid, par2s }) = tuning {
            let candidates = Vec::from_iter(par2s.iter().map(candidate_json));
            result["tuning"] = json!({ "grid": grid, "candidates": candidates });
        }
        result
    }
}

fn candidate_json((strategy, par2): &(Strategy, f64)) -> Value {
    json!({ "spec": strategy.to_string(), "par2": par2 })
}
