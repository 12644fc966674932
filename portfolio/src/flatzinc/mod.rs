//! FlatZinc, the flat form of a MiniZinc model: declarations, then constraints, then one goal.
//!
//! We read only enough to describe a model and to bound its objective. The solvers do the rest.

mod tokens;

use std::{
    fmt,
    io::{self, Write},
};

pub use tokens::Tokens;

/// The variable that we declare for an objective that has no declaration of its own.
const ALIAS: &str = "TAILCUT_OBJECTIVE";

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
    /// The variable that holds the objective.
    name: String,
    is_float: bool,
    output: Output,
}

/// What makes a solver print the objective of each solution.
///
/// A new variable is the last resort, since a solver's default search may branch on it. Gecode
/// leaves the objective for last, but would try every value of an alias from the lowest up.
enum Output {
    /// The model prints it itself.
    Given,
    /// An annotation at this place in the text.
    Annotated(usize),
    /// [`ALIAS`], for this constant or this element of an array without a list of elements.
    Aliased(String),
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
                    Some(Target::new(direction, tokens, &text[..constraints_at])?)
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

    /// The value, if this line of a solution assigns the objective's variable.
    pub fn objective_in<'a>(&self, line: &'a str) -> Option<&'a str> {
        let (name, value) = line.split_once('=')?;
        (name.trim() == self.target.as_ref()?.name).then(|| value.trim_matches([' ', ';']))
    }

    /// Whether the model itself prints the objective's variable, and not only our copy of it.
    pub fn prints_objective(&self) -> bool {
        self.target.as_ref().is_some_and(|target| matches!(target.output, Output::Given))
    }

    /// Reads the value that a solver printed for the objective.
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
        let Some(Target { direction, name, is_float, output }) = &self.target else {
            return out.write_all(self.text.as_bytes());
        };
        let (declarations, rest) = self.text.split_at(self.constraints_at);
        let kind = if *is_float { "float" } else { "int" };
        match output {
            Output::Given => out.write_all(declarations.as_bytes())?,
            Output::Annotated(at) => {
                let (before, after) = declarations.split_at(*at);
                write!(out, "{before} :: output_var{after}")?;
            }
            Output::Aliased(expression) => {
                writeln!(out, "{declarations}var {kind}: {name} :: output_var = {expression};")?;
            }
        }
        match (bound, direction) {
            (None, _) => {}
            (Some(bound), Direction::Minimize) => {
                writeln!(out, "constraint {kind}_le({name},{});", bound.moved_if_int(-1))?;
            }
            (Some(bound), Direction::Maximize) => {
                writeln!(out, "constraint {kind}_le({},{name});", bound.moved_if_int(1))?;
            }
        }
        out.write_all(rest.as_bytes())
    }
}

impl Target {
    fn new(
        direction: Direction,
        expression: Tokens<'_>,
        declarations: &str,
    ) -> Result<Self, NotFlatZinc> {
        let declared = |name: &str| items(declarations).find(|item| item.name() == Some(name));
        let first = expression.clone().next().ok_or(NotFlatZinc)?;
        let declaration = declared(first);
        let is_float = declaration.map_or(is_float(first), |item| item.type_tokens().any(is_float));
        // The `i` of `x[i]`.
        let variable = match expression.clone().nth(2) {
            Some(index) => declaration.and_then(|array| declared(array.element(index)?)),
            None => declaration,
        };
        let (name, output) = match variable.filter(|item| item.keyword() == "var") {
            Some(item) if item.tokens().any(|token| token == "output_var") => {
                (item.name(), Output::Given)
            }
            Some(item) => (item.name(), Output::Annotated(item.end_of_name())),
            None => (None, Output::Aliased(expression.collect())),
        };
        Ok(Self { direction, name: name.unwrap_or(ALIAS).to_owned(), is_float, output })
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

    /// Where the name of a declaration ends, in the model's text.
    fn end_of_name(self) -> usize {
        let mut tokens = self.tokens();
        tokens.by_ref().skip_while(|&token| token != ":").nth(1);
        self.at + self.text.len() - tokens.untrimmed_length()
    }

    /// The element of an array's declaration at `index`, which counts from 1.
    fn element(self, index: &str) -> Option<&'a str> {
        let list = self.tokens().skip_while(|&token| token != "=").skip(2);
        list.filter(|&token| token != ",").nth(index.parse::<usize>().ok()?.checked_sub(1)?)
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
        let added = " :: output_var;\nconstraint int_le(x,4);\n";
        assert_eq!(bounded(model, "5"), model.replacen(";\n", added, 1));
    }

    #[test]
    fn no_variable_is_added_where_the_objective_has_one() {
        let printed = "var 1..9: x:: output_var;solve minimize x;";
        assert_eq!(bounded(printed, "no bound"), printed);
        let listed = "var int: a;var int: b:: f(1) = a;array [1..2] of var int: x = [7,b];solve minimize x[2];";
        assert_eq!(bounded(listed, "no bound"), listed.replace("b::", "b :: output_var::"));
        let constant = bounded(&listed.replace("x[2]", "x[1]"), "no bound");
        assert!(
            constant.contains("var int: TAILCUT_OBJECTIVE :: output_var = x[1];"),
            "{constant}"
        );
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
        assert!(float.contains("float_le(x,0.5)"), "{float}");
        let int = bounded("predicate p(var float: x); var 1..9: x; solve maximize x;", "3");
        assert!(int.contains("int_le(4,x)"), "{int}");
    }

    #[test]
    fn a_model_that_is_cut_short_is_refused() {
        for text in ["", "var bool: x;", "constraint a(x);", "solve satisfy", "solve minimize;"] {
            assert!(FlatZinc::parse(text.to_owned()).is_err(), "{text}");
        }
    }
}
