//! Wrappers that make the decoders of other crates accept what the usual tools accept, and no more.

use std::io::{self, BufRead, ErrorKind, Read};

use lzma_rust2::LzmaReader;

/// Decodes one member after another. Zeros may follow a member, as tapes and `dd` pad files.
pub(super) struct Members<Input, Decoder> {
    decoder: Option<Decoder>,
    open: fn(Input) -> Decoder,
    close: fn(Decoder) -> Input,
}

impl<Input, Decoder> Members<Input, Decoder> {
    pub(super) fn new(
        input: Input,
        open: fn(Input) -> Decoder,
        close: fn(Decoder) -> Input,
    ) -> Self {
        Self { decoder: Some(open(input)), open, close }
    }
}

impl<Input: BufRead, Decoder: Read> Read for Members<Input, Decoder> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let count = decoder.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            if let Some(mut input) = self.decoder.take().map(self.close)
                && skip_zeros(&mut input)?
            {
                self.decoder = Some((self.open)(input));
            }
        }
        Ok(0)
    }
}

/// Passes over zeros, and says whether anything follows them.
fn skip_zeros(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let ahead = match input.fill_buf() {
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            ahead => ahead?,
        };
        match ahead.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!ahead.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}

/// The `.lzma` format. It has no checksum, and its decoder makes up bytes past the end of its
/// input, so a file that is cut short has to be noticed here.
pub(super) struct Lzma<R>(LzmaReader<Overrun<R>>);

impl<R: BufRead> Lzma<R> {
    /// The properties, the size of the dictionary, and that of the text.
    const HEADER: usize = 13;

    pub(super) fn new(input: R) -> io::Result<Self> {
        LzmaReader::new_mem_limit(Overrun { input, is_hit: false }, u32::MAX, None).map(Self)
    }
}

impl<R: BufRead> Read for Lzma<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer);
        let Overrun { input, is_hit } = self.0.inner_mut();
        if *is_hit {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        if matches!(count, Ok(0)) && !buffer.is_empty() {
            // An optional end marker may be left unread, but it is shorter than a header.
            io::copy(&mut input.take(Self::HEADER as u64), &mut io::sink())?;
            if skip_zeros(input)? {
                return Err(io::Error::other("more data follows its end"));
            }
        }
        count
    }
}

/// Whether a file starts as `.lzma` does. The format has no mark, so its fields must be plausible.
pub(super) fn is_lzma(head: &[u8]) -> bool {
    let &[properties, a, b, c, d, ref rest @ ..] = head else { return false };
    let Some((&size, [0, ..])) = rest.split_first_chunk() else { return false };
    let (dictionary, size) = (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(size));
    properties < 9 * 5 * 5
        && dictionary.trailing_zeros() >= 11
        && dictionary > 0
        && (size == u64::MAX || size < 1 << 38)
}

/// Remembers that a read failed or went past the end.
struct Overrun<R> {
    input: R,
    is_hit: bool,
}

impl<R: Read> Read for Overrun<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.input.read_exact(buffer).inspect_err(|_| self.is_hit = true)?;
        Ok(buffer.len())
    }
}

/// Reads that are short only at the end. The xz decoder takes any short read of padding for damage.
pub(super) struct FullReads<R>(pub(super) R);

impl<R: Read> Read for FullReads<R> {
    fn read(&mut self, mut buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = buffer.len() as u64;
        io::copy(&mut self.0.by_ref().take(wanted), &mut buffer).map(|count| count as usize)
    }
}
