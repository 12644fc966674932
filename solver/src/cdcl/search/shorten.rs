//! Shortens a learned clause without adding a level to it: recursive minimization (Sörensson and
//! Biere 2009), then shrinking each level to its own unique implication point (Fleury and Biere
//! 2021).

use tailcut_instances::Lit;

use super::analyze::{Analyzer, mark};
use crate::cdcl::{
    Technique,
    state::{Core, Reason},
};

/// How deep minimization recurses.
const MAX_DEPTH: u32 = 1000;

impl Analyzer {
    /// Also sorts all but the first literal by falling level.
    pub(super) fn shorten(&mut self, core: &mut Core) {
        let mut clause = std::mem::take(&mut self.clause);
        let mut sorted = std::mem::take(&mut self.sorted);
        sorted.clear();
        let minimizes = core.uses(Technique::Minimize);
        for &lit in &clause[1..] {
            let origin = core.trail.origin(lit);
            let is_alone = self.summaries[origin.level as usize].count == 1;
            if !minimizes || is_alone || !self.follows_from_reason(core, lit, 0) {
                sorted.push(u64::from(origin.level) << 32 | u64::from(origin.position));
            }
        }
        if sorted.len() + 1 < clause.len() {
            core.credit(Technique::Minimize);
        }
        sorted.sort_unstable();
        clause.truncate(1);
        for block in sorted.chunk_by(|first, second| first >> 32 == second >> 32).rev() {
            let shrinks = block.len() > 1 && core.uses(Technique::Shrink);
            if let Some(point) = shrinks.then(|| self.implication_point(core, block)).flatten() {
                clause.push(!point);
                core.credit(Technique::Shrink);
            } else {
                clause.extend(block.iter().rev().map(|&key| !at(core, key)));
            }
        }
        // Shrinking has put new variables in the clause, and they deserve a bump like the others.
        for lit in &clause {
            if self.marks[lit.var()] & mark::ANALYZED == 0 {
                self.marks[lit.var()] |= mark::ANALYZED;
                self.analyzed.push(lit.var());
            }
        }
        core.ticks += (self.marked.len() + clause.len()) as u64;
        (self.clause, self.sorted) = (clause, sorted);
    }

    /// Whether the clause's falsity implies that of `lit`, which is below the conflict's level.
    #[inline(always)]
    fn is_implied(&mut self, core: &Core, lit: Lit, depth: u32) -> bool {
        let marks = self.marks[lit.var()];
        if marks & (mark::ANALYZED | mark::IMPLIED) != 0 {
            return true;
        }
        let origin = core.trail.origin(lit);
        if origin.level == 0 {
            return true;
        }
        // A literal needs an earlier one of its own level in the clause.
        if marks & mark::NOT_IMPLIED != 0
            || origin.position < self.summaries[origin.level as usize].earliest
        {
            return false;
        }
        let is_implied = depth < MAX_DEPTH && self.follows_from_reason(core, lit, depth + 1);
        self.marks[lit.var()] |= if is_implied { mark::IMPLIED } else { mark::NOT_IMPLIED };
        self.marked.push(lit.var());
        is_implied
    }

    fn follows_from_reason(&mut self, core: &Core, lit: Lit, depth: u32) -> bool {
        core.trail.origin(lit).reason != Reason::NONE
            && core.antecedents(lit).iter().all(|&other| self.is_implied(core, other, depth))
    }

    /// A true literal that, with the clause's lower levels, implies all of one level's block.
    fn implication_point(&mut self, core: &mut Core, block: &[u64]) -> Option<Lit> {
        for &key in block {
            let var = at(core, key).var();
            self.marks[var] |= mark::SHRINKING;
            self.shrinking.push(var);
        }
        let point = self.resolve_block(core, at(core, block[block.len() - 1]));
        core.ticks += self.shrinking.len() as u64;
        for var in self.shrinking.drain(..) {
            self.marks[var] &= !mark::SHRINKING;
        }
        point
    }

    fn resolve_block(&mut self, core: &Core, latest: Lit) -> Option<Lit> {
        let origin = core.trail.origin(latest);
        let mut resolved = 0;
        for &pivot in core.trail.literals()[..=origin.position as usize].iter().rev() {
            if self.marks[pivot.var()] & mark::SHRINKING == 0 {
                continue;
            }
            resolved += 1;
            if resolved == self.shrinking.len() {
                return Some(pivot);
            }
            for &other in core.antecedents(pivot) {
                if core.trail.level_of(other) != origin.level {
                    if !self.is_implied(core, other, 0) {
                        return None;
                    }
                } else if self.marks[other.var()] & mark::SHRINKING == 0 {
                    self.marks[other.var()] |= mark::SHRINKING;
                    self.shrinking.push(other.var());
                }
            }
        }
        None
    }
}

/// The true literal that a sort key stands for.
#[inline]
fn at(core: &Core, key: u64) -> Lit {
    core.trail.literals()[key as u32 as usize]
}
