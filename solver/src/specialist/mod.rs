//! Engines that look for one kind of structure, and give up on a formula that lacks it.
//!
//! Each prepares in a coroutine, from the clauses that unit propagation leaves. Before it relies on
//! an argument, its module `check` confirms that against those clauses, with code of its own. None
//! writes a proof.

mod counting;
mod declined;
pub(crate) mod parity;
mod simulation;
mod symmetry;
#[cfg(test)]
mod tests;

use std::task::Poll;

use tailcut_instances::{Assignment, Cnf, Lit, Var};
use tailcut_strategies::{Budget, Search, Verdict, Work};

pub use self::declined::Declined;
use self::{parity::ParitySearch, simulation::Enumeration};
use crate::{
    cdcl::{Cdcl, Options},
    coroutine::{Coroutine, Meter, QUANTUM},
    normalize::{Propagated, normalized, propagated},
};

/// Each specialist holds a few copies of the formula.
pub(crate) const MAX_LITERALS: usize = 4_000_000;

/// The kinds of specialist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reasoning {
    /// Adds up cardinality constraints. It finds no solutions.
    Counting,
    /// Clause learning, on the formula with its symmetries broken.
    Symmetry,
    /// Clause learning, with Gauss-Jordan elimination on the parity constraints.
    Parity,
    /// Tries every input of a circuit, 1,024 at a time.
    Simulation,
}

/// One kind of reasoning at work on one formula.
pub struct Specialist<'a> {
    stage: Stage<'a>,
    variables: usize,
    preparation_ticks: u64,
}

enum Stage<'a> {
    Preparing(Coroutine<'a, Result<Prepared, Declined>>),
    Prepared(Prepared),
    Declined(Declined),
}

struct Prepared {
    /// What unit propagation has assigned, which the search does not see.
    fixed: Vec<Lit>,
    rest: Rest,
}

/// The search that follows the preparation.
enum Rest {
    Refuted,
    Symmetry(Box<Cdcl>),
    Parity(Box<ParitySearch>),
    Simulation(Box<Enumeration>),
}

impl<'a> Specialist<'a> {
    /// It has done no work yet. `options` are for its clause learning, and must have no proof.
    pub fn new(reasoning: Reasoning, formula: &'a Cnf, options: Options) -> Self {
        let stage = Stage::Preparing(Coroutine::new(prepare(reasoning, formula, options)));
        Self { stage, variables: formula.variable_count(), preparation_ticks: 0 }
    }

    /// Works until it has a verdict, gives up, or has spent the budget.
    pub fn advance(&mut self, budget: Budget) -> Result<Option<Verdict<Assignment>>, Declined> {
        while !budget.is_spent_by(self.work())
            && let Stage::Preparing(preparation) = &mut self.stage
        {
            match preparation.resume() {
                Poll::Pending => self.preparation_ticks += QUANTUM,
                Poll::Ready(ready) => {
                    self.stage = ready.map_or_else(Stage::Declined, Stage::Prepared)
                }
            }
        }
        let Work { nodes, backtracks, ticks } =
            budget.left_after(Work { ticks: self.preparation_ticks, ..Work::default() });
        let budget =
            Budget::UNLIMITED.until_nodes(nodes).until_backtracks(backtracks).until_ticks(ticks);
        let Prepared { fixed, rest } = match &mut self.stage {
            Stage::Preparing(_) => return Ok(None),
            Stage::Declined(declined) => return Err(*declined),
            Stage::Prepared(prepared) => prepared,
        };
        let verdict = match rest {
            Rest::Refuted => Some(Verdict::Unsatisfiable),
            Rest::Symmetry(search) => search.advance(budget, None),
            Rest::Parity(search) => search.advance(budget),
            Rest::Simulation(search) => search.advance(budget),
        };
        let complete = |found: Assignment| {
            let variables = (0..self.variables).map(Var::from_index);
            let mut model: Assignment = variables.map(|var| found.value(var)).collect();
            fixed.iter().for_each(|&lit| model.set(lit));
            model
        };
        Ok(verdict.map(|verdict| verdict.map(complete)))
    }

    /// Its work so far, with that of preparing.
    pub fn work(&self) -> Work {
        let work = match self.rest() {
            Some(Rest::Symmetry(search)) => search.work(),
            Some(Rest::Parity(search)) => search.work(),
            Some(Rest::Simulation(search)) => search.work(),
            Some(Rest::Refuted) | None => Work::default(),
        };
        Work { ticks: work.ticks + self.preparation_ticks, ..work }
    }

    /// The ticks after which it will have an answer, if it can tell. A solution may come sooner.
    pub fn ticks_left(&self) -> Option<f64> {
        let Some(Rest::Simulation(search)) = self.rest() else { return None };
        Some(search.ticks_left())
    }

    fn rest(&self) -> Option<&Rest> {
        let Stage::Prepared(prepared) = &self.stage else { return None };
        Some(&prepared.rest)
    }
}

async fn prepare(
    reasoning: Reasoning,
    given: &Cnf,
    options: Options,
) -> Result<Prepared, Declined> {
    if given.literal_count() > MAX_LITERALS {
        return Err(Declined::Unsuited("the formula has over 4 million literals"));
    }
    let meter = &mut Meter::default();
    let normal = normalized(given);
    meter.spend(given.literal_count()).await;
    let Some(Propagated { formula, fixed }) = propagated(normal) else {
        return Ok(Prepared { fixed: Vec::new(), rest: Rest::Refuted });
    };
    meter.spend(if fixed.is_empty() { 0 } else { 2 * given.literal_count() }).await;
    let rest = match reasoning {
        Reasoning::Counting => counting::refute(&formula, meter).await.map(|()| Rest::Refuted)?,
        Reasoning::Symmetry => {
            let broken = symmetry::broken(formula, meter).await?;
            Rest::Symmetry(Box::new(Cdcl::new(&broken, options)))
        }
        Reasoning::Parity => {
            let search = ParitySearch::prepare(&formula, options, meter).await?;
            search.map_or(Rest::Refuted, |search| Rest::Parity(Box::new(search)))
        }
        Reasoning::Simulation => {
            Rest::Simulation(Box::new(Enumeration::prepare(&formula, meter).await?))
        }
    };
    Ok(Prepared { fixed, rest })
}
