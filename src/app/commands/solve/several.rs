//! Several files, a folder or a collection of puzzles, on all cores. A problem that cannot be solved
//! costs only its own row.

use std::{
    collections::HashSet,
    convert::Infallible,
    io::{self, Write},
    num::NonZeroUsize,
    path::{Path, PathBuf},
    process::ExitCode,
    slice,
    sync::{Arc, Mutex},
};

use indicatif::ProgressBar;
use serde_json::{Value, json};
use tailcut_instances::{Collection, Square};
use tailcut_predictor::store::write_whole;

use super::{
    flags::Args,
    job::{Answered, BoundedBuffer, Job, Summary},
};
use crate::{
    Interrupt,
    app::{
        cluster::map_in_parallel,
        commands::{Failure, Outcome, answer::Status},
        experiment::{PROBLEM_ENDINGS, find_instances},
        number::counted,
        output::{self, Kind, spreadsheet_safe},
        progress,
        report::Table,
    },
};

/// Only the table of a collection has the last column.
const HEADER: [&str; 6] = ["file", "status", "seconds", "answered_by", "note", "solution"];
const ERROR: &str = "ERROR";

/// So many puzzles for each core are solved before their answers are written.
const BATCH: usize = 128;

/// How the answers are printed.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// Each as for one problem.
    Lines,
    Table,
    Json,
}

struct Row<A = Summary> {
    /// The file, or `FILE#3` for the third puzzle of a collection.
    name: String,
    /// The number of a puzzle, from 1.
    puzzle: Option<usize>,
    seconds: f64,
    answer: Result<A, Failure>,
    /// The answer in lines, or as one object with `--json`.
    written: Vec<u8>,
}

/// Solves problems side by side.
struct Workers<'a> {
    args: &'a Arc<Args>,
    interrupt: &'a Interrupt,
    style: Style,
    cores: NonZeroUsize,
    /// The most bytes that one answer may hold back until its turn.
    room: u64,
    remark: &'a (dyn Fn(String) + Sync),
}

/// Takes the rows in their order.
struct Results<'a> {
    args: &'a Args,
    style: Style,
    out: &'a mut dyn Write,
    /// The first failure to print, which must not lose the file of `--csv`.
    printed: io::Result<()>,
    table: Vec<[String; 6]>,
    count: usize,
    failed: usize,
    has_puzzles: bool,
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
    let bar = progress::bar(files.len() as u64, "problems");
    let remark = |remark| bar.suspend(|| progress::note(remark));
    let workers = Workers::new(args, interrupt, Style::Table, &remark);
    let Ok(opened) = map_in_parallel(&files, workers.cores, |path| {
        let name = path.display().to_string();
        let opened = workers.row(name, files.len(), |job, out| job.answer_file(path, out));
        bar.inc(1);
        Ok::<_, Infallible>(opened)
    });
    let mut out = io::BufWriter::new(io::stdout());
    let mut results = Results::new(args, workers.style, &mut out);
    for Row { name, puzzle, seconds, answer, written } in opened {
        let answer = match answer {
            Ok(Answered::Collection(collection)) => {
                workers.solve_each(&collection, &bar, &mut results);
                continue;
            }
            Ok(Answered::One(summary)) => Ok(summary),
            Err(error) => Err(error),
        };
        results.add(Row { name, puzzle, seconds, answer, written });
    }
    bar.finish_and_clear();
    results.finish()?.map_or(Ok(ExitCode::SUCCESS), |failures| Err(failures.into()))
}

