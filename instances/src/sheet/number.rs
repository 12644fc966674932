//! Numbers with a decimal point or a decimal comma, and with or without thousands separators.

use super::quoted;

/// Separators of thousands that are never decimal marks.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}', '_'];

/// Which marks a table's numbers prove to be decimal. They settle `1,234` and `1.234`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DecimalMark {
    point: bool,
    comma: bool,
}

impl DecimalMark {
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut seen = Self::default();
        for mark in cells.filter(|cell| looks_numeric(cell)).filter_map(evident_mark) {
            seen.point |= mark == '.';
            seen.comma |= mark == ',';
        }
        seen
    }

    pub(super) fn only(mark: char) -> Self {
        Self { point: mark == '.', comma: mark == ',' }
    }

    pub(super) fn parse(self, cell: &str) -> Result<f64, String> {
        if cell.is_empty() {
            return Err("a number is missing".to_owned());
        }
        let not_a_number = || format!("{} is not a number", quoted(cell));
        if !looks_numeric(cell) {
            return Err(not_a_number());
        }
        let mark = self.in_number(cell).ok_or_else(|| {
            let (whole, decimal) = (cell.replace([',', '.'], ""), cell.replace(',', "."));
            format!(
                "{} may be {whole} or {decimal}: \
                 write all numbers with a decimal point and without thousands separators",
                quoted(cell)
            )
        })?;
        parse_with(cell, mark).filter(|number| number.is_finite()).ok_or_else(not_a_number)
    }

    /// The decimal mark of one number, unless it reads both ways.
    pub(super) fn in_number(self, number: &str) -> Option<char> {
        match (evident_mark(number), self.point, self.comma) {
            (Some(mark), ..) => Some(mark),
            (None, false, true) => Some(','),
            (None, true, false) => Some('.'),
            (None, false, false) if !number.contains(',') => Some('.'),
            _ => (!number.contains([',', '.'])).then_some('.'),
        }
    }
}

/// Whether a cell has a digit, and only characters that a number can have.
pub fn looks_numeric(cell: &str) -> bool {
    cell.bytes().any(|byte| byte.is_ascii_digit())
        && !cell.starts_with(['e', 'E', '_'])
        && cell.chars().all(|c| c.is_ascii_digit() || ".,+-eE".contains(c) || GROUPING.contains(&c))
}

/// The decimal mark that a number shows by itself.
fn evident_mark(number: &str) -> Option<char> {
    let at = number.rfind([',', '.'])?;
    let (before, after) = (number[..at].trim_start_matches(['+', '-']), &number[at + 1..]);
    let (mark, other) = if number[at..].starts_with(',') { (',', '.') } else { ('.', ',') };
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let ends_a_group = after.len() == 3 && digits(after);
    if before.contains(mark) {
        return ends_a_group.then_some(other);
    }
    let starts_a_group = (1..=3).contains(&before.len()) && !before.starts_with('0');
    (!(ends_a_group && starts_a_group && digits(before))).then_some(mark)
}

fn parse_with(number: &str, mark: char) -> Option<f64> {
    if mark == '.'
        && let Ok(number) = number.parse()
    {
        return Some(number);
    }
    let (whole, fraction) = number.split_once(mark).unwrap_or((number, ""));
    let groups: Vec<_> = whole.split(|c| c == ',' || c == '.' || GROUPING.contains(&c)).collect();
    let (first, rest) = groups.split_first()?;
    let first_fits = (1..=3).contains(&first.trim_start_matches(['+', '-']).len());
    if !rest.is_empty() && (!first_fits || rest.iter().any(|group| group.len() != 3)) {
        return None;
    }
    let point = if fraction.is_empty() { "" } else { "." };
    format!("{}{point}{fraction}", groups.concat()).parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_of(cells: &[&str]) -> Result<f64, String> {
        DecimalMark::of(cells.iter().copied()).parse(cells[0])
    }

    #[test]
    fn a_number_that_shows_its_mark_needs_no_other() {
        for cell in ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1'234.5", "1,2345E+03"] {
            assert_eq!(first_of(&[cell]), Ok(1234.5), "{cell}");
        }
        assert_eq!(first_of(&["1.234.567"]), Ok(1_234_567.0));
        assert_eq!(first_of(&["0,125"]), Ok(0.125));
    }

    #[test]
    fn other_cells_settle_three_digits_after_a_mark() {
        assert_eq!(first_of(&["1,234", "2,5"]), Ok(1.234));
        assert_eq!(first_of(&["1,234", "2.5"]), Ok(1234.0));
        assert_eq!(first_of(&["1.234", "2,5"]), Ok(1234.0));
        assert_eq!(first_of(&["1.234", "7"]), Ok(1.234));
        assert!(first_of(&["1,234", "7"]).unwrap_err().contains("may be 1234 or 1.234"));
    }

    #[test]
    fn words_and_broken_groups_are_no_numbers() {
        for cell in ["nan", "inf", "1e999", "1,2,3", "1 2", "12-3", "", "."] {
            assert!(first_of(&[cell]).is_err(), "{cell}");
        }
    }
}
