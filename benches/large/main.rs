//! Writes large, easy formulas, on which a solver's time is loading and its memory is clauses.
//!
//!     cargo bench --bench large -- FOLDER [CLAUSES]...

mod families;

use std::{
    env,
    error::Error,
    fs::{self, File},
    path::Path,
};

use tailcut_instances::Cnf;
use tailcut_strategies::quantity;

type Family = fn(usize) -> Cnf;

const FAMILIES: [(&str, Family); 3] = [
    ("circuit", families::circuit),
    ("colouring", families::colouring),
    ("random", families::random),
];

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> =
        env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let Some((folder, sizes)) = arguments.split_first() else {
        eprintln!("usage: cargo bench --bench large -- FOLDER [CLAUSES]... (default: 1M 10M)");
        return Ok(());
    };
    let sizes = if sizes.is_empty() { &["1M", "10M"].map(String::from) } else { sizes };
    let folder = Path::new(folder);
    fs::create_dir_all(folder)?;
    let mut answers = String::from("file\tanswer\n");
    for size in sizes {
        let clauses = usize::try_from(quantity::count(size)?)?;
        for (family, make) in FAMILIES {
            let (name, cnf) = (format!("{family}-{size}.cnf"), make(clauses));
            cnf.write_dimacs(File::create(folder.join(&name))?)?;
            eprintln!("{name}: {} variables, {} clauses", cnf.variable_count(), cnf.clause_count());
            answers += &format!("{name}\tSAT\n");
        }
    }
    Ok(fs::write(folder.join("answers.tsv"), answers)?)
}
