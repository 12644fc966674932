//! Decides which workers run on which thread.
//!
//! A chosen engine runs once on each thread. `auto` adds others beside it: a complete engine beside
//! the local search of an exact cover, and specialists beside the clause learning of a formula.

mod clause_sharing;
mod context;
mod cubes;
mod engine;
mod forks;
mod parity;
mod role;
mod shape;

use tailcut_instances::{Cnf, Problem};
use tailcut_solver::cdcl::Proof;
use tailcut_strategies::{Driver, Strategy, run_seed};

pub(crate) use self::cubes::CubePlan;
use self::{
    context::Context,
    cubes::CubeWorker,
    engine::{EngineWorker, Origin},
    parity::ParityWorker,
    role::Role,
    shape::Shape,
};
use crate::{
    Engine, Error, OnRestart,
    error::Fault,
    search::{
        any::AnySearch,
        config::SearchConfig,
        instance::{Instance, View},
        monitor::Monitor,
        options::EngineOptions,
        race::Team,
    },
};

/// What one worker holds for each literal and each variable of its formula, at its peak.
const BYTES_PER_LITERAL: u64 = 24;
const BYTES_PER_VARIABLE: u64 = 250;

/// The ticks that local search gets for each literal of a cover's encoding, before that is built.
/// So an easy square never pays for it in time or memory.
const HEAD_START_PER_LITERAL: u64 = 3;

pub(crate) struct Workers<'a> {
    pub instance: &'a Instance<'a>,
    pub config: &'a SearchConfig,
    pub proof: Option<&'a Proof>,
    pub observer: Option<&'a dyn RunObserver>,
    pub seed: u64,
    pub cubes: &'a CubePlan,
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
        if self.proof.is_some() && matches!(asked, Engine::Lookahead | Engine::Local) {
            return Err(Fault::NoProof(asked).into());
        }
        if asked == Engine::Cubes {
            return self.cube_workers(count);
        } else if self.cubes.checkpoint.is_some() {
            return Err(Fault::NoCheckpoint(asked).into());
        }
        let main = self.config.resolved(self.instance);
        let mut threads: Vec<Team<'a>> = (0..count).map(|_| Team::new()).collect();
        match (asked, main.options.engine) {
            (Engine::Auto, Engine::Local) => {
                self.add_to_each(&mut threads, &main, Role::CoverSearch);
                self.add_prover(&mut threads[0]);
            }
            (Engine::Auto, _) => {
                self.add_to_each(&mut threads, &main, Role::Main);
                self.add_specialists(&mut threads, self.instance.formula(View::Given)?);
            }
            _ => self.add_to_each(&mut threads, &main, Role::Main),
        }
        Ok(threads)
    }

    fn cube_workers(&self, count: usize) -> Result<Vec<Team<'a>>, Error> {
        if self.config.strategy != Strategy::AUTO {
            return Err(Fault::CubesUnderStrategy.into());
        }
        let options = self.config.options.cdcl_options();
        let workers = CubeWorker::group(self.context(0), options, self.cubes, self.monitor, count)?;
        Ok(workers.into_iter().map(|worker| -> Team<'a> { vec![Box::new(worker)] }).collect())
    }

    fn add_to_each(&self, threads: &mut [Team<'a>], config: &SearchConfig, role: Role) {
        let origins: Vec<Origin> = match config.options.engine {
            Engine::Cdcl => {
                clause_sharing::sharers(threads.len()).into_iter().map(Origin::Shared).collect()
            }
            _ => threads.iter().map(|_| Origin::Own).collect(),
        };
        for (index, (thread, origin)) in threads.iter_mut().zip(origins).enumerate() {
            let worker = EngineWorker::new(self.context(index), config.clone(), role, origin);
            thread.push(Box::new(worker.observed_by(self.observer.filter(|_| index == 0))));
        }
    }

    fn add_prover(&self, thread: &mut Team<'a>) {
        let literals = self.instance.cover().map_or(0, |cover| cover.encoded_literals());
        let role = Role::Prover { delay: HEAD_START_PER_LITERAL * literals as u64 };
        let origin = Origin::Shared(clause_sharing::Sharer::alone());
        thread.push(Box::new(EngineWorker::new(
            self.context(0),
            self.helper(Engine::Cdcl),
            role,
            origin,
        )));
    }

    /// They go on the second and third threads, so that with two threads the first is left whole.
    fn add_specialists(&self, threads: &mut [Team<'a>], formula: &'a Cnf) {
        let shape = Shape::of(formula);
        let specialist = |engine, role| {
            Box::new(EngineWorker::new(self.context(0), self.helper(engine), role, Origin::Own))
        };
        let [second, third] = [1, 2].map(|index| index % threads.len());
        threads[second].push(Box::new(ParityWorker::new(self.context(0), formula)));
        if shape.suits_lookahead && self.proof.is_none() {
            threads[second].push(specialist(Engine::Lookahead, Role::lookahead(shape)));
        }
        if shape.suits_walk {
            let thread = if shape.is_random { third } else { second };
            threads[thread]
                .push(specialist(Engine::Local, Role::Walk { is_random: shape.is_random }));
        }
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
