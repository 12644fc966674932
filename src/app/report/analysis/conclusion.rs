//! The opening of an analysis: whether restarts help, by how much, and what to paste.

use tailcut_strategies::{
    Strategy, Unit,
    analysis::{Estimate, Finding, Summary},
};

use super::{Analysis, Common, Scope};
use crate::app::number::{counted, percent, short, significant};

impl Analysis {
    pub(super) fn conclusion(&self) -> String {
        let Common { finding, strategy, summary, .. } = self.common();
        let within = if summary.horizon.is_some() { " within the time limit" } else { "" };
        match (finding, summary.held_out) {
            (Finding::RestartsHelp, Some(held_out)) if self.in_ticks.is_some() => format!(
                "Restarts help in {}: `{}` divides their mean by about {}{}.",
                self.unit.unwrap_or_default(),
                self.flags(strategy),
                short(significant(held_out.gain.value, 2)),
                if self.gain_in_ticks().is_none() {
                    ", but these runs show no gain in time"
                } else {
                    ""
                },
            ),
            (Finding::RestartsHelp, Some(held_out)) => format!(
                "Restarts help: with `{}`, a search is about {} times as fast on average.",
                self.flags(strategy),
                short(significant(held_out.gain.value, 2)),
            ),
            (Finding::NoRunFinished, _) => {
                "No run finished, so there is no telling whether restarts help.".to_owned()
            }
            (Finding::TooFewRuns, _) => format!(
                "There are too few runs{} to tell whether restarts help.",
                if self.is_family() { " of each instance" } else { "" }
            ),
            (Finding::Unclear, _) => "These runs do not show that restarts help, nor rule it \
                                      out: keep `--strategy none` until there are more."
                .to_owned(),
            _ => format!("Restarts do not help{within}: use `--strategy none`."),
        }
    }

    /// The evidence, and what to do next.
    pub(super) fn advice(&self) -> Vec<String> {
        let Common { finding, summary, strategies, .. } = self.common();
        let mut evidence = self.sample_in_words();
        if let Some(held_out) = summary.held_out
            && matches!(finding, Finding::RestartsHelp | Finding::Unclear)
        {
            evidence += &format!(
                " On {} that had no part in the choice, {} {} without restarts and {} \
                 with them: a gain of {}.",
                if self.is_family() { "instances" } else { "runs" },
                match summary.horizon {
                    None => "the mean is",
                    Some(_) if self.is_family() => "each answer takes",
                    Some(_) => "the mean is at least",
                },
                self.amount(held_out.mean),
                self.amount(held_out.mean_with_restarts),
                with_interval(held_out.gain, "95% interval "),
            );
        }
        let growing = (strategies.iter())
            .filter(|row| row.strategy.is_complete() && row.strategy != Strategy::NONE)
            .min_by(|a, b| a.expectation.mean.total_cmp(&b.expectation.mean));
        let next = match (finding, growing) {
            (Finding::RestartsHelp, Some(growing)) if !self.is_family() => Some(format!(
                "A fixed cutoff suits this instance alone, and may never finish on a harder one. \
                 For those, use `{}`.",
                self.flags(&growing.strategy)
            )),
            (Finding::TooFewRuns, _) => {
                Some("Run the same instance with 20 seeds or more, and analyze again.".to_owned())
            }
            (Finding::NoRunFinished, _) => Some("Give the runs a higher limit.".to_owned()),
            _ => None,
        };
        [evidence].into_iter().chain(next).collect()
    }

