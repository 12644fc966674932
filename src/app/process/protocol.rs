//! What we and a reaper tell each other, as lines of JSON on a socket.
//!
//! There is no instruction to kill. The reaper kills when the socket closes, as it does if we die.

use std::{
    ffi::OsString,
    fmt,
    io::{self, BufRead, BufReader, Write},
    os::unix::{net::UnixStream, process::CommandExt},
    process::{Child, Command, Stdio},
    time::Duration,
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{command::Invocation, sys};
use crate::app::invocation;

/// The reaper has its own process name, so that `killall -9 tailcut` leaves it to clean up.
pub(super) const REAPER_NAME: &std::ffi::CStr = c"reaper";

#[derive(Serialize, Deserialize)]
pub(super) enum Instruction {
    Start(Invocation),
    Suspend,
    Resume,
    /// Send SIGUSR1 to the program itself, which asks it to restart in place.
    RestartInPlace,
    /// Make a temporary folder, and remove it when the socket closes.
    HoldFolder,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Notification {
    Started { pid: u32 },
    Ended(Exit),
    Folder(Result<OsString, String>),
}

/// How and when a program ended. Its descendants are gone too.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Exit {
    pub(crate) reason: ExitReason,
    /// Wall time, without the time for which it was suspended.
    pub(crate) time: Duration,
}

/// Why a program ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum ExitReason {
    Exited(i32),
    Signalled(i32),
    OutOfTime,
    OutOfMemory,
    /// We ended it, or a signal ended its reaper.
    Cancelled,
    NotStarted(String),
}

impl fmt::Display for ExitReason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exited(code) => write!(formatter, "exited with code {code}"),
            Self::Signalled(signal) => match signal_hook::low_level::signal_name(*signal) {
                Some(name) => write!(formatter, "died of {name}"),
                None => write!(formatter, "died of signal {signal}"),
            },
            Self::OutOfTime => formatter.write_str("ran out of time"),
            Self::OutOfMemory => formatter.write_str("passed its memory limit"),
            Self::Cancelled => formatter.write_str("was cancelled"),
            Self::NotStarted(reason) => write!(formatter, "could not be started: {reason}"),
        }
    }
}

/// Starts a reaper and sends its first instruction. It hands the three streams on to its program.
pub(super) fn start_reaper(
    instruction: &Instruction,
    streams: [Stdio; 3],
) -> io::Result<(Child, UnixStream)> {
    let (ours, theirs) = UnixStream::pair()?;
    // This link still works after an upgrade has replaced the file.
    let own_link = cfg!(target_os = "linux").then(|| "/proc/self/exe".into());
    let this_program = invocation::script().or(own_link).map_or_else(invocation::program, Ok)?;
    let mut command = Command::new(this_program);
    let descriptor = sys::pass_socket(&mut command, &theirs);
    let [input, output, errors] = streams;
    command.arg0(&*REAPER_NAME.to_string_lossy());
    command.args(["run", "--reaper", &descriptor.to_string()]);
    // In a group of its own, it survives a signal to ours.
    let reaper = command.process_group(0).stdin(input).stdout(output).stderr(errors).spawn()?;
    drop(theirs);
    send(&ours, instruction)?;
    Ok((reaper, ours))
}

pub(super) fn send(mut socket: &UnixStream, message: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    socket.write_all(&line)
}

/// The messages that arrive, until the socket closes.
pub(super) fn receive<T: DeserializeOwned>(socket: UnixStream) -> impl Iterator<Item = T> {
    BufReader::new(socket).lines().map_while(|line| serde_json::from_str(&line.ok()?).ok())
}
