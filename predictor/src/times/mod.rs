//! Run times to analyze: from a log of ours, or from any program as a list or a table.

mod cells;
pub mod delimited;
mod list;
mod logged;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use tailcut_strategies::{
    Unit,
    analysis::{Run, Sample},
};

use crate::LogError;
use delimited::{Row, Table, TableError, quoted};

const TIME: &[&str] = &[
    "time",
    "times",
    "runtime",
    "run_time",
    "seconds",
    "elapsed",
    "duration",
    "cpu_time",
    "wall_time",
];
const SOLVED: &[&str] = &["solved", "finished", "success", "status", "runstatus", "result"];
const TIMED_OUT: &[&str] = &["timed_out", "timedout", "censored", "timeout"];
const INSTANCE: &[&str] = &["instance", "instance_id", "problem", "benchmark", "file"];
const ENGINE: &[&str] = &["engine", "solver", "algorithm"];

/// The runs of one engine, by instance.
#[derive(Clone, Debug, PartialEq)]
pub struct RunTimes {
    /// The unit of a log. That of other times is not known.
    pub unit: Option<Unit>,
    /// The engine, if the source names it.
    pub engine: Option<String>,
    /// At least one instance, in order of name. Without names there is one, whose name is empty.
    pub instances: Vec<(String, Vec<Run>)>,
    /// The same runs in ticks, if they are counted in a unit that does not follow time.
    pub in_ticks: Option<Box<Self>>,
    /// What the user should know about how the source was read.
    pub warnings: Vec<String>,
}

/// Which runs to read, and how.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Only the engine of this name, or the only one whose name holds it.
    pub engine: Option<String>,
    /// Only the instance of this name, or the only one whose name holds it.
    pub instance: Option<String>,
    /// The unit in which to measure logged runs, in place of the log's own.
    pub unit: Option<Unit>,
    /// The time at which runs were stopped, where the times do not mark them.
    pub limit: Option<f64>,
}

