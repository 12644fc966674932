//! Fits a method to a table, and gives its schedules.

use crate::{
    methods::{
        self,
        auto::{self, Auto},
        cma, cphydra, greedy, sunny,
    },
    neighbours::FeatureSpace,
    schedule::{CoreSchedule, Schedule},
    settings::{Method, Resources, Settings, Weighting},
    table::{Goal, InstanceRow, PerformanceTable},
    training::{Neighbour, Totals, TrainingSet},
};

/// The number of neighbours that did best in the SUNNY paper.
const SUNNY_NEIGHBOURS: usize = 16;
/// The number that CPHydra used in competition. Its parallel form takes as many for each core.
const CPHYDRA_NEIGHBOURS: usize = 10;
/// The neighbour set ratio that did best on one core in the RSR-WG paper.
const GREEDY_RATIO: f64 = 0.04;
/// The one that did best for RSR-WG on several cores, in the paper's Table 5.
const PARALLEL_RATIO: f64 = 0.005;

/// Why a method cannot be fitted, evaluated or applied to an instance.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
#[non_exhaustive]
pub enum SelectError {
    #[error("the table has too few {0} instances to learn from")]
    NothingToLearn(&'static str),
    #[error(
        "`virtual-best` must know how each solver does, so it works only on instances of the table"
    )]
    Oracle,
    #[error("a schedule needs at least one core, and a time limit above 0 and at most 1e9 seconds")]
    NoResources,
    #[error("the table's runs were stopped after {0} s, so it cannot judge a longer time limit")]
    BeyondCutoff(f64),
    #[error("the folds were made for another table")]
    OtherFolds,
    #[error(
        "`{0}` needs features, and the table has no value for any (an ASlib scenario keeps them in \
         feature_values.arff); single-best, equal, gass and cma need none"
    )]
    NoFeatureValues(Method),
    #[error(
        "the instance's features are not those of the table: it has `{unknown}`, and lacks `{lacking}`"
    )]
    OtherFeatures { unknown: String, lacking: String },
}

/// A method, fitted to the satisfaction or to the optimization instances of a table.
///
/// To solve an instance, run the [pre-schedule](Self::pre_schedule), compute the features, and then run the
/// [schedule](Self::schedule) for the time that is left.
///
/// ```
/// # use tailcut_portfolio::*;
/// # let mut builder = PerformanceTable::builder(100.0);
/// # for size in 1..=40 {
/// #     let solved = |seconds| SolverRun::new(Status::Solved, seconds);
/// #     let mut entry = builder.instance(&size.to_string());
/// #     entry.feature("size", size.into()).run("walk", solved(f64::from(size * size) / 20.0)).run("cdcl", solved(20.0));
/// # }
/// # let table = builder.build()?;
/// let selector = Selector::new(&table, Method::Auto, Goal::Satisfy, Resources::new(1, 100.0))?;
/// let left = 100.0 - selector.pre_schedule().seconds();
/// let schedule = selector.schedule([("size", 35.0)], left)?;
/// for slot in schedule.per_core()[0].slots() {
///     println!("run {} for {:.1} s", table.solvers()[slot.solver], slot.seconds);
/// }
/// assert!(selector.schedule([("sise", 35.0)], left).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Selector<'a> {
    pub(crate) training: TrainingSet<'a>,
    pub(crate) settings: Settings,
    pub(crate) cores: usize,
    ranking: Vec<usize>,
    /// The feature steps that the method relies on.
    pub(crate) steps: Vec<usize>,
    fitted: Fitted,
}

enum Fitted {
    Static(Schedule),
    Nearest(FeatureSpace),
    Auto(Auto),
}

impl<'a> Selector<'a> {
    /// Learns from the satisfaction or from the optimization instances of `table`, as `goal` says.
    pub fn new(
        table: &'a PerformanceTable,
        settings: impl Into<Settings>,
        goal: Goal,
        resources: Resources,
    ) -> Result<Self, SelectError> {
        Self::from_rows(table, table.rows(), settings.into(), goal, resources)
    }

