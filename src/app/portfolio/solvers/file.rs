//! Reads the list of solvers.

use std::path::{Path, PathBuf};

use tailcut_instances::{ReadError, Source};
use tailcut_strategies::Strategy;

use super::{
    config::{Backend, SolverConfig, SolverKind, SolverLimits},
    section::{Section, TomlError},
};
use crate::{
    Engine,
    app::process::{CommandTemplate, amount},
};

const BUILT_IN: &str = include_str!("built_in.toml");

/// Room for thousands of solvers.
const MOST_BYTES: usize = 1 << 20;

#[derive(Debug, thiserror::Error)]
pub(crate) enum SolversError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{}, line {line}: {problem}", path.display())]
    Invalid { path: PathBuf, line: usize, problem: String },
}

/// What a file lists.
#[derive(Debug, PartialEq)]
pub(crate) struct SolverList {
    pub(crate) solvers: Vec<SolverConfig>,
    /// The command that prints the features of an instance.
    pub(crate) features: Option<CommandTemplate>,
}

/// The solvers of a file, or the built-in ones. `overrides` take precedence over the file.
pub(crate) fn read(
    path: Option<&Path>,
    overrides: SolverLimits,
) -> Result<SolverList, SolversError> {
    let text = match path {
        Some(path) => Source::open(path)?.into_text()?,
        None => BUILT_IN.to_owned(),
    };
    let path = path.unwrap_or(Path::new("built-in portfolio"));
    let mut list = parse(&text).map_err(|TomlError { at, problem }| {
        let line = 1 + text.bytes().take(at).filter(|&byte| byte == b'\n').count();
        SolversError::Invalid { path: path.to_owned(), line, problem }
    })?;
    for solver in &mut list.solvers {
        solver.limits = overrides.or(solver.limits);
        if let SolverKind::Command { program, .. } = &mut solver.kind {
            locate(program, path);
        }
    }
    if let Some(CommandTemplate { program, .. }) = &mut list.features {
        let mut located = program.to_string_lossy().into_owned();
        locate(&mut located, path);
        *program = located.into();
    }
    Ok(list)
}

/// A relative path means a program beside the file, if there is one.
fn locate(program: &mut String, file: &Path) {
    let beside = file.with_file_name(&*program);
    if let Some(beside) = beside.to_str().filter(|_| program.contains('/') && beside.exists()) {
        *program = beside.to_owned();
    }
}

fn parse(text: &str) -> Result<SolverList, TomlError> {
    if text.len() > MOST_BYTES {
        return Err(TomlError {
            at: MOST_BYTES,
            problem: "a list of solvers may hold 1 MiB at most".into(),
        });
    }
    let mut file = Section::parse(text)?;
    let defaults = limits(&mut file)?;
    let features = file.words("features")?.and_then(CommandTemplate::from_words);
    let sections = file.sections("solver")?;
    file.expect_no_more()?;
    let mut solvers: Vec<SolverConfig> = Vec::new();
    for mut section in sections {
        let solver = solver(&mut section, defaults)?;
        if solvers.iter().any(|earlier| earlier.name == solver.name) {
            let name = solver.name;
            return Err(section
                .error(format!("there is already a solver `{name}`; give each its own `name`")));
        }
        solvers.push(solver);
    }
    if solvers.is_empty() && features.is_none() {
        return Err(file.error("there is no `[[solver]]` in this file"));
    }
    Ok(SolverList { solvers, features })
}

fn solver(section: &mut Section, defaults: SolverLimits) -> Result<SolverConfig, TomlError> {
    let name = section.text("name")?;
    let engine = section.value("engine", |text| text.to_lowercase().parse::<Engine>())?;
    let (usual_name, kind, mut arguments) =
        match (engine, section.words("command")?, section.text("minizinc")?) {
            (Some(engine), None, None) => {
                let mut arguments = vec![format!("--engine={engine}")];
                let strategy = section.value("strategy", str::parse::<Strategy>)?;
                arguments.extend(strategy.map(|strategy| format!("--strategy={strategy}")));
                (engine.to_string(), SolverKind::Engine, arguments)
            }
            (None, Some(mut words), None) if !words.is_empty() => {
                let program = words.remove(0);
                let name = program.rsplit('/').next().unwrap_or_default().to_owned();
                (name, SolverKind::Command { program, package: section.text("package")? }, words)
            }
            (None, None, Some(id)) => {
                let compile_arguments = section.words("compile-args")?.unwrap_or_default();

                (id.clone(), SolverKind::MiniZinc(Backend { id, compile_arguments }), Vec::new())
            }
            _ => {
                return Err(section
                    .error("a solver needs exactly one of `engine`, `command` and `minizinc`"));
            }
        };
    arguments.extend(section.words("args")?.unwrap_or_default());
    let solver = SolverConfig {
        name: name.unwrap_or(usual_name),
        kind,
        arguments,
        share: section.value("share", share)?.unwrap_or(1.0),
        pre_schedule: section.value("pre-schedule", amount::time)?,
        limits: limits(section)?.or(defaults),
    };
    section.expect_no_more()?;
    if solver.name.contains(char::is_control) {
        return Err(section.error("a name must be one line of text"));
    }
    Ok(solver)
}

