//! From the errors on held-out instances or families to quantiles that hold for a new one.
//!
//! The errors within one group are alike, so the sample is as large as the number of groups, however
//! many runs they have. A few groups seldom show the whole range, which a margin makes up for.

use std::{array, collections::BTreeMap};

use serde::{Deserialize, Serialize};

use crate::features::{deviation, mean};

/// A distribution is stored as the quantiles that cut it into this many equal parts.
pub(super) const QUANTILES: usize = 20;

/// With `n` groups, p10 and p90 move out by `MARGIN / (n − 1)` standard deviations of the groups'
/// mean errors. Student's prediction interval needs about 2.5 to hold 80% on average. The rest is
/// for training sets that happen to be too much alike.
const MARGIN: f64 = 3.0;

/// The quantiles at 5%, 10% and so on to 95%.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Quantiles(pub [f64; QUANTILES - 1]);

/// A value or, for a run that timed out, a lower bound on it.
#[derive(Clone, Copy)]
pub(super) struct Censored {
    pub value: f64,
    pub is_exact: bool,
}

/// The error of one forecast by a model that was fitted without its group.
#[derive(Clone, Copy)]
pub(super) struct HeldOutError {
    pub error: Censored,
    pub group: usize,
    pub weight: f64,
}

impl Quantiles {
    /// The quantiles of the error in a new group.
    pub fn for_new_group(errors: Vec<HeldOutError>) -> Self {
        let mut groups: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
        for HeldOutError { error, group, .. } in &errors {
            groups.entry(*group).or_default().push(error.value);
        }
        let means: Vec<f64> = groups.values().map(|errors| mean(errors)).collect();
        let margin = MARGIN * deviation(&means) / (means.len().max(2) - 1) as f64;
        Self::kaplan_meier(errors).widened(margin, margin)
    }

    /// The standard logistic distribution.
    pub fn logistic() -> Self {
        Self(array::from_fn(|place| logit(share(place))))
    }

    /// Moves p10 down by `down` and p90 up by `up`, and the others in proportion to their logits.
    pub fn widened(self, down: f64, up: f64) -> Self {
        let (shift, stretch) = ((up - down) / 2.0, (up + down) / 2.0 / logit(0.9));
        Self(array::from_fn(|place| self.0[place] + shift + stretch * logit(share(place))))
    }

    /// Keeps its median, and moves the others out so that each interval holds that of `other`.
    pub fn covering(self, other: Self) -> Self {
        Self(array::from_fn(|place| match share(place) {
            ..0.5 => self.0[place].min(other.0[place]),
            0.5 => self.0[place],
            _ => self.0[place].max(other.0[place]),
        }))
    }

    /// Moves p5 and p10 down to those of `other`, where these are lower.
    pub fn with_lower_tail_of(mut self, other: Self) -> Self {
        (0..2).for_each(|place| self.0[place] = self.0[place].min(other.0[place]));
        self
    }

    pub fn scaled(self, centre: f64, spread: f64) -> Self {
        Self(self.0.map(|quantile| centre + spread * quantile))
    }

    /// The scale of the logistic distribution whose outermost quantiles are as far apart.
    pub fn scale(&self) -> f64 {
        (self.0[QUANTILES - 2] - self.0[0]) / (-2.0 * logit(share(0)))
    }

    /// Upper quantiles that time-outs hide continue the known ones as a logistic distribution.
    fn kaplan_meier(mut errors: Vec<HeldOutError>) -> Self {
        errors.sort_by(|a, b| a.error.value.total_cmp(&b.error.value));
        let mut at_risk: f64 = errors.iter().map(|one| one.weight).sum();
        let (mut beyond, mut known) = (1.0, Vec::new());
        for HeldOutError { error, weight, .. } in &errors {
            if error.is_exact {
                beyond *= 1.0 - weight / at_risk.max(*weight);
            }
            at_risk -= weight;
            while known.len() < QUANTILES - 1 && 1.0 - beyond >= share(known.len()) - 1e-9 {
                known.push(error.value);
            }
        }
        // The first hidden quantile lies above every error, even those that are lower bounds.
        let (first_hidden, largest) = (known.len(), errors.last().map(|one| one.error.value));
        let Some(largest) = largest else { return Self::logistic() };
        let rise = |from: usize, to: usize| logit(share(to)) - logit(share(from));
        let scale = match known[..] {
            [first, .., last] => ((last - first) / rise(0, first_hidden - 1)).max(1.0),
            _ => 1.0,
        };
        let hidden = |place| largest + scale * rise(first_hidden, place);
        Self(array::from_fn(|place| known.get(place).copied().unwrap_or_else(|| hidden(place))))
    }
}

/// The share of a distribution that lies below the quantile at `place`.
pub(super) fn share(place: usize) -> f64 {
    (place + 1) as f64 / QUANTILES as f64
}

pub(super) fn logit(chance: f64) -> f64 {
    (chance / (1.0 - chance)).ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(value: u32, is_exact: bool, weight: f64) -> HeldOutError {
        HeldOutError { error: Censored { value: value.into(), is_exact }, group: 0, weight }
    }

    #[test]
    fn many_light_errors_count_as_one_heavy_one() {
        let light = (1..=10).map(|value| error(value, true, 0.1));
        let Quantiles(quantiles) =
            Quantiles::kaplan_meier(light.chain([error(99, true, 1.0)]).collect());
        assert_eq!([0, 4, 9, 10].map(|place| quantiles[place]), [1.0, 5.0, 10.0, 99.0]);
    }

    #[test]
    fn quantiles_that_time_outs_hide_lie_beyond_them() {
        let errors =
            (1..=20).map(|value| error(if value <= 10 { value } else { 50 }, value <= 10, 1.0));
        let Quantiles(quantiles) = Quantiles::kaplan_meier(errors.collect());
        assert_eq!(quantiles[9..11], [10.0, 50.0]);
        assert!(quantiles[10..].is_sorted_by(|a, b| a < b), "{quantiles:?}");
    }
}
