//! Runs searches against one another. The first checked answer wins.
//!
//! Each thread is a lane, and a lane shares its time among its racers by counting their ticks. No
//! clock takes part in that, so a race of one lane repeats exactly.

use std::{
    any::Any,
    panic::{self, AssertUnwindSafe},
    sync::{Mutex, MutexGuard, OnceLock, PoisonError},
    thread,
    time::Instant,
};

use tailcut_strategies::Verdict;

use crate::{Answer, Error, Interrupt, Outcome, Solution, Stats, Stop, Winner, error::Fault};

/// About a millisecond: how long a racer runs before the lane looks up.
pub(crate) const SLICE_TICKS: u64 = 100_000;

/// A search in a race.
pub(crate) trait Racer: Send {
    /// Searches for about `ticks`. A solution has been checked.
    fn advance(&mut self, ticks: u64) -> Result<Option<Verdict<Solution>>, Error>;

    /// Its claim on the lane's time, against 1 for a main engine. At 0 it leaves the race.
    fn share(&self) -> f64;

    /// The ticks that a main engine gets before this one starts.
    fn delay(&self) -> u64;

    /// Its effort so far.
    fn stats(&self) -> Stats;

    fn identity(&self) -> Winner;
}

pub(crate) type Lane<'a> = Vec<Box<dyn Racer + 'a>>;

/// What other threads can see of a race while it runs.
#[derive(Debug, Default)]
pub(crate) struct Scoreboard {
    stats: Mutex<Stats>,
}

impl Scoreboard {
    pub fn stats(&self) -> Stats {
        *lock(&self.stats)
    }
}

/// The conditions of a race.
pub(crate) struct Race<'a> {
    deadline: Option<Instant>,
    interrupt: &'a Interrupt,
    scoreboard: &'a Scoreboard,
    finish: OnceLock<Result<Finish, Error>>,
    failures: Mutex<Vec<Error>>,
}

struct Finish {
    answer: Answer,
    winner: Option<Winner>,
}

struct Entry<'a> {
    racer: Box<dyn Racer + 'a>,
    /// Its ticks, each divided by its share at the time. The lowest runs next.
    pass: f64,
    reported: Stats,
}

impl<'a> Race<'a> {
    pub fn new(
        deadline: Option<Instant>,
        interrupt: &'a Interrupt,
        scoreboard: &'a Scoreboard,
    ) -> Self {
        Self {
            deadline,
            interrupt,
            scoreboard,
            finish: OnceLock::new(),
            failures: Mutex::default(),
        }
    }

    /// Runs the first lane on this thread, and each other lane on one of its own.
    pub fn run(self, lanes: Vec<Lane<'_>>) -> Result<Outcome, Error> {
        thread::scope(|scope| {
            let mut lanes = lanes.into_iter();
            let first = lanes.next().unwrap_or_default();
            for lane in lanes {
                if let Err(error) =
                    thread::Builder::new().spawn_scoped(scope, || self.run_lane(lane))
                {
                    lock(&self.failures).push(Fault::Thread(error).into());
                    break;
                }
            }
            self.run_lane(first);
        });
        let mut failures = std::mem::take(&mut *lock(&self.failures));
        let Finish { answer, winner } = (self.finish.into_inner()).unwrap_or_else(|| {
            Err(failures.drain(..).next().unwrap_or_else(|| Fault::NoRacerLeft.into()))
        })?;
        let warnings = failures.iter().map(Error::to_string).collect();
        Ok(Outcome { answer, stats: self.scoreboard.stats(), winner, warnings })
    }

    fn run_lane(&self, lane: Lane<'_>) {
        let mut entries: Vec<Entry<'_>> = (lane.into_iter())
            .map(|racer| Entry { pass: racer.delay() as f64, racer, reported: Stats::default() })
            .collect();
        while !self.is_over() {
            let passes = entries.iter().map(|entry| entry.pass).enumerate();
            let Some((next, _)) = passes.min_by(|(_, a), (_, b)| a.total_cmp(b)) else { return };
            // A racer that panicked is never used again, so no broken state can be seen.
            let turn = panic::catch_unwind(AssertUnwindSafe(|| self.take_turn(&mut entries[next])));
            // A racer that waited for another fails when that one leaves a race that is over.
            if matches!(turn, Ok(Err(_))) && self.finish.get().is_some() {
                return;
            }
            match turn.unwrap_or_else(|payload| Err(Fault::Panic(message(&*payload)).into())) {
                Ok(()) if entries[next].pass.is_finite() => {}
                Ok(()) => drop(entries.remove(next)),
                Err(error) if error.ends_the_race() => {
                    self.finish.get_or_init(|| Err(error));
                }
                Err(error) => {
                    lock(&self.failures).push(error);
                    entries.remove(next);
                }
            }
        }
    }

