//! Amounts as people type them: `20k`, `5M`, `1e6`, `90s`, `3h`.

/// A text that is no amount.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` is not {expected}")]
pub struct QuantityError {
    text: String,
    expected: &'static str,
}

/// Lower-case `m` is in neither table: it is a million in a count and a minute in a time.
const COUNTS: &[(&str, f64)] =
    &[("", 1.0), ("k", 1e3), ("K", 1e3), ("M", 1e6), ("G", 1e9), ("g", 1e9), ("T", 1e12)];
const TIMES: &[(&str, f64)] =
    &[("", 1.0), ("ms", 1e-3), ("s", 1.0), ("min", 60.0), ("h", 3600.0), ("d", 86_400.0)];

/// A whole number, with an optional `k`, `M`, `G` or `T`.
pub fn count(text: &str) -> Result<u64, QuantityError> {
    let whole = |value: f64| {
        // 1.1k is a hair above 1100 in binary.
        ((value - value.round()).abs() < 1e-6 && value <= u64::MAX as f64)
            .then_some(value.round() as u64)
    };
    (text.trim().parse().ok())
        .or_else(|| scaled(text, &[COUNTS, &[("m", 1e6)]]).and_then(whole))
        .ok_or_else(|| error(text, "a whole number such as 500, 20k, 5M or 1e6"))
}

/// A time in seconds, with an optional `ms`, `s`, `m`, `h` or `d`.
pub fn seconds(text: &str) -> Result<f64, QuantityError> {
    scaled(&text.to_ascii_lowercase(), &[TIMES, &[("m", 60.0)]])
        .ok_or_else(|| error(text, "a time such as 90, 0.5s, 10m or 3h"))
}

/// The positive length of a run, whose unit is given elsewhere: a count or a time.
pub fn length(text: &str) -> Result<f64, QuantityError> {
    scaled(text, &[COUNTS, TIMES])
        .filter(|&length| length > 0.0)
        .ok_or_else(|| error(text, "a positive amount such as 100, 20k, 5M, 1e6, 90s, 10min or 3h"))
}

fn scaled(text: &str, tables: &[&[(&str, f64)]]) -> Option<f64> {
    let text = text.trim();
    let digits = text.trim_end_matches(|character: char| character.is_ascii_alphabetic());
    let suffix = &text[digits.len()..];
    let (_, factor) = tables.iter().copied().flatten().find(|(name, _)| *name == suffix)?;
    let value = digits.trim_end().replace('_', "").parse::<f64>().ok()? * factor;
    (value.is_finite() && value >= 0.0).then_some(value)
}

fn error(text: &str, expected: &'static str) -> QuantityError {
    QuantityError { text: text.to_owned(), expected }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_take_suffixes_and_exponents() {
        for (text, value) in
            [("20k", 20_000), ("5M", 5_000_000), ("1e6", 1_000_000), ("1.1k", 1100)]
        {
            assert_eq!(count(text), Ok(value));
        }
        assert_eq!(count("18446744073709551615"), Ok(u64::MAX));
    }

    #[test]
    fn times_take_suffixes() {
        for (text, value) in
            [("90", 90.0), ("90s", 90.0), ("3h", 10_800.0), ("2m", 120.0), ("500ms", 0.5)]
        {
            assert_eq!(seconds(text), Ok(value));
        }
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "k", "-1", "nan", "inf", "1e999", "3 apples", "é"] {
            assert!(
                count(text).is_err() && seconds(text).is_err() && length(text).is_err(),
                "{text}"
            );
        }
        assert!(count("1.5").is_err() && count("1e30").is_err() && length("0").is_err());
        assert!(length("5m").is_err(), "minutes or millions");
    }
}
