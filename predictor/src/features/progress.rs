//! The features of a run at any moment, for the models of its length and its hazard rate.
//!
//! They are few and cheap: where each series stands now, where it has been, what the first
//! decisions achieved, how large the search tree looks, and the features of the instance. A run's
//! "dive" is its first descent, up to its first dead end.

use std::ops::Range;

use tailcut_strategies::{Trace, Unit, Window, Work};

use super::signal::finite;
use crate::subject::Subject;

/// How many of the first samples are the run's opening, and how many of the last are its present.
const OPENING: usize = 8;
const PRESENT: usize = 4;

/// The value of a feature that the instance lacks. It is below every threshold.
const MISSING: f64 = f64::MIN;

/// Measures the runs of one problem.
#[derive(Clone, Debug)]
pub(crate) struct ProgressFeatures {
    /// Each series's name, and the factor that turns it into a share.
    series: Vec<(String, f64)>,
    instance_features: Vec<(String, f64)>,
    tree: Option<TreeSeries>,
}

#[derive(Clone, Copy, Debug)]
struct TreeSeries {
    shallowest: usize,
    pruned_log2: usize,
}

/// Receives a feature's two-part name and its value.
type Sink<'a> = dyn FnMut(&str, &str, f64) + 'a;

impl ProgressFeatures {
    /// For runs of `subject`, with the named ones of its [features](Subject::instance_features).
    pub fn new<'a>(subject: &Subject, instance_features: impl Iterator<Item = &'a str>) -> Self {
        let known = subject.instance_features();
        let scale = |whole: Option<f64>| whole.unwrap_or(1.0).max(1.0).recip();
        let tree = subject.series_index("shallowest").zip(subject.series_index("pruned_log2"));
        Self {
            series: subject
                .series()
                .iter()
                .map(|one| (one.name.clone(), scale(one.whole)))
                .collect(),
            instance_features: instance_features
                .map(|name| (name.to_owned(), *known.get(name).unwrap_or(&MISSING)))
                .collect(),
            tree: tree.map(|(shallowest, pruned_log2)| TreeSeries { shallowest, pruned_log2 }),
        }
    }

    pub fn names(&self) -> Vec<String> {
        let mut names = Vec::new();
        self.visit(Trace::default().whole(), &mut |of, what, _| names.push(format!("{of}.{what}")));
        names
    }

    pub fn measure(&self, run: Window<'_>) -> Vec<f32> {
        let mut values = Vec::with_capacity(16 * self.series.len() + self.instance_features.len());
        self.visit(run, &mut |_, _, value| values.push(finite(value)));
        values
    }

    /// The ticks that the rest of the tree needs, at the pace at which the later half of the run pruned it. A run that is
    /// stuck has often pruned much before, so its mean pace would mislead.
    pub fn ticks_left_in_tree(&self, run: Window<'_>) -> Option<f64> {
        let series = self.tree?.pruned_log2;
        let pruned = |run: Window<'_>| Some(f64::from(*run.series().nth(series)?.last()?).exp2());
        let ticks = |run: Window<'_>| run.effort().length(Unit::Ticks);
        let early = run.before(ticks(run) / 2.0, Unit::Ticks);
        let gained = pruned(run)? - pruned(early).unwrap_or(0.0);
        (gained > 0.0).then_some((ticks(run) - ticks(early)) * (1.0 - pruned(run)?) / gained)
    }

    fn visit(&self, run: Window<'_>, sink: &mut Sink<'_>) {
        let phases = Phases::of(run);
        let samples = |index| run.series().nth(index).unwrap_or(&[]);
        visit_work(run, &phases, sink);
        for (index, (name, scale)) in self.series.iter().enumerate() {
            visit_series(samples(index), &phases, &mut |what, value| {
                sink(name, what, value * scale)
            });
        }
        if let Some(tree) = self.tree {
            visit_tree(run, &phases, samples(tree.shallowest), samples(tree.pruned_log2), sink);
        }
        for (name, value) in &self.instance_features {
            sink("instance", name, *value);
        }
    }
}

/// Stretches of a run, in samples.
struct Phases {
    /// Up to its first dead end.
    dive: Range<usize>,
    /// The later half of what came after that.
    recent: Range<usize>,
    present: Range<usize>,
}

impl Phases {
    fn of(run: Window<'_>) -> Self {
        let end = run.len();
        let dive = (0..end).take_while(|&index| run.effort_at(index).work.backtracks == 0).count();
        let present = end.saturating_sub(PRESENT)..end;
        let half = ((end - dive) / 2).min(Trace::SAMPLES_PER_DOUBLING);
        Self { dive: 0..dive.max(1).min(end), recent: present.start.min(end - half)..end, present }
    }
}

fn visit_work(run: Window<'_>, phases: &Phases, sink: &mut Sink<'_>) {
    let until = |samples| run.first(samples).effort().work;
    let (all, dive) = (until(run.len()), until(phases.dive.end));
    let recent = all - until(phases.recent.start);
    for (name, Work { nodes, backtracks, ticks }) in
        [("run", all), ("dive", dive), ("recent", recent)]
    {
        sink(name, "nodes_log2", log2(nodes));
        sink(name, "ticks_log2", log2(ticks));
        sink(name, "ticks_per_node_log2", log2(ticks) - log2(nodes));
        sink(name, "backtracks_per_node", backtracks as f64 / (nodes as f64 + 1.0));
    }
    sink("run", "backtracks_log2", log2(all.backtracks));
    sink("run", "dives_log2", log2(all.ticks) - log2(dive.ticks));
}

