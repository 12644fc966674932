//! Times without a header: one a line, running on along the lines, or in columns.

use std::borrow::Cow;

use tailcut_instances::sheet::{
    Separator, Sheet, SheetError, is_comment, is_ruled, looks_numeric, quoted,
};
use tailcut_strategies::quantity;

use super::{
    columns::{Columns, StatusKind, check_size, counts_rows, given_column, holds_units, list},
    commas,
    options::{DecimalMark, Options, Remarks},
    words,
};
use crate::analysis::error::Fault;

/// Lines with this many numbers are a list that runs on, and lines with fewer a table.
const FEWEST_RUNNING: usize = 8;
/// The most lines that are taken for titles.
const MOST_TITLES: usize = 3;

/// A line's number and its text.
type Line<'a> = (usize, &'a str);

pub(super) fn read(
    text: &str,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<(Sheet, Columns), Fault> {
    let is_padding = |c: char| c.is_whitespace() || ",;[]".contains(c);
    let uncommented = text.lines().map(|line| line.split('#').next().unwrap_or(line));
    let trimmed =
        uncommented.map(|line| line.trim_end_matches(is_padding).trim_start_matches([' ', '[']));
    let has_content = |text: &str| !text.is_empty() && !is_ruled(text) && !is_comment(text);
    let all: Vec<Line> = (1..).zip(trimmed).filter(|(_, text)| has_content(text)).collect();
    let (titles, lines) = all.split_at(count_titles(&all));
    for (line, title) in titles {
        remarks.notes.push(format!("line {line}: passed over the title {}", quoted(title)));
    }
    let Some(&(_, first)) = lines.first() else { return Err(Fault::Empty) };

    let numbers = pieces(first).filter(|piece| starts_as_number(piece)).count();
    let is_running = numbers >= FEWEST_RUNNING || (lines.len() == 1 && numbers > 1);
    if lines.len() > 1
        && let Some(sheet) = table(lines, options, is_running)?
    {
        let columns = choose_columns(&sheet, options, remarks)?;
        return Ok((sheet, columns));
    }
    let cell =
        |line, text| (line, [Cow::from(str::trim_matches(text, [',', ';', '"', ' ', '\t']))]);
    let sheet = match is_running {
        true => Sheet::without_header(
            lines.iter().flat_map(|&(line, text)| pieces(text).map(move |piece| cell(line, piece))),
        ),
        false => Sheet::without_header(lines.iter().map(|&(line, text)| cell(line, text))),
    };
    if first.contains(',') && !is_running && options.decimal_mark.is_none() {
        remarks.notes.push(format!("took {} for one number, and not for columns", quoted(first)));
    }
    for name in options.column.iter().chain(&options.status_column) {
        given_column(&sheet, name)?;
    }
    Ok((sheet, Columns::default()))
}

/// The leading lines that hold no number, or more words than a line from the middle does.
fn count_titles(lines: &[Line]) -> usize {
    let is_word = |piece: &str| {
        piece.starts_with(|c: char| !c.is_ascii_digit() && !">≥=+-.".contains(c))
            && words::outcome(piece).or(words::truth(piece)).is_none()
            && quantity::seconds_per(piece).is_none()
    };
    let is_gap = |c: char| c.is_whitespace() || ",;|\"".contains(c);
    let words_in = |text: &str| text.split(is_gap).filter(|&piece| is_word(piece)).count();
    let usual = lines.get(lines.len() / 2).map_or(0, |&(_, text)| words_in(text));
    let is_title = |&&(_, text): &&Line| match text {
        // pandas puts this above a series.
        ",0" => true,
        _ if text.split(is_gap).any(starts_as_number) => {
            words_in(text) > usual + usize::from(starts_as_number(text))
        }
        _ => text.contains(char::is_alphabetic) && words::outcome(text).is_none(),
    };
    lines.iter().take(MOST_TITLES).take_while(is_title).count()
}

/// The lines as columns, if that is what they are.
fn table(lines: &[Line], options: &Options, is_running: bool) -> Result<Option<Sheet>, SheetError> {
    for separator in Separator::ALL {
        let splits = |&&(_, text): &&Line| separator.split(text).len() > 1;
        // A few lines may be summaries, or lack their last cell.
        if !splits(&&lines[0]) || 10 * lines.iter().filter(splits).count() < 9 * lines.len() {
            continue;
        }
        let sheet =
            Sheet::without_header(lines.iter().map(|&(line, text)| (line, separator.split(text))));
        check_size(&sheet)?;
        let is_table = match separator {
            _ if options.column.is_some() || counts_rows(&sheet, 0) => {
                options.decimal_mark != Some(DecimalMark::Comma)
                    || separator != Separator::Mark(',')
            }
            _ if is_running => false,
            Separator::Mark(',') => commas::separate_columns(&sheet, lines[0].1, options)?,
            // `20 s`, `60 timeout` and `1 min 30 s` are single cells.
            Separator::Blanks => !sheet.rows().all(|row| {
                starts_as_number(row.text(0))
                    && !looks_numeric(row.text(1))
                    && words::truth(row.text(1)).is_none()
                    || row.text(0).starts_with(['>', '≥'])
            }),
            Separator::Mark(_) => true,
        };
        if is_table {
            return Ok(Some(sheet));
        }
    }
    Ok(None)
}

/// The lengths are in the one column of numbers that does not count the rows.
fn choose_columns(
    sheet: &Sheet,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<Columns, SheetError> {
    let all = 0..sheet.header().len();
    let is_outcome = |cell: &str| words::outcome(cell).or(words::truth(cell)).is_some();
    let status = match &options.status_column {
        Some(name) => Some(given_column(sheet, name)?),
        None => all.clone().find(|&column| sheet.rows().all(|row| is_outcome(row.text(column)))),
    };
    let unit_after = |c: usize| Some(c + 1).filter(|&next| holds_units(sheet, next));
    let time = match &options.column {
        Some(name) => given_column(sheet, name)?,
        None => {
            let is_filled = |column| {
                sheet.rows().any(|row| !row.text(column).is_empty()) && !holds_units(sheet, column)
            };
            let others =
                all.filter(|&c| Some(c) != status && is_filled(c) && !counts_rows(sheet, c));
            match others.collect::<Vec<_>>()[..] {
                [only] => only,
                _ => {
                    return Err(sheet.error(
                        "there are several columns and no header: choose the times with --column \
                         and a number, or put a line such as `instance,time,solved` above them",
                    ));
                }
            }
        }
    };
    if let Some(status) = status.filter(|_| options.status_column.is_none()) {
        remarks.notes.push(format!("took {} for whether a run finished", list(sheet, &[status])));
    }
    let status = status.map(|column| (column, StatusKind::Unknown));
    let columns = Columns { time, unit: unit_after(time), status, ..Columns::default() };
    columns.note_unused(sheet, remarks);
    Ok(columns)
}

fn starts_as_number(text: &str) -> bool {
    text.trim_start_matches(['>', '≥', '=', '.', '"']).starts_with(|c: char| c.is_ascii_digit())
}

/// The numbers of a line that runs on. A comma separates them only where nothing else does.
fn pieces(line: &str) -> impl Iterator<Item = &str> {
    let is_gap = |c: char| c == ';' || c.is_ascii_whitespace();
    let by_commas = !line.contains(is_gap);
    let pieces = line.split(move |c| is_gap(c) || (by_commas && c == ','));
    pieces.map(|piece| piece.trim_matches([',', '"'])).filter(|piece| !piece.is_empty())
}
