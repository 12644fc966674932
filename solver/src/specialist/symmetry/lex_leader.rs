//! Lex-leader constraints (Crawford, Ginsberg, Luks and Roy 1996): an assignment must be no smaller, in
//! one order of literals, than what a symmetry makes of it.

use smallvec::SmallVec;
use tailcut_instances::{Cnf, Lit, Var};

use super::{partition::Partition, permutation::Permutation};

/// The comparison of two assignments ends after this many literals, since it is seldom still tied.
const MAX_COMPARED: usize = 100;

/// The first and the last swap of a matrix that move a variable. They grow with its row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    matrix: usize,
    first_swap: usize,
    last_swap: usize,
}

pub(super) struct Order {
    /// The most significant first. The greater assignment makes it true.
    literals: Vec<Lit>,
    /// Each variable's place among them.
    places: Vec<Option<usize>>,
}

impl Order {
    /// The cells keep their order in `ranked`. Each is sorted by rows.
    pub fn new(
        ranked: &[Lit],
        root: &Partition,
        matrices: &[Vec<Permutation>],
        variables: usize,
    ) -> Self {
        let mut rows = vec![SmallVec::<[Row; 1]>::new(); variables];
        for (matrix, swaps) in matrices.iter().enumerate() {
            for (swap, permutation) in swaps.iter().enumerate() {
                for own in permutation.moved().map(Var::index) {
                    match rows[own].last_mut().filter(|row| row.matrix == matrix) {
                        Some(row) => row.last_swap = swap,
                        None => rows[own].push(Row { matrix, first_swap: swap, last_swap: swap }),
                    }
                }
            }
        }
        let mut literals = ranked.to_vec();
        for cell in literals.chunk_by_mut(|a, b| root.cell_of(a.code()) == root.cell_of(b.code())) {
            cell.sort_by_key(|lit| &rows[lit.var().index()]);
        }
        let mut places = vec![None; variables];
        literals
            .iter()
            .enumerate()
            .for_each(|(place, lit)| places[lit.var().index()] = Some(place));
        Self { literals, places }
    }

    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    pub fn add_clauses(&self, symmetries: &[Permutation], formula: &mut Cnf) {
        for symmetry in symmetries {
            // A new variable says that all pairs so far are equal. This is its negation.
            let mut differs: Option<Lit> = None;
            let mut pairs = self.compared(symmetry).take(MAX_COMPARED).peekable();
            while let Some([own, image]) = pairs.next() {
                let mut add = |literals: [Lit; 2]| {
                    formula.add_clause(&Vec::from_iter(differs.into_iter().chain(literals)));
                    Var::from_index(formula.variable_count())
                };
                let tied = add([own, !image]).lit(true);
                if own == !image || pairs.peek().is_none() {
                    break;
                }
                add([own, tied]);
                add([!image, tied]);
                differs = Some(!tied);
            }
        }
    }

    /// Each moved literal with its image, but for swapped pairs that have been compared already.
    fn compared(&self, symmetry: &Permutation) -> impl Iterator<Item = [Lit; 2]> {
        let place = |var: Var| self.places[var.index()].expect("a moved literal shares its cell");
        let mut places: Vec<usize> = symmetry.moved().map(place).collect();
        places.sort_unstable();
        let pairs =
            places.into_iter().map(|own| [self.literals[own], symmetry.image(self.literals[own])]);
        pairs.filter(move |&[own, image]| {
            symmetry.image(image) != own || place(own.var()) <= place(image.var())
        })
    }
}
