//! Divides the cores' time so that an instance like the neighbours is most likely to be solved.
//!
//! A neighbour's run time is only a guess at the new instance's, so it counts as the median of a log-logistic
//! distribution, independent between solvers. That keeps slots from being cut to fit single neighbours.

use crate::{
    schedule::{CoreSchedule, Slot},
    settings::Resources,
};

/// A core is handed out in this many parts. Finer ones cost time and gained nothing.
const PARTS: usize = 16;
/// The distribution's shape: twice the neighbour's time gives odds of 8 to 1. Both 1.5 and 6 did worse.
const STEEPNESS: i32 = 3;
/// A solver is chosen for being quick on the neighbours, partly by luck. So it is given time as if it had been this
/// much slower, which makes for fewer and longer slots.
const MARGIN: f64 = 1.2;
/// Giving time to a further solver (a hedge) must add this much to the chance of success. Smaller gains are the model's noise.
const LEAST_GAIN: f32 = 0.002;
/// The fractions of its time after which a solver may be paused for another.
const PAUSES: [f64; 4] = [1.0 / 64.0, 1.0 / 16.0, 1.0 / 4.0, 1.0];

/// A neighbour to solve, or its best solution to find, and the time that each solver took for that.
pub struct Task {
    pub weight: f64,
    pub times: Vec<f64>,
}

/// Some parts of a core for one solver.
#[derive(Clone, Copy)]
struct Grant {
    solver: usize,
    parts: usize,
}

/// What each core runs, with no solver on two cores. Ties go to the solver that comes first in `ranking`.
pub fn allocate(tasks: &[Task], ranking: &[usize], resources: Resources) -> Vec<CoreSchedule> {
    let risks = Risks::new(tasks, ranking.len(), resources.seconds);
    let mut cores: Vec<Vec<Grant>> = vec![Vec::new(); resources.cores];
    // Each core first gets one solver, so that no hedge takes a solver that deserves a core of its own.
    for hedging in [false, true] {
        for core in 0..resources.cores {
            cores[core].clear();
            let elsewhere = cores.concat();
            let mut free = ranking.to_vec();
            free.retain(|&solver| elsewhere.iter().all(|grant| grant.solver != solver));
            let open = risks.left_by(&risks.weights, &elsewhere);
            cores[core].extend(risks.best_alone(&open, &free));
            if hedging {
                risks.hedge(&open, &free, &mut cores[core]);
            }
        }
    }
    cores.iter().map(|grants| in_order(tasks, grants, resources.seconds)).collect()
}

/// The probability that a solver is not done after `given` seconds, where a neighbour `needed` that many.
fn risk(given: f64, needed: f64) -> f64 {
    1.0 / (1.0 + (given / needed).powi(STEEPNESS))
}

struct Risks {
    weights: Vec<f32>,
    /// For each solver and number of parts, the risk of each task.
    table: Vec<f32>,
}

impl Risks {
    fn new(tasks: &[Task], solvers: usize, seconds: f64) -> Self {
        let mut table = Vec::with_capacity(solvers * (PARTS + 1) * tasks.len());
        for solver in 0..solvers {
            let needed: Vec<_> = tasks.iter().map(|task| task.times[solver]).collect();
            for parts in 0..=PARTS {
                let given = seconds * parts as f64 / PARTS as f64;
                table.extend(needed.iter().map(|&needed| risk(given, MARGIN * needed) as f32));
            }
        }
        Self { weights: tasks.iter().map(|task| task.weight as f32).collect(), table }
    }

    fn of(&self, Grant { solver, parts }: Grant) -> &[f32] {
        &self.table[(solver * (PARTS + 1) + parts) * self.weights.len()..][..self.weights.len()]
    }

