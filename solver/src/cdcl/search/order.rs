//! Which variable to decide next. Only the order of the current mode is kept up to date.

use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::Var;

use super::{Mode, diversification::InitialOrder, heap::Heap, queue::Queue};
use crate::{
    below,
    cdcl::state::{Core, Trail},
};

/// An encoding's own numbering is a good first order, so the seed shuffles only within blocks.
const SHUFFLED_BLOCK: usize = 8;

#[derive(Clone)]
pub struct Order {
    pub mode: Mode,
    pub queue: Queue,
    pub heap: Heap,
}

impl Order {
    pub fn new(
        core: &Core,
        mode: Mode,
        start: InitialOrder,
        random: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let mut order: Vec<_> = core.variables().filter(|&var| core.is_free(var)).collect();
        if start == InitialOrder::Lowest {
            order.reverse();
        }
        let block =
            if start == InitialOrder::Anywhere { order.len().max(1) } else { SHUFFLED_BLOCK };
        for block in order.chunks_mut(block) {
            (1..block.len()).for_each(|index| block.swap(index, below(index + 1, random)));
        }
        let queue = Queue::new(core.variable_count(), order.iter().copied());
        let heap = Heap::new(core.variable_count(), order.into_iter());
        let mut order = Self { mode, queue, heap };
        order.switch_to(mode, core);
        order
    }

    /// Must be called at the root level.
    pub fn switch_to(&mut self, mode: Mode, core: &Core) {
        self.mode = mode;
        match mode {
            Mode::Focused => self.queue.rewind(),
            Mode::Stable => {
                self.heap.refill(core.variables().rev().filter(|&var| core.is_free(var)))
            }
        }
    }

    /// Takes in variables that the user has added, as the next to decide.
    pub fn grow(&mut self, old: usize, new: usize) {
        self.queue.grow(new);
        self.heap.grow(new);
        (old..new).for_each(|index| self.insert(Var::from_index(index)));
    }

    pub fn insert(&mut self, var: Var) {
        self.queue.insert(var);
        self.heap.release(var);
    }

    pub fn remove(&mut self, var: Var) {
        self.queue.remove(var);
        self.heap.remove(var);
    }

    /// Drops the variables that have left the formula. Those that have joined it are decided last.
    pub fn refresh(&mut self, core: &Core) {
        self.queue.grow(core.variable_count());
        self.heap.grow(core.variable_count());
        let joined = core.variables().rev().filter(|&var| !self.queue.contains(var));
        let order = joined.chain(self.queue.order()).filter(|&var| core.is_free(var));
        self.queue = Queue::new(core.variable_count(), order);
        self.switch_to(self.mode, core);
    }

    #[inline]
    pub fn next(&mut self, trail: &Trail) -> Option<Var> {
        match self.mode {
            Mode::Focused => self.queue.next(trail),
            Mode::Stable => self.heap.next(trail),
        }
    }

    pub fn bump(&mut self, variables: &[Var]) {
        match self.mode {
            Mode::Focused => self.queue.bump(variables),
            Mode::Stable => self.heap.bump(variables),
        }
    }

    pub fn prefers(&self, first: Var, second: Var) -> bool {
        match self.mode {
            Mode::Focused => self.queue.rank(first) > self.queue.rank(second),
            Mode::Stable => self.heap.score(first) > self.heap.score(second),
        }
    }
}
