//! Settles the easy components of a formula by plain backtracking (DPLL), without looking ahead.
//!
//! A node of look-ahead reads the whole formula, so a large and loose formula, which needs a
//! decision for every few variables, would take quadratic time. Here a decision costs only the
//! clauses of its variables. Components share no open variable, so each is searched alone, and one
//! that takes too long is left to look-ahead.

use tailcut_instances::{Cnf, Lit};

use crate::{counters::Counters, forest::Forest, lists::Lists};

/// A component may take this many ticks for each of its literals, and for each of the formula's.
/// The latter is about what one node of look-ahead would cost.
const TICKS_PER_OWN_LITERAL: u64 = 64;
const TICKS_PER_LITERAL: u64 = 8;

/// Whether at least half of the literals lie outside the largest component.
pub(super) fn is_fragmented(formula: &Cnf) -> bool {
    let mut forest = Forest::new(formula.variable_count());
    formula.clauses().for_each(|clause| forest.join(clause));
    let (mut sizes, mut total) = (vec![0; formula.variable_count()], 0);
    for lit in formula.clauses().filter(|clause| clause.len() > 1).flatten() {
        sizes[forest.root(lit.var()).index()] += 1;
        total += 1;
    }
    sizes.into_iter().max().is_some_and(|largest: usize| 2 * largest <= total)
}

pub(super) enum ComponentResult {
    Refuted,
    /// Literals that leave the formula satisfiable if it was, and satisfy its easy components.
    Settled(Vec<Lit>),
}

pub(super) struct ComponentSearch {
    occurrences: Lists<u32>,
    counters: Counters,
    /// The clauses and variables of the components so far.
    is_clause_taken: Vec<bool>,
    is_variable_taken: Vec<bool>,
    /// Every clause before this one is taken or satisfied.
    next_clause: u32,
    /// The clauses to satisfy, as a linked stack whose earlier states a backtrack can return to.
    /// Shortened clauses go on top, which keeps the search in one place.
    goals: Vec<Goal>,
    top: Option<usize>,
    decisions: Vec<Decision>,
    /// The ticks at which the current component is given up, and the trail's length at its start.
    deadline: u64,
    start: usize,
}

#[derive(Clone, Copy)]
struct Goal {
    clause: u32,
    /// So many of its first literals are known to be false.
    skipped: usize,
    below: Option<usize>,
}

/// A decision whose negation is still to be tried.
struct Decision {
    position: usize,
    goal: Goal,
    goal_count: usize,
}

impl ComponentSearch {
    pub fn new(formula: &Cnf) -> Self {
        Self {
            occurrences: Lists::occurrences(formula),
            counters: Counters::new(formula),
            is_clause_taken: vec![false; formula.clause_count()],
            is_variable_taken: vec![false; formula.variable_count()],
            next_clause: 0,
            goals: Vec::new(),
            top: None,
            decisions: Vec::new(),
            deadline: u64::MAX,
            start: 0,
        }
    }

    /// Takes a step, and adds its cost to `ticks`.
    pub fn step(&mut self, formula: &Cnf, ticks: &mut u64) -> Option<ComponentResult> {
        let before = self.counters.ticks;
        let outcome = self.advance(formula);
        self.counters.ticks += 1;
        *ticks += self.counters.ticks - before;
        outcome
    }

    fn advance(&mut self, formula: &Cnf) -> Option<ComponentResult> {
        if self.counters.propagate(formula, &self.occurrences).is_err() {
            let Some(decision) = self.decisions.pop() else {
                return Some(ComponentResult::Refuted);
            };
            self.negate(decision, formula);
            return None;
        }
        let mut shortened = std::mem::take(&mut self.counters.shortened);
        if self.top.is_some() {
            shortened.iter().for_each(|&clause| self.push_goal(clause, 0));
        }
        shortened.clear();
        self.counters.shortened = shortened;
        match self.top {
            None if self.next_clause as usize == formula.clause_count() => {
                return Some(ComponentResult::Settled(std::mem::take(&mut self.counters.trail)));
            }
            None => self.begin_component(formula),
            Some(_) if self.counters.ticks > self.deadline => {
                self.counters.backtrack(self.start, &self.occurrences);
                self.top = None;
            }
            Some(top) => self.satisfy(self.goals[top], formula),
        }
        None
    }

