//! Turns flat solutions into the output that their model asks for, as `minizinc` would print it.
//!
//! One `minizinc --ozn-file` stays up for each compilation, since starting it takes longer than a
//! solver may need for its next ten solutions.

use std::{
    collections::{HashMap, hash_map::Entry},
    io::{self, PipeWriter, Write},
    path::{Path, PathBuf},
    time::Duration,
};

use tailcut_portfolio::internal::flatzinc::status;

use super::{instance::FlatSolution, solvers::MINIZINC};
use crate::app::process::{ChildEvent, CommandTemplate, OutputTail, ResourceLimits, Supervisor};

/// Ends each solution. A model's own output could hold the usual row of dashes.
const SEPARATOR: &str = "% end of a solution for tailcut";

/// Far more than any output item takes. It only keeps a hung `minizinc` from hanging us.
const RENDER_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Default)]
pub(crate) struct Renderer(HashMap<PathBuf, OutputProcess>);

struct OutputProcess {
    supervisor: Supervisor,
    input: PipeWriter,
}

impl Renderer {
    /// The text of a solution, without the line that ends it.
    pub(crate) fn render(&mut self, solution: &FlatSolution) -> io::Result<String> {
        let Some(output_model) = &solution.output_model else {
            return Ok(solution.assignments.clone());
        };
        let process = match self.0.entry(output_model.clone()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(OutputProcess::start(output_model)?),
        };
        process.format(&solution.assignments)
    }
}

impl OutputProcess {
    fn start(output_model: &Path) -> io::Result<Self> {
        let mut arguments = vec!["--ozn-file".into(), output_model.into()];
        arguments.extend(["--non-unique", "--soln-sep", SEPARATOR].map(Into::into));
        let invocation = CommandTemplate { program: MINIZINC.into(), arguments }
            .fill(&[], ResourceLimits::default());
        let (reader, input) = io::pipe()?;
        let mut supervisor = Supervisor::new();
        supervisor.start(invocation, reader.into())?;
        Ok(Self { supervisor, input })
    }

    fn format(&mut self, assignments: &str) -> io::Result<String> {
        // If this fails the process has ended, and its error output, quoted below, says why.
        let _ = writeln!(self.input, "{assignments}{}", status::SOLUTION);
        let (mut output, mut errors) = (Vec::new(), OutputTail::default());
        let end = format!("{SEPARATOR}\n");
        loop {
            match self.supervisor.next_event(RENDER_TIMEOUT) {
                Some((_, ChildEvent::Output(piece))) => output.extend(piece),
                Some((_, ChildEvent::Errors(piece))) => errors.feed(&piece),
                Some((_, ChildEvent::Ended(_))) | None => {
                    return Err(io::Error::other(format!(
                        "{MINIZINC} could not print a solution{}",
                        errors.quoted()
                    )));
                }
            }
            if let Some(text) = output.strip_suffix(end.as_bytes()) {
                return Ok(String::from_utf8_lossy(text).into_owned());
            }
        }
    }
}
