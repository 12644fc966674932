//! Classes of equivalent literals, as a technique finds them.

use tailcut_instances::{Lit, Var};

use crate::cdcl::state::{Core, DenseMap};

pub struct Classes {
    /// What each variable's positive literal is equivalent to. Always a representative.
    representatives: DenseMap<Var, Lit>,
    /// The next member of each variable's class, in a ring.
    rings: DenseMap<Var, Var>,
    sizes: DenseMap<Var, u32>,
}

impl Classes {
    pub fn new(core: &Core) -> Self {
        Self {
            representatives: core.variables().map(|var| var.lit(true)).collect(),
            rings: core.variables().collect(),
            sizes: DenseMap::new(core.variable_count(), 1),
        }
    }

    #[inline]
    pub fn representative(&self, lit: Lit) -> Lit {
        let positive = self.representatives[lit.var()];
        if lit.is_positive() { positive } else { !positive }
    }

    pub fn members(&self, var: Var) -> impl Iterator<Item = Var> {
        std::iter::successors(Some(var), move |&member| {
            Some(self.rings[member]).filter(|&next| next != var)
        })
    }

    /// Joins the classes of two representatives of distinct variables, and reports each variable
    /// that gets a new representative. Those are the smaller class.
    pub fn merge(&mut self, first: Lit, second: Lit, mut moved: impl FnMut(Var)) {
        let is_smaller = self.sizes[first.var()] < self.sizes[second.var()];
        let (from, into) = if is_smaller { (first, second) } else { (second, first) };
        let mut member = from.var();
        for _ in 0..self.sizes[from.var()] {
            self.representatives[member] =
                if self.representatives[member] == from { into } else { !into };
            moved(member);
            member = self.rings[member];
        }
        self.sizes[into.var()] += self.sizes[from.var()];
        self.rings.swap(from.var().index(), into.var().index());
    }
}
