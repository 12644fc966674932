//! The line that `solve` keeps up to date on a terminal.

use indicatif::HumanCount;

use crate::{Progress, app::report::forecast::time_left};

/// Such as `3.5 s, 81,204 backtracks; about 12 s left (3 s to 2 min)`.
pub(super) fn describe(progress: &Progress) -> String {
    let (seconds, backtracks) =
        (progress.stats.seconds, HumanCount(progress.stats.work.backtracks));
    let forecast = progress.time_left.as_ref().map(|left| format!("; {}", time_left(left)));
    format!("{seconds:.1} s, {backtracks} backtracks{}", forecast.unwrap_or_default())
}
