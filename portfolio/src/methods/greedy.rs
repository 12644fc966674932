//! Greedy schedules (Yun and Epstein, 2012): always add the slot that solves the most weight per second.
//!
//! WG does so for weighted neighbours, GASS for all the training instances, and RSR-WG on several cores.

use crate::{
    schedule::{CoreSchedule, Schedule, Slot},
    settings::Resources,
    training::{Neighbour, TrainingSet},
};

/// WG: the schedule for one core. It ends when no further neighbour can be solved in time.
pub fn one_core(training: &TrainingSet, neighbours: &[Neighbour], seconds: f64) -> CoreSchedule {
    let mut per_core = Unsolved::among(training, neighbours, seconds).retain(1);
    per_core.pop().unwrap_or_default()
}

/// RSR-WG. Idle cores go to the solvers that come first in `ranking`.
pub fn rsr(
    training: &TrainingSet,
    neighbours: &[Neighbour],
    ranking: &[usize],
    all: Resources,
) -> Schedule {
    let per_core = Unsolved::among(training, neighbours, all.seconds).retain(all.cores);
    // Return: the rest of a core's time goes to the first solver that ran on it.
    let returned = per_core.iter().map(|core| {
        let rest = core.slots().first().map(|s| Slot::new(s.solver, all.seconds - core.seconds()));
        CoreSchedule::sequence(core.slots().iter().copied().chain(rest))
    });
    // Spread: idle cores go to the best solvers.
    Schedule::new(returned).with_idle_cores_filled(ranking, all)
}

/// Weighted tasks that the slots so far leave unsolved.
pub struct Unsolved {
    /// For each solver, the tasks that it can solve with their times, quickest first.
    queues: Vec<Vec<(f64, usize)>>,
    /// The weight of each task, or zero once it is solved.
    weights: Vec<f64>,
    seconds: f64,
}

/// A candidate for the next slot: run `solver` on `core` until it has had `until` seconds there.
#[derive(Clone, Copy)]
struct Extension {
    core: usize,
    solver: usize,
    until: f64,
    weight_per_second: f64,
}

impl Unsolved {
    /// Each task is a weight and the solvers' times. A core has `seconds`.
    pub fn new<T: Iterator<Item = f64>>(
        solvers: usize,
        tasks: impl Iterator<Item = (f64, T)>,
        seconds: f64,
    ) -> Self {
        let mut queues = vec![Vec::new(); solvers];
        let mut weights = Vec::new();
        for (weight, times) in tasks {
            for (queue, time) in queues.iter_mut().zip(times).filter(|&(_, time)| time <= seconds) {
                queue.push((time, weights.len()));
            }
            weights.push(weight);
        }
        for queue in &mut queues {
            queue.sort_unstable_by_key(|(time, _)| time.to_bits());
        }
        Self { queues, weights, seconds }
    }

    fn among(training: &TrainingSet, neighbours: &[Neighbour], seconds: f64) -> Self {
        let tasks = neighbours.iter().map(|n| (n.weight, training.times(n.instance)));
        Self::new(training.solvers(), tasks, seconds)
    }

    /// Fills the cores greedily. Retain: a solver goes on where it has run, and starts on the least used core.
    pub fn retain(mut self, cores: usize) -> Vec<CoreSchedule> {
        let mut slots = vec![Vec::new(); cores];
        let mut used = vec![0.0f64; cores];
        let mut given = vec![vec![0.0; self.queues.len()]; cores];
        loop {
            let idlest = (0..cores).min_by(|&a, &b| used[a].total_cmp(&used[b]));
            let places = (0..cores).flat_map(|core| (0..self.queues.len()).map(move |s| (core, s)));
            let best = places
                .filter(|&(core, solver)| given[core][solver] > 0.0 || Some(core) == idlest)
                .filter_map(|(core, s)| self.best_extension(core, s, given[core][s], used[core]))
                .reduce(Extension::or_better);
            let Some(Extension { core, solver, until, .. }) = best else {
                return slots.into_iter().map(CoreSchedule::sequence).collect();
            };
            let more = until - std::mem::replace(&mut given[core][solver], until);
            slots[core].push(Slot::new(solver, more));
            used[core] += more;
            self.solve(solver, until);
        }
    }

    /// The best extension of a solver that has had `given` seconds, on a core that has spent `used`.
    fn best_extension(
        &self,
        core: usize,
        solver: usize,
        given: f64,
        used: f64,
    ) -> Option<Extension> {
        let (mut weight, mut best_weight, mut best_until) = (0.0, 0.0, f64::INFINITY);
        for &(time, task) in &self.queues[solver] {
            if used + (time - given) > self.seconds {
                break;
            }
            weight += self.weights[task];
            if weight > 0.0
                && (best_weight == 0.0
                    || weight * (best_until - given) > best_weight * (time - given))
            {
                (best_weight, best_until) = (weight, time);
            }
        }
        let weight_per_second = best_weight / (best_until - given);
        (best_weight > 0.0).then_some(Extension {
            core,
            solver,
            until: best_until,
            weight_per_second,
        })
    }

    fn solve(&mut self, solver: usize, until: f64) {
        for &(_, task) in self.queues[solver].iter().take_while(|&&(time, _)| time <= until) {
            self.weights[task] = 0.0;
        }
        for queue in &mut self.queues {
            queue.retain(|&(_, task)| self.weights[task] > 0.0);
        }
    }
}

impl Extension {
    fn or_better(self, other: Self) -> Self {
        if other.weight_per_second > self.weight_per_second { other } else { self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::examples::{T, everything, table};

    const TIMES: [[f64; 4]; 4] =
        [[1.0, T, 30.0, T], [T, 4.0, T, T], [T, T, 50.0, 95.0], [T, 90.0, T, T]];

    fn sequence(slots: &[(usize, f64)]) -> CoreSchedule {
        CoreSchedule::sequence(slots.iter().map(|&(solver, seconds)| Slot::new(solver, seconds)))
    }

    #[test]
    fn takes_the_best_rate_first_and_pays_only_for_the_extra_time() {
        let table = table(100.0, &TIMES);
        let (training, neighbours) = everything(&table);
        assert_eq!(
            one_core(&training, &neighbours, 100.0),
            sequence(&[(0, 1.0), (1, 4.0), (0, 29.0)])
        );
    }

    #[test]
    fn a_heavy_neighbour_goes_first() {
        let table = table(100.0, &TIMES);
        let (training, mut neighbours) = everything(&table);
        neighbours[3].weight = 200.0;
        assert_eq!(
            one_core(&training, &neighbours, 100.0),
            sequence(&[(2, 95.0), (0, 1.0), (1, 4.0)])
        );
    }

    #[test]
    fn retains_spreads_and_returns() {
        let table = table(100.0, &TIMES);
        let (training, neighbours) = everything(&table);
        let on =
            |cores| rsr(&training, &neighbours, &[0, 3, 2, 1], Resources { cores, seconds: 100.0 });
        let second = sequence(&[(1, 4.0), (2, 95.0), (1, 1.0)]);
        assert_eq!(on(2), Schedule::new([sequence(&[(0, 100.0)]), second]));
        assert_eq!(on(4), Schedule::race([0, 1, 2, 3], 100.0));
    }
}
