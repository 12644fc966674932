//! Simulates a schedule on an instance, from the table's run of each solver.
//!
//! The [`Scheduler`] of live runs assigns the cores, so a solver that fails frees its slot, and the
//! rules for optimization are the same. Two things are assumed:
//!
//! - All cores wait for the features.
//! - A solver that starts with a bound is as far as its own run was at its last solution that does
//!   not beat the bound.

use std::collections::BTreeMap;

use crate::{
    measures::{Measures, Scorer},
    schedule::Schedule,
    scheduler::{RESTART_TIME, ScheduleStage, Scheduler, SolverCopy, SolverShare, WAITING_TIME},
    table::{Improvement, InstanceRow, SolverRun, Status},
    training::TrainingSet,
};

/// The relative rounding error allowed in a sum of slices, so that slots sized for a run time cover it.
const ROUNDING: f64 = 1e-9;

/// One instance, on which the pre-schedule runs first, then the feature steps, and then its own schedule.
pub(super) struct Simulation<'a> {
    row: &'a InstanceRow,
    scheduler: Scheduler,
    processes: BTreeMap<SolverCopy, Process>,
    /// The scheduler's time, which leaves out the `pause` for the features.
    now: f64,
    pause: f64,
    /// The better solutions so far.
    found: Vec<Improvement>,
    solved: Option<f64>,
}

/// A solver, somewhere in its run.
struct Process {
    /// In seconds of the run.
    position: f64,
    /// The index of the run's next solution.
    next: usize,
    /// The cost of its last solution, or else of the bound that it started with.
    bound: f64,
    has_solution: bool,
    /// How long it has run since its last solution or its start.
    since_solution: f64,
}

impl<'a> Simulation<'a> {
    /// Runs the pre-schedule and the feature `steps`. `ranking` lists the solvers from the best down.
    pub fn new(
        row: &'a InstanceRow,
        ranking: &[usize],
        cores: usize,
        pre_schedule: &Schedule,
        steps: &[usize],
    ) -> Self {
        let members = ranking.iter().map(|_| SolverShare { share: 1.0, is_seeded: false });
        let mut scheduler = Scheduler::new(members.collect(), cores);
        scheduler.prefer(ranking);
        scheduler.add_stage(ScheduleStage::of(pre_schedule, |solver| solver));
        let processes = BTreeMap::new();
        let mut simulation = Self {
            row,
            scheduler,
            processes,
            now: 0.0,
            pause: 0.0,
            found: Vec::new(),
            solved: None,
        };
        simulation.run_until(pre_schedule.seconds());
        simulation.now = pre_schedule.seconds();
        simulation.pause = steps.iter().map(|&step| row.costs[step]).sum();
        if row.presolved_by.iter().any(|step| steps.contains(step)) {
            simulation.solved.get_or_insert(simulation.start());
        }
        simulation
    }

    /// When the instance's own schedule starts.
    pub fn start(&self) -> f64 {
        self.now + self.pause
    }

    pub fn finish(mut self, schedule: &Schedule, limit: f64) -> Measures {
        let is_in_time = self.start() <= limit || self.solved.is_some_and(|at| at <= limit);
        self.scheduler.add_stage(ScheduleStage::of(schedule, |solver| solver).then_untried(limit));
        self.run_until(limit - self.pause);
        // Rounding must not push the end of the last slot past the limit.
        let solved = self.solved.filter(|_| is_in_time).map(|at| at.min(limit));
        measure(self.row, solved, self.found, limit)
    }

    /// Goes from event to event: the end of a slice, a solution, the end of a run, or a rule's time.
    fn run_until(&mut self, end: f64) {
        while self.solved.is_none() && self.now < end {
            let processes = &self.processes;
            self.scheduler
                .advance(self.now, |copy| processes.get(&copy).is_some_and(Process::is_improving));
            let running = Vec::from_iter(self.scheduler.running_copies());
            running.iter().for_each(|&copy| self.start_if_due(copy));
            let events = running
                .iter()
                .map(|copy| self.processes[copy].next_event(&self.row.runs[copy.solver]));
            let step = events.fold(self.scheduler.next_change().min(end - self.now), f64::min);
            // A step below the clock's precision would never end its slice.
            self.now = (self.now + step).max(self.now.next_up());
            running.into_iter().for_each(|copy| self.advance(copy, step));
        }
    }

