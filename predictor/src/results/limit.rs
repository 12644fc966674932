//! Finds the limit of the runs, and with it the outcome of each.
//!
//! A run at the limit timed out, whatever its status. One that gave no answer well before the limit
//! failed, unless the table says that it was stopped.

use tailcut_instances::sheet::{Row, Sheet, SheetError};

use super::{
    columns::Columns,
    costs::CostColumn,
    error::ResultsError,
    headings,
    measure::Measure,
    options::{Purpose, Remarks, ResultOptions},
    run::{Entry, Gap, Outcome, Run},
    words::{self, Status},
};

/// Runs that reached one limit differ in length by less than this share.
pub(super) const JITTER: f64 = 0.1;
/// Unmarked runs are suspected of having reached a limit if they pile up within this share of it.
const PILE: f64 = 0.01;
/// Competitions write a time-out as this many times the limit.
const PENALTIES: [f64; 2] = [2.0, 10.0];
/// It takes this many runs just under a supposed limit, and none above, to show a penalty.
const FEWEST_NEAR_LIMIT: usize = 20;

/// The limit of a table's runs, and how it is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    /// Nothing shows one.
    Unknown,
    /// The user has given it.
    Given(f64),
    /// A column states it.
    Stated(f64),
    /// A column states different ones, such as these.
    Varying(f64, f64),
    /// The runs that timed out show it.
    Observed(f64),
    /// No run is marked as timed out, but several pile up there.
    Guessed(f64),
}

impl Limit {
    /// Its size, if there is one for all runs.
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Unknown | Self::Varying(..) => None,
            Self::Given(it) | Self::Stated(it) | Self::Observed(it) | Self::Guessed(it) => Some(it),
        }
    }
}

pub(super) struct Context<'a> {
    pub sheet: &'a Sheet,
    pub columns: &'a Columns,
    pub costs: &'a [CostColumn],
    pub purpose: Purpose,
}

pub(super) struct Judged {
    pub runs: Vec<Run>,
    pub gaps: Vec<Gap>,
    pub limit: Limit,
}

/// A limit that is given as a time shows that bare numbers are times too, which completes `measure`.
pub(super) fn judge(
    context: &Context,
    entries: &[Entry],
    measure: &mut Measure,
    options: &ResultOptions,
    remarks: &mut Remarks,
) -> Result<Judged, ResultsError> {
    let Context { sheet, columns, .. } = *context;
    let of_rows = context.stated_limits(measure, remarks)?;
    let mut stated = of_rows.iter().flatten().copied();
    let observed = observed(entries);
    let limit = match (options.limit, stated.next()) {
        (Some(given), _) => {
            if given.unit().is_none() && context.is_scaled() {
                remarks.warnings.push(format!(
                    "--limit {given} is in seconds, and the file's numbers are not: give it a unit"
                ));
            }
            Limit::Given(measure.amount("the limit", given)?)
        }
        (None, Some(first)) => {
            let other = stated.find(|&other| other != first);
            other.map_or(Limit::Stated(first), |other| Limit::Varying(first, other))
        }
        (None, None) => observed.map_or(Limit::Unknown, Limit::Observed),
    };
    let limit = match observed {
        Some(_) => limit,
        None => context.with_pile(entries, limit, measure, remarks),
    };

    let longest = entries.iter().filter_map(|entry| entry.cost).fold(0.0, f64::max);
    let limit_of = |entry: &Entry| of_rows.get(entry.row).copied().flatten().or(limit.value());
    let early = |entry: &Entry| {
        entry.cost.filter(|&cost| cost < (1.0 - JITTER) * limit_of(entry).unwrap_or(longest))
    };
    let early_with = |status| {
        entries
            .iter()
            .filter(move |entry| entry.statuses.combined() == Some(status))
            .filter_map(early)
    };
    let unfinished = outcome_of_unfinished(early_with(Status::Unfinished), remarks);
    if let count @ 1.. = early_with(Status::Unsolved).count() {
        remarks.notes.push(format!(
            "runs that ended early without an answer count as failed: {count}; \
             if they were stopped, list their status with --censored"
        ));
    }

    let (mut runs, mut gaps) = (Vec::with_capacity(entries.len()), Vec::new());
    for entry @ &Entry { row, instance, solver, cost, statuses, .. } in entries {
        let own = limit_of(entry);
        // Time-outs only show where the limit is about, so they do not overrule a status.
        let bound = own.filter(|_| !matches!(limit, Limit::Observed(_))).unwrap_or(f64::INFINITY);
        let outcome = match (statuses.combined().unwrap_or(Status::Solved), cost) {
            (Status::Solved, None) => {
                gaps.push(Gap { instance, solver, row });
                continue;
            }
            (Status::Solved, Some(cost)) if cost < bound => Outcome::Solved,
            (Status::Wrong, _) => Outcome::Wrong,
            (Status::Failed, _) if cost.is_none_or(|cost| cost <= bound) => Outcome::Failed,
            (Status::Unsolved, _) if early(entry).is_some() => Outcome::Failed,
            (Status::Unfinished, _) if early(entry).is_some() => unfinished,
            _ => Outcome::TimedOut,
        };
        let cost =
            cost.map(|cost| cost.min(bound)).or(own.filter(|_| outcome == Outcome::TimedOut));
        let seed = columns.seed.and_then(|column| sheet.row(row).text(column).parse().ok());
        runs.push(Run { instance, solver, seed, cost, outcome, row });
    }
    Ok(Judged { runs, gaps, limit })
}

