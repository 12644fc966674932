//! An axis: what it spans, and where its ticks stand.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::app::number::{short, significant};

/// The share of its span by which an axis reaches past the data at each end.
const PADDING: f64 = 0.03;
/// Values past this size, or logarithms of values past it, are left out, so that spans are finite.
const LARGEST: f64 = 1e150;

/// A labelled axis. It spans its data, unless it is given ends.
#[derive(Clone)]
pub(crate) struct Axis {
    pub(super) label: String,
    logarithmic: bool,
    notation: Notation,
    from: Option<f64>,
    to: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Plain,
    Whole,
    Percent,
}

/// An axis fitted to its data. Its coordinates are [`Axis::position`]s.
#[derive(Clone)]
pub(super) struct Scale {
    axis: Axis,
    pub(super) low: f64,
    pub(super) high: f64,
    ticks: Vec<f64>,
}

impl Axis {
    pub(crate) fn linear(label: &str) -> Self {
        let label = label.to_owned();
        Self { label, logarithmic: false, notation: Notation::Plain, from: None, to: None }
    }

    pub(crate) fn log(label: &str) -> Self {
        Self { logarithmic: true, ..Self::linear(label) }
    }

    /// Starts the axis at `value`.
    pub(crate) fn from(self, value: f64) -> Self {
        Self { from: Some(value), ..self }
    }

    /// Ends the axis at `value`.
    pub(crate) fn to(self, value: f64) -> Self {
        Self { to: Some(value), ..self }
    }

    /// Puts ticks at whole numbers only. On a logarithmic axis they stand at the data, which are
    /// then counts such as 4, 8 and 16 cores.
    pub(crate) fn whole(self) -> Self {
        Self { notation: Notation::Whole, ..self }
    }

    /// Labels shares from 0 to 1 as percentages.
    pub(crate) fn percent(self) -> Self {
        Self { notation: Notation::Percent, ..self }
    }

    /// Where a value lies along the axis, if the axis can show it.
    pub(super) fn position(&self, value: f64) -> Option<f64> {
        let position = if self.logarithmic { value.log10() } else { value };
        let largest = if self.logarithmic { LARGEST.log10() } else { LARGEST };
        (position.abs() <= largest).then_some(position)
    }

    pub(super) fn fit(&self, positions: &[f64], most_ticks: usize) -> Scale {
        let from = self.from.and_then(|value| self.position(value));
        let to = self.to.and_then(|value| self.position(value));
        let mut low = from.or(positions.iter().copied().reduce(f64::min)).unwrap_or(0.0);
        let mut high = to.or(positions.iter().copied().reduce(f64::max)).unwrap_or(low);
        if high - low <= 1e-9 * low.abs() + 1.0 / LARGEST {
            let room = if self.logarithmic { 0.5 } else { (low.abs() / 2.0).max(1.0) };
            (low, high) = (from.unwrap_or(low - room), low + room);
        }
        let padding = PADDING * (high - low);
        low -= if from.is_none() { padding } else { 0.0 };
        high += if to.is_none() { padding } else { 0.0 };

        let mut values = match self.logarithmic {
            true if self.notation == Notation::Whole => {
                ticks_at_data(positions, 0.5 * (high - low) / most_ticks as f64)
            }
            true => logarithmic_ticks(low, high, most_ticks),
            false => even_ticks(low, high, most_ticks),
        };
        values.retain(|value| self.notation != Notation::Whole || value.fract() == 0.0);
        let ticks = values.into_iter().filter_map(|value| self.position(value)).collect();
        Scale { axis: self.clone(), low, high, ticks }
    }
}

/// Multiples of the least of 1, 2 or 5 times a power of ten that gives at most `most` of them.
fn even_ticks(low: f64, high: f64, most: usize) -> Vec<f64> {
    let least = (high - low) / most as f64;
    let power = 10f64.powf(least.log10().floor());
    let step = power * [1.0, 2.0, 5.0].into_iter().find(|m| m * power > least).unwrap_or(10.0);
    let (first, last) = ((low / step - 1e-9).ceil() as i64, (high / step + 1e-9).floor() as i64);
    (first..=last).map(|i| significant(i as f64 * step, 12)).collect()
}