fn visit_series(samples: &[f32], phases: &Phases, sink: &mut dyn FnMut(&str, f64)) {
    let part = |range: Range<usize>| samples.get(range).unwrap_or(&[]);
    let mean = |range| {
        let part = part(range);
        f64::from(part.iter().sum::<f32>()) / part.len().max(1) as f64
    };
    let extreme = |range, pick: fn(f32, f32) -> f32| {
        f64::from(part(range).iter().copied().reduce(pick).unwrap_or(0.0))
    };
    let (first, opening) = (mean(0..1), mean(0..OPENING.min(samples.len())));
    let (recent, present) = (mean(phases.recent.clone()), mean(phases.present.clone()));
    let searched = mean(phases.dive.end.min(phases.present.start)..samples.len());
    sink("first", first);
    sink("opening_gain", opening - first);
    sink("dive", mean(phases.dive.clone()));
    sink("searched", searched);
    sink("recent", recent);
    sink("recent_min", extreme(phases.recent.clone(), f32::min));
    sink("recent_max", extreme(phases.recent.clone(), f32::max));
    sink("present", present);
    sink("trend", present - searched);
}

fn visit_tree(
    run: Window<'_>,
    phases: &Phases,
    shallowest: &[f32],
    pruned_log2: &[f32],
    sink: &mut Sink<'_>,
) {
    let at =
        |series: &[f32], end: usize| f64::from(*series.get(end.wrapping_sub(1)).unwrap_or(&0.0));
    let until = |samples| run.first(samples).effort().work;
    let all = until(run.len());

    // Estimates of the tree's size, from the share of it that the dead ends so far have pruned.
    let pruned = at(pruned_log2, run.len());
    sink("tree", "leaves_log2", log2(all.backtracks) - pruned);
    sink("tree", "left_over_done_log2", (1.0 - pruned.exp2()).max(1e-6).log2() - pruned);
    sink("tree", "recent_pruning_log2", pruned - at(pruned_log2, phases.recent.start));

    // The shallowest node that the search has backtracked to, and how long ago that was.
    let returns = shallowest.iter().copied().enumerate().skip(phases.dive.end);
    let dived = at(shallowest, phases.dive.end);
    let (sample, top) = returns
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or((run.len(), dived), |(sample, top)| (sample, f64::from(top)));
    let since = all - until(sample);
    sink("tree", "top", top);
    sink("tree", "top_share", top / dived.max(1.0));
    sink("tree", "below_top", at(shallowest, run.len()) - top);
    sink("tree", "backtracks_since_top_log2", log2(since.backtracks));
    sink("tree", "share_since_top", since.ticks as f64 / (all.ticks as f64 + 1.0));
}

fn log2(count: u64) -> f64 {
    (count as f64 + 1.0).log2()
}

#[cfg(test)]
mod tests {
    use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict};

    use super::*;
    use crate::Protocol;

    /// Visits nodes of these depths, at a tick each.
    struct Tour {
        depths: Vec<u32>,
        work: Work,
    }

    impl Search for Tour {
        type Solution = ();

        fn advance(
            &mut self,
            _: Budget,
            observer: Option<&mut dyn Observer>,
        ) -> Option<Verdict<()>> {
            let observer = observer?;
            while let Some(&depth) = self.depths.get(self.work.nodes as usize) {
                self.work += Work { nodes: 1, backtracks: 0, ticks: 1 };
                observer.observe(self.work, &[f64::from(depth)]).continue_value()?;
            }
            Some(Verdict::Unsatisfiable)
        }

        fn restart(&mut self, _: u64) {}

        fn work(&self) -> Work {
            self.work
        }

        fn probes(&self) -> Vec<Probe> {
            vec![Probe::new("depth")]
        }
    }

    fn full_tree(root: u32, leaves: u32) -> Vec<u32> {
        let child = if root < leaves { full_tree(root + 1, leaves) } else { Vec::new() };
        [&[root][..], &child, &child].concat()
    }

    fn ticks_left_after(depths: &[u32]) -> f64 {
        let tour = Tour { depths: depths.to_vec(), work: Work::default() };
        let subject = Subject::new("tree", "tour", &tour.probes());
        let run = Protocol::new(Unit::Nodes, 1.0, 1e6).record(&subject, tour, 0).0;
        let progress = ProgressFeatures::new(&subject, std::iter::empty());
        progress.ticks_left_in_tree(run.record.trace.whole()).unwrap()
    }

    #[test]
    fn the_rest_of_a_tree_is_estimated_at_the_recent_pace() {
        let even = ticks_left_after(&full_tree(0, 10)[..512]);
        assert!((1400.0..1700.0).contains(&even), "{even}");

        // One leaf prunes half of the tree, and the other half has 2^16 nodes.
        let lopsided = [&[0, 1][..], &full_tree(1, 16)].concat();
        let stuck = ticks_left_after(&lopsided[..512]);
        assert!((55_000.0..75_000.0).contains(&stuck), "{stuck}");
    }
}
