//! Shares the time of `auto` among its engines, by what they did on similar problems.
//!
//! Clause learning has a share of 1. Another engine's share follows from the odds that it answers
//! first: its prospect by the knowledge base, over that of clause learning. Both change as the engines
//! run in vain, and the engine's own [`Outlook`] corrects the result. Ages are counted in ticks, so a
//! run repeats exactly.

mod knowledge;
mod outlook;

use std::{
    sync::OnceLock,
    time::{Duration, Instant},
};

use tailcut_portfolio::internal::{Prospects, Running, features};
use tailcut_strategies::Work;

pub(crate) use self::{knowledge::Knowledge, outlook::Outlook};
use super::{instance::Instance, monitor::Monitor};
use crate::Engine;

/// No engine is ever written off, and none shuts clause learning out.
const LEAST_SHARE: f64 = 0.003;
const MOST_SHARE: f64 = 8.0;
/// The prospects where the knowledge base has nothing to go by.
const MAIN_PRIOR: f64 = 0.25;
const OTHER_PRIOR: f64 = 0.03;
/// Clause learning can answer any formula in the end, so its prospect counts as at least this.
const LEAST_MAIN_PROSPECT: f64 = 0.05;
/// An unlikely engine gets its full share only once clause learning has failed for this many seconds.
const PATIENCE: f64 = 4.0;
/// The knowledge base may know nothing like this formula. So every engine has this share for a trial.
const TRIAL_SHARE: f64 = 0.08;
const TRIAL_SECONDS: f64 = 0.08;
/// The trial of weighted local search, once it has been one clause short of a solution.
const CLOSE_TRIAL_SECONDS: f64 = 1.0;
/// The measured times include starting a process, and an engine's age does not.
const START_SECONDS: f64 = 0.005;

pub(crate) struct Schedule<'a> {
    instance: &'a Instance<'a>,
    monitor: &'a Monitor,
    /// The user's own knowledge base. The built-in one stands in for the engines that it lacks.
    base: Option<&'a Knowledge>,
    features: OnceLock<Vec<(String, f64)>>,
    own: OnceLock<Option<Prospects<'a>>>,
    built_in: OnceLock<Option<Prospects<'a>>>,
}

impl<'a> Schedule<'a> {
    /// It does no work until a share is asked for.
    pub fn new(
        instance: &'a Instance<'a>,
        base: Option<&'a Knowledge>,
        monitor: &'a Monitor,
    ) -> Self {
        let (features, own, built_in) = Default::default();
        Self { instance, monitor, base, features, own, built_in }
    }

    /// Whether the user's knowledge base knows the engine.
    pub fn is_measured(&self, engine: Engine) -> bool {
        self.base.is_some_and(|base| base.column(engine).is_some())
    }

    /// The share of an engine that has spent `ticks`.
    pub fn share(&self, engine: Engine, ticks: u64, outlook: Outlook) -> f64 {
        let main_ticks = self.monitor.latest().cdcl.map_or(0, |cdcl| cdcl.work.ticks);
        let [age, main_age] =
            [ticks, main_ticks].map(|ticks| ticks as f64 / Work::TICKS_PER_SECOND as f64);
        let odds = self.odds(engine, age, main_age).unwrap_or(OTHER_PRIOR / MAIN_PRIOR);
        let patience = (main_age / PATIENCE).min(1.0);
        // The power favours the likeliest engine, as the many unlikely ones would otherwise add up.
        let learned = odds * odds.sqrt() * patience.sqrt().max(odds).min(1.0);
        let trial_seconds = match (engine, outlook) {
            (Engine::Weighted, Outlook::Distance(clauses)) => {
                TRIAL_SECONDS.max(CLOSE_TRIAL_SECONDS / (clauses as f64).sqrt())
            }
            _ => TRIAL_SECONDS,
        };
        let trial = TRIAL_SHARE * patience * (trial_seconds / age).powi(2).min(1.0);
        outlook.share(learned.max(trial), age, main_age).clamp(LEAST_SHARE, MOST_SHARE)
    }

    fn odds(&self, engine: Engine, age: f64, main_age: f64) -> Option<f64> {
        let (knowledge, prospects) = match self.base {
            Some(base) if self.is_measured(engine) => (base, &self.own),
            _ => (Knowledge::built_in(), &self.built_in),
        };
        let prospects =
            prospects.get_or_init(|| Prospects::new(&knowledge.table, self.features()).ok());
        let running = |engine, age| {
            Some(Running { solver: knowledge.column(engine)?, age: START_SECONDS + age })
        };
        let (prospects, own, main) =
            (prospects.as_ref()?, running(engine, age)?, running(Engine::Cdcl, main_age));
        let main_prospect =
            main.map_or(MAIN_PRIOR, |main| prospects.of(main, Some(own), MAIN_PRIOR));
        Some(prospects.of(own, main, OTHER_PRIOR) / main_prospect.max(LEAST_MAIN_PROSPECT))
    }

    fn features(&self) -> &[(String, f64)] {
        // They take linear time, and must not depend on the clock.
        let never = Instant::now() + Duration::from_secs(1 << 30);
        self.features.get_or_init(|| features::of_problem(self.instance.problem(), never).0)
    }
}
