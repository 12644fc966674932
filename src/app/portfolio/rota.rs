//! Decides who runs on which core. It knows no processes and no clock but the one it is told.
//!
//! Stages of scheduled turns come one after another. A core that has none, before, between or
//! after them, goes to the solver that is furthest behind its share, so no core idles.

use std::{collections::VecDeque, iter::Peekable};

use tailcut_portfolio::{Schedule, Slot};

/// A shared lane goes round its solvers once in this many seconds: often enough to feel
/// simultaneous, and seldom enough that each refills its caches in a small part of its turn.
const ROUND: f64 = 0.5;

/// A spare turn lasts this long at first, and later [`SPARE_GROWTH`] of the solver's time so far.
const FIRST_SPARE_TURN: f64 = 0.1;
const SPARE_GROWTH: f64 = 0.25;

/// One process's worth of a solver. A solver that has two cores at once has two copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Runner {
    pub(super) solver: usize,
    pub(super) copy: usize,
}

/// What the rota must know of a solver.
pub(super) struct Member {
    pub(super) share: f64,
    /// Whether a second copy would do anything new.
    pub(super) is_seeded: bool,
}

/// Turns that must all be over before the next stage begins.
pub(super) struct Stage {
    /// One for each core, or a single one that all cores draw from.
    queues: Vec<Queue>,
    is_common: bool,
}

type Queue = Peekable<Box<dyn Iterator<Item = (Runner, f64)> + Send>>;

impl Stage {
    /// Each slot goes to the first core that is free.
    pub(super) fn first_come_first_served(slots: Vec<Slot>) -> Self {
        let turns =
            slots.into_iter().map(|slot| (Runner { solver: slot.solver, copy: 0 }, slot.seconds));
        Self { queues: vec![queue(turns)], is_common: true }
    }

    /// `numbers` holds our number for each solver of the schedule.
    pub(super) fn of(schedule: &Schedule, numbers: &[usize]) -> Self {
        let lanes = schedule.per_core();
        let queues = lanes.iter().enumerate().map(|(core, lane)| {
            let runner = |(scheduled, &solver)| {
                let copy =
                    lanes[..core].iter().filter(|lane| lane.given_to(scheduled) > 0.0).count();
                Runner { solver, copy }
            };
            let runners: Vec<Runner> = numbers.iter().enumerate().map(runner).collect();
            queue(lane.turns(ROUND).map(move |slot| (runners[slot.solver], slot.seconds)))
        });
        Self { queues: queues.collect(), is_common: false }
    }
}

fn queue(turns: impl Iterator<Item = (Runner, f64)> + Send + 'static) -> Queue {
    let turns: Box<dyn Iterator<Item = _> + Send> = Box::new(turns);
    turns.peekable()
}

pub(super) struct Rota {
    members: Vec<Member>,
    /// The seconds that each solver has had.
    given: Vec<f64>,
    retired: Vec<bool>,
    /// Solvers that earlier deserve a spare turn, other things being equal.
    ranking: Vec<usize>,
    stages: VecDeque<Stage>,
    cores: Vec<Option<Turn>>,
    now: f64,
}

#[derive(Clone, Copy)]
struct Turn {
    runner: Runner,
    ends: f64,
    is_spare: bool,
}

impl Rota {
    pub(super) fn new(members: Vec<Member>, cores: usize) -> Self {
        Self {
            given: vec![0.0; members.len()],
            retired: vec![false; members.len()],
            ranking: (0..members.len()).collect(),
            members,
            stages: VecDeque::new(),
            cores: vec![None; cores],
            now: 0.0,
        }
    }

    pub(super) fn add_stage(&mut self, stage: Stage) {
        self.stages.push_back(stage);
    }

    pub(super) fn prefer(&mut self, best_first: &[usize]) {
        self.ranking.sort_by_key(|solver| {
            best_first.iter().position(|best| best == solver).unwrap_or(usize::MAX)
        });
    }

