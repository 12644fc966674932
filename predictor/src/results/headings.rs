//! The names that tables give their columns.

use tailcut_instances::sheet::{Heading, Sheet, SheetError, quoted};
use tailcut_strategies::quantity;

use super::words::is_among;

/// These go before the other names of a time.
pub(super) const PLAIN_TIME: &str = "time times runtime runtimes job_runtime";
pub(super) const OTHER_TIME: &str = "seconds secs elapsed elapsed_time duration cpu_time wall_time \
    wall wall_clock wall_clock_time real real_time";
/// Columns of true and false.
pub(super) const SOLVED: &str = "solved finished success is_solved completed";
/// Columns of words, of true and false, or of exit codes.
pub(super) const STATUS: &str = "status runstatus result outcome state";
pub(super) const EXIT_CODE: &str =
    "exit_code exit_status exitval exit return_code return_value retcode rc ret";
pub(super) const TIMED_OUT: &str = "timed_out censored is_timeout timeout killed";
pub(super) const EXPECTED: &str = "expected expected_result expected_status expected_answer \
    expected_verdict verified_result known_result known_status ground_truth";
pub(super) const INSTANCE: &str = "instance instance_id instance_name instance_hash inst inst_hash \
    problem problem_name problem_id benchmark benchmark_name benchmark_id file filename formula cnf \
    query task_name test_case hash";
pub(super) const SOLVER: &str =
    "solver algorithm engine solver_name solver_id algorithm_name algo tool prover";
pub(super) const COMMAND: &str = "command cmd";
pub(super) const SIZE: &str =
    "size variables vars n_vars num_vars clauses n_clauses num_clauses constraints";
/// What a portfolio's table may say of an instance, besides its features.
pub(super) const DESCRIPTION: &str = "goal fold value objective feature_cost feature_time";
/// Numbers that are no solver's times, besides what solvers count.
pub(super) const MEASUREMENT: &str = "year memory mem max_rss score nodes edges backtracks ticks";
/// Columns that are known to say nothing more of a run, as in the logs of `run` and GNU parallel.
pub(super) const BOOKKEEPING: &str =
    "run trial repetition rep answered_by seq host starttime send receive";

/// The most names that a message lists.
const MOST_LISTED: usize = 12;

/// A column, with the heading that it has within its solver's group of columns.
#[derive(Clone)]
pub(super) struct Column {
    pub index: usize,
    pub heading: Heading,
}

impl Column {
    pub fn all(sheet: &Sheet) -> Vec<Self> {
        let column = |(index, heading): (usize, &Heading)| Self { index, heading: heading.clone() };
        sheet.header().iter().enumerate().map(column).collect()
    }

    /// Whether it has one of these names, which spaces separate.
    pub fn is(&self, names: &str) -> bool {
        is_any(&self.heading, names)
    }

    /// The column that a flag names: by its heading as written, by its number, or by its plain name.
    pub fn given<'a>(among: &'a [Self], name: &str) -> Option<&'a Self> {
        let wanted = heading(name);
        let mut alike = among.iter().filter(|Self { heading, .. }| {
            heading.is(&wanted.name) && (wanted.unit.is_none() || wanted.unit == heading.unit)
        });
        (among.iter().find(|column| column.heading.text == name.trim()))
            .or_else(|| among.iter().find(|column| name.parse() == Ok(column.index + 1)))
            .or_else(|| alike.next().filter(|_| alike.next().is_none()))
    }
}

/// The same among all the columns of a sheet.
pub(super) fn given_column(sheet: &Sheet, name: &str) -> Result<Column, SheetError> {
    let all = Column::all(sheet);
    Column::given(&all, name).cloned().ok_or_else(|| {
        sheet.error(format!("{} is not one of {}", quoted(name), list(sheet, 0..all.len())))
    })
}

/// Whether a heading is that of a run's time, and not of its limit or its start.
pub(super) fn is_time(heading: &Heading) -> bool {
    let has = |parts: &[&str]| parts.iter().any(|part| heading.name.contains(part));
    let is_short = !heading.text.contains(' ') || heading.name.split('_').count() <= 3;
    let is_other = has(&["out", "limit", "cutoff", "start", "end", "stamp", "date", "timed"]);
    let is_timed = heading.seconds().is_some() || has(&["time"]);
    is_any(heading, PLAIN_TIME)
        || is_any(heading, OTHER_TIME)
        || (is_timed && is_short && !is_other && !is_feature(heading))
}

/// Whether a heading says that its column describes the instances.
pub fn is_feature(heading: &Heading) -> bool {
    let text = heading.text.to_lowercase().replace(' ', "_");
    is_any(heading, SIZE)
        || ["feature", "feat_", "f_"].iter().any(|prefix| text.starts_with(prefix))
}

pub(super) fn names_instances(heading: &Heading) -> bool {
    is_any(heading, INSTANCE) || heading.is("name")
}

/// Whether a name is like `Total`, `mean time` or `virtual best`. A solver may be called `cdcl-mean`.
pub(super) fn is_summary(name: &str) -> bool {
    const SUMMARIES: &str = "total sum mean average avg median std stdev vbs virtual";
    const FILLERS: &str = "time runtime row grand best solver";
    let mut words = name.split([' ', '_', '-']).filter(|word| !is_among(word, FILLERS));
    words.next().is_some_and(|word| is_among(word, SUMMARIES)) && words.next().is_none()
}

/// Some columns for a message: "columns `a`, `b`".
pub(super) fn list(sheet: &Sheet, columns: impl IntoIterator<Item = usize>) -> String {
    let names = Vec::from_iter(columns.into_iter().map(|column| name(sheet, column)));
    format!("column{} {}", if names.len() == 1 { "" } else { "s" }, join(names))
}

/// A column's heading, or else its number.
pub(super) fn name(sheet: &Sheet, column: usize) -> String {
    match &*sheet.header()[column].text {
        "" => (column + 1).to_string(),
        text => quoted(text),
    }
}

/// The first few of some names, with commas.
pub(super) fn join(names: impl IntoIterator<Item = String>) -> String {
    let mut names = Vec::from_iter(names.into_iter().take(MOST_LISTED + 1));
    if let Some(last) = names.get_mut(MOST_LISTED) {
        "…".clone_into(last);
    }
    names.join(", ")
}

pub(super) fn heading(text: &str) -> Heading {
    Heading::parse(text, quantity::seconds_per)
}

pub(super) fn is_any(heading: &Heading, names: &str) -> bool {
    names.split(' ').any(|name| heading.is(name))
}
