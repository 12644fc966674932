//! The plots of an analysis.

use tailcut_strategies::analysis::{Finding, Survival, Terms};

use super::{Analysis, Common, Scope, sections::law_name};
use crate::app::report::{Axis, Plot, Series};

/// More curves of single instances would only make a grey cloud.
const MOST_INSTANCES: usize = 24;
const SMOOTH_POINTS: usize = 160;

impl Analysis {
    /// The log-log tail, and what the advised strategy makes of it.
    pub(crate) fn tail_plot(&self) -> Plot {
        let Common { finding, strategy, summary, survival, fits, .. } = self.common();
        let shortest = survival.points().map(|(length, _)| length).find(|&length| length > 0.0);
        let (from, to) = (0.8 * shortest.unwrap_or(survival.longest()), survival.longest());
        let smooth = (0..=SMOOTH_POINTS)
            .map(|point| from * (to / from).powf(point as f64 / SMOOTH_POINTS as f64));
        let floor = 0.5 * survival.beyond(to + 1.0).max(1.0 / summary.runs as f64);
        let y = Axis::log("still searching").percent().from(floor.min(0.1)).to(1.15);
        let mut plot = Plot::new(Axis::log(&self.label("time")).from(from), y);

        let (name, instances) = match &self.scope {
            Scope::Instance(one) => ("no restarts", std::slice::from_ref(&one.survival)),
            Scope::Family(all) => ("pooled, no restarts", &all.survivals[..]),
        };
        let spread = |most: usize| instances.iter().step_by(instances.len().div_ceil(most));
        if self.is_family() && finding != Finding::TooFewRuns {
            for instance in spread(MOST_INSTANCES) {
                plot.add(Series::steps("single instances", corners(instance, from, floor)).faint());
            }
        }
        plot.add(Series::steps(name, corners(survival, from, floor)));
        if finding == Finding::RestartsHelp {
            let going = |deadline| {
                let terms = Terms { deadline, ..self.terms };
                let courses = spread(2000).filter_map(|one| one.expect(strategy, terms));
                let going: Vec<_> = courses.map(|course| 1.0 - course.solve_probability).collect();
                (deadline, (going.iter().sum::<f64>() / going.len() as f64).max(floor / 2.0))
            };
            plot.add(Series::line("with restarts (computed)", smooth.clone().map(going)));
        }
        if let Some(fit) = fits.first() {
            let points = smooth.map(|length| (length, fit.beyond(length)));
            plot.add(Series::line(&format!("{} fit", law_name(fit.law)), points).dashed().grey());
        }
        plot
    }

    /// The mean against the cutoff.
    pub(super) fn cutoff_plot(&self) -> Option<Plot> {
        let Common { summary, cutoff_curve, .. } = self.common();
        let optimum = summary.optimal_cutoff.zip(summary.mean_with_restarts)?;
        let mean = if summary.mean.is_some() { "no restarts" } else { "no restarts, at least" };
        let plot = Plot::new(Axis::log(&self.label("cutoff")), Axis::log(&self.label("mean")))
            .with(Series::line("fixed cutoff", cutoff_curve.iter().copied()))
            .with(Series::scatter("optimum", [optimum]))
            .with(Series::horizontal(mean, summary.mean_at_least));
        (cutoff_curve.len() > 1).then_some(plot)
    }

    pub(super) fn race_plot(&self) -> Plot {
        let races = || self.common().racing.iter().filter(|race| !race.beyond_sample);
        let mut plot = Plot::new(Axis::log("copies").whole(), Axis::log("speed-up")).with(
            Series::line("no restarts", races().map(|race| (race.copies as f64, race.speedup))),
        );
        let restarted: Vec<_> = races()
            .filter_map(|race| Some((race.copies as f64, race.speedup_with_restarts?)))
            .collect();
        if !restarted.is_empty() {
            plot.add(Series::line("with restarts", restarted));
        }
        let linear = races().map(|race| (race.copies as f64, race.copies as f64));
        plot.with(Series::line("linear", linear).dashed().grey())
    }

    fn label(&self, quantity: &str) -> String {
        match self.unit {
            Some(unit) if quantity == "time" => unit.to_string(),
            Some(unit) => format!("{quantity}, in {unit}"),
            None => quantity.to_owned(),
        }
    }
}

/// A survival curve from the plot's left edge to its longest run, where it may drop below `floor`.
fn corners(survival: &Survival, from: f64, floor: f64) -> impl Iterator<Item = (f64, f64)> {
    let steps = survival.points().filter(move |&(length, _)| length > from);
    let end = (survival.longest(), survival.beyond(f64::INFINITY));
    let points = [(from, survival.beyond(from))].into_iter().chain(steps).chain([end]);
    points.map(move |(length, beyond)| (length, beyond.max(floor / 2.0)))
}
