//! Turns a MiniZinc model and its data into FlatZinc, by running `minizinc`.

use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
    process::Stdio,
};

use tailcut_instances::Source;

use super::{Input, TaskError, has_ending, plain::PlainFiles};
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

/// Without this, a solver whose configuration has `"inputType": "JSON"` gets FlatZinc in JSON, which
/// we do not read. A MiniZinc that is too old to write JSON refuses the option.
const TEXT_FORMAT: [&str; 2] = ["--fzn-format", "fzn"];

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
        let text = Source::open(&input.file)?.into_text()?;
        if text.trim_start().starts_with('{') {
            return Err(invalid(
                "this is FlatZinc in JSON; compile it with `--fzn-format fzn`".into(),
            ));
        }
        let model = parse(text)?;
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
    let files = PlainFiles::new(input, stem)?;
    arguments.extend(files.arguments.iter().cloned());
    let attempt = |more: &[&str]| {
        let arguments = arguments.iter().cloned().chain(more.iter().map(Into::into)).collect();
        let limits = Limits { time: None, memory };
        let launch =
            Launch { program: MINIZINC.into(), arguments, environment: Vec::new(), limits };
        Ok::<_, TaskError>(run(launch, watchdog)?.map(|text| files.with_original_names(text)))
    };

    let mut format = &TEXT_FORMAT[..];
    let mut complaint = attempt(format)?;
    if complaint.as_ref().is_some_and(|complaint| complaint.contains(TEXT_FORMAT[0])) {
        format = &[];
        complaint = attempt(format)?;
    }
    let mut warning = None;
    if complaint.is_some() && backend.compile_arguments.is_empty() {
        complaint = attempt(&[format, &STANDARD_LIBRARY].concat())?;
        warning = Some(format!(
            "the model does not compile with the library of `{}`, so `-G std` is used",
            backend.id
        ));
    }
    if let Some(complaint) = complaint {
        return Err(invalid(complaint));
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
