//! Vectors over the field of two elements.

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    pub fn zeros(length: usize) -> Self {
        Self(vec![0; length.div_ceil(64)])
    }

    pub fn word_count(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn get(&self, column: usize) -> bool {
        self.0[column / 64] >> (column % 64) & 1 == 1
    }

    #[inline]
    pub fn set(&mut self, column: usize, value: bool) {
        let (word, bit) = (&mut self.0[column / 64], column % 64);
        *word = *word & !(1 << bit) | u64::from(value) << bit;
    }

    #[inline]
    pub fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word ^= other);
    }

    pub fn dot(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(0, |sum, (a, b)| sum ^ (a & b)).count_ones() % 2 == 1
    }

    /// The columns that hold a one, in order.
    pub fn ones(&self) -> impl Iterator<Item = usize> {
        self.ones_within(self)
    }

    /// The columns in which both hold a one, in order.
    #[inline]
    pub fn ones_within(&self, mask: &Self) -> impl Iterator<Item = usize> {
        let words = self.0.iter().zip(&mask.0).map(|(word, mask)| word & mask);
        words.enumerate().flat_map(|(index, word)| ones(word).map(move |bit| 64 * index + bit))
    }
}

/// The positions of a word's ones, from the lowest.
#[inline]
fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(position)
    })
}
