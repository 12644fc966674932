//! Turns a MiniZinc model and its data into FlatZinc, by running `minizinc`.

use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
};

use tailcut_instances::Source;
use tailcut_portfolio::internal::flatzinc::FlatZinc;

use super::{
    input::{Input, has_ending},
    plain::PlainFiles,
    prepared::PrepareError,
};
use crate::{
    Stop,
    app::{
        portfolio::solvers::{Backend, MINIZINC},
        process::{Captured, ExitReason, Invocation, ResourceLimits, capture},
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
    /// The `.ozn` file, with which MiniZinc prints the model's own output. FlatZinc input has none.
    pub(super) output_model: Option<PathBuf>,
    pub(super) warning: Option<String>,
}

/// Compiles into files called `stem`. A model that MiniZinc refuses is [`PrepareError::Invalid`].
pub(super) fn compile(
    input: &Input,
    backend: &Backend,
    stem: &Path,
    memory: Option<u64>,
    watchdog: &Watchdog,
) -> Result<Compiled, PrepareError> {
    let invalid = |problem| PrepareError::Invalid(input.file.clone(), problem);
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
        let limits = ResourceLimits { time: None, memory };
        let invocation =
            Invocation { program: MINIZINC.into(), arguments, environment: Vec::new(), limits };
        Ok::<_, PrepareError>(
            run(invocation, watchdog)?.map(|text| files.with_original_names(text)),
        )
    };

    let mut format = &TEXT_FORMAT[..];
    let mut message = attempt(format)?;
    if message.as_ref().is_some_and(|message| message.contains(TEXT_FORMAT[0])) {
        format = &[];
        message = attempt(format)?;
    }
    let mut warning = None;
    if message.is_some() && backend.compile_arguments.is_empty() {
        message = attempt(&[format, &STANDARD_LIBRARY].concat())?;
        warning = Some(format!(
            "the model does not compile with the library of `{}`, so `-G std` is used",
            backend.id
        ));
    }
    if let Some(message) = message {
        return Err(invalid(message));
    }
    let model = parse(fs::read_to_string(&flat)?)?;
    fs::remove_file(flat)?;
    Ok(Compiled { model, output_model: Some(output_model), warning })
}

/// Runs the compiler, and returns its error message if it fails.
fn run(invocation: Invocation, watchdog: &Watchdog) -> Result<Option<String>, PrepareError> {
    let Captured { reason, errors, .. } =
        capture(invocation, || watchdog.reached_limit().is_some())?;
    match reason {
        ExitReason::Exited(0) => Ok(None),
        ExitReason::Cancelled => {
            Err(PrepareError::Stopped(watchdog.reached_limit().unwrap_or(Stop::Interrupted)))
        }
        ending => Ok(Some(format!("{MINIZINC} {ending} while compiling it{}", errors.quoted()))),
    }
}
