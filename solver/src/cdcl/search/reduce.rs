//! Deletes the learned clauses that are least likely to be of use again.
//!
//! Clauses fall in three tiers by glue (LBD). The first is kept as long as it is used now and then,
//! the second if it was used lately, and of the rest, the half or more with the highest glue is
//! deleted.

use std::cmp::Reverse;

use crate::cdcl::{
    Technique,
    schedule::log,
    state::{Core, Header},
};

/// The conflicts before the first reduction.
pub const INTERVAL: u64 = 1000;
/// The share of candidates that is deleted rises from the first of these towards the second.
const FIRST_SHARE: f64 = 0.5;
const LAST_SHARE: f64 = 0.9;
/// The first two tiers end at the glues that account for these shares of all uses.
const TIER_SHARES: [f64; 2] = [0.5, 0.9];
const DEFAULT_TIERS: Tiers = Tiers([2, 6]);

/// The highest glue of the first and of the second tier.
#[derive(Clone, Copy)]
pub struct Tiers(pub [u32; 2]);

/// How often conflict analysis has used clauses of each glue.
#[derive(Clone)]
pub struct Usage([u64; Header::MAX_GLUE as usize + 1]);

impl Default for Usage {
    fn default() -> Self {
        Self([0; _])
    }
}

impl Usage {
    #[inline]
    pub fn note(&mut self, glue: u32) {
        self.0[glue as usize] += 1;
    }

    pub fn tiers(&self) -> Tiers {
        let total: u64 = self.0.iter().sum();
        if total == 0 {
            return DEFAULT_TIERS;
        }
        Tiers(TIER_SHARES.map(|share| {
            let mut sum = 0;
            let falls_short = |&&uses: &&u64| {
                sum += uses;
                (sum as f64) < share * total as f64
            };
            self.0.iter().take_while(falls_short).count() as u32
        }))
    }
}

/// Carries out reduction number `count`, from 1.
pub fn reduce(core: &mut Core, Tiers([first, second]): Tiers, count: u64) {
    let mut candidates = Vec::new();
    let mut cursor = core.arena.cursor_from(core.first_redundant());
    while let Some(clause) = cursor.next(&core.arena) {
        let header = core.arena.header(clause);
        if !header.is_redundant() {
            continue;
        }
        let (glue, life) = (header.glue(), header.life());
        core.arena.set_header(clause, header.with_life(life.saturating_sub(1)));
        let is_kept =
            (glue <= first && life > 0) || (glue <= second && life + 1 >= Header::FULL_LIFE);
        if !is_kept && !core.is_reason(clause) {
            candidates.push((Reverse((glue, core.arena[clause].len() as u32)), clause));
        }
    }
    let share = LAST_SHARE - (LAST_SHARE - FIRST_SHARE) / log(count);
    let deleted = (candidates.len() as f64 * share) as usize;
    core.ticks += 2 * core.statistics.learned;
    if deleted > 0 {
        candidates.select_nth_unstable(deleted - 1);
        candidates[..deleted].iter().for_each(|&(_, clause)| core.delete(clause));
        core.credit(Technique::Reduce);
    }
    core.collect_redundant();
}

/// Deletes every learned clause of three or more literals, at the root level.
pub fn forget(core: &mut Core) {
    let mut cursor = core.arena.cursor_from(core.first_redundant());
    while let Some(clause) = cursor.next(&core.arena) {
        if core.arena.header(clause).is_redundant() {
            core.delete(clause);
        }
    }
    core.collect_redundant();
}
