//! Removes variables that hide symmetries: those that split a long clause in two, and pure ones.
//!
//! Each goes by resolution. So an assignment to the rest satisfies the result exactly if it extends to
//! a solution, and clauses that break the result's symmetries may be added to the formula itself.

use rustc_hash::{FxBuildHasher, FxHashSet};
use tailcut_instances::{Cnf, Lit, Var};

use crate::{coroutine::Meter, lists::Lists};

/// The result has sorted clauses, and none twice.
pub(super) async fn project(formula: &Cnf, meter: &mut Meter) -> Cnf {
    let occurrences = Lists::occurrences(formula);
    let is_pure = |lit: &Lit| occurrences[!*lit].is_empty();
    let is_link =
        |var: Var| [true, false].iter().all(|&sign| occurrences[var.lit(sign)].len() == 1);
    let (mut resolvents, mut waiting, mut resolvent) = (Cnf::default(), Vec::new(), Vec::new());
    let mut is_taken = vec![false; formula.clause_count()];
    meter.spend(formula.literal_count()).await;
    for first in 0..formula.clause_count() {
        if std::mem::replace(&mut is_taken[first], true) {
            continue;
        }
        // The clauses that links join resolve to one. A link that closes a cycle makes it a tautology.
        waiting.extend_from_slice(formula.clause(first));
        resolvent.clear();
        while let Some(lit) = waiting.pop() {
            match occurrences[!lit] {
                [other]
                    if is_link(lit.var())
                        && !std::mem::replace(&mut is_taken[other as usize], true) =>
                {
                    waiting
                        .extend(formula.clause(other as usize).iter().filter(|&&own| own != !lit));
                }
                _ => resolvent.push(lit),
            }
        }
        resolvent.sort_unstable();
        resolvent.dedup();
        meter.spend(4 + resolvent.len()).await;
        let is_tautology = resolvent.array_windows().any(|[a, b]| a.var() == b.var());
        if !is_tautology && !resolvent.iter().any(is_pure) {
            resolvents.add_clause(&resolvent);
        }
    }
    let mut projected = Cnf::with_variables(formula.variable_count());
    let mut seen = FxHashSet::with_capacity_and_hasher(resolvents.clause_count(), FxBuildHasher);
    for clause in resolvents.clauses().filter(|&clause| seen.insert(clause)) {
        projected.add_clause(clause);
        meter.spend(8).await;
    }
    projected
}
