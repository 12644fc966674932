//! Improves the saved phases by probSAT (Balint and Schöning 2012) on the irredundant clauses.
//!
//! Local search is slow on long chains of implications, so it starts from the phases as unit
//! propagation corrects them (Cai and Zhang 2021).

use rand::RngCore;
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{Cnf, Lit, Var};

use crate::{
    below,
    cdcl::{
        Technique,
        state::{Core, DenseMap, Pool},
    },
};

/// A flip that falsifies `n` clauses has weight `base⁻ⁿ`. These are the published bases for
/// clauses of up to three literals, of four, and so on.
const BASES: [f64; 5] = [2.5, 2.85, 3.7, 5.1, 7.4];
const MAX_BREAKS: usize = 63;
/// A walk is skipped unless it may spend this many ticks on each clause, which setting up takes.
const MIN_TICKS_PER_CLAUSE: u64 = 4;

/// Replaces `phases` by the assignment with the fewest false clauses that it meets.
pub async fn walk(
    core: &mut Core,
    phases: &mut DenseMap<Var, bool>,
    ticks: u64,
    random: &mut Xoshiro256PlusPlus,
) {
    if ticks < MIN_TICKS_PER_CLAUSE * core.clause_count() {
        return;
    }
    propagate_phases(core, phases).await;
    let mut walker = Walker::new(core, phases, random).await;
    let deadline = core.deadline_in(ticks);
    let (mut fewest, mut unsaved) = (walker.falsified.len(), Unsaved::new(core.variable_count()));
    while fewest > 0 && core.may_go_on(deadline).await {
        let lit = walker.pick(random);
        walker.flip(lit);
        unsaved.note(lit.var());
        core.ticks += std::mem::take(&mut walker.visits) / 2;
        if walker.falsified.len() < fewest {
            fewest = walker.falsified.len();
            unsaved.save(&walker.values, phases);
            core.credit(Technique::Walk);
        }
    }
}

/// Decides every variable by its phase, and keeps what propagation makes of that, conflicts or not.
async fn propagate_phases(core: &mut Core, phases: &mut DenseMap<Var, bool>) {
    for var in core.variables().rev() {
        if core.is_free(var) {
            core.trail.decide(var.lit(phases[var]));
            while core.propagate().is_err() {}
            core.yield_if_due().await;
        }
    }
    core.trail.backtrack_with(0, |lit| phases[lit.var()] = lit.is_positive());
}

/// The variables flipped since the phases were last saved.
struct Unsaved {
    variables: Vec<Var>,
    contains: DenseMap<Var, bool>,
}

impl Unsaved {
    fn new(variables: usize) -> Self {
        Self { variables: Vec::new(), contains: DenseMap::new(variables, false) }
    }

    fn note(&mut self, var: Var) {
        if !std::mem::replace(&mut self.contains[var], true) {
            self.variables.push(var);
        }
    }

    fn save(&mut self, values: &DenseMap<Var, bool>, phases: &mut DenseMap<Var, bool>) {
        for var in self.variables.drain(..) {
            (phases[var], self.contains[var]) = (values[var], false);
        }
    }
}

#[derive(Clone, Copy, Default)]
struct ClauseState {
    true_literals: u32,
    /// The exclusive or of the true variables, which names the variable if there is only one.
    true_variables: u32,
}

struct Walker {
    clauses: Cnf,
    occurrences: Pool<u32>,
    values: DenseMap<Var, bool>,
    states: Vec<ClauseState>,
    /// How many clauses each variable alone satisfies.
    breaks: DenseMap<Var, u32>,
    falsified: Vec<u32>,
    /// Where each false clause is in `falsified`.
    places: Vec<u32>,
    weights: [f64; MAX_BREAKS + 1],
    visits: u64,
}

impl Walker {
    async fn new(core: &mut Core, phases: &DenseMap<Var, bool>, random: &mut impl RngCore) -> Self {
        let clauses = core.open_clauses().await;
        let length = clauses.literal_count().div_ceil(clauses.clause_count().max(1));
        // The published bases suit random formulas. Half of the walks use 2, which accepts more
        // breaks.
        let base = [2.0, BASES[length.saturating_sub(3).min(BASES.len() - 1)]][below(2, random)];
        let mut walker = Self {
            occurrences: Pool::new(core.variable_count()),
            values: phases.clone(),
            states: vec![ClauseState::default(); clauses.clause_count()],
            breaks: DenseMap::new(core.variable_count(), 0),
            falsified: Vec::new(),
            places: vec![0; clauses.clause_count()],
            weights: std::array::from_fn(|breaks| base.powi(-(breaks as i32))),
            visits: 0,
            clauses,
        };
        walker.clauses.clauses().flatten().for_each(|&lit| walker.occurrences.reserve(lit));
        walker.occurrences.lay_out(0);
        for index in 0..walker.clauses.clause_count() {
            walker.connect(index);
            core.ticks += 3 + walker.clauses.clause(index).len() as u64 / 4;
            core.yield_if_due().await;
        }
        walker
    }

    fn connect(&mut self, index: usize) {
        let state = &mut self.states[index];
        for &lit in self.clauses.clause(index) {
            self.occurrences.push(lit, index as u32);
            if self.values[lit.var()] == lit.is_positive() {
                state.true_literals += 1;
                state.true_variables ^= lit.var().index() as u32;
            }
        }
        if state.true_literals == 0 {
            self.places[index] = self.falsified.len() as u32;
            self.falsified.push(index as u32);
        } else if state.true_literals == 1 {
            self.breaks[Var::from_index(state.true_variables as usize)] += 1;
        }
    }

    /// A literal of a random false clause, the likelier the fewer clauses its flip breaks.
    fn pick(&mut self, random: &mut impl RngCore) -> Lit {
        let clause =
            self.clauses.clause(self.falsified[below(self.falsified.len(), random)] as usize);
        self.visits += 8 + clause.len() as u64;
        let weight = |lit: Lit| self.weights[(self.breaks[lit.var()] as usize).min(MAX_BREAKS)];
        let total: f64 = clause.iter().map(|&lit| weight(lit)).sum();
        let mut left = total * f64::from(random.next_u32()) / f64::from(u32::MAX);
        let is_drawn = |&&lit: &&Lit| {
            left -= weight(lit);
            left <= 0.0
        };
        *clause.iter().find(is_drawn).unwrap_or(&clause[0])
    }

    /// Makes a false literal true.
    fn flip(&mut self, lit: Lit) {
        let (var, code) = (lit.var(), lit.var().index() as u32);
        self.values[var] = lit.is_positive();
        self.visits += (self.occurrences[lit].len() + self.occurrences[!lit].len()) as u64;
        for &index in &self.occurrences[lit] {
            let state = &mut self.states[index as usize];
            if state.true_literals == 0 {
                let place = self.places[index as usize];
                self.places[self.falsified[self.falsified.len() - 1] as usize] = place;
                self.falsified.swap_remove(place as usize);
                self.breaks[var] += 1;
            } else if state.true_literals == 1 {
                self.breaks[Var::from_index(state.true_variables as usize)] -= 1;
            }
            state.true_literals += 1;
            state.true_variables ^= code;
        }
        for &index in &self.occurrences[!lit] {
            let state = &mut self.states[index as usize];
            state.true_literals -= 1;
            state.true_variables ^= code;
            if state.true_literals == 0 {
                self.places[index as usize] = self.falsified.len() as u32;
                self.falsified.push(index);
                self.breaks[var] -= 1;
            } else if state.true_literals == 1 {
                self.breaks[Var::from_index(state.true_variables as usize)] += 1;
            }
        }
    }
}
