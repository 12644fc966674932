//! Finds at-most-one constraints: cliques of literals that exclude each other.
//!
//! Two literals do so if a chain of binary clauses says it, which covers the encodings with
//! auxiliary variables as well as the pairwise one.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{Cnf, Lit};

use super::constraint::AtMost;
use crate::{below, coroutine::Meter};

/// Chains are followed only between literals of clauses this long, which are the ones worth counting.
const LONG_CLAUSE: usize = 4;
/// The steps along chains from one literal.
const MAX_STEPS: usize = 4000;
/// The exclusions that chains may add.
const MAX_CHAINED: usize = 2_000_000;
/// A clique is violated if its literals add up to this. One of 200 holes with 201 pigeons still is.
const VIOLATED: f64 = 1.004;
const OUTSIDE: f64 = -1.0;

pub(super) struct Exclusions {
    excluded: Vec<Vec<Lit>>,
    /// For each literal that could join the clique, its value with those of its neighbours that could
    /// too. [`OUTSIDE`] for any other.
    promise: Vec<f64>,
    /// All false between calls.
    is_marked: Vec<bool>,
    random: Xoshiro256PlusPlus,
}

impl Exclusions {
    pub async fn new(formula: &Cnf, meter: &mut Meter) -> Self {
        let literals = 2 * formula.variable_count();
        let (mut direct, mut is_counted) = (vec![Vec::new(); literals], vec![false; literals]);
        for clause in formula.clauses() {
            if let &[first, second] = clause {
                direct[(!first).index()].push(!second);
                direct[(!second).index()].push(!first);
            }
            clause.iter().for_each(|lit| is_counted[lit.index()] |= clause.len() >= LONG_CLAUSE);
            meter.spend(2).await;
        }
        let (mut excluded, mut is_marked, mut room) =
            (Vec::new(), vec![false; literals], MAX_CHAINED);
        for start in (0..literals as u32).map(Lit::from_code) {
            let mut found: Vec<Lit> = Vec::new();
            let mut add = |found: &mut Vec<Lit>, from: Lit| {
                let others = direct[from.index()].iter().filter(|lit| lit.var() != start.var());
                found.extend(
                    others.filter(|lit| !std::mem::replace(&mut is_marked[lit.index()], true)),
                );
                1 + direct[from.index()].len()
            };
            let mut steps = add(&mut found, start);
            let (adjacent, mut next) = (found.len(), 0);
            while is_counted[start.index()]
                && room > 0
                && steps < adjacent + MAX_STEPS
                && next < found.len()
            {
                let implied = !found[next];
                steps += add(&mut found, implied);
                next += 1;
            }
            found.iter().for_each(|lit| is_marked[lit.index()] = false);
            let chained = found.split_off(adjacent);
            found.extend(chained.into_iter().filter(|lit| is_counted[lit.index()]));
            room = room.saturating_sub(found.len() - adjacent);
            excluded.push(found);
            meter.spend(4 + steps / 2).await;
        }
        let random = Xoshiro256PlusPlus::seed_from_u64(0);
        Self { excluded, promise: vec![OUTSIDE; literals], is_marked, random }
    }

    pub fn is_clique(&mut self, literals: &[Lit], ticks: &mut usize) -> bool {
        literals.iter().for_each(|lit| self.is_marked[lit.index()] = true);
        let is_clique = literals.iter().all(|lit| {
            let excluded = &self.excluded[lit.index()];
            *ticks += 1 + excluded.len() / 8;
            excluded.iter().filter(|other| self.is_marked[other.index()]).count() + 1
                == literals.len()
        });
        literals.iter().for_each(|lit| self.is_marked[lit.index()] = false);
        is_clique
    }

    /// Cliques that `values`, one for each literal, violate. One is grown from each literal that is in
    /// none yet, in random order.
    pub async fn violated(&mut self, values: &[f64], meter: &mut Meter) -> Vec<AtMost> {
        let mut seeds: Vec<Lit> = (0..values.len() as u32).map(Lit::from_code).collect();
        let (mut cliques, mut is_covered) = (Vec::new(), vec![false; values.len()]);
        let total = |literals: &[Lit]| literals.iter().map(|lit| values[lit.index()]).sum::<f64>();
        while !seeds.is_empty() {
            let seed = seeds.swap_remove(below(seeds.len(), &mut self.random));
            let mut ticks = 2;
            if !is_covered[seed.index()] && values[seed.index()] > 0.0 {
                let clique = self.grow(seed, values, &mut ticks);
                if total(&clique) >= VIOLATED {
                    clique.iter().for_each(|lit| is_covered[lit.index()] = true);
                    cliques.push(AtMost::new(clique, 1));
                }
            }
            meter.spend(ticks).await;
        }
        cliques
    }

    /// Adds the most promising literal, again and again. It stops once the clique cannot be violated.
    fn grow(&mut self, seed: Lit, values: &[f64], ticks: &mut usize) -> Vec<Lit> {
        let Self { excluded, promise, is_marked, random } = self;
        let value = |lit: &Lit| values[lit.index()];
        let (mut clique, mut candidates) = (vec![seed], excluded[seed.index()].clone());
        let is_hopeful = |clique: &[Lit], candidates: &[Lit]| {
            clique.iter().chain(candidates).map(value).sum::<f64>() >= VIOLATED
        };
        *ticks += 2 + candidates.len() / 4;
        if !is_hopeful(&clique, &candidates) {
            return clique;
        }
        // The noise breaks ties anew in each round.
        for lit in &candidates {
            promise[lit.index()] =
                value(lit) + 0.05 * f64::from(random.next_u32()) / f64::from(u32::MAX);
        }
        let mut credit = |promise: &mut [f64], lit: &Lit, sign: f64| {
            for other in &excluded[lit.index()] {
                let own = &mut promise[other.index()];
                *own = if *own == OUTSIDE { OUTSIDE } else { *own + sign * value(lit) };
            }
            *ticks += 2 + excluded[lit.index()].len() / 2;
        };
        candidates.iter().for_each(|lit| credit(promise, lit, 1.0));
        while is_hopeful(&clique, &candidates)
            && let Some(&best) =
                candidates.iter().max_by(|a, b| promise[a.index()].total_cmp(&promise[b.index()]))
        {
            clique.push(best);
            excluded[best.index()].iter().for_each(|lit| is_marked[lit.index()] = true);
            for lit in candidates.extract_if(.., |lit| !is_marked[lit.index()]) {
                promise[lit.index()] = OUTSIDE;
                credit(promise, &lit, -1.0);
            }
            excluded[best.index()].iter().for_each(|lit| is_marked[lit.index()] = false);
        }
        candidates.iter().for_each(|lit| promise[lit.index()] = OUTSIDE);
        clique
    }
}
