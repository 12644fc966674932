//! Stored files: JSON that names its format and version, and is written whole or not at all.

use std::{
    fs::{self, File, TryLockError},
    io::{self, BufWriter, Read, Write},
    path::{Path, PathBuf},
};

use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

/// The most text that a stored file may hold.
const SIZE_LIMIT: u64 = 1 << 30;

/// A temporary file is named by a dot, this many letters and digits, and the suffix.
const TEMPORARY_LETTERS: usize = 6;
const TEMPORARY_SUFFIX: &str = ".tmp";

/// How every stored file begins.
const HEAD: &[u8] = br#"{"format":"tailcut-"#;

/// A kind of stored file.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    /// What the file's `format` key holds, such as `tailcut-model`.
    pub name: &'static str,
    /// The version that is written, and the newest that can be read.
    pub version: u32,
}

/// A stored file that could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct StoreError {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("cannot read it: {0}")]
    Read(io::Error),
    #[error("cannot write it: {0}")]
    Write(io::Error),
    #[error("it is larger than the limit of {} MiB", SIZE_LIMIT >> 20)]
    TooLarge,
    #[error("it is not a {expected} file, or it is damaged: {error}")]
    Damaged { expected: &'static str, error: serde_json::Error },
    #[error("it is a {found} file, not a {expected} file")]
    OtherFormat { expected: &'static str, found: String },
    #[error(
        "it has format version {found}, from a newer tailcut; this one reads up to version {newest}"
    )]
    Newer { found: u32, newest: u32 },
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize)]
struct Labelled<'a, T> {
    #[serde(flatten)]
    header: Header,
    #[serde(flatten)]
    content: &'a T,
}

impl Format {
    /// Writes the fields of `content` after the keys `format` and `version`.
    pub fn save<T: Serialize>(self, path: &Path, content: &T) -> Result<(), StoreError> {
        let header = Header { format: self.name.to_owned(), version: self.version };
        let labelled = Labelled { header, content };
        let write = |out: &mut dyn Write| {
            serde_json::to_writer(&mut *out, &labelled)?;
            out.write_all(b"\n")
        };
        // Where locks do not reach other machines, one of those may take our file for a leftover.
        replace(path, write).or_else(|_| write_whole(path, write))
    }

    /// Reads a file of this format, in UTF-8 or, with a byte-order mark, UTF-16.
    pub fn load<T: DeserializeOwned>(self, path: &Path) -> Result<T, StoreError> {
        self.parse(path, &read_text(path).map_err(|cause| cause.at(path))?)
    }

    /// Reads the text of a file of this format. `path` serves only to name it in errors.
    pub fn parse<T: DeserializeOwned>(self, path: &Path, text: &str) -> Result<T, StoreError> {
        let expected = self.name;
        let damaged = |error| Cause::Damaged { expected, error }.at(path);
        let Header { format, version } = serde_json::from_str(text).map_err(damaged)?;
        if format != expected {
            return Err(Cause::OtherFormat { expected, found: format }.at(path));
        }
        if version > self.version {
            return Err(Cause::Newer { found: version, newest: self.version }.at(path));
        }
        serde_json::from_str(text).map_err(damaged)
    }
}

/// Writes a file under a hidden name ending in `.tmp`, and renames it once it is whole and on disk.
/// A device or a pipe is written in place, and a symbolic link is followed.
pub fn write_whole(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), StoreError> {
    replace(path, write).map_err(|error| Cause::Write(error).at(path))
}

/// Removes the temporary files that killed writers of stored files have left in `folder`. A live
/// writer holds a lock on its file. What cannot be removed stays, since nothing reads it.
pub fn clear_leftovers(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_temporary_name)
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Some(file) = claim(&entry.path())
            && begins_as_stored(&file)
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Opens a file and holds its lock, unless another process does. Where the file system has no
/// locks, it only opens it.
pub fn claim(path: &Path) -> Option<File> {
    // NFS locks only a file that is open for writing, which a folder cannot be.
    let file = File::options().read(true).write(!path.is_dir()).open(path).ok()?;
    (!matches!(file.try_lock(), Err(TryLockError::WouldBlock))).then_some(file)
}

