//! The lines that extend DIMACS: XOR constraints, projections, and the calls of incremental CNF.

use crate::{Cnf, Lit, Var, error::quote};

/// One `a` line of a `p inccnf` file: a call under assumptions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    /// How many clauses come before it.
    pub clauses: usize,
    /// What it assumes.
    pub assumptions: Vec<Lit>,
}

#[derive(Default)]
pub(in crate::read) struct Extras {
    pub(super) xors: Cnf,
    /// The `x` lines without a literal. CryptoMiniSat passes over them.
    pub(super) empty_xors: usize,
    pub projection: Option<Vec<Var>>,
    /// `Some` under the header `p inccnf`.
    pub calls: Option<Vec<Call>>,
}

impl Extras {
    /// `text` follows the `x`.
    pub(super) fn add_xor(&mut self, text: &str) -> Result<(), String> {
        if self.calls.is_some() {
            return Err("an incremental file cannot have XOR lines".to_owned());
        }
        match &literals(text)?[..] {
            [] => self.empty_xors += 1,
            line => self.xors.add_clause(line),
        }
        Ok(())
    }

    /// `text` follows the `a`.
    pub(super) fn add_call(&mut self, text: &str, clauses: usize) -> Result<(), String> {
        self.calls.get_or_insert_default().push(Call { clauses, assumptions: literals(text)? });
        Ok(())
    }

    /// Whether a comment that begins like this may name variables to project on.
    pub(super) fn may_project(start: &[u8]) -> bool {
        let line = start.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let mut next_is = |wanted: &[&str]| {
            words.next().and_then(|word| {
                wanted.iter().position(|one| word.eq_ignore_ascii_case(one.as_bytes()))
            })
        };
        next_is(&["c"]).is_some()
            && next_is(&["ind", "p"])
                .is_some_and(|which| which == 0 || next_is(&["show"]).is_some())
    }

    /// Takes the variables of `c ind` or `c p show`. With other words after those, it is a plain comment.
    pub(super) fn add_projection(&mut self, comment: &str) -> Result<(), String> {
        let is_keyword = |word: &&str| {
            ["c", "ind", "p", "show"].iter().any(|one| word.eq_ignore_ascii_case(one))
        };
        let words = comment.split_whitespace().skip_while(is_keyword);
        let numbers: Option<Vec<i64>> = words.map(|word| word.parse().ok()).collect();
        let Some(numbers) = numbers.filter(|numbers| !numbers.is_empty()) else { return Ok(()) };
        let projection = self.projection.get_or_insert_default();
        for number in numbers.into_iter().filter(|&number| number != 0) {
            projection.push(literal(&number.to_string())?.var());
        }
        Ok(())
    }
}

/// The literals of a line, which ends in 0 and perhaps a comment.
fn literals(text: &str) -> Result<Vec<Lit>, String> {
    let words =
        Vec::from_iter(text.split_whitespace().take_while(|word| !word.eq_ignore_ascii_case("c")));
    match words.split_last() {
        Some((&"0", words)) => words.iter().copied().map(literal).collect(),
        _ => Err("this line must end in 0".to_owned()),
    }
}

fn literal(word: &str) -> Result<Lit, String> {
    word.parse().ok().and_then(Lit::from_dimacs).ok_or_else(|| {
        format!(
            "expected a literal of a variable from 1 to the limit of {}, found {}",
            Var::LIMIT,
            quote(word)
        )
    })
}
