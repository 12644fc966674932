//! The schedule for one instance and the evidence for it, as text and as JSON.

use serde_json::{Value, json};
use tailcut_portfolio::{CoreSchedule, Schedule, Slot, internal::Explanation};

use crate::app::{
    number::{counted, percent, short, significant},
    report::table::Table,
};

/// How many neighbours, and solvers outside the schedule, the text lists. JSON has all.
const SHOWN: usize = 8;

pub(crate) fn text(explanation: &Explanation) -> String {
    let Explanation { method, pre_schedule, schedule, neighbours, .. } = explanation;
    let mut text = String::new();
    if !pre_schedule.per_core().is_empty() {
        text +=
            &format!("Before the features are known:\n{}", core_lines(explanation, pre_schedule));
    }
    text += &format!(
        "Schedule by {method}:\n{}\n{}\n",
        core_lines(explanation, schedule),
        explanation.reason()
    );
    let all = counted(explanation.training_instances, "training instance");
    text += &match neighbours.len() {
        0 => format!("\nOn {all}:\n{}", solver_rows(explanation, explanation.training_instances)),
        count => format!(
            "\nOn {} among {all}:\n{}\n{}",
            counted(count, "neighbour"),
            solver_rows(explanation, count),
            neighbour_rows(explanation)
        ),
    };
    if let Some(bound) = &explanation.generalization {
        text += &format!(
            "\nGeneralization bound, for profits scaled to 1 and at {} confidence: the mean profit on new instances\n\
             is within {} of that on these. From {} instances on, the best shares for them would be within {}\n\
             of the best for new ones. CMA finds only a local optimum, so that is not assured for these shares.\n",
            percent(bound.confidence),
            short(bound.deviation),
            short(bound.instances_needed),
            bound.epsilon,
        );
    }
    text
}

pub(crate) fn json(explanation: &Explanation) -> Value {
    let names = explanation.table.solvers();
    let slot = |slot: &Slot| json!({ "solver": names[slot.solver], "seconds": slot.seconds });
    let core = |core: &CoreSchedule| json!({ "shared": core.is_shared(), "slots": Value::from_iter(core.slots().iter().map(slot)) });
    let neighbours = explanation.neighbours.iter().map(|neighbour| {
        json!({ "instance": neighbour.name, "weight": neighbour.weight, "distance": neighbour.distance })
    });
    let totals = explanation.totals.iter().map(|total| {
        json!({
            "solver": names[total.solver],
            "solved": total.solved,
            "score": total.score,
            "seconds": total.seconds,
            "area": total.area,
        })
    });
    json!({
        "method": explanation.method.to_string(),
        "pre_schedule": Value::from_iter(explanation.pre_schedule.per_core().iter().map(core)),
        "schedule": Value::from_iter(explanation.schedule.per_core().iter().map(core)),
        "training_instances": explanation.training_instances,
        "neighbours": Value::from_iter(neighbours),
        "totals": Value::from_iter(totals),
        "generalization": explanation.generalization.as_ref().map(|bound| json!({
            "confidence": bound.confidence,
            "deviation": bound.deviation,
            "epsilon": bound.epsilon,
            "instances_needed": bound.instances_needed,
        })),
        "fitting_seconds": explanation.fitting_seconds,
        "scheduling_seconds": explanation.scheduling_seconds,
    })
}

fn core_lines(Explanation { table, .. }: &Explanation, schedule: &Schedule) -> String {
    let line = |(core, number): (&CoreSchedule, usize)| {
        let slot = |slot: &Slot| match &table.solvers()[slot.solver] {
            name if !table.has_times() => name.clone(),
            name if core.is_shared() => {
                format!("{name} {}%", rounded(100.0 * slot.seconds / core.seconds()))
            }
            name => format!("{name} {} s", rounded(slot.seconds)),
        };
        let mut parts: Vec<_> = core.slots().iter().map(slot).collect();
        if core.is_shared() {
            parts.push(format!("side by side for {} s", rounded(core.seconds())));
        }
        format!("  core {number}: {}\n", parts.join(", "))
    };
    schedule.per_core().iter().zip(1..).map(line).collect()
}

fn solver_rows(explanation: &Explanation, instances: usize) -> Table {
    let (timed, scored) = (explanation.table.has_times(), explanation.goal.optimizes());
    let shown = |cells: [String; 6]| {
        let wanted = [true, timed, timed, timed, scored, scored && timed];
        cells.into_iter().zip(wanted).filter_map(|(cell, wanted)| wanted.then_some(cell))
    };
    let header = ["solver", "given", "solved", "mean time", "mean score", "mean area"];
    let mut rows = Table::new(shown(header.map(String::from)));
    for (rank, total) in explanation.totals.iter().enumerate() {
        let given = explanation.schedule.given_to(total.solver);
        if given > 0.0 || rank < SHOWN {
            let name = explanation.table.solvers()[total.solver].clone();
            let [seconds, score, area] = [total.seconds, total.score, total.area]
                .map(|sum| format!("{:.2}", sum / instances as f64));
            rows.row(shown([
                name,
                format!("{given:.2}"),
                total.solved.to_string(),
                seconds,
                score,
                area,
            ]));
        }
    }
    rows
}

fn neighbour_rows(Explanation { table, neighbours, .. }: &Explanation) -> Table {
    let measured = neighbours.iter().any(|neighbour| neighbour.distance.is_some());
    let header = ["weight", "distance", "best solver", "neighbour"];
    let mut rows = Table::new(header.into_iter().filter(|&name| measured || name != "distance"));
    for neighbour in neighbours.iter().take(SHOWN) {
        let best = neighbour.best_solver.map_or("none", |solver| &table.solvers()[solver]);
        let numbers = [neighbour.weight]
            .into_iter()
            .chain(neighbour.distance)
            .map(|number| format!("{number:.3}"));
        rows.row(numbers.chain([best, neighbour.name].map(String::from)));
    }
    rows
}

/// To a tenth, or to three digits below 10, without zeros at the end.
fn rounded(value: f64) -> f64 {
    if value < 10.0 { significant(value, 3) } else { (value * 10.0).round() / 10.0 }
}
