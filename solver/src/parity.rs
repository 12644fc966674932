//! Gaussian elimination on the parity (XOR) constraints that a formula encodes as clauses.
//!
//! Resolution needs exponential time on such systems (Urquhart, JACM 1987), and elimination cubic
//! time. It writes no proof.

use tailcut_instances::{Assignment, Cnf, Lit, Var};
use tailcut_strategies::Verdict;

/// A constraint on eight variables takes 128 clauses. Encoders split longer ones.
const MAX_LENGTH: usize = 8;
/// Formulas with more clauses are not searched for constraints.
const MAX_CLAUSES: usize = 200_000;
/// The most word operations that elimination may need: about a tenth of a second.
const MAX_STEPS: usize = 1 << 31;
/// Elimination is tried only if at least one clause in this many belongs to a parity constraint.
const CLAUSES_PER_PARITY_CLAUSE: usize = 4;

/// The sum of these variables is odd, or even.
struct Constraint {
    scope: Scope,
    is_odd: bool,
}

/// Up to [`MAX_LENGTH`] variables, in order, with `None` after them.
type Scope = [Option<Var>; MAX_LENGTH];

/// Decides `formula` if its parity constraints contradict each other, or if their simplest solution
/// happens to satisfy it, as it does when they are all that there is.
pub fn decide(formula: &Cnf) -> Option<Verdict<Assignment>> {
    if formula.clause_count() > MAX_CLAUSES {
        return None;
    }
    let constraints = extract(formula);
    let clauses: usize = constraints
        .iter()
        .map(|constraint| 1 << (constraint.scope.iter().flatten().count() - 1))
        .sum();
    let steps = constraints.len().pow(2).saturating_mul(formula.variable_count() / 64 + 1);
    if clauses * CLAUSES_PER_PARITY_CLAUSE < formula.clause_count() || steps > MAX_STEPS {
        return None;
    }
    match eliminate(&constraints, formula.variable_count()) {
        Some(solution) => {
            formula.is_satisfied_by(&solution).then_some(Verdict::Satisfiable(solution))
        }
        None => Some(Verdict::Unsatisfiable),
    }
}

/// A clause forbids one assignment to its scope. A constraint is there if all assignments of one
/// parity are forbidden.
fn extract(formula: &Cnf) -> Vec<Constraint> {
    let mut forbidden: Vec<(Scope, u8)> =
        formula.clauses().filter_map(forbidden_assignment).collect();
    forbidden.sort_unstable();
    forbidden.dedup();
    let mut constraints = Vec::new();
    for group in forbidden.chunk_by(|(a, _), (b, _)| a == b) {
        let (scope, _) = group[0];
        let half = 1 << (scope.iter().flatten().count() - 1);
        let odd = group.iter().filter(|(_, values)| values.count_ones() % 2 == 1).count();
        for (count, is_odd) in [(odd, false), (group.len() - odd, true)] {
            if count == half {
                constraints.push(Constraint { scope, is_odd });
            }
        }
    }
    constraints
}

/// The clause's scope, and one bit for each variable that is true when the clause is false.
fn forbidden_assignment(clause: &[Lit]) -> Option<(Scope, u8)> {
    let mut buffer = [*clause.first()?; MAX_LENGTH];
    let sorted = buffer.get_mut(..clause.len())?;
    sorted.copy_from_slice(clause);
    sorted.sort_unstable();
    let is_plain = sorted.array_windows().all(|[a, b]| a.var() != b.var());
    let scope = std::array::from_fn(|index| sorted.get(index).map(|lit| lit.var()));
    let values = sorted.iter().fold(0, |values, lit| values << 1 | u8::from(!lit.is_positive()));
    is_plain.then_some((scope, values))
}

/// The solution in which every free variable is false, if there is a solution.
fn eliminate(constraints: &[Constraint], variables: usize) -> Option<Assignment> {
    // One more column holds the right-hand side.
    let new_row = || Row(vec![0; variables / 64 + 1]);
    let mut basis: Vec<(usize, Row)> = Vec::new();
    for constraint in constraints {
        let mut row = new_row();
        constraint.scope.iter().flatten().for_each(|var| row.set(var.index(), true));
        row.set(variables, constraint.is_odd);
        for (pivot, earlier) in &basis {
            if row.get(*pivot) {
                row.add(earlier);
            }
        }
        match row.first() {
            Some(pivot) if pivot == variables => return None,
            Some(pivot) => basis.push((pivot, row)),
            None => {}
        }
    }
    let mut solution = new_row();
    solution.set(variables, true);
    for (pivot, row) in basis.iter().rev() {
        solution.set(*pivot, row.dot(&solution));
    }
    Some((0..variables).map(|index| solution.get(index)).collect())
}

/// A vector over the field of two elements.
struct Row(Vec<u64>);

impl Row {
    fn get(&self, column: usize) -> bool {
        self.0[column / 64] >> (column % 64) & 1 == 1
    }

    /// Sets a column that is still zero.
    fn set(&mut self, column: usize, value: bool) {
        self.0[column / 64] |= u64::from(value) << (column % 64);
    }

    fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word ^= other);
    }

    fn dot(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(0, |sum, (a, b)| sum ^ (a & b)).count_ones() % 2 == 1
    }

    fn first(&self) -> Option<usize> {
        let index = self.0.iter().position(|&word| word != 0)?;
        Some(64 * index + self.0[index].trailing_zeros() as usize)
    }
}
