//! Recovers "at most k" from its binomial encoding, which has a clause for every k + 1 of the literals.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tailcut_instances::{Cnf, Lit};

use super::constraint::AtMost;
use crate::{coroutine::Meter, lists::Lists};

/// Binary clauses are left to the search for cliques, and longer encodings are too large to be in use.
const LENGTHS: RangeInclusive<usize> = 3..=8;
/// The literals that are tried for one clause, beyond those that fit.
const MAX_MISFITS: usize = 8;
/// The clauses that are read for those literals.
const MAX_NEIGHBOURS: usize = 2000;
const TICKS_PER_LOOKUP: usize = 4;

type Clause = SmallVec<[Lit; 8]>;

/// The clauses of three or more literals, with those of each encoding replaced by its constraint.
pub(super) async fn constraints(formula: &Cnf, meter: &mut Meter) -> Vec<AtMost> {
    let occurrences = Lists::occurrences(formula);
    let numbered = || formula.clauses().zip(0..).filter(|(clause, _)| clause.len() > 2);
    let indices: FxHashMap<&[Lit], usize> =
        numbered().filter(|(clause, _)| LENGTHS.contains(&clause.len())).collect();
    meter.spend(formula.literal_count() + TICKS_PER_LOOKUP * indices.len()).await;
    let (mut constraints, mut is_absorbed) = (Vec::new(), vec![false; formula.clause_count()]);
    for (clause, index) in numbered() {
        if is_absorbed[index] {
            continue;
        }
        let (mut literals, mut misfits, mut ticks) = (clause.to_vec(), 0, 8);
        for candidate in candidates(formula, &occurrences, clause, &mut ticks) {
            let mut found = Vec::new();
            let fits =
                every_subset(&literals, clause.len() - 1, &mut Clause::new(), &mut |subset| {
                    let mut clause: Clause = subset.iter().copied().chain([candidate]).collect();
                    clause.sort_unstable();
                    indices.get(&clause[..]).map(|&index| found.push(index)).is_some()
                });
            meter.spend(TICKS_PER_LOOKUP * (1 + found.len())).await;
            if fits {
                found.into_iter().for_each(|index| is_absorbed[index] = true);
                literals.push(candidate);
            } else if misfits == MAX_MISFITS {
                break;
            } else {
                misfits += 1;
            }
        }
        constraints.push(AtMost::new(literals.into_iter().map(|lit| !lit), clause.len() - 1));
        meter.spend(ticks).await;
    }
    constraints
}

/// The literals that stand in some clause in the place of this one's most frequent literal.
fn candidates(
    formula: &Cnf,
    occurrences: &Lists<u32>,
    clause: &[Lit],
    ticks: &mut usize,
) -> Vec<Lit> {
    if !LENGTHS.contains(&clause.len()) {
        return Vec::new();
    }
    let mut kept = Clause::from_slice(clause);
    kept.sort_by_key(|&lit| occurrences[lit].len());
    let replaced = kept.pop().map(Lit::var);
    let neighbours = occurrences[kept[0]].iter().take(MAX_NEIGHBOURS);
    *ticks += neighbours.len() / 2;
    let alike = (neighbours.map(|&index| formula.clause(index as usize))).filter(|other| {
        other.len() == clause.len() && kept[1..].iter().all(|lit| other.contains(lit))
    });
    let mut found: Vec<Lit> = (alike.flatten().copied())
        .filter(|lit| !kept.contains(lit) && Some(lit.var()) != replaced)
        .collect();
    found.sort_unstable();
    found.dedup_by_key(|lit| lit.var());
    found
}

/// Whether `holds` accepts `chosen` together with every choice of `count` more of the literals.
fn every_subset(
    literals: &[Lit],
    count: usize,
    chosen: &mut Clause,
    holds: &mut impl FnMut(&[Lit]) -> bool,
) -> bool {
    if count == 0 {
        return holds(chosen);
    }
    (0..=literals.len() - count).all(|first| {
        chosen.push(literals[first]);
        let all_hold = every_subset(&literals[first + 1..], count - 1, chosen, holds);
        chosen.pop();
        all_hold
    })
}
