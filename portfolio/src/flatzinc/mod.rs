//! FlatZinc, the flat form of a MiniZinc model: declarations, then constraints, then one goal.
//!
//! We read only enough to describe a model and to bound its objective. The solvers do the rest.

mod tokens;

use std::{
    fmt,
    io::{self, Write},
};

pub use tokens::Tokens;

/// The output variable that we add, so that a solver tells the objective of each solution.
pub const OBJECTIVE: &str = "TAILCUT_OBJECTIVE";

/// The lines with which FlatZinc and MiniZinc solvers end a solution or a search.
pub mod status {
    pub const SOLUTION: &str = "----------";
    pub const COMPLETE: &str = "==========";
    pub const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====";
    pub const UNBOUNDED: &str = "=====UNBOUNDED=====";
    pub const UNSAT_OR_UNBOUNDED: &str = "=====UNSATorUNBOUNDED=====";
    pub const UNKNOWN: &str = "=====UNKNOWN=====";
    pub const ERROR: &str = "=====ERROR=====";
}

/// A flat model.
pub struct FlatZinc {
    text: String,
    /// Where the declarations end.
    constraints_at: usize,
    target: Option<Target>,
}

/// What an optimization model asks for.
struct Target {
    direction: Direction,
    expression: String,
    is_float: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Minimize,
    Maximize,
}

/// The value of a solution. Those of one model are all of one type.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Objective {
    Int(i64),
    Float(f64),
}

#[derive(Debug, thiserror::Error)]
#[error("this is not FlatZinc: it does not end with a whole `solve` item")]
pub struct NotFlatZinc;

/// One declaration, constraint or goal, up to its semicolon.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    text: &'a str,
    at: usize,
}

impl FlatZinc {
    pub fn parse(text: String) -> Result<Self, NotFlatZinc> {
        let is_declaration = |item: &Item| !matches!(item.keyword(), "constraint" | "solve");
        let mut rest = items(&text).skip_while(is_declaration).peekable();
        let constraints_at = rest.peek().ok_or(NotFlatZinc)?.at;
        let solve = rest.last().filter(|item| item.keyword() == "solve").ok_or(NotFlatZinc)?;

        let mut tokens = solve.tokens();
        let target =
            match tokens.find(|token| matches!(*token, "satisfy" | "minimize" | "maximize")) {
                None => return Err(NotFlatZinc),
                Some("satisfy") => None,
                Some(word) => {
                    let direction =
                        if word == "minimize" { Direction::Minimize } else { Direction::Maximize };
                    let name = tokens.clone().next().ok_or(NotFlatZinc)?;
                    let declaration =
                        items(&text[..constraints_at]).find(|item| item.name() == Some(name));
                    let is_float =
                        declaration.map_or(is_float(name), |item| item.type_tokens().any(is_float));
                    Some(Target { direction, expression: tokens.collect(), is_float })
                }
            };
        Ok(Self { text, constraints_at, target })
    }

    pub fn items(&self) -> impl Iterator<Item = Item<'_>> {
        items(&self.text)
    }

    /// `None` for a model that only asks for a solution.
    pub fn direction(&self) -> Option<Direction> {
        self.target.as_ref().map(|target| target.direction)
    }

    /// Reads the value that a solver printed for [`OBJECTIVE`].
    pub fn read_objective(&self, text: &str) -> Option<Objective> {
        if self.target.as_ref()?.is_float {
            text.parse().ok().filter(|value: &f64| value.is_finite()).map(Objective::Float)
        } else {
            text.parse().ok().map(Objective::Int)
        }
    }

    /// Writes the model so that it reports its objective, and excludes solutions worse than `bound`.
    ///
    /// MIP solvers have no strict inequality, so an integer bound is moved by one. A float bound is
    /// not moved, since any step could skip the optimum: the solver may find that value again.
    pub fn write(&self, bound: Option<Objective>, mut out: impl Write) -> io::Result<()> {
        let (declarations, rest) = self.text.split_at(self.constraints_at);
        out.write_all(declarations.as_bytes())?;
        if let Some(Target { direction, expression, is_float }) = &self.target {
            let kind = if *is_float { "float" } else { "int" };
            writeln!(out, "var {kind}: {OBJECTIVE} :: output_var = {expression};")?;
            match (bound, direction) {
                (None, _) => {}
                (Some(bound), Direction::Minimize) => {
                    writeln!(out, "constraint {kind}_le({OBJECTIVE},{});", bound.moved_if_int(-1))?
                }
                (Some(bound), Direction::Maximize) => {
                    writeln!(out, "constraint {kind}_le({},{OBJECTIVE});", bound.moved_if_int(1))?
                }
            }
        }
        out.write_all(rest.as_bytes())
    }
}

