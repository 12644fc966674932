//! Breaks the symmetries of a formula, after BreakID (Devriendt, Bogaerts, Bruynooghe and Denecker
//! 2016) and satsuma (Anders, Brenner and Rattan 2024).
//!
//! It adds clauses that keep, of all the solutions that symmetries map to each other, at least the
//! lexicographically greatest. That is sound for any symmetries and any one order of the variables.
//! It is strong if the symmetries swap neighbouring rows of a matrix, and the order goes row by row.

mod automorphism;
mod check;
mod choices;
mod graph;
mod lex_leader;
mod partition;
mod permutation;
mod projection;

use std::cmp::Reverse;

use tailcut_instances::{Cnf, Lit, Var};

use self::{
    automorphism::Finder,
    check::Checker,
    graph::Graph,
    lex_leader::Order,
    partition::{Partition, Refiner},
    permutation::{Orbits, Permutation},
};
use super::declined::Declined;
use crate::coroutine::Meter;

/// The search for rows ends after this many ticks.
const ROW_TICKS: u64 = 300_000_000;
/// That for other symmetries may take as long as all before it, and at least this.
const GENERAL_TICKS: u64 = 5_000_000;
/// A literal is mapped to at most so many others, and until so many have failed.
const MAX_IMAGES: usize = 64;
const MAX_FAILURES: usize = 4;
/// Symmetries are not worth a search of their own unless they move one variable in this many.
const VARIABLES_PER_MOVED: usize = 4;

/// The formula with clauses, and variables after its own, that break its symmetries.
pub(super) async fn broken(mut formula: Cnf, meter: &mut Meter) -> Result<Cnf, Declined> {
    let none = Declined::Unsuited("the formula has few symmetries, or none");
    let projected = projection::project(&formula, meter).await;
    let graph = Graph::new(&projected);
    meter.spend(2 * projected.literal_count()).await;
    let root = Refiner::new(&graph).equitable(meter).await;
    let (literals, used) = (ranked_literals(&projected, &root), graph.used_variables());
    if literals.len() * VARIABLES_PER_MOVED <= used {
        return Err(none);
    }

    let checker = Checker::new(&projected);
    meter.spend(projected.literal_count() + 8 * projected.clause_count()).await;
    let mut finder = Finder::new(&graph, &checker);
    let matrices = find_rows(&mut finder, &root, &literals, meter).await;
    let order = Order::new(&literals, &root, &matrices, formula.variable_count());
    let mut symmetries: Vec<Permutation> = matrices.into_iter().flatten().collect();
    find_others(&mut finder, root, order.literals(), &mut symmetries, meter).await;
    let orbits = Orbits::of(&symmetries, formula.variable_count());
    let moved = literals.iter().filter(|&&lit| orbits.is_moved(lit)).count();
    if moved * VARIABLES_PER_MOVED <= used {
        return Err(none);
    }
    for symmetry in &symmetries {
        let mut ticks = 0;
        checker.confirm(symmetry, &mut ticks)?;
        meter.spend(ticks).await;
    }
    order.add_clauses(&symmetries, &mut formula);
    choices::make_exclusive(&projected, &mut formula);
    Ok(formula)
}

/// A literal of each variable that a symmetry may move, cell by cell. Those of long clauses come first:
/// such a clause is a choice, and it helps most to have choices made.
fn ranked_literals(formula: &Cnf, root: &Partition) -> Vec<Lit> {
    let mut weights = vec![(0, 0); 2 * formula.variable_count()];
    for clause in formula.clauses() {
        for lit in clause {
            weights[lit.index()].0 = clause.len().max(weights[lit.index()].0);
            weights[lit.index()].1 += 1;
            weights[(!*lit).index()].1 += 1;
        }
    }
    let rank = |lit: &Lit| (Reverse(weights[lit.index()]), root.cell_of(lit.code()));
    let variables = (0..formula.variable_count()).map(Var::from_index);
    let better = variables.map(|var| std::cmp::min_by_key(var.lit(true), var.lit(false), rank));
    let mut literals: Vec<Lit> =
        better.filter(|lit| root.cellmates(lit.code()).len() > 1).collect();
    literals.sort_by_key(rank);
    literals
}

