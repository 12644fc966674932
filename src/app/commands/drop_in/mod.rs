//! `tailcut FILE [PROOF]`: the command line of Kissat and CaDiCaL, put into the words of `solve`.
//!
//! An option is carried out, or ignored because it cannot change the answer or a file, or refused.

mod tuning;

use std::{
    collections::BTreeMap,
    ffi::{OsStr, OsString},
    fs::File,
    io,
    iter::Peekable,
    os::{
        fd::{AsFd, AsRawFd},
        unix::fs::FileTypeExt,
    },
    path::{Path, PathBuf},
    slice,
};

use self::tuning::Dialect;
use super::{Failure, solve};
use crate::app::output;

/// What the words so far ask for.
#[derive(Default)]
struct Request {
    /// The flags of `solve`, each with its value if it takes one. The last of a name counts.
    flags: BTreeMap<&'static str, Option<String>>,
    files: Vec<OsString>,
    wants_text_proof: bool,
    /// Why the second file, if there is one, is not meant for a DRAT proof.
    objections: Vec<String>,
    answer_file: Option<PathBuf>,
}

type Words<'a> = Peekable<slice::Iter<'a, OsString>>;

/// Whether `words`, which name none of our commands, are meant for a SAT solver.
pub(super) fn is_meant(words: &[OsString]) -> bool {
    let Some(first) = words.first() else { return has_redirected_input() };
    let text = first.to_string_lossy();
    let is_ours = ["-h", "--help", "-V", "--version"].contains(&&*text);
    !is_ours && (text.starts_with('-') || text.contains(['.', '/']) || Path::new(first).exists())
}

/// The arguments of `solve` that do the same. Like those solvers it takes one thread, writes a
/// binary proof to a file, and stops at the first satisfiable call of incremental CNF.
///
/// For `-w FILE`, this also sends standard output to that file.
pub(super) fn translate(words: &[OsString]) -> Result<Vec<OsString>, Failure> {
    let mut request =
        Request { flags: [("--threads", Some("1".into()))].into(), ..Request::default() };
    let mut words = words.iter().peekable();
    while let Some(word) = words.next() {
        match &*word.to_string_lossy() {
            "--" => request.files.extend(words.by_ref().cloned()),
            "-h" | "--help" | "--hhelp" | "--help-verb" => return Ok(vec!["--help".into()]),
            "--version" | "--banner" | "--build" | "--compiler" | "--copyright" | "--id" => {
                return Ok(vec!["--version".into()]);
            }
            text if text == "-" || !text.starts_with('-') => request.files.push(word.clone()),
            text => {
                let left = words.len();
                request.read_option(text, &mut words)?;
                if words.len() == left && !text.contains('=') {
                    request.check_for_stray_value(text, words.peek().copied())?;
                }
            }
        }
    }
    request.into_arguments()
}

