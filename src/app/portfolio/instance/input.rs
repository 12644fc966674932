//! The files of one instance, and their kind as their names tell it.

use std::{
    ffi::OsStr,
    path::{Path, PathBuf},
};

use tailcut_instances::{Compression, Reader};

/// The endings of models, compressed or not, and of the files with their data.
pub(in crate::app::portfolio) const MODEL_ENDINGS: [&str; 2] = ["mzn", "fzn"];
pub(in crate::app::portfolio) const DATA_ENDINGS: [&str; 2] = ["dzn", "json"];

/// A file with a problem, and the files with its data if it is a MiniZinc model.
#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub(crate) file: PathBuf,
    pub(crate) data: Vec<PathBuf>,
    pub(crate) reading: Reading,
    /// Which puzzle it is, from 0, if every puzzle of its file is an instance.
    pub(crate) puzzle: Option<usize>,
}

/// How a formula or a square is read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    pub(crate) reader: Reader,
    /// The flags with which `tailcut solve` reads the same way.
    pub(crate) flags: Vec<String>,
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
        Ok(Self::new(file, data))
    }

    pub(in crate::app::portfolio) fn new(file: PathBuf, data: Vec<PathBuf>) -> Self {
        Self { file, data, reading: Reading::default(), puzzle: None }
    }

    pub(crate) fn read_with(self, reading: Reading) -> Result<Self, String> {
        match reading.flags.first().filter(|_| self.is_model()) {
            Some(flag) => Err(format!("{flag} does not apply to a MiniZinc model")),
            None => Ok(Self { reading, ..self }),
        }
    }

    /// The puzzle at `index` of its file, from 0.
    pub(in crate::app::portfolio) fn with_puzzle(mut self, index: usize) -> Self {
        self.reading.reader = self.reading.reader.puzzle(index);
        self.reading.flags.push(format!("--puzzle={}", index + 1));
        Self { puzzle: Some(index), ..self }
    }

    /// Whether it is MiniZinc or FlatZinc, rather than a formula or a square.
    pub(crate) fn is_model(&self) -> bool {
        has_ending(&self.file, &MODEL_ENDINGS)
    }

    pub(in crate::app::portfolio) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        std::iter::once(&self.file).chain(&self.data)
    }
}

/// Whether a path has one of `endings`, not counting that of a compression.
pub(in crate::app::portfolio) fn has_ending(path: &Path, endings: &[&str]) -> bool {
    let is_among = |path: &Path, endings: &[&str]| {
        path.extension()
            .and_then(OsStr::to_str)
            .is_some_and(|ending| endings.contains(&&*ending.to_lowercase()))
    };
    is_among(path, endings) || is_compressed(path) && is_among(&path.with_extension(""), endings)
}

pub(super) fn is_compressed(path: &Path) -> bool {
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
