//! One table of a TOML file, whose keys are taken one by one so that a stray one is noticed.
//!
//! Keys may be in any letter case, with `_` for `-`. Every error knows its line.

use std::{fmt::Display, ops::Range};

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

/// The most characters of a line that a message repeats.
const QUOTED: usize = 80;

/// What is wrong, and at which byte of the file.
#[derive(Debug)]
pub(super) struct TomlError {
    pub(super) at: usize,
    pub(super) problem: String,
}

pub(super) struct Section<'a> {
    at: usize,
    entries: Vec<(String, Spanned<DeValue<'a>>)>,
    asked: Vec<&'static str>,
}

impl<'a> Section<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, TomlError> {
        let root = DeTable::parse(text).map_err(|error| {
            let at = text.floor_char_boundary(error.span().unwrap_or_default().start);
            let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
            let line: String =
                text[start..].chars().take_while(|&next| next != '\n').take(QUOTED).collect();
            // Debug formatting reveals invisible characters, such as a pasted no-break space.
            TomlError { at, problem: format!("{line:?} is not TOML: {}", error.message()) }
        })?;
        Self::new(0, root.into_inner())
    }

    fn new(at: usize, table: DeTable<'a>) -> Result<Self, TomlError> {
        let mut entries: Vec<_> = (table.into_iter())
            .map(|(key, value)| (key.get_ref().to_lowercase().replace('_', "-"), value))
            .collect();
        entries.sort_by(|(first, _), (second, _)| first.cmp(second));
        match entries.array_windows().find(|[(first, _), (second, _)]| first == second) {
            Some([_, (key, value)]) => {
                Err(error_at(value.span(), format!("`{key}` is spelled in two ways")))
            }
            None => Ok(Self { at, entries, asked: Vec::new() }),
        }
    }

    /// A string or a number, as `parse` reads it.
    pub(super) fn value<T, E: Display>(
        &mut self,
        key: &'static str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>, TomlError> {
        let Some(value) = self.take(key) else { return Ok(None) };
        let text = scalar(key, &value)?;
        parse(text.trim())
            .map(Some)
            .map_err(|error| error_at(value.span(), format!("`{key}`: {error}")))
    }

    pub(super) fn text(&mut self, key: &'static str) -> Result<Option<String>, TomlError> {
        self.value(
            key,
            |text| if text.is_empty() { Err("it is empty") } else { Ok(text.to_owned()) },
        )
    }

    /// A list of arguments.
    pub(super) fn words(&mut self, key: &'static str) -> Result<Option<Vec<String>>, TomlError> {
        let Some(value) = self.take(key) else { return Ok(None) };
        let Some(words) = value.get_ref().as_array() else {
            let problem = "must be a list with one string an argument, as in [\"cadical\", \"-q\"]";
            return Err(error_at(value.span(), format!("`{key}` {problem}; no shell reads it")));
        };
        words.iter().map(|word| scalar(key, word)).collect::<Result<_, _>>().map(Some)
    }

    /// The tables that are headed `[[key]]`.
    pub(super) fn sections(&mut self, key: &'static str) -> Result<Vec<Self>, TomlError> {
        let Some(value) = self.take(key) else { return Ok(Vec::new()) };
        let misplaced = |span| error_at(span, format!("begin each {key} with a line `[[{key}]]`"));
        let section = |table: Spanned<DeValue<'a>>| match (table.span(), table.into_inner()) {
            (span, DeValue::Table(table)) => Self::new(span.start, table),
            (span, _) => Err(misplaced(span)),
        };
        match (value.span(), value.into_inner()) {
            (_, DeValue::Array(tables)) => tables.into_iter().map(section).collect(),
            (span, _) => Err(misplaced(span)),
        }
    }

    /// Fails if any key has not been taken.
    pub(super) fn expect_no_more(&self) -> Result<(), TomlError> {
        self.entries.first().map_or(Ok(()), |(key, value)| {
            let problem =
                format!("`{key}` is not a known key here; choose from {}", self.asked.join(", "));
            Err(error_at(value.span(), problem))
        })
    }

    /// An error in the table as a whole.
    pub(super) fn error(&self, problem: impl Into<String>) -> TomlError {
        TomlError { at: self.at, problem: problem.into() }
    }

    fn take(&mut self, key: &'static str) -> Option<Spanned<DeValue<'a>>> {
        self.asked.push(key);
        let place = self.entries.iter().position(|(name, _)| name == key)?;
        Some(self.entries.remove(place).1)
    }
}

fn scalar(key: &str, value: &Spanned<DeValue>) -> Result<String, TomlError> {
    match value.get_ref() {
        DeValue::String(text) => Ok(text.to_string()),
        DeValue::Integer(number) => Ok(number.to_string()),
        DeValue::Float(number) => Ok(number.to_string()),
        _ => Err(error_at(value.span(), format!("`{key}` needs a string or a number here"))),
    }
}

fn error_at(span: Range<usize>, problem: String) -> TomlError {
    TomlError { at: span.start, problem }
}
