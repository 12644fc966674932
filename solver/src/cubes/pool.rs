//! What the workers of one process share: the tree of cubes, and what its dives have shown.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tailcut_instances::{Cnf, Lit};

use super::{
    samples::{self, Sample, TicksLeft},
    tree::{NodeId, Tree},
};
use crate::cdcl::Split;

/// Each dive moves the scale of the guesses by its own error to this power.
const SCALE_RATE: f64 = 0.1;
/// A larger error than this factor moves it no further.
const MOST_ERROR: f64 = 8.0;

/// A cube that holds no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refuted {
    /// Its literals, in the order of the splits that made it.
    pub cube: Vec<Lit>,
    /// What the dive that ended in it cost.
    pub ticks: u64,
}

/// The cubes of one formula. Its clones are handles to the same ones.
#[derive(Clone)]
pub struct Cubes(Arc<Mutex<Pool>>);

pub(super) struct Pool {
    pub tree: Tree,
    /// A guess times this is in ticks. So all guesses follow a change in the speed of the search.
    scale: f64,
    /// The negations of refuted cubes, which every worker adds to its formula.
    pub lemmas: Cnf,
    /// The refuted cubes that [`Cubes::take_refuted`] has not yet given out.
    pub refuted: Vec<Refuted>,
    pub samples: Vec<Sample>,
    /// The ticks and conflicts of all workers' search, without their simplification.
    pub spent: u64,
    pub conflicts: u64,
    inherited: u64,
    pub workers: usize,
    /// Whether a worker has found no open cube since the last split.
    pub is_starved: bool,
}

/// One split on the way down to a leaf.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The search that came before the split.
    pub ticks: u64,
    /// The chance of the child that was chosen.
    pub chance: f64,
    pub other_child: NodeId,
}

impl Cubes {
    /// The whole search space, as one open cube.
    pub fn new() -> Self {
        Self(Arc::new(Mutex::new(Pool {
            tree: Tree::new(),
            scale: 1.0,
            lemmas: Cnf::default(),
            refuted: Vec::new(),
            samples: Vec::new(),
            spent: 0,
            conflicts: 0,
            inherited: 0,
            workers: 1,
            is_starved: false,
        })))
    }

    /// The work that is left if there is no solution. `None` until a few dives have ended.
    pub fn ticks_left(&self) -> Option<TicksLeft> {
        let pool = self.lock();
        samples::estimate(&pool.samples, pool.spent as f64, pool.inherited as f64)
    }

    /// The cubes that were refuted here since the last call.
    pub fn take_refuted(&self) -> Vec<Refuted> {
        std::mem::take(&mut self.lock().refuted)
    }

    /// Takes on trust that a cube holds no solution, because another process has refuted it.
    /// No proof covers it. Its variables must be distinct, and be the formula's.
    pub fn adopt(&self, refuted: &Refuted) {
        let mut pool = self.lock();
        let (mut node, rest) = pool.tree.follow(&refuted.cube);
        if pool.tree.is_closed(node) {
            return;
        }
        pool.inherited = pool.inherited.saturating_add(refuted.ticks);
        if !rest.is_empty() && !pool.tree.is_free_leaf(node) {
            // It comes from other splits than ours, so it can only help as a clause.
            return pool.add_lemma(&refuted.cube);
        }
        let mut steps = Vec::new();
        for &lit in rest {
            let [child, other_child] = pool.tree.split(node, Split { lit, share: 0.5 });
            steps.push(Step { ticks: 0, chance: 0.5, other_child });
            node = child;
        }
        pool.back_up(&steps, refuted.ticks as f64, 1.0);
        pool.tree.close(node);
    }

    /// Deals the open cubes out to `count` machines, and keeps those of number `index`, from 0.
    pub fn keep_part(&self, index: usize, count: usize) {
        let tree = &mut self.lock().tree;
        for (place, node) in tree.open_nodes().to_vec().into_iter().enumerate() {
            if place % count != index {
                tree.leave_to_others(node);
            }
        }
    }

    /// Whether every cube that was kept is refuted.
    pub fn is_part_done(&self) -> bool {
        let pool = self.lock();
        pool.is_starved && !pool.tree.has_own_work()
    }

    /// Takes back the cubes that were left to other machines, and are still open.
    pub fn reclaim(&self) {
        let mut pool = self.lock();
        pool.tree.reclaim();
        pool.samples.clear();
        pool.is_starved = false;
    }

    /// Whether the refuted cubes cover everything.
    pub fn are_all_refuted(&self) -> bool {
        self.lock().tree.is_closed(NodeId::ROOT)
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Pool> {
        // A worker that panics leaves its cube taken, so nothing is ever closed without reason.
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Default for Cubes {
    fn default() -> Self {
        Self::new()
    }
}

impl Pool {
    pub fn expected_ticks(&self, node: NodeId) -> f64 {
        self.scale * self.tree.guess(node)
    }

    pub fn expect(&mut self, node: NodeId, ticks: f64) {
        self.tree.set_guess(node, ticks / self.scale);
    }

    pub fn add_lemma(&mut self, refuted: &[Lit]) {
        self.lemmas.add_clause(&negation(refuted));
    }

    /// Knuth's estimate for the top of `steps`, if the cube below them cost `ticks`. On the way up
    /// it moves the guess of each child that was passed over towards its part of that estimate, by
    /// `trust` from 0 to 1.
    pub fn back_up(&mut self, steps: &[Step], ticks: f64, trust: f64) -> f64 {
        steps.iter().rev().fold(ticks.max(1.0), |below, step| {
            let both = (below / step.chance).min(1e30);
            let before = self.expected_ticks(step.other_child);
            self.expect(
                step.other_child,
                before.powf(1.0 - trust) * (both - below).max(1.0).powf(trust),
            );
            step.ticks as f64 + both
        })
    }

    /// Notes that a cube cost `error` times what was expected.
    pub fn rescale(&mut self, error: f64) {
        let step = error.clamp(MOST_ERROR.recip(), MOST_ERROR).powf(SCALE_RATE);
        self.scale = (self.scale * step).clamp(1e-12, 1e12);
    }
}

pub(super) fn negation(cube: &[Lit]) -> Vec<Lit> {
    cube.iter().map(|&lit| !lit).collect()
}
