//! Carries out the rota with real processes, and gathers what they find.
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

use super::{
    attempt::Attempt,
    flatzinc::Objective,
    news::{News, Verdict, Watcher},
    plan::Planned,
    rota::{Rota, Runner},
    solvers::Solver,
    task::{Finding, Found, Start, Task},
};
use crate::app::{
    process::{Limits, POLL, Supervisor, restarts::command_seed},
    watchdog::Watchdog,
};

pub(super) struct Execution<'a> {
    task: &'a dyn Task,
    solvers: &'a [Solver],
    seed: u64,
    rota: Rota,
    supervisor: Supervisor,
    runs: BTreeMap<Runner, Run<'a>>,
    started: u64,
    any_gave_up: bool,
    /// The solvers that must start without a bound.
    unbounded: BTreeSet<usize>,
    best: Option<Found>,
    /// The solver of the verdict, or else of the best solution.
    winner: Option<usize>,
}

/// What a search leaves behind.
pub(super) struct Harvest {
    pub(super) verdict: Verdict,
    pub(super) best: Option<Found>,
    pub(super) winner: Option<usize>,
    /// The seconds that each solver ran.
    pub(super) given: Vec<f64>,
}

struct Run<'a> {
    attempt: Attempt<'a>,
    is_running: bool,
    has_solution: bool,
    /// How long it has run since its last solution or its start.
    barren: Duration,
}

impl<'a> Execution<'a> {
    pub(super) fn new(task: &'a dyn Task, solvers: &'a [Solver], rota: Rota, seed: u64) -> Self {
        let (supervisor, runs) = (Supervisor::new(), BTreeMap::new());
        Self {
            task,
            solvers,
            seed,
            rota,
            supervisor,
            runs,
            started: 0,
            any_gave_up: false,
            unbounded: BTreeSet::new(),
            best: None,
            winner: None,
        }
    }

    /// Runs until there is a verdict. No process is left when it returns.
    pub(super) fn run(
        mut self,
        plans: &Receiver<Planned>,
        watchdog: &Watchdog,
        watcher: &mut Watcher,
    ) -> io::Result<Harvest> {
        for (number, solver) in self.solvers.iter().enumerate() {
            if let Some(objection) = self.task.objection(solver) {
                self.retire(number, &format!("cannot start: {objection}"), watcher)?;
            }
        }
        let start = Instant::now();
        let mut now = Duration::ZERO;
        let verdict = loop {
            if let Some(stop) = watchdog.reached_limit() {
                break Verdict::Stopped(stop);
            }
            for planned in plans.try_iter() {
                planned.apply(&mut self.rota, watcher)?;
            }
            let before = std::mem::replace(&mut now, start.elapsed());
            self.tick(now, now - before);
            self.follow_rota(watcher)?;
            if self.runs.is_empty() {
                break if self.any_gave_up { Verdict::GaveUp } else { Verdict::Failed };
            }
            if let Some(verdict) = self.listen(watcher)? {
                break verdict;
            }
        };
        self.tick(start.elapsed(), Duration::ZERO);
        Ok(Harvest {
            verdict,
            given: self.rota.given().to_vec(),
            best: self.best,
            winner: self.winner,
        })
    }

    /// Lets `step` pass, and drops the runs that have stalled, so that they start again.
    fn tick(&mut self, now: Duration, step: Duration) {
        let best = self.best_objective();
        self.runs.retain(|runner, run| {
            if run.is_running {
                run.barren += step;
            }
            let patience = self.solvers[runner.solver].rules.restart_time();
            let has_stalled = run.is_running
                && run.barren >= patience
                && run.attempt.is_behind(best)
                && !self.unbounded.contains(&runner.solver);
            if has_stalled {
                self.supervisor.cancel(run.attempt.child);
            }
            !has_stalled
        });
        self.rota.advance(now.as_secs_f64(), |runner| {
            let patience = self.solvers[runner.solver].rules.waiting_time();
            self.runs.get(&runner).is_some_and(|run| run.has_solution && run.barren < patience)
        });
    }

