//! SAT sweeping (Biere, Fazekas, Fleury and Froleyks 2024): finds units and equivalences that hold
//! in the clauses around a variable. This decides miters whose circuits differ locally.
//!
//! Models of an [`Environment`] rule out candidates, and its solver then tries to prove each that
//! is left.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{Lit, Var};

use super::{
    classes::Classes,
    clauses::{Clauses, occurrences},
    environment::{Environment, Satisfiability},
};
use crate::cdcl::{
    Technique,
    deadline::Deadline,
    state::{ClauseRef, Core, DenseMap, Header, Pool},
};

/// The limits of an environment in the first lap over the variables. Those of later laps are
/// larger.
const DEPTH: u32 = 2;
const VARIABLES: usize = 256;
const CLAUSES: usize = 1024;
const MAX_DOUBLINGS: u32 = 4;
const MAX_CLAUSE_LENGTH: usize = 32;
const OUTSIDE: u32 = u32::MAX;

/// Where the next call goes on, and how many laps over the variables are done.
#[derive(Clone, Default)]
pub struct Sweeper {
    next: usize,
    laps: u32,
}

impl Sweeper {
    pub async fn sweep(&mut self, core: &mut Core, deadline: Deadline) {
        let mut sweep = Sweep {
            occurrences: occurrences(core, MAX_CLAUSE_LENGTH).await,
            classes: Classes::new(core),
            numbers: DenseMap::new(core.variable_count(), OUTSIDE),
            random: Xoshiro256PlusPlus::seed_from_u64(core.ticks),
            merged: Vec::new(),
            laps: self.laps,
        };
        while core.may_go_on(deadline).await {
            // One equivalence tends to reveal the next, so its surroundings come first.
            if let Some(var) = sweep.merged.pop() {
                sweep
                    .around(core, sweep.classes.representative(var.lit(true)).var(), deadline)
                    .await;
            } else if self.next < core.variable_count() {
                sweep.around(core, Var::from_index(self.next), deadline).await;
                self.next += 1;
            } else {
                *self = Self { next: 0, laps: self.laps + 1 };
                return;
            }
        }
    }
}

struct Sweep {
    occurrences: Pool<ClauseRef>,
    classes: Classes,
    /// The local number of each variable in the environment that is being built.
    numbers: DenseMap<Var, u32>,
    random: Xoshiro256PlusPlus,
    merged: Vec<Var>,
    laps: u32,
}

/// The units and equivalences that no model of the environment has ruled out yet.
struct Candidates {
    units: Vec<Lit>,
    classes: Vec<Vec<Lit>>,
}

impl Candidates {
    fn refine(&mut self, environment: &mut Environment) {
        let is_flippable = environment.flippable();
        let is_rigid = |lit: &Lit| !is_flippable[lit.var().index()];
        self.units.retain(|lit| is_rigid(lit) && environment.is_true(*lit));
        for index in 0..self.classes.len() {
            self.classes[index].retain(is_rigid);
            let falsified =
                self.classes[index].extract_if(.., |lit| !environment.is_true(*lit)).collect();
            self.classes.push(falsified);
        }
        self.classes.retain(|class| class.len() > 1);
    }
}

impl Sweep {
    async fn around(&mut self, core: &mut Core, var: Var, deadline: Deadline) {
        core.ticks += 1;
        if !core.is_free(var) || self.classes.representative(var.lit(true)).var() != var {
            return;
        }
        let mut environment = self.environment(core, var);
        match environment.solve(core, &[], &mut self.random) {
            Satisfiability::Satisfiable => {
                let model = environment.model().to_vec();
                let mut candidates = Candidates { units: model.clone(), classes: vec![model] };
                candidates.refine(&mut environment);
                while core.may_go_on(deadline).await
                    && self.test_next(core, &mut environment, &mut candidates)
                {}
            }
            Satisfiability::Unsatisfiable => {
                environment.justify(core);
                core.refute();
            }
            Satisfiability::Unknown => {}
        }
        environment.close(core);
    }

