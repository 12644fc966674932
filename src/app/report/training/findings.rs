//! What a training found, in words, tables and JSON. The terminal and the page say the same.

use std::fmt;

use serde_json::{Value, json};
use tailcut_predictor::{
    Model,
    report::{Estimate, Report, Rule},
};

use crate::app::{
    experiment::units::with_unit,
    number::{counted, significant},
    report::{Outline, Table},
};

/// What is held out for scoring.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Split {
    /// Whole instances, so that the scores hold for new ones
    Instance,
    /// Single runs, as in Wu's thesis, which rewards recognizing an instance
    Run,
}

pub(crate) struct Findings<'a> {
    pub model: &'a Model,
    pub report: &'a Report,
    pub split: Split,
}

impl Findings<'_> {
    pub fn conclusion(&self) -> String {
        let scores = &self.report.classifier;
        format!("On {}, {}", self.held_out(), skill(scores.auc, scores.within_instance_auc))
    }

    pub fn data(&self) -> String {
        let (Report { runs, instances, timed_out, failed, long, long_after, .. }, unit) =
            (self.report, self.model.unit());
        let caveat = if 2 * timed_out > *runs {
            " With so many time-outs, the share of runs in their interval is only a lower bound."
        } else {
            ""
        };
        let (failures, or_failed) = match failed {
            0 => (String::new(), ""),
            _ => (format!(", {failed} failed"), ", or failed"),
        };
        format!(
            "The logs hold {} of {} on {}{failures}, and {timed_out} timed out. Of those that outlast the horizon \
             of {}, {} are short and {long} are long, which means at least {}{or_failed}.{caveat}",
            counted(*runs, "run"),
            self.model.engine(),
            counted(*instances, "instance"),
            with_unit(self.model.horizon(unit), unit),
            self.report.short,
            with_unit(*long_after, unit),
        )
    }

    pub fn selection(&self) -> String {
        let selection = &self.report.selection;
        format!(
            "Of {} features, {} passed the filter, the beam search chose {}, and the pruned tree uses {}.",
            selection.measured,
            selection.filtered,
            selection.chosen,
            self.model.features().len(),
        )
    }

    pub fn advice(&self) -> &'static str {
        if self.model.advises_restarts() {
            "A fixed cutoff seems to help these runs, so `adaptive` restarts with this model; `tailcut bench` measures whether that pays."
        } else {
            "No fixed cutoff clearly helps these runs, so `adaptive` never restarts with this model."
        }
    }

    /// What was held out to calibrate the intervals of the forecasts.
    pub fn calibration(&self) -> String {
        let Report { instances, families, forecast, .. } = self.report;
        match (forecast.new_family_coverage, families) {
            _ if *instances == 1 => {
                "Forecasts are calibrated on held-out runs, so they hold only for this instance."
                    .to_owned()
            }
            (Some(_), _) => format!(
                "Each of the {families} folders counts as a family. Forecasts are calibrated on held-out \
                 instances and, for a problem that fits none of the families, on whole held-out families."
            ),
            (None, 1) => {
                "Forecasts are calibrated on held-out instances, as of one family.".to_owned()
            }
            (None, _) => format!(
                "Forecasts are calibrated on held-out instances, since {families} folders are too few \
                 to hold out whole families."
            ),
        }
    }

    pub fn held_out(&self) -> &'static str {
        match self.split {
            Split::Instance => "held-out instances",
            Split::Run => "held-out runs of known instances",
        }
    }

    pub fn scores(&self) -> Table {
        let (tree, forecast) = (&self.report.classifier, &self.report.forecast);
        let mut table = Table::new(["score", "value", "95% interval", "baseline"]);
        let new_families = (forecast.new_family_coverage)
            .map(|score| ("in it, with their family held out", Some(score), 0.8));
        let scores = [
            ("accuracy", Some(tree.accuracy), tree.majority_accuracy),
            ("balanced accuracy", Some(tree.balanced_accuracy), 0.5),
            ("AUC", Some(tree.auc), 0.5),
            ("AUC within an instance", tree.within_instance_auc, 0.5),
            ("runs in their 80% interval", Some(forecast.coverage), 0.8),
        ];
        let error_saved = ("forecast error saved", Some(forecast.error_reduction), 0.0);
        for (name, score, baseline) in scores.into_iter().chain(new_families).chain([error_saved]) {
            let [value, interval] = match score.filter(|score| score.value.is_finite()) {
                Some(score) => [format!("{:.2}", score.value), interval(score)],
                None => ["–", "–"].map(str::to_owned),
            };
            table.row([name.to_owned(), value, interval, format!("{baseline:.2}")]);
        }
        table
    }

    pub fn rules(&self) -> Outline {
        outline("a run at the horizon".to_owned(), &self.model.rules())
    }

    pub fn json(&self) -> Value {
        let Self { model, report, split } = self;
        let scores = &report.classifier;
        let interval = |score: Estimate| [score.low, score.high];
        json!({
            "accuracy": scores.accuracy.value,
            "balanced_accuracy": scores.balanced_accuracy.value,
            "auc": scores.auc.value,
            "within_instance_auc": scores.within_instance_auc.map(|score| score.value),
            "majority_accuracy": scores.majority_accuracy,
            "intervals": {
                "accuracy": interval(scores.accuracy),
                "balanced_accuracy": interval(scores.balanced_accuracy),
                "auc": interval(scores.auc),
                "within_instance_auc": scores.within_instance_auc.map(interval),
            },
            "features": model.features(),
            "leaves": model.leaves(),
            "selection": report.selection,
            "forecast": report.forecast,
            "advises_restarts": model.advises_restarts(),
            "split": split,
            "engine": model.engine(),
            "unit": model.unit(),
            "horizon": model.horizon(model.unit()),
            "long_after": report.long_after,
            "instances": report.instances,
            "families": report.families,
            "runs": report.runs,
            "timed_out": report.timed_out,
            "failed": report.failed,
            "short": report.short,
            "long": report.long,
        })
    }
}

