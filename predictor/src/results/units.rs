//! What a column's bare numbers count: by its heading, a title above it, or the user's word.

use tailcut_instances::sheet::{Heading, HeadingUnit, Sheet, quoted};
use tailcut_strategies::{Unit, quantity};

use super::{
    error::ResultsError,
    headings,
    measure::Measure,
    options::{Remarks, ResultOptions},
};

/// What solvers count, besides our own units.
pub(super) const COUNTS: &[&str] = &[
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

pub(super) struct ColumnUnit {
    pub measure: Measure,
    /// The seconds in the unit of a bare number, if anything states it.
    pub seconds_per: Option<f64>,
    /// The seconds in the last field of a time such as `1:30`, if anything states it.
    pub seconds_per_field: Option<f64>,
}

impl ColumnUnit {
    pub(super) fn find(
        text: &str,
        sheet: &Sheet,
        heading: &Heading,
        options: &ResultOptions,
        remarks: &mut Remarks,
    ) -> Result<Self, ResultsError> {
        let above = text.lines().take(sheet.header_line().saturating_sub(1));
        let titles: Vec<_> = above.map(str::trim).filter(|title| !title.is_empty()).collect();
        let heading = match (heading, titles.last()) {
            // A word or two above a list are its heading.
            (none, Some(title)) if none.text.is_empty() && title.split(' ').count() <= 2 => {
                headings::heading(title)
            }
            (heading, _) => heading.clone(),
        };
        let mut stated = heading.seconds();
        let mut measure = measure_of(&heading);
        if let Some((title, seconds)) = titles.iter().find_map(|&t| Some((t, unit_in_title(t)?)))
            && stated.is_none()
            && measure.is_time()
        {
            remarks.notes.push(format!("took the unit of the times from {}", quoted(title)));
            remarks.notes.dedup();
            stated = Some(seconds);
        }
        if stated.is_some() {
            measure = Measure::Known(Unit::Seconds);
        }
        let seconds_per = apply_given_unit(&mut measure, stated, options)?;
        let seconds_per_field = (options.time_unit.map(|unit| unit.as_secs_f64()))
            .or(clock_in_heading(&heading))
            .or(seconds_per.filter(|&seconds| seconds == 1.0));
        Ok(Self { measure, seconds_per, seconds_per_field })
    }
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
    let is_time = headings::is_time(heading);
    // `clock ticks` are not our ticks, and `cs` and `1/100 s` are no units that we know.
    let is_scaled = bracket.len() == 2 || bracket.contains(char::is_numeric);
    let is_foreign = is_time
        && (bracket.contains("ticks")
            || bracket.ends_with("seconds")
            || (bracket.ends_with('s') && is_scaled));
    match bracket.split(' ').chain(heading.name.split('_')).find_map(counted) {
        _ if is_foreign => Measure::Other(bracket.to_owned()),
        Some(measure) => measure,
        None if is_time => Measure::AssumedSeconds,
        None => Measure::Unlabelled,
    }
}

/// Applies `--unit`, which must not contradict the file. Gives the seconds in the unit of a bare
/// number.
fn apply_given_unit(
    measure: &mut Measure,
    stated: Option<f64>,
    options: &ResultOptions,
) -> Result<Option<f64>, ResultsError> {
    let Some(unit) = options.time_unit.map(|_| Unit::Seconds).or(options.unit) else {
        return Ok(stated);
    };
    let given = (unit == Unit::Seconds).then(|| options.time_unit.map_or(1.0, |t| t.as_secs_f64()));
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
        return Err(ResultsError::OtherUnit { stated, given });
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

/// The seconds in the last field, by a heading such as `Elapsed (mm:ss)`.
fn clock_in_heading(heading: &Heading) -> Option<f64> {
    let Some(HeadingUnit::Other(pattern)) = &heading.unit else { return None };
    match pattern.rsplit_once(':')?.1.chars().next()? {
        's' => Some(1.0),
        'm' => Some(60.0),
        _ => None,
    }
}
