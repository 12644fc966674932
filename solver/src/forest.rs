//! Which variables are connected by clauses: a union-find forest, with a tree for each component.

use tailcut_instances::{Lit, Var};

pub(crate) struct Forest {
    parents: Vec<Var>,
}

impl Forest {
    /// Each variable is a tree of its own.
    pub fn new(variables: usize) -> Self {
        Self { parents: (0..variables).map(Var::from_index).collect() }
    }

    /// Puts the variables of a clause in one tree.
    pub fn join(&mut self, clause: &[Lit]) {
        for pair in clause.array_windows::<2>() {
            let [first, second] = pair.map(|lit| self.root(lit.var()));
            self.parents[first.max(second).index()] = first.min(second);
        }
    }

    /// The first variable of a tree.
    pub fn root(&mut self, mut var: Var) -> Var {
        while self.parents[var.index()] != var {
            let grandparent = self.parents[self.parents[var.index()].index()];
            (self.parents[var.index()], var) = (grandparent, grandparent);
        }
        var
    }
}
