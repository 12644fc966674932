//! The recommendation of `tune`, for a terminal.

use tailcut_strategies::Strategy;

use super::bench;
use crate::app::{
    experiment::{
        bench::{Comparison, Measure, StrategyResult},
        tune::Recommendation,
        units::with_unit,
    },
    number::{counted, percent, short},
};

pub(crate) fn text(recommendation: &Recommendation) -> String {
    let Recommendation { comparison, usage, logs, .. } = recommendation;
    let logged =
        format!("Logged {} of up to {} s.", counted(logs.runs, "run"), short(logs.deadline));
    let mut lines = vec![logged, bench::text(comparison)];
    lines.extend(comparison.caveats.iter().map(|caveat| caveat.replace('`', "")));
    lines.push(String::new());
    if recommendation.chosen().strategy == Strategy::NONE {
        lines.extend(without_restarts(recommendation));
    } else {
        lines.extend(with_restarts(recommendation));
    }
    lines.push(format!("  {usage}"));
    lines.join("\n")
}

fn without_restarts(recommendation: &Recommendation) -> Vec<String> {
    let (comparison, flags) = (&recommendation.comparison, recommendation.flags());
    // If no run was long, a trial has timed out by failing again and again.
    let only_fails = recommendation.logs.failed > 0 && recommendation.logs.timed_out == 0;
    let Some(time_outs) = time_outs_of_none(comparison).filter(|_| !only_fails) else {
        return vec![
            format!("Use {flags}"),
            "No restarts were clearly better on the held-out instances. A larger --budget can find a smaller gain.".to_owned(),
        ];
    };
    let deadline = with_unit(comparison.deadline, comparison.unit);
    vec![
        format!(
            "The deadline of {deadline} is too short to tell whether restarts pay: {time_outs}."
        ),
        "Tune again with a longer --deadline; more trials of this length cannot tell.".to_owned(),
        format!("If {deadline} is all the time that an instance gets, use {flags}"),
    ]
}

fn with_restarts(recommendation: &Recommendation) -> Vec<String> {
    let (chosen, comparison) = (recommendation.chosen(), &recommendation.comparison);
    let gain_over = |other: &StrategyResult| {
        let ratio = recommendation.ratio_to(other);
        let range =
            |[low, high]: [f64; 2]| format!(" ({} to {})", percent(1.0 - high), percent(1.0 - low));
        let interval = ratio.interval().map(range).unwrap_or_default();
        (ratio.value < 1.0).then(|| {
            format!("{}{interval} below that of {}", percent(1.0 - ratio.value), other.name())
        })
    };
    let others = [comparison.baseline()].into_iter().chain(recommendation.best_static());
    let gains = Vec::from_iter(others.filter_map(gain_over));
    let mut lines = vec![format!("Use {}", recommendation.flags())];
    if !gains.is_empty() {
        lines.push(format!("On held-out instances its PAR-2 is {}.", gains.join(", and ")));
    }
    if let Some(time_outs) = time_outs_of_none(comparison) {
        let own = chosen.trials.count() - chosen.trials.solved();
        let gain = match recommendation.least_speedup().filter(|&speedup| speedup > 1.0) {
            Some(speedup) => format!("is at least {} times as fast", short(speedup)),
            None => "gains more the longer those trials would have run".to_owned(),
        };
        lines.push(format!("The deadline hides the tail: {time_outs}."));
        lines.push(format!("This strategy timed out in {own}, and {gain}."));
    }
    if !chosen.strategy.is_complete() {
        lines.push(
            "Its runs never grow, so it cannot finish an instance that needs a longer one."
                .to_owned(),
        );
    }
    lines
}

fn time_outs_of_none(comparison: &Comparison) -> Option<String> {
    let none = &comparison.baseline().trials;
    (none.solved() < none.count()).then(|| {
        format!(
            "none timed out in {} of {}, so it takes at least {} on average",
            none.count() - none.solved(),
            counted(none.count(), "trial"),
            with_unit(none.mean(Measure::Length), comparison.unit),
        )
    })
}