    /// The part of each `open` weight that is expected to be unsolved after `grants`.
    fn left_by<'a>(&self, open: &[f32], grants: impl IntoIterator<Item = &'a Grant>) -> Vec<f32> {
        let mut left = open.to_vec();
        for &grant in grants {
            left.iter_mut().zip(self.of(grant)).for_each(|(left, risk)| *left *= risk);
        }
        left
    }

    fn loss(&self, open: &[f32], grants: &[Grant]) -> f32 {
        self.left_by(open, grants).iter().sum()
    }

    /// The best of the `free` solvers to have a whole core.
    fn best_alone(&self, open: &[f32], free: &[usize]) -> Option<Grant> {
        let whole = free.iter().map(|&solver| Grant { solver, parts: PARTS });
        let losses = whole.map(|grant| (self.loss(open, &[grant]), grant));
        losses.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, grant)| grant)
    }

    /// Moves parts of one core's `grants` between the `free` solvers for as long as that helps.
    fn hedge(&self, open: &[f32], free: &[usize], grants: &mut Vec<Grant>) {
        let least_gain = LEAST_GAIN * self.weights.iter().sum::<f32>();
        let mut loss = self.loss(open, grants);
        loop {
            let before = loss;
            for &taker in free {
                let givers = grants.iter().filter(|giver| giver.solver != taker);
                let moves = givers.map(|&giver| self.best_move(open, grants, giver, taker));
                if let Some((after, pair)) = moves.min_by(|a, b| a.0.total_cmp(&b.0))
                    && after < loss - least_gain
                {
                    loss = after;
                    grants.retain(|grant| pair.iter().all(|moved| moved.solver != grant.solver));
                    grants.extend(pair.into_iter().filter(|grant| grant.parts > 0));
                }
            }
            if loss == before {
                return;
            }
        }
    }

    /// The least loss that moving parts from `giver` to `taker` leads to, and their grants then.
    fn best_move(
        &self,
        open: &[f32],
        grants: &[Grant],
        giver: Grant,
        taker: usize,
    ) -> (f32, [Grant; 2]) {
        let had = grants.iter().find(|grant| grant.solver == taker).map_or(0, |grant| grant.parts);
        let others = grants.iter().filter(|g| g.solver != taker && g.solver != giver.solver);
        let left = self.left_by(open, others);
        let after = |moved| {
            let taken = Grant { solver: taker, parts: had + moved };
            let kept = Grant { parts: giver.parts - moved, ..giver };
            (sum_of_products(&left, self.of(taken), self.of(kept)), [taken, kept])
        };
        let better = |a: (f32, _), b: (f32, _)| if b.0 < a.0 { b } else { a };
        (1..giver.parts).map(after).fold(after(giver.parts), better)
    }
}

/// Interleaves one core's grants, so that what is likely to solve most for its time comes first.
fn in_order(tasks: &[Task], grants: &[Grant], seconds: f64) -> CoreSchedule {
    let mut open: Vec<_> = tasks.iter().map(|task| task.weight).collect();
    let mut given = vec![0.0; grants.len()];
    let mut slots = Vec::new();
    loop {
        // The share of each task that is still open once a solver has gone on until a later time.
        let kept = |place: usize, until: f64| {
            let (solver, from) = (grants[place].solver, given[place]);
            tasks
                .iter()
                .map(move |task| risk(until, task.times[solver]) / risk(from, task.times[solver]))
        };
        let steps = grants.iter().enumerate().flat_map(|(place, grant)| {
            PAUSES.map(|pause| (place, pause * seconds * grant.parts as f64 / PARTS as f64))
        });
        let rated = steps.filter(|&(place, until)| until > given[place]).map(|(place, until)| {
            let solved: f64 =
                kept(place, until).zip(&open).map(|(kept, open)| (1.0 - kept) * open).sum();
            (solved / (until - given[place]), place, until)
        });
        let Some((_, place, until)) = rated.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return CoreSchedule::sequence(slots);
        };
        open.iter_mut().zip(kept(place, until)).for_each(|(open, kept)| *open *= kept);
        slots.push(Slot::new(grants[place].solver, until - given[place]));
        given[place] = until;
    }
}

/// Adds in eight SIMD lanes, which the compiler may not do on its own for floats.
fn sum_of_products(a: &[f32], b: &[f32], c: &[f32]) -> f32 {
    let [(a, a_rest), (b, b_rest), (c, c_rest)] = [a, b, c].map(<[f32]>::as_chunks::<8>);
    let mut sums = [0.0; 8];
    for ((a, b), c) in a.iter().zip(b).zip(c) {
        for i in 0..8 {
            sums[i] += a[i] * b[i] * c[i];
        }
    }
    let rest = a_rest.iter().zip(b_rest).zip(c_rest).map(|((a, b), c)| a * b * c);
    sums.into_iter().chain(rest).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::examples::T;

    fn given(times: [[f64; 3]; 2], cores: usize) -> Vec<[f64; 3]> {
        let tasks = times.map(|times| Task { weight: 1.0, times: times.to_vec() });
        let per_core = allocate(&tasks, &[0, 1, 2], Resources { cores, seconds: 160.0 });
        per_core.iter().map(|core| [0, 1, 2].map(|solver| core.given_to(solver))).collect()
    }

    #[test]
    fn hedges_only_where_the_neighbours_disagree() {
        assert_eq!(given([[T, 30.0, T], [T, 30.0, T]], 1), [[0.0, 160.0, 0.0]]);
        assert_eq!(given([[T, 30.0, T], [T, T, 30.0]], 1), [[0.0, 80.0, 80.0]]);
    }

    #[test]
    fn a_second_core_replaces_the_hedge() {
        let mut per_core = given([[T, 30.0, T], [T, T, 30.0]], 2);
        per_core.sort_by(|a, b| a[1].total_cmp(&b[1]));
        assert_eq!(per_core, [[0.0, 0.0, 160.0], [0.0, 160.0, 0.0]]);
    }
}
