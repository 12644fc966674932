//! A MiniZinc or FlatZinc model, for the solvers that `minizinc` can run.
//!
//! A model is compiled once. Each run gets a copy of the FlatZinc with its bound as a constraint.

use std::{
    ffi::OsString,
    fs::File,
    io::{self, BufWriter, Write},
    mem,
    path::PathBuf,
    sync::Arc,
};

use tailcut_instances::Source;
use tailcut_portfolio::internal::{
    features,
    flatzinc::{Direction, Objective, status},
};
use tempfile::TempPath;

use super::{
    compile::{Compiled, compile},
    input::Input,
    prepared::{
        FeatureStep, FlatSolution, OutputParser, PortfolioSolution, PrepareError, PreparedInstance,
        RunOptions, SolverResult,
    },
    probing,
};
use crate::app::{
    portfolio::solvers::{Backend, MINIZINC, SolverConfig, SolverKind},
    process::{INSTANCE, Invocation, LineBuffer, ResourceLimits, SEED, ScratchFolder},
    watchdog::Watchdog,
};

pub(super) struct PreparedModel {
    /// The first compilation that succeeded, which the features describe.
    reference: Arc<Compiled>,
    compilations: Vec<(Backend, Result<Arc<Compiled>, String>)>,
    scratch: ScratchFolder,
    warnings: Vec<String>,
}

impl PreparedModel {
    pub(super) fn open(
        input: &Input,
        solvers: &[SolverConfig],
        watchdog: &Watchdog,
    ) -> Result<Self, PrepareError> {
        let scratch = ScratchFolder::new()?;
        let mut compilations: Vec<(Backend, Result<_, _>)> = Vec::new();
        for solver in solvers {
            let SolverKind::MiniZinc(backend) = &solver.kind else { continue };
            if compilations.iter().all(|(compiled, _)| compiled != backend) {
                let stem = scratch.path().join(compilations.len().to_string());
                let compiled =
                    match compile(input, backend, &stem, solver.limits.memory_limit, watchdog) {
                        Err(PrepareError::Invalid(_, message)) => Err(message),
                        other => Ok(Arc::new(other?)),
                    };
                compilations.push((backend.clone(), compiled));
            }
        }
        let successes = || compilations.iter().filter_map(|(_, compiled)| compiled.as_ref().ok());
        let Some(reference) = successes().next().cloned() else {
            let message = compilations.into_iter().find_map(|(_, compiled)| compiled.err());
            return Err(PrepareError::Invalid(input.file.clone(), message.unwrap_or_default()));
        };
        let warnings = successes().filter_map(|compiled| compiled.warning.clone()).collect();
        Ok(Self { reference, compilations, scratch, warnings })
    }

    fn compiled_for(&self, solver: &SolverConfig) -> Result<(&Backend, &Compiled), &str> {
        let is_its =
            |backend: &Backend| matches!(&solver.kind, SolverKind::MiniZinc(its) if its == backend);
        let found = self.compilations.iter().find(|(backend, _)| is_its(backend));
        let (backend, compiled) = found.ok_or("it does not read FlatZinc")?;
        Ok((backend, compiled.as_ref().map_err(String::as_str)?))
    }
}

impl PreparedInstance for PreparedModel {
    fn direction(&self) -> Option<Direction> {
        self.reference.model.direction()
    }

    fn structure_step(&self) -> FeatureStep {
        let compiled = Arc::clone(&self.reference);
        Box::new(move |deadline| features::of_flatzinc(&compiled.model, deadline))
    }

    fn probing_step(&self) -> io::Result<FeatureStep> {
        let mut compiled = self.compilations.iter().filter(|(_, compiled)| compiled.is_ok());
        let backend = compiled.next().map_or("", |(backend, _)| &backend.id);
        let milliseconds = probing::MODEL_TIME.as_millis().to_string();
        // `--time-limit` would count compilation, which can leave no time to search.
        let mut arguments = Vec::from(
            ["--solver", backend, "--statistics", "--solver-time-limit", &milliseconds]
                .map(OsString::from),
        );
        arguments.push(self.plain_file()?.into());
        let limits = ResourceLimits::default();
        let invocation =
            Invocation { program: MINIZINC.into(), arguments, environment: Vec::new(), limits };
        let invocation = invocation.with_variable("TMPDIR", self.scratch.path());
        Ok(Box::new(move |deadline| probing::of_model(invocation, deadline)))
    }

    fn plain_file(&self) -> io::Result<PathBuf> {
        let path = self.scratch.path().join("plain.fzn");
        let mut writer = BufWriter::new(File::create(&path)?);
        self.reference.model.write(None, &mut writer)?;
        writer.flush().map(|()| path)
    }

