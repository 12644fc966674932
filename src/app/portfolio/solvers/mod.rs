//! The solvers of a portfolio, and the TOML file that lists them.

mod file;
mod section;

use std::{ffi::OsString, time::Duration};

pub(crate) use file::read;

use crate::app::process::{MissingProgram, Template, require_program, restarts::SEED};

/// Stands for the formula, as plain DIMACS.
pub(super) const INSTANCE: &str = "{instance}";

/// Stands for a file to which the solver writes its answer, as MiniSat does.
pub(super) const RESULT: &str = "{result}";

pub(super) const MINIZINC: &str = "minizinc";

/// One program under one setting.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Solver {
    pub(crate) name: String,
    pub(super) kind: Kind,
    pub(super) arguments: Vec<String>,
    /// Its claim, relative to the others', on time that no schedule has given out.
    pub(super) share: f64,
    /// Its time in the static schedule that comes first.
    pub(super) pre_schedule: Option<Duration>,
    pub(super) rules: Rules,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// `tailcut solve`.
    Engine,
    /// A program that reads DIMACS.
    Command {
        program: String,
        package: Option<String>,
    },
    MiniZinc(Backend),
}

/// What decides a model's FlatZinc. Solvers that agree in it share one compilation.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Backend {
    pub(super) id: String,
    pub(super) compile_arguments: Vec<String>,
}

/// Settings that can be made for one solver, for a whole file, or on the command line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rules {
    pub(crate) memory_limit: Option<u64>,
    pub(crate) waiting_time: Option<Duration>,
    pub(crate) restart_time: Option<Duration>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Unusable {
    #[error("no solver in the list reads {0}")]
    WrongKind(&'static str),
    #[error(transparent)]
    Missing(#[from] MissingProgram),
}

/// A solver's name, and the program that it lacks.
type Absent = (String, MissingProgram);

/// The solvers for models, or else for formulas and squares: those that are installed, of which
/// there is at least one, and those that are not.
pub(super) fn usable(
    solvers: Vec<Solver>,
    for_models: bool,
) -> Result<(Vec<Solver>, Vec<Absent>), Unusable> {
    let (mut installed, mut missing) = (Vec::new(), Vec::new());
    for solver in solvers.into_iter().filter(|solver| solver.reads_flatzinc() == for_models) {
        match solver.require_installed() {
            Ok(()) => installed.push(solver),
            Err(program) => missing.push((solver.name, program)),
        }
    }
    if !installed.is_empty() {
        return Ok((installed, missing));
    }
    let wanted = if for_models {
        "MiniZinc; add one with `minizinc = \"gecode\"`"
    } else {
        "formulas; add one with `engine` or `command`"
    };
    Err(missing
        .into_iter()
        .next()
        .map_or(Unusable::WrongKind(wanted), |(_, program)| program.into()))
}

impl Solver {
    pub(super) fn reads_flatzinc(&self) -> bool {
        matches!(self.kind, Kind::MiniZinc(_))
    }

    /// Whether another seed gives another run.
    pub(super) fn is_seeded(&self) -> bool {
        self.kind == Kind::Engine || self.mentions(SEED)
    }

    pub(super) fn mentions(&self, placeholder: &str) -> bool {
        self.arguments.iter().any(|argument| argument.contains(placeholder))
    }

    fn require_installed(&self) -> Result<(), MissingProgram> {
        match &self.kind {
            Kind::Engine => Ok(()),
            Kind::Command { program, package } => {
                require_program(program.as_ref(), package.as_deref())
            }
            Kind::MiniZinc(_) => require_program(MINIZINC.as_ref(), None),
        }
    }

    /// The command `program before… arguments… after…`.
    pub(super) fn command(
        &self,
        program: impl Into<OsString>,
        before: &[&str],
        after: &[&str],
    ) -> Template {
        let own = self.arguments.iter().map(String::as_str);
        let arguments = before.iter().copied().chain(own).chain(after.iter().copied());
        Template { program: program.into(), arguments: arguments.map(Into::into).collect() }
    }

    /// The words that decide how it behaves, by which its stored measurements are recognised.
    pub(super) fn identity(&self) -> Vec<String> {
        let kind = match &self.kind {
            Kind::Engine => vec!["tailcut".to_owned(), env!("CARGO_PKG_VERSION").to_owned()],
            Kind::Command { program, .. } => vec![program.clone()],
            Kind::MiniZinc(Backend { id, compile_arguments }) => {
                [&[MINIZINC.to_owned(), id.clone()], &compile_arguments[..]].concat()
            }
        };
        let memory = self.rules.memory_limit.map(|bytes| bytes.to_string());
        kind.into_iter().chain(self.arguments.iter().cloned()).chain(memory).collect()
    }
}

impl Rules {
    /// These settings, and those of `fallback` where there are none.
    pub(super) fn or(self, fallback: Self) -> Self {
        Self {
            memory_limit: self.memory_limit.or(fallback.memory_limit),
            waiting_time: self.waiting_time.or(fallback.waiting_time),
            restart_time: self.restart_time.or(fallback.restart_time),
        }
    }

    /// A solver keeps its core for this long after a solution. The default is sunny-cp2's.
    pub(super) fn waiting_time(self) -> Duration {
        self.waiting_time.unwrap_or(Duration::from_secs(2))
    }

    /// After this long without a solution, a solver that is behind starts again from the best
    /// known bound. The default is sunny-cp2's.
    pub(super) fn restart_time(self) -> Duration {
        self.restart_time.unwrap_or(Duration::from_secs(5))
    }
}
