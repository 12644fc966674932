//! The workers of `auto`: a main engine on every thread, and others beside it as the schedule says.
//!
//! The main engine of a formula is clause learning. That of an exact cover is local search, with
//! clause learning beside it.

use std::sync::Arc;

use tailcut_instances::{Problem, cover::Cover};

use super::{
    Workers,
    clause_sharing::Sharer,
    engine::{EngineWorker, Origin},
    own_threads,
    phases::PhaseExchange,
    role::Role,
    scheduled::Scheduled,
};
use crate::{
    Engine,
    search::{
        config::SearchConfig,
        race::{Team, Worker},
        schedule::Schedule,
    },
};

/// The ticks that local search gets for each literal of a cover's encoding, before that is built.
/// So an easy square never pays for it in time or memory.
const HEAD_START_PER_LITERAL: u64 = 3;

/// Each engine holds a copy of the formula, which past this many literals is seldom worth its memory.
/// Local search stays, as the only hope on a large random formula.
const MOST_LITERALS_FOR_ALL: u64 = 4_000_000;

pub(super) struct Mix<'a, 'w> {
    workers: &'w Workers<'a>,
    schedule: Arc<Schedule<'a>>,
    phases: PhaseExchange,
    /// Of the formula that the other engines would search.
    literals: u64,
    threads: usize,
}

impl<'a, 'w> Mix<'a, 'w> {
    pub fn new(workers: &'w Workers<'a>, threads: usize) -> Self {
        let Workers { instance, base, monitor, .. } = *workers;
        let literals = match instance.problem() {
            Problem::Cnf(cnf) => cnf.literal_count(),
            Problem::Square(_) => instance.cover().map_or(0, Cover::encoded_literals),
        };
        let schedule = Arc::new(Schedule::new(instance, base, monitor));
        Self { workers, schedule, phases: PhaseExchange::new(), literals: literals as u64, threads }
    }

    pub fn teams(&self, main: &SearchConfig) -> Vec<Team<'a>> {
        let mut teams = match self.workers.instance.cover() {
            Some(cover) => self.cover_teams(main, cover),
            None => own_threads(self.workers.copies(
                main,
                Role::Main,
                self.threads,
                Some(self.phases.clone()),
            )),
        };
        // The first thread is left to the main engine, if there are others.
        let threads = (1.min(self.threads - 1)..self.threads).cycle();
        for (&engine, thread) in
            Engine::SCHEDULED.iter().filter(|&&engine| self.includes(engine)).zip(threads)
        {
            teams[thread].push(self.scheduled(engine, self.worker(engine)));
        }
        teams
    }

    /// Local search sets its own share, unless the user has measured it.
    fn cover_teams(&self, main: &SearchConfig, cover: &Cover) -> Vec<Team<'a>> {
        let mut teams =
            own_threads(self.workers.copies(main, Role::CoverSearch, self.threads, None));
        if self.schedule.is_measured(Engine::Local) {
            let search = teams[0].remove(0);
            teams[0].push(self.scheduled(Engine::Local, search));
        }
        let role = Role::Prover { delay: HEAD_START_PER_LITERAL * cover.encoded_literals() as u64 };
        teams[0].push(Box::new(self.helper(Engine::Cdcl, role, Origin::Shared(Sharer::alone()))));
        teams
    }

    fn includes(&self, engine: Engine) -> bool {
        let Workers { instance, proof, .. } = self.workers;
        let is_square = matches!(instance.problem(), Problem::Square(_))
            || matches!(instance.cover(), Some(Cover::Latin(_)));
        match engine {
            // These mostly refute, which is no use without a proof.
            Engine::Counting | Engine::Symmetry | Engine::Lookahead if proof.is_some() => false,
            Engine::Local => instance.cover().is_none(),
            _ => {
                self.schedule.is_measured(engine)
                    || !is_square && self.literals <= MOST_LITERALS_FOR_ALL
            }
        }
    }

    fn worker(&self, engine: Engine) -> Box<dyn Worker + 'a> {
        if let Some(specialist) = self.workers.specialist(engine, 0) {
            return Box::new(specialist);
        }
        let phases = (engine == Engine::Weighted).then(|| self.phases.clone());
        Box::new(self.helper(engine, Role::Main, Origin::Own).trading(phases))
    }

    fn helper(&self, engine: Engine, role: Role, origin: Origin) -> EngineWorker<'a> {
        EngineWorker::new(self.workers.context(0), self.workers.helper(engine), role, origin)
    }

    fn scheduled(&self, engine: Engine, worker: Box<dyn Worker + 'a>) -> Box<dyn Worker + 'a> {
        Box::new(Scheduled::new(
            worker,
            engine,
            Arc::clone(&self.schedule),
            self.literals,
            self.threads,
        ))
    }
}
