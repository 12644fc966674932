//! The names by which logs and models know a command and its instance.

use std::{ffi::OsStr, fs, io, os::unix::ffi::OsStrExt, path::Path};

use tailcut_predictor::{Model, Subject};
use tailcut_strategies::{Probe, Unit};

use crate::app::{digest::Digest, process::command::CommandTemplate};

/// Begins the engine's name, so that no program is taken for an engine of ours.
const ENGINE_PREFIX: &str = "command ";

/// A command on one instance, before its probes are known.
#[derive(Clone)]
pub(crate) struct CommandSubject {
    instance: String,
    engine: String,
    fingerprint: Digest,
}

impl CommandSubject {
    /// The instance is the command's arguments, in which a file counts by its content, and `input`
    /// if that is a file. It is named after the last of those files.
    pub(crate) fn of(command: &CommandTemplate, input: Option<&Path>) -> io::Result<Self> {
        let (mut fingerprint, mut last_file) = (Digest::new(), None);
        let input = input.filter(|path| path.is_file()).map(Path::as_os_str);
        for word in command.arguments.iter().map(AsRef::as_ref).chain(input) {
            fingerprint = match file_in(word) {
                Some(file) => fingerprint.and_file(last_file.insert(file)).map_err(|error| {
                    io::Error::new(error.kind(), format!("{}: {error}", file.display()))
                })?,
                None => fingerprint.and(word.as_bytes()),
            };
        }
        let instance = match last_file {
            Some(file) if Some(file.as_os_str()) == input => fs::canonicalize(file)?.into(),
            Some(file) => file.into(),
            None => command.arguments.join(OsStr::new(" ")),
        };
        let program = Path::new(&command.program).file_name().unwrap_or_default();
        Ok(Self {
            instance: instance.to_string_lossy().into_owned(),
            engine: format!("{ENGINE_PREFIX}{}", program.display()),
            fingerprint,
        })
    }

    #[must_use]
    pub(crate) fn named(self, instance: &Path) -> Self {
        Self { instance: instance.display().to_string(), ..self }
    }

    /// Whether `model` was trained on a command. The ticks of an engine mean something else.
    pub(super) fn suits(model: &Model) -> bool {
        model.engine().starts_with(ENGINE_PREFIX) && model.unit() == Unit::Seconds
    }

    pub(crate) fn with_probes(&self, probes: &[Probe]) -> Subject {
        Subject::new(&self.instance, &self.engine, probes).with_fingerprint(self.fingerprint.into())
    }
}

/// The file that an argument names, alone or as in `--input=FILE`.
fn file_in(word: &OsStr) -> Option<&Path> {
    let value =
        word.to_str().and_then(|word| word.split_once('=')).map(|(_, value)| value.as_ref());
    [Path::new(word)].into_iter().chain(value).find(|path| path.is_file())
}
