//! The column of lengths: its unit, and the forms of its cells.
//!
//! Every time becomes seconds here. A cell's own unit goes before that of the heading or a title.

use tailcut_instances::sheet::{Heading, HeadingUnit, Row, Sheet, SheetError, quoted};
use tailcut_strategies::{Unit, analysis::RunLength, quantity};

use super::{
    columns::{self, Columns},
    options::{Options, Remarks},
    words,
};
use crate::analysis::{
    error::Fault,
    times::{Measure, is_length},
};

/// What solvers count, besides our own units.
const COUNTS: &[&str] = &[
    "conflicts",
    "decisions",
    "propagations",
    "flips",
    "steps",
    "iterations",
    "fails",
    "failures",
    "branches",
    "cycles",
    "instructions",
    "evaluations",
    "generations",
    "moves",
    "jiffies",
];

pub(super) struct Lengths {
    column: usize,
    pub measure: Measure,
    /// The seconds in the unit of a bare number, if anything states it.
    seconds_per: Option<f64>,
    /// The seconds in the last field of a time such as `1:30`, if anything tells.
    seconds_per_field: Option<f64>,
    limit: Option<f64>,
}

/// How a length is written.
#[derive(Clone, Copy)]
enum Form<'a> {
    Bare(&'a str),
    /// A number, and the seconds in the unit after it.
    WithUnit(&'a str, f64),
    /// `1m30.5s`
    Compound(&'a str),
    /// `1:30.5`, `0:01:30` or `2-00:01:30`
    Clock(&'a str),
}

impl Lengths {
    /// Settles the unit. `titles` are the lines above the header.
    pub(super) fn new<'a>(
        sheet: &Sheet,
        columns: &Columns,
        titles: impl Iterator<Item = &'a str>,
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<Self, Fault> {
        let column = columns.time;
        let titles: Vec<_> = titles.filter(|title| !title.trim().is_empty()).collect();
        let mut heading = sheet.header()[column].clone();
        if let Some(title) = titles.last().filter(|title| title.split_whitespace().count() <= 2)
            && heading.text.is_empty()
        {
            heading = columns::heading(title);
        }
        let mut stated = heading.seconds().or(columns.in_seconds.then_some(1.0));
        let mut measure = measure_of(&heading);
        if let Some((title, seconds)) = titles.iter().find_map(|&t| Some((t, unit_in_title(t)?)))
            && stated.is_none()
            && measure.is_time()
        {
            remarks.notes.push(format!("took the unit of the times from {}", quoted(title.trim())));
            stated = Some(seconds);
        }
        if stated.is_some() {
            measure = Measure::Known(Unit::Seconds);
        }
        let seconds_per = apply_given_unit(&mut measure, stated, options)?;

        let forms =
            || sheet.rows().filter_map(|row| Some((row, Form::of(unmarked(row.text(column))?.0))));
        if let Some((row, _)) = forms().find(|(_, form)| !matches!(form, Form::Bare(_))) {
            let cell = quoted(row.text(column));
            if !measure.is_time() {
                let problem = format!("{cell} is a time, but the column counts {}", measure.name());
                return Err(row.error(problem).into());
            }
            measure = Measure::Known(Unit::Seconds);
        }
        if seconds_per.is_none() {
            refuse_mixed_units(forms(), column)?;
        }
        let shows_seconds = |form| matches!(form, Form::Clock(text) if has_seconds(text));
        let seconds_per_field = (forms().any(|(_, form)| shows_seconds(form)).then_some(1.0))
            .or(options.seconds_per)
            .or(clock_in_heading(&heading))
            .or(seconds_per.filter(|&seconds| seconds == 1.0));

        let limit = options.limit.map(|limit| measure.amount("the limit", limit)).transpose()?;
        if let Some(limit) = options.limit.filter(|limit| limit.unit().is_none())
            && seconds_per.is_some_and(|seconds| seconds != 1.0)
        {
            remarks.warnings.push(format!(
                "--limit {limit} is in seconds, and the file's numbers are not: write it with its unit"
            ));
        }
        Ok(Self { column, measure, seconds_per, seconds_per_field, limit })
    }

    /// The run in a row. `finished` is what its other cells say.
    pub(super) fn run(&self, row: Row, finished: bool) -> Result<RunLength, SheetError> {
        let cell = row.text(self.column);
        let Some((text, is_marked)) =
            unmarked(cell).filter(|_| finished || !words::is_missing(cell))
        else {
            let problem =
                "a timed-out run needs its time: write it as in >3600, or add --limit 3600";
            return Ok(RunLength {
                length: self.limit.ok_or_else(|| row.error(problem))?,
                finished: false,
            });
        };
        let length = self.length(row, text)?;
        if !is_length(length) {
            return Err(row.error(Fault::OutOfRange(quoted(cell)).to_string()));
        }
        Ok(match self.limit {
            Some(limit) if length >= limit => RunLength { length: limit, finished: false },
            _ => RunLength { length: length.abs(), finished: finished && !is_marked },
        })
    }

    fn length(&self, row: Row, text: &str) -> Result<f64, SheetError> {
        let number = |text| {
            row.number_in(text).map_err(|mut error| {
                if row.is_ambiguous(text) {
                    error.problem += ", or add --decimal point or --decimal comma";
                }
                error
            })
        };
        let not_a_time = || row.error(format!("{} is not a time", quoted(text)));
        let seconds = match Form::of(text) {
            Form::Bare(text) if self.seconds_per.is_none_or(|s| s == 1.0) => return number(text),
            Form::Bare(text) => number(text)? * self.seconds_per.unwrap_or(1.0),
            Form::WithUnit(text, seconds) => number(text)? * seconds,
            Form::Compound(text) => compound(text).ok_or_else(not_a_time)?,
            Form::Clock(text) => {
                let fields = clock(text).ok_or_else(not_a_time)?;
                let unit = if has_seconds(text) { Some(1.0) } else { self.seconds_per_field };
                fields
                    * unit.filter(|unit| [1.0, 60.0].contains(unit)).ok_or_else(|| {
                        row.error(format!(
                            "{} may be minutes and seconds, or hours and minutes: \
                         name the last of them with --unit s or --unit min",
                            quoted(text)
                        ))
                    })?
            }
        };
        // 1.13 ms must be the very number that 0.00113 s is.
        Ok(format!("{seconds:.14e}").parse().unwrap_or(seconds))
    }
}

impl<'a> Form<'a> {
    fn of(text: &'a str) -> Self {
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

/// A length without its mark, and whether that is of a time-out: `>60`, `60+`, `60 (timeout)`.
/// A bare `timeout` has no length.
fn unmarked(cell: &str) -> Option<(&str, bool)> {
    if words::outcome(cell) == Some(false) {
        return None;
    }
    let mut gaps = cell.match_indices(char::is_whitespace).take(8);
    let with_word = gaps.find_map(|(gap, _)| {
        let finished = words::outcome(cell[gap..].trim().trim_matches(['(', ')']))?;
        Some((&cell[..gap], !finished))
    });
    let (text, is_stopped) = with_word.unwrap_or((cell, false));
    let length = text.trim_start_matches(['>', '≥', '=']).trim_end_matches(['+', '*']);
    Some((length.trim(), is_stopped || (length.len() < text.len() && !text.starts_with('='))))
}

fn measure_of(heading: &Heading) -> Measure {
    let bracket = match &heading.unit {
        Some(HeadingUnit::Other(text)) => text,
        _ => "",
    };
    let counted = |word: &str| match word.parse() {
        Ok(Unit::Seconds) | Err(_) => COUNTS.contains(&word).then(|| Measure::Other(word.into())),
        Ok(unit) => Some(Measure::Known(unit)),
    };
    let is_time = columns::is_time(heading);
    // `clock ticks` are not our ticks, and `1/100 s` is no unit that we know.
    let is_foreign = is_time
        && (bracket.contains("ticks")
            || (bracket.contains(|c: char| c.is_numeric()) && bracket.ends_with('s')));
    match bracket.split(' ').chain(heading.name.split('_')).find_map(counted) {
        _ if is_foreign => Measure::Other(bracket.to_owned()),
        Some(measure) => measure,
        None if is_time => Measure::AssumedSeconds,
        None => Measure::Unlabelled,
    }
}

/// Takes the user's word on the unit unless the file says otherwise. Gives the seconds in the unit
/// of a bare number.
fn apply_given_unit(
    measure: &mut Measure,
    stated: Option<f64>,
    options: &Options,
) -> Result<Option<f64>, Fault> {
    let Some(unit) = options.unit else { return Ok(stated) };
    let given = (unit == Unit::Seconds).then(|| options.seconds_per.unwrap_or(1.0));
    let name = |seconds: Option<f64>, otherwise: String| {
        seconds.filter(|&s| s != 1.0).map_or(otherwise, |seconds| format!("units of {seconds} s"))
    };
    let agrees = match *measure {
        Measure::Known(own) => own == unit && stated == given,
        Measure::Other(_) => unit != Unit::Seconds,
        Measure::AssumedSeconds | Measure::Unlabelled => true,
    };
    if !agrees {
        let (stated, given) = (name(stated, measure.name()), name(given, unit.to_string()));
        return Err(Fault::OtherUnit { stated, given });
    }
    *measure = Measure::Known(unit);
    Ok(given)
}

/// The unit in `Run times in ms`, `Results (ms)` or `# unit: ms`, but not in `Time limit (min)`.
fn unit_in_title(title: &str) -> Option<f64> {
    let title = title.to_lowercase().replace(['(', '['], " in ");
    if ["limit", "timeout", "cutoff"].iter().any(|word| title.contains(word)) {
        return None;
    }
    let words: Vec<_> =
        title.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).collect();
    let after_cue = words.windows(2).filter(|pair| ["in", "unit", "units"].contains(&pair[0]));
    let mut names = after_cue.map(|pair| pair[1]).filter(|&name| name.len() > 1 || name == "s");
    names.find_map(quantity::seconds_per)
}

/// Beside `300ms`, a bare `2` may be either seconds or milliseconds.
fn refuse_mixed_units<'a>(
    forms: impl Iterator<Item = (Row<'a>, Form<'a>)>,
    column: usize,
) -> Result<(), SheetError> {
    let (mut bare, mut with_unit) = (None, None);
    for (row, form) in forms {
        match form {
            Form::Bare(text) if text.contains(|c| ('1'..='9').contains(&c)) => {
                bare = bare.or(Some(row))
            }
            Form::WithUnit(_, seconds) if seconds != 1.0 => with_unit = with_unit.or(Some(row)),
            _ => {}
        }
    }
    let Some((bare, other)) = bare.zip(with_unit) else { return Ok(()) };
    Err(bare.error(format!(
        "{} may be in seconds or in the unit of {} on line {}: say which, as with --unit s or --unit ms",
        quoted(bare.text(column)),
        quoted(other.text(column)),
        other.line(),
    )))
}

/// The seconds in the last field, by a heading such as `Elapsed (mm:ss)`.
fn clock_in_heading(heading: &Heading) -> Option<f64> {
    let Some(HeadingUnit::Other(pattern)) = &heading.unit else { return None };
    match pattern.rsplit_once(':')?.1.chars().next()? {
        's' => Some(1.0),
        'm' => Some(60.0),
        _ => None,
    }
}

/// Whether a clock time plainly ends in seconds, by its decimals or by its three fields.
fn has_seconds(clock: &str) -> bool {
    clock.contains(['.', ',']) || clock.matches(':').count() > 1
}

/// A clock time in the unit of its last field. Days stand before it as Slurm, pandas and Python
/// write them: `2-`, `2 days ` or `2 days, `.
fn clock(text: &str) -> Option<f64> {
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
fn compound(text: &str) -> Option<f64> {
    quantity::seconds(&text.trim_start_matches("PT").replace(',', ".")).ok()
}
