//! Recovers from a conflict: learns a clause, jumps back and asserts it.

use tailcut_instances::Lit;

use super::Searcher;
use crate::cdcl::{
    Technique,
    state::{ClauseRef, Conflict, Core, Header, Reason},
};

/// A jump over more levels than this goes back one level instead (Nadel and Ryvchin 2018).
const MAX_JUMP: u64 = 100;
/// Reason-side bumping helps only while there are fewer decisions than this for each conflict.
const MAX_DECISION_RATE: f64 = 10.0;

impl Searcher {
    /// If it learns a clause, returns its glue and leaves it in the analyzer.
    pub(super) fn learn_from(&mut self, conflict: Conflict) -> Option<u32> {
        let [highest, second] = self.highest_literals(conflict);
        let [level, second_level] = [highest, second].map(|lit| self.core.trail.level_of(lit));
        if level == 0 {
            self.core.refute();
            return None;
        }
        self.backtrack(level);
        self.offer_phases(level);
        if second_level < level {
            // The clause should have propagated earlier, which chronological backtracking can miss.
            self.jump_towards(second_level);
            let reason = match conflict {
                Conflict::Binary(_) => Reason::binary(second),
                Conflict::Long(clause) => Reason::long(clause),
            };
            self.core.assign(highest, second_level, reason);
            return None;
        }
        let usage = &mut self.usage[self.order.mode as usize];
        let glue = self.analyzer.analyze(&mut self.core, conflict, usage);
        self.bump();
        self.jump_towards(asserting_level(&self.core, &self.analyzer.clause));
        assert_clause(&mut self.core, &self.analyzer.clause, glue);
        if self.core.uses(Technique::Strengthen) {
            self.analyzer
                .strengthened
                .iter()
                .for_each(|&reason| strengthen(&mut self.core, reason));
        }
        Some(glue)
    }

    /// The two literals of a conflict with the highest levels. They become the watches of a long
    /// clause.
    fn highest_literals(&mut self, conflict: Conflict) -> [Lit; 2] {
        let trail = &self.core.trail;
        match conflict {
            Conflict::Binary([a, b]) if trail.level_of(a) < trail.level_of(b) => [b, a],
            Conflict::Binary(literals) => literals,
            Conflict::Long(clause) => {
                if self.core.arena[clause][..2]
                    .iter()
                    .any(|&lit| trail.level_of(lit) < trail.level())
                {
                    self.core.watch_highest(clause);
                }
                [self.core.arena[clause][0], self.core.arena[clause][1]]
            }
        }
    }

    fn bump(&mut self) {
        if self.core.uses(Technique::BumpReasons)
            && self.decision_rates[self.order.mode as usize].value() < MAX_DECISION_RATE
            && self.reason_bumping.is_ready()
        {
            self.reason_bumping.note(self.analyzer.add_reason_side(&mut self.core));
        }
        self.order.bump(&self.analyzer.analyzed);
        self.core.ticks += self.analyzer.analyzed.len() as u64;
        self.analyzer.clear();
    }

    fn jump_towards(&mut self, level: u32) {
        let previous = self.core.trail.level() - 1;
        let is_far = u64::from(previous - level) > MAX_JUMP / self.core.options.interval_divisor;
        if is_far && self.core.uses(Technique::Chronological) {
            self.core.credit(Technique::Chronological);
            self.backtrack(previous);
        } else {
            self.backtrack(level);
        }
    }
}

/// The level at which a learned clause implies its first literal.
pub fn asserting_level(core: &Core, clause: &[Lit]) -> u32 {
    clause.get(1).map_or(0, |&lit| core.trail.level_of(lit))
}

/// Adds a learned clause and assigns its first literal, which must be open by now.
pub fn assert_clause(core: &mut Core, clause: &[Lit], glue: u32) -> Option<ClauseRef> {
    let stored = core.derive(clause, Header::learned(glue));
    if let [first, second, ..] = *clause {
        let reason = stored.map_or(Reason::binary(second), Reason::long);
        core.assign(first, core.trail.level_of(second), reason);
    }
    stored
}

/// On-the-fly strengthening: drops the first literal of a former reason (Han and Somenzi 2009). Two
/// of the others were on the level of the conflict, and so are fit to be watched.
fn strengthen(core: &mut Core, reason: ClauseRef) {
    let mut rest = core.arena[reason][1..].to_vec();
    rest.sort_by_key(|&lit| core.trail.is_false(lit));
    core.derive(&rest, core.arena.header(reason));
    core.delete(reason);
    core.credit(Technique::Strengthen);
}
