//! Sets of symbols, a bit each.

use crate::Square;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct SymbolSet([u64; Square::ORDER_LIMIT / 64]);

impl SymbolSet {
    pub(crate) fn all(order: usize) -> Self {
        (0..order).collect()
    }

    #[inline]
    pub(crate) fn contains(&self, symbol: usize) -> bool {
        self.0[symbol / 64] >> (symbol % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn insert(&mut self, symbol: usize) {
        self.0[symbol / 64] |= 1 << (symbol % 64);
    }

    pub(crate) fn remove(&mut self, symbol: usize) {
        self.0[symbol / 64] &= !(1 << (symbol % 64));
    }

    /// How many of its symbols are less than `bound`.
    #[inline]
    pub(crate) fn count_below(&self, bound: usize) -> usize {
        let count = |(index, word): (usize, &u64)| {
            let dropped = u64::MAX.unbounded_shl(bound.saturating_sub(64 * index) as u32);
            (word & !dropped).count_ones() as usize
        };
        self.0.iter().enumerate().map(count).sum()
    }

    pub(crate) fn intersection(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl FromIterator<usize> for SymbolSet {
    fn from_iter<I: IntoIterator<Item = usize>>(symbols: I) -> Self {
        let mut set = Self::default();
        symbols.into_iter().for_each(|symbol| set.insert(symbol));
        set
    }
}
