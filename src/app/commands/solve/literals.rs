//! Lists of literals and of variables, as they are typed in a flag.

use std::{fmt, ops::RangeInclusive, str::FromStr};

use tailcut_instances::{Lit, Var};

use crate::app::number::counted;

/// So many ranges are named in a sentence.
const SHOWN_RANGES: usize = 10;

/// Such as `1 -5` or `1,-5`.
#[derive(Clone, Debug)]
pub(super) struct Literals(pub(super) Vec<Lit>);

/// Such as `1-8,12` or `1..8 12`. The ranges are sorted, and no two touch. They are not spelled out, since
/// one may be huge.
#[derive(Clone, Debug)]
pub(super) struct Variables(Vec<RangeInclusive<usize>>);

impl FromStr for Literals {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        words(text).map(literal).collect::<Result<_, _>>().map(Self)
    }
}

impl Variables {
    pub(super) fn of(variables: &[Var]) -> Self {
        Self::merged(variables.iter().map(|var| var.index()..=var.index()).collect())
    }

    pub(super) fn union(all: &[Self]) -> Self {
        Self::merged(all.iter().flat_map(|variables| variables.0.clone()).collect())
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = Var> {
        self.0.iter().cloned().flatten().map(Var::from_index)
    }

    pub(super) fn count(&self) -> usize {
        self.0.iter().map(|range| range.end() - range.start() + 1).sum()
    }

    fn merged(mut ranges: Vec<RangeInclusive<usize>>) -> Self {
        ranges.sort_unstable_by_key(|range| *range.start());
        ranges.dedup_by(|next, kept| {
            let touches = *next.start() <= kept.end() + 1;
            if touches {
                *kept = *kept.start()..=*kept.end().max(next.end());
            }
            touches
        });
        Self(ranges)
    }
}

/// Such as `9 variables (1-8,12)`.
impl fmt::Display for Variables {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |range: &RangeInclusive<usize>| match (range.start() + 1, range.end() + 1) {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}-{last}"),
        };
        let mut names = Vec::from_iter(self.0.iter().take(SHOWN_RANGES).map(name));
        names.extend((self.0.len() > SHOWN_RANGES).then(|| "...".to_owned()));
        write!(formatter, "{}", counted(self.count(), "variable"))?;
        if names.is_empty() { Ok(()) } else { write!(formatter, " ({})", names.join(",")) }
    }
}

impl FromStr for Variables {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let range = |word: &str| {
            let (first, last) =
                word.split_once("..").or(word.split_once('-')).unwrap_or((word, word));
            let index = |text| {
                literal(text).ok().filter(|lit| lit.is_positive()).map(|lit| lit.var().index())
            };
            let ends = index(first).zip(index(last)).filter(|(first, last)| first <= last);
            ends.map(|(first, last)| first..=last)
                .ok_or(format!("`{word}` is no variable, and no range such as 1-8"))
        };
        words(text).map(range).collect::<Result<_, _>>().map(Self::merged)
    }
}

/// A list may be in brackets, or end in 0 as in DIMACS.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_separator = |letter: char| letter.is_whitespace() || ",;[]".contains(letter);
    let mut words = Vec::from_iter(text.split(is_separator).filter(|word| !word.is_empty()));
    if words.len() > 1 {
        words.pop_if(|word| *word == "0");
    }
    words.into_iter()
}

fn literal(word: &str) -> Result<Lit, String> {
    let lit = word.parse().ok().and_then(Lit::from_dimacs);
    lit.ok_or_else(|| {
        format!("`{word}` is no literal: give a number from 1 to {}, or its negative", Var::LIMIT)
    })
}