    /// Takes a solver out for good. Its time goes to whoever follows it.
    pub(super) fn retire(&mut self, solver: usize) {
        self.retired[solver] = true;
    }

    pub(super) fn given(&self) -> &[f64] {
        &self.given
    }

    /// Who should be running.
    pub(super) fn runners(&self) -> impl Iterator<Item = Runner> {
        self.cores.iter().flatten().map(|turn| turn.runner)
    }

    /// The seconds until a turn is due to end.
    pub(super) fn next_change(&self) -> f64 {
        let ahead = self.cores.iter().flatten().map(|turn| turn.ends - self.now);
        ahead.filter(|&ahead| ahead > 0.0).fold(f64::INFINITY, f64::min)
    }

    /// Moves on to the time `now`. A runner that `is_improving` keeps its core past its turn.
    pub(super) fn advance(&mut self, now: f64, is_improving: impl Fn(Runner) -> bool) {
        for turn in self.cores.iter().flatten() {
            self.given[turn.runner.solver] += now - self.now;
        }
        self.now = now;
        loop {
            for core in 0..self.cores.len() {
                self.follow_stage(core, &is_improving);
            }
            let is_scheduled = self.cores.iter().flatten().any(|turn| !turn.is_spare);
            let is_over =
                |stage: &mut Stage| stage.queues.iter_mut().all(|queue| queue.peek().is_none());
            if is_scheduled || self.stages.pop_front_if(is_over).is_none() {
                break;
            }
        }
        for core in 0..self.cores.len() {
            if self.cores[core].is_none() {
                self.cores[core] = self.spare_turn();
            }
        }
    }

    /// Ends the core's turn if it is over, and begins its next scheduled one if it has any.
    fn follow_stage(&mut self, core: usize, is_improving: &impl Fn(Runner) -> bool) {
        let mut inherited = 0.0;
        if let Some(Turn { runner, ends, is_spare }) = self.cores[core] {
            if self.retired[runner.solver] {
                inherited = if is_spare { 0.0 } else { (ends - self.now).max(0.0) };
                self.cores[core] = None;
            } else if is_improving(runner) || !is_spare && self.now < ends {
                return;
            } else if self.now >= ends {
                self.cores[core] = None;
            }
        }
        let Some(stage) = self.stages.front_mut() else { return };
        let queue = stage.queues.get_mut(if stage.is_common { 0 } else { core });
        for (runner, seconds) in queue.into_iter().flatten() {
            inherited += seconds;
            if !self.retired[runner.solver] {
                // It may be filling in on another core.
                for other in &mut self.cores {
                    other.take_if(|turn| turn.runner == runner);
                }
                self.cores[core] =
                    Some(Turn { runner, ends: self.now + inherited, is_spare: false });
                return;
            }
        }
    }

