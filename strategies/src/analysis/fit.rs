//! Pareto, Weibull and lognormal distributions, fitted by maximum likelihood. A finished or failed run
//! counts by its density, and a timed-out run by its chance of lasting so long. Runs of length 0
//! are left out.

use std::f64::consts::TAU;

use serde::Serialize;

use super::{Estimate, Sample, Survival};

const FEWEST_FINISHED: usize = 5;

/// A family of distributions with a shape and a scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Distribution {
    /// Outlasts t with chance (t / scale)^-shape, from t = scale.
    Pareto,
    /// Outlasts t with chance exp(-(t / scale)^shape).
    Weibull,
    /// Its logarithm is normal, with mean ln(scale) and standard deviation shape.
    Lognormal,
}

/// The member of a family that explains a sample best.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Fit {
    /// The family.
    pub law: Distribution,
    /// Its shape.
    #[serde(serialize_with = "Estimate::as_value_and_interval")]
    pub shape: Estimate,
    /// Its scale.
    #[serde(serialize_with = "Estimate::as_value_and_interval")]
    pub scale: Estimate,
    /// The logarithm of the likelihood. Each family has two parameters, so these compare.
    pub log_likelihood: f64,
    /// The greatest gap between its survival curve and the sample's.
    pub largest_gap: f64,
}

impl Fit {
    /// The distributions that can be fitted, best first.
    pub(super) fn all(sample: &Sample) -> Vec<Self> {
        let mut sample = sample.coarse();
        sample.groups.retain(|group| group.length > 0.0);
        if sample.over() < FEWEST_FINISHED {
            return Vec::new();
        }
        let laws = [Distribution::Pareto, Distribution::Weibull, Distribution::Lognormal];
        let mut fits: Vec<_> = laws.into_iter().filter_map(|law| Self::new(law, &sample)).collect();
        fits.sort_by(|a, b| b.log_likelihood.total_cmp(&a.log_likelihood));
        fits
    }

    /// The chance that a run outlasts `length`.
    pub fn beyond(&self, length: f64) -> f64 {
        let slope = self.law.slope_or_shape(self.shape.value);
        self.law.log_terms(slope * (length / self.scale.value).ln(), false)[0].exp()
    }

    fn new(law: Distribution, sample: &Sample) -> Option<Self> {
        let logs = Logs::new(sample)?;
        let line = logs.most_likely(law, None)?;
        let parameters = |line: Line| [law.slope_or_shape(line.slope), line.log_scale().exp()];
        let [shape, mut scale] = Estimate::bootstrap_all(parameters(line), |random| {
            let logs = Logs::new(&sample.resampled(random));
            logs.and_then(|logs| logs.most_likely(law, Some(line)))
                .map_or([f64::NAN; 2], parameters)
        });
        // Pareto's scale is the shortest run, and the bootstrap fails for a minimum.
        if law == Distribution::Pareto {
            scale = Estimate::point(scale.value);
        }
        let log_likelihood = logs.likelihood(law, line).value;
        let mut fit = Self { law, shape, scale, log_likelihood, largest_gap: 0.0 };
        let mut before = 1.0;
        for (length, after) in Survival::new(sample).points() {
            let fitted = fit.beyond(length);
            fit.largest_gap = fit.largest_gap.max(before - fitted).max(fitted - after);
            before = after;
        }
        Some(fit)
    }
}

/// In each family, z = slope × ln(t) - offset has a standard distribution. The likelihood is
/// concave in these two, so Newton's method finds its one maximum.
#[derive(Clone, Copy)]
struct Line {
    slope: f64,
    offset: f64,
}

impl Line {
    fn log_scale(self) -> f64 {
        self.offset / self.slope
    }
}

impl Distribution {
    /// Turns the slope of a [`Line`] into the shape, or the shape into the slope.
    fn slope_or_shape(self, value: f64) -> f64 {
        if self == Self::Lognormal { value.recip() } else { value }
    }

    /// The logarithm of z's density if `finished`, or else of its survival, and two derivatives.
    fn log_terms(self, z: f64, finished: bool) -> [f64; 3] {
        match (self, finished) {
            (Self::Pareto, _) => [-z.max(0.0), -1.0, 0.0],
            (Self::Weibull, true) => [z - z.exp(), 1.0 - z.exp(), -z.exp()],
            (Self::Weibull, false) => [-z.exp(); 3],
            (Self::Lognormal, true) => [log_normal_density(z), -z, -1.0],
            (Self::Lognormal, false) => {
                let log_survival = log_normal_survival(z);
                let hazard = (log_normal_density(z) - log_survival).exp();
                [log_survival, -hazard, hazard * (z - hazard)]
            }
        }
    }
}

