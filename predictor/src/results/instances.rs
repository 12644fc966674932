//! What tells the instances of a table apart.
//!
//! Times of different problems must never pass for seeds of one, since they promise a gain that no
//! restart can have. So where no column is called `instance`, any column that may name problems counts.

use std::{borrow::Cow, collections::HashMap};

use tailcut_instances::sheet::{Row, Sheet, SheetError, counts_up};

use super::{
    forms::unmarked,
    headings::{COMMAND, Column, SIZE, given_column},
    options::ResultOptions,
    words,
};

/// Columns of names that are not those of problems.
const OTHER_NAMES: &str = "hostname node machine server worker user cpu_model uuid date day timestamp \
    comment comments note notes remark remarks log output commit";
/// Names such as `run3` and `seed_17` are those of runs.
const RUN_LABELS: [&str; 9] =
    ["run", "seed", "trial", "rep", "repetition", "attempt", "try", "iteration", "job"];

/// The cells that make up an instance's name.
#[derive(Default)]
pub(super) struct InstanceColumns {
    pub columns: Vec<usize>,
    /// Whether the one column holds command lines, in which a bare number is taken for a seed.
    pub is_command: bool,
}

impl InstanceColumns {
    pub fn of(columns: impl IntoIterator<Item = usize>) -> Self {
        Self { columns: columns.into_iter().collect(), is_command: false }
    }

    /// What the user has said, if anything.
    pub fn given(sheet: &Sheet, options: &ResultOptions) -> Result<Option<Self>, SheetError> {
        Ok(match options.instance_column.as_deref() {
            None => None,
            Some("none") => Some(Self::default()),
            Some(name) => Some(Self::of([given_column(sheet, name)?.index])),
        })
    }

    /// The first of some columns that names problems, or else those that give their sizes.
    pub fn by_content(sheet: &Sheet, among: &[Column]) -> Self {
        if let Some(column) = among.iter().find(|column| column.is(COMMAND)) {
            let commands = Self { columns: vec![column.index], is_command: true };
            let mut names = sheet.rows().map(|row| commands.name_in(row).ok());
            let first = names.next();
            if names.any(|name| Some(name) != first) {
                return commands;
            }
        }
        let varying = || among.iter().filter(|column| varies(sheet, column.index));
        let names = |column: &&Column| {
            !column.is(OTHER_NAMES) && !column.is(COMMAND) && holds_names(sheet, column.index)
        };
        let is_size = |column: &&Column| {
            let cells = || sheet.rows().map(|row| row.text(column.index));
            (column.is(SIZE) || column.is("n order holes"))
                && !counts_up(cells())
                && !cells().any(words::is_missing)
        };
        match varying().find(names) {
            Some(column) => Self::of([column.index]),
            None => Self::of(varying().filter(is_size).map(|column| column.index)),
        }
    }

    pub fn name_in<'a>(&self, row: Row<'a>) -> Result<Cow<'a, str>, SheetError> {
        let name = joined(row, &self.columns);
        if name.is_empty() && !self.columns.is_empty() {
            return Err(row.error("the instance's name is missing"));
        }
        Ok(if self.is_command { without_seeds(&name).into() } else { name })
    }
}

/// Some cells of a row as one name.
pub(super) fn joined<'a>(row: Row<'a>, columns: &[usize]) -> Cow<'a, str> {
    match *columns {
        [only] => row.text(only).into(),
        _ => {
            Vec::from_iter(columns.iter().map(|&c| row.text(c))).join(" ").trim().to_owned().into()
        }
    }
}

/// Whether rows that agree in `key` differ in `column`.
pub(super) fn splits(sheet: &Sheet, key: usize, column: usize) -> bool {
    let mut seen = HashMap::new();
    sheet
        .rows()
        .any(|row| *seen.entry(row.text(key)).or_insert(row.text(column)) != row.text(column))
}

/// Whether every cell is a word, a path or a hash, and not the label of a run or its output.
pub(super) fn holds_names(sheet: &Sheet, column: usize) -> bool {
    let is_name = |cell: &str| {
        let stem = cell.trim_end_matches(|c: char| !c.is_alphabetic()).to_lowercase();
        let is_hash = cell.len() >= 16 && cell.bytes().all(|byte| byte.is_ascii_hexdigit());
        let is_path = cell.contains('/') || cell.rsplit_once('.').is_some_and(is_extension);
        // Dates and amounts such as `12 MB` start with a digit too, but hold no long word.
        let has_word = cell.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 3);
        let is_word =
            cell.starts_with(char::is_alphabetic) || (has_word && !unmarked(cell).is_cost());
        // After the first column, a sentence is a remark.
        let is_remark = column > 0 && cell.split(' ').count() > 2;
        (is_hash || (is_word && !is_remark) || (is_path && cell.contains(char::is_alphabetic)))
            && !RUN_LABELS.contains(&&*stem)
            && ![".log", ".out", ".err"].iter().any(|ending| cell.ends_with(ending))
    };
    let cells = || sheet.rows().map(|row| row.text(column));
    cells().all(is_name) && !cells().all(words::is_status)
}

fn is_extension((_, ending): (&str, &str)) -> bool {
    ending.starts_with(char::is_alphabetic) && ending.chars().all(char::is_alphanumeric)
}

fn varies(sheet: &Sheet, column: usize) -> bool {
    let mut cells = sheet.rows().map(|row| row.text(column));
    cells.next().is_some_and(|first| cells.any(|cell| cell != first))
}

/// A command with `N` for each number that is an argument or an option's value, wherever it recurs.
fn without_seeds(command: &str) -> String {
    let is_digit = |c: char| c.is_ascii_digit();
    let seeds = Vec::from_iter(command.split([' ', '=']).filter_map(|word| {
        let option = word.trim_end_matches(is_digit);
        (option.is_empty() || option.starts_with('-')).then(|| &word[option.len()..])
    }));
    let pieces = command.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let masked = pieces.map(String::from_utf8_lossy).map(|piece| match seeds.contains(&&*piece) {
        true => "N".into(),
        false => piece,
    });
    masked.collect()
}
