//! One process of a race, and what it has printed.

use std::{
    io::{self, Write},
    time::{Duration, Instant},
};

use tempfile::SpooledTempFile;

use super::{
    RestartError,
    input::Feed,
    probe_lines::Stream,
    watcher::{WatchedProcess, Watcher},
};
use crate::app::process::lines::OutputTail;

/// Output beyond this many bytes is held in a temporary file.
const IN_MEMORY: usize = 1 << 20;

pub(super) struct Worker {
    pub(super) seed: u64,
    pub(super) run: Run,
    pub(super) watched: Option<WatchedProcess>,
    /// Whether a learned strategy has given it up, so that it is being killed.
    pub(super) is_given_up: bool,
    pub(super) output: SpooledTempFile,
    pub(super) errors: SpooledTempFile,
    pub(super) last_errors: OutputTail,
    _feed: Option<Feed>,
}

/// The run that a worker is making.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) index: u64,
    pub(super) start: Instant,
    pub(super) cutoff: Option<Duration>,
}

impl Worker {
    pub(super) fn new(
        seed: u64,
        run: Run,
        watched: Option<WatchedProcess>,
        _feed: Option<Feed>,
    ) -> Self {
        let [output, errors] = [IN_MEMORY; 2].map(SpooledTempFile::new);
        let last_errors = OutputTail::default();
        Self { seed, run, watched, is_given_up: false, output, errors, last_errors, _feed }
    }

    /// Shows a piece of its output to the watcher, and keeps what is no probe line.
    pub(super) fn receive(
        &mut self,
        stream: Stream,
        piece: &[u8],
        watcher: &mut Option<Watcher<'_>>,
    ) -> Result<(), RestartError> {
        let Some((watcher, watched)) = watcher.as_mut().zip(self.watched.as_mut()) else {
            return Ok(self.keep(stream, piece)?);
        };
        let rest = watcher.read(watched, stream, piece)?;
        Ok(self.keep(stream, &rest)?)
    }

    pub(super) fn keep_unfinished_lines(&mut self) -> io::Result<()> {
        [Stream::Output, Stream::Errors].into_iter().try_for_each(|stream| {
            let rest = self.watched.as_mut().map(|watched| watched.take_unfinished(stream));
            self.keep(stream, &rest.unwrap_or_default())
        })
    }

    fn keep(&mut self, stream: Stream, bytes: &[u8]) -> io::Result<()> {
        match stream {
            Stream::Output => self.output.write_all(bytes),
            Stream::Errors => {
                self.last_errors.feed(bytes);
                self.errors.write_all(bytes)
            }
        }
    }
}
