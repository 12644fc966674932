//! Why a square has no completion, where a reader can follow the reason by eye.
//!
//! It shares no code with any search, so it may confirm their answer.

use super::{Cell, Square, Violation};
use crate::bit_set::BitSet;

/// Each round fills all the cells that are forced. No Sudoku of order 9 needs more.
const MOST_ROUNDS: usize = 81;

/// So many of the cells that rule out the candidates are named.
const MOST_NAMED: usize = 9;

/// A symbol in a cell.
type Candidate = (Cell, usize);

impl Square {
    /// Names the cells that leave it no completion: two that clash, one with no candidate, or a row,
    /// column or box with no place for a symbol. Cells that are forced are filled on the way.
    /// `None` does not mean that there is a completion.
    pub fn contradiction(&self) -> Option<String> {
        let mut filled = self.clone();
        for _ in 0..=MOST_ROUNDS {
            match filled.forced() {
                Ok(forced) if forced.is_empty() => break,
                Ok(forced) => {
                    forced.into_iter().for_each(|(cell, symbol)| filled.set(cell, Some(symbol)))
                }
                Err(reason) if filled == *self => return Some(reason),
                Err(reason) => {
                    return Some(format!(
                        "once the cells that the givens force are filled, {reason}"
                    ));
                }
            }
        }
        None
    }

    /// The only candidate of each hole, and the only place of each symbol, where there is just one.
    fn forced(&self) -> Result<Vec<Candidate>, String> {
        if let Some(clash) = self.clash() {
            return Err(self.describe(clash));
        }
        if let Some((cell, given)) = self.givens().find(|&(cell, given)| !self.allows(cell, given))
        {
            return Err(self.describe(Violation::NotAllowed(cell, self.label(given))));
        }
        let (units, all) = (self.units(), BitSet::from_iter(0..self.order));
        let held =
            |unit: &[Cell]| BitSet::from_iter(unit.iter().filter_map(|&cell| self.get(cell)));
        let mut open = self.allowed.clone();
        open.resize(self.symbols.len(), all);
        self.givens().for_each(|(cell, _)| open[self.index(cell)] = BitSet::EMPTY);
        for unit in &units {
            let lacking = !held(unit);
            unit.iter().map(|&cell| self.index(cell)).for_each(|at| open[at] = open[at] & lacking);
        }
        let open = |cell| open[self.index(cell)];

        let mut forced = Vec::new();
        for cell in self.cells().filter(|&cell| self.get(cell).is_none() && open(cell).len() < 2) {
            let symbol = open(cell).first().ok_or_else(|| {
                let causes = self.causes(all.members().map(|symbol| (cell, symbol)), &units);
                format!("{cell} has no candidate left{causes}")
            })?;
            forced.push((cell, symbol));
        }
        for unit in &units {
            let (mut once, mut twice) = (BitSet::EMPTY, held(unit));
            for &cell in unit {
                (once, twice) = (once | open(cell), twice | (once & open(cell)));
            }
            for symbol in (all & !twice).members() {
                let place =
                    unit.iter().find(|&&cell| open(cell).contains(symbol)).ok_or_else(|| {
                        let causes = self.causes(unit.iter().map(|&cell| (cell, symbol)), &units);
                        let (unit, symbol) = (name_of(unit), self.symbol_name(symbol));
                        format!("{unit} has no place left for {symbol}{causes}")
                    })?;
                forced.push((*place, symbol));
            }
        }
        Ok(forced)
    }

    /// The cells of each row, column and box.
    fn units(&self) -> Vec<Vec<Cell>> {
        let each = |cell: &dyn Fn(usize, usize) -> Cell| {
            let unit = |number| (0..self.order).map(|place| cell(number, place)).collect();
            Vec::from_iter((0..self.order).map(unit))
        };
        let boxes = self.boxes.map(|boxes| each(&|number, place| boxes.cell(number, place)));
        [each(&Cell::new), each(&|column, row| Cell::new(row, column)), boxes.unwrap_or_default()]
            .concat()
    }

    /// Names the filled cells that rule out these candidates.
    fn causes(&self, candidates: impl Iterator<Item = Candidate>, units: &[Vec<Cell>]) -> String {
        let cause = |(cell, symbol): Candidate| {
            let mut peers = units.iter().filter(|unit| unit.contains(&cell)).flatten();
            let peer = peers.find(|&&peer| self.get(peer) == Some(symbol))?;
            Some(format!("{} is in {peer}", self.symbol_name(symbol)))
        };
        let possible = candidates
            .filter(|&(cell, symbol)| self.get(cell).is_none() && self.allows(cell, symbol));
        let mut causes = Vec::from_iter(possible.filter_map(cause));
        causes.sort();
        causes.dedup();
        if causes.len() > MOST_NAMED {
            causes.splice(MOST_NAMED.., ["and more".to_owned()]);
        }
        if causes.is_empty() { String::new() } else { format!(": {}", causes.join("; ")) }
    }
}

fn name_of(unit: &[Cell]) -> String {
    let (first, last) = (unit[0], unit[unit.len() - 1]);
    if first.row == last.row {
        format!("row {}", first.row + 1)
    } else if first.column == last.column {
        format!("column {}", first.column + 1)
    } else {
        format!("the box from {first} to {last}")
    }
}
