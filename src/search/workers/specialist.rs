//! A specialist as a worker. If it gives up, it leaves the race, or ends one that it runs alone.

use tailcut_solver::{
    cdcl::Options,
    specialist::{Declined, Reasoning, Specialist},
};
use tailcut_strategies::{Strategy, Work};

use super::Context;
use crate::{
    Answer, Engine, Error, Stats, Stop, Winner,
    error::Fault,
    search::{
        instance::{RawSolution, View},
        monitor::Monitor,
        race::{self, Worker},
        schedule::Outlook,
        signals::{LookaheadSignal, Signal},
    },
};

pub(super) struct SpecialistWorker<'a> {
    context: Context<'a>,
    engine: Engine,
    reasoning: Reasoning,
    options: Options,
    view: View,
    /// Built at its first turn, since a square's encoding is costly.
    specialist: Option<Specialist<'a>>,
    has_left: bool,
    /// Where it says why it gives up, if the user chose it.
    monitor: Option<&'a Monitor>,
}

impl<'a> SpecialistWorker<'a> {
    /// `None` if the engine is no specialist.
    pub fn new(context: Context<'a>, engine: Engine, options: Options, view: View) -> Option<Self> {
        let (reasoning, options) = (engine.reasoning()?, options.seed(context.seed));
        Some(Self {
            context,
            engine,
            reasoning,
            options,
            view,
            specialist: None,
            has_left: false,
            monitor: None,
        })
    }

    pub fn alone(self, monitor: &'a Monitor) -> Self {
        Self { monitor: Some(monitor), ..self }
    }

    fn work(&self) -> Work {
        self.specialist.as_ref().map(Specialist::work).unwrap_or_default()
    }

    fn ticks_left(&self) -> Option<f64> {
        self.specialist.as_ref()?.ticks_left()
    }
}

impl Worker for SpecialistWorker<'_> {
    fn advance(&mut self, turn: Work) -> Result<Option<Answer>, Error> {
        let (budget, formula) =
            (race::budget_after(self.work(), turn), self.context.instance.formula(self.view)?);
        let specialist = self
            .specialist
            .get_or_insert_with(|| Specialist::new(self.reasoning, formula, self.options.clone()));
        match specialist.advance(budget) {
            Ok(None) => return Ok(None),
            Ok(Some(verdict)) if self.context.accepts_unproved(&verdict) => {
                let found = |assignment| RawSolution { view: self.view, assignment };
                return self.context.check(verdict.map(found)).map(Some);
            }
            Ok(Some(_)) => {}
            Err(Declined::Flawed(why)) => return Err(Fault::WrongArgument(why).into()),
            Err(Declined::Unsuited(why)) => {
                self.monitor.inspect(|monitor| {
                    monitor.warn(format_args!("{} gives up: {why}", self.engine))
                });
            }
        }
        self.has_left = true;
        Ok(self.monitor.map(|_| Answer::Unknown(Stop::GaveUp)))
    }

    fn share(&self) -> f64 {
        f64::from(!self.has_left)
    }

    fn delay(&self) -> u64 {
        0
    }

    fn outlook(&self) -> Outlook {
        let seconds = self.ticks_left().map(|ticks| ticks / Work::TICKS_PER_SECOND as f64);
        seconds.map_or(Outlook::Unknown, Outlook::End)
    }

    fn stats(&self) -> Stats {
        Stats { work: self.work(), ..Stats::default() }
    }

    fn signal(&self) -> Option<Signal> {
        let ticks = self.work().ticks;
        let progress = ticks as f64 / (ticks as f64 + self.ticks_left()?).max(1.0);
        Some(Signal::Lookahead(LookaheadSignal { ticks, progress }))
    }

    fn identity(&self) -> Winner {
        Winner { engine: self.engine.name(), strategy: Strategy::NONE, seed: self.context.seed }
    }
}
