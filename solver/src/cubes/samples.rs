//! Estimates the work that is left from the dives so far.
//!
//! A dive is a random path to a leaf. Its costs, each divided by the chance of meeting it, are an
//! unbiased estimate of the whole open tree (Knuth 1975), if cubes cost later what they cost now.
//! They often cost less, because of the clauses learned meanwhile. So only recent dives count, and
//! the estimate allows for a *speed-up* `a`: whenever the work done doubles, the estimate of all the
//! work falls by a factor of 2^a. The run then ends at `spent × (estimate / spent)^(1 / (1 + a))`.
//! Where the hard cubes are too rare to be met, the end keeps receding, and `a` is negative.
//!
//! The constants were set on fourteen formulas.

/// Dives count if they began in this last part of the work so far, and the last few always do.
const RECENT_SHARE: f64 = 0.5;
const ALWAYS_RECENT: usize = 20;
/// Fewer dives than these say nothing of how much they vary, and of their trend.
const FEWEST_DIVES: usize = 3;
const FEWEST_FOR_TREND: usize = 8;
/// An estimate of up to this many times the work so far is believed, however much the dives vary.
const ALWAYS_PLAUSIBLE: f64 = 5.0;
/// Where splits do divide the work, each adds at most about this deviation to the logarithm of a
/// dive's estimate. Dives vary far more where a few learned clauses settle many cubes, as in miters.
const USUAL_DEVIATION_PER_SPLIT: f64 = 0.46;
/// The speed-up that is assumed when dives vary twice as much as usual.
const SPEED_UP_PER_EXCESS: f64 = 3.0;
/// A few dozen dives seldom meet the hardest cubes, so their mean is mostly too low by this factor.
const UNSEEN_FACTOR: f64 = 1.2;
/// The deviation of the logarithm that no number of dives removes.
const LEAST_DEVIATION: f64 = 0.3;
/// The lower end allows for this much more speed-up than was seen, and the upper end for a slow-down.
const UNSEEN_SPEED_UP: f64 = 0.25;
const UNSEEN_SLOW_DOWN: f64 = 0.15;
/// A slow-down is believed down to this `a`, and up to this many times the work so far.
const LEAST_SPEED_UP: f64 = -0.8;
const MOST_RECESSION: f64 = 3.0;
/// The 90% quantile of the standard normal distribution.
const Z_90: f64 = 1.28;

/// What one dive said.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    /// The ticks that all workers had spent when it began.
    pub spent: f64,
    /// Its estimate of the ticks that were left then.
    pub left: f64,
    /// The length of the cube that it refuted.
    pub depth: usize,
}

/// The ticks of search that refuting all open cubes will take.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TicksLeft {
    /// The lower end of the 80% interval.
    pub p10: f64,
    /// The median.
    pub p50: f64,
    /// The upper end.
    pub p90: f64,
    /// The ticks of search that this process has spent, to be compared with its time.
    pub spent: f64,
    /// The share of all work that is done, that of a checkpoint included.
    pub done: f64,
}

/// `inherited` is the work of the cubes that other processes have refuted.
pub fn estimate(samples: &[Sample], spent: f64, inherited: f64) -> Option<TicksLeft> {
    let recent = recent(samples, spent);
    if recent.len() < FEWEST_DIVES || spent == 0.0 {
        return None;
    }
    let count = recent.len() as f64;
    let log_mean = mean(recent, |sample| sample.left.ln());
    let variance = mean(recent, |sample| (sample.left.ln() - log_mean).powi(2));
    let deviation = (variance * count / (count - 1.0)).sqrt();
    let usual =
        USUAL_DEVIATION_PER_SPLIT * mean(recent, |sample| sample.depth as f64).max(1.0).sqrt();

    // One wild dive may not raise the mean past that of a log-normal with the usual deviation.
    let (plain_mean, plausible) = (mean(recent, |sample| sample.left), ALWAYS_PLAUSIBLE * spent);
    let then = plain_mean.min((log_mean + usual * usual / 2.0).exp().max(plausible));
    let since = mean(recent, |sample| spent - sample.spent);
    let at_present_cost = UNSEEN_FACTOR * (then - since).max(0.1 * then);
    let growth = (at_present_cost / spent).ln_1p();
    let left_with = |speed_up: f64| spent * (growth / (1.0 + speed_up)).exp_m1();

    let assumed = SPEED_UP_PER_EXCESS * (deviation / usual - 1.0).max(0.0);
    let seen = speed_up_seen(samples, spent).max(LEAST_SPEED_UP);
    let without_trend = left_with(assumed).max(at_present_cost.min(plausible));
    let p50 = if seen > 0.0 {
        without_trend.min(left_with(seen))
    } else {
        without_trend.max(left_with(seen).min(MOST_RECESSION * spent))
    };

    let squared_error = mean(recent, |sample| (sample.left / plain_mean - 1.0).powi(2)) / count;
    let noise = Z_90 * LEAST_DEVIATION.hypot(squared_error.ln_1p().sqrt());
    let down = (p50 / left_with(2.0 * assumed.max(seen) + UNSEEN_SPEED_UP + 2.0 / count)).ln();
    let up = (at_present_cost / p50).ln().abs() + UNSEEN_SLOW_DOWN * growth;
    let (p10, p90) = (p50 / noise.hypot(down).exp(), p50 * noise.hypot(up).exp());
    Some(TicksLeft { p10, p50, p90, spent, done: 1.0 - p50 / (spent + inherited + p50) })
}

