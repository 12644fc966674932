//! A comparison of strategies, for a terminal and as a page.

use tailcut_strategies::{Unit, analysis::Estimate};

use super::{Axis, Page, Plot, Series, Table};
use crate::app::{
    experiment::{
        bench::{Comparison, Measure, Resampled, StrategyResult},
        units::with_unit,
    },
    number::{counted, percent, short},
};

/// More points than this add nothing to a curve but bytes.
const CURVE_POINTS: usize = 400;

const COMMAND_LABEL: &str = "To solve with the strategy of the lowest PAR-2:";

pub(crate) fn text(comparison: &Comparison) -> String {
    let table = scores(comparison).to_string();
    let mut lines =
        vec![setting(comparison), String::new(), table.trim_end().to_owned(), String::new()];
    lines.push(conclusion(comparison));
    lines.extend(hindsight(comparison));
    lines.push(legend(comparison));
    lines.extend(reuse(comparison));
    let text = lines.join("\n").replace('`', "");
    match command(comparison) {
        Some(command) => format!("{text}\n\n{COMMAND_LABEL}\n  {command}"),
        None => text,
    }
}

pub(crate) fn page(comparison: &Comparison) -> Page {
    let ranking = comparison.ranking();
    let best = &ranking[0].trials;
    let mut page = Page::new("Restart strategies compared", &conclusion(comparison));
    page.figures(&[
        ("lowest PAR-2", family(ranking[0]).to_owned()),
        ("trials that it solved", format!("{} of {}", best.solved(), best.count())),
        (&format!("its PAR-2, in {}", comparison.unit), short(best.mean(Measure::Par2))),
    ]);
    for caveat in comparison.caveats.iter().cloned().chain(reuse(comparison)) {
        page.note(&caveat);
    }
    page.heading("Scores").paragraph(&setting(comparison));
    page.table(&scores(comparison)).paragraph(&legend(comparison));
    if let Some(hindsight) = hindsight(comparison) {
        page.paragraph(&hindsight);
    }
    if let Some(command) = command(comparison) {
        page.paragraph(&format!("{COMMAND_LABEL} `{command}`"));
    }
    page.heading("Cactus plot").plot(
        &cactus(comparison),
        "Each strategy's solved trials, from the quickest to the slowest. \
         Lower is faster, and further right solves more.",
    );
    if let [best, second, ..] = ranking[..]
        && comparison.instances.len() > 1
    {
        let (one, other) = (best.name(), second.name());
        page.heading("Instance by instance").plot(
            &head_to_head(best, second, comparison.unit),
            &format!(
                "One dot is one instance. Below the line `{one}` had the lower PAR-2, above it `{other}`."
            ),
        );
    }
    if let Some(table) = tuning(comparison) {
        page.heading("Tuning")
            .paragraph("Each grid's five best, on the instances set aside for it.");
        page.table(&table);
    }
    page
}

fn conclusion(comparison: &Comparison) -> String {
    let ranking = comparison.ranking();
    let (best, name) = (&ranking[0].trials, ranking[0].name());
    if best.solved() == 0 {
        return "No trial was solved before the deadline: raise `--deadline`.".to_owned();
    }
    let Some(second) = ranking.get(1) else {
        return format!("`{name}` solved {} of {}.", best.solved(), counted(best.count(), "trial"));
    };
    if comparison.is_of_one_search() {
        return "No trial had a restart, so every strategy made the same search: take harder \
                instances or smaller scales."
            .to_owned();
    }
    let ratio_to = |other: &StrategyResult| best.ratio_to(&other.trials, Measure::Par2);
    // A strategy further down the ranking may vary more, and so be harder to tell from the first.
    let is_beaten =
        |other: &StrategyResult| interval(ratio_to(other)).is_some_and(|[_, high]| high < 1.0);
    let rival = ranking[1..].iter().find(|other| !is_beaten(other)).unwrap_or(second);
    let ratio = ratio_to(rival);
    let (gain, other) = (percent(1.0 - ratio.value), rival.name());
    let scope = if comparison.resampled() == Resampled::Seeds { " on these instances" } else { "" };
    match ratio.interval() {
        _ if ratio.value == 1.0 => format!("`{name}` and `{other}` tie for the lowest PAR-2."),
        Some([low, high]) if is_beaten(rival) => format!(
            "`{name}` is best{scope}: its PAR-2 is {gain} below that of the next, `{other}` \
             (95% interval: {} to {}).",
            percent(1.0 - high),
            percent(1.0 - low),
        ),
        Some(_) => format!(
            "`{name}` has the lowest PAR-2, but its lead of {gain} over `{other}` may be chance."
        ),
        None => format!(
            "`{name}` has the lowest PAR-2, {gain} below `{other}`, on too few trials to rule out chance."
        ),
    }
}

