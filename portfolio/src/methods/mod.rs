//! The methods. Each turns the training instances, or an instance's neighbours among them, into a schedule.

pub(crate) mod auto;
pub(crate) mod cma;
pub(crate) mod cphydra;
pub(crate) mod greedy;
pub(crate) mod sunny;

use crate::{
    schedule::{CoreSchedule, Schedule, Slot},
    settings::Resources,
    training::Neighbour,
};
use rand::{SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Gives every solver of a core the same time, dealing them out to the cores in the order of `ranking`.
pub(crate) fn equal(ranking: &[usize], Resources { cores, seconds }: Resources) -> Schedule {
    Schedule::new((0..cores).map(|core| {
        let solvers = ranking.iter().skip(core).step_by(cores);
        CoreSchedule::sequence(solvers.map(|&solver| Slot::new(solver, 1.0))).scaled_to(seconds)
    }))
}

/// Deals the neighbours out at random, and has `plan` fill each core from its own part.
pub(crate) fn partitioned(
    neighbours: &[Neighbour],
    cores: usize,
    seed: u64,
    plan: impl Fn(&[Neighbour]) -> CoreSchedule,
) -> Schedule {
    let mut shuffled = neighbours.to_vec();
    shuffled.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
    let part = |core| shuffled.iter().skip(core).step_by(cores).copied().collect::<Vec<_>>();
    Schedule::new((0..cores).map(|core| plan(&part(core))))
}

/// Spreads a schedule that was made for one core over all the cores, by the rule of sunny-cp2.
pub(crate) fn on_all_cores(
    core: CoreSchedule,
    ranking: &[usize],
    resources: Resources,
) -> Schedule {
    if resources.cores == 1 {
        return Schedule::new([core]).with_idle_cores_filled(ranking, resources);
    }
    let whole = core.clone().scaled_to(resources.seconds);
    let mut slots: Vec<Slot> = Vec::new();
    for slot in whole.slots() {
        if slots.iter().all(|seen| seen.solver != slot.solver) {
            slots.push(Slot::new(slot.solver, whole.given_to(slot.solver)));
        }
    }
    let mut per_core = Schedule::spread(&slots, resources.cores).per_core().to_vec();
    if let Some(last) = per_core.last_mut().filter(|_| core.is_shared()) {
        *last = CoreSchedule::shared(last.slots().iter().copied());
    }
    Schedule::new(per_core).with_idle_cores_filled(ranking, resources)
}

/// Gives each core to the solver that had most of it, or to the runner-up if that one has a core already.
pub(crate) fn one_solver_per_core(
    schedule: &Schedule,
    ranking: &[usize],
    all: Resources,
) -> Schedule {
    let mut per_core: Vec<CoreSchedule> = Vec::new();
    for core in schedule.per_core() {
        let solvers = core.slots().iter().rev().map(|slot| slot.solver);
        let free = solvers.filter(|&s| per_core.iter().all(|taken| taken.given_to(s) == 0.0));
        let main = free.max_by(|&a, &b| core.given_to(a).total_cmp(&core.given_to(b)));
        per_core.push(CoreSchedule::sequence(main.map(|solver| Slot::new(solver, all.seconds))));
    }
    Schedule::new(per_core).with_idle_cores_filled(ranking, all)
}

#[cfg(test)]
pub(crate) mod examples {
    //! Small tables for the methods' tests.

    use crate::{
        PerformanceTable, SolverRun, Status,
        training::{Neighbour, TrainingSet},
    };

    /// A time-out.
    pub const T: f64 = f64::INFINITY;

    /// A table without features, from each solver's times on every instance.
    pub fn table<R: AsRef<[f64]>>(cutoff: f64, times: &[R]) -> PerformanceTable {
        let mut builder = PerformanceTable::builder(cutoff);
        for (solver, times) in times.iter().enumerate() {
            for (instance, &seconds) in times.as_ref().iter().enumerate() {
                let status = if seconds <= cutoff { Status::Solved } else { Status::Timeout };
                let run = SolverRun::new(status, seconds.min(cutoff));
                builder
                    .instance(&format!("p{}", instance + 1))
                    .run(&format!("s{}", solver + 1), run);
            }
        }
        builder.build().unwrap()
    }

    /// The whole table as the training set, and all of them as neighbours of equal weight.
    pub fn everything(table: &PerformanceTable) -> (TrainingSet<'_>, Vec<Neighbour>) {
        let training = TrainingSet::new(table, table.rows().iter().collect(), table.cutoff());
        let neighbours = training.as_neighbours();
        (training, neighbours)
    }
}
