//! The answer that `tailcut solve --json` prints.

use serde::Deserialize;

use super::{Claim, completion};
use crate::{
    Lit, ReadError, Square,
    error::{Diagnostics, quote},
    read::several,
    sheet::is_comment,
};

#[derive(Deserialize)]
struct Answer {
    status: Option<String>,
    model: Option<Vec<i32>>,
    square: Option<Vec<Vec<Option<Symbol>>>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number from 0, a letter or a word")]
enum Symbol {
    Number(usize),
    Text(String),
}

/// The object that a text holds, which may follow comments or stand in a Markdown fence.
pub(super) fn object(text: &str) -> Option<&str> {
    let mut lines =
        several::lines(text).filter(|(line, _)| !line.trim().is_empty() && !is_comment(line));
    let (_, first) = lines.next().filter(|(line, _)| line.trim_start().starts_with('{'))?;
    Some(text[first.bytes.start..].trim_end().trim_end_matches('`'))
}

pub(super) fn read(
    text: &str,
    square: Option<&Square>,
    diagnostics: &Diagnostics,
) -> Result<Claim, ReadError> {
    let answer = serde_json::from_str(text).map_err(|error| error.to_string());
    answer.and_then(|answer| claim(answer, square)).map_err(|cause| diagnostics.error(None, cause))
}

fn claim(answer: Answer, square: Option<&Square>) -> Result<Claim, String> {
    let status = answer.status.map(|word| {
        Claim::of_status(word.trim())
            .ok_or_else(|| format!("the status {} is unknown", quote(&word)))
    });
    let solution = match (answer.square, answer.model) {
        (Some(rows), _) => {
            let problem = square.ok_or("it holds a square, and the problem is a formula")?;
            let name = |symbol: Option<Symbol>| match symbol? {
                Symbol::Number(number) => Some(number.to_string()),
                Symbol::Text(text) => Some(text),
            };
            let rows = rows.into_iter().map(|row| row.into_iter().map(name).collect());
            Some(completion(problem, &rows.collect::<Vec<_>>())?)
        }
        (None, Some(numbers)) => {
            let literal =
                |&number| Lit::from_dimacs(number).ok_or_else(|| format!("{number} is no literal"));
            let numbers = numbers.strip_suffix(&[0]).unwrap_or(&numbers);
            Some(Claim::Model(numbers.iter().map(literal).collect::<Result<_, _>>()?))
        }
        (None, None) => None,
    };
    Ok(Claim::combine(status.transpose()?, solution)?)
}
