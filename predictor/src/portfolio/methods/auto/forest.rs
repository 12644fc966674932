//! A lazy forest of extremely randomized trees, used as a measure of similarity.
//!
//! No tree is stored: only the branches that the instances at hand fall into are grown, so one schedule costs one path
//! a tree and needs no training phase. Each node has its own seed, so those paths are the same as in a whole tree.

use rand::{Rng, RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::knob;
use crate::portfolio::{Neighbour, cases::Cases};

/// Targets are added in blocks that fit a vector register.
type Block = [f32; 8];

pub struct Forest {
    columns: Vec<Column>,
    /// The targets of each case: `width` blocks.
    targets: Vec<Block>,
    width: usize,
    seed: u64,
    trees: usize,
    leaf: usize,
    tries: usize,
    sample: usize,
    keep: usize,
    bag: f64,
}

struct Column {
    feature: usize,
    values: Vec<f32>,
}

/// A missing value is below all others, so that a split can set it apart.
fn coordinate(value: Option<f64>) -> f32 {
    value.map_or(f32::NEG_INFINITY, |value| (value as f32).clamp(f32::MIN, f32::MAX))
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
                column.values.push(coordinate(row.features[column.feature]));
            }
        }
        columns.retain(|column| column.values.iter().any(|&value| value != column.values[0]));
        let block = |part: &[f32]| std::array::from_fn(|i| part.get(i).copied().unwrap_or(0.0));
        let blocks = targets.chunks(cases.solvers()).flat_map(|row| row.chunks(8).map(block));
        Self {
            columns,
            targets: blocks.collect(),
            width: cases.solvers().div_ceil(8),
            seed,
            trees: knob("TREES", 100.0) as usize,
            leaf: knob("LEAF", 3.0) as usize,
            tries: knob("TRIES", 16.0) as usize,
            sample: knob("SAMPLE", 128.0) as usize,
            keep: knob("KEEP", 100.0) as usize,
            bag: knob("BAG", 1.0),
        }
    }

    /// For each instance, the cases that share its leaves, heaviest first.
    pub fn neighbourhoods(&self, instances: &[&[Option<f64>]]) -> Vec<Vec<Neighbour>> {
        let cases = self.targets.len() / self.width;
        let mut weights = vec![vec![0.0f32; cases]; instances.len()];
        let mut seeds = SplitMix64::seed_from_u64(self.seed);
        for _ in 0..self.trees {
            let mut members: Vec<_> = (0..cases as u32)
                .filter(|&c| self.bag >= 1.0 || c == 0 || seeds.random_bool(self.bag))
                .collect();
            let mut visitors: Vec<_> = (0..instances.len() as u32).collect();
            let mut nodes = vec![(&mut members[..], &mut visitors[..], seeds.next_u64())];
            while let Some((members, visitors, seed)) = nodes.pop() {
                if visitors.is_empty() {
                    continue;
                }
                let mut rng = SplitMix64::seed_from_u64(seed);
                if let Some(Split { column, threshold }) = self.best_split(members, &mut rng) {
                    let value = |visitor: u32| instances[visitor as usize].get(column.feature);
                    let members =
                        partition(members, |case| column.values[case as usize] <= threshold);
                    let visitors = partition(visitors, |v| {
                        coordinate(value(v).copied().flatten()) <= threshold
                    });
                    nodes.push((members.0, visitors.0, rng.next_u64()));
                    nodes.push((members.1, visitors.1, rng.next_u64()));
                } else {
                    let share = 1.0 / (members.len() * self.trees) as f32;
                    for &visitor in &*visitors {
                        let weights = &mut weights[visitor as usize];
                        members.iter().for_each(|&case| weights[case as usize] += share);
                    }
                }
            }
        }
        weights.iter().map(|weights| self.heaviest(weights)).collect()
    }

    fn heaviest(&self, weights: &[f32]) -> Vec<Neighbour> {
        let met = weights.iter().enumerate().filter(|&(_, &weight)| weight > 0.0);
        let mut neighbours: Vec<_> =
            met.map(|(case, &w)| Neighbour { case, weight: w.into(), distance: None }).collect();
        neighbours.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        neighbours.truncate(self.keep);
        neighbours
    }

    /// Of some random splits, the one that lowers the targets' variance most, judged on a sample of a large node.
    fn best_split(&self, members: &[u32], rng: &mut SplitMix64) -> Option<Split<'_>> {
        if members.len() < 2 * self.leaf || self.columns.is_empty() {
            return None;
        }
        let drawn: Vec<_>;
        let sample = if members.len() > self.sample {
            drawn = (0..self.sample).map(|_| members[rng.random_range(0..members.len())]).collect();
            &drawn
        } else {
            members
        };
        let mut sides = sample.to_vec();
        let totals: Vec<_> = (0..self.width).map(|block| self.sum(sample, block)).collect();
        let (mut best, mut best_gain) = (None, 0.0);
        for _ in 0..self.tries {
            let column = &self.columns[rng.random_range(0..self.columns.len())];
            let mut any = || column.values[sample[rng.random_range(0..sample.len())] as usize];
            let (a, b, share) = (any(), any(), rng.random::<f32>());
            let threshold =
                if a.is_finite() && b.is_finite() { a + (b - a) * share } else { a.min(b) };
            let (left, right) =
                partition(&mut sides, |case| column.values[case as usize] <= threshold);
            let smaller = if left.len() < right.len() { left } else { right };
            if smaller.len() >= self.leaf {
                let gain = self.gain(smaller, &totals, sample.len());
                if gain > best_gain {
                    (best, best_gain) = (Some(Split { column, threshold }), gain);
                }
            }
        }
        best
    }

    /// The fall in squared error, up to a constant factor, when `side` is split off `count` cases with these `totals`.
    fn gain(&self, side: &[u32], totals: &[Block], count: usize) -> f32 {
        let share = side.len() as f32 / count as f32;
        let mut squares = 0.0;
        for (block, total) in totals.iter().enumerate() {
            for (sum, total) in self.sum(side, block).iter().zip(total) {
                squares += (sum - share * total).powi(2);
            }
        }
        squares / (share * (1.0 - share))
    }

    fn sum(&self, cases: &[u32], block: usize) -> Block {
        cases.iter().fold([0.0; 8], |sum, &case| {
            let targets = &self.targets[case as usize * self.width + block];
            std::array::from_fn(|i| sum[i] + targets[i])
        })
    }
}

/// Moves the items that go left to the front, without a branch on the outcome, which is as good as random.
fn partition(items: &mut [u32], goes_left: impl Fn(u32) -> bool) -> (&mut [u32], &mut [u32]) {
    let mut left = 0;
    for place in 0..items.len() {
        let item = items[place];
        items.swap(place, left);
        left += usize::from(goes_left(item));
    }
    items.split_at_mut(left)
}
