//! Lucky phases: tries to satisfy the formula by giving every variable the same value, where
//! propagation allows it.

use tailcut_instances::{Lit, Var};

use crate::cdcl::{Technique, state::Core};

/// An attempt may spend this many ticks on each variable and literal. Only one in which many
/// decisions fail after long propagation needs more, and that could take quadratic time.
const TICKS_PER_SIZE: u64 = 16;

/// Returns whether it found a model, which it leaves on the trail.
pub async fn try_phases(core: &mut Core) -> bool {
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
    let deadline = core.deadline_in(TICKS_PER_SIZE * (core.size() + core.variable_count() as u64));
    for var in variables {
        if core.is_free(var)
            && (core.is_past(deadline)
                || !holds(core, var.lit(value)) && !holds(core, var.lit(!value)))
        {
            core.trail.backtrack(0);
            return false;
        }
        core.yield_if_due().await;
    }
    true
}

/// Decides a literal, and takes it back if that leads to a conflict.
fn holds(core: &mut Core, lit: Lit) -> bool {
    core.trail.decide(lit);
    let holds = core.propagate().is_ok();
    if !holds {
        core.trail.backtrack(core.trail.level() - 1);
    }
    holds
}
