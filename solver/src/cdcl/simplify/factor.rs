//! Bounded variable addition, or BVA (Manthey, Heule and Biere 2012), the reverse of elimination.
//!
//! If `f ∨ Q` is a clause for each of m literals `f` and n quotients `Q`, a new variable `x` turns
//! those m·n clauses into the m + n clauses `x ∨ f` and `¬x ∨ Q`. That shrinks pairwise encodings
//! of at-most-one, and lets short proofs of counting arguments be found.

use std::{cmp::Reverse, collections::BinaryHeap};

use tailcut_instances::{Lit, Var};

use super::{
    clauses::{Clauses, occurrences},
    duplicates::drop_duplicate_binaries,
};
use crate::cdcl::{
    Technique,
    deadline::Deadline,
    state::{ClauseRef, Core, DenseMap, Header, Pool},
};

const MAX_LENGTH: usize = 5;
/// The tallies that mark a factor, and the literal of a quotient that has only one.
const FACTOR: u32 = 1;
const QUOTIENT: u32 = 2;

/// Factors wherever that saves more than `threshold` clauses, and returns whether it did anywhere.
pub async fn factor(core: &mut Core, threshold: usize, deadline: Deadline) -> bool {
    drop_duplicate_binaries(core).await;
    let before = core.variable_count();
    let mut factorer = Factorer {
        occurrences: occurrences(core, MAX_LENGTH).await,
        queue: BinaryHeap::new(),
        tallies: DenseMap::new(before, 0),
        quotients: Clauses::default(),
        products: Vec::new(),
    };
    for lit in core.literals() {
        factorer.enqueue(core, lit);
        core.ticks += 1;
        core.yield_if_due().await;
    }
    while core.may_go_on(deadline).await
        && let Some((count, Reverse(lit))) = factorer.queue.pop()
    {
        core.ticks += 8;
        factorer.occurrences.retain(lit, |clause| !core.arena.header(clause).is_garbage());
        if factorer.count(core, lit) < count as usize {
            factorer.enqueue(core, lit);
            continue;
        }
        factorer.find_products(core, lit, deadline).await;
        let (factors, quotients) = factorer.choose(core, lit, deadline).await;
        if saving(factors.len(), quotients.len()) > threshold && core.variable_count() < Var::LIMIT
        {
            factorer.apply(core, &factors, &quotients).await;
        }
    }
    drop(factorer);
    if core.variable_count() > before {
        core.stop_watching();
        core.clean().await;
    }
    core.variable_count() > before
}

fn saving(factors: usize, quotients: usize) -> usize {
    (factors * quotients).saturating_sub(factors + quotients)
}

/// A clause that is `factor` and quotient number `quotient`.
#[derive(Clone, Copy)]
struct Product {
    factor: Lit,
    quotient: u32,
    /// None if it is binary.
    clause: Option<ClauseRef>,
}

struct Factorer {
    occurrences: Pool<ClauseRef>,
    /// Literals by the number of clauses that they were in when they were queued.
    queue: BinaryHeap<(u32, Reverse<Lit>)>,
    /// All 0 between uses.
    tallies: DenseMap<Lit, u32>,
    /// The clauses of the first factor, without it.
    quotients: Clauses,
    /// Sorted by quotient.
    products: Vec<Product>,
}

impl Factorer {
    fn count(&self, core: &Core, lit: Lit) -> usize {
        core.binaries[lit].len() + self.occurrences[lit].len()
    }

    fn enqueue(&mut self, core: &Core, lit: Lit) {
        if self.count(core, lit) > 2 {
            self.queue.push((self.count(core, lit) as u32, Reverse(lit)));
        }
    }

