//! Makes one table of the stored measurements.

use std::collections::BTreeMap;

use tailcut_portfolio::{Goal, PerformanceTable, SolverRun, Status};

use super::{
    Build, Job, inputs,
    record::{Measurement, Record},
};
use crate::app::{cluster::JobError, number::counted, portfolio::attempt::are_close};

/// A run, before it is compared with the others on its instance.
struct Witness {
    solver: usize,
    run: SolverRun,
    has_solution: bool,
    may_be_unbounded: bool,
    failure: Option<String>,
}

impl Build {
    /// The table, and what the user should know of it. Every job must be done.
    pub(crate) fn assemble(&self) -> Result<(PerformanceTable, Vec<String>), JobError> {
        let mut table = PerformanceTable::builder(self.protocol.timeout.as_secs_f64());
        let mut unreadable = Vec::new();
        let mut failures: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for (instance, (input, _)) in self.instances.iter().enumerate() {
            let (goal, values, seconds) = match self.load(instance, Job::Features)? {
                Measurement::Features { goal, values, seconds } => (goal, values, seconds),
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
            let mut witnesses = self.witnesses(instance)?;
            cross_examine(&mut witnesses, goal);
            for Witness { solver, run, failure, .. } in witnesses {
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
        let warnings =
            unreadable.into_iter().map(|reason| format!("left out {reason}")).chain(failures);
        Ok((table.build()?, warnings.collect()))
    }

    fn witnesses(&self, instance: usize) -> Result<Vec<Witness>, JobError> {
        let mut witnesses = Vec::new();
        for solver in 0..self.solvers.len() {
            for repetition in 0..self.protocol.runs {
                let job = Job::Run { solver, repetition };
                let Measurement::Run { run, has_solution, may_be_unbounded, failure } =
                    self.load(instance, job)?
                else {
                    return Err(self.misplaced(instance, job));
                };
                witnesses.push(Witness { solver, run, has_solution, may_be_unbounded, failure });
            }
        }
        Ok(witnesses)
    }

    fn load(&self, instance: usize, job: Job) -> Result<Measurement, JobError> {
        let record = Record::load(&self.path(instance, job));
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

/// Fails the runs whose proof is refuted by another run's solution. We cannot check a proof, and a
/// solver that is quick because it is wrong would win every schedule.
fn cross_examine(witnesses: &mut [Witness], goal: Goal) {
    let sign = if goal == Goal::Maximize { -1.0 } else { 1.0 };
    let cost = |witness: &Witness| match witness.run.improvements.last() {
        Some(last) => sign * last.value,
        None if witness.has_solution => 0.0,
        None => f64::INFINITY,
    };
    let best = witnesses.iter().map(cost).fold(f64::INFINITY, f64::min);
    let is_refuted = |witness: &Witness| {
        let own = cost(witness);
        let is_rounding = (own.fract() != 0.0 || best.fract() != 0.0) && are_close(own, best);
        own > best && !is_rounding && !witness.may_be_unbounded
    };
    for witness in witnesses
        .iter_mut()
        .filter(|witness| witness.run.status == Status::Solved && is_refuted(witness))
    {
        witness.run.status = Status::Failed;
        witness.failure = Some("denied a solution that another solver has found".to_owned());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_optimum_that_another_run_has_beaten_is_a_failure() {
        let runs = [(Status::Solved, 5.0), (Status::Timeout, 7.0), (Status::Solved, 7.0)];
        let mut witnesses = runs.map(|(status, value)| {
            let run = SolverRun::new(status, 1.0).with_improvements([(0.5, value).into()]);
            Witness { solver: 0, run, has_solution: true, may_be_unbounded: false, failure: None }
        });
        cross_examine(&mut witnesses, Goal::Maximize);
        assert_eq!(
            witnesses.map(|witness| witness.run.status),
            [Status::Failed, Status::Timeout, Status::Solved]
        );
    }
}
