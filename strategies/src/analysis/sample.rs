//! The observed runs of one instance.

use super::bootstrap::Random;
use crate::Unit;

/// In a coarse sample, a group holds at most this share of the runs between it and the nearer end
/// of the sample. So both ends stay exact, and a million runs become about 1,300 groups.
const GROUP_SHARE: f64 = 1.0 / 64.0;

/// The length of a run, finite and not negative, and whether it finished or timed out there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RunLength {
    /// Its time or work.
    pub length: f64,
    /// False if it timed out.
    pub finished: bool,
}

/// Runs of one instance, in ascending order.
///
/// In seconds, which stand for any continuous measure, a run finishes under a cutoff that equals its
/// length. In the other units it needs a greater one, as in a live search.
#[derive(Clone, Debug)]
pub struct Sample {
    pub(super) groups: Vec<Group>,
    pub(super) unit: Unit,
}

/// A number of equal runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Group {
    pub length: f64,
    pub ending: Ending,
    pub count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ending {
    Failed,
    Solved,
    TimedOut,
}

impl Group {
    /// Whether its runs ended by themselves, so that their length is known.
    pub fn is_over(&self) -> bool {
        self.ending != Ending::TimedOut
    }
}

impl Sample {
    /// A sample of these runs. Their order does not matter to any result.
    pub fn new(runs: impl IntoIterator<Item = RunLength>, unit: Unit) -> Self {
        let group = |RunLength { length, finished }| Group {
            length,
            ending: if finished { Ending::Solved } else { Ending::TimedOut },
            count: 1,
        };
        Self::from_groups(runs.into_iter().map(group).collect(), unit)
    }

    /// Adds runs that ended by themselves at these lengths, without an answer.
    #[must_use]
    pub fn with_failures(mut self, lengths: impl IntoIterator<Item = f64>) -> Self {
        let group = |length| Group { length, ending: Ending::Failed, count: 1 };
        self.groups.extend(lengths.into_iter().map(group));
        Self::from_groups(self.groups, self.unit)
    }

    /// The number of runs.
    pub(super) fn runs(&self) -> usize {
        self.groups.iter().map(|group| group.count).sum()
    }

    /// The number of runs that ended so.
    pub(super) fn count(&self, ending: Ending) -> usize {
        self.groups.iter().filter(|group| group.ending == ending).map(|group| group.count).sum()
    }

    /// The number of runs that did not time out.
    pub(super) fn over(&self) -> usize {
        self.runs() - self.count(Ending::TimedOut)
    }

    pub(super) fn groups_over(&self) -> impl DoubleEndedIterator<Item = &Group> {
        self.groups.iter().filter(|group| group.is_over())
    }

    pub(super) fn pooled<'a>(samples: impl Iterator<Item = &'a Self>, unit: Unit) -> Self {
        Self::from_groups(samples.flat_map(|sample| &sample.groups).copied().collect(), unit)
    }

    /// Deals the runs at random into folds, and gives for each the runs outside it and inside it.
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

    /// Nearly the same sample in few groups, for what is computed many times over.
    pub(super) fn coarse(&self) -> Self {
        let runs = self.runs();
        let mut groups = Vec::new();
        for ending in [Ending::Solved, Ending::TimedOut, Ending::Failed] {
            let mut before = 0;
            for group in &self.groups {
                let most = before.min(runs - before) as f64 * GROUP_SHARE;
                before += group.count;
                match groups.last_mut() {
                    _ if group.ending != ending => {}
                    Some(Group { length, count, ending: same })
                        if *same == ending && (*count + group.count) as f64 <= most =>
                    {
                        *count += group.count;
                        *length += (group.length - *length) * group.count as f64 / *count as f64;
                    }
                    _ => groups.push(*group),
                }
            }
        }
        Self::from_groups(groups, self.unit)
    }

    pub(super) fn from_groups(mut groups: Vec<Group>, unit: Unit) -> Self {
        // A run stopped at a time outlasted those that finished then. One stopped at a count may
        // have been about to finish at that very count.
        let later = |group: &Group| (group.is_over() != (unit == Unit::Seconds), group.ending);
        groups.sort_unstable_by(|a, b| a.length.total_cmp(&b.length).then(later(a).cmp(&later(b))));
        groups.dedup_by(|next, kept| {
            let equal = (next.length, next.ending) == (kept.length, kept.ending);
            kept.count += if equal { next.count } else { 0 };
            equal
        });
        Self { groups, unit }
    }

    fn recounted(&self, mut recount: impl FnMut(usize) -> usize) -> Self {
        let mut groups = self.groups.clone();
        groups.retain_mut(|group| {
            group.count = recount(group.count);
            group.count > 0
        });
        Self { groups, unit: self.unit }
    }
}
