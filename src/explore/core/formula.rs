//! A minimal unsatisfiable subset (MUS) of clauses, by deletion with clause-set refinement and model
//! rotation (Belov, Lynce and Marques-Silva 2012).
//!
//! Each member, a clause or an XOR line, is switched on by a selector. Those still in doubt are
//! assumed, and the others are settled by a unit.

use std::ops::Range;

use tailcut_instances::{Cnf, Lit, Var};

use super::{Core, CorePart, rotation::Rotation};
use crate::{
    Error, Incremental, Reply,
    error::Fault,
    explore::{MustStop, calls::solve_until, dense::Dense},
};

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
    must_stop: MustStop<'_>,
) -> Result<Core, Error> {
    let members = members(formula);
    let dense = Dense::new(formula, assumptions.iter().map(|lit| lit.var()));
    let units = Vec::from_iter(assumptions.iter().map(|&lit| dense.lit(lit)));
    let first_selector = dense.formula.variable_count();
    if first_selector + members.len() > Var::LIMIT {
        return Err(Fault::TooManySelectors.into());
    }
    let selector = |member: usize| Var::from_index(first_selector + member).lit(true);

    let mut solver = Incremental::with_seed(seed);
    units.chunks(1).for_each(|unit| solver.add_clause(unit));
    for (member, clauses) in members.iter().enumerate() {
        for index in clauses.clone() {
            solver.add_clause(&[dense.formula.clause(index), &[!selector(member)]].concat());
        }
    }
    let rotation = Rotation::new(&dense.formula, &members, &units);
    let mut states = vec![Membership::InDoubt; members.len()];
    let mut in_doubt = Vec::from_iter(0..members.len());
    let mut stop = None;
    while let Some((&tested, others)) = in_doubt.split_last().filter(|_| stop.is_none()) {
        let assumed =
            Vec::from_iter(others.iter().copied().map(selector).chain([!selector(tested)]));
        match solve_until(&mut solver, &assumed, must_stop)? {
            Reply::Satisfiable(model) => rotation.mark_necessary(tested, model, &mut states),
            Reply::Unsatisfiable(failed) => {
                let has_failed = |member: usize| failed.binary_search(&selector(member)).is_ok();
                in_doubt
                    .iter()
                    .filter(|&&member| !has_failed(member))
                    .for_each(|&member| states[member] = Membership::Dropped);
            }
            Reply::Unknown(why) => stop = Some(why),
        }
        for settled in in_doubt.extract_if(.., |member| states[*member] != Membership::InDoubt) {
            let is_necessary = states[settled] == Membership::Necessary;
            solver.add_clause(&[selector(settled).var().lit(is_necessary)]);
        }
    }
    let kept = (0..members.len()).filter(|&member| states[member] != Membership::Dropped);
    Ok(Core { part: CorePart::Clauses(kept.collect()), stop })
}

/// The clauses of each member.
fn members(formula: &Cnf) -> Vec<Range<usize>> {
    let (plain, ends) = formula
        .xor_lines()
        .map_or((formula.clause_count(), &[][..]), |xors| (xors.clauses, &xors.ends));
    let mut start = 0;
    (1..=plain)
        .chain(ends.iter().copied())
        .map(|end| std::mem::replace(&mut start, end)..end)
        .collect()
}
