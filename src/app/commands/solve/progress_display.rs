//! Shows how far `solve` has come: in a line on a terminal, and in the file of `--progress`.

use std::{
    fs::File,
    io::{self, Write},
    path::{Path, PathBuf},
};

use indicatif::{HumanCount, ProgressBar};
use serde::Serialize;

use crate::{
    Progress,
    app::{
        commands::Failure,
        output::{self, Kind},
        progress,
        report::forecast::time_left,
    },
};

const BAR_WIDTH: usize = 10;

pub(super) struct ProgressDisplay {
    line: ProgressBar,
    file: Option<Box<dyn Write + Send>>,
    /// What reading the problem took, before the search's own clock started.
    pub reading_seconds: f64,
}

#[derive(Serialize)]
struct JsonLine {
    seconds: f64,
    done: Option<f64>,
    remaining: Remaining,
}

#[derive(Serialize)]
struct Remaining {
    p10: Option<f64>,
    p50: Option<f64>,
    p90: Option<f64>,
}

impl ProgressDisplay {
    /// A `file` of `-` is standard error.
    pub fn new<'a>(
        line: ProgressBar,
        file: Option<&Path>,
        other_files: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Self, Failure> {
        let file = file.map(|path| open(path, other_files)).transpose()?;
        Ok(Self { line, file, reading_seconds: 0.0 })
    }

    pub fn is_seen(&self) -> bool {
        !self.line.is_hidden() || self.file.is_some()
    }

    pub fn show(&mut self, progress: &Progress) {
        let seconds = self.reading_seconds + progress.stats.seconds;
        self.line.set_message(describe(progress, seconds));
        let Some(file) = &mut self.file else { return };
        if let Err(error) = self.line.suspend(|| write_line(file, progress, seconds)) {
            progress::warn(format_args!("cannot write the progress any longer: {error}"));
            self.file = None;
        }
    }
}

fn open<'a>(
    path: &Path,
    other_files: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<Box<dyn Write + Send>, Failure> {
    if path == Path::new("-") || output::is_stream(path, io::stderr()) {
        return Ok(Box::new(io::stderr()));
    } else if output::is_stream(path, io::stdout()) {
        return Ok(Box::new(io::stdout()));
    }
    let other_files: Vec<PathBuf> = other_files.into_iter().cloned().collect();
    output::check_files(&[(Some(path), Kind::Progress)], &other_files)?;
    let file = File::create(path)?;
    // Only now can it be told from a proof file that is yet to be made.
    output::check_file(path, &other_files)?;
    Ok(Box::new(file))
}

/// Such as `███░░░░░░░ 31%  12 s; if there is no solution, about 28 s left (15 s to 47 s)`.
fn describe(progress: &Progress, seconds: f64) -> String {
    let forecast = progress.time_left.as_ref().map(|left| format!("; {}", time_left(left)));
    let times = format!("{seconds:.0} s{}", forecast.unwrap_or_default());
    let Some(done) = progress.done else {
        return format!("{times}; {} backtracks", HumanCount(progress.stats.work.backtracks));
    };
    let filled = (done * BAR_WIDTH as f64) as usize;
    let bar = "█".repeat(filled) + &"░".repeat(BAR_WIDTH.saturating_sub(filled));
    format!("{bar} {:.0}%  {times}", (100.0 * done).floor())
}

fn write_line(file: &mut dyn Write, progress: &Progress, seconds: f64) -> io::Result<()> {
    let left = progress.time_left.as_ref();
    let [p50, p90] = [0.5, 0.9].map(|chance| left?.quantile(chance));
    let remaining = Remaining { p10: left.map(|left| left.at_least()), p50, p90 };
    let line = serde_json::to_string(&JsonLine { seconds, done: progress.done, remaining })? + "\n";
    file.write_all(line.as_bytes())?;
    file.flush()
}
