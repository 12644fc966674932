//! Turns the observations of a live run into its [`Trace`].

use crate::{Effort, Probe, Trace, trace::depth_probe};

pub(crate) struct Recorder {
    trace: Trace,
    /// Each probe's sum over the open bucket.
    sums: Vec<f64>,
    observations: u64,
    tree: Option<TreeShape>,
}

impl Recorder {
    pub fn new(probes: &[Probe]) -> Self {
        Self {
            trace: Trace::with_series(Trace::series_names(probes).len()),
            sums: vec![0.0; probes.len()],
            observations: 0,
            tree: depth_probe(probes).map(TreeShape::new),
        }
    }

    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// Takes one observation. `effort` is called only if it completes a sample, since it may read
    /// the clock.
    pub fn record(&mut self, values: &[f64], effort: impl FnOnce() -> Effort) {
        for (sum, value) in self.sums.iter_mut().zip(values) {
            *sum += value;
        }
        if let Some(tree) = &mut self.tree {
            tree.visit(values);
        }
        self.observations += 1;
        if self.observations == Trace::bucket_size(self.trace.whole().len()) {
            let count = std::mem::take(&mut self.observations) as f64;
            let means = self.sums.iter_mut().map(|sum| std::mem::take(sum) / count);
            let shape = self.tree.as_mut().map(TreeShape::close_bucket);
            self.trace.push(effort(), means.chain(shape.into_iter().flatten()));
        }
    }
}

/// Derives the shape of the search tree from each single depth, before a bucket averages them.
struct TreeShape {
    probe: usize,
    previous: f64,
    shallowest: f64,
    deepest: f64,
    pruned: f64,
}

impl TreeShape {
    /// Deeper leaves count as this deep, so that their share stays within an `f64`.
    const MAX_DEPTH: f64 = 1000.0;

    fn new(probe: usize) -> Self {
        Self { probe, previous: -1.0, shallowest: f64::MAX, deepest: 0.0, pruned: 0.0 }
    }

    fn visit(&mut self, values: &[f64]) {
        let depth = values.get(self.probe).copied().unwrap_or(0.0);
        // A node that is not followed by a child was a dead end.
        if depth <= self.previous {
            self.pruned += (-self.previous.min(Self::MAX_DEPTH)).exp2();
        }
        self.previous = depth;
        self.shallowest = self.shallowest.min(depth);
        self.deepest = self.deepest.max(depth);
    }

    fn close_bucket(&mut self) -> [f64; 3] {
        // Before the first dead end, nothing is pruned; use half of what one here would prune.
        let pruned = if self.pruned > 0.0 { self.pruned.log2() } else { -self.previous - 1.0 };
        let shape = [self.shallowest, self.deepest, pruned];
        (self.shallowest, self.deepest) = (f64::MAX, 0.0);
        shape
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(probe: &'static str, values: impl IntoIterator<Item = u32>) -> Trace {
        let mut recorder = Recorder::new(&[Probe::new(probe)]);
        for value in values {
            recorder.record(&[f64::from(value)], Effort::default);
        }
        recorder.trace
    }

    #[test]
    fn buckets_double_every_64_samples() {
        let trace = record("count", 0..1024);
        let series = trace.whole().series().next().unwrap();
        assert_eq!(series.len(), 128 + 3 * 64);
        assert_eq!(
            [series[127], series[128], series[192], series[319]],
            [127.0, 128.5, 257.5, 1019.5]
        );
    }

    #[test]
    fn dead_ends_add_up_to_the_pruned_share() {
        // Leaves at depths 2, 3 and 3 make up the root's whole first branch.
        let trace = record("depth", [0, 1, 2, 2, 3, 3, 1]);
        assert_eq!(trace.whole().series().last().unwrap()[6], -1.0);
    }
}
