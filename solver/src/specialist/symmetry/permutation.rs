//! Permutations of the literals, and their orbits.

use tailcut_instances::{Lit, Var};

/// A map of literals that respects negation. It lists only the variables that it moves, in order, each
/// with the image of its positive literal.
#[derive(Clone, Debug)]
pub(super) struct Permutation(Vec<(Var, Lit)>);

impl Permutation {
    /// From literals with their images. Negative ones are passed over.
    pub fn new(pairs: impl IntoIterator<Item = [Lit; 2]>) -> Self {
        let moves = pairs.into_iter().filter(|[from, to]| from.is_positive() && from != to);
        let mut moves: Vec<(Var, Lit)> = moves.map(|[from, to]| (from.var(), to)).collect();
        moves.sort_unstable();
        moves.dedup();
        Self(moves)
    }

    /// The number of variables that it moves.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn moved(&self) -> impl Iterator<Item = Var> {
        self.0.iter().map(|&(var, _)| var)
    }

    pub fn image(&self, lit: Lit) -> Lit {
        match self.0.binary_search_by_key(&lit.var(), |&(var, _)| var) {
            Ok(index) if lit.is_positive() => self.0[index].1,
            Ok(index) => !self.0[index].1,
            Err(_) => lit,
        }
    }

    pub fn is_involution(&self) -> bool {
        self.0.iter().all(|&(var, image)| self.image(image) == var.lit(true))
    }

    /// `swap`, then this, then `swap` again.
    pub fn conjugate(&self, swap: &Self) -> Self {
        let literals = self.moved().chain(swap.moved()).map(|var| var.lit(true));
        Self::new(literals.map(|lit| [lit, swap.image(self.image(swap.image(lit)))]))
    }
}

/// The sets of literals that some permutations map to each other, as a union-find forest.
pub(super) struct Orbits {
    parents: Vec<Lit>,
    sizes: Vec<u32>,
}

impl Orbits {
    pub fn new(variables: usize) -> Self {
        let parents = (0..2 * variables as u32).map(Lit::from_code).collect();
        Self { parents, sizes: vec![1; 2 * variables] }
    }

    pub fn of(permutations: &[Permutation], variables: usize) -> Self {
        let mut orbits = Self::new(variables);
        permutations.iter().for_each(|permutation| orbits.add(permutation));
        orbits
    }

    pub fn add(&mut self, permutation: &Permutation) {
        let moves = permutation.0.iter();
        for pair in
            moves.flat_map(|&(var, image)| [[var.lit(true), image], [var.lit(false), !image]])
        {
            let mut roots = pair.map(|lit| self.root(lit));
            roots.sort_unstable_by_key(|root| self.sizes[root.index()]);
            if roots[0] != roots[1] {
                self.parents[roots[0].index()] = roots[1];
                self.sizes[roots[1].index()] += self.sizes[roots[0].index()];
            }
        }
    }

    pub fn joins(&self, one: Lit, other: Lit) -> bool {
        self.root(one) == self.root(other)
    }

    pub fn is_moved(&self, lit: Lit) -> bool {
        self.sizes[self.root(lit).index()] > 1
    }

    fn root(&self, mut lit: Lit) -> Lit {
        while self.parents[lit.index()] != lit {
            lit = self.parents[lit.index()];
        }
        lit
    }
}
