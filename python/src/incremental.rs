//! The incremental solver under `tailcut.pysat.Solver`.

use std::{
    collections::BTreeMap,
    sync::{Mutex, MutexGuard, TryLockError},
    time::Instant,
};

use pyo3::{exceptions::PyRuntimeError, prelude::*};
use tailcut::{Interrupt, Limits, Lit, Reply, Stop, Work};

use crate::{
    error::exception,
    literals::{LiteralReader, numbers},
    waiting::SIGNAL_INTERVAL,
};

/// The work between two looks at the clock and the interrupt: about a millisecond.
const SLICE_TICKS: u64 = Work::TICKS_PER_SECOND / 1000;

#[pyclass(module = "tailcut._native", frozen)]
pub(crate) struct Incremental {
    state: Mutex<State>,
    /// Outside the lock, so that another thread can raise it during a call.
    interrupt: Interrupt,
}

struct State {
    solver: tailcut::Incremental,
    reader: LiteralReader,
    reply: Reply,
}

/// Counts of work: how much is done, or how much may be.
#[derive(Clone, Copy)]
struct Counts {
    conflicts: u64,
    decisions: u64,
    propagations: u64,
}

#[pymethods]
impl Incremental {
    #[new]
    fn new(seed: u64) -> Self {
        let solver = tailcut::Incremental::with_seed(seed);
        let state = State {
            solver,
            reader: LiteralReader::new(),
            reply: Reply::Unknown(Stop::Interrupted),
        };
        Self { state: Mutex::new(state), interrupt: Interrupt::new() }
    }

    fn add_clause(&self, clause: &Bound<'_, PyAny>) -> PyResult<()> {
        let State { solver, reader, .. } = &mut *self.state()?;
        solver.add_clause(reader.read(clause)?);
        Ok(())
    }

    fn add_clauses(&self, clauses: &Bound<'_, PyAny>) -> PyResult<()> {
        // The clauses may come from a generator that uses this solver, so the lock is taken for each.
        LiteralReader::new().read_clauses(clauses, |clause| {
            self.state().map(|mut state| state.solver.add_clause(clause))
        })
    }

    fn prefer(&self, literals: &Bound<'_, PyAny>) -> PyResult<()> {
        let State { solver, reader, .. } = &mut *self.state()?;
        reader.read(literals)?.iter().for_each(|&lit| solver.prefer(lit));
        Ok(())
    }

    fn solve(&self, assumptions: &Bound<'_, PyAny>) -> PyResult<Option<bool>> {
        let unlimited = Counts { conflicts: u64::MAX, decisions: u64::MAX, propagations: u64::MAX };
        self.state()?.solve(assumptions, unlimited, &Interrupt::new())
    }

    #[pyo3(signature = (assumptions, conflicts = None, decisions = None, propagations = None))]
    fn solve_limited(
        &self,
        assumptions: &Bound<'_, PyAny>,
        conflicts: Option<u64>,
        decisions: Option<u64>,
        propagations: Option<u64>,
    ) -> PyResult<Option<bool>> {
        let [conflicts, decisions, propagations] =
            [conflicts, decisions, propagations].map(|budget| budget.unwrap_or(u64::MAX));
        self.state()?.solve(
            assumptions,
            Counts { conflicts, decisions, propagations },
            &self.interrupt,
        )
    }

    fn set_interrupt(&self, is_raised: bool) {
        if is_raised { self.interrupt.raise() } else { self.interrupt.clear() }
    }

    fn propagate(&self, assumptions: &Bound<'_, PyAny>) -> PyResult<(bool, Vec<i32>)> {
        let State { solver, reader, .. } = &mut *self.state()?;
        let (assigned, is_consistent) = solver.propagate(reader.read(assumptions)?);
        Ok((is_consistent, numbers(&assigned)))
    }

    fn model(&self) -> PyResult<Vec<i32>> {
        let Reply::Satisfiable(model) = &self.state()?.reply else { return Ok(Vec::new()) };
        Ok(model.literals().map(Lit::to_dimacs).collect())
    }

    fn core(&self) -> PyResult<Vec<i32>> {
        let Reply::Unsatisfiable(failed) = &self.state()?.reply else { return Ok(Vec::new()) };
        Ok(numbers(failed))
    }

    fn clauses(&self) -> PyResult<Vec<Vec<i32>>> {
        Ok(self.state()?.solver.clauses().clauses().map(numbers).collect())
    }

    fn variable_count(&self) -> PyResult<usize> {
        Ok(self.state()?.solver.variable_count())
    }

    fn clause_count(&self) -> PyResult<usize> {
        Ok(self.state()?.solver.clauses().clause_count())
    }

    fn statistics(&self) -> PyResult<BTreeMap<&'static str, u64>> {
        let solver = &self.state()?.solver;
        let Counts { conflicts, decisions, propagations } = Counts::of(solver);
        Ok(BTreeMap::from([
            ("restarts", solver.stats().restarts),
            ("conflicts", conflicts),
            ("decisions", decisions),
            ("propagations", propagations),
        ]))
    }
}

impl Incremental {
    /// It never waits: the holder may need the GIL, which the caller has.
    fn state(&self) -> PyResult<MutexGuard<'_, State>> {
        self.state.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => {
                PyRuntimeError::new_err("the solver is in the middle of another call")
            }
            TryLockError::Poisoned(_) => {
                PyRuntimeError::new_err("the solver has failed, and cannot go on")
            }
        })
    }
}

impl State {
    fn solve(
        &mut self,
        assumptions: &Bound<'_, PyAny>,
        budget: Counts,
        interrupt: &Interrupt,
    ) -> PyResult<Option<bool>> {
        let (py, Self { solver, reader, reply }) = (assumptions.py(), self);
        let (assumptions, start) = (reader.read(assumptions)?, Counts::of(solver));
        let mut search_a_while = || {
            let begun = Instant::now();
            while begun.elapsed() < SIGNAL_INTERVAL {
                let left = budget.less(Counts::of(solver).less(start));
                let Some(limits) = left.slice().filter(|_| !interrupt.is_raised()) else {
                    return Some(Ok(Reply::Unknown(Stop::WorkLimit)));
                };
                match solver.solve_within(assumptions, limits) {
                    Ok(Reply::Unknown(_)) => {}
                    ending => return Some(ending),
                }
            }
            None
        };
        *reply = loop {
            match py.detach(&mut search_a_while) {
                Some(ending) => break ending.map_err(|error| exception(error.into()))?,
                None => py.check_signals()?,
            }
        };
        Ok(match reply {
            Reply::Satisfiable(_) => Some(true),
            Reply::Unsatisfiable(_) => Some(false),
            Reply::Unknown(_) => None,
        })
    }
}

impl Counts {
    fn of(solver: &tailcut::Incremental) -> Self {
        let Work { nodes, backtracks, .. } = solver.stats().work;
        Self { conflicts: backtracks, decisions: nodes, propagations: solver.propagations() }
    }

    fn less(self, other: Self) -> Self {
        Self {
            conflicts: self.conflicts.saturating_sub(other.conflicts),
            decisions: self.decisions.saturating_sub(other.decisions),
            propagations: self.propagations.saturating_sub(other.propagations),
        }
    }

    /// The next slice of this budget, unless it is spent. A propagation takes at least a tick.
    fn slice(self) -> Option<Limits> {
        let limits = Limits::new().backtracks(self.conflicts).nodes(self.decisions);
        (self.conflicts.min(self.decisions).min(self.propagations) > 0)
            .then(|| limits.ticks(SLICE_TICKS.min(self.propagations)))
    }
}
