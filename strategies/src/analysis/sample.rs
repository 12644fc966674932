//! The observed runs of one instance.

use super::bootstrap::Random;
use crate::Unit;

/// A coarse sample merges runs into groups of at most this share of those beyond them, on the
/// nearer side. Both ends stay exact, and a million runs become about 1,300 groups.
const GROUP_SHARE: f64 = 1.0 / 64.0;

/// The length of a run, finite and not negative, and whether it finished or timed out there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Run {
    /// Its time or work.
    pub length: f64,
    /// False if it timed out.
    pub finished: bool,
}

/// Runs of one instance, in ascending order.
///
/// In seconds, which stand for any measured time, a run finishes under a cutoff that equals its
/// length. In the other units it needs a greater one, as in a live search.
#[derive(Clone, Debug)]
pub struct Sample {
    pub(super) tallies: Vec<Tally>,
    pub(super) unit: Unit,
}

/// A number of equal runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tally {
    pub length: f64,
    pub finished: bool,
    pub count: usize,
}

impl Sample {
    /// A sample of these runs. Their order does not matter to any result.
    pub fn new(runs: impl IntoIterator<Item = Run>, unit: Unit) -> Self {
        let tally = |Run { length, finished }| Tally { length, finished, count: 1 };
        Self::from_tallies(runs.into_iter().map(tally).collect(), unit)
    }

    /// The number of runs.
    pub fn runs(&self) -> usize {
        self.tallies.iter().map(|tally| tally.count).sum()
    }

    /// The number of runs that did not time out.
    pub fn finished(&self) -> usize {
        self.finished_tallies().map(|tally| tally.count).sum()
    }

    pub(super) fn finished_tallies(&self) -> impl DoubleEndedIterator<Item = &Tally> {
        self.tallies.iter().filter(|tally| tally.finished)
    }

    pub(super) fn pooled<'a>(samples: impl Iterator<Item = &'a Self>, unit: Unit) -> Self {
        Self::from_tallies(samples.flat_map(|sample| &sample.tallies).copied().collect(), unit)
    }

    /// Deals the runs at random into `folds` parts, and gives each part after the rest of the runs.
    pub(super) fn splits(&self, folds: u8) -> impl Iterator<Item = (Self, Self)> {
        let fold_of_run = Random::new().deal(self.runs(), folds);
        (0..folds).map(move |fold| {
            let part = |inside: bool| {
                let mut folds = fold_of_run.iter();
                self.recounted(|count| {
                    folds.by_ref().take(count).filter(|&&of| (of == fold) == inside).count()
                })
            };
            (part(false), part(true))
        })
    }

    /// A bootstrap sample, in which each run appears a Poisson number of times.
    pub(super) fn resampled(&self, random: &mut Random) -> Self {
        self.recounted(|count| random.poisson(count))
    }

    /// Nearly the same sample in few tallies, for what is computed many times over.
    pub(super) fn coarse(&self) -> Self {
        let runs = self.runs();
        let mut groups = Vec::new();
        for finished in [true, false] {
            let mut before = 0;
            for tally in &self.tallies {
                let most = before.min(runs - before) as f64 * GROUP_SHARE;
                before += tally.count;
                match groups.last_mut() {
                    _ if tally.finished != finished => {}
                    Some(Tally { length, count, finished: same })
                        if *same == finished && (*count + tally.count) as f64 <= most =>
                    {
                        *count += tally.count;
                        *length += (tally.length - *length) * tally.count as f64 / *count as f64;
                    }
                    _ => groups.push(*tally),
                }
            }
        }
        Self::from_tallies(groups, self.unit)
    }

    pub(super) fn from_tallies(mut tallies: Vec<Tally>, unit: Unit) -> Self {
        // A run stopped at a time outlasted those that finished then. One stopped at a count may
        // have been about to finish at that very count.
        let later = |tally: &Tally| tally.finished != (unit == Unit::Seconds);
        tallies
            .sort_unstable_by(|a, b| a.length.total_cmp(&b.length).then(later(a).cmp(&later(b))));
        tallies.dedup_by(|next, kept| {
            let equal = (next.length, next.finished) == (kept.length, kept.finished);
            kept.count += if equal { next.count } else { 0 };
            equal
        });
        Self { tallies, unit }
    }

    fn recounted(&self, mut recount: impl FnMut(usize) -> usize) -> Self {
        let mut tallies = self.tallies.clone();
        tallies.retain_mut(|tally| {
            tally.count = recount(tally.count);
            tally.count > 0
        });
        Self { tallies, unit: self.unit }
    }
}
