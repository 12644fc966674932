//! Gives MiniZinc its files as plain text, since it reads neither compressed files nor UTF-16.

use std::{
    ffi::OsString,
    fs,
    path::{self, Path, PathBuf},
};

use tailcut_instances::Source;

use super::{
    input::{Input, is_compressed},
    prepared::PrepareError,
};

/// The files of a model and its data, with plain copies in place of those that need one.
pub(super) struct PlainFiles {
    /// What tells `minizinc` where they are.
    pub(super) arguments: Vec<OsString>,
    /// Each copy, with its original.
    copies: Vec<(PathBuf, PathBuf)>,
}

impl PlainFiles {
    /// Makes the copies in `folder`.
    pub(super) fn new(input: &Input, folder: &Path) -> Result<Self, PrepareError> {
        let (mut arguments, mut copies) = (Vec::new(), Vec::new());
        for (number, file) in input.files().enumerate() {
            let text = Source::open(file)?.into_text()?;
            let original = path::absolute(file)?;
            let name = plain_name(&original);
            if name == original && original.is_file() && fs::read(&original)? == text.as_bytes() {
                arguments.push(original.into());
                continue;
            }
            // Only when it is needed, since files in such a folder hide those of the library.
            if let Some(home) = original.parent().filter(|home| includes_from(&text, home)) {
                arguments.extend(["-I".into(), home.into()]);
            }
            let own_folder = folder.join(format!("plain-{number}"));
            fs::create_dir_all(&own_folder)?;
            let copy = own_folder.join(name.file_name().unwrap_or_default());
            fs::write(&copy, text)?;
            arguments.push(copy.clone().into());
            copies.push((copy, file.clone()));
        }
        Ok(Self { arguments, copies })
    }

    /// A message of MiniZinc's, with the names that the user knows.
    pub(super) fn with_original_names(&self, message: String) -> String {
        self.copies.iter().fold(message, |message, (copy, original)| {
            message.replace(&*copy.to_string_lossy(), &original.to_string_lossy())
        })
    }
}

/// MiniZinc tells a file's kind by its last ending, in lower case.
fn plain_name(path: &Path) -> PathBuf {
    let path = if is_compressed(path) { path.with_extension("") } else { path.to_owned() };
    path.with_extension(path.extension().unwrap_or_default().to_ascii_lowercase())
}

/// Whether a model includes a file that lies in `folder`.
fn includes_from(model: &str, folder: &Path) -> bool {
    let mut names = model
        .split("include")
        .skip(1)
        .filter_map(|rest| Some(rest.trim_start().strip_prefix('"')?.split_once('"')?.0));
    names.any(|name| folder.join(name).is_file())
}
