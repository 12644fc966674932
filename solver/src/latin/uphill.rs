//! Where and how often a walk goes uphill.
//!
//! Each step visits a few random open lines and counts those visits. All counts are halved every
//! so often. A visited line makes an uphill move with the probability `temperature × visits²`. So a
//! walk that roams is left alone, and one that circles among a few lines is soon pushed off them.
//!
//! The temperature falls from the top of a range to its bottom, and starts again.

use super::STEPS_PER_ROUND;

/// How often the average line is visited between two halvings. The memory must be short: a hundred
/// times as much took three times the moves on squares of orders 40 and 50.
const VISITS_PER_HALVING: f64 = 1.8;

/// The length of one fall of the temperature: about 20 ms.
const ROUNDS_PER_CYCLE: u64 = 1024;

/// The best steady temperature for a hard square, by its holes. Large ones need a low one.
const TEMPERATURE_BY_HOLES: [(f64, f64); 5] =
    [(420.0, 2.5e-4), (750.0, 1.2e-4), (1080.0, 7e-5), (1500.0, 1e-5), (2000.0, 1e-6)];
/// A factor on that, by the candidates of the average hole. With under five, a square has few
/// solutions besides the one that it was made from, and a high temperature finds that one soonest.
const BOOST_BY_CANDIDATES: [(f64, f64); 2] = [(4.4, 6.0), (4.9, 1.0)];
/// Multiples of the best temperature that span the best ones of other squares of the same size.
const SQUARE_RANGE: (f64, f64) = (1.8, 0.5);
/// Spans the best temperatures of small and large covers alike.
const ANY_COVER_RANGE: (f64, f64) = (2e-3, 5e-6);

/// The range that the temperature falls through, and how fast visits are forgotten.
#[derive(Clone, Copy)]
pub(super) struct TemperatureSchedule {
    hottest: f64,
    coldest: f64,
    rounds_per_halving: u64,
}

impl TemperatureSchedule {
    /// For a walk that visits three lines a step: a narrow range around the best temperature.
    pub(super) fn of_square(holes: usize, candidates: usize) -> Self {
        let best = interpolate(&TEMPERATURE_BY_HOLES, holes as f64)
            * interpolate(&BOOST_BY_CANDIDATES, candidates as f64 / holes.max(1) as f64);
        Self {
            hottest: best * SQUARE_RANGE.0,
            coldest: best * SQUARE_RANGE.1,
            rounds_per_halving: rounds_per_halving(holes),
        }
    }

    /// For a walk that visits one line a step. Nothing is known of the cover, so the range is wide.
    pub(super) fn of_any_cover(lines: usize) -> Self {
        let (hottest, coldest) = ANY_COVER_RANGE;
        Self { hottest, coldest, rounds_per_halving: rounds_per_halving(lines) }
    }
}

/// The rounds between halvings, given the steps that it takes to visit the average line once.
fn rounds_per_halving(steps: usize) -> u64 {
    (VISITS_PER_HALVING * steps.max(1) as f64 / STEPS_PER_ROUND as f64).ceil() as u64
}

/// The value at `x` of a curve through these points, which is flat beyond them.
fn interpolate(points: &[(f64, f64)], x: f64) -> f64 {
    let next = points.partition_point(|point| point.0 < x).clamp(1, points.len() - 1);
    let (from, to) = (points[next - 1], points[next]);
    between(from.1, to.1, ((x - from.0) / (to.0 - from.0)).clamp(0.0, 1.0))
}

/// `from^(1 - share) × to^share`, by a square root for each bit of the share. `powf` differs from
/// one platform to the next, and runs would differ with it.
fn between(from: f64, to: f64, mut share: f64) -> f64 {
    let (mut value, mut ratio) = (from, to / from);
    for _ in 0..=ROUNDS_PER_CYCLE.ilog2() {
        if share >= 1.0 {
            value *= ratio;
            share -= 1.0;
        }
        (ratio, share) = (ratio.sqrt(), 2.0 * share);
    }
    value
}

/// The temperature of a run, as it changes from round to round.
pub(super) struct Temperature {
    schedule: TemperatureSchedule,
    rounds: u64,
    /// The temperature in units of 2^-32, to compare with random bits.
    threshold: u32,
}

impl Temperature {
    const ONE: f64 = (1u64 << 32) as f64;

    /// Begins late in a cycle, since easy covers need next to no uphill moves.
    pub(super) fn new(schedule: TemperatureSchedule) -> Self {
        let mut temperature = Self { schedule, rounds: ROUNDS_PER_CYCLE * 3 / 4, threshold: 0 };
        temperature.next_round();
        temperature
    }

    /// Counts a visit to a line, and decides by 32 random bits whether it goes uphill.
    #[inline(always)]
    pub(super) fn goes_uphill(&self, visits: &mut u16, bits: u32) -> bool {
        *visits = visits.saturating_add(1);
        u64::from(bits) < u64::from(self.threshold) * u64::from(*visits).pow(2)
    }

    pub(super) fn next_round(&mut self) {
        self.rounds += 1;
        let share = (self.rounds % ROUNDS_PER_CYCLE) as f64 / ROUNDS_PER_CYCLE as f64;
        let temperature = between(self.schedule.hottest, self.schedule.coldest, share);
        self.threshold = (temperature * Self::ONE) as u32;
    }

    pub(super) fn is_time_to_halve(&self) -> bool {
        self.rounds.is_multiple_of(self.schedule.rounds_per_halving)
    }

    pub(super) fn value(&self) -> f64 {
        f64::from(self.threshold) / Self::ONE
    }
}
