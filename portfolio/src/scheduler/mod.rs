//! Decides which solver runs on which core. It starts no process and reads no clock, so live runs
//! and the simulation use it alike.
//!
//! Stages of scheduled time slices run one after another. A core with nothing scheduled gives a
//! spare slice to the solver that is furthest behind its share, so no core idles.

mod stage;

use std::collections::VecDeque;

pub use stage::ScheduleStage;
use stage::Slice;

/// sunny-cp2's seconds for which a solver keeps its core after a solution.
pub const WAITING_TIME: f64 = 2.0;
/// sunny-cp2's seconds without a solution after which a solver that is behind starts from the best bound.
pub const RESTART_TIME: f64 = 5.0;

/// A spare slice lasts this long at first, and later [`SPARE_GROWTH`] of the solver's time so far.
const FIRST_SPARE_SLICE: f64 = 0.1;
const SPARE_GROWTH: f64 = 0.25;

/// One process of a solver. A solver that has two cores at once has two copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SolverCopy {
    pub solver: usize,
    pub index: usize,
}

/// What the scheduler must know of a solver.
pub struct SolverShare {
    pub share: f64,
    /// Whether it takes a seed, so that a second copy would search differently.
    pub is_seeded: bool,
}

pub struct Scheduler {
    members: Vec<SolverShare>,
    /// The seconds that each solver has had.
    given: Vec<f64>,
    dropped: Vec<bool>,
    /// The order that breaks ties for a spare slice, best solver first.
    ranking: Vec<usize>,
    stages: VecDeque<ScheduleStage>,
    cores: Vec<Option<TimeSlice>>,
    now: f64,
}

#[derive(Clone, Copy)]
struct TimeSlice {
    copy: SolverCopy,
    ends: f64,
    kind: SliceKind,
}

#[derive(Clone, Copy, PartialEq)]
enum SliceKind {
    Scheduled,
    /// A turn of a fixed share.
    Share,
    Spare,
}

impl Scheduler {
    pub fn new(members: Vec<SolverShare>, cores: usize) -> Self {
        Self {
            given: vec![0.0; members.len()],
            dropped: vec![false; members.len()],
            ranking: (0..members.len()).collect(),
            members,
            stages: VecDeque::new(),
            cores: vec![None; cores],
            now: 0.0,
        }
    }

    pub fn add_stage(&mut self, stage: ScheduleStage) {
        self.stages.push_back(stage);
    }

    pub fn prefer(&mut self, best_first: &[usize]) {
        self.ranking.sort_by_key(|solver| {
            best_first.iter().position(|best| best == solver).unwrap_or(usize::MAX)
        });
    }

    /// Removes a solver for good. Its scheduled time goes to the next solver on that core.
    pub fn drop_solver(&mut self, solver: usize) {
        self.dropped[solver] = true;
    }

    pub fn given(&self) -> &[f64] {
        &self.given
    }

    /// The copies that should be running.
    pub fn running_copies(&self) -> impl Iterator<Item = SolverCopy> {
        self.cores.iter().flatten().map(|slice| slice.copy)
    }

    /// The seconds until a slice is due to end.
    pub fn next_change(&self) -> f64 {
        let ahead = self.cores.iter().flatten().map(|slice| slice.ends - self.now);
        ahead.filter(|&ahead| ahead > 0.0).fold(f64::INFINITY, f64::min)
    }

    /// Moves on to the time `now`. A copy that `is_improving` keeps its core past its slice, unless
    /// it has a fixed share.
    pub fn advance(&mut self, now: f64, is_improving: impl Fn(SolverCopy) -> bool) {
        for slice in self.cores.iter().flatten() {
            self.given[slice.copy.solver] += now - self.now;
        }
        self.now = now;
        loop {
            for core in 0..self.cores.len() {
                self.follow_stage(core, &is_improving);
            }
            let is_going = |slice: &TimeSlice| slice.kind != SliceKind::Spare;
            if self.cores.iter().flatten().any(is_going)
                || self.stages.pop_front_if(|stage| stage.is_over()).is_none()
            {
                break;
            }
        }
        for core in 0..self.cores.len() {
            if self.cores[core].is_none() {
                self.cores[core] = self.spare_slice();
            }
        }
    }

