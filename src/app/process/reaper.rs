//! The process between us and a program: this same binary under another name, and in Linux's
//! terms a child subreaper.
//!
//! It times the program, enforces its limits, and does not exit before the program and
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
    consts::{SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1},
    iterator::Signals,
};

use super::{
    command::{Invocation, ResourceLimits},
    protocol::{self, Exit, ExitReason, Instruction, Notification, REAPER_NAME},
    sys::{self, Pid, Reaped},
    tree::{self, ProcessTree},
};

/// How often memory is measured, and so how long a program can stay above its limit.
const MEMORY_CHECK_INTERVAL: Duration = Duration::from_millis(25);

/// Programs that are being killed may still write to a folder, so removing it is tried again.
const REMOVAL_ATTEMPTS: u32 = 20;

enum Wakeup {
    Instruction(Instruction),
    ChildChanged,
    Shutdown,
}

/// The reaper's `main`. Its instructions come on the socket that it inherited as `descriptor`.
pub(crate) fn serve(descriptor: RawFd) -> io::Result<()> {
    let socket = sys::inherit_socket(descriptor)?;
    sys::adopt_orphans(REAPER_NAME);
    let wakeups = listen(socket.try_clone()?)?;
    match wakeups.recv() {
        Ok(Wakeup::Instruction(Instruction::Start(invocation))) => {
            let exit = run_program(&invocation, &socket, &wakeups).unwrap_or_else(|error| Exit {
                reason: ExitReason::NotStarted(error.to_string()),
                time: Duration::ZERO,
            });
            // This fails only if the supervisor is dead.
            let _ = protocol::send(&socket, &Notification::Ended(exit));
        }
        Ok(Wakeup::Instruction(Instruction::HoldFolder)) => hold_folder(&socket, &wakeups),
        _ => {}
    }
    Ok(())
}

/// Merges instructions and signals into one queue.
fn listen(socket: UnixStream) -> io::Result<Receiver<Wakeup>> {
    let (instructions, wakeups) = mpsc::channel();
    let signalled = instructions.clone();
    let mut signals = Signals::new([SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    thread::Builder::new().spawn(move || {
        let wakeup =
            |signal| if signal == SIGCHLD { Wakeup::ChildChanged } else { Wakeup::Shutdown };
        signals.forever().try_for_each(|signal| signalled.send(wakeup(signal)).ok())
    })?;
    thread::Builder::new().spawn(move || {
        let mut wakeups =
            protocol::receive(socket).map(Wakeup::Instruction).chain([Wakeup::Shutdown]);
        wakeups.try_for_each(|wakeup| instructions.send(wakeup).ok())
    })?;
    Ok(wakeups)
}

fn run_program(
    invocation: &Invocation,
    socket: &UnixStream,
    wakeups: &Receiver<Wakeup>,
) -> io::Result<Exit> {
    let mut command = Command::new(&invocation.program);
    command
        .args(&invocation.arguments)
        .envs(invocation.environment.iter().cloned())
        .process_group(0);
    sys::die_with_us(&mut command);
    let stopwatch = Stopwatch { before: Duration::ZERO, since: Some(Instant::now()) };
    let pid = command.spawn()?.id();
    let _ = protocol::send(socket, &Notification::Started { pid });

    let root = Pid::new(pid).ok_or_else(|| io::Error::other("it has no process id"))?;
    let mut program = Program { tree: ProcessTree { root }, stopwatch };
    let reason = program.watch(invocation.limits, wakeups);
    let time = program.stopwatch.elapsed();
    program.tree.kill();
    Ok(Exit { reason, time })
}

struct Program {
    tree: ProcessTree,
    stopwatch: Stopwatch,
}

impl Program {
    fn watch(&mut self, limits: ResourceLimits, wakeups: &Receiver<Wakeup>) -> ExitReason {
        let mut suspended = false;
        loop {
            if let Some(status) = self.exit_status() {
                let signalled = || ExitReason::Signalled(status.signal().unwrap_or_default());
                return status.code().map_or_else(signalled, ExitReason::Exited);
            }
            let time_left =
                limits.time.unwrap_or(Duration::MAX).saturating_sub(self.stopwatch.elapsed());
            if time_left.is_zero() {
                return ExitReason::OutOfTime;
            }
            let running = self.stopwatch.since.is_some();
            if running && limits.memory.is_some_and(|limit| self.tree.resident_bytes() > limit) {
                return ExitReason::OutOfMemory;
            }
            match wakeups.recv_timeout(if running {
                time_left.min(MEMORY_CHECK_INTERVAL)
            } else {
                MEMORY_CHECK_INTERVAL
            }) {
                Ok(Wakeup::Shutdown) => return ExitReason::Cancelled,
                Ok(Wakeup::Instruction(Instruction::RestartInPlace)) => {
                    self.tree.root.signal(SIGUSR1);
                }
                Ok(Wakeup::Instruction(instruction)) => {
                    suspended = matches!(instruction, Instruction::Suspend)
                }
                Ok(Wakeup::ChildChanged) | Err(_) => {}
            }
            // Ctrl-Z reaches the supervisor's process group only, so we pass it on.
            self.set_running(!suspended && !tree::is_stopped(parent_id()));
        }
    }

    /// Reaps the children that have exited, adopted ones included, and gives the program's status
    /// if it is among them.
    fn exit_status(&self) -> Option<ExitStatus> {
        while let Reaped::Child(pid, status) = sys::reap() {
            if pid == self.tree.root.id() {
                return Some(status);
            }
        }
        None
    }

    fn set_running(&mut self, running: bool) {
        match (self.stopwatch.since, running) {
            (None, true) => {
                self.tree.resume();
                self.stopwatch.since = Some(Instant::now());
            }
            (Some(_), false) => {
                self.tree.suspend();
                // The first pass misses a child whose `fork` was under way.
                self.tree.suspend();
                self.stopwatch = Stopwatch { before: self.stopwatch.elapsed(), since: None };
            }
            _ => {}
        }
    }
}

/// It runs only while the program does.
struct Stopwatch {
    before: Duration,
    since: Option<Instant>,
}

impl Stopwatch {
    fn elapsed(&self) -> Duration {
        self.before + self.since.map_or(Duration::ZERO, |since| since.elapsed())
    }
}

fn hold_folder(socket: &UnixStream, wakeups: &Receiver<Wakeup>) {
    let private = fs::Permissions::from_mode(0o700);
    let made = tempfile::Builder::new().prefix("tailcut-").permissions(private).tempdir();
    let path = made.as_ref().map(|folder| folder.path().into()).map_err(ToString::to_string);
    let _ = protocol::send(socket, &Notification::Folder(path));
    let Ok(folder) = made else { return };
    wakeups.iter().find(|wakeup| matches!(wakeup, Wakeup::Shutdown));
    for _ in 0..REMOVAL_ATTEMPTS {
        if fs::remove_dir_all(&folder).is_ok() || !folder.path().exists() {
            return;
        }
        thread::sleep(MEMORY_CHECK_INTERVAL);
    }
}
