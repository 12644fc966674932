//! Amounts as people type them: `20k`, `5M`, `1e6`, `90s`, `1h30m`.

use std::{fmt, str::FromStr, time::Duration};

use crate::Unit;

/// A text that is no amount.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{text}` is not {expected}")]
pub struct QuantityError {
    text: String,
    expected: &'static str,
}

/// A time was given where lengths count something else.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "`{given}` is in seconds, but lengths here count {unit}: \
     give a number of {unit}, or make the unit seconds"
)]
pub struct UnitMismatch {
    given: String,
    unit: Unit,
}

/// The length of a run as it was typed. A time such as `2s` is in seconds. A bare number such as
/// `20k` is in whatever unit is in force where it is used.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    amount: f64,
    is_time: bool,
}

impl Length {
    /// The unit that it was typed with.
    pub fn unit(self) -> Option<Unit> {
        self.is_time.then_some(Unit::Seconds)
    }

    /// Its size where lengths count `unit`.
    pub fn in_unit(self, unit: Unit) -> Result<f64, UnitMismatch> {
        UnitMismatch::check(self, self.unit(), unit).map(|()| self.amount)
    }

    pub(crate) fn amount(self) -> f64 {
        self.amount
    }
}

impl From<Duration> for Length {
    fn from(time: Duration) -> Self {
        Self { amount: time.as_secs_f64(), is_time: true }
    }
}

impl FromStr for Length {
    type Err = QuantityError;

    fn from_str(text: &str) -> Result<Self, QuantityError> {
        let length = match (scaled_count(text), time(text)) {
            (Some(amount), None) => Some(Self { amount, is_time: false }),
            (None, Some(amount)) => Some(Self { amount, is_time: true }),
            // Only a final `m` reads both ways. As a capital it has the usual meaning.
            (Some(amount), Some(_)) if text.contains('M') => Some(Self { amount, is_time: false }),
            (Some(_), Some(_)) => {
                return Err(error(text, "clear: write M for millions, or min for minutes"));
            }
            (None, None) => None,
        };
        length.filter(|length| length.amount > 0.0).ok_or_else(|| {
            error(text, "a positive amount such as 100, 20k, 5M, 1e6, 90s, 10min or 1h30m")
        })
    }
}

impl fmt::Display for Length {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.amount, if self.is_time { "s" } else { "" })
    }
}

impl UnitMismatch {
    /// Refuses `given` if it has a unit of its own, other than the `unit` in force.
    pub(crate) fn check(
        given: impl fmt::Display,
        own: Option<Unit>,
        unit: Unit,
    ) -> Result<(), Self> {
        match own {
            Some(own) if own != unit => Err(Self { given: given.to_string(), unit }),
            _ => Ok(()),
        }
    }
}

/// A whole number, with an optional `k`, `M`, `G` or `T`.
pub fn count(text: &str) -> Result<u64, QuantityError> {
    let whole = |value: f64| {
        // 1.1k is a hair above 1100 in binary.
        ((value - value.round()).abs() < 1e-6 && value <= u64::MAX as f64)
            .then_some(value.round() as u64)
    };
    (text.trim().parse().ok())
        .or_else(|| scaled_count(text).and_then(whole))
        .ok_or_else(|| error(text, "a whole number such as 500, 20k, 5M or 1e6"))
}

/// A time in seconds: a bare number of them, `0.5s`, `10 min`, `1h30m` or `1:30:00`.
pub fn seconds(text: &str) -> Result<f64, QuantityError> {
    (number(text).or_else(|| time(text)))
        .ok_or_else(|| error(text, "a time such as 90, 0.5s, 10m, 1h30m or 1:30:00"))
}

/// The seconds in the unit of time that `name` stands for, in any case: `ms`, `Sec`, `hours`.
pub fn seconds_per(name: &str) -> Option<f64> {
    Some(match name.to_lowercase().as_str() {
        "ns" | "nsec" | "nsecs" | "nanos" | "nanosecond" | "nanoseconds" => 1e-9,
        // The micro sign and the Greek letter look alike.
        "us" | "\u{b5}s" | "\u{3bc}s" | "usec" | "usecs" | "micros" | "microsecond"
        | "microseconds" => 1e-6,
        "ms" | "msec" | "msecs" | "millis" | "millisecond" | "milliseconds" => 1e-3,
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
        "m" | "min" | "mins" | "minute" | "minutes" => 60.0,
        "h" | "hr" | "hrs" | "hour" | "hours" => 3600.0,
        "d" | "day" | "days" => 86_400.0,
        _ => return None,
    })
}

