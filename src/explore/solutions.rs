//! Every solution of a problem, one at a time, each checked against the problem as given.

use std::ops::ControlFlow;

use tailcut_instances::{Assignment, Cnf, Encoding, EncodingForm, Lit, Problem, Square, Var};
use tailcut_solver::{
    assuming::{Enumerator, Tandem},
    cdcl::Options,
};
use tailcut_strategies::Work;

use super::dense::Dense;
use crate::{
    Error, Solution,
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
}

pub(crate) enum Event<'a> {
    /// The values of the projection.
    Model(&'a [Lit]),
    Square(&'a Square),
    /// The work so far. It comes about every millisecond, and last of all.
    Progress(Work),
}

type Visitor<'a> = &'a mut dyn FnMut(Event<'_>) -> ControlFlow<()>;

/// Tells `visit` of each solution, until there are no more or it breaks. Returns whether the list is
/// known to be complete.
pub(crate) fn enumerate(
    problem: &Problem,
    how: &Enumeration<'_>,
    visit: Visitor<'_>,
) -> Result<bool, Error> {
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
            list(&formula, all, &first, how.seed, visit, |model, visit| {
                let filled = encoding.decode(&model);
                square
                    .check(&filled)
                    .map_err(|violation| Fault::WrongSolution(violation.to_string()))?;
                Ok(visit(Event::Square(&filled)))
            })
        }
    }
}

fn of_formula(formula: &Cnf, how: &Enumeration<'_>, visit: Visitor<'_>) -> Result<bool, Error> {
    if how.projection.is_none() && formula.is_sparse() {
        return Err(Fault::TooManyFree(formula.variable_count()).into());
    }
    let all = || (0..formula.given_variable_count()).map(Var::from_index).collect();
    let shown: Vec<Var> = how.projection.map_or_else(all, <[Var]>::to_vec);
    let mut dense = Dense::new(
        formula,
        shown.iter().copied().chain(how.assumptions.iter().map(|lit| lit.var())),
    );
    dense.add_units(how.assumptions);
    let projection = Vec::from_iter(shown.iter().map(|var| dense.lit(var.lit(true)).var()));

    let (mut checker, mut values) = (ModelChecker::default(), Vec::new());
    dense.formula.clauses().for_each(|clause| checker.add_clause(clause));
    let first = match how.first {
        Some(Solution::Model(model)) => dense.values(model),
        _ => Vec::new(),
    };
    list(&dense.formula, projection.clone(), &first, how.seed, visit, |model, visit| {
        values.clear();
        values
            .extend(shown.iter().zip(&projection).map(|(var, &dense)| var.lit(model.value(dense))));
        if !checker.accepts(&model)
            || formula.xor_lines().is_some() && dense.restore(model).is_none()
        {
            return Err(Fault::WrongSolution("a clause or an XOR line is false".to_owned()));
        }
        Ok(visit(Event::Model(&values)))
    })
}

/// Begins at the model in which `first` holds, if that names any literal. `show` checks each model, and
/// passes it on.
fn list(
    formula: &Cnf,
    projection: Vec<Var>,
    first: &[Lit],
    seed: u64,
    visit: Visitor<'_>,
    mut show: impl FnMut(Assignment, Visitor<'_>) -> Result<ControlFlow<()>, Fault>,
) -> Result<bool, Error> {
    let mut solver = Tandem::new(formula, projection, Options::default().seed(seed));
    if !first.is_empty() {
        solver.steer_towards(first);
    }
    let mut enumerator = Enumerator::new(solver);
    // A model may cost the engine only a few ticks, and its reader one for each variable.
    let models_per_slice = SLICE_TICKS as usize / (1 + formula.variable_count()) + 1;
    loop {
        let (end, mut flow) = (enumerator.work().ticks + SLICE_TICKS, ControlFlow::Continue(()));
        for model in std::iter::from_fn(|| enumerator.advance(end)).take(models_per_slice) {
            flow = show(model, visit)?;
            if flow.is_break() {
                break;
            }
        }
        let is_heard = visit(Event::Progress(enumerator.work())).is_continue();
        if !is_heard || flow.is_break() || enumerator.is_exhausted() {
            return Ok(enumerator.is_exhausted());
        }
    }
}
