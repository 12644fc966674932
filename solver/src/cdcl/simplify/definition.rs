//! Gate extraction for elimination: finds clauses that define a variable as a function of others.
//!
//! Without the variable, such clauses are unsatisfiable. Conjunctions of any width are matched by
//! their shape. Everything else (parity, if-then-else, majority) is found by truth tables.

use tailcut_instances::{Lit, Var};

use super::eliminate::Side;
use crate::{cdcl::state::DenseMap, truth_table::COLUMNS};

/// Truth tables take cubic time, so they are tried only if there are at most this many short
/// clauses.
const MAX_SHORT_CLAUSES: usize = 48;
const UNNUMBERED: u8 = u8::MAX;

/// A short clause, over neighbours that are numbered below 64.
#[derive(Clone, Copy)]
struct Short {
    side: usize,
    index: usize,
    variables: u64,
    positive: u64,
}

impl Short {
    /// The assignments to `inputs`, which include its variables, that satisfy it.
    fn truth_table(&self, inputs: u64) -> u64 {
        let (mut table, mut left) = (0, self.variables);
        while left != 0 {
            let bit = left & left.wrapping_neg();
            let column = COLUMNS[(inputs & (bit - 1)).count_ones() as usize];
            table |= if self.positive & bit != 0 { column } else { !column };
            left ^= bit;
        }
        table
    }
}

pub struct Definer {
    is_marked: DenseMap<Lit, bool>,
    numbers: DenseMap<Var, u8>,
    neighbours: Vec<Var>,
    shorts: Vec<Short>,
}

impl Definer {
    pub fn new(variables: usize) -> Self {
        Self {
            is_marked: DenseMap::new(variables, false),
            numbers: DenseMap::new(variables, UNNUMBERED),
            neighbours: Vec::new(),
            shorts: Vec::new(),
        }
    }

    /// If it finds a definition, leaves only its clauses marked as defining.
    pub fn find(&mut self, sides: &mut [Side; 2], ticks: &mut u64) -> bool {
        let [positive, negative] = sides;
        *ticks += (positive.clauses.len() + negative.clauses.len()) as u64;
        self.find_conjunction(positive, negative)
            || self.find_conjunction(negative, positive)
            || self.find_function(sides, ticks)
    }

    /// Looks for a clause on the `wide` side whose every literal is negated by a unit on the other.
    fn find_conjunction(&mut self, wide: &mut Side, narrow: &mut Side) -> bool {
        let units = || narrow.clauses.iter().filter(|clause| clause.len() == 1).flatten();
        units().for_each(|&lit| self.is_marked[lit] = true);
        let found =
            wide.clauses.iter().position(|clause| clause.iter().all(|&lit| self.is_marked[!lit]));
        units().for_each(|&lit| self.is_marked[lit] = false);
        let Some(found) = found else { return false };
        wide.is_defining.fill(false);
        wide.is_defining[found] = true;
        for (clause, is_defining) in narrow.clauses.iter().zip(&mut narrow.is_defining) {
            *is_defining = matches!(*clause, [lit] if wide.clauses[found].contains(&!lit));
        }
        true
    }

    /// Takes as inputs the variables of each two overlapping clauses of one side.
    fn find_function(&mut self, sides: &mut [Side; 2], ticks: &mut u64) -> bool {
        self.number_shorts(sides);
        if self.shorts.len() > MAX_SHORT_CLAUSES {
            return false;
        }
        for (position, first) in self.shorts.iter().enumerate() {
            *ticks += 1 + position as u64 / 8;
            for second in self.shorts[..position].iter().filter(|second| second.side == first.side)
            {
                let inputs = first.variables | second.variables;
                if first.variables & second.variables == 0
                    || inputs.count_ones() as usize > COLUMNS.len()
                {
                    continue;
                }
                *ticks += 2 + self.shorts.len() as u64 / 4;
                let within = self.shorts.iter().filter(|short| short.variables & !inputs == 0);
                if is_unsatisfiable(within.clone(), inputs) {
                    mark_core(sides, within.copied().collect(), inputs);
                    return true;
                }
            }
        }
        false
    }

    fn number_shorts(&mut self, sides: &[Side; 2]) {
        self.shorts.clear();
        for (side, clauses) in sides.iter().map(|side| &side.clauses).enumerate() {
            for (index, clause) in clauses.iter().enumerate() {
                if clause.len() >= COLUMNS.len() || self.neighbours.len() + clause.len() > 64 {
                    continue;
                }
                let mut short = Short { side, index, variables: 0, positive: 0 };
                for lit in clause {
                    let number = &mut self.numbers[lit.var()];
                    if *number == UNNUMBERED {
                        *number = self.neighbours.len() as u8;
                        self.neighbours.push(lit.var());
                    }
                    short.variables |= 1 << *number;
                    short.positive |= u64::from(lit.is_positive()) << *number;
                }
                self.shorts.push(short);
            }
        }
        self.neighbours.drain(..).for_each(|var| self.numbers[var] = UNNUMBERED);
    }
}

fn is_unsatisfiable<'a>(clauses: impl Iterator<Item = &'a Short>, inputs: u64) -> bool {
    clauses.fold(u64::MAX, |table, short| table & short.truth_table(inputs)) == 0
}

/// Marks as defining a subset of `core` that is unsatisfiable and has no clause to spare.
fn mark_core(sides: &mut [Side; 2], mut core: Vec<Short>, inputs: u64) {
    for position in (0..core.len()).rev() {
        if is_unsatisfiable(core[..position].iter().chain(&core[position + 1..]), inputs) {
            core.remove(position);
        }
    }
    sides.iter_mut().for_each(|side| side.is_defining.fill(false));
    core.iter().for_each(|short| sides[short.side].is_defining[short.index] = true);
}
