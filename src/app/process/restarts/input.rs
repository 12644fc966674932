//! Gives every run the whole of our standard input.
//!
//! It is read only as far as some run asks, so a pipe that never ends holds nothing up.

use std::{
    fs::File,
    io::{self, IsTerminal, PipeWriter, Read, Write},
    os::unix::fs::FileExt,
    process::Stdio,
    sync::{
        Arc, Condvar, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::Duration,
};

const CHUNK: usize = 64 << 10;

/// How often a thread that waits for input checks whether its run has ended.
const RECHECK: Duration = Duration::from_millis(100);

/// Standard input, kept in a temporary file as it is read.
pub(super) struct SharedInput(Arc<Shared>);

/// Keeps the input of one run flowing, until it is dropped.
pub(super) struct Feed(Arc<AtomicBool>);

#[derive(Default)]
struct Shared {
    recording: Mutex<Recording>,
    grown: Condvar,
}

#[derive(Default)]
struct Recording {
    file: Option<File>,
    length: u64,
    /// Whether some thread is already reading standard input, for all of them.
    reading: bool,
    ended: bool,
    failure: Option<io::Error>,
}

impl SharedInput {
    pub(super) fn new() -> Self {
        // Several runs cannot share a terminal, so they get no input from one.
        let recording = Recording { ended: io::stdin().is_terminal(), ..Recording::default() };
        Self(Arc::new(Shared { recording: Mutex::new(recording), ..Shared::default() }))
    }

    /// The input from its start, for a new run.
    pub(super) fn replay(&self) -> io::Result<(Stdio, Feed)> {
        let (reader, mut writer) = io::pipe()?;
        let (shared, over) = (Arc::clone(&self.0), Arc::new(AtomicBool::new(false)));
        let feed = Feed(Arc::clone(&over));
        thread::Builder::new().spawn(move || {
            if let Err(error) = shared.feed(&mut writer, &over) {
                shared.lock().failure = Some(error);
            }
        })?;
        Ok((reader.into(), feed))
    }

    /// Fails if the input could not be read or kept.
    pub(super) fn check(&self) -> io::Result<()> {
        self.0.lock().failure.take().map_or(Ok(()), Err)
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Shared {
    fn feed(&self, run: &mut PipeWriter, over: &AtomicBool) -> io::Result<()> {
        let mut chunk = vec![0; CHUNK];
        let mut position = 0;
        while !over.load(Ordering::Relaxed) {
            let mut recording = self.lock();
            if let Some(file) = recording.file.as_ref().filter(|_| position < recording.length) {
                let count = file.read_at(&mut chunk, position)?;
                drop(recording);
                if run.write_all(&chunk[..count]).is_err() {
                    break;
                }
                position += count as u64;
            } else if recording.ended {
                break;
            } else if recording.reading {
                drop(self.grown.wait_timeout(recording, RECHECK));
            } else {
                recording.reading = true;
                drop(recording);
                let count = io::stdin().read(&mut chunk)?;
                self.lock().extend(&chunk[..count])?;
                self.grown.notify_all();
            }
        }
        Ok(())
    }

    fn lock(&self) -> MutexGuard<'_, Recording> {
        self.recording.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Recording {
    fn extend(&mut self, chunk: &[u8]) -> io::Result<()> {
        self.ended = chunk.is_empty();
        if !self.ended {
            let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
            self.file.insert(file).write_all(chunk)?;
            self.length += chunk.len() as u64;
        }
        self.reading = false;
        Ok(())
    }
}