/// The outcome of runs that are marked as unfinished, and ended well before the limit. Those that
/// were stopped end at a few cutoffs, and those that failed anywhere.
fn outcome_of_unfinished(costs: impl Iterator<Item = f64>, remarks: &mut Remarks) -> Outcome {
    const FEWEST_RUNS: usize = 10;
    const MOST_CUTOFFS: usize = 16;
    let mut places = Vec::from_iter(costs.map(|cost| (cost.ln() / PILE).round() as i64));
    let count = places.len();
    places.sort_unstable();
    places.dedup();
    let (outcome, reading, other) =
        match count >= FEWEST_RUNS && places.len() > MOST_CUTOFFS.min(count / 2) {
            true => (Outcome::Failed, "failed", "were stopped, list their status with --censored"),
            false => (Outcome::TimedOut, "timed out", "failed, list their status with --failure"),
        };
    if count > 0 {
        let warning = format!(
            "unfinished runs that ended early count as {reading}: {count}; if they {other}"
        );
        remarks.warnings.push(warning);
    }
    outcome
}

/// The limit, by the runs that reached it. A run is stopped a little after the limit, so the earliest
/// time-out that outlasts all solved runs is the nearest to it.
fn observed(entries: &[Entry]) -> Option<f64> {
    let costs = |wanted: &'static [Status]| {
        let is_wanted =
            |e: &&Entry| wanted.contains(&e.statuses.combined().unwrap_or(Status::Solved));
        entries.iter().filter(is_wanted).filter_map(|entry| entry.cost)
    };
    let solved = costs(&[Status::Solved]).fold(0.0, f64::max);
    // These may also have ended early, so only the longest of them count.
    let vague = || costs(&[Status::Killed, Status::Unfinished, Status::Unsolved]);
    let least = solved.max((1.0 - JITTER) * vague().fold(0.0, f64::max));
    (costs(&[Status::TimedOut]).filter(|&cost| cost >= solved).reduce(f64::min))
        .or_else(|| vague().filter(|&cost| cost >= least).reduce(f64::min))
}

impl Context<'_> {
    /// Whether bare costs are in a unit of time other than the second.
    fn is_scaled(&self) -> bool {
        self.costs[0].unit.seconds_per.is_some_and(|seconds| seconds != 1.0)
    }

    /// The limit in each row, if a column gives it.
    fn stated_limits(
        &self,
        measure: &Measure,
        remarks: &mut Remarks,
    ) -> Result<Vec<Option<f64>>, SheetError> {
        let Some(column) = self.columns.limit.filter(|_| measure.is_time()) else {
            return Ok(Vec::new());
        };
        let Some(unit) =
            self.sheet.header()[column].seconds().or((!self.is_scaled()).then_some(1.0))
        else {
            remarks.warnings.push(format!(
                "passed over {}, which may be in seconds or in the unit of the run times: give the limit with {}",
                headings::list(self.sheet, [column]),
                self.purpose.limit_flag(),
            ));
            return Ok(Vec::new());
        };
        let limits = CostColumn::of_times(column, unit);
        // 0 and `inf` stand for no limit.
        let read = |row: Row| match row.text(column) {
            cell if words::is_missing(cell) || Status::of_word(cell).is_some() => Ok(None),
            cell => Ok(Some(limits.amount(row, cell)?).filter(|&limit| limit > 0.0)),
        };
        self.sheet.rows().map(read).collect()
    }

    /// Looks for time-outs that nothing marks. Among solvers, runs that pile up at the greatest cost
    /// are taken for such. In a bare list they may be an exact distribution, and get only a warning.
    fn with_pile(
        &self,
        entries: &[Entry],
        limit: Limit,
        measure: &Measure,
        remarks: &mut Remarks,
    ) -> Limit {
        let is_open =
            |entry: &&Entry| entry.statuses.combined().is_none_or(|it| it == Status::Solved);
        let costs = || entries.iter().filter(is_open).filter_map(|entry| entry.cost);
        let longest = costs().fold(0.0, f64::max);
        // Under a known limit, only a pile just short of it is suspect.
        let is_suspect = |limit: f64| ((1.0 - JITTER) * limit..limit).contains(&longest);
        if !limit.value().is_none_or(is_suspect) {
            return limit;
        }
        let from = |share: f64| costs().filter(move |&cost| cost >= (1.0 - share) * longest);
        let (equal, piled) = (from(0.0).count(), from(PILE).count());
        let has_solvers = entries.iter().any(|entry| entry.solver > 0);
        let (start, count) = if equal >= 3 - usize::from(has_solvers) && 2 * equal > piled {
            (longest, equal)
        } else if piled >= 3 && 2 * piled > from(JITTER).count() {
            (from(PILE).fold(longest, f64::min), piled)
        } else {
            return limit;
        };
        let flag = self.purpose.limit_flag();
        let suffix = if measure.unit().is_some() && measure.is_time() { "s" } else { "" };
        if !has_solvers || self.columns.has_statuses() || limit != Limit::Unknown {
            remarks.warnings.push(format!(
                "{count} runs end at {start}{suffix}; if they timed out, add {flag} {start}{suffix}"
            ));
            return limit;
        }
        let below = || costs().filter(|&cost| cost < start);
        let next = below().fold(0.0, f64::max);
        let fits = |limit: &f64| {
            ((1.0 - JITTER) * limit..*limit).contains(&next)
                && below().filter(|&cost| cost > limit / 2.0).count() >= FEWEST_NEAR_LIMIT
        };
        let guess = PENALTIES.iter().map(|penalty| start / penalty).find(fits).unwrap_or(start);
        remarks.warnings.push(format!(
            "{count} runs end at {start}{suffix}, and count as timed out; \
             {guess}{suffix} is taken for the time limit: set it with {flag}"
        ));
        Limit::Guessed(guess)
    }
}
