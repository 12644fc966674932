//! A problem in the forms that engines search, each made when it is first needed.
//!
//! The only way from what an engine found to a [`Solution`] is [`Instance::check`].

use std::{borrow::Cow, sync::OnceLock};

use tailcut_instances::{
    Assignment, Cnf, Encoding, EncodingForm, EncodingTooLarge, Problem, Renumbering,
    cover::{Cover, FormulaCover, SquareCover},
};
use tailcut_solver::latin::Layout;

use crate::{Error, Solution, error::Fault};

pub(crate) struct Instance<'a> {
    name: String,
    problem: Cow<'a, Problem>,
    renumbered: OnceLock<Option<(Cnf, Renumbering)>>,
    encoded_square: OnceLock<Result<Cnf, EncodingTooLarge>>,
    reduction: OnceLock<Option<Reduction>>,
    encoded_cover: OnceLock<Cnf>,
    layout: OnceLock<Layout>,
}

enum Reduction {
    Square(SquareCover),
    Formula(FormulaCover),
}

/// Which formula an engine searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    /// The formula as given, or a square's extended encoding. A proof must be of this one.
    Given,
    /// The problem's exact cover. It is the given formula where there is no cover.
    Reduced,
}

/// An engine's solution, not yet translated back or checked.
pub(crate) struct RawSolution {
    pub view: View,
    pub assignment: Assignment,
}

impl<'a> Instance<'a> {
    pub fn new(name: impl Into<String>, problem: Cow<'a, Problem>) -> Self {
        Self {
            name: name.into(),
            problem,
            renumbered: OnceLock::new(),
            encoded_square: OnceLock::new(),
            reduction: OnceLock::new(),
            encoded_cover: OnceLock::new(),
            layout: OnceLock::new(),
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// What filtering leaves of a square, or the exact cover that a formula encodes.
    pub fn cover(&self) -> Option<&Cover> {
        self.reduction().map(|reduction| match reduction {
            Reduction::Square(square) => square.cover(),
            Reduction::Formula(formula) => formula.cover(),
        })
    }

    /// The cover, laid out for local search. Its solutions are in the reduced view.
    pub fn layout(&self) -> Option<&Layout> {
        self.cover().map(|cover| self.layout.get_or_init(|| Layout::new(cover)))
    }

    pub fn formula(&self, view: View) -> Result<&Cnf, Error> {
        if view == View::Reduced
            && let Some(cover) = self.cover()
        {
            return Ok(self.encoded_cover.get_or_init(|| cover.encode()));
        }
        match self.problem() {
            Problem::Cnf(cnf) => Ok(self.dense(cnf)),
            Problem::Square(square) => {
                let encode = || Encoding::new(square).to_cnf(EncodingForm::Extended);
                let encoded = self.encoded_square.get_or_init(encode);
                encoded.as_ref().map_err(|&too_large| Fault::from(too_large).into())
            }
        }
    }

    /// Translates a solution back, and checks it against the problem as it was given.
    pub fn check(&self, raw: RawSolution) -> Result<Solution, Error> {
        let RawSolution { view, assignment } = raw;
        let reduction = if view == View::Reduced { self.reduction() } else { None };
        let wrong = |why: String| Error::from(Fault::WrongSolution(why));
        match self.problem() {
            Problem::Cnf(cnf) => {
                let mut model = match reduction {
                    Some(Reduction::Formula(cover)) => cover.decode(&assignment),
                    _ => assignment,
                };
                if let Some(renumbering) = self.renumbering() {
                    model = renumbering.restore(&model);
                }
                if let Some(xors) = cnf.xor_lines() {
                    model = xors.as_given(&model);
                }
                let is_right = cnf.is_satisfied_by(&model);
                is_right
                    .then_some(Solution::Model(model))
                    .ok_or_else(|| wrong("a clause is false".to_owned()))
            }
            Problem::Square(square) => {
                let filled = match reduction {
                    Some(Reduction::Square(cover)) => cover.decode(&assignment),
                    _ => Encoding::new(square).decode(&assignment),
                };
                square.check(&filled).map_err(|violation| wrong(violation.to_string()))?;
                Ok(Solution::Square(filled))
            }
        }
    }

    /// The way back to the variables as given, if the engines see others.
    pub fn renumbering(&self) -> Option<&Renumbering> {
        let Problem::Cnf(cnf) = self.problem() else { return None };
        self.renumbered.get_or_init(|| cnf.renumbered()).as_ref().map(|(_, back)| back)
    }

    fn dense<'b>(&'b self, cnf: &'b Cnf) -> &'b Cnf {
        self.renumbered.get_or_init(|| cnf.renumbered()).as_ref().map_or(cnf, |(dense, _)| dense)
    }

    fn reduction(&self) -> Option<&Reduction> {
        let reduce = || match self.problem() {
            Problem::Cnf(cnf) => FormulaCover::recognise(self.dense(cnf)).map(Reduction::Formula),
            Problem::Square(square) => Some(Reduction::Square(SquareCover::new(square))),
        };
        self.reduction.get_or_init(reduce).as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_assignment_never_becomes_a_solution() {
        for text in ["p cnf 3 2\n1 2 3 0\n-1 2 0\n", "1 . .\n. . .\n. . .\n"] {
            let instance = Instance::new("test", Cow::Owned(text.parse().unwrap()));
            for view in [View::Given, View::Reduced] {
                let all_false = RawSolution { view, assignment: Assignment::default() };
                assert!(instance.check(all_false).unwrap_err().to_string().contains("is wrong"));
            }
        }
    }
}
