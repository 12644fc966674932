//! How each run ended: by a word, a truth value or an exit code.
//!
//! As a truth value 0 means unsolved, and as an exit code it means solved. The column's name, its other numbers and
//! the run times tell which it is. If they do not, the user has to.

use std::collections::HashMap;

use tailcut_instances::sheet::{Row, Sheet, SheetError, quoted};

use crate::{read::cells::is_missing, table::Status};

/// The exit codes for satisfiable, unsatisfiable and optimal in the SAT and MaxSAT competitions.
const ANSWERS: [i64; 3] = [10, 20, 30];
/// Those of `timeout`, and of a program that was killed at a limit, as shells and Python report them.
const KILLED: [i64; 8] = [124, 137, 142, 143, 152, -9, -15, -24];
/// Runs that reached one time limit differ by less than this share of it.
const JITTER: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct StatusColumn {
    pub column: usize,
    pub kind: StatusKind,
}

/// What the numbers in a column of outcomes mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum StatusKind {
    /// 1 is a solved run.
    Solved,
    /// 0 is a solved run.
    TimedOut,
    ExitCode,
    Unknown,
}

/// What is known of a run before its status is read.
pub(super) struct Evidence<'a> {
    pub row: Row<'a>,
    pub solver: &'a str,
    pub seconds: Option<f64>,
    pub optimizes: bool,
}

impl StatusColumn {
    /// The status of each run, unless its cell is empty. `success` lists the cells that mean solved, if the user has.
    pub fn read(
        mut self,
        sheet: &Sheet,
        runs: &[Evidence],
        success: &[String],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Option<Status>>, SheetError> {
        if success.is_empty() {
            let name = quoted(&sheet.header()[self.column].text);
            let kind = self
                .settle_kind(runs)
                .map_err(|doubt| sheet.error(format!("in {name}, {doubt}")))?;
            if kind != self.kind && matches!(kind, StatusKind::ExitCode | StatusKind::TimedOut) {
                warnings.push(format!("{name} is read as exit codes, of which 0, 10, 20 and 30 mean solved; --success changes that"));
            }
            self.kind = kind;
        }
        let status = |run: &Evidence| {
            match run.row.text(self.column) {
            cell if is_missing(cell) => Ok(None),
            cell if success.is_empty() => self.status(run).map(Some).ok_or_else(|| {
                run.row.error(format!("cannot tell whether {} means solved: write ok, timeout or crash, or list what does with --success", quoted(cell)))
            }),
            cell => {
                let code = self.code(run);
                let is_listed = success.iter().map(|value| value.trim()).any(|value| value.eq_ignore_ascii_case(cell) || code.is_some() && value.parse().ok() == code);
                Ok(Some(if is_listed { Status::Solved } else { unsolved_status(cell).unwrap_or(Status::Timeout) }))
            }
        }
        };
        runs.iter().map(status).collect()
    }

    fn settle_kind(self, runs: &[Evidence]) -> Result<StatusKind, &'static str> {
        let coded = || runs.iter().filter_map(|run| Some((self.code(run)?, run)));
        let mut has_zero_and_answer: HashMap<&str, (bool, bool)> = HashMap::new();
        for (code, run) in coded() {
            let (zero, answer) = has_zero_and_answer.entry(run.solver).or_default();
            (*zero, *answer) = (*zero || code == 0, *answer || ANSWERS.contains(&code));
        }
        if has_zero_and_answer.values().any(|&(zero, answer)| zero && answer) {
            return Err(
                "a solver has exit code 0 beside 10 or 20, and a SAT solver gives 0 when it has no answer: \
                 add --success 10,20 if those runs are unsolved, or --success 0,10,20 if they are solved",
            );
        }
        if coded().any(|(code, _)| code != 0 && code != 1) {
            let is_usual =
                coded().any(|(code, _)| ANSWERS.contains(&code) || KILLED.contains(&code));
            return (is_usual || self.kind == StatusKind::ExitCode).then_some(StatusKind::ExitCode).ok_or(
                "the numbers are neither truth values nor the usual exit codes: list those of a solved run with --success",
            );
        }
        if self.kind != StatusKind::Unknown {
            return Ok(self.kind);
        }
        // The runs that timed out are the longest, and all about as long.
        let times = |wanted| {
            coded()
                .filter(move |&(code, _)| code == wanted)
                .map(|(_, run)| run.seconds.unwrap_or(f64::INFINITY))
        };
        let outlast = |a, b| {
            times(a).fold(f64::INFINITY, f64::min) >= (1.0 - JITTER) * times(b).fold(0.0, f64::max)
        };
        match (times(0).next(), times(1).next()) {
            (None, _) => Ok(StatusKind::Solved),
            (_, None) => Ok(StatusKind::ExitCode),
            _ if outlast(0, 1) && !outlast(1, 0) => Ok(StatusKind::Solved),
            _ if outlast(1, 0) && !outlast(0, 1) => Ok(StatusKind::TimedOut),
            _ => Err(
                "0 may be an exit code or mean false: add --success 0 if those runs are solved, or --success 1 if they are not",
            ),
        }
    }

    fn status(self, run: &Evidence) -> Option<Status> {
        let word = run.row.text(self.column).to_lowercase();
        let solved_if = |is_solved| Some(if is_solved { Status::Solved } else { Status::Timeout });
        let truth = |is_true: bool| solved_if(is_true != (self.kind == StatusKind::TimedOut));
        match (self.code(run), word.as_str()) {
            (Some(code), _) if self.kind != StatusKind::ExitCode => truth(code == 1),
            // A solution without a proof does not finish an optimization run.
            (Some(10), _) | (_, "sat" | "satisfiable") => solved_if(!run.optimizes),
            (Some(code), _) if code == 0 || ANSWERS.contains(&code) => Some(Status::Solved),
            (Some(code), _) if KILLED.contains(&code) => Some(Status::Timeout),
            (Some(_), _) => Some(Status::Failed),
            (_, "true" | "yes" | "y") => truth(true),
            (_, "false" | "no" | "n") => truth(false),
            (
                _,
                "ok" | "solved" | "success" | "unsat" | "uns" | "unsatisfiable" | "opt" | "optimal",
            ) => Some(Status::Solved),
            _ => unsolved_status(&word),
        }
    }

    fn code(self, run: &Evidence) -> Option<i64> {
        let has_digit = run.row.text(self.column).contains(|c: char| c.is_ascii_digit());
        let number = has_digit.then(|| run.row.number(self.column))?.ok()?;
        (number.fract() == 0.0).then_some(number as i64)
    }
}

/// The status that a word such as `timeout` or `crash` stands for.
pub(super) fn unsolved_status(word: &str) -> Option<Status> {
    match word.to_lowercase().as_str() {
        "timeout" | "time-out" | "time out" | "timed out" | "to" | "t" | "t/o" | "inf"
        | "unsolved" | "unknown" | "unk" => Some(Status::Timeout),
        "memout" | "mo" | "crash" | "error" | "failed" | "other" | "not_applicable" => {
            Some(Status::Failed)
        }
        _ => None,
    }
}
