//! The page of `tailcut train`.

use tailcut_predictor::report::{ForecastScores, Profile, Selection};
use tailcut_strategies::Unit;

use super::{Axis, Page, Plot, Series};
use crate::app::forecast::training::Findings;
use crate::app::number::{percent, short};

/// More points than this would only hide each other.
const MOST_POINTS: usize = 1200;

pub(crate) fn page(findings: &Findings<'_>) -> Page {
    let Findings { model, report, .. } = findings;
    let (tree, forecast) = (&report.classifier, &report.forecast);
    let within =
        tree.within_instance_auc.map_or("–".to_owned(), |auc| format!("{:.2}", auc.value));
    let mut page = Page::new(&format!("A model for {}", model.engine()), &findings.conclusion());
    page.figures(&[
        ("balanced accuracy", percent(tree.balanced_accuracy.value)),
        ("AUC", format!("{:.2}", tree.auc.value)),
        ("AUC within an instance", within),
        ("runs in their 80% interval", percent(forecast.coverage.value)),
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
            "{} The search chose each set for its error, so these errors are optimistic.",
            findings.selection()
        ),
    );

    page.heading("Forecasts of length").plot(
        &forecast_plot(forecast, model.unit()),
        &format!(
            "At the horizon the median is typically off by a factor of {}, and the best constant guess by {}. \
             A run that timed out would lie above its mark.",
            short(10f64.powf(forecast.error)),
            short(10f64.powf(forecast.constant_error)),
        ),
    );

    page.heading("Short and long runs up to the horizon");
    page.paragraph("Flat regions are what is left between the jumps after a Gaussian filter. Long ones suggest a search that is stuck.");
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
    for (name, finished) in [("finished", true), ("timed out", false)] {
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
