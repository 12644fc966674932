use std::io::{self, Read};

use tailcut_instances::{Compression, Source};

use crate::{assert_refused, read};

pub const COMPRESSIONS: [Compression; 4] =
    [Compression::Gzip, Compression::Bzip2, Compression::Xz, Compression::Zstd];

pub fn packed(compression: Compression, bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    compression.pack(&mut packed, |output| output.write_all(bytes)).unwrap();
    packed
}

/// Gives one byte at a time, as a slow pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(1);
        self.0.read(&mut buffer[..length])
    }
}

fn text(bytes: &[u8]) -> String {
    Source::from_reader("file", Trickle(bytes)).unwrap().into_text().unwrap()
}

#[test]
fn encodings_and_line_ends_give_the_same_text() {
    let clean = "c Größe\n\n1 0\n";
    for saved in [clean.into(), clean.replace('\n', "\r\n"), clean.replace('\n', "\r")] {
        let latin1: Vec<_> = saved.chars().map(|letter| letter as u8).collect();
        assert_eq!(text(&latin1), clean);
        for saved in [format!("\u{feff}{saved}"), saved] {
            assert_eq!(text(saved.as_bytes()), clean);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let utf16: Vec<_> = saved.encode_utf16().flat_map(order).collect();
                assert_eq!(text(&utf16), clean);
                assert_eq!(text(&packed(Compression::Gzip, &utf16)), clean);
            }
        }
    }
}

#[test]
fn every_member_of_a_compressed_file_counts() {
    for compression in COMPRESSIONS {
        let members = [packed(compression, b"first "), packed(compression, b"second")].concat();
        assert_eq!(text(&members), "first second", "{compression:?}");
    }
}

#[test]
fn a_compressed_file_cut_anywhere_is_an_error() {
    let formula = b"p cnf 2 3\n1 2 0\n-1 2 0\n-2 0\n";
    for compression in COMPRESSIONS {
        let whole = packed(compression, formula);
        let twice = [whole.clone(), packed(compression, b"1 0\n")].concat();
        for length in (2..twice.len()).filter(|&length| length != whole.len()) {
            assert!(read("file", &twice[..length]).is_err(), "{compression:?} cut at {length}");
        }
    }
}

#[test]
fn zeros_may_pad_a_compressed_file() {
    for compression in [Compression::Gzip, Compression::Bzip2, Compression::Xz] {
        let padded = [packed(compression, b"text "), vec![0; 512]].concat();
        assert_eq!(text(&padded.repeat(2)), "text text ", "{compression:?}");
        assert!(read("file", [padded, b"1 0\n".to_vec()].concat()).is_err());
    }
}

#[test]
fn lzma_is_read_whole_or_not_at_all() {
    let formula = b"p cnf 2 3\n1 2 0\n-1 2 0\n-2 0\n";
    let whole = packed(Compression::Lzma, formula);
    assert_eq!(text(&whole).as_bytes(), formula);
    assert!((2..whole.len()).all(|length| read("file", &whole[..length]).is_err()));
    assert_refused(whole.repeat(2), None, "more data follows");
}

#[test]
fn zstd_may_have_a_long_window() {
    for window_log in [28, 31] {
        // A frame with no stated size, and one last block of four raw bytes.
        let frame =
            [&[0x28, 0xb5, 0x2f, 0xfd, 0, (window_log - 10) << 3, 4 << 3 | 1, 0, 0][..], b"text"];
        assert_eq!(text(&frame.concat()), "text");
    }
}

#[test]
fn what_is_no_text_is_named() {
    let tar = [&b"a.cnf"[..], &[0; 252], b"ustar\0", &[0; 249], b"p cnf 0 0\n"].concat();
    assert_refused(packed(Compression::Gzip, &tar), None, "tar archive");
    assert_refused(b"PK\x03\x04 and so on", None, "zip archive");
    assert_refused(b"\xff\xfe\0\0p\0\0\0", None, "UTF-32");
    assert_refused(b"\x7fELF\x02\x01\x01\0\0", None, "binary");
    let nested = (0..3).fold(b"p cnf 0 0".to_vec(), |bytes, _| packed(Compression::Gzip, &bytes));
    assert_refused(nested, None, "limit");
    assert!(Source::open(".").unwrap_err().cause().contains("folder"));
    assert!(Source::open("no such file").unwrap_err().to_string().starts_with("no such file: "));
}

#[test]
fn an_endless_square_is_refused() {
    let endless = Source::from_reader("file", b"order 3\n".chain(io::repeat(b'1'))).unwrap();
    let error = tailcut_instances::Reader::new().read(endless).unwrap_err();
    assert!(error.cause().contains("limit of 4 MiB"), "{error}");
    assert_refused(".\n".repeat(100_001), None, "limit of 100000 lines");
}
