//! Tries to satisfy the formula by giving every variable the same value, with propagation.

use tailcut_instances::Var;

use crate::cdcl::{Technique, state::Core};

/// Returns whether it found a model, which it leaves on the trail.
pub async fn try_luck(core: &mut Core) -> bool {
    if !core.uses(Technique::Lucky) || core.is_refuted() {
        return false;
    }
    for value in [true, false] {
        if assign_all(core, core.variables(), value).await
            || assign_all(core, core.variables().rev(), value).await
        {
            core.credit(Technique::Lucky);
            return true;
        }
    }
    false
}

async fn assign_all(core: &mut Core, variables: impl Iterator<Item = Var>, value: bool) -> bool {
    for var in variables {
        if core.is_free(var) {
            core.trail.decide(var.lit(value));
            if core.propagate().is_err() {
                core.trail.backtrack(0);
                return false;
            }
            core.pace().await;
        }
    }
    true
}
