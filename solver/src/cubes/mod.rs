//! Cube and conquer (Heule, Kullmann, Wieringa and Biere 2011), in random order.
//!
//! A worker draws an open cube and *dives*: it splits the cube, and goes on in a random half, until
//! clause learning refutes one within its budget. The halves that it passes over stay open. Since
//! dives are random, each is a sample of the work that is left, however large that is.
//!
//! | file | job |
//! |---|---|
//! | `tree` | which cubes are open, and which are refuted |
//! | `pool` | what the workers share, and their guesses of each cube's cost |
//! | `samples` | the estimate of the work that is left |

mod pool;
mod samples;
mod tree;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{Assignment, Cnf};
use tailcut_strategies::{Budget, Observer, Search, Verdict, Work, run_seed};

pub use self::{
    pool::{Cubes, Refuted},
    samples::TicksLeft,
};
use self::{
    pool::{Pool, Step, negation},
    samples::Sample,
    tree::{NodeId, uniform},
};
use crate::cdcl::{Cdcl, Options, Statistics};

/// The whole formula is searched for this long first, which solves an easy one, and gives the
/// first splits some learned clauses to go by.
const OPENING_TICKS: f64 = 0.15 * Work::TICKS_PER_SECOND as f64;
/// A cube that is expected to be too hard is searched for this many conflicts before it is split.
const SPLIT_CONFLICTS: u64 = 100;
/// A cube should cost about this share of a worker's search so far. Fewer and larger cubes are
/// cheaper to refute, and more of them give a better estimate.
const TARGET_SHARE: f64 = 1.0 / 40.0;
/// But it should take at least this many conflicts, so that splitting stays a small part of the work,
const LEAST_TARGET_CONFLICTS: f64 = 500.0;
/// and at most these ticks, so that little is lost when the process is killed.
const MOST_TARGET_TICKS: f64 = 20.0 * Work::TICKS_PER_SECOND as f64;
/// A cube's budget is this many times the target.
const BUDGET_FACTOR: f64 = 3.0;
/// A cube that has passed its budget is guessed to need this many times as much again.
const OVERRUN_FACTOR: f64 = 3.0;
/// How far one dive moves the guesses of the cubes that it passes over.
const TRUST: f64 = 0.5;

/// One worker of cube and conquer.
pub struct CubeSearch {
    engine: Cdcl,
    cubes: Cubes,
    random: Xoshiro256PlusPlus,
    dive: Option<Dive>,
    /// How many of the pool's lemmas the engine has.
    lemmas: usize,
    /// Until there are so many open cubes, it only splits. 0 once that is done.
    first_cubes: usize,
    interval_divisor: u64,
}

struct Dive {
    /// The estimate that this dive will give, unless it is not random.
    origin: Option<Origin>,
    steps: Vec<Step>,
    node: NodeId,
    /// The search of `node`, once the engine has its cube.
    attempt: Option<Attempt>,
}

#[derive(Clone, Copy)]
struct Origin {
    chance: f64,
    expected_ticks: f64,
    /// The pool's ticks when the dive began.
    spent: u64,
}

#[derive(Clone, Copy)]
struct Attempt {
    /// The engine's search ticks when it began.
    start: u64,
    /// The cube is split once the engine has reached both of these.
    ticks: u64,
    conflicts: u64,
}

impl CubeSearch {
    /// The first worker. It splits the formula into `first_cubes` or more in a way that depends on
    /// the formula and the options alone, so that machines can deal those out without talking.
    pub fn new(formula: &Cnf, options: Options, cubes: Cubes, first_cubes: usize) -> Self {
        let (random, interval_divisor) =
            (Xoshiro256PlusPlus::seed_from_u64(options.seed), options.interval_divisor);
        let engine = Cdcl::for_cubes(formula, options);
        Self {
            engine,
            cubes,
            random,
            dive: None,
            lemmas: 0,
            first_cubes: first_cubes.max(2),
            interval_divisor,
        }
    }

    /// Whether the first cubes are made. [`Search::advance`] pauses when they are.
    pub fn is_prepared(&self) -> bool {
        self.first_cubes == 0
    }

