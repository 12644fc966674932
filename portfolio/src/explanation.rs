//! The schedule for one instance, with the evidence that it rests on.

use std::time::Instant;

use crate::{
    methods::cma::Bound,
    schedule::Schedule,
    selector::{SelectError, Selector},
    settings::{Method, Resources, Settings},
    table::{Goal, InstanceRow, PerformanceTable},
    training::{Totals, TrainingSet},
};

/// CMA's bound is given at 95% confidence, and for shares within a tenth of the best.
const DELTA: f64 = 0.05;
const EPSILON: f64 = 0.1;

/// The instance that a schedule is asked for.
pub enum Query<'a> {
    /// An instance of the table, which is then left out of the training instances.
    Known(&'a InstanceRow),
    /// Any other instance.
    New { goal: Goal, features: Vec<(String, f64)> },
}

pub struct Explanation<'a> {
    pub table: &'a PerformanceTable,
    pub method: Method,
    pub goal: Goal,
    pub pre_schedule: Schedule,
    pub schedule: Schedule,
    pub training_instances: usize,
    /// The most similar comes first. A method that uses no features has none.
    pub neighbours: Vec<SimilarInstance<'a>>,
    /// What each solver did on the neighbours or, without any, on all training instances. The best comes first.
    pub totals: Vec<Totals>,
    pub generalization: Option<Generalization>,
    pub fitting_seconds: f64,
    pub scheduling_seconds: f64,
}

pub struct SimilarInstance<'a> {
    pub name: &'a str,
    pub weight: f64,
    pub distance: Option<f64>,
    /// The solver that does best on it, unless none achieves anything.
    pub best_solver: Option<usize>,
}

/// CMA's worst-case bounds, for profits scaled to 1.
pub struct Generalization {
    pub confidence: f64,
    /// How far the mean profit on new instances may be from that on the training instances.
    pub deviation: f64,
    pub epsilon: f64,
    /// The training instances needed for their exact optimum to be within `epsilon` of the best shares.
    pub instances_needed: f64,
}

impl<'a> Explanation<'a> {
    pub fn new(
        table: &'a PerformanceTable,
        query: Query<'a>,
        mut settings: Settings,
        resources: Resources,
    ) -> Result<Self, SelectError> {
        let method = settings.method;
        let (goal, rows) = match query {
            // The oracle is the single best solver of the instance itself.
            Query::Known(row) if method == Method::VirtualBest => {
                settings.method = Method::SingleBest;
                (row.goal, vec![row])
            }
            Query::Known(row) => {
                (row.goal, table.rows().iter().filter(|other| other.name != row.name).collect())
            }
            Query::New { goal, .. } => (goal, table.rows().iter().collect()),
        };
        let start = Instant::now();
        let selector = Selector::from_rows(table, rows, settings, goal, resources)?;
        let fitting_seconds = start.elapsed().as_secs_f64();
        Ok(Self { method, fitting_seconds, ..Self::by(&selector, query, resources)? })
    }

    /// By a method that is already fitted.
    pub fn by(
        selector: &Selector<'a>,
        query: Query<'a>,
        resources: Resources,
    ) -> Result<Self, SelectError> {
        let (table, method, start) =
            (selector.training.table, selector.settings.method, Instant::now());
        let goal = match query {
            Query::Known(row) => row.goal,
            Query::New { goal, .. } => goal,
        };
        let neighbours = match query {
            Query::Known(row) => selector.neighbours(&row.features),
            Query::New { features, .. } => selector.neighbours(&selector.align(features)?),
        };
        let pre_schedule = selector.pre_schedule();
        let schedule =
            selector.schedule_for(&neighbours, resources.seconds - pre_schedule.seconds());
        let scheduling_seconds = start.elapsed().as_secs_f64();

        let training_instances = selector.training.len();
        let similar = neighbours.iter().map(|neighbour| {
            let row = selector.training.rows[neighbour.instance];
            SimilarInstance {
                name: &row.name,
                weight: neighbour.weight,
                distance: neighbour.distance,
                best_solver: best_solver(table, row),
            }
        });
        let bound = Bound::new(table.solvers().len());
        let generalization = (method == Method::Cma).then(|| Generalization {
            confidence: 1.0 - DELTA,
            deviation: bound.deviation(training_instances, DELTA),
            epsilon: EPSILON,
            instances_needed: bound.instances_needed(EPSILON, DELTA),
        });
        Ok(Self {
            table,
            method,
            goal,
            pre_schedule,
            schedule,
            training_instances,
            neighbours: similar.collect(),
            totals: selector.totals(&neighbours),
            generalization,
            fitting_seconds: 0.0,
            scheduling_seconds,
        })
    }

    /// The rule by which the schedule was made.
    pub fn reason(&self) -> &'static str {
        match self.method {
            Method::Auto | Method::Sunny
                if self.schedule.per_core().len() == self.table.solvers().len() =>
            {
                "There is a core for every solver, so nothing has to be chosen."
            }
            Method::Auto if self.neighbours.is_empty() => {
                "No feature tells this instance from others, so the time is split as is best for any of them."
            }
            Method::Auto if self.table.quality().is_some() => {
                "A forest found the neighbours. Each core goes to the solver that adds most to the quality on them."
            }
            Method::Auto => {
                "A forest found the neighbours. This split of the time is the likeliest to solve an instance like them."
            }
            Method::Sunny => {
                "The smallest set of solvers that does best on the neighbours gets time by what each achieves there.\n\
             The time for what no solver achieves goes to the best solver overall."
            }
            Method::Wg => "Each slot solves the greatest weight of unsolved neighbours per second.",
            Method::RsrWg => {
                "Each slot solves the greatest weight of unsolved neighbours per second. A solver keeps its core,\n\
             idle cores go to the best solvers overall, and spare time returns to each core's first solver."
            }
            Method::Rpwg => {
                "Each core has a random part of the neighbours, and each slot solves the most of them per second."
            }
            Method::Cphydra => {
                "Of the splits of the time that were searched, this one solves the greatest weight of neighbours."
            }
            Method::RpCphydra => {
                "Each core has a random part of the neighbours, and the split that solves the most of it."
            }
            Method::Knn => "The solvers that do best on the neighbours get a core each.",
            Method::Cma => {
                "Of the shares found, these do best on average over the training instances, whatever the instance at hand."
            }
            Method::CmaLimit => {
                "Of the shares found, these are quickest on their worst training instance, whatever the instance at hand."
            }
            Method::Gass => {
                "Each slot solves the most unsolved training instances per second, whatever the instance at hand."
            }
            Method::Equal => "The solvers of a core get the same time, the best overall first.",
            Method::SingleBest => "The solvers that are best overall get a core each.",
            Method::VirtualBest => {
                "The oracle looks up what each solver did on this very instance."
            }
        }
    }
}

fn best_solver(table: &PerformanceTable, row: &InstanceRow) -> Option<usize> {
    let alone = TrainingSet::new(table, vec![row], table.cutoff());
    alone.ranking().first().copied().filter(|&solver| alone.of(0)[solver].score > 0.0)
}
