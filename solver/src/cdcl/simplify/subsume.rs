//! Forward subsumption and self-subsuming resolution: deletes irredundant clauses that contain
//! another, and shortens those that would if one literal were negated.
//!
//! Clauses are taken by rising length. Each is checked against those before it, and then listed
//! under its rarest literal alone, which suffices to find it again (Zhang 2005).

use tailcut_instances::Lit;

use super::duplicates::drop_duplicate_binaries;
use crate::cdcl::{
    Technique,
    deadline::Deadline,
    state::{ClauseRef, Core, DenseMap, Header, Pool},
};

const MAX_LENGTH: usize = 100;
/// Longer lists are neither searched nor added to.
const MAX_OCCURRENCES: usize = 1000;

pub async fn subsume(core: &mut Core, deadline: Deadline) {
    drop_duplicate_binaries(core).await;
    let mut subsumer = Subsumer {
        listed: Pool::new(core.variable_count()),
        counts: DenseMap::new(core.variable_count(), 0),
        is_marked: DenseMap::new(core.variable_count(), false),
    };
    let mut candidates = subsumer.candidates(core, deadline).await.into_iter().flatten();
    core.status.iter_mut().for_each(|status| status.gained_clause = false);
    while core.may_go_on(deadline).await
        && let Some(clause) = candidates.next()
    {
        subsumer.check(core, clause);
    }
    for clause in candidates {
        core.arena[clause].iter().for_each(|lit| core.status[lit.var()].gained_clause = true);
    }
    core.clean().await;
}

#[derive(Clone, Copy)]
struct Entry {
    clause: ClauseRef,
    signature: u32,
}

/// What another clause does to the marked one: subsumes it, or lets it drop a literal.
enum Subsumption {
    Subsumed,
    Strengthened(Lit),
}

struct Subsumer {
    listed: Pool<Entry>,
    counts: DenseMap<Lit, u32>,
    is_marked: DenseMap<Lit, bool>,
}

impl Subsumer {
    /// The clauses that share two variables with clauses added since the last call, grouped by
    /// length.
    async fn candidates(&mut self, core: &mut Core, deadline: Deadline) -> Vec<Vec<ClauseRef>> {
        let mut by_length = vec![Vec::new(); MAX_LENGTH + 1];
        let mut cursor = core.arena.cursor();
        while core.may_go_on(deadline).await
            && let Some(clause) = cursor.next(&core.arena)
        {
            let literals = &core.arena[clause];
            let mut gained = literals.iter().filter(|lit| core.status[lit.var()].gained_clause);
            if core.arena.header(clause).is_needed()
                && literals.len() <= MAX_LENGTH
                && gained.nth(1).is_some()
            {
                literals.iter().for_each(|&lit| self.counts[lit] += 1);
                by_length[literals.len()].push(clause);
            }
            core.ticks += 1;
        }
        by_length
    }

    fn check(&mut self, core: &mut Core, clause: ClauseRef) {
        let mut ticks = 0;
        core.arena[clause].iter().for_each(|&lit| self.is_marked[lit] = true);
        let subsumption = self.search(core, &core.arena[clause], &mut ticks);
        core.arena[clause].iter().for_each(|&lit| self.is_marked[lit] = false);
        core.ticks += ticks as u64;
        let Some(subsumption) = subsumption else { return self.list(core, clause) };
        let shorter = match subsumption {
            Subsumption::Subsumed => None,
            Subsumption::Strengthened(needless) => {
                let rest: Vec<_> =
                    core.arena[clause].iter().copied().filter(|&lit| lit != needless).collect();
                core.derive(&rest, Header::IRREDUNDANT)
            }
        };
        core.delete(clause);
        core.credit(Technique::Subsume);
        if let Some(shorter) = shorter {
            self.check(core, shorter);
        }
    }

    fn search(&self, core: &Core, literals: &[Lit], ticks: &mut usize) -> Option<Subsumption> {
        let own = signature(literals);
        for &lit in literals {
            let binaries = Some(&core.binaries[lit])
                .filter(|list| list.len() <= MAX_OCCURRENCES)
                .unwrap_or(&[]);
            *ticks += 2 + (binaries.len() + self.listed[lit].len() + self.listed[!lit].len()) / 6;
            if let Some(subsumption) = binaries.iter().find_map(|&other| self.compare(&[other])) {
                return Some(subsumption);
            }
            for entry in self.listed[lit].iter().chain(&self.listed[!lit]) {
                if entry.signature & !own == 0 {
                    *ticks += 1;
                    if let Some(subsumption) = self.compare(&core.arena[entry.clause]) {
                        return Some(subsumption);
                    }
                }
            }
        }
        None
    }

    #[inline]
    fn compare(&self, other: &[Lit]) -> Option<Subsumption> {
        let mut unmarked = other.iter().filter(|&&lit| !self.is_marked[lit]);
        let Some(&first) = unmarked.next() else { return Some(Subsumption::Subsumed) };
        (self.is_marked[!first] && unmarked.next().is_none())
            .then_some(Subsumption::Strengthened(!first))
    }

    fn list(&mut self, core: &Core, clause: ClauseRef) {
        let literals = &core.arena[clause];
        if let Some(&rarest) =
            literals.iter().min_by_key(|&&lit| self.counts[lit] + self.counts[!lit])
            && self.listed[rarest].len() < MAX_OCCURRENCES
        {
            self.listed.push(rarest, Entry { clause, signature: signature(literals) });
        }
    }
}

/// A bit for each variable, so that most clauses are ruled out without being fetched.
fn signature(literals: &[Lit]) -> u32 {
    literals.iter().fold(0, |bits, lit| bits | 1 << (lit.var().index() % 32))
}
