//! The methods, one a file. Each turns training cases, or an instance's neighbours among them, into a schedule.

pub(super) mod auto;
pub(super) mod cma;
pub(super) mod cphydra;
pub(super) mod greedy;
pub(super) mod sunny;

use rand::{SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_strategies::portfolio::{Lane, Schedule, Slot};

use super::{Neighbour, Resources};

/// Gives every solver of a core the same time, dealing them out to the cores in the order of `ranking`.
pub(super) fn equal(ranking: &[usize], Resources { cores, seconds }: Resources) -> Schedule {
    Schedule::new((0..cores).map(|core| {
        let solvers = ranking.iter().skip(core).step_by(cores);
        Lane::sequence(solvers.map(|&solver| Slot::new(solver, 1.0))).scaled_to(seconds)
    }))
}

/// Deals the neighbours out at random, and has `plan` fill each core from its own part.
pub(super) fn partitioned(
    neighbours: &[Neighbour],
    cores: usize,
    seed: u64,
    plan: impl Fn(&[Neighbour]) -> Lane,
) -> Schedule {
    let mut shuffled = neighbours.to_vec();
    shuffled.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
    let part = |core| shuffled.iter().skip(core).step_by(cores).copied().collect::<Vec<_>>();
    Schedule::new((0..cores).map(|core| plan(&part(core))))
}

/// Runs a lane that was made for one core on all of them, by the rule of sunny-cp2.
pub(super) fn widened(lane: Lane, ranking: &[usize], resources: Resources) -> Schedule {
    if resources.cores == 1 {
        return with_idle_cores_filled(vec![lane], ranking, resources);
    }
    let whole = lane.clone().scaled_to(resources.seconds);
    let mut slots: Vec<Slot> = Vec::new();
    for slot in whole.slots() {
        if slots.iter().all(|seen| seen.solver != slot.solver) {
            slots.push(Slot::new(slot.solver, whole.given_to(slot.solver)));
        }
    }
    let mut lanes = Schedule::spread(&slots, resources.cores).lanes().to_vec();
    if let Some(last) = lanes.last_mut().filter(|_| lane.is_shared()) {
        *last = Lane::shared(last.slots().iter().copied());
    }
    with_idle_cores_filled(lanes, ranking, resources)
}

/// Gives each core without work to the first solver of `ranking` that runs nowhere.
fn with_idle_cores_filled(mut lanes: Vec<Lane>, ranking: &[usize], all: Resources) -> Schedule {
    lanes.retain(|lane| !lane.slots().is_empty());
    let unused = ranking.iter().filter(|&&s| lanes.iter().all(|lane| lane.given_to(s) == 0.0));
    let whole = |&solver| Lane::sequence([Slot::new(solver, all.seconds)]);
    let extra: Vec<_> = unused.take(all.cores.saturating_sub(lanes.len())).map(whole).collect();
    Schedule::new(lanes.into_iter().chain(extra))
}

/// Gives each core to the solver that had most of it, or to the runner-up if that one has a core already.
pub(super) fn undivided(schedule: &Schedule, ranking: &[usize], all: Resources) -> Schedule {
    let mut lanes: Vec<Lane> = Vec::new();
    for lane in schedule.lanes() {
        let solvers = lane.slots().iter().rev().map(|slot| slot.solver);
        let free = solvers.filter(|&s| lanes.iter().all(|taken| taken.given_to(s) == 0.0));
        let main = free.max_by(|&a, &b| lane.given_to(a).total_cmp(&lane.given_to(b)));
        lanes.push(Lane::sequence(main.map(|solver| Slot::new(solver, all.seconds))));
    }
    with_idle_cores_filled(lanes, ranking, all)
}

#[cfg(test)]
pub(super) mod examples {
    //! Small tables for the methods' tests.

    use crate::portfolio::{Neighbour, Run, Status, Table, cases::Cases};

    /// A time-out.
    pub const T: f64 = f64::INFINITY;

    /// A table without features, from each solver's times on every instance.
    pub fn table<R: AsRef<[f64]>>(cutoff: f64, times: &[R]) -> Table {
        let mut builder = Table::builder(cutoff);
        for (solver, times) in times.iter().enumerate() {
            for (instance, &seconds) in times.as_ref().iter().enumerate() {
                let status = if seconds <= cutoff { Status::Solved } else { Status::Timeout };
                let run = Run::new(status, seconds.min(cutoff));
                builder
                    .instance(&format!("p{}", instance + 1))
                    .run(&format!("s{}", solver + 1), run);
            }
        }
        builder.build().unwrap()
    }

    /// The whole table as training cases, and all of them as neighbours of equal weight.
    pub fn everything(table: &Table) -> (Cases<'_>, Vec<Neighbour>) {
        let cases = Cases::new(table, table.rows().iter().collect(), table.cutoff());
        let neighbours = cases.as_neighbours();
        (cases, neighbours)
    }
}
