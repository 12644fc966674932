//! The speed-up from racing independent copies: all N outlast t with chance S(t)^N.

use serde::Serialize;

use super::Survival;

/// Races are of 1, 2, 4, … 1,024 copies.
const SIZES: usize = 11;
/// Where runs fail, about this many are simulated for all instances together.
const SIMULATED_RUNS: usize = 4_000_000;

/// The speed-up from a race of copies with different seeds, each on a core of its own.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Speedup {
    /// The number of copies.
    pub copies: usize,
    /// How many times sooner it ends than one run does. A lower bound if there is a censoring point.
    pub speedup: f64,
    /// The same when each copy restarts at the advised cutoff, against one run without restarts.
    pub speedup_with_restarts: Option<f64>,
    /// Whether there are more copies than observed runs. The winner would then often be shorter
    /// than any run in the sample, so the speed-up is underestimated.
    pub beyond_sample: bool,
}

impl Speedup {
    /// The races on each of `instances` in turn, of which the least sampled has `runs` runs.
    pub(super) fn all(
        instances: &[&Survival],
        runs: usize,
        cutoff: Option<f64>,
        overhead: f64,
    ) -> Vec<Self> {
        let (mut plain, mut restarted) = ([0.0; SIZES], [0.0; SIZES]);
        for survival in instances {
            if survival.failure_chance() > 0.0 {
                // An instance on which no run succeeds would make every race endless.
                let ways = [(&mut plain, Some(f64::INFINITY)), (&mut restarted, cutoff)];
                for (sums, cutoff) in ways.into_iter().filter(|_| survival.has_success()) {
                    let Some(cutoff) = cutoff else { continue };
                    let runs = SIMULATED_RUNS / instances.len();
                    let searches = survival.of_searches(cutoff, overhead, runs);
                    add(sums, areas(&searches, searches.longest()));
                }
                continue;
            }
            add(&mut plain, areas(survival, survival.longest()));
            if let Some(cutoff) = cutoff {
                let (spent, failure) = (areas(survival, cutoff), powers(survival.beyond(cutoff)));
                for size in 0..SIZES {
                    restarted[size] +=
                        (spent[size] + failure[size] * overhead) / (1.0 - failure[size]);
                }
            }
        }
        let race = |size: usize| Self {
            copies: 1 << size,
            speedup: plain[0] / plain[size],
            speedup_with_restarts: cutoff.map(|_| plain[0] / restarted[size]),
            beyond_sample: 1 << size > runs,
        };
        (0..SIZES).map(race).collect()
    }
}

fn add(sums: &mut [f64; SIZES], areas: [f64; SIZES]) {
    sums.iter_mut().zip(areas).for_each(|(sum, area)| *sum += area);
}

/// For each size of race, its mean length when it is stopped at `limit`.
fn areas(survival: &Survival, limit: f64) -> [f64; SIZES] {
    let mut areas = [0.0; SIZES];
    let (mut from, mut beyond) = (0.0, 1.0);
    for (to, next) in survival.points().take_while(|&(to, _)| to < limit).chain([(limit, 0.0)]) {
        for (area, all_beyond) in areas.iter_mut().zip(powers(beyond)) {
            *area += all_beyond * (to - from);
        }
        (from, beyond) = (to, next);
    }
    areas
}

fn powers(chance: f64) -> [f64; SIZES] {
    let mut powers = [chance; SIZES];
    for size in 1..SIZES {
        powers[size] = powers[size - 1].powi(2);
    }
    powers
}
