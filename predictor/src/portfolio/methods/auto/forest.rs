//! A lazy forest of extremely randomized trees, used as a measure of similarity.
//!
//! No tree is stored: only the branches that the instances at hand fall into are grown, so one schedule costs one path
//! a tree and needs no training phase. Each node has its own seed, so those paths are the same as in a whole tree.

use rand::{Rng, RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::portfolio::{Neighbour, cases::Cases};

/// More than 50 trees closed no more of the gap. Large tables get fewer, down to 24, to keep a schedule within 10 ms.
const TREES: (usize, usize) = (24, 50);
const CASES_IN_ALL_TREES: usize = 120_000;
/// The random splits that a node chooses from. From 8 to 32 made no difference.
const TRIES: usize = 16;
/// A larger node judges its splits on a sample of this size.
const SAMPLE: usize = 64;
/// Only the heaviest neighbours are kept, which bounds the time for a schedule.
const MOST_NEIGHBOURS: usize = 64;

/// Targets are added in blocks that fit vector registers.
type Block = [f32; 8];

pub struct Forest {
    columns: Vec<Column>,
    /// The targets of each case, in `width` blocks.
    targets: Vec<Block>,
    width: usize,
    seed: u64,
}

struct Column {
    feature: usize,
    values: Vec<f32>,
}

/// Sends what is at most `threshold` in `column` to the left.
#[derive(Clone, Copy)]
struct Split<'a> {
    column: &'a Column,
    threshold: f32,
}

impl Forest {
    /// `targets` has one number for each case and solver. Splits make them alike within a leaf.
    pub fn new(cases: &Cases, features: &[usize], targets: &[f32], seed: u64) -> Self {
        let new = |&feature| Column { feature, values: Vec::with_capacity(cases.len()) };
        let mut columns: Vec<_> = features.iter().map(new).collect();
        for row in &cases.rows {
            for column in &mut columns {
                column.values.push(coordinate(&row.features, column.feature));
            }
        }
        columns.retain(|column| column.values.iter().any(|&value| value != column.values[0]));
        let block = |part: &[f32]| std::array::from_fn(|i| part.get(i).copied().unwrap_or(0.0));
        let blocks = targets.chunks(cases.solvers()).flat_map(|row| row.chunks(8).map(block));
        Self { columns, targets: blocks.collect(), width: cases.solvers().div_ceil(8), seed }
    }

    /// For each instance, the cases that share its leaves, heaviest first.
    pub fn neighbourhoods(&self, instances: &[&[Option<f64>]]) -> Vec<Vec<Neighbour>> {
        let mut weights = vec![vec![0.0; self.len()]; instances.len()];
        let mut seeds = SplitMix64::seed_from_u64(self.seed);
        for _ in 0..self.trees() {
            self.grow(seeds.next_u64(), instances, &mut weights);
        }
        instances
            .iter()
            .zip(weights)
            .map(|(features, weights)| self.heaviest(features, &weights))
            .collect()
    }

    fn len(&self) -> usize {
        self.targets.len() / self.width
    }

    fn trees(&self) -> usize {
        (CASES_IN_ALL_TREES / self.len()).clamp(TREES.0, TREES.1)
    }

    /// Grows one tree as far as `instances` visit it, and shares out each one's vote among the members of its leaf.
    fn grow(&self, seed: u64, instances: &[&[Option<f64>]], weights: &mut [Vec<f32>]) {
        let mut members: Vec<_> = (0..self.len() as u32).collect();
        let mut visitors: Vec<_> = (0..instances.len() as u32).collect();
        let mut spare = vec![0; members.len().max(visitors.len())];
        let mut nodes = vec![(&mut members[..], &mut visitors[..], seed)];
        while let Some((members, visitors, seed)) = nodes.pop() {
            if visitors.is_empty() {
                continue;
            }
            let mut rng = SplitMix64::seed_from_u64(seed);
            if let Some(split) = self.best_split(members, &mut rng) {
                let members = split.divide(members, &mut spare);
                let value = |visitor| coordinate(instances[visitor], split.column.feature);
                let visitors =
                    partition(visitors, &mut spare, |visitor| value(visitor) <= split.threshold);
                nodes.push((members.0, visitors.0, rng.next_u64()));
                nodes.push((members.1, visitors.1, rng.next_u64()));
            } else {
                let share = 1.0 / (members.len() * self.trees()) as f32;
                for &visitor in &*visitors {
                    let weights = &mut weights[visitor as usize];
                    members.iter().for_each(|&case| weights[case as usize] += share);
                }
            }
        }
    }