    /// Makes goals of all open clauses that are connected to the next one.
    fn begin_component(&mut self, formula: &Cnf) {
        self.goals.clear();
        self.decisions.clear();
        self.take(self.next_clause);
        self.next_clause += 1;
        let (mut expanded, mut literals) = (0, 0);
        while let Some(goal) = self.goals.get(expanded) {
            expanded += 1;
            for &lit in formula.clause(goal.clause as usize) {
                literals += 1;
                if self.counters.is_open(lit.var())
                    && !std::mem::replace(&mut self.is_variable_taken[lit.var().index()], true)
                {
                    for lit in [lit, !lit] {
                        (0..self.occurrences[lit].len())
                            .for_each(|index| self.take(self.occurrences[lit][index]));
                    }
                }
            }
        }
        self.counters.ticks += literals;
        self.start = self.counters.trail.len();
        self.deadline = self.counters.ticks
            + TICKS_PER_OWN_LITERAL * literals
            + TICKS_PER_LITERAL * formula.literal_count() as u64;
    }

    fn take(&mut self, clause: u32) {
        if !self.counters.is_satisfied(clause)
            && !std::mem::replace(&mut self.is_clause_taken[clause as usize], true)
        {
            self.push_goal(clause, 0);
        }
    }

    fn push_goal(&mut self, clause: u32, skipped: usize) {
        let below = self.top.replace(self.goals.len());
        self.goals.push(Goal { clause, skipped, below });
    }

    /// Pops a goal that is satisfied, or else decides its first open literal.
    fn satisfy(&mut self, mut goal: Goal, formula: &Cnf) {
        if self.counters.is_satisfied(goal.clause) {
            self.top = goal.below;
            return;
        }
        let rest = &formula.clause(goal.clause as usize)[goal.skipped..];
        let open = rest.iter().position(|lit| self.counters.is_open(lit.var()));
        let open = open.expect("propagation leaves no clause false");
        goal.skipped += open + 1;
        let (position, goal_count) = (self.counters.trail.len(), self.goals.len());
        self.decisions.push(Decision { position, goal, goal_count });
        self.counters.ticks += open as u64 / 8;
        self.counters.assign(rest[open], formula, &self.occurrences);
    }

    fn negate(&mut self, Decision { position, goal, goal_count }: Decision, formula: &Cnf) {
        let lit = self.counters.trail[position];
        self.counters.backtrack(position, &self.occurrences);
        self.goals.truncate(goal_count);
        self.top = goal.below;
        self.push_goal(goal.clause, goal.skipped);
        self.counters.assign(!lit, formula, &self.occurrences);
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use tailcut_instances::Var;

    use super::*;
    use crate::normalize::normalized;

    #[test]
    fn agrees_with_brute_force() {
        const VARIABLES: usize = 9;
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let (mut refuted, mut satisfied) = (0, 0);
        for _ in 0..2000 {
            let mut formula = Cnf::with_variables(VARIABLES);
            for _ in 0..random.random_range(1..40) {
                let part = if random.random() { 0..4 } else { 4..VARIABLES };
                let length = [1, 2, 2, 3, 3, 3, 3, 3, 4, 4][random.random_range(0..10)];
                let lit =
                    |_| Var::from_index(random.random_range(part.clone())).lit(random.random());
                formula.add_clause(&(0..length).map(lit).collect::<Vec<_>>());
            }
            let formula = normalized(&formula);
            let mut search = ComponentSearch::new(&formula);
            match std::iter::repeat(()).find_map(|()| search.step(&formula, &mut 0)).unwrap() {
                ComponentResult::Refuted => {
                    let assignment =
                        |bits: u32| (0..VARIABLES).map(|at| bits >> at & 1 == 1).collect();
                    assert!(
                        (0..1 << VARIABLES).all(|bits| !formula.is_satisfied_by(&assignment(bits)))
                    );
                    refuted += 1;
                }
                ComponentResult::Settled(literals) => {
                    let holds = |clause: &[Lit]| clause.iter().any(|lit| literals.contains(lit));
                    assert!(formula.clauses().all(holds), "{formula:?}");
                    satisfied += 1;
                }
            }
        }
        assert!(refuted > 200 && satisfied > 200);
    }
}
