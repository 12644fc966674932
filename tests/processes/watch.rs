//! Finds the processes that a test has started: they are the ones that work in its sandbox.

use std::{
    fs,
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use crate::common::{Ran, Sandbox};

pub struct Process {
    pub id: u32,
    pub name: String,
    pub stopped: bool,
}

pub fn processes(sandbox: &Sandbox) -> Vec<Process> {
    let root = sandbox.root().canonicalize().unwrap();
    let describe = |entry: fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        fs::read_link(entry.path().join("cwd")).ok().filter(|folder| *folder == root)?;
        let stat = fs::read_to_string(entry.path().join("stat")).ok()?;
        let (name, rest) = stat.split_once('(')?.1.rsplit_once(") ")?;
        Some(Process { id, name: name.to_owned(), stopped: rest.starts_with('T') })
    };
    fs::read_dir("/proc").unwrap().flatten().filter_map(describe).collect()
}

/// How many processes of this name are running, and how many are stopped.
pub fn count(sandbox: &Sandbox, name: &str) -> (usize, usize) {
    let named: Vec<_> =
        processes(sandbox).into_iter().filter(|process| process.name == name).collect();
    let stopped = named.iter().filter(|process| process.stopped).count();
    (named.len() - stopped, stopped)
}

#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60), "still waiting until {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

pub fn signal(id: u32, name: &str) {
    let script = format!("kill -{name} {id}");
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}

/// Starts a command whose output is read when it has ended.
pub fn start(mut command: Command) -> Child {
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// A shell function for solvers: `after TEXT` waits until tailcut has said so.
pub const AFTER: &str = "after() { until grep -q \"$1\" said; do sleep 0.01; done; }";

/// Runs a command with its standard error in the file `said`, where solvers can follow it.
pub fn run_logged(sandbox: &Sandbox, mut command: Command) -> Ran {
    let said = fs::File::create(sandbox.path("said")).unwrap();
    let ran = Ran::from(command.stderr(said).output().unwrap());
    Ran { stderr: sandbox.read("said"), ..ran }
}
