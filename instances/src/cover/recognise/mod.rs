//! Finds the exact cover that a formula encodes, whatever its names, signs and order of clauses.
//!
//! Such a formula has three kinds of clause: *choices* (at least one of these candidates),
//! *conflicts* (not both of these two) and units. Recognition works out which sign of each variable
//! means "chosen", drops what the units decide, and explains the conflicts by lines. It succeeds
//! only if the solutions of the cover are exactly the models of the formula.

mod lines;
mod planes;
mod signs;

use self::{planes::Planes, signs::Signs};
use super::{BitSet, Cover, LatinCover, Lists, Sets, sets::number_densely};
use crate::{Assignment, Cnf, Lit, Var};

/// The exact cover that a formula encodes, less the choices that its unit clauses force.
#[derive(Clone, Debug)]
pub struct FormulaCover {
    cover: Cover,
    /// The literal that holds when each candidate is chosen.
    literals: Vec<Lit>,
    /// The values of the variables when no candidate is chosen.
    base: Vec<bool>,
}

impl FormulaCover {
    /// `None` if the formula is no exact cover. Most other formulas show it within a few clauses.
    pub fn recognise(cnf: &Cnf) -> Option<Self> {
        let signs = Signs::infer(cnf)?;
        let states = settle_units(cnf, &signs)?;
        let variables = || (0..cnf.variable_count()).map(Var::from_index).zip(&states);
        let free: Vec<Var> =
            variables().filter_map(|(var, &state)| (state == State::Free).then_some(var)).collect();
        let FreeClauses { choices, conflicts } = free_clauses(cnf, &signs, &states)?;
        let lines = lines::explain(choices, conflicts, free.len())?;
        let remainder = Sets::new(lines.transposed(free.len()), lines.len()).propagate();

        let literal = |&candidate: &u32| signs.chosen(free[candidate as usize]);
        let base = variables()
            .map(|(var, &state)| (state == State::Chosen) == signs.chosen(var).is_positive())
            .collect();
        let literals = remainder.kept.iter().map(literal).collect();
        let planes = Planes::find(&remainder.sets);
        let mut found = Self { cover: Cover::Sets(remainder.sets), literals, base };
        remainder.forced.iter().for_each(|candidate| choose(&mut found.base, literal(candidate)));
        if let Some(planes) = planes {
            found.convert_to_latin(&planes);
        }
        Some(found)
    }

    /// What is left to solve.
    pub fn cover(&self) -> &Cover {
        &self.cover
    }

    /// The model that a solution of the cover stands for.
    pub fn decode(&self, chosen: &Assignment) -> Assignment {
        let mut values = self.base.clone();
        for (candidate, literal) in self.literals.iter().enumerate() {
            if chosen.value(Var::from_index(candidate)) {
                choose(&mut values, *literal);
            }
        }
        values.into_iter().collect()
    }

    /// Turns the cover into that of a square, which has a stronger filter and a faster search.
    fn convert_to_latin(&mut self, planes: &Planes) {
        let (order, places) = (planes.order, &planes.places);
        let mut cells = vec![BitSet::EMPTY; order * order];
        places.iter().for_each(|&[row, column, symbol]| cells[row * order + column].insert(symbol));
        let mut placed: Vec<_> = places.iter().zip(std::mem::take(&mut self.literals)).collect();
        placed.sort_unstable();
        let Some((latin, forced)) = LatinCover::filtered(order, None, cells) else {
            self.cover = Cover::Sets(Sets::refuted());
            return;
        };
        let literal = |place| placed[placed.partition_point(|other| *other.0 < place)].1;
        forced.into_iter().for_each(|place| choose(&mut self.base, literal(place)));
        self.literals = latin.candidates().map(literal).collect();
        self.cover = Cover::Latin(latin);
    }
}

fn choose(values: &mut [bool], literal: Lit) {
    values[literal.var().index()] = literal.is_positive();
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Free,
    Chosen,
    /// Ruled out, or in no clause.
    Dropped,
}

/// Applies the unit clauses, and drops the rivals of what they choose. `None` if they contradict
/// each other, which any complete engine sees at once.
fn settle_units(cnf: &Cnf, signs: &Signs) -> Option<Vec<State>> {
    let initial = |var| if signs.is_used(var) { State::Free } else { State::Dropped };
    let mut states: Vec<State> =
        (0..cnf.variable_count()).map(Var::from_index).map(initial).collect();
    let settle = |states: &mut [State], literal: Lit| {
        let state = if signs.chooses(literal) { State::Chosen } else { State::Dropped };
        let before = std::mem::replace(&mut states[literal.var().index()], state);
        (before == State::Free || before == state).then_some(())
    };
    for clause in cnf.clauses() {
        if let &[literal] = clause {
            settle(&mut states, literal)?;
        }
    }
    for clause in cnf.clauses() {
        if let &[first, second] = clause
            && !signs.chooses(first)
        {
            for (literal, rival) in [(first, second), (second, first)] {
                if states[literal.var().index()] == State::Chosen {
                    settle(&mut states, rival)?;
                }
            }
        }
    }
    Some(states)
}

/// The choices and the conflicts that the units leave, over the free variables numbered from 0.
struct FreeClauses {
    choices: Vec<Vec<u32>>,
    conflicts: Vec<[u32; 2]>,
}

/// `None` if the formula has an empty clause.
fn free_clauses(cnf: &Cnf, signs: &Signs, states: &[State]) -> Option<FreeClauses> {
    let (numbers, _) = number_densely(states.iter().map(|&state| state == State::Free));
    let state = |literal: &Lit| states[literal.var().index()];
    let number = |literal: &Lit| numbers[literal.var().index()];
    let (mut choices, mut conflicts) = (Vec::new(), Vec::new());
    for clause in cnf.clauses() {
        if signs.chooses(*clause.first()?) {
            if clause.iter().all(|literal| state(literal) != State::Chosen) {
                let free = clause.iter().filter(|literal| state(literal) == State::Free);
                choices.push(free.map(number).collect());
            }
        } else if let [first, second] = clause
            && [state(first), state(second)] == [State::Free; 2]
        {
            conflicts.push([number(first), number(second)]);
        }
    }
    Some(FreeClauses { choices, conflicts })
}

/// The neighbours of each of `count` vertices, given the edges.
fn neighbours(count: usize, edges: impl Iterator<Item = [u32; 2]> + Clone) -> Lists {
    Lists::group(count, edges.flat_map(|[first, second]| [(first, second), (second, first)]))
}
