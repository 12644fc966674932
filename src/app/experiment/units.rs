//! The unit of an experiment's lengths. A time such as `10s` implies seconds, and is an error
//! beside any other unit.

use tailcut_strategies::{Unit, quantity::Length};

use crate::app::number::short;

/// The value of `--unit`, or else seconds if any of `lengths` is a time.
pub(crate) fn requested_unit(unit: Option<Unit>, lengths: &[Option<Length>]) -> Option<Unit> {
    unit.or_else(|| lengths.iter().flatten().find_map(|length| length.unit()))
}

/// The value of `flag`, if it was given, where lengths count `unit`.
pub(crate) fn flag_in_unit(
    flag: &str,
    length: Option<Length>,
    unit: Unit,
) -> Result<Option<f64>, String> {
    length
        .map(|length| length.in_unit(unit))
        .transpose()
        .map_err(|error| format!("{flag}: {error}"))
}

/// `20k backtracks`, `0.5s`.
pub(crate) fn with_unit(length: f64, unit: Unit) -> String {
    match unit {
        // `12ks` would not be read back.
        Unit::Seconds if length >= 1e3 => format!("{length:.0}s"),
        Unit::Seconds => format!("{}s", short(length)),
        _ => format!("{} {unit}", short(length)),
    }
}
