//! Views of the formula that several techniques need.

use std::ops::Index;

use tailcut_instances::Lit;

use crate::cdcl::state::{ClauseRef, Core, Pool, scan_ticks};

/// Copies of clauses, in memory that is reused.
#[derive(Default)]
pub struct Clauses {
    literals: Vec<Lit>,
    ends: Vec<usize>,
}

impl Clauses {
    pub fn clear(&mut self) {
        self.literals.clear();
        self.ends.clear();
    }

    #[inline]
    pub fn push(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.literals.extend(clause);
        self.ends.push(self.literals.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn literal_count(&self) -> usize {
        self.literals.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Lit]> {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.literals[std::mem::replace(&mut start, end)..end])
    }
}

impl Index<usize> for Clauses {
    type Output = [Lit];

    #[inline]
    fn index(&self, index: usize) -> &[Lit] {
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.literals[start..self.ends[index]]
    }
}

/// For each literal, the irredundant long clauses of up to `max_length` literals that it is in.
pub async fn occurrences(core: &mut Core, max_length: usize) -> Pool<ClauseRef> {
    index_by(core, |clause| if clause.len() <= max_length { clause } else { &[] }).await
}

/// Lists each irredundant long clause under those of its literals that `keys` picks.
pub async fn index_by(core: &mut Core, keys: impl Fn(&[Lit]) -> &[Lit]) -> Pool<ClauseRef> {
    let mut pool = Pool::new(core.variable_count());
    for is_counting in [true, false] {
        let mut cursor = core.arena.cursor();
        while let Some(clause) = cursor.next(&core.arena) {
            if core.arena.header(clause).is_needed() {
                for &lit in keys(&core.arena[clause]) {
                    if is_counting {
                        pool.reserve(lit)
                    } else {
                        pool.push(lit, clause)
                    }
                    core.ticks += 1;
                }
            }
            core.ticks += scan_ticks(core.arena[clause].len());
            core.yield_if_due().await;
        }
        if is_counting {
            pool.lay_out(ClauseRef::NONE);
        }
    }
    pool
}

/// Goes through the literals in a circle, each time from where the last left off.
#[derive(Clone, Default)]
pub struct RoundRobin(u32);

impl RoundRobin {
    /// Each literal once.
    pub fn lap(&mut self, core: &Core) -> impl Iterator<Item = Lit> + use<'_> {
        let count = 2 * core.variable_count() as u32;
        (0..count).map(move |_| {
            self.0 = if self.0 + 1 < count { self.0 + 1 } else { 0 };
            Lit::from_code(self.0)
        })
    }

    pub fn resume_after(&mut self, lit: Lit) {
        self.0 = lit.code();
    }
}
