//! Lists of literals and of variables, as they are typed in a flag.

use std::{ops::RangeInclusive, str::FromStr};

use tailcut_instances::{Lit, Var};

/// Such as `1 -5` or `1,-5`.
#[derive(Clone, Debug)]
pub(super) struct Literals(pub(super) Vec<Lit>);

/// Such as `1-8,12` or `1..8 12`.
#[derive(Clone, Debug)]
pub(super) struct Variables(Vec<RangeInclusive<usize>>);

impl FromStr for Literals {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        words(text).map(literal).collect::<Result<_, _>>().map(Self)
    }
}

impl Variables {
    pub(super) fn iter(&self) -> impl Iterator<Item = Var> {
        self.0.iter().cloned().flatten().map(Var::from_index)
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
        words(text).map(range).collect::<Result<_, _>>().map(Self)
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