fn command(comparison: &Comparison) -> Option<String> {
    let best = comparison.ranking()[0];
    let flags = best
        .solve_flags
        .as_ref()
        .filter(|_| best.trials.solved() > 0 && !comparison.is_of_one_search())?;
    Some(format!("tailcut solve FILE {flags}"))
}

fn setting(comparison: &Comparison) -> String {
    let Comparison { engine, unit, deadline, instances, tuning_instances, seeds, .. } = comparison;
    let how = if comparison.is_replay { "replayed from logs" } else { "live" };
    let tuned = match tuning_instances.len() {
        0 => String::new(),
        count => format!(" Tuned on {}.", counted(count, "other instance")),
    };
    let is_uneven = comparison.baseline().trials.count() < instances.len() * seeds.len();
    let up_to = if is_uneven { "up to " } else { "" };
    format!(
        "`{engine}`, {how}: {}, {up_to}{} each, with a deadline of {}.{tuned}",
        counted(instances.len(), "instance"),
        counted(seeds.len(), "trial"),
        with_unit(*deadline, *unit),
    )
}

fn scores(comparison: &Comparison) -> Table {
    let has_seconds = !comparison.is_replay && comparison.unit != Unit::Seconds;
    let has_ratio = comparison.results.len() > 1;
    let solved = format!("solved of {}", comparison.baseline().trials.count());
    let (mean, par2) =
        (format!("mean {}", comparison.unit), format!("PAR-2 in {}", comparison.unit));
    let header = ["strategy", &solved, &mean, &par2].into_iter();
    let mut table = Table::new(
        header
            .chain(has_ratio.then_some("PAR-2 ratio"))
            .chain(has_seconds.then_some("mean seconds")),
    );
    let (baseline, best) = (comparison.baseline(), comparison.ranking()[0]);
    for result @ StrategyResult { trials, .. } in &comparison.results {
        let ratio = if std::ptr::eq(result, baseline) {
            "1".to_owned()
        } else {
            with_interval(trials.ratio_to(&baseline.trials, Measure::Par2), |ratio| {
                format!("{ratio:.2}")
            })
        };
        let count = trials.count() as f64;
        let cells = [
            label(result),
            with_interval(trials.estimate(Measure::Solved), |share| {
                format!("{:.0}", share * count)
            }),
            with_interval(trials.estimate(Measure::Length), short),
            with_interval(trials.estimate(Measure::Par2), short),
        ];
        let seconds = has_seconds.then(|| short(trials.mean(Measure::Seconds)));
        table.row(cells.into_iter().chain(has_ratio.then_some(ratio)).chain(seconds));
        table.mark(has_ratio && std::ptr::eq(result, best) && !comparison.is_of_one_search());
    }
    table
}

fn legend(comparison: &Comparison) -> String {
    let intervals = match comparison.resampled() {
        Resampled::Instances => "In brackets are 95% intervals, from resampling the instances.",
        Resampled::Seeds => {
            "In brackets are 95% intervals, from resampling the seeds: they hold for these instances only."
        }
        Resampled::Nothing => "Intervals need five instances, or five trials of each.",
    };
    let ratio = if comparison.results.len() > 1 { " Ratios are to the first row." } else { "" };
    format!("A time-out counts as the deadline, and twice in PAR-2.{ratio}\n{intervals}")
}

