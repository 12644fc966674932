//! How this program was started, so that it can start itself again.
//!
//! In the Python package the process is an interpreter, and the program is the script that it runs.

use std::{env, ffi::OsString, io, path::PathBuf, sync::OnceLock};

static SCRIPT: OnceLock<(PathBuf, Vec<OsString>)> = OnceLock::new();

pub(super) fn set_script(path: PathBuf, arguments: Vec<OsString>) {
    SCRIPT.get_or_init(|| (path, arguments));
}

pub(super) fn script() -> Option<PathBuf> {
    SCRIPT.get().map(|(path, _)| path.clone())
}

pub(super) fn program() -> io::Result<PathBuf> {
    script().map_or_else(env::current_exe, Ok)
}

/// The words after the program's name.
pub(super) fn arguments() -> Vec<OsString> {
    SCRIPT
        .get()
        .map_or_else(|| env::args_os().skip(1).collect(), |(_, arguments)| arguments.clone())
}
