//! Failed-literal probing: finds literals whose propagation ends in a conflict.
//!
//! Only the roots of the binary implication graph are tried: if a literal fails, so do its roots.

use super::clauses::RoundRobin;
use crate::cdcl::{Technique, deadline::Deadline, state::Core};

pub async fn find(core: &mut Core, round_robin: &mut RoundRobin, deadline: Deadline) {
    for lit in round_robin.lap(core) {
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
            core.credit(Technique::FailedLiterals);
            core.derive_unit(!lit);
            core.propagate_root();
        }
    }
}
