//! Local search for exact covers, and so for Latin squares.

use std::sync::Arc;

use rand::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{
    Assignment,
    cover::{Cover, Lists},
};
use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use crate::below;

const OPEN: u32 = u32::MAX;

/// A cover laid out for search. It is read-only, and its clones share their memory.
#[derive(Clone)]
pub struct Layout(Arc<(Lists, Lists)>);

impl Layout {
    /// Lays out a cover.
    pub fn new(cover: &Cover) -> Self {
        let sets = cover.sets();
        Self(Arc::new((sets.candidates().clone(), sets.to_lines())))
    }
}

/// The search. Variable `i` of its solution says whether candidate `i` is chosen.
pub struct LocalSearch {
    layout: Layout,
    owners: Vec<u32>,
    evicted: Vec<u32>,
    heat: Vec<u32>,
    open: Vec<u32>,
    places: Vec<u32>,
    fewest: usize,
    moves: u64,
    random: Xoshiro256PlusPlus,
    work: Work,
}

impl LocalSearch {
    /// A search that starts with nothing chosen.
    pub fn new(layout: &Layout, seed: u64) -> Self {
        let lines = layout.0.1.len();
        Self {
            layout: layout.clone(),
            owners: vec![OPEN; lines],
            evicted: vec![OPEN; lines],
            heat: vec![0; lines],
            open: (0..lines as u32).collect(),
            places: (0..lines as u32).collect(),
            fewest: lines,
            moves: 0,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            work: Work::default(),
        }
    }

    /// From 0 to 1: how much the search so far looks like that of a cover with a solution.
    pub fn promise(&self) -> f64 {
        (3.0 / self.fewest as f64).min(1.0)
    }

    fn step(&mut self) {
        let (candidates, lines) = &*self.layout.0;
        let line = self.open[below(self.open.len(), &mut self.random)];
        self.heat[line as usize] += 1;
        let chance = 0.004 * (1.0 + 0.002 * f64::from(self.heat[line as usize]));
        let uphill = f64::from(self.random.next_u32()) < chance * f64::from(u32::MAX);
        self.work.nodes += 1;
        self.work.ticks += 2 * lines[line].len() as u64;
        let ranked = lines[line].iter().filter_map(|&candidate| {
            let owners = candidates[candidate].iter().map(|&line| self.owners[line as usize]);
            let mut owners = owners.filter(|&owner| owner != OPEN);
            let rank = match owners.next().map(|first| owners.all(|owner| owner == first)) {
                None => 0,
                Some(false) => uphill.then_some(1)?,
                Some(true) => 2 + u8::from(self.evicted[line as usize] == candidate),
            };
            Some((rank, self.random.next_u32(), candidate))
        });
        let Some((rank, _, candidate)) = ranked.min() else { return };
        self.work.backtracks += u64::from(rank == 1);
        for &line in &candidates[candidate] {
            let owner = self.owners[line as usize];
            for &freed in if owner == OPEN { &[][..] } else { &candidates[owner] } {
                self.owners[freed as usize] = OPEN;
                self.evicted[freed as usize] = owner;
                self.places[freed as usize] = self.open.len() as u32;
                self.open.push(freed);
            }
            let place = self.places[line as usize];
            self.places[self.open[self.open.len() - 1] as usize] = place;
            self.open.swap_remove(place as usize);
            self.owners[line as usize] = candidate;
        }
        self.fewest = self.fewest.min(self.open.len());
    }
}

impl Search for LocalSearch {
    type Solution = Assignment;

    fn advance(
        &mut self,
        budget: Budget,
        mut observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Assignment>> {
        if self.moves == 0 && self.layout.0.1.iter().any(<[u32]>::is_empty) {
            return Some(Verdict::Unsatisfiable);
        }
        while !budget.is_spent_by(self.work) {
            if self.open.is_empty() {
                let mut chosen = vec![false; self.layout.0.0.len()];
                self.owners.iter().for_each(|&owner| chosen[owner as usize] = true);
                return Some(Verdict::Satisfiable(chosen.into_iter().collect()));
            }
            self.step();
            self.moves += 1;
            if self.moves.is_multiple_of(1 << 20) {
                self.heat.iter_mut().for_each(|heat| *heat /= 2);
            }
            if self.moves.is_multiple_of(256)
                && let Some(observer) = &mut observer
            {
                let values = [self.open.len() as f64, self.fewest as f64];
                observer.observe(self.work, &values).continue_value()?;
            }
        }
        None
    }

    fn restart(&mut self, seed: u64) {
        *self = Self { work: self.work, ..Self::new(&self.layout, seed) };
    }

    fn work(&self) -> Work {
        self.work
    }

    fn probes(&self) -> Vec<Probe> {
        vec![Probe::new("open_lines"), Probe::new("fewest_open_lines")]
    }
}
