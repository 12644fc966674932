//! Bounded variable elimination, or BVE (Eén and Biere 2005): replaces the clauses of a variable by
//! their resolvents, if that adds at most `growth` clauses.
//!
//! Nothing is propagated meanwhile. Units are assigned, and reading a clause skips its false
//! literals.

use std::{cmp::Reverse, collections::BinaryHeap};

use tailcut_instances::{Lit, Var};

use super::{
    clauses::{Clauses, occurrences},
    definition::Definer,
};
use crate::cdcl::{
    Technique,
    deadline::Deadline,
    state::{ClauseRef, Core, DenseMap, Header, Pool, scan_ticks},
};

const MAX_OCCURRENCES: u32 = 2000;
const MAX_RESOLVENT_LENGTH: usize = 100;
/// A longer clause is not resolved on, since each of its variables would make a copy of it.
const MAX_CLAUSE_LENGTH: usize = 250;

/// The clauses of one sign of the variable, without it.
#[derive(Default)]
pub struct Side {
    pub clauses: Clauses,
    /// Which of them take part in defining the variable. All do, if no definition is known.
    pub is_defining: Vec<bool>,
}

/// Tries each variable that has lost a clause, and returns whether it got through them all.
pub async fn eliminate(core: &mut Core, growth: usize, deadline: Deadline) -> bool {
    core.stop_watching();
    let mut eliminator = Eliminator::new(core).await;
    while core.may_go_on(deadline).await
        && let Some(var) = eliminator.next(core)
    {
        if eliminator.resolve(core, var, growth) {
            eliminator.replace(core, var);
        }
    }
    let is_complete = eliminator.queue.is_empty();
    drop(eliminator);
    core.clean().await;
    is_complete
}

struct Eliminator {
    occurrences: Pool<ClauseRef>,
    /// How many live clauses each literal is in. The lists also hold dead ones.
    counts: DenseMap<Lit, u32>,
    /// Candidates by the cost that they had when they were queued.
    queue: BinaryHeap<Reverse<(u32, Var)>>,
    is_queued: DenseMap<Var, bool>,
    is_marked: DenseMap<Lit, bool>,
    sides: [Side; 2],
    resolvents: Clauses,
    definer: Definer,
}

impl Eliminator {
    async fn new(core: &mut Core) -> Self {
        let occurrences = occurrences(core, usize::MAX).await;
        let count = |lit| (occurrences[lit].len() + core.binaries[lit].len()) as u32;
        let mut eliminator = Self {
            counts: core.literals().map(count).collect(),
            occurrences,
            queue: BinaryHeap::new(),
            is_queued: DenseMap::new(core.variable_count(), false),
            is_marked: DenseMap::new(core.variable_count(), false),
            sides: Default::default(),
            resolvents: Clauses::default(),
            definer: Definer::new(core.variable_count()),
        };
        for var in core.variables() {
            if core.status[var].lost_clause {
                eliminator.enqueue(core, var);
            }
            core.ticks += 1;
            core.yield_if_due().await;
        }
        eliminator
    }

    /// How many resolvents there may be.
    fn cost(&self, var: Var) -> u32 {
        self.counts[var.lit(true)].saturating_mul(self.counts[var.lit(false)])
    }

    fn enqueue(&mut self, core: &Core, var: Var) {
        if !self.is_queued[var] && core.is_free(var) && !core.status[var].is_frozen {
            self.is_queued[var] = true;
            self.queue.push(Reverse((self.cost(var), var)));
        }
    }

    fn next(&mut self, core: &mut Core) -> Option<Var> {
        loop {
            let Reverse((cost, var)) = self.queue.pop()?;
            core.ticks += 8;
            self.is_queued[var] = false;
            if self.cost(var) > cost {
                self.enqueue(core, var);
            } else if core.is_free(var) {
                core.status[var].lost_clause = false;
                return Some(var);
            }
        }
    }

