//! What the values in one column of outcomes mean.
//!
//! As a truth value 0 is unsolved, and as an exit code it is a success. `false` may be a verifier's
//! answer, and `t` a time-out. The column's name, its other values and the costs of the runs tell
//! which it is. If they do not, the user has to.

use std::collections::{BTreeMap, BTreeSet};

use tailcut_instances::sheet::{Row, plain};

use super::{
    columns::StatusKind,
    limit::JITTER,
    words::{self, Status},
};

/// The distinct values of a column.
pub(super) type Values<'a> = BTreeMap<&'a str, Value<'a>>;

pub(super) struct Value<'a> {
    pub first_row: Row<'a>,
    pub number: Option<i64>,
    /// The least and the greatest cost of its runs. A run without one counts as the longest.
    pub span: Span,
    /// The solvers that have it.
    pub solvers: BTreeSet<usize>,
    /// What the user has said of it.
    pub given: Option<Status>,
}

#[derive(Clone, Copy)]
pub(super) struct Span {
    pub shortest: f64,
    pub longest: f64,
}

/// How a column writes outcomes.
pub(super) struct Notation {
    pub kind: StatusKind,
    /// Whether true and false are answers.
    pub has_verdicts: bool,
    /// What a `t` stands for in a column without an `f`.
    lone_t: Option<Meaning>,
    /// Whether the user has listed its values of success, so that no other is one.
    is_listed: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Is(Status),
    /// Such as false in a column `timed_out`.
    Nothing,
    Unknown,
}

impl Notation {
    /// `is_alone` if no column before it says which runs gave an answer. The error is a doubt for the user.
    pub fn of(
        kind: StatusKind,
        values: &Values,
        expects_verdicts: bool,
        is_alone: bool,
    ) -> Result<Self, &'static str> {
        let has = |test: fn(&str) -> bool| values.keys().any(|cell| test(cell));
        let has_words = has(|cell| Status::of_word(cell).is_some());
        // Where a time-out has a word of its own, `false` must mean something else.
        let has_verdicts = kind == StatusKind::Any
            && has(|cell| cell.len() > 1 && words::verdict(cell) == Some(Status::No))
            && (expects_verdicts || has_words || has(|cell| cell.contains('(')));
        let lone_t = (kind == StatusKind::Any && !has(|cell| words::truth(cell) == Some(false)))
            .then_some(if has_words { Meaning::Is(Status::TimedOut) } else { Meaning::Unknown });
        let is_listed = values.values().any(|value| value.given == Some(Status::Solved));
        let kind = match kind {
            StatusKind::Ending if is_alone => StatusKind::ExitCode,
            StatusKind::Any if is_listed && is_binary(values) => StatusKind::SOLVED,
            StatusKind::Any | StatusKind::Flag { .. } if !is_listed => {
                kind_of_numbers(kind, values, is_alone)?
            }
            _ => kind,
        };
        if kind == StatusKind::ExitCode && is_alone && !is_listed && zero_is_in_doubt(values) {
            return Err(
                "exit code 0 stands beside 10 or 20, and a SAT solver gives 0 when it has no \
                        answer: add --success 10,20 if those runs are unsolved, or --success 0,10,20 \
                        if they are solved",
            );
        }
        Ok(Self { kind, has_verdicts, lone_t, is_listed })
    }

    pub fn meaning(&self, cell: &str, value: &Value) -> Meaning {
        let own = value.number.map_or_else(|| self.of_word(cell), |number| self.of_number(number));
        match (value.given, own) {
            (Some(Status::Solved), Meaning::Is(answer)) if answer.is_answer() => own,
            (Some(given), _) => Meaning::Is(given),
            _ if !self.is_listed => own,
            (None, Meaning::Is(status)) if status > Status::ErrorCode => own,
            (None, Meaning::Is(Status::ErrorCode)) if self.kind == StatusKind::ExitCode => own,
            _ => Meaning::Is(Status::Unsolved),
        }
    }

    fn of_number(&self, number: i64) -> Meaning {
        Meaning::Is(match (self.kind, number) {
            (StatusKind::Flag { .. }, 0 | 1) => return self.of_truth(number == 1),
            (StatusKind::Signal, 0) => return Meaning::Nothing,
            (StatusKind::Signal, _) => match Status::of_exit_code(128 + number) {
                Status::ErrorCode => Status::Failed,
                status => status,
            },
            (StatusKind::Ending, _) => Status::of_exit_code(number).max(Status::ErrorCode),
            _ => Status::of_exit_code(number),
        })
    }

    fn of_word(&self, cell: &str) -> Meaning {
        let signal = cell.starts_with("signal ").then_some(Status::Failed);
        let status = words::verdict(cell).filter(|_| self.has_verdicts).or(signal);
        let status = status.or_else(|| Status::of_word(cell)).map(Meaning::Is);
        (status.or(self.lone_t.filter(|_| cell.eq_ignore_ascii_case("t"))))
            .or_else(|| words::truth(cell).map(|is_true| self.of_truth(is_true)))
            .unwrap_or(Meaning::Unknown)
    }

    fn of_truth(&self, is_true: bool) -> Meaning {
        let (if_true, if_false) = match self.kind {
            StatusKind::Flag { if_true, if_false } => (if_true, if_false),
            _ => (Status::Solved, Some(Status::Unfinished)),
        };
        if is_true { Meaning::Is(if_true) } else { if_false.map_or(Meaning::Nothing, Meaning::Is) }
    }
}

