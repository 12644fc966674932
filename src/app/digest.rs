//! Hashes of files and words, by which stored results are found again.

use std::{
    fmt,
    fs::File,
    io::{self, Read},
    path::Path,
};

/// A hash that is the same on every machine and in every version.
#[derive(Clone, Copy)]
pub(crate) struct Digest(u64);

impl Digest {
    pub(crate) fn new() -> Self {
        Self(0)
    }

    /// Hashes eight bytes at a time, which is as fast as a disk delivers them.
    #[must_use]
    pub(crate) fn and(self, bytes: &[u8]) -> Self {
        let (words, rest) = bytes.as_chunks();
        let rest = rest.iter().map(|&byte| u64::from(byte));
        let words = words
            .iter()
            .map(|&word| u64::from_le_bytes(word))
            .chain(rest)
            .chain([bytes.len() as u64]);
        Self(words.fold(self.0, tailcut_strategies::run_seed))
    }

    pub(crate) fn and_file(mut self, path: &Path) -> io::Result<Self> {
        const BLOCK: u64 = 1 << 20;
        let (file, mut block) = (File::open(path)?, Vec::new());
        while (&file).take(BLOCK).read_to_end(&mut block)? > 0 {
            self = self.and(&block);
            block.clear();
        }
        Ok(self)
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:016x}", self.0)
    }
}

impl From<Digest> for u64 {
    fn from(digest: Digest) -> Self {
        digest.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_digest_tells_where_one_word_ends() {
        let digest = |words: [&str; 2]| {
            words.iter().fold(Digest::new(), |digest, word| digest.and(word.as_bytes())).0
        };
        assert_ne!(digest(["ab", "c"]), digest(["a", "bc"]));
    }
}
