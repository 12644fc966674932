//! Character encodings: UTF-8 passes through, and UTF-16 becomes UTF-8.

use std::io::{self, Cursor, Read};

use encoding_rs_io::DecodeReaderBytes;

use super::{Stream, look_ahead};

const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";
const LITTLE_ENDIAN_MARK: &[u8] = b"\xff\xfe";
const BIG_ENDIAN_MARK: &[u8] = b"\xfe\xff";

/// The text of a stream, without a byte-order mark.
pub(super) fn decode(stream: Stream<'_>) -> io::Result<Stream<'_>> {
    let (head, mut stream) = look_ahead(stream, 4)?;
    // Without a mark, UTF-16 shows in the zero halves of its first two characters.
    let missing_mark: &[u8] = match head[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => {
            return Err(io::Error::other("the text is in UTF-32: save it as UTF-8"));
        }
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => &[],
        [1..=127, 0, 1..=127, 0] => LITTLE_ENDIAN_MARK,
        [0, 1..=127, 0, 1..=127] => BIG_ENDIAN_MARK,
        _ => {
            if head.starts_with(UTF8_MARK) {
                stream.read_exact(&mut [0; UTF8_MARK.len()])?;
            }
            return Ok(stream);
        }
    };
    Ok(Box::new(DecodeReaderBytes::new(Cursor::new(missing_mark).chain(stream))))
}

/// The bytes as UTF-8 if they are that, and else as Latin-1.
pub(super) fn into_string(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
}
