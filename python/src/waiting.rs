//! Long work, during which other Python threads run and Ctrl-C gets through.

use std::{
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use pyo3::{exceptions::PyRuntimeError, prelude::*};
use tailcut::{Interrupt, bindings::Failure};

use crate::error::exception;

/// How often Python handles its signals. Each time may cost a wait of 5 ms for the GIL.
pub(crate) const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// Does `work` on another thread. If a signal's handler raises, the work is told to stop, and is not
/// waited for, since reading a file cannot be stopped.
pub(crate) fn wait_for<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Interrupt) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let ((sender, mut receiver), interrupt) = (mpsc::channel(), Interrupt::new());
    let watched = interrupt.clone();
    thread::Builder::new().spawn(move || drop(sender.send(work(watched))))?;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(result) => return result.map_err(exception),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| interrupt.raise())?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "tailcut has a bug, which standard error describes",
                ));
            }
        }
    }
}
