//! Latin squares as formulas, in the two encodings of Kautz et al., "Balance and filtering in
//! structured satisfiable problems" (2001). The boxes of a Sudoku get the same clauses as its rows.

use std::convert::Infallible;

use crate::{Assignment, Cell, Cnf, Lit, Square, Var, bit_set::BitSet};

/// Which clauses say that a square is Latin. Both forms have the same variables and models.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EncodingForm {
    /// Each cell has a symbol, and no row, column or box repeats one.
    Minimal,
    /// Also, no cell has two symbols, and no row, column or box lacks one. It propagates more.
    #[default]
    Extended,
}

/// A formula that would be past the limits of a [`Cnf`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the encoding would have {0} clauses, which is past the limit of {limit}", limit = Encoding::CLAUSE_LIMIT)]
pub struct EncodingTooLarge(u64);

/// The variables of a square: one for each symbol that the givens leave open in each hole,
/// numbered by row, then column, then symbol. Clauses are made only when asked for.
///
/// ```
/// use tailcut_instances::{Encoding, EncodingForm, Square};
///
/// let cnf = Encoding::new(&Square::new(3)?).to_cnf(EncodingForm::Minimal)?;
/// assert_eq!(cnf.variable_count(), 27);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Encoding {
    square: Square,
    /// The symbols open in each cell, row by row.
    open: Vec<BitSet>,
    /// The first variable of each cell, and at the end the number of variables.
    starts: Vec<usize>,
    in_row: Vec<BitSet>,
    in_column: Vec<BitSet>,
    in_box: Vec<BitSet>,
}

/// The rules for a group of variables, of which a completion makes exactly one true.
#[derive(Clone, Copy)]
struct Rules {
    at_least_one: bool,
    at_most_one: bool,
}

impl Encoding {
    /// Nearly all clauses are binary, so this keeps the literals within their limit too.
    const CLAUSE_LIMIT: u64 = 900_000_000;

    /// Numbers the variables of a square.
    pub fn new(square: &Square) -> Self {
        let mut in_row = vec![BitSet::default(); square.order()];
        let mut in_column = in_row.clone();
        let mut in_box = in_row.clone();
        let box_of = |cell| square.boxes().map(|boxes| boxes.box_of(cell));
        for (cell, symbol) in square.givens() {
            in_row[cell.row].insert(symbol);
            in_column[cell.column].insert(symbol);
            box_of(cell).into_iter().for_each(|number| in_box[number].insert(symbol));
        }
        let open_in = |cell: Cell| {
            let symbols = if square.get(cell).is_none() { 0..square.order() } else { 0..0 };
            let in_box = box_of(cell).map_or_else(BitSet::default, |number| in_box[number]);
            let is_taken = |symbol| {
                in_row[cell.row].contains(symbol)
                    || in_column[cell.column].contains(symbol)
                    || in_box.contains(symbol)
            };
            symbols.filter(|&symbol| !is_taken(symbol) && square.allows(cell, symbol)).collect()
        };
        let open: Vec<BitSet> = square.cells().map(open_in).collect();
        let mut starts = vec![0];
        for (index, symbols) in open.iter().enumerate() {
            starts.push(starts[index] + symbols.count_below(square.order()));
        }
        Self { square: square.clone(), open, starts, in_row, in_column, in_box }
    }

    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.starts[self.open.len()]
    }

    /// The variable that puts a symbol in a cell, if that is open.
    pub fn variable(&self, cell: Cell, symbol: usize) -> Option<Var> {
        let index = cell.row * self.square.order() + cell.column;
        let open = &self.open[index];
        open.contains(symbol)
            .then(|| Var::from_index(self.starts[index] + open.count_below(symbol)))
    }

    /// The formula. Givens that clash make it the empty clause.
    pub fn to_cnf(&self, form: EncodingForm) -> Result<Cnf, EncodingTooLarge> {
        self.clause_count(form)?;
        let mut cnf = Cnf::with_variables(self.variable_count());
        let Ok(()) = self.try_each_clause(form, |clause| {
            cnf.add_clause(clause);
            Ok::<_, Infallible>(())
        });
        Ok(cnf)
    }

    /// The square that a model stands for. [`Square::check`] tells whether it is a completion.
    pub fn decode(&self, model: &Assignment) -> Square {
        let mut filled = self.square.clone();
        for cell in self.square.cells().filter(|&cell| self.square.get(cell).is_none()) {
            let is_true =
                |&symbol: &usize| self.variable(cell, symbol).is_some_and(|var| model.value(var));
            filled.set(cell, (0..self.square.order()).find(is_true));
        }
        filled
    }

    pub(crate) fn clause_count(&self, form: EncodingForm) -> Result<u64, EncodingTooLarge> {
        let mut count = 0;
        let Ok(()) = self.try_each_group(form, |group, rules| {
            let pairs = group.len() * group.len().saturating_sub(1) / 2;
            count += u64::from(rules.at_least_one) + u64::from(rules.at_most_one) * pairs as u64;
            Ok::<_, Infallible>(())
        });
        if count > Self::CLAUSE_LIMIT { Err(EncodingTooLarge(count)) } else { Ok(count) }
    }

    pub(crate) fn try_each_clause<E>(
        &self,
        form: EncodingForm,
        mut visit: impl FnMut(&[Lit]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.try_each_group(form, |group, rules| {
            if rules.at_least_one {
                visit(group)?;
            }
            for (index, &first) in group.iter().enumerate().filter(|_| rules.at_most_one) {
                group[index + 1..].iter().try_for_each(|&second| visit(&[!first, !second]))?;
            }
            Ok(())
        })
    }

    /// Visits the variables of each hole, then of each symbol that a row, a column or a box lacks.
    fn try_each_group<E>(
        &self,
        form: EncodingForm,
        mut visit: impl FnMut(&[Lit], Rules) -> Result<(), E>,
    ) -> Result<(), E> {
        let is_extended = form == EncodingForm::Extended;
        let cell_rules = Rules { at_least_one: true, at_most_one: is_extended };
        let line_rules = Rules { at_least_one: is_extended, at_most_one: true };
        let square = &self.square;
        if square.clash().is_some()
            || square.givens().any(|(cell, symbol)| !square.allows(cell, symbol))
        {
            return visit(&[], cell_rules);
        }
        let group = |member: &dyn Fn(usize) -> Option<Var>| -> Vec<Lit> {
            (0..square.order()).filter_map(member).map(|var| var.lit(true)).collect()
        };
        for cell in square.cells().filter(|&cell| square.get(cell).is_none()) {
            visit(&group(&|symbol| self.variable(cell, symbol)), cell_rules)?;
        }
        let lacking = |present: &[BitSet]| -> Vec<(usize, usize)> {
            let pairs = (0..square.order())
                .flat_map(|line| (0..square.order()).map(move |symbol| (line, symbol)));
            pairs.filter(|&(line, symbol)| !present[line].contains(symbol)).collect()
        };
        for (row, symbol) in lacking(&self.in_row) {
            visit(&group(&|column| self.variable(Cell::new(row, column), symbol)), line_rules)?;
        }
        for (column, symbol) in lacking(&self.in_column) {
            visit(&group(&|row| self.variable(Cell::new(row, column), symbol)), line_rules)?;
        }
        let Some(boxes) = square.boxes() else { return Ok(()) };
        for (number, symbol) in lacking(&self.in_box) {
            visit(&group(&|place| self.variable(boxes.cell(number, place), symbol)), line_rules)?;
        }
        Ok(())
    }
}
