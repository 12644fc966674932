//! Runs workers against one another. The first checked answer wins.
//!
//! A thread shares its time among its workers by stride scheduling on their ticks. No clock takes
//! part in that, so a race on one thread repeats exactly.

use std::{
    any::Any,
    panic::{self, AssertUnwindSafe},
    sync::OnceLock,
    thread,
    time::Instant,
};

use tailcut_strategies::{Budget, Work};

use super::{monitor::Monitor, schedule::Outlook, signals::Signal};
use crate::{Answer, Error, Interrupt, Outcome, Stats, Stop, Winner, error::Fault};

/// About a millisecond: the length of a turn, after which a thread checks whether to stop.
pub(crate) const SLICE_TICKS: u64 = 100_000;

/// A search in a race.
pub(crate) trait Worker: Send {
    /// Searches until it has done about `turn` more in any measure. An answer ends the race, and its
    /// solution has been checked.
    fn advance(&mut self, turn: Work) -> Result<Option<Answer>, Error>;

    /// Its share of the thread's time, where the main engine has 1. At 0 it leaves the race.
    fn share(&self) -> f64;

    /// The ticks that a main engine gets before this one starts.
    fn delay(&self) -> u64;

    /// What it can tell of its own chances.
    fn outlook(&self) -> Outlook {
        Outlook::Unknown
    }

    /// Its effort so far.
    fn stats(&self) -> Stats;

    /// What its engine has shown, for the forecast.
    fn signal(&self) -> Option<Signal> {
        None
    }

    fn identity(&self) -> Winner;
}

/// The budget of a search that has done `work`, for one more `turn`.
pub(crate) fn budget_after(work: Work, turn: Work) -> Budget {
    let backtracks = work.backtracks.saturating_add(turn.backtracks);
    Budget::UNLIMITED.until_ticks(work.ticks + turn.ticks).until_backtracks(backtracks)
}

/// The workers that share one thread.
pub(crate) type Team<'a> = Vec<Box<dyn Worker + 'a>>;

/// The conditions of a race.
pub(crate) struct Race<'a> {
    deadline: Option<Instant>,
    /// For all workers together.
    budget: Option<Budget>,
    interrupt: &'a Interrupt,
    monitor: &'a Monitor,
    finish: OnceLock<Finish>,
    /// An error that overrides any answer, such as a proof that could not be written.
    fatal: OnceLock<Error>,
}

struct Finish {
    answer: Answer,
    winner: Option<Winner>,
}

struct Entry<'a> {
    worker: Box<dyn Worker + 'a>,
    /// Its ticks, each divided by its share at the time. The lowest runs next.
    pass: f64,
    reported: Stats,
}

impl<'a> Race<'a> {
    pub fn new(deadline: Option<Instant>, interrupt: &'a Interrupt, monitor: &'a Monitor) -> Self {
        Self {
            deadline,
            budget: None,
            interrupt,
            monitor,
            finish: OnceLock::new(),
            fatal: OnceLock::new(),
        }
    }

    pub fn within(self, budget: Option<Budget>) -> Self {
        Self { budget, ..self }
    }

    /// Runs the first team on this thread, and each other team on one of its own.
    pub fn run(self, teams: Vec<Team<'_>>) -> Result<Outcome, Error> {
        thread::scope(|scope| {
            let mut teams = teams.into_iter();
            let first = teams.next().unwrap_or_default();
            for team in teams {
                if let Err(error) =
                    thread::Builder::new().spawn_scoped(scope, || self.run_team(team))
                {
                    self.monitor.warn(Error::from(Fault::Thread(error)));
                    break;
                }
            }
            self.run_team(first);
        });
        if let Some(error) = self.fatal.into_inner() {
            return Err(error);
        }
        let warnings = self.monitor.warnings();
        let Some(Finish { answer, winner }) = self.finish.into_inner() else {
            return Err(Fault::NoWorkerLeft(warnings.join("; ")).into());
        };
        Ok(Outcome { answer, stats: self.monitor.stats(), winner, warnings })
    }

    fn run_team(&self, team: Team<'_>) {
        let mut entries: Vec<Entry<'_>> = (team.into_iter())
            .map(|worker| Entry { pass: worker.delay() as f64, worker, reported: Stats::default() })
            .collect();
        while !self.is_over() {
            let passes = entries.iter().map(|entry| entry.pass).enumerate();
            let Some((next, _)) = passes.min_by(|(_, a), (_, b)| a.total_cmp(b)) else { return };
            // A worker that panicked is never used again, so no broken state can be seen.
            let turn = panic::catch_unwind(AssertUnwindSafe(|| self.take_turn(&mut entries[next])));
            match turn.unwrap_or_else(|payload| Err(Fault::Panic(message(&*payload)).into())) {
                Ok(()) if entries[next].pass.is_finite() => continue,
                Ok(()) => {}
                // The worker that simplifies for the others stops when the race ends, so this error
                // is expected then.
                Err(error) if error.is_lost_leader() && self.is_over() => {}
                Err(error) if error.is_fatal() => drop(self.fatal.set(error)),
                Err(error) => self.monitor.warn(error),
            }
            entries.remove(next);
        }
    }

    fn take_turn(&self, entry: &mut Entry<'_>) -> Result<(), Error> {
        let spent = self.budget.map(|_| self.monitor.stats().work).unwrap_or_default();
        let left = self.budget.unwrap_or(Budget::UNLIMITED).left_after(spent);
        let answer = entry.worker.advance(Work { ticks: SLICE_TICKS, ..left })?;
        let stats = entry.worker.stats();
        let before = std::mem::replace(&mut entry.reported, stats);
        let work = stats.work - before.work;
        let restarts = stats.restarts.saturating_sub(before.restarts);
        self.monitor.note_turn(Stats { restarts, work, ..Stats::default() }, entry.worker.signal());
        entry.pass += work.ticks.max(SLICE_TICKS) as f64 / entry.worker.share();
        if let Some(answer) = answer {
            let winner = (!matches!(answer, Answer::Unknown(_))).then(|| entry.worker.identity());
            self.end(answer, winner);
        }
        Ok(())
    }

