//! Problems with known answers, and solvers made of shell scripts.

use crate::common::Sandbox;

/// Its only model is -1 2.
pub const FORMULA: &str = "p cnf 2 2\n1 2 0\n-1 0\n";

/// A script that solves [`FORMULA`].
pub const RIGHT: &str = "echo s SATISFIABLE; echo v -1 2 0; exit 10";

/// One pigeon too many for `holes`.
pub fn pigeonhole(holes: usize) -> String {
    let variable = |pigeon: usize, hole: usize| pigeon * holes + hole + 1;
    let mut clauses = Vec::new();
    for pigeon in 0..=holes {
        clauses.push((0..holes).map(|hole| format!("{} ", variable(pigeon, hole))).collect());
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole)))
        {
            clauses.push(format!("-{} -{} ", variable(pigeon, hole), variable(other, hole)));
        }
    }
    format!("p cnf {} {}\n{}0\n", (holes + 1) * holes, clauses.len(), clauses.join("0\n"))
}

/// A sandbox with [`FORMULA`] in `a.cnf`, and in `solvers.toml` a solver for each name, settings
/// and script. A script finds the instance in `$1`.
pub fn scripts(solvers: &[(&str, &str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.cnf", FORMULA);
    let mut list = String::new();
    for (name, settings, script) in solvers {
        sandbox.write(&format!("{name}.sh"), script);
        list +=
            &format!("[[solver]]\nname = '{name}'\ncommand = ['sh', '{name}.sh']\n{settings}\n");
    }
    sandbox.write("solvers.toml", list);
    sandbox
}
