//! The training instances that are nearest to a new one, by Euclidean distance between scaled features.

use crate::{
    measures::CostRange,
    settings::Weighting,
    training::{Neighbour, TrainingSet},
};

/// The weight of the farthest neighbour under [`Weighting::NormalizedFixed`]: Yun and Epstein's ε.
const LEAST_WEIGHT: f64 = 0.001;

impl Weighting {
    fn weight(self, distance: f64, range: CostRange, count: usize) -> f64 {
        match self {
            Self::Uniform => 1.0,
            Self::Reciprocal => 1.0 / (1.0 + distance),
            Self::Normalized => 1.0 - (1.0 - 1.0 / count as f64) * range.badness(distance),
            Self::NormalizedFixed => 1.0 - (1.0 - LEAST_WEIGHT) * range.badness(distance),
        }
    }
}

/// The training instances as points, with each feature scaled to [-1, 1] and the constant ones left out.
pub(crate) struct FeatureSpace {
    axes: Vec<ScaledFeature>,
    points: usize,
}

struct ScaledFeature {
    feature: usize,
    range: CostRange,
    coordinates: Vec<f32>,
}

impl ScaledFeature {
    /// A missing value sits at the low end, so instances that lack the same features stay close.
    fn scale(range: CostRange, value: Option<f64>) -> f32 {
        // Halving first keeps the width of the range finite.
        value.map_or(-1.0, |value| (2.0 * range.badness(value / 2.0) - 1.0) as f32)
    }
}

impl FeatureSpace {
    pub fn new(training: &TrainingSet, features: &[usize]) -> Self {
        let new = |&feature| ScaledFeature {
            feature,
            range: CostRange::EMPTY,
            coordinates: Vec::with_capacity(training.len()),
        };
        let mut axes: Vec<_> = features.iter().map(new).collect();
        for row in &training.rows {
            for axis in &mut axes {
                if let Some(value) = row.features[axis.feature] {
                    axis.range = axis.range.including(value / 2.0);
                }
            }
        }
        axes.retain(|axis| axis.range.best < axis.range.worst);
        for row in &training.rows {
            for axis in &mut axes {
                axis.coordinates.push(ScaledFeature::scale(axis.range, row.features[axis.feature]));
            }
        }
        Self { axes, points: training.len() }
    }

    /// The `count` training instances nearest to an instance with these `features`, nearest first.
    pub fn nearest(
        &self,
        features: &[Option<f64>],
        count: usize,
        weighting: Weighting,
    ) -> Vec<Neighbour> {
        let mut squares = vec![0.0f32; self.points];
        for axis in &self.axes {
            let here =
                ScaledFeature::scale(axis.range, features.get(axis.feature).copied().flatten());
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
        let distance = |instance: usize| f64::from(squares[instance]).sqrt();
        let range = CostRange::of(nearest.iter().map(|&(_, instance)| distance(instance)));
        let neighbour = |&(_, instance): &(u32, usize)| Neighbour {
            instance,
            weight: weighting.weight(distance(instance), range, nearest.len()),
            distance: Some(distance(instance)),
        };
        nearest.iter().map(neighbour).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{PerformanceTable, SolverRun};

    #[test]
    fn scales_features_and_weighs_by_the_published_formulas() {
        let mut builder = PerformanceTable::builder(10.0);
        for (name, wide) in [("far", 4000.0), ("near", 0.0), ("between", 1000.0)] {
            let mut entry = builder.instance(name);
            entry.feature("wide", wide).feature("constant", 7.0).run("only", SolverRun::default());
        }
        let table = builder.build().unwrap();
        let space = FeatureSpace::new(
            &TrainingSet::new(&table, table.rows().iter().collect(), 10.0),
            &[0, 1],
        );
        // The value below the range is clamped, so the distances are 0, 0.5 and 2.
        let expected = [
            (Weighting::Uniform, [1.0, 1.0, 1.0]),
            (Weighting::Reciprocal, [1.0, 1.0 / 1.5, 1.0 / 3.0]),
            (Weighting::Normalized, [1.0, 5.0 / 6.0, 1.0 / 3.0]),
            (Weighting::NormalizedFixed, [1.0, 0.75025, 0.001]),
        ];
        for (weighting, weights) in expected {
            let nearest = space.nearest(&[Some(-50.0), Some(1e9)], 5, weighting);
            assert_eq!(nearest.iter().map(|n| n.instance).collect::<Vec<_>>(), [1, 2, 0]);
            assert!(nearest.iter().zip(weights).all(|(n, w)| (n.weight - w).abs() < 1e-9));
        }
    }
}