    /// Learns from only some `rows` of `table`.
    pub(crate) fn from_rows(
        table: &'a PerformanceTable,
        rows: impl IntoIterator<Item = &'a InstanceRow>,
        settings: Settings,
        goal: Goal,
        resources: Resources,
    ) -> Result<Self, SelectError> {
        let resources = resources.usable(table)?;
        let values_are_lost = !table.feature_columns().is_empty() && table.features().is_empty();
        if values_are_lost && settings.method.uses_features() {
            return Err(SelectError::NoFeatureValues(settings.method));
        }
        let alike = rows.into_iter().filter(|row| row.goal.optimizes() == goal.optimizes());
        let training = TrainingSet::new(table, alike.collect(), resources.seconds);
        if training.rows.is_empty() {
            let kind = if goal.optimizes() { "optimization" } else { "satisfaction" };
            return Err(SelectError::NothingToLearn(kind));
        }
        let ranking = training.ranking();
        let on_all_cores = |core| Fitted::Static(methods::on_all_cores(core, &ranking, resources));
        let restarts = settings.restarts.unwrap_or(cma::RESTARTS);
        let mut steps = Vec::new();
        let fitted = match settings.method {
            Method::VirtualBest => return Err(SelectError::Oracle),
            Method::SingleBest => on_all_cores(CoreSchedule::default()),
            Method::Equal => Fitted::Static(methods::equal(&ranking, resources)),
            Method::Cma => {
                on_all_cores(cma::one_core(&training, cma::Form::Mean, restarts, settings.seed))
            }
            Method::CmaLimit => {
                on_all_cores(cma::one_core(&training, cma::Form::Limit, restarts, settings.seed))
            }
            Method::Gass => {
                on_all_cores(greedy::one_core(&training, &training.as_neighbours(), training.limit))
            }
            // With a core for every solver there is nothing to choose, and features would only cost time.
            Method::Auto | Method::Sunny if resources.cores == training.solvers() => {
                on_all_cores(CoreSchedule::default())
            }
            Method::Auto => {
                steps = Auto::steps(&training);
                Fitted::Auto(Auto::new(
                    &training,
                    &table.features_of(&steps),
                    resources,
                    settings.seed,
                ))
            }
            _ => {
                let defaults = (0..table.steps().len()).filter(|&step| table.steps()[step].default);
                steps = table.with_required(defaults);
                Fitted::Nearest(FeatureSpace::new(&training, &table.features_of(&steps)))
            }
        };
        Ok(Self { training, settings, cores: resources.cores, ranking, steps, fitted })
    }

    /// The indices of the solvers, from the best overall to the worst.
    pub fn ranking(&self) -> &[usize] {
        &self.ranking
    }

    /// Whether [`Self::schedule`] looks at the features. If not, they need not be computed.
    pub fn needs_features(&self) -> bool {
        !self.steps.is_empty()
    }

    /// What to run before the features are known. It is empty for all methods but [`Method::Auto`].
    pub fn pre_schedule(&self) -> Schedule {
        match &self.fitted {
            Fitted::Auto(auto) => auto.pre_schedule().clone(),
            _ => Schedule::default(),
        }
    }

    /// The schedule of an instance with these named features, for the `seconds` that are left.
    ///
    /// A feature that is left out or not finite counts as missing. To leave one out while giving one that the table
    /// lacks is an error, since a name is then likely to be misspelled.
    pub fn schedule<N: AsRef<str>>(
        &self,
        features: impl IntoIterator<Item = (N, f64)>,
        seconds: f64,
    ) -> Result<Schedule, SelectError> {
        Ok(self.schedule_for(&self.neighbours(&self.align(features)?), seconds))
    }

    /// What each solver did on `neighbours`, or on all training instances if there are none. The best comes first.
    pub(crate) fn totals(&self, neighbours: &[Neighbour]) -> Vec<Totals> {
        let totals = match neighbours {
            [] => self.training.totals(0..self.training.len()),
            _ => self.training.totals(neighbours.iter().map(|neighbour| neighbour.instance)),
        };
        let mut ranked: Vec<_> = self.ranking.iter().map(|&solver| totals[solver]).collect();
        ranked.sort_by(Totals::better_first);
        ranked
    }

    /// The values of named features in the table's order.
    pub(crate) fn align<N: AsRef<str>>(
        &self,
        named: impl IntoIterator<Item = (N, f64)>,
    ) -> Result<Vec<Option<f64>>, SelectError> {
        let columns = self.training.table.feature_columns();
        let (mut values, mut unknown) = (vec![None; columns.len()], None);
        for (name, value) in named {
            match columns.iter().position(|feature| feature.name == name.as_ref()) {
                Some(column) => values[column] = Some(value),
                None => unknown = unknown.or(Some(name)),
            }
        }
        if let (Some(unknown), Some(lacking)) = (unknown, values.iter().position(Option::is_none)) {
            return Err(SelectError::OtherFeatures {
                unknown: unknown.as_ref().to_owned(),
                lacking: columns[lacking].name.clone(),
            });
        }
        Ok(values.into_iter().map(|value| value.filter(|value| value.is_finite())).collect())
    }

    /// Makes `auto` quicker, and less exact.
    pub(crate) fn with_most_trees(mut self, most: usize) -> Self {
        if let Fitted::Auto(auto) = &mut self.fitted {
            auto.limit_trees(most);
        }
        self
    }

