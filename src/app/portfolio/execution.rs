//! Carries out the scheduler's decisions with real processes, and collects their results.
//!
//! A solver that loses its core is suspended, and goes on where it was. For optimization the rules
//! are sunny-cp2's (Amadini, Gabbrielli and Mauro, 2015, section 3.1): a solver that has lately found
//! a solution keeps its core, and one that has stalled behind the best starts again from that bound.

use std::{
    collections::{BTreeMap, BTreeSet},
    io,
    sync::mpsc::Receiver,
    time::{Duration, Instant},
};

use tailcut_portfolio::internal::{
    flatzinc::Objective,
    scheduler::{Scheduler, SolverCopy},
};

use super::{
    event::{Event, Observer, RunResult, SearchStatus},
    instance::{PortfolioSolution, PreparedInstance, RunOptions, SolverResult},
    plan::PlanUpdate,
    solver_process::SolverProcess,
    solvers::SolverConfig,
};
use crate::app::{
    process::{POLL, ResourceLimits, Supervisor, command_seed},
    watchdog::Watchdog,
};

pub(super) struct Execution<'a> {
    instance: &'a dyn PreparedInstance,
    solvers: &'a [SolverConfig],
    seed: u64,
    scheduler: Scheduler,
    supervisor: Supervisor,
    runs: BTreeMap<SolverCopy, ActiveRun<'a>>,
    started: u64,
    any_gave_up: bool,
    /// The solvers that must start without a bound.
    without_bound: BTreeSet<usize>,
    best: Option<PortfolioSolution>,
    /// The solver that ended the search, or else the one that found the best solution.
    winner: Option<usize>,
}

struct ActiveRun<'a> {
    process: SolverProcess<'a>,
    is_running: bool,
    has_solution: bool,
    /// How long it has run since its last solution or its start.
    since_solution: Duration,
}

impl<'a> Execution<'a> {
    pub(super) fn new(
        instance: &'a dyn PreparedInstance,
        solvers: &'a [SolverConfig],
        scheduler: Scheduler,
        seed: u64,
    ) -> Self {
        let (supervisor, runs) = (Supervisor::new(), BTreeMap::new());
        Self {
            instance,
            solvers,
            seed,
            scheduler,
            supervisor,
            runs,
            started: 0,
            any_gave_up: false,
            without_bound: BTreeSet::new(),
            best: None,
            winner: None,
        }
    }

    /// Runs until the search ends. No process is left when it returns.
    pub(super) fn run(
        mut self,
        plans: &Receiver<PlanUpdate>,
        watchdog: &Watchdog,
        observer: &mut Observer,
    ) -> io::Result<RunResult> {
        for (number, solver) in self.solvers.iter().enumerate() {
            if let Some(reason) = self.instance.cannot_run(solver) {
                self.drop_solver(number, &format!("cannot start: {reason}"), observer)?;
            }
        }
        let start = Instant::now();
        let mut now = Duration::ZERO;
        let status = loop {
            if let Some(stop) = watchdog.reached_limit() {
                break SearchStatus::Stopped(stop);
            }
            for update in plans.try_iter() {
                update.apply(&mut self.scheduler, observer)?;
            }
            let before = std::mem::replace(&mut now, start.elapsed());
            self.tick(now, now - before);
            self.follow_scheduler(observer)?;
            if self.runs.is_empty() {
                break if self.any_gave_up { SearchStatus::GaveUp } else { SearchStatus::Failed };
            }
            if let Some(status) = self.handle_next_event(observer)? {
                break status;
            }
        };
        self.tick(start.elapsed(), Duration::ZERO);
        let names = self.solvers.iter().map(|solver| solver.name.clone());
        Ok(RunResult {
            status,
            best: self.best,
            winner: self.winner.map(|solver| self.solvers[solver].name.clone()),
            times: names.zip(self.scheduler.given().iter().copied()).collect(),
        })
    }

    /// Advances the clocks by `step`, and cancels the runs that have stalled, so that they start
    /// again from the best bound.
    fn tick(&mut self, now: Duration, step: Duration) {
        let best = self.best_objective();
        self.runs.retain(|copy, run| {
            if run.is_running {
                run.since_solution += step;
            }
            let restart_time = self.solvers[copy.solver].limits.restart_time();
            let has_stalled = run.is_running
                && run.since_solution >= restart_time
                && run.process.is_behind(best)
                && !self.without_bound.contains(&copy.solver);
            if has_stalled {
                self.supervisor.cancel(run.process.child);
            }
            !has_stalled
        });
        self.scheduler.advance(now.as_secs_f64(), |copy| {
            let waiting_time = self.solvers[copy.solver].limits.waiting_time();
            self.runs
                .get(&copy)
                .is_some_and(|run| run.has_solution && run.since_solution < waiting_time)
        });
    }

