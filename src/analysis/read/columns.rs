//! Which column of a table holds what.

use tailcut_instances::sheet::{Heading, Sheet, SheetError, Vocabulary, looks_numeric, quoted};
use tailcut_strategies::quantity;

use super::options::{Options, Remarks};

/// These go before the other names of a time.
const PLAIN_TIME: &[&str] = &["time", "times", "runtime", "runtimes", "job_runtime"];
const OTHER_TIME: &[&str] = &[
    "seconds",
    "secs",
    "elapsed",
    "elapsed_time",
    "duration",
    "cpu_time",
    "wall_time",
    "wall",
    "wall_clock",
    "wall_clock_time",
    "real",
    "real_time",
];
/// Columns of true and false.
const SOLVED: &[&str] = &["solved", "finished", "success", "is_solved", "completed"];
/// Columns of words, of true and false, or of exit codes.
const STATUS: &[&str] = &["status", "runstatus", "result", "outcome", "state"];
const EXIT_CODE: &[&str] =
    &["exit_code", "exit_status", "exitval", "exit", "return_code", "retcode", "rc", "ret"];
const TIMED_OUT: &[&str] = &["timed_out", "censored", "is_timeout", "timeout", "killed"];
const SIGNAL: &[&str] = &["signal"];
const INSTANCE: &[&str] = &["instance", "instance_id", "problem", "benchmark", "file"];
const ENGINE: &[&str] = &["engine", "solver", "algorithm"];
/// Columns that are known to say nothing more of a run, as in the logs of `run` and GNU parallel.
const BOOKKEEPING: &[&str] = &[
    "seed",
    "run",
    "trial",
    "repetition",
    "ending",
    "answered_by",
    "note",
    "seq",
    "host",
    "starttime",
    "send",
    "receive",
    "command",
];

/// The most columns that a message lists.
const MOST_LISTED: usize = 12;

#[derive(Default)]
pub(super) struct Columns {
    pub time: usize,
    /// Whether the program that wrote the file is known to count seconds.
    pub in_seconds: bool,
    /// The unit of each row's time.
    pub unit: Option<usize>,
    pub status: Option<(usize, StatusKind)>,
    /// Exit codes beside another status, which may still show that a run was killed.
    pub exit_code: Option<usize>,
    pub timed_out: Option<usize>,
    pub signal: Option<usize>,
    pub instance: Option<usize>,
    pub engine: Option<usize>,
}

/// What the name of a column of outcomes says about the numbers in it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum StatusKind {
    /// 1 is a finished run.
    Flag,
    /// 0 is a finished run.
    ExitCode,
    Unknown,
}

/// The text as a table with a header, if it has one.
pub(super) fn named_sheet(text: &str, options: &Options) -> Result<Option<Sheet>, SheetError> {
    let given = options.column.iter().chain(&options.status_column).map(|name| heading(name).name);
    let given: Vec<_> = given.filter(|name| !name.is_empty() && !looks_numeric(name)).collect();
    let given: Vec<_> = given.iter().map(String::as_str).collect();
    let names = [PLAIN_TIME, OTHER_TIME, SOLVED, STATUS, INSTANCE, ENGINE, &given].concat();
    let vocabulary = Vocabulary { columns: &names, seconds_per: quantity::seconds_per };
    // `1.5,solved` has a known name, but is a run.
    let is_header = |sheet: &Sheet| {
        let header = sheet.header();
        !header.iter().any(|heading| looks_numeric(&heading.text))
            || header.iter().any(|h| is_time(h) || is_any(h, INSTANCE) || is_any(h, &given))
    };
    Ok(Sheet::parse(text, vocabulary)?.filter(is_header))
}

