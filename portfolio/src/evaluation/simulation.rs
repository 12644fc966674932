//! Simulates a schedule on an instance, from the table's run of each solver.
//!
//! The simulation is cautious: a solver that fails early still uses up its slot, all cores wait for the features,
//! and no solver profits from another's bound.

use crate::{
    measures::{Measures, Scorer},
    schedule::Schedule,
    table::{Improvement, InstanceRow, SolverRun, Status},
    training::TrainingSet,
};

/// One instance, on which the pre-schedule runs first, then the feature steps, and then its own schedule.
pub(super) struct Simulation<'a> {
    row: &'a InstanceRow,
    pre_schedule: &'a Schedule,
    start: f64,
    presolved: bool,
}

impl<'a> Simulation<'a> {
    pub fn new(row: &'a InstanceRow, pre_schedule: &'a Schedule, steps: &[usize]) -> Self {
        let start = pre_schedule.seconds() + steps.iter().map(|&step| row.costs[step]).sum::<f64>();
        let presolved = row.presolved_by.iter().any(|step| steps.contains(step));
        Self { row, pre_schedule, start, presolved }
    }

    /// When the instance's own schedule starts.
    pub fn start(&self) -> f64 {
        self.start
    }

    pub fn simulate(&self, schedule: &Schedule, limit: f64) -> Measures {
        let mut solved = self.presolved.then_some(self.start).filter(|&start| start <= limit);
        let mut found = Vec::new();
        for (solver, run) in self.row.runs.iter().enumerate() {
            let head_start = self.pre_schedule.given_to(solver);
            let reached = |seconds: f64| {
                self.pre_schedule.time_to_give(solver, seconds).or_else(|| {
                    let later = schedule.time_to_give(solver, seconds - head_start)?;
                    // Rounding must not push the end of the last slot past the limit.
                    Some((self.start + later).min(limit))
                })
            };
            solved = solved.into_iter().chain(reached(run.solving_time(limit))).reduce(f64::min);
            let delayed =
                |own: &Improvement| Some(Improvement { seconds: reached(own.seconds)?, ..*own });
            found.extend(run.improvements.iter().map_while(delayed));
        }
        let run = solved.map_or(SolverRun::new(Status::Timeout, limit), |at| {
            SolverRun::new(Status::Solved, at)
        });
        Scorer::new(self.row).measure(&run.with_improvements(found), limit)
    }
}

/// For a table of final qualities. It does not tell what a shorter run would reach, so features are taken as free.
pub(super) fn without_features(row: &InstanceRow, schedule: &Schedule, limit: f64) -> Measures {
    Simulation::new(row, &Schedule::default(), &[]).simulate(schedule, limit)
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
    use crate::{CoreSchedule, Slot};

    use super::*;
    use crate::Goal;

    fn row(seconds: f64) -> InstanceRow {
        InstanceRow {
            costs: vec![7.0, 50.0],
            runs: vec![SolverRun::new(Status::Solved, seconds)],
            ..InstanceRow::default()
        }
    }

    #[test]
    fn features_delay_a_solver_that_resumes_after_the_pre_schedule() {
        let (pre, rest) = (Schedule::race([0], 3.0), Schedule::race([0], 90.0));
        let time =
            |seconds| Simulation::new(&row(seconds), &pre, &[0]).simulate(&rest, 100.0).seconds;
        assert_eq!(
            [time(2.0), time(20.0), time(93.0), time(94.0)],
            [2.0, 27.0, 100.0, f64::INFINITY]
        );
    }

    #[test]
    fn only_a_step_that_runs_can_presolve() {
        let (row, none) =
            (InstanceRow { presolved_by: vec![1], ..row(200.0) }, Schedule::default());
        let time = |steps| Simulation::new(&row, &none, steps).simulate(&none, 100.0).seconds;
        assert_eq!([time(&[0]), time(&[0, 1])], [f64::INFINITY, 57.0]);
    }

    #[test]
    fn the_solutions_of_all_slots_make_one_history() {
        let run = |found: &[(f64, f64)]| {
            SolverRun::new(Status::Timeout, 100.0)
                .with_improvements(found.iter().map(|&f| f.into()))
        };
        let runs = vec![run(&[(10.0, 25.0), (70.0, 20.0)]), run(&[(5.0, 40.0), (20.0, 10.0)])];
        let (row, none) = (
            InstanceRow { goal: Goal::Minimize, runs, ..InstanceRow::default() },
            Schedule::default(),
        );
        let schedule =
            Schedule::new([CoreSchedule::sequence([Slot::new(0, 50.0), Slot::new(1, 50.0)])]);
        let simulated = Simulation::new(&row, &none, &[]).simulate(&schedule, 100.0);
        // Nothing for 10 s, then a middling solution for 60 s, and then the best for 30 s.
        assert_eq!((simulated.value, simulated.score, simulated.area), (Some(10.0), 0.75, 47.5));
    }
}
