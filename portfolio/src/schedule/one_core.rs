//! One core's part of a schedule.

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
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shared_core_is_cut_into_turns() {
        let core = CoreSchedule::shared([Slot::new(0, 30.0), Slot::new(1, 10.0)]);
        let round = [Slot::new(0, 15.0), Slot::new(1, 5.0)];
        assert_eq!(core.turns(20.0).collect::<Vec<_>>(), [round, round].concat());
    }
}
