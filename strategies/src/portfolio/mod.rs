//! Portfolio schedules: which solvers run, for how long and on which core.
//!
//! ```
//! use tailcut_strategies::portfolio::{Lane, Schedule, Slot};
//!
//! let lane = Lane::sequence([Slot::new(3, 720.0), Slot::new(0, 720.0), Slot::new(1, 360.0)]);
//! let schedule = Schedule::new([lane]);
//! // Solver 0 needs 100 s, and starts once solver 3 has had its slot.
//! assert_eq!(schedule.time_to_give(0, 100.0), Some(820.0));
//! assert_eq!(schedule.time_to_give(1, 400.0), None);
//! ```

mod lane;

use serde::Serialize;

pub use lane::{Lane, Slot};

/// What each core runs. Solvers are numbered by whoever makes the schedule.
///
/// A solver that comes back on the same core resumes. On two cores it is two separate runs.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Schedule {
    lanes: Vec<Lane>,
}

impl Schedule {
    /// A schedule with one lane a core. Empty lanes are left out.
    pub fn new(lanes: impl IntoIterator<Item = Lane>) -> Self {
        Self { lanes: lanes.into_iter().filter(|lane| !lane.slots().is_empty()).collect() }
    }

    /// Gives each of `solvers` a core of its own for `seconds`.
    pub fn race(solvers: impl IntoIterator<Item = usize>, seconds: f64) -> Self {
        Self::new(solvers.into_iter().map(|solver| Lane::sequence([Slot::new(solver, seconds)])))
    }

    /// Spreads a sequence of slots, one a solver, over `cores` as sunny-cp2 does (Amadini, Gabbrielli and Mauro, 2015).
    ///
    /// The `cores - 1` longest slots get a core each. The others share the last core in their old order, widened to
    /// fill it.
    pub fn spread(slots: &[Slot], cores: usize) -> Self {
        let seconds = slots.iter().map(|slot| slot.seconds).sum();
        let mut alone = slots.to_vec();
        alone.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        alone.truncate(cores.saturating_sub(1));
        let others = slots.iter().filter(|slot| !alone.contains(slot)).copied();
        let last = Lane::sequence(others).scaled_to(seconds);
        let alone = alone.iter().map(|slot| Lane::sequence([Slot::new(slot.solver, seconds)]));
        Self::new(alone.chain([last]))
    }

    /// The lane of each core in use. None is empty.
    pub fn lanes(&self) -> &[Lane] {
        &self.lanes
    }

    /// The seconds until the last core stops.
    pub fn seconds(&self) -> f64 {
        self.lanes.iter().map(Lane::seconds).fold(0.0, f64::max)
    }

    /// The processor time of the longest run of `solver`.
    pub fn given_to(&self, solver: usize) -> f64 {
        self.lanes.iter().map(|lane| lane.given_to(solver)).fold(0.0, f64::max)
    }

    /// The moment at which `solver` has had `seconds` of processor time, if it ever does.
    pub fn time_to_give(&self, solver: usize, seconds: f64) -> Option<f64> {
        self.lanes.iter().filter_map(|lane| lane.time_to_give(solver, seconds)).reduce(f64::min)
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn spreads_the_example_of_sunny_cp2_over_two_cores() {
        let slots = [Slot::new(4, 720.0), Slot::new(1, 720.0), Slot::new(2, 360.0)];
        let first = Lane::sequence([Slot::new(4, 1800.0)]);
        let second = Lane::sequence([Slot::new(1, 1200.0), Slot::new(2, 600.0)]);
        assert_eq!(Schedule::spread(&slots, 2), Schedule::new([first, second]));
        assert_eq!(Schedule::spread(&slots, 8), Schedule::race([4, 1, 2], 1800.0));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn spreading_takes_time_from_no_solver(
            lengths in prop::collection::vec(1.0..100.0f64, 1..8),
            cores in 1..10usize,
        ) {
            let slots: Vec<_> = lengths.iter().enumerate().map(|(s, &t)| Slot::new(s, t)).collect();
            let schedule = Schedule::spread(&slots, cores);
            prop_assert!(schedule.lanes().len() <= cores);
            prop_assert!(schedule.seconds() <= lengths.iter().sum::<f64>() + 1e-9);
            for slot in slots {
                prop_assert!(schedule.given_to(slot.solver) >= slot.seconds - 1e-9);
            }
        }
    }
}
