//! One list for each literal, all in one allocation.

use std::ops::{Index, Range};

use tailcut_instances::{Cnf, Lit, Var};

/// Lists that are filled in two passes: [`Lists::reserve`] each item, [`Lists::lay_out`], then
/// [`Lists::push`] each item. Refilling them costs nothing for variables that are left out.
pub(crate) struct Lists<T> {
    spans: Vec<Range<u32>>,
    items: Vec<T>,
}

impl<T: Copy> Lists<T> {
    pub fn new(variables: usize) -> Self {
        Self { spans: vec![0..0; 2 * variables], items: Vec::new() }
    }

    pub fn clear(&mut self, var: Var) {
        self.spans[2 * var.index()..][..2].fill(0..0);
    }

    #[inline]
    pub fn reserve(&mut self, lit: Lit) {
        self.spans[lit.index()].end += 1;
    }

    /// Gives each literal of `variables` the room reserved for it, holding `filler` until pushed
    /// to.
    pub fn lay_out(&mut self, variables: impl Iterator<Item = Var>, filler: T) {
        let mut end = 0;
        for var in variables {
            for span in &mut self.spans[2 * var.index()..][..2] {
                let start = end;
                end += span.end;
                *span = start..start;
            }
        }
        if self.items.len() < end as usize {
            self.items.resize(end as usize, filler);
        }
    }

    #[inline]
    pub fn push(&mut self, lit: Lit, item: T) {
        let span = &mut self.spans[lit.index()];
        self.items[span.end as usize] = item;
        span.end += 1;
    }
}

impl Lists<u32> {
    /// For each literal, the indices of the clauses that hold it.
    pub fn occurrences(formula: &Cnf) -> Self {
        let mut lists = Self::new(formula.variable_count());
        formula.clauses().flatten().for_each(|&lit| lists.reserve(lit));
        lists.lay_out((0..formula.variable_count()).map(Var::from_index), 0);
        for (clause, index) in formula.clauses().zip(0..) {
            clause.iter().for_each(|&lit| lists.push(lit, index));
        }
        lists
    }
}

impl<T> Index<Lit> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, lit: Lit) -> &[T] {
        let span = &self.spans[lit.index()];
        &self.items[span.start as usize..span.end as usize]
    }
}
