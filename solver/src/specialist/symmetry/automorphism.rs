//! Looks for a symmetry that maps one partition to another.
//!
//! Most symmetries move few literals. So it first guesses that whatever has the same cell in both stays
//! where it is, as saucy does (Darga, Sakallah and Markov 2008). Failing that, it singles out one more
//! pair of literals and guesses again. It never goes back on a pair, and so may miss a symmetry.

use tailcut_instances::Lit;
use tailcut_strategies::run_seed;

use super::{
    check::Checker,
    graph::{Graph, Vertex},
    partition::{Partition, Refiner},
    permutation::Permutation,
};
use crate::coroutine::Meter;

/// The pairs that it singles out for one symmetry, and the partners that it tries for each.
const MAX_DEPTH: usize = 40;
const MAX_PARTNERS: usize = 8;

pub(super) struct Finder<'a> {
    graph: &'a Graph,
    checker: &'a Checker<'a>,
    refiner: Refiner<'a>,
}

impl<'a> Finder<'a> {
    pub fn new(graph: &'a Graph, checker: &'a Checker<'a>) -> Self {
        Self { graph, checker, refiner: Refiner::new(graph) }
    }

    pub fn variable_count(&self) -> usize {
        self.graph.literals / 2
    }

    /// The refinement of `partition` in which `lit` has a cell of its own.
    pub async fn single_out(
        &mut self,
        partition: &Partition,
        lit: Lit,
        meter: &mut Meter,
    ) -> Partition {
        let mut refined = partition.clone();
        meter.spend(self.graph.vertex_count() / 5).await;
        self.refiner.single_out(&mut refined, lit.code(), meter).await;
        refined
    }

    pub async fn map(
        &mut self,
        mut left: Partition,
        mut right: Partition,
        meter: &mut Meter,
    ) -> Option<Permutation> {
        for _ in 0..MAX_DEPTH {
            (left.trace == right.trace).then_some(())?;
            let literals = 0..self.graph.literals as Vertex;
            let moved: Vec<Vertex> =
                literals.clone().filter(|&own| left.cell_of(own) != right.cell_of(own)).collect();
            let mut ticks = self.graph.literals / 8;
            let guess = self.guess(&left, &right, &moved, &mut ticks);
            let symmetry = guess.filter(|guess| self.checker.confirm(guess, &mut ticks).is_ok());
            meter.spend(ticks).await;
            if symmetry.is_some() {
                return symmetry;
            }
            let lit =
                moved.into_iter().chain(literals).find(|&own| left.cellmates(own).len() > 1)?;
            let mut partners = right.members(left.cell_of(lit)).to_vec();
            // To leave it in place, or else to swap it, keeps the symmetry small.
            partners.sort_by_key(|&other| {
                (other != lit, left.cell_of(other) != right.cell_of(lit), other)
            });
            self.refiner.single_out(&mut left, lit, meter).await;
            for partner in partners.into_iter().take(MAX_PARTNERS) {
                let refined = self.single_out(&right, Lit::from_code(partner), meter).await;
                if refined.trace == left.trace {
                    right = refined;
                    break;
                }
            }
        }
        None
    }

    /// Pairs off the moved literals by their cells and by their clauses, in which the others stay fixed.
    fn guess(
        &self,
        left: &Partition,
        right: &Partition,
        moved: &[Vertex],
        ticks: &mut usize,
    ) -> Option<Permutation> {
        let [sources, images] = [left, right].map(|side| {
            let name = |own: Vertex| match left.cell_of(own) == right.cell_of(own) {
                true => run_seed(0, own.into()),
                false => run_seed(1, side.cell_of(own).into()),
            };
            let mut describe = |neighbour: Vertex| {
                let clause = if self.graph.is_literal(neighbour) {
                    &[neighbour]
                } else {
                    self.graph.neighbours(neighbour)
                };
                *ticks += 1 + clause.len() / 4;
                run_seed(2, clause.iter().map(|&lit| name(lit)).fold(0, u64::wrapping_add))
            };
            let signed = moved.iter().map(|&own| {
                let neighbours =
                    [own, own ^ 1].into_iter().flat_map(|lit| self.graph.neighbours(lit));
                (
                    neighbours
                        .fold(name(own), |sum, &neighbour| sum.wrapping_add(describe(neighbour))),
                    own,
                )
            });
            let mut signed: Vec<(u64, Vertex)> = signed.collect();
            signed.sort_unstable();
            signed
        });
        let pairs = sources.into_iter().zip(images);
        pairs.clone().all(|(source, image)| source.0 == image.0).then(|| {
            Permutation::new(pairs.map(|(source, image)| [source.1, image.1].map(Lit::from_code)))
        })
    }
}