    /// Starts a solver from the best bound if it has not run yet, or has stalled behind that bound.
    fn start_if_due(&mut self, copy: SolverCopy) {
        let bound = self.best_cost();
        let has_stalled =
            |process: &Process| process.has_run_for(RESTART_TIME) && process.bound > bound;
        if self.processes.get(&copy).is_none_or(has_stalled) {
            let run = &self.row.runs[copy.solver];
            let next = run
                .improvements
                .iter()
                .take_while(|own| self.row.goal.as_cost(own.value) >= bound)
                .count();
            // A table without histories dates a run's one solution at its end, which is no place to start from.
            let passed = run.improvements[..next].iter().rfind(|own| own.seconds < run.seconds);
            let position = passed.map_or(0.0, |own| own.seconds);
            self.processes.insert(
                copy,
                Process { position, next, bound, has_solution: false, since_solution: 0.0 },
            );
        }
    }

    fn advance(&mut self, copy: SolverCopy, step: f64) {
        let (run, now, mut best) = (&self.row.runs[copy.solver], self.start(), self.best_cost());
        let Some(process) = self.processes.get_mut(&copy) else { return };
        process.position += step;
        process.since_solution += step;
        let reached = process.position * (1.0 + ROUNDING);
        for own in run.improvements[process.next..].iter().take_while(|own| own.seconds <= reached)
        {
            let cost = self.row.goal.as_cost(own.value);
            process.next += 1;
            if cost < process.bound {
                (process.bound, process.has_solution, process.since_solution) = (cost, true, 0.0);
            }
            if cost < best {
                best = cost;
                self.found.push(Improvement { seconds: now, value: own.value });
            }
        }
        match run.status {
            Status::Solved if run.seconds <= reached => self.solved = Some(now),
            Status::Failed if run.seconds <= reached => self.scheduler.drop_solver(copy.solver),
            _ => {}
        }
    }

    fn best_cost(&self) -> f64 {
        self.found.last().map_or(f64::INFINITY, |best| self.row.goal.as_cost(best.value))
    }
}

impl Process {
    fn is_improving(&self) -> bool {
        self.has_solution && !self.has_run_for(WAITING_TIME)
    }

    /// Whether it has gone that long without a solution.
    fn has_run_for(&self, seconds: f64) -> bool {
        self.since_solution * (1.0 + ROUNDING) >= seconds
    }

    /// The seconds until something happens to it.
    fn next_event(&self, run: &SolverRun) -> f64 {
        let end = matches!(run.status, Status::Solved | Status::Failed).then_some(run.seconds);
        let in_run = run.improvements.get(self.next).map(|own| own.seconds).into_iter().chain(end);
        let rules =
            [WAITING_TIME, RESTART_TIME].into_iter().filter(|&time| !self.has_run_for(time));
        let until_rules = rules.map(|time| time - self.since_solution);
        in_run
            .map(|at| (at - self.position).max(0.0))
            .chain(until_rules)
            .fold(f64::INFINITY, f64::min)
    }
}

/// For a table of final qualities. It does not tell what a shorter run would reach, so features are
/// taken as free, and each scheduled solver makes its whole run.
pub(super) fn of_whole_runs(row: &InstanceRow, schedule: &Schedule, limit: f64) -> Measures {
    let runs = row.runs.iter().enumerate().filter(|&(solver, _)| schedule.given_to(solver) > 0.0);
    let solved = runs.clone().map(|(_, run)| run.solving_time(limit)).filter(|at| at.is_finite());
    let found = runs.flat_map(|(_, run)| run.improvements.iter().copied());
    measure(row, solved.reduce(f64::min), found.collect(), limit)
}

fn measure(
    row: &InstanceRow,
    solved: Option<f64>,
    found: Vec<Improvement>,
    limit: f64,
) -> Measures {
    let run = solved
        .map_or(SolverRun::new(Status::Timeout, limit), |at| SolverRun::new(Status::Solved, at));
    Scorer::new(row).measure(&run.with_improvements(found), limit)
}

