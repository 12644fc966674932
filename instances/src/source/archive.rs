//! Archives and compressions that are not read, but get a better error than "binary data".

/// The bytes that `advice` needs. The mark of a tar archive follows the first file's name.
pub(super) const HEAD: usize = 262;

/// What to do with a file that starts with `head`, if it is one of them.
pub(super) fn advice(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
            "this is a zip archive or a workbook: unpack it, or save it as CSV"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "this is an Office document: save it as CSV",
        [b'7', b'z', 0xbc, 0xaf, ..] => "this is a 7z archive: unpack it first",
        [b'R', b'a', b'r', b'!', 0x1a, ..] => "this is a RAR archive: unpack it first",
        [0x04, 0x22, 0x4d, 0x18, ..] => "this is compressed with lz4: unpack it with `lz4 -d`",
        [b'L', b'Z', b'I', b'P', 1, ..] => "this is compressed with lzip: unpack it with `lzip -d`",
        [0x1f, 0x9d, ..] => "this is compressed with compress: unpack it with `gzip -d`",
        _ if head.get(256..HEAD) == Some(b"\0ustar") => {
            "this is a tar archive: unpack it with `tar xf`, and name a file from it"
        }
        _ => return None,
    })
}
