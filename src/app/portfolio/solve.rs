//! Solves one instance with a portfolio, from its files to the result.

use std::{
    io,
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use tailcut_portfolio::{
    Method, PerformanceTable, Resources, SelectError, Settings, Slot, TableError,
    internal::scheduler::{ScheduleStage, Scheduler, SolverShare},
};

use super::{
    event::{Event, Observer, RunResult, SearchStatus},
    execution::Execution,
    features::{FeatureError, FeatureSource},
    instance::{self, Input, PrepareError, PreparedInstance},
    plan::Planner,
    solvers::{NoUsableSolver, SolverConfig, usable},
};
use crate::{Interrupt, app::watchdog::Watchdog};

/// Solvers, and how to share the cores among them.
pub(crate) struct Portfolio {
    pub(crate) solvers: Vec<SolverConfig>,
    /// Without one, the solvers take turns.
    pub(crate) knowledge_base: Option<PerformanceTable>,
    pub(crate) settings: Settings,
    pub(crate) cores: usize,
    pub(crate) timeout: Option<Duration>,
    pub(crate) features: FeatureSource,
    pub(crate) feature_time: Duration,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum SolveError {
    #[error(transparent)]
    NoSolver(#[from] NoUsableSolver),
    #[error(transparent)]
    Prepare(#[from] PrepareError),
    #[error(
        "the knowledge base knows none of the solvers {ours}; name its own ({theirs}) in a file for --solvers"
    )]
    OtherSolvers { ours: String, theirs: String },
    #[error(transparent)]
    Features(#[from] FeatureError),
    #[error(transparent)]
    Table(#[from] TableError),
    #[error(transparent)]
    Select(#[from] SelectError),
    #[error(
        "`{0}` learns from a knowledge base: make one with `tailcut portfolio build`, and give it to --base"
    )]
    NoKnowledgeBase(Method),
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Portfolio {
    pub(crate) fn solve(
        mut self,
        input: &Input,
        interrupt: &Interrupt,
        observer: &mut Observer,
    ) -> Result<RunResult, SolveError> {
        let start = Instant::now();
        let watchdog = &Watchdog {
            start,
            timeout: self.timeout,
            memory_limit: None,
            interrupt: interrupt.clone(),
        };
        if self.knowledge_base.is_none()
            && !matches!(self.settings.method, Method::Auto | Method::Equal)
        {
            return Err(SolveError::NoKnowledgeBase(self.settings.method));
        }
        let (solvers, missing) = usable(self.solvers, input.is_model())?;
        self.solvers = solvers;
        for (name, program) in missing {
            observer(Event::Dropped { solver: &name, reason: &format!("is left out: {program}") })?;
        }
        let table =
            self.knowledge_base.take().map(|table| self.restricted(table, observer)).transpose()?;
        // A file that does not fit the table is the user's to mend, before anything runs.
        table.as_ref().map(|table| self.features.given_for(table)).transpose()?;
        let instance = match instance::open(input, &self.solvers, watchdog) {
            Err(PrepareError::Stopped(stop)) => {
                return Ok(RunResult {
                    status: SearchStatus::Stopped(stop),
                    best: None,
                    winner: None,
                    times: Vec::new(),
                });
            }
            opened => opened?,
        };
        instance.warnings().iter().try_for_each(|warning| observer(Event::Warning(warning)))?;

        let (sender, plans) = mpsc::channel();
        if let Some(table) = table {
            let planner = self.planner(table, input, &*instance, start)?;
            // The thread is not joined: if an answer comes first, its schedule is not needed.
            thread::Builder::new().spawn(move || planner.run(&sender))?;
        }
        let execution =
            Execution::new(&*instance, &self.solvers, self.scheduler(), self.settings.seed);
        Ok(execution.run(&plans, watchdog, observer)?)
    }

    /// The table, cut down to the solvers that we can run.
    fn restricted(
        &self,
        table: PerformanceTable,
        observer: &mut Observer,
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
            observer(Event::Warning(&warning))?;
        }
        Ok(table.with_solvers(|name| known.contains(&name))?)
    }

    fn planner(
        &self,
        table: PerformanceTable,
        input: &Input,
        instance: &dyn PreparedInstance,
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
            feature_extractor: self.features.extractor(input, instance, Some(&table))?,
            table,
            settings: self.settings,
            goal: instance.goal(),
            resources: Resources::new(self.cores, seconds),
            start,
            pre_schedule: longest.max(spread),
            feature_time: self.feature_time,
        })
    }

    fn scheduler(&self) -> Scheduler {
        let member = |solver: &SolverConfig| SolverShare {
            share: solver.share,
            is_seeded: solver.is_seeded(),
        };
        let mut scheduler = Scheduler::new(self.solvers.iter().map(member).collect(), self.cores);
        scheduler.add_stage(ScheduleStage::first_come_first_served(self.pre_schedule()));
        scheduler
    }

    fn pre_schedule(&self) -> Vec<Slot> {
        let slot = |(number, solver): (usize, &SolverConfig)| {
            Some(Slot::new(number, solver.pre_schedule?.as_secs_f64()))
        };
        self.solvers.iter().enumerate().filter_map(slot).filter(|slot| slot.seconds > 0.0).collect()
    }
}
