//! The lines that tell a model counter what to count: projections and weights.
//!
//! They are those of the Model Counting Competition, and of ApproxMC, Arjun and Cachet.

use crate::{
    Lit, ReadError, Var,
    error::{Diagnostics, quote},
};

/// What a formula's file says about counting its solutions.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Counting {
    /// The first line that names variables to project on, and its keyword.
    pub projection: Option<(u64, &'static str)>,
    /// The first line that gives solutions a weight.
    pub weights: Option<u64>,
    /// All such lines, to be written again.
    pub(crate) lines: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) enum Directive {
    Projection(&'static str),
    /// `c t pmc`, and the other tasks of the competition.
    Task,
    Weight,
    /// What the count of a simplified formula is multiplied by.
    Factor,
    /// It only speeds a counter up.
    Hint,
}

const DIRECTIVES: [(&str, Directive); 8] = [
    ("c ind", Directive::Projection("c ind")),
    ("c p show", Directive::Projection("c p show")),
    ("vp", Directive::Projection("vp")),
    ("c t", Directive::Task),
    ("c p weight", Directive::Weight),
    ("w", Directive::Weight),
    ("c must multiply by", Directive::Factor),
    ("c p optshow", Directive::Hint),
];

/// Gathers the directives of one file.
#[derive(Default)]
pub(in crate::read) struct Directives {
    pub counting: Counting,
    pub projection: Option<Vec<Var>>,
    /// The line of a task that needs a projection.
    projected_task: Option<u64>,
}

impl Directive {
    /// The directive that opens a text, and the number of words in its keyword.
    pub(super) fn opening(text: &[u8]) -> Option<(Self, usize)> {
        let line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let line = String::from_utf8_lossy(line);
        DIRECTIVES.into_iter().find_map(|(keyword, directive)| {
            let mut words = words(&line);
            let mut is_next =
                |wanted: &str| words.next().is_some_and(|word| word.eq_ignore_ascii_case(wanted));
            keyword.split(' ').all(&mut is_next).then(|| (directive, keyword.split(' ').count()))
        })
    }
}

impl Directives {
    /// Takes the line `text`, which `Directive::opening` has recognised.
    pub(super) fn add(
        &mut self,
        (directive, keyword_length): (Directive, usize),
        text: &str,
        line: u64,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), ReadError> {
        let words = Vec::from_iter(words(text).skip(keyword_length));
        let first = words.first().map(|word| word.to_ascii_lowercase()).unwrap_or_default();
        let has_number =
            first.starts_with(|mark: char| mark.is_ascii_digit() || "+-".contains(mark));
        let mut kept = text.trim().to_owned();
        match (directive, &*first) {
            (Directive::Task, "mc") | (Directive::Factor, "1" | "1/1" | "2**0") => {}
            (Directive::Task, "pmc") => self.projected_task = Some(line),
            (Directive::Task, "wmc" | "pwmc" | "wpmc" | "amc-complex") => {
                self.counting.weights.get_or_insert(line);
            }
            (Directive::Task, _) => return Ok(()),
            _ if !has_number && text.starts_with(['c', 'C']) => return Ok(()),
            _ if !has_number => {
                return Err(
                    diagnostics.error(line, format!("expected a literal in {}", quote(text)))
                );
            }
            (Directive::Weight | Directive::Factor, _) => {
                self.counting.weights.get_or_insert(line);
            }
            (Directive::Hint, _) => {}
            (Directive::Projection(keyword), _) => {
                let variables = match variables(&words) {
                    Ok(variables) => variables,
                    Err(word) => {
                        let cause = format!(
                            "this `{keyword}` line is passed over, since {} is no variable from 1 to the limit of {}",
                            quote(word),
                            Var::LIMIT
                        );
                        return diagnostics.warn(line, cause);
                    }
                };
                // `vp` needs a header of its own, and other programs may not expect a remark.
                let numbers =
                    String::from_iter(variables.iter().map(|var| format!("{} ", var.lit(true))));
                kept = format!("{} {numbers}0", if keyword == "vp" { "c p show" } else { keyword });
                self.counting.projection.get_or_insert((line, keyword));
                self.projection.get_or_insert_default().extend(variables);
            }
        }
        self.counting.lines.push(kept);
        Ok(())
    }

    pub(super) fn finish(&self, diagnostics: &mut Diagnostics) -> Result<(), ReadError> {
        match self.projected_task.filter(|_| self.projection.is_none()) {
            Some(line) => diagnostics.warn(
                line,
                "`c t pmc` asks for a projection, and no `c p show` names one: all variables count",
            ),
            None => Ok(()),
        }
    }
}

/// Latin-1's no-break space is no UTF-8, and so comes as the replacement character.
fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|mark: char| mark.is_whitespace() || ":,\u{fffd}".contains(mark))
        .filter(|word| !word.is_empty())
}

/// The variables of a projection, or the word that is none. A remark may follow the closing 0, or a `c`.
fn variables<'a>(words: &[&'a str]) -> Result<Vec<Var>, &'a str> {
    let is_number = |word: &&&str| word.parse::<i64>().is_ok();
    let (numbers, rest) = words.split_at(words.iter().take_while(is_number).count());
    if let Some(word) = rest.first().filter(|word| **word != "c" && numbers.last() != Some(&"0")) {
        return Err(word);
    }
    let variable =
        |&word: &&'a str| word.parse().ok().and_then(Lit::from_dimacs).map(Lit::var).ok_or(word);
    numbers.iter().filter(|word| **word != "0").map(variable).collect()
}
