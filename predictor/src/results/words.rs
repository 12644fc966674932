//! The words and codes with which people and programs say how a run ended.

use tailcut_instances::sheet::plain;

/// What one cell says of a run, from the best news to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    /// It ended normally, which counts as solved unless another cell objects.
    Exited,
    Solved,
    /// It answered sat, or true.
    Yes,
    /// It answered unsat, or false.
    No,
    /// An exit code of failure, which a program may also give with an answer.
    ErrorCode,
    /// It is marked as not finished, with no cause.
    Unfinished,
    /// It gave no answer. Only its time tells whether it was stopped or gave up.
    Unsolved,
    /// It was stopped from outside, perhaps for a cause that another cell names.
    Killed,
    Failed,
    TimedOut,
    /// Its answer, if it gave one, is wrong.
    Incorrect,
    Wrong,
}

/// The words of each status, in lower case and without spaces or punctuation.
const WORDS: [(Status, &str); 9] = [
    (Status::Exited, "ok done finished complete completed normal"),
    (
        Status::Solved,
        "solved success successful succeeded correct pass passed opt optimal optimum optimumfound \
         optimalsolution allsolutions infeasible unbounded proved theorem countersatisfiable",
    ),
    (Status::Yes, "sat satisfiable satisfied ssatisfiable satverified"),
    (Status::No, "unsat uns unsatisfiable sunsatisfiable unsatverified"),
    (
        Status::Unsolved,
        "unsolved unknown unk sunknown starexecunknown indet indeterminate undecided incomplete \
         unfinished notsolved noanswer resourceout",
    ),
    (
        Status::Killed,
        "killed cancelled canceled interrupted terminated stopped preempted sigkill sigterm",
    ),
    (
        Status::Failed,
        "fail failed failure crash crashed error err exception abort aborted assertion segfault \
         segmentationfault sigsegv sigabrt memout memoryout memory memorylimit memlimit \
         memorylimitexceeded outofmemory outofjavamemory oom mo mle runtimeerror gaveup \
         unsupported notapplicable other nodefail",
    ),
    (
        Status::TimedOut,
        "timeout timedout to tle oot outoftime timelimit timelimitexceeded timelimitreached \
         sigxcpu cutoff censored deadline dnf inf infinity",
    ),
    (Status::Wrong, "wrong wronganswer incorrect unsound satincorrect unsatincorrect"),
];
/// Spreadsheets write truth values in their user's language.
const TRUE: &str = "true yes t y wahr vrai verdadero vero waar ja oui";
const FALSE: &str = "false no f n falsch faux falso onwaar nein non";
const MISSING: [&str; 11] =
    ["", "?", "-", "--", "na", "n/a", "#n/a", "<na>", "nan", "null", "none"];

/// The exit codes of `timeout`, and of a program that has used up its processor time.
const TIMED_OUT: [i64; 4] = [124, 142, 152, -24];
/// Those after SIGINT, SIGKILL and SIGTERM, as shells and Python report them.
const KILLED: [i64; 6] = [130, 137, 143, -2, -9, -15];
/// Those after SIGILL, SIGABRT, SIGBUS, SIGFPE and SIGSEGV.
const CRASHED: [i64; 10] = [132, 134, 135, 136, 139, -4, -6, -7, -8, -11];

impl Status {
    /// That of a word such as `SAT`, `timeout (wallclock)` or `CANCELLED by 1000`.
    pub fn of_word(cell: &str) -> Option<Self> {
        let cell = &*plain(cell);
        if !cell.starts_with(|c: char| c.is_alphabetic() || c == '=') {
            return None;
        }
        let known = |text: &str| {
            let word = text.replace(|c: char| !c.is_alphanumeric(), "");
            WORDS.iter().find(|(_, words)| is_among(&word, words)).map(|&(status, _)| status)
        };
        known(cell).or_else(|| {
            let (word, detail) = cell.split_once(['(', ':']).or_else(|| cell.split_once(" by "))?;
            Some(known(word)?.max(known(detail).unwrap_or(Self::Exited)))
        })
    }

    /// That of an exit code. SAT and MaxSAT solvers give 10, 20 and 30 with their answers.
    pub fn of_exit_code(code: i64) -> Self {
        match code {
            0 => Self::Exited,
            10 => Self::Yes,
            20 => Self::No,
            30 => Self::Solved,
            _ if TIMED_OUT.contains(&code) => Self::TimedOut,
            _ if KILLED.contains(&code) => Self::Killed,
            _ if CRASHED.contains(&code) => Self::Failed,
            _ => Self::ErrorCode,
        }
    }

    pub fn is_success(self) -> bool {
        self <= Self::No
    }

    pub fn is_answer(self) -> bool {
        matches!(self, Self::Yes | Self::No)
    }
}

/// All that the cells of a run say of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Statuses(u16);

/// Only the first answer counts: to a verifier, exit code 10 may mean false.
impl Extend<Status> for Statuses {
    fn extend<I: IntoIterator<Item = Status>>(&mut self, statuses: I) {
        for status in statuses {
            if !(status.is_answer() && self.answer().is_some()) {
                self.0 |= 1 << status as u16;
            }
        }
    }
}

impl Statuses {
    fn has(self, status: Status) -> bool {
        self.0 & 1 << status as u16 != 0
    }

    pub fn answer(self) -> Option<Status> {
        [Status::Yes, Status::No].into_iter().find(|&answer| self.has(answer))
    }

    /// The one status that they come to: `Solved`, `Wrong`, `Failed`, `TimedOut`, or one that leaves
    /// the cause open. `None` if nothing is said.
    pub fn combined(self) -> Option<Status> {
        use Status::*;
        let has_objection = self.has(Unsolved) || self.has(Unfinished);
        let is_solved = (self.has(Solved) || self.answer().is_some()) && !has_objection;
        Some(match () {
            _ if self.0 == 0 => return None,
            _ if self.has(Wrong) => Wrong,
            _ if self.has(TimedOut) => TimedOut,
            _ if self.has(Failed) => Failed,
            _ if self.has(Killed) => Killed,
            _ if self.has(ErrorCode) && !is_solved => Failed,
            _ if self.has(Unsolved) || (self.has(Unfinished) && self.has(Exited)) => Unsolved,
            _ if self.has(Unfinished) => Unfinished,
            _ if self.has(Incorrect) && is_solved => Wrong,
            _ if self.has(Incorrect) => Unsolved,
            _ => Solved,
        })
    }
}

pub(super) fn truth(cell: &str) -> Option<bool> {
    let cell = &*plain(cell);
    (is_among(cell, TRUE) || is_among(cell, FALSE)).then(|| is_among(cell, TRUE))
}

pub(super) fn is_status(cell: &str) -> bool {
    Status::of_word(cell).is_some() || truth(cell).is_some()
}

/// A verifier's `true`, `false` or `false(unreach-call)` as an answer.
pub(super) fn verdict(cell: &str) -> Option<Status> {
    let word = cell.split('(').next().unwrap_or(cell).trim();
    truth(word).map(|holds| if holds { Status::Yes } else { Status::No })
}

/// Whether a cell is one of the usual ways to write that there is no value.
pub fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell is one of some words, which spaces separate.
pub(super) fn is_among(cell: &str, words: &str) -> bool {
    words.split(' ').any(|word| cell.eq_ignore_ascii_case(word))
}
