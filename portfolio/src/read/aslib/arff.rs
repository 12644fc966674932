//! Reads the dense form of Weka's ARFF, in which ASlib keeps its tables.

use std::borrow::Cow;

use tailcut_instances::sheet::{SheetError, quoted};

use crate::read::cells::at_line;

/// The header of a file, and its data still to be read.
pub(super) struct Arff<'a> {
    pub attributes: Vec<Attribute>,
    data: &'a str,
    data_line: usize,
}

pub(super) struct Attribute {
    pub name: String,
    /// Whether its type is a list of categories, such as `{red, green}`.
    pub is_nominal: bool,
    pub is_string: bool,
}

impl<'a> Arff<'a> {
    pub fn parse(text: &'a str) -> Result<Self, SheetError> {
        let mut attributes = Vec::new();
        let mut read = 0;
        for (line, number) in text.split_inclusive('\n').zip(1..) {
            read += line.len();
            let (keyword, rest) = word(line.trim());
            // A spreadsheet pads the line with separators.
            let keyword = keyword.trim_end_matches([',', ';']);
            if keyword.eq_ignore_ascii_case("@data") {
                return Ok(Self { attributes, data: &text[read..], data_line: number });
            } else if keyword.eq_ignore_ascii_case("@attribute") {
                attributes.push(Attribute::parse(rest).map_err(at_line(number))?);
            }
        }
        Err(at_line(text.lines().count().max(1))("the file ends without a line `@DATA`".to_owned()))
    }

    /// The column called `name`, in any letter case.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.attributes.iter().position(|attribute| attribute.name.eq_ignore_ascii_case(name))
    }

    /// The same for a column that must be there.
    pub fn column(&self, name: &str) -> Result<usize, SheetError> {
        let problem = || format!("no `@ATTRIBUTE` above is called {}", quoted(name));
        self.find(name).ok_or_else(|| at_line(self.data_line)(problem()))
    }

    /// Visits each row, which has one cell for each attribute.
    pub fn for_each_row(
        &self,
        mut visit: impl FnMut(&[Cow<'a, str>]) -> Result<(), String>,
    ) -> Result<(), SheetError> {
        let mut cells = Vec::new();
        for (line, number) in self.data.lines().map(str::trim).zip(self.data_line + 1..) {
            let blank = line.chars().all(|c| c == ',' || c == ';' || c.is_whitespace());
            if !blank && !line.starts_with('%') {
                self.split(line, &mut cells)
                    .and_then(|()| visit(&cells))
                    .map_err(at_line(number))?;
            }
        }
        Ok(())
    }

    fn split(&self, line: &'a str, cells: &mut Vec<Cow<'a, str>>) -> Result<(), String> {
        if line.starts_with('{') {
            return Err("sparse rows are not part of ASlib's format: write every value".to_owned());
        }
        let expected = self.attributes.len();
        let mut found = None;
        for separator in [',', '\t', ';'] {
            split_at(line, separator, cells)?;
            while cells.len() > expected && cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if cells.len() == expected {
                return Ok(());
            }
            found = found.or(Some(cells.len()));
        }
        Err(format!(
            "{} values for {expected} attributes: separate them by commas, write decimal points, and quote names \
             that hold a comma",
            found.unwrap_or_default()
        ))
    }
}

impl Attribute {
    fn parse(text: &str) -> Result<Self, String> {
        let (name, kind) = unquote(text)?.unwrap_or_else(|| {
            let end = text.find(|c: char| c.is_whitespace() || c == '{').unwrap_or(text.len());
            (text[..end].to_owned(), &text[end..])
        });
        let kind = kind.trim_start().to_lowercase();
        Ok(Self { name, is_nominal: kind.starts_with('{'), is_string: kind.starts_with("string") })
    }
}

fn split_at<'a>(
    mut line: &'a str,
    separator: char,
    cells: &mut Vec<Cow<'a, str>>,
) -> Result<(), String> {
    cells.clear();
    loop {
        let quoted = unquote(line.trim_start_matches(' '))?;
        let rest = quoted.as_ref().map_or(line, |&(_, rest)| rest);
        let (plain, next) = rest.split_once(separator).map_or((rest, None), |(a, b)| (a, Some(b)));
        cells.push(quoted.map_or(plain.trim().into(), |(text, _)| (text + plain.trim()).into()));
        let Some(next) = next else { return Ok(()) };
        line = next;
    }
}

/// If `text` starts with a quote: what is inside it, and what follows.
fn unquote(text: &str) -> Result<Option<(String, &str)>, String> {
    let mut characters = text.chars();
    let Some(quote @ ('\'' | '"')) = characters.next() else { return Ok(None) };
    let mut inside = String::new();
    while let Some(character) = characters.next() {
        match character {
            '\\' => inside.extend(characters.next()),
            _ if character == quote => return Ok(Some((inside, characters.as_str()))),
            _ => inside.push(character),
        }
    }
    Err("a quote opens and never closes".to_owned())
}

/// The first word of `text`, and the rest.
fn word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace)
        .map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}
