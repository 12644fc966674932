//! The solver traits of the `rustsat` crate.

use std::time::Duration;

use anyhow::{Context, Result};
use rustsat::{
    solvers::{
        self, InterruptSolver, LimitConflicts, LimitDecisions, PhaseLit, Solve, SolveIncremental,
        SolveStats, SolverResult, SolverState, SolverStats, StateError,
    },
    types::{self, Cl, TernaryVal},
};

use crate::{Incremental, Interrupt, Limits, Lit, Reply, Var};

/// An [`Incremental`] solver behind the traits of `rustsat`.
///
/// ```
/// use rustsat::{lit, solvers::{Solve, SolveIncremental, SolverResult}};
///
/// let mut solver = tailcut::RustsatSolver::default();
/// solver.add_binary(!lit![0], lit![1])?;
/// assert_eq!(solver.solve_assumps(&[lit![0], !lit![1]])?, SolverResult::Unsat);
/// assert_eq!(solver.core()?, [!lit![0], lit![1]]);
/// # Ok::<(), anyhow::Error>(())
/// ```
#[derive(Default)]
pub struct RustsatSolver {
    solver: Incremental,
    limits: Limits,
    /// The last call's reply, until a clause is added.
    reply: Option<Reply>,
    calls: SolverStats,
}

impl RustsatSolver {
    fn state_error(&self, required_state: SolverState) -> anyhow::Error {
        let actual_state = match self.reply {
            Some(Reply::Satisfiable(_)) => SolverState::Sat,
            Some(Reply::Unsatisfiable(_)) => SolverState::Unsat,
            Some(Reply::Unknown(_)) => SolverState::Unknown,
            None => SolverState::Input,
        };
        StateError { required_state, actual_state }.into()
    }
}

impl Solve for RustsatSolver {
    fn signature(&self) -> &'static str {
        concat!("tailcut ", env!("CARGO_PKG_VERSION"))
    }

    fn solve(&mut self) -> Result<SolverResult> {
        self.solve_assumps(&[])
    }

    fn lit_val(&self, lit: types::Lit) -> Result<TernaryVal> {
        let Some(Reply::Satisfiable(model)) = &self.reply else {
            return Err(self.state_error(SolverState::Sat));
        };
        Ok(model.satisfies(convert(lit)?).into())
    }

    fn add_clause_ref<C: AsRef<Cl> + ?Sized>(&mut self, clause: &C) -> Result<()> {
        let clause = clause.as_ref().iter().copied().map(convert).collect::<Result<Vec<Lit>>>()?;
        self.solver.add_clause(&clause);
        self.reply = None;
        Ok(())
    }
}

impl SolveIncremental for RustsatSolver {
    fn solve_assumps(&mut self, assumptions: &[types::Lit]) -> Result<SolverResult> {
        let assumptions = assumptions.iter().copied().map(convert).collect::<Result<Vec<Lit>>>()?;
        let reply = self.solver.solve_within(&assumptions, self.limits)?;
        let (result, count) = match self.reply.insert(reply) {
            Reply::Satisfiable(_) => (SolverResult::Sat, &mut self.calls.n_sat),
            Reply::Unsatisfiable(_) => (SolverResult::Unsat, &mut self.calls.n_unsat),
            Reply::Unknown(_) => {
                self.solver.interrupt().clear();
                (SolverResult::Interrupted, &mut self.calls.n_terminated)
            }
        };
        *count += 1;
        Ok(result)
    }

    /// A core is a clause that the formula implies, so it negates the failed assumptions.
    fn core(&mut self) -> Result<Vec<types::Lit>> {
        let Some(Reply::Unsatisfiable(failed)) = &self.reply else {
            return Err(self.state_error(SolverState::Unsat));
        };
        Ok(failed
            .iter()
            .map(|lit| types::Lit::new(lit.var().index() as u32, lit.is_positive()))
            .collect())
    }
}

impl SolveStats for RustsatSolver {
    fn stats(&self) -> SolverStats {
        let clauses = self.solver.clauses();
        let last_variable = self.solver.variable_count().checked_sub(1);
        SolverStats {
            n_clauses: clauses.clause_count(),
            max_var: last_variable.map(|index| types::Var::new(index as u32)),
            avg_clause_len: clauses.literal_count() as f32 / clauses.clause_count().max(1) as f32,
            cpu_solve_time: Duration::from_secs_f64(self.solver.stats().seconds),
            ..self.calls
        }
    }
}

impl LimitConflicts for RustsatSolver {
    fn limit_conflicts(&mut self, limit: Option<u32>) -> Result<()> {
        self.limits = self.limits.backtracks(limit.map_or(u64::MAX, u64::from));
        Ok(())
    }
}

impl LimitDecisions for RustsatSolver {
    fn limit_decisions(&mut self, limit: Option<u32>) -> Result<()> {
        self.limits = self.limits.nodes(limit.map_or(u64::MAX, u64::from));
        Ok(())
    }
}

impl PhaseLit for RustsatSolver {
    fn phase_lit(&mut self, lit: types::Lit) -> Result<()> {
        convert(lit).map(|lit| self.solver.prefer(lit))
    }

    fn unphase_var(&mut self, var: types::Var) -> Result<()> {
        convert(var.pos_lit()).map(|lit| self.solver.clear_preference(lit.var()))
    }
}

impl solvers::Interrupt for RustsatSolver {
    type Interrupter = Interrupt;

    fn interrupter(&mut self) -> Interrupt {
        self.solver.interrupt()
    }
}

impl InterruptSolver for Interrupt {
    fn interrupt(&self) {
        self.raise();
    }
}

/// Panics on a variable past [`Var::LIMIT`], since the trait has no way to fail.
impl<C: AsRef<Cl>> Extend<C> for RustsatSolver {
    fn extend<I: IntoIterator<Item = C>>(&mut self, clauses: I) {
        for clause in clauses {
            self.add_clause_ref(&clause).expect("every variable is within the limit");
        }
    }
}

fn convert(lit: types::Lit) -> Result<Lit> {
    (lit.vidx() < Var::LIMIT)
        .then(|| Var::from_index(lit.vidx()).lit(lit.is_pos()))
        .with_context(|| format!("{lit} is past the limit of {} variables", Var::LIMIT))
}
