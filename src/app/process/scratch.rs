//! A temporary folder that is removed even if we are killed.

use std::{
    io,
    net::Shutdown,
    os::unix::net::UnixStream,
    path::{Path, PathBuf},
    process::{Child, Stdio},
};

use super::protocol::{self, Instruction, Notification};

/// A folder for the files of child processes. A reaper both creates and removes it, so it is not
/// left behind whenever we are killed.
pub(crate) struct ScratchFolder {
    folder: PathBuf,
    reaper: Child,
    socket: UnixStream,
}

impl ScratchFolder {
    pub(crate) fn new() -> io::Result<Self> {
        let streams = [(); 3].map(|()| Stdio::null());
        let (reaper, socket) = protocol::start_reaper(&Instruction::HoldFolder, streams)?;
        let mut scratch = Self { folder: PathBuf::new(), reaper, socket };
        scratch.folder = match protocol::receive(scratch.socket.try_clone()?).next() {
            Some(Notification::Folder(folder)) => folder.map_err(io::Error::other)?.into(),
            _ => return Err(io::Error::other("the reaper of a temporary folder has died")),
        };
        Ok(scratch)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.folder
    }
}

impl Drop for ScratchFolder {
    fn drop(&mut self) {
        let _ = self.socket.shutdown(Shutdown::Write);
        let _ = self.reaper.wait();
    }
}
