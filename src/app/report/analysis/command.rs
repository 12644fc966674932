//! Advice in a form that can be pasted, with every length in its unit.

use tailcut_predictor::results::Measure;
use tailcut_strategies::{Strategy, Unit, analysis::Finding};

use super::AnalysisReport;
use crate::{Engine, app::number::short};

/// `run` gives up after this many failures in a row, unless it is told otherwise.
const USUAL_MOST_FAILURES: f64 = 20.0;
/// An advised command gives up with at most this chance.
const CHANCE_TO_GIVE_UP: f64 = 1e-3;

impl AnalysisReport<'_> {
    /// The command that follows the advice, if restarts help and one of ours can make them.
    pub(super) fn command(&self) -> Option<String> {
        if ![Finding::RestartsHelp, Finding::RestartOnFailure].contains(&self.analysis.finding()) {
            return None;
        }
        let flags = self.flags(self.analysis.strategy());
        if !self.details.is_logged {
            let is_time = self.details.measure.is_time();
            let in_a_row = CHANCE_TO_GIVE_UP.log(self.details.advice().unsolved.failed).ceil();
            let patience = match in_a_row > USUAL_MOST_FAILURES {
                true => format!(" --max-failures {in_a_row}"),
                false => String::new(),
            };
            return is_time.then(|| format!("tailcut run {flags}{patience} -- PROGRAM {{seed}}"));
        }
        let is_plain = |text: &str| {
            !text.starts_with('-')
                && text.chars().all(|c| c.is_alphanumeric() || "/._-=".contains(c))
        };
        // A log names its engine as `lookahead:top=0.1`, and each option is a flag.
        let mut parts = self.details.engine.as_deref()?.split(':');
        let engine: Engine = parts.next()?.parse().ok()?;
        let options = parts.map(|option| is_plain(option).then(|| format!(" --{option}")));
        let options: String = options.collect::<Option<_>>()?;
        // Logged runs are independent, and restarts that keep their clauses are not.
        let forget = if engine == Engine::Cdcl { " --on-restart forget" } else { "" };
        let file = match &self.details.names[..] {
            [name] if !name.is_empty() && is_plain(name) => name,
            _ => "FILE",
        };
        Some(format!("tailcut solve {file} --engine {engine}{options}{forget} {flags}"))
    }

    /// The flags that select a strategy.
    pub(super) fn flags(&self, strategy: &Strategy) -> String {
        match self.details.measure {
            Measure::Known(unit) if unit != Unit::Seconds && *strategy != Strategy::NONE => {
                format!("--strategy {strategy} --unit {unit}")
            }
            _ => format!("--strategy {}", self.spec(strategy)),
        }
    }

    /// A strategy's specification, in which times have their unit.
    pub(super) fn spec(&self, strategy: &Strategy) -> String {
        match strategy.in_unit(Unit::Seconds) {
            Ok(timed) if self.details.measure.is_time() => timed.to_string(),
            _ => strategy.to_string(),
        }
    }

    /// A length with its unit.
    pub(super) fn amount(&self, length: f64) -> String {
        let measure = &self.details.measure;
        format!("{} {}", short(length), if measure.is_time() { "s".into() } else { measure.name() })
    }
}
