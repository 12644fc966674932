//! Python's integers as literals.

use pyo3::{
    exceptions::{PyMemoryError, PyOverflowError, PyTypeError},
    prelude::*,
    types::{PyBool, PyList},
};
use tailcut::{Lit, Var, bindings::most_variables};

use crate::error::Error;

/// Reads lists of literals, one after another.
pub(crate) struct LiteralReader {
    literals: Vec<Lit>,
    /// There is memory for so many variables. Asking the system takes too long to do it each time.
    variables: usize,
}

impl LiteralReader {
    pub(crate) fn new() -> Self {
        Self { literals: Vec::new(), variables: 1 << 16 }
    }

    pub(crate) fn read(&mut self, numbers: &Bound<'_, PyAny>) -> PyResult<&[Lit]> {
        self.literals.clear();
        match numbers.cast_exact::<PyList>() {
            Ok(list) => list.iter().try_for_each(|number| self.push(&number))?,
            Err(_) => numbers.try_iter()?.try_for_each(|number| self.push(&number?))?,
        }
        Ok(&self.literals)
    }

    /// Passes each of `clauses` to `add`. An error names the clause.
    pub(crate) fn read_clauses(
        &mut self,
        clauses: &Bound<'_, PyAny>,
        mut add: impl FnMut(&[Lit]) -> PyResult<()>,
    ) -> PyResult<()> {
        let py = clauses.py();
        for (place, clause) in clauses.try_iter()?.enumerate() {
            let placed = |error: PyErr| {
                PyErr::from_type(
                    error.get_type(py),
                    format!("clauses[{place}]: {}", error.value(py)),
                )
            };
            add(self.read(&clause?).map_err(placed)?)?;
            if place % 65_536 == 0 {
                py.check_signals()?;
            }
        }
        Ok(())
    }

    fn push(&mut self, number: &Bound<'_, PyAny>) -> PyResult<()> {
        let out_of_range = || {
            Error::new_err(format!("{number} is no literal: variables go from 1 to {}", Var::LIMIT))
        };
        let lit = match number.extract::<i32>() {
            Ok(value) if !number.is_exact_instance_of::<PyBool>() => {
                Lit::from_dimacs(value).ok_or_else(out_of_range)?
            }
            Err(error) if error.is_instance_of::<PyOverflowError>(number.py()) => {
                return Err(out_of_range());
            }
            _ => {
                return Err(PyTypeError::new_err(format!(
                    "{number:?} is no literal: give a whole number"
                )));
            }
        };
        if lit.var().index() >= self.variables {
            self.variables = most_variables();
            if lit.var().index() >= self.variables {
                let problem = format!(
                    "there is no memory for variable {}; number them from 1",
                    lit.var().lit(true)
                );
                return Err(PyMemoryError::new_err(problem));
            }
        }
        self.literals.push(lit);
        Ok(())
    }
}

pub(crate) fn numbers(literals: &[Lit]) -> Vec<i32> {
    literals.iter().map(|lit| lit.to_dimacs()).collect()
}
