//! Measures each solver on each instance, to make a knowledge base.
//!
//! Every measurement is a file of its own, named by all that it depends on. So a build can be
//! killed, split over machines, or given more solvers and instances, and does only what is missing.

mod assemble;
mod inputs;
mod measure;
mod record;

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
    slice,
    time::{Duration, Instant},
};

use tailcut_portfolio::{SolverRun, Status};

use super::{
    goal_of,
    solvers::{Solver, usable},
    task::{self, Input, Start, TaskError},
    without_limits,
};
use crate::{
    Interrupt,
    app::{
        cluster::{self, JobError, Jobs},
        process::{Limits, restarts::command_seed},
    },
};
use record::{Digest, Measurement, Record};

/// How solvers are measured.
#[derive(Clone, Copy)]
pub(crate) struct Protocol {
    pub(crate) timeout: Duration,
    pub(crate) feature_time: Duration,
    /// How often each solver runs on each instance.
    pub(crate) runs: usize,
    pub(crate) seed: u64,
}

/// All the measurements that a knowledge base needs.
pub(crate) struct Build {
    instances: Vec<(Input, Digest)>,
    solvers: Vec<Solver>,
    protocol: Protocol,
    folder: PathBuf,
}

/// One of the measurements of an instance.
#[derive(Clone, Copy)]
enum Job {
    Features,
    Run { solver: usize, repetition: usize },
}

impl Build {
    /// Finds the instances among `paths`. Measurements are kept in `folder`.
    pub(crate) fn new(
        paths: &[PathBuf],
        solvers: Vec<Solver>,
        protocol: Protocol,
        folder: &Path,
    ) -> Result<Self, JobError> {
        if protocol.timeout.is_zero() {
            return Err("the time limit must be above 0".into());
        }
        let inputs = inputs::find(paths, &solvers)?;
        let (solvers, missing) = usable(solvers, inputs.iter().any(Input::is_model))?;
        if let Some((_, program)) = missing.into_iter().next() {
            return Err(program.into());
        }
        let instances =
            inputs.into_iter().map(|input| Digest::of_input(&input).map(|digest| (input, digest)));
        Ok(Self {
            instances: instances.collect::<Result<_, _>>()?,
            solvers,
            protocol,
            folder: folder.to_owned(),
        })
    }

    /// Every file that it reads.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.instances.iter().flat_map(|(input, _)| input.files())
    }

    fn jobs_an_instance(&self) -> usize {
        1 + self.solvers.len() * self.protocol.runs
    }

    /// The instance and the job that have this number.
    fn job(&self, number: usize) -> (usize, Job) {
        let (instance, place) =
            (number / self.jobs_an_instance(), number % self.jobs_an_instance());
        // Without this turn, a shard could get all the runs of one solver and none of another's.
        let run = ((place + instance) % self.jobs_an_instance()).checked_sub(1);
        let runs = self.protocol.runs;
        (
            instance,
            run.map_or(Job::Features, |run| Job::Run {
                solver: run / runs,
                repetition: run % runs,
            }),
        )
    }

    fn solver(&self, job: Job) -> &Solver {
        match job {
            Job::Features => &self.solvers[0],
            Job::Run { solver, .. } => &self.solvers[solver],
        }
    }

    fn path(&self, instance: usize, job: Job) -> PathBuf {
        let Protocol { timeout, feature_time, seed, .. } = self.protocol;
        let (input, contents) = &self.instances[instance];
        let (kind, settings) = match job {
            Job::Features => {
                ("features", format!("{} {}", env!("CARGO_PKG_VERSION"), feature_time.as_nanos()))
            }
            Job::Run { repetition, .. } => {
                ("run", format!("{} {seed} {repetition}", timeout.as_nanos()))
            }
        };
        let mut digest = Digest::new().and(settings.as_bytes());
        // A model's features depend on whom it is compiled for.
        if input.is_model() || matches!(job, Job::Run { .. }) {
            digest = self
                .solver(job)
                .identity()
                .iter()
                .fold(digest, |digest, word| digest.and(word.as_bytes()));
        }
        self.folder.join(format!("{contents}-{kind}-{digest}.json"))
    }

    fn measure(
        &self,
        input: &Input,
        job: Job,
        interrupt: &Interrupt,
    ) -> Result<Measurement, TaskError> {
        let Protocol { timeout, feature_time, seed, .. } = self.protocol;
        let solver = self.solver(job);
        let watchdog = &without_limits(interrupt.clone());
        let is_needed = input.is_model() || matches!(job, Job::Run { .. });
        let task =
            task::open(input, if is_needed { slice::from_ref(solver) } else { &[] }, watchdog)?;
        match job {
            Job::Features => {
                let start = Instant::now();
                let features = task.describer()(start + feature_time).0;
                let values = features
                    .into_iter()
                    .map(|(name, value)| (name, value.is_finite().then_some(value)));
                Ok(Measurement::Features {
                    goal: goal_of(&*task),
                    values: values.collect(),
                    seconds: start.elapsed().as_secs_f64(),
                })
            }
            Job::Run { repetition, .. } => {
                let limits = Limits { time: Some(timeout), memory: solver.rules.memory_limit };
                let start =
                    Start { seed: command_seed(seed, repetition as u64), bound: None, limits };
                measure::run(&*task, solver, start, interrupt)
            }
        }
    }
}

/// The name of a file's format, such as `knowledge-base`, if tailcut has stored it.
pub(crate) fn stored_format(path: &Path) -> Option<String> {
    const HEAD: u64 = 256;
    let mut head = Vec::new();
    File::open(path).ok()?.take(HEAD).read_to_end(&mut head).ok()?;
    let head: String = String::from_utf8_lossy(&head).split_whitespace().collect();
    Some(head.split_once(r#""format":"tailcut-"#)?.1.split_once('"')?.0.to_owned())
}

impl Jobs for Build {
    const NOUN: &'static str = "measurements";

    fn count(&self) -> usize {
        self.instances.len() * self.jobs_an_instance()
    }

    fn is_done(&self, number: usize) -> bool {
        let (instance, job) = self.job(number);
        cluster::is_stored(&self.path(instance, job))
    }

    fn run(&self, number: usize, interrupt: &Interrupt) -> Result<(), JobError> {
        let (instance, job) = self.job(number);
        let (input, _) = &self.instances[instance];
        let measurement = match (self.measure(input, job, interrupt), job) {
            _ if interrupt.is_raised() => return Ok(()),
            (Ok(measurement), _) => measurement,
            (Err(error @ (TaskError::Io(_) | TaskError::Stopped(_))), _) => {
                return Err(error.into());
            }
            (Err(error), Job::Features) => Measurement::Unreadable { reason: error.to_string() },
            (Err(error), Job::Run { .. }) => Measurement::Run {
                run: SolverRun::new(Status::Failed, 0.0),
                has_solution: false,
                may_be_unbounded: false,
                failure: Some(error.to_string()),
            },
        };
        let solver = matches!(job, Job::Run { .. }).then(|| self.solver(job).name.clone());
        Ok(Record { instance: inputs::name(input), solver, measurement }
            .save(&self.path(instance, job))?)
    }
}
