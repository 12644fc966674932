//! The ways in which one length is written.

use tailcut_instances::sheet::looks_numeric;
use tailcut_strategies::quantity;

use super::words::{self, Status};

/// How a length is written.
#[derive(Clone, Copy)]
pub(super) enum Form<'a> {
    Bare(&'a str),
    /// A number, and the seconds in the unit after it.
    WithUnit(&'a str, f64),
    /// `1m30.5s`
    Compound(&'a str),
    /// `1:30.5`, `0:01:30` or `2-00:01:30`
    Clock(&'a str),
}

impl<'a> Form<'a> {
    pub(super) fn of(text: &'a str) -> Self {
        let number = text.trim_end_matches(char::is_alphabetic);
        // A capital M is a million.
        let unit = Some(&text[number.len()..]).filter(|&unit| !unit.is_empty() && unit != "M");
        let has_letters = number.contains(|c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E'));
        match unit.and_then(quantity::seconds_per) {
            _ if !text.contains(|c: char| c.is_ascii_digit()) => Self::Bare(text),
            _ if text.contains(':') => Self::Clock(text),
            Some(_) if has_letters => Self::Compound(text),
            Some(seconds) => Self::WithUnit(number.trim_end(), seconds),
            None => Self::Bare(text),
        }
    }
}

/// A cell in a column of costs.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub length: Option<&'a str>,
    pub status: Option<Status>,
}

/// Parts a length from its mark: `>60`, `60+`, `60 (timeout)`. A bare `timeout` has no length.
pub(super) fn unmarked(cell: &str) -> Cell<'_> {
    let alone = Status::of_word(cell).filter(|status| !status.is_success());
    let alone = alone.or(cell.eq_ignore_ascii_case("t").then_some(Status::TimedOut));
    if alone.is_some() || words::is_missing(cell) {
        return Cell { length: None, status: alone };
    }
    let mut gaps = cell.match_indices(char::is_whitespace).take(8);
    let with_word = gaps.find_map(|(gap, _)| {
        let status = Status::of_word(cell[gap..].trim().trim_matches(['(', ')']))?;
        Some((&cell[..gap], Some(status)))
    });
    let (text, status) = with_word.unwrap_or((cell, None));
    let length = text.trim_start_matches(['>', '≥', '=']).trim_end_matches(['+', '*']);
    let is_marked = length.len() < text.len() && !text.starts_with('=');
    Cell { length: Some(length.trim()), status: is_marked.then_some(Status::TimedOut).or(status) }
}

impl Cell<'_> {
    /// Whether it looks like a cost, or says why there is none. A date or a hash does not.
    pub(super) fn is_cost(self) -> bool {
        self.length.is_none_or(|text| match Form::of(text) {
            Form::Bare(number) | Form::WithUnit(number, _) => {
                looks_numeric(number) && number.matches('-').count() < 2
            }
            Form::Compound(text) => compound(text).is_some(),
            Form::Clock(text) => clock(text).is_some(),
        })
    }
}

/// Whether a clock time plainly ends in seconds, by its decimals or by its three fields.
pub(super) fn has_seconds(clock: &str) -> bool {
    clock.contains(['.', ',']) || clock.matches(':').count() > 1
}

/// A clock time in the unit of its last field. Days stand before it as Slurm, pandas and Python
/// write them: `2-`, `2 days ` or `2 days, `.
pub(super) fn clock(text: &str) -> Option<f64> {
    let (days, time) = text.rsplit_once(['-', ' ']).unwrap_or(("0", text));
    let days =
        days.trim_end_matches([',', 's']).trim_end_matches("day").trim().parse::<u32>().ok()?;
    let (leading, last) = time.rsplit_once(':')?;
    let last: f64 =
        last.replace(',', ".").parse().ok().filter(|last| (0.0..=60.0).contains(last))?;
    let leading: Vec<u32> =
        leading.split(':').map(|field| field.parse().ok()).collect::<Option<_>>()?;
    let minutes = match leading[..] {
        [minutes] if days == 0 => f64::from(minutes),
        [hours, minutes] if minutes < 60 => 60.0 * f64::from(hours) + f64::from(minutes),
        _ => return None,
    };
    Some(86_400.0 * f64::from(days) + 60.0 * minutes + last)
}

/// A time in several units, such as bash's `1m30.5s`, or ISO 8601's `PT1M30S`. None of its numbers
/// reaches a thousand, so a comma is decimal.
pub(super) fn compound(text: &str) -> Option<f64> {
    quantity::seconds(&text.trim_start_matches("PT").replace(',', ".")).ok()
}
