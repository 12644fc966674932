//! Commands as lists of arguments. No shell ever reads them, so any file name is safe in one.

use std::{
    env,
    ffi::{OsStr, OsString},
    os::unix::{
        ffi::{OsStrExt, OsStringExt},
        fs::PermissionsExt,
    },
    path::{Path, PathBuf},
    time::Duration,
};

use serde::{Deserialize, Serialize};

/// A program to start.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Invocation {
    pub(crate) program: OsString,
    pub(crate) arguments: Vec<OsString>,
    /// Variables to set, on top of ours.
    pub(crate) environment: Vec<(OsString, OsString)>,
    pub(crate) limits: ResourceLimits,
}

/// What a program may use before it is killed.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct ResourceLimits {
    /// Wall time, without the time for which it is suspended.
    pub(crate) time: Option<Duration>,
    /// Resident bytes, of the program and its descendants together.
    pub(crate) memory: Option<u64>,
}

impl Invocation {
    pub(crate) fn with_variable(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.environment.push((name.into(), value.as_ref().to_owned()));
        self
    }
}

/// Stands for the file of an instance.
pub(crate) const INSTANCE: &str = "{instance}";

/// A command whose arguments may hold placeholders such as `{seed}`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CommandTemplate {
    pub(crate) program: OsString,
    pub(crate) arguments: Vec<OsString>,
}

impl CommandTemplate {
    /// The first word is the program.
    pub(crate) fn from_words(words: impl IntoIterator<Item = impl Into<OsString>>) -> Option<Self> {
        let mut words = words.into_iter().map(Into::into);
        Some(Self { program: words.next()?, arguments: words.collect() })
    }

    pub(crate) fn mentions(&self, placeholder: &str) -> bool {
        self.arguments.iter().any(|argument| argument.to_string_lossy().contains(placeholder))
    }

    /// The same with one placeholder replaced.
    pub(crate) fn with(&self, placeholder: &str, value: &OsStr) -> Self {
        let filled = self.fill(&[(placeholder, value)], ResourceLimits::default());
        Self { program: filled.program, arguments: filled.arguments }
    }

    /// Replaces each placeholder with its value. Other braces, and those in values, are kept.
    pub(crate) fn fill(&self, values: &[(&str, &OsStr)], limits: ResourceLimits) -> Invocation {
        let arguments = self.arguments.iter().map(|argument| fill(argument, values)).collect();
        Invocation { program: self.program.clone(), arguments, environment: Vec::new(), limits }
    }
}

fn fill(argument: &OsStr, values: &[(&str, &OsStr)]) -> OsString {
    let mut filled = Vec::new();
    let mut rest = argument.as_bytes();
    while let Some(&byte) = rest.first() {
        let found = values.iter().find(|(placeholder, _)| rest.starts_with(placeholder.as_bytes()));
        match found {
            Some((_, value)) => filled.extend_from_slice(value.as_bytes()),
            None => filled.push(byte),
        }
        rest = &rest[found.map_or(1, |(placeholder, _)| placeholder.len())..];
    }
    OsString::from_vec(filled)
}

/// Programs that people put in portfolios, with their packages in Debian and Ubuntu.
const PACKAGES: [(&str, &str); 7] = [
    ("cadical", "cadical"),
    ("clasp", "clasp"),
    ("cryptominisat5", "cryptominisat"),
    ("fzn-gecode", "flatzinc"),
    ("minisat", "minisat"),
    ("minizinc", "minizinc"),
    ("picosat", "picosat"),
];

/// A program that cannot be run, and what to do about it.
#[derive(Debug, thiserror::Error)]
#[error("cannot run `{program}`: {advice}")]
pub(crate) struct MissingProgram {
    program: String,
    advice: String,
}

/// The executable file that a command's first word names.
pub(crate) fn find_program(program: &OsStr) -> Option<PathBuf> {
    if program.as_bytes().contains(&b'/') {
        return Some(PathBuf::from(program)).filter(|path| is_executable(path));
    }
    let folders = env::var_os("PATH")?;
    env::split_paths(&folders).map(|folder| folder.join(program)).find(|path| is_executable(path))
}

/// Checks that a program exists and is executable. `package` is the one to suggest if it is
/// missing, in place of that in [`PACKAGES`].
pub(crate) fn require_program(
    program: &OsStr,
    package: Option<&str>,
) -> Result<(), MissingProgram> {
    let path = Path::new(program);
    let is_path = program.as_bytes().contains(&b'/');
    // Without a `PATH`, the system has a search path of its own.
    if find_program(program).is_some() || !is_path && env::var_os("PATH").is_none() {
        return Ok(());
    }
    let program = program.to_string_lossy().into_owned();
    let known = PACKAGES.iter().find(|(name, _)| path.ends_with(name)).map(|&(_, package)| package);
    let absent = if is_path { "there is no such file" } else { "it is not on the PATH" };
    let advice = match package.or(known) {
        _ if is_path && path.exists() => "it is not an executable file".to_owned(),
        _ if is_executable(path) => format!("{absent}; write `./{program}` for the one here"),
        Some(package) => {
            format!("{absent}; install the package `{package}` (apt-get install {package})")
        }
        None if program.contains(' ') => {
            format!("{absent}; no shell reads a command, so give each argument separately")
        }
        None => absent.to_owned(),
    };
    Err(MissingProgram { program, advice })
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_not_searched_for_placeholders() {
        let values = [("{instance}", OsStr::new("a {seed}; b")), ("{seed}", OsStr::new("7"))];
        assert_eq!(fill("{{seed}}:{instance}:{x}".as_ref(), &values), "{7}:a {seed}; b:{x}");
    }

    #[test]
    fn a_missing_program_is_named_with_its_package() {
        let error = require_program("/nowhere/cryptominisat5".as_ref(), None).unwrap_err();
        assert!(error.to_string().ends_with("(apt-get install cryptominisat)"), "{error}");
    }
}