    fn spare_turn(&self) -> Option<Turn> {
        let copies = |solver| self.runners().filter(|runner| runner.solver == solver).count();
        let is_of_use = |&solver: &usize| {
            !self.retired[solver] && (self.members[solver].is_seeded || copies(solver) == 0)
        };
        let used = |solver: usize| self.given[solver] / self.members[solver].share;
        let solver =
            (self.ranking.iter().copied().filter(is_of_use)).min_by(|&first, &second| {
                copies(first).cmp(&copies(second)).then(used(first).total_cmp(&used(second)))
            })?;
        let is_free = |runner: &Runner| self.runners().all(|running| running != *runner);
        let runner = (0..=self.cores.len()).map(|copy| Runner { solver, copy }).find(is_free)?;
        let seconds = FIRST_SPARE_TURN.max(SPARE_GROWTH * self.given[solver]);
        Some(Turn { runner, ends: self.now + seconds, is_spare: true })
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use tailcut_portfolio::CoreSchedule;

    use super::*;

    fn rota(shares: &[f64], cores: usize) -> Rota {
        Rota::new(shares.iter().map(|&share| Member { share, is_seeded: false }).collect(), cores)
    }

    fn slots(slots: &[(usize, f64)]) -> Vec<Slot> {
        slots.iter().map(|&(solver, seconds)| Slot::new(solver, seconds)).collect()
    }

    fn stage(lanes: impl IntoIterator<Item = CoreSchedule>) -> Stage {
        Stage::of(&Schedule::new(lanes), &[0, 1, 2, 3])
    }

    /// The solvers on the cores, second by second.
    fn play(rota: &mut Rota, seconds: Range<u8>, improving: Option<usize>) -> String {
        let seconds = seconds.map(|now| {
            rota.advance(now.into(), |runner| Some(runner.solver) == improving);
            rota.runners().map(|runner| runner.solver.to_string()).collect::<String>()
        });
        seconds.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn the_pre_schedule_is_served_in_order_and_then_each_core_has_its_lane() {
        let mut rota = rota(&[1.0; 4], 2);
        rota.add_stage(Stage::first_come_first_served(slots(&[(0, 3.0), (1, 1.0), (2, 2.0)])));
        rota.add_stage(stage([
            CoreSchedule::sequence(slots(&[(3, 3.0)])),
            CoreSchedule::sequence(slots(&[(0, 1.0), (1, 2.0)])),
        ]));
        assert_eq!(play(&mut rota, 0..6, None), "01 02 02 30 31 31");
    }

    #[test]
    fn the_time_of_a_failed_solver_goes_to_the_next() {
        let mut rota = rota(&[1.0; 4], 1);
        rota.add_stage(stage([CoreSchedule::sequence(slots(&[
            (0, 3.0),
            (1, 1.0),
            (2, 1.0),
            (3, 9.0),
        ]))]));
        assert_eq!(play(&mut rota, 0..1, None), "0");
        rota.retire(0);
        rota.retire(1);
        assert_eq!(play(&mut rota, 1..7, None), "2 2 2 2 3 3");
    }

    #[test]
    fn an_improving_solver_overstays_and_the_next_still_has_its_whole_turn() {
        let mut rota = rota(&[1.0; 4], 1);
        rota.add_stage(stage([CoreSchedule::sequence(slots(&[(0, 1.0), (1, 2.0), (2, 9.0)]))]));
        assert_eq!(play(&mut rota, 0..3, Some(0)), "0 0 0");
        assert_eq!(play(&mut rota, 3..6, None), "1 1 2");
    }

    #[test]
    fn a_solver_on_two_lanes_runs_twice_and_a_spare_core_takes_another() {
        let mut rota = rota(&[1.0; 4], 3);
        assert_eq!(play(&mut rota, 0..1, None), "012");
        rota.add_stage(stage([0, 1].map(|_| CoreSchedule::sequence(slots(&[(2, 9.0)])))));
        rota.advance(0.01, |_| false);
        let runners: Vec<_> = rota.runners().map(|runner| (runner.solver, runner.copy)).collect();
        assert_eq!(runners, [(2, 0), (2, 1), (3, 0)]);
    }

    #[test]
    fn only_seeded_solvers_are_copied_onto_spare_cores() {
        let members = [false, true].map(|is_seeded| Member { share: 1.0, is_seeded });
        let mut rota = Rota::new(members.into(), 3);
        assert_eq!(play(&mut rota, 0..1, None), "011");
        rota.retire(1);
        assert_eq!(play(&mut rota, 1..2, None), "0");
    }

    #[test]
    fn shares_hold_in_a_shared_lane_and_without_a_schedule() {
        let mut scheduled = rota(&[1.0; 4], 1);
        scheduled.add_stage(stage([CoreSchedule::shared(slots(&[(0, 300.0), (1, 100.0)]))]));
        for (mut rota, tolerance) in [(scheduled, 0.01), (rota(&[3.0, 1.0], 1), 0.06)] {
            let mut now = 0.0;
            while now < 40.0 {
                rota.advance(now, |_| false);
                now += rota.next_change().min(0.125);
            }
            assert!((rota.given()[0] / 40.0 - 0.75).abs() < tolerance, "{:?}", rota.given());
        }
    }
}
