//! Finds the parity (XOR) constraints that a formula spells out as clauses.
//!
//! A clause forbids one assignment to its variables. A constraint is there if all assignments of
//! one parity are forbidden.

use smallvec::SmallVec;
use tailcut_instances::{Cnf, Lit, Var};
use tailcut_strategies::run_seed;

/// A constraint on eight variables takes 128 clauses. Encoders split longer ones.
const MAX_LENGTH: usize = 8;
/// What the search costs for each clause.
pub(crate) const TICKS_PER_CLAUSE: usize = 5;

/// Says that an odd, or an even, number of its variables is true.
pub(crate) struct Xor {
    pub variables: SmallVec<[Var; 4]>,
    pub is_odd: bool,
    /// The indices of the clauses that say so.
    pub clauses: SmallVec<[u32; 4]>,
}

/// The constraints on two or more variables. No clause may have a variable twice.
pub(crate) fn find(formula: &Cnf) -> Vec<Xor> {
    let is_odd = |clause: &[Lit]| clause.iter().filter(|lit| !lit.is_positive()).count() % 2 == 0;
    let key = |clause: &[Lit]| {
        let hashes = clause.iter().map(|lit| run_seed(0, lit.var().index() as u64));
        hashes.fold(u64::from(is_odd(clause)), u64::wrapping_add)
    };
    let mut keyed: Vec<(u64, u32)> = (formula.clauses().zip(0..))
        .filter(|(clause, _)| (2..=MAX_LENGTH).contains(&clause.len()))
        .map(|(clause, index)| (key(clause), index))
        .collect();
    keyed.sort_unstable();

    let sorted = |index: u32| {
        let mut clause = SmallVec::<[Lit; MAX_LENGTH]>::from_slice(formula.clause(index as usize));
        clause.sort_unstable();
        clause
    };
    let groups = keyed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
    let complete = groups.filter_map(|group| {
        let first = sorted(group[0].1);
        let xor = Xor {
            variables: first.iter().map(|lit| lit.var()).collect(),
            is_odd: is_odd(&first),
            clauses: group.iter().map(|&(_, index)| index).collect(),
        };
        // Each distinct clause sets one bit. Given the parity, its first sign follows from the
        // others, so those alone make the bit's index.
        let mut present = 0_u128;
        for clause in xor.clauses.iter().map(|&index| sorted(index)) {
            let is_alike = clause.iter().map(|lit| lit.var()).eq(xor.variables.iter().copied());
            (is_alike && is_odd(&clause) == xor.is_odd).then_some(())?;
            present |= 1 << clause[1..].iter().fold(0, |signs, lit| signs << 1 | lit.code() & 1);
        }
        (present.count_ones() == 1 << (first.len() - 1)).then_some(xor)
    });
    complete.collect()
}

/// For each clause of `formula`, whether it is part of one of these constraints.
pub(crate) fn clause_mask(formula: &Cnf, xors: &[Xor]) -> Vec<bool> {
    let mut is_parity = vec![false; formula.clause_count()];
    xors.iter().flat_map(|xor| &xor.clauses).for_each(|&index| is_parity[index as usize] = true);
    is_parity
}
