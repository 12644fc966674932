//! Calls under assumptions on the first so many clauses of a formula, as `--assume` and `p inccnf` ask.

use std::ops::ControlFlow;

use tailcut_instances::{Cnf, Lit};
use tailcut_solver::{assuming::Tandem, cdcl::Options};
use tailcut_strategies::Verdict;

use super::dense::Dense;
use crate::{
    Error, Incremental, Limits, Reply, Stats, Stop, error::Fault, search::race::SLICE_TICKS,
};

/// Hears of the effort so far, about every millisecond. If it breaks, the call counts as interrupted.
type Pulse<'a> = &'a dyn Fn(Stats) -> ControlFlow<()>;

/// One call on the whole formula, and its effort.
pub(crate) fn solve_assuming(
    formula: &Cnf,
    assumptions: &[Lit],
    seed: u64,
    pulse: Pulse<'_>,
) -> Result<(Reply, Stats), Error> {
    let dense = Dense::new(formula, assumptions.iter().map(|lit| lit.var()));
    let assumed = Vec::from_iter(assumptions.iter().map(|&lit| dense.lit(lit)));
    let variables = assumed.iter().map(|lit| lit.var()).collect();
    let mut solver = Tandem::new(&dense.formula, variables, Options::default().seed(seed));
    loop {
        let verdict = solver.advance(&assumed, solver.work().ticks + SLICE_TICKS);
        let stats = Stats { restarts: solver.restarts(), work: solver.work(), seconds: 0.0 };
        let reply = match verdict {
            Some(Verdict::Satisfiable(model)) => {
                if !dense.formula.is_satisfied_by(&model)
                    || !assumed.iter().all(|&lit| model.satisfies(lit))
                {
                    return Err(Fault::WrongSolution(
                        "a clause or an assumption is false".to_owned(),
                    )
                    .into());
                }
                Reply::Satisfiable(model)
            }
            Some(Verdict::Unsatisfiable) => {
                Reply::Unsatisfiable(solver.failed_assumptions().to_vec())
            }
            None if pulse(stats).is_break() => Reply::Unknown(Stop::Interrupted),
            None => continue,
        };
        return Ok((as_given(reply, &dense)?, stats));
    }
}

/// A series of calls, on ever more of the clauses.
pub(crate) struct Calls<'a> {
    dense: Dense<'a>,
    solver: Incremental,
}

impl<'a> Calls<'a> {
    /// `assumed` has every literal that a call will assume.
    pub fn new(formula: &'a Cnf, assumed: impl Iterator<Item = Lit> + Clone, seed: u64) -> Self {
        Self {
            dense: Dense::new(formula, assumed.map(Lit::var)),
            solver: Incremental::with_seed(seed),
        }
    }

    /// Solves the first `clauses` clauses, which are no fewer than in the last call.
    pub fn solve(
        &mut self,
        clauses: usize,
        assumptions: &[Lit],
        pulse: Pulse<'_>,
    ) -> Result<(Reply, Stats), Error> {
        for index in self.solver.clauses().clause_count()..clauses {
            self.solver.add_clause(self.dense.formula.clause(index));
        }
        let assumptions = Vec::from_iter(assumptions.iter().map(|&lit| self.dense.lit(lit)));
        let reply = solve_until(&mut self.solver, &assumptions, pulse)?;
        Ok((as_given(reply, &self.dense)?, self.solver.stats()))
    }
}

pub(super) fn solve_until(
    solver: &mut Incremental,
    assumptions: &[Lit],
    pulse: Pulse<'_>,
) -> Result<Reply, Error> {
    loop {
        match solver.solve_within(assumptions, Limits::new().ticks(SLICE_TICKS))? {
            Reply::Unknown(_) if pulse(solver.stats()).is_continue() => {}
            Reply::Unknown(_) => return Ok(Reply::Unknown(Stop::Interrupted)),
            reply => return Ok(reply),
        }
    }
}

/// A reply in the numbers of the file.
fn as_given(reply: Reply, dense: &Dense<'_>) -> Result<Reply, Fault> {
    Ok(match reply {
        Reply::Satisfiable(model) => Reply::Satisfiable(
            dense.restore(model).ok_or(Fault::WrongSolution("an XOR line is false".to_owned()))?,
        ),
        Reply::Unsatisfiable(failed) => {
            Reply::Unsatisfiable(failed.into_iter().map(|lit| dense.original(lit)).collect())
        }
        stopped @ Reply::Unknown(_) => stopped,
    })
}
