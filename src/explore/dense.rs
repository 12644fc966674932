//! A formula with dense numbers for its variables, and for others that a question names.

use std::borrow::Cow;

use tailcut_instances::{Assignment, Cnf, Lit, Renumbering, Var};

pub(super) struct Dense<'a> {
    /// Its first clauses are those of the given formula, in their order.
    pub formula: Cow<'a, Cnf>,
    renumbering: Option<Renumbering>,
    given: &'a Cnf,
    /// The variables of a model: those of the file, and any later ones that were named.
    shown: usize,
}

impl<'a> Dense<'a> {
    /// The `named` variables may be beyond the formula's, unless XOR lines have taken those numbers.
    pub fn new(given: &'a Cnf, named: impl Iterator<Item = Var> + Clone) -> Self {
        let last = named.clone().map(|var| var.index() + 1).max().unwrap_or(0);
        let shown = given.given_variable_count().max(last);
        let as_given = Self { formula: Cow::Borrowed(given), renumbering: None, given, shown };
        if last <= given.variable_count() && !given.is_sparse() {
            return as_given;
        }
        let mut formula = given.clone();
        // A tautology gives its variable a number.
        named.for_each(|var| formula.add_clause(&[var.lit(true), var.lit(false)]));
        let (dense, renumbering) = formula.renumbered().unzip();
        Self { formula: Cow::Owned(dense.unwrap_or(formula)), renumbering, ..as_given }
    }

    /// Adds a unit clause for each of `literals`, whose variables must have been named.
    pub fn add_units(&mut self, literals: &[Lit]) {
        for &lit in literals {
            let unit = [self.lit(lit)];
            self.formula.to_mut().add_clause(&unit);
        }
    }

    /// For a literal of the formula or of a named variable.
    pub fn lit(&self, given: Lit) -> Lit {
        self.renumbering.as_ref().map_or(given, |renumbering| renumbering.dense(given))
    }

    pub fn original(&self, dense: Lit) -> Lit {
        self.renumbering.as_ref().map_or(dense, |renumbering| renumbering.original(dense))
    }

    /// The values that a model of the file gives to the variables here.
    pub fn values(&self, given: &Assignment) -> Vec<Lit> {
        let variables = (0..self.formula.variable_count()).map(Var::from_index);
        let value = |var: Var| {
            let original = self.original(var.lit(true));
            (original.var().index() < self.given.given_variable_count())
                .then(|| var.lit(given.satisfies(original)))
        };
        variables.filter_map(value).collect()
    }

    /// A model in the numbers of the file, unless it breaks an XOR line.
    pub fn restore(&self, dense: Assignment) -> Option<Assignment> {
        let mut model = self.renumbering.as_ref().map(|back| back.restore(&dense)).unwrap_or(dense);
        if let Some(xors) = self.given.xor_lines() {
            model = Some(xors.as_given(&model))
                .filter(|model| xors.first_false(|lit| model.satisfies(lit)).is_none())?;
        }
        model.grow(self.shown);
        Some(model)
    }
}
