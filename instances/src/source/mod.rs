//! Input as people save it, turned into a stream of plain text.
//!
//! Bytes pass through decompression, then decoding, then the conversion of line ends, so that a
//! parser sees no byte-order mark, no UTF-16 and no carriage return.

mod archive;
mod compression;
mod decoders;
mod encoding;

use std::{
    fmt,
    fs::File,
    io::{self, Cursor, ErrorKind, Read},
    path::Path,
};

pub use compression::Compression;

use crate::ReadError;

type Stream<'a> = Box<dyn Read + Send + 'a>;

/// Bytes read at a time: few enough to stay in the cache while they are parsed.
const CHUNK: usize = 64 << 10;

/// A named stream of text, from a file, standard input or any reader.
///
/// Compression (gzip, bzip2, xz, lzma, zstd) and UTF-16 are detected by content. Lines end in `\n`,
/// whatever they ended in.
pub struct Source<'a> {
    name: String,
    stream: Stream<'a>,
    buffer: Vec<u8>,
    /// The start of what is not yet consumed in `buffer`.
    start: usize,
    /// Whether the last byte read was a carriage return, whose line feed may open the next chunk.
    after_return: bool,
    ended: bool,
    bytes_read: u64,
}

impl Source<'static> {
    /// Opens a file, or standard input if the path is `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Self::stdin();
        }
        let name = path.display().to_string();
        if path.is_dir() {
            return Err(ReadError::new(&name, None, "this is a folder, not a file"));
        }
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        Self::from_reader(name, file)
    }

    /// The bytes of a file, decompressed and otherwise as they are.
    #[doc(hidden)]
    pub fn unpacked(path: &Path) -> io::Result<impl Read + use<>> {
        compression::unpack(Box::new(File::open(path)?))
    }

    /// Opens standard input.
    pub fn stdin() -> Result<Self, ReadError> {
        Self::from_reader("standard input", io::stdin())
    }
}

impl<'a> Source<'a> {
    /// The most bytes that a stream may unpack to.
    pub const SIZE_LIMIT: u64 = 32 << 30;

    /// The most bytes that [`Source::into_text`] holds.
    pub const TEXT_LIMIT: usize = 512 << 20;

    /// Wraps a reader, such as `text.as_bytes()`. Messages call it `name`.
    pub fn from_reader(
        name: impl Into<String>,
        reader: impl Read + Send + 'a,
    ) -> Result<Self, ReadError> {
        let name = name.into();
        let stream = compression::unpack(Box::new(reader))
            .and_then(encoding::decode)
            .map_err(|error| unreadable(&name, &error))?;
        let buffer = Vec::new();
        Ok(Self {
            name,
            stream,
            buffer,
            start: 0,
            after_return: false,
            ended: false,
            bytes_read: 0,
        })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Reads all of it. Text that is not UTF-8 is taken for Latin-1.
    pub fn into_text(self) -> Result<String, ReadError> {
        self.into_text_within(Self::TEXT_LIMIT)
    }

    pub(crate) fn into_text_within(mut self, limit: usize) -> Result<String, ReadError> {
        if self.peek(limit + 1)?.len() > limit {
            let cause = format!("the text is longer than the limit of {} MiB", limit >> 20);
            return Err(ReadError::new(&self.name, None, cause));
        }
        self.buffer.drain(..self.start);
        Ok(encoding::into_string(self.buffer))
    }

    /// What comes next: at least `count` bytes, unless the stream ends first.
    pub(crate) fn peek(&mut self, count: usize) -> Result<&[u8], ReadError> {
        while self.buffer.len() - self.start < count && !self.ended {
            self.read_chunk()?;
        }
        Ok(&self.buffer[self.start..])
    }

    /// Moves past `count` of the bytes that `peek` gave.
    pub(crate) fn consume(&mut self, count: usize) {
        self.start += count;
    }

    /// Moves up to the next line feed, holding none of what comes before it.
    pub(crate) fn skip_to_line_end(&mut self) -> Result<(), ReadError> {
        loop {
            let ahead = self.peek(1)?;
            let end = ahead.iter().position(|&byte| byte == b'\n');
            let skipped = end.unwrap_or(ahead.len());
            self.consume(skipped);
            if end.is_some() || skipped == 0 {
                return Ok(());
            }
        }
    }

    /// The text up to the next line feed.
    pub(crate) fn take_line(&mut self) -> Result<String, ReadError> {
        let mut line = Vec::new();
        while let ahead @ [_, ..] = self.peek(1)?
            && ahead[0] != b'\n'
        {
            let part = ahead.split(|&byte| byte == b'\n').next().unwrap_or_default();
            line.extend_from_slice(part);
            self.start += part.len();
            if line.len() > Self::TEXT_LIMIT {
                let cause =
                    format!("a line is longer than the limit of {} MiB", Self::TEXT_LIMIT >> 20);
                return Err(ReadError::new(&self.name, None, cause));
            }
        }
        Ok(String::from_utf8_lossy(&line).into_owned())
    }

    fn read_chunk(&mut self) -> Result<(), ReadError> {
        self.buffer.drain(..self.start);
        self.start = 0;
        let kept = self.buffer.len();
        self.buffer.reserve(CHUNK);
        let count = (self.stream.by_ref().take(CHUNK as u64).read_to_end(&mut self.buffer))
            .map_err(|error| unreadable(&self.name, &error))?;
        self.ended = count < CHUNK;
        self.bytes_read += count as u64;
        if self.bytes_read > Self::SIZE_LIMIT {
            let cause = format!("it is longer than the limit of {} GiB", Self::SIZE_LIMIT >> 30);
            return Err(ReadError::new(&self.name, None, cause));
        }
        if self.after_return || self.buffer[kept..].contains(&b'\r') {
            self.convert_line_ends(kept);
        }
        Ok(())
    }

    /// Turns each CRLF and each lone CR from `from` on into a line feed.
    fn convert_line_ends(&mut self, from: usize) {
        let mut end = from;
        for index in from..self.buffer.len() {
            let byte = self.buffer[index];
            self.buffer[end] = if byte == b'\r' { b'\n' } else { byte };
            end += usize::from(!(self.after_return && byte == b'\n'));
            self.after_return = byte == b'\r';
        }
        self.buffer.truncate(end);
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

fn unreadable(name: &str, error: &io::Error) -> ReadError {
    match error.kind() {
        ErrorKind::NotFound => ReadError::new(name, None, "there is no such file"),
        _ => ReadError::new(name, None, error.to_string()),
    }
}

/// The first `count` bytes of a stream, and the stream with them put back.
fn look_ahead(mut stream: Stream<'_>, count: usize) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut head = Vec::new();
    stream.by_ref().take(count as u64).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}
