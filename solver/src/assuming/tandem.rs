//! Two clause-learning engines that take turns at the same calls: a plain one, and one with Gaussian
//! elimination.
//!
//! The plain one can need exponential time for parity constraints, and the other is much slower where
//! those are easy. So each gets turns in proportion to the calls that it answered in its last. The
//! second is built in its own turns, and leaves if the formula has no such constraints.

use std::task::Poll;

use tailcut_instances::{Assignment, Cnf, Lit, Var};
use tailcut_strategies::{Budget, Search, Verdict, Work};

use crate::{
    cdcl::{Incremental, Options},
    coroutine::{Coroutine, Meter, QUANTUM},
    normalize::{Propagated, normalized, propagated},
    specialist::{
        MAX_LITERALS,
        parity::{self, Definitions, Reduced},
    },
};

const TURN_TICKS: u64 = 100_000;
/// The plain engine has this long to itself, for each literal. That is about what the other costs to build.
const HEAD_START_PER_LITERAL: u64 = 20;
/// While neither answers a call, the plain engine gets this many turns for each of the other's.
const PLAIN_TURNS: f64 = 3.0;
/// The bits of the matrix that is propagated. A slow matrix only loses its turns, so it may be large.
const MAX_PROPAGATED_BITS: usize = 1 << 26;

/// Solves one formula under changing assumptions.
pub struct Tandem<'a> {
    assumable: Vec<Var>,
    plain: Incremental,
    gaussian: Stage<'a>,
    /// The ticks of building the second engine.
    building_ticks: u64,
    /// The plain engine's turns less the other's, each weighed by how little it achieved. The other
    /// gets the next turn if this is positive.
    lead: f64,
    turn_ticks: u64,
    turn: Turn,
}

enum Stage<'a> {
    Building(Coroutine<'a, Option<Gaussian>>),
    Ready(Box<Gaussian>),
    Gone,
}

struct Gaussian {
    engine: Incremental,
    /// `None` if elimination has refuted the formula.
    definitions: Option<Definitions>,
}

struct Turn {
    is_gaussian: bool,
    /// In the ticks of both engines together.
    end: u64,
    answers: u32,
}

impl<'a> Tandem<'a> {
    /// Only the variables that are `assumable` may be assumed.
    pub fn new(formula: &'a Cnf, assumable: Vec<Var>, options: Options) -> Self {
        let turn_ticks = TURN_TICKS.div_ceil(options.interval_divisor);
        let mut plain = Incremental::new(options.clone());
        formula.clauses().for_each(|clause| plain.add_clause(clause));
        assumable.iter().for_each(|&var| plain.keep(var));
        let gaussian = match formula.literal_count() {
            ..=MAX_LITERALS => Stage::Building(Coroutine::new(Gaussian::build(
                formula,
                assumable.clone(),
                options,
            ))),
            _ => Stage::Gone,
        };
        let head_start = HEAD_START_PER_LITERAL * formula.literal_count() as u64;
        let lead = -(head_start as f64) / TURN_TICKS as f64;
        let turn = Turn { is_gaussian: false, end: turn_ticks, answers: 0 };
        Self { assumable, plain, gaussian, building_ticks: 0, lead, turn_ticks, turn }
    }

    /// Sets the phases of the plain engine to a model, of which `values` must imply the rest.
    pub fn steer_towards(&mut self, values: &[Lit]) {
        self.plain.assume(values);
        self.plain.advance(Budget::UNLIMITED, None);
    }

    /// Searches under `assumptions` until it has a verdict, or its work reaches `ticks`.
    pub fn advance(&mut self, assumptions: &[Lit], ticks: u64) -> Option<Verdict<Assignment>> {
        loop {
            let spent = self.work().ticks;
            if spent >= ticks {
                return None;
            } else if spent >= self.turn.end {
                self.begin_turn(spent);
            }
            if let Some(verdict) = self.search(assumptions, ticks.min(self.turn.end) - spent) {
                self.turn.answers += 1;
                return Some(verdict);
            }
        }
    }

