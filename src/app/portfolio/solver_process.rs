//! One run of one solver: a child process, and the meaning of its output and its exit.

use std::{io, process::Stdio};

use tailcut_portfolio::internal::flatzinc::{Direction, Objective};

use super::{
    instance::{OutputParser, PreparedInstance, RunOptions, SolverResult},
    solvers::SolverConfig,
};
use crate::app::process::{ChildEvent, ChildId, ExitReason, OutputTail, Supervisor};

pub(super) struct SolverProcess<'a> {
    pub(super) child: ChildId,
    /// What its next solution must beat: its last one, or else the bound that it started with.
    bound: Option<Objective>,
    /// Whether its model has a bound among its constraints.
    pub(super) is_bounded: bool,
    direction: Option<Direction>,
    parser: Box<dyn OutputParser + 'a>,
    errors: OutputTail,
}

impl<'a> SolverProcess<'a> {
    pub(super) fn start(
        instance: &'a dyn PreparedInstance,
        solver: &SolverConfig,
        start: RunOptions,
        supervisor: &mut Supervisor,
    ) -> io::Result<Self> {
        let (invocation, parser) = instance.command_for(solver, start)?;
        let child = supervisor.start(invocation, Stdio::null())?;
        Ok(Self {
            child,
            bound: start.bound,
            is_bounded: start.bound.is_some(),
            direction: instance.direction(),
            parser,
            errors: OutputTail::default(),
        })
    }

    /// What an event of its process means. Solutions that are no better than its bound are dropped.
    pub(super) fn interpret(&mut self, event: ChildEvent) -> Vec<SolverResult> {
        let mut results = match event {
            ChildEvent::Output(piece) => self.parser.feed(&piece),
            ChildEvent::Errors(piece) => {
                self.errors.feed(&piece);
                Vec::new()
            }
            ChildEvent::Ended(exit) => match exit.reason {
                ExitReason::Exited(code) => self.parser.finish(code),
                ExitReason::OutOfTime => vec![SolverResult::OutOfTime],
                ending @ ExitReason::OutOfMemory => vec![SolverResult::GaveUp(ending.to_string())],
                ending => vec![SolverResult::Failed(ending.to_string())],
            },
        };
        results.retain_mut(|result| match result {
            SolverResult::Solution(found) => {
                found.objective().is_none_or(|value| self.tighten(value))
            }
            SolverResult::Failed(reason) => {
                reason.push_str(&self.errors.quoted());
                true
            }
            _ => true,
        });
        results
    }

    /// Whether `best` is better than any solution that this run knows of.
    pub(super) fn is_behind(&self, best: Option<Objective>) -> bool {
        self.direction
            .zip(best)
            .is_some_and(|(direction, best)| direction.improves(best, self.bound))
    }

    /// Whether the solution `best` contradicts its claim that its search is complete.
    pub(super) fn is_refuted_by(&self, best: Option<Objective>) -> bool {
        let is_rounding = match (self.bound, best) {
            (Some(Objective::Float(own)), Some(Objective::Float(best))) => are_close(own, best),
            _ => false,
        };
        self.is_behind(best) && !is_rounding
    }

    fn tighten(&mut self, value: Objective) -> bool {
        let improves = self.is_behind(Some(value));
        if improves {
            self.bound = Some(value);
        }
        improves
    }
}

/// Whether two float objectives differ by no more than MIP solvers' usual tolerance.
pub(super) fn are_close(first: f64, second: f64) -> bool {
    const TOLERANCE: f64 = 1e-6;
    (first - second).abs() <= TOLERANCE * first.abs().min(second.abs()).max(1.0)
}
