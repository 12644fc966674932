//! A forest of extremely randomized trees (Geurts, Ernst and Wehenkel, 2006), used as a measure of similarity.
//!
//! No tree is kept. Only the branches that the queries fall into are grown, so one query costs one path in each tree and
//! needs no training phase. Each node has its own seed, so those paths are the same as in a whole tree.

use rand::{Rng, RngCore, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::grow::{Decision, Splitter, grow};

/// The random splits that a node chooses from. From 8 to 32 made no difference.
const TRIES: usize = 16;
/// A larger node judges its splits on a sample of this size.
const SAMPLE: usize = 64;

/// Targets are added in blocks that fit vector registers.
type Block = [f32; 8];

/// Training rows with several targets each. Splits make the targets alike within a leaf.
pub struct ExtraTrees {
    columns: Vec<Vec<f32>>,
    /// The targets of each row, in `width` blocks.
    targets: Vec<Block>,
    width: usize,
}

/// Sends the rows whose feature is at most `threshold` to the left.
#[derive(Clone, Copy)]
struct Split {
    feature: usize,
    threshold: f32,
}

/// Grows a tree only where a query goes. A leaf lists its training rows.
struct AlongQueries<'a> {
    forest: &'a ExtraTrees,
    queries: &'a [Vec<f32>],
    spare: Vec<u32>,
}

struct Node<'a> {
    rows: &'a mut [u32],
    queries: &'a mut [u32],
    seed: u64,
}

impl Splitter for AlongQueries<'_> {
    type Node<'a> = Node<'a>;
    type Leaf = Vec<u32>;

    fn split<'a>(
        &mut self,
        Node { rows, queries, seed }: Self::Node<'a>,
    ) -> Decision<Self::Node<'a>, Vec<u32>> {
        if queries.is_empty() {
            return Decision::Leaf(Vec::new());
        }
        let mut rng = SplitMix64::seed_from_u64(seed);
        let Some(Split { feature, threshold }) = self.forest.best_split(rows, &mut rng) else {
            return Decision::Leaf(rows.to_vec());
        };
        let column = &self.forest.columns[feature][..];
        let rows = partition(rows, &mut self.spare, move |row| column[row] <= threshold);
        let queries =
            partition(queries, &mut self.spare, |query| self.queries[query][feature] <= threshold);
        let below = Node { rows: rows.0, queries: queries.0, seed: rng.next_u64() };
        let above = Node { rows: rows.1, queries: queries.1, seed: rng.next_u64() };
        Decision::Split { feature, threshold, below, above }
    }
}

impl ExtraTrees {
    /// `columns` has the values of each feature, and `targets` has `per_row` numbers for each row.
    pub fn new(columns: Vec<Vec<f32>>, targets: &[f32], per_row: usize) -> Self {
        let block = |part: &[f32]| std::array::from_fn(|i| part.get(i).copied().unwrap_or(0.0));
        let blocks = targets.chunks(per_row).flat_map(|row| row.chunks(8).map(block));
        Self { columns, targets: blocks.collect(), width: per_row.div_ceil(8) }
    }

    /// For each query, a weight for each row. They sum to 1: each of `trees` trees divides its part among the rows
    /// that share the query's leaf.
    pub fn weights(&self, queries: &[Vec<f32>], trees: usize, seed: u64) -> Vec<Vec<f32>> {
        let row_count = self.targets.len() / self.width;
        let mut weights = vec![vec![0.0; row_count]; queries.len()];
        let mut splitter =
            AlongQueries { forest: self, queries, spare: vec![0; row_count.max(queries.len())] };
        let mut seeds = SplitMix64::seed_from_u64(seed);
        let all = |count: usize| (0..count as u32).collect::<Vec<_>>();
        for _ in 0..trees {
            let root = Node {
                rows: &mut all(row_count),
                queries: &mut all(queries.len()),
                seed: seeds.next_u64(),
            };
            let tree = grow(&mut splitter, root);
            for (query, weights) in queries.iter().zip(&mut weights) {
                let leaf = tree.leaf_of(query);
                let share = 1.0 / (leaf.len() * trees) as f32;
                leaf.iter().for_each(|&row| weights[row as usize] += share);
            }
        }
        weights
    }

    /// Of some random splits, the one that lowers the targets' variance most. Leaves go down to single rows: a
    /// minimum of two or three selected solvers less well.
    fn best_split(&self, rows: &[u32], rng: &mut SplitMix64) -> Option<Split> {
        if rows.len() < 2 || self.columns.is_empty() {
            return None;
        }
        let (mut buffer, mut spare) = ([0; SAMPLE], [0; SAMPLE]);
        let sample = &mut buffer[..rows.len().min(SAMPLE)];
        if rows.len() > SAMPLE {
            sample.fill_with(|| rows[rng.random_range(0..rows.len())]);
        } else {
            sample.copy_from_slice(rows);
        }
        let count = sample.len();
        let totals: Vec<_> = (0..self.width).map(|block| self.sum(sample, block)).collect();
        let (mut best, mut best_gain) = (None, 0.0);
        for _ in 0..TRIES {
            // A threshold between two rows' values suits features of any scale and skew.
            let feature = rng.random_range(0..self.columns.len());
            let column = &self.columns[feature];
            let mut any = || column[sample[rng.random_range(0..count)] as usize];
            let (a, b) = (any(), any());
            let between = a + (b - a) * rng.random::<f32>();
            let split =
                Split { feature, threshold: if between.is_finite() { between } else { a.min(b) } };
            let (left, right) = partition(sample, &mut spare, |row| column[row] <= split.threshold);
            let gain =
                self.gain(if left.len() < right.len() { left } else { right }, &totals, count);
            if gain > best_gain {
                (best, best_gain) = (Some(split), gain);
            }
        }
        best
    }

    /// The fall in squared error, up to a constant factor, when `side` is split off `count` rows with these `totals`.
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

    fn sum(&self, rows: &[u32], block: usize) -> Block {
        let mut sum = [0.0; 8];
        for &row in rows {
            let targets = &self.targets[row as usize * self.width + block];
            sum.iter_mut().zip(targets).for_each(|(sum, target)| *sum += target);
        }
        sum
    }
}

/// Moves the items that go left to the front, and keeps the order on each side. It does not branch on the
/// outcome, which the processor could not predict.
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
