//! `tailcut FILE [PROOF]`: the command line of Kissat and CaDiCaL, put into the words of `solve`.

use std::{
    ffi::{OsStr, OsString},
    fs::File,
    io,
    os::{fd::AsFd, unix::fs::FileTypeExt},
    path::Path,
};

use super::solve;
use crate::app::progress;

/// Their options that ask for nothing that changes the answer or its form.
const WITHOUT_EFFECT: [&str; 14] = [
    "-v",
    "--verbose",
    "-s",
    "--statistics",
    "-f",
    "--force",
    "--relaxed",
    "--sat",
    "--unsat",
    "--default",
    "--plain",
    "--no-color",
    "--no-colors",
    "--colors=false",
];

/// Their limits on work. To ignore one could leave a script waiting for good.
const WORK_LIMITS: [&str; 4] = ["-c", "-d", "--conflicts", "--decisions"];

/// Whether `words`, which name none of our commands, are meant for a SAT solver.
pub(super) fn is_meant(words: &[OsString]) -> bool {
    let Some(first) = words.first() else { return has_redirected_input() };
    let text = first.to_string_lossy();
    let is_ours = ["-h", "--help", "-V", "--version"].contains(&&*text);
    !is_ours && (text.starts_with('-') || text.contains(['.', '/']) || Path::new(first).exists())
}

/// The arguments of `solve` that do the same. Like those solvers it takes one thread, writes a
/// binary proof to a file, and stops at the first satisfiable call of incremental CNF.
pub(super) fn translate(words: &[OsString]) -> Result<Vec<OsString>, String> {
    let (mut flags, mut files) = (Vec::<OsString>::new(), Vec::new());
    let (mut threads, mut is_binary) = (OsString::from("--threads=1"), true);
    let mut words = words.iter();
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let (name, value) =
            text.split_once('=').map_or((&*text, None), |(name, value)| (name, Some(value)));
        let mut value_or_next = || {
            let next = || Some(words.next()?.to_string_lossy().into_owned());
            value.map(str::to_owned).or_else(next).ok_or(format!("{name} needs a value"))
        };
        let is_off = matches!(value, Some("0" | "false"));
        match name {
            _ if word == "-" || !text.starts_with('-') => files.push(word.clone()),
            "-t" | "--time" | "--timeout" => {
                flags.push(format!("--timeout={}", value_or_next()?).into())
            }
            "--seed" | "--memory-limit" => {
                flags.push(format!("{name}={}", value_or_next()?).into())
            }
            "--threads" => threads = format!("--threads={}", value_or_next()?).into(),
            "-q" | "--quiet" if is_off => {}
            "-q" | "--quiet" => flags.push("--quiet".into()),
            "-n" | "--no-witness" => flags.push("--no-model".into()),
            "--strict" | "--json" | "--exit-zero" => flags.push(word.clone()),
            "--no-binary" | "--binary" => is_binary = name == "--binary" && !is_off,
            _ if WITHOUT_EFFECT.contains(&name) || WITHOUT_EFFECT.contains(&&*text) => {}
            _ if WORK_LIMITS.contains(&name) => {
                return Err(format!(
                    "`{name}` limits the work, and tailcut limits only the time: give -t SECONDS"
                ));
            }
            _ if !name.starts_with("--") || is_flag_of_solve(name) => {
                return Err(format!(
                    "`{name}` is not an option of this form; see `tailcut solve --help`"
                ));
            }
            _ => progress::warn(format_args!(
                "`{text}` is ignored, since tailcut has no such option"
            )),
        }
    }
    let mut files = files.into_iter();
    let problem = files.next().unwrap_or_else(|| "-".into());
    if let Some(proof) = files.next() {
        let format = if is_binary && proof != "-" { "binary" } else { "text" };
        flags.extend([
            [OsStr::new("--proof="), &proof].join(OsStr::new("")),
            format!("--proof-format={format}").into(),
        ]);
    }
    if files.next().is_some() {
        return Err(
            "this form takes a problem and a proof; for several problems, use `tailcut solve`"
                .to_owned(),
        );
    }
    flags.sort();
    flags.dedup();
    Ok(["solve".into(), "--first-sat".into(), threads]
        .into_iter()
        .chain(flags)
        .chain(["--".into(), problem])
        .collect())
}

fn is_flag_of_solve(name: &str) -> bool {
    let solve = <solve::Args as clap::Args>::augment_args(clap::Command::new("solve"));
    solve.get_arguments().any(|flag| flag.get_long() == name.strip_prefix("--"))
}

/// Whether standard input is a pipe or a file, as in `tailcut < formula.cnf`.
fn has_redirected_input() -> bool {
    let input =
        io::stdin().as_fd().try_clone_to_owned().and_then(|copy| File::from(copy).metadata());
    input.is_ok_and(|input| input.is_file() || input.file_type().is_fifo())
}