fn hindsight(comparison: &Comparison) -> Option<String> {
    let (strategy, par2) = comparison.hindsight.as_ref()?;
    Some(format!(
        "With hindsight, the best of the fixed cutoffs tried is `{strategy}`, at a PAR-2 of {}.",
        with_unit(*par2, comparison.unit)
    ))
}

fn reuse(comparison: &Comparison) -> Option<String> {
    let share = |result @ StrategyResult { trials, .. }: &StrategyResult| {
        let share = trials.reusing_runs() as f64 / trials.count() as f64;
        (share > 0.0).then(|| format!("{} of `{}`", percent(share), result.name()))
    };
    let shares = Vec::from_iter(comparison.results.iter().filter_map(share)).join(", ");
    (!shares.is_empty()).then(|| {
        format!("Some trials used up the logged runs and reused them, so they are approximate: {shares}.")
    })
}

fn tuning(comparison: &Comparison) -> Option<Table> {
    let mut table = Table::new(["grid", "candidate", &format!("PAR-2 in {}", comparison.unit)]);
    for tuning in comparison.results.iter().filter_map(|result| result.tuning.as_ref()) {
        let mut candidates = Vec::from_iter(&tuning.par2s);
        candidates.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (rank, (strategy, par2)) in candidates.into_iter().take(5).enumerate() {
            table.row([tuning.grid.clone(), strategy.to_string(), short(*par2)]).mark(rank == 0);
        }
    }
    comparison.results.iter().any(|result| result.tuning.is_some()).then_some(table)
}

fn cactus(comparison: &Comparison) -> Plot {
    let Comparison { unit, deadline, .. } = *comparison;
    let trials = comparison.baseline().trials.count() as f64;
    let solved = Axis::linear("trials solved").from(0.0).to(trials).whole();
    let mut plot = Plot::new(solved, Axis::log(&unit.to_string()));
    for result in &comparison.results {
        let solved = result.trials.iter().filter(|trial| trial.solved);
        // A logarithmic axis has no place for a trial that took no backtrack at all.
        let mut lengths = Vec::from_iter(solved.map(|trial| unit.round(trial.length)));
        lengths.sort_by(f64::total_cmp);
        let stride = lengths.len().div_ceil(CURVE_POINTS).max(1);
        let points = lengths.iter().enumerate().rev().step_by(stride).rev();
        plot.add(Series::line(
            &label(result),
            points.map(|(rank, &length)| ((rank + 1) as f64, length)),
        ));
    }
    plot.with(Series::horizontal("deadline", deadline))
}

fn head_to_head(best: &StrategyResult, second: &StrategyResult, unit: Unit) -> Plot {
    let [xs, ys] = [second, best].map(|result| result.trials.mean_by_instance(Measure::Par2));
    let all = || xs.iter().chain(&ys).copied().filter(|&par2| par2 > 0.0);
    let ends = all().reduce(f64::min).into_iter().chain(all().reduce(f64::max));
    let axis = |result| Axis::log(&format!("PAR-2 of {}, {unit}", family(result)));
    Plot::new(axis(second), axis(best))
        .with(Series::line("", ends.map(|end| (end, end))).grey().dashed())
        .with(Series::scatter("", xs.iter().copied().zip(ys.iter().copied())))
}

/// The strategy's name without its parameters, where space is short.
fn family(result: &StrategyResult) -> &str {
    result.spec.split(':').next().unwrap_or_default()
}

fn label(result: &StrategyResult) -> String {
    format!("{}{}", result.name(), if result.tuning.is_some() { " (tuned)" } else { "" })
}

/// Trials that all end alike give an interval of no width, which would claim too much.
fn interval(estimate: Estimate) -> Option<[f64; 2]> {
    estimate.interval().filter(|[low, high]| low < high)
}

fn with_interval(estimate: Estimate, show: impl Fn(f64) -> String) -> String {
    match interval(estimate) {
        Some([low, high]) => {
            format!("{} ({}–{})", show(estimate.value), show(low), show(high))
        }
        None => show(estimate.value),
    }
}