/// The values at these logarithmic positions, without those within `gap` of the last one kept.
fn ticks_at_data(positions: &[f64], gap: f64) -> Vec<f64> {
    let mut positions = positions.to_vec();
    positions.sort_by(f64::total_cmp);
    positions.dedup_by(|next, kept| *next - *kept < gap);
    positions.into_iter().map(|position| significant(10f64.powf(position), 12)).collect()
}

/// Round values between 10^`low` and 10^`high`.
fn logarithmic_ticks(low: f64, high: f64, most: usize) -> Vec<f64> {
    if high - low < 1.0 {
        return even_ticks(10f64.powf(low), 10f64.powf(high), most.min(6));
    }
    let ticks = |multiples: &[f64], stride: i32| -> Vec<f64> {
        let decades = (low.floor() as i32..=high.ceil() as i32).filter(|d| d % stride == 0);
        let values = decades.flat_map(|d| multiples.iter().map(move |m| m * 10f64.powi(d)));
        let shown = values.filter(|value| (low - 1e-9..=high + 1e-9).contains(&value.log10()));
        shown.map(|value| significant(value, 1)).collect()
    };
    let within_decades = [ticks(&[1.0, 2.0, 5.0], 1), ticks(&[1.0, 3.0], 1)];
    let by_decades = (1..).map(|stride| ticks(&[1.0], stride));
    within_decades.into_iter().chain(by_decades).find(|t| t.len() <= most).unwrap_or_default()
}

impl Scale {
    /// The characters in the longest label.
    pub(super) fn longest_label(&self) -> usize {
        self.ticks.iter().map(|tick| self.format_ext(tick).chars().count()).max().unwrap_or(0)
    }

    /// How far along the axis a position lies, from 0 to 1.
    pub(super) fn share(&self, position: f64) -> f64 {
        (position - self.low) / (self.high - self.low)
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, position: &f64, (start, end): (i32, i32)) -> i32 {
        start + (self.share(*position).clamp(0.0, 1.0) * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, position: &f64) -> String {
        let value = if self.axis.logarithmic { 10f64.powf(*position) } else { *position };
        let (value, sign) = match self.axis.notation {
            Notation::Percent => (significant(value * 100.0, 10), "%"),
            Notation::Plain | Notation::Whole => (significant(value, 10), ""),
        };
        // Ticks that are close together differ only past the third digit.
        let digits = if significant(value, 3) == value { short(value) } else { value.to_string() };
        digits + sign
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: [f64; 2], most: usize) -> Vec<String> {
        let scale = axis.fit(&values.map(|value| axis.position(value).unwrap()), most);
        scale.ticks.iter().map(|tick| scale.format_ext(tick)).collect()
    }

    #[test]
    fn counts_on_a_logarithmic_axis_have_their_own_ticks() {
        let ticks = |counts: &[f64]| {
            let positions: Vec<_> = counts.iter().map(|count| count.log10()).collect();
            let scale = Axis::log("").whole().fit(&positions, 6);
            scale.ticks.iter().map(|tick| scale.format_ext(tick)).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(ticks(&[4.0, 8.0, 16.0, 4.0, 8.0, 16.0]), "4 8 16");
        assert_eq!(ticks(&[1.0, 3.0, 63.0, 64.0]), "1 3 63");
        assert_eq!(ticks(&[12.0]), "12");
    }

    #[test]
    fn ticks_are_round_and_few() {
        assert_eq!(labels(Axis::linear(""), [0.0, 0.7], 5), ["0", "0.2", "0.4", "0.6"]);
        assert_eq!(labels(Axis::linear("").whole(), [1.0, 3.0], 8), ["1", "2", "3"]);
        assert_eq!(labels(Axis::log(""), [1.0, 20.0], 5), ["1", "2", "5", "10", "20"]);
        assert_eq!(labels(Axis::log(""), [1.0, 1e6], 5), ["1", "100", "10k", "1M"]);
        assert_eq!(labels(Axis::log("").percent(), [0.01, 1.0], 4), ["1%", "10%", "100%"]);
    }
}
