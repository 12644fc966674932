//! A MiniZinc or FlatZinc model, for the solvers that `minizinc` can run.
//!
//! A model is compiled once. Each run gets a copy of the FlatZinc with its bound as a constraint.

use std::{
    io::{self, BufWriter, Write},
    mem,
    sync::Arc,
    time::Instant,
};

use tailcut_instances::Source;
use tempfile::TempPath;

use super::{
    Finding, FlatSolution, Found, Input, Listener, Start, Task, TaskError,
    compile::{Compiled, compile},
};
use crate::app::{
    portfolio::{
        features::{self, Features},
        flatzinc::{Direction, OBJECTIVE, Objective, status},
        solvers::{Backend, INSTANCE, Kind, MINIZINC, Solver},
    },
    process::{Launch, Lines, Scratch, restarts::SEED},
    watchdog::Watchdog,
};

pub(super) struct ModelTask {
    /// The first compilation that succeeded, which the features describe.
    reference: Arc<Compiled>,
    compilations: Vec<(Backend, Result<Arc<Compiled>, String>)>,
    scratch: Scratch,
    warnings: Vec<String>,
}

impl ModelTask {
    pub(super) fn open(
        input: &Input,
        solvers: &[Solver],
        watchdog: &Watchdog,
    ) -> Result<Self, TaskError> {
        let scratch = Scratch::new()?;
        let mut compilations: Vec<(Backend, Result<_, _>)> = Vec::new();
        for solver in solvers {
            let Kind::MiniZinc(backend) = &solver.kind else { continue };
            if compilations.iter().all(|(compiled, _)| compiled != backend) {
                let stem = scratch.path().join(compilations.len().to_string());
                let compiled =
                    match compile(input, backend, &stem, solver.rules.memory_limit, watchdog) {
                        Err(TaskError::Invalid(_, complaint)) => Err(complaint),
                        other => Ok(Arc::new(other?)),
                    };
                compilations.push((backend.clone(), compiled));
            }
        }
        let successes = || compilations.iter().filter_map(|(_, compiled)| compiled.as_ref().ok());
        let Some(reference) = successes().next().cloned() else {
            let complaint = compilations.into_iter().find_map(|(_, compiled)| compiled.err());
            return Err(TaskError::Invalid(input.file.clone(), complaint.unwrap_or_default()));
        };
        let warnings = successes().filter_map(|compiled| compiled.warning.clone()).collect();
        Ok(Self { reference, compilations, scratch, warnings })
    }

    fn compiled_for(&self, solver: &Solver) -> Result<(&Backend, &Compiled), &str> {
        let is_its =
            |backend: &Backend| matches!(&solver.kind, Kind::MiniZinc(its) if its == backend);
        let found = self.compilations.iter().find(|(backend, _)| is_its(backend));
        let (backend, compiled) = found.ok_or("it does not read FlatZinc")?;
        Ok((backend, compiled.as_ref().map_err(String::as_str)?))
    }
}

impl Task for ModelTask {
    fn direction(&self) -> Option<Direction> {
        self.reference.model.direction()
    }

    fn describer(&self) -> Box<dyn FnOnce(Instant) -> Features + Send> {
        let compiled = Arc::clone(&self.reference);
        Box::new(move |deadline| features::of_flatzinc(&compiled.model, deadline))
    }

    fn begin(&self, solver: &Solver, start: Start) -> io::Result<(Launch, Box<dyn Listener + '_>)> {
        let (backend, compiled) = self.compiled_for(solver).map_err(io::Error::other)?;
        let mut copy = tempfile::Builder::new().suffix(".fzn").tempfile_in(self.scratch.path())?;
        let mut writer = BufWriter::new(&mut copy);
        compiled.model.write(start.bound, &mut writer)?;
        writer.flush()?;
        drop(writer);
        let copy = copy.into_temp_path();

        // On FlatZinc, `--intermediate` has no effect on solvers that know only `-a`, such as Gecode.
        let last: &[&str] =
            if self.direction().is_some() { &[INSTANCE, "-a"] } else { &[INSTANCE] };
        let command = solver.command(MINIZINC, &["--solver", &backend.id], last);
        let seed = start.seed.to_string();
        let launch =
            command.fill(&[(INSTANCE, copy.as_os_str()), (SEED, seed.as_ref())], start.limits);
        let listener = Solutions {
            lines: Lines::default(),
            reader: SolutionReader::new(compiled),
            _copy: copy,
        };
        // MiniZinc cannot remove its own temporary files when it is killed.
        Ok((launch.with_variable("TMPDIR", self.scratch.path()), Box::new(listener)))
    }

