//! Refutes a formula by adding up cardinality constraints, as in the pigeonhole principle.
//!
//! The constraints are recovered from the clauses (Biere, Le Berre, Lonca and Manthey 2014). A sum of
//! them that cannot hold is sought in two ways: modulo small primes, and by linear programming. The
//! latter finds every argument by matching or flow, and picks at-most-one constraints as it needs them.

mod binomial;
mod check;
mod cliques;
mod constraint;
mod modular;
mod relaxation;

use tailcut_instances::Cnf;

use self::{
    cliques::Exclusions,
    constraint::AtMost,
    relaxation::{Relaxation, Status},
};
use super::declined::Declined;
use crate::coroutine::Meter;

/// Each round adds constraints, and then takes this many steps more than the last towards a solution.
const MAX_ROUNDS: usize = 100;
const STEPS_PER_ROUND: usize = 25;
/// The search for cliques is random, so one round without a new one does not end it.
const MAX_IDLE_ROUNDS: usize = 2;

/// Succeeds if the formula has no solution.
pub(super) async fn refute(formula: &Cnf, meter: &mut Meter) -> Result<(), Declined> {
    let mut exclusions = Exclusions::new(formula, meter).await;
    let constraints = binomial::constraints(formula, meter).await;
    let equations = modular::equations(formula, &constraints, &mut exclusions, meter).await;
    if let Some(sum) = modular::contradiction(&equations, meter).await {
        return check::modular_sum(formula, &sum, meter).await;
    }
    let mut has_more_than_clauses = constraints.iter().any(AtMost::is_more_than_a_clause);
    let (mut relaxation, mut idle_rounds) = (Relaxation::new(formula.variable_count()), 0);
    for constraint in constraints {
        relaxation.add(constraint);
    }
    for round in 1..=MAX_ROUNDS {
        let cliques = exclusions.violated(relaxation.point(), meter).await;
        has_more_than_clauses |= cliques.iter().any(AtMost::is_more_than_a_clause);
        if !has_more_than_clauses {
            return Err(Declined::Unsuited("the formula has no cardinality constraints"));
        }
        let added =
            cliques.into_iter().map(|clique| relaxation.add(clique)).filter(|&is_new| is_new);
        idle_rounds = if added.count() == 0 { idle_rounds + 1 } else { 0 };
        match relaxation.descend(round * STEPS_PER_ROUND, meter).await {
            Status::Infeasible(sum) => return check::linear_sum(formula, &sum, meter).await,
            Status::Feasible if idle_rounds >= MAX_IDLE_ROUNDS => break,
            Status::Feasible | Status::Open => {}
        }
    }
    Err(Declined::Unsuited("no sum of cardinality constraints refutes the formula"))
}
