//! The XOR lines of a DIMACS file, and their encoding as clauses.
//!
//! Engines and other solvers see only the clauses. A model is checked against the lines themselves,
//! and shown without the variables that the encoding added.

use std::collections::HashSet;

use crate::{Assignment, Cnf, Lit, Var};

/// A longer line is cut into pieces of this many variables, which take 8 clauses each.
const PIECE: usize = 4;

/// What a formula keeps of its XOR lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct XorLines {
    /// The number of variables in the file. Those of the encoding follow.
    pub variables: usize,
    /// The number of plain clauses. Those of the encoding follow.
    pub clauses: usize,
    /// Of each line, an odd number of literals is true.
    pub lines: Cnf,
    /// Where the clauses of each line end.
    pub ends: Vec<usize>,
}

impl XorLines {
    /// Adds the clauses of `lines` to `formula`, unless that would pass its limits.
    pub(crate) fn encode(lines: Cnf, formula: &mut Cnf) -> Option<Self> {
        formula.declare_variables(lines.variable_count());
        let (variables, clauses) = (formula.variable_count(), formula.clause_count());
        let pieces = lines.literal_count() / 2 + lines.clause_count();
        let fits = variables + pieces <= Var::LIMIT
            && clauses + 8 * pieces <= Cnf::CLAUSE_LIMIT
            && formula.literal_count() + 8 * PIECE * pieces <= Cnf::LITERAL_LIMIT;
        fits.then(|| {
            let encode = |line| {
                encode_line(&without_repeats(line), formula);
                formula.clause_count()
            };
            Self { variables, clauses, ends: lines.clauses().map(encode).collect(), lines }
        })
    }

    /// The index of the first line that has an even number of true literals.
    pub fn first_false(&self, is_true: impl Fn(Lit) -> bool) -> Option<usize> {
        self.lines
            .clauses()
            .position(|line| line.iter().filter(|&&lit| is_true(lit)).count() % 2 == 0)
    }

    /// The model without the variables of the encoding.
    pub fn as_given(&self, model: &Assignment) -> Assignment {
        (0..self.variables).map(|index| model.value(Var::from_index(index))).collect()
    }
}

/// The same line with the pairs of each variable cancelled, since a piece that has a variable twice is
/// not recognised as a parity constraint. A line of nothing but pairs stays as it is.
fn without_repeats(line: &[Lit]) -> Vec<Lit> {
    let mut unpaired = HashSet::new();
    for lit in line {
        if !unpaired.remove(&lit.var()) {
            unpaired.insert(lit.var());
        }
    }
    let mut kept = Vec::from_iter(line.iter().copied().filter(|lit| unpaired.remove(&lit.var())));
    let negations = line.iter().chain(&kept).filter(|lit| !lit.is_positive()).count();
    let Some(first) = kept.first_mut() else { return line.to_vec() };
    if negations % 2 == 1 {
        *first = !*first;
    }
    kept
}

/// Each piece ends in a new variable that is the sum of its others, and opens the next piece.
fn encode_line(line: &[Lit], formula: &mut Cnf) {
    let mut piece = Vec::with_capacity(PIECE);
    for (place, &lit) in line.iter().enumerate() {
        if piece.len() == PIECE - 1 && place + 1 < line.len() {
            let sum = Var::from_index(formula.variable_count()).lit(true);
            piece.push(!sum);
            forbid_even(&piece, formula);
            piece = vec![sum];
        }
        piece.push(lit);
    }
    forbid_even(&piece, formula);
}

/// Adds a clause against each way to make an even number of the literals true.
fn forbid_even(literals: &[Lit], formula: &mut Cnf) {
    for true_ones in (0..1_u32 << literals.len()).filter(|bits| bits.count_ones() % 2 == 0) {
        for (place, &lit) in literals.iter().enumerate() {
            formula.push_literal(if true_ones >> place & 1 == 1 { !lit } else { lit });
        }
        formula.close_clause();
    }
}
