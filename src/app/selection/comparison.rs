//! Cross-validates several methods on several numbers of cores, and lays the figures out.

use serde_json::{Value, json};
use tailcut_predictor::portfolio::{
    Estimate, Evaluation, Folds, Method, Resources, SelectError, Settings, Summary, Table, evaluate,
};

use crate::app::{number::counted, report};

/// The usual number, where a table has no folds of its own.
const FOLDS: u32 = 10;

/// The evaluations of one table, all on the same folds and under the same time limit.
pub(crate) struct Comparison<'a> {
    pub table: &'a Table,
    pub seconds: f64,
    pub entries: Vec<Entry>,
    folds: Folds,
    own_folds: bool,
}

pub(crate) struct Entry {
    pub method: Method,
    pub cores: usize,
    pub evaluation: Evaluation,
}

impl<'a> Comparison<'a> {
    /// Uses the table's own folds, unless it has none or a number of `folds` is asked for.
    pub fn new(table: &'a Table, seconds: f64, folds: Option<u32>, seed: u64) -> Self {
        let own = Folds::of(table).filter(|_| folds.is_none());
        let own_folds = own.is_some();
        let folds = own.unwrap_or_else(|| Folds::random(table, folds.unwrap_or(FOLDS), seed));
        Self { table, seconds, entries: Vec::new(), folds, own_folds }
    }

    pub fn add(&mut self, settings: Settings, cores: usize) -> Result<(), SelectError> {
        let resources = Resources { cores, seconds: self.seconds };
        let evaluation = evaluate(self.table, &self.folds, settings, resources)?;
        self.entries.push(Entry { method: settings.method, cores, evaluation });
        Ok(())
    }

    /// What was evaluated, in a sentence.
    pub fn setting(&self) -> String {
        let count = self.folds.count();
        let folds = if self.own_folds {
            format!("the table's own {count} folds")
        } else {
            format!("{count} random folds")
        };
        format!(
            "{}, {}, {}, a time limit of {} s, {folds}.",
            counted(self.table.rows().len(), "instance"),
            counted(self.table.solvers().len(), "solver"),
            counted(self.table.features().len(), "feature"),
            self.seconds,
        )
    }

    /// A row for each evaluation, between the single best and the virtual best solver.
    pub fn rows(&self) -> report::Table {
        let mut header =
            vec!["method", "cores", "gap closed", "95% interval", "solved", "PAR10", "mean time"];
        match self.table.quality() {
            Some(measure) => header.push(measure),
            None if self.has_scores() => header.extend(["score", "area"]),
            None => {}
        }
        let mut rows = report::Table::new(header);
        let Some(Entry { evaluation: frame, .. }) = self.entries.first() else { return rows };
        let mut add = |name: String, cores: usize, summary: &Summary, gap: [String; 2]| {
            let [closed, interval] = gap;
            let cells = [name, cores.to_string(), closed, interval, summary.solved().to_string()];
            rows.row(cells.into_iter().chain(self.means(summary)));
        };
        let name = format!("single best: {}", self.table.solvers()[frame.single_best_solver]);
        add(name, 1, &frame.single_best, Default::default());
        for Entry { method, cores, evaluation } in &self.entries {
            let interval = |gap: Estimate| format!("{} to {}", share(gap.low), share(gap.high));
            let gap = evaluation.gap_closed.map(|gap| [share(gap.value), interval(gap)]);
            add(
                method.to_string(),
                *cores,
                &evaluation.method,
                gap.unwrap_or(["no gap".to_owned(), String::new()]),
            );
        }
        add("virtual best".to_owned(), 1, &frame.virtual_best, Default::default());
        rows
    }

    /// The first evaluation's figures, and under `evaluations` those of all.
    pub fn json(&self) -> Value {
        let all: Vec<_> = self.entries.iter().map(|entry| self.entry_json(entry)).collect();
        let mut first = all.first().cloned().unwrap_or_default();
        first["evaluations"] = all.into();
        first
    }

    fn entry_json(&self, Entry { method, cores, evaluation }: &Entry) -> Value {
        let ends = |estimate: Estimate| [estimate.low, estimate.high];
        let mut object = json!({
            "method": method.to_string(),
            "cores": cores,
            "instances": self.table.rows().len(),
            "timeout": self.seconds,
            "folds": self.folds.count(),
            "own_folds": self.own_folds,
            "single_best": self.table.solvers()[evaluation.single_best_solver],
            "par10_interval": ends(evaluation.par10),
            "gap_measure": self.table.quality().unwrap_or("par10"),
            "gap_closed": evaluation.gap_closed.map(|gap| gap.value),
            "gap_closed_interval": evaluation.gap_closed.map(ends),
            "solved_gap_closed": evaluation.solved_gap_closed(),
        });
        let Evaluation { method, single_best, virtual_best, .. } = evaluation;
        for (prefix, summary) in
            [("", method), ("single_best_", single_best), ("virtual_best_", virtual_best)]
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

    fn means(&self, summary: &Summary) -> Vec<String> {
        let mut means = vec![self.time(summary.par10), self.time(summary.seconds)];
        match summary.quality {
            Some(quality) => means.push(format!("{quality:.4}")),
            None if self.has_scores() => {
                means.extend([format!("{:.4}", summary.score), self.time(summary.area)])
            }
            None => {}
        }
        means
    }

    /// Seconds, with as many decimals as the time limit calls for.
    pub fn time(&self, seconds: f64) -> String {
        format!("{seconds:.*}", if self.seconds < 100.0 { 3 } else { 1 })
    }

    fn has_scores(&self) -> bool {
        self.table.rows().iter().any(|row| row.goal.optimizes())
    }
}

/// A share of the gap, which may be below nothing.
pub(crate) fn share(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}
