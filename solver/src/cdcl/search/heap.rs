//! The variable order of stable mode: the highest exponentially decaying score first (EVSIDS).
//!
//! The heap holds every open variable, and drops an assigned one only when it reaches the top.

use tailcut_instances::Var;

use crate::cdcl::state::{DenseMap, Trail};

const DECAY: f64 = 0.95;
/// Scores are scaled down when the increment passes this, long before they could overflow.
const MAX_INCREMENT: f64 = 1e150;
const ABSENT: u32 = u32::MAX;

#[derive(Clone)]
pub struct Heap {
    scores: DenseMap<Var, f64>,
    positions: DenseMap<Var, u32>,
    tree: Vec<Var>,
    increment: f64,
}

impl Heap {
    /// An empty heap, whose scores rise along `order` and are all less than one bump.
    pub fn new(variables: usize, order: impl Iterator<Item = Var>) -> Self {
        let mut scores = DenseMap::new(variables, 0.0);
        for (rank, var) in order.enumerate() {
            scores[var] = 1.0 - 1.0 / (rank + 1) as f64;
        }
        let positions = DenseMap::new(variables, ABSENT);
        Self { scores, positions, tree: Vec::new(), increment: 1.0 }
    }

    pub fn grow(&mut self, variables: usize) {
        self.scores.grow(variables, 0.0);
        self.positions.grow(variables, ABSENT);
    }

    /// Makes `variables` its only members. Scores stay.
    pub fn refill(&mut self, variables: impl Iterator<Item = Var>) {
        self.clear();
        variables.for_each(|var| self.release(var));
    }

    pub fn clear(&mut self) {
        self.tree.drain(..).for_each(|var| self.positions[var] = ABSENT);
    }

    #[inline]
    pub fn score(&self, var: Var) -> f64 {
        self.scores[var]
    }

    pub fn bump(&mut self, variables: &[Var]) {
        for &var in variables {
            self.scores[var] += self.increment;
            if self.positions[var] != ABSENT {
                self.sift_up(var, self.positions[var] as usize);
            }
        }
        self.increment /= DECAY;
        if self.increment > MAX_INCREMENT {
            self.scores.iter_mut().for_each(|score| *score /= self.increment);
            self.increment = 1.0;
        }
    }

    /// Notes that a variable has lost its value.
    #[inline]
    pub fn release(&mut self, var: Var) {
        if self.positions[var] == ABSENT {
            self.tree.push(var);
            self.sift_up(var, self.tree.len() - 1);
        }
    }

    /// The open variable with the highest score.
    pub fn next(&mut self, trail: &Trail) -> Option<Var> {
        loop {
            let top = *self.tree.first()?;
            if trail.is_open(top) {
                return Some(top);
            }
            self.pop(top);
        }
    }

    pub fn remove(&mut self, var: Var) {
        if self.positions[var] != ABSENT {
            self.scores[var] = f64::INFINITY;
            self.sift_up(var, self.positions[var] as usize);
            self.pop(var);
            self.scores[var] = 0.0;
        }
    }

    #[inline]
    fn pop(&mut self, top: Var) {
        self.positions[top] = ABSENT;
        if let Some(last) = self.tree.pop().filter(|&last| last != top) {
            self.replace_top(last);
        }
    }

    #[inline]
    fn sift_up(&mut self, var: Var, mut position: usize) {
        let score = self.scores[var];
        while position > 0 {
            let parent = (position - 1) / 2;
            if self.scores[self.tree[parent]] >= score {
                break;
            }
            self.place(self.tree[parent], position);
            position = parent;
        }
        self.place(var, position);
    }

    /// Moves the hole at the top down to a leaf, which takes no unpredictable branch, and sifts
    /// `var` up from there.
    fn replace_top(&mut self, var: Var) {
        let mut position = 0;
        while 2 * position + 2 < self.tree.len() {
            let left = 2 * position + 1;
            let child =
                left + usize::from(self.scores[self.tree[left + 1]] > self.scores[self.tree[left]]);
            self.place(self.tree[child], position);
            position = child;
        }
        if 2 * position + 1 < self.tree.len() {
            self.place(self.tree[2 * position + 1], position);
            position = 2 * position + 1;
        }
        self.sift_up(var, position);
    }

    #[inline]
    fn place(&mut self, var: Var, position: usize) {
        self.tree[position] = var;
        self.positions[var] = position as u32;
    }
}
