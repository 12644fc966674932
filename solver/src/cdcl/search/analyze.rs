//! Derives the first-UIP clause of a conflict.

use tailcut_instances::{Lit, Var};

use super::reduce::Usage;
use crate::cdcl::{
    Technique,
    state::{ClauseRef, Conflict, Core, DenseMap, Header, Reason, scan_ticks},
};

/// The marks of a variable. All are clear between conflicts.
pub(super) mod mark {
    /// It took part in the conflict. Below the conflict's level, it is in the clause.
    pub const ANALYZED: u8 = 1;
    /// The clause implies it.
    pub const IMPLIED: u8 = 2;
    pub const NOT_IMPLIED: u8 = 4;
    /// It is being resolved away by shrinking.
    pub const SHRINKING: u8 = 8;
}

/// Reason-side bumping gives up if it would bump this many times more variables.
const MAX_REASON_SIDE: usize = 10;

/// The literals of the learned clause on one decision level.
#[derive(Clone, Copy)]
pub(super) struct LevelSummary {
    pub count: u32,
    /// The first trail position among those literals.
    pub earliest: u32,
}

const ABSENT: LevelSummary = LevelSummary { count: 0, earliest: u32::MAX };

#[derive(Clone, Default)]
pub struct Analyzer {
    /// The learned clause: the literal that it asserts, then one of the highest level left.
    pub clause: Vec<Lit>,
    /// The variables to bump.
    pub analyzed: Vec<Var>,
    /// Reasons that a resolvent subsumes, so that their first literal can be dropped.
    pub strengthened: Vec<ClauseRef>,
    pub(super) marks: DenseMap<Var, u8>,
    /// The variables that are marked but not analyzed.
    pub(super) marked: Vec<Var>,
    pub(super) summaries: Vec<LevelSummary>,
    /// The levels of the clause, other than that of the conflict.
    levels: Vec<u32>,
    /// For computing glue: a level has been counted if its entry equals `stamp`.
    level_stamps: Vec<u64>,
    stamp: u64,
    pub(super) sorted: Vec<u64>,
    pub(super) shrinking: Vec<Var>,
}

impl Analyzer {
    /// Analyzes a conflict that has two or more literals on the current level, and returns the glue
    /// of the learned clause. [`Analyzer::clear`] must follow.
    pub fn analyze(&mut self, core: &mut Core, conflict: Conflict, usage: &mut Usage) -> u32 {
        let level = core.trail.level();
        self.make_room(core);
        self.clause.clear();
        self.clause.push(Lit::from_code(0));
        self.strengthened.clear();
        if let Conflict::Long(clause) = conflict {
            self.note_use(core, clause, usage);
        }
        let (mut open, mut read) = self.resolve(core, conflict.literals(core), level);
        let mut position = core.trail.literals().len();
        self.clause[0] = loop {
            let is_next =
                |&lit: &Lit| self.marks[lit.var()] != 0 && core.trail.level_of(lit) == level;
            let earlier = &core.trail.literals()[..position];
            position = earlier.iter().rposition(is_next).expect("an open literal is on the trail");
            let pivot = earlier[position];
            open -= 1;
            if open == 0 {
                break !pivot;
            }
            let (opened, width) = self.resolve(core, core.antecedents(pivot), level);
            open += opened;
            read += core.antecedents(pivot).len();
            if let Some(reason) = core.trail.origin(pivot).reason.clause() {
                self.note_use(core, reason, usage);
                // The resolvent is no longer than the rest of the reason, so it is that rest.
                if open + self.clause.len() - 1 == width && open > 1 {
                    self.strengthened.push(reason);
                }
            }
        };
        read += core.trail.literals().len() - position;
        core.ticks += 2 * self.analyzed.len() as u64 + scan_ticks(read);
        self.shorten(core);
        self.levels.len() as u32
    }