    pub(super) fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        if self.in_ticks.is_some() {
            caveats.push(format!(
                "A count of {} does not follow time, since the steps that every run repeats at its \
         start may be dear. Ticks do, and `--unit ticks` finds {}.",
                self.unit.unwrap_or_default(),
                self.gain_in_ticks()
                    .map_or("no gain".to_owned(), |gain| format!("a gain of {}", short(gain))),
            ));
        }
        match &self.scope {
            Scope::Instance(one) => {
                caveats.extend(one.summary.horizon.map(|horizon| {
                    format!(
                        "Nothing is known past {}, where {} of runs are still going. A figure that \
                         depends on them is a lower bound, marked ≥.",
                        self.amount(horizon),
                        percent(one.survival.beyond(horizon)),
                    )
                }));
                if self.names[0].is_empty() && one.finding == Finding::RestartsHelp {
                    let caveat = "This holds if all times are of one instance with different \
                                  seeds. If they are not, add an `instance` column: a restart \
                                  cannot trade a hard instance for an easy one.";
                    caveats.push(caveat.to_owned());
                }
            }
            Scope::Family(all) => {
                let censored = all.instances.iter().filter(|one| one.horizon.is_some()).count();
                if censored > 0 {
                    caveats.push(format!(
                        "On {}, nothing is known past the time limit. Searches on them are counted \
                         up to that limit only, with or without restarts.",
                        counted(censored, "instance"),
                    ));
                }
                let gain = all.summary.held_out.map_or(1.0, |held_out| held_out.gain.value);
                let pooled = all.pooled.held_out.filter(|pooled| pooled.shows_gain());
                if let Some(pooled) = pooled.filter(|pooled| pooled.gain.value > 1.5 * gain) {
                    caveats.push(format!(
                        "Pooled as if of one instance, these runs promise a gain of {}. Do not \
                         count on it: a restart cannot trade a hard instance for an easy one.",
                        short(pooled.gain.value),
                    ));
                }
            }
        }
        caveats
    }

    pub(super) fn figures(&self) -> Vec<(&'static str, String)> {
        let Common { finding, summary, .. } = self.common();
        let held_out = summary.held_out.filter(|_| finding == Finding::RestartsHelp);
        let figures = [
            ("runs finished", Some(format!("{} of {}", summary.finished, summary.runs))),
            ("median run", summary.median.map(short)),
            ("mean run", Some(mean(summary))),
            (
                "gain from restarts",
                held_out.map(|held_out| format!("{}×", short(held_out.gain.value))),
            ),
            ("tail index", summary.tail_index.map(short)),
        ];
        figures.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
    }

    fn gain_in_ticks(&self) -> Option<f64> {
        let Common { finding, summary, .. } = self.in_ticks.as_ref()?.common();
        Some(summary.held_out.filter(|_| finding == Finding::RestartsHelp)?.gain.value)
    }

    fn sample_in_words(&self) -> String {
        let Summary { runs, finished, .. } = *self.common().summary;
        let subject = match &self.names[..] {
            [name] if name.is_empty() => String::new(),
            [name] => format!(" on {name}"),
            names => format!(" on {} instances", names.len()),
        };
        let engine = self.engine.as_ref().map_or(String::new(), |engine| format!(" of {engine}"));
        let timed_out =
            if finished == runs { "none".to_owned() } else { (runs - finished).to_string() };
        let overhead = match self.terms.overhead {
            0.0 => String::new(),
            overhead => format!(" Each restart costs {}.", self.amount(overhead)),
        };
        format!("Of {}{engine}{subject}, {timed_out} timed out.{overhead}", counted(runs, "run"))
    }

    /// The flags that make `solve` follow a strategy.
    pub(super) fn flags(&self, strategy: &Strategy) -> String {
        match self.unit.filter(|_| *strategy != Strategy::NONE) {
            Some(unit) => format!("--strategy {strategy} --unit {unit}"),
            None => format!("--strategy {strategy}"),
        }
    }

    /// A length, with its unit if that is known.
    pub(super) fn amount(&self, length: f64) -> String {
        match self.unit {
            Some(Unit::Seconds) => format!("{} s", short(length)),
            Some(unit) => format!("{} {unit}", short(length)),
            None => short(length),
        }
    }
}

pub(super) fn mean(summary: &Summary) -> String {
    at_least(summary.mean.is_none(), short(summary.mean_at_least))
}

pub(super) fn at_least(is_bound: bool, figure: String) -> String {
    if is_bound { format!("≥ {figure}") } else { figure }
}

/// `2.5 (1.9 to 3.1)`, with `label` before the interval.
pub(super) fn with_interval(estimate: Estimate, label: &str) -> String {
    let value = short(estimate.value);
    match estimate.interval() {
        Some([low, high]) => format!("{value} ({label}{} to {})", short(low), short(high)),
        None => value,
    }
}
