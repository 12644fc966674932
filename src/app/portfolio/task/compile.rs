//! Turns a MiniZinc model and its data into FlatZinc, by running `minizinc`.

use std::{
    ffi::OsString,
    fs,
    path::{self, Path, PathBuf},
    process::Stdio,
};

use tailcut_instances::Source;

use super::{Input, TaskError, has_ending};
use crate::{
    Stop,
    app::{
        portfolio::{
            flatzinc::FlatZinc,
            solvers::{Backend, MINIZINC},
        },
        process::{Ending, Event, Launch, Limits, POLL, Supervisor, Tail},
        watchdog::Watchdog,
    },
};

/// Makes MiniZinc decompose global constraints itself. Debian pairs MiniZinc 2.6 with a library for
/// Gecode that is too old for it, and no model that includes `globals.mzn` compiles without this.
const STANDARD_LIBRARY: [&str; 2] = ["-G", "std"];

/// A model, flattened for one backend.
pub(super) struct Compiled {
    pub(super) model: FlatZinc,
    /// MiniZinc's config for the model's own output. FlatZinc input has none.
    pub(super) output_model: Option<PathBuf>,
    pub(super) warning: Option<String>,
}

/// Compiles into files called `stem`. A model that MiniZinc refuses is [`TaskError::Invalid`].
pub(super) fn compile(
    input: &Input,
    backend: &Backend,
    stem: &Path,
    memory: Option<u64>,
    watchdog: &Watchdog,
) -> Result<Compiled, TaskError> {
    let invalid = |problem| TaskError::Invalid(input.file.clone(), problem);
    let parse = |text| FlatZinc::parse(text).map_err(|error| invalid(error.to_string()));
    if has_ending(&input.file, &["fzn"]) {
        if !input.data.is_empty() {
            return Err(invalid("a flat model takes no data".into()));
        }
        let model = parse(Source::open(&input.file)?.into_text()?)?;
        return Ok(Compiled { model, output_model: None, warning: None });
    }

    let (flat, output_model) = (stem.with_extension("fzn"), stem.with_extension("ozn"));
    let mut arguments: Vec<OsString> =
        ["--compile", "--solver", &backend.id].map(Into::into).into();
    arguments.extend([
        "--fzn".into(),
        flat.clone().into(),
        "--ozn".into(),
        output_model.clone().into(),
    ]);
    arguments.extend(backend.compile_arguments.iter().map(Into::into));
    for file in input.files() {
        // Opened first, so that a missing file is reported in our words.
        Source::open(file)?;
        arguments.push(path::absolute(file)?.into());
    }
    let limits = Limits { time: None, memory };
    let mut launch =
        Launch { program: MINIZINC.into(), arguments, environment: Vec::new(), limits };

    let mut warning = None;
    if let Some(complaint) = run(launch.clone(), watchdog)? {
        if !backend.compile_arguments.is_empty() {
            return Err(invalid(complaint));
        }
        launch.arguments.extend(STANDARD_LIBRARY.map(Into::into));
        run(launch, watchdog)?.map_or(Ok(()), |complaint| Err(invalid(complaint)))?;
        warning = Some(format!(
            "the model does not compile with the library of `{}`, so `-G std` is used",
            backend.id
        ));
    }
    let model = parse(fs::read_to_string(&flat)?)?;
    fs::remove_file(flat)?;
    Ok(Compiled { model, output_model: Some(output_model), warning })
}

/// Runs the compiler, and returns its complaint if it fails.
fn run(launch: Launch, watchdog: &Watchdog) -> Result<Option<String>, TaskError> {
    let mut supervisor = Supervisor::new();
    supervisor.start(launch, Stdio::null())?;
    let mut errors = Tail::default();
    loop {
        if let Some(stop) = watchdog.reached_limit() {
            return Err(TaskError::Stopped(stop));
        }
        match supervisor.next_event(POLL).map(|(_, event)| event) {
            Some(Event::Errors(piece)) => errors.feed(&piece),
            Some(Event::Ended(report)) => {
                return match report.ending {
                    Ending::Exited(0) => Ok(None),
                    Ending::Cancelled => Err(TaskError::Stopped(Stop::Interrupted)),
                    ending => Ok(Some(format!(
                        "{MINIZINC} {ending} while compiling it{}",
                        errors.quoted()
                    ))),
                };
            }
            Some(Event::Output(_)) | None => {}
        }
    }
}
