//! Grows one small regression tree from histograms.
//!
//! Each row pulls its leaf with a force and resists with a stiffness: the negative gradient and the
//! curvature of its loss. With a force of ±1 for two classes and a stiffness of 1, the best split
//! is the one that Gini's index picks.

use std::{
    iter::Sum,
    ops::{Add, Sub},
};

use super::{Table, Tree, table::BINS};

/// What some rows ask of their leaf.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pull {
    pub force: f32,
    pub stiffness: f32,
}

/// The limits of a tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Growth {
    pub depth: usize,
    /// The least stiffness of a leaf.
    pub least: f32,
    /// Stiffness added to every leaf, which shrinks the small ones towards zero.
    pub ridge: f32,
}

struct Cut {
    feature: usize,
    bin: usize,
    score: f32,
}

impl Growth {
    /// A tree over `features` for `rows`, which it reorders. `pulls` has one entry a table row.
    pub fn grow(
        self,
        table: &Table,
        pulls: &[Pull],
        features: &[usize],
        rows: &mut [usize],
    ) -> Tree<f32> {
        let ordered: Vec<Pull> = rows.iter().map(|&row| pulls[row]).collect();
        let total: Pull = ordered.iter().copied().sum();
        let leaf = Tree::Leaf(total.force / (total.stiffness + self.ridge).max(f32::MIN_POSITIVE));
        if self.depth == 0 || total.stiffness < 2.0 * self.least {
            return leaf;
        }
        let mut best: Option<Cut> = None;
        for &feature in features {
            let column = table.column(feature);
            let mut histogram = [Pull::default(); BINS];
            for (&row, &pull) in rows.iter().zip(&ordered) {
                let bin = &mut histogram[usize::from(column.bins[row]) % BINS];
                *bin = *bin + pull;
            }
            let mut below = Pull::default();
            for (bin, &pull) in histogram.iter().enumerate().take(column.edges.len()) {
                below = below + pull;
                let above = total - below;
                let score = self.score(below) + self.score(above);
                let to_beat = best.as_ref().map_or(self.score(total), |cut| cut.score);
                if score > to_beat && below.stiffness.min(above.stiffness) >= self.least {
                    best = Some(Cut { feature, bin, score });
                }
            }
        }
        let Some(Cut { feature, bin, .. }) = best else { return leaf };
        let column = table.column(feature);
        let (below, above) = partition(rows, |row| usize::from(column.bins[row]) <= bin);
        let deeper = Self { depth: self.depth - 1, ..self };
        let [below, above] = [below, above].map(|rows| deeper.grow(table, pulls, features, rows));
        Tree::split(feature, column.edges[bin], below, above)
    }

    /// Twice the loss that a leaf of these rows saves.
    fn score(self, pull: Pull) -> f32 {
        pull.force * pull.force / (pull.stiffness + self.ridge)
    }
}

fn partition(rows: &mut [usize], is_first: impl Fn(usize) -> bool) -> (&mut [usize], &mut [usize]) {
    let mut first = 0;
    for place in 0..rows.len() {
        let goes_first = is_first(rows[place]);
        rows.swap(first, place);
        first += usize::from(goes_first);
    }
    rows.split_at_mut(first)
}

impl Add for Pull {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { force: self.force + other.force, stiffness: self.stiffness + other.stiffness }
    }
}

impl Sub for Pull {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { force: self.force - other.force, stiffness: self.stiffness - other.stiffness }
    }
}

impl Sum for Pull {
    fn sum<I: Iterator<Item = Self>>(pulls: I) -> Self {
        pulls.fold(Self::default(), Self::add)
    }
}
