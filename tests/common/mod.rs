//! Runs the binary as a user would, in a folder of its own.

#![allow(dead_code, reason = "each test file uses its own part of this")]

use std::{
    env,
    fmt::Write as _,
    fs,
    path::{Path, PathBuf},
    process::{Command, Output},
};

use tailcut_predictor::{LoggedRun, Protocol, RunLog, Subject};
use tailcut_strategies::{Effort, Policy, Probe, Unit, Watch, Work, run_seed};

pub const TAILCUT: &str = env!("CARGO_BIN_EXE_tailcut");

/// A grid that has a completion as a Latin square. As a Sudoku it has none, though its givens do not
/// clash: the first row needs a 3 in the first box, which has one.
pub const LATIN_ONLY: &str = ". . 1 2\n3 . . .\n. . . .\n. . . .\n";

/// An empty folder that is removed with this value.
pub struct Sandbox(tempfile::TempDir);

/// How a command ended.
#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `tailcut` with these arguments, which are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(TAILCUT);
        command.args(arguments.split_whitespace()).current_dir(self.root());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.command(arguments).output().unwrap().into()
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    /// Asserts an error whose message holds `hint`.
    #[track_caller]
    pub fn fails_with(self, hint: &str) -> Self {
        assert!(self.stderr.contains(hint), "no `{hint}` in {self:#?}");
        self.exits(1)
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:#?}"))
    }
}

/// One pigeon more than `holes`, in DIMACS.
pub fn pigeonhole(holes: usize) -> String {
    let clauses = holes + 1 + holes * holes * (holes + 1) / 2;
    let mut text = format!("p cnf {} {clauses}\n", holes * (holes + 1));
    for pigeon in 0..=holes {
        (1..=holes).for_each(|hole| write!(text, "{} ", pigeon * holes + hole).unwrap());
        text += "0\n";
        for (other, hole) in
            (0..pigeon).flat_map(|other| (1..=holes).map(move |hole| (other, hole)))
        {
            writeln!(text, "-{} -{} 0", pigeon * holes + hole, other * holes + hole).unwrap();
        }
    }
    text
}

/// Uniform 3-SAT, in DIMACS. From about 1,000 variables on, five clauses a variable are hopeless for
/// every engine.
pub fn random_formula(variables: usize, clauses: usize) -> String {
    let mut text = format!("p cnf {variables} {clauses}\n");
    for place in 0..3 * clauses as u64 {
        let bits = run_seed(1, place);
        let (sign, end) =
            (if bits & 1 == 1 { "-" } else { "" }, if place % 3 == 2 { " 0\n" } else { " " });
        write!(text, "{sign}{}{end}", 1 + (bits >> 1) % variables as u64).unwrap();
    }
    text
}

/// Fills `logs` as `run --strategy fixed:0.4 --log-dir logs` would, but with no clock: 12 runs of a
/// shell script on each of 16 instances. Every other run hangs, and the rest take 50 ms. From
/// `first_line` on, a run reports the probe `gloom` every 2 ms. That is 1 if the run will hang and
/// 0 if not, or else, if it `tells` nothing, a coin's toss.
pub fn log_moody_runs(sandbox: &Sandbox, first_line: u64, tells: bool) {
    let (log, probes) = (RunLog::create(sandbox.path("logs")).unwrap(), [Probe::new("gloom")]);
    let at = |milliseconds: u64| {
        let lines = (milliseconds - first_line) / 2;
        let work = Work { nodes: lines, backtracks: lines, ticks: milliseconds * 100_000 };
        Effort::new(work, Some(milliseconds as f64 / 1000.0))
    };
    for (instance, index) in (0..16).flat_map(|instance| (0..12).map(move |run| (instance, run))) {
        let hangs = index % 2 == 1;
        let gloom = if tells { hangs } else { run_seed(instance, index) & 1 == 1 };
        let (end, mut watch) =
            (if hangs { 400 } else { 50 }, Watch::begin(Policy::never(Unit::Seconds), &probes));
        (first_line..end).step_by(2).for_each(|now| watch.observe(at(now), &[f64::from(gloom)]));
        let subject = Subject::new(format!("<b>{instance}"), "command sh", &probes);
        let protocol = Protocol::new(Unit::Seconds, 0.02, 0.4);
        log.add(&LoggedRun::new(subject, protocol, index, watch.end(!hangs, at(end)).0)).unwrap();
    }
}

/// Whether an outside program is installed. If not, the test says that it is skipped, or fails
/// where `TAILCUT_REQUIRE_TOOLS` is set.
pub fn has_program(name: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    let found = env::split_paths(&path).any(|folder| folder.join(name).is_file());
    assert!(found || env::var_os("TAILCUT_REQUIRE_TOOLS").is_none(), "`{name}` is not installed");
    if !found {
        // Written past the test harness, which would hide it.
        let notice = format!("skipped a check: `{name}` is not installed\n");
        std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
    }
    found
}