fn share(text: &str) -> Result<f64, String> {
    (text.parse().ok().filter(|share: &f64| share.is_finite() && *share > 0.0)).ok_or_else(|| {
        format!("`{text}` is not a plain number above 0, such as 2; a time goes in `pre-schedule`")
    })
}

fn limits(section: &mut Section) -> Result<SolverLimits, TomlError> {
    Ok(SolverLimits {
        memory_limit: section.value("memory-limit", amount::memory)?,
        waiting_time: section.value("waiting-time", amount::time)?,
        restart_time: section.value("restart-time", amount::time)?,
    })
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::app::portfolio::fuzz;

    const FILE: &str = r#"memory-limit = "2G"
[[solver]]
command = ["bin/minisat", "{instance}", "{result}"]
pre-schedule = 1.5
[[solver]]
name = "free"
minizinc = "gecode"
args = ["-f", "-r", 7]
memory-limit = "500MB"
restart-time = "1m"
"#;

    fn read_bytes(bytes: &[u8]) -> Result<SolverList, SolversError> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), bytes).unwrap();
        read(Some(file.path()), SolverLimits::default())
    }

    #[test]
    fn a_solvers_settings_beat_the_files() {
        let [minisat, free] = &parse(FILE).unwrap().solvers[..] else { panic!() };
        assert_eq!(
            (&*minisat.name, minisat.pre_schedule),
            ("minisat", Some(Duration::from_millis(1500)))
        );
        assert_eq!(minisat.limits.memory_limit, Some(2_000_000_000));
        assert_eq!(free.limits.memory_limit, Some(500_000_000));
        assert_eq!(
            (free.limits.waiting_time().as_secs(), free.limits.restart_time().as_secs()),
            (2, 60)
        );
        assert_eq!(free.arguments, ["-f", "-r", "7"]);
    }

    #[test]
    fn a_file_as_people_save_it_reads_like_the_clean_one() {
        let utf16 = format!("\u{feff}{FILE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [
            utf16,
            format!("\u{feff}\n\n{}", FILE.replace('\n', "\r\n\r\n")).into_bytes(),
            FILE.replace('\n', "\r").into_bytes(),
            FILE.replace("solver", "Solver").replace("memory-limit", "MEMORY_LIMIT").into_bytes(),
        ] {
            assert_eq!(read_bytes(&bytes).unwrap(), parse(FILE).unwrap());
        }
    }

    #[test]
    fn a_mistake_is_named_with_its_line() {
        for (right, wrong, message) in [
            ("memory-limit = \"2G\"", "My solvers", "line 1: \"My solvers\" is not TOML"),
            ("\"2G\"", "2048", "line 1: `memory-limit`: `2048` is not a size"),
            ("1.5", "1,5", "line 4: \"pre-schedule = 1,5\" is not TOML"),
            ("pre-schedule = 1.5", "share = '2s'", "line 4: `share`: `2s` is not a plain number"),
            ("pre-schedule = 1.5", "share = '5m'", "line 4: `share`: `5m` is not a plain number"),
            ("pre-schedule", "presolve", "line 4: `presolve` is not a known key"),
            ("[\"-f\", \"-r\", 7]", "\"-f -r 7\"", "line 8: `args` must be a list"),
            ("\"free\"", "\"minisat\"", "line 5: there is already a solver `minisat`"),
            ("name = \"free\"", "engine = \"cdcl\"", "line 5: a solver needs exactly one of"),
            ("minizinc = \"gecode\"", "engine = \"fast\"", "line 7: `engine`: "),
        ] {
            let error = read_bytes(FILE.replace(right, wrong).as_bytes()).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }

    #[test]
    fn a_damaged_file_is_refused_or_lists_usable_solvers() {
        for text in fuzz::mutants(FILE).chain(fuzz::mutants(BUILT_IN)) {
            match parse(&text) {
                Ok(list) => assert!(list.solvers.iter().all(|solver| solver.share > 0.0), "{text}"),
                Err(error) => assert!(error.at <= text.len(), "{text}"),
            }
        }
    }
}