/// Run times that cannot be read.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum TimesError {
    #[error(transparent)]
    Table(#[from] TableError),
    #[error(transparent)]
    Log(#[from] LogError),
    #[error("it holds no run times: give one number a line, or a table with a `time` column")]
    Empty,
    #[error("choose one {kind} with --{kind}; it holds {names}")]
    Choice { kind: &'static str, names: String },
    #[error("its runs were logged in different units: choose one with --unit")]
    MixedUnits,
}

/// Runs by engine, and then by instance.
type Groups<'a> = BTreeMap<&'a str, BTreeMap<&'a str, Vec<Run>>>;

impl RunTimes {
    /// Reads a list of numbers or a table, from text whose lines end in `\n`.
    pub fn parse(text: &str, selection: &Selection) -> Result<Self, TimesError> {
        let known = [TIME, SOLVED, INSTANCE, ENGINE].concat();
        let mut warnings = Vec::new();
        let (table, columns) = match Table::parse(text, &known)? {
            Some(table) => Columns::of(&table, &mut warnings).map(|columns| (table, columns))?,
            None => (list::parse(text, &mut warnings)?, Columns::default()),
        };
        let mut groups = Groups::new();
        for row in table.rows() {
            let engine = columns.engine.map_or("", |column| row.text(column));
            let instance = columns.instance.map_or("", |column| row.text(column));
            if instance.is_empty() && columns.instance.is_some() {
                return Err(row.error("the instance's name is missing").into());
            }
            let run = columns.run(row, selection.limit)?;
            groups.entry(engine).or_default().entry(instance).or_default().push(run);
        }
        let mut times = Self::select(groups, None, selection)?;
        if columns.solved.is_none() && columns.timed_out.is_none() && selection.limit.is_none() {
            warnings.extend(times.unmarked_limit());
        }
        warnings.extend(times.lookalikes());
        times.warnings = warnings;
        Ok(times)
    }

    /// A sample for each instance.
    pub fn samples(&self) -> Vec<Sample> {
        let unit = self.unit.unwrap_or(Unit::Seconds);
        self.instances.iter().map(|(_, runs)| Sample::new(runs.iter().copied(), unit)).collect()
    }

    fn select(
        mut groups: Groups,
        unit: Option<Unit>,
        selection: &Selection,
    ) -> Result<Self, TimesError> {
        let engine = choose("engine", groups.keys().copied(), selection.engine.as_deref())?;
        let mut instances = groups.remove(engine).unwrap_or_default();
        if let Some(wanted) = selection.instance.as_deref() {
            let chosen = choose("instance", instances.keys().copied(), Some(wanted))?;
            instances.retain(|&name, _| name == chosen);
        }
        Ok(Self {
            unit,
            engine: (!engine.is_empty()).then(|| engine.to_owned()),
            instances: instances.into_iter().map(|(name, runs)| (name.to_owned(), runs)).collect(),
            in_ticks: None,
            warnings: Vec::new(),
        })
    }

    /// A warning if two names differ only in case, spaces or accents, as after a slip in typing or
    /// in encoding.
    fn lookalikes(&self) -> Option<String> {
        let mut seen = BTreeMap::new();
        self.instances.iter().find_map(|(name, _)| {
            let plain = name.replace(|c: char| !c.is_ascii_graphic(), "").to_ascii_lowercase();
            let other = seen
                .insert(plain, name)
                .filter(|_| name.contains(|c: char| c.is_ascii_graphic()))?;
            Some(format!("{other:?} and {name:?} look alike, but count as two instances"))
        })
    }

    /// A warning if runs pile up at the greatest time, as they do at a time limit.
    fn unmarked_limit(&self) -> Option<String> {
        let runs = || self.instances.iter().flat_map(|(_, runs)| runs);
        let longest = runs().map(|run| run.length).fold(0.0, f64::max);
        let count = runs().filter(|run| run.length == longest).count();
        (count >= 3 && runs().all(|run| run.finished)).then(|| {
            format!("{count} runs finished at exactly {longest}; if they timed out, add --limit {longest}")
        })
    }
}

/// The name that is `wanted`, or else the only one that holds it.
fn choose<'a>(
    kind: &'static str,
    names: impl Iterator<Item = &'a str>,
    wanted: Option<&str>,
) -> Result<&'a str, TimesError> {
    const MOST_LISTED: usize = 8;
    let names: BTreeSet<&str> = names.collect();
    if let Some(name) = wanted.and_then(|wanted| names.get(wanted)) {
        return Ok(name);
    }
    let holding = names.iter().filter(|name| name.contains(wanted.unwrap_or_default()));
    match holding.take(2).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        _ if names.is_empty() => Err(TimesError::Empty),
        _ => {
            let mut listed: Vec<_> =
                names.iter().take(MOST_LISTED).map(|n| format!("{n:?}")).collect();
            listed.extend((names.len() > MOST_LISTED).then(|| "…".to_owned()));
            Err(TimesError::Choice { kind, names: listed.join(", ") })
        }
    }
}

#[derive(Default)]
struct Columns {
    time: usize,
    solved: Option<usize>,
    timed_out: Option<usize>,
    instance: Option<usize>,
    engine: Option<usize>,
}

impl Columns {
    fn of(table: &Table, warnings: &mut Vec<String>) -> Result<Self, TableError> {
        let names = |columns: &mut dyn Iterator<Item = usize>| {
            let names: Vec<_> = columns.take(12).map(|c| quoted(&table.header()[c])).collect();
            names.join(", ")
        };
        let all = 0..table.header().len();
        let time = table.column(TIME)?.ok_or_else(|| {
            let found = names(&mut all.clone());
            table.error(format!("no column is called `time`: rename one of {found}"))
        })?;
        let solved = table.column(SOLVED)?;
        let timed_out = if solved.is_none() { table.column(TIMED_OUT)? } else { None };
        let (instance, engine) = (table.column(INSTANCE)?, table.column(ENGINE)?);

        // A column of another name may be what marks time-outs or tells instances apart.
        let used = [Some(time), solved, timed_out, instance, engine];
        let ignored = names(&mut all.filter(|&column| !used.contains(&Some(column))));
        if !ignored.is_empty() && (instance.is_none() || solved.or(timed_out).is_none()) {
            warnings
                .push(format!("ignored {ignored}: name a column `solved` or `instance` to use it"));
        }
        Ok(Self { time, solved, timed_out, instance, engine })
    }

    fn run(&self, row: Row, limit: Option<f64>) -> Result<Run, TableError> {
        let stopped = match (self.solved, self.timed_out) {
            (Some(column), _) => !cells::is_solved(row, column)?,
            (None, Some(column)) => cells::is_true(row, column)?,
            (None, None) => false,
        };
        cells::run(row, self.time, stopped, limit)
    }
}
