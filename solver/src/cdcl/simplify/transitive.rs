//! Transitive reduction: deletes binary clauses that a chain of others implies.

use tailcut_instances::Lit;

use super::clauses::RoundRobin;
use crate::cdcl::{
    Technique,
    deadline::Deadline,
    state::{Core, DenseMap},
};

pub async fn reduce(core: &mut Core, round_robin: &mut RoundRobin, deadline: Deadline) {
    let mut finder =
        PathFinder { is_reached: DenseMap::new(core.variable_count(), false), reached: Vec::new() };
    for lit in round_robin.lap(core) {
        core.ticks += 1;
        for index in (0..core.binaries[lit].len()).rev() {
            if !core.may_go_on(deadline).await {
                return;
            }
            let other = core.binaries[lit][index];
            if lit < other && finder.has_detour(core, [lit, other]) {
                core.credit(Technique::Transitive);
                core.delete_binary([lit, other]);
            }
        }
    }
}

struct PathFinder {
    is_reached: DenseMap<Lit, bool>,
    reached: Vec<Lit>,
}

impl PathFinder {
    /// Whether the negation of `first` implies `second` without their own clause.
    fn has_detour(&mut self, core: &mut Core, [first, second]: [Lit; 2]) -> bool {
        // Never going through the negation of `second` rules out the clause's other direction.
        for lit in [!second, !first] {
            self.is_reached[lit] = true;
            self.reached.push(lit);
        }
        let mut next = 1;
        while !self.is_reached[second]
            && let Some(&lit) = self.reached.get(next)
        {
            core.ticks += 1 + core.binaries[!lit].len() as u64 / 4;
            for &implied in &core.binaries[!lit] {
                if !self.is_reached[implied] && (lit, implied) != (!first, second) {
                    self.is_reached[implied] = true;
                    self.reached.push(implied);
                }
            }
            next += 1;
        }
        let has_detour = self.is_reached[second];
        self.reached.drain(..).for_each(|lit| self.is_reached[lit] = false);
        has_detour
    }
}
