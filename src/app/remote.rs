//! Races one problem across a Slurm cluster. Each task runs our own command with its own seed.

use tailcut_instances::{Claim, Problem, Source};

use crate::app::cluster::JobError;

/// What a task printed, once it has passed its check.
pub(crate) struct Report {
    pub text: String,
    pub is_satisfiable: bool,
}

/// The verdict in a task's output, if it has one. A solution is checked here again, since the
/// task's machine may have had another file under the same name.
pub(crate) fn examine(printed: &str, problem: &Problem) -> Result<Option<Report>, JobError> {
    let is_satisfiable =
        match Claim::read(Source::from_reader("its output", printed.as_bytes())?, problem)? {
            Claim::Unknown => return Ok(None),
            Claim::Unsatisfiable => false,
            solution => solution.check(problem).map(|()| true)?,
        };
    Ok(Some(Report { text: printed.to_owned(), is_satisfiable }))
}
