//! The variable order of focused mode: the most recently bumped first (Biere and Fröhlich 2015).
//!
//! Stamps rise towards the front, and every variable in front of the cursor is assigned.

use tailcut_instances::Var;

use crate::cdcl::state::{Table, Trail};

/// Variables are linked by their index plus one. Link 0 closes the ring, and has stamp 0.
#[derive(Clone, Copy, Default)]
struct Link {
    behind: u32,
    ahead: u32,
    stamp: u32,
}

#[derive(Clone)]
pub struct Queue {
    links: Table<usize, Link>,
    cursor: usize,
    cursor_stamp: u32,
    stamp: u32,
    sorted: Vec<u64>,
}

impl Queue {
    /// A queue of `order`, whose last variable is at the front.
    pub fn new(variables: usize, order: impl Iterator<Item = Var>) -> Self {
        let links = Table::new(variables + 1, Link::default());
        let mut queue = Self { links, cursor: 0, cursor_stamp: 0, stamp: 0, sorted: Vec::new() };
        order.for_each(|var| queue.insert(var));
        queue
    }

    pub fn grow(&mut self, variables: usize) {
        self.links.grow(variables + 1, Link::default());
    }

    /// Its variables, from back to front.
    pub fn order(&self) -> impl Iterator<Item = Var> {
        let next = |&link: &usize| Some(self.links[link].ahead as usize).filter(|&link| link != 0);
        std::iter::successors(next(&0), next).map(|link| Var::from_index(link - 1))
    }

    pub fn contains(&self, var: Var) -> bool {
        self.rank(var) != 0
    }

    #[inline]
    pub fn rank(&self, var: Var) -> u32 {
        self.links[var.index() + 1].stamp
    }

    /// Puts a variable that is not in the queue at its front.
    pub fn insert(&mut self, var: Var) {
        self.restamp_if_short_of(1);
        self.link_at_front(var.index() + 1);
        self.release(var);
    }

    /// Moves assigned variables to the front, keeping their order.
    pub fn bump(&mut self, variables: &[Var]) {
        self.restamp_if_short_of(variables.len());
        let mut sorted = std::mem::take(&mut self.sorted);
        sorted.clear();
        sorted.extend(
            variables.iter().map(|&var| u64::from(self.rank(var)) << 32 | var.index() as u64),
        );
        sorted.sort_unstable();
        for &key in &sorted {
            let link = key as u32 as usize + 1;
            let Link { behind, ahead, .. } = self.links[link];
            self.links[behind as usize].ahead = ahead;
            self.links[ahead as usize].behind = behind;
            self.link_at_front(link);
        }
        self.cursor_stamp = self.links[self.cursor].stamp;
        self.sorted = sorted;
    }

    /// Notes that a variable has lost its value.
    #[inline]
    pub fn release(&mut self, var: Var) {
        let stamp = self.rank(var);
        if stamp > self.cursor_stamp {
            (self.cursor, self.cursor_stamp) = (var.index() + 1, stamp);
        }
    }

    /// Forgets which variables were assigned.
    pub fn rewind(&mut self) {
        self.cursor = self.links[0].behind as usize;
        self.cursor_stamp = self.links[self.cursor].stamp;
    }

    /// The open variable nearest the front.
    #[inline]
    pub fn next(&mut self, trail: &Trail) -> Option<Var> {
        let mut link = self.cursor;
        while link != 0 && !trail.is_open(Var::from_index(link - 1)) {
            link = self.links[link].behind as usize;
        }
        (self.cursor, self.cursor_stamp) = (link, self.links[link].stamp);
        link.checked_sub(1).map(Var::from_index)
    }

    #[inline]
    fn link_at_front(&mut self, link: usize) {
        let behind = std::mem::replace(&mut self.links[0].behind, link as u32);
        self.stamp += 1;
        self.links[link] = Link { behind, ahead: 0, stamp: self.stamp };
        self.links[behind as usize].ahead = link as u32;
    }

    fn restamp_if_short_of(&mut self, stamps: usize) {
        if ((u32::MAX - self.stamp) as usize) < stamps {
            *self = Self::new(self.links.len() - 1, self.order());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_its_order_when_stamps_run_out() {
        let mut queue = Queue::new(4, (0..4).map(Var::from_index));
        queue.stamp = u32::MAX - 1;
        queue.bump(&[2, 0].map(Var::from_index));
        assert_eq!(queue.order().map(Var::index).collect::<Vec<_>>(), [1, 3, 0, 2]);
        assert!(queue.order().map(|var| queue.rank(var)).is_sorted());
    }
}