/// Answers each puzzle of the only file. Returns a sentence on those that could not be solved.
pub(in crate::app) fn answer_collection(
    args: &Arc<Args>,
    interrupt: &Interrupt,
    collection: &Collection,
    remark: &(dyn Fn(String) + Sync),
    out: &mut dyn Write,
) -> Result<Option<String>, Failure> {
    if let Some(flag) = args.flag_for_one_problem() {
        let count = collection.len();
        return Err(
            format!("{flag} is for one problem: choose one of the {count} with --puzzle").into()
        );
    }
    let workers = Workers::new(args, interrupt, Style::Lines, remark);
    let mut results = Results::new(args, workers.style, out);
    workers.solve_each(collection, &ProgressBar::hidden(), &mut results);
    results.finish()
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

impl<'a> Workers<'a> {
    /// `text` is the style unless `--json` is given.
    fn new(
        args: &'a Arc<Args>,
        interrupt: &'a Interrupt,
        text: Style,
        remark: &'a (dyn Fn(String) + Sync),
    ) -> Self {
        let cores =
            args.threads.or(std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
        let style = if args.answer.json { Style::Json } else { text };
        Self { args, interrupt, style, cores, room: BoundedBuffer::room(), remark }
    }

    /// An interrupt ends the list after the puzzles that were begun.
    fn solve_each(&self, collection: &Collection, bar: &ProgressBar, results: &mut Results<'_>) {
        bar.inc_length(collection.len() as u64);
        // The note that names `--sudoku` would otherwise come for each puzzle.
        let said = Mutex::new(HashSet::new());
        let once = |remark: String| {
            let gist = remark.rsplit(": ").next().filter(|_| remark.starts_with("note"));
            if gist
                .is_none_or(|gist| said.lock().is_ok_and(|mut said| said.insert(gist.to_owned())))
            {
                (self.remark)(remark);
            }
        };
        let workers = Workers { remark: &once, ..*self };
        // A list of solutions may be long, so few are held back at a time.
        let listing = &self.args.listing;
        let may_be_long = listing.is_asked() && !listing.count && listing.max_solutions.is_none();
        let size = self.cores.get().saturating_mul(if may_be_long { 1 } else { BATCH });
        for batch in Vec::from_iter(0..collection.len()).chunks(size) {
            let Ok(rows) = map_in_parallel(batch, self.cores, |&index| {
                let solve = || {
                    let row = workers.row(collection.name(index), collection.len(), |job, out| {
                        job.answer_puzzle(collection, index, out)
                    });
                    bar.inc(1);
                    Row { puzzle: Some(index + 1), ..row }
                };
                Ok::<_, Infallible>((!self.interrupt.is_raised()).then(solve))
            });
            rows.into_iter().map_while(|row| row).for_each(|row| results.add(row));
            if self.interrupt.is_raised() {
                return (self.remark)(
                    "warning: interrupted, so the last puzzles may have no answer".into(),
                );
            }
            if results.printed.is_err() && self.args.csv.is_none() {
                return;
            }
        }
    }

    /// The row of one of `count` problems, which share the cores.
    fn row<A>(
        &self,
        name: String,
        count: usize,
        answer: impl FnOnce(&Job<'_>, &mut dyn Write) -> Result<A, Failure>,
    ) -> Row<A> {
        let threads = NonZeroUsize::new(self.cores.get() / count).or(Some(NonZeroUsize::MIN));
        let remark = |remark| (self.remark)(naming(&name, remark));
        let job = Job { threads, ..Job::new(self.args, self.interrupt.clone(), &remark) };
        let (mut buffer, mut nowhere) = (BoundedBuffer::new(self.room), io::sink());
        let out: &mut dyn Write =
            if self.style == Style::Table { &mut nowhere } else { &mut buffer };
        let (answer, seconds) = (answer(&job, out), job.seconds());
        Row { name, puzzle: None, seconds, answer, written: buffer.bytes }
    }
}

/// Among several problems, each `note: …` and `warning: …` must say which it is about.
fn naming(name: &str, remark: String) -> String {
    if remark.contains(name) { remark } else { remark.replacen(": ", &format!(": {name}: "), 1) }
}

impl<'a> Results<'a> {
    fn new(args: &'a Args, style: Style, out: &'a mut dyn Write) -> Self {
        let printed = if style == Style::Json { write!(out, r#"{{"results":["#) } else { Ok(()) };
        Self {
            args,
            style,
            out,
            printed,
            table: Vec::new(),
            count: 0,
            failed: 0,
            has_puzzles: false,
        }
    }

    fn add(&mut self, row: Row) {
        if self.printed.is_ok() {
            self.printed = match self.style {
                Style::Lines => self.print_lines(&row),
                Style::Json => self.print_json(&row),
                Style::Table => Ok(()),
            };
        }
        if self.style == Style::Table || self.args.csv.is_some() {
            self.table.push(row.cells(!self.args.answer.no_model));
        }
        self.count += 1;
        self.failed += usize::from(row.answer.is_err());
        self.has_puzzles |= row.puzzle.is_some();
    }

    /// A puzzle with an error has a status too, so that the Nth status is that of the Nth puzzle.
    fn print_lines(&mut self, Row { name, answer, written, .. }: &Row) -> io::Result<()> {
        if !self.args.answer.quiet {
            writeln!(self.out, "c puzzle {}", self.count + 1)?;
        }
        match answer {
            Ok(_) => self.out.write_all(written),
            Err(error) => {
                progress::note(naming(name, format!("error: {error}")));
                writeln!(self.out, "{}", Status::Unknown.line())
            }
        }
    }

    fn print_json(&mut self, Row { name, puzzle, answer, written, .. }: &Row) -> io::Result<()> {
        let comma = if self.count == 0 { "" } else { "," };
        write!(self.out, r#"{comma}{{"file":{},"#, Value::from(name.as_str()))?;
        puzzle.map_or(Ok(()), |number| write!(self.out, r#""puzzle":{number},"#))?;
        match answer {
            Ok(_) => self.out.write_all(written[1..].trim_ascii_end()),
            Err(error) => {
                write!(self.out, r#""status":"{ERROR}","error":{}}}"#, json!(error.to_string()))
            }
        }
    }

    /// Returns a sentence on the problems that could not be solved, if there are any.
    fn finish(self) -> Result<Option<String>, Failure> {
        let Self { args, style, out, printed, table, count, failed, has_puzzles } = self;
        let width = HEADER.len() - usize::from(!has_puzzles);
        let printed = printed.and_then(|()| match style {
            Style::Lines => Ok(()),
            Style::Json => writeln!(out, "]}}"),
            Style::Table => print_table(&table, width, out),
        });
        let printed = printed.and_then(|()| out.flush());
        if let Some(path) = &args.csv {
            write_whole(path, |out| write_csv(&table, width, out))?;
        }
        printed?;
        let which = counted(failed, if has_puzzles { "problem" } else { "file" });
        Ok((failed > 0)
            .then(|| format!("{which} of {count} could not be solved; the results say why")))
    }
}

impl Row {
    /// A problem with an error has no time, so that it counts as no run.
    fn cells(&self, shows_solution: bool) -> [String; 6] {
        let (name, none) = (self.name.clone(), String::new);
        match &self.answer {
            Ok(Summary { status, engine, note, square }) => [
                name,
                status.word().to_owned(),
                format!("{:.4}", self.seconds),
                engine.unwrap_or_default().to_owned(),
                note.clone().unwrap_or_default(),
                square
                    .as_ref()
                    .filter(|_| shows_solution && self.puzzle.is_some())
                    .map_or_else(none, on_one_line),
            ],
            Err(error) => [name, ERROR.to_owned(), none(), none(), error.to_string(), none()],
        }
    }
}

/// The symbols row by row, with blanks between them only if they need any.
fn on_one_line(square: &Square) -> String {
    let names = Vec::from_iter(square.givens().map(|(_, symbol)| square.symbol_name(symbol)));
    names.join(if names.iter().all(|name| name.len() == 1) { "" } else { " " })
}

fn print_table(rows: &[[String; 6]], width: usize, out: &mut dyn Write) -> io::Result<()> {
    let mut table = Table::new(HEADER[..width].iter().map(|name| name.replace('_', " ")));
    for row in rows {
        table.row(&row[..width]);
    }
    write!(out, "{table}")
}

fn write_csv(rows: &[[String; 6]], width: usize, out: impl Write) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    csv.write_record(&HEADER[..width])?;
    for row in rows {
        csv.write_record(row[..width].iter().map(|cell| spreadsheet_safe(cell)))?;
    }
    csv.flush()
}
