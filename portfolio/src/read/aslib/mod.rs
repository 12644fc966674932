//! Reads an ASlib scenario (Bischl et al., 2016): a folder with a description and some ARFF tables.

mod arff;
mod description;

use std::{
    borrow::Cow,
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use arff::Arff;
use description::Description;
use tailcut_instances::sheet::{SheetError, quoted};

use super::{
    categories::Categories,
    cells::{duration, fold, is_missing, number},
    input::{ReadLog, ReadTableError, build, files_around, invalid, plain_name},
};
use crate::table::{InstanceEntry, PerformanceTable, SolverRun, Status, TableBuilder};

const RUNS: &str = "algorithm_runs.arff";
const FEATURES: &str = "feature_values.arff";
const DESCRIPTION: &str = "description.txt";

/// Stands in for the time limit of a scenario that measures only quality.
const NOMINAL_CUTOFF: f64 = 1.0;

/// Adds an optional file to the table, and may add warnings.
type ReadFile = fn(&Arff, &mut TableBuilder, &mut Vec<String>) -> Result<(), SheetError>;

pub(super) struct Scenario {
    path: PathBuf,
    files: Vec<PathBuf>,
}

impl Scenario {
    /// The scenario that `path` is the folder or a file of.
    pub fn at(path: &Path) -> Result<Option<Self>, ReadTableError> {
        let name = plain_name(path);
        let is_part = path.is_file() && (name.ends_with(".arff") || name == DESCRIPTION);
        if !is_part && !path.is_dir() {
            return Ok(None);
        }
        let scenario = Self { path: path.to_owned(), files: files_around(path)? };
        Ok((is_part || scenario.file(RUNS).is_some()).then_some(scenario))
    }

    /// `cutoff` is the time limit to use if the scenario states none.
    pub fn read(
        &self,
        cutoff: Option<f64>,
        log: &mut ReadLog,
    ) -> Result<PerformanceTable, ReadTableError> {
        let path = self.required(DESCRIPTION)?;
        let mut description = Description::parse(&log.text(path)?).map_err(|e| invalid(path, e))?;
        let cutoff = match description.cutoff.or(cutoff) {
            Some(cutoff) => cutoff,
            None if description.quality.is_some() => {
                // Without a limit, a time does not tell whether the run finished.
                description.time = None;
                NOMINAL_CUTOFF
            }
            None => {
                return Err(invalid(
                    path,
                    "`algorithm_cutoff_time` must give the time limit of the runs, or else --cutoff",
                ));
            }
        };
        let mut builder = PerformanceTable::builder(cutoff);
        declare_steps(&description, &mut builder, log);

        let path = self.required(RUNS)?;
        read_runs(&log.text(path)?, &description, cutoff, &mut builder)
            .map_err(|e| invalid(path, e))?;
        let optional: [(&str, ReadFile); 4] = [
            (FEATURES, read_features),
            ("feature_costs.arff", read_costs),
            ("feature_runstatus.arff", read_presolved),
            ("cv.arff", read_folds),
        ];
        for (name, read) in optional {
            let Some(path) = self.file(name) else { continue };
            let (text, mut warnings) = (log.text(path)?, Vec::new());
            Arff::parse(&text)
                .and_then(|arff| read(&arff, &mut builder, &mut warnings))
                .map_err(|e| invalid(path, e))?;
            log.warn_about(path, warnings);
        }
        if self.file(FEATURES).is_none() {
            log.warn_about(&self.path, [format!("the scenario has no {FEATURES}")]);
            // The table then has a feature without values even if no step declares any, and the methods refuse it.
            builder.declare_feature(FEATURES);
        }
        build(builder, &self.path)
    }

    fn file(&self, name: &str) -> Option<&Path> {
        self.files.iter().find(|file| plain_name(file) == name).map(PathBuf::as_path)
    }

    fn required(&self, name: &str) -> Result<&Path, ReadTableError> {
        self.file(name).ok_or_else(|| {
            invalid(&self.path, format!("an ASlib scenario needs a file {name} in its folder"))
        })
    }
}

fn declare_steps(description: &Description, builder: &mut TableBuilder, log: &mut ReadLog) {
    let Description { steps, default_steps, .. } = description;
    // The specification's text lists features there, and its example steps.
    let step_of = |name: &String| {
        steps
            .iter()
            .find(|(step, its)| *step == name || its.provides.0.contains(name))
            .map(|(step, _)| step)
    };
    for unknown in default_steps.iter().filter(|name| !steps.is_empty() && step_of(name).is_none())
    {
        log.warn(format!(
            "`default_steps` lists {}, which is not among the `feature_steps`",
            quoted(unknown)
        ));
    }
    let defaults: Vec<_> = default_steps.iter().filter_map(step_of).collect();
    for (name, step) in steps {
        let default = defaults.is_empty() || defaults.contains(&name);
        builder.step(name, &step.provides.0, &step.requires.0, default);
    }
}

fn read_runs(
    text: &str,
    description: &Description,
    cutoff: f64,
    builder: &mut TableBuilder,
) -> Result<(), SheetError> {
    let arff = Arff::parse(text)?;
    let (instance, solver) = (arff.column("instance_id")?, arff.column("algorithm")?);
    let status = arff.column("runstatus")?;
    let time = description.time.as_ref().map(|name| arff.column(name)).transpose()?;
    let quality = description
        .quality
        .as_ref()
        .map(|(name, goal)| arff.column(name).map(|column| (column, *goal)))
        .transpose()?;
    if let Some((measure, _)) = &description.quality {
        builder.quality(measure);
    }
    arff.for_each_row(|cells| {
        let seconds = time.map_or(Ok(f64::NAN), |time| duration(number(&cells[time])?))?;
        // Where only quality counts, `ok` is also said of a run that was stopped at the limit.
        let in_time = if quality.is_some() { seconds < cutoff } else { seconds <= cutoff };
        let status = match cells[status].to_lowercase().as_str() {
            "ok" if in_time => Status::Solved,
            "ok" if seconds.is_nan() && quality.is_none() => Status::Missing,
            "ok" | "timeout" => Status::Timeout,
            "memout" | "not_applicable" | "crash" | "other" => Status::Failed,
            "?" => Status::Missing,
            other => return Err(format!("{} is not one of ASlib's run statuses", quoted(other))),
        };
        let mut run = SolverRun::new(status, seconds.min(cutoff));
        let mut entry = builder.instance(&cells[instance]);
        if let Some((quality, goal)) = quality {
            let value = Some(number(&cells[quality])?).filter(|value| value.is_finite());
            run = run.with_improvements(value.map(|value| (0.0, value).into()));
            entry.goal(goal);
        }
        entry.run(&cells[solver], run);
        Ok(())
    })
}

fn read_features(
    arff: &Arff,
    builder: &mut TableBuilder,
    warnings: &mut Vec<String>,
) -> Result<(), SheetError> {
    let mut words = vec![BTreeSet::new(); arff.attributes.len()];
    let (instance, repetition) = (arff.column("instance_id")?, arff.find("repetition"));
    let may_hold_words = |&column: &usize| {
        let attribute = &arff.attributes[column];
        (attribute.is_nominal || attribute.is_string)
            && column != instance
            && Some(column) != repetition
    };
    let columns: Vec<_> = (0..words.len()).filter(may_hold_words).collect();
    if !columns.is_empty() {
        arff.for_each_row(|cells| {
            for &column in &columns {
                words[column].insert(cells[column].clone());
            }
            Ok(())
        })?;
    }
    let declare = |(attribute, words): (&arff::Attribute, &BTreeSet<Cow<str>>)| {
        // Two categories that are numbers, such as {0, 1}, serve as they are.
        let is_categorical = words.iter().any(|word| number(word).is_err())
            || attribute.is_nominal && words.iter().filter(|word| !is_missing(word)).count() > 2;
        is_categorical.then(|| {
            Categories::declare(
                &attribute.name,
                words.iter().map(|word| &**word),
                builder,
                warnings,
            )
        })
    };
    let categories: Vec<_> = arff.attributes.iter().zip(&words).map(declare).collect();
    for_each_cell(arff, builder, warnings, |entry, column, cell| {
        match &categories[column] {
            Some(categories) => categories.set(entry, cell),
            None => _ = entry.feature(&arff.attributes[column].name, number(cell)?),
        }
        Ok(())
    })
}

fn read_costs(
    arff: &Arff,
    builder: &mut TableBuilder,
    warnings: &mut Vec<String>,
) -> Result<(), SheetError> {
    for_each_cell(arff, builder, warnings, |entry, column, cell| {
        let seconds = duration(number(cell)?)?;
        if !seconds.is_nan() {
            entry.step_cost(&arff.attributes[column].name, seconds);
        }
        Ok(())
    })
}

fn read_presolved(
    arff: &Arff,
    builder: &mut TableBuilder,
    warnings: &mut Vec<String>,
) -> Result<(), SheetError> {
    for_each_cell(arff, builder, warnings, |entry, column, cell| {
        if cell.eq_ignore_ascii_case("presolved") {
            entry.presolved_by(&arff.attributes[column].name);
        }
        Ok(())
    })
}

/// Takes the first repetition of the cross-validation.
fn read_folds(
    arff: &Arff,
    builder: &mut TableBuilder,
    _: &mut Vec<String>,
) -> Result<(), SheetError> {
    let (instance, column) = (arff.column("instance_id")?, arff.column("fold")?);
    let repetition = arff.find("repetition");
    let mut first = None;
    arff.for_each_row(|cells| {
        let repetition = repetition.map(|repetition| cells[repetition].clone());
        if *first.get_or_insert_with(|| repetition.clone()) == repetition
            && let Some(mut entry) = builder.known_instance(&cells[instance])
        {
            entry.fold(fold(number(&cells[column])?)?);
        }
        Ok(())
    })
}

/// Visits each value, with its instance and column, in a file that has a row for each instance and repetition.
fn for_each_cell(
    arff: &Arff,
    builder: &mut TableBuilder,
    warnings: &mut Vec<String>,
    visit: impl Fn(&mut InstanceEntry, usize, &str) -> Result<(), String>,
) -> Result<(), SheetError> {
    let (instance, repetition) = (arff.column("instance_id")?, arff.find("repetition"));
    let mut left_out = 0;
    arff.for_each_row(|cells| {
        let Some(mut entry) = builder.known_instance(&cells[instance]) else {
            left_out += 1;
            return Ok(());
        };
        let mut columns = (0..cells.len()).filter(|&c| c != instance && Some(c) != repetition);
        columns.try_for_each(|column| visit(&mut entry, column, &cells[column]))
    })?;
    if left_out > 0 {
        warnings.push(format!("rows left out, for instances without runs: {left_out}"));
    }
    Ok(())
}