    /// Turns a prepared worker into `count` that share cubes and short learned clauses.
    pub fn fork(self, count: usize, seed: u64) -> Vec<Self> {
        let Self { engine, cubes, lemmas, interval_divisor, .. } = self;
        cubes.lock().workers = count;
        let worker = |(engine, number)| Self {
            engine,
            cubes: cubes.clone(),
            random: Xoshiro256PlusPlus::seed_from_u64(run_seed(seed, number)),
            dive: None,
            lemmas,
            first_cubes: 0,
            interval_divisor,
        };
        engine.fork_alike(count).into_iter().zip(0..).map(worker).collect()
    }

    /// What its engine holds and has done.
    pub fn statistics(&self) -> Statistics {
        self.engine.statistics()
    }

    fn begin_dive(&mut self, pool: &mut Pool) -> Option<Dive> {
        let (node, origin) = if self.is_prepared() {
            let draw = pool.tree.draw(&mut self.random);
            pool.is_starved = draw.is_none();
            let (node, chance) = draw.map(|draw| (draw.node, draw.chance))?;
            let expected_ticks = pool.expected_ticks(node);
            (node, Some(Origin { chance, expected_ticks, spent: pool.spent }))
        } else {
            let open = pool.tree.open_nodes().to_vec();
            if open.len() >= self.first_cubes {
                self.first_cubes = 0;
                return None;
            }
            let hardest =
                |&a: &NodeId, &b: &NodeId| pool.tree.guess(a).total_cmp(&pool.tree.guess(b));
            (open.into_iter().max_by(hardest)?, None)
        };
        pool.tree.take(node);
        Some(Dive { origin, steps: Vec::new(), node, attempt: None })
    }

    /// Gives the engine a cube, and the lemmas that it lacks.
    fn begin_attempt(&mut self, pool: &Pool, node: NodeId) -> Attempt {
        let mut lemmas = Cnf::default();
        (self.lemmas..pool.lemmas.clause_count())
            .for_each(|index| lemmas.add_clause(pool.lemmas.clause(index)));
        self.lemmas = pool.lemmas.clause_count();
        self.engine.assume(&pool.tree.cube(node), &lemmas);

        let target = self.target_ticks(pool);
        let ticks = if node == NodeId::ROOT {
            OPENING_TICKS / self.interval_divisor as f64
        } else if self.is_prepared() && pool.expected_ticks(node) <= target {
            BUDGET_FACTOR * target
        } else {
            0.0
        };
        let start = self.engine.statistics().search_ticks;
        Attempt { start, ticks: start + ticks as u64, conflicts: self.conflicts_before_split() }
    }

    fn target_ticks(&self, pool: &Pool) -> f64 {
        let spent = pool.spent as f64;
        let least = LEAST_TARGET_CONFLICTS * spent / pool.conflicts.max(1) as f64;
        let target = (TARGET_SHARE * spent / pool.workers as f64).min(MOST_TARGET_TICKS);
        target.max(least / self.interval_divisor as f64)
    }

    fn conflicts_before_split(&self) -> u64 {
        self.engine.work().backtracks + SPLIT_CONFLICTS.div_ceil(self.interval_divisor)
    }

    /// Searches until the attempt or the budget ends.
    fn search(&mut self, attempt: Attempt, budget: Budget) -> Option<Verdict<Assignment>> {
        let (work, before) = (self.engine.work(), self.engine.statistics().search_ticks);
        let budget = match attempt.ticks.saturating_sub(before) {
            0 => budget.until_backtracks(attempt.conflicts),
            left => budget.until_ticks(work.ticks + left),
        };
        let verdict = self.engine.advance(budget, None);
        let mut pool = self.cubes.lock();
        pool.spent += self.engine.statistics().search_ticks - before;
        pool.conflicts += self.engine.work().backtracks - work.backtracks;
        verdict
    }

    fn is_split_due(&self, attempt: Attempt, pool: &Pool) -> bool {
        // Half of a cube is better than none for a worker that waits.
        (self.engine.statistics().search_ticks >= attempt.ticks || pool.is_starved)
            && self.engine.work().backtracks >= attempt.conflicts
    }

