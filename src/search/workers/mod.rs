//! Decides which workers run on which thread.
//!
//! A chosen engine runs once on each thread. `auto` adds others beside it: clause learning beside
//! the local search of an exact cover, and every engine of the schedule beside that of a formula.

mod clause_sharing;
mod context;
mod cubes;
mod engine;
mod forks;
mod phases;
mod role;
mod scheduled;
mod specialist;

use std::sync::Arc;

use tailcut_instances::{Problem, cover::Cover};
use tailcut_solver::cdcl::Proof;
use tailcut_strategies::{Driver, Strategy, run_seed};

pub(crate) use self::cubes::CubePlan;
use self::{
    context::Context,
    cubes::CubeWorker,
    engine::{EngineWorker, Origin},
    phases::PhaseExchange,
    role::Role,
    scheduled::Scheduled,
    specialist::SpecialistWorker,
};
use crate::{
    Engine, Error, OnRestart,
    error::Fault,
    search::{
        any::AnySearch,
        config::SearchConfig,
        instance::Instance,
        monitor::Monitor,
        options::EngineOptions,
        race::{Team, Worker},
        schedule::{Knowledge, Schedule},
    },
};

/// What one worker holds for each literal and each variable of its formula, at its peak.
const BYTES_PER_LITERAL: u64 = 24;
const BYTES_PER_VARIABLE: u64 = 250;

/// The ticks that local search gets for each literal of a cover's encoding, before that is built.
/// So an easy square never pays for it in time or memory.
const HEAD_START_PER_LITERAL: u64 = 3;

/// Each engine holds a copy of the formula. Past this many literals, one that has little hope of a share
/// is not worth that memory. Local search stays, as the only hope on a large random formula.
const MOST_LITERALS_FOR_ALL: u64 = 4_000_000;

pub(crate) struct Workers<'a> {
    pub instance: &'a Instance<'a>,
    pub config: &'a SearchConfig,
    pub proof: Option<&'a Proof>,
    pub observer: Option<&'a dyn RunObserver>,
    pub seed: u64,
    pub cubes: &'a CubePlan,
    pub base: Option<&'a Knowledge>,
    pub monitor: &'a Monitor,
}

/// Follows the first worker, whose runs are recorded for this.
pub(crate) trait RunObserver: Sync {
    /// Called after each of the worker's turns.
    fn observe(&self, instance: &Instance<'_>, config: &SearchConfig, driver: &Driver<AnySearch>);
}

impl<'a> Workers<'a> {
    /// The workers of each thread.
    pub fn by_thread(&self, count: usize) -> Result<Vec<Team<'a>>, Error> {
        let asked = self.config.engine();
        if self.proof.is_some() && !matches!(asked, Engine::Auto | Engine::Cdcl | Engine::Cubes) {
            return Err(Fault::NoProof(asked).into());
        } else if self.cubes.checkpoint.is_some() && asked != Engine::Cubes {
            return Err(Fault::NoCheckpoint(asked).into());
        }
        let takes_strategy = asked != Engine::Cubes && asked.reasoning().is_none();
        if !takes_strategy && ![Strategy::AUTO, Strategy::NONE].contains(&self.config.strategy) {
            return Err(Fault::NoRestarts(asked).into());
        }
        let main = self.config.resolved(self.instance);
        Ok(match asked {
            Engine::Auto => self.mix(&main, count),
            Engine::Cubes => {
                let options = self.config.options.cdcl_options();
                own_threads(CubeWorker::group(
                    self.context(0),
                    options,
                    self.cubes,
                    self.monitor,
                    count,
                )?)
            }
            _ if takes_strategy => own_threads(self.copies(&main, Role::Main, count, None)),
            _ => {
                // The others would do the very same on each thread.
                let count =
                    if matches!(asked, Engine::Symmetry | Engine::Parity) { count } else { 1 };
                let workers = (0..count).filter_map(|thread| self.specialist(asked, thread));
                own_threads(workers.map(|worker| worker.alone(self.monitor)))
            }
        })
    }