/// The best that any solver does on `instance`, measure by measure.
pub(super) fn virtual_best(training: &TrainingSet, instance: usize) -> Measures {
    let goal = training.rows[instance].goal;
    let better = |a: f64, b: f64| if goal.as_cost(a) <= goal.as_cost(b) { a } else { b };
    let nothing =
        Measures { seconds: f64::INFINITY, score: 0.0, area: training.limit, value: None };
    training.of(instance).iter().fold(nothing, |a, b| Measures {
        seconds: a.seconds.min(b.seconds),
        score: a.score.max(b.score),
        area: a.area.min(b.area),
        value: a.value.into_iter().chain(b.value).reduce(better),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{CoreSchedule, Goal, Slot};

    const NEVER: f64 = f64::INFINITY;

    fn run(status: Status, seconds: f64, found: &[(f64, f64)]) -> SolverRun {
        SolverRun::new(status, seconds).with_improvements(found.iter().map(|&one| one.into()))
    }

    fn row(runs: &[SolverRun]) -> InstanceRow {
        let has_values = runs.iter().any(|run| !run.improvements.is_empty());
        let goal = if has_values { Goal::Minimize } else { Goal::Satisfy };
        InstanceRow { goal, costs: vec![7.0, 50.0], runs: runs.to_vec(), ..InstanceRow::default() }
    }

    fn in_turn(slots: &[(usize, f64)]) -> Schedule {
        Schedule::new([CoreSchedule::sequence(
            slots.iter().map(|&(solver, seconds)| Slot::new(solver, seconds)),
        )])
    }

    /// With a limit of 100 s, and the solvers ranked in their order.
    fn simulate(
        row: &InstanceRow,
        pre_schedule: &Schedule,
        steps: &[usize],
        schedule: &Schedule,
    ) -> Measures {
        let (ranking, cores) =
            (Vec::from_iter(0..row.runs.len()), schedule.per_core().len().max(1));
        let measures =
            Simulation::new(row, &ranking, cores, pre_schedule, steps).finish(schedule, 100.0);
        let tidy = |value: f64| (value * 1e6).round() / 1e6;
        Measures { seconds: tidy(measures.seconds), area: tidy(measures.area), ..measures }
    }

    fn alone(runs: &[SolverRun], schedule: &Schedule) -> Measures {
        simulate(&row(runs), &Schedule::default(), &[], schedule)
    }

    #[test]
    fn features_delay_a_solver_that_resumes_after_the_pre_schedule() {
        let (pre, rest) = (Schedule::race([0], 3.0), Schedule::race([0], 90.0));
        let time = |seconds| {
            simulate(&row(&[run(Status::Solved, seconds, &[])]), &pre, &[0], &rest).seconds
        };
        assert_eq!([2.0, 20.0, 93.0, 94.0].map(time), [2.0, 27.0, 100.0, NEVER]);
    }

    #[test]
    fn only_a_step_that_runs_can_presolve() {
        let row = InstanceRow { presolved_by: vec![1], ..row(&[run(Status::Timeout, 100.0, &[])]) };
        let time =
            |steps| simulate(&row, &Schedule::default(), steps, &Schedule::default()).seconds;
        assert_eq!([time(&[0]), time(&[0, 1]), time(&[0, 1, 1])], [NEVER, 57.0, NEVER]);
    }

    #[test]
    fn the_time_of_a_crashed_solver_goes_to_the_next_and_then_to_the_best_untried() {
        let (crash, slow) = (run(Status::Failed, 5.0, &[]), run(Status::Solved, 70.0, &[]));
        let halves = in_turn(&[(0, 50.0), (1, 50.0)]);
        assert_eq!(alone(&[crash.clone(), slow.clone()], &halves).seconds, 75.0);
        let quick = run(Status::Solved, 1.0, &[]);
        assert_eq!(alone(&[crash.clone(), crash, slow, quick], &halves).seconds, 80.0);
    }

    #[test]
    fn a_quarter_of_the_core_takes_four_times_as_long() {
        let shares =
            Schedule::new([CoreSchedule::shared([Slot::new(0, 75.0), Slot::new(1, 25.0)])]);
        let time = |seconds| {
            alone(&[run(Status::Timeout, 100.0, &[]), run(Status::Solved, seconds, &[])], &shares)
                .seconds
        };
        assert_eq!([2.0, 25.0, 25.1].map(time), [8.0, 100.0, NEVER]);
    }

    #[test]
    fn a_solver_starts_from_the_best_bound_and_keeps_its_core_while_it_improves() {
        let finder = run(Status::Timeout, 100.0, &[(10.0, 25.0), (49.0, 20.0), (50.5, 10.0)]);
        let prover = run(Status::Solved, 90.0, &[(5.0, 40.0), (80.0, 10.0)]);
        let both = alone(&[finder, prover], &in_turn(&[(0, 50.0), (1, 50.0)]));
        // The finder goes on until 2 s after its last solution, and the proof from there takes 10 s.
        assert_eq!((both.seconds, both.value), (62.5, Some(10.0)));
        // Nothing for 10 s, and then values that count 1/2, 5/12 and 1/4.
        assert_eq!(both.area, 10.0 + 39.0 / 2.0 + 1.5 * 5.0 / 12.0 + 12.0 / 4.0);
    }

    #[test]
    fn a_solver_that_stalls_behind_another_starts_again_from_its_bound() {
        let finder = run(Status::Timeout, 100.0, &[(1.0, 10.0)]);
        let race = |found| {
            alone(
                &[finder.clone(), run(Status::Solved, 90.0, found)],
                &Schedule::race([0, 1], 100.0),
            )
        };
        assert_eq!(race(&[(2.0, 40.0), (80.0, 10.0)]).seconds, 2.0 + 5.0 + 10.0);
        assert_eq!(race(&[(90.0, 10.0)]).seconds, 5.0 + 90.0, "without a history it gains nothing");
    }
}
