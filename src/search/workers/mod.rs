//! Who races on which thread.
//!
//! A chosen engine runs once on each thread. `auto` adds others beside it: a complete engine beside
//! the local search of an exact cover, and specialists beside the clause learning of a formula.

mod entrant;
mod pack;
mod parity;
mod role;
mod shape;

use tailcut_instances::{Cnf, Problem};
use tailcut_solver::cdcl::Proof;
use tailcut_strategies::{Driver, Strategy, run_seed};

use self::{
    entrant::{Context, Entrant, Origin},
    parity::Parity,
    role::Role,
    shape::Shape,
};
use crate::{
    Engine, Error, OnRestart,
    engine::EngineOptions,
    error::Fault,
    search::{
        any::AnySearch,
        config::SearchConfig,
        instance::{Instance, View},
        race::Lane,
    },
};

/// What one racer holds for each literal and each variable of its formula, at its peak.
const BYTES_PER_LITERAL: u64 = 24;
const BYTES_PER_VARIABLE: u64 = 250;

/// The ticks that local search gets for each literal of a cover's encoding, before that is built.
/// So an easy square never pays for it in time or memory.
const HEAD_START_PER_LITERAL: u64 = 3;

pub(crate) struct Lineup<'a> {
    pub instance: &'a Instance<'a>,
    pub config: &'a SearchConfig,
    pub proof: Option<&'a Proof>,
    pub spectator: Option<&'a dyn Spectator>,
    pub seed: u64,
}

/// Follows the first racer, whose runs are recorded for it.
pub(crate) trait Spectator: Sync {
    /// Called after each of the racer's turns.
    fn watch(&self, instance: &Instance<'_>, config: &SearchConfig, driver: &Driver<AnySearch>);
}

impl<'a> Lineup<'a> {
    pub fn lanes(&self, threads: usize) -> Result<Vec<Lane<'a>>, Error> {
        let asked = self.config.engine();
        if self.proof.is_some() && matches!(asked, Engine::Lookahead | Engine::Local) {
            return Err(Fault::NoProof(asked).into());
        }
        let main = self.config.resolved(self.instance);
        let mut lanes: Vec<Lane<'a>> = (0..threads).map(|_| Lane::new()).collect();
        match (asked, main.options.engine) {
            (Engine::Auto, Engine::Local) => {
                self.enter_everywhere(&mut lanes, &main, Role::CoverSearch);
                self.enter_prover(&mut lanes[0]);
            }
            (Engine::Auto, _) => {
                self.enter_everywhere(&mut lanes, &main, Role::Main);
                self.enter_specialists(&mut lanes, self.instance.formula(View::Given)?);
            }
            _ => self.enter_everywhere(&mut lanes, &main, Role::Main),
        }
        Ok(lanes)
    }

    fn enter_everywhere(&self, lanes: &mut [Lane<'a>], config: &SearchConfig, role: Role) {
        let origins: Vec<Origin> = match config.options.engine {
            Engine::Cdcl => pack::members(lanes.len()).into_iter().map(Origin::Pack).collect(),
            _ => lanes.iter().map(|_| Origin::Own).collect(),
        };
        for (index, (lane, origin)) in lanes.iter_mut().zip(origins).enumerate() {
            let entrant = Entrant::new(self.context(index), config.clone(), role, origin);
            lane.push(Box::new(entrant.watched_by(self.spectator.filter(|_| index == 0))));
        }
    }

    fn enter_prover(&self, lane: &mut Lane<'a>) {
        let literals = self.instance.cover().map_or(0, |cover| cover.encoded_literals());
        let role = Role::Prover { delay: HEAD_START_PER_LITERAL * literals as u64 };
        let origin = Origin::Pack(pack::Member::alone());
        lane.push(Box::new(Entrant::new(self.context(0), self.helper(Engine::Cdcl), role, origin)));
    }

    /// They go on the second and third lanes, so that with two threads the first is left whole.
    fn enter_specialists(&self, lanes: &mut [Lane<'a>], formula: &'a Cnf) {
        let shape = Shape::of(formula);
        let specialist = |engine, role| {
            Box::new(Entrant::new(self.context(0), self.helper(engine), role, Origin::Own))
        };
        let [second, third] = [1, 2].map(|index| index % lanes.len());
        lanes[second].push(Box::new(Parity::new(self.context(0), formula)));
        if shape.suits_lookahead && self.proof.is_none() {
            lanes[second].push(specialist(Engine::Lookahead, Role::lookahead(shape)));
        }
        if shape.suits_walk {
            let lane = if shape.is_random { third } else { second };
            lanes[lane].push(specialist(Engine::Local, Role::Walk { is_random: shape.is_random }));
        }
    }

    /// An engine that runs beside the main one, as it does best and whatever the user's strategy.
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

    fn context(&self, lane: usize) -> Context<'a> {
        // Short enough to survive JSON and to be typed again.
        let seed = if lane == 0 { self.seed } else { run_seed(!self.seed, lane as u64) >> 32 };
        Context { instance: self.instance, proof: self.proof, seed }
    }
}

/// How many racers fit in `bytes`, and at least one.
pub(crate) fn racers_that_fit(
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
