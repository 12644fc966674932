//! The opening of an analysis: whether restarts help, by how much, and what to paste.

use tailcut_predictor::results::Measure;
use tailcut_strategies::analysis::{Advice, Estimate, FEWEST_RUNS_EACH, Finding, Summary};

use super::AnalysisReport;
use crate::{
    analysis::Scope,
    app::number::{counted, percent, short, significant},
};

impl AnalysisReport<'_> {
    pub(super) fn conclusion(&self) -> String {
        let Advice { finding, strategy, summary, unsolved, .. } = self.details.advice();
        let within = if summary.censored_at.is_some() { " within the time limit" } else { "" };
        let from = self.details.excluded_cutoff().map_or(String::new(), |_| {
            format!(" at cutoffs of {} or more", self.amount(self.details.conditions.min_cutoff))
        });
        let least = self.analysis.gain_at_least().filter(|&least| least >= 1.0);
        let gain = self.analysis.gain().map(|gain| match least {
            Some(least) => format!("at least {}", short(least)),
            None => format!("about {}", short(significant(gain, 2))),
        });
        let (measure, in_ticks) = (&self.details.measure, &self.details.in_ticks);
        let is_count = in_ticks.is_some() || (!self.details.is_logged && !measure.is_time());
        match (finding, gain) {
            (_, Some(gain)) if is_count => format!(
                "Restarts help in {}: `{}` divides their mean by {gain}{}.",
                measure.name(),
                self.flags(strategy),
                match in_ticks {
                    Some(ticks) if ticks.gain().is_none() =>
                        ", but these runs show no gain in time",
                    _ => "",
                },
            ),
            (_, Some(gain)) => format!(
                "Restarts help: with `{}`, a search is {gain} times as fast on average{}.",
                self.flags(strategy),
                if least.is_none() { within } else { "" },
            ),
            (Finding::NoRunFinished, _) => {
                "No run finished, so there is no telling whether restarts help.".to_owned()
            }
            (Finding::TooFewRuns, _) => format!(
                "There are too few runs{} to tell whether restarts help.",
                if self.details.is_family() { " of each instance" } else { "" }
            ),
            (Finding::RestartOnFailure, _) => format!(
                "{} of the runs fail, and only a restart can then succeed: a success takes {} {}. \
                 No cutoff is shown to gain more, so start again after each failure, as \
                 `--strategy none` does.",
                percent(unsolved.failed),
                if summary.mean.is_some() { "about" } else { "at least" },
                self.amount(significant(summary.mean_at_least, 2)),
            ),
            (Finding::Unclear, _) if unsolved.hides_tail() => format!(
                "The time limit hides what restarts gain: {} of the runs reach it, and more such \
                 runs cannot tell how long those take. Measure again with a longer limit.",
                percent(unsolved.hidden),
            ),
            (Finding::Unclear, _) => "These runs do not show that restarts help, nor rule it \
                                      out: keep `--strategy none` until there are more."
                .to_owned(),
            _ => format!("Restarts do not help{from}{within}: use `--strategy none`."),
        }
    }

    /// The command to paste, the evidence, and what to do next.
    pub(super) fn advice(&self) -> Vec<String> {
        let Advice { finding, summary, unsolved, best_fixed, .. } = self.details.advice();
        let mut evidence = self.sample_in_words();
        if let Some(held_out) = summary.held_out
            && matches!(finding, Finding::RestartsHelp | Finding::Unclear)
        {
            evidence += &format!(
                " On {} that had no part in the choice, {} {} without restarts and {} \
                 with them: a gain of {}{}.",
                if self.details.is_family() { "instances" } else { "runs" },
                match summary.censored_at {
                    None => "the mean is",
                    Some(_) if self.details.is_family() => "each answer takes",
                    Some(_) => "the mean is at least",
                },
                self.amount(held_out.mean),
                self.amount(held_out.mean_with_restarts),
                if self.is_gain_a_bound() { "at least " } else { "" },
                with_interval(held_out.gain, "95% interval "),
            );
        }
        let next = match (finding, self.details.best_complete_strategy()) {
            (Finding::RestartsHelp, Some(growing)) if !self.details.is_family() => Some(format!(
                "A fixed cutoff suits this instance alone, and may never finish on a harder one. \
                 For those, use `{}`.",
                self.flags(growing)
            )),
            (Finding::Unclear, _) if unsolved.hides_tail() => best_fixed.as_ref().map(|fixed| {
                format!(
                    "Until then, `{}` bounds the risk: a search takes {} on average with it, and \
                     without it anything from {} up.",
                    self.flags(&fixed.strategy),
                    self.amount(fixed.expectation.mean),
                    self.amount(summary.mean_at_least),
                )
            }),
            (Finding::TooFewRuns, _) => {
                Some("Run the same instance with 20 seeds or more, and analyze again.".to_owned())
            }
            (Finding::NoRunFinished, _) if summary.failed < summary.runs => {
                Some("Give the runs a higher limit.".to_owned())
            }
            _ => None,
        };
        let command = self.command().map(|command| match self.details.measure {
            Measure::Unlabelled => format!("If the numbers are seconds: `{command}`"),
            _ => format!("`{command}`"),
        });
        command.into_iter().chain([evidence]).chain(next).collect()
    }

    pub(super) fn caveats(&self) -> Vec<String> {
        let mut caveats = Vec::new();
        if matches!(self.details.measure, Measure::AssumedSeconds | Measure::Unlabelled) {
            let caveat = "The times state no unit, and are taken for seconds. If they are not, \
                          name theirs, as in `--unit ms` or `--unit backtracks`.";
            caveats.push(caveat.to_owned());
        }
        if let [first, rest @ ..] = &self.details.left_out[..] {
            caveats.push(format!(
                "{first}{} left out: a single run, or any fewer than {FEWEST_RUNS_EACH}, cannot \
                 show whether restarts help on an instance.",
                if rest.is_empty() {
                    " is".to_owned()
                } else {
                    format!(" and {} more are", rest.len())
                },
            ));
        }
        caveats.extend(self.details.excluded_cutoff().map(|cutoff| {
            format!(
                "The best cutoff would be {}, but none below {} is advised, since a program needs \
                 time to start. For restarts within a program, add `--min-cutoff 0`.",
                self.amount(cutoff),
                self.amount(self.details.conditions.min_cutoff),
            )
        }));
        caveats.extend(self.details.in_ticks.as_ref().map(|in_ticks| {
            format!(
                "A count of {} leaves out the work that every run repeats at its start. Ticks \
                 include it, and `--unit ticks` finds {}.",
                self.details.measure.name(),
                in_ticks
                    .gain()
                    .map_or("no gain".into(), |gain| format!("a gain of {}", short(gain))),
            )
        }));
        match &self.details.scope {
            Scope::Instance(one) => {
                caveats.extend(one.advice.summary.censored_at.map(|censored_at| {
                    format!(
                        "Nothing is known past {}, where {} of runs are still going. A figure that \
                         depends on them is a lower bound, marked ≥. So is the gain of restarts: \
                         only a longer limit can show all of it.",
                        self.amount(censored_at),
                        percent(one.survival.beyond(censored_at)),
                    )
                }));
                if self.details.names[0].is_empty() && one.advice.finding == Finding::RestartsHelp {
                    let caveat = "This holds if all times are of one instance with different \
                                  seeds. If they are not, add an `instance` column: a restart \
                                  cannot trade a hard instance for an easy one.";
                    caveats.push(caveat.to_owned());
                }
            }
            Scope::Family(all) => {
                let censored = all.instances.iter().filter(|one| one.censored_at.is_some()).count();
                if censored > 0 {
                    caveats.push(format!(
                        "On {}, nothing is known past the time limit. Searches on them are counted \
                         up to that limit only, with or without restarts, which may gain more than \
                         that shows.",
                        counted(censored, "instance"),
                    ));
                }
                if let Some(gain) = self.details.misleading_pooled_gain() {
                    caveats.push(format!(
                        "Pooled as if of one instance, these runs promise a gain of {}. Do not \
                         count on it: a restart cannot trade a hard instance for an easy one.",
                        short(gain),
                    ));
                }
            }
        }
        caveats
    }

    pub(super) fn figures(&self) -> Vec<(&'static str, String)> {
        let summary = &self.details.advice().summary;
        let figures = [
            ("runs finished", Some(format!("{} of {}", summary.finished, summary.runs))),
            ("median run", summary.median.map(|median| self.amount(median))),
            (
                if summary.failed == 0 { "mean run" } else { "mean time to a success" },
                Some(at_least(summary.mean.is_none(), self.amount(summary.mean_at_least))),
            ),
            (
                "gain from restarts",
                self.analysis
                    .gain()
                    .map(|gain| at_least(self.is_gain_a_bound(), format!("{}×", short(gain)))),
            ),
            ("tail index", summary.tail_index.map(short)),
        ];
        figures.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
    }

    /// Whether the held-out gain is itself the lower bound, as it is for one instance.
    fn is_gain_a_bound(&self) -> bool {
        self.analysis.gain_at_least().is_some() && !self.details.is_family()
    }

    fn sample_in_words(&self) -> String {
        let Summary { runs, finished, failed, .. } = self.details.advice().summary;
        let instances = match &self.details.names[..] {
            [name] if name.is_empty() => String::new(),
            [name] => format!(" on {name}"),
            names => format!(" on {} instances", names.len()),
        };
        let engine =
            self.details.engine.as_ref().map_or(String::new(), |engine| format!(" of {engine}"));
        let timed_out = match runs - finished - failed {
            0 => "none".to_owned(),
            count => count.to_string(),
        };
        let failed = match failed {
            0 => String::new(),
            _ => format!(" and {failed} failed, each of which is followed by a new run at once"),
        };
        let overhead = match self.details.conditions.overhead {
            0.0 => String::new(),
            overhead => format!(" Each restart costs {}.", self.amount(overhead)),
        };
        format!(
            "Of {}{engine}{instances}, {timed_out} timed out{failed}.{overhead}",
            counted(runs, "run")
        )
    }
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
