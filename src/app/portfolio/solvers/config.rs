//! One solver of a portfolio: what to run, with which arguments and limits.

use std::{ffi::OsString, time::Duration};

use tailcut_portfolio::internal::scheduler::{RESTART_TIME, WAITING_TIME};

use crate::app::process::{CommandTemplate, MissingProgram, SEED, require_program};

/// Stands for a file to which the solver writes its answer, as MiniSat does.
pub(in crate::app::portfolio) const RESULT: &str = "{result}";

pub(in crate::app::portfolio) const MINIZINC: &str = "minizinc";

/// One program under one setting.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SolverConfig {
    pub(crate) name: String,
    pub(in crate::app::portfolio) kind: SolverKind,
    pub(in crate::app::portfolio) arguments: Vec<String>,
    /// Its weight in sharing the time that no schedule has assigned.
    pub(in crate::app::portfolio) share: f64,
    /// Its time in the static schedule that comes first.
    pub(in crate::app::portfolio) pre_schedule: Option<Duration>,
    pub(in crate::app::portfolio) limits: SolverLimits,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::app::portfolio) enum SolverKind {
    /// `tailcut solve`.
    Engine,
    /// A program that reads DIMACS.
    Command {
        program: String,
        package: Option<String>,
    },
    MiniZinc(Backend),
}

/// A MiniZinc solver and its compiler options. Solvers with the same backend share one compilation.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::app::portfolio) struct Backend {
    pub(in crate::app::portfolio) id: String,
    pub(in crate::app::portfolio) compile_arguments: Vec<String>,
}

/// Settings that can be made for one solver, for a whole file, or on the command line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct SolverLimits {
    pub(crate) memory_limit: Option<u64>,
    pub(crate) waiting_time: Option<Duration>,
    pub(crate) restart_time: Option<Duration>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum NoUsableSolver {
    #[error("no solver in the list reads {0}")]
    WrongKind(&'static str),
    #[error(transparent)]
    Missing(#[from] MissingProgram),
}

/// A solver's name, and the program that it lacks.
type Absent = (String, MissingProgram);

/// Splits the solvers for models, or else those for formulas and squares, into the installed and
/// the missing. It is an error if none is installed.
pub(in crate::app::portfolio) fn usable(
    solvers: Vec<SolverConfig>,
    for_models: bool,
) -> Result<(Vec<SolverConfig>, Vec<Absent>), NoUsableSolver> {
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
        .map_or(NoUsableSolver::WrongKind(wanted), |(_, program)| program.into()))
}

impl SolverConfig {
    pub(in crate::app::portfolio) fn reads_flatzinc(&self) -> bool {
        matches!(self.kind, SolverKind::MiniZinc(_))
    }

    /// Whether another seed gives another run.
    pub(in crate::app::portfolio) fn is_seeded(&self) -> bool {
        self.kind == SolverKind::Engine || self.mentions(SEED)
    }

    pub(in crate::app::portfolio) fn mentions(&self, placeholder: &str) -> bool {
        self.arguments.iter().any(|argument| argument.contains(placeholder))
    }

    fn require_installed(&self) -> Result<(), MissingProgram> {
        match &self.kind {
            SolverKind::Engine => Ok(()),
            SolverKind::Command { program, package } => {
                require_program(program.as_ref(), package.as_deref())
            }
            SolverKind::MiniZinc(_) => require_program(MINIZINC.as_ref(), None),
        }
    }

    /// The command `program before… arguments… after…`.
    pub(in crate::app::portfolio) fn command(
        &self,
        program: impl Into<OsString>,
        before: &[&str],
        after: &[&str],
    ) -> CommandTemplate {
        let own = self.arguments.iter().map(String::as_str);
        let arguments = before.iter().copied().chain(own).chain(after.iter().copied());
        CommandTemplate { program: program.into(), arguments: arguments.map(Into::into).collect() }
    }

    /// Everything that affects its behaviour. Stored measurements are looked up by a hash of this.
    pub(in crate::app::portfolio) fn identity(&self) -> Vec<String> {
        let kind = match &self.kind {
            SolverKind::Engine => vec!["tailcut".to_owned(), env!("CARGO_PKG_VERSION").to_owned()],
            SolverKind::Command { program, .. } => vec![program.clone()],
            SolverKind::MiniZinc(Backend { id, compile_arguments }) => {
                [&[MINIZINC.to_owned(), id.clone()], &compile_arguments[..]].concat()
            }
        };
        let memory = self.limits.memory_limit.map(|bytes| bytes.to_string());
        kind.into_iter().chain(self.arguments.iter().cloned()).chain(memory).collect()
    }
}

impl SolverLimits {
    /// These settings, and those of `fallback` where there are none.
    pub(in crate::app::portfolio) fn or(self, fallback: Self) -> Self {
        Self {
            memory_limit: self.memory_limit.or(fallback.memory_limit),
            waiting_time: self.waiting_time.or(fallback.waiting_time),
            restart_time: self.restart_time.or(fallback.restart_time),
        }
    }

    /// A solver keeps its core for this long after a solution. The default is sunny-cp2's.
    pub(in crate::app::portfolio) fn waiting_time(self) -> Duration {
        self.waiting_time.unwrap_or(Duration::from_secs_f64(WAITING_TIME))
    }

    /// After this long without a solution, a solver that is behind starts again from the best
    /// known bound. The default is sunny-cp2's.
    pub(in crate::app::portfolio) fn restart_time(self) -> Duration {
        self.restart_time.unwrap_or(Duration::from_secs_f64(RESTART_TIME))
    }
}
