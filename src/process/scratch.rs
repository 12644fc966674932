//! A temporary folder that goes away however we end.

use std::{
    io,
    net::Shutdown,
    os::unix::net::UnixStream,
    path::Path,
    process::{Child, Stdio},
};

use tempfile::TempDir;

use super::protocol::{self, Order};

/// A folder for the files of child processes. A keeper removes it if we are killed.
pub(crate) struct Scratch {
    folder: TempDir,
    keeper: Child,
    socket: UnixStream,
}

impl Scratch {
    pub(crate) fn new() -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("tailcut-").tempdir()?;
        let order = Order::Sweep(folder.path().to_owned());
        let (keeper, socket) = protocol::start_keeper(&order, [(); 3].map(|()| Stdio::null()))?;
        Ok(Self { folder, keeper, socket })
    }

    pub(crate) fn path(&self) -> &Path {
        self.folder.path()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Write);
        let _ = self.keeper.wait();
    }
}
