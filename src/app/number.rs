//! Numbers as a reader wants them: three significant digits, and no more.

/// `0.0123`, `4.57`, `1230`, `45.7k`, `1.2M`, `3.4e15`. The command line accepts each of them.
pub(crate) fn short(value: f64) -> String {
    if value.is_nan() {
        return "–".to_owned();
    }
    if value.is_infinite() {
        return if value > 0.0 { "∞" } else { "-∞" }.to_owned();
    }
    let rounded = significant(value, 3);
    match rounded.abs() {
        0.0 => "0".to_owned(),
        1e-4..1e4 => rounded.to_string(),
        1e4..1e6 => format!("{}k", significant(rounded / 1e3, 3)),
        1e6..1e9 => format!("{}M", significant(rounded / 1e6, 3)),
        1e9..1e12 => format!("{}G", significant(rounded / 1e9, 3)),
        _ => format!("{rounded:e}"),
    }
}

/// A share from 0 to 1 as `0.12%`, `37%` or `99.7%`. It never rounds to `100%` or `0%`.
pub(crate) fn percent(share: f64) -> String {
    match share * 100.0 {
        value if value.is_nan() => "–".to_owned(),
        value if value > 99.9 && value < 100.0 => ">99.9%".to_owned(),
        value if value > 0.0 && value < 0.01 => "<0.01%".to_owned(),
        value if value.abs() > 99.0 => format!("{}%", significant(value, 3)),
        value => format!("{}%", significant(value, 2)),
    }
}

/// `1 run`, `2 runs`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The number with `digits` significant digits that is nearest to `value`.
pub(crate) fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_carries_into_the_next_suffix() {
        let shown = [0.012345, 4.567, 1234.0, 9999.0, 999_999.0, -45_678.0, 3.4e15].map(short);
        assert_eq!(shown, ["0.0123", "4.57", "1230", "10k", "1M", "-45.7k", "3.4e15"]);
    }

    #[test]
    fn nearly_all_is_not_all() {
        let shown = [0.0, 1e-6, 0.374, 0.997, 0.99999, 1.0].map(percent);
        assert_eq!(shown, ["0%", "<0.01%", "37%", "99.7%", ">99.9%", "100%"]);
    }
}
