//! The plots of an analysis.

use tailcut_strategies::analysis::{Advice, Finding, Survival};

use super::{AnalysisReport, sections::law_name};
use crate::app::report::{Axis, Plot, Series};

/// More curves of single instances would only make a grey cloud.
const MOST_INSTANCES: usize = 24;
const SMOOTH_POINTS: usize = 160;

impl AnalysisReport<'_> {
    /// The log-log tail, and what the advised strategy makes of it.
    pub(crate) fn tail_plot(&self) -> Plot {
        let Advice { finding, summary, .. } = self.details.advice();
        let (survival, fits) = self.details.pooled();
        let shortest = survival.points().map(|(length, _)| length).find(|&length| length > 0.0);
        let (from, to) = (0.8 * shortest.unwrap_or(survival.longest()), survival.longest());
        let smooth = (0..=SMOOTH_POINTS)
            .map(|point| from * (to / from).powf(point as f64 / SMOOTH_POINTS as f64));
        let floor = 0.5 * survival.beyond(to + 1.0).max(1.0 / summary.runs as f64);
        let y = Axis::log("still searching").percent().from(floor.min(0.1)).to(1.15);
        let mut plot = Plot::new(Axis::log(&self.details.measure.name()).from(from), y);

        let name = if self.details.is_family() { "pooled, no restarts" } else { "no restarts" };
        if self.details.is_family() && *finding != Finding::TooFewRuns {
            for instance in self.details.survivals(MOST_INSTANCES) {
                plot.add(Series::steps("single instances", corners(instance, from, floor)).faint());
            }
        }
        plot.add(Series::steps(name, corners(survival, from, floor)));
        if *finding == Finding::RestartsHelp {
            let going =
                |length| (length, self.details.survival_with_restarts(length).max(floor / 2.0));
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
        let Advice { summary, cutoff_curve, .. } = self.details.advice();
        let optimum = summary.optimal_cutoff.zip(summary.mean_with_restarts)?;
        let mean = if summary.mean.is_some() { "no restarts" } else { "no restarts, at least" };
        let plot = Plot::new(Axis::log(&self.label("cutoff")), Axis::log(&self.label("mean")))
            .with(Series::line("fixed cutoff", cutoff_curve.iter().copied()))
            .with(Series::scatter("optimum", [optimum]))
            .with(Series::horizontal(mean, summary.mean_at_least));
        (cutoff_curve.len() > 1).then_some(plot)
    }

    pub(super) fn race_plot(&self) -> Plot {
        let races = || self.details.advice().racing.iter().filter(|race| !race.beyond_sample);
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
        format!("{quantity}, in {}", self.details.measure.name())
    }
}

/// A survival curve from the plot's left edge to its longest run, where it may drop below `floor`.
fn corners(survival: &Survival, from: f64, floor: f64) -> impl Iterator<Item = (f64, f64)> {
    let steps = survival.points().filter(move |&(length, _)| length > from);
    let end = (survival.longest(), survival.beyond(f64::INFINITY));
    let points = [(from, survival.beyond(from))].into_iter().chain(steps).chain([end]);
    points.map(move |(length, beyond)| (length, beyond.max(floor / 2.0)))
}
