//! How much of its thread's time each kind of worker gets, given how it has done so far.
//!
//! Shares are relative: the main engine has a share of 1.

use tailcut_strategies::{Search, Work};

use super::shape::Shape;
use crate::search::any::{AnyEngine, AnySearch};

const SECOND: f64 = Work::TICKS_PER_SECOND as f64;

/// On a formula that suits it, a specialist gets eight times the share of clause learning.
const SUITED_SHARE: f64 = 8.0;
/// On any other formula it starts with a share that hardly slows clause learning.
const SMALL_SHARE: f64 = 0.04;
/// It keeps that share for this much work. After that, its results decide.
const WARM_UP_TICKS: f64 = 0.03 * SECOND;
/// Specialists wait this long, since clause learning solves most small formulas sooner.
const SPECIALIST_DELAY: u64 = 300_000;

#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    Main,
    /// Local search of an exact cover. Its share falls the longer it goes without coming close.
    CoverSearch,
    /// The clause learning beside it, which can prove that there is no solution.
    Prover {
        delay: u64,
    },
    Lookahead {
        is_random: bool,
        pace: TreePace,
    },
    Walk {
        is_random: bool,
    },
}

impl Role {
    pub fn lookahead(shape: Shape) -> Self {
        Self::Lookahead { is_random: shape.is_random, pace: TreePace::default() }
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
        match (self, &search.engine) {
            (Self::CoverSearch, AnyEngine::Latin(search)) => {
                0.25 + 24.0 * search.confidence().powi(2)
            }
            (Self::Lookahead { is_random, pace }, AnyEngine::Lookahead(search)) => {
                lookahead_share(*is_random, ticks, pace.ticks_left(ticks, search.progress()))
            }
            (&mut Self::Walk { is_random }, AnyEngine::Walk(search)) => {
                walk_share(is_random, ticks, search.fewest_false())
            }
            _ => 1.0,
        }
    }
}

/// Look-ahead can estimate the rest of its tree, and gets more time when that is small.
fn lookahead_share(is_random: bool, ticks: f64, ticks_left: f64) -> f64 {
    match (is_random, ticks_left / SECOND) {
        (true, ..1e5) => SUITED_SHARE,
        (true, _) => 1.0,
        (false, _) if ticks < WARM_UP_TICKS => SMALL_SHARE,
        (false, ..3.0) => 1.0,
        (false, ..1e3) => SMALL_SHARE,
        (false, _) => 0.0,
    }
}

/// A walk that comes within a clause or two of a solution may yet find one, but the longer it
/// fails the likelier it is that there is none.
fn walk_share(is_random: bool, ticks: f64, fewest_false: usize) -> f64 {
    match (is_random, fewest_false) {
        (true, _) => (SUITED_SHARE * WARM_UP_TICKS / ticks).clamp(1.0, SUITED_SHARE),
        (false, _) if ticks < WARM_UP_TICKS => SMALL_SHARE,
        (false, ..=2) => SMALL_SHARE * (WARM_UP_TICKS / ticks).sqrt(),
        (false, _) => 0.0,
    }
}

/// How fast a tree has lately been refuted. Its first branches are often far easier than the rest,
/// so the average since the start would mislead.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TreePace {
    earlier: Mark,
    later: Mark,
}

#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    ticks: f64,
    progress: f64,
}

impl TreePace {
    fn ticks_left(&mut self, ticks: f64, progress: f64) -> f64 {
        if ticks >= 1.5 * self.later.ticks {
            self.earlier = std::mem::replace(&mut self.later, Mark { ticks, progress });
        }
        let gained = (progress - self.earlier.progress).max(f64::MIN_POSITIVE);
        (1.0 - progress) * (ticks - self.earlier.ticks) / gained
    }
}
