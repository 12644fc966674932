//! Whether the comma in a line such as `2,105` is decimal, groups thousands or separates columns.

use tailcut_instances::sheet::{Row, Sheet, SheetError, counts_up, quoted};

use super::options::ResultOptions;

/// Whether the commas separate columns. `sheet` has been split at them, and has no header.
pub(super) fn separate_columns(
    sheet: &Sheet,
    first_line: &str,
    options: &ResultOptions,
) -> Result<bool, SheetError> {
    let decimal = sheet.rows().all(may_be_decimal);
    let grouped = sheet.rows().all(|row| may_be_grouped(row, sheet.header().len()));
    let marks = match (options.decimal_comma, decimal, grouped) {
        (Some(true), ..) => return Ok(false),
        _ if first_line.contains(", ") => return Ok(true),
        (_, false, false) => return Ok(true),
        (Some(false), ..) => return Ok(!grouped),
        _ if sheet.rows().any(cannot_be_columns) => return Ok(false),
        (None, true, true) => "comma or --decimal point",
        (None, true, false) => "comma",
        (None, false, true) => "point",
    };
    Err(sheet.error(format!(
        "{} may be one number or several columns: \
         add --decimal {marks}, or choose with --column 1 or --column 2",
        quoted(first_line),
    )))
}

/// Refuses a single heading over `1,237`, `2,105` and `3,9`, as R writes with its row numbers.
pub(super) fn refuse_unnamed_index(sheet: &Sheet) -> Result<(), SheetError> {
    let before_commas = sheet.rows().map(|row| row.text(0).split_once(',').unwrap_or_default().0);
    if sheet.header().len() > 1 || sheet.rows().len() < 3 || !counts_up(before_commas) {
        return Ok(());
    }
    Err(sheet.error(
        "the numbers before the commas may count the rows: \
         give them a heading too, or add --decimal comma",
    ))
}

/// `2,5`, `1.234,5`, `>2,5 s` or `0m2,5s`
fn may_be_decimal(row: Row) -> bool {
    let before = row.text(0).trim_start_matches(['>', '≥', '=', ' ']);
    let mut groups = before.split(['.', ' ', '\u{a0}', '\u{202f}', '\'']);
    let is_whole = groups.next().is_some_and(is_digits) && groups.all(is_group);
    let is_time = before.starts_with(|c: char| c.is_ascii_digit()) && before.contains([':', 'm']);
    let after = row.text(1).trim_end_matches(|c: char| c.is_alphabetic() || " +*".contains(c));
    (is_whole || is_time) && (row.text(1).is_empty() || is_digits(after)) && row.text(2).is_empty()
}

/// `1,234` or `1,234,567.5`
fn may_be_grouped(row: Row, width: usize) -> bool {
    let cells = (1..width).map(|column| row.text(column)).take_while(|cell| !cell.is_empty());
    let mut groups = cells.map(|cell| cell.split_once('.').map_or(cell, |(whole, _)| whole));
    is_digits(row.text(0)) && row.text(0).len() <= 3 && groups.all(is_group)
}

/// Columns of numbers do not hold `05`, `5s`, `0m2` or `1 234`, and no row lacks one of them.
fn cannot_be_columns(row: Row) -> bool {
    let (first, second) = (row.text(0), row.text(1));
    !second.ends_with(|c: char| c.is_ascii_digit())
        || (second.len() > 1 && second.starts_with('0'))
        || first.contains(|c: char| c.is_whitespace() || ":m'".contains(c))
}

fn is_group(text: &str) -> bool {
    text.len() == 3 && is_digits(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
