//! Starts programs, each under a reaper, and merges their output and exits into one queue.
//!
//! Each pipe has a thread that drains it, so a program may write to both in any order.

use std::{
    collections::HashMap,
    io::{self, Read},
    net::Shutdown,
    os::unix::net::UnixStream,
    process::{Child, Stdio},
    sync::mpsc::{self, Receiver, SyncSender},
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use super::{
    command::Invocation,
    protocol::{self, Exit, ExitReason, Instruction, Notification},
    sys::Pid,
};

/// The longest that a caller should wait for an event before it looks for Ctrl-C.
pub(crate) const POLL: Duration = Duration::from_millis(20);

/// The size of one read: the capacity of a pipe on Linux.
const CHUNK: usize = 64 << 10;

/// How many events may be queued. A program that prints faster than we read is slowed down.
const BACKLOG: usize = 64;

/// Names a program for as long as its supervisor lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ChildId(u64);

/// Something that a program did. `Ended` comes after all its output.
pub(crate) enum ChildEvent {
    Output(Vec<u8>),
    Errors(Vec<u8>),
    Ended(Exit),
}

/// The programs that we run. Dropping it ends them, and returns once they are gone.
pub(crate) struct Supervisor {
    reapers: HashMap<ChildId, Reaper>,
    started: u64,
    sender: SyncSender<(ChildId, ChildEvent)>,
    events: Receiver<(ChildId, ChildEvent)>,
}

struct Reaper {
    process: Child,
    socket: UnixStream,
}

impl Supervisor {
    pub(crate) fn new() -> Self {
        let (sender, events) = mpsc::sync_channel(BACKLOG);
        Self { reapers: HashMap::new(), started: 0, sender, events }
    }

    /// Starts a program with `input` as its standard input.
    pub(crate) fn start(&mut self, invocation: Invocation, input: Stdio) -> io::Result<ChildId> {
        let id = ChildId(self.started);
        self.started += 1;
        let ((output, output_end), (errors, errors_end)) = (io::pipe()?, io::pipe()?);
        let streams = [input, output_end.into(), errors_end.into()];
        let (process, socket) = protocol::start_reaper(&Instruction::Start(invocation), streams)?;
        let notices = socket.try_clone();
        self.reapers.insert(id, Reaper { process, socket });

        let readers = [
            self.drain(id, output, ChildEvent::Output)?,
            self.drain(id, errors, ChildEvent::Errors)?,
        ];
        let (notices, sender) = (notices?, self.sender.clone());
        thread::Builder::new().spawn(move || {
            let _ = sender.send((id, ChildEvent::Ended(await_end(notices, readers))));
        })?;
        Ok(id)
    }

    /// Stops a program and its descendants where they are. Its clock stops too.
    pub(crate) fn suspend(&self, id: ChildId) {
        self.instruct(id, &Instruction::Suspend);
    }

    pub(crate) fn resume(&self, id: ChildId) {
        self.instruct(id, &Instruction::Resume);
    }

    pub(crate) fn restart_in_place(&self, id: ChildId) {
        self.instruct(id, &Instruction::RestartInPlace);
    }

    /// Has a program and its descendants killed, suspended or not. `Ended` follows.
    pub(crate) fn cancel(&self, id: ChildId) {
        if let Some(reaper) = self.reapers.get(&id) {
            let _ = reaper.socket.shutdown(Shutdown::Write);
        }
    }

    pub(crate) fn cancel_all(&self) {
        self.reapers.keys().for_each(|&id| self.cancel(id));
    }

    /// The next event, if one comes in time.
    pub(crate) fn next_event(&mut self, timeout: Duration) -> Option<(ChildId, ChildEvent)> {
        let (id, event) = self.events.recv_timeout(timeout).ok()?;
        if let ChildEvent::Ended(_) = event
            && let Some(mut reaper) = self.reapers.remove(&id)
        {
            let _ = reaper.process.wait();
        }
        Some((id, event))
    }

    fn instruct(&self, id: ChildId, instruction: &Instruction) {
        if let Some(reaper) = self.reapers.get(&id) {
            // If this fails the reaper has exited, and its `Ended` is on the way.
            let _ = protocol::send(&reaper.socket, instruction);
        }
    }

    fn drain(
        &self,
        id: ChildId,
        mut pipe: io::PipeReader,
        event: fn(Vec<u8>) -> ChildEvent,
    ) -> io::Result<JoinHandle<()>> {
        let sender = self.sender.clone();
        thread::Builder::new().spawn(move || {
            let mut chunk = vec![0; CHUNK];
            loop {
                match pipe.read(&mut chunk) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Ok(count @ 1..)
                        if sender.send((id, event(chunk[..count].to_vec()))).is_ok() => {}
                    _ => return,
                }
            }
        })
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        self.cancel_all();
        for reaper in self.reapers.values_mut() {
            let _ = reaper.process.wait();
        }
    }
}

/// Waits for a reaper to report the exit, and then for the rest of its program's output.
fn await_end(socket: UnixStream, readers: [JoinHandle<()>; 2]) -> Exit {
    let start = Instant::now();
    let mut program = None;
    for notification in protocol::receive(socket) {
        match notification {
            Notification::Started { pid } => program = Pid::new(pid),
            Notification::Folder(_) => {}
            Notification::Ended(exit) => {
                readers.into_iter().for_each(|reader| drop(reader.join()));
                return exit;
            }
        }
    }
    // The reaper itself was killed, so we kill the program's group ourselves.
    if let Some(program) = program {
        program.signal_group(libc::SIGKILL);
    }
    Exit { reason: ExitReason::Cancelled, time: start.elapsed() }
}