impl Request {
    fn read_option(&mut self, text: &str, words: &mut Words<'_>) -> Result<(), String> {
        let (given, value) =
            text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value)));
        let negated = given.split_once("no-").filter(|(dashes, _)| ["-", "--"].contains(dashes));
        let name = negated.map_or(given.to_owned(), |(dashes, name)| [dashes, name].concat());
        let is_on = negated.is_none() && !matches!(value, Some("0" | "false"));
        let mut take_value = || {
            let next = || Some(words.next()?.to_string_lossy().into_owned());
            value.map(str::to_owned).or_else(next).ok_or(format!("`{given}` needs a value"))
        };
        match &*name {
            "-t" | "--time" | "--timeout" | "--maxtime" | "-cpu-lim" => match take_value()? {
                // CaDiCaL's way to say that there is no limit.
                time if name == "-t" && time == "0" => self.switch("--timeout", false),
                time => self.set("--timeout", time),
            },
            "--memory-limit" => self.set("--memory-limit", take_value()?),
            "-mem-lim" => self.set("--memory-limit", take_value()? + "MiB"),
            "--seed" | "--random" | "-r" => self.set("--seed", take_value()?),
            "--threads" => self.set("--threads", take_value()?),
            "-q" | "--quiet" => self.switch("--quiet", is_on),
            "-n" => self.switch("--no-model", true),
            "--witness" => self.switch("--no-model", !is_on),
            "--printsol" => self.switch("--no-model", take_value()? == "0"),
            "--strict" | "--stricter" | "--pedantic" => self.switch("--strict", is_on),
            "--json" => self.switch("--json", is_on),
            "--exit-zero" => self.switch("--exit-zero", is_on),
            "--binary" => self.wants_text_proof = !is_on,
            "-w" => self.answer_file = Some(words.next().ok_or("`-w` needs a file")?.into()),
            "--lrat" | "--frat" | "--veripb" | "--idrup" | "--lidrup" => {
                let objection = format!("`{text}`: tailcut writes proofs only in DRAT");
                self.objections.extend(is_on.then_some(objection));
            }
            "-v" | "-s" | "-f" | "-l" => {}
            "--status" if is_on => {}
            "--maxsol" => match take_value()? {
                count if count == "1" => {}
                count => {
                    return Err(format!(
                        "for several solutions, use `tailcut solve FILE --max-solutions {count}`"
                    ));
                }
            },
            "-c" | "-d" | "--conflicts" | "--decisions" | "--maxconfl" => {
                return Err(format!(
                    "`{name}` limits the work, and tailcut limits only the time: give -t SECONDS"
                ));
            }
            // These take a value in CryptoMiniSat, and none in CaDiCaL.
            "--restart" | "--transred" => {
                words.next_if(|word| value.is_none() && is_value(word));
            }
            "-m" => drop(take_value()?),
            _ if is_effort_level(text) => {}
            _ => {
                let dialect = tuning::dialect(&name).ok_or_else(|| refusal(text, given))?;
                let meaning = match dialect {
                    Dialect::Cadical => return Ok(()),
                    Dialect::CryptoMiniSat => {
                        take_value().map(|_| "CryptoMiniSat, whose second file is a FRAT proof")?
                    }
                    Dialect::MiniSat => "MiniSat, whose second file is the answer (here: -w FILE)",
                };
                self.objections.push(format!(
                    "`{given}` is an option of {meaning}; tailcut would write a DRAT proof there"
                ));
            }
        }
        Ok(())
    }

    /// Solvers differ in which options take a value: `-s 0` has one in CryptoMiniSat and none in Kissat.
    /// Such a value must not become the name of a proof.
    fn check_for_stray_value(&self, option: &str, next: Option<&OsString>) -> Result<(), String> {
        let is_problem = |word: &OsString| self.files.is_empty() && Path::new(word).exists();
        let Some(next) = next.filter(|word| is_value(word) && !is_problem(word)) else {
            return Ok(());
        };
        let next = next.display();
        Err(format!(
            "`{next}` after `{option}` may be a value or a file: join a value to its option with `=`, or write the file as ./{next}"
        ))
    }

    fn set(&mut self, flag: &'static str, value: String) {
        self.flags.insert(flag, Some(value));
    }

    fn switch(&mut self, flag: &'static str, is_on: bool) {
        self.flags.remove(flag);
        self.flags.extend(is_on.then_some((flag, None)));
    }

    fn into_arguments(mut self) -> Result<Vec<OsString>, Failure> {
        let (problem, proof) = match &self.files[..] {
            [] => ("-".into(), None),
            [problem] => (problem.clone(), None),
            [problem, proof] => (problem.clone(), Some(proof.clone())),
            _ => return Err(
                "this form takes a problem and a proof; for several problems, use `tailcut solve`"
                    .into(),
            ),
        };
        let mut arguments = vec!["solve".into(), "--first-sat".into()];
        if let Some(proof) = &proof {
            self.objections.pop().map_or(Ok(()), Err)?;
            let is_text = self.wants_text_proof || proof == "-";
            self.set("--proof-format", if is_text { "text" } else { "binary" }.into());
            arguments.push([OsStr::new("--proof="), proof].join(OsStr::new("")));
        }
        if let Some(path) = self.answer_file.take() {
            redirect_output(&path, problem.as_ref(), proof.as_ref().map(Path::new))?;
            self.switch("--quiet", true);
        }
        arguments.extend(self.flags.into_iter().map(|(flag, value)| {
            value.map_or(flag.into(), |value| format!("{flag}={value}").into())
        }));
        arguments.extend(["--".into(), problem]);
        Ok(arguments)
    }
}

fn is_value(word: &OsStr) -> bool {
    let word = word.to_string_lossy();
    word.parse::<f64>().is_ok() || ["true", "false", "geom", "glue", "luby"].contains(&&*word)
}

/// CaDiCaL's `-O2`, `-P1` and `-L3`.
fn is_effort_level(option: &str) -> bool {
    let level = ["-O", "-P", "-L"].iter().find_map(|letter| option.strip_prefix(letter));
    level.is_some_and(|level| level.parse::<u32>().is_ok())
}

fn refusal(option: &str, name: &str) -> String {
    let solve = <solve::Args as clap::Args>::augment_args(clap::Command::new("solve"));
    let long = name.strip_prefix("--");
    if long.is_some() && solve.get_arguments().any(|flag| flag.get_long() == long) {
        format!("`{name}` needs the command: see `tailcut solve --help`")
    } else {
        format!(
            "tailcut does not implement `{option}`; `tailcut solve --help` lists what it can do"
        )
    }
}

/// Makes `path` our standard output, as a shell's `>` does.
fn redirect_output(path: &Path, problem: &Path, proof: Option<&Path>) -> Result<(), Failure> {
    if proof.is_some_and(|proof| proof == "-" || output::is_stream(proof, io::stdout())) {
        return Err("with -w, the proof cannot go to standard output: name a file".into());
    }
    output::check_distinct(proof.into_iter().chain([path]), [problem])?;
    let file = File::create(path).map_err(|error| format!("{}: {error}", path.display()))?;
    // SAFETY: both descriptors are open, and nothing has been written to standard output yet.
    if unsafe { libc::dup2(file.as_raw_fd(), libc::STDOUT_FILENO) } < 0 {
        return Err(io::Error::last_os_error().into());
    }
    Ok(())
}

/// Whether standard input is a file, a pipe or a socket, as in `tailcut < formula.cnf`.
fn has_redirected_input() -> bool {
    let input =
        io::stdin().as_fd().try_clone_to_owned().and_then(|copy| File::from(copy).metadata());
    input
        .map(|input| input.file_type())
        .is_ok_and(|kind| kind.is_file() || kind.is_fifo() || kind.is_socket())
}
