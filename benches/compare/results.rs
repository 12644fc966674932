//! The scores of a comparison, as tables and as CSV.

use std::{
    io::{self, Write},
    path::Path,
};

use crate::{
    Fallible,
    child::Usage,
    judge::{Outcome, Status},
    solver::Solver,
    suite::Entry,
};

pub struct Run {
    pub entry: usize,
    pub solver: usize,
    pub seed: u64,
    /// On the clock that is scored.
    pub seconds: f64,
    pub usage: Usage,
    pub outcome: Outcome,
}

pub struct Results<'a> {
    suite: &'a [Entry],
    pub solvers: &'a [Solver],
    runs: Vec<Run>,
    pub timeout: f64,
}

impl<'a> Results<'a> {
    /// Where answers to a file differ, each that no model or proof confirms counts as wrong.
    pub fn new(
        suite: &'a [Entry],
        solvers: &'a [Solver],
        mut runs: Vec<Run>,
        timeout: f64,
    ) -> Self {
        runs.sort_by_key(|run| (run.entry, run.solver, run.seed));
        for runs in runs.chunk_by_mut(|run, next| run.entry == next.entry) {
            let said = |status, is_checked: bool| {
                let says = |run: &Run| {
                    run.outcome.status() == Some(status)
                        && (run.outcome.is_checked() || !is_checked)
                };
                runs.iter().any(says)
            };
            let both = [Status::Satisfiable, Status::Unsatisfiable];
            if !both.iter().all(|&status| said(status, false)) {
                continue;
            }
            let borne_out = both.into_iter().find(|&status| said(status, true));
            for run in runs {
                if let Some(status) =
                    run.outcome.status().filter(|&status| Some(status) != borne_out)
                {
                    run.outcome =
                        Outcome::Wrong(format!("{}, and another run disagrees", status.word()));
                }
            }
        }
        Self { suite, solvers, runs, timeout }
    }

    /// The times of a solver's right answers, from the shortest.
    pub fn solved_times(&self, solver: usize) -> Vec<f64> {
        let solved = self.runs_of(solver).filter(|run| run.outcome.status().is_some());
        let mut times: Vec<_> = solved.map(|run| run.seconds).collect();
        times.sort_by(f64::total_cmp);
        times
    }

    /// A line for each wrong answer and each run that ended with none.
    pub fn faults(&self) -> Vec<String> {
        let describe = |run: &Run| {
            let (Outcome::Wrong(cause) | Outcome::Failed(cause)) = &run.outcome else {
                return None;
            };
            let (solver, file) = (&self.solvers[run.solver].name, &self.suite[run.entry].name);
            Some(format!("{}: {solver} on {file}, seed {}: {cause}", run.outcome.word(), run.seed))
        };
        self.runs.iter().filter_map(describe).collect()
    }

    pub fn print(&self, out: &mut impl Write) -> io::Result<()> {
        print_table(out, &self.by_file())?;
        writeln!(
            out,
            "Mean seconds, with twice the limit for a run with no answer; - is no answer at all.\n"
        )?;
        print_table(out, &self.by_solver())?;
        writeln!(
            out,
            "The limit is {} s. The mean is over solved runs, and PAR-2 over all.",
            self.timeout
        )?;
        self.faults().iter().try_for_each(|fault| writeln!(out, "{fault}"))
    }

    pub fn write_csv(&self, path: &Path) -> Fallible<()> {
        let mut csv = csv::Writer::from_path(path)?;
        csv.write_record([
            "instance",
            "solver",
            "seed",
            "result",
            "solved",
            "checked",
            "time",
            "wall_seconds",
            "cpu_seconds",
            "peak_mb",
        ])?;
        // A spreadsheet would run a name that starts like a formula.
        let as_text = |name: &str| {
            let guard = if name.starts_with(['=', '+', '-', '@']) { "'" } else { "" };
            format!("{guard}{name}")
        };
        for Run { entry, solver, seed, seconds, usage, outcome } in &self.runs {
            csv.write_record([
                as_text(&self.suite[*entry].name),
                as_text(&self.solvers[*solver].name),
                seed.to_string(),
                outcome.word().into(),
                outcome.status().is_some().to_string(),
                outcome.is_checked().to_string(),
                format!("{seconds:.4}"),
                format!("{:.4}", usage.wall_seconds),
                format!("{:.4}", usage.cpu_seconds),
                format!("{:.1}", usage.peak_megabytes),
            ])?;
        }
        Ok(csv.flush()?)
    }

    fn by_file(&self) -> Vec<Vec<String>> {
        let names = self.solvers.iter().map(|solver| solver.name.as_str());
        let mut rows =
            vec![["file", "answer"].into_iter().chain(names).map(String::from).collect()];
        for runs in self.runs.chunk_by(|run, next| run.entry == next.entry) {
            let entry = &self.suite[runs[0].entry];
            let status = entry.expected.or(runs.iter().find_map(|run| run.outcome.status()));
            let mut row =
                vec![entry.name.clone(), status.map_or("?", |status| status.word()).into()];
            for runs in runs.chunk_by(|run, next| run.solver == next.solver) {
                let is_solved = runs.iter().any(|run| run.outcome.status().is_some());
                row.push(if is_solved {
                    format!("{:.2}", self.par2(runs.iter()))
                } else {
                    "-".into()
                });
            }
            rows.push(row);
        }
        rows
    }

    fn by_solver(&self) -> Vec<Vec<String>> {
        let head = ["solver", "solved", "checked", "wrong", "mean", "PAR-2", "peak MB"];
        let mut rows = vec![head.map(String::from).to_vec()];
        for (index, solver) in self.solvers.iter().enumerate() {
            let (runs, times) = (self.runs_of(index), self.solved_times(index));
            let count =
                |test: fn(&Outcome) -> bool| runs.clone().filter(|run| test(&run.outcome)).count();
            let mean = times.iter().sum::<f64>() / times.len() as f64;
            rows.push(vec![
                solver.name.clone(),
                format!("{} of {}", times.len(), runs.clone().count()),
                count(Outcome::is_checked).to_string(),
                count(|outcome| matches!(outcome, Outcome::Wrong(_))).to_string(),
                if times.is_empty() { "-".into() } else { format!("{mean:.2}") },
                format!("{:.2}", self.par2(runs.clone())),
                format!("{:.0}", runs.map(|run| run.usage.peak_megabytes).fold(0.0, f64::max)),
            ]);
        }
        rows
    }

    fn runs_of(&self, solver: usize) -> impl Iterator<Item = &Run> + Clone {
        self.runs.iter().filter(move |run| run.solver == solver)
    }

    fn par2<'r>(&self, runs: impl Iterator<Item = &'r Run> + Clone) -> f64 {
        let cost = |run: &Run| run.outcome.status().map_or(2.0 * self.timeout, |_| run.seconds);
        runs.clone().map(cost).sum::<f64>() / runs.count() as f64
    }
}

/// Prints an aligned table that is also Markdown.
fn print_table(out: &mut impl Write, rows: &[Vec<String>]) -> io::Result<()> {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let rule: Vec<_> = widths.iter().map(|&width| "-".repeat(width)).collect();
    for row in [&rows[0], &rule].into_iter().chain(&rows[1..]) {
        write!(out, "| {:<1$} |", row[0], widths[0])?;
        for (cell, width) in row.iter().zip(&widths).skip(1) {
            write!(out, " {cell:>width$} |")?;
        }
        writeln!(out)?;
    }
    writeln!(out)
}
