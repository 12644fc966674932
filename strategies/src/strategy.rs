//! The restart strategies, as plain values.

use crate::{
    Cutoffs, Unit,
    cutoffs::{Opening, Progression},
    quantity::UnitMismatch,
};

/// A way to decide when a run is abandoned. It is read from, and prints as, a specification:
///
/// | specification, with its defaults | a run ends |
/// |---|---|
/// | `none` | never |
/// | `fixed:100` | at that length |
/// | `luby:scale=1,factor=2` | at 1, 1, 2, 1, 1, 2, 4, … |
/// | `geometric:scale=1,factor=2,degree=1` | at scale × factor^(i^degree), from i = 0 |
/// | `frisch:scale=1,factor=3,repeat=2` | at 1, 1, 3, 1, 1, 3, 9, … |
/// | `sequence:4,4,2,1` | at those lengths, over and over |
/// | `glucose:margin=1.1` | when recent glue exceeds its long average by that factor |
/// | `dynamic` | at the model's horizon, if the model says that the run is long |
/// | `hybrid:scale=1,factor=2` | as `geometric` until one horizon is spent, then as `dynamic` |
/// | `hybrid-fixed:scale=1,factor=2` | as `geometric` until one horizon is spent, then at the horizon |
/// | `adaptive` | whenever the model expects more from a fresh start |
/// | `auto` | as suits the engine; for an unknown one, `luby:scale=32` |
///
/// `dynamic` and both hybrids also take `horizon=`, in place of the model's.
///
/// A length may be a time, as in `fixed:2s`. All of the strategy's lengths are then in seconds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Strategy {
    pub(crate) kind: Kind,
    /// Whether a length was given as a time.
    pub(crate) is_timed: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Kind {
    Static(Progression),
    Glucose {
        margin: f64,
    },
    /// The strategies of Wu's thesis, section 5.1.
    Horizon {
        opening: Option<Opening>,
        horizon: Option<f64>,
        at_horizon: AtHorizon,
    },
    Adaptive,
    #[default]
    Auto,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum AtHorizon {
    AskModel,
    Restart,
}

impl Strategy {
    /// The strategy that never restarts.
    pub const NONE: Self = Self::new(Kind::Static(Progression::Endless));

    /// The strategy that consults its model throughout a run.
    pub const ADAPTIVE: Self = Self::new(Kind::Adaptive);

    /// The strategy that stands for each engine's default.
    pub const AUTO: Self = Self::new(Kind::Auto);

    pub(crate) const fn new(kind: Kind) -> Self {
        Self { kind, is_timed: false }
    }

    /// The unit of its lengths, if its specification gives one: seconds for `fixed:2s`, and none
    /// for `fixed:2`.
    pub fn unit(&self) -> Option<Unit> {
        self.is_timed.then_some(Unit::Seconds)
    }

    /// The same strategy with its lengths in `unit`, so that a time prints as one. It is an error
    /// if they are already in another.
    #[doc(hidden)]
    pub fn in_unit(&self, unit: Unit) -> Result<Self, UnitMismatch> {
        UnitMismatch::check(self, self.unit(), unit)?;
        let has_lengths = match self.kind {
            Kind::Static(ref progression) => *progression != Progression::Endless,
            Kind::Horizon { opening, horizon, .. } => opening.is_some() || horizon.is_some(),
            Kind::Glucose { .. } | Kind::Adaptive | Kind::Auto => false,
        };
        Ok(Self { kind: self.kind.clone(), is_timed: has_lengths && unit == Unit::Seconds })
    }

    /// The same strategy with bare numbers for its lengths, for a record that stores their unit separately.
    #[doc(hidden)]
    pub fn without_unit(&self) -> Self {
        Self::new(self.kind.clone())
    }

    /// Its cutoffs, if they are fixed before the search begins. Those of `none` are one infinity
    /// after another. A strategy with a [unit](Self::unit) of its own has none in any other.
    pub fn cutoffs(&self, unit: Unit) -> Option<Cutoffs> {
        if self.unit().is_some_and(|own| own != unit) {
            return None;
        }
        match &self.kind {
            Kind::Static(progression) => Some(Cutoffs::new(progression.clone(), unit)),
            &Kind::Horizon { opening, horizon: Some(horizon), at_horizon: AtHorizon::Restart } => {
                Some(Cutoffs::new(Progression::UpToHorizon { opening, horizon }, unit))
            }
            _ => None,
        }
    }

    /// Whether it restarts by the glue of learned clauses, as `glucose` does.
    #[doc(hidden)]
    pub fn reads_glue(&self) -> bool {
        matches!(self.kind, Kind::Glucose { .. })
    }

    /// Whether it needs a model.
    pub fn is_learned(&self) -> bool {
        match self.kind {
            Kind::Horizon { horizon, at_horizon, .. } => {
                horizon.is_none() || at_horizon == AtHorizon::AskModel
            }
            Kind::Adaptive => true,
            Kind::Static(_) | Kind::Glucose { .. } | Kind::Auto => false,
        }
    }

    /// Whether its runs are sure to grow without bound, as a search that forgets everything at a
    /// restart needs in order to prove that there is no solution.
    pub fn is_complete(&self) -> bool {
        match &self.kind {
            Kind::Static(progression) => progression.is_unbounded(),
            Kind::Glucose { .. } | Kind::Horizon { .. } => false,
            Kind::Adaptive | Kind::Auto => true,
        }
    }
}
