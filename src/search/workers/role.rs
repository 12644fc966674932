//! How much of its lane's time each kind of racer deserves, given how it has done so far.
//!
//! Shares are relative to the 1 of a main engine.

use tailcut_strategies::{Search, Work};

use super::shape::Shape;
use crate::search::any::{AnySearch, Core};

const SECOND: f64 = Work::TICKS_PER_SECOND as f64;

/// A specialist on its home ground leaves clause learning only a hedge.
const AT_HOME: f64 = 8.0;
/// A specialist that has shown nothing yet costs too little to notice.
const ON_TRIAL: f64 = 0.04;
/// The work after which a specialist is judged, away from home.
const TRIAL_TICKS: f64 = 0.03 * SECOND;
/// Clause learning settles most small formulas before any specialist is built.
const SPECIALIST_DELAY: u64 = 300_000;

#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    Main,
    /// Local search of an exact cover, which yields to the prover as its promise fades.
    CoverSearch,
    /// The complete engine beside it.
    Prover {
        delay: u64,
    },
    Lookahead {
        is_random: bool,
        pace: Pace,
    },
    Walk {
        is_random: bool,
    },
}

impl Role {
    pub fn lookahead(shape: Shape) -> Self {
        Self::Lookahead { is_random: shape.is_random, pace: Pace::default() }
    }

    pub fn delay(self) -> u64 {
        match self {
            Self::Main | Self::CoverSearch => 0,
            Self::Prover { delay } => delay,
            Self::Lookahead { .. } | Self::Walk { .. } => SPECIALIST_DELAY,
        }
    }

    pub fn share(&mut self, search: &AnySearch) -> f64 {
        let ticks = search.work().ticks as f64;
        match (self, &search.core) {
            (Self::CoverSearch, Core::Cover(search)) => 0.25 + 24.0 * search.promise().powi(2),
            (Self::Lookahead { is_random, pace }, Core::Lookahead(search)) => {
                lookahead_share(*is_random, ticks, pace.ticks_left(ticks, search.progress()))
            }
            (&mut Self::Walk { is_random }, Core::Walk(search)) => {
                walk_share(is_random, ticks, search.fewest_false())
            }
            _ => 1.0,
        }
    }
}

/// Look-ahead knows how much of its tree is left, so it gets time when the end is in sight.
fn lookahead_share(is_random: bool, ticks: f64, ticks_left: f64) -> f64 {
    match (is_random, ticks_left / SECOND) {
        (true, ..1e5) => AT_HOME,
        (true, _) => 1.0,
        (false, _) if ticks < TRIAL_TICKS => ON_TRIAL,
        (false, ..3.0) => 1.0,
        (false, ..1e3) => ON_TRIAL,
        (false, _) => 0.0,
    }
}

/// A walk that comes within a clause or two of a solution may yet find one, but the longer it
/// fails the likelier it is that there is none.
fn walk_share(is_random: bool, ticks: f64, fewest_false: usize) -> f64 {
    match (is_random, fewest_false) {
        (true, _) => (AT_HOME * TRIAL_TICKS / ticks).clamp(1.0, AT_HOME),
        (false, _) if ticks < TRIAL_TICKS => ON_TRIAL,
        (false, ..=2) => ON_TRIAL * (TRIAL_TICKS / ticks).sqrt(),
        (false, _) => 0.0,
    }
}

/// How fast a tree has lately been refuted. Its first branches are often far easier than the rest,
/// so the average since the start would mislead.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pace {
    earlier: Mark,
    later: Mark,
}

#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    ticks: f64,
    progress: f64,
}

impl Pace {
    fn ticks_left(&mut self, ticks: f64, progress: f64) -> f64 {
        if ticks >= 1.5 * self.later.ticks {
            self.earlier = std::mem::replace(&mut self.later, Mark { ticks, progress });
        }
        let gained = (progress - self.earlier.progress).max(f64::MIN_POSITIVE);
        (1.0 - progress) * (ticks - self.earlier.ticks) / gained
    }
}
