//! Vivification: shortens a clause by falsifying its literals one by one, until propagation shows
//! that the rest are not needed (Piette, Hamadi and Saïs 2008; Luo et al. 2017).
//!
//! Literals are taken by falling frequency and clauses in that lexical order, so that each clause
//! reuses most decisions of the one before.

use std::{cmp::Reverse, ops::RangeInclusive};

use tailcut_instances::Lit;

use crate::cdcl::{
    Technique,
    deadline::Deadline,
    search::{Analyzer, Tiers},
    state::{ClauseRef, Conflict, Core, DenseMap, Header, Value, scan_ticks},
};

/// Sorting costs time, so the candidates are limited to those that the ticks could pay for.
const MIN_TICKS_PER_CLAUSE: u64 = 50;
const MAX_CANDIDATES: u64 = 100_000;
/// Trying a clause takes time quadratic in its length.
const MAX_LENGTH: usize = 1000;

pub async fn vivify(core: &mut Core, Tiers([first, second]): Tiers, ticks: u64) {
    let mut vivifier = Vivifier::new(core).await;
    // The three tiers and the irredundant clauses each get so many tenths of the ticks, plus any
    // left over.
    let groups = [
        (Some(0..=first), 3),
        (Some(first + 1..=second), 3),
        (Some(second + 1..=Header::MAX_GLUE), 1),
        (None, 2),
    ];
    let mut end = core.ticks;
    for (glues, tenths) in groups {
        end += ticks * tenths / 10;
        let ticks = end.saturating_sub(core.ticks);
        let candidates = vivifier
            .candidates(core, glues, (ticks / MIN_TICKS_PER_CLAUSE).min(MAX_CANDIDATES))
            .await;
        vivifier.try_all(core, &candidates, core.deadline_in(ticks)).await;
    }
    core.clean().await;
}

/// How falsifying a clause ended.
enum Falsification {
    Conflict(Conflict),
    /// One of its literals became true.
    Implied(Lit),
    Falsified,
}

struct Vivifier {
    counts: DenseMap<Lit, u32>,
    analyzer: Analyzer,
    /// The literals of the current clause, in the order in which they are falsified.
    literals: Vec<Lit>,
}

impl Vivifier {
    async fn new(core: &mut Core) -> Self {
        let mut counts = DenseMap::new(core.variable_count(), 0);
        let mut cursor = core.arena.cursor();
        while let Some(clause) = cursor.next(&core.arena) {
            core.arena[clause].iter().for_each(|&lit| counts[lit] += 1);
            core.ticks += 1 + scan_ticks(core.arena[clause].len());
            core.yield_if_due().await;
        }
        Self { counts, analyzer: Analyzer::default(), literals: Vec::new() }
    }

    /// Learned clauses with these glues, or else irredundant ones. None is tried again until all
    /// were.
    async fn candidates(
        &mut self,
        core: &mut Core,
        glues: Option<RangeInclusive<u32>>,
        limit: u64,
    ) -> Vec<ClauseRef> {
        let (mut untried, mut tried) = (Vec::new(), Vec::new());
        let start = if glues.is_some() { core.first_redundant() } else { ClauseRef::FIRST };
        let mut cursor = core.arena.cursor_from(start);
        while let Some(clause) = cursor.next(&core.arena) {
            let header = core.arena.header(clause);
            if header.is_redundant() == glues.is_some()
                && core.arena[clause].len() <= MAX_LENGTH
                && glues.as_ref().is_none_or(|glues| glues.contains(&header.glue()))
            {
                if header.is_vivified() { &mut tried } else { &mut untried }.push(clause);
            }
            core.ticks += 1;
            core.yield_if_due().await;
        }
        if untried.is_empty() {
            tried.iter().for_each(|&clause| {
                core.arena.set_header(clause, core.arena.header(clause).with_vivified(false))
            });
            untried = tried;
        }
        let mut keyed = Vec::new();
        for &clause in untried.iter().rev().take(limit as usize) {
            self.sort_literals(core, clause);
            keyed.push(([0, 1, 2].map(|index| self.rank(self.literals[index])), clause));
            core.yield_if_due().await;
        }
        keyed.sort_unstable();
        core.ticks += 8 * keyed.len() as u64;
        keyed.into_iter().map(|(_, clause)| clause).collect()
    }

    fn rank(&self, lit: Lit) -> u64 {
        u64::from(!self.counts[lit]) << 32 | u64::from(lit.code())
    }

    fn sort_literals(&mut self, core: &mut Core, clause: ClauseRef) {
        let mut literals = std::mem::take(&mut self.literals);
        core.arena[clause].clone_into(&mut literals);
        literals.sort_unstable_by_key(|&lit| self.rank(lit));
        core.ticks += literals.len() as u64;
        self.literals = literals;
    }

