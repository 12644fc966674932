//! Fits a method to a table, and gives its schedules.

use tailcut_strategies::portfolio::{Lane, Schedule};

use super::{
    Goal, Method, Neighbour, Resources, Row, Settings, Table, Totals, Weighting,
    cases::Cases,
    methods::{
        self,
        auto::{self, Auto},
        cma, cphydra, greedy, sunny,
    },
    neighbours::Space,
};

/// The neighbourhood that did best in the SUNNY paper.
const SUNNY_NEIGHBOURS: usize = 16;
/// CPHydra's competition entry. Its parallel form takes as many for each core.
const CPHYDRA_NEIGHBOURS: usize = 10;
/// The neighbour set ratio that did best on one core in the RSR-WG paper.
const GREEDY_RATIO: f64 = 0.04;

/// Why a method cannot be fitted.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum SelectError {
    #[error("the table has too few {0} instances to learn from")]
    NothingToLearn(&'static str),
    #[error(
        "`virtual-best` must know how each solver does, so it serves only instances of the table"
    )]
    Oracle,
    #[error("a schedule needs at least one core, and a time limit above 0 and at most 1e9 seconds")]
    NoResources,
    #[error("the table's runs were stopped after {0} s, so it cannot judge a longer time limit")]
    BeyondCutoff(f64),
}

/// A schedule, and the reasons for it.
#[derive(Clone, Debug, PartialEq)]
pub struct Advice {
    /// What to run.
    pub schedule: Schedule,
    /// The training instances that it was made for, closest first. A static method has none.
    pub neighbours: Vec<Neighbour>,
}

/// A method, fitted to the instances of one kind in a table.
pub struct Selector<'a> {
    cases: Cases<'a>,
    settings: Settings,
    cores: usize,
    ranking: Vec<usize>,
    steps: Vec<usize>,
    model: Model,
}

enum Model {
    Static(Schedule),
    Nearest(Space),
    Auto(Auto),
}

impl<'a> Selector<'a> {
    /// Learns from the satisfaction or from the optimization instances of `table`, as `goal` says.
    pub fn new(
        table: &'a Table,
        settings: Settings,
        goal: Goal,
        resources: Resources,
    ) -> Result<Self, SelectError> {
        Self::from_rows(table, table.rows(), settings, goal, resources)
    }

    /// Learns from only some `rows` of `table`.
    pub fn from_rows(
        table: &'a Table,
        rows: impl IntoIterator<Item = &'a Row>,
        settings: Settings,
        goal: Goal,
        resources: Resources,
    ) -> Result<Self, SelectError> {
        let resources = resources.usable(table)?;
        let alike = rows.into_iter().filter(|row| row.goal.optimizes() == goal.optimizes());
        let cases = Cases::new(table, alike.collect(), resources.seconds);
        if cases.rows.is_empty() {
            let kind = if goal.optimizes() { "optimization" } else { "satisfaction" };
            return Err(SelectError::NothingToLearn(kind));
        }
        let ranking = cases.ranking();
        let widened = |lane| Model::Static(methods::widened(lane, &ranking, resources));
        let restarts = settings.restarts.unwrap_or(cma::RESTARTS);
        let mut steps = Vec::new();
        let model = match settings.method {
            Method::VirtualBest => return Err(SelectError::Oracle),
            Method::SingleBest => widened(Lane::default()),
            Method::Equal => Model::Static(methods::equal(&ranking, resources)),
            Method::Cma => widened(cma::lane(&cases, cma::Form::Mean, restarts, settings.seed)),
            Method::CmaLimit => {
                widened(cma::lane(&cases, cma::Form::Limit, restarts, settings.seed))
            }
            Method::Gass => widened(greedy::lane(&cases, &cases.as_neighbours(), cases.limit)),
            // With a core for every solver there is nothing to choose, and features would only cost time.
            Method::Auto | Method::Sunny if resources.cores == cases.solvers() => {
                widened(Lane::default())
            }
            Method::Auto => {
                steps = Auto::steps(&cases);
                Model::Auto(Auto::new(&cases, &table.features_of(&steps), resources, settings.seed))
            }
            _ => {
                let defaults = (0..table.steps().len()).filter(|&step| table.steps()[step].default);
                steps = table.with_required(defaults);
                Model::Nearest(Space::new(&cases, &table.features_of(&steps)))
            }
        };
        Ok(Self { cases, settings, cores: resources.cores, ranking, steps, model })
    }

    /// The solvers from best to worst overall. The first is the backup.
    pub fn ranking(&self) -> &[usize] {
        &self.ranking
    }

    /// The feature steps that [`Self::advise`] relies on. With none, no features need be computed.
    pub fn steps(&self) -> &[usize] {
        &self.steps
    }

    /// What to run before the features are known. Only `auto` has anything.
    pub fn pre_schedule(&self) -> Schedule {
        match &self.model {
            Model::Auto(auto) => auto.pre_schedule().clone(),
            _ => Schedule::default(),
        }
    }

    /// The training instances, which [`Neighbour::case`] numbers.
    pub fn rows(&self) -> &[&'a Row] {
        &self.cases.rows
    }