    /// Suspends, resumes and starts processes so that exactly the scheduled ones run.
    fn follow_scheduler(&mut self, observer: &mut Observer) -> io::Result<()> {
        let wanted: Vec<SolverCopy> = self.scheduler.running_copies().collect();
        for (copy, run) in &mut self.runs {
            if run.is_running && !wanted.contains(copy) {
                self.supervisor.suspend(run.process.child);
                run.is_running = false;
                observer(Event::Suspended { solver: &self.solvers[copy.solver].name })?;
            }
        }
        for copy in wanted {
            let solver = &self.solvers[copy.solver];
            match self.runs.get_mut(&copy) {
                Some(run) if run.is_running => {}
                Some(run) => {
                    self.supervisor.resume(run.process.child);
                    run.is_running = true;
                    observer(Event::Resumed { solver: &solver.name })?;
                }
                None => {
                    let limits = ResourceLimits { time: None, memory: solver.limits.memory_limit };
                    let bound = self
                        .best_objective()
                        .filter(|_| !self.without_bound.contains(&copy.solver));
                    let start =
                        RunOptions { seed: command_seed(self.seed, self.started), bound, limits };
                    self.started += 1;
                    let process =
                        SolverProcess::start(self.instance, solver, start, &mut self.supervisor)?;
                    self.runs.insert(
                        copy,
                        ActiveRun {
                            process,
                            is_running: true,
                            has_solution: false,
                            since_solution: Duration::ZERO,
                        },
                    );
                    observer(Event::Started { solver: &solver.name, bound })?;
                }
            }
        }
        Ok(())
    }

    /// Handles the next event of a process, if one comes before a time slice ends.
    fn handle_next_event(&mut self, observer: &mut Observer) -> io::Result<Option<SearchStatus>> {
        let timeout = Duration::from_secs_f64(self.scheduler.next_change().min(POLL.as_secs_f64()));
        let Some((child, event)) = self.supervisor.next_event(timeout) else { return Ok(None) };
        let Some((&copy, run)) = self.runs.iter_mut().find(|(_, run)| run.process.child == child)
        else {
            return Ok(None);
        };
        for result in run.process.interpret(event) {
            let status = self.handle_result(copy, result, observer)?;
            if status.is_some() {
                self.winner = Some(copy.solver);
                return Ok(status);
            }
        }
        Ok(None)
    }

    fn handle_result(
        &mut self,
        copy: SolverCopy,
        result: SolverResult,
        observer: &mut Observer,
    ) -> io::Result<Option<SearchStatus>> {
        let best = self.best_objective();
        let Some(run) = self.runs.get_mut(&copy) else { return Ok(None) };
        let reason = match result {
            SolverResult::Solution(found) => {
                (run.has_solution, run.since_solution) = (true, Duration::ZERO);
                let Some((direction, value)) = self.instance.direction().zip(found.objective())
                else {
                    self.accept(found, copy.solver, observer)?;
                    return Ok(Some(SearchStatus::Satisfied));
                };
                if direction.improves(value, best) {
                    self.accept(found, copy.solver, observer)?;
                }
                return Ok(None);
            }
            SolverResult::Exhausted if run.process.is_refuted_by(best) => {
                "claimed a complete search, but missed a solution that another solver found"
                    .to_owned()
            }
            SolverResult::Exhausted if best.is_some() => return Ok(Some(SearchStatus::Optimal)),
            SolverResult::Exhausted => return Ok(Some(SearchStatus::Unsatisfiable)),
            SolverResult::Unbounded => return Ok(Some(SearchStatus::Unbounded)),
            // The best solution is optimal, or the model is unbounded. A run without the bound
            // tells which.
            SolverResult::ExhaustedOrUnbounded if run.process.is_bounded => {
                self.supervisor.cancel(run.process.child);
                self.runs.remove(&copy);
                self.without_bound.insert(copy.solver);
                return Ok(None);
            }
            SolverResult::ExhaustedOrUnbounded if best.is_some() => {
                return Ok(Some(SearchStatus::Unbounded));
            }
            SolverResult::ExhaustedOrUnbounded => {
                return Ok(Some(SearchStatus::UnsatisfiableOrUnbounded));
            }
            SolverResult::OutOfTime => "ran out of time".to_owned(),
            SolverResult::GaveUp(reason) => {
                self.any_gave_up = true;
                reason
            }
            SolverResult::Failed(reason) => reason,
        };
        self.drop_solver(copy.solver, &reason, observer).map(|()| None)
    }

    fn accept(
        &mut self,
        found: PortfolioSolution,
        solver: usize,
        observer: &mut Observer,
    ) -> io::Result<()> {
        self.winner = Some(solver);
        observer(Event::Solution {
            solver: &self.solvers[solver].name,
            found: self.best.insert(found),
        })
    }

    fn drop_solver(
        &mut self,
        solver: usize,
        reason: &str,
        observer: &mut Observer,
    ) -> io::Result<()> {
        self.scheduler.drop_solver(solver);
        for (_, run) in self.runs.extract_if(.., |copy, _| copy.solver == solver) {
            self.supervisor.cancel(run.process.child);
        }
        observer(Event::Dropped { solver: &self.solvers[solver].name, reason })
    }

    fn best_objective(&self) -> Option<Objective> {
        self.best.as_ref().and_then(PortfolioSolution::objective)
    }
}
