//! Our side of the keepers: any number of programs, and one queue of what they do.
//!
//! Each pipe has a thread that drains it, so no order of writing can block a program.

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
    Ending, Launch, Report,
    protocol::{self, Notice, Order},
    sys::Pid,
};

/// The longest that a caller should wait for an event before it looks for Ctrl-C.
pub(crate) const POLL: Duration = Duration::from_millis(20);

/// One read of a pipe, which holds this much on Linux.
const CHUNK: usize = 64 << 10;

/// Events that may wait for us. A program that prints faster than we read is slowed down.
const BACKLOG: usize = 64;

/// Names a program for as long as its supervisor lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ChildId(u64);

/// Something that a program did. `Ended` comes after all its output.
pub(crate) enum Event {
    Output(Vec<u8>),
    Errors(Vec<u8>),
    Ended(Report),
}

/// The programs that we run. Dropping it ends them, and returns once they are gone.
pub(crate) struct Supervisor {
    keepers: HashMap<ChildId, Keeper>,
    started: u64,
    sender: SyncSender<(ChildId, Event)>,
    events: Receiver<(ChildId, Event)>,
}

struct Keeper {
    process: Child,
    socket: UnixStream,
}

impl Supervisor {
    pub(crate) fn new() -> Self {
        let (sender, events) = mpsc::sync_channel(BACKLOG);
        Self { keepers: HashMap::new(), started: 0, sender, events }
    }

    /// Starts a program with `input` as its standard input.
    pub(crate) fn start(&mut self, launch: Launch, input: Stdio) -> io::Result<ChildId> {
        let id = ChildId(self.started);
        self.started += 1;
        let ((output, output_end), (errors, errors_end)) = (io::pipe()?, io::pipe()?);
        let streams = [input, output_end.into(), errors_end.into()];
        let (process, socket) = protocol::start_keeper(&Order::Start(launch), streams)?;
        let notices = socket.try_clone();
        self.keepers.insert(id, Keeper { process, socket });

        let readers =
            [self.drain(id, output, Event::Output)?, self.drain(id, errors, Event::Errors)?];
        let (notices, sender) = (notices?, self.sender.clone());
        thread::Builder::new().spawn(move || {
            let _ = sender.send((id, Event::Ended(await_end(notices, readers))));
        })?;
        Ok(id)
    }

    /// Stops a program and its descendants where they are. Its clock stops too.
    pub(crate) fn suspend(&self, id: ChildId) {
        self.order(id, &Order::Suspend);
    }

    pub(crate) fn resume(&self, id: ChildId) {
        self.order(id, &Order::Resume);
    }

    /// Has a program and its descendants killed, suspended or not. `Ended` follows.
    pub(crate) fn cancel(&self, id: ChildId) {
        if let Some(keeper) = self.keepers.get(&id) {
            let _ = keeper.socket.shutdown(Shutdown::Write);
        }
    }

    pub(crate) fn cancel_all(&self) {
        self.keepers.keys().for_each(|&id| self.cancel(id));
    }

    /// The next event, if one comes in time.
    pub(crate) fn next_event(&mut self, patience: Duration) -> Option<(ChildId, Event)> {
        let (id, event) = self.events.recv_timeout(patience).ok()?;
        if let Event::Ended(_) = event
            && let Some(mut keeper) = self.keepers.remove(&id)
        {
            let _ = keeper.process.wait();
        }
        Some((id, event))
    }

    fn order(&self, id: ChildId, order: &Order) {
        if let Some(keeper) = self.keepers.get(&id) {
            // A keeper that does not listen has ended, and its `Ended` is on the way.
            let _ = protocol::send(&keeper.socket, order);
        }
    }

    fn drain(
        &self,
        id: ChildId,
        mut pipe: io::PipeReader,
        event: fn(Vec<u8>) -> Event,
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
        for keeper in self.keepers.values_mut() {
            let _ = keeper.process.wait();
        }
    }
}

/// Waits for a keeper's report, and then for the rest of its program's output.
fn await_end(socket: UnixStream, readers: [JoinHandle<()>; 2]) -> Report {
    let start = Instant::now();
    let mut program = None;
    for notice in protocol::receive(socket) {
        match notice {
            Notice::Started { pid } => program = Pid::new(pid),
            Notice::Folder(_) => {}
            Notice::Ended(report) => {
                readers.into_iter().for_each(|reader| drop(reader.join()));
                return report;
            }
        }
    }
    // The keeper itself was killed, so its work falls to us.
    if let Some(program) = program {
        program.signal_group(libc::SIGKILL);
    }
    Report { ending: Ending::Cancelled, time: start.elapsed() }
}