impl fmt::Display for Findings<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            out,
            "{}\n{}\n\n{}\n{}\n{}\n",
            self.conclusion(),
            self.advice(),
            self.data(),
            self.calibration(),
            self.selection()
        )?;
        write_outline(out, &self.rules(), 0)?;
        write!(out, "\nScores on {}:\n{}", self.held_out(), self.scores())
    }
}

/// What the intervals of the two AUCs allow to be said of the tree, in a sentence that begins with it.
fn skill(auc: Estimate, within_instance: Option<Estimate>) -> String {
    let beats_chance = |score: Estimate| score.low > 0.5;
    let quoted =
        |score: Estimate| format!("AUC {:.2}, 95% interval {}", score.value, interval(score));
    let overall = if beats_chance(auc) {
        "tells short runs from long ones better than chance"
    } else {
        "is not clearly better than chance"
    };
    let within = match within_instance {
        Some(score) if beats_chance(score) => format!("it beats chance ({})", quoted(score)),
        Some(score) => format!("it is not shown to beat chance ({})", quoted(score)),
        None => "it could not be scored, since no instance has both kinds of run".to_owned(),
    };
    format!(
        "the tree {overall} ({}). Among the runs of one instance, which is what a restart needs, {within}.",
        quoted(auc)
    )
}

fn interval(score: Estimate) -> String {
    score
        .low
        .is_finite()
        .then_some([score.low, score.high])
        .map_or("–".to_owned(), |[low, high]| format!("{low:.2} to {high:.2}"))
}

/// `rule`, which applies under `condition`.
fn outline(condition: String, rule: &Rule) -> Outline {
    match rule {
        Rule::Leaf(tally) => {
            let class = if tally.is_long() { "long, so restart" } else { "short, so go on" };
            let label =
                format!("{condition}: {class} ({} short, {} long)", tally.short, tally.long);
            Outline { label, children: Vec::new() }
        }
        Rule::Split { feature, threshold, below, above } => {
            let threshold = significant(f64::from(*threshold), 4);
            let branch = |(sign, rule): (&str, &Rule)| {
                outline(format!("if {feature} {sign} {threshold}"), rule)
            };
            Outline {
                label: condition,
                children: [("≤", &**below), (">", &**above)].map(branch).into(),
            }
        }
    }
}

fn write_outline(out: &mut fmt::Formatter<'_>, outline: &Outline, indent: usize) -> fmt::Result {
    writeln!(out, "{:indent$}{}", "", outline.label)?;
    outline.children.iter().try_for_each(|child| write_outline(out, child, indent + 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skill_is_claimed_only_where_its_interval_excludes_chance() {
        let [clear, unclear] = [0.51, 0.49].map(|low| {
            let mut score = Estimate::from(tailcut_strategies::analysis::Estimate::point(0.7));
            (score.low, score.high) = (low, 0.9);
            score
        });
        for (auc, within, claims) in [
            (clear, Some(clear), [true, true]),
            (clear, Some(unclear), [true, false]),
            (clear, None, [true, false]),
            (unclear, Some(clear), [false, true]),
            (unclear, Some(unclear), [false, false]),
        ] {
            let text = skill(auc, within);
            assert_eq!(
                ["tells short runs", "it beats chance"].map(|claim| text.contains(claim)),
                claims,
                "{text}"
            );
        }
    }
}
