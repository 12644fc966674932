//! Backtracking (DPLL) with look-ahead, after Satz (Li and Anbulagan, IJCAI 1997).
//!
//! At each node it tries both values of each candidate variable. A value that fails fixes the
//! other, and two failures end the node. Otherwise it branches on a variable whose two values both
//! create many binary clauses. It learns nothing, so its runs are independent of one another.

mod candidates;
mod components;
mod propagate;
mod residual;
mod values;

use std::ops::ControlFlow;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{Assignment, Cnf, Lit, Var};
use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use self::{
    candidates::{Candidates, Score},
    components::{ComponentResult, ComponentSearch},
    propagate::Propagator,
    residual::{OpenCounts, Residual},
    values::Values,
};
use crate::normalize::{normalized, without_subsumed};

/// A node stops looking ahead after this many ticks, and so many more for each literal. Only long
/// chains or clauses, which every candidate goes through again, take it that far.
const NODE_TICKS: u64 = 10_000_000;
const NODE_TICKS_PER_LITERAL: u64 = 64;
/// A formula is loose if the last `PACE_DEPTH` branches fixed so few variables that a path through
/// it would have more than `LOOSE_DEPTH`.
const PACE_DEPTH: usize = 32;
const LOOSE_DEPTH: usize = 1000;

/// The look-ahead engine.
pub struct Lookahead {
    formula: Cnf,
    top_share: f64,
    random: Xoshiro256PlusPlus,
    values: Values,
    residual: Residual,
    propagator: Propagator,
    candidates: Candidates,
    /// The second branches that are still to be searched, deepest last.
    alternatives: Vec<Alternative>,
    depth: usize,
    stage: Stage,
    is_fragmented: bool,
    /// Whether this run has begun a [`ComponentSearch`], which it does at most once.
    has_searched_components: bool,
    /// The ticks at which the current node has looked ahead for too long.
    node_deadline: u64,
    counts: NodeCounts,
    work: Work,
}

struct Alternative {
    depth: usize,
    fixed: usize,
    open: OpenCounts,
    /// The branch's literal and all that it implies.
    implied: Vec<Lit>,
}

enum Stage {
    Entering,
    LookingAhead,
    Components(Box<ComponentSearch>),
    Refuted,
}

/// What has happened at the current node.
#[derive(Default)]
struct NodeCounts {
    pure: usize,
    fixed: usize,
    score: Score,
}

/// How a node ends.
enum Exit {
    Solution,
    DeadEnd,
    Branch(Var),
}

impl Lookahead {
    /// The share of the best-scoring variables among which Wu's thesis branches at random.
    pub const THESIS_TOP_SHARE: f64 = 0.3;

    /// A search of `formula` that branches at random among the best `top_share` of the candidates.
    /// With a share of 0 it only breaks ties at random.
    pub fn new(formula: &Cnf, top_share: f64, seed: u64) -> Self {
        let formula = without_subsumed(&normalized(formula));
        Self {
            is_fragmented: components::is_fragmented(&formula),
            has_searched_components: false,
            node_deadline: node_ticks(&formula),
            top_share,
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            values: Values::new(formula.variable_count()),
            residual: Residual::new(&formula),
            propagator: Propagator::default(),
            candidates: Candidates::default(),
            alternatives: Vec::new(),
            depth: 0,
            stage: Stage::Entering,
            counts: NodeCounts::default(),
            work: Work::default(),
            formula,
        }
    }

    /// The share of the search tree that is refuted, counting both branches of a node as equal.
    pub fn progress(&self) -> f64 {
        let subtree = |depth: usize| (-(depth as f64)).exp2();
        let ahead: f64 = self.alternatives.iter().map(|branch| subtree(branch.depth)).sum();
        (1.0 - ahead - subtree(self.depth)).max(0.0)
    }

    fn enter(&mut self) -> Option<Exit> {
        self.work.ticks += self.residual.reduce(&self.formula, &self.values);
        if !self.residual.short.is_empty() {
            let units = std::mem::take(&mut self.residual.short);
            let hold = units.into_iter().all(|unit| unit.is_some_and(|lit| self.assert(lit)));
            return (!hold).then_some(Exit::DeadEnd);
        }
        if self.residual.open.clauses == 0 {
            return Some(Exit::Solution);
        }
        self.fix_pure_literals();
        self.candidates.select(&self.residual, &self.values);
        self.stage = Stage::LookingAhead;
        None
    }

    fn fix_pure_literals(&mut self) {
        for &var in self.residual.variables() {
            let [positive, negative] =
                [true, false].map(|sign| self.residual.occurs(var.lit(sign)));
            if !(positive && negative) {
                self.values.fix(&[var.lit(positive)]);
                self.counts.pure += 1;
            }
        }
    }

    fn try_next_candidate(&mut self) -> Option<Exit> {
        let Some(var) = self.candidates.next(&self.values) else {
            self.stage = Stage::Entering;
            let choice = self.candidates.choose(self.top_share, &self.values, &mut self.random)?;
            self.counts.score = choice.score;
            return Some(Exit::Branch(choice.var));
        };
        let mut try_sign = |sign: bool| {
            self.propagator.look_ahead(var.lit(sign), &self.residual, &mut self.values)
        };
        let forced = match try_sign(true).map(|positive| (positive, try_sign(false))) {
            Some((positive, Some(negative))) => {
                self.candidates.score_current(Score::new(positive, negative));
                if self.is_node_overdue() {
                    self.candidates.cut_short();
                }
                return None;
            }
            Some((_, None)) => var.lit(true),
            None => var.lit(false),
        };
        self.counts.fixed += 1;
        self.candidates.start_another_round();
        (!self.assert(forced)).then_some(Exit::DeadEnd)
    }