    async fn try_all(&mut self, core: &mut Core, candidates: &[ClauseRef], deadline: Deadline) {
        for &clause in candidates {
            if !core.may_go_on(deadline).await {
                break;
            }
            self.try_clause(core, clause);
        }
        core.trail.backtrack(0);
    }

    fn try_clause(&mut self, core: &mut Core, clause: ClauseRef) {
        let header = core.arena.header(clause).with_vivified(true);
        core.arena.set_header(clause, header);
        if core.arena[clause]
            .iter()
            .any(|&lit| core.trail.is_true(lit) && core.trail.level_of(lit) == 0)
        {
            return;
        }
        if core.is_reason(clause) {
            core.trail.backtrack(core.trail.level_of(core.arena[clause][0]) - 1);
        }
        self.sort_literals(core, clause);
        let outcome = self.falsify(core, clause);
        let mut needed = match outcome {
            Falsification::Conflict(conflict) => {
                let falsified = conflict.literals(core).to_vec();
                self.analyzer.decisions_behind(core, &falsified).to_vec()
            }
            Falsification::Implied(lit) => {
                [self.analyzer.decisions_behind(core, &[!lit]), &[lit]].concat()
            }
            Falsification::Falsified => {
                self.analyzer.decisions_behind(core, &self.literals).to_vec()
            }
        };
        needed.sort_unstable_by_key(|&lit| Reverse(core.trail.level_of(lit)));
        let is_whole = needed.len() == self.literals.len();
        let is_needless = self.is_subsumed(core, &outcome, header)
            || (is_whole && header.is_redundant() && matches!(outcome, Falsification::Implied(_)));
        if is_whole
            && matches!(outcome, Falsification::Falsified)
            && fails_if_true(core, needed[0], clause)
        {
            needed.remove(0);
        }
        // The clause was ignored, so its last two levels may lack what it implies.
        core.trail.backtrack(needed.get(1).map_or(0, |&lit| core.trail.level_of(lit) - 1));
        if is_needless || needed.len() < self.literals.len() {
            if !is_needless {
                core.derive(
                    &needed,
                    header.with_glue(header.glue().min(needed.len().saturating_sub(1) as u32)),
                );
            }
            core.delete(clause);
            core.credit(Technique::Vivify);
        }
        if core.trail.level() == 0 {
            core.propagate_root();
        }
    }

    fn falsify(&self, core: &mut Core, clause: ClauseRef) -> Falsification {
        let mut level = 0;
        for &lit in &self.literals {
            if core.trail.is_false(lit) && core.trail.level_of(lit) <= level {
                continue;
            }
            level += 1;
            if level <= core.trail.level() && core.trail.decision(level) == !lit {
                continue;
            }
            core.trail.backtrack(level - 1);
            if core.trail.value(lit) == Value::True {
                return Falsification::Implied(lit);
            }
            core.trail.decide(!lit);
            core.ticks += self.literals.len() as u64 / 16;
            if let Err(conflict) = core.propagate_without(clause) {
                return Falsification::Conflict(conflict);
            }
            if let Some(&implied) = self.literals.iter().find(|&&lit| core.trail.is_true(lit)) {
                return Falsification::Implied(implied);
            }
        }
        Falsification::Falsified
    }

    /// Whether the conflict or reason that ended the attempt subsumes the current clause, and may
    /// replace it.
    fn is_subsumed(&self, core: &mut Core, outcome: &Falsification, header: Header) -> bool {
        let (rest, stored) = match outcome {
            Falsification::Conflict(conflict @ Conflict::Long(clause)) => {
                (conflict.literals(core), Some(*clause))
            }
            Falsification::Conflict(Conflict::Binary(literals)) => (&literals[..], None),
            Falsification::Implied(lit) => {
                (core.antecedents(*lit), core.trail.origin(*lit).reason.clause())
            }
            Falsification::Falsified => return false,
        };
        if !rest.iter().all(|lit| self.literals.contains(lit)) {
            return false;
        }
        let Some(other) = stored.filter(|&other| core.arena.header(other).is_redundant()) else {
            return true;
        };
        if header.is_redundant() {
            let theirs = core.arena.header(other);
            let merged = theirs
                .with_glue(theirs.glue().min(header.glue()))
                .with_life(theirs.life().max(header.life()));
            core.arena.set_header(other, merged);
        }
        header.is_redundant()
    }
}

/// Tries the last decision the other way. If that fails, the clause holds without that literal.
fn fails_if_true(core: &mut Core, last: Lit, clause: ClauseRef) -> bool {
    core.trail.backtrack(core.trail.level_of(last) - 1);
    core.trail.decide(last);
    core.propagate_without(clause).is_err()
}
