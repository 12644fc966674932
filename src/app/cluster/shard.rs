//! Assigns numbered jobs to shards.
//!
//! The assignment is round-robin. Adjacent jobs are runs of one instance, and so about equally long,
//! so each shard gets an equal part of every hard instance.

use std::{collections::BTreeSet, fmt, num::NonZeroUsize, str::FromStr};

/// One of several parts of a list of jobs, written `I/N` with I from 1 to N.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    number: usize,
    count: NonZeroUsize,
}

#[derive(Debug, thiserror::Error)]
#[error("a shard is written I/N with I from 1 to N, as in 3/8")]
pub(crate) struct ShardError;

impl Shard {
    pub(super) fn owns(self, job: usize) -> bool {
        owner(job, self.count) == self.number
    }

    pub(crate) fn number(self) -> usize {
        self.number
    }

    pub(crate) fn count(self) -> NonZeroUsize {
        self.count
    }
}

fn owner(job: usize, shards: NonZeroUsize) -> usize {
    job % shards + 1
}

impl FromStr for Shard {
    type Err = ShardError;

    fn from_str(text: &str) -> Result<Self, ShardError> {
        let (number, count) = text.split_once('/').ok_or(ShardError)?;
        match (number.trim().parse(), count.trim().parse::<NonZeroUsize>()) {
            (Ok(number @ 1..), Ok(count)) if number <= count.get() => Ok(Self { number, count }),
            _ => Err(ShardError),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}

/// Some of N shards. It prints as `shards 2,5-7 of 8`.
#[derive(Debug)]
pub(crate) struct ShardSet {
    numbers: BTreeSet<usize>,
    count: NonZeroUsize,
}

impl ShardSet {
    pub(super) fn all(count: NonZeroUsize) -> Self {
        Self { numbers: (1..=count.get()).collect(), count }
    }

    pub(super) fn owning(jobs: &[usize], count: NonZeroUsize) -> Self {
        Self { numbers: jobs.iter().map(|&job| owner(job, count)).collect(), count }
    }

    pub(super) fn first(&self) -> Option<usize> {
        self.numbers.first().copied()
    }

    /// The numbers as `sbatch --array` takes them: `2,5-7`.
    pub(super) fn ranges(&self) -> String {
        let numbers = Vec::from_iter(self.numbers.iter().copied());
        let range = |run: &[usize]| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        };
        numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
    }
}

impl fmt::Display for ShardSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = if self.numbers.len() == 1 { "shard" } else { "shards" };
        write!(formatter, "{noun} {} of {}", self.ranges(), self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_job_has_exactly_one_owner() {
        let shards = ["1/3", "2/3", " 3 / 3"].map(|text| text.parse::<Shard>().unwrap());
        for job in 0..10 {
            assert_eq!(shards.iter().filter(|shard| shard.owns(job)).count(), 1);
        }
    }

    #[test]
    fn shards_count_from_one() {
        for text in ["0/3", "4/3", "1/0", "1", "/", "-1/3", "1/2/3", ""] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }

    #[test]
    fn missing_shards_print_as_ranges() {
        let eight = NonZeroUsize::new(8).unwrap();
        assert_eq!(ShardSet::owning(&[1, 4, 13, 6, 9], eight).to_string(), "shards 2,5-7 of 8");
        assert_eq!(ShardSet::owning(&[8], eight).to_string(), "shard 1 of 8");
    }
}
