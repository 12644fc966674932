//! The training instances that are nearest to a new one, by Euclidean distance between scaled features.

use std::str::FromStr;

use super::{UnknownName, cases::Cases, measures::Span, settings::look_up};

/// The weight of the farthest neighbour under [`Weighting::NormalizedFixed`]: Yun and Epstein's ε.
const LEAST_WEIGHT: f64 = 0.001;

/// A training instance that resembles the one at hand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Neighbour {
    /// Its place among the selector's training instances.
    pub case: usize,
    /// How much it counts.
    pub weight: f64,
    /// How far away it is, for the methods that measure distances.
    pub distance: Option<f64>,
}

/// How a neighbour's weight falls with its distance d (Yun and Epstein, 2012, table 1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Weighting {
    /// It does not.
    Uniform,
    /// As 1 / (1 + d).
    Reciprocal,
    /// Linearly, from 1 for the nearest of n to 1 / n for the farthest.
    Normalized,
    /// Linearly, from 1 for the nearest to 0.001 for the farthest.
    #[default]
    NormalizedFixed,
}

impl Weighting {
    fn weight(self, distance: f64, span: Span, count: usize) -> f64 {
        match self {
            Self::Uniform => 1.0,
            Self::Reciprocal => 1.0 / (1.0 + distance),
            Self::Normalized => 1.0 - (1.0 - 1.0 / count as f64) * span.badness(distance),
            Self::NormalizedFixed => 1.0 - (1.0 - LEAST_WEIGHT) * span.badness(distance),
        }
    }
}

impl FromStr for Weighting {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let named = [
            ("uniform", Self::Uniform),
            ("reciprocal", Self::Reciprocal),
            ("normalized", Self::Normalized),
            ("normalized-fixed", Self::NormalizedFixed),
        ];
        look_up("weight function", name, &named)
    }
}

/// The training instances as points, with each feature scaled to [-1, 1] and the constant ones left out.
pub(super) struct Space {
    axes: Vec<Axis>,
    points: usize,
}

struct Axis {
    feature: usize,
    span: Span,
    coordinates: Vec<f32>,
}

impl Axis {
    /// A missing value sits at the low end, so instances that lack the same features stay close.
    fn scale(span: Span, value: Option<f64>) -> f32 {
        // Halving first keeps the width of the span finite.
        value.map_or(-1.0, |value| (2.0 * span.badness(value / 2.0) - 1.0) as f32)
    }
}

impl Space {
    pub fn new(cases: &Cases, features: &[usize]) -> Self {
        let new = |&feature| Axis {
            feature,
            span: Span::EMPTY,
            coordinates: Vec::with_capacity(cases.len()),
        };
        let mut axes: Vec<_> = features.iter().map(new).collect();
        for row in &cases.rows {
            for axis in &mut axes {
                if let Some(value) = row.features[axis.feature] {
                    axis.span = axis.span.including(value / 2.0);
                }
            }
        }
        axes.retain(|axis| axis.span.best < axis.span.worst);
        for row in &cases.rows {
            for axis in &mut axes {
                axis.coordinates.push(Axis::scale(axis.span, row.features[axis.feature]));
            }
        }
        Self { axes, points: cases.len() }
    }

    /// The `count` cases nearest to an instance with these `features`, nearest first.
    pub fn nearest(
        &self,
        features: &[Option<f64>],
        count: usize,
        weighting: Weighting,
    ) -> Vec<Neighbour> {
        let mut squares = vec![0.0f32; self.points];
        for axis in &self.axes {
            let here = Axis::scale(axis.span, features.get(axis.feature).copied().flatten());
            for (square, there) in squares.iter_mut().zip(&axis.coordinates) {
                *square += (here - there) * (here - there);
            }
        }
        // The bits of floats that are not negative sort as their values do.
        let mut nearest: Vec<_> = squares.iter().map(|square| square.to_bits()).zip(0..).collect();
        if count < nearest.len() {
            nearest.select_nth_unstable(count);
            nearest.truncate(count);
        }
        nearest.sort_unstable();
        let distance = |case: usize| f64::from(squares[case]).sqrt();
        let span = Span::of(nearest.iter().map(|&(_, case)| distance(case)));
        let neighbour = |&(_, case): &(u32, usize)| Neighbour {
            case,
            weight: weighting.weight(distance(case), span, nearest.len()),
            distance: Some(distance(case)),
        };
        nearest.iter().map(neighbour).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::portfolio::{Run, Table};

    #[test]
    fn scales_features_and_weighs_by_the_published_formulas() {
        let mut builder = Table::builder(10.0);
        for (name, wide) in [("far", 4000.0), ("near", 0.0), ("between", 1000.0)] {
            let mut entry = builder.instance(name);
            entry.feature("wide", wide).feature("constant", 7.0).run("only", Run::default());
        }
        let table = builder.build().unwrap();
        let space = Space::new(&Cases::new(&table, table.rows().iter().collect(), 10.0), &[0, 1]);
        // The value below the range is clamped, so the distances are 0, 0.5 and 2.
        let expected = [
            (Weighting::Uniform, [1.0, 1.0, 1.0]),
            (Weighting::Reciprocal, [1.0, 1.0 / 1.5, 1.0 / 3.0]),
            (Weighting::Normalized, [1.0, 5.0 / 6.0, 1.0 / 3.0]),
            (Weighting::NormalizedFixed, [1.0, 0.75025, 0.001]),
        ];
        for (weighting, weights) in expected {
            let nearest = space.nearest(&[Some(-50.0), Some(1e9)], 5, weighting);
            assert_eq!(nearest.iter().map(|n| n.case).collect::<Vec<_>>(), [1, 2, 0]);
            assert!(nearest.iter().zip(weights).all(|(n, w)| (n.weight - w).abs() < 1e-9));
        }
    }
}
