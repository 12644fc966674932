//! Reads the two files that sunny-cp makes its knowledge base from.
//!
//! ```text
//! NAME.info   instance|solver|goal|answer|time|value|{time: value, …}
//! NAME.feat   instance|[number, …]
//! ```

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

use tailcut_instances::sheet::{SheetError, quoted};

use super::{
    cells::{at_line, duration, goal, number, numbered_feature},
    input::{ReadLog, ReadTableError, build, files_around, invalid, plain_name},
};
use crate::table::{Goal, Improvement, PerformanceTable, SolverRun, Status, TableBuilder};

pub(super) struct Base {
    runs: PathBuf,
    features: Option<PathBuf>,
}

struct Record<'a> {
    instance: &'a str,
    solver: &'a str,
    goal: Goal,
    run: SolverRun,
}

impl Base {
    /// The base that `path` is the folder or a file of.
    pub fn at(path: &Path) -> Result<Option<Self>, ReadTableError> {
        let ends = |file: &Path, ending| file.is_file() && plain_name(file).ends_with(ending);
        if !(path.is_dir() || ends(path, ".info") || ends(path, ".feat")) {
            return Ok(None);
        }
        let files = files_around(path)?;
        let only = |ending| {
            let mut found: Vec<_> = files.iter().filter(|file| ends(file, ending)).collect();
            if ends(path, ending) {
                return Ok(Some(path.to_owned()));
            } else if found.len() > 1 {
                let problem =
                    format!("there are several {ending} files: put one base in each folder");
                return Err(invalid(path, problem));
            }
            Ok(found.pop().cloned())
        };
        match only(".info")? {
            Some(runs) => Ok(Some(Self { runs, features: only(".feat")? })),
            None if path.is_dir() => Ok(None),
            None => Err(invalid(path, "there is no .info file with the runs beside it")),
        }
    }

    pub fn read(
        &self,
        cutoff: Option<f64>,
        log: &mut ReadLog,
    ) -> Result<PerformanceTable, ReadTableError> {
        let text = log.text(&self.runs)?;
        let records = distinct_lines(&text).map(|(line, n)| record(line).map_err(at_line(n)));
        let records: Vec<_> =
            records.collect::<Result<_, _>>().map_err(|e| invalid(&self.runs, e))?;
        // The format logs every unfinished run with the time limit.
        let longest = records.iter().map(|record| record.run.seconds).fold(0.0, f64::max);
        let mut builder =
            PerformanceTable::builder(cutoff.or_else(|| self.named_cutoff()).unwrap_or(longest));
        for Record { instance, solver, goal, run } in records {
            builder.instance(instance).goal(goal).run(solver, run);
        }
        match &self.features {
            Some(path) => {
                let described =
                    read_features(&log.text(path)?, &mut builder).map_err(|e| invalid(path, e))?;
                log.warn_about(
                    path,
                    (!described).then_some("it describes none of the instances that have runs"),
                );
            }
            None => log.warn(format!("{}: there is no .feat file beside it", self.runs.display())),
        }
        build(builder, &self.runs)
    }

    /// The 1800 of `all_T1800.info`.
    fn named_cutoff(&self) -> Option<f64> {
        let seconds: u32 =
            plain_name(&self.runs).strip_suffix(".info")?.rsplit_once("_t")?.1.parse().ok()?;
        Some(seconds.into())
    }
}

/// The lines of data with their numbers. An exact repeat is a copy, not another measurement.
fn distinct_lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let is_heading =
        |line: &str| !line.contains('|') || !line.contains(|c: char| c.is_ascii_digit());
    let mut seen = HashSet::new();
    (text.lines().map(str::trim).zip(1..))
        .skip_while(move |(line, _)| is_heading(line))
        .filter(move |&(line, _)| !line.trim_matches('|').is_empty() && seen.insert(line))
}

fn fields(line: &str) -> Vec<&str> {
    line.trim_end_matches('|').split('|').map(|field| field.trim().trim_matches('"')).collect()
}

fn record(line: &str) -> Result<Record<'_>, String> {
    let [instance, solver, aim, answer, time, value, history] = fields(line)[..] else {
        return Err("expected instance|solver|goal|answer|time|value|{time: value, …}".to_owned());
    };
    let goal = goal(aim)?;
    let status = match answer.to_lowercase().as_str() {
        "sat" if goal.optimizes() => Status::Timeout,
        "sat" | "uns" | "opt" | "unb" => Status::Solved,
        "unk" => Status::Timeout,
        _ => {
            return Err(format!(
                "the answer {} is none of sat, uns, opt, unb and unk",
                quoted(answer)
            ));
        }
    };
    let seconds = finite(time).and_then(duration)?;
    let mut found = items(history, '{', '}')?.map(improvement).collect::<Result<Vec<_>, _>>()?;
    let value = number(value)?;
    if found.is_empty() && goal.optimizes() && value.is_finite() {
        found.push(Improvement { seconds, value });
    }
    Ok(Record {
        instance,
        solver,
        goal,
        run: SolverRun::new(status, seconds).with_improvements(found),
    })
}

/// An item of a Python dictionary, such as `u'3.0': 19.0`.
fn improvement(item: &str) -> Result<Improvement, String> {
    let (time, value) =
        item.split_once(':').ok_or_else(|| format!("{} is not `time: value`", quoted(item)))?;
    let seconds = finite(time.trim_matches([' ', 'u', 'U', '\'', '"'])).and_then(duration)?;
    Ok(Improvement { seconds, value: finite(value.trim())? })
}

/// Says whether any instance got features.
fn read_features(text: &str, builder: &mut TableBuilder) -> Result<bool, SheetError> {
    let (mut names, mut is_used) = (Vec::new(), false);
    for (line, line_number) in distinct_lines(text) {
        let (instance, values) = vector(line).map_err(at_line(line_number))?;
        if names.is_empty() {
            names = (1..=values.len()).map(numbered_feature).collect();
        }
        if values.len() != names.len() {
            let problem =
                format!("{} features, where the first line has {}", values.len(), names.len());
            return Err(at_line(line_number)(problem));
        }
        if let Some(mut entry) = builder.known_instance(instance) {
            is_used = true;
            for (name, value) in names.iter().zip(values) {
                entry.feature(name, value);
            }
        }
    }
    Ok(is_used)
}

fn vector(line: &str) -> Result<(&str, Vec<f64>), String> {
    let [instance, values] = fields(line)[..] else {
        return Err("expected instance|[number, …]".to_owned());
    };
    Ok((instance, items(values, '[', ']')?.map(number).collect::<Result<_, _>>()?))
}

fn items(list: &str, open: char, close: char) -> Result<impl Iterator<Item = &str>, String> {
    let inside = list.strip_prefix(open).and_then(|rest| rest.strip_suffix(close));
    let inside =
        inside.ok_or_else(|| format!("{} is not between {open} and {close}", quoted(list)))?;
    Ok(inside.trim().split_terminator(',').map(str::trim))
}

fn finite(cell: &str) -> Result<f64, String> {
    let value = number(cell)?;
    if value.is_finite() {
        Ok(value)
    } else {
        Err(format!("{} is not a finite number", quoted(cell)))
    }
}
