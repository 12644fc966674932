//! Counts modulo small primes, which shows that an odd number of things cannot be paired off.

use rustc_hash::{FxHashMap, FxHashSet};
use tailcut_instances::{Cnf, Var};

use super::{
    cliques::Exclusions,
    constraint::{AtMost, ModularSum, Term},
};
use crate::coroutine::Meter;

/// The most byte operations that elimination may need for one prime.
const MAX_STEPS: usize = 1 << 29;

/// The constraints that hold with equality.
pub(super) async fn equations(
    formula: &Cnf,
    constraints: &[AtMost],
    exclusions: &mut Exclusions,
    meter: &mut Meter,
) -> Vec<AtMost> {
    let mut equations = Vec::new();
    for clause in formula.clauses() {
        let mut ticks = 0;
        if exclusions.is_clique(clause, &mut ticks) {
            equations.push(AtMost::new(clause.iter().copied(), 1));
        }
        meter.spend(ticks).await;
    }
    let strong = || constraints.iter().filter(|constraint| constraint.is_more_than_a_clause());
    let known: FxHashSet<&AtMost> = strong().collect();
    let two_sided =
        strong().filter(|own| own.literals[0].is_positive() && known.contains(&own.converse()));
    equations.extend(two_sided.cloned());
    equations
}

pub(super) async fn contradiction(equations: &[AtMost], meter: &mut Meter) -> Option<ModularSum> {
    let mut columns = FxHashMap::default();
    for lit in equations.iter().flat_map(|equation| &equation.literals) {
        let next = columns.len();
        columns.entry(lit.var()).or_insert(next);
    }
    let steps = equations.len().pow(2).saturating_mul(equations.len() + columns.len());
    (steps <= MAX_STEPS).then_some(())?;
    if let Some(sum) = eliminate::<2>(equations, &columns, meter).await {
        Some(sum)
    } else if let Some(sum) = eliminate::<3>(equations, &columns, meter).await {
        Some(sum)
    } else {
        eliminate::<5>(equations, &columns, meter).await
    }
}

/// Gaussian elimination. A row has its coefficients, its right side, and then a factor for each equation.
async fn eliminate<const PRIME: u8>(
    equations: &[AtMost],
    columns: &FxHashMap<Var, usize>,
    meter: &mut Meter,
) -> Option<ModularSum> {
    let right = columns.len();
    let mut basis: Vec<(usize, Vec<u8>)> = Vec::new();
    for (index, AtMost { literals, bound }) in equations.iter().enumerate() {
        let mut row = vec![0; right + 1 + equations.len()];
        literals.iter().for_each(|lit| {
            row[columns[&lit.var()]] = if lit.is_positive() { 1 } else { PRIME - 1 }
        });
        let negative = literals.iter().filter(|lit| !lit.is_positive()).count();
        row[right] = (*bound as i64 - negative as i64).rem_euclid(PRIME.into()) as u8;
        row[right + 1 + index] = 1;
        for (pivot, earlier) in &basis {
            let cancels =
                |factor: &u8| (row[*pivot] + factor * earlier[*pivot]).is_multiple_of(PRIME);
            if let Some(factor) = (0..PRIME).find(cancels).filter(|&factor| factor > 0) {
                row.iter_mut()
                    .zip(earlier)
                    .for_each(|(own, other)| *own = (*own + factor * other) % PRIME);
                meter.spend(row.len() / 100).await;
            }
        }
        meter.spend(basis.len() / 4 + row.len() / 20).await;
        match row[..=right].iter().position(|&entry| entry != 0) {
            Some(pivot) if pivot < right => basis.push((pivot, row)),
            Some(_) => {
                let used =
                    row[right + 1..].iter().zip(equations).filter(|&(&factor, _)| factor != 0);
                let terms = used
                    .map(|(&factor, own)| Term { factor: factor.into(), constraint: own.clone() });
                return Some(ModularSum { modulus: PRIME, terms: terms.collect() });
            }
            None => {}
        }
    }
    None
}