    /// After an unsatisfiable verdict, assumptions that cannot all hold, sorted by variable.
    pub fn failed_assumptions(&self) -> &[Lit] {
        let gaussian = self.gaussian_engine().filter(|_| self.turn.is_gaussian);
        gaussian.unwrap_or(&self.plain).failed_assumptions()
    }

    /// The work of both engines.
    pub fn work(&self) -> Work {
        let gaussian = self.gaussian_engine().map(Search::work).unwrap_or_default();
        self.plain.work() + gaussian + Work { ticks: self.building_ticks, ..Work::default() }
    }

    /// The restarts of both engines.
    pub fn restarts(&self) -> u64 {
        let engines = self.gaussian_engine().into_iter().chain([&self.plain]);
        engines.map(|engine| engine.statistics().restarts).sum()
    }

    /// Right after `model` was found, its values of the assumable variables, without those that the
    /// assumptions and the earlier values imply by propagation.
    pub(super) fn assume_values(&mut self, model: &Assignment) -> &[Lit] {
        let engine = match &mut self.gaussian {
            Stage::Ready(gaussian) if self.turn.is_gaussian => &mut gaussian.engine,
            _ => &mut self.plain,
        };
        engine.assume_values(&self.assumable, model)
    }

    fn gaussian_engine(&self) -> Option<&Incremental> {
        if let Stage::Ready(gaussian) = &self.gaussian { Some(&gaussian.engine) } else { None }
    }

    fn begin_turn(&mut self, spent: u64) {
        let weight = if self.turn.is_gaussian { -PLAIN_TURNS } else { 1.0 };
        self.lead += weight / f64::from(1 + self.turn.answers);
        let is_gaussian = self.lead > 0.0 && !matches!(self.gaussian, Stage::Gone);
        self.turn = Turn { is_gaussian, end: spent + self.turn_ticks, answers: 0 };
    }

    /// Gives about `ticks` to the engine whose turn it is.
    fn search(&mut self, assumptions: &[Lit], ticks: u64) -> Option<Verdict<Assignment>> {
        let call = |engine: &mut Incremental| {
            engine.assume(assumptions);
            engine.advance(Budget::UNLIMITED.until_ticks(engine.work().ticks + ticks), None)
        };
        match &mut self.gaussian {
            Stage::Ready(gaussian) if self.turn.is_gaussian => {
                let verdict = call(&mut gaussian.engine)?;
                Some(verdict.map(|model| {
                    gaussian.definitions.iter().fold(model, |model, all| all.extend(model))
                }))
            }
            Stage::Building(building) if self.turn.is_gaussian => {
                match building.resume() {
                    Poll::Pending => self.building_ticks += QUANTUM,
                    Poll::Ready(built) => {
                        self.gaussian = built.map(Box::new).map_or(Stage::Gone, Stage::Ready);
                    }
                }
                None
            }
            _ => call(&mut self.plain),
        }
    }
}

impl Gaussian {
    /// `None` if the formula has no constraints for it, or too many.
    async fn build(given: &Cnf, assumable: Vec<Var>, options: Options) -> Option<Self> {
        let meter = &mut Meter::default();
        meter.spend(3 * given.literal_count()).await;
        let Propagated { formula, fixed } = propagated(normalized(given))?;
        let xors = parity::constraints(&formula, meter).await;
        // Equivalences alone are easy for clause learning.
        xors.iter().find(|xor| xor.variables.len() > 2)?;
        let reduced = parity::reduce(&formula, &xors, &assumable, MAX_PROPAGATED_BITS, meter).await;
        let Some(Reduced { clauses, gauss, definitions }) = reduced.ok()? else {
            let mut engine = Incremental::new(options);
            engine.add_clause(&[]);
            return Some(Self { engine, definitions: None });
        };
        let mut engine = Incremental::with_parities(&clauses, gauss, options);
        // The search would otherwise decide every eliminated variable anew for each model.
        let unused = definitions.eliminated().iter().map(|var| var.lit(false));
        fixed.into_iter().chain(unused).for_each(|unit| engine.add_clause(&[unit]));
        assumable.into_iter().for_each(|var| engine.keep(var));
        Some(Self { engine, definitions: Some(definitions) })
    }
}
