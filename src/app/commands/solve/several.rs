//! Several files or a folder, on all cores. A file that cannot be solved costs only its own row.

use std::{
    convert::Infallible,
    io::{self, Write},
    num::NonZeroUsize,
    path::{Path, PathBuf},
    process::ExitCode,
    slice,
    sync::Arc,
};

use serde_json::{Value, json};
use tailcut_predictor::store::write_whole;

use super::{
    flags::Args,
    job::{Job, Summary},
};
use crate::{
    Interrupt,
    app::{
        cluster::map_in_parallel,
        commands::{Failure, Outcome},
        experiment::{PROBLEM_ENDINGS, find_instances},
        number::counted,
        output::{self, Kind, spreadsheet_safe},
        progress,
        report::Table,
    },
};

const HEADER: [&str; 5] = ["file", "status", "seconds", "answered_by", "note"];
const ERROR: &str = "ERROR";

struct Row {
    file: String,
    seconds: f64,
    answer: Result<Summary, Failure>,
    /// The answer as one object, with `--json`.
    json: Vec<u8>,
}

pub(super) fn run(args: &Arc<Args>, interrupt: &Interrupt) -> Outcome {
    if let Some(flag) = args.flag_for_one_problem() {
        return Err(format!(
            "{flag} is for one problem, and cannot go with several files or --csv"
        )
        .into());
    }
    args.solve()?;
    let files = find_files(&args.files, args.csv.as_deref())?;
    output::check_files(&[(args.csv.as_deref(), Kind::Answers)], &files)?;
    let cores =
        args.threads.or(std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
    let threads = NonZeroUsize::new(cores.get() / files.len().max(1)).or(Some(NonZeroUsize::MIN));

    let bar = progress::bar(files.len() as u64, "files");
    let Ok(rows) = map_in_parallel(&files, cores, |path| {
        let remark = |remark| bar.suspend(|| progress::note(naming(path, remark)));
        let job = Job { threads, ..Job::new(args, interrupt.clone(), &remark) };
        let (mut json, mut nowhere) = (Vec::new(), io::sink());
        let out: &mut dyn Write = if args.answer.json { &mut json } else { &mut nowhere };
        let answer = job.answer_file(path, out);
        bar.inc(1);
        Ok::<_, Infallible>(Row {
            file: path.display().to_string(),
            seconds: job.seconds(),
            answer,
            json,
        })
    });
    bar.finish_and_clear();

    // A failure to print must not lose the file, nor a failure to write it the table.
    let printed = if args.answer.json { print_json(&rows) } else { print_table(&rows) };
    if let Some(path) = &args.csv {
        write_whole(path, |out| write_csv(&rows, out))?;
    }
    printed?;
    match rows.iter().filter(|row| row.answer.is_err()).count() {
        0 => Ok(ExitCode::SUCCESS),
        failed => Err(format!(
            "{} of {} could not be solved; the results say why",
            counted(failed, "file"),
            rows.len()
        )
        .into()),
    }
}

/// A file that is named is kept even if it is missing. The table of an earlier call is no problem to solve.
fn find_files(paths: &[PathBuf], table: Option<&Path>) -> Result<Vec<PathBuf>, Failure> {
    let table = table
        .filter(|path| Kind::Answers.may_replace(path))
        .and_then(|path| path.canonicalize().ok());
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() {
            let found =
                find_instances(slice::from_ref(path), &[PROBLEM_ENDINGS, &["icnf"]].concat())?
                    .into_iter();
            files.extend(found.filter(|file| table.is_none() || file.canonicalize().ok() != table));
        } else {
            files.push(path.clone());
        }
    }
    Ok(files)
}

/// Among several files, each `note: …` and `warning: …` must say which it is about.
fn naming(file: &Path, remark: String) -> String {
    let file = file.display().to_string();
    if remark.contains(&file) { remark } else { remark.replacen(": ", &format!(": {file}: "), 1) }
}

impl Row {
    /// A file with an error has no time, so that it counts as no run.
    fn cells(&self) -> [String; 5] {
        let (status, seconds, engine, note) = match &self.answer {
            Ok(Summary { status, engine, note }) => (
                status.word(),
                format!("{:.4}", self.seconds),
                engine.unwrap_or_default(),
                note.clone().unwrap_or_default(),
            ),
            Err(error) => (ERROR, String::new(), "", error.to_string()),
        };
        [self.file.clone(), status.to_owned(), seconds, engine.to_owned(), note]
    }
}

fn print_table(rows: &[Row]) -> io::Result<()> {
    let mut table = Table::new(HEADER.map(|name| name.replace('_', " ")));
    for row in rows {
        table.row(row.cells());
    }
    write!(io::stdout(), "{table}")
}

fn print_json(rows: &[Row]) -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    write!(out, r#"{{"results":["#)?;
    for (place, Row { file, answer, json, .. }) in rows.iter().enumerate() {
        write!(out, "{}", if place == 0 { "" } else { "," })?;
        match answer {
            Ok(_) => {
                write!(out, r#"{{"file":{},"#, Value::from(file.as_str()))?;
                out.write_all(json[1..].trim_ascii_end())?;
            }
            Err(error) => write!(
                out,
                "{}",
                json!({ "file": file, "status": ERROR, "error": error.to_string() })
            )?,
        }
    }
    writeln!(out, "]}}")?;
    out.flush()
}

fn write_csv(rows: &[Row], out: impl Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(HEADER)?;
    rows.iter()
        .try_for_each(|row| csv.write_record(row.cells().map(|cell| spreadsheet_safe(&cell))))?;
    csv.flush()
}
