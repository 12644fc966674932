//! Decimal numbers read eight bytes at a time, with no branch on their length.

/// The number that `bytes` opens with, and how many digits it has. Both are 0 if there is none.
#[inline]
pub(super) fn leading_number(bytes: &[u8; 8]) -> (u32, usize) {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let values = u64::from_le_bytes(*bytes) ^ (EACH_BYTE * b'0' as u64);
    // A byte is above 9 if it has a high bit, as it is or with 6 added. A carry spoils only the
    // bytes after one that is no digit.
    let others = (values | values.wrapping_add(EACH_BYTE * 6)) & (EACH_BYTE * 0xf0);
    let length = others.trailing_zeros() / 8;
    // The shift pads with leading zeros. Neighbours then merge into twos, fours and all eight.
    let ones = values.unbounded_shl(64 - 8 * length);
    let twos = (ones.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    ((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32, length as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_parser_whatever_byte_ends_the_number() {
        for digits in [b"90817263", b"00000001", b"99999999"] {
            for length in 0..8 {
                let expected = str::from_utf8(&digits[..length]).unwrap().parse().unwrap_or(0);
                for end in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit()) {
                    let mut bytes = *digits;
                    bytes[length] = end;
                    assert_eq!(leading_number(&bytes), (expected, length));
                }
            }
        }
        assert_eq!(leading_number(b"98765432"), (98_765_432, 8));
    }
}
