//! All the processes below a reaper, found through `/proc`.
//!
//! A process group is not enough: MiniZinc puts its solver in a new one, and a daemon leaves the
//! session too. The group is signalled as well, which is all that works without `/proc`.

use std::{collections::HashSet, fs, process, thread, time::Duration};

use libc::{SIGCONT, SIGKILL, SIGSTOP};

use super::sys::{self, Pid, Reaped};

/// How long to wait for killed children to exit before looking for the orphans that they leave.
const EXIT_WAIT: Duration = Duration::from_micros(200);

/// The descendants of this process.
pub(super) struct ProcessTree {
    /// The program that we started, which leads a process group.
    pub(super) root: Pid,
}

impl ProcessTree {
    /// Stops every process before listing its children, so that it cannot start one unseen.
    pub(super) fn suspend(&self) {
        self.root.signal_group(SIGSTOP);
        descendants(|pid| pid.signal(SIGSTOP));
    }

    /// Resumes children first, so that no parent wakes to find a stopped child.
    pub(super) fn resume(&self) {
        for pid in descendants(|_| ()).into_iter().rev() {
            pid.signal(SIGCONT);
        }
        self.root.signal_group(SIGCONT);
    }

    /// The memory that the processes hold together, in bytes.
    pub(super) fn resident_bytes(&self) -> u64 {
        let kibibytes = |pid: Pid| -> Option<u64> {
            status_field(pid.id(), "VmRSS:")?.split_whitespace().next()?.parse().ok()
        };
        descendants(|_| ()).into_iter().filter_map(kibibytes).sum::<u64>() * 1024
    }

    /// Kills everything, and returns once it is gone.
    ///
    /// It goes a generation at a time, as we adopt the orphans. Only we can reap our own
    /// children, so their ids cannot be reused between the listing and the signal.
    pub(super) fn kill(&self) {
        self.root.signal_group(SIGKILL);
        loop {
            match sys::reap() {
                Reaped::NoneLeft => return,
                Reaped::Child(..) => {}
                Reaped::AllAlive => {
                    children(process::id()).into_iter().for_each(|pid| pid.signal(SIGKILL));
                    thread::sleep(EXIT_WAIT);
                }
            }
        }
    }
}

/// Whether a process is stopped, as by Ctrl-Z.
pub(super) fn is_stopped(id: u32) -> bool {
    status_field(id, "State:").is_some_and(|state| state.starts_with('T'))
}

/// Lists our descendants, parents first, and visits each before looking for its children.
fn descendants(mut visit: impl FnMut(Pid)) -> Vec<Pid> {
    let mut found = children(process::id());
    let mut seen: HashSet<Pid> = found.iter().copied().collect();
    let mut next = 0;
    while let Some(&pid) = found.get(next) {
        visit(pid);
        found.extend(children(pid.id()).into_iter().filter(|&child| seen.insert(child)));
        next += 1;
    }
    found
}

fn children(parent: u32) -> Vec<Pid> {
    if fs::exists("/proc/thread-self/children").unwrap_or(false) {
        listed_children(parent)
    } else {
        scanned_children(parent)
    }
}

/// Reads the kernel's lists, one for each thread of the parent.
fn listed_children(parent: u32) -> Vec<Pid> {
    let mut children = Vec::new();
    for thread in fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten() {
        let list = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
        children.extend(list.split_whitespace().filter_map(|id| Pid::new(id.parse().ok()?)));
    }
    children
}

/// Asks every process for its parent, on kernels that were built without those lists.
fn scanned_children(parent: u32) -> Vec<Pid> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    entries
        .filter_map(|entry| Pid::new(entry.file_name().to_str()?.parse().ok()?))
        .filter(|pid| status_field(pid.id(), "PPid:").is_some_and(|id| id.parse() == Ok(parent)))
        .collect()
}

fn status_field(id: u32, name: &str) -> Option<String> {
    // The program's name is in there too, and need not be UTF-8.
    let status = fs::read(format!("/proc/{id}/status")).ok()?;
    let status = String::from_utf8_lossy(&status);
    status.lines().find_map(|line| Some(line.strip_prefix(name)?.trim().to_owned()))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_child_is_found_with_and_without_the_kernels_lists() {
        let mut child = process::Command::new("sleep").arg("60").spawn().unwrap();
        let pid = Pid::new(child.id()).unwrap();
        let found = [children(process::id()), scanned_children(process::id())];
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(found.iter().all(|children| children.contains(&pid)));
    }
}
