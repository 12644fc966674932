//! Limits as people type them, on a command line or in a file.

use std::{num::NonZeroUsize, thread, time::Duration};

use tailcut_strategies::quantity;

/// More than the largest machines have cores, and few enough that a typing slip swamps nothing.
const MOST_PROCESSES: usize = 1024;

/// How many programs run at a time.
pub(crate) fn processes(text: &str) -> Result<NonZeroUsize, String> {
    let count = text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= MOST_PROCESSES);
    count.ok_or_else(|| format!("`{text}` is not a number from 1 to {MOST_PROCESSES}"))
}

/// The count that was asked for, or else one for each core that we may use.
pub(crate) fn or_all_cores(count: Option<NonZeroUsize>) -> usize {
    count.or(thread::available_parallelism().ok()).map_or(1, usize::from)
}

/// A time such as `90`, `0.5s` or `3h`.
pub(crate) fn time(text: &str) -> Result<Duration, String> {
    let seconds = quantity::seconds(text).map_err(|error| error.to_string())?;
    Duration::try_from_secs_f64(seconds).map_err(|_| format!("`{text}` is too long a time"))
}

/// A size in bytes, such as `500M` or `4GB`.
pub(crate) fn memory(text: &str) -> Result<u64, String> {
    // Nothing runs in less, so a smaller number was meant in some other unit.
    let size =
        quantity::count(text.trim_end_matches(['B', 'b'])).ok().filter(|&size| size >= 1_000_000);
    size.ok_or_else(|| format!("`{text}` is not a size such as 500M or 4G"))
}