fn is_temporary_name(name: &str) -> bool {
    let letters = name.strip_prefix('.').and_then(|rest| rest.strip_suffix(TEMPORARY_SUFFIX));
    letters.is_some_and(|letters| {
        letters.len() == TEMPORARY_LETTERS
            && letters.bytes().all(|byte| byte.is_ascii_alphanumeric())
    })
}

/// A user's own `.backup.tmp` has a name like ours, but not the content.
fn begins_as_stored(file: &File) -> bool {
    let mut head = Vec::new();
    file.take(HEAD.len() as u64).read_to_end(&mut head).is_ok() && HEAD.starts_with(&head)
}

/// FNV-1a in hexadecimal. Unlike the standard library's hash, it is the same in every release.
pub fn digest(bytes: &[u8]) -> String {
    let step = |hash: u64, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
    format!("{:016x}", bytes.iter().fold(0xCBF2_9CE4_8422_2325, step))
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(file);
        write(&mut out)?;
        out.flush()
    };
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return fill(&File::create(path)?);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    // `tempfile` alone would make the file readable by its owner only.
    let temporary = tempfile::Builder::new()
        .prefix(".")
        .rand_bytes(TEMPORARY_LETTERS)
        .suffix(TEMPORARY_SUFFIX)
        .make_in(folder.unwrap_or(Path::new(".")), |name| File::create_new(name))?;
    // The lock keeps `clear_leftovers` away. Not every file system has locks.
    let _ = temporary.as_file().lock();
    fill(temporary.as_file())?;
    temporary.as_file().sync_data()?;
    temporary.persist(&path)?;
    Ok(())
}

fn read_text(path: &Path) -> Result<String, Cause> {
    let file = File::open(path).map_err(Cause::Read)?;
    if file.metadata().map_err(Cause::Read)?.len() > SIZE_LIMIT {
        return Err(Cause::TooLarge);
    }
    let decoder = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(file);
    let mut bytes = Vec::new();
    if decoder.take(SIZE_LIMIT + 1).read_to_end(&mut bytes).map_err(Cause::Read)? as u64
        > SIZE_LIMIT
    {
        return Err(Cause::TooLarge);
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

impl Cause {
    fn at(self, path: &Path) -> StoreError {
        StoreError { path: path.to_owned(), cause: self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOTE: Format = Format { name: "tailcut-note", version: 2 };

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Note {
        text: String,
    }

    #[test]
    fn a_file_opens_however_an_editor_saved_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("note.json");
        let note = Note { text: "Größe".to_owned() };
        NOTE.save(&path, &note).unwrap();
        let text = format!("\u{FEFF}{}", fs::read_to_string(&path).unwrap().replace('\n', "\r\n"));
        let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.into_bytes(), utf16] {
            fs::write(&path, bytes).unwrap();
            assert_eq!(NOTE.load::<Note>(&path).unwrap(), note);
        }
    }

    #[test]
    fn other_files_are_told_apart() {
        for (text, hint) in [
            (r#"{"format":"tailcut-note","version":3}"#, "newer tailcut"),
            (r#"{"format":"tailcut-model","version":1}"#, "is a tailcut-model file"),
            (r#"{"format":"tailcut-note","version":2,"te"#, "line 1"),
        ] {
            let message = NOTE.parse::<Note>(Path::new("a.json"), text).unwrap_err().to_string();
            assert!(message.starts_with("a.json: ") && message.contains(hint), "{message}");
        }
    }

    #[test]
    fn leftovers_are_cleared_but_not_a_live_writers_file_or_a_users() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        let files = [
            (".aB3xY9.tmp", r#"{"format":"tailcut-run","ver"#, false),
            (".000000.tmp", "", false),
            (".backup.tmp", "mine", true),
            (".my-own.tmp", "", true),
        ];
        files.iter().for_each(|(name, text, _)| fs::write(at(name), text).unwrap());
        let clear_midway = |out: &mut dyn Write| {
            clear_leftovers(folder.path());
            out.write_all(b"whole")
        };
        write_whole(&at("live"), clear_midway).unwrap();
        assert_eq!(fs::read_to_string(at("live")).unwrap(), "whole");
        for (name, _, stays) in files {
            assert_eq!(at(name).exists(), stays, "{name}");
        }
    }

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("old");
        fs::write(&path, "old").unwrap();
        let failed = write_whole(&path, |out| {
            out.write_all(b"new").and(Err(io::ErrorKind::StorageFull.into()))
        });
        assert!(failed.is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