/// Finds sets of interchangeable rows, each as the swaps of one row with the next.
///
/// Singling out a literal of a matrix splits its cell into the rest of its row, the rest of its column,
/// and the others. Each literal of its column then stands for a row to swap with.
async fn find_rows(
    finder: &mut Finder<'_>,
    root: &Partition,
    literals: &[Lit],
    meter: &mut Meter,
) -> Vec<Vec<Permutation>> {
    let deadline = meter.ticks + ROW_TICKS;
    let (mut matrices, mut orbits) = (Vec::new(), Orbits::new(finder.variable_count()));
    for cell in literals.chunk_by(|a, b| root.cell_of(a.code()) == root.cell_of(b.code())) {
        let first = cell[0];
        if meter.ticks > deadline || cell.iter().all(|&lit| orbits.joins(first, lit)) {
            continue;
        }
        let left = finder.single_out(root, first, meter).await;
        let mut others = cell[1..].to_vec();
        others.sort_by_key(|lit| (left.cellmates(lit.code()).len(), left.cell_of(lit.code())));
        let mut failures = 0;
        for column in others.chunk_by(|a, b| left.cell_of(a.code()) == left.cell_of(b.code())) {
            let (mut swaps, mut heads) = (Vec::<Permutation>::new(), Vec::new());
            for &head in column {
                if orbits.joins(first, head) || failures > MAX_FAILURES || meter.ticks > deadline {
                    continue;
                }
                let right = finder.single_out(root, head, meter).await;
                let swap = finder.map(left.clone(), right, meter).await.filter(|swap| {
                    swap.is_involution() && heads.iter().all(|&other| swap.image(other) == other)
                });
                failures += usize::from(swap.is_none());
                heads.extend(swap.is_some().then_some(head));
                swaps.extend(swap);
            }
            swaps.iter().for_each(|swap| orbits.add(swap));
            // Each swaps the first row with another. Conjugates of them swap neighbours.
            let neighbours = swaps.array_windows().map(|[one, next]| next.conjugate(one));
            matrices.push(swaps.first().cloned().into_iter().chain(neighbours).collect());
        }
    }
    matrices
}

/// Maps each literal in turn to those that known symmetries do not, while the earlier ones stay fixed.
async fn find_others(
    finder: &mut Finder<'_>,
    mut base: Partition,
    literals: &[Lit],
    symmetries: &mut Vec<Permutation>,
    meter: &mut Meter,
) {
    let deadline = meter.ticks + meter.ticks.max(GENERAL_TICKS);
    let mut stabilizer = symmetries.clone();
    for &lit in literals {
        if meter.ticks > deadline || base.cellmates(lit.code()).len() == 1 {
            continue;
        }
        let orbits = Orbits::of(&stabilizer, finder.variable_count());
        meter
            .spend(
                finder.variable_count() / 2
                    + stabilizer.iter().map(Permutation::len).sum::<usize>(),
            )
            .await;
        let left = finder.single_out(&base, lit, meter).await;
        let cell = base.cellmates(lit.code()).iter().map(|&code| Lit::from_code(code));
        let mut failures = 0;
        for image in cell.filter(|&image| !orbits.joins(lit, image)).take(MAX_IMAGES) {
            if failures > MAX_FAILURES || meter.ticks > deadline {
                break;
            }
            let right = finder.single_out(&base, image, meter).await;
            let found = finder.map(left.clone(), right, meter).await;
            failures += usize::from(found.is_none());
            symmetries.extend(found);
        }
        stabilizer.retain(|symmetry| symmetry.image(lit) == lit);
        base = left;
    }
}
