//! Solves one instance with a portfolio, from its files to the verdict.

use std::{
    io,
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use tailcut_portfolio::{
    Method, PerformanceTable, Resources, SelectError, Settings, Slot, TableError,
};

use super::{
    execution::Execution,
    goal_of,
    news::{News, Verdict, Watcher},
    plan::Planner,
    rota::{Member, Rota, Stage},
    solvers::{Solver, Unusable, usable},
    task::{self, Found, Input, Task, TaskError},
};
use crate::{Interrupt, app::watchdog::Watchdog};

/// Solvers, and how to share the cores among them.
pub(crate) struct Portfolio {
    pub(crate) solvers: Vec<Solver>,
    /// Without one, the solvers take turns.
    pub(crate) knowledge: Option<PerformanceTable>,
    pub(crate) settings: Settings,
    pub(crate) cores: usize,
    pub(crate) timeout: Option<Duration>,
    pub(crate) feature_time: Duration,
}

/// The result of a search.
pub(crate) struct Conclusion {
    pub(crate) verdict: Verdict,
    pub(crate) best: Option<Found>,
    /// The solver of the verdict, or else of the best solution.
    pub(crate) winner: Option<String>,
    /// The seconds that each solver ran.
    pub(crate) times: Vec<(String, f64)>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SolveError {
    #[error(transparent)]
    Unusable(#[from] Unusable),
    #[error(transparent)]
    Task(#[from] TaskError),
    #[error(
        "the knowledge base knows none of the solvers {ours}; name its own ({theirs}) in a file for --solvers"
    )]
    OtherSolvers { ours: String, theirs: String },
    #[error(transparent)]
    Table(#[from] TableError),
    #[error(transparent)]
    Select(#[from] SelectError),
    #[error(
        "`{0}` learns from a knowledge base: make one with `tailcut portfolio build`, and give it to --base"
    )]
    NoKnowledge(Method),
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Portfolio {
    pub(crate) fn solve(
        mut self,
        input: &Input,
        interrupt: &Interrupt,
        watcher: &mut Watcher,
    ) -> Result<Conclusion, SolveError> {
        let start = Instant::now();
        let watchdog = &Watchdog {
            start,
            timeout: self.timeout,
            memory_limit: None,
            interrupt: interrupt.clone(),
        };
        if self.knowledge.is_none() && !matches!(self.settings.method, Method::Auto | Method::Equal)
        {
            return Err(SolveError::NoKnowledge(self.settings.method));
        }
        let (solvers, missing) = usable(self.solvers, input.is_model())?;
        self.solvers = solvers;
        for (name, program) in missing {
            watcher(News::Retired { solver: &name, reason: &format!("is left out: {program}") })?;
        }
        let table =
            self.knowledge.take().map(|table| self.restricted(table, watcher)).transpose()?;
        let task = match task::open(input, &self.solvers, watchdog) {
            Err(TaskError::Stopped(stop)) => {
                return Ok(Conclusion {
                    verdict: Verdict::Stopped(stop),
                    best: None,
                    winner: None,
                    times: Vec::new(),
                });
            }
            opened => opened?,
        };
        task.warnings().iter().try_for_each(|warning| watcher(News::Warning(warning)))?;

        let (sender, plans) = mpsc::channel();
        if let Some(table) = table {
            let planner = self.planner(table, &*task, start)?;
            // It is not waited for: an answer that comes first makes its work needless.
            thread::Builder::new().spawn(move || planner.run(&sender))?;
        }
        let harvest = Execution::new(&*task, &self.solvers, self.rota(), self.settings.seed)
            .run(&plans, watchdog, watcher)?;
        Ok(Conclusion {
            verdict: harvest.verdict,
            best: harvest.best,
            winner: harvest.winner.map(|solver| self.solvers[solver].name.clone()),
            times: self.solvers.into_iter().map(|solver| solver.name).zip(harvest.given).collect(),
        })
    }

    /// What the table knows of our solvers.
    fn restricted(
        &self,
        table: PerformanceTable,
        watcher: &mut Watcher,
    ) -> Result<PerformanceTable, SolveError> {
        let names = self.solvers.iter().map(|solver| solver.name.as_str());
        let (known, unknown): (Vec<_>, Vec<_>) =
            names.partition(|&name| table.solvers().iter().any(|known| known == name));
        if known.is_empty() {
            return Err(SolveError::OtherSolvers {
                ours: unknown.join(", "),
                theirs: table.solvers().join(", "),
            });
        }
        if !unknown.is_empty() {
            let warning = format!(
                "only spare time goes to {}, which the knowledge base lacks",
                unknown.join(", ")
            );
            watcher(News::Warning(&warning))?;
        }
        Ok(table.with_solvers(|name| known.contains(&name))?)
    }

    fn planner(
        &self,
        table: PerformanceTable,
        task: &dyn Task,
        start: Instant,
    ) -> Result<Planner, SolveError> {
        if self.settings.method == Method::VirtualBest {
            return Err(SelectError::Oracle.into());
        }
        let number = |name: &String| self.solvers.iter().position(|solver| solver.name == *name);
        let slots = self.pre_schedule();
        let longest = slots.iter().map(|slot| slot.seconds).fold(0.0, f64::max);
        let spread = slots.iter().map(|slot| slot.seconds).sum::<f64>() / self.cores as f64;
        let seconds = self.timeout.map_or(table.cutoff(), |timeout| timeout.as_secs_f64());
        Ok(Planner {
            numbers: table.solvers().iter().filter_map(number).collect(),
            table,
            settings: self.settings,
            goal: goal_of(task),
            resources: Resources::new(self.cores, seconds),
            start,
            pre_schedule: longest.max(spread),
            describer: task.describer(),
            feature_time: self.feature_time,
        })
    }

    fn rota(&self) -> Rota {
        let member =
            |solver: &Solver| Member { share: solver.share, is_seeded: solver.is_seeded() };
        let mut rota = Rota::new(self.solvers.iter().map(member).collect(), self.cores);
        rota.add_stage(Stage::first_come_first_served(self.pre_schedule()));
        rota
    }

    fn pre_schedule(&self) -> Vec<Slot> {
        let slot = |(number, solver): (usize, &Solver)| {
            Some(Slot::new(number, solver.pre_schedule?.as_secs_f64()))
        };
        self.solvers.iter().enumerate().filter_map(slot).filter(|slot| slot.seconds > 0.0).collect()
    }
}
