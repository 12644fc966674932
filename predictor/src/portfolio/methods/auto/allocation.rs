//! Divides the cores' time so that an instance like the neighbours is most likely to be solved.
//!
//! A neighbour's run time is only a guess at the new instance's, so it counts as the median of a log-logistic
//! distribution, independent between solvers. That keeps slots from being cut to fit single neighbours.

use tailcut_strategies::portfolio::{Lane, Slot};

use super::knob;
use crate::portfolio::Resources;

/// Something to achieve, and the time that each solver took for it.
pub struct Task {
    pub weight: f64,
    pub times: Vec<f64>,
}

/// One lane a core, with no solver on two of them. Ties go to the solver that comes first in `ranking`.
pub fn lanes(tasks: &[Task], ranking: &[usize], resources: Resources) -> Vec<Lane> {
    if tasks.is_empty() {
        return Vec::new();
    }
    let risks = Risks::new(tasks, ranking.len(), resources.seconds);
    let mut cores = vec![Vec::new(); resources.cores];
    // The first cores are filled before the others are known, so each is done once more.
    let rounds = if resources.cores == 1 { 1 } else { 2 };
    for core in (0..resources.cores).cycle().take(rounds * resources.cores) {
        cores[core].clear();
        let elsewhere = cores.concat();
        let free = ranking.iter().filter(|&&s| elsewhere.iter().all(|g: &Grant| g.solver != s));
        let open = risks.left_by(&risks.weights, &elsewhere);
        // Every core still to be filled needs a solver of its own.
        let free: Vec<_> = free.copied().collect();
        let most = free.len() + 1 - cores.iter().filter(|core| core.is_empty()).count();
        cores[core] = risks.fill(&open, &free, most);
    }
    cores.into_iter().map(|grants| risks.in_order(grants, resources.seconds)).collect()
}

/// Some parts of a core for one solver.
#[derive(Clone, Copy)]
struct Grant {
    solver: usize,
    parts: usize,
}

struct Risks {
    parts: usize,
    weights: Vec<f32>,
    /// For each solver and number of parts, the probability that each task stays unsolved.
    table: Vec<f32>,
}

impl Risks {
    fn new(tasks: &[Task], solvers: usize, seconds: f64) -> Self {
        let parts = knob("PARTS", 24.0) as usize;
        let (steep, floor, late) =
            (knob("STEEP", 1.5), knob("FLOOR", 0.1) as f32, knob("LATE", 30.0));
        let mut table = Vec::with_capacity(solvers * (parts + 1) * tasks.len());
        for solver in 0..solvers {
            let odds = |task: &Task| (task.times[solver] / seconds).min(late).powf(-steep) as f32;
            let odds: Vec<_> = tasks.iter().map(odds).collect();
            for given in 0..=parts {
                let scale = (given as f64 / parts as f64).powf(steep) as f32;
                table.extend(odds.iter().map(|odds| floor + (1.0 - floor) / (1.0 + odds * scale)));
            }
        }
        Self { parts, weights: tasks.iter().map(|task| task.weight as f32).collect(), table }
    }

    fn of(&self, Grant { solver, parts }: Grant) -> &[f32] {
        &self.table[(solver * (self.parts + 1) + parts) * self.weights.len()..]
            [..self.weights.len()]
    }

    /// The part of `open` that is expected to be unsolved after `grants`.
    fn left_by<'a>(&self, open: &[f32], grants: impl IntoIterator<Item = &'a Grant>) -> Vec<f32> {
        let mut left = open.to_vec();
        for &grant in grants {
            left.iter_mut().zip(self.of(grant)).for_each(|(left, risk)| *left *= risk);
        }
        left
    }

    /// Fills one core with at most `most` of the `free` solvers, by local search from the best single one.
    fn fill(&self, open: &[f32], free: &[usize], most: usize) -> Vec<Grant> {
        let whole = |&solver: &usize| Grant { solver, parts: self.parts };
        let alone = free.iter().map(whole).map(|grant| (dot(open, self.of(grant)), grant));
        let Some((mut loss, first)) = alone.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Vec::new();
        };
        let mut grants = vec![first];
        loop {
            let before = loss;
            for &taker in free {
                for place in 0.. {
                    let Some(&giver) = grants.get(place) else { break };
                    if giver.solver == taker {
                        continue;
                    }
                    let had = grants.iter().find(|g| g.solver == taker).map_or(0, |g| g.parts);
                    let bystander = |g: &&Grant| g.solver != taker && g.solver != giver.solver;
                    let left = self.left_by(open, grants.iter().filter(bystander));
                    let least = if had == 0 && grants.len() >= most { giver.parts } else { 1 };
                    let mut best = None;
                    for moved in least..=giver.parts {
                        let pair = [
                            Grant { solver: taker, parts: had + moved },
                            Grant { solver: giver.solver, parts: giver.parts - moved },
                        ];
                        let after = dot3(&left, self.of(pair[0]), self.of(pair[1]));
                        if after < loss * 0.9999 {
                            (loss, best) = (after, Some(pair));
                        }
                    }
                    if let Some(pair) = best {
                        grants.retain(|g| bystander(&g));
                        grants.extend(pair.into_iter().filter(|grant| grant.parts > 0));
                    }
                }
            }
            if loss == before {
                return grants;
            }
        }
    }

    /// Interleaves the grants so that what solves most for its time comes first.
    fn in_order(&self, grants: Vec<Grant>, seconds: f64) -> Lane {
        let mut given: Vec<_> = grants.iter().map(|grant| Grant { parts: 0, ..*grant }).collect();
        let mut slots = Vec::new();
        loop {
            let mut best: Option<(f32, usize, usize)> = None;
            for (place, (now, end)) in given.iter().zip(&grants).enumerate() {
                let left =
                    self.left_by(&self.weights, given.iter().filter(|g| g.solver != now.solver));
                let loss = dot(&left, self.of(*now));
                for parts in now.parts + 1..=end.parts {
                    let rate = (loss - dot(&left, self.of(Grant { parts, ..*now })))
                        / (parts - now.parts) as f32;
                    if best.is_none_or(|best| rate > best.0) {
                        best = Some((rate, place, parts));
                    }
                }
            }
            let Some((_, place, parts)) = best else {
                return Lane::sequence(slots).scaled_to(seconds);
            };
            slots.push(Slot::new(given[place].solver, (parts - given[place].parts) as f64));
            given[place].parts = parts;
        }
    }
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The sum of the products, in eight lanes so that it can be vectorized.
fn dot3(a: &[f32], b: &[f32], c: &[f32]) -> f32 {
    let ((a, a_rest), (b, b_rest), (c, c_rest)) =
        (a.as_chunks::<8>(), b.as_chunks::<8>(), c.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for ((a, b), c) in a.iter().zip(b).zip(c) {
        sums = std::array::from_fn(|i| sums[i] + a[i] * b[i] * c[i]);
    }
    let rest = a_rest.iter().zip(b_rest).zip(c_rest).map(|((a, b), c)| a * b * c);
    sums.into_iter().chain(rest).sum()
}