    /// Proves, refutes or gives up one candidate. Returns false if there is none.
    fn test_next(
        &mut self,
        core: &mut Core,
        environment: &mut Environment,
        candidates: &mut Candidates,
    ) -> bool {
        if let Some(unit) = candidates.units.pop() {
            match environment.solve(core, &[!unit], &mut self.random) {
                Satisfiability::Satisfiable => candidates.refine(environment),
                Satisfiability::Unsatisfiable => learn(core, environment, &[unit]),
                Satisfiability::Unknown => {}
            }
            return true;
        }
        let Some(class) = candidates.classes.last_mut() else { return false };
        let &[.., first, second] = &class[..] else { return candidates.classes.pop().is_some() };
        let mut answer = Satisfiability::Unknown;
        if core.is_free(environment.outer(second).var()) {
            answer = environment.solve(core, &[first, !second], &mut self.random);
            if answer == Satisfiability::Unsatisfiable {
                answer = environment.solve(core, &[!first, second], &mut self.random);
            }
        }
        if answer == Satisfiability::Satisfiable {
            candidates.refine(environment);
            return true;
        }
        class.pop();
        if answer == Satisfiability::Unsatisfiable {
            learn(core, environment, &[!first, second]);
            learn(core, environment, &[first, !second]);
            let [first, second] =
                [first, second].map(|lit| self.classes.representative(environment.outer(lit)));
            if first.var() != second.var() {
                self.classes.merge(first, second, |_| ());
                self.merged.push(first.var());
            }
        }
        true
    }

    /// The clauses nearest to `centre`, over representatives.
    fn environment(&mut self, core: &mut Core, centre: Var) -> Environment {
        let doublings = self.laps.min(MAX_DOUBLINGS);
        let (mut variables, mut clauses, mut lemmas) =
            (vec![centre], Clauses::default(), Clauses::default());
        let (mut expanded, mut depth, mut depth_ends) = (0, 0, 1);
        let (mut buffer, mut ticks) = (Vec::new(), 0);
        self.numbers[centre] = 0;
        'search: while expanded < variables.len() && depth < DEPTH + self.laps.min(1) {
            for lit in self
                .classes
                .members(variables[expanded])
                .flat_map(|var| [var.lit(true), var.lit(false)])
            {
                let (binaries, long) = (core.binaries[lit].len(), &self.occurrences[lit]);
                for index in 0..binaries + long.len() {
                    if variables.len() >= VARIABLES << doublings
                        || clauses.len() >= CLAUSES << doublings
                    {
                        break 'search;
                    }
                    match index.checked_sub(binaries) {
                        Some(index) => core.arena[long[index]].clone_into(&mut buffer),
                        None => [lit, core.binaries[lit][index]][..].clone_into(&mut buffer),
                    }
                    ticks += 3;
                    let length = buffer.len();
                    buffer.iter_mut().for_each(|lit| *lit = self.classes.representative(*lit));
                    let is_taken =
                        buffer.iter().any(|lit| (self.numbers[lit.var()] as usize) < expanded);
                    if is_taken || !core.normalize(&mut buffer) {
                        continue;
                    }
                    buffer
                        .iter_mut()
                        .for_each(|lit| *lit = localize(*lit, &mut self.numbers, &mut variables));
                    clauses.push(buffer.iter().copied());
                    // Where two literals have become one, the original clause propagates less.
                    if buffer.len() < length {
                        lemmas.push(buffer.iter().copied());
                    }
                }
            }
            expanded += 1;
            if expanded == depth_ends {
                (depth, depth_ends) = (depth + 1, variables.len());
            }
        }
        core.ticks += ticks;
        variables.iter().for_each(|&var| self.numbers[var] = OUTSIDE);
        Environment::new(variables, clauses, lemmas)
    }
}

fn localize(lit: Lit, numbers: &mut DenseMap<Var, u32>, variables: &mut Vec<Var>) -> Lit {
    if numbers[lit.var()] == OUTSIDE {
        numbers[lit.var()] = variables.len() as u32;
        variables.push(lit.var());
    }
    Var::from_index(numbers[lit.var()] as usize).lit(lit.is_positive())
}

/// Adds to the formula a clause whose negation has no model in the environment.
fn learn(core: &mut Core, environment: &mut Environment, clause: &[Lit]) {
    let mut clause = clause.iter().map(|&lit| environment.outer(lit)).collect();
    if !core.is_refuted() && core.normalize(&mut clause) {
        environment.justify(core);
        core.derive(&clause, Header::IRREDUNDANT);
        core.credit(Technique::Sweep);
        core.propagate_root();
    }
}