    fn objection(&self, solver: &Solver) -> Option<&str> {
        self.compiled_for(solver).err()
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// The output of one run.
struct Solutions<'a> {
    lines: Lines,
    reader: SolutionReader<'a>,
    _copy: TempPath,
}

impl Listener for Solutions<'_> {
    fn hear(&mut self, piece: &[u8]) -> Vec<Finding> {
        let mut findings = Vec::new();
        self.lines.feed(piece, |line| findings.extend(self.reader.read(line)));
        if self.reader.assignments.len() + self.lines.pending() > Source::TEXT_LIMIT {
            findings.push(Finding::Failed("printed more than any solution needs".into()));
        }
        findings
    }

    fn finish(&mut self, code: i32) -> Vec<Finding> {
        let mut findings = self.hear(b"\n");
        findings.push(match code {
            0 if self.reader.has_error => Finding::Failed("reported an error".into()),
            0 => Finding::GaveUp("gave up".into()),
            _ => Finding::Failed(format!("exited with code {code}")),
        });
        findings
    }
}

/// Reads FlatZinc's output format, line by line.
struct SolutionReader<'a> {
    compiled: &'a Compiled,
    assignments: String,
    objective: Option<Objective>,
    /// The error is reported when the solver has exited, so that its message can be quoted.
    has_error: bool,
}

impl<'a> SolutionReader<'a> {
    fn new(compiled: &'a Compiled) -> Self {
        Self { compiled, assignments: String::new(), objective: None, has_error: false }
    }

    fn read(&mut self, line: &str) -> Option<Finding> {
        match line {
            status::SOLUTION => return Some(self.solution()),
            status::COMPLETE | status::UNSATISFIABLE => return Some(Finding::Exhausted),
            status::UNBOUNDED => return Some(Finding::Unbounded),
            status::UNSAT_OR_UNBOUNDED => return Some(Finding::ExhaustedOrUnbounded),
            status::ERROR => self.has_error = true,
            _ if line.is_empty() || line.starts_with(['%', '=']) => {}
            _ => match line.strip_prefix(OBJECTIVE) {
                Some(value) => {
                    self.objective =
                        self.compiled.model.read_objective(value.trim_matches([' ', '=', ';']))
                }
                None => self.assignments.extend([line, "\n"]),
            },
        }
        None
    }

    fn solution(&mut self) -> Finding {
        let (assignments, objective) = (mem::take(&mut self.assignments), self.objective.take());
        if objective.is_none() && self.compiled.model.direction().is_some() {
            return Finding::Failed("gave a solution without its objective".into());
        }
        let output_model = self.compiled.output_model.clone();
        Finding::Solution(Found::Flat(FlatSolution { assignments, objective, output_model }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::portfolio::{flatzinc::FlatZinc, fuzz};

    const OUTPUT: &str =
        "% statistics\nTAILCUT_OBJECTIVE = -4;\nx = [1,\n2];\n----------\n==========\n";

    fn findings(output: &str) -> Vec<Finding> {
        let model = FlatZinc::parse("var int: y; solve minimize y;".into()).unwrap();
        let compiled = Compiled { model, output_model: None, warning: None };
        let mut reader = SolutionReader::new(&compiled);
        output.lines().filter_map(|line| reader.read(line)).collect()
    }

    #[test]
    fn our_own_variable_is_taken_out_of_a_solution() {
        let [Finding::Solution(Found::Flat(solution)), Finding::Exhausted] = &findings(OUTPUT)[..]
        else {
            panic!()
        };
        assert_eq!(
            (&*solution.assignments, solution.objective),
            ("x = [1,\n2];\n", Some(Objective::Int(-4)))
        );
    }

    #[test]
    fn damaged_output_gives_no_solution_without_an_objective() {
        for finding in fuzz::mutants(OUTPUT).flat_map(|output| findings(&output)) {
            assert!(!matches!(finding, Finding::Solution(found) if found.objective().is_none()));
        }
    }
}
