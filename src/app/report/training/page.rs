//! The page of `tailcut train`.

use tailcut_predictor::report::{Estimate, ForecastScores, Profile, Selection};
use tailcut_strategies::Unit;

use super::findings::Findings;
use crate::app::{
    number::short,
    report::{Axis, Page, Plot, Series},
};

/// More points than this would only hide each other.
const MOST_POINTS: usize = 1200;

pub(crate) fn page(findings: &Findings<'_>) -> Page {
    let Findings { model, report, .. } = findings;
    let (tree, forecast) = (&report.classifier, &report.forecast);
    let figure =
        |score: Estimate| format!("{:.2} ({:.2}–{:.2})", score.value, score.low, score.high);
    let mut page = Page::new(&format!("A model for {}", model.engine()), &findings.conclusion());
    page.figures(&[
        ("balanced accuracy", figure(tree.balanced_accuracy)),
        ("AUC", figure(tree.auc)),
        ("AUC within an instance", tree.within_instance_auc.map_or("–".to_owned(), figure)),
        ("runs in their 80% interval", figure(forecast.coverage)),
    ]);
    page.paragraph(&findings.data()).paragraph(findings.advice());

    page.heading(&format!("Scores on {}", findings.held_out())).table(&findings.scores()).paragraph(
        "Each run was scored by a model fitted without it. Runs that ended before the horizon are \
         left out. The AUC is how often a long run looks longer than a short one; only the AUC \
         within an instance says whether a restart can gain.",
    );

    page.heading("The tree").outline(&findings.rules());
    page.paragraph("The counts are training runs, after the classes were balanced.");
    page.plot(
        &selection_plot(&report.selection),
        &format!(
            "{} The beam search chose each set for its error, so these errors are optimistic.",
            findings.selection()
        ),
    );

    let is_clear = forecast.error_reduction.low > 0.0 || forecast.error_reduction.high < 0.0;
    let doubt = if is_clear { "" } else { " The difference may be chance." };
    page.heading("Forecasts of length").paragraph(&findings.calibration()).plot(
        &forecast_plot(forecast, model.unit()),
        &format!(
            "At the horizon the median is typically off by a factor of {}, and the best constant guess by {}.{doubt} \
             A run that timed out would lie above its mark.",
            short(10f64.powf(forecast.error)),
            short(10f64.powf(forecast.constant_error)),
        ),
    );

    page.heading("Short and long runs up to the horizon");
    page.paragraph("A flat region is a stretch in which the smoothed series does not jump. These runs are examples, not evidence.");
    for profile in &report.profiles {
        let class = if profile.is_long { "long" } else { "short" };
        page.plot(&profile_plot(profile), &format!("A {class} run of {}.", profile.instance));
    }
    page
}

fn selection_plot(selection: &Selection) -> Plot {
    let errors = (1..).map(f64::from).zip(selection.errors.iter().copied());
    Plot::new(
        Axis::linear("features").whole(),
        Axis::linear("cross-validated error").from(0.0).percent(),
    )
    .with(Series::line("best set", errors))
    .with(Series::horizontal("chance", 0.5))
    .with(Series::vertical("chosen", selection.chosen as f64))
}

fn forecast_plot(forecast: &ForecastScores, unit: Unit) -> Plot {
    let outcomes = &forecast.outcomes;
    let shown = outcomes.iter().step_by(outcomes.len().div_ceil(MOST_POINTS).max(1));
    let points = |finished| {
        shown
            .clone()
            .filter(move |run| run.finished == finished)
            .map(|run| (run.median, run.length))
    };
    let lengths = outcomes.iter().map(|run| run.length);
    let ends = [lengths.clone().fold(f64::MAX, f64::min), lengths.fold(0.0, f64::max)];
    let mut plot = Plot::new(
        Axis::log(&format!("forecast median, {unit}")),
        Axis::log(&format!("real length, {unit}")),
    );
    for (name, finished) in [("ended", true), ("timed out", false)] {
        if points(finished).next().is_some() {
            plot.add(Series::scatter(name, points(finished)));
        }
    }
    plot.with(Series::line("a perfect forecast", ends.map(|end| (end, end))).grey().dashed())
}

fn profile_plot(profile: &Profile) -> Plot {
    let mut plot = Plot::new(
        Axis::linear("share of the observations").percent(),
        Axis::linear(&profile.series),
    )
    .low();
    for region in profile.signal.flat_regions() {
        plot.add(Series::region("flat region", region.start, region.end));
    }
    let values = profile.signal.points();
    let points = values
        .iter()
        .enumerate()
        .map(|(place, &value)| ((place as f64 + 0.5) / values.len() as f64, value));
    plot.with(Series::line("", points).colour(usize::from(profile.is_long)))
}
