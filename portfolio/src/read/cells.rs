//! The values that the cells of all formats hold.

use tailcut_instances::sheet::{SheetError, quoted};
pub(super) use tailcut_predictor::results::is_missing;

use crate::table::Goal;

/// A number with a decimal point, or NaN for a missing one.
pub(super) fn number(cell: &str) -> Result<f64, String> {
    let missing = || is_missing(cell).then_some(f64::NAN);
    cell.parse().ok().or_else(missing).ok_or_else(|| {
        let hint = if cell.contains(',') { ": this format needs a decimal point" } else { "" };
        format!("{} is not a number{hint}", quoted(cell))
    })
}

/// Checks a run time or a feature cost.
pub(super) fn duration(seconds: f64) -> Result<f64, String> {
    if seconds < 0.0 { Err(format!("the time {seconds} is negative")) } else { Ok(seconds) }
}

pub(super) fn goal(cell: &str) -> Result<Goal, String> {
    match cell.to_lowercase().as_str() {
        "" | "sat" | "satisfy" => Ok(Goal::Satisfy),
        "min" | "minimize" | "minimise" => Ok(Goal::Minimize),
        "max" | "maximize" | "maximise" => Ok(Goal::Maximize),
        _ => Err(format!("the goal {} is none of sat, min and max", quoted(cell))),
    }
}

pub(super) fn fold(number: f64) -> Result<u32, String> {
    let fold = number as u32;
    if f64::from(fold) == number {
        Ok(fold)
    } else {
        Err(format!("the fold {number} is not a whole number"))
    }
}

/// The name of a feature that is known only by its place, from 1.
pub(super) fn numbered_feature(place: usize) -> String {
    format!("feature {place}")
}

pub(super) fn at_line(line: usize) -> impl Fn(String) -> SheetError {
    move |problem| SheetError { line, problem }
}
