//! The forms of a formula that the engines other than clause learning rely on.

use std::collections::HashSet;

use tailcut_instances::{Cnf, Lit};

use crate::{counters::Counters, lists::Lists};

/// Subsumption tries at most this many clauses for each literal, which keeps it linear.
const MAX_LISTED: usize = 32;

/// The same formula without tautologies, and with each clause sorted and free of repeated literals.
pub(crate) fn normalized(formula: &Cnf) -> Cnf {
    let mut normal = Cnf::with_variables(formula.variable_count());
    let mut literals: Vec<Lit> = Vec::new();
    for clause in formula.clauses() {
        clause.clone_into(&mut literals);
        literals.sort_unstable();
        literals.dedup();
        if literals.array_windows().all(|[first, second]| first.var() != second.var()) {
            normal.add_clause(&literals);
        }
    }
    normal
}

/// A formula without unit clauses, and the literals that those implied.
pub(crate) struct Propagated {
    pub formula: Cnf,
    pub fixed: Vec<Lit>,
}

/// What unit propagation leaves of a normalized formula, unless it finds a conflict.
pub(crate) fn propagated(formula: Cnf) -> Option<Propagated> {
    if formula.clauses().all(|clause| clause.len() > 1) {
        return Some(Propagated { formula, fixed: Vec::new() });
    }
    let mut counters = Counters::new(&formula);
    counters.propagate(&formula, &Lists::occurrences(&formula)).ok()?;
    let (mut rest, mut open) = (Cnf::with_variables(formula.variable_count()), Vec::new());
    for (clause, _) in
        formula.clauses().zip(0..).filter(|&(_, index)| !counters.is_satisfied(index))
    {
        open.clear();
        open.extend(clause.iter().filter(|lit| counters.is_open(lit.var())));
        rest.add_clause(&open);
    }
    Some(Propagated { formula: rest, fixed: counters.trail })
}

/// A formula of sorted clauses, without the repeated ones and most that contain a shorter one.
/// Unit clauses subsume nothing here, since propagation deals with them.
pub(crate) fn without_subsumed(formula: &Cnf) -> Cnf {
    let mut counts = vec![0_u32; 2 * formula.variable_count()];
    formula.clauses().flatten().for_each(|lit| counts[lit.index()] += 1);
    let mut seen = HashSet::with_capacity(formula.clause_count());
    let distinct: Vec<&[Lit]> = formula.clauses().filter(|&clause| seen.insert(clause)).collect();

    // Listing a clause under one of its literals suffices to find it from any that contains it.
    let mut by_length = distinct.clone();
    by_length.sort_by_key(|clause| clause.len());
    let mut listed: Vec<Vec<&[Lit]>> = vec![Vec::new(); counts.len()];
    for clause in by_length.into_iter().filter(|clause| clause.len() > 1) {
        let rarest = clause.iter().map(|lit| lit.index()).min_by_key(|&index| counts[index]);
        if let Some(index) = rarest.filter(|&index| listed[index].len() < MAX_LISTED) {
            listed[index].push(clause);
        }
    }

    let mut kept = Cnf::with_variables(formula.variable_count());
    for clause in distinct {
        let is_part = |other: &[Lit]| other.iter().all(|lit| clause.binary_search(lit).is_ok());
        let mut shorter = clause.iter().flat_map(|lit| {
            listed[lit.index()].iter().copied().take_while(|other| other.len() < clause.len())
        });
        if !shorter.any(is_part) {
            kept.add_clause(clause);
        }
    }
    kept
}
