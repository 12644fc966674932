//! Gathers measurements, in any order and with any repetitions, into a table.

use std::collections::HashMap;

use super::{Contents, Feature, Goal, Row, Run, Step, Table, TableError};

/// The step of the features that no declared step provides.
const SOLE_STEP: &str = "features";

/// Gathers measurements into a [`Table`]. Instances, solvers and features keep the order of their first mention.
///
/// Repeated runs are reduced to their median, and repeated feature values and costs to their mean.
#[derive(Debug)]
pub struct TableBuilder {
    table: Contents,
    pending: Vec<Pending>,
    instances: Places,
    solvers: Places,
    features: Places,
    steps: Places,
}

/// An instance's measurements, each with its column. They stay sparse until the table's size has been checked.
#[derive(Debug, Default)]
struct Pending {
    runs: Vec<(usize, Run)>,
    features: Vec<(usize, f64)>,
    costs: Vec<(usize, f64)>,
}

#[derive(Debug, Default)]
struct Places(HashMap<String, usize>);

impl Places {
    /// The place of `name` in `items`, to which `make` adds it when it is new.
    fn of<T>(&mut self, name: &str, items: &mut Vec<T>, make: impl FnOnce(String) -> T) -> usize {
        self.0.get(name).copied().unwrap_or_else(|| {
            self.0.insert(name.to_owned(), items.len());
            items.push(make(name.to_owned()));
            items.len() - 1
        })
    }
}

impl TableBuilder {
    pub(super) fn new(cutoff: f64) -> Self {
        Self {
            table: Contents {
                cutoff,
                quality: None,
                solvers: Vec::new(),
                steps: Vec::new(),
                features: Vec::new(),
                instances: Vec::new(),
            },
            pending: Vec::new(),
            instances: Places::default(),
            solvers: Places::default(),
            features: Places::default(),
            steps: Places::default(),
        }
    }

    /// Says that runs give only the quality of their final solution, under the name `measure`.
    pub fn quality(&mut self, measure: &str) {
        self.table.quality = Some(measure.to_owned());
    }

    /// Declares a feature step. Without any, all features make up one step.
    pub fn step(&mut self, name: &str, provides: &[String], requires: &[String], default: bool) {
        let step = self.step_place(name);
        self.table.steps[step].requires = requires.iter().map(|r| self.step_place(r)).collect();
        self.table.steps[step].default = default;
        for feature in provides {
            self.features.of(feature, &mut self.table.features, |name| Feature { name, step });
        }
    }

    /// The entry of the instance `name`, which is added when it is new.
    pub fn instance(&mut self, name: &str) -> Entry<'_> {
        let new = |name| Row { name, ..Row::default() };
        let row = self.instances.of(name, &mut self.table.instances, new);
        self.pending.resize_with(self.table.instances.len(), Pending::default);
        Entry { builder: self, row }
    }

    /// The entry of the instance `name`, if it has been added.
    pub fn known_instance(&mut self, name: &str) -> Option<Entry<'_>> {
        let row = *self.instances.0.get(name)?;
        Some(Entry { builder: self, row })
    }

    /// Checks the measurements and makes the table.
    pub fn build(self) -> Result<Table, TableError> {
        let mut table = self.table;
        table.check_size()?;
        for (row, pending) in table.instances.iter_mut().zip(self.pending) {
            let mut runs = vec![Vec::new(); table.solvers.len()];
            for (solver, run) in pending.runs {
                runs[solver].push(run);
            }
            row.runs = runs.into_iter().map(|repeated| Run::median(repeated, row.goal)).collect();
            row.features = means(&pending.features, table.features.len());
            let costs = means(&pending.costs, table.steps.len());
            row.costs = costs.into_iter().map(Option::unwrap_or_default).collect();
        }
        table.try_into()
    }

    fn step_place(&mut self, name: &str) -> usize {
        let new = |name| Step { name, requires: Vec::new(), default: true };
        self.steps.of(name, &mut self.table.steps, new)
    }

    fn feature_place(&mut self, name: &str) -> usize {
        self.features.0.get(name).copied().unwrap_or_else(|| {
            let step = self.step_place(SOLE_STEP);
            self.features.of(name, &mut self.table.features, |name| Feature { name, step })
        })
    }
}

fn means(values: &[(usize, f64)], columns: usize) -> Vec<Option<f64>> {
    let mut means = vec![None; columns];
    let mut counts = vec![0.0; columns];
    for &(column, value) in values {
        counts[column] += 1.0;
        let mean: &mut f64 = means[column].get_or_insert(value);
        *mean += value / counts[column] - *mean / counts[column];
    }
    means
}

/// One instance of a table that is being built.
#[derive(Debug)]
pub struct Entry<'a> {
    builder: &'a mut TableBuilder,
    row: usize,
}

impl Entry<'_> {
    /// Sets what the instance asks for, which is otherwise [`Goal::Satisfy`].
    pub fn goal(&mut self, goal: Goal) -> &mut Self {
        self.builder.table.instances[self.row].goal = goal;
        self
    }

    /// Sets its cross-validation fold.
    pub fn fold(&mut self, fold: u32) -> &mut Self {
        self.builder.table.instances[self.row].fold = Some(fold);
        self
    }

    /// Adds a run of `solver`.
    pub fn run(&mut self, solver: &str, run: Run) -> &mut Self {
        let TableBuilder { solvers, table, pending, .. } = self.builder;
        pending[self.row].runs.push((solvers.of(solver, &mut table.solvers, |name| name), run));
        self
    }

    /// Adds a feature's value. One that is not finite is missing.
    pub fn feature(&mut self, name: &str, value: f64) -> &mut Self {
        let feature = self.builder.feature_place(name);
        if value.is_finite() {
            self.builder.pending[self.row].features.push((feature, value));
        }
        self
    }

    /// Adds the seconds that all its features took, in a table without declared steps.
    pub fn feature_cost(&mut self, seconds: f64) -> &mut Self {
        self.step_cost(SOLE_STEP, seconds)
    }

    /// Adds the seconds that one step took.
    pub fn step_cost(&mut self, step: &str, seconds: f64) -> &mut Self {
        let step = self.builder.step_place(step);
        self.builder.pending[self.row].costs.push((step, seconds));
        self
    }

    /// Says that `step` solved the instance on its own.
    pub fn presolved_by(&mut self, step: &str) -> &mut Self {
        let step = self.builder.step_place(step);
        self.builder.table.instances[self.row].presolved_by.push(step);
        self
    }
}
