//! The sequences of cutoffs that static strategies follow.

use crate::Unit;

/// The rule behind a sequence of cutoffs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Progression {
    Endless,
    Fixed(f64),
    Luby { scale: f64, factor: u64 },
    Geometric { scale: f64, factor: f64, degree: f64 },
    Frisch { scale: f64, factor: f64, repeat: u64 },
    Cycle(Vec<f64>),
    UpToHorizon { opening: Option<Opening>, horizon: f64 },
}

/// The short geometric runs that open a hybrid strategy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Opening {
    pub scale: f64,
    pub factor: f64,
}

impl Progression {
    pub fn is_unbounded(&self) -> bool {
        match *self {
            Self::Endless => true,
            Self::Luby { factor, .. } => factor > 1,
            Self::Geometric { factor, .. } | Self::Frisch { factor, .. } => factor > 1.0,
            Self::Fixed(_) | Self::Cycle(_) | Self::UpToHorizon { .. } => false,
        }
    }
}

/// The endless sequence of a static strategy's cutoffs, each [rounded](Unit::round) to its unit.
#[derive(Clone, Debug)]
pub struct Cutoffs {
    progression: Progression,
    unit: Unit,
    index: u64,
    spent: f64,
    exponents: ReluctantDoubling,
}

impl Cutoffs {
    pub(crate) fn new(progression: Progression, unit: Unit) -> Self {
        Self { progression, unit, index: 0, spent: 0.0, exponents: ReluctantDoubling::default() }
    }

    /// The sum of the cutoffs so far.
    pub(crate) fn spent(&self) -> f64 {
        self.spent
    }

    pub(crate) fn next_cutoff(&mut self) -> f64 {
        let index = self.index as f64;
        let cutoff = match self.progression {
            Progression::Endless => return f64::INFINITY,
            Progression::Fixed(cutoff) => cutoff,
            Progression::Luby { scale, factor } => {
                scale * (factor as f64).powf(self.exponents.next_exponent(factor))
            }
            Progression::Geometric { scale, factor, degree } => {
                scale * factor.powf(index.powf(degree))
            }
            Progression::Frisch { scale, factor, repeat } => {
                scale * factor.powf(self.exponents.next_exponent(repeat))
            }
            Progression::Cycle(ref cutoffs) => {
                cutoffs[(self.index % cutoffs.len() as u64) as usize]
            }
            Progression::UpToHorizon { opening, horizon } => match opening {
                Some(Opening { scale, factor }) if self.spent < horizon => {
                    horizon.min(scale * factor.powf(index))
                }
                _ => horizon,
            },
        };
        let cutoff = self.unit.round(cutoff);
        self.index += 1;
        self.spent += cutoff;
        cutoff
    }
}

impl Iterator for Cutoffs {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        Some(self.next_cutoff())
    }
}

/// The exponents of Luby's and Frisch's sequences: 0, 0, 1, 0, 0, 1, 2, … in base two. Block n
/// climbs from 0 for as long as the base divides n, which is Knuth's reluctant doubling.
#[derive(Clone, Debug)]
struct ReluctantDoubling {
    block: u64,
    undivided: u64,
    exponent: f64,
}

impl Default for ReluctantDoubling {
    fn default() -> Self {
        Self { block: 1, undivided: 1, exponent: 0.0 }
    }
}

impl ReluctantDoubling {
    fn next_exponent(&mut self, base: u64) -> f64 {
        let exponent = self.exponent;
        if self.undivided.is_multiple_of(base) {
            self.undivided /= base;
            self.exponent += 1.0;
        } else {
            self.block += 1;
            self.undivided = self.block;
            self.exponent = 0.0;
        }
        exponent
    }
}

#[cfg(test)]
mod tests {
    use crate::{Strategy, Unit};

    fn first(spec: &str, count: usize) -> Vec<u64> {
        let cutoffs = spec.parse::<Strategy>().unwrap().cutoffs(Unit::Backtracks).unwrap();
        cutoffs.take(count).map(|cutoff| cutoff as u64).collect()
    }

    #[test]
    fn sequences_are_those_of_the_thesis() {
        assert_eq!(first("luby", 16), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8, 1]);
        assert_eq!(first("frisch", 16), [1, 1, 3, 1, 1, 3, 9, 1, 1, 3, 1, 1, 3, 9, 27, 1]);
        assert_eq!(first("luby:scale=2,factor=3", 13), [2, 2, 2, 6, 2, 2, 2, 6, 2, 2, 2, 6, 18]);
        assert_eq!(first("geometric:scale=100,factor=1.5", 4), [100, 150, 225, 338]);
        assert_eq!(first("geometric:degree=2", 4), [1, 2, 16, 512]);
        assert_eq!(first("sequence:4,4,2,1", 6), [4, 4, 2, 1, 4, 4]);
        assert_eq!(first("hybrid-fixed:horizon=50", 8), [1, 2, 4, 8, 16, 32, 50, 50]);
    }

    #[test]
    fn luby_follows_its_recurrence() {
        fn term(index: u64) -> u64 {
            let top = 1 << index.ilog2();
            if index == 2 * top - 1 { top } else { term(index - top + 1) }
        }
        assert_eq!(first("luby", 5000), (1..=5000).map(term).collect::<Vec<_>>());
    }

    #[test]
    fn frisch_contains_the_other_three() {
        assert_eq!(first("frisch:scale=7,factor=1,repeat=1", 50), first("fixed:7", 50));
        assert_eq!(first("frisch:factor=2,repeat=2", 50), first("luby", 50));
        assert_eq!(first("frisch:factor=3,repeat=1", 50), first("geometric:factor=3", 50));
    }

    #[test]
    fn cutoffs_saturate() {
        let cutoffs = first("geometric:factor=10,degree=3", 2000);
        assert!(cutoffs.is_sorted());
        assert_eq!(cutoffs[1999], u64::MAX);
    }

    #[test]
    fn seconds_are_not_rounded() {
        let mut cutoffs =
            "luby:scale=0.25".parse::<Strategy>().unwrap().cutoffs(Unit::Seconds).unwrap();
        assert_eq!(cutoffs.nth(2), Some(0.5));
    }
}
