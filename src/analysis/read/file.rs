//! Turns a file of times into a sheet, whatever its form, and the sheet into runs.

use std::collections::BTreeMap;

use tailcut_instances::sheet::{Note, Row, Sheet};

use super::{
    columns::{self, Columns},
    commas, headless,
    lengths::Lengths,
    options::{DecimalMark, Options, Remarks},
    select::{Groups, select},
    status, timers,
    units::ColumnUnit,
};
use crate::analysis::{error::Fault, times::RunTimes};

/// Reads text whose lines end in `\n`.
pub(super) fn read(text: &str, options: &Options) -> Result<RunTimes, Fault> {
    let mut remarks = Remarks::default();
    let (mut sheet, columns) = find_table(text, options, &mut remarks)?;
    if let Some((status, _)) = columns.status {
        let has_no_run = |row: Row<'_>| {
            row.text(status).eq_ignore_ascii_case("error") && row.text(columns.time).is_empty()
        };
        sheet.pass_over(has_no_run, "an error without a time");
    }
    remarks.notes.splice(..0, sheet.notes().iter().map(Note::to_string));
    if let Some(mark) = options.decimal_mark {
        sheet.set_decimal_mark(if mark == DecimalMark::Comma { ',' } else { '.' });
    }
    let unit = ColumnUnit::find(text, &sheet, &columns, options, &mut remarks)?;
    let lengths = Lengths::new(&sheet, &columns, unit, options, &mut remarks)?;
    let finished = status::finished(&sheet, &columns, &lengths, options, &mut remarks)?;

    let mut groups = Groups::new();
    for (row, finished) in sheet.rows().zip(finished) {
        let engine = columns.engine.map_or("", |column| row.text(column));
        let instance = columns.instance.map_or("", |column| row.text(column));
        if instance.is_empty() && columns.instance.is_some() {
            return Err(row.error("the instance's name is missing").into());
        }
        let run = lengths.run(row, finished)?;
        groups.entry(engine).or_default().entry(instance).or_default().push(run);
    }
    let mut times = select(groups, lengths.unit.measure, options)?;
    if columns.status.is_none() && columns.timed_out.is_none() && options.limit.is_none() {
        remarks.warnings.extend(unmarked_limit(&times));
    }
    remarks.warnings.extend(lookalikes(&times));
    Remarks { notes: times.notes, warnings: times.warnings } = remarks;
    Ok(times)
}

fn find_table(
    text: &str,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<(Sheet, Columns), Fault> {
    if let Some(found) = timers::read(text, options, remarks)? {
        return Ok(found);
    }
    if let Some(sheet) = columns::named_sheet(text, options)? {
        columns::check_size(&sheet)?;
        if options.decimal_mark.is_none() {
            commas::refuse_unnamed_index(&sheet)?;
        }
        let columns = Columns::by_name(&sheet, options, remarks)?;
        return Ok((sheet, columns));
    }
    headless::read(text, options, remarks)
}

/// A warning if two names differ only in case, spaces or accents, as after a slip in typing or in
/// encoding.
fn lookalikes(times: &RunTimes) -> Option<String> {
    let mut seen = BTreeMap::new();
    times.instances.iter().find_map(|(name, _)| {
        let plain = name.replace(|c: char| !c.is_ascii_graphic(), "").to_ascii_lowercase();
        let other =
            seen.insert(plain, name).filter(|_| name.contains(|c: char| c.is_ascii_graphic()))?;
        Some(format!("{other:?} and {name:?} look alike, but count as two instances"))
    })
}

/// A warning if runs pile up within a thousandth of the greatest length, as they do at a limit.
fn unmarked_limit(times: &RunTimes) -> Option<String> {
    let runs = || times.instances.iter().flat_map(|(_, runs)| runs);
    let longest = runs().map(|run| run.length).fold(0.0, f64::max);
    let at_top = || runs().map(|run| run.length).filter(|&length| length >= 0.999 * longest);
    let (count, limit) = (at_top().count(), at_top().fold(longest, f64::min));
    let suffix = if times.unit().is_some() && times.measure.is_time() { "s" } else { "" };
    (count >= 3 && runs().all(|run| run.finished)).then(|| {
        format!(
            "{count} runs end at {limit}{suffix}; if they timed out, add --limit {limit}{suffix}"
        )
    })
}
