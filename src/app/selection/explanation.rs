//! The schedule for one instance, and the evidence for it.

use std::{fmt, time::Instant};

use serde_json::{Value, json};
use tailcut_predictor::portfolio::{
    Bound, Method, Resources, Row, SelectError, Selector, Settings, Table, Totals, oracle,
};
use tailcut_strategies::portfolio::{Lane, Schedule, Slot};

use super::subject::Subject;
use crate::app::{
    number::{counted, short},
    report,
};

/// How many neighbours, and solvers outside the schedule, the text lists. JSON has all.
const SHOWN: usize = 8;
/// CMA's bound is shown at 95% confidence, and for shares within a tenth of the best.
const DELTA: f64 = 0.05;
const EPSILON: f64 = 0.1;

pub(crate) struct Explanation<'a> {
    table: &'a Table,
    method: Method,
    optimizes: bool,
    pre_schedule: Schedule,
    schedule: Schedule,
    learned_from: usize,
    neighbours: Vec<Similar<'a>>,
    totals: Vec<Totals>,
    fitting_seconds: f64,
    scheduling_seconds: f64,
}

struct Similar<'a> {
    row: &'a Row,
    weight: f64,
    distance: Option<f64>,
}

impl<'a> Explanation<'a> {
    pub fn new(
        table: &'a Table,
        subject: &Subject<'a>,
        mut settings: Settings,
        resources: Resources,
    ) -> Result<Self, SelectError> {
        let (goal, features, known) = match subject {
            Subject::Known(row) => (row.goal, &row.features, Some(*row)),
            Subject::New { goal, features } => (*goal, features, None),
        };
        let method = settings.method;
        let told = known.filter(|_| method == Method::VirtualBest);
        let rows = match told {
            Some(row) => {
                settings.method = Method::SingleBest;
                vec![row]
            }
            None => {
                table.rows().iter().filter(|row| known.is_none_or(|k| k.name != row.name)).collect()
            }
        };
        let start = Instant::now();
        let selector = Selector::from_rows(table, rows, settings, goal, resources)?;
        let fitted = Instant::now();
        let pre_schedule = selector.pre_schedule();
        let advice = selector.advise(features, resources.seconds - pre_schedule.seconds());
        let scheduling_seconds = fitted.elapsed().as_secs_f64();
        let neighbours = advice.neighbours.iter().map(|neighbour| Similar {
            row: selector.rows()[neighbour.case],
            weight: neighbour.weight,
            distance: neighbour.distance,
        });
        Ok(Self {
            table,
            method,
            optimizes: goal.optimizes(),
            pre_schedule,
            learned_from: selector.rows().len(),
            neighbours: neighbours.collect(),
            totals: selector.totals(&advice.neighbours),
            schedule: advice.schedule,
            fitting_seconds: (fitted - start).as_secs_f64(),
            scheduling_seconds,
        })
    }

    pub fn json(&self) -> Value {
        let slot =
            |slot: &Slot| json!({ "solver": self.name(slot.solver), "seconds": slot.seconds });
        let lane = |lane: &Lane| json!({ "shared": lane.is_shared(), "slots": Value::from_iter(lane.slots().iter().map(slot)) });
        let neighbour = |n: &Similar| json!({ "instance": n.row.name, "weight": n.weight, "distance": n.distance });
        let total = |total: &Totals| {
            let Totals { solver, solved, score, seconds, area } = *total;
            json!({ "solver": self.name(solver), "solved": solved, "score": score, "seconds": seconds, "area": area })
        };
        json!({
            "method": self.method.to_string(),
            "pre_schedule": Value::from_iter(self.pre_schedule.lanes().iter().map(lane)),
            "schedule": Value::from_iter(self.schedule.lanes().iter().map(lane)),
            "training_instances": self.learned_from,
            "neighbours": Value::from_iter(self.neighbours.iter().map(neighbour)),
            "totals": Value::from_iter(self.totals.iter().map(total)),
            "generalization": self.bound().map(|bound| json!({
                "confidence": 1.0 - DELTA,
                "deviation": bound.deviation(self.learned_from, DELTA),
                "epsilon": EPSILON,
                "instances_needed": bound.instances_needed(EPSILON, DELTA),
            })),
            "fitting_seconds": self.fitting_seconds,
            "scheduling_seconds": self.scheduling_seconds,
        })
    }

    fn name(&self, solver: usize) -> &str {
        &self.table.solvers()[solver]
    }

