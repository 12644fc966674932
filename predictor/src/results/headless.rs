//! Times without a header: one a line, running on along the lines, or in columns.

use std::borrow::Cow;

use tailcut_instances::sheet::{
    Separator, Sheet, SheetError, is_comment, is_ruled, looks_numeric, quoted,
};
use tailcut_strategies::quantity;

use super::{
    columns::{Columns, RunColumns, StatusColumn, StatusKind},
    commas,
    error::ResultsError,
    headings::{Column, given_column},
    instances::holds_names,
    layout::{Layout, check_size, counts_rows},
    options::{Remarks, ResultOptions},
    run_columns::holds_units,
    words::{self, Status, is_status},
};

/// Lines with this many numbers are a list that runs on, and lines with fewer a table.
const FEWEST_RUNNING: usize = 8;
/// The most lines that are taken for titles.
const MOST_TITLES: usize = 3;

/// A line's number and its text.
type Line<'a> = (usize, &'a str);

pub(super) fn read(
    text: &str,
    options: &ResultOptions,
    remarks: &mut Remarks,
) -> Result<(Sheet, Columns), ResultsError> {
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
    let Some(&(_, first)) = lines.first() else { return Err(ResultsError::Empty) };

    let numbers = pieces(first).filter(|piece| starts_as_number(piece)).count();
    let is_running = numbers >= FEWEST_RUNNING || (lines.len() == 1 && numbers > 1);
    if lines.len() > 1
        && let Some(mut sheet) = table(lines, options, is_running)?
    {
        options.decimal_mark().into_iter().for_each(|mark| sheet.set_decimal_mark(mark));
        let columns = choose_columns(&sheet, options, remarks)?;
        return Ok((sheet, columns));
    }
    let cell =
        |line, text| (line, [Cow::from(str::trim_matches(text, [',', ';', '"', ' ', '\t']))]);
    let mut sheet = match is_running {
        true => Sheet::without_header(
            lines.iter().flat_map(|&(line, text)| pieces(text).map(move |piece| cell(line, piece))),
        ),
        false => Sheet::without_header(lines.iter().map(|&(line, text)| cell(line, text))),
    };
    if let Some(mark) = options.decimal_mark() {
        sheet.set_decimal_mark(mark);
    } else if first.contains(',') && !is_running {
        remarks.notes.push(format!("took {} for one number, and not for columns", quoted(first)));
    }
    options.status_column.iter().try_for_each(|name| given_column(&sheet, name).map(drop))?;
    let runs = RunColumns::of(given_column(&sheet, options.column.as_deref().unwrap_or("1"))?);
    Ok((sheet, Columns { sets: vec![runs], ..Columns::default() }))
}

/// The leading lines that hold no number, or more words than a line from the middle does.
fn count_titles(lines: &[Line]) -> usize {
    let is_word = |piece: &str| {
        piece.starts_with(|c: char| !c.is_ascii_digit() && !">≥=+-.".contains(c))
            && !is_status(piece)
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
        _ => text.contains(char::is_alphabetic) && Status::of_word(text).is_none(),
    };
    lines.iter().take(MOST_TITLES).take_while(is_title).count()
}

/// The lines as columns, if that is what they are.
fn table(
    lines: &[Line],
    options: &ResultOptions,
    is_running: bool,
) -> Result<Option<Sheet>, SheetError> {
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
                options.decimal_comma != Some(true) || separator != Separator::Mark(',')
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
    options: &ResultOptions,
    remarks: &mut Remarks,
) -> Result<Columns, SheetError> {
    let given = |name: &Option<String>| name.as_ref().map(|n| given_column(sheet, n)).transpose();
    let holds = |column: &Column, test: fn(&str) -> bool| {
        sheet.rows().all(|row| test(row.text(column.index)))
    };
    let mut layout = Layout::new(sheet, options, remarks)?;
    let free = &mut layout.free;
    free.retain(|column| !holds(column, str::is_empty) && !holds_units(sheet, column.index));
    let statuses = match given(&options.status_column)? {
        Some(column) => vec![column],
        None => Vec::from_iter(free.iter().filter(|column| holds(column, is_status)).cloned()),
    };
    free.retain(|column| statuses.iter().all(|status| status.index != column.index));
    let may_hold_costs =
        |column: &&Column| !counts_rows(sheet, column.index) && !holds_names(sheet, column.index);
    let cost =
        match (given(&options.column)?, &Vec::from_iter(free.iter().filter(may_hold_costs))[..]) {
            (Some(column), _) => column,
            (None, &[only]) => only.clone(),
            _ => {
                return Err(sheet.error(
                    "there are several columns and no header: choose the times with --column \
                 and a number, or put a line such as `instance,time,solved` above them",
                ));
            }
        };
    free.retain(|column| column.index != cost.index);
    let runs = RunColumns {
        unit: Some(cost.index + 1).filter(|&next| holds_units(sheet, next)),
        statuses: statuses
            .into_iter()
            .map(|column| StatusColumn { column, kind: StatusKind::Any })
            .collect(),
        ..RunColumns::of(cost)
    };
    Ok(layout.finish(vec![runs]))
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
