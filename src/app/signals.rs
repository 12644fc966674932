//! Turns Ctrl-C and SIGTERM into an [`Interrupt`].

use std::{io, sync::Arc};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::Interrupt;

impl Interrupt {
    /// A flag that Ctrl-C and SIGTERM raise. From now on they no longer end the process.
    pub(crate) fn on_signals() -> io::Result<Self> {
        let interrupt = Self::new();
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&interrupt.0))?;
        }
        Ok(interrupt)
    }
}
