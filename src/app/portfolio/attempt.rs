//! One run of one solver: a child process, and what its output and its end come to.

use std::{io, process::Stdio};

use super::{
    flatzinc::{Direction, Objective},
    solvers::Solver,
    task::{Finding, Listener, Start, Task},
};
use crate::app::process::{ChildId, Ending, Event, Supervisor, Tail};

pub(super) struct Attempt<'a> {
    pub(super) child: ChildId,
    /// What its next solution must beat: its last one, or else the bound that it started with.
    bound: Option<Objective>,
    /// Whether its model has a bound among its constraints.
    pub(super) is_bounded: bool,
    direction: Option<Direction>,
    listener: Box<dyn Listener + 'a>,
    errors: Tail,
}

impl<'a> Attempt<'a> {
    pub(super) fn start(
        task: &'a dyn Task,
        solver: &Solver,
        start: Start,
        supervisor: &mut Supervisor,
    ) -> io::Result<Self> {
        let (launch, listener) = task.begin(solver, start)?;
        let child = supervisor.start(launch, Stdio::null())?;
        Ok(Self {
            child,
            bound: start.bound,
            is_bounded: start.bound.is_some(),
            direction: task.direction(),
            listener,
            errors: Tail::default(),
        })
    }

    /// What an event of its process means. Solutions that are no better than its bound are dropped.
    pub(super) fn digest(&mut self, event: Event) -> Vec<Finding> {
        let mut findings = match event {
            Event::Output(piece) => self.listener.hear(&piece),
            Event::Errors(piece) => {
                self.errors.feed(&piece);
                Vec::new()
            }
            Event::Ended(report) => match report.ending {
                Ending::Exited(code) => self.listener.finish(code),
                Ending::OutOfTime => vec![Finding::OutOfTime],
                ending @ Ending::OutOfMemory => vec![Finding::GaveUp(ending.to_string())],
                ending => vec![Finding::Failed(ending.to_string())],
            },
        };
        findings.retain_mut(|finding| match finding {
            Finding::Solution(found) => found.objective().is_none_or(|value| self.tighten(value)),
            Finding::Failed(reason) => {
                reason.push_str(&self.errors.quoted());
                true
            }
            _ => true,
        });
        findings
    }

    /// Whether somebody has a better solution than this run knows of.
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
