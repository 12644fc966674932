//! Binary backbone: finds literals that lead to a conflict by binary clauses alone (Froleyks, Yu
//! and Biere 2023).
//!
//! Under a consistent assignment that is closed under binary propagation, a new decision can clash
//! only with its own consequences. So no backtracking is needed between decisions, and a whole pass
//! costs one traversal of the implication graph. A literal that is false when its turn comes is
//! tried in the next pass.

use tailcut_instances::Lit;

use super::clauses::RoundRobin;
use crate::cdcl::{
    Technique,
    deadline::Deadline,
    state::{Conflict, Core, Value},
};

pub async fn find(core: &mut Core, round_robin: &mut RoundRobin, deadline: Deadline) {
    let mut candidates: Vec<_> =
        round_robin.lap(core).filter(|&lit| !core.binaries[!lit].is_empty()).collect();
    core.ticks += core.variable_count() as u64 / 2;
    while !candidates.is_empty() {
        let (mut waiting, mut units) = (Vec::new(), Vec::new());
        for &lit in &candidates {
            if !core.may_go_on(deadline).await {
                round_robin.resume_after(lit);
                waiting.clear();
                break;
            }
            core.ticks += 1;
            match core.trail.value(lit) {
                Value::False if core.trail.level_of(lit) > 0 => waiting.push(lit),
                Value::Open => units.extend(try_literal(core, lit)),
                _ => {}
            }
        }
        core.trail.backtrack(0);
        for unit in units {
            core.credit(Technique::Backbone);
            core.derive_unit(unit);
        }
        core.propagate_root();
        candidates = waiting;
    }
}

/// Decides `lit`. If that fails, takes it back and returns a unit.
fn try_literal(core: &mut Core, lit: Lit) -> Option<Lit> {
    core.trail.decide(lit);
    let Err(Conflict::Binary([mut first, mut second])) = core.propagate_binaries() else {
        return None;
    };
    // The reasons form a tree, and the literal where two paths meet implies both.
    while first != second {
        let is_later = core.trail.origin(first).position > core.trail.origin(second).position;
        let later = if is_later { &mut first } else { &mut second };
        *later = core.antecedents(*later)[0];
    }
    core.trail.backtrack(core.trail.level() - 1);
    Some(first)
}
