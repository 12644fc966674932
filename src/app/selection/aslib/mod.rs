//! Reads an ASlib scenario (Bischl et al., 2016): a folder with a description and some ARFF tables.

mod arff;
mod description;

use std::path::{Path, PathBuf};

use tailcut_predictor::{
    portfolio::{Entry, Goal, Run, Status, Table, TableBuilder},
    times::delimited::{TableError as LineError, quoted},
};

use super::{OpenError, Reading, build, duration, files_around, fold, invalid, number, plain_name};
use arff::Arff;
use description::Description;

const RUNS: &str = "algorithm_runs.arff";
const DESCRIPTION: &str = "description.txt";

/// Stands in for the time limit of a scenario that measures only quality.
const NOMINAL_CUTOFF: f64 = 1.0;

/// Takes one cell of a table with a row for each instance, given the name of its column.
type ReadCell = fn(&mut Entry, &str, &str) -> Result<(), String>;

pub(super) struct Scenario {
    path: PathBuf,
    files: Vec<PathBuf>,
}

impl Scenario {
    /// The scenario that `path` is the folder or a file of.
    pub fn at(path: &Path) -> Result<Option<Self>, OpenError> {
        let name = plain_name(path);
        let is_part = path.is_file() && (name.ends_with(".arff") || name == DESCRIPTION);
        if !is_part && !path.is_dir() {
            return Ok(None);
        }
        let scenario = Self { path: path.to_owned(), files: files_around(path)? };
        Ok((is_part || scenario.file(RUNS).is_some()).then_some(scenario))
    }

    pub fn read(&self, reading: &mut Reading) -> Result<Table, OpenError> {
        let path = self.required(DESCRIPTION)?;
        let description = Description::parse(&reading.text(path)?).map_err(|e| invalid(path, e))?;
        let cutoff = cutoff(&description).map_err(|e| invalid(path, e))?;
        let mut builder = Table::builder(cutoff);
        declare_steps(&description, &mut builder);

        let path = self.required(RUNS)?;
        read_runs(&reading.text(path)?, &description, cutoff, &mut builder)
            .map_err(|e| invalid(path, e))?;
        let others: [(&str, ReadCell); 3] = [
            ("feature_values.arff", read_value),
            ("feature_costs.arff", read_cost),
            ("feature_runstatus.arff", read_status),
        ];
        for (name, read_cell) in others {
            if let Some(path) = self.file(name) {
                let text = reading.text(path)?;
                let strangers =
                    read_cells(&text, &mut builder, read_cell).map_err(|e| invalid(path, e))?;
                if strangers > 0 {
                    let path = path.display();
                    reading.warn(format!(
                        "{path}: rows left out, for instances without runs: {strangers}"
                    ));
                }
            }
        }
        if let Some(path) = self.file("cv.arff") {
            read_folds(&reading.text(path)?, &mut builder).map_err(|e| invalid(path, e))?;
        }
        build(builder, &self.path)
    }

    fn file(&self, name: &str) -> Option<&Path> {
        self.files.iter().find(|file| plain_name(file) == name).map(PathBuf::as_path)
    }

    fn required(&self, name: &str) -> Result<&Path, OpenError> {
        self.file(name).ok_or_else(|| {
            invalid(&self.path, format!("an ASlib scenario needs a file {name} in its folder"))
        })
    }
}

fn cutoff(description: &Description) -> Result<f64, String> {
    match description.algorithm_cutoff_time.0.first() {
        _ if description.performance_measures.0.is_empty() => {
            Err("`performance_measures` is empty".to_owned())
        }
        Some(seconds) => {
            number(seconds).map_err(|problem| format!("algorithm_cutoff_time: {problem}"))
        }
        None if description.time_measure().is_none() => Ok(NOMINAL_CUTOFF),
        None => Err("`algorithm_cutoff_time` must give the time limit of the runs".to_owned()),
    }
}

fn declare_steps(description: &Description, builder: &mut TableBuilder) {
    let defaults = &description.default_steps.0;
    for (name, step) in description.feature_steps.iter().flatten() {
        let default = defaults.is_empty() || defaults.contains(name);
        builder.step(name, &step.provides.0, &step.requires.0, default);
    }
}

fn read_runs(
    text: &str,
    description: &Description,
    cutoff: f64,
    builder: &mut TableBuilder,
) -> Result<(), LineError> {
    let arff = Arff::parse(text)?;
    let (instance, solver) = (arff.column("instance_id")?, arff.column("algorithm")?);
    let status = arff.column("runstatus")?;
    let time = description.time_measure().map(|name| arff.column(name)).transpose()?;
    let quality = description.quality_measure().map(|name| arff.column(name)).transpose()?;
    if let Some(measure) = description.quality_measure() {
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
        let mut run = Run::new(status, seconds.min(cutoff));
        let mut entry = builder.instance(&cells[instance]);
        if let Some(quality) = quality {
            let value = Some(number(&cells[quality])?).filter(|value| value.is_finite());
            run = run.with_improvements(value.map(|value| (0.0, value).into()));
            entry.goal(if description.maximizes() { Goal::Maximize } else { Goal::Minimize });
        }
        entry.run(&cells[solver], run);
        Ok(())
    })
}

/// Returns how many rows are about an instance that has no runs.
fn read_cells(
    text: &str,
    builder: &mut TableBuilder,
    read_cell: ReadCell,
) -> Result<usize, LineError> {
    let arff = Arff::parse(text)?;
    let (instance, repetition) = (arff.column("instance_id")?, arff.find("repetition"));
    let mut strangers = 0;
    arff.for_each_row(|cells| {
        let Some(mut entry) = builder.known_instance(&cells[instance]) else {
            strangers += 1;
            return Ok(());
        };
        let mut columns = (0..cells.len()).filter(|&c| c != instance && Some(c) != repetition);
        columns.try_for_each(|c| read_cell(&mut entry, &arff.attributes[c], &cells[c]))
    })?;
    Ok(strangers)
}

fn read_value(entry: &mut Entry, feature: &str, cell: &str) -> Result<(), String> {
    entry.feature(feature, number(cell)?);
    Ok(())
}

fn read_cost(entry: &mut Entry, step: &str, cell: &str) -> Result<(), String> {
    let seconds = duration(number(cell)?)?;
    if !seconds.is_nan() {
        entry.step_cost(step, seconds);
    }
    Ok(())
}

fn read_status(entry: &mut Entry, step: &str, cell: &str) -> Result<(), String> {
    if cell.eq_ignore_ascii_case("presolved") {
        entry.presolved_by(step);
    }
    Ok(())
}

/// Takes the first repetition of the cross-validation.
fn read_folds(text: &str, builder: &mut TableBuilder) -> Result<(), LineError> {
    let arff = Arff::parse(text)?;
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