    /// Ends the core's slice if it is over, and begins its next scheduled one if it has any.
    fn follow_stage(&mut self, core: usize, is_improving: &impl Fn(SolverCopy) -> bool) {
        let mut inherited = 0.0;
        if let Some(TimeSlice { copy, ends, kind }) = self.cores[core] {
            if self.dropped[copy.solver] {
                inherited =
                    if kind == SliceKind::Scheduled { (ends - self.now).max(0.0) } else { 0.0 };
                self.cores[core] = None;
            } else if kind != SliceKind::Share && is_improving(copy)
                || kind != SliceKind::Spare && self.now < ends
            {
                return;
            } else if self.now >= ends {
                self.cores[core] = None;
            }
        }
        let next = self
            .stages
            .front_mut()
            .and_then(|stage| stage.next_slice(core, &self.dropped, &self.ranking));
        let Some(Slice { copy, seconds, is_share }) = next else { return };
        // It may be running in a spare slice on another core.
        for other in &mut self.cores {
            other.take_if(|slice| slice.copy == copy);
        }
        // However short a slice is, it must end at a later time than now.
        let ends = (self.now + inherited + seconds).max(self.now.next_up());
        let kind = if is_share { SliceKind::Share } else { SliceKind::Scheduled };
        self.cores[core] = Some(TimeSlice { copy, ends, kind });
    }

