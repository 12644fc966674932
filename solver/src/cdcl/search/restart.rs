//! The engine's own restarts: by moving averages of glue (LBD) in focused mode, and by
//! reluctant doubling (the Luby sequence) in stable mode.

use super::{Mode, Searcher};
use crate::cdcl::{Options, Technique, schedule::log};

/// The windows of the two glue averages, in conflicts.
const FAST_WINDOW: f64 = 33.0;
const SLOW_WINDOW: f64 = 1e5;
/// Focused mode restarts when recent glue exceeds the long-run average by this factor.
const MARGIN: f64 = 1.1;
/// The unit of the Luby sequence in stable mode, in conflicts, and the multiple at which it starts
/// over.
const PERIOD: u64 = 1024;
const MAX_MULTIPLE: u64 = 1024;
/// A restart may undo this many levels, and so many more for each conflict since the last one.
/// Without a limit, a formula of many components would be solved over and over, in quadratic time.
const FREE_LEVELS: usize = 1000;
const LEVELS_PER_CONFLICT: usize = 40;

/// An exponential moving average that is unbiased from its first sample on.
#[derive(Clone)]
pub struct Average {
    rate: f64,
    sum: f64,
    weight: f64,
}

impl Average {
    pub fn over(window: f64) -> Self {
        Self { rate: window.recip(), sum: 0.0, weight: 0.0 }
    }

    #[inline]
    pub fn add(&mut self, sample: f64) {
        self.sum += self.rate * (sample - self.sum);
        self.weight += self.rate * (1.0 - self.weight);
    }

    #[inline]
    pub fn value(&self) -> f64 {
        self.sum / self.weight.max(f64::MIN_POSITIVE)
    }
}

#[derive(Clone)]
pub struct Restarter {
    fast_glue: Average,
    slow_glue: Average,
    /// Knuth's pair, whose second member runs through the Luby sequence.
    doubling: (u64, u64),
    period: u64,
    conflicts_to_wait: u64,
    conflicts_since_restart: usize,
    is_due: bool,
}

impl Restarter {
    pub fn new(options: &Options) -> Self {
        Self {
            fast_glue: Average::over(FAST_WINDOW),
            slow_glue: Average::over(SLOW_WINDOW),
            doubling: (1, 1),
            period: PERIOD.div_ceil(options.interval_divisor),
            conflicts_to_wait: 0,
            conflicts_since_restart: 0,
            is_due: false,
        }
    }

    #[inline]
    pub fn is_due(&self) -> bool {
        self.is_due
    }

    /// `levels` is how many a restart would undo.
    pub fn note_conflict(&mut self, mode: Mode, glue: u32, levels: usize) {
        self.conflicts_since_restart += 1;
        self.conflicts_to_wait = self.conflicts_to_wait.saturating_sub(1);
        self.is_due = self.conflicts_to_wait == 0
            && levels <= FREE_LEVELS + LEVELS_PER_CONFLICT * self.conflicts_since_restart;
        if mode == Mode::Focused {
            self.fast_glue.add(f64::from(glue));
            self.slow_glue.add(f64::from(glue));
            self.is_due &= self.fast_glue.value() >= MARGIN * self.slow_glue.value();
        }
    }

    pub fn begin_turn(&mut self, mode: Mode) {
        self.doubling = (1, 1);
        self.conflicts_to_wait = if mode == Mode::Stable { self.period } else { 1 };
        self.is_due = false;
    }

    pub fn note_restart(&mut self, mode: Mode, restarts: u64) {
        (self.is_due, self.conflicts_since_restart) = (false, 0);
        self.conflicts_to_wait = match mode {
            Mode::Focused => log(restarts) as u64,
            Mode::Stable => {
                self.doubling = match self.doubling {
                    (_, MAX_MULTIPLE) => (1, 1),
                    (u, v) if u & u.wrapping_neg() == v => (u + 1, 1),
                    (u, v) => (u, 2 * v),
                };
                self.doubling.1 * self.period
            }
        };
    }
}

impl Searcher {
    /// Backtracks past every decision that would not be made again (van der Tak, Ramos and Heule
    /// 2011).
    pub(super) fn restart(&mut self) {
        let trail = &self.core.trail;
        let mut level = trail.level().min(self.assumptions.len() as u32);
        if self.core.uses(Technique::ReuseTrail)
            && let Some(next) = self.order.next(trail)
        {
            let assumed = level;
            while level < trail.level() && self.order.prefers(trail.decision(level + 1).var(), next)
            {
                level += 1;
            }
            if level > assumed {
                self.core.credit(Technique::ReuseTrail);
            }
        }
        self.backtrack_consistent(level);
    }
}
