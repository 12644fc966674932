//! The page of `portfolio evaluate`: how much of the gap each method closes, and what more cores add.

use tailcut_predictor::portfolio::{Estimate, Method, Summary};

use super::{Axis, Page, Plot, Series};
use crate::app::number::counted;
use crate::app::selection::comparison::{Comparison, Entry, share};

/// A curve through this many points looks the same as one through all.
const CURVE_POINTS: usize = 300;
/// More lines than this cannot be told apart, so the plots keep the best methods.
const MOST_LINES: usize = 6;

/// The page about the table called `name`. The first evaluation is the headline.
pub(crate) fn page(name: &str, comparison: &Comparison) -> String {
    let title = format!("Portfolios on {name}");
    let Some(first) = comparison.entries.first() else { return Page::new(&title, "").html() };
    let Entry { evaluation, .. } = first;
    let mut page = Page::new(&title, &conclusion(first));
    page.figures(&[
        ("solved", format!("{} of {}", evaluation.method.solved(), comparison.table.rows().len())),
        ("PAR10", format!("{} s", comparison.time(evaluation.method.par10))),
        (
            "PAR10 of the single best",
            format!("{} s", comparison.time(evaluation.single_best.par10)),
        ),
        (
            "PAR10 of the virtual best",
            format!("{} s", comparison.time(evaluation.virtual_best.par10)),
        ),
    ]);
    page.paragraph(&comparison.setting());
    if comparison.table.quality().is_some() {
        page.note("This table measures the quality of solutions. The gap is in that measure, and each core runs one solver.");
    }

    let methods = best_methods(comparison);
    page.heading("More cores");
    if evaluation.gap_closed.is_some() {
        let mut plot =
            by_cores(comparison, &methods, Axis::linear("gap closed").percent(), |entry| {
                entry.evaluation.gap_closed.map_or(0.0, |gap| gap.value)
            });
        let ends = |entry: &Entry| {
            entry.evaluation.gap_closed.map(|gap| (entry.cores as f64, gap.low, gap.high))
        };
        plot.add(
            Series::band("", entries(comparison, methods[0]).into_iter().filter_map(ends))
                .colour(0),
        );
        let caption = format!(
            "0% is the single best solver on one core, and 100% the virtual best. The band is the 95% interval of `{}`.",
            methods[0]
        );
        page.plot(&plot.with(Series::horizontal("virtual best", 1.0)), &caption);
    }
    let plot = by_cores(comparison, &methods, Axis::linear("PAR10 (s)"), |entry| {
        entry.evaluation.method.par10
    });
    let plot = plot.with(Series::horizontal("virtual best", evaluation.virtual_best.par10));
    page.plot(
        &plot,
        "The mean time, with ten times the limit for an unsolved instance. Lower is better.",
    );
    let plot = by_cores(comparison, &methods, Axis::linear("solved").whole(), |entry| {
        entry.evaluation.method.solved() as f64
    });
    let plot =
        plot.with(Series::horizontal("virtual best", evaluation.virtual_best.solved() as f64));
    page.plot(&plot, "The instances with a final answer within the time limit.");

    let caption =
        format!("The instances solved by each moment, on {}.", counted(first.cores, "core"));
    page.heading("Over time").plot(&over_time(comparison, &methods, first), &caption);
    page.heading("All figures").table(&comparison.rows());
    page.paragraph(
        "Each instance is scheduled by a method fitted to the other folds, and pays for its features. The single best \
         solver is chosen with hindsight. Intervals come from resampling the instances.",
    );
    page.html()
}

fn conclusion(Entry { method, cores, evaluation }: &Entry) -> String {
    let Some(Estimate { value, low, high, .. }) = evaluation.gap_closed else {
        return "One solver is the best on every instance, so no portfolio can improve on it."
            .to_owned();
    };
    let verdict = match (low > 0.0, high < 0.0) {
        (true, _) => "beats",
        (_, true) => "loses to",
        _ => "cannot be told from",
    };
    format!(
        "On {}, `{method}` {verdict} the single best solver: it closes {} of the gap to the virtual best \
         (95% interval {} to {}).",
        counted(*cores, "core"),
        share(value),
        share(low),
        share(high),
    )
}

/// The headline's method, and then the best of the others on as many cores.
fn best_methods(comparison: &Comparison) -> Vec<Method> {
    let mut peers: Vec<_> =
        comparison.entries.iter().filter(|e| e.cores == comparison.entries[0].cores).collect();
    peers[1..].sort_by(|a, b| a.evaluation.method.par10.total_cmp(&b.evaluation.method.par10));
    peers.iter().take(MOST_LINES).map(|entry| entry.method).collect()
}

fn entries<'a>(comparison: &'a Comparison, method: Method) -> Vec<&'a Entry> {
    let mut entries: Vec<_> =
        comparison.entries.iter().filter(|entry| entry.method == method).collect();
    entries.sort_by_key(|entry| entry.cores);
    entries
}

fn by_cores(
    comparison: &Comparison,
    methods: &[Method],
    y: Axis,
    figure: fn(&Entry) -> f64,
) -> Plot {
    let mut plot = Plot::new(Axis::log("cores").whole(), y);
    for (colour, &method) in methods.iter().enumerate() {
        let points: Vec<_> =
            entries(comparison, method).iter().map(|e| (e.cores as f64, figure(e))).collect();
        plot.add(Series::line(&method.to_string(), points.clone()).colour(colour));
        plot.add(Series::scatter("", points).colour(colour));
    }
    plot
}

fn over_time(comparison: &Comparison, methods: &[Method], first: &Entry) -> Plot {
    let curve = |name: &str, summary: &Summary| {
        let times = &summary.solving_times;
        // The axis spans four decades, and starts with whatever is solved by then.
        let start = comparison.seconds / 1e4;
        let points = times.iter().zip(1..).map(|(&time, solved)| (time, f64::from(solved)));
        let early = times.partition_point(|&time| time <= start);
        let later = points.skip(early).step_by(times.len() / CURVE_POINTS + 1);
        let ends = [(start, early as f64), (comparison.seconds, times.len() as f64)];
        Series::steps(name, ends[..1].iter().copied().chain(later).chain([ends[1]]))
    };
    let mut plot = Plot::new(Axis::log("seconds"), Axis::linear("solved").from(0.0).whole());
    for (colour, &method) in methods.iter().enumerate() {
        for entry in entries(comparison, method).iter().filter(|entry| entry.cores == first.cores) {
            plot.add(curve(&method.to_string(), &entry.evaluation.method).colour(colour));
        }
    }
    plot.with(curve("single best", &first.evaluation.single_best).grey())
        .with(curve("virtual best", &first.evaluation.virtual_best).grey().dashed())
}
