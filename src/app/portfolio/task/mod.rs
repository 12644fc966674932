//! An instance made ready for solvers: how each is started on it, and how its output is read.

mod compile;
mod model;
mod plain;
mod sat;

use std::{
    ffi::OsStr,
    io,
    path::{Path, PathBuf},
    time::Instant,
};

use tailcut_instances::{Compression, ReadError};

use super::{
    features::Features,
    flatzinc::{Direction, Objective},
    solvers::Solver,
};
use crate::{
    Solution, Stop,
    app::{
        process::{Launch, Limits},
        watchdog::Watchdog,
    },
};

/// The endings of models, packed or not, and of the files with their data.
pub(super) const MODEL_ENDINGS: [&str; 2] = ["mzn", "fzn"];
pub(super) const DATA_ENDINGS: [&str; 2] = ["dzn", "json"];

/// A file with a problem, and the files with its data if it is a MiniZinc model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Input {
    pub(crate) file: PathBuf,
    pub(crate) data: Vec<PathBuf>,
}

pub(super) trait Task {
    /// `None` if any solution will do.
    fn direction(&self) -> Option<Direction>;

    /// The computation of the features, which can be handed to another thread.
    fn describer(&self) -> Box<dyn FnOnce(Instant) -> Features + Send>;

    fn begin(&self, solver: &Solver, start: Start) -> io::Result<(Launch, Box<dyn Listener + '_>)>;

    /// Why a solver cannot take part, if it cannot.
    fn objection(&self, _: &Solver) -> Option<&str> {
        None
    }

    /// What the user should know about the instance.
    fn warnings(&self) -> &[String];
}

/// What sets one run of a solver apart from the others.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub(super) seed: u64,
    /// The objective that its solutions must beat.
    pub(super) bound: Option<Objective>,
    pub(super) limits: Limits,
}

/// Reads the standard output of one run.
pub(super) trait Listener {
    fn hear(&mut self, piece: &[u8]) -> Vec<Finding>;

    /// What remains to be said once the solver has exited.
    fn finish(&mut self, code: i32) -> Vec<Finding>;
}

/// What a run tells. Only a solution with an objective can be followed by more.
pub(super) enum Finding {
    Solution(Found),
    /// There is no solution, or none better than the run's bound and its own last one.
    Exhausted,
    Unbounded,
    /// One of those two, as a MIP solver says when its relaxation has no finite optimum.
    ExhaustedOrUnbounded,
    OutOfTime,
    /// It stopped without an answer, through no fault of its own.
    GaveUp(String),
    Failed(String),
}

/// A solution.
pub(crate) enum Found {
    /// Of a formula or a square, and checked against it.
    Checked(Solution),
    Flat(FlatSolution),
}

/// A solution of a flat model.
pub(crate) struct FlatSolution {
    /// One `name = value;` for each output variable.
    pub(super) assignments: String,
    pub(super) objective: Option<Objective>,
    /// MiniZinc's config for the model's own output.
    pub(super) output_model: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum TaskError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{}: {}", .0.display(), .1)]
    Invalid(PathBuf, String),
    #[error("{0}")]
    Stopped(Stop),
    #[error("cannot prepare the instance for the solvers: {0}")]
    Io(#[from] io::Error),
}

/// Reads or compiles an instance for `solvers`, which must all be of its kind.
pub(super) fn open(
    input: &Input,
    solvers: &[Solver],
    watchdog: &Watchdog,
) -> Result<Box<dyn Task>, TaskError> {
    Ok(if input.is_model() {
        Box::new(model::ModelTask::open(input, solvers, watchdog)?)
    } else {
        Box::new(sat::SatTask::open(input, solvers, watchdog)?)
    })
}

impl Input {
    /// A model and its data may come in any order.
    pub(crate) fn from_files(files: &[PathBuf]) -> Result<Self, String> {
        if let Some(path) = split_at_spaces(files) {
            return Err(format!(
                "the shell has split the path `{0}` at its spaces; put it in quotes: \"{0}\"",
                path.display()
            ));
        }
        let mut data = files.to_vec();
        data.sort_by_key(|file| !has_ending(file, &MODEL_ENDINGS));
        let file = data.drain(..data.len().min(1)).next().ok_or("name an instance")?;
        Ok(Self { file, data })
    }

    /// Whether it is MiniZinc or FlatZinc, rather than a formula or a square.
    pub(crate) fn is_model(&self) -> bool {
        has_ending(&self.file, &MODEL_ENDINGS)
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        std::iter::once(&self.file).chain(&self.data)
    }
}

/// Whether a path has one of `endings`, not counting that of a compression.
pub(super) fn has_ending(path: &Path, endings: &[&str]) -> bool {
    let is_among = |path: &Path, endings: &[&str]| {
        path.extension()
            .and_then(OsStr::to_str)
            .is_some_and(|ending| endings.contains(&&*ending.to_lowercase()))
    };
    is_among(path, endings) || is_compressed(path) && is_among(&path.with_extension(""), endings)
}

fn is_compressed(path: &Path) -> bool {
    Compression::of_path(path).is_some()
        || path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("lzma"))
}

/// A file whose path is several of `words` in a row, which do not all name files themselves.
fn split_at_spaces(words: &[PathBuf]) -> Option<PathBuf> {
    /// Keeps the search linear in the number of words.
    const MOST_WORDS: usize = 16;
    let mut rows = (2..=MOST_WORDS).flat_map(|count| words.windows(count));
    rows.find_map(|row| {
        let parts: Vec<_> = row.iter().map(|word| word.as_os_str()).collect();
        let joined = PathBuf::from(parts.join(OsStr::new(" ")));
        (joined.is_file() && !row.iter().all(|word| word.is_file())).then_some(joined)
    })
}

impl Found {
    pub(crate) fn objective(&self) -> Option<Objective> {
        match self {
            Self::Checked(_) => None,
            Self::Flat(solution) => solution.objective,
        }
    }
}