    /// Adds the variables that implied the clause's literals to those analyzed (Liang et al. 2016),
    /// unless they are too many. Returns whether it did.
    pub fn add_reason_side(&mut self, core: &mut Core) -> bool {
        let before = self.analyzed.len();
        core.ticks += self.clause.len() as u64;
        for &lit in &self.clause {
            if core.trail.origin(lit).reason == Reason::NONE {
                continue;
            }
            for &other in core.antecedents(lit) {
                if self.marks[other.var()] & mark::ANALYZED == 0 && core.trail.level_of(other) > 0 {
                    self.marks[other.var()] |= mark::ANALYZED;
                    self.analyzed.push(other.var());
                }
            }
            if self.analyzed.len() > MAX_REASON_SIDE * before {
                self.marked.extend(self.analyzed.drain(before..));
                return false;
            }
        }
        core.credit(Technique::BumpReasons);
        true
    }

    pub fn clear(&mut self) {
        self.analyzed.drain(..).for_each(|var| self.marks[var] = 0);
        self.marked.drain(..).for_each(|var| self.marks[var] = 0);
        self.levels.drain(..).for_each(|level| self.summaries[level as usize] = ABSENT);
    }

    /// The decisions that made the `falsified` literals false, negated.
    pub fn decisions_behind(&mut self, core: &mut Core, falsified: &[Lit]) -> &[Lit] {
        self.make_room(core);
        self.clause.clear();
        self.mark_above_root(core, falsified);
        let mut next = 0;
        while let Some(&var) = self.analyzed.get(next) {
            next += 1;
            let lit = var.lit(core.trail.is_false(var.lit(true)));
            if core.trail.origin(lit).reason == Reason::NONE {
                self.clause.push(lit);
            } else {
                self.mark_above_root(core, core.antecedents(lit));
            }
        }
        core.ticks += next as u64;
        self.clear();
        &self.clause
    }

    fn mark_above_root(&mut self, core: &Core, literals: &[Lit]) {
        for &lit in literals {
            if self.marks[lit.var()] == 0 && core.trail.level_of(lit) > 0 {
                self.marks[lit.var()] = mark::ANALYZED;
                self.analyzed.push(lit.var());
            }
        }
    }

    fn make_room(&mut self, core: &Core) {
        if self.marks.len() < core.variable_count() {
            self.marks.grow(core.variable_count(), 0);
        }
        let levels = core.trail.level() as usize + 1;
        if self.summaries.len() < levels {
            self.summaries.resize(levels, ABSENT);
            self.level_stamps.resize(levels, 0);
        }
    }

    /// Adds false literals to the resolvent. Returns how many are new to it and on `level`, and how
    /// many are above the root.
    #[inline(always)]
    fn resolve(&mut self, core: &Core, literals: &[Lit], level: u32) -> (usize, usize) {
        let (mut opened, mut width) = (0, literals.len());
        for &lit in literals {
            if self.marks[lit.var()] != 0 {
                continue;
            }
            let origin = core.trail.origin(lit);
            if origin.level == 0 {
                width -= 1;
                continue;
            }
            self.marks[lit.var()] = mark::ANALYZED;
            self.analyzed.push(lit.var());
            if origin.level == level {
                opened += 1;
                continue;
            }
            self.clause.push(lit);
            let summary = &mut self.summaries[origin.level as usize];
            if summary.count == 0 {
                self.levels.push(origin.level);
            }
            summary.count += 1;
            summary.earliest = summary.earliest.min(origin.position);
        }
        (opened, width)
    }

    /// Renews the life of a learned clause, and lowers its glue if it now spans fewer levels.
    #[inline]
    fn note_use(&mut self, core: &mut Core, clause: ClauseRef, usage: &mut Usage) {
        let header = core.arena.header(clause);
        if !header.is_redundant() {
            return;
        }
        self.stamp += 1;
        let mut levels = 0;
        for &lit in &core.arena[clause] {
            let stamp = &mut self.level_stamps[core.trail.level_of(lit) as usize];
            levels += u32::from(std::mem::replace(stamp, self.stamp) != self.stamp);
        }
        let glue = header.glue().min(levels);
        core.arena.set_header(clause, header.with_glue(glue).with_life(Header::FULL_LIFE));
        usage.note(glue);
    }
}
