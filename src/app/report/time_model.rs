//! The held-out scores of the time model, as a table and a reliability plot.

use tailcut_strategies::analysis::Estimate;

use super::{Axis, Plot, Series, Table};
use crate::app::{
    number::percent,
    time_model::{Kind, Reliability, Scores},
};

pub(crate) fn table(scores: &[Scores]) -> Table {
    let mut table = Table::new([
        "problems",
        "trial run",
        "races",
        "families",
        "before p10",
        "after p90",
        "Brier",
        "constant",
        "saved",
        "solved of ≤10%",
        "of ≥90%",
    ]);
    let share = |one: Estimate| {
        format!("{} ({} to {})", percent(one.value), percent(one.low), percent(one.high))
    };
    let claims = |one: Reliability| format!("{} of {}", one.solved, one.count);
    for one in scores {
        table.row([
            name(one.kind).to_owned(),
            format!("{} s", one.trial_seconds),
            one.races.to_string(),
            one.families.to_string(),
            share(one.before_p10),
            share(one.after_p90),
            format!("{:.3}", one.brier),
            format!("{:.3}", one.constant_brier),
            share(one.brier_saved),
            claims(one.unlikely),
            claims(one.likely),
        ]);
    }
    table
}

/// The share of races that ended in time, against the chance that they were given after a second.
pub(crate) fn reliability_plot(scores: &[Scores]) -> Plot {
    let share = |label| Axis::linear(label).percent().from(0.0).to(1.0);
    let mut plot =
        Plot::new(share("forecast chance of ending within the limit"), share("share that did"));
    plot.add(Series::line("perfect", [(0.0, 0.0), (1.0, 1.0)]).dashed().grey());
    let shown =
        |one: &&Scores| one.trial_seconds == 1.0 && matches!(one.kind, Kind::Public | Kind::Made);
    for one in scores.iter().filter(shown) {
        let point = |bin: &Reliability| (bin.mean_chance, bin.solved as f64 / bin.count as f64);
        let label = format!("{} {}", one.races, name(one.kind));
        plot.add(Series::line(&label, one.bins.iter().map(point)));
    }
    plot
}

fn name(kind: Kind) -> &'static str {
    match kind {
        Kind::Public => "public formulas",
        Kind::Made => "made formulas",
        Kind::Squares => "squares",
        Kind::OneEngine => "one engine",
    }
}
