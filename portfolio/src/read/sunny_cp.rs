//! Reads the two files that sunny-cp makes its knowledge base from.
//!
//! ```text
//! NAME.info   instance|solver|goal|answer|time|value|{time: value, …}
//! NAME.feat   instance|[number, …]
//! ```

use std::{
    borrow::Cow,
    collections::HashSet,
    path::{Path, PathBuf},
};

use tailcut_instances::sheet::{Separator, SheetError, is_comment, plain, quoted};

use super::{
    cells::{at_line, duration, goal, number, numbered_feature},
    input::{ReadLog, ReadTableError, build, files_around, invalid, plain_name},
};
use crate::table::{Goal, Improvement, PerformanceTable, SolverRun, Status, TableBuilder};

/// What a spreadsheet leaves at the end of a line.
const PADDING: [char; 6] = ['|', ',', ';', '\t', ' ', '"'];

pub(super) struct Base {
    runs: PathBuf,
    features: Option<PathBuf>,
}

struct Record {
    instance: String,
    solver: String,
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
            builder.instance(&instance).goal(goal).run(&solver, run);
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
    let is_heading = |line: &str| {
        !line.contains(|c: char| c.is_ascii_digit())
            || !(line.contains('|') || line.trim_end_matches(PADDING).ends_with(['}', ']']))
    };
    let is_data = |line: &str| {
        let is_total = line.get(..6).is_some_and(|it| it.eq_ignore_ascii_case("total|"))
            && !line.contains(['{', '[']);
        !line.trim_matches(PADDING).is_empty() && !is_comment(line) && !is_total
    };
    let mut seen = HashSet::new();
    (text.lines().map(str::trim).zip(1..))
        .skip_while(move |(line, _)| is_heading(line))
        .filter(move |&(line, _)| is_data(line) && seen.insert(line))
}

/// The fields before the list that ends a line, and the items of that list. A spreadsheet may have
/// changed the separators, and added quotes.
fn split(line: &str, [open, close]: [char; 2]) -> Option<(Vec<Cow<'_, str>>, Vec<&str>)> {
    let (fields, list) = line.trim_end_matches(PADDING).strip_suffix(close)?.rsplit_once(open)?;
    let fields = fields.trim_end_matches([' ', '"']);
    let mark = fields.chars().next_back()?;
    let fields = Separator::Mark(mark).split(&fields[..fields.len() - mark.len_utf8()]);
    let between = [';', '\t'].into_iter().find(|&mark| list.contains(mark)).unwrap_or(',');
    let items = list.trim().split_terminator(between).map(|item| item.trim_matches([' ', '"']));
    Some((fields, items.collect()))
}

fn record(line: &str) -> Result<Record, String> {
    let (fields, history) = split(line, ['{', '}']).unwrap_or_default();
    let [instance, solver, aim, answer, time, value] = &fields[..] else {
        return Err("expected instance|solver|goal|answer|time|value|{time: value, …}".to_owned());
    };
    if instance.is_empty() || solver.is_empty() {
        return Err("the name of the instance or of the solver is missing".to_owned());
    }
    let [aim, answer, time, value] = &[aim, answer, time, value].map(|field| plain(field));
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
    let mut found = history.into_iter().map(improvement).collect::<Result<Vec<_>, _>>()?;
    let value = number(value)?;
    if found.is_empty() && goal.optimizes() && value.is_finite() {
        found.push(Improvement { seconds, value });
    }
    Ok(Record {
        instance: instance.to_string(),
        solver: solver.to_string(),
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
        if let Some(mut entry) = builder.known_instance(&instance) {
            is_used = true;
            for (name, value) in names.iter().zip(values) {
                entry.feature(name, value);
            }
        }
    }
    Ok(is_used)
}

fn vector(line: &str) -> Result<(String, Vec<f64>), String> {
    let (fields, values) = split(line, ['[', ']']).unwrap_or_default();
    let [instance] = &fields[..] else { return Err("expected instance|[number, …]".to_owned()) };
    Ok((instance.to_string(), values.into_iter().map(number).collect::<Result<_, _>>()?))
}

fn finite(cell: &str) -> Result<f64, String> {
    let value = number(cell)?;
    if value.is_finite() {
        Ok(value)
    } else {
        Err(format!("{} is not a finite number", quoted(cell)))
    }
}