    pub(crate) fn neighbours(&self, features: &[Option<f64>]) -> Vec<Neighbour> {
        self.neighbourhoods(&[features]).pop().unwrap_or_default()
    }

    /// The neighbours of several instances at once, which is quicker for the forest than one at a time.
    pub(crate) fn neighbourhoods(&self, instances: &[&[Option<f64>]]) -> Vec<Vec<Neighbour>> {
        match &self.fitted {
            Fitted::Static(_) => vec![Vec::new(); instances.len()],
            Fitted::Auto(auto) => auto.neighbourhoods(instances),
            Fitted::Nearest(space) => {
                let (count, weighting) = self.neighbourhood_shape();
                instances.iter().map(|features| space.nearest(features, count, weighting)).collect()
            }
        }
    }

    fn neighbourhood_shape(&self) -> (usize, Weighting) {
        let share = |ratio: f64| (ratio * self.training.len() as f64).ceil() as usize;
        let (usual, weighting) = match self.settings.method {
            // A small table would be all neighbours, and every instance would get the same schedule.
            Method::Sunny | Method::Knn => {
                (SUNNY_NEIGHBOURS.min(self.training.len().isqrt()), Weighting::Uniform)
            }
            Method::Cphydra => (CPHYDRA_NEIGHBOURS, Weighting::Reciprocal),
            Method::RpCphydra => (CPHYDRA_NEIGHBOURS * self.cores, Weighting::Reciprocal),
            Method::RsrWg if self.cores > 1 => {
                (share(PARALLEL_RATIO).max(SUNNY_NEIGHBOURS), self.settings.weighting)
            }
            _ => (share(GREEDY_RATIO).max(SUNNY_NEIGHBOURS), self.settings.weighting),
        };
        let chosen = self.settings.neighbours.or(self.settings.neighbour_ratio.map(share));
        (chosen.unwrap_or(usual).max(1), weighting)
    }

    pub(crate) fn schedule_for(&self, neighbours: &[Neighbour], seconds: f64) -> Schedule {
        if seconds <= 0.0 || !seconds.is_finite() {
            return Schedule::default();
        }
        let resources = Resources { cores: self.cores, seconds };
        let schedule = match &self.fitted {
            Fitted::Static(schedule) => {
                let scale = seconds / self.training.limit;
                let scaled = |core: &CoreSchedule| core.clone().scaled_to(core.seconds() * scale);
                Schedule::new(schedule.per_core().iter().map(scaled))
            }
            Fitted::Auto(_) => auto::schedule(&self.training, neighbours, &self.ranking, resources),
            Fitted::Nearest(_) => self.by_nearest(neighbours, resources),
        };
        match self.training.table.quality() {
            Some(_) => methods::one_solver_per_core(&schedule, &self.ranking, resources),
            None => schedule,
        }
    }

    fn by_nearest(&self, neighbours: &[Neighbour], resources: Resources) -> Schedule {
        let (training, seconds) = (&self.training, resources.seconds);
        let local: Vec<_> = self.totals(neighbours).iter().map(|total| total.solver).collect();
        let on_all_cores = |core| methods::on_all_cores(core, &local, resources);
        let partitioned = |plan: fn(&TrainingSet, &[Neighbour], f64) -> CoreSchedule| {
            let plan = |part: &[Neighbour]| plan(training, part, seconds);
            let schedule = methods::partitioned(neighbours, self.cores, self.settings.seed, plan);
            if schedule.per_core().is_empty() {
                on_all_cores(CoreSchedule::default())
            } else {
                schedule
            }
        };
        match self.settings.method {
            Method::Sunny => {
                on_all_cores(sunny::one_core(training, neighbours, self.ranking[0], seconds))
            }
            Method::Wg => on_all_cores(greedy::one_core(training, neighbours, seconds)),
            Method::Cphydra => on_all_cores(cphydra::one_core(training, neighbours, seconds)),
            Method::RsrWg => greedy::rsr(training, neighbours, &self.ranking, resources),
            Method::Rpwg => partitioned(greedy::one_core),
            Method::RpCphydra => partitioned(cphydra::one_core),
            _ => on_all_cores(CoreSchedule::default()),
        }
    }
}

impl Resources {
    /// Checks the resources, and keeps at most one core for each solver.
    pub(crate) fn usable(self, table: &PerformanceTable) -> Result<Self, SelectError> {
        let valid = self.cores > 0 && self.seconds > 0.0 && self.seconds <= 1e9;
        let cores = self.cores.min(table.solvers().len());
        valid.then_some(Self { cores, ..self }).ok_or(SelectError::NoResources)
    }
}
