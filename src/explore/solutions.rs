//! Every solution of a problem, one at a time, each checked against the problem as given.

use std::ops::ControlFlow;

use tailcut_instances::{Assignment, Cnf, Encoding, EncodingForm, Lit, Problem, Square, Var};
use tailcut_solver::cdcl::{Enumerator, Incremental, Options};
use tailcut_strategies::{Budget, Search, Work};

use super::{MustStop, dense::Dense};
use crate::{
    Error, Solution, Stop,
    error::Fault,
    search::{checker::ModelChecker, race::SLICE_TICKS},
};

/// What to list.
pub(crate) struct Enumeration<'a> {
    /// For a formula: the variables on which solutions must differ, sorted. By default all.
    pub projection: Option<&'a [Var]>,
    pub assumptions: &'a [Lit],
    /// A solution to start from. Clause learning alone might take long to find the first.
    pub first: Option<&'a Solution>,
    pub seed: u64,
    pub must_stop: MustStop<'a>,
}

pub(crate) enum Found<'a> {
    /// The values of the projection.
    Model(&'a [Lit]),
    Square(&'a Square),
}

/// How a listing ended.
pub(crate) struct Listed {
    pub is_complete: bool,
    /// Why it was stopped, unless the caller asked for no more.
    pub stop: Option<Stop>,
    pub work: Work,
}

/// Shows each solution to `visit`, until there are no more or it breaks.
pub(crate) fn enumerate(
    problem: &Problem,
    how: &Enumeration<'_>,
    mut visit: impl FnMut(Found<'_>) -> ControlFlow<()>,
) -> Result<Listed, Error> {
    match problem {
        Problem::Cnf(formula) => of_formula(formula, how, visit),
        Problem::Square(square) => {
            let encoding = Encoding::new(square);
            let formula = encoding.to_cnf(EncodingForm::Extended).map_err(Fault::from)?;
            let all = (0..formula.variable_count()).map(Var::from_index).collect();
            let first = match how.first {
                Some(Solution::Square(filled)) => {
                    Vec::from_iter(filled.givens().filter_map(|(cell, symbol)| {
                        Some(encoding.variable(cell, symbol)?.lit(true))
                    }))
                }
                _ => Vec::new(),
            };
            list(solver(formula.clauses(), &first, how.seed), all, how, |model| {
                let filled = encoding.decode(&model);
                square
                    .check(&filled)
                    .map_err(|violation| Fault::WrongSolution(violation.to_string()))?;
                Ok(visit(Found::Square(&filled)))
            })
        }
    }
}

fn of_formula(
    formula: &Cnf,
    how: &Enumeration<'_>,
    mut visit: impl FnMut(Found<'_>) -> ControlFlow<()>,
) -> Result<Listed, Error> {
    if how.projection.is_none() && formula.is_sparse() {
        return Err(Fault::TooManyFree(formula.variable_count()).into());
    }
    let all = || (0..formula.given_variable_count()).map(Var::from_index).collect();
    let shown: Vec<Var> = how.projection.map_or_else(all, <[Var]>::to_vec);
    let dense = Dense::new(
        formula,
        shown.iter().copied().chain(how.assumptions.iter().map(|lit| lit.var())),
    );
    let units = Vec::from_iter(how.assumptions.iter().map(|&lit| dense.lit(lit)));
    let projection = Vec::from_iter(shown.iter().map(|var| dense.lit(var.lit(true)).var()));

    let (mut checker, mut values) = (ModelChecker::default(), Vec::new());
    let clauses = dense.formula.clauses().chain(units.chunks(1));
    clauses.clone().for_each(|clause| checker.add_clause(clause));
    let first = match how.first {
        Some(Solution::Model(model)) => dense.values(model),
        _ => Vec::new(),
    };
    list(solver(clauses, &first, how.seed), projection.clone(), how, |model| {
        values.clear();
        values
            .extend(shown.iter().zip(&projection).map(|(var, &dense)| var.lit(model.value(dense))));
        if !checker.accepts(&model)
            || formula.xor_lines().is_some() && dense.restore(model).is_none()
        {
            return Err(Fault::WrongSolution("a clause or an XOR line is false".to_owned()));
        }
        Ok(visit(Found::Model(&values)))
    })
}

/// A solver whose saved phases lead to the solution in which `first` holds, if that names any literal.
fn solver<'a>(clauses: impl Iterator<Item = &'a [Lit]>, first: &[Lit], seed: u64) -> Incremental {
    let mut solver = Incremental::new(Options::default().seed(seed));
    clauses.for_each(|clause| solver.add_clause(clause));
    if !first.is_empty() {
        solver.assume(first);
        solver.advance(Budget::UNLIMITED, None);
        solver.assume(&[]);
    }
    solver
}

fn list(
    solver: Incremental,
    projection: Vec<Var>,
    how: &Enumeration<'_>,
    mut visit: impl FnMut(Assignment) -> Result<ControlFlow<()>, Fault>,
) -> Result<Listed, Error> {
    let mut enumerator = Enumerator::new(solver, projection);
    let mut stop = None;
    'listing: while !enumerator.is_exhausted() && stop.is_none() {
        let slice = Budget::UNLIMITED.until_ticks(enumerator.work().ticks + SLICE_TICKS);
        while let Some(model) = enumerator.advance(slice) {
            if visit(model)?.is_break() {
                break 'listing;
            }
        }
        stop = (how.must_stop)().filter(|_| !enumerator.is_exhausted());
    }
    Ok(Listed { is_complete: enumerator.is_exhausted(), stop, work: enumerator.work() })
}
