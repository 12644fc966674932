//! Gauss-Jordan elimination during the search (Han and Jiang 2012): propagates all that a system of
//! parity constraints implies. It writes no proof.
//!
//! Each row has a basic column that no other row has. While a row has open variables, the basic one
//! is kept among them. Then whatever the system implies shows in a single row. Backtracking needs
//! no undoing, since any sum of rows is as good as another.

use std::cmp::Reverse;

use tailcut_instances::{Lit, Var};

use super::{Searcher, Subscribers, assert_clause};
use crate::{
    bits::Bits,
    cdcl::state::{ClauseRef, Conflict, Core, Header},
};

/// A series of calls reclaims the deleted explanations once they are this many, and one for each variable.
const MAX_GARBAGE: u64 = 4096;

/// Says that the sum of the variables of its columns is odd, or even.
#[derive(Clone)]
pub(crate) struct Equation {
    pub columns: Bits,
    pub is_odd: bool,
}

impl Equation {
    pub fn add(&mut self, other: &Self) {
        self.columns.add(&other.columns);
        self.is_odd ^= other.is_odd;
    }
}

#[derive(Clone)]
struct Row {
    equation: Equation,
    basic: usize,
    /// Another column that was open when last looked at. While it is, the row implies nothing.
    watch: usize,
}

#[derive(Clone)]
pub struct Gauss {
    /// The variable of each column.
    variables: Vec<Var>,
    rows: Vec<Row>,
    open: Bits,
    true_columns: Bits,
    /// The clauses made to explain what rows implied. Each is deleted once it is no reason.
    explanations: Vec<ClauseRef>,
    /// How many were deleted since [`Searcher::collect_explanations`] last reclaimed them.
    garbage: u64,
}

impl Gauss {
    /// No equation may be a sum of others, or have no column.
    pub(crate) fn new(variables: Vec<Var>, equations: Vec<Equation>) -> Self {
        let zeros = Bits::zeros(variables.len());
        let rows = equations.into_iter().map(|equation| Row { equation, basic: 0, watch: 0 });
        let mut gauss = Self {
            variables,
            rows: rows.collect(),
            open: zeros.clone(),
            true_columns: zeros,
            explanations: Vec::new(),
            garbage: 0,
        };
        for index in 0..gauss.rows.len() {
            let first = gauss.rows[index].equation.columns.ones().next();
            gauss.pivot(index, first.expect("the equations are independent"));
        }
        gauss
    }

    /// Must be called before clauses move. The explanations then stay, as learned clauses.
    pub fn disown_explanations(&mut self) {
        self.explanations.clear();
    }

    /// Makes `column` the basic one of a row, and returns the ticks that this took.
    fn pivot(&mut self, index: usize, column: usize) -> u64 {
        let (before, rest) = self.rows.split_at_mut(index);
        let Some((own, after)) = rest.split_first_mut() else { return 0 };
        own.basic = column;
        let others = before.iter_mut().chain(after).filter(|row| row.equation.columns.get(column));
        let changed = others.map(|row| row.equation.add(&own.equation)).count();
        (self.rows.len() / 6 + changed * (4 + self.open.word_count()) / 12) as u64
    }

    fn delete_explanations(&mut self, core: &mut Core) {
        while let Some(clause) = self.explanations.pop_if(|&mut clause| !core.is_reason(clause)) {
            if !core.arena.header(clause).is_garbage() {
                core.delete(clause);
                self.garbage += 1;
            }
        }
    }

    /// Reads the trail, and gives an open basic column to each row that can have one.
    fn update(&mut self, core: &mut Core) {
        self.delete_explanations(core);
        for (column, &var) in self.variables.iter().enumerate() {
            self.open.set(column, core.trail.is_open(var));
            self.true_columns.set(column, core.trail.is_true(var.lit(true)));
        }
        for index in 0..self.rows.len() {
            let row = &self.rows[index];
            if !self.open.get(row.basic) {
                let open = row.equation.columns.ones_within(&self.open).next();
                core.ticks += 1 + open.map_or(0, |column| self.pivot(index, column));
            }
        }
        core.ticks += (self.variables.len() + self.rows.len()) as u64 / 3;
    }

    /// The clause with which a row is false or implies its basic variable, without the literals of
    /// the root. Those of the highest levels come first, after an open one.
    fn explain(&mut self, index: usize, core: &mut Core) -> Option<Vec<Lit>> {
        let Row { equation: Equation { columns, is_odd }, basic, watch } = &mut self.rows[index];
        if watch != basic && self.open.get(*watch) && columns.get(*watch) {
            return None;
        }
        core.ticks += 1 + self.open.word_count() as u64 / 8;
        if let Some(other) = columns.ones_within(&self.open).find(|column| column != basic) {
            *watch = other;
            return None;
        }
        let is_unmet = columns.dot(&self.true_columns) != *is_odd;
        if !is_unmet && !self.open.get(*basic) {
            return None;
        }
        let literal = |column: usize| match self.open.get(column) {
            true => self.variables[column].lit(is_unmet),
            false => self.variables[column].lit(!self.true_columns.get(column)),
        };
        let trail = &core.trail;
        let level =
            |lit: Lit| if trail.is_open(lit.var()) { u32::MAX } else { trail.level_of(lit) };
        let mut clause: Vec<Lit> =
            columns.ones().map(literal).filter(|&lit| level(lit) > 0).collect();
        if clause.len() > 1 {
            clause.select_nth_unstable_by_key(1, |&lit| Reverse(level(lit)));
        }
        core.ticks += 4 + clause.len() as u64;
        Some(clause)
    }
}

impl Searcher {
    /// Only before the search has begun.
    pub fn add_parities(&mut self, gauss: Gauss) {
        self.keep(&gauss.variables);
        self.gauss = Some(Box::new(gauss));
    }

    /// Reclaims the deleted explanations, if they are many. Reductions do that too, but they come only
    /// after conflicts, and millions of calls may meet none.
    pub(super) fn collect_explanations(&mut self) {
        let most =
            (MAX_GARBAGE + self.core.variable_count() as u64) / self.core.options.interval_divisor;
        if let Some(mut gauss) = self.gauss.take_if(|gauss| gauss.garbage > most) {
            self.backtrack(0);
            gauss.delete_explanations(&mut self.core);
            gauss.disown_explanations();
            gauss.garbage = 0;
            self.core.collect_redundant();
            self.gauss = Some(gauss);
        }
    }

    /// Acts on what the parity constraints imply. Returns false if that is nothing.
    pub(super) fn propagate_parities(&mut self, subscribers: &mut Subscribers) -> bool {
        let Some(gauss) = &mut self.gauss else { return false };
        gauss.update(&mut self.core);
        let assigned = self.core.trail.literals().len();
        for index in 0..gauss.rows.len() {
            let Some(clause) = gauss.explain(index, &mut self.core) else { continue };
            let &[first, second, ..] = &clause[..] else {
                self.backtrack(0);
                self.core.derive(&clause, Header::IRREDUNDANT);
                return true;
            };
            if self.core.trail.is_open(first.var()) {
                gauss.explanations.extend(assert_clause(&mut self.core, &clause, Header::MAX_GLUE));
            } else {
                let stored = self.core.derive(&clause, Header::learned(Header::MAX_GLUE));
                gauss.explanations.extend(stored);
                self.handle(
                    stored.map_or(Conflict::Binary([first, second]), Conflict::Long),
                    subscribers,
                );
                return true;
            }
        }
        self.core.trail.literals().len() > assigned
    }
}
