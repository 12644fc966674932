//! The best split for a regression tree, found from a histogram of each feature as in LightGBM.
//!
//! A leaf takes one Newton step on the loss of its rows. With a gradient of ±1 for two classes and
//! a hessian of 1, the best split is the one that Gini's index picks.

use std::{
    iter::Sum,
    ops::{Add, Sub},
};

use super::{
    grow::{Decision, Splitter, grow},
    matrix::{BINS, FeatureMatrix},
    tree::Tree,
};

/// The first and second derivative of the loss with respect to the prediction, for a row or summed over rows.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Derivatives {
    pub gradient: f32,
    pub hessian: f32,
}

/// The limits of a tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Growth {
    pub depth: usize,
    /// The least sum of hessians in a leaf.
    pub least: f32,
    /// L2 regularization: it is added to the hessian of every leaf, which shrinks the small ones towards zero.
    pub ridge: f32,
}

impl Growth {
    /// A tree over `features` for `rows`, which it reorders. `derivatives` has an entry for each row of the matrix.
    pub fn grow(
        self,
        matrix: &FeatureMatrix,
        derivatives: &[Derivatives],
        features: &[usize],
        rows: &mut [usize],
    ) -> Tree<f32> {
        grow(
            &mut Histograms { limits: self, matrix, derivatives, features },
            Node { rows, depth: 0 },
        )
    }
}

struct Histograms<'a> {
    limits: Growth,
    matrix: &'a FeatureMatrix,
    derivatives: &'a [Derivatives],
    features: &'a [usize],
}

struct Node<'a> {
    rows: &'a mut [usize],
    depth: usize,
}

struct Cut {
    feature: usize,
    bin: usize,
}

impl Splitter for Histograms<'_> {
    type Node<'a> = Node<'a>;
    type Leaf = f32;

    fn split<'a>(&mut self, Node { rows, depth }: Self::Node<'a>) -> Decision<Self::Node<'a>, f32> {
        let gathered: Vec<Derivatives> = rows.iter().map(|&row| self.derivatives[row]).collect();
        let total: Derivatives = gathered.iter().copied().sum();
        let may_split = depth < self.limits.depth && total.hessian >= 2.0 * self.limits.least;
        let cut = if may_split { self.best_cut(rows, &gathered, total) } else { None };
        let Some(Cut { feature, bin }) = cut else {
            let hessian = (total.hessian + self.limits.ridge).max(f32::MIN_POSITIVE);
            return Decision::Leaf(-total.gradient / hessian);
        };
        let column = self.matrix.column(feature);
        let [below, above] = partition(rows, |row| usize::from(column.bins[row]) <= bin)
            .map(|rows| Node { rows, depth: depth + 1 });
        Decision::Split { feature, threshold: column.edges[bin], below, above }
    }
}

impl Histograms<'_> {
    fn best_cut(
        &self,
        rows: &[usize],
        gathered: &[Derivatives],
        total: Derivatives,
    ) -> Option<Cut> {
        let (mut best, mut best_score) = (None, self.score(total));
        for &feature in self.features {
            let column = self.matrix.column(feature);
            let mut histogram = [Derivatives::default(); BINS];
            for (&row, &derivatives) in rows.iter().zip(gathered) {
                let bin = &mut histogram[usize::from(column.bins[row]) % BINS];
                *bin = *bin + derivatives;
            }
            let mut below = Derivatives::default();
            for (bin, &derivatives) in histogram.iter().enumerate().take(column.edges.len()) {
                below = below + derivatives;
                let above = total - below;
                let score = self.score(below) + self.score(above);
                if score > best_score && below.hessian.min(above.hessian) >= self.limits.least {
                    (best, best_score) = (Some(Cut { feature, bin }), score);
                }
            }
        }
        best
    }

    /// Twice the loss that a leaf with these sums saves.
    fn score(&self, sum: Derivatives) -> f32 {
        sum.gradient * sum.gradient / (sum.hessian + self.limits.ridge)
    }
}

fn partition(rows: &mut [usize], is_first: impl Fn(usize) -> bool) -> [&mut [usize]; 2] {
    let mut first = 0;
    for place in 0..rows.len() {
        let goes_first = is_first(rows[place]);
        rows.swap(first, place);
        first += usize::from(goes_first);
    }
    rows.split_at_mut(first).into()
}

impl Derivatives {
    /// Those of a row that counts `weight` times.
    pub fn weighted(self, weight: f64) -> Self {
        Self { gradient: self.gradient * weight as f32, hessian: self.hessian * weight as f32 }
    }
}

impl Add for Derivatives {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { gradient: self.gradient + other.gradient, hessian: self.hessian + other.hessian }
    }
}

impl Sub for Derivatives {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { gradient: self.gradient - other.gradient, hessian: self.hessian - other.hessian }
    }
}

impl Sum for Derivatives {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Self::add)
    }
}
