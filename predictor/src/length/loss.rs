//! The logistic likelihood of a value that may be only a lower bound, for boosting.

use super::calibration::Censored;
use crate::learn::Derivatives;

/// The derivatives of a target's loss with respect to the centre of a distribution of this scale.
/// All errors well above the scale have the same gradient, so the centre is near the median.
pub(super) fn centre_derivatives(target: Censored, centre: f64, scale: f64) -> Derivatives {
    let gradient = -slope(target.is_exact, (target.value - centre) / scale) / scale;
    // The mean curvature for errors of twice the scale: the true one vanishes in the tails.
    Derivatives { gradient: gradient as f32, hessian: (0.175 / (scale * scale)) as f32 }
}

/// The derivatives of an error's loss with respect to the logarithm of the spread.
pub(super) fn spread_derivatives(error: Censored, spread: f64) -> Derivatives {
    /// The Fisher information of the logarithm of a logistic scale, (π² + 3) / 9.
    const INFORMATION: f32 = 1.43;
    let z = error.value / spread;
    Derivatives {
        gradient: (f64::from(error.is_exact) - z * slope(error.is_exact, z)) as f32,
        hessian: INFORMATION,
    }
}

/// The derivative at `z` of minus the logarithm of the logistic density or, for a lower bound, of
/// the logistic survival function.
fn slope(is_exact: bool, z: f64) -> f64 {
    let below = 1.0 / (1.0 + (-z).exp());
    if is_exact { 2.0 * below - 1.0 } else { below }
}
