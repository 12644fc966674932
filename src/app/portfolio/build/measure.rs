//! Times one solver on one instance.

use std::{
    thread,
    time::{Duration, Instant},
};

use tailcut_portfolio::{SolverRun, Status};

use super::record::Measurement;
use crate::{
    Interrupt, Stop,
    app::{
        portfolio::{
            attempt::Attempt,
            solvers::Solver,
            task::{Finding, Start, Task, TaskError},
        },
        process::{Ending, Event, POLL, Supervisor},
    },
};

/// A batch system that ends a job signals all its processes. A solver may die of it before we hear,
/// and must not be blamed.
const SIGNAL_DELAY: Duration = Duration::from_millis(100);

pub(super) fn run(
    task: &dyn Task,
    solver: &Solver,
    start: Start,
    interrupt: &Interrupt,
) -> Result<Measurement, TaskError> {
    let mut supervisor = Supervisor::new();
    let mut attempt = Attempt::start(task, solver, start, &mut supervisor)?;
    let begun = Instant::now();
    let limit = start.limits.time.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
    let mut improvements = Vec::new();
    while !interrupt.is_raised() {
        let Some((_, event)) = supervisor.next_event(POLL) else { continue };
        let time = match &event {
            // Somebody else has ended it, so its time says nothing of the solver.
            Event::Ended(report) if report.ending == Ending::Cancelled => break,
            Event::Ended(report) => report.time,
            _ => begun.elapsed(),
        };
        let seconds = time.as_secs_f64().min(limit);
        for finding in attempt.digest(event) {
            let has_solution = !improvements.is_empty() || matches!(finding, Finding::Solution(_));
            let may_be_unbounded =
                matches!(finding, Finding::Unbounded | Finding::ExhaustedOrUnbounded);
            let (status, failure) = match finding {
                Finding::Solution(found) => match found.objective() {
                    Some(value) => {
                        improvements.push((seconds, value.to_f64()).into());
                        continue;
                    }
                    None => (Status::Solved, None),
                },
                Finding::Exhausted | Finding::Unbounded | Finding::ExhaustedOrUnbounded => {
                    (Status::Solved, None)
                }
                Finding::OutOfTime => (Status::Timeout, None),
                Finding::GaveUp(reason) | Finding::Failed(reason) => (Status::Failed, Some(reason)),
            };
            if status == Status::Failed {
                thread::sleep(SIGNAL_DELAY);
            }
            let run = SolverRun::new(status, seconds).with_improvements(improvements);
            return Ok(Measurement::Run { run, has_solution, may_be_unbounded, failure });
        }
    }
    Err(TaskError::Stopped(Stop::Interrupted))
}
