//! Chooses the variable on which cube and conquer splits a cube.
//!
//! The candidates are the variables that are most frequent in the clauses just learned under the
//! cube, after Battleman, Reeves and Heule 2025. Look-ahead then favours those of which both values
//! propagate much.

use tailcut_instances::{Lit, Var};

use super::Searcher;
use crate::cdcl::state::Core;

const CANDIDATES: usize = 20;
/// Neither half is taken to have less than this share of a cube's work. With less, lopsided splits
/// make many tiny cubes, which cost more in all.
const LEAST_SHARE: f64 = 0.25;

/// A way to halve a cube.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    pub lit: Lit,
    /// The share of the cube's work that is expected in the half where `lit` holds.
    pub share: f64,
}

/// How often each variable of the problem occurs in learned clauses. Each clause weighs 1 in all.
pub struct VariableCounts {
    counts: Vec<f32>,
    counted: Vec<Var>,
}

impl VariableCounts {
    pub fn new(variables: usize) -> Self {
        Self { counts: vec![0.0; variables], counted: Vec::new() }
    }

    pub fn add(&mut self, clause: &[Lit]) {
        let weight = (clause.len() as f32).recip();
        for var in clause.iter().map(|lit| lit.var()) {
            // Variables that factoring has added mean nothing to other workers.
            let Some(count) = self.counts.get_mut(var.index()) else { continue };
            if *count == 0.0 {
                self.counted.push(var);
            }
            *count += weight;
        }
    }

    pub fn clear(&mut self) {
        self.counted.drain(..).for_each(|var| self.counts[var.index()] = 0.0);
    }

    fn of(&self, var: Var) -> f64 {
        self.counts[var.index()].into()
    }
}

impl Searcher {
    /// `None` if propagation alone refutes the assumptions, or leaves no candidate.
    pub fn choose_split(&mut self, counts: &VariableCounts) -> Option<Split> {
        self.backtrack(0);
        self.core.propagate_root();
        let core = &mut self.core;
        let holds = !core.is_refuted() && self.assumptions.iter().all(|&lit| assume(core, lit));
        let split = holds.then(|| look_ahead(core, counts)).flatten();
        core.trail.backtrack(0);
        split
    }
}

fn look_ahead(core: &mut Core, counts: &VariableCounts) -> Option<Split> {
    let mut candidates: Vec<Var> =
        counts.counted.iter().copied().filter(|&var| core.is_free(var)).collect();
    core.ticks += counts.counted.len() as u64;
    candidates.sort_by(|&a, &b| counts.of(b).total_cmp(&counts.of(a)));
    let scored = candidates.into_iter().filter_map(|var| {
        // A failed literal would leave one half empty. The search finds it by itself.
        let (positive, negative) = (implied(core, var.lit(true))?, implied(core, var.lit(false))?);
        // The value that propagates less leaves more work.
        let share = negative.sqrt() / (positive.sqrt() + negative.sqrt());
        let split =
            Split { lit: var.lit(true), share: share.clamp(LEAST_SHARE, 1.0 - LEAST_SHARE) };
        Some((counts.of(var) * (positive * negative).powf(0.25), split))
    });
    scored.take(CANDIDATES).max_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, split)| split)
}

/// How many literals `lit` assigns, itself included, or `None` if it fails.
fn implied(core: &mut Core, lit: Lit) -> Option<f64> {
    let (level, before) = (core.trail.level(), core.trail.literals().len());
    let count = assume(core, lit).then(|| (core.trail.literals().len() - before) as f64);
    core.trail.backtrack(level);
    count
}

/// Decides `lit` and propagates. Returns false at a conflict.
fn assume(core: &mut Core, lit: Lit) -> bool {
    !core.trail.is_false(lit) && {
        core.trail.decide(lit);
        core.propagate().is_ok()
    }
}