/// Tells truth values from exit codes, in a column whose name does not promise the latter.
fn kind_of_numbers(
    kind: StatusKind,
    values: &Values,
    is_alone: bool,
) -> Result<StatusKind, &'static str> {
    let has = |test: fn(i64) -> bool| span(values, test).is_some();
    if !is_binary(values) {
        let are_codes =
            has(|code| code != 0 && is_usual_code(code)) && !has(|code| code.abs() > 255);
        return are_codes.then_some(StatusKind::ExitCode).ok_or(
            "the numbers are neither truth values nor the usual exit codes: \
             list those of a solved run with --success",
        );
    }
    // The runs that timed out are the longest, and all about as long.
    match (span(values, |number| number == 0), span(values, |number| number == 1)) {
        _ if kind != StatusKind::Any => Ok(kind),
        (None, None) => Ok(kind),
        (None, Some(_)) => Ok(StatusKind::SOLVED),
        (Some(zero), None) if !zero.outlasts(zero) || !is_alone => Ok(StatusKind::ExitCode),
        (Some(zero), Some(one)) if zero.outlasts(one) && !one.outlasts(zero) => {
            Ok(StatusKind::SOLVED)
        }
        (Some(zero), Some(one)) if one.outlasts(zero) && !zero.outlasts(one) => {
            Ok(StatusKind::flag(Status::TimedOut, Some(Status::Exited)))
        }
        _ => Err("0 may be an exit code or mean false: \
                  add --success 0 if those runs are solved, or --success 1 if they are not"),
    }
}

/// Whether a solver gives both 0 and an answer's code. A lone one is doubted only if its longest runs gave 0.
fn zero_is_in_doubt(values: &Values) -> bool {
    let tests: [fn(i64) -> bool; 2] = [|code| code == 0, |code| [10, 20, 30].contains(&code)];
    let [Some(zero), Some(answer)] = tests.map(|test| span(values, test)) else { return false };
    let [with_zero, with_answer] = tests
        .map(|test| BTreeSet::from_iter(numbers(values, test).flat_map(|value| &value.solvers)));
    let has_several = values.values().any(|value| value.solvers.last() > Some(&0));
    (has_several || zero.outlasts(answer)) && !with_zero.is_disjoint(&with_answer)
}

/// The values that the user has left open, and whose number passes a test.
fn numbers<'a>(values: &'a Values, test: fn(i64) -> bool) -> impl Iterator<Item = &'a Value<'a>> {
    values.values().filter(move |value| value.given.is_none() && value.number.is_some_and(test))
}

fn span(values: &Values, test: fn(i64) -> bool) -> Option<Span> {
    numbers(values, test).map(|value| value.span).reduce(Span::with)
}

fn is_binary(values: &Values) -> bool {
    span(values, |number| !(0..=1).contains(&number)).is_none()
}

pub(super) fn is_usual_code(code: i64) -> bool {
    Status::of_exit_code(code) != Status::ErrorCode
}

impl Span {
    pub fn with(self, other: Self) -> Self {
        Self {
            shortest: self.shortest.min(other.shortest),
            longest: self.longest.max(other.longest),
        }
    }

    /// Whether all of these runs are about as long as the longest of the others.
    fn outlasts(self, other: Self) -> bool {
        self.shortest >= (1.0 - JITTER) * other.longest
    }
}

/// `10`, `10.0`, `exit 10`, or Slurm's `0:9` with a signal, which a shell would report as 137.
pub(super) fn whole_number(row: Row, cell: &str) -> Option<i64> {
    if let Some((code, signal)) = cell.split_once(':') {
        let (code, signal) = (code.parse::<u8>().ok()?, signal.parse::<u8>().ok()?);
        return Some(if signal == 0 { code.into() } else { 128 + i64::from(signal) });
    }
    let cell = plain(cell);
    let cell = cell.trim_start_matches("exit").trim_start();
    let number =
        cell.starts_with(|c: char| !c.is_alphabetic()).then(|| row.number_in(cell))?.ok()?;
    (number.fract() == 0.0 && number.abs() < 1e15).then_some(number as i64)
}