    /// Splits the dive's cube, and goes on in one half unless it is still making the first cubes.
    fn split(&mut self, mut dive: Dive, attempt: Attempt) -> Option<Dive> {
        let Some(split) = self.engine.choose_split() else {
            let conflicts = self.conflicts_before_split();
            return Some(Dive { attempt: Some(Attempt { conflicts, ..attempt }), ..dive });
        };
        let mut pool = self.cubes.lock();
        if pool.tree.is_closed(dive.node) {
            return None;
        }
        let ticks = self.engine.statistics().search_ticks - attempt.start;
        let expected = pool.expected_ticks(dive.node).max(OVERRUN_FACTOR * ticks as f64);
        pool.expect(dive.node, expected);
        let [first, second] = pool.tree.split(dive.node, split);
        pool.is_starved = false;
        dive.origin?;
        let (node, other_child, chance) = if uniform(&mut self.random) < split.share {
            (first, second, split.share)
        } else {
            (second, first, 1.0 - split.share)
        };
        pool.tree.take(node);
        dive.steps.push(Step { ticks, chance, other_child });
        Some(Dive { node, attempt: None, ..dive })
    }

    /// Closes the dive's cube, or the largest one above it that has all the failed assumptions.
    fn close(&mut self, dive: Dive, attempt: Attempt) {
        let failed = self.engine.failed_assumptions().to_vec();
        let mut pool = self.cubes.lock();
        let mut cube = pool.tree.cube(dive.node);
        let unused = cube.iter().rev().take_while(|lit| !failed.contains(lit)).count();
        cube.truncate(cube.len() - unused);
        let node = pool.tree.ancestor(dive.node, unused);
        if pool.tree.is_closed(node) {
            return;
        }

        let (steps, needless) = dive.steps.split_at(dive.steps.len().saturating_sub(unused));
        let cost = |steps: &[Step]| steps.iter().map(|step| step.ticks).sum::<u64>();
        let ticks = self.engine.statistics().search_ticks - attempt.start + cost(needless);
        let estimate = pool.back_up(steps, ticks as f64, TRUST);
        if let Some(Origin { chance, expected_ticks, spent }) = dive.origin {
            pool.rescale(estimate / expected_ticks);
            pool.samples.push(Sample {
                spent: spent as f64,
                left: estimate / chance,
                depth: cube.len(),
            });
        }

        // The lock keeps the proof in order: a cube's lemma follows from its children's.
        self.engine.prove(&negation(&failed));
        pool.add_lemma(&failed);
        for ancestor in pool.tree.close(node) {
            self.engine.prove(&negation(&pool.tree.cube(ancestor)));
        }
        pool.refuted.push(Refuted { cube, ticks: ticks + cost(steps) });
    }
}

impl Search for CubeSearch {
    type Solution = Assignment;

    /// It also pauses when it has just become [prepared](Self::is_prepared), and when
    /// it finds no open cube.
    fn advance(
        &mut self,
        budget: Budget,
        _: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Assignment>> {
        let cubes = self.cubes.clone();
        while self.engine.simplify(budget) && !budget.is_spent_by(self.work()) {
            let mut pool = cubes.lock();
            if pool.tree.is_closed(NodeId::ROOT) {
                return Some(Verdict::Unsatisfiable);
            }
            let dive = self.dive.take().filter(|dive| !pool.tree.is_closed(dive.node));
            let dive = dive.or_else(|| self.begin_dive(&mut pool))?;
            let attempt = dive.attempt.unwrap_or_else(|| self.begin_attempt(&pool, dive.node));
            let is_split_due = self.is_split_due(attempt, &pool);
            drop(pool);
            if is_split_due {
                self.dive = self.split(dive, attempt);
                continue;
            }
            match self.search(attempt, budget) {
                Some(Verdict::Unsatisfiable) => self.close(dive, attempt),
                Some(model) => return Some(model),
                None => self.dive = Some(Dive { attempt: Some(attempt), ..dive }),
            }
        }
        None
    }

    /// Only the order of the cubes changes. What is refuted stays so.
    fn restart(&mut self, seed: u64) {
        self.random = Xoshiro256PlusPlus::seed_from_u64(seed);
    }

    fn work(&self) -> Work {
        self.engine.work()
    }
}