    /// The workers of `auto`.
    fn mix(&self, main: &SearchConfig, count: usize) -> Vec<Team<'a>> {
        let schedule = Arc::new(Schedule::new(self.instance, self.base, self.monitor));
        let (phases, cover) = (PhaseExchange::new(), self.instance.cover());
        let literals = match (self.instance.problem(), cover) {
            (Problem::Cnf(cnf), _) => cnf.literal_count(),
            (Problem::Square(_), cover) => cover.map_or(0, Cover::encoded_literals),
        } as u64;
        let scheduled = |engine, worker| -> Box<dyn Worker> {
            Box::new(Scheduled::new(worker, engine, Arc::clone(&schedule), literals, count))
        };
        let mut threads = match cover {
            None => own_threads(self.copies(main, Role::Main, count, Some(phases.clone()))),
            Some(cover) => {
                let mut threads = own_threads(self.copies(main, Role::CoverSearch, count, None));
                if schedule.is_measured(Engine::Local) {
                    let measured = threads[0].pop().map(|worker| scheduled(Engine::Local, worker));
                    threads[0].extend(measured);
                }
                let role = Role::Prover {
                    delay: HEAD_START_PER_LITERAL * cover.encoded_literals() as u64,
                };
                let origin = Origin::Shared(clause_sharing::Sharer::alone());
                threads[0].push(Box::new(EngineWorker::new(
                    self.context(0),
                    self.helper(Engine::Cdcl),
                    role,
                    origin,
                )));
                threads
            }
        };
        // The first thread is left to the main engine, if there are others.
        let places = (1..count).chain((count == 1).then_some(0)).cycle();
        let engines = Engine::SCHEDULED
            .iter()
            .copied()
            .filter(|&engine| self.joins_mix(engine, &schedule, literals));
        for (engine, thread) in engines.zip(places) {
            let worker: Box<dyn Worker> = match self.specialist(engine, 0) {
                Some(specialist) => Box::new(specialist),
                None => {
                    let worker = EngineWorker::new(
                        self.context(0),
                        self.helper(engine),
                        Role::Main,
                        Origin::Own,
                    );
                    Box::new(worker.trading((engine == Engine::Weighted).then(|| phases.clone())))
                }
            };
            threads[thread].push(scheduled(engine, worker));
        }
        threads
    }

    fn joins_mix(&self, engine: Engine, schedule: &Schedule<'_>, literals: u64) -> bool {
        let cover = self.instance.cover();
        let is_square = matches!(self.instance.problem(), Problem::Square(_))
            || matches!(cover, Some(Cover::Latin(_)));
        // These mostly refute, which is no use without a proof.
        let refutes = matches!(engine, Engine::Counting | Engine::Symmetry | Engine::Lookahead);
        let is_wanted = schedule.is_measured(engine)
            || !is_square && (literals <= MOST_LITERALS_FOR_ALL || engine == Engine::Local);
        is_wanted
            && !(refutes && self.proof.is_some())
            && !(engine == Engine::Local && cover.is_some())
    }

    /// One engine for each thread. The first of them trades `phases`.
    fn copies(
        &self,
        config: &SearchConfig,
        role: Role,
        count: usize,
        mut phases: Option<PhaseExchange>,
    ) -> Vec<EngineWorker<'a>> {
        let origins: Vec<Origin> = match config.options.engine {
            Engine::Cdcl => {
                clause_sharing::sharers(count).into_iter().map(Origin::Shared).collect()
            }
            _ => (0..count).map(|_| Origin::Own).collect(),
        };
        let workers = origins.into_iter().enumerate().map(|(thread, origin)| {
            let worker = EngineWorker::new(self.context(thread), config.clone(), role, origin);
            worker.observed_by(self.observer.filter(|_| thread == 0)).trading(phases.take())
        });
        workers.collect()
    }

    fn specialist(&self, engine: Engine, thread: usize) -> Option<SpecialistWorker<'a>> {
        let options = self.helper(engine).options;
        SpecialistWorker::new(
            self.context(thread),
            engine,
            options.cdcl_options(),
            options.view(self.instance),
        )
    }

    /// An engine that runs beside the main one, with its best settings. The user's strategy is not for it.
    fn helper(&self, engine: Engine) -> SearchConfig {
        let options = EngineOptions {
            engine,
            on_restart: OnRestart::Keep,
            top_share: 0.0,
            ..self.config.options.clone()
        };
        let strategy = if engine == Engine::Cdcl { Strategy::AUTO } else { Strategy::NONE };
        SearchConfig { options, strategy, unit: None, model: None }
    }

    fn context(&self, thread: usize) -> Context<'a> {
        // 32 bits, since JSON readers round larger numbers and users type the seed again.
        let seed = if thread == 0 { self.seed } else { run_seed(!self.seed, thread as u64) >> 32 };
        Context { instance: self.instance, proof: self.proof, seed, is_first: thread == 0 }
    }
}

fn own_threads<'a>(workers: impl IntoIterator<Item = impl Worker + 'a>) -> Vec<Team<'a>> {
    workers.into_iter().map(|worker| -> Team<'a> { vec![Box::new(worker)] }).collect()
}

/// How many workers fit in `bytes`, and at least one.
pub(crate) fn count_that_fits(
    instance: &Instance<'_>,
    bytes: impl FnOnce() -> Option<u64>,
) -> usize {
    /// Below this, asking the system costs more than a trivial formula's whole run.
    const NEGLIGIBLE: u64 = 1 << 20;
    let (literals, variables) = match instance.problem() {
        Problem::Cnf(cnf) => (cnf.literal_count(), cnf.variable_count().min(cnf.literal_count())),
        Problem::Square(square) => (square.hole_count() * square.order(), 0),
    };
    let each = BYTES_PER_LITERAL * literals as u64 + BYTES_PER_VARIABLE * variables as u64;
    let bytes = (each > NEGLIGIBLE).then(bytes).flatten();
    bytes.map_or(usize::MAX, |bytes| (bytes / each).max(1) as usize)
}
