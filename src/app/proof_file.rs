//! Where `--proof` writes: a file, compressed if its name says so, or a standard stream.

use std::{
    fs::{self, File},
    io::{self, BufRead, BufReader, Read, Write},
    path::{Path, PathBuf},
    thread::{self, JoinHandle},
};

use tailcut_instances::{Compression, Format, Source};

use super::output::{self, OutputError};

/// So much of an existing file is read to tell whether it is a proof.
const HEAD_BYTES: u64 = 1 << 16;
const PROOF_EXTENSIONS: [&str; 3] = ["drat", "drup", "proof"];

#[derive(Debug, thiserror::Error)]
pub(crate) enum ProofFileError {
    #[error(transparent)]
    Output(#[from] OutputError),
    #[error(
        "{}: this file exists and is no proof, and --proof would overwrite it; \
         choose another name, or delete it first", .0.display()
    )]
    HoldsOtherData(PathBuf),
    #[error("cannot write the proof to {}: {}", .0.display(), .1)]
    Write(PathBuf, io::Error),
}

/// A place for a proof that has been checked, and is still untouched.
pub(crate) enum ProofFile {
    Stdout,
    Stderr,
    File(PathBuf),
}

/// The compression of a proof, on a thread that ends when the proof's writer is dropped.
pub(crate) struct Compressor(Option<(PathBuf, JoinHandle<io::Result<()>>)>);

impl ProofFile {
    /// Refuses a path that cannot be written, or that holds anything but an earlier proof.
    pub fn new<'a>(
        path: &Path,
        inputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Self, ProofFileError> {
        if path == Path::new("-") || output::is_stream(path, io::stdout()) {
            return Ok(Self::Stdout);
        } else if output::is_stream(path, io::stderr()) {
            return Ok(Self::Stderr);
        }
        output::check_file(path, inputs)?;
        let has_content = fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0);
        if has_content && !may_overwrite(path) {
            return Err(ProofFileError::HoldsOtherData(path.to_owned()));
        }
        Ok(Self::File(path.to_owned()))
    }

    pub fn create(&self) -> Result<(Box<dyn Write + Send>, Compressor), ProofFileError> {
        match self {
            Self::Stdout => Ok((Box::new(io::stdout()), Compressor(None))),
            Self::Stderr => Ok((Box::new(io::stderr()), Compressor(None))),
            Self::File(path) => {
                create_file(path).map_err(|error| ProofFileError::Write(path.clone(), error))
            }
        }
    }
}

impl Compressor {
    /// Waits until all is on disk.
    pub fn finish(self) -> Result<(), ProofFileError> {
        let Some((path, thread)) = self.0 else { return Ok(()) };
        let result = thread.join().unwrap_or_else(|_| Err(io::Error::other("the encoder failed")));
        result.map_err(|error| ProofFileError::Write(path, error))
    }
}

fn create_file(path: &Path) -> io::Result<(Box<dyn Write + Send>, Compressor)> {
    let file = File::create(path)?;
    let Some(compression) = Compression::of_path(path) else {
        return Ok((Box::new(file), Compressor(None)));
    };
    let (mut reader, writer) = io::pipe()?;
    let compress = move || compression.pack(file, |out| io::copy(&mut reader, out).map(drop));
    let thread = thread::Builder::new().spawn(compress)?;
    Ok((Box::new(writer), Compressor(Some((path.to_owned(), thread)))))
}

/// Whether an existing file is an earlier proof, by its content or else by its name.
fn may_overwrite(path: &Path) -> bool {
    let mut head = Vec::new();
    // A proof that was cut short may be damaged, so whatever can be read counts.
    if let Ok(bytes) = Source::unpacked(path) {
        drop(BufReader::new(bytes.take(HEAD_BYTES)).read_to_end(&mut head));
    }
    let plain = if Compression::of_path(path).is_some() {
        path.with_extension("")
    } else {
        path.to_owned()
    };
    let is_named_as_proof = plain.extension().is_some_and(|extension| {
        PROOF_EXTENSIONS.iter().any(|proof| extension.eq_ignore_ascii_case(proof))
    });
    let lines: Vec<String> = head.lines().map_while(Result::ok).collect();
    if is_named_as_proof {
        return !lines.iter().any(|line| line.trim_start().starts_with("p cnf"));
    }
    is_binary_proof(&head) || is_text_proof(&lines, Format::of_path(path).is_some())
}

/// Each step begins with `a` or `d`, and ends in a zero byte.
fn is_binary_proof(head: &[u8]) -> bool {
    let mut steps = head.split_inclusive(|&byte| byte == 0);
    head.contains(&0) && steps.all(|step| matches!(step[0], b'a' | b'd'))
}

/// A formula without a header looks like a proof that deletes nothing and is unfinished.
fn is_text_proof(lines: &[String], is_named_as_problem: bool) -> bool {
    let is_step = |line: &String| {
        let mut numbers = line.strip_prefix("d ").unwrap_or(line).split(' ');
        numbers.next_back() == Some("0") && numbers.all(|number| number.parse::<i32>().is_ok())
    };
    // The last line may have been cut.
    let whole = &lines[..lines.len().saturating_sub(1).max(1).min(lines.len())];
    let is_no_formula = lines.iter().any(|line| line == "0" || line.starts_with("d "));
    !whole.is_empty() && whole.iter().all(is_step) && (is_no_formula || !is_named_as_problem)
}
