//! Finds literals whose propagation ends in a conflict.
//!
//! Only the roots of the binary implication graph are tried: whatever they imply fails with them.

use super::clauses::Rotation;
use crate::cdcl::{Technique, pause::Deadline, state::Core};

pub async fn probe(core: &mut Core, rotation: &mut Rotation, deadline: Deadline) {
    for lit in rotation.lap(core) {
        if !core.may_go_on(deadline).await {
            return;
        }
        core.ticks += 1;
        if !core.is_free(lit.var())
            || core.binaries[!lit].is_empty()
            || !core.binaries[lit].is_empty()
        {
            continue;
        }
        core.trail.decide(lit);
        let has_failed = core.propagate().is_err();
        core.trail.backtrack(0);
        if has_failed {
            core.credit(Technique::Probe);
            core.derive_unit(!lit);
            core.propagate_root();
        }
    }
}
