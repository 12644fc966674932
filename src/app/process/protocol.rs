//! What we and a keeper tell each other, as lines of JSON on a socket.
//!
//! There is no order to kill. Closing the socket says that, so that our death says it too.

use std::{
    ffi::OsString,
    fmt,
    io::{self, BufRead, BufReader, Write},
    os::unix::{net::UnixStream, process::CommandExt},
    process::{Child, Command, Stdio},
    time::Duration,
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Launch, sys};

/// The keeper goes by a name of its own, so that `killall -9 tailcut` leaves it to clean up.
pub(super) const KEEPER_NAME: &std::ffi::CStr = c"keeper";

#[derive(Serialize, Deserialize)]
pub(super) enum Order {
    Start(Launch),
    Suspend,
    Resume,
    /// Make a temporary folder, and remove it when the socket closes.
    HoldFolder,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Notice {
    Started { pid: u32 },
    Ended(Report),
    Folder(Result<OsString, String>),
}

/// The end of a program. All that it started is gone too.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Report {
    pub(crate) ending: Ending,
    /// Wall time, without the time for which it was suspended.
    pub(crate) time: Duration,
}

/// Why a program ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Ending {
    Exited(i32),
    Signalled(i32),
    OutOfTime,
    OutOfMemory,
    /// We ended it, or its keeper was told to go.
    Cancelled,
    NotStarted(String),
}

impl fmt::Display for Ending {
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

/// Starts a keeper on its first order. It hands the three streams on to its program.
pub(super) fn start_keeper(order: &Order, streams: [Stdio; 3]) -> io::Result<(Child, UnixStream)> {
    let (ours, theirs) = UnixStream::pair()?;
    // The link still works after an upgrade has replaced the file.
    let this_program =
        if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { std::env::current_exe()? };
    let mut command = Command::new(this_program);
    let descriptor = sys::bequeath(&mut command, &theirs);
    let [input, output, errors] = streams;
    command.arg0(&*KEEPER_NAME.to_string_lossy());
    command.args(["run", "--keeper", &descriptor.to_string()]);
    // In a group of its own, it survives a signal to ours.
    let keeper = command.process_group(0).stdin(input).stdout(output).stderr(errors).spawn()?;
    drop(theirs);
    send(&ours, order)?;
    Ok((keeper, ours))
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
