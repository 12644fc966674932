//! Values of which some are known only to be larger, as the length of a run that timed out is.

/// A value, or a lower bound on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Censored {
    pub value: f64,
    pub is_exact: bool,
}

/// The Kaplan–Meier estimate of a distribution: each exact value, with the share at or below it.
pub(crate) struct Distribution(Vec<(f64, f64)>);

impl Distribution {
    pub fn of(mut values: Vec<Censored>) -> Self {
        values.sort_by(|a, b| a.value.total_cmp(&b.value).then(b.is_exact.cmp(&a.is_exact)));
        let mut above = 1.0;
        let exact = values.iter().enumerate().filter(|(_, one)| one.is_exact);
        let step = |(place, one): (usize, &Censored)| {
            above *= 1.0 - 1.0 / (values.len() - place) as f64;
            (one.value, 1.0 - above)
        };
        Self(exact.map(step).collect())
    }

    pub fn share_up_to(&self, limit: f64) -> f64 {
        let steps = &self.0[..self.0.partition_point(|&(value, _)| value <= limit)];
        steps.last().map_or(0.0, |&(_, share)| share)
    }

    /// The value that has `share` at or below it, unless that is hidden behind the bounds.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        self.0.get(self.0.partition_point(|&(_, below)| below < share)).map(|&(value, _)| value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_passes_its_weight_to_the_larger_values() {
        let values = [(1.0, true), (2.0, false), (3.0, true), (4.0, false)];
        let distribution =
            Distribution::of(values.map(|(value, is_exact)| Censored { value, is_exact }).to_vec());
        assert_eq!([2.5, 9.0].map(|limit| distribution.share_up_to(limit)), [0.25, 0.625]);
        assert_eq!([0.5, 0.7].map(|share| distribution.quantile(share)), [Some(3.0), None]);
    }
}
