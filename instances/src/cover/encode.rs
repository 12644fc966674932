//! An exact cover as clauses: for each line, at least one of its candidates and at most one.

use super::Sets;
use crate::{Cnf, Lit, Var};

/// Lines up to this long get a clause for each pair, which clause learning does best with. The hard
/// squares have no longer lines, and in the easy ones pairs would grow as the order's fourth power.
const PAIRWISE_LIMIT: usize = 20;

pub(super) fn encode(sets: &Sets) -> Cnf {
    let mut cnf = Cnf::with_variables(sets.candidates().len());
    for line in sets.to_lines().iter() {
        let chosen: Vec<Lit> = line.iter().map(|&candidate| positive(candidate as usize)).collect();
        cnf.add_clause(&chosen);
        at_most_one(&chosen, &mut cnf);
    }
    cnf
}

/// The literals in the clauses of a line of this length.
pub(super) fn literal_count(length: usize) -> usize {
    length + at_most_one_literals(length)
}

/// A long line is laid out in a grid. A literal implies its row and its column, and at most one
/// row and one column hold (Chen's product encoding).
fn at_most_one(literals: &[Lit], cnf: &mut Cnf) {
    let Some((height, width)) = grid(literals.len()) else {
        for (index, &first) in literals.iter().enumerate() {
            literals[..index].iter().for_each(|&second| cnf.add_clause(&[!second, !first]));
        }
        return;
    };
    let fresh: Vec<Lit> = (cnf.variable_count()..).take(height + width).map(positive).collect();
    let (rows, columns) = fresh.split_at(height);
    for (index, &literal) in literals.iter().enumerate() {
        cnf.add_clause(&[!literal, rows[index / width]]);
        cnf.add_clause(&[!literal, columns[index % width]]);
    }
    at_most_one(rows, cnf);
    at_most_one(columns, cnf);
}

fn at_most_one_literals(length: usize) -> usize {
    match grid(length) {
        Some((height, width)) => {
            4 * length + at_most_one_literals(height) + at_most_one_literals(width)
        }
        None => length * length.saturating_sub(1),
    }
}

/// The height and width of the grid for a line, if it is long enough to get one.
fn grid(length: usize) -> Option<(usize, usize)> {
    (length > PAIRWISE_LIMIT).then(|| (length.div_ceil(length.isqrt()), length.isqrt()))
}

fn positive(variable: usize) -> Lit {
    Var::from_index(variable).lit(true)
}
