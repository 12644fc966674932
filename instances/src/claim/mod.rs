//! Reads a solver's answer, and checks it against the problem.

mod json;
mod lines;
mod several;

pub use several::Claims;

use crate::{
    Assignment, Cnf, Encoding, Lit, Problem, ReadError, Source, Square, Var, Violation,
    error::Diagnostics,
};

/// A solver's answer, as yet unchecked.
///
/// ```
/// use tailcut_instances::{Claim, Problem, Source};
///
/// let problem: Problem = "p cnf 2 2\n1 2 0\n-1 0\n".parse()?;
/// let output = Source::from_reader("output", "s SATISFIABLE\nv -1 2 0\n".as_bytes())?;
/// Claim::read(output, &problem)?.check(&problem)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// These literals satisfy the formula, or the square's [`Encoding`]. They may leave variables out.
    Model(Vec<Lit>),
    /// This completes the square.
    Completion(Square),
    /// There is a solution, which is not shown.
    Satisfiable,
    /// There is no solution.
    Unsatisfiable,
    /// The solver gave up.
    Unknown,
}

/// Why a claim is not confirmed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Objection {
    /// The clause at this index, from 0, has no true literal.
    #[error("clause {} has no true literal", .0 + 1)]
    FalseClause(usize),
    /// This variable is both true and false.
    #[error("variable {} is both true and false", .0.lit(true))]
    Contradiction(Var),
    /// The problem has no such variable.
    #[error("the problem has no variable {}", .0.lit(true))]
    UnknownVariable(Var),
    /// The square is no completion.
    #[error(transparent)]
    Square(#[from] Violation),
    /// A square is no answer to a formula.
    #[error("it is a square, and the problem is a formula")]
    WrongKind,
    /// The claim shows no solution. It may be true all the same.
    #[error("it holds no solution to check")]
    NoSolution,
    /// The XOR line at this index, from 0, does not have an odd number of true literals.
    #[error("XOR line {} is not satisfied", .0 + 1)]
    FalseXor(usize),
}

impl Claim {
    /// Reads `s` and `v` lines, a grid, the JSON of `tailcut solve`, or a result file of MiniSat.
    pub fn read(source: Source, problem: &Problem) -> Result<Self, ReadError> {
        let mut diagnostics = Diagnostics::new(source.name(), false);
        let text = source.into_text()?;
        let square = square_of(problem);
        match json::object(&text) {
            Some(object) => json::read(object, square, &diagnostics),
            None => lines::read(&text, square, &mut diagnostics),
        }
    }

    /// Confirms a solution. UNSAT is confirmed only by [`Square::contradiction`], or an empty clause.
    pub fn check(&self, problem: &Problem) -> Result<(), Objection> {
        match (self, problem) {
            (Self::Model(literals), Problem::Cnf(cnf)) => {
                Model::new(literals, cnf.variable_count())?.check(cnf)
            }
            (Self::Model(literals), Problem::Square(square)) => {
                let encoding = Encoding::new(square);
                let model = Model::new(literals, encoding.variable_count())?;
                Ok(square.check(&encoding.decode(&model.positive))?)
            }
            (Self::Completion(completion), Problem::Square(square)) => {
                Ok(square.check(completion)?)
            }
            (Self::Completion(_), Problem::Cnf(_)) => Err(Objection::WrongKind),
            (Self::Unsatisfiable, Problem::Square(square)) if square.contradiction().is_some() => {
                Ok(())
            }
            (Self::Unsatisfiable, Problem::Cnf(cnf)) if cnf.clauses().any(<[Lit]>::is_empty) => {
                Ok(())
            }
            _ => Err(Objection::NoSolution),
        }
    }

    /// The claim that a word such as `UNSAT` makes by itself.
    fn of_status(word: &str) -> Option<Self> {
        match word.to_ascii_uppercase().as_str() {
            "SAT" | "SATISFIABLE" => Some(Self::Satisfiable),
            "UNSAT" | "UNSATISFIABLE" => Some(Self::Unsatisfiable),
            "UNKNOWN" | "INDET" | "INDETERMINATE" | "TIMEOUT" => Some(Self::Unknown),
            _ => None,
        }
    }

    /// The claim of an answer that has a status, a solution, or both.
    fn combine(status: Option<Self>, solution: Option<Self>) -> Result<Self, &'static str> {
        match (status, solution) {
            (Some(Self::Unsatisfiable), Some(_)) => Err("it says UNSAT, and yet shows a solution"),
            (status, solution) => {
                solution.or(status).ok_or("it holds no solution to check, and no status")
            }
        }
    }
}

fn square_of(problem: &Problem) -> Option<&Square> {
    match problem {
        Problem::Cnf(_) => None,
        Problem::Square(square) => Some(square),
    }
}

/// The variables that a claim makes true, and those that it makes false. The rest satisfy nothing.
struct Model {
    positive: Assignment,
    negative: Assignment,
}

impl Model {
    fn new(literals: &[Lit], variables: usize) -> Result<Self, Objection> {
        let mut model = Self {
            positive: Assignment::all_false(variables),
            negative: Assignment::all_false(variables),
        };
        for &lit in literals {
            if lit.var().index() >= variables {
                return Err(Objection::UnknownVariable(lit.var()));
            }
            if model.has(!lit) {
                return Err(Objection::Contradiction(lit.var()));
            }
            let side = if lit.is_positive() { &mut model.positive } else { &mut model.negative };
            side.set_true(lit.var());
        }
        Ok(model)
    }

    fn has(&self, lit: Lit) -> bool {
        if lit.is_positive() { &self.positive } else { &self.negative }.value(lit.var())
    }

    fn check(&self, cnf: &Cnf) -> Result<(), Objection> {
        // A tautology holds whatever value a variable that is left out takes.
        let is_tautology = |clause: &[Lit]| {
            let mut sorted = clause.to_vec();
            sorted.sort_unstable();
            sorted.windows(2).any(|pair| pair[0] == !pair[1])
        };
        let is_false =
            |clause: &[Lit]| !clause.iter().any(|&lit| self.has(lit)) && !is_tautology(clause);
        if let Some(index) = cnf.plain_clauses().position(is_false) {
            return Err(Objection::FalseClause(index));
        }
        let Some(xors) = cnf.xor_lines() else { return Ok(()) };
        // A variable that is left out may take either value, and so breaks any line that it is in.
        let is_open = |line: &[Lit]| line.iter().any(|&lit| !self.has(lit) && !self.has(!lit));
        let broken =
            xors.lines.clauses().position(is_open).or(xors.first_false(|lit| self.has(lit)));
        broken.map_or(Ok(()), |index| Err(Objection::FalseXor(index)))
    }
}

/// A square in the symbols of `problem`, from the names of those in its cells, row by row.
fn completion(problem: &Square, rows: &[Vec<Option<String>>]) -> Result<Claim, String> {
    let order = problem.order();
    if rows.len() != order || rows.iter().any(|row| row.len() != order) {
        return Err(format!("expected a square of the problem's order, {order}"));
    }
    let mut completion = problem.clone();
    for (cell, name) in problem.cells().zip(rows.concat()) {
        let symbol = name.map(|name| {
            problem.symbol_named(&name).ok_or_else(|| {
                let (first, last) = (problem.symbol_name(0), problem.symbol_name(order - 1));
                let name = name.escape_debug();
                format!("{cell} holds {name}, but the problem's symbols are {first} to {last}")
            })
        });
        completion.set(cell, symbol.transpose()?);
    }
    Ok(Claim::Completion(completion))
}