    fn spare_slice(&self) -> Option<TimeSlice> {
        let copies = |solver| self.running_copies().filter(|copy| copy.solver == solver).count();
        let is_of_use = |&solver: &usize| {
            !self.dropped[solver] && (self.members[solver].is_seeded || copies(solver) == 0)
        };
        let used = |solver: usize| self.given[solver] / self.members[solver].share;
        let solver =
            (self.ranking.iter().copied().filter(is_of_use)).min_by(|&first, &second| {
                copies(first).cmp(&copies(second)).then(used(first).total_cmp(&used(second)))
            })?;
        let is_free = |copy: &SolverCopy| self.running_copies().all(|running| running != *copy);
        let copy =
            (0..=self.cores.len()).map(|index| SolverCopy { solver, index }).find(is_free)?;
        let seconds = FIRST_SPARE_SLICE.max(SPARE_GROWTH * self.given[solver]);
        Some(TimeSlice { copy, ends: self.now + seconds, kind: SliceKind::Spare })
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;
    use crate::{CoreSchedule, Schedule, Slot};

    fn scheduler(shares: &[f64], cores: usize) -> Scheduler {
        Scheduler::new(
            shares.iter().map(|&share| SolverShare { share, is_seeded: false }).collect(),
            cores,
        )
    }

    fn slots(slots: &[(usize, f64)]) -> Vec<Slot> {
        slots.iter().map(|&(solver, seconds)| Slot::new(solver, seconds)).collect()
    }

    fn stage(per_core: impl IntoIterator<Item = CoreSchedule>) -> ScheduleStage {
        ScheduleStage::of(&Schedule::new(per_core), |solver| solver)
    }

    /// The solvers on the cores, second by second.
    fn simulate(scheduler: &mut Scheduler, seconds: Range<u8>, improving: Option<usize>) -> String {
        let seconds = seconds.map(|now| {
            scheduler.advance(now.into(), |copy| Some(copy.solver) == improving);
            scheduler.running_copies().map(|copy| copy.solver.to_string()).collect::<String>()
        });
        seconds.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn the_pre_schedule_is_served_in_order_and_then_each_core_has_its_schedule() {
        let mut scheduler = scheduler(&[1.0; 4], 2);
        scheduler.add_stage(ScheduleStage::first_come_first_served(slots(&[
            (0, 3.0),
            (1, 1.0),
            (2, 2.0),
        ])));
        scheduler.add_stage(stage([
            CoreSchedule::sequence(slots(&[(3, 3.0)])),
            CoreSchedule::sequence(slots(&[(0, 1.0), (1, 2.0)])),
        ]));
        assert_eq!(simulate(&mut scheduler, 0..6, None), "01 02 02 30 31 31");
    }

    #[test]
    fn the_time_of_a_failed_solver_goes_to_the_next() {
        let mut scheduler = scheduler(&[1.0; 4], 1);
        scheduler.add_stage(stage([CoreSchedule::sequence(slots(&[
            (0, 3.0),
            (1, 1.0),
            (2, 1.0),
            (3, 9.0),
        ]))]));
        assert_eq!(simulate(&mut scheduler, 0..1, None), "0");
        scheduler.drop_solver(0);
        scheduler.drop_solver(1);
        assert_eq!(simulate(&mut scheduler, 1..7, None), "2 2 2 2 3 3");
    }

    #[test]
    fn an_improving_solver_keeps_its_core_and_the_next_still_has_its_whole_slice() {
        let mut scheduler = scheduler(&[1.0; 4], 1);
        scheduler.add_stage(stage([CoreSchedule::sequence(slots(&[
            (0, 1.0),
            (1, 2.0),
            (2, 9.0),
        ]))]));
        assert_eq!(simulate(&mut scheduler, 0..3, Some(0)), "0 0 0");
        assert_eq!(simulate(&mut scheduler, 3..6, None), "1 1 2");
    }

    #[test]
    fn a_used_up_schedule_goes_on_with_the_best_solver_not_yet_tried() {
        let mut scheduler = scheduler(&[1.0; 4], 1);
        scheduler.prefer(&[1, 3, 2, 0]);
        scheduler.add_stage(stage([CoreSchedule::sequence(slots(&[(1, 2.0)]))]).then_untried(3.0));
        assert_eq!(simulate(&mut scheduler, 0..6, None), "1 1 3 3 3 2");
        scheduler.drop_solver(2);
        assert_eq!(simulate(&mut scheduler, 6..9, None), "0 0 0");
    }

    #[test]
    fn a_solver_on_two_cores_runs_twice_and_a_spare_core_takes_another() {
        let mut scheduler = scheduler(&[1.0; 4], 3);
        assert_eq!(simulate(&mut scheduler, 0..1, None), "012");
        scheduler.add_stage(stage([0, 1].map(|_| CoreSchedule::sequence(slots(&[(2, 9.0)])))));
        scheduler.advance(0.01, |_| false);
        let running_copies: Vec<_> =
            scheduler.running_copies().map(|copy| (copy.solver, copy.index)).collect();
        assert_eq!(running_copies, [(2, 0), (2, 1), (3, 0)]);
    }

    #[test]
    fn only_seeded_solvers_are_copied_onto_spare_cores() {
        let members = [false, true].map(|is_seeded| SolverShare { share: 1.0, is_seeded });
        let mut scheduler = Scheduler::new(members.into(), 3);
        assert_eq!(simulate(&mut scheduler, 0..1, None), "011");
        scheduler.drop_solver(1);
        assert_eq!(simulate(&mut scheduler, 1..2, None), "0");
    }

    #[test]
    fn shares_hold_on_a_shared_core_and_without_a_schedule() {
        let mut scheduled = scheduler(&[1.0; 4], 1);
        scheduled.add_stage(stage([CoreSchedule::shared(slots(&[(0, 300.0), (1, 100.0)]))]));
        for (mut scheduler, tolerance) in [(scheduled, 0.01), (scheduler(&[3.0, 1.0], 1), 0.06)] {
            // A fixed share holds even against a solver that keeps improving.
            let (is_scheduled, mut now) = (!scheduler.stages.is_empty(), 0.0);
            while now < 40.0 {
                scheduler.advance(now, |_| is_scheduled);
                now += scheduler.next_change().min(0.125);
            }
            assert!(
                (scheduler.given()[0] / 40.0 - 0.75).abs() < tolerance,
                "{:?}",
                scheduler.given()
            );
        }
    }
}
