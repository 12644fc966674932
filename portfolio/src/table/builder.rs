//! Gathers measurements, in any order and with any repetitions, into a table.

use std::collections::HashMap;

use super::{
    PerformanceTable,
    check::TableError,
    contents::{Contents, Feature, InstanceRow, Step},
    run::{Goal, SolverRun},
};

/// The step of the features that no declared step provides.
const DEFAULT_STEP: &str = "features";

/// Gathers measurements into a [`PerformanceTable`]. Instances, solvers and features keep the order of their first mention.
///
/// Repeated runs are reduced to their median, and repeated feature values and costs to their mean.
///
/// ```
/// use tailcut_portfolio::{Goal, PerformanceTable, SolverRun, Status};
///
/// // A solution of value 40 after 2 s, one of value 34 after 9 s, and the proof of optimality after 12 s.
/// let run = SolverRun::new(Status::Solved, 12.0).with_improvements([(2.0, 40.0).into(), (9.0, 34.0).into()]);
/// let mut builder = PerformanceTable::builder(60.0);
/// builder.instance("golomb-8").goal(Goal::Minimize).feature("marks", 8.0).feature_cost(0.1).run("gecode", run);
/// assert_eq!(builder.build()?.features(), ["marks"]);
/// # Ok::<(), tailcut_portfolio::TableError>(())
/// ```
#[derive(Debug)]
pub struct TableBuilder {
    table: Contents,
    pending: Vec<Pending>,
    instances: NameIndex,
    solvers: NameIndex,
    features: NameIndex,
    steps: NameIndex,
}

/// An instance's measurements, each with its column. They stay sparse until the table's size has been checked.
#[derive(Debug, Default)]
struct Pending {
    runs: Vec<(usize, SolverRun)>,
    features: Vec<(usize, f64)>,
    costs: Vec<(usize, f64)>,
}

#[derive(Debug, Default)]
struct NameIndex(HashMap<String, usize>);

impl NameIndex {
    /// The index of `name` in `items`, to which `make` adds it when it is new.
    fn of<T>(&mut self, name: &str, items: &mut Vec<T>, make: impl FnOnce(String) -> T) -> usize {
        self.0.get(name).copied().unwrap_or_else(|| {
            self.0.insert(name.to_owned(), items.len());
            items.push(make(name.to_owned()));
            items.len() - 1
        })
    }
}

impl PerformanceTable {
    /// Starts a table whose runs were stopped after `cutoff` seconds.
    pub fn builder(cutoff: f64) -> TableBuilder {
        TableBuilder {
            table: Contents {
                cutoff,
                quality: None,
                solvers: Vec::new(),
                steps: Vec::new(),
                features: Vec::new(),
                instances: Vec::new(),
            },
            pending: Vec::new(),
            instances: NameIndex::default(),
            solvers: NameIndex::default(),
            features: NameIndex::default(),
            steps: NameIndex::default(),
        }
    }
}

impl TableBuilder {
    /// Says that runs give only the quality of their final solution, under the name `measure`.
    pub(crate) fn quality(&mut self, measure: &str) {
        self.table.quality = Some(measure.to_owned());
    }

    /// Declares a feature step. Without any, all features make up one step.
    pub(crate) fn step(
        &mut self,
        name: &str,
        provides: &[String],
        requires: &[String],
        default: bool,
    ) {
        let step = self.step_index(name);
        self.table.steps[step].requires = requires.iter().map(|r| self.step_index(r)).collect();
        self.table.steps[step].default = default;
        for feature in provides {
            self.features.of(feature, &mut self.table.features, |name| Feature { name, step });
        }
    }

    /// Declares a solver, which may stay without any run.
    pub(crate) fn declare_solver(&mut self, name: &str) {
        self.solvers.of(name, &mut self.table.solvers, |name| name);
    }

    /// Declares a feature, which may stay without any value.
    pub(crate) fn declare_feature(&mut self, name: &str) {
        self.feature_index(name);
    }

    /// Declares a feature that is derived from `source`, and so belongs to the same step.
    pub(crate) fn derived_feature(&mut self, name: &str, source: &str) {
        let source = self.feature_index(source);
        let step = self.table.features[source].step;
        self.features.of(name, &mut self.table.features, |name| Feature { name, step });
    }

    /// The entry of the instance `name`, which is added when it is new.
    pub fn instance(&mut self, name: &str) -> InstanceEntry<'_> {
        let new = |name| InstanceRow { name, ..InstanceRow::default() };
        let row = self.instances.of(name, &mut self.table.instances, new);
        self.pending.resize_with(self.table.instances.len(), Pending::default);
        InstanceEntry { builder: self, row }
    }

    /// The entry of the instance `name`, if it has been added.
    pub(crate) fn known_instance(&mut self, name: &str) -> Option<InstanceEntry<'_>> {
        let row = *self.instances.0.get(name)?;
        Some(InstanceEntry { builder: self, row })
    }

    /// Checks the measurements and makes the table.
    pub fn build(self) -> Result<PerformanceTable, TableError> {
        let mut table = self.table;
        table.check_size()?;
        for (row, pending) in table.instances.iter_mut().zip(self.pending) {
            let mut runs = vec![Vec::new(); table.solvers.len()];
            for (solver, run) in pending.runs {
                runs[solver].push(run);
            }
            row.runs =
                runs.into_iter().map(|repeated| SolverRun::median(repeated, row.goal)).collect();
            row.features = means(&pending.features, table.features.len());
            let costs = means(&pending.costs, table.steps.len());
            row.costs = costs.into_iter().map(Option::unwrap_or_default).collect();
        }
        table.try_into()
    }

    fn step_index(&mut self, name: &str) -> usize {
        let new = |name| Step { name, requires: Vec::new(), default: true };
        self.steps.of(name, &mut self.table.steps, new)
    }

    fn feature_index(&mut self, name: &str) -> usize {
        self.features.0.get(name).copied().unwrap_or_else(|| {
            let step = self.step_index(DEFAULT_STEP);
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
pub struct InstanceEntry<'a> {
    builder: &'a mut TableBuilder,
    row: usize,
}

impl InstanceEntry<'_> {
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
    pub fn run(&mut self, solver: &str, run: SolverRun) -> &mut Self {
        let TableBuilder { solvers, table, pending, .. } = self.builder;
        pending[self.row].runs.push((solvers.of(solver, &mut table.solvers, |name| name), run));
        self
    }

    /// Adds a feature's value. One that is not finite is missing.
    pub fn feature(&mut self, name: &str, value: f64) -> &mut Self {
        let feature = self.builder.feature_index(name);
        if value.is_finite() {
            self.builder.pending[self.row].features.push((feature, value));
        }
        self
    }

    /// Adds the seconds that computing its features took. An evaluation charges them to the instance.
    pub fn feature_cost(&mut self, seconds: f64) -> &mut Self {
        self.step_cost(DEFAULT_STEP, seconds)
    }

    /// Adds the seconds that one step took.
    pub(crate) fn step_cost(&mut self, step: &str, seconds: f64) -> &mut Self {
        let step = self.builder.step_index(step);
        self.builder.pending[self.row].costs.push((step, seconds));
        self
    }

    /// Says that `step` solved the instance on its own.
    pub(crate) fn presolved_by(&mut self, step: &str) -> &mut Self {
        let step = self.builder.step_index(step);
        self.builder.table.instances[self.row].presolved_by.push(step);
        self
    }
}