    fn is_over(&self) -> bool {
        if self.interrupt.is_raised() {
            self.end(Answer::Unknown(Stop::Interrupted), None);
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.end(Answer::Unknown(Stop::Timeout), None);
        } else if self.budget.is_some_and(|budget| budget.is_spent_by(self.monitor.stats().work)) {
            self.end(Answer::Unknown(Stop::WorkLimit), None);
        }
        self.finish.get().is_some() || self.fatal.get().is_some()
    }

    fn end(&self, answer: Answer, winner: Option<Winner>) {
        self.finish.get_or_init(|| Finish { answer, winner });
    }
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
    use std::{io, sync::mpsc, time::Duration};

    use tailcut_strategies::Strategy;

    use super::*;

    /// Refutes its problem, or panics, after so many slices.
    struct Scripted {
        slices: u64,
        panics: bool,
        share: f64,
        stats: Stats,
        hook: Box<dyn FnMut() -> Result<(), Error> + Send>,
    }

    fn worker(slices: u64, panics: bool, share: f64) -> Box<dyn Worker> {
        Box::new(Scripted {
            slices,
            panics,
            share,
            stats: Stats::default(),
            hook: Box::new(|| Ok(())),
        })
    }

    /// Answers in its first turn, unless `hook` fails.
    fn worker_after(hook: impl FnMut() -> Result<(), Error> + Send + 'static) -> Box<dyn Worker> {
        let (stats, hook) = (Stats::default(), Box::new(hook));
        Box::new(Scripted { slices: 1, panics: false, share: 1.0, stats, hook })
    }

    impl Worker for Scripted {
        fn advance(&mut self, turn: Work) -> Result<Option<Answer>, Error> {
            (self.hook)()?;
            self.stats.work.ticks += turn.ticks;
            self.stats.work.nodes += 1;
            let is_due = self.stats.work.nodes == self.slices;
            assert!(!(is_due && self.panics), "on purpose");
            Ok(is_due.then_some(Answer::Unsatisfiable))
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

    fn run(teams: Vec<Team<'_>>) -> Result<Outcome, Error> {
        Race::new(None, &Interrupt::new(), &Monitor::default()).run(teams)
    }

    #[test]
    fn a_thread_divides_its_time_by_shares() {
        let outcome =
            run(vec![vec![worker(u64::MAX, false, 1.0), worker(101, false, 0.25)]]).unwrap();
        assert_eq!((outcome.winner.unwrap().seed, outcome.stats.work.nodes), (101, 401 + 101));
    }

    #[test]
    fn the_first_answer_stops_the_other_threads() {
        let outcome =
            run(vec![vec![worker(u64::MAX, false, 1.0)], vec![worker(5, false, 1.0)]]).unwrap();
        assert_eq!(outcome.answer, Answer::Unsatisfiable);
    }

    #[test]
    fn a_follower_that_the_winner_leaves_waiting_is_no_failure() {
        let (sender, inbox) = mpsc::sync_channel(0);
        let leader = worker_after(move || sender.send(()).map_err(|_| Fault::NoLeader.into()));
        let follower = worker_after(move || {
            inbox.iter().for_each(drop);
            Err(Fault::NoLeader.into())
        });
        assert_eq!(run(vec![vec![leader], vec![follower]]).unwrap().warnings, [""; 0]);
    }

    /// The outcome when a worker fails in a turn during which another thread sees the time-out.
    fn fail_at_the_deadline(fault: fn() -> Fault) -> Result<Outcome, Error> {
        let (interrupt, monitor) = (Interrupt::new(), Monitor::default());
        let race =
            Race::new(Some(Instant::now() + Duration::from_secs(3600)), &interrupt, &monitor);
        let (begin, has_begun) = mpsc::channel();
        let (end, has_ended) = mpsc::channel();
        let failing = worker_after(move || {
            begin.send(()).unwrap();
            has_ended.recv().unwrap();
            Err(fault().into())
        });
        thread::scope(|scope| {
            scope.spawn(|| race.run_team(vec![failing]));
            has_begun.recv().unwrap();
            race.end(Answer::Unknown(Stop::Timeout), None);
            end.send(()).unwrap();
        });
        race.run(Vec::new())
    }

    #[test]
    fn an_error_just_before_a_time_out_is_not_lost() {
        let outcome = fail_at_the_deadline(|| Fault::WrongSolution("on purpose".into())).unwrap();
        assert_eq!(outcome.answer, Answer::Unknown(Stop::Timeout));
        assert!(outcome.warnings[0].contains("on purpose"));
        let error = fail_at_the_deadline(|| Fault::Proof(io::Error::other("disk full")));
        assert!(error.unwrap_err().to_string().contains("disk full"));
    }

    #[test]
    fn a_panic_takes_no_other_worker_with_it() {
        let outcome = run(vec![
            vec![worker(1, true, 1.0), worker(9, false, 1.0)],
            vec![worker(1, true, 1.0)],
        ])
        .unwrap();
        assert_eq!(outcome.answer, Answer::Unsatisfiable);
        assert!(outcome.warnings[0].contains("on purpose"));
        assert!(
            run(vec![vec![worker(1, true, 1.0)]]).unwrap_err().to_string().contains("on purpose")
        );
    }
}
