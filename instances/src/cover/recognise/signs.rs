//! Works out which literal of each variable says that its candidate is chosen.
//!
//! In a cover's formula, the literals of any one clause all choose or all reject, and those of a
//! clause longer than two choose.

use super::neighbours;
use crate::{Cnf, Lit, Var};

/// The choosing literal of each variable that occurs in the formula.
pub(super) struct Signs(Vec<Option<bool>>);

impl Signs {
    /// `None` if no signs make the formula look like a cover.
    pub(super) fn infer(cnf: &Cnf) -> Option<Self> {
        let mut signs = Self(vec![None; cnf.variable_count()]);
        for &literal in cnf.clauses().filter(|clause| clause.len() > 2).flatten() {
            signs.set(literal)?;
        }
        let mut undecided = Vec::new();
        for clause in cnf.clauses() {
            if let &[first, second] = clause {
                if first.var() == second.var() {
                    return None;
                } else if !signs.is_used(first.var()) || !signs.is_used(second.var()) {
                    undecided.push([first, second]);
                } else if signs.chooses(first) != signs.chooses(second) {
                    return None;
                }
            }
        }
        signs.spread_over(&undecided)?;
        for clause in cnf.clauses() {
            if let &[literal] = clause {
                signs.0[literal.var().index()].get_or_insert(literal.is_positive());
            }
        }
        Some(signs)
    }

    pub(super) fn is_used(&self, var: Var) -> bool {
        self.0[var.index()].is_some()
    }

    pub(super) fn chosen(&self, var: Var) -> Lit {
        var.lit(self.0[var.index()].unwrap_or(true))
    }

    #[inline]
    pub(super) fn chooses(&self, literal: Lit) -> bool {
        self.0[literal.var().index()] == Some(literal.is_positive())
    }

    /// Makes `literal` the choosing one, unless its negation already is.
    fn set(&mut self, literal: Lit) -> Option<()> {
        let sign = self.0[literal.var().index()].get_or_insert(literal.is_positive());
        (*sign == literal.is_positive()).then_some(())
    }

    /// Carries signs along binary clauses, to the variables that are in no longer ones.
    fn spread_over(&mut self, pairs: &[[Lit; 2]]) -> Option<()> {
        let partners = neighbours(2 * self.0.len(), pairs.iter().map(|pair| pair.map(Lit::code)));
        let partners = |literal: Lit| partners[literal.code()].iter().map(|&c| Lit::from_code(c));
        let mut variables: Vec<Var> = pairs.iter().flatten().map(|literal| literal.var()).collect();
        // Known signs go first. A part that they do not reach starts from a guess: a candidate is
        // in no fewer conflicts than choices.
        variables.sort_by_key(|&var| !self.is_used(var));
        let mut visited = vec![false; self.0.len()];
        for start in variables {
            let positive = start.lit(true);
            let guess = partners(positive).len() <= partners(!positive).len();
            self.0[start.index()].get_or_insert(guess);
            let mut stack = vec![start];
            while let Some(var) = stack.pop() {
                if std::mem::replace(&mut visited[var.index()], true) {
                    continue;
                }
                let chosen = self.chosen(var);
                for literal in partners(chosen).chain(partners(!chosen).map(|rejects| !rejects)) {
                    self.set(literal)?;
                    stack.push(literal.var());
                }
            }
        }
        Some(())
    }
}
