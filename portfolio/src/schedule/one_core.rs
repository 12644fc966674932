//! One core's part of a schedule.

/// The relative rounding error allowed in a sum of slots, so that slots sized for a run time still cover it.
const ROUNDING: f64 = 1e-9;

/// Processor time for one solver.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slot {
    /// The solver's index in [`PerformanceTable::solvers`](crate::PerformanceTable::solvers).
    pub solver: usize,
    /// How long it runs.
    pub seconds: f64,
}

impl Slot {
    /// `seconds` for `solver`.
    pub fn new(solver: usize, seconds: f64) -> Self {
        Self { solver, seconds }
    }
}

/// The slots of one core, run either one after another or side by side.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CoreSchedule {
    shared: bool,
    slots: Vec<Slot>,
}

impl CoreSchedule {
    /// Runs `slots` one after another. Empty slots are dropped, and adjacent ones of one solver joined.
    pub fn sequence(slots: impl IntoIterator<Item = Slot>) -> Self {
        let mut slots: Vec<_> = slots.into_iter().filter(|slot| slot.seconds > 0.0).collect();
        slots.dedup_by(|next, kept| {
            let same = next.solver == kept.solver;
            if same {
                kept.seconds += next.seconds;
            }
            same
        });
        Self { shared: false, slots }
    }

    /// Runs `slots` side by side, each with a fixed share of the core, so that all end together.
    pub fn shared(slots: impl IntoIterator<Item = Slot>) -> Self {
        let slots = Self::sequence(slots).slots;
        Self { shared: slots.len() > 1, slots }
    }

    /// Whether the slots run side by side.
    pub fn is_shared(&self) -> bool {
        self.shared
    }

    /// The slots, in order. None is empty.
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// The slots to run one after another on a real core.
    ///
    /// Slots that run side by side are cut into turns, so that each solver gets one about every `round` seconds.
    pub fn turns(&self, round: f64) -> impl Iterator<Item = Slot> + Send + use<> {
        let rounds = if self.shared { (self.seconds() / round).ceil().max(1.0) } else { 1.0 };
        let turn = |slot: &Slot| Slot::new(slot.solver, slot.seconds / rounds);
        let turns: Vec<_> = self.slots.iter().map(turn).collect();
        let count = turns.len().saturating_mul(rounds as usize);
        turns.into_iter().cycle().take(count)
    }

    /// The total length of the slots.
    pub fn seconds(&self) -> f64 {
        self.slots.iter().map(|slot| slot.seconds).sum()
    }

    /// The same slots, stretched or shrunk to last `seconds`.
    #[must_use]
    pub(crate) fn scaled_to(mut self, seconds: f64) -> Self {
        let length = self.seconds();
        for slot in &mut self.slots {
            slot.seconds = slot.seconds * seconds / length;
        }
        self.slots.retain(|slot| slot.seconds > 0.0);
        self
    }

    /// The processor time that `solver` gets in all.
    pub fn given_to(&self, solver: usize) -> f64 {
        self.slots.iter().filter(|slot| slot.solver == solver).map(|slot| slot.seconds).sum()
    }

    /// The moment at which `solver` has had `seconds` of processor time, if it ever does.
    pub(crate) fn time_to_give(&self, solver: usize, seconds: f64) -> Option<f64> {
        let least = seconds * (1.0 - ROUNDING);
        if self.shared {
            let given = self.given_to(solver);
            return (given > 0.0 && given >= least).then(|| seconds * self.seconds() / given);
        }
        let (mut clock, mut given) = (0.0, 0.0);
        for slot in &self.slots {
            if slot.solver == solver {
                if given + slot.seconds >= least {
                    return Some(clock + (seconds - given).min(slot.seconds));
                }
                given += slot.seconds;
            }
            clock += slot.seconds;
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solver_that_comes_back_resumes() {
        let core =
            CoreSchedule::sequence([Slot::new(0, 10.0), Slot::new(1, 5.0), Slot::new(0, 10.0)]);
        assert_eq!(core.time_to_give(0, 12.0), Some(17.0));
        assert_eq!(core.time_to_give(0, 21.0), None);
        assert_eq!(core.time_to_give(2, 0.0), None);
    }

    #[test]
    fn a_quarter_of_the_core_takes_four_times_as_long() {
        let core = CoreSchedule::shared([Slot::new(0, 30.0), Slot::new(1, 10.0)]);
        assert_eq!(core.time_to_give(1, 2.0), Some(8.0));
        assert_eq!(core.time_to_give(1, 11.0), None);
        let round = [Slot::new(0, 15.0), Slot::new(1, 5.0)];
        assert_eq!(core.turns(20.0).collect::<Vec<_>>(), [round, round].concat());
    }
}
