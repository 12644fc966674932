//! A minimal set of givens that has no completion.
//!
//! Givens are taken out in groups, which double while the rest has no completion and halve when it
//! has one. Each test is a whole solve, since filtering and local search settle most at once.

use tailcut_instances::{Cell, Problem, Square};

use super::Core;
use crate::{Answer, Error, Stop};

/// `square` must have no completion. `solve` may be stopped, and then so is the search for a core.
pub(crate) fn of_square(
    square: &Square,
    solve: impl Fn(Problem) -> Result<Answer, Error>,
    mut report: impl FnMut(Core),
) -> Result<Option<Stop>, Error> {
    let mut core = square.clone();
    let mut in_doubt = Vec::from_iter(square.givens().map(|(cell, _)| cell));
    if let Some(clash) = square.clash() {
        core = without(
            &core,
            &Vec::from_iter(
                in_doubt.extract_if(.., |cell| ![clash.first, clash.second].contains(cell)),
            ),
        );
        report(Core::Givens(core.clone()));
    }
    let (mut group, mut stop) = (1, None);
    while !in_doubt.is_empty() && stop.is_none() {
        group = group.min(in_doubt.len());
        let rest = in_doubt.len() - group;
        let smaller = without(&core, &in_doubt[rest..]);
        match solve(smaller.clone().into())? {
            Answer::Unsatisfiable => {
                (core, group) = (smaller, 2 * group);
                in_doubt.truncate(rest);
                report(Core::Givens(core.clone()));
            }
            Answer::Satisfiable(_) if group == 1 => in_doubt.truncate(rest),
            Answer::Satisfiable(_) => group /= 2,
            Answer::Unknown(why) => stop = Some(why),
        }
    }
    Ok(stop)
}

fn without(square: &Square, givens: &[Cell]) -> Square {
    let mut smaller = square.clone();
    givens.iter().for_each(|&cell| smaller.set(cell, None));
    smaller
}
