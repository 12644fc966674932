//! The output of timing tools: hyperfine's JSON, and `time` as bash, zsh, GNU and BSD print it.

use std::{borrow::Cow, collections::BTreeMap};

use serde::Deserialize;
use tailcut_instances::sheet::{Sheet, SheetError, looks_numeric};

use super::{
    columns::{Columns, RunColumns, StatusColumn, StatusKind},
    error::ResultsError,
    headings::{Column, heading},
    options::{Remarks, ResultOptions},
};

/// What a shell reports for a program that SIGKILL ended.
const KILLED: i32 = 137;

/// A run's line, and its time, exit code and command.
type Record<'a> = (usize, [Cow<'a, str>; 3]);

/// The runs as a sheet, if the text is such output.
pub(super) fn read(
    text: &str,
    options: &ResultOptions,
    remarks: &mut Remarks,
) -> Result<Option<(Sheet, Columns)>, ResultsError> {
    let is_json = text.trim_start().starts_with('{');
    let records = if is_json { hyperfine(text)? } else { time(text, remarks) };
    let Some(&(line, _)) = records.first() else {
        return if is_json { Err(ResultsError::Empty) } else { Ok(None) };
    };
    if options.column.is_some()
        || options.status_column.is_some()
        || options.instance_column.is_some()
    {
        let problem = "this is a timing tool's output, which has no columns to choose from".into();
        return Err(SheetError { line, problem }.into());
    }
    let has_codes = is_json || records.iter().any(|(_, [_, code, _])| code != "0");
    let mut sheet = Sheet::without_header(records);
    sheet.set_header(["wall-clock seconds", "exit code", "command"].map(heading).into());
    options.decimal_mark().into_iter().for_each(|mark| sheet.set_decimal_mark(mark));
    let mut runs = RunColumns::of(Column { index: 0, heading: heading("time (s)") });
    let codes = Column { index: 1, heading: heading("exit code") };
    runs.statuses
        .extend(has_codes.then_some(StatusColumn { column: codes, kind: StatusKind::ExitCode }));
    let solver = Vec::from_iter(is_json.then_some(2));
    Ok(Some((sheet, Columns { solver, sets: vec![runs], ..Columns::default() })))
}

/// Each command is an engine, unless they differ only in a parameter that is a seed.
fn hyperfine(text: &str) -> Result<Vec<Record<'static>>, ResultsError> {
    #[derive(Deserialize)]
    struct Export {
        results: Vec<Benchmark>,
    }

    #[derive(Deserialize)]
    struct Benchmark {
        command: String,
        times: Vec<f64>,
        /// A run that a signal ended may have none.
        #[serde(default)]
        exit_codes: Vec<Option<i32>>,
        #[serde(default)]
        parameters: BTreeMap<String, String>,
    }

    let mut records = Vec::new();
    for Benchmark { mut command, times, exit_codes, parameters } in
        serde_json::from_str::<Export>(text)?.results
    {
        if let Some((name, seed)) = parameters.iter().find(|(name, _)| name.contains("seed")) {
            let words = command.split_inclusive([' ', '=']).map(|word| {
                let gap = word.strip_prefix(seed).filter(|gap| gap.trim().is_empty());
                gap.map_or(word.to_owned(), |gap| format!("{{{name}}}{gap}"))
            });
            command = words.collect();
        }
        for (run, time) in times.into_iter().enumerate() {
            let code = exit_codes.get(run).map_or(0, |code| code.unwrap_or(KILLED));
            records
                .push((1, [format!("{time:e}"), code.to_string(), command.clone()].map(Cow::from)));
        }
    }
    Ok(records)
}

/// The wall-clock times in the output of `time`.
fn time<'a>(text: &'a str, remarks: &mut Remarks) -> Vec<Record<'a>> {
    let has_labels = text.lines().any(|line| labelled_time(line).is_some());
    if !has_labels && !text.lines().any(|line| exit_code(line).is_some()) {
        return Vec::new();
    }
    let (mut records, mut code) = (Vec::new(), 0);
    for (number, line) in (1..).zip(text.lines()) {
        // With `-f %e` or `-f %E`, GNU time prints the time alone.
        let alone = Some(line.trim()).filter(|line| looks_numeric(&line.replace(':', "")));
        if let Some(time) = if has_labels { labelled_time(line) } else { alone } {
            records.push((number, [time.into(), code.to_string().into(), "".into()]));
            code = 0;
        }
        code = exit_code(line).unwrap_or(code);
    }
    remarks.notes.push(format!(
        "took {} wall-clock times from the output of `time`, and passed over its other lines",
        records.len()
    ));
    records
}

fn labelled_time(line: &str) -> Option<&str> {
    if !["real", "lapsed", "total"].iter().any(|label| line.contains(label)) {
        return None;
    }
    let time = match line.split_whitespace().collect::<Vec<_>>()[..] {
        // bash and POSIX, then BSD, zsh, GNU with `-v`, and GNU.
        ["real", time] | [time, "real", _, "user", ..] | [.., "cpu", time, "total"] => time,
        ["Elapsed", "(wall", "clock)", .., time] => time,
        [_, system, elapsed, ..] if system.ends_with("system") => {
            elapsed.strip_suffix("elapsed")?
        }
        _ => return None,
    };
    time.starts_with(|c: char| c.is_ascii_digit()).then_some(time)
}

/// The code in the line that GNU time prints before the times of a run that did not exit with 0.
fn exit_code(line: &str) -> Option<i32> {
    let number = |prefix| line.trim().strip_prefix(prefix)?.parse::<u8>().ok().map(i32::from);
    number("Command exited with non-zero status ")
        .or_else(|| number("Command terminated by signal ").map(|signal| 128 + signal))
}
