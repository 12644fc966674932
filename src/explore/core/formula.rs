//! A minimal unsatisfiable subset (MUS) of clauses, by deletion with clause-set refinement and model
//! rotation (Belov, Lynce and Marques-Silva 2012).
//!
//! Each member, a clause, an XOR line or an assumption, is switched on by a selector. Those still in
//! doubt are assumed, and the others are settled by a unit.

use std::ops::{ControlFlow, Range};

use tailcut_instances::{Cnf, Lit, Var};

use super::{Core, rotation::Rotation};
use crate::{
    Error, Incremental, Interrupt, Reply, Stop,
    error::Fault,
    explore::{calls::solve_until, dense::Dense},
};

/// The solver takes in so many members at a time. The smallest core so far is still written after an
/// interrupt, and meanwhile the memory must not grow.
const LOADED_AT_ONCE: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Membership {
    InDoubt,
    Necessary,
    Dropped,
}

/// `formula` must have no model in which the `assumptions` hold.
pub(crate) fn of_formula(
    formula: &Cnf,
    assumptions: &[Lit],
    seed: u64,
    interrupt: &Interrupt,
    mut report: impl FnMut(Core),
) -> Result<Option<Stop>, Error> {
    let mut dense = Dense::new(formula, assumptions.iter().map(|lit| lit.var()));
    let first_unit = dense.formula.clause_count();
    dense.add_units(assumptions);
    let units = (first_unit..dense.formula.clause_count()).map(|index| index..index + 1);
    let members = Vec::from_iter(lines(formula).chain(units));
    let line_count = members.len() - assumptions.len();
    let first_selector = dense.formula.variable_count();
    if first_selector + members.len() > Var::LIMIT {
        return Err(Fault::TooManySelectors.into());
    }
    let selector = |member: usize| Var::from_index(first_selector + member).lit(true);

    let mut solver = Incremental::with_seed(seed);
    for (member, clauses) in members.iter().enumerate() {
        for index in clauses.clone() {
            solver.add_clause(&[dense.formula.clause(index), &[!selector(member)]].concat());
        }
        if interrupt.is_raised() {
            return Ok(Some(Stop::Interrupted));
        } else if (member + 1) % LOADED_AT_ONCE == 0 {
            solver.propagate(&[]);
        }
    }
    let rotation = Rotation::new(&dense.formula, &members);
    let mut states = vec![Membership::InDoubt; members.len()];
    let mut in_doubt = Vec::from_iter(0..members.len());
    let mut kept = in_doubt.clone();
    let pulse =
        |_| if interrupt.is_raised() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    while let Some((&tested, others)) = in_doubt.split_last() {
        if interrupt.is_raised() {
            return Ok(Some(Stop::Interrupted));
        }
        let assumed =
            Vec::from_iter(others.iter().copied().map(selector).chain([!selector(tested)]));
        match solve_until(&mut solver, &assumed, &pulse)? {
            Reply::Satisfiable(model) => rotation.mark_necessary(tested, model, &mut states),
            Reply::Unsatisfiable(failed) => {
                let has_failed = |member: usize| failed.binary_search(&selector(member)).is_ok();
                in_doubt
                    .iter()
                    .filter(|&&member| !has_failed(member))
                    .for_each(|&member| states[member] = Membership::Dropped);
                kept.retain(|&member| states[member] != Membership::Dropped);
                let (indices, units) = kept.split_at(kept.partition_point(|&at| at < line_count));
                let assumptions = units.iter().map(|member| assumptions[member - line_count]);
                report(Core::Clauses {
                    indices: indices.to_vec(),
                    assumptions: assumptions.collect(),
                });
            }
            Reply::Unknown(stop) => return Ok(Some(stop)),
        }
        for settled in in_doubt.extract_if(.., |member| states[*member] != Membership::InDoubt) {
            let is_necessary = states[settled] == Membership::Necessary;
            solver.add_clause(&[selector(settled).var().lit(is_necessary)]);
        }
    }
    Ok(None)
}

/// The clauses of each line of the file.
pub(super) fn lines(formula: &Cnf) -> impl Iterator<Item = Range<usize>> {
    let (plain, ends) = formula
        .xor_lines()
        .map_or((formula.clause_count(), &[][..]), |xors| (xors.clauses, &xors.ends));
    let mut start = 0;
    (1..=plain).chain(ends.iter().copied()).map(move |end| std::mem::replace(&mut start, end)..end)
}
