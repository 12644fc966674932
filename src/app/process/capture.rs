//! Runs one program to its end, for what it prints.

use std::{io, process::Stdio};

use super::{
    command::Invocation,
    lines::OutputTail,
    protocol::ExitReason,
    supervisor::{ChildEvent, POLL, Supervisor},
};

/// Of a longer output, only the end is kept.
const MOST_OUTPUT: usize = 16 << 20;

pub(crate) struct Captured {
    pub(crate) reason: ExitReason,
    pub(crate) output: String,
    pub(crate) errors: OutputTail,
}

/// The program is cancelled as soon as `must_stop` says so.
pub(crate) fn capture(
    invocation: Invocation,
    must_stop: impl Fn() -> bool,
) -> io::Result<Captured> {
    let mut supervisor = Supervisor::new();
    supervisor.start(invocation, Stdio::null())?;
    let (mut output, mut errors) = (Vec::new(), OutputTail::default());
    loop {
        if must_stop() {
            supervisor.cancel_all();
        }
        match supervisor.next_event(POLL).map(|(_, event)| event) {
            Some(ChildEvent::Output(piece)) => {
                if output.len() > MOST_OUTPUT {
                    output.drain(..MOST_OUTPUT / 2);
                }
                output.extend(piece);
            }
            Some(ChildEvent::Errors(piece)) => errors.feed(&piece),
            Some(ChildEvent::Ended(exit)) => {
                let output = String::from_utf8_lossy(&output).into_owned();
                return Ok(Captured { reason: exit.reason, output, errors });
            }
            None => {}
        }
    }
}