    async fn find_products(&mut self, core: &mut Core, first: Lit, deadline: Deadline) {
        self.quotients.clear();
        self.products.clear();
        core.binaries[first].iter().for_each(|&other| self.quotients.push([other]));
        for &clause in &self.occurrences[first] {
            self.quotients.push(core.arena[clause].iter().copied().filter(|&lit| lit != first));
        }
        for index in 0..self.quotients.len() {
            if !core.may_go_on(deadline).await {
                return self.products.clear();
            }
            let (rest, quotient, start) =
                (&self.quotients[index], index as u32, self.products.len());
            if let [other] = *rest {
                core.ticks += 1 + core.binaries[other].len() as u64 / 4;
                self.products.extend(core.binaries[other].iter().map(|&factor| Product {
                    factor,
                    quotient,
                    clause: None,
                }));
                continue;
            }
            let lists = rest.iter().map(|&lit| &self.occurrences[lit]);
            for &clause in lists.min_by_key(|list| list.len()).unwrap_or(&[]) {
                core.ticks += 1;
                let mut extra = core.arena[clause].iter().filter(|lit| !rest.contains(lit));
                if core.arena[clause].len() == rest.len() + 1
                    && let (Some(&factor), None) = (extra.next(), extra.next())
                    && !core.arena.header(clause).is_garbage()
                    && std::mem::replace(&mut self.tallies[factor], 1) == 0
                {
                    self.products.push(Product { factor, quotient, clause: Some(clause) });
                }
            }
            self.products[start..].iter().for_each(|product| self.tallies[product.factor] = 0);
        }
    }

    /// Adds the factor that keeps the most quotients, for as long as that saves no less.
    async fn choose(
        &mut self,
        core: &mut Core,
        first: Lit,
        deadline: Deadline,
    ) -> (Vec<Lit>, Vec<u32>) {
        let (mut factors, mut quotients) = (vec![first], Vec::new());
        let mut is_kept = vec![false; self.quotients.len()];
        while core.may_go_on(deadline).await {
            core.ticks += self.products.len() as u64;
            self.products.iter().for_each(|product| self.tallies[product.factor] += 1);
            factors.iter().for_each(|&factor| self.tallies[factor] = 0);
            let mut best = (0, Reverse(first));
            for product in &self.products {
                best = best.max((
                    std::mem::take(&mut self.tallies[product.factor]),
                    Reverse(product.factor),
                ));
            }
            let (kept, Reverse(next)) = best;
            if kept < 2
                || saving(factors.len() + 1, kept as usize) < saving(factors.len(), quotients.len())
            {
                break;
            }
            factors.push(next);
            quotients.clear();
            quotients.extend(
                self.products
                    .iter()
                    .filter(|product| product.factor == next)
                    .map(|product| product.quotient),
            );
            is_kept.fill(false);
            quotients.iter().for_each(|&quotient| is_kept[quotient as usize] = true);
            self.products.retain(|product| is_kept[product.quotient as usize]);
        }
        (factors, quotients)
    }

    /// The new clauses have the new variable first, on which they are RAT.
    async fn apply(&mut self, core: &mut Core, factors: &[Lit], quotients: &[u32]) {
        let fresh = Var::from_index(core.variable_count()).lit(true);
        core.grow(core.variable_count() + 1);
        core.proof.add_variable();
        core.credit(Technique::Factor);
        self.occurrences.grow(core.variable_count());
        self.tallies.grow(core.variable_count(), 0);
        for &factor in factors {
            core.derive(&[fresh, factor], Header::IRREDUNDANT);
            self.tallies[factor] = FACTOR;
        }
        for &quotient in quotients {
            let literals = [&[!fresh], &self.quotients[quotient as usize]].concat();
            if let Some(clause) = core.derive(&literals, Header::IRREDUNDANT) {
                literals.iter().for_each(|&lit| self.occurrences.push(lit, clause));
            }
        }
        let mut marked = factors.to_vec();
        for product in &self.products {
            match product.clause {
                _ if self.tallies[product.factor] != FACTOR => {}
                None => {
                    let other = self.quotients[product.quotient as usize][0];
                    core.note_deleted_binary([product.factor, other]);
                    if std::mem::replace(&mut self.tallies[other], QUOTIENT) != QUOTIENT {
                        marked.push(other);
                    }
                }
                Some(clause) if core.arena.header(clause).is_garbage() => {}
                Some(clause) => core.delete(clause),
            }
            core.ticks += 2;
            core.yield_if_due().await;
        }
        // Each list loses all its binary clauses in one pass, since one at a time would be
        // quadratic.
        for &lit in &marked {
            core.ticks += 1 + core.binaries[lit].len() as u64 / 4;
            let is_product = |other| self.tallies[lit] + self.tallies[other] == FACTOR + QUOTIENT;
            core.binaries.retain(lit, |other| !is_product(other));
        }
        marked.iter().for_each(|&lit| self.tallies[lit] = 0);
        [fresh, !fresh, factors[0]].into_iter().for_each(|lit| self.enqueue(core, lit));
    }
}