/// Near the end, a dive is also too old once more work was done since than is left.
fn recent(samples: &[Sample], spent: f64) -> &[Sample] {
    let (mut count, mut sum) = (0, 0.0);
    for sample in samples.iter().rev() {
        let since = spent - sample.spent;
        if count >= ALWAYS_RECENT && since > (RECENT_SHARE * spent).min(sum / count as f64) {
            break;
        }
        (count, sum) = (count + 1, sum + sample.left - since);
    }
    &samples[samples.len() - count..]
}

/// How fast the dives' totals have fallen over the last two doublings of the work: the slope of a
/// line through their logarithms, two standard errors nearer to 0.
fn speed_up_seen(samples: &[Sample], spent: f64) -> f64 {
    let samples = &samples[samples.partition_point(|sample| sample.spent < spent / 4.0)..];
    if samples.len() < FEWEST_FOR_TREND {
        return 0.0;
    }
    let (x, y) = (|one: &Sample| one.spent.ln(), |one: &Sample| (one.spent + one.left).ln());
    let (x_mean, y_mean) = (mean(samples, x), mean(samples, y));
    let x_variance = mean(samples, |one| (x(one) - x_mean).powi(2));
    if x_variance == 0.0 {
        return 0.0;
    }
    let slope = mean(samples, |one| (x(one) - x_mean) * (y(one) - y_mean)) / x_variance;
    let residual = mean(samples, |one| (y(one) - y_mean - slope * (x(one) - x_mean)).powi(2));
    let error = (residual / x_variance / (samples.len() - 2) as f64).sqrt();
    -slope.signum() * (slope.abs() - 2.0 * error).max(0.0)
}

fn mean(samples: &[Sample], value: impl Fn(&Sample) -> f64) -> f64 {
    samples.iter().map(value).sum::<f64>() / samples.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Dives from 100 ticks up to 1,000, each of which says `total(spent)` in all.
    fn after_dives(total: impl Fn(f64) -> f64) -> TicksLeft {
        let sample = |spent: f64| Sample { spent, left: total(spent) - spent, depth: 10 };
        let samples: Vec<_> = (10..100).map(|tens| sample(10.0 * f64::from(tens))).collect();
        estimate(&samples, 1000.0, 0.0).unwrap()
    }

    #[test]
    fn steady_dives_are_believed() {
        let TicksLeft { p10, p50, p90, done, .. } = after_dives(|_| 5000.0);
        assert!(
            p10 < 4000.0 && (4000.0..5000.0).contains(&p50) && p90 < 10_000.0,
            "{p10} {p50} {p90}"
        );
        assert!((0.15..0.2).contains(&done));
    }

    #[test]
    fn an_end_that_keeps_receding_is_not_near() {
        let TicksLeft { p10, p50, .. } = after_dives(|spent| spent + 200.0);
        assert!(p10 < 200.0 && p50 > 2.0 * 200.0, "{p10} {p50}");
    }

    #[test]
    fn falling_dives_end_where_they_meet_the_work_done() {
        // 1e14 / spent³ equals spent at 3,162, though the latest dive says 100,000.
        let TicksLeft { p10, p50, .. } = after_dives(|spent| 1e14 / spent.powi(3));
        assert!(p10 < 2162.0 && (2000.0..4000.0).contains(&p50), "{p10} {p50}");
    }
}
