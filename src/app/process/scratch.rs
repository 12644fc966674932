//! A temporary folder that goes away however we end.

use std::{
    io,
    net::Shutdown,
    os::unix::net::UnixStream,
    path::{Path, PathBuf},
    process::{Child, Stdio},
};

use super::protocol::{self, Notice, Order};

/// A folder for the files of child processes. A keeper makes it as well as removes it, so there is
/// no moment at which our death would leave it behind.
pub(crate) struct Scratch {
    folder: PathBuf,
    keeper: Child,
    socket: UnixStream,
}

impl Scratch {
    pub(crate) fn new() -> io::Result<Self> {
        let streams = [(); 3].map(|()| Stdio::null());
        let (keeper, socket) = protocol::start_keeper(&Order::HoldFolder, streams)?;
        let mut scratch = Self { folder: PathBuf::new(), keeper, socket };
        scratch.folder = match protocol::receive(scratch.socket.try_clone()?).next() {
            Some(Notice::Folder(folder)) => folder.map_err(io::Error::other)?.into(),
            _ => return Err(io::Error::other("the keeper of a temporary folder has died")),
        };
        Ok(scratch)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.folder
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Write);
        let _ = self.keeper.wait();
    }
}
