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

use super::{flatzinc::status, solvers::MINIZINC, task::FlatSolution};
use crate::app::process::{Event, Limits, Supervisor, Tail, Template};

/// Ends each solution. A model's own output could hold the usual row of dashes.
const SEPARATOR: &str = "% end of a solution for tailcut";

/// Far more than any output item takes. It only keeps a hung `minizinc` from hanging us.
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Default)]
pub(crate) struct Renderer(HashMap<PathBuf, Formatter>);

struct Formatter {
    supervisor: Supervisor,
    input: PipeWriter,
}

impl Renderer {
    /// The text of a solution, without the line that ends it.
    pub(crate) fn render(&mut self, solution: &FlatSolution) -> io::Result<String> {
        let Some(output_model) = &solution.output_model else {
            return Ok(solution.assignments.clone());
        };
        let formatter = match self.0.entry(output_model.clone()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Formatter::start(output_model)?),
        };
        formatter.format(&solution.assignments)
    }
}

impl Formatter {
    fn start(output_model: &Path) -> io::Result<Self> {
        let mut arguments = vec!["--ozn-file".into(), output_model.into()];
        arguments.extend(["--non-unique", "--soln-sep", SEPARATOR].map(Into::into));
        let launch = Template { program: MINIZINC.into(), arguments }.fill(&[], Limits::default());
        let (reader, input) = io::pipe()?;
        let mut supervisor = Supervisor::new();
        supervisor.start(launch, reader.into())?;
        Ok(Self { supervisor, input })
    }

    fn format(&mut self, assignments: &str) -> io::Result<String> {
        // If this fails the process has ended, and its last words below say why.
        let _ = writeln!(self.input, "{assignments}{}", status::SOLUTION);
        let (mut output, mut errors) = (Vec::new(), Tail::default());
        let end = format!("{SEPARATOR}\n");
        loop {
            match self.supervisor.next_event(PATIENCE) {
                Some((_, Event::Output(piece))) => output.extend(piece),
                Some((_, Event::Errors(piece))) => errors.feed(&piece),
                Some((_, Event::Ended(_))) | None => {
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
