//! A solver's command line, and the files of one run.

use std::{
    path::{Path, PathBuf},
    process::Command,
    str::FromStr,
};

use crate::{TAILCUT, suite::Entry};

#[derive(Clone)]
pub struct Solver {
    pub name: String,
    program: String,
    arguments: Vec<String>,
}

pub struct Files {
    pub problem: PathBuf,
    pub stdout: PathBuf,
    pub stderr: PathBuf,
    /// Where the model is: in `stdout`, unless the command names a file for it.
    pub answer: PathBuf,
    pub proof: Option<PathBuf>,
}

impl Solver {
    pub fn tailcut(with_proof: bool) -> Self {
        let proof = if with_proof { "--proof={proof}" } else { "" };
        format!("tailcut solve --threads 1 --seed {{seed}} {proof}")
            .parse()
            .expect("it is a command")
    }

    /// Whether it is any build of tailcut, and so reads squares as they are.
    pub fn is_tailcut(&self) -> bool {
        file_name(&self.program).starts_with("tailcut")
    }

    pub fn command(&self, files: &Files, seed: u64) -> Command {
        let mut command =
            Command::new(if self.program == "tailcut" { TAILCUT } else { &self.program });
        for argument in &self.arguments {
            let argument = match &files.proof {
                Some(proof) => argument.replace("{proof}", &proof.to_string_lossy()),
                None if argument.contains("{proof}") => continue,
                None => argument.clone(),
            };
            command.arg(
                (argument.replace("{seed}", &seed.to_string()))
                    .replace("{answer}", &files.answer.to_string_lossy())
                    .replace("{file}", &files.problem.to_string_lossy()),
            );
        }
        command
    }

    fn mentions(&self, placeholder: &str) -> bool {
        self.arguments.iter().any(|argument| argument.contains(placeholder))
    }
}

impl FromStr for Solver {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let named = text.split_once('=').filter(|(name, _)| !name.contains(char::is_whitespace));
        let command = named.map_or(text, |(_, command)| command).replace("{}", "{file}");
        // So that `--proof {proof}` is one argument, which is left out where no proof is wanted.
        let command = command.replace("--proof {proof}", "--proof={proof}");
        let mut words = command.split_whitespace().map(String::from);
        let program = words.next().ok_or("expected a command")?;
        let name = named.map_or(file_name(&program), |(name, _)| name).to_owned();
        let mut solver = Self { name, program, arguments: words.collect() };
        if !solver.mentions("{file}") {
            solver.arguments.push("{file}".into());
        }
        Ok(solver)
    }
}

impl Files {
    pub fn new(solver: &Solver, entry: &Entry, folder: &Path) -> Self {
        // A proof can be checked only against the formula that the solver was given.
        let gets_square = entry.is_square && solver.is_tailcut();
        Self {
            problem: if gets_square { &entry.original } else { &entry.formula }.clone(),
            stdout: folder.join("stdout"),
            stderr: folder.join("stderr"),
            answer: folder.join(if solver.mentions("{answer}") { "answer" } else { "stdout" }),
            proof: (solver.mentions("{proof}") && !gets_square).then(|| folder.join("proof")),
        }
    }
}

/// Numbers the solvers that share a name.
pub fn name_apart(solvers: &mut [Solver]) {
    for index in (1..solvers.len()).rev() {
        let earlier =
            solvers[..index].iter().filter(|other| other.name == solvers[index].name).count();
        if earlier > 0 {
            solvers[index].name += &format!("#{}", earlier + 1);
        }
    }
}

fn file_name(program: &str) -> &str {
    program.rsplit('/').next().unwrap_or(program)
}