    /// Suspends, resumes and starts processes until those run that the rota names.
    fn follow_rota(&mut self, watcher: &mut Watcher) -> io::Result<()> {
        let wanted: Vec<Runner> = self.rota.runners().collect();
        for (runner, run) in &mut self.runs {
            if run.is_running && !wanted.contains(runner) {
                self.supervisor.suspend(run.attempt.child);
                run.is_running = false;
                watcher(News::Suspended { solver: &self.solvers[runner.solver].name })?;
            }
        }
        for runner in wanted {
            let solver = &self.solvers[runner.solver];
            match self.runs.get_mut(&runner) {
                Some(run) if run.is_running => {}
                Some(run) => {
                    self.supervisor.resume(run.attempt.child);
                    run.is_running = true;
                    watcher(News::Resumed { solver: &solver.name })?;
                }
                None => {
                    let limits = Limits { time: None, memory: solver.rules.memory_limit };
                    let bound =
                        self.best_objective().filter(|_| !self.unbounded.contains(&runner.solver));
                    let start =
                        Start { seed: command_seed(self.seed, self.started), bound, limits };
                    self.started += 1;
                    let attempt = Attempt::start(self.task, solver, start, &mut self.supervisor)?;
                    self.runs.insert(
                        runner,
                        Run {
                            attempt,
                            is_running: true,
                            has_solution: false,
                            barren: Duration::ZERO,
                        },
                    );
                    watcher(News::Started { solver: &solver.name, bound })?;
                }
            }
        }
        Ok(())
    }

    /// Deals with the next event, if one comes before the rota changes.
    fn listen(&mut self, watcher: &mut Watcher) -> io::Result<Option<Verdict>> {
        let patience = Duration::from_secs_f64(self.rota.next_change().min(POLL.as_secs_f64()));
        let Some((child, event)) = self.supervisor.next_event(patience) else { return Ok(None) };
        let Some((&runner, run)) = self.runs.iter_mut().find(|(_, run)| run.attempt.child == child)
        else {
            return Ok(None);
        };
        for finding in run.attempt.digest(event) {
            let verdict = self.weigh(runner, finding, watcher)?;
            if verdict.is_some() {
                self.winner = Some(runner.solver);
                return Ok(verdict);
            }
        }
        Ok(None)
    }

    fn weigh(
        &mut self,
        runner: Runner,
        finding: Finding,
        watcher: &mut Watcher,
    ) -> io::Result<Option<Verdict>> {
        let best = self.best_objective();
        let Some(run) = self.runs.get_mut(&runner) else { return Ok(None) };
        let reason = match finding {
            Finding::Solution(found) => {
                (run.has_solution, run.barren) = (true, Duration::ZERO);
                let Some((direction, value)) = self.task.direction().zip(found.objective()) else {
                    self.accept(found, runner.solver, watcher)?;
                    return Ok(Some(Verdict::Satisfied));
                };
                if direction.improves(value, best) {
                    self.accept(found, runner.solver, watcher)?;
                }
                return Ok(None);
            }
            Finding::Exhausted if run.attempt.is_refuted_by(best) => {
                "denied a solution that another solver has found".to_owned()
            }
            Finding::Exhausted if best.is_some() => return Ok(Some(Verdict::Optimal)),
            Finding::Exhausted => return Ok(Some(Verdict::Unsatisfiable)),
            Finding::Unbounded => return Ok(Some(Verdict::Unbounded)),
            // The best solution is optimal, or the model is unbounded. A run without the bound
            // tells which.
            Finding::ExhaustedOrUnbounded if run.attempt.is_bounded => {
                self.supervisor.cancel(run.attempt.child);
                self.runs.remove(&runner);
                self.unbounded.insert(runner.solver);
                return Ok(None);
            }
            Finding::ExhaustedOrUnbounded if best.is_some() => return Ok(Some(Verdict::Unbounded)),
            Finding::ExhaustedOrUnbounded => return Ok(Some(Verdict::UnsatisfiableOrUnbounded)),
            Finding::OutOfTime => "ran out of time".to_owned(),
            Finding::GaveUp(reason) => {
                self.any_gave_up = true;
                reason
            }
            Finding::Failed(reason) => reason,
        };
        self.retire(runner.solver, &reason, watcher).map(|()| None)
    }

    fn accept(&mut self, found: Found, solver: usize, watcher: &mut Watcher) -> io::Result<()> {
        self.winner = Some(solver);
        watcher(News::Solution {
            solver: &self.solvers[solver].name,
            found: self.best.insert(found),
        })
    }

    fn retire(&mut self, solver: usize, reason: &str, watcher: &mut Watcher) -> io::Result<()> {
        self.rota.retire(solver);
        for (_, run) in self.runs.extract_if(.., |runner, _| runner.solver == solver) {
            self.supervisor.cancel(run.attempt.child);
        }
        watcher(News::Retired { solver: &self.solvers[solver].name, reason })
    }

    fn best_objective(&self) -> Option<Objective> {
        self.best.as_ref().and_then(Found::objective)
    }
}