impl Columns {
    pub(super) fn by_name(
        sheet: &Sheet,
        options: &Options,
        remarks: &mut Remarks,
    ) -> Result<Self, SheetError> {
        let time = match &options.column {
            Some(name) => given_column(sheet, name)?,
            None => time_column(sheet)?,
        };
        let named = |names| sheet.column(names).map(|column| column.filter(|&c| c != time));
        let status = match &options.status_column {
            Some(name) => Some(given_column(sheet, name)?),
            None => named(SOLVED)?.or(named(STATUS)?).or(named(EXIT_CODE)?),
        };
        let kind = |column: usize| match &sheet.header()[column] {
            heading if is_any(heading, SOLVED) => (column, StatusKind::Flag),
            heading if is_any(heading, EXIT_CODE) => (column, StatusKind::ExitCode),
            _ => (column, StatusKind::Unknown),
        };
        let timed_out = named(TIMED_OUT)?.filter(|&column| Some(column) != status);
        let holds_limits = timed_out.is_some_and(|column| holds_limits(sheet, column));
        let columns = Self {
            time,
            in_seconds: named(&["ending"])?.is_some() || sheet.header()[time].is("job_runtime"),
            unit: Some(time + 1)
                .into_iter()
                .chain(named(&["unit", "units", "time_unit"])?)
                .find(|&column| holds_units(sheet, column)),
            status: status.map(kind),
            exit_code: named(EXIT_CODE)?.filter(|&column| Some(column) != status),
            timed_out: timed_out.filter(|_| !holds_limits),
            signal: named(SIGNAL)?.filter(|_| matches!(named(EXIT_CODE), Ok(Some(_)))),
            instance: named(INSTANCE)?,
            engine: named(ENGINE)?,
        };
        columns.note_unused(sheet, remarks);
        Ok(columns)
    }

    /// Names the other columns. One of them may mark time-outs, or tell instances apart.
    pub(super) fn note_unused(&self, sheet: &Sheet, remarks: &mut Remarks) {
        let status = self.status.map(|(column, _)| column);
        let used = [
            Some(self.time),
            self.unit,
            status,
            self.exit_code,
            self.timed_out,
            self.signal,
            self.instance,
            self.engine,
        ];
        let unused = (0..sheet.header().len())
            .filter(|&column| !used.contains(&Some(column)))
            .filter(|&column| !is_any(&sheet.header()[column], BOOKKEEPING))
            .filter(|&column| sheet.rows().any(|row| !row.text(column).is_empty()));
        let (indexes, others): (Vec<_>, Vec<_>) =
            unused.take(MOST_LISTED + 1).partition(|&column| counts_rows(sheet, column));
        if !indexes.is_empty() {
            remarks.notes.push(format!("passed over the row numbers in {}", list(sheet, &indexes)));
        }
        if others.is_empty() {
            return;
        }
        let mut note = format!("passed over {}", list(sheet, &others));
        let has_names = |&column: &usize| {
            sheet.rows().all(|row| row.text(column).contains(char::is_alphabetic))
        };
        if self.instance.is_none() && others.iter().any(has_names) {
            note += "; a column that tells instances apart must be called `instance`";
        }
        if status.or(self.timed_out).is_some() {
            return remarks.notes.push(note);
        }
        remarks.warnings.push(note + "; to mark time-outs, use --status-column or --limit");
    }
}

/// The column that a flag names: by its heading as written, by its plain name, or by its number.
pub(super) fn given_column(sheet: &Sheet, name: &str) -> Result<usize, SheetError> {
    let header = sheet.header();
    let all: Vec<_> = (0..header.len()).collect();
    let as_written = header.iter().position(|heading| heading.text == name.trim());
    let by_number = name.parse::<usize>().ok().filter(|number| (1..=header.len()).contains(number));
    if let Some(column) = as_written.or(by_number.map(|number| number - 1)) {
        return Ok(column);
    }
    let wanted = heading(name);
    let is_wanted = |found: &Heading| {
        found.is(&wanted.name) && (wanted.unit.is_none() || wanted.unit == found.unit)
    };
    match all.iter().filter(|&&column| is_wanted(&header[column])).collect::<Vec<_>>()[..] {
        [&only] => Ok(only),
        _ => Err(sheet.error(format!("{} is not one of {}", quoted(name), list(sheet, &all)))),
    }
}

