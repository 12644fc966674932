//! Judges that share no code with the engine.

use std::{env, fmt::Write, fs, io, path::PathBuf, process::Command};

use crate::cdcl::{Proof, ProofFormat};
use tailcut_instances::{Cnf, Lit};
use tempfile::TempDir;
use varisat::ExtendFormula;

pub fn is_satisfiable(formula: &Cnf, assumptions: &[Lit]) -> bool {
    let mut solver = varisat::Solver::new();
    for clause in formula.clauses().chain(assumptions.chunks(1)) {
        let convert = |lit: &Lit| varisat::Lit::from_dimacs(lit.to_dimacs() as isize);
        solver.add_clause(&clause.iter().map(convert).collect::<Vec<_>>());
    }
    solver.solve().unwrap()
}

/// The DRAT checker `rate`.
pub struct Rate(TempDir);

impl Rate {
    pub fn find() -> Option<Self> {
        if Command::new("rate").arg("--version").output().is_ok() {
            return Some(Self(TempDir::new().unwrap()));
        }
        assert!(env::var_os("TAILCUT_REQUIRE_TOOLS").is_none(), "`rate` is not installed");
        // Written past the test harness, which hides what `eprintln!` prints in a test that passes.
        io::Write::write_all(
            &mut io::stderr(),
            b"skipped checking proofs: `rate` is not installed\n",
        )
        .unwrap();
        None
    }

    pub fn new_proof(&self, format: ProofFormat) -> Proof {
        Proof::new(fs::File::create(self.path("proof.drat")).unwrap(), format)
    }

    /// Checks the latest proof: every step of it if `is_thorough`, or else those that it needs.
    pub fn check(&self, formula: &Cnf, is_thorough: bool) -> Result<(), String> {
        let mut text = format!("p cnf {} {}\n", formula.variable_count(), formula.clause_count());
        for clause in formula.clauses() {
            clause.iter().for_each(|lit| write!(text, "{lit} ").unwrap());
            text.push_str("0\n");
        }
        fs::write(self.path("formula.cnf"), text).unwrap();
        let mut command = Command::new("rate");
        command.args(is_thorough.then_some("--forward"));
        let output =
            command.arg(self.path("formula.cnf")).arg(self.path("proof.drat")).output().unwrap();
        let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        if report.contains("s VERIFIED") { Ok(()) } else { Err(report) }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }
}