    fn heaviest(&self, features: &[Option<f64>], weights: &[f32]) -> Vec<Neighbour> {
        // The trees would take an instance of which nothing is known for a very small one.
        if self.columns.iter().all(|column| coordinate(features, column.feature).is_infinite()) {
            return Vec::new();
        }
        let neighbour =
            |(case, &w): (_, &f32)| Neighbour { case, weight: w.into(), distance: None };
        let met = weights.iter().enumerate().filter(|&(_, &weight)| weight > 0.0);
        let mut neighbours: Vec<_> = met.map(neighbour).collect();
        // Many may tie. Scattering them keeps a sorted table's first family from standing for all.
        let scattered = |n: &Neighbour| SplitMix64::seed_from_u64(n.case as u64).next_u64();
        neighbours.sort_by(|a, b| {
            b.weight.total_cmp(&a.weight).then_with(|| scattered(a).cmp(&scattered(b)))
        });
        neighbours.truncate(MOST_NEIGHBOURS);
        neighbours
    }

    /// Of some random splits, the one that lowers the targets' variance most. Leaves go down to single cases: a
    /// minimum of two or three closed less of the gap.
    fn best_split(&self, members: &[u32], rng: &mut SplitMix64) -> Option<Split<'_>> {
        if members.len() < 2 || self.columns.is_empty() {
            return None;
        }
        let (mut buffer, mut spare) = ([0; SAMPLE], [0; SAMPLE]);
        let sample = &mut buffer[..members.len().min(SAMPLE)];
        if members.len() > SAMPLE {
            sample.fill_with(|| members[rng.random_range(0..members.len())]);
        } else {
            sample.copy_from_slice(members);
        }
        let count = sample.len();
        let totals: Vec<_> = (0..self.width).map(|block| self.sum(sample, block)).collect();
        let (mut best, mut best_gain) = (None, 0.0);
        for _ in 0..TRIES {
            // A threshold between two members' values suits features of any scale and skew.
            let column = &self.columns[rng.random_range(0..self.columns.len())];
            let mut any = || column.values[sample[rng.random_range(0..count)] as usize];
            let (a, b) = (any(), any());
            let between = a + (b - a) * rng.random::<f32>();
            let split =
                Split { column, threshold: if between.is_finite() { between } else { a.min(b) } };
            let (left, right) = split.divide(sample, &mut spare);
            let gain =
                self.gain(if left.len() < right.len() { left } else { right }, &totals, count);
            if gain > best_gain {
                (best, best_gain) = (Some(split), gain);
            }
        }
        best
    }

    /// The fall in squared error, up to a constant factor, when `side` is split off `count` cases with these `totals`.
    fn gain(&self, side: &[u32], totals: &[Block], count: usize) -> f32 {
        if side.is_empty() {
            return 0.0;
        }
        let share = side.len() as f32 / count as f32;
        let mut squares = [0.0; 8];
        for (block, total) in totals.iter().enumerate() {
            let sum = self.sum(side, block);
            for lane in 0..8 {
                squares[lane] += (sum[lane] - share * total[lane]).powi(2);
            }
        }
        squares.iter().sum::<f32>() / (share * (1.0 - share))
    }

    fn sum(&self, cases: &[u32], block: usize) -> Block {
        let mut sum = [0.0; 8];
        for &case in cases {
            let targets = &self.targets[case as usize * self.width + block];
            sum.iter_mut().zip(targets).for_each(|(sum, target)| *sum += target);
        }
        sum
    }
}

impl Split<'_> {
    fn divide<'a>(self, cases: &'a mut [u32], spare: &mut [u32]) -> (&'a mut [u32], &'a mut [u32]) {
        let values = &self.column.values[..];
        partition(cases, spare, move |case| values[case] <= self.threshold)
    }
}

/// A missing value is below all others, so that a split can set it apart.
fn coordinate(features: &[Option<f64>], feature: usize) -> f32 {
    let value = features.get(feature).copied().flatten();
    value.map_or(f32::NEG_INFINITY, |value| (value as f32).clamp(f32::MIN, f32::MAX))
}

/// Moves the items that go left to the front, without a branch on the outcome, which is as good as random.
fn partition<'a>(
    items: &'a mut [u32],
    spare: &mut [u32],
    goes_left: impl Fn(usize) -> bool,
) -> (&'a mut [u32], &'a mut [u32]) {
    let mut left = 0;
    for place in 0..items.len() {
        let item = items[place];
        items[left] = item;
        spare[place - left] = item;
        left += usize::from(goes_left(item as usize));
    }
    let (left, right) = items.split_at_mut(left);
    right.copy_from_slice(&spare[..right.len()]);
    (left, right)
}