fn time_column(sheet: &Sheet) -> Result<usize, SheetError> {
    let header = sheet.header();
    let all: Vec<_> = (0..header.len()).collect();
    let those = |test: &dyn Fn(&Heading) -> bool| -> Vec<usize> {
        all.iter().copied().filter(|&column| test(&header[column])).collect()
    };
    let (plain, times) = (those(&|heading| is_any(heading, PLAIN_TIME)), those(&is_time));
    let has_extremes = times.len() > 1 && times.iter().any(|&c| header[c].name.contains("max"));
    let problem = match (&plain[..], &times[..]) {
        (_, &[only]) => return Ok(only),
        // A `time` that only grows may be the time of day, and `time_min` may be a minimum.
        (&[plain], _) if !ascends(sheet, plain) && !has_extremes => return Ok(plain),
        (_, []) if ["command", "mean", "stddev"].iter().zip(header).all(|(name, h)| h.is(name)) => {
            "hyperfine's CSV holds only means: use --export-json, which has each run".to_owned()
        }
        (_, []) => {
            format!("no column is called `time`: choose among {} with --column", list(sheet, &all))
        }
        _ => format!("{} may each be the run time: choose with --column", list(sheet, &times)),
    };
    Err(sheet.error(problem))
}

/// Whether a heading is that of a run's time, and not of its limit or its start.
pub(super) fn is_time(heading: &Heading) -> bool {
    let has = |parts: &[&str]| parts.iter().any(|part| heading.name.contains(part));
    let is_short = !heading.text.contains(' ') || heading.name.split('_').count() <= 3;
    let is_other = has(&["out", "limit", "cutoff", "start", "end", "stamp", "date", "timed"]);
    is_any(heading, PLAIN_TIME)
        || is_any(heading, OTHER_TIME)
        || ((heading.seconds().is_some() || has(&["time"])) && is_short && !is_other)
}

/// Whether a column called `timeout` gives each run's limit, rather than whether it was reached.
fn holds_limits(sheet: &Sheet, column: usize) -> bool {
    sheet.header()[column].is("timeout")
        && (sheet.rows().all(|row| row.number(column).is_ok_and(|number| number != 0.0))
            && (sheet.rows().len() > 2 || sheet.rows().any(|row| row.text(column) != "1")))
}

/// Whether every cell of a column names a unit of time.
pub(super) fn holds_units(sheet: &Sheet, column: usize) -> bool {
    sheet.rows().all(|row| quantity::seconds_per(row.text(column)).is_some())
}

/// Short rows stand for empty cells, so a small file can describe a huge table.
pub(super) fn check_size(sheet: &Sheet) -> Result<(), SheetError> {
    const MOST_CELLS: usize = 1 << 28;
    match sheet.header().len().saturating_mul(sheet.rows().len()) {
        ..=MOST_CELLS => Ok(()),
        _ => Err(sheet.error(format!("the table has more than {MOST_CELLS} cells"))),
    }
}

/// Whether a column goes up in steps of one, from any start.
pub(super) fn counts_rows(sheet: &Sheet, column: usize) -> bool {
    let mut numbers = sheet.rows().map(|row| row.text(column).parse::<u32>().map(u64::from));
    let Some(Ok(first)) = numbers.next() else { return false };
    numbers.len() >= 2 && numbers.zip(first + 1..).all(|(number, next)| number == Ok(next))
}

fn ascends(sheet: &Sheet, column: usize) -> bool {
    let whole_digits = |cell: &str| cell.find('.').unwrap_or(cell.len());
    let cells = sheet.rows().map(|row| row.text(column));
    cells.len() >= 10 && cells.map(|cell| (whole_digits(cell), cell)).is_sorted()
}

/// Some columns for a message, each by its heading or else its number.
pub(super) fn list(sheet: &Sheet, columns: &[usize]) -> String {
    let name = |&column: &usize| match &*sheet.header()[column].text {
        "" => (column + 1).to_string(),
        text => quoted(text),
    };
    let mut names: Vec<_> = columns.iter().take(MOST_LISTED).map(name).collect();
    names.extend((columns.len() > MOST_LISTED).then(|| "…".to_owned()));
    format!("column{} {}", if columns.len() == 1 { "" } else { "s" }, names.join(", "))
}

pub(super) fn heading(text: &str) -> Heading {
    Heading::parse(text, quantity::seconds_per)
}

fn is_any(heading: &Heading, names: &[&str]) -> bool {
    names.iter().any(|name| heading.is(name))
}
