//! The list of measurements, and how one is made and stored.

use std::{
    ffi::OsStr,
    path::{Path, PathBuf},
    slice,
    time::{Duration, Instant},
};

use tailcut_portfolio::{SolverRun, Status};

use super::{
    inputs, measure,
    record::{Measurement, MeasurementFile},
};
use crate::{
    Interrupt,
    app::{
        cluster::{JobError, Jobs},
        digest::Digest,
        portfolio::{
            features::FeatureSource,
            instance::{self, Input, PrepareError, Reading, RunOptions},
            solvers::{SolverConfig, SolverList, usable},
        },
        process::{CommandTemplate, ResourceLimits, command_seed, require_program},
        watchdog::Watchdog,
    },
};

/// How solvers are measured.
#[derive(Clone, Copy)]
pub(crate) struct MeasureOptions {
    pub(crate) timeout: Duration,
    pub(crate) feature_time: Duration,
    /// How often each solver runs on each instance.
    pub(crate) runs: usize,
    pub(crate) seed: u64,
}

/// All the measurements that a knowledge base needs.
pub(crate) struct Build {
    pub(super) instances: Vec<(Input, Digest)>,
    pub(super) solvers: Vec<SolverConfig>,
    pub(super) options: MeasureOptions,
    features: FeatureSource,
    folder: PathBuf,
}

/// One of the measurements of an instance.
#[derive(Clone, Copy)]
pub(super) enum Job {
    Features,
    Run { solver: usize, repetition: usize },
}

impl Build {
    /// Finds the instances among `paths`. Measurements are kept in `folder`.
    pub(crate) fn new(
        paths: &[PathBuf],
        reading: &Reading,
        SolverList { solvers, features }: SolverList,
        options: MeasureOptions,
        folder: &Path,
    ) -> Result<Self, JobError> {
        if options.timeout.is_zero() {
            return Err("the time limit must be above 0".into());
        }
        features.as_ref().map(|command| require_program(&command.program, None)).transpose()?;
        let instances = inputs::identified(paths, reading, &solvers)?;
        let (solvers, missing) =
            usable(solvers, instances.iter().any(|(input, _)| input.is_model()))?;
        if let Some((_, program)) = missing.into_iter().next() {
            return Err(program.into());
        }
        Ok(Self {
            instances,
            solvers,
            options,
            features: FeatureSource::new(None, features)?,
            folder: folder.to_owned(),
        })
    }

    /// Every file that it reads.
    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.instances.iter().flat_map(|(input, _)| input.files())
    }

    fn jobs_per_instance(&self) -> usize {
        1 + self.solvers.len() * self.options.runs
    }

    /// The instance and the job that have this number.
    fn job(&self, number: usize) -> (usize, Job) {
        let (instance, place) =
            (number / self.jobs_per_instance(), number % self.jobs_per_instance());
        // Without this rotation, a shard could get all the runs of one solver and none of another's.
        let run = ((place + instance) % self.jobs_per_instance()).checked_sub(1);
        let runs = self.options.runs;
        (
            instance,
            run.map_or(Job::Features, |run| Job::Run {
                solver: run / runs,
                repetition: run % runs,
            }),
        )
    }

    fn solver(&self, job: Job) -> &SolverConfig {
        match job {
            Job::Features => &self.solvers[0],
            Job::Run { solver, .. } => &self.solvers[solver],
        }
    }

    pub(super) fn path(&self, instance: usize, job: Job) -> PathBuf {
        let MeasureOptions { timeout, feature_time, seed, .. } = self.options;
        let (input, contents) = &self.instances[instance];
        let (kind, settings) = match job {
            Job::Features => {
                let source = match &self.features {
                    FeatureSource::Command(CommandTemplate { program, arguments }) => {
                        [slice::from_ref(program), arguments]
                            .concat()
                            .join(OsStr::new("\n"))
                            .display()
                            .to_string()
                    }
                    _ => format!("{} with probing", env!("CARGO_PKG_VERSION")),
                };
                ("features", format!("{source} {}", feature_time.as_nanos()))
            }
            Job::Run { repetition, .. } => {
                ("run", format!("{} {seed} {repetition}", timeout.as_nanos()))
            }
        };
        let mut digest = Digest::new().and(settings.as_bytes());
        // A model's features depend on the solver that it is compiled for.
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
    ) -> Result<Measurement, PrepareError> {
        let MeasureOptions { timeout, feature_time, seed, .. } = self.options;
        let solver = self.solver(job);
        let watchdog = &Watchdog::without_limits(interrupt.clone());
        let is_needed = input.is_model() || matches!(job, Job::Run { .. });
        let instance =
            instance::open(input, if is_needed { slice::from_ref(solver) } else { &[] }, watchdog)?;
        match job {
            Job::Features => {
                let extractor = self.features.extractor(input, &*instance, None)?;
                let start = Instant::now();
                let (features, failure) = match extractor(start + feature_time) {
                    Ok(extracted) => (extracted.named(), None),
                    Err(error) => (Vec::new(), Some(error.to_string())),
                };
                let values = features
                    .into_iter()
                    .map(|(name, value)| (name, value.is_finite().then_some(value)));
                Ok(Measurement::Features {
                    goal: instance.goal(),
                    values: values.collect(),
                    seconds: start.elapsed().as_secs_f64(),
                    failure,
                })
            }
            Job::Run { repetition, .. } => {
                let limits =
                    ResourceLimits { time: Some(timeout), memory: solver.limits.memory_limit };
                let start =
                    RunOptions { seed: command_seed(seed, repetition as u64), bound: None, limits };
                measure::run(&*instance, solver, start, interrupt)
            }
        }
    }
}

impl Jobs for Build {
    const NOUN: &'static str = "measurements";

    fn count(&self) -> usize {
        self.instances.len() * self.jobs_per_instance()
    }

    fn result_file(&self, number: usize) -> Option<PathBuf> {
        let (instance, job) = self.job(number);
        Some(self.path(instance, job))
    }

    fn run(&self, number: usize, interrupt: &Interrupt) -> Result<(), JobError> {
        let (instance, job) = self.job(number);
        let (input, _) = &self.instances[instance];
        let measurement = match (self.measure(input, job, interrupt), job) {
            _ if interrupt.is_raised() => return Ok(()),
            (Ok(measurement), _) => measurement,
            (Err(error @ (PrepareError::Io(_) | PrepareError::Stopped(_))), _) => {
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
        Ok(MeasurementFile { instance: inputs::name(input), solver, measurement }
            .save(&self.path(instance, job))?)
    }
}
