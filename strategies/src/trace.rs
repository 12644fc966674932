//! The recorded probes of one run.
//!
//! The first 128 observations are one sample each. After them a sample is the mean of a bucket of
//! observations, and buckets double in size every 64 samples. So a trace grows with the logarithm
//! of its run, and the trace of a whole run begins with the trace of each earlier moment: a model
//! sees the same in a log as it would have seen live.

use serde::{Deserialize, Serialize};

use crate::{Effort, Probe, Unit, Work};

/// The series that a trace adds for a search with a `depth` probe.
const TREE_SERIES: [&str; 3] = ["shallowest", "deepest", "pruned_log2"];

/// The thinned series of one run's probes.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Columns", into = "Columns")]
pub struct Trace(Columns);

/// One entry for each sample in each column, but none in `seconds` if no clock was read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Columns {
    nodes: Vec<u64>,
    backtracks: Vec<u64>,
    ticks: Vec<u64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    seconds: Vec<f64>,
    series: Vec<Vec<f32>>,
}

impl Trace {
    /// How many samples a trace gains each time that a long run doubles.
    pub const SAMPLES_PER_DOUBLING: usize = 64;

    /// The names of the series recorded from these probes: their own, and if one is `depth`, the
    /// `shallowest` and `deepest` node of each sample and `pruned_log2`, the logarithm of the share
    /// of a binary tree that the search has already pruned.
    pub fn series_names(probes: &[Probe]) -> Vec<&'static str> {
        let tree = depth_probe(probes).map(|_| TREE_SERIES).into_iter().flatten();
        probes.iter().map(Probe::name).chain(tree).collect()
    }

    /// How many observations the sample at `index` stands for.
    pub fn bucket_size(index: usize) -> u64 {
        1 << (index / Self::SAMPLES_PER_DOUBLING).saturating_sub(1).min(63)
    }

    /// All of it.
    pub fn whole(&self) -> Window<'_> {
        Window { columns: &self.0, len: self.0.nodes.len() }
    }

    pub(crate) fn with_series(count: usize) -> Self {
        Self(Columns { series: vec![Vec::new(); count], ..Columns::default() })
    }

    pub(crate) fn push(&mut self, effort: Effort, values: impl Iterator<Item = f64>) {
        self.0.nodes.push(effort.work.nodes);
        self.0.backtracks.push(effort.work.backtracks);
        self.0.ticks.push(effort.work.ticks);
        self.0.seconds.extend(effort.seconds);
        for (series, value) in self.0.series.iter_mut().zip(values) {
            // Neither JSON nor a decision tree can hold an infinity or NaN.
            series.push(if value.is_nan() {
                0.0
            } else {
                (value as f32).clamp(f32::MIN, f32::MAX)
            });
        }
    }
}

pub(crate) fn depth_probe(probes: &[Probe]) -> Option<usize> {
    probes.iter().position(|probe| probe.name() == "depth")
}

impl TryFrom<Columns> for Trace {
    type Error = &'static str;

    fn try_from(columns: Columns) -> Result<Self, Self::Error> {
        let len = columns.nodes.len();
        let counts = [&columns.nodes, &columns.backtracks, &columns.ticks];
        let is_consistent = len <= 64 * Trace::SAMPLES_PER_DOUBLING
            && counts.iter().all(|count| count.len() == len && count.is_sorted())
            && [0, len].contains(&columns.seconds.len())
            && (columns.series.iter())
                .all(|series| series.len() == len && series.iter().all(|value| value.is_finite()));
        if is_consistent { Ok(Self(columns)) } else { Err("the columns of the trace are damaged") }
    }
}

impl From<Trace> for Columns {
    fn from(trace: Trace) -> Self {
        trace.0
    }
}

/// The beginning of a [`Trace`]: what was known of a run at some moment.
#[derive(Clone, Copy, Debug)]
pub struct Window<'a> {
    columns: &'a Columns,
    len: usize,
}

impl<'a> Window<'a> {
    /// The number of samples.
    pub fn len(self) -> usize {
        self.len
    }

    /// Whether there is no sample.
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    /// Its first `samples`, or all if it has fewer.
    pub fn first(self, samples: usize) -> Self {
        Self { len: samples.min(self.len), ..self }
    }

    /// The samples that were complete while the run was shorter than `length`.
    pub fn before(self, length: f64, unit: Unit) -> Self {
        self.first(
            (0..self.len).take_while(|&index| self.effort_at(index).length(unit) < length).count(),
        )
    }

    /// What a model sees of a run at its horizon, in training and live. On the clock, a program that
    /// was slow to start is judged by its first sample, rather than by nothing.
    #[doc(hidden)]
    pub fn at_horizon(self, horizon: f64, unit: Unit) -> Self {
        self.first(self.before(horizon, unit).len.max(usize::from(unit == Unit::Seconds)))
    }

    /// Each series, in the order of [`Trace::series_names`].
    pub fn series(self) -> impl ExactSizeIterator<Item = &'a [f32]> {
        self.columns.series.iter().map(move |series| &series[..self.len])
    }

    /// The run's effort when the sample at `index`, which must be below the length, was complete.
    pub fn effort_at(self, index: usize) -> Effort {
        let Columns { nodes, backtracks, ticks, seconds, .. } = self.columns;
        let work = Work { nodes: nodes[index], backtracks: backtracks[index], ticks: ticks[index] };
        Effort::new(work, seconds.get(index).copied())
    }

    /// The run's effort at the last sample.
    pub fn effort(self) -> Effort {
        self.len.checked_sub(1).map_or_else(Effort::default, |last| self.effort_at(last))
    }
}
