//! The evaluations of several methods on several numbers of cores, as text and as JSON.

use serde_json::{Value, json};
use tailcut_portfolio::{Estimate, Evaluation, PerformanceTable, Summary};

use crate::app::{number::counted, report::table::Table};

/// Evaluations of one table, all on the same folds and under the same time limit.
pub(crate) struct Comparison<'a> {
    pub table: &'a PerformanceTable,
    pub seconds: f64,
    pub folds: usize,
    /// Whether the folds came with the table.
    pub own_folds: bool,
    pub evaluations: Vec<Evaluation>,
}

impl Comparison<'_> {
    pub(crate) fn text(&self) -> String {
        format!("{}\n\n{}", self.setting(), self.rows())
    }

    /// What was evaluated, in a sentence.
    pub fn setting(&self) -> String {
        let mut parts = vec![
            counted(self.table.rows().len(), "instance"),
            counted(self.table.solvers().len(), "solver"),
            counted(self.table.features().len(), "feature"),
        ];
        if self.table.has_times() {
            parts.push(format!("a time limit of {} s", self.seconds));
        }
        parts.push(match self.own_folds {
            true => format!("the table's own {} folds.", self.folds),
            false => format!("{} random folds.", self.folds),
        });
        parts.join(", ")
    }

    /// A row for each evaluation, between the single best and the virtual best solver.
    pub fn rows(&self) -> Table {
        let mut header = vec!["method", "cores", "gap closed", "95% interval"];
        let Some(first) = self.evaluations.first() else { return Table::new(header) };
        header.extend(self.figures(&first.portfolio).into_iter().map(|(name, _)| name));
        let mut rows = Table::new(header);
        let mut add = |name: String, cores: usize, summary: &Summary, gap: [String; 2]| {
            let figures = self.figures(summary).into_iter().map(|(_, figure)| figure);
            rows.row([name, cores.to_string()].into_iter().chain(gap).chain(figures));
        };
        let name = format!("single best: {}", self.table.solvers()[first.single_best_solver]);
        add(name, 1, &first.single_best, Default::default());
        for Evaluation { method, cores, portfolio, gap_closed, .. } in &self.evaluations {
            let interval = |gap: Estimate| format!("{} to {}", share(gap.low), share(gap.high));
            let gap = gap_closed.map(|gap| [share(gap.value), interval(gap)]);
            add(
                method.to_string(),
                *cores,
                portfolio,
                gap.unwrap_or(["no gap".to_owned(), String::new()]),
            );
        }
        add("virtual best".to_owned(), 1, &first.virtual_best, Default::default());
        rows
    }

    /// The first evaluation's figures, and under `evaluations` those of all.
    pub fn json(&self) -> Value {
        let all: Vec<_> = self.evaluations.iter().map(|one| self.json_of(one)).collect();
        let mut first = all.first().cloned().unwrap_or_default();
        first["evaluations"] = all.into();
        first
    }

    fn json_of(&self, evaluation: &Evaluation) -> Value {
        let ends = |estimate: Estimate| [estimate.low, estimate.high];
        let mut object = json!({
            "method": evaluation.method.to_string(),
            "cores": evaluation.cores,
            "instances": self.table.rows().len(),
            "timeout": self.seconds,
            "folds": self.folds,
            "own_folds": self.own_folds,
            "single_best": self.table.solvers()[evaluation.single_best_solver],
            "par10_interval": ends(evaluation.par10),
            "gap_measure": self.table.quality().unwrap_or("par10"),
            "gap_closed": evaluation.gap_closed.map(|gap| gap.value),
            "gap_closed_interval": evaluation.gap_closed.map(ends),
            "solved_gap_closed": evaluation.solved_gap_closed(),
        });
        let Evaluation { portfolio, single_best, virtual_best, .. } = evaluation;
        for (prefix, summary) in
            [("", portfolio), ("single_best_", single_best), ("virtual_best_", virtual_best)]
        {
            let mut set = |key: &str, value: Value| object[format!("{prefix}{key}")] = value;
            set("solved", summary.solved().into());
            set("par10", summary.par10.into());
            set("mean_time", summary.seconds.into());
            if let Some(quality) = summary.quality {
                set("quality", quality.into());
            } else if self.has_scores() {
                set("score", summary.score.into());
                set("area", summary.area.into());
            }
        }
        object
    }

    /// The figures that mean something for this table, with their names.
    fn figures(&self, summary: &Summary) -> Vec<(&str, String)> {
        let mut figures = Vec::new();
        if self.table.has_times() {
            figures.extend([
                ("solved", summary.solved().to_string()),
                ("PAR10", self.time(summary.par10)),
                ("mean time", self.time(summary.seconds)),
            ]);
        }
        if let Some((measure, quality)) = self.table.quality().zip(summary.quality) {
            figures.push((measure, format!("{quality:.4}")));
        } else if self.has_scores() {
            figures.extend([
                ("score", format!("{:.4}", summary.score)),
                ("area", self.time(summary.area)),
            ]);
        }
        figures
    }

    /// Seconds, with as many decimals as the time limit calls for.
    pub fn time(&self, seconds: f64) -> String {
        format!("{seconds:.*}", if self.seconds < 100.0 { 3 } else { 1 })
    }

    fn has_scores(&self) -> bool {
        self.table.rows().iter().any(|row| row.goal.optimizes())
    }
}

/// A share of the gap, which may be negative.
pub(super) fn share(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
