//! The compressed formats: known by their first bytes when read, and by extension when written.

use std::{
    io::{self, BufReader, BufWriter, ErrorKind, Read, Write},
    path::Path,
};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use super::{
    CHUNK, Stream, archive,
    decoders::{self, FullReads, Lzma, Members},
    look_ahead,
};

/// A way to compress a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// `.gz`
    Gzip,
    /// `.bz2`
    Bzip2,
    /// `.xz`
    Xz,
    /// `.zst`
    Zstd,
    /// `.lzma`, the forerunner of `.xz`
    Lzma,
}

impl Compression {
    /// The compression that a path's last extension names.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gz" => Some(Self::Gzip),
            "bz2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            "zst" | "zstd" => Some(Self::Zstd),
            "lzma" => Some(Self::Lzma),
            _ => None,
        }
    }

    /// A path's extension, not counting that of a compression.
    pub(crate) fn inner_extension(path: &Path) -> Option<&str> {
        let plain = if Self::of_path(path).is_some() { Path::new(path.file_stem()?) } else { path };
        plain.extension()?.to_str()
    }

    /// Compresses all that `write` writes into `output`, and closes the stream.
    pub fn pack(
        self,
        output: impl Write,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        // Higher presets are many times slower on formulas, for a few percent.
        const XZ_PRESET: u32 = 3;
        match self {
            Self::Gzip => {
                let encoder = flate2::write::GzEncoder::new(output, Default::default());
                feed(encoder, write)?.finish()?.flush()
            }
            Self::Bzip2 => {
                let encoder = bzip2::write::BzEncoder::new(output, Default::default());
                feed(encoder, write)?.finish()?.flush()
            }
            Self::Xz => {
                let options = lzma_rust2::XzOptions::with_preset(XZ_PRESET);
                feed(lzma_rust2::XzWriter::new(output, options)?, write)?.finish()?.flush()
            }
            Self::Lzma => {
                let options = lzma_rust2::LzmaOptions::with_preset(XZ_PRESET);
                let encoder = lzma_rust2::LzmaWriter::new_use_header(output, &options, None)?;
                feed(encoder, write)?.finish()?.flush()
            }
            Self::Zstd => {
                let mut encoder = zstd::Encoder::new(output, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                feed(encoder, write)?.finish()?.flush()
            }
        }
    }

    fn of_content(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second is a skippable frame, with which `pzstd` opens its files.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => decoders::is_lzma(head).then_some(Self::Lzma),
        }
    }

    fn decoder(self, stream: Stream<'_>) -> io::Result<Stream<'_>> {
        /// The most that `zstd --long` takes. The decoder's own limit is 27.
        const ZSTD_WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };
        let packed = BufReader::with_capacity(CHUNK, stream);
        Ok(match self {
            Self::Gzip => Box::new(Members::new(packed, GzDecoder::new, GzDecoder::into_inner)),
            Self::Bzip2 => Box::new(Members::new(packed, BzDecoder::new, BzDecoder::into_inner)),
            Self::Xz => Box::new(lzma_rust2::XzReader::new(FullReads(packed), true)),
            Self::Lzma => Box::new(Lzma::new(packed).map_err(|error| self.damaged(error))?),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(ZSTD_WINDOW_LOG)?;
                Box::new(decoder)
            }
        })
    }

    fn damaged(self, error: io::Error) -> io::Error {
        if error.kind() == ErrorKind::Interrupted {
            return error;
        }
        io::Error::other(format!("its {} data is damaged or cut short ({error})", self.name()))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
            Self::Lzma => "lzma",
        }
    }
}

fn feed<W: Write>(
    encoder: W,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<W> {
    let mut buffered = BufWriter::with_capacity(CHUNK, encoder);
    write(&mut buffered)?;
    buffered.into_inner().map_err(|error| error.into_error())
}

/// Decompresses a stream, with all its members, if it is compressed.
pub(super) fn unpack(mut stream: Stream<'_>) -> io::Result<Stream<'_>> {
    // Web servers may compress a compressed download again. The limit stops a file that unpacks to
    // itself.
    const LAYER_LIMIT: usize = 2;
    for layer in 0.. {
        let head;
        (head, stream) = look_ahead(stream, archive::HEAD)?;
        if let Some(advice) = archive::advice(&head) {
            return Err(io::Error::other(advice));
        }
        let Some(compression) = Compression::of_content(&head) else { break };
        if layer == LAYER_LIMIT {
            return Err(io::Error::other("it is compressed more than twice, which is the limit"));
        }
        stream = Box::new(Unpacker { compression, decoder: compression.decoder(stream)? });
    }
    Ok(stream)
}

/// A decoder whose errors say that it is the compression that is broken.
struct Unpacker<'a> {
    compression: Compression,
    decoder: Stream<'a>,
}

impl Read for Unpacker<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| self.compression.damaged(error))
    }
}
