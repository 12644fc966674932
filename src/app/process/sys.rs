//! The few system calls that the standard library lacks. No other file here is `unsafe`.

use std::{
    io,
    os::{
        fd::{AsRawFd, FromRawFd, RawFd},
        unix::{
            net::UnixStream,
            process::{CommandExt, ExitStatusExt},
        },
    },
    process::{Command, ExitStatus},
};

/// The id of one process. It is above 1, so a signal to it or its group is never a broadcast.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pid(libc::pid_t);

impl Pid {
    pub(super) fn new(id: u32) -> Option<Self> {
        libc::pid_t::try_from(id).ok().filter(|&id| id > 1).map(Self)
    }

    pub(super) fn id(self) -> u32 {
        self.0.unsigned_abs()
    }

    /// Signals the process, if it is still there.
    pub(super) fn signal(self, signal: libc::c_int) {
        // SAFETY: `kill` touches no memory.
        unsafe { libc::kill(self.0, signal) };
    }

    /// Signals the group that the process leads, if any of it is still there.
    pub(super) fn signal_group(self, signal: libc::c_int) {
        // SAFETY: `killpg` touches no memory.
        unsafe { libc::killpg(self.0, signal) };
    }
}

/// The result of trying to reap a child.
pub(super) enum Reaped {
    Child(u32, ExitStatus),
    AllAlive,
    NoneLeft,
}

/// Reaps one child of this process that has exited, without waiting.
pub(super) fn reap() -> Reaped {
    let mut status = 0;
    // SAFETY: `status` is valid for the one write.
    match unsafe { libc::waitpid(-1, &raw mut status, libc::WNOHANG) } {
        0 => Reaped::AllAlive,
        -1 => Reaped::NoneLeft,
        pid => Reaped::Child(pid.unsigned_abs(), ExitStatus::from_raw(status)),
    }
}

/// Lets the process that `command` starts, and no other, inherit `socket`.
pub(super) fn pass_socket(command: &mut Command, socket: &UnixStream) -> RawFd {
    let descriptor = socket.as_raw_fd();
    // SAFETY: `fcntl` is safe between `fork` and `exec`, and the closure allocates nothing.
    unsafe {
        command.pre_exec(move || match libc::fcntl(descriptor, libc::F_SETFD, 0) {
            -1 => Err(io::Error::last_os_error()),
            _ => Ok(()),
        });
    }
    descriptor
}

/// Opens the socket of [`pass_socket`], and keeps it from our own children.
pub(super) fn inherit_socket(descriptor: RawFd) -> io::Result<UnixStream> {
    // SAFETY: `fcntl` touches no memory, and fails on a descriptor that is not open. The copy
    // that it makes has no other owner.
    unsafe {
        libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
        match libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 0) {
            -1 => Err(io::Error::last_os_error()),
            copy => Ok(UnixStream::from_raw_fd(copy)),
        }
    }
}

/// Makes this process the parent of every descendant that loses its own, and renames it.
#[cfg(target_os = "linux")]
pub(super) fn adopt_orphans(name: &std::ffi::CStr) {
    // SAFETY: the first call touches no memory, and the second only reads the string.
    unsafe {
        libc::prctl(libc::PR_SET_CHILD_SUBREAPER, libc::c_ulong::from(true));
        libc::prctl(libc::PR_SET_NAME, name.as_ptr());
    }
}

/// Has the kernel kill the process that `command` starts when the calling thread ends.
#[cfg(target_os = "linux")]
pub(super) fn die_with_us(command: &mut Command) {
    // SAFETY: `prctl` is safe between `fork` and `exec`, and the closure allocates nothing.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            Ok(())
        });
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn adopt_orphans(_: &std::ffi::CStr) {}

#[cfg(not(target_os = "linux"))]
pub(super) fn die_with_us(_: &mut Command) {}
