//! The variable order of focused mode: the most recently bumped first. This is variable
//! move-to-front, or VMTF (Biere and Fröhlich 2015).
//!
//! A bumped variable takes the next free slot of an array. A bit set holds the slot of every open
//! variable. So the next decision is found without walking past the assigned variables, which the
//! usual linked list does after each conflict.

use tailcut_instances::Var;

use crate::cdcl::state::{DenseMap, Trail};

/// The slot of every variable that is not in the queue.
const ABSENT: u32 = 0;
/// The array is compacted when it has twice as many slots as variables, and this many more.
const SPARE_SLOTS: usize = 1 << 14;

#[derive(Clone)]
pub struct Queue {
    /// The variable that took each slot. It may have moved on since.
    slots: Vec<Var>,
    ranks: DenseMap<Var, u32>,
    /// The slots of all open variables, and of some assigned ones.
    candidates: BitSet,
    sorted: Vec<u32>,
}

impl Queue {
    /// A queue of `order`, whose last variable is at the front.
    pub fn new(variables: usize, order: impl Iterator<Item = Var>) -> Self {
        let mut queue = Self {
            slots: [Var::from_index(0)].into_iter().chain(order).collect(),
            ranks: DenseMap::new(variables, ABSENT),
            candidates: BitSet::default(),
            sorted: Vec::new(),
        };
        queue.slots.iter().zip(0..).skip(1).for_each(|(&var, slot)| queue.ranks[var] = slot);
        queue.candidates.grow(queue.slots.len());
        queue.rewind();
        queue
    }

    pub fn grow(&mut self, variables: usize) {
        self.ranks.grow(variables, ABSENT);
    }

    /// Its variables, from back to front.
    pub fn order(&self) -> impl Iterator<Item = Var> {
        let slots = self.slots.iter().zip(0..).skip(1);
        slots.filter_map(|(&var, slot)| (self.rank(var) == slot).then_some(var))
    }

    pub fn contains(&self, var: Var) -> bool {
        self.rank(var) != ABSENT
    }

    /// The slot of a variable, which is higher nearer the front.
    #[inline]
    pub fn rank(&self, var: Var) -> u32 {
        self.ranks[var]
    }

    /// Puts an open variable at the front.
    pub fn insert(&mut self, var: Var) {
        self.make_room(1);
        self.move_to_front(var);
        self.release(var);
    }

    pub fn remove(&mut self, var: Var) {
        self.candidates.remove(std::mem::replace(&mut self.ranks[var], ABSENT));
    }

    /// Moves assigned variables to the front, keeping their order.
    pub fn bump(&mut self, variables: &[Var]) {
        self.make_room(variables.len());
        let mut sorted = std::mem::take(&mut self.sorted);
        sorted.clear();
        sorted.extend(variables.iter().map(|&var| self.rank(var)));
        sorted.sort_unstable();
        sorted.iter().for_each(|&slot| self.move_to_front(self.slots[slot as usize]));
        self.sorted = sorted;
    }

    /// Notes that a variable has lost its value.
    #[inline]
    pub fn release(&mut self, var: Var) {
        self.candidates.insert(self.rank(var));
    }

    /// Forgets which variables were assigned.
    pub fn rewind(&mut self) {
        self.ranks.iter().for_each(|&slot| self.candidates.insert(slot));
    }

    /// The open variable nearest the front.
    #[inline]
    pub fn next(&mut self, trail: &Trail) -> Option<Var> {
        let is_open = |slot: u32| slot != ABSENT && trail.is_open(self.slots[slot as usize]);
        self.candidates.pop_until(is_open).map(|slot| self.slots[slot as usize])
    }

    #[inline]
    fn move_to_front(&mut self, var: Var) {
        self.candidates.remove(std::mem::replace(&mut self.ranks[var], self.slots.len() as u32));
        self.slots.push(var);
    }

    fn make_room(&mut self, slots: usize) {
        if self.slots.len() > 2 * self.ranks.len() + SPARE_SLOTS {
            *self = Self::new(self.ranks.len(), self.order());
        }
        self.candidates.grow(self.slots.len() + slots);
    }
}

/// A set of numbers that finds its largest quickly.
#[derive(Clone, Default)]
struct BitSet {
    words: Vec<u64>,
    /// A bit for each word that may have a member.
    summary: Vec<u64>,
    /// No later word of the summary has a bit.
    top: usize,
}

impl BitSet {
    fn grow(&mut self, bound: usize) {
        if bound > 64 * self.words.len() {
            self.words.resize(bound.div_ceil(64), 0);
            self.summary.resize(self.words.len().div_ceil(64), 0);
        }
    }

    #[inline]
    fn insert(&mut self, number: u32) {
        let word = number as usize / 64;
        self.words[word] |= 1 << (number % 64);
        self.summary[word / 64] |= 1 << (word % 64);
        self.top = self.top.max(word / 64);
    }

    #[inline]
    fn remove(&mut self, number: u32) {
        self.words[number as usize / 64] &= !(1 << (number % 64));
    }

    /// Removes members from the largest down until one is wanted, and returns that one.
    #[inline]
    fn pop_until(&mut self, is_wanted: impl Fn(u32) -> bool) -> Option<u32> {
        loop {
            while let Some(high) = self.summary[self.top].checked_ilog2() {
                let index = 64 * self.top + high as usize;
                let word = &mut self.words[index];
                while let Some(low) = word.checked_ilog2() {
                    let number = 64 * index as u32 + low;
                    if is_wanted(number) {
                        return Some(number);
                    }
                    *word ^= 1 << low;
                }
                self.summary[self.top] ^= 1 << high;
            }
            self.top = self.top.checked_sub(1)?;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_its_order_through_compaction() {
        let mut queue = Queue::new(4, (0..4).map(Var::from_index));
        for _ in 0..SPARE_SLOTS {
            queue.bump(&[2, 0].map(Var::from_index));
        }
        assert_eq!(queue.order().map(Var::index).collect::<Vec<_>>(), [1, 3, 0, 2]);
        assert!(queue.slots.len() < 2 * SPARE_SLOTS);
    }
}
