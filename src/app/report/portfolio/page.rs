//! The page of `portfolio evaluate`: how much of the gap each method closes, and what more cores add.

use tailcut_portfolio::{Estimate, Evaluation, Method, Summary};

use super::comparison::{Comparison, share};
use crate::app::{
    number::counted,
    report::{
        page::Page,
        plot::{Axis, Plot, Series},
    },
};

/// A curve through this many points looks the same as one through all.
const CURVE_POINTS: usize = 300;
/// More lines than this cannot be told apart, so the plots keep the best methods.
const MOST_LINES: usize = 6;

/// The page about the table called `name`. The first evaluation is the headline.
pub(crate) fn page(name: &str, comparison: &Comparison) -> String {
    let title = format!("Portfolios on {name}");
    let Some(first) = comparison.evaluations.first() else { return Page::new(&title, "").html() };
    let has_times = comparison.table.has_times();
    let mut page = Page::new(&title, &conclusion(first));
    if has_times {
        let par10 = |summary: &Summary| format!("{} s", comparison.time(summary.par10));
        page.figures(&[
            (
                "solved",
                format!("{} of {}", first.portfolio.solved(), comparison.table.rows().len()),
            ),
            ("PAR10", par10(&first.portfolio)),
            ("PAR10 of the single best", par10(&first.single_best)),
            ("PAR10 of the virtual best", par10(&first.virtual_best)),
        ]);
    }
    page.paragraph(&comparison.setting());
    if comparison.table.quality().is_some() {
        page.note("This table measures the quality of solutions. The gap is in that measure, and each core runs one solver.");
    }
    let methods = best_methods(comparison);
    page.heading("More cores");
    if first.gap_closed.is_some() {
        plot_gap(&mut page, comparison, &methods);
    }
    if has_times {
        plot_times(&mut page, comparison, &methods, first);
    }
    page.heading("All figures").table(&comparison.rows());
    page.paragraph(
        "Each instance is scheduled by a method fitted to the other folds, and pays for its features. The single best \
         solver is chosen with hindsight. Intervals come from resampling the instances.",
    );
    page.html()
}

fn plot_gap(page: &mut Page, comparison: &Comparison, methods: &[Method]) {
    let mut plot = by_cores(comparison, methods, Axis::linear("gap closed").percent(), gap_closed);
    let ends = |one: &Evaluation| one.gap_closed.map(|gap| (one.cores as f64, gap.low, gap.high));
    plot.add(
        Series::band("", evaluations_of(comparison, methods[0]).into_iter().filter_map(ends))
            .colour(0),
    );
    let caption = format!(
        "0% is the single best solver on one core, and 100% the virtual best. The band is the 95% interval of `{}`.",
        methods[0]
    );
    page.plot(&plot.with(Series::horizontal("virtual best", 1.0)), &caption);
}

fn plot_times(page: &mut Page, comparison: &Comparison, methods: &[Method], first: &Evaluation) {
    let par10 = by_cores(comparison, methods, Axis::linear("PAR10 (s)"), |one| one.portfolio.par10);
    page.plot(
        &par10.with(Series::horizontal("virtual best", first.virtual_best.par10)),
        "The mean time, with ten times the limit for an unsolved instance. Lower is better.",
    );
    let solved = by_cores(comparison, methods, Axis::linear("solved").whole(), |one| {
        one.portfolio.solved() as f64
    });
    page.plot(
        &solved.with(Series::horizontal("virtual best", first.virtual_best.solved() as f64)),
        "The instances with a final answer within the time limit.",
    );
    let caption =
        format!("The instances solved by each moment, on {}.", counted(first.cores, "core"));
    page.heading("Over time").plot(&over_time(comparison, methods, first), &caption);
}

fn gap_closed(evaluation: &Evaluation) -> f64 {
    evaluation.gap_closed.map_or(0.0, |gap| gap.value)
}

fn conclusion(Evaluation { method, cores, gap_closed, .. }: &Evaluation) -> String {
    let Some(Estimate { value, low, high, .. }) = *gap_closed else {
        return "One solver is the best on every instance, so no portfolio can improve on it."
            .to_owned();
    };
    let relation = match (low > 0.0, high < 0.0) {
        (true, _) => "beats",
        (_, true) => "loses to",
        _ => "cannot be told from",
    };
    format!(
        "On {}, `{method}` {relation} the single best solver: it closes {} of the gap to the virtual best \
         (95% interval {} to {}).",
        counted(*cores, "core"),
        share(value),
        share(low),
        share(high),
    )
}

/// The headline's method, and then the best of the others on as many cores.
fn best_methods(comparison: &Comparison) -> Vec<Method> {
    let mut peers: Vec<_> = comparison
        .evaluations
        .iter()
        .filter(|e| e.cores == comparison.evaluations[0].cores)
        .collect();
    peers[1..].sort_by(|a, b| gap_closed(b).total_cmp(&gap_closed(a)));
    peers.iter().take(MOST_LINES).map(|one| one.method).collect()
}

fn evaluations_of<'a>(comparison: &'a Comparison, method: Method) -> Vec<&'a Evaluation> {
    let mut evaluations: Vec<_> =
        comparison.evaluations.iter().filter(|one| one.method == method).collect();
    evaluations.sort_by_key(|one| one.cores);
    evaluations
}

fn by_cores(
    comparison: &Comparison,
    methods: &[Method],
    y: Axis,
    figure: fn(&Evaluation) -> f64,
) -> Plot {
    let mut plot = Plot::new(Axis::log("cores").whole(), y);
    for (colour, &method) in methods.iter().enumerate() {
        let points: Vec<_> = evaluations_of(comparison, method)
            .iter()
            .map(|e| (e.cores as f64, figure(e)))
            .collect();
        plot.add(Series::line(&method.to_string(), points.clone()).colour(colour));
        plot.add(Series::scatter("", points).colour(colour));
    }
    plot
}

fn over_time(comparison: &Comparison, methods: &[Method], first: &Evaluation) -> Plot {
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
        for one in evaluations_of(comparison, method).iter().filter(|one| one.cores == first.cores)
        {
            plot.add(curve(&method.to_string(), &one.portfolio).colour(colour));
        }
    }
    plot.with(curve("single best", &first.single_best).grey())
        .with(curve("virtual best", &first.virtual_best).grey().dashed())
}