    /// What each solver did on `neighbours`, or on all training instances if there are none. The best comes first.
    pub fn totals(&self, neighbours: &[Neighbour]) -> Vec<Totals> {
        let totals = match neighbours {
            [] => self.cases.totals(0..self.cases.len()),
            _ => self.cases.totals(neighbours.iter().map(|neighbour| neighbour.case)),
        };
        let mut ranked: Vec<_> = self.ranking.iter().map(|&solver| totals[solver]).collect();
        ranked.sort_by(Totals::better_first);
        ranked
    }

    /// The schedule for the `seconds` that are left after the pre-schedule and the features.
    ///
    /// `features` are in the table's order. Those beyond its end are missing.
    pub fn advise(&self, features: &[Option<f64>], seconds: f64) -> Advice {
        let neighbours = self.neighbourhoods(&[features]).pop().unwrap_or_default();
        Advice { schedule: self.schedule(&neighbours, seconds), neighbours }
    }

    /// The neighbours of several instances at once, which is quicker for the forest than one at a time.
    pub(super) fn neighbourhoods(&self, instances: &[&[Option<f64>]]) -> Vec<Vec<Neighbour>> {
        match &self.model {
            Model::Static(_) => vec![Vec::new(); instances.len()],
            Model::Auto(auto) => auto.neighbourhoods(instances),
            Model::Nearest(space) => {
                let (count, weighting) = self.neighbourhood_shape();
                instances.iter().map(|features| space.nearest(features, count, weighting)).collect()
            }
        }
    }

    fn neighbourhood_shape(&self) -> (usize, Weighting) {
        let share = |ratio: f64| (ratio * self.cases.len() as f64).ceil() as usize;
        let (usual, weighting) = match self.settings.method {
            // A small table would be all neighbours, and every instance would get the same schedule.
            Method::Sunny | Method::Knn => {
                (SUNNY_NEIGHBOURS.min(self.cases.len().isqrt()), Weighting::Uniform)
            }
            Method::Cphydra => (CPHYDRA_NEIGHBOURS, Weighting::Reciprocal),
            Method::RpCphydra => (CPHYDRA_NEIGHBOURS * self.cores, Weighting::Reciprocal),
            _ => (share(GREEDY_RATIO).max(SUNNY_NEIGHBOURS), self.settings.weighting),
        };
        let chosen = self.settings.neighbours.or(self.settings.neighbour_ratio.map(share));
        (chosen.unwrap_or(usual).max(1), weighting)
    }

    pub(super) fn schedule(&self, neighbours: &[Neighbour], seconds: f64) -> Schedule {
        if seconds <= 0.0 || !seconds.is_finite() {
            return Schedule::default();
        }
        let resources = Resources { cores: self.cores, seconds };
        let schedule = match &self.model {
            Model::Static(schedule) => {
                let scale = seconds / self.cases.limit;
                let scaled = |lane: &Lane| lane.clone().scaled_to(lane.seconds() * scale);
                Schedule::new(schedule.lanes().iter().map(scaled))
            }
            Model::Auto(_) => auto::schedule(&self.cases, neighbours, &self.ranking, resources),
            Model::Nearest(_) => self.by_nearest(neighbours, resources),
        };
        match self.cases.table.quality() {
            Some(_) => methods::undivided(&schedule, &self.ranking, resources),
            None => schedule,
        }
    }

    fn by_nearest(&self, neighbours: &[Neighbour], resources: Resources) -> Schedule {
        let (cases, seconds) = (&self.cases, resources.seconds);
        let local: Vec<_> = self.totals(neighbours).iter().map(|total| total.solver).collect();
        let widened = |lane| methods::widened(lane, &local, resources);
        let partitioned = |plan: fn(&Cases, &[Neighbour], f64) -> Lane| {
            let plan = |part: &[Neighbour]| plan(cases, part, seconds);
            let schedule = methods::partitioned(neighbours, self.cores, self.settings.seed, plan);
            if schedule.lanes().is_empty() { widened(Lane::default()) } else { schedule }
        };
        match self.settings.method {
            Method::Sunny => widened(sunny::lane(cases, neighbours, self.ranking[0], seconds)),
            Method::Wg => widened(greedy::lane(cases, neighbours, seconds)),
            Method::Cphydra => widened(cphydra::lane(cases, neighbours, seconds)),
            Method::RsrWg => greedy::rsr(cases, neighbours, &self.ranking, resources),
            Method::Rpwg => partitioned(greedy::lane),
            Method::RpCphydra => partitioned(cphydra::lane),
            _ => widened(Lane::default()),
        }
    }
}

impl Resources {
    /// These resources, less the cores that there are no solvers for.
    pub(super) fn usable(self, table: &Table) -> Result<Self, SelectError> {
        let valid = self.cores > 0 && self.seconds > 0.0 && self.seconds <= 1e9;
        let cores = self.cores.min(table.solvers().len());
        valid.then_some(Self { cores, ..self }).ok_or(SelectError::NoResources)
    }
}
