//! The times of a command's runs, as the CSV that `tailcut analyze` reads.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, Read, Write},
    os::{
        fd::AsFd,
        unix::fs::{FileExt, MetadataExt},
    },
    path::{Path, PathBuf},
};

use crate::app::process::protocol::{Exit, ExitReason};

const HEADER: &str = "time,solved,seed,ending";

/// A file that grows by one row a run, over any number of commands.
pub(crate) struct TimeLog {
    path: PathBuf,
    file: File,
}

#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub(crate) struct TimeLogError {
    path: PathBuf,
    cause: io::Error,
}

impl TimeLog {
    /// Starts a log or appends to one. A file with any other contents is refused.
    pub(crate) fn open(path: &Path) -> Result<Self, TimeLogError> {
        let file = open(path).map_err(|cause| TimeLogError { path: path.to_owned(), cause })?;
        Ok(Self { path: path.to_owned(), file })
    }

    pub(crate) fn add(&mut self, seed: u64, exit: &Exit, solved: bool) -> Result<(), TimeLogError> {
        let reason = match exit.reason {
            ExitReason::Exited(code) => format!("exit {code}"),
            ExitReason::Signalled(signal) => format!("signal {signal}"),
            ExitReason::OutOfTime => "cutoff".to_owned(),
            ExitReason::OutOfMemory => "memory".to_owned(),
            ExitReason::Cancelled => "cancelled".to_owned(),
            ExitReason::NotStarted(_) => return Ok(()),
        };
        // Each row is one write, so a kill leaves no half row and two commands can share the file.
        let row = format!("{:.6},{},{seed},{reason}\n", exit.time.as_secs_f64(), u8::from(solved));
        (self.file.write_all(row.as_bytes()))
            .map_err(|cause| TimeLogError { path: self.path.clone(), cause })
    }
}

fn open(path: &Path) -> io::Result<File> {
    let path = if path == Path::new("-") { Path::new("/dev/stdout") } else { path };
    let mut file = match own_stream(path) {
        Some(stream) => stream,
        None => OpenOptions::new().append(true).create(true).open(path)?,
    };
    let length = file.metadata()?.len();
    if length == 0 {
        file.write_all(format!("{HEADER}\n").as_bytes())?;
        return Ok(file);
    }
    let existing = File::open(path)?;
    let mut start = Vec::new();
    (&existing).take(HEADER.len() as u64).read_to_end(&mut start)?;
    if start != HEADER.as_bytes() {
        let problem = format!("this file does not begin with `{HEADER}`; log to another");
        return Err(io::Error::new(io::ErrorKind::AlreadyExists, problem));
    }
    let mut last = [0];
    existing.read_exact_at(&mut last, length - 1)?;
    if last != *b"\n" {
        file.write_all(b"\n")?;
    }
    Ok(file)
}

/// Our standard output or error, if that is the file at `path`. If it were opened again it would
/// have its own position, and the winner's output would overwrite the first rows.
fn own_stream(path: &Path) -> Option<File> {
    let identity = |file: fs::Metadata| (file.dev(), file.ino());
    let wanted = identity(fs::metadata(path).ok()?);
    let streams = [io::stdout().as_fd(), io::stderr().as_fd()].map(|fd| fd.try_clone_to_owned());
    let mut streams = streams.into_iter().flatten().map(File::from);
    streams.find(|stream| stream.metadata().is_ok_and(|file| identity(file) == wanted))
}
