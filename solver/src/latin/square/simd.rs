//! Compares 32 bytes at once, with the best instructions that the processor has.

pub(super) const BLOCK: usize = 32;

/// A way to compare bytes. All ways give the same result, so a run is the same on any processor.
pub(super) trait ByteCompare: Copy {
    /// Bit `i` says whether `bytes[i]` is `wanted`.
    fn matches(self, bytes: &[u8; BLOCK], wanted: u8) -> u32;
}

/// Eight bytes to a machine word.
#[derive(Clone, Copy)]
pub(super) struct Portable;

impl ByteCompare for Portable {
    #[inline(always)]
    fn matches(self, bytes: &[u8; BLOCK], wanted: u8) -> u32 {
        const LOW_BITS: u64 = u64::from_le_bytes([0x7F; 8]);
        /// Multiplying by it gathers the top bit of each byte in the top byte.
        const GATHER: u64 = 0x0002_0408_1020_4081;
        bytes.as_chunks().0.iter().rev().fold(0, |mask, &word| {
            let difference = u64::from_le_bytes(word) ^ u64::from_le_bytes([wanted; 8]);
            let zero_bytes = !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
            mask << 8 | (zero_bytes.wrapping_mul(GATHER) >> 56) as u32
        })
    }
}

/// Proof that the processor has AVX2, BMI1 and BMI2.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

#[cfg(target_arch = "x86_64")]
impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        let is_present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2");
        is_present.then_some(Self(()))
    }
}

#[cfg(target_arch = "x86_64")]
impl ByteCompare for Avx2 {
    #[inline(always)]
    fn matches(self, bytes: &[u8; BLOCK], wanted: u8) -> u32 {
        use std::arch::x86_64::{
            _mm256_cmpeq_epi8, _mm256_loadu_si256, _mm256_movemask_epi8, _mm256_set1_epi8,
        };
        // SAFETY: `self` proves that AVX2 is present, and the load reads the 32 bytes of `bytes`.
        unsafe {
            let bytes = _mm256_loadu_si256(bytes.as_ptr().cast());
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(wanted as i8))) as u32
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn every_way_finds_just_the_equal_bytes(
            bytes in prop::array::uniform32(prop::sample::select(&[0u8, 1, 127, 128, 255][..])),
            index in 0..BLOCK,
        ) {
            let wanted = bytes[index];
            let expected: u32 = (0..BLOCK).filter(|&i| bytes[i] == wanted).map(|i| 1 << i).sum();
            prop_assert_eq!(Portable.matches(&bytes, wanted), expected);
            #[cfg(target_arch = "x86_64")]
            if let Some(simd) = Avx2::detect() {
                prop_assert_eq!(simd.matches(&bytes, wanted), expected);
            }
        }
    }
}
