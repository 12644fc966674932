//! Decides which solver runs on which core. It starts no process and reads no clock: the caller
//! gives it the time.
//!
//! Stages of scheduled time slices run one after another. A core with nothing scheduled gives a
//! spare slice to the solver that is furthest behind its share, so no core idles.

use std::{collections::VecDeque, iter::Peekable};

use tailcut_portfolio::{Schedule, Slot};

/// Solvers that share a core each get one slice in this many seconds: often enough to act as if
/// simultaneous, and seldom enough that refilling the caches takes a small part of a slice.
const ROUND: f64 = 0.5;

/// A spare slice lasts this long at first, and later [`SPARE_GROWTH`] of the solver's time so far.
const FIRST_SPARE_SLICE: f64 = 0.1;
const SPARE_GROWTH: f64 = 0.25;

/// One process of a solver. A solver that has two cores at once has two copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SolverCopy {
    pub(super) solver: usize,
    pub(super) index: usize,
}

/// What the scheduler must know of a solver.
pub(super) struct SolverShare {
    pub(super) share: f64,
    /// Whether it takes a seed, so that a second copy would search differently.
    pub(super) is_seeded: bool,
}

/// Time slices that must all be over before the next stage begins.
pub(super) struct ScheduleStage {
    /// One for each core, or a single one that all cores draw from.
    queues: Vec<SliceQueue>,
    is_common: bool,
}

type SliceQueue = Peekable<Box<dyn Iterator<Item = (SolverCopy, f64)> + Send>>;

impl ScheduleStage {
    /// Each slot goes to the first core that is free.
    pub(super) fn first_come_first_served(slots: Vec<Slot>) -> Self {
        let slices = slots
            .into_iter()
            .map(|slot| (SolverCopy { solver: slot.solver, index: 0 }, slot.seconds));
        Self { queues: vec![queue(slices)], is_common: true }
    }

    /// `numbers` gives each solver of the schedule its index in the portfolio.
    pub(super) fn of(schedule: &Schedule, numbers: &[usize]) -> Self {
        let per_core = schedule.per_core();
        let queues = per_core.iter().enumerate().map(|(core, core_schedule)| {
            let copy = |(scheduled, &solver)| {
                let index = per_core[..core]
                    .iter()
                    .filter(|core_schedule| core_schedule.given_to(scheduled) > 0.0)
                    .count();
                SolverCopy { solver, index }
            };
            let running_copies: Vec<SolverCopy> = numbers.iter().enumerate().map(copy).collect();
            queue(
                core_schedule
                    .turns(ROUND)
                    .map(move |slot| (running_copies[slot.solver], slot.seconds)),
            )
        });
        Self { queues: queues.collect(), is_common: false }
    }
}

fn queue(slices: impl Iterator<Item = (SolverCopy, f64)> + Send + 'static) -> SliceQueue {
    let slices: Box<dyn Iterator<Item = _> + Send> = Box::new(slices);
    slices.peekable()
}

pub(super) struct Scheduler {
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
    is_spare: bool,
}

impl Scheduler {
    pub(super) fn new(members: Vec<SolverShare>, cores: usize) -> Self {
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

    pub(super) fn add_stage(&mut self, stage: ScheduleStage) {
        self.stages.push_back(stage);
    }

    pub(super) fn prefer(&mut self, best_first: &[usize]) {
        self.ranking.sort_by_key(|solver| {
            best_first.iter().position(|best| best == solver).unwrap_or(usize::MAX)
        });
    }

    /// Removes a solver for good. Its scheduled time goes to the next solver on that core.
    pub(super) fn drop_solver(&mut self, solver: usize) {
        self.dropped[solver] = true;
    }

    pub(super) fn given(&self) -> &[f64] {
        &self.given
    }

    /// The copies that should be running.
    pub(super) fn running_copies(&self) -> impl Iterator<Item = SolverCopy> {
        self.cores.iter().flatten().map(|slice| slice.copy)
    }

    /// The seconds until a slice is due to end.
    pub(super) fn next_change(&self) -> f64 {
        let ahead = self.cores.iter().flatten().map(|slice| slice.ends - self.now);
        ahead.filter(|&ahead| ahead > 0.0).fold(f64::INFINITY, f64::min)
    }

    /// Moves on to the time `now`. A copy that `is_improving` keeps its core past its slice.
    pub(super) fn advance(&mut self, now: f64, is_improving: impl Fn(SolverCopy) -> bool) {
        for slice in self.cores.iter().flatten() {
            self.given[slice.copy.solver] += now - self.now;
        }
        self.now = now;
        loop {
            for core in 0..self.cores.len() {
                self.follow_stage(core, &is_improving);
            }
            let is_scheduled = self.cores.iter().flatten().any(|slice| !slice.is_spare);
            let is_over = |stage: &mut ScheduleStage| {
                stage.queues.iter_mut().all(|queue| queue.peek().is_none())
            };
            if is_scheduled || self.stages.pop_front_if(is_over).is_none() {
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
        if let Some(TimeSlice { copy, ends, is_spare }) = self.cores[core] {
            if self.dropped[copy.solver] {
                inherited = if is_spare { 0.0 } else { (ends - self.now).max(0.0) };
                self.cores[core] = None;
            } else if is_improving(copy) || !is_spare && self.now < ends {
                return;
            } else if self.now >= ends {
                self.cores[core] = None;
            }
        }
        let Some(stage) = self.stages.front_mut() else { return };
        let queue = stage.queues.get_mut(if stage.is_common { 0 } else { core });
        for (copy, seconds) in queue.into_iter().flatten() {
            inherited += seconds;
            if !self.dropped[copy.solver] {
                // It may be running in a spare slice on another core.
                for other in &mut self.cores {
                    other.take_if(|slice| slice.copy == copy);
                }
                self.cores[core] =
                    Some(TimeSlice { copy, ends: self.now + inherited, is_spare: false });
                return;
            }
        }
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
        Some(TimeSlice { copy, ends: self.now + seconds, is_spare: true })
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use tailcut_portfolio::CoreSchedule;

    use super::*;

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
        ScheduleStage::of(&Schedule::new(per_core), &[0, 1, 2, 3])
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
            let mut now = 0.0;
            while now < 40.0 {
                scheduler.advance(now, |_| false);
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
