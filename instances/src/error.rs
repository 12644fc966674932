//! The errors, warnings and notes of reading a file. Each names the file, the line and the cause.

use std::fmt;

/// Why a file could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(Message);

impl ReadError {
    pub(crate) fn new(file: &str, line: Option<u64>, cause: impl Into<String>) -> Self {
        Self(Message { file: file.into(), line, cause: cause.into() })
    }

    /// The line at fault, from 1, if it is a single line.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// What is wrong, without the file and the line.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

/// A flaw that did not stop a file from being read, and how it was taken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(Message);

impl Warning {
    /// The line at fault, from 1, if it is a single line.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// What is wrong, without the file and the line.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Message {
    file: String,
    line: Option<u64>,
    cause: String,
}

impl fmt::Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(formatter, "{}, line {line}: {}", self.file, self.cause),
            None => write!(formatter, "{}: {}", self.file, self.cause),
        }
    }
}

/// Makes the errors of one file, and gathers its warnings and notes.
pub(crate) struct Diagnostics {
    file: String,
    strict: bool,
    /// The lines of the file before the text that is read.
    lines_before: u64,
    warnings: Vec<Warning>,
    notes: Vec<String>,
}

impl Diagnostics {
    pub(crate) fn new(file: &str, strict: bool) -> Self {
        Self { file: file.into(), strict, lines_before: 0, warnings: Vec::new(), notes: Vec::new() }
    }

    /// For a part of the file, whose first line is this one.
    pub(crate) fn starting_at(self, line: u64) -> Self {
        Self { lines_before: line - 1, ..self }
    }

    pub(crate) fn file(&self) -> &str {
        &self.file
    }

    pub(crate) fn error(
        &self,
        line: impl Into<Option<u64>>,
        cause: impl Into<String>,
    ) -> ReadError {
        ReadError::new(&self.file, line.into().map(|line| line + self.lines_before), cause)
    }

    /// Warns of a flaw, which is an error when reading strictly.
    pub(crate) fn warn(
        &mut self,
        line: impl Into<Option<u64>>,
        cause: impl Into<String>,
    ) -> Result<(), ReadError> {
        let error = self.error(line, cause);
        if self.strict {
            return Err(error);
        }
        self.warnings.push(Warning(error.0));
        Ok(())
    }

    /// Tells how a sound file was taken, or what in it was passed over.
    pub(crate) fn note(&mut self, line: impl Into<Option<u64>>, text: impl Into<String>) {
        self.notes.push(self.error(line, text).to_string());
    }

    pub(crate) fn into_warnings_and_notes(self) -> (Vec<Warning>, Vec<String>) {
        (self.warnings, self.notes)
    }
}

/// A piece of the input, made short and harmless enough for a message.
pub(crate) fn quote(text: impl AsRef<[u8]>) -> String {
    const SHOWN: usize = 32;
    let text = String::from_utf8_lossy(text.as_ref());
    let shown: String = text.chars().take(SHOWN).flat_map(char::escape_debug).collect();
    let more = if text.chars().nth(SHOWN).is_some() { "..." } else { "" };
    format!("`{shown}{more}`")
}