fn items(text: &str) -> impl Iterator<Item = Item<'_>> {
    let mut tokens = Tokens::new(text);
    std::iter::from_fn(move || {
        let at = text.len() - tokens.rest().len();
        tokens.find(|&token| token == ";")?;
        Some(Item { text: &text[at..text.len() - tokens.untrimmed_length() - 1], at })
    })
}

/// Whether a token is the type `float` or a number of that type.
pub fn is_float(token: &str) -> bool {
    let is_number =
        token.trim_start_matches(['-', '+']).starts_with(|first: char| first.is_ascii_digit());
    token == "float" || is_number && token.contains(['.', 'e', 'E']) && !token.contains('x')
}

impl<'a> Item<'a> {
    pub fn tokens(self) -> Tokens<'a> {
        Tokens::new(self.text)
    }

    pub fn keyword(self) -> &'a str {
        self.tokens().next().unwrap_or_default()
    }

    /// The type of a declaration.
    pub fn type_tokens(self) -> impl Iterator<Item = &'a str> {
        self.tokens().take_while(|&token| token != ":")
    }

    /// The name of the variable or parameter that it declares. Those of a predicate do not count.
    pub fn name(self) -> Option<&'a str> {
        let name = self.tokens().skip_while(|&token| token != ":").nth(1);
        name.filter(|_| self.keyword() != "predicate")
    }
}

impl Direction {
    /// Whether `value` is strictly better than `bound`, as anything is than none.
    pub fn improves(self, value: Objective, bound: Option<Objective>) -> bool {
        bound.is_none_or(|bound| match self {
            Self::Minimize => value < bound,
            Self::Maximize => value > bound,
        })
    }
}

impl Objective {
    fn moved_if_int(self, step: i64) -> Self {
        match self {
            Self::Int(value) => Self::Int(value.saturating_add(step)),
            Self::Float(_) => self,
        }
    }

    pub fn to_json(self) -> serde_json::Value {
        match self {
            Self::Int(value) => value.into(),
            Self::Float(value) => value.into(),
        }
    }

    pub fn to_f64(self) -> f64 {
        match self {
            Self::Int(value) => value as f64,
            Self::Float(value) => value,
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(value) => write!(formatter, "{value}"),
            // FlatZinc tells a float by its point or exponent, which only this form keeps.
            Self::Float(value) => write!(formatter, "{value:?}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bounded(text: &str, value: &str) -> String {
        let model = FlatZinc::parse(text.to_owned()).unwrap();
        let mut written = Vec::new();
        model.write(model.read_objective(value), &mut written).unwrap();
        String::from_utf8(written).unwrap()
    }

    #[test]
    fn a_bound_goes_between_declarations_and_constraints() {
        let model =
            "var 1..9: x;\nconstraint int_ne(x,3); % solve\nsolve :: a(\"maximize\") minimize x;\n";
        let added = "var int: TAILCUT_OBJECTIVE :: output_var = x;\nconstraint int_le(TAILCUT_OBJECTIVE,4);\n";
        assert_eq!(bounded(model, "5"), model.replace("constraint", &format!("{added}constraint")));
    }

    #[test]
    fn a_float_objective_gets_a_float_bound() {
        let written = bounded("array [1..1] of var 0.0..9.0: x;solve maximize x[1];", "2");
        assert!(
            written.contains("var float: TAILCUT_OBJECTIVE :: output_var = x[1];"),
            "{written}"
        );
        assert!(written.contains("float_le(2.0,TAILCUT_OBJECTIVE)"), "{written}");
    }

    #[test]
    fn a_predicates_parameter_is_not_taken_for_the_objective() {
        let float = bounded("predicate p(var int: x); var 0.5..9.5: x; solve minimize x;", "0.5");
        assert!(float.contains("float_le(TAILCUT_OBJECTIVE,0.5)"), "{float}");
        let int = bounded("predicate p(var float: x); var 1..9: x; solve maximize x;", "3");
        assert!(int.contains("int_le(4,TAILCUT_OBJECTIVE)"), "{int}");
    }

    #[test]
    fn a_model_that_is_cut_short_is_refused() {
        for text in ["", "var bool: x;", "constraint a(x);", "solve satisfy", "solve minimize;"] {
            assert!(FlatZinc::parse(text.to_owned()).is_err(), "{text}");
        }
    }
}
