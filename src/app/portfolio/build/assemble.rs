//! Makes one table of the stored measurements.

use std::collections::BTreeMap;

use tailcut_portfolio::{Goal, PerformanceTable, SolverRun, Status};

use super::{
    inputs,
    jobs::{Build, Job},
    record::{Measurement, MeasurementFile},
};
use crate::app::{cluster::JobError, number::counted, portfolio::solver_process::are_close};

/// A run, before it is compared with the others on its instance.
struct MeasuredRun {
    solver: usize,
    run: SolverRun,
    has_solution: bool,
    may_be_unbounded: bool,
    failure: Option<String>,
}

impl Build {
    /// The table, and what the user should know of it. Every job must be done.
    pub(crate) fn assemble(&self) -> Result<(PerformanceTable, Vec<String>), JobError> {
        let mut table = PerformanceTable::builder(self.options.timeout.as_secs_f64());
        let (mut unreadable, mut featureless) = (Vec::new(), Vec::new());
        let mut failures: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for (instance, (input, _)) in self.instances.iter().enumerate() {
            let (goal, values, seconds) = match self.load(instance, Job::Features)? {
                Measurement::Features { goal, values, seconds, failure } => {
                    featureless
                        .extend(failure.map(|why| format!("on {}, {why}", inputs::name(input))));
                    (goal, values, seconds)
                }
                Measurement::Unreadable { reason } => {
                    unreadable.push(reason);
                    continue;
                }
                Measurement::Run { .. } => return Err(self.misplaced(instance, Job::Features)),
            };
            let name = inputs::name(input);
            let mut entry = table.instance(&name);
            entry.goal(goal).feature_cost(seconds);
            for (feature, value) in values {
                entry.feature(&feature, value.unwrap_or(f64::NAN));
            }
            let mut runs_on_instance = self.runs_on_instance(instance)?;
            fail_refuted_runs(&mut runs_on_instance, goal);
            for MeasuredRun { solver, run, failure, .. } in runs_on_instance {
                entry.run(&self.solvers[solver].name, run);
                if let Some(failure) = failure {
                    failures.entry(solver).or_default().push(format!("on {name} it {failure}"));
                }
            }
        }
        if let Some(reason) =
            unreadable.first().filter(|_| unreadable.len() == self.instances.len())
        {
            return Err(format!("no instance can be read: {reason}").into());
        }
        let failures = failures.into_iter().map(|(solver, failures)| {
            format!(
                "{} failed in {}; {}",
                self.solvers[solver].name,
                counted(failures.len(), "run"),
                failures[0]
            )
        });
        let count = counted(featureless.len(), "instance");
        let failures = failures.chain(
            featureless.first().map(|why| format!("there are no features for {count}; {why}")),
        );
        let warnings =
            unreadable.into_iter().map(|reason| format!("left out {reason}")).chain(failures);
        Ok((table.build()?, warnings.collect()))
    }

    fn runs_on_instance(&self, instance: usize) -> Result<Vec<MeasuredRun>, JobError> {
        let mut runs_on_instance = Vec::new();
        for solver in 0..self.solvers.len() {
            for repetition in 0..self.options.runs {
                let job = Job::Run { solver, repetition };
                let Measurement::Run { run, has_solution, may_be_unbounded, failure } =
                    self.load(instance, job)?
                else {
                    return Err(self.misplaced(instance, job));
                };
                runs_on_instance.push(MeasuredRun {
                    solver,
                    run,
                    has_solution,
                    may_be_unbounded,
                    failure,
                });
            }
        }
        Ok(runs_on_instance)
    }

    fn load(&self, instance: usize, job: Job) -> Result<Measurement, JobError> {
        let record = MeasurementFile::load(&self.path(instance, job));
        Ok(record
            .map_err(|error| format!("{error}; remove the file to measure it again"))?
            .measurement)
    }

    fn misplaced(&self, instance: usize, job: Job) -> JobError {
        format!(
            "{}: it holds another measurement than its name says; remove it",
            self.path(instance, job).display()
        )
        .into()
    }
}

/// Fails the runs whose claim of UNSAT or optimality another run's solution refutes. We cannot check
/// such claims, and a solver that is quick because it is wrong would win every schedule.
fn fail_refuted_runs(runs_on_instance: &mut [MeasuredRun], goal: Goal) {
    let sign = if goal == Goal::Maximize { -1.0 } else { 1.0 };
    let cost = |measured: &MeasuredRun| match measured.run.improvements.last() {
        Some(last) => sign * last.value,
        None if measured.has_solution => 0.0,
        None => f64::INFINITY,
    };
    let best = runs_on_instance.iter().map(cost).fold(f64::INFINITY, f64::min);
    let is_refuted = |measured: &MeasuredRun| {
        let own = cost(measured);
        let is_rounding = (own.fract() != 0.0 || best.fract() != 0.0) && are_close(own, best);
        own > best && !is_rounding && !measured.may_be_unbounded
    };
    for measured in runs_on_instance
        .iter_mut()
        .filter(|measured| measured.run.status == Status::Solved && is_refuted(measured))
    {
        measured.run.status = Status::Failed;
        measured.failure = Some(
            "claimed a complete search, but missed a solution that another solver found".to_owned(),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_optimum_that_another_run_has_beaten_is_a_failure() {
        let runs = [(Status::Solved, 5.0), (Status::Timeout, 7.0), (Status::Solved, 7.0)];
        let mut runs_on_instance = runs.map(|(status, value)| {
            let run = SolverRun::new(status, 1.0).with_improvements([(0.5, value).into()]);
            MeasuredRun {
                solver: 0,
                run,
                has_solution: true,
                may_be_unbounded: false,
                failure: None,
            }
        });
        fail_refuted_runs(&mut runs_on_instance, Goal::Maximize);
        assert_eq!(
            runs_on_instance.map(|measured| measured.run.status),
            [Status::Failed, Status::Timeout, Status::Solved]
        );
    }
}