/// A sample on a logarithmic axis, in which runs finished at two lengths or more.
struct Logs(Vec<Log>);

struct Log {
    length: f64,
    weight: f64,
    finished: bool,
}

/// The logarithm of the likelihood, with Newton's step towards its maximum.
struct Likelihood {
    value: f64,
    step: Line,
}

impl Logs {
    fn new(sample: &Sample) -> Option<Self> {
        sample.groups_over().nth(1)?;
        let logs = sample.groups.iter().map(|group| Log {
            length: group.length.ln(),
            weight: group.count as f64,
            finished: group.is_over(),
        });
        Some(Self(logs.collect()))
    }

    fn most_likely(&self, law: Distribution, near: Option<Line>) -> Option<Line> {
        let shortest = self.0.iter().find(|log| log.finished)?.length;
        if law == Distribution::Pareto {
            let finished: f64 = self.0.iter().filter(|log| log.finished).map(|l| l.weight).sum();
            let spent: f64 = self.0.iter().map(|l| l.weight * (l.length - shortest).max(0.0)).sum();
            let slope = finished / spent;
            return slope.is_finite().then_some(Line { slope, offset: slope * shortest });
        }
        let longest = self.0.last()?.length;
        let slope = 2.0 / (longest - shortest);
        let mut line = near.unwrap_or(Line { slope, offset: slope * longest });
        let mut here = self.likelihood(law, line);
        for _ in 0..100 {
            if (here.step.slope / line.slope).abs() < 1e-5
                && (here.step.offset - here.step.slope * line.log_scale()).abs() < 1e-5
            {
                return Some(line);
            }
            (line, here) = (0..40).find_map(|halvings| {
                let share = 0.5f64.powi(halvings);
                let slope = line.slope + share * here.step.slope;
                let next = Line { slope, offset: line.offset + share * here.step.offset };
                let there = self.likelihood(law, next);
                (there.value >= here.value).then_some((next, there))
            })?;
        }
        None
    }

    fn likelihood(&self, law: Distribution, Line { slope, offset }: Line) -> Likelihood {
        let (mut value, mut finished) = (0.0, 0.0);
        // The first and second derivatives by slope (s) and offset (o).
        let (mut s, mut o, mut ss, mut so, mut oo) = (0.0, 0.0, 0.0, 0.0, 0.0);
        for log in &self.0 {
            let terms = law.log_terms(slope * log.length - offset, log.finished);
            let [term, first, second] = terms.map(|term| term * log.weight);
            value += term;
            (s, o) = (s + first * log.length, o - first);
            (ss, so, oo) =
                (ss + second * log.length.powi(2), so - second * log.length, oo + second);
            if log.finished {
                value -= log.weight * log.length;
                finished += log.weight;
            }
        }
        value += finished * slope.ln();
        (s, ss) = (s + finished / slope, ss - finished / (slope * slope));
        let determinant = ss * oo - so * so;
        let (slope, offset) = ((so * o - oo * s) / determinant, (so * s - ss * o) / determinant);
        Likelihood { value, step: Line { slope, offset } }
    }
}

fn log_normal_density(z: f64) -> f64 {
    -0.5 * (z * z + TAU.ln())
}

/// By the Taylor series near 0, and by Laplace's continued fraction far from it.
fn log_normal_survival(z: f64) -> f64 {
    if z.abs() < 3.0 {
        let series = (1..40).rev().fold(1.0, |rest, k| 1.0 + rest * z * z / f64::from(2 * k + 1));
        return (0.5 - z * series * log_normal_density(z).exp()).ln();
    }
    let hazard = (1..60).rev().fold(z.abs(), |rest, k| z.abs() + f64::from(k) / rest);
    let log_tail = log_normal_density(z) - hazard.ln();
    if z > 0.0 { log_tail } else { (-log_tail.exp()).ln_1p() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_normal_tail_matches_its_table() {
        for (z, tail) in
            [(0.0, 0.5), (1.0, 0.158_655_253_9), (-3.0, 0.998_650_102), (5.0, 2.866_515_719e-7)]
        {
            assert!((log_normal_survival(z).exp() / tail - 1.0).abs() < 1e-8, "{z}");
        }
    }
}