    fn take_turn(&self, entry: &mut Entry<'_>) -> Result<(), Error> {
        let verdict = entry.racer.advance(SLICE_TICKS)?;
        let stats = entry.racer.stats();
        let before = std::mem::replace(&mut entry.reported, stats);
        let work = stats.work - before.work;
        let restarts = stats.restarts.saturating_sub(before.restarts);
        *lock(&self.scoreboard.stats) += Stats { restarts, work, ..Stats::default() };
        entry.pass += work.ticks.max(SLICE_TICKS) as f64 / entry.racer.share();
        match verdict {
            Some(Verdict::Satisfiable(solution)) => {
                self.end(Answer::Satisfiable(solution), Some(entry.racer.identity()));
            }
            Some(Verdict::Unsatisfiable) => {
                self.end(Answer::Unsatisfiable, Some(entry.racer.identity()))
            }
            None => {}
        }
        Ok(())
    }

    fn is_over(&self) -> bool {
        if self.interrupt.is_raised() {
            self.end(Answer::Unknown(Stop::Interrupted), None);
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.end(Answer::Unknown(Stop::Timeout), None);
        }
        self.finish.get().is_some()
    }

    fn end(&self, answer: Answer, winner: Option<Winner>) {
        self.finish.get_or_init(|| Ok(Finish { answer, winner }));
    }
}

/// No value here can be left half changed, so a lock that saw a panic is still good.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn message(panic: &(dyn Any + Send)) -> String {
    let text = panic
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(panic.downcast_ref::<&str>().copied());
    text.unwrap_or("no message").to_owned()
}

#[cfg(test)]
mod tests {
    use tailcut_strategies::Strategy;

    use super::*;

    /// Refutes its problem, or panics, after so many slices.
    struct Scripted {
        slices: u64,
        panics: bool,
        share: f64,
        stats: Stats,
        cue: Box<dyn FnMut() -> Result<(), Error> + Send>,
    }

    fn racer(slices: u64, panics: bool, share: f64) -> Box<dyn Racer> {
        Box::new(Scripted {
            slices,
            panics,
            share,
            stats: Stats::default(),
            cue: Box::new(|| Ok(())),
        })
    }

    /// Answers in its first turn, unless `cue` fails.
    fn racer_after(cue: impl FnMut() -> Result<(), Error> + Send + 'static) -> Box<dyn Racer> {
        let (stats, cue) = (Stats::default(), Box::new(cue));
        Box::new(Scripted { slices: 1, panics: false, share: 1.0, stats, cue })
    }

    impl Racer for Scripted {
        fn advance(&mut self, ticks: u64) -> Result<Option<Verdict<Solution>>, Error> {
            (self.cue)()?;
            self.stats.work.ticks += ticks;
            self.stats.work.nodes += 1;
            let is_due = self.stats.work.nodes == self.slices;
            assert!(!(is_due && self.panics), "on purpose");
            Ok(is_due.then_some(Verdict::Unsatisfiable))
        }

        fn share(&self) -> f64 {
            self.share
        }

        fn delay(&self) -> u64 {
            0
        }

        fn stats(&self) -> Stats {
            self.stats
        }

        fn identity(&self) -> Winner {
            Winner { engine: "scripted", strategy: Strategy::NONE, seed: self.slices }
        }
    }

    fn run(lanes: Vec<Lane<'_>>) -> Result<Outcome, Error> {
        Race::new(None, &Interrupt::new(), &Scoreboard::default()).run(lanes)
    }

    #[test]
    fn a_lane_divides_its_time_by_shares() {
        let outcome =
            run(vec![vec![racer(u64::MAX, false, 1.0), racer(101, false, 0.25)]]).unwrap();
        assert_eq!((outcome.winner.unwrap().seed, outcome.stats.work.nodes), (101, 401 + 101));
    }

    #[test]
    fn the_first_answer_stops_the_other_lanes() {
        let outcome =
            run(vec![vec![racer(u64::MAX, false, 1.0)], vec![racer(5, false, 1.0)]]).unwrap();
        assert_eq!(outcome.answer, Answer::Unsatisfiable);
    }

    #[test]
    fn a_follower_that_the_winner_leaves_waiting_is_no_failure() {
        let (sender, inbox) = std::sync::mpsc::sync_channel(0);
        let leader = racer_after(move || sender.send(()).map_err(|_| Fault::NoRacerLeft.into()));
        let follower = racer_after(move || {
            inbox.iter().for_each(drop);
            Err(Fault::NoLeader.into())
        });
        assert_eq!(run(vec![vec![leader], vec![follower]]).unwrap().warnings, [""; 0]);
    }

    #[test]
    fn a_panic_takes_no_other_racer_with_it() {
        let outcome =
            run(vec![vec![racer(1, true, 1.0), racer(9, false, 1.0)], vec![racer(1, true, 1.0)]])
                .unwrap();
        assert_eq!(outcome.answer, Answer::Unsatisfiable);
        assert!(outcome.warnings[0].contains("on purpose"));
        assert!(
            run(vec![vec![racer(1, true, 1.0)]]).unwrap_err().to_string().contains("on purpose")
        );
    }
}
