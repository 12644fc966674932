//! The answers to a collection: what `tailcut solve` prints or writes for one, or solutions one a
//! line or in blocks.

use super::{Claim, json, lines};
use crate::{
    Collection, Problem, ReadError, Source,
    error::Diagnostics,
    read::several::{self, Place},
};

/// An answer to each puzzle of a [`Collection`], in its order.
#[derive(Debug)]
pub struct Claims {
    file: String,
    text: String,
    places: Vec<Place>,
    is_json: bool,
}

impl Claims {
    /// Finds the answers. It is an error if they are not as many as the puzzles.
    pub fn read(source: Source, puzzles: &Collection) -> Result<Self, ReadError> {
        let file = source.name().to_owned();
        let text = source.into_text()?;
        // Other programs write an object on each line, which is read as a row of a table.
        let is_json = json::object(&text).is_some() && text.contains("\"results\"");
        let places = if is_json { in_json(&text) } else { Ok(in_text(&text)) };
        let places = places.map_err(|cause| ReadError::new(&file, None, cause))?;
        if places.len() != puzzles.len() {
            let cause = format!(
                "expected an answer to each of {} puzzles, and found {}; --puzzle checks a single one",
                puzzles.len(),
                places.len()
            );
            return Err(ReadError::new(&file, None, cause));
        }
        Ok(Self { file, text, places, is_json })
    }

    /// Reads the answer at `index`, from 0, which is to this puzzle.
    pub fn get(&self, index: usize, puzzle: &Problem) -> Result<Claim, ReadError> {
        let Place { line, bytes } = self.places[index].clone();
        let mut diagnostics = Diagnostics::new(&self.file, false).starting_at(line);
        let (text, square) = (&self.text[bytes], super::square_of(puzzle));
        if self.is_json {
            return json::read(text, square, &diagnostics);
        }
        match status_in_row(text) {
            Some(status) => {
                Ok(square.and_then(|square| lines::beside_puzzle(text, square)).unwrap_or(status))
            }
            None => lines::read(text, square, &mut diagnostics),
        }
    }
}

/// The objects in the list of `{"results": […]}`.
fn in_json(text: &str) -> Result<Vec<Place>, String> {
    let (mut places, mut start) = (Vec::new(), text.find('[').map_or(text.len(), |at| at + 1));
    while !text[start..].trim_start().starts_with(']') {
        let mut values = serde_json::Deserializer::from_str(&text[start..]).into_iter();
        let Some(Ok(serde::de::IgnoredAny)) = values.next() else {
            return Err(format!("result {} is no JSON, or is cut short", places.len() + 1));
        };
        let end = start + values.byte_offset();
        places.push(Place { line: 1, bytes: start..end });
        start = text.len() - text[end..].trim_start().trim_start_matches(',').len();
    }
    Ok(places)
}

fn in_text(text: &str) -> Vec<Place> {
    let with = |test: fn(&str) -> bool| {
        Vec::from_iter(several::lines(text).filter(|(line, _)| test(line)).map(|(_, place)| place))
    };
    let mut places = with(|line| lines::status(line).is_some());
    // An answer runs from its status to the next.
    let mut end = text.len();
    for Place { bytes, .. } in places.iter_mut().rev() {
        (bytes.end, end) = (end, bytes.start);
    }
    if places.is_empty() {
        places = with(|line| status_in_row(line).is_some());
    }
    if places.is_empty() {
        places =
            several::find(text, &mut Diagnostics::new("", false)).unzip().1.unwrap_or_default();
    }
    places
}

/// The status in a row of the table that `--csv` writes.
fn status_in_row(row: &str) -> Option<Claim> {
    let status = |word| if word == "ERROR" { Some(Claim::Unknown) } else { Claim::of_status(word) };
    several::words(row.lines().next()?)
        .skip(1)
        .find_map(status)
        .filter(|_| row.lines().count() == 1)
}
