//! Deletes repeated clauses. That takes about linear time, so no formula is too large for it.

use std::slice;

use tailcut_instances::Lit;
use tailcut_strategies::run_seed;

use super::clauses::index_by;
use crate::cdcl::{
    Technique,
    state::{ClauseRef, Core, DenseMap, scan_ticks},
};

/// So many passes over the binary clauses may derive units. In a chain, each pass finds only one.
const PASSES_WITH_UNITS: usize = 3;

pub async fn drop_duplicates(core: &mut Core) {
    drop_duplicate_binaries(core).await;
    let by_least = index_by(core, |clause| clause.iter().min().map_or(&[], slice::from_ref)).await;
    let (before, mut hashed) = (core.clause_count(), Vec::new());
    for lit in core.literals().filter(|&lit| by_least[lit].len() > 1) {
        hashed.clear();
        for &clause in &by_least[lit] {
            hashed.push((hash(&core.arena[clause]), clause));
            core.ticks += 4 + scan_ticks(core.arena[clause].len());
            core.yield_if_due().await;
        }
        hashed.sort_unstable();
        for group in hashed.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
            let original = sorted(core, group[0].1);
            for &(_, clause) in &group[1..] {
                if sorted(core, clause) == original {
                    core.delete(clause);
                    core.credit(Technique::Subsume);
                }
                core.yield_if_due().await;
            }
        }
    }
    if core.clause_count() < before {
        core.stop_watching();
        core.clean().await;
    }
}

/// A hash that does not depend on the order of the literals.
fn hash(clause: &[Lit]) -> u64 {
    clause.iter().fold(0, |hash, lit| hash ^ run_seed(0, lit.code().into()))
}

fn sorted(core: &mut Core, clause: ClauseRef) -> Vec<Lit> {
    let mut literals = core.arena[clause].to_vec();
    literals.sort_unstable();
    core.ticks += literals.len() as u64;
    literals
}

/// Leaves no binary clause twice, and finds the unit in two that differ in one sign.
pub async fn drop_duplicate_binaries(core: &mut Core) {
    // A unit shortens other clauses, which may become duplicates in turn.
    for pass in 0.. {
        // A refuted formula is not cleaned, so its clauses may still name removed variables.
        if core.is_refuted() {
            return;
        }
        let fixed = core.trail.fixed();
        scan_binaries(core, pass < PASSES_WITH_UNITS).await;
        core.clean().await;
        if core.trail.fixed() == fixed {
            return;
        }
    }
}

async fn scan_binaries(core: &mut Core, derives_units: bool) {
    let mut is_marked = DenseMap::<Lit, _>::new(core.variable_count(), false);
    let mut duplicates = Vec::new();
    for lit in core.literals() {
        let mut is_unit = false;
        core.ticks += 1 + core.binaries[lit].len() as u64 / 2;
        core.binaries.retain(lit, |other| {
            is_unit |= is_marked[!other];
            if is_marked[other] && lit < other {
                duplicates.push(other);
            }
            !std::mem::replace(&mut is_marked[other], true)
        });
        core.binaries[lit].iter().for_each(|&other| is_marked[other] = false);
        duplicates.drain(..).for_each(|other| core.note_deleted_binary([lit, other]));
        if is_unit && derives_units {
            core.derive_unit(lit);
        }
        core.yield_if_due().await;
    }
}