fn scaled_count(text: &str) -> Option<f64> {
    let text = text.trim();
    let factor = match text.chars().next_back()? {
        'k' | 'K' => 1e3,
        'm' | 'M' => 1e6,
        'g' | 'G' => 1e9,
        'T' => 1e12,
        _ => return number(text),
    };
    Some(number(&text[..text.len() - 1])? * factor).filter(|value| value.is_finite())
}

/// A time that says that it is one, by its units or its colons.
fn time(text: &str) -> Option<f64> {
    let seconds = if text.contains(':') { clock_time(text) } else { time_with_units(text) };
    seconds.filter(|seconds| seconds.is_finite())
}

/// `h:mm:ss`. With one colon the hours and minutes cannot be told from minutes and seconds.
fn clock_time(text: &str) -> Option<f64> {
    let fields: Vec<f64> = text.split(':').map(number).collect::<Option<_>>()?;
    let &[hours, minutes, seconds] = fields.as_slice() else { return None };
    (minutes < 60.0 && seconds < 60.0).then_some(3600.0 * hours + 60.0 * minutes + seconds)
}

/// Numbers with units, from the largest unit down: `1h30m`, `2 min 3.5 s`.
fn time_with_units(text: &str) -> Option<f64> {
    // No unit begins with an `e`, so that letter belongs to the number: `1e3s`.
    let starts_unit =
        |character: char| character.is_alphabetic() && !matches!(character, 'e' | 'E');
    let (mut rest, mut total, mut last_unit) = (text.trim(), None, f64::INFINITY);
    while !rest.is_empty() {
        let (digits, tail) = rest.split_at(rest.find(starts_unit)?);
        let name_end = tail.find(|character: char| !character.is_alphabetic());
        let (name, tail) = tail.split_at(name_end.unwrap_or(tail.len()));
        last_unit = seconds_per(name).filter(|&unit| unit < last_unit)?;
        *total.get_or_insert(0.0) += number(digits)? * last_unit;
        rest = tail.trim_start();
    }
    total
}

fn number(text: &str) -> Option<f64> {
    let value: f64 = text.trim().replace('_', "").parse().ok()?;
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
    fn times_take_one_unit_or_several() {
        for (text, value) in [
            ("90", 90.0),
            ("90s", 90.0),
            ("3H", 10_800.0),
            ("2m", 120.0),
            ("500ms", 0.5),
            ("1e3ms", 1.0),
            ("2 Seconds", 2.0),
            ("1h30m", 5400.0),
            ("1 day 2 hours", 93_600.0),
            ("0m1.5s", 1.5),
            ("1:30:00", 5400.0),
        ] {
            assert_eq!(seconds(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn a_length_keeps_the_unit_that_it_was_typed_with() {
        let length = |text: &str| text.parse::<Length>().unwrap();
        for text in ["1min", "60s", "0h1m", "0:01:00"] {
            assert_eq!(length(text).in_unit(Unit::Seconds), Ok(60.0));
            assert!(length(text).in_unit(Unit::Backtracks).is_err(), "{text}");
        }
        assert_eq!((length("5M").unit(), length("5M").in_unit(Unit::Ticks)), (None, Ok(5e6)));
    }

    #[test]
    fn nonsense_is_refused() {
        for text in
            ["", "k", "s", "-1", "nan", "inf", "1e999", "3 apples", "é", "1h30", "1s1h", "1:30"]
        {
            let is_length = text.parse::<Length>().is_ok();
            assert!(count(text).is_err() && seconds(text).is_err() && !is_length, "{text}");
        }
        assert!(count("1.5").is_err() && count("1e30").is_err() && count("2s").is_err());
        assert!("0".parse::<Length>().is_err());
        assert!("5m".parse::<Length>().unwrap_err().to_string().contains("min for minutes"));
    }
}