    fn reason(&self) -> &'static str {
        match self.method {
            Method::Auto | Method::Sunny
                if self.schedule.lanes().len() == self.table.solvers().len() =>
            {
                "There is a core for every solver, so nothing has to be chosen."
            }
            Method::Auto if self.neighbours.is_empty() => {
                "No feature tells this instance from others, so the time is split as is best for any of them."
            }
            method => rule(method),
        }
    }

    fn bound(&self) -> Option<Bound> {
        (self.method == Method::Cma).then(|| Bound::scaled(self.table.solvers().len()))
    }

    fn write_lanes(&self, f: &mut fmt::Formatter, schedule: &Schedule) -> fmt::Result {
        for (lane, core) in schedule.lanes().iter().zip(1..) {
            let slot = |slot: &Slot| match lane.is_shared() {
                true => format!(
                    "{} {}%",
                    self.name(slot.solver),
                    rounded(100.0 * slot.seconds / lane.seconds())
                ),
                false => format!("{} {} s", self.name(slot.solver), rounded(slot.seconds)),
            };
            let slots: Vec<_> = lane.slots().iter().map(slot).collect();
            write!(f, "  core {core}: {}", slots.join(", "))?;
            if lane.is_shared() {
                write!(f, ", side by side for {} s", rounded(lane.seconds()))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }

    fn solver_rows(&self, instances: usize) -> report::Table {
        let optional = if self.optimizes { &["mean score", "mean area"][..] } else { &[] };
        let mut rows =
            report::Table::new([&["solver", "given", "solved", "mean time"], optional].concat());
        for (place, total) in self.totals.iter().enumerate() {
            let given = self.schedule.given_to(total.solver);
            if given > 0.0 || place < SHOWN {
                let mean = |sum: f64| format!("{:.2}", sum / instances as f64);
                let cells = [
                    self.name(total.solver).to_owned(),
                    format!("{given:.2}"),
                    total.solved.to_string(),
                ];
                let means = [total.seconds, total.score, total.area].map(mean);
                rows.row(cells.into_iter().chain(means.into_iter().take(1 + optional.len())));
            }
        }
        rows
    }

    fn neighbour_rows(&self) -> report::Table {
        let measured = self.neighbours.iter().any(|neighbour| neighbour.distance.is_some());
        let header = ["weight", "distance", "best solver", "neighbour"];
        let mut rows =
            report::Table::new(header.into_iter().filter(|&h| measured || h != "distance"));
        for Similar { row, weight, distance } in self.neighbours.iter().take(SHOWN) {
            let best = oracle(self.table, row).map_or("none", |solver| self.name(solver));
            let numbers =
                [Some(*weight), *distance].into_iter().flatten().map(|x| format!("{x:.3}"));
            rows.row(numbers.chain([best.to_owned(), row.name.clone()]));
        }
        rows
    }
}

impl fmt::Display for Explanation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if !self.pre_schedule.lanes().is_empty() {
            writeln!(f, "Before the features are known:")?;
            self.write_lanes(f, &self.pre_schedule)?;
        }
        writeln!(f, "Schedule by {}:", self.method)?;
        self.write_lanes(f, &self.schedule)?;
        writeln!(f, "\n{}", self.reason())?;
        let all = counted(self.learned_from, "training instance");
        if self.neighbours.is_empty() {
            write!(f, "\nOn {all}:\n{}", self.solver_rows(self.learned_from))?;
        } else {
            let count = self.neighbours.len();
            write!(
                f,
                "\nOn {} among {all}:\n{}",
                counted(count, "neighbour"),
                self.solver_rows(count)
            )?;
            write!(f, "\n{}", self.neighbour_rows())?;
        }
        if let Some(bound) = self.bound() {
            writeln!(
                f,
                "\nGeneralization bound, for profits scaled to 1 and at 95% confidence: the mean profit on new instances\n\
                 is within {} of that on these. Shares within {EPSILON} of the best are assured from {} instances on.",
                short(bound.deviation(self.learned_from, DELTA)),
                short(bound.instances_needed(EPSILON, DELTA)),
            )?;
        }
        Ok(())
    }
}

fn rule(method: Method) -> &'static str {
    match method {
        Method::Auto => {
            "A forest found the neighbours. This split of the time is the likeliest to solve an instance like them."
        }
        Method::Sunny => {
            "The smallest set of solvers that does best on the neighbours gets time by what each achieves there.\n\
             The share of what nobody achieves goes to the backup, the best solver overall."
        }
        Method::Wg => "Each slot solves the most weight of unsolved neighbours for its length.",
        Method::RsrWg => {
            "Each slot solves the most weight of unsolved neighbours for its length. A solver keeps its core,\n\
             idle cores go to the best solvers overall, and spare time returns to each core's first solver."
        }
        Method::Rpwg => {
            "Each core has a random part of the neighbours, and each slot solves the most of it for its length."
        }
        Method::Cphydra => {
            "No other split of the time that the search met solves more weight of the neighbours."
        }
        Method::RpCphydra => {
            "Each core has a random part of the neighbours, and the split that solves the most of it."
        }
        Method::Knn => "The solvers that do best on the neighbours get a core each.",
        Method::Cma => {
            "These shares do best on average over the training instances, whatever the instance at hand."
        }
        Method::CmaLimit => {
            "These shares are quickest on their worst training instance, whatever the instance at hand."
        }
        Method::Gass => {
            "Each slot solves the most unsolved training instances for its length, whatever the instance at hand."
        }
        Method::Equal => "The solvers of a core get the same time, the best overall first.",
        Method::SingleBest => "The solvers that are best overall get a core each.",
        Method::VirtualBest => "The oracle looks up what each solver did on this very instance.",
    }
}

/// To a tenth, or to three digits below 10, without zeros at the end.
fn rounded(value: f64) -> f64 {
    if value < 10.0 {
        crate::app::number::significant(value, 3)
    } else {
        (value * 10.0).round() / 10.0
    }
}
