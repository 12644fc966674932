//! Solves the components of a formula one by one, each with an engine of its own.
//!
//! Components share no variable. One search of them all loses the values of those that it has
//! solved whenever it resets its phases, so its time grows much faster than their number.
//!
//! The smallest go first. One that outlasts its budget goes to the back of the queue and raises the
//! budget of all, so neither one hard component nor many delay a refutation for long.

use std::collections::VecDeque;

use tailcut_instances::{Assignment, Cnf, Lit, Var};
use tailcut_strategies::{Budget, Search, Verdict};

use crate::{
    cdcl::{Cdcl, Restarts, Technique, state::Core},
    coroutine::QUANTUM,
    forest::Forest,
};

/// One search copes with fewer components, or with fewer variables outside the largest.
const MIN_COMPONENTS: u64 = 8;
const MIN_VARIABLES: u64 = 1000;
/// A component's budget: these ticks, more for each literal, and half of those spent in vain so far.
const FIRST_TICKS: u64 = 1_000_000;
const TICKS_PER_LITERAL: u64 = 200;
/// The ticks that may be spent in vain for each component that waits. Past that, the components are
/// few and hard, and are left to the search, which has all threads.
const WASTE_PER_COMPONENT: u64 = 20_000_000;
/// A component with fewer clauses is searched at once, which mostly costs less than preprocessing it.
const PREPROCESSED_CLAUSES: usize = 1000;

struct Component {
    /// In ascending order. Its engine numbers them from 0.
    variables: Vec<Var>,
    clauses: Vec<u32>,
}

/// Returns the values of the components that it has satisfied, unless it refutes one.
pub async fn solve(core: &mut Core) -> Vec<Lit> {
    if !core.uses(Technique::Components) || core.is_refuted() {
        return Vec::new();
    }
    let Some(mut forest) = forest_if_fragmented(core) else { return Vec::new() };
    let formula = core.open_clauses().await;
    let (mut queue, mut values, mut wasted) = (split(&formula, &mut forest), Vec::new(), 0);
    let divisor = core.options.interval_divisor;
    while queue.len() > 1
        && let Some(component) = queue.pop_front()
    {
        let part = component.formula(&formula);
        let ticks = (FIRST_TICKS + TICKS_PER_LITERAL * part.literal_count() as u64) / divisor;
        match attempt(core, &part, ticks + wasted / 2).await {
            Some(Verdict::Satisfiable(model)) => {
                core.credit(Technique::Components);
                let given = component.variables.iter().zip(model.literals());
                values.extend(given.map(|(var, lit)| var.lit(lit.is_positive())));
            }
            Some(Verdict::Unsatisfiable) => {
                core.credit(Technique::Components);
                component.refute(core).await;
                return Vec::new();
            }
            None => {
                wasted += ticks + wasted / 2;
                if wasted > WASTE_PER_COMPONENT / divisor * queue.len() as u64 {
                    break;
                }
                queue.push_back(component);
            }
        }
    }
    values
}

/// Takes satisfied components out of the formula, for good.
pub async fn remove(core: &mut Core, values: Vec<Lit>) {
    if values.is_empty() {
        return;
    }
    core.stop_watching();
    for lit in values {
        core.set_aside(lit, &[]);
        core.remove_variable(lit.var());
    }
    core.clean().await;
}

/// Like loading, this pass costs no ticks. So it leaves no trace in the run of any other formula.
fn forest_if_fragmented(core: &Core) -> Option<Forest> {
    let mut forest = Forest::new(core.variable_count());
    for lit in core.literals() {
        let later = core.binaries[lit].iter().filter(|&&other| lit < other);
        later.for_each(|&other| forest.join(&[lit, other]));
    }
    let needed = core.arena.all().filter(|&clause| core.arena.header(clause).is_needed());
    needed.for_each(|clause| forest.join(&core.arena[clause]));

    let mut sizes = vec![0_u32; core.variable_count()];
    core.variables().for_each(|var| sizes[forest.root(var).index()] += 1);
    sizes.retain(|&size| size > 1);
    let outside_largest = sizes.iter().sum::<u32>() - sizes.iter().max()?;
    let divisor = core.options.interval_divisor;
    let is_fragmented = sizes.len() as u64 > (MIN_COMPONENTS - 1) / divisor
        && u64::from(outside_largest) > MIN_VARIABLES / divisor;
    is_fragmented.then_some(forest)
}

/// The components, from the fewest clauses to the most.
fn split(formula: &Cnf, forest: &mut Forest) -> VecDeque<Component> {
    let (mut components, mut places) = (Vec::new(), vec![None; formula.variable_count()]);
    for (clause, index) in formula.clauses().zip(0..) {
        let place = *places[forest.root(clause[0].var()).index()].get_or_insert_with(|| {
            components.push(Component { variables: Vec::new(), clauses: Vec::new() });
            components.len() as u32 - 1
        });
        components[place as usize].clauses.push(index);
    }
    for var in (0..formula.variable_count()).map(Var::from_index) {
        if let Some(place) = places[forest.root(var).index()] {
            components[place as usize].variables.push(var);
        }
    }
    components.sort_by_key(|component| component.clauses.len());
    components.into()
}

/// Searches `part` for about `ticks`, which count as the core's.
async fn attempt(core: &mut Core, part: &Cnf, ticks: u64) -> Option<Verdict<Assignment>> {
    let mut options = core.options.clone().without(Technique::Components).restarts(Restarts::Own);
    (options.proof, options.is_incremental) = (None, part.clause_count() < PREPROCESSED_CLAUSES);
    let mut engine = Cdcl::new(part, options);
    core.ticks += part.literal_count() as u64;
    loop {
        let before = engine.work().ticks;
        let verdict =
            engine.advance(Budget::UNLIMITED.until_ticks(ticks.min(before + QUANTUM)), None);
        core.ticks += engine.work().ticks.saturating_sub(before);
        core.yield_if_due().await;
        if verdict.is_some() || engine.work().ticks >= ticks {
            return verdict;
        }
    }
}

impl Component {
    fn formula(&self, whole: &Cnf) -> Cnf {
        let (mut part, mut buffer) = (Cnf::with_variables(self.variables.len()), Vec::new());
        let renumbered = |lit: &Lit| {
            let index = self.variables.partition_point(|&var| var < lit.var());
            Var::from_index(index).lit(lit.is_positive())
        };
        for &index in &self.clauses {
            buffer.clear();
            buffer.extend(whole.clause(index as usize).iter().map(renumbered));
            part.add_clause(&buffer);
        }
        part
    }

    /// Its own engine wrote no proof. For one, the search must refute it again. It gets the component
    /// alone, unless cubes may name the variables of others.
    async fn refute(&self, core: &mut Core) {
        if !core.proof.is_active() {
            return core.refute();
        } else if core.options.is_extensible() {
            return;
        }
        core.stop_watching();
        for var in core.variables() {
            if core.is_free(var) && self.variables.binary_search(&var).is_err() {
                core.remove_variable(var);
            }
        }
        core.clean().await;
    }
}
