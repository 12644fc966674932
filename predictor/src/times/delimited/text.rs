//! Turns a saved file into text whose lines end in `\n`.

use std::io::{self, ErrorKind, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

/// The largest file that is read: some tens of millions of rows.
const MOST_BYTES: u64 = 1 << 30;

/// Reads all of a file and [`decode`]s it. More than 1 GiB is an error.
pub fn read_text(mut reader: impl Read) -> io::Result<String> {
    // A look at the start refuses an endless or binary stream without reading it all.
    let mut bytes = Vec::new();
    reader.by_ref().take(4096).read_to_end(&mut bytes)?;
    decode(&bytes)?;
    reader.take(MOST_BYTES).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(io::Error::new(ErrorKind::FileTooLarge, "a table may hold 1 GiB at most"));
    }
    decode(&bytes)
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line in `\n`.
/// Any other text is taken for Latin-1, which keeps different names different.
pub fn decode(bytes: &[u8]) -> io::Result<String> {
    let missing_mark: &[u8] = match bytes {
        [1..=255, 0, ..] => &[0xff, 0xfe],
        [0, 1..=255, ..] => &[0xfe, 0xff],
        _ => &[],
    };
    let mut decoded = Vec::with_capacity(bytes.len());
    DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(missing_mark.chain(bytes))
        .read_to_end(&mut decoded)?;
    if decoded.iter().any(|byte| (0..=8).contains(byte)) {
        let problem = "this is not text: unpack it, or save it as CSV";
        return Err(io::Error::new(ErrorKind::InvalidData, problem));
    }
    let mut text = String::from_utf8(decoded)
        .unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect());
    if text.contains(['\r', '\u{feff}', '\u{1a}']) {
        // Files joined end to end have marks inside, and DOS ends a file with Ctrl-Z.
        text = text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{feff}', '\u{1a}'], "");
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encodings_and_line_ends_give_the_same_text() {
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        for bytes in [
            "\u{feff}aé\r\n1\r\n".as_bytes().to_vec(),
            b"a\xe9\r1\r".to_vec(),
            utf16("\u{feff}aé\r\n1\r\n", u16::to_le_bytes),
            utf16("aé\n1\n", u16::to_be_bytes),
        ] {
            assert_eq!(decode(&bytes).unwrap(), "aé\n1\n");
        }
    }

    #[test]
    fn an_endless_binary_stream_is_refused() {
        assert_eq!(read_text(io::repeat(0)).unwrap_err().kind(), ErrorKind::InvalidData);
    }
}
