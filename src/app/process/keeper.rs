//! The process between us and a program, which is this same binary under another name.
//!
//! It keeps the program's clock, enforces its limits, and does not exit before the program and
//! all its descendants are gone.

use std::{
    fs, io,
    os::{
        fd::RawFd,
        unix::{
            fs::PermissionsExt,
            net::UnixStream,
            process::{CommandExt, ExitStatusExt, parent_id},
        },
    },
    process::{Command, ExitStatus},
    sync::mpsc::{self, Receiver},
    thread,
    time::{Duration, Instant},
};

use signal_hook::{
    consts::{SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM},
    iterator::Signals,
};

use super::{
    Ending, Launch, Limits, Report,
    protocol::{self, KEEPER_NAME, Notice, Order},
    sys::{self, Pid, Reaped},
    tree::{self, Tree},
};

/// How often memory is measured, and so how long a program can stay above its limit.
const INSPECTION: Duration = Duration::from_millis(25);

/// Programs that are being killed may still write to a folder, so removing it is tried again.
const SWEEPS: u32 = 20;

enum Wake {
    Order(Order),
    ChildChanged,
    Dismissed,
}

/// The keeper's `main`. Its orders come on the socket that it inherited as `descriptor`.
pub(crate) fn serve(descriptor: RawFd) -> io::Result<()> {
    let socket = sys::inherit(descriptor)?;
    sys::adopt_orphans(KEEPER_NAME);
    let wakes = listen(socket.try_clone()?)?;
    match wakes.recv() {
        Ok(Wake::Order(Order::Start(launch))) => {
            let report = keep(&launch, &socket, &wakes).unwrap_or_else(|error| Report {
                ending: Ending::NotStarted(error.to_string()),
                time: Duration::ZERO,
            });
            // Nobody listens if the supervisor is dead, and nobody needs to.
            let _ = protocol::send(&socket, &Notice::Ended(report));
        }
        Ok(Wake::Order(Order::HoldFolder)) => hold_folder(&socket, &wakes),
        _ => {}
    }
    Ok(())
}

/// Merges orders and signals into one queue.
fn listen(socket: UnixStream) -> io::Result<Receiver<Wake>> {
    let (orders, wakes) = mpsc::channel();
    let signalled = orders.clone();
    let mut signals = Signals::new([SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    thread::Builder::new().spawn(move || {
        let wake = |signal| if signal == SIGCHLD { Wake::ChildChanged } else { Wake::Dismissed };
        signals.forever().try_for_each(|signal| signalled.send(wake(signal)).ok())
    })?;
    thread::Builder::new().spawn(move || {
        let mut wakes = protocol::receive(socket).map(Wake::Order).chain([Wake::Dismissed]);
        wakes.try_for_each(|wake| orders.send(wake).ok())
    })?;
    Ok(wakes)
}

fn keep(launch: &Launch, socket: &UnixStream, wakes: &Receiver<Wake>) -> io::Result<Report> {
    let mut command = Command::new(&launch.program);
    command.args(&launch.arguments).envs(launch.environment.iter().cloned()).process_group(0);
    sys::die_with_us(&mut command);
    let clock = Clock { before: Duration::ZERO, since: Some(Instant::now()) };
    let pid = command.spawn()?.id();
    let _ = protocol::send(socket, &Notice::Started { pid });

    let root = Pid::new(pid).ok_or_else(|| io::Error::other("it has no process id"))?;
    let mut program = Program { tree: Tree { root }, clock };
    let ending = program.watch(launch.limits, wakes);
    let time = program.clock.elapsed();
    program.tree.kill();
    Ok(Report { ending, time })
}

struct Program {
    tree: Tree,
    clock: Clock,
}

impl Program {
    fn watch(&mut self, limits: Limits, wakes: &Receiver<Wake>) -> Ending {
        let mut suspended = false;
        loop {
            if let Some(status) = self.exit_status() {
                let signalled = || Ending::Signalled(status.signal().unwrap_or_default());
                return status.code().map_or_else(signalled, Ending::Exited);
            }
            let time_left =
                limits.time.unwrap_or(Duration::MAX).saturating_sub(self.clock.elapsed());
            if time_left.is_zero() {
                return Ending::OutOfTime;
            }
            let running = self.clock.since.is_some();
            if running && limits.memory.is_some_and(|limit| self.tree.resident_bytes() > limit) {
                return Ending::OutOfMemory;
            }
            match wakes.recv_timeout(if running { time_left.min(INSPECTION) } else { INSPECTION }) {
                Ok(Wake::Dismissed) => return Ending::Cancelled,
                Ok(Wake::Order(order)) => suspended = matches!(order, Order::Suspend),
                Ok(Wake::ChildChanged) | Err(_) => {}
            }
            // Ctrl-Z reaches the supervisor's process group only, so we pass it on.
            self.set_running(!suspended && !tree::is_stopped(parent_id()));
        }
    }

    /// Collects the dead, adopted ones included, and tells if the program itself is among them.
    fn exit_status(&self) -> Option<ExitStatus> {
        while let Reaped::Child(pid, status) = sys::reap() {
            if pid == self.tree.root.id() {
                return Some(status);
            }
        }
        None
    }

    fn set_running(&mut self, running: bool) {
        match (self.clock.since, running) {
            (None, true) => {
                self.tree.resume();
                self.clock.since = Some(Instant::now());
            }
            (Some(_), false) => {
                self.tree.suspend();
                // A child whose `fork` was under way shows only now.
                self.tree.suspend();
                self.clock = Clock { before: self.clock.elapsed(), since: None };
            }
            _ => {}
        }
    }
}

/// A stopwatch that runs while the program does.
struct Clock {
    before: Duration,
    since: Option<Instant>,
}

impl Clock {
    fn elapsed(&self) -> Duration {
        self.before + self.since.map_or(Duration::ZERO, |since| since.elapsed())
    }
}

fn hold_folder(socket: &UnixStream, wakes: &Receiver<Wake>) {
    let private = fs::Permissions::from_mode(0o700);
    let made = tempfile::Builder::new().prefix("tailcut-").permissions(private).tempdir();
    let path = made.as_ref().map(|folder| folder.path().into()).map_err(ToString::to_string);
    let _ = protocol::send(socket, &Notice::Folder(path));
    let Ok(folder) = made else { return };
    wakes.iter().find(|wake| matches!(wake, Wake::Dismissed));
    for _ in 0..SWEEPS {
        if fs::remove_dir_all(&folder).is_ok() || !folder.path().exists() {
            return;
        }
        thread::sleep(INSPECTION);
    }
}
