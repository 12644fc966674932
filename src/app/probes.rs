//! The probes of a search that is not ours, which reports them by name.
//!
//! Its work is its time: a tick is 10 ns on the clock. It may count its own nodes and backtracks.

use std::{collections::BTreeMap, time::Duration};

use tailcut_strategies::{Effort, Probe, Work};

/// The values that count work, and are no probes.
const NODES: &str = "nodes";
const BACKTRACKS: &str = "backtracks";

/// The value by which a program that restarts in place tells its runs apart.
pub(crate) const RUN: &str = "run";

/// The most values in one report. Each adds a series to every trace.
pub(crate) const MOST_PROBES: usize = 64;

/// One reported value.
#[derive(Debug, PartialEq)]
pub struct Reading {
    /// The probe's name.
    pub name: String,
    /// Its value.
    pub value: f64,
    /// The total that the value is out of.
    pub whole: Option<f64>,
}

/// What one run has reported so far.
#[derive(Default)]
pub(crate) struct Reported {
    /// The last value of each probe. A report may leave some out.
    values: Vec<f64>,
    nodes: Option<u64>,
    backtracks: Option<u64>,
    work: Work,
}

/// The probes of a search, in order of name: those of its first report, and any that are `named`.
pub(crate) fn layout(first: &[Reading], named: impl IntoIterator<Item = String>) -> Vec<Probe> {
    let read = first.iter().map(|reading| (reading.name.clone(), reading.whole));
    let mut wholes: BTreeMap<String, Option<f64>> =
        named.into_iter().map(|name| (name, None)).chain(read).collect();
    wholes.retain(|name, _| ![NODES, BACKTRACKS, RUN].contains(&name.as_str()));
    let probe = |(name, whole): (&String, &Option<f64>)| {
        whole.iter().fold(Probe::named(name), |probe, &whole| probe.out_of(whole))
    };
    wholes.iter().map(probe).collect()
}

impl Reported {
    /// Takes a report, and returns a name in it that is not in the [`layout`].
    pub(crate) fn update<'a>(
        &mut self,
        layout: &[Probe],
        report: &'a [Reading],
    ) -> Option<&'a str> {
        self.values.resize(layout.len(), 0.0);
        let mut unknown = None;
        for Reading { name, value, .. } in report {
            let count = Some(*value as u64);
            match (name.as_str(), layout.binary_search_by(|probe| probe.name().cmp(name))) {
                (_, Ok(probe)) => self.values[probe] = *value,
                (NODES, _) => self.nodes = count,
                (BACKTRACKS, _) => self.backtracks = count,
                (RUN, _) => {}
                (name, _) => unknown = unknown.or(Some(name)),
            }
        }
        unknown
    }

    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    /// `steps` stands for a count that the run does not report. The effort never falls, not even
    /// when the run begins to report its own counts.
    pub(crate) fn effort(&mut self, steps: u64, age: Duration) -> Effort {
        let seconds = age.as_secs_f64();
        self.work = Work {
            nodes: self.nodes.unwrap_or(steps).max(self.work.nodes),
            backtracks: self.backtracks.unwrap_or(steps).max(self.work.backtracks),
            ticks: (seconds * Work::TICKS_PER_SECOND as f64) as u64,
        };
        Effort::new(self.work, Some(seconds))
    }
}