    /// Fixes `lit` and all that it implies, or returns false if it fails.
    fn assert(&mut self, lit: Lit) -> bool {
        let holds = self.propagator.look_ahead(lit, &self.residual, &mut self.values).is_some();
        if holds {
            self.values.fix(&self.propagator.implied);
        }
        holds
    }

    /// The second branch is propagated now, while the residual formula is still this node's.
    fn branch(&mut self, var: Var) {
        self.depth += 1;
        self.propagator.look_ahead(var.lit(false), &self.residual, &mut self.values);
        self.alternatives.push(Alternative {
            depth: self.depth,
            fixed: self.values.fixed_count(),
            open: self.residual.open,
            implied: self.propagator.implied.clone(),
        });
        let holds = self.assert(var.lit(true));
        debug_assert!(holds, "the last round of look-aheads found no failure");
        self.work.nodes += 1;
    }

    fn backtrack(&mut self) {
        self.work.backtracks += 1;
        let Some(Alternative { depth, fixed, open, implied }) = self.alternatives.pop() else {
            self.stage = Stage::Refuted;
            return;
        };
        self.values.backtrack(fixed);
        self.values.fix(&implied);
        (self.depth, self.residual.open, self.stage) = (depth, open, Stage::Entering);
        self.work.nodes += 1;
    }

    fn is_node_overdue(&self) -> bool {
        self.work().ticks > self.node_deadline
    }

    fn is_loose(&self) -> bool {
        let Some(earlier) = self.alternatives.iter().rev().nth(PACE_DEPTH) else { return false };
        let fixed = self.values.fixed_count();
        PACE_DEPTH * (self.formula.variable_count() - fixed) > LOOSE_DEPTH * (fixed - earlier.fixed)
    }

    /// Starts again from the root, with `literals` fixed.
    fn return_to_root(&mut self, literals: &[Lit]) {
        self.values.backtrack(0);
        self.values.fix(literals);
        self.residual.reopen();
        self.alternatives.clear();
        self.take_readings();
        (self.depth, self.stage) = (0, Stage::Entering);
    }

    /// Ends the node, and gives its measurements in the order of [`Search::probes`].
    fn take_readings(&mut self) -> [f64; 10] {
        let counts = std::mem::take(&mut self.counts);
        self.node_deadline = self.work().ticks + node_ticks(&self.formula);
        [
            self.depth as f64,
            self.values.fixed_count() as f64,
            self.values.positive_count() as f64,
            self.residual.open.clauses as f64,
            self.residual.binary_count as f64,
            f64::from(counts.score.plain),
            f64::from(counts.score.weighted),
            counts.pure as f64,
            counts.fixed as f64,
            std::mem::take(&mut self.propagator.propagations) as f64,
        ]
    }
}

fn node_ticks(formula: &Cnf) -> u64 {
    NODE_TICKS + NODE_TICKS_PER_LITERAL * formula.literal_count() as u64
}

impl Search for Lookahead {
    type Solution = Assignment;

    fn advance(
        &mut self,
        budget: Budget,
        mut observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Assignment>> {
        while !budget.is_spent_by(self.work()) {
            let is_wasteful = match self.stage {
                Stage::Entering => self.is_fragmented || self.is_loose() || self.is_node_overdue(),
                Stage::LookingAhead => self.is_node_overdue(),
                _ => false,
            };
            if is_wasteful && !std::mem::replace(&mut self.has_searched_components, true) {
                self.stage = Stage::Components(Box::new(ComponentSearch::new(&self.formula)));
            }
            let exit = match &mut self.stage {
                Stage::Entering => self.enter(),
                Stage::LookingAhead => self.try_next_candidate(),
                Stage::Components(search) => {
                    match search.step(&self.formula, &mut self.work.ticks) {
                        Some(ComponentResult::Settled(literals)) => self.return_to_root(&literals),
                        Some(ComponentResult::Refuted) => self.stage = Stage::Refuted,
                        None => {}
                    }
                    None
                }
                Stage::Refuted => return Some(Verdict::Unsatisfiable),
            };
            let Some(exit) = exit else { continue };
            let readings = self.take_readings();
            match exit {
                Exit::Solution => return Some(Verdict::Satisfiable(self.values.assignment())),
                Exit::DeadEnd => self.backtrack(),
                Exit::Branch(var) => self.branch(var),
            }
            if let Some(observer) = &mut observer
                && observer.observe(self.work(), &readings) == ControlFlow::Break(())
            {
                break;
            }
        }
        None
    }

    fn restart(&mut self, seed: u64) {
        self.random = Xoshiro256PlusPlus::seed_from_u64(seed);
        self.has_searched_components = false;
        self.return_to_root(&[]);
    }

    fn work(&self) -> Work {
        Work { ticks: self.work.ticks + self.propagator.ticks, ..self.work }
    }

    /// The ten of Wu's thesis, Table 5.1, reported at each node.
    fn probes(&self) -> Vec<Probe> {
        let variables = self.formula.variable_count() as f64;
        let clauses = self.formula.clause_count() as f64;
        vec![
            Probe::new("depth"),
            Probe::new("assigned").out_of(variables),
            Probe::new("positive").out_of(variables),
            Probe::new("clauses").out_of(clauses),
            Probe::new("binary_clauses").out_of(clauses),
            Probe::new("score"),
            Probe::new("weighted_score"),
            Probe::new("pure").out_of(variables),
            Probe::new("fixed").out_of(variables),
            Probe::new("units"),
        ]
    }
}
