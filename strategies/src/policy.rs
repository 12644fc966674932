//! A strategy at work on one problem.
//!
//! A policy names the checkpoint at which it wants to see a run, and there decides whether the run
//! goes on. It never touches an engine, so a driver and a replay use it alike.

use std::{fmt, sync::Arc};

use crate::{
    Cutoffs, Forecaster, Probe, Strategy, Unit, Window,
    adaptive::Adaptive,
    cutoffs::Progression,
    glucose::Glucose,
    quantity::UnitMismatch,
    strategy::{AtHorizon, Kind},
};

/// What `auto` means for an engine of which nothing is known: within a logarithmic factor of the
/// best, at a scale that makes the cost of starting again small.
const UNIVERSAL: Progression = Progression::Luby { scale: 32.0, factor: 2 };

/// A [`Strategy`] with its unit, its model and what it has seen of one problem.
#[derive(Clone)]
pub struct Policy {
    unit: Unit,
    rule: Rule,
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
enum Rule {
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

/// Where a run is next looked at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Checkpoint {
    /// When it is this long, in the policy's unit.
    Length(f64),
    /// When its trace has this many samples.
    Samples(usize),
    /// When an observation raises [`Policy::is_alarmed_by`].
    Alarm,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Decision {
    GoOn(Checkpoint),
    Restart,
}

impl Policy {
    /// The policy of a strategy that is not [learned](Strategy::is_learned).
    pub fn new(strategy: &Strategy, unit: Unit) -> Result<Self, PolicyError> {
        strategy.in_unit(unit).map_err(|mismatch| PolicyError(Fault::Unit(mismatch)))?;
        let rule = match (&strategy.kind, strategy.cutoffs(unit)) {
            (_, Some(cutoffs)) => Rule::Static(cutoffs),
            (&Kind::Glucose { margin }, _) => Rule::Glucose(Glucose::new(margin)),
            (Kind::Auto, _) => Rule::Static(Cutoffs::new(UNIVERSAL, unit)),
            _ => return Err(PolicyError(Fault::NoModel(strategy.clone()))),
        };
        Ok(Self { unit, rule })
    }

    /// The policy of any strategy, with a model for it to consult. `unit` is for a strategy that
    /// has no [unit](Strategy::unit) of its own.
    pub fn with_forecaster(strategy: &Strategy, unit: Unit, model: Arc<dyn Forecaster>) -> Self {
        let unit = strategy.unit().unwrap_or(unit);
        Self::new(strategy, unit).unwrap_or_else(|_| {
            let Kind::Horizon { opening, horizon, at_horizon } = strategy.kind else {
                return Self { unit, rule: Rule::Adaptive(Adaptive::new(model)) };
            };
            let horizon = unit.round(horizon.unwrap_or_else(|| model.horizon(unit)));
            let cutoffs = Cutoffs::new(Progression::UpToHorizon { opening, horizon }, unit);
            let rule = match at_horizon {
                AtHorizon::Restart => Rule::Static(cutoffs),
                AtHorizon::AskModel => {
                    let opening = opening.map(|_| cutoffs);
                    Rule::Classified { opening, horizon, is_opening: false, model }
                }
            };
            Self { unit, rule }
        })
    }

    /// The policy that never restarts.
    pub fn never(unit: Unit) -> Self {
        Self { unit, rule: Rule::Static(Cutoffs::new(Progression::Endless, unit)) }
    }

    /// The unit of its cutoffs.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// Whether logged runs hold all that it looks at. Only `glucose` needs every observation.
    pub fn is_replayable(&self) -> bool {
        !matches!(self.rule, Rule::Glucose(_))
    }

    pub(crate) fn begin_run(&mut self, probes: &[Probe]) -> Checkpoint {
        match &mut self.rule {
            Rule::Static(cutoffs) => Checkpoint::Length(cutoffs.next_cutoff()),
            Rule::Glucose(glucose) => {
                glucose.begin_run(probes);
                Checkpoint::Alarm
            }
            Rule::Classified { opening, horizon, is_opening, .. } => {
                let opening = opening.as_mut().filter(|cutoffs| cutoffs.spent() < *horizon);
                let cutoff = opening.map_or(*horizon, Cutoffs::next_cutoff);
                *is_opening = cutoff < *horizon;
                Checkpoint::Length(cutoff)
            }
            Rule::Adaptive(adaptive) => adaptive.begin_run(),
        }
    }

    /// Whether the decision on the run that has just begun will look at its trace.
    pub(crate) fn reads_trace(&self) -> bool {
        matches!(self.rule, Rule::Classified { is_opening: false, .. } | Rule::Adaptive(_))
    }

    pub(crate) fn is_alarmed_by(&mut self, values: &[f64]) -> bool {
        let Rule::Glucose(glucose) = &mut self.rule else { return false };
        glucose.wants_restart(values)
    }

    /// Decides on a run that has reached `checkpoint`. The trace may go on past it.
    pub(crate) fn decide(&mut self, checkpoint: Checkpoint, run: Window<'_>) -> Decision {
        match (&mut self.rule, checkpoint) {
            (Rule::Classified { horizon, is_opening: false, model, .. }, _)
                if !model.is_long(run.before(*horizon, self.unit)) =>
            {
                Decision::GoOn(Checkpoint::Length(f64::INFINITY))
            }
            (Rule::Adaptive(adaptive), Checkpoint::Samples(samples)) => {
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
