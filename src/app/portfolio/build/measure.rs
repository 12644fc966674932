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
            instance::{PrepareError, PreparedInstance, RunOptions, SolverResult},
            solver_process::SolverProcess,
            solvers::SolverConfig,
        },
        process::{ChildEvent, ExitReason, POLL, Supervisor},
    },
};

/// A batch system that ends a job signals all its processes. A solver may die before our own signal
/// arrives, so we wait this long before recording a failure.
const SIGNAL_DELAY: Duration = Duration::from_millis(100);

pub(super) fn run(
    instance: &dyn PreparedInstance,
    solver: &SolverConfig,
    start: RunOptions,
    interrupt: &Interrupt,
) -> Result<Measurement, PrepareError> {
    let mut supervisor = Supervisor::new();
    let mut process = SolverProcess::start(instance, solver, start, &mut supervisor)?;
    let begun = Instant::now();
    let limit = start.limits.time.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
    let mut improvements = Vec::new();
    while !interrupt.is_raised() {
        let Some((_, event)) = supervisor.next_event(POLL) else { continue };
        let time = match &event {
            // It was killed from outside, so its time says nothing about the solver.
            ChildEvent::Ended(exit) if exit.reason == ExitReason::Cancelled => break,
            ChildEvent::Ended(exit) => exit.time,
            _ => begun.elapsed(),
        };
        let seconds = time.as_secs_f64().min(limit);
        for result in process.interpret(event) {
            let has_solution =
                !improvements.is_empty() || matches!(result, SolverResult::Solution(_));
            let may_be_unbounded =
                matches!(result, SolverResult::Unbounded | SolverResult::ExhaustedOrUnbounded);
            let (status, failure) = match result {
                SolverResult::Solution(found) => match found.objective() {
                    Some(value) => {
                        improvements.push((seconds, value.to_f64()).into());
                        continue;
                    }
                    None => (Status::Solved, None),
                },
                SolverResult::Exhausted
                | SolverResult::Unbounded
                | SolverResult::ExhaustedOrUnbounded => (Status::Solved, None),
                SolverResult::OutOfTime => (Status::Timeout, None),
                SolverResult::GaveUp(reason) | SolverResult::Failed(reason) => {
                    (Status::Failed, Some(reason))
                }
            };
            if status == Status::Failed {
                thread::sleep(SIGNAL_DELAY);
            }
            let run = SolverRun::new(status, seconds).with_improvements(improvements);
            return Ok(Measurement::Run { run, has_solution, may_be_unbounded, failure });
        }
    }
    Err(PrepareError::Stopped(Stop::Interrupted))
}