    /// Computes the resolvents, unless they are too many or too long.
    fn resolve(&mut self, core: &mut Core, var: Var, growth: usize) -> bool {
        if self.cost(var) > 0 && self.is_too_costly(core, var) {
            return false;
        }
        self.gather(core, var.lit(true));
        self.gather(core, var.lit(false));
        let is_defined =
            core.uses(Technique::Gates) && self.definer.find(&mut self.sides, &mut core.ticks);
        let [positive, negative] = &self.sides;
        let limit = positive.clauses.len() + negative.clauses.len() + growth;
        self.resolvents.clear();
        let mut is_bounded = true;
        for (first, &is_defining) in positive.clauses.iter().zip(&positive.is_defining) {
            first.iter().for_each(|&lit| self.is_marked[lit] = true);
            let mut partners = negative.clauses.iter().zip(&negative.is_defining);
            is_bounded = partners.all(|(second, &is_also_defining)| {
                core.ticks += 1 + scan_ticks(second.len());
                // The resolvents of two clauses outside a definition follow from the others.
                if !(is_defining || is_also_defining)
                    || second.iter().any(|&lit| self.is_marked[!lit])
                {
                    return true;
                }
                let added = second.iter().filter(|&&lit| !self.is_marked[lit]);
                self.resolvents.push(first.iter().chain(added).copied());
                core.ticks += 1;
                let count = self.resolvents.len();
                count <= limit && self.resolvents[count - 1].len() <= MAX_RESOLVENT_LENGTH
            });
            first.iter().for_each(|&lit| self.is_marked[lit] = false);
            if !is_bounded {
                break;
            }
        }
        if is_bounded && is_defined {
            core.credit(Technique::Gates);
        }
        is_bounded
    }

    fn is_too_costly(&self, core: &mut Core, var: Var) -> bool {
        let pivots = [var.lit(true), var.lit(false)];
        if self.counts[pivots[0]] + self.counts[pivots[1]] > MAX_OCCURRENCES {
            return true;
        }
        pivots.iter().flat_map(|&pivot| &self.occurrences[pivot]).any(|&clause| {
            core.ticks += 1;
            core.arena[clause].len() > MAX_CLAUSE_LENGTH && !core.arena.header(clause).is_garbage()
        })
    }

    fn gather(&mut self, core: &mut Core, pivot: Lit) {
        let side = &mut self.sides[usize::from(!pivot.is_positive())];
        side.clauses.clear();
        let mut take = |clause: &[Lit]| {
            if !clause.iter().any(|&lit| core.trail.is_true(lit)) {
                side.clauses.push(
                    clause.iter().copied().filter(|&lit| lit != pivot && !core.trail.is_false(lit)),
                );
            }
        };
        let binaries =
            core.binaries[pivot].iter().filter(|other| !core.status[other.var()].is_removed);
        binaries.for_each(|&other| take(&[other]));
        core.ticks += (2 + core.binaries[pivot].len() + self.occurrences[pivot].len()) as u64;
        self.occurrences.retain(pivot, |clause| !core.arena.header(clause).is_garbage());
        self.occurrences[pivot].iter().for_each(|&clause| take(&core.arena[clause]));
        core.ticks += scan_ticks(side.clauses.literal_count());
        side.is_defining.clear();
        side.is_defining.resize(side.clauses.len(), true);
    }

    fn replace(&mut self, core: &mut Core, var: Var) {
        let mut buffer = Vec::new();
        for resolvent in self.resolvents.iter() {
            resolvent.clone_into(&mut buffer);
            core.ticks += 4 + 2 * buffer.len() as u64;
            if core.normalize(&mut buffer) {
                let stored = core.derive(&buffer, Header::IRREDUNDANT);
                for &lit in &buffer {
                    self.counts[lit] += 1;
                    stored.into_iter().for_each(|clause| self.occurrences.push(lit, clause));
                }
            }
        }
        core.remove_variable(var);
        core.credit(Technique::Eliminate);
        let sides = std::mem::take(&mut self.sides);
        for (side, pivot) in sides.iter().zip([var.lit(true), var.lit(false)]) {
            side.clauses.iter().for_each(|rest| core.set_aside(pivot, rest));
            self.occurrences[pivot].iter().for_each(|&clause| core.delete(clause));
            for rest in side.clauses.iter() {
                core.ticks += 2 + rest.len() as u64;
                for &lit in rest {
                    self.counts[lit] -= 1;
                    self.enqueue(core, lit.var());
                }
            }
        }
        self.sides = sides;
    }
}
