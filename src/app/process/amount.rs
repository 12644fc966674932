//! Limits as people type them, on a command line or in a file.

use std::{num::NonZeroUsize, thread, time::Duration};

use tailcut_strategies::quantity;

/// More than the largest machines have cores, yet few enough that a typo cannot exhaust a machine.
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

/// A size in bytes, such as `500M`, `4 gb` or `4GiB`. Only a unit with an `i` is a power of 1,024.
pub(crate) fn memory(text: &str) -> Result<u64, String> {
    let typed = text.trim().to_lowercase().replace('_', "");
    let number = typed.trim_end_matches(char::is_alphabetic);
    let bytes = (number.trim().parse::<f64>().ok().zip(bytes_per(&typed[number.len()..])))
        .map(|(number, unit)| (number * unit).round());
    // No program runs in less than a megabyte, so a smaller number was meant in another unit.
    let bytes = bytes.filter(|bytes| (1e6..u64::MAX as f64).contains(bytes));
    bytes
        .map(|bytes| bytes as u64)
        .ok_or_else(|| format!("`{text}` is not a size of 1M or more, such as 500M, 4G or 4GiB"))
}

fn bytes_per(unit: &str) -> Option<f64> {
    let prefix = ["bytes", "byte", "b"].iter().find_map(|word| unit.strip_suffix(word));
    let (base, power): (f64, _) = match prefix.unwrap_or(unit) {
        "" => (1.0, 1),
        "k" | "kilo" => (1000.0, 1),
        "m" | "mega" => (1000.0, 2),
        "g" | "giga" => (1000.0, 3),
        "t" | "tera" => (1000.0, 4),
        "ki" | "kibi" => (1024.0, 1),
        "mi" | "mebi" => (1024.0, 2),
        "gi" | "gibi" => (1024.0, 3),
        "ti" | "tebi" => (1024.0, 4),
        _ => return None,
    };
    Some(base.powi(power))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_type_them() {
        for (texts, bytes) in [
            (&["4G", "4 gb", "4GB", " 4 Gigabytes", "4e9", "4_000_000_000"][..], 4_000_000_000),
            (&["4GiB", "4 gib", "4Gi", "4096MiB", "4 gibibytes"], 4 << 30),
            (&["512MB", "512m", "0.512G", "512000 kB", "512000000B"], 512_000_000),
        ] {
            texts.iter().for_each(|text| assert_eq!(memory(text), Ok(bytes), "{text}"));
        }
        for text in ["", "G", "2048", "-4G", "1,5G", "4s", "4min", "inf", "nanG", "1e30", "4é"] {
            assert!(memory(text).is_err(), "{text}");
        }
    }
}
