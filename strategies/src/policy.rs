//! A strategy applied to one problem.
//!
//! A policy names the checkpoint at which it wants to see a run, and there decides whether the run
//! goes on. It never touches an engine, so a driver and a replay use it alike.

use std::{fmt, sync::Arc};

use crate::{
    Cutoffs, Forecaster, Probe, Strategy, Unit, Window,
    adaptive::Adaptive,
    checkpoint::{Checkpoint, Decision},
    cutoffs::Progression,
    glucose::Glucose,
    quantity::UnitMismatch,
    strategy::{AtHorizon, Kind},
};

/// What `auto` means for an unknown engine. Luby's sequence is within a logarithmic factor of the
/// best strategy, and this scale keeps the cost of restarting small.
const AUTO_FALLBACK: Progression = Progression::Luby { scale: 32.0, factor: 2 };

/// A [`Strategy`] with its unit, its model and what it has seen of one problem.
#[derive(Clone)]
pub struct Policy {
    unit: Unit,
    state: State,
}

/// A learned strategy was given no model, or one in seconds was given another unit.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(transparent)]
pub struct PolicyError(Fault);

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
enum Fault {
    #[error("the strategy `{0}` needs a model")]
    NoModel(Strategy),
    #[error(transparent)]
    Unit(UnitMismatch),
}

#[derive(Clone)]
enum State {
    Static(Cutoffs),
    Glucose(Glucose),
    Classified {
        opening: Option<Cutoffs>,
        horizon: f64,
        is_opening: bool,
        model: Arc<dyn Forecaster>,
    },
    Adaptive(Adaptive),
}

impl Policy {
    /// The policy of a strategy that is not [learned](Strategy::is_learned).
    pub fn new(strategy: &Strategy, unit: Unit) -> Result<Self, PolicyError> {
        strategy.in_unit(unit).map_err(|mismatch| PolicyError(Fault::Unit(mismatch)))?;
        let state = match (&strategy.kind, strategy.cutoffs(unit)) {
            (_, Some(cutoffs)) => State::Static(cutoffs),
            (&Kind::Glucose { margin }, _) => State::Glucose(Glucose::new(margin)),
            (Kind::Auto, _) => State::Static(Cutoffs::new(AUTO_FALLBACK, unit)),
            _ => return Err(PolicyError(Fault::NoModel(strategy.clone()))),
        };
        Ok(Self { unit, state })
    }

    /// The policy of any strategy, with a model for it to consult. `unit` is for a strategy that
    /// has no [unit](Strategy::unit) of its own.
    pub fn with_forecaster(strategy: &Strategy, unit: Unit, model: Arc<dyn Forecaster>) -> Self {
        let unit = strategy.unit().unwrap_or(unit);
        Self::new(strategy, unit).unwrap_or_else(|_| {
            let Kind::Horizon { opening, horizon, at_horizon } = strategy.kind else {
                return Self { unit, state: State::Adaptive(Adaptive::new(model)) };
            };
            let horizon = unit.round(horizon.unwrap_or_else(|| model.horizon(unit)));
            let cutoffs = Cutoffs::new(Progression::UpToHorizon { opening, horizon }, unit);
            let state = match at_horizon {
                AtHorizon::Restart => State::Static(cutoffs),
                AtHorizon::AskModel => {
                    let opening = opening.map(|_| cutoffs);
                    State::Classified { opening, horizon, is_opening: false, model }
                }
            };
            Self { unit, state }
        })
    }

    /// The policy that never restarts.
    pub fn never(unit: Unit) -> Self {
        Self { unit, state: State::Static(Cutoffs::new(Progression::Endless, unit)) }
    }

    /// The unit of its cutoffs.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// Whether logged runs hold all that it looks at. Only `glucose` needs every observation.
    pub fn is_replayable(&self) -> bool {
        !matches!(self.state, State::Glucose(_))
    }

    pub(crate) fn begin_run(&mut self, probes: &[Probe]) -> Checkpoint {
        match &mut self.state {
            State::Static(cutoffs) => Checkpoint::Length(cutoffs.next_cutoff()),
            State::Glucose(glucose) => {
                glucose.begin_run(probes);
                Checkpoint::Trigger
            }
            State::Classified { opening, horizon, is_opening, .. } => {
                let opening = opening.as_mut().filter(|cutoffs| cutoffs.spent() < *horizon);
                let cutoff = opening.map_or(*horizon, Cutoffs::next_cutoff);
                *is_opening = cutoff < *horizon;
                Checkpoint::Length(cutoff)
            }
            State::Adaptive(adaptive) => adaptive.begin_run(),
        }
    }

    /// Whether the decision on the run that has just begun will look at its trace.
    pub(crate) fn reads_trace(&self) -> bool {
        matches!(self.state, State::Classified { is_opening: false, .. } | State::Adaptive(_))
    }

    pub(crate) fn is_triggered_by(&mut self, values: &[f64]) -> bool {
        let State::Glucose(glucose) = &mut self.state else { return false };
        glucose.wants_restart(values)
    }

    /// Decides on a run that has reached `checkpoint`. The trace may go on past it.
    pub(crate) fn decide(&mut self, checkpoint: Checkpoint, run: Window<'_>) -> Decision {
        match (&mut self.state, checkpoint) {
            (State::Classified { is_opening: false, model, .. }, Checkpoint::Length(horizon))
                if !model.is_long(run.at_horizon(horizon, self.unit)) =>
            {
                Decision::GoOn(Checkpoint::Length(f64::INFINITY))
            }
            (State::Adaptive(adaptive), Checkpoint::Samples(samples)) => {
                adaptive.decide(run.first(samples))
            }
            _ => Decision::Restart,
        }
    }
}

impl fmt::Debug for Policy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Policy").field("unit", &self.unit).finish_non_exhaustive()
    }
}
