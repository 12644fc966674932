//! Calls under assumptions on the first so many clauses of a formula, as `--assume` and `p inccnf` ask.

use tailcut_instances::{Cnf, Lit};

use super::{MustStop, dense::Dense};
use crate::{
    Error, Incremental, Limits, Reply, Stats, Stop, error::Fault, search::race::SLICE_TICKS,
};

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
        must_stop: MustStop<'_>,
    ) -> Result<Reply, Error> {
        for index in self.solver.clauses().clause_count()..clauses {
            self.solver.add_clause(self.dense.formula.clause(index));
        }
        let assumptions = Vec::from_iter(assumptions.iter().map(|&lit| self.dense.lit(lit)));
        Ok(match solve_until(&mut self.solver, &assumptions, must_stop)? {
            Reply::Satisfiable(model) => {
                let model = self.dense.restore(model);
                Reply::Satisfiable(
                    model.ok_or(Fault::WrongSolution("an XOR line is false".to_owned()))?,
                )
            }
            Reply::Unsatisfiable(failed) => Reply::Unsatisfiable(
                failed.into_iter().map(|lit| self.dense.original(lit)).collect(),
            ),
            stopped @ Reply::Unknown(_) => stopped,
        })
    }

    pub fn stats(&self) -> Stats {
        self.solver.stats()
    }
}

pub(super) fn solve_until(
    solver: &mut Incremental,
    assumptions: &[Lit],
    must_stop: MustStop<'_>,
) -> Result<Reply, Error> {
    loop {
        if let Some(stop) = must_stop() {
            return Ok(Reply::Unknown(stop));
        }
        match solver.solve_within(assumptions, Limits::new().ticks(SLICE_TICKS))? {
            Reply::Unknown(Stop::WorkLimit) => {}
            reply => return Ok(reply),
        }
    }
}
