//! The recommendation of `tune`, for a terminal.

use super::bench;
use crate::app::{
    experiment::{bench::StrategyResult, tune::Recommendation},
    number::{counted, percent, short},
};

pub(crate) fn text(recommendation: &Recommendation) -> String {
    let Recommendation { comparison, usage, logged_runs, logged_deadline, .. } = recommendation;
    let logged =
        format!("Logged {} of up to {} s.", counted(*logged_runs, "run"), short(*logged_deadline));
    let mut lines = vec![logged, bench::text(comparison)];
    lines.extend(comparison.caveats.iter().map(|caveat| caveat.replace('`', "")));
    lines.push(format!("\nUse {}", recommendation.flags()));
    lines.extend(reasons(recommendation));
    lines.push(format!("  {usage}"));
    lines.join("\n")
}

fn reasons(recommendation: &Recommendation) -> Vec<String> {
    let (chosen, none) = (recommendation.chosen(), recommendation.comparison.baseline());
    if std::ptr::eq(chosen, none) {
        return vec!["No restarts were clearly better on the held-out instances. A larger --budget can find a smaller gain.".to_owned()];
    }
    let gain_over = |other: &StrategyResult| {
        let ratio = recommendation.ratio_to(other);
        let range =
            |[low, high]: [f64; 2]| format!(" ({} to {})", percent(1.0 - high), percent(1.0 - low));
        let interval = ratio.interval().map(range).unwrap_or_default();
        format!("{}{interval} below that of {}", percent(1.0 - ratio.value), other.name())
    };
    let gains =
        Vec::from_iter([none].into_iter().chain(recommendation.best_static()).map(gain_over));
    let mut reasons = vec![format!("On held-out instances its PAR-2 is {}.", gains.join(", and "))];
    if !chosen.strategy.is_complete() {
        reasons.push(
            "Its runs never grow, so it cannot finish an instance that needs a longer one."
                .to_owned(),
        );
    }
    reasons
}
