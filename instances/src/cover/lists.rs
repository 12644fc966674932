//! Many short lists of numbers in one allocation.

use std::ops::Index;

/// A sequence of lists, each of which is indexed as a slice.
#[derive(Clone, Debug)]
pub struct Lists {
    items: Vec<u32>,
    /// Where each list starts in `items`, and where the last one ends.
    bounds: Vec<u32>,
}

impl Lists {
    pub(super) fn new() -> Self {
        Self { items: Vec::new(), bounds: vec![0] }
    }

    /// Sorts `(list, item)` pairs into `count` lists. Each keeps its items in the order given.
    pub(super) fn group(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        // The entry after a list's own is its cursor, and so finishes as its end.
        let mut bounds = vec![0; count + 2];
        pairs.clone().for_each(|(list, _)| bounds[list as usize + 2] += 1);
        (1..bounds.len()).for_each(|index| bounds[index] += bounds[index - 1]);
        let mut items = vec![0; bounds[count + 1] as usize];
        pairs.for_each(|(list, item)| {
            let cursor: &mut u32 = &mut bounds[list as usize + 1];
            items[*cursor as usize] = item;
            *cursor += 1;
        });
        bounds.pop();
        Self { items, bounds }
    }

    /// For each of `count` items, the lists that hold it, in increasing order.
    pub(super) fn transposed(&self, count: usize) -> Self {
        let lists = self.iter().zip(0..);
        Self::group(count, lists.flat_map(|(items, list)| items.iter().map(move |&i| (i, list))))
    }

    pub(super) fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.bounds.push(u32::try_from(self.items.len()).expect("fewer than 2^32 items"));
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether there are no lists.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The lists, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> + Clone {
        self.bounds.windows(2).map(|bounds| &self.items[bounds[0] as usize..bounds[1] as usize])
    }
}

impl Index<u32> for Lists {
    type Output = [u32];

    #[inline]
    fn index(&self, list: u32) -> &[u32] {
        let list = list as usize;
        &self.items[self.bounds[list] as usize..self.bounds[list + 1] as usize]
    }
}
