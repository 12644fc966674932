//! Portfolio schedules: which solvers run, for how long and on which core.

mod one_core;

pub use one_core::{CoreSchedule, Slot};

use crate::settings::Resources;

/// What each core runs.
///
/// A solver with several slots on one core resumes where it was paused. A solver on two cores runs twice.
///
/// ```
/// use tailcut_portfolio::{CoreSchedule, Schedule, Slot};
///
/// let first = CoreSchedule::sequence([Slot::new(0, 10.0), Slot::new(1, 30.0), Slot::new(0, 20.0)]);
/// let schedule = Schedule::new([first, CoreSchedule::sequence([Slot::new(2, 60.0)])]);
/// assert_eq!((schedule.seconds(), schedule.given_to(0)), (60.0, 30.0));
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schedule {
    per_core: Vec<CoreSchedule>,
}

impl Schedule {
    /// A schedule from what each core runs. Cores without a slot are left out.
    pub fn new(per_core: impl IntoIterator<Item = CoreSchedule>) -> Self {
        Self { per_core: per_core.into_iter().filter(|core| !core.slots().is_empty()).collect() }
    }

    /// Gives each of `solvers` a core of its own for `seconds`.
    pub(crate) fn race(solvers: impl IntoIterator<Item = usize>, seconds: f64) -> Self {
        Self::new(
            solvers.into_iter().map(|solver| CoreSchedule::sequence([Slot::new(solver, seconds)])),
        )
    }

    /// Spreads slots of distinct solvers over `cores` as sunny-cp2 does (Amadini, Gabbrielli and Mauro, 2015).
    ///
    /// The `cores - 1` longest slots get a core each. The others share the last core in their old order, widened to
    /// fill it.
    pub(crate) fn spread(slots: &[Slot], cores: usize) -> Self {
        let seconds = slots.iter().map(|slot| slot.seconds).sum();
        let mut alone = slots.to_vec();
        alone.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        alone.truncate(cores.saturating_sub(1));
        let others = slots.iter().filter(|slot| !alone.contains(slot)).copied();
        let last = CoreSchedule::sequence(others).scaled_to(seconds);
        let alone =
            alone.iter().map(|slot| CoreSchedule::sequence([Slot::new(slot.solver, seconds)]));
        Self::new(alone.chain([last]))
    }

    /// Gives each core without work to the first solver of `ranking` that runs nowhere.
    pub(crate) fn with_idle_cores_filled(
        mut self,
        ranking: &[usize],
        resources: Resources,
    ) -> Self {
        let unused = ranking.iter().copied().filter(|&solver| self.given_to(solver) == 0.0);
        let idle = resources.cores.saturating_sub(self.per_core.len());
        let extra = Self::race(unused.take(idle), resources.seconds);
        self.per_core.extend(extra.per_core);
        self
    }

    /// What each core in use runs. Each has at least one slot.
    pub fn per_core(&self) -> &[CoreSchedule] {
        &self.per_core
    }

    /// The seconds until the last core stops.
    pub fn seconds(&self) -> f64 {
        self.per_core.iter().map(CoreSchedule::seconds).fold(0.0, f64::max)
    }

    /// The processor time of the longest run of `solver`.
    pub fn given_to(&self, solver: usize) -> f64 {
        self.per_core.iter().map(|core| core.given_to(solver)).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn spreads_the_example_of_sunny_cp2_over_two_cores() {
        let slots = [Slot::new(4, 720.0), Slot::new(1, 720.0), Slot::new(2, 360.0)];
        let first = CoreSchedule::sequence([Slot::new(4, 1800.0)]);
        let second = CoreSchedule::sequence([Slot::new(1, 1200.0), Slot::new(2, 600.0)]);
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
            prop_assert!(schedule.per_core().len() <= cores);
            prop_assert!(schedule.seconds() <= lengths.iter().sum::<f64>() + 1e-9);
            for slot in slots {
                prop_assert!(schedule.given_to(slot.solver) >= slot.seconds - 1e-9);
            }
        }
    }
}