    fn command_for(
        &self,
        solver: &SolverConfig,
        start: RunOptions,
    ) -> io::Result<(Invocation, Box<dyn OutputParser + '_>)> {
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
        let invocation =
            command.fill(&[(INSTANCE, copy.as_os_str()), (SEED, seed.as_ref())], start.limits);
        let parser = FlatOutputParser {
            lines: LineBuffer::default(),
            reader: SolutionReader::new(compiled),
            _copy: copy,
        };
        // MiniZinc cannot remove its own temporary files when it is killed.
        Ok((invocation.with_variable("TMPDIR", self.scratch.path()), Box::new(parser)))
    }

    fn cannot_run(&self, solver: &SolverConfig) -> Option<&str> {
        self.compiled_for(solver).err()
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// Reads the output of one run, and keeps its copy of the FlatZinc until the run is over.
struct FlatOutputParser<'a> {
    lines: LineBuffer,
    reader: SolutionReader<'a>,
    _copy: TempPath,
}

impl OutputParser for FlatOutputParser<'_> {
    fn feed(&mut self, piece: &[u8]) -> Vec<SolverResult> {
        let mut results = Vec::new();
        self.lines.feed(piece, |line| results.extend(self.reader.read(line)));
        if self.reader.assignments.len() + self.lines.pending() > Source::TEXT_LIMIT {
            results.push(SolverResult::Failed("printed too much for a solution".into()));
        }
        results
    }

    fn finish(&mut self, code: i32) -> Vec<SolverResult> {
        let mut results = self.feed(b"\n");
        results.push(match code {
            0 if self.reader.has_error => SolverResult::Failed("reported an error".into()),
            0 => SolverResult::GaveUp("gave up".into()),
            _ => SolverResult::Failed(format!("exited with code {code}")),
        });
        results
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

    fn read(&mut self, line: &str) -> Option<SolverResult> {
        match line {
            status::SOLUTION => return Some(self.solution()),
            status::COMPLETE | status::UNSATISFIABLE => return Some(SolverResult::Exhausted),
            status::UNBOUNDED => return Some(SolverResult::Unbounded),
            status::UNSAT_OR_UNBOUNDED => return Some(SolverResult::ExhaustedOrUnbounded),
            status::ERROR => self.has_error = true,
            _ if line.is_empty() || line.starts_with(['%', '=']) => {}
            _ => {
                let model = &self.compiled.model;
                let value = model.objective_in(line);
                self.objective = value.map_or(self.objective, |value| model.read_objective(value));
                if value.is_none() || model.prints_objective() {
                    self.assignments.extend([line, "\n"]);
                }
            }
        }
        None
    }

    fn solution(&mut self) -> SolverResult {
        let (assignments, objective) = (mem::take(&mut self.assignments), self.objective.take());
        if objective.is_none() && self.compiled.model.direction().is_some() {
            return SolverResult::Failed("gave a solution without its objective".into());
        }
        let output_model = self.compiled.output_model.clone();
        SolverResult::Solution(PortfolioSolution::Flat(FlatSolution {
            assignments,
            objective,
            output_model,
        }))
    }
}

#[cfg(test)]
mod tests {
    use tailcut_portfolio::internal::flatzinc::FlatZinc;

    use super::*;
    use crate::app::portfolio::fuzz;

    const OUTPUT: &str = "% statistics\ny = -4;\nyy = [1,\n2];\n----------\n==========\n";

    fn results(output: &str) -> Vec<SolverResult> {
        let model = FlatZinc::parse("var int: y; solve minimize y;".into()).unwrap();
        let compiled = Compiled { model, output_model: None, warning: None };
        let mut reader = SolutionReader::new(&compiled);
        output.lines().filter_map(|line| reader.read(line)).collect()
    }

    #[test]
    fn an_objective_that_the_model_does_not_print_is_taken_out_of_a_solution() {
        let [SolverResult::Solution(PortfolioSolution::Flat(solution)), SolverResult::Exhausted] =
            &results(OUTPUT)[..]
        else {
            panic!()
        };
        assert_eq!(
            (&*solution.assignments, solution.objective),
            ("yy = [1,\n2];\n", Some(Objective::Int(-4)))
        );
    }

    #[test]
    fn damaged_output_gives_no_solution_without_an_objective() {
        for result in fuzz::mutants(OUTPUT).flat_map(|output| results(&output)) {
            assert!(
                !matches!(result, SolverResult::Solution(found) if found.objective().is_none())
            );
        }
    }
}
