//! Another program as the target of tuning. A trial is what `tailcut run --threads 1` does.

use std::{
    collections::HashSet,
    ffi::OsStr,
    path::{Path, PathBuf},
    sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    time::Duration,
};

use tailcut_predictor::{LoggedRun, Protocol, Subject};
use tailcut_strategies::{Strategy, Unit, run_seed};

use super::target::Target;
use crate::{
    Interrupt,
    app::{
        cluster::JobError,
        digest::Digest,
        experiment::{
            bench::{Trial, TrialSettings},
            find_instances,
            usage::{model_flag, shell_word},
        },
        process::{
            CommandTemplate, INSTANCE, find_program, require_program,
            restarts::{
                CommandSubject, EndedRun, NO_PROBES, ProbePattern, RaceObserver, RestartError,
                RestartedCommand, RunRules, TracedRun, Until, Watching,
            },
        },
        progress,
    },
};

/// The seconds that a program which restarts in place may take until its first probe line.
const LONGEST_START: f64 = 60.0;

pub(crate) struct CommandTarget {
    template: CommandTemplate,
    patterns: Vec<ProbePattern>,
    restarts_in_place: bool,
    rules: RunRules,
    /// The command with each instance filled in.
    commands: Vec<(CommandTemplate, CommandSubject)>,
    subjects: Vec<Subject>,
    failures: Failures,
}

/// What its runs have shown so far, on all threads.
#[derive(Default)]
struct Failures {
    /// Until a run has succeeded, the command may be simply wrong.
    has_succeeded: AtomicBool,
    /// Among the runs without restarts.
    in_a_row: AtomicU64,
    /// The most that came before the success of a trial.
    most_in_a_trial: AtomicU64,
}

impl CommandTarget {
    /// The instance is the command's last argument, unless `{instance}` says where it goes.
    pub(crate) fn new(
        paths: &[PathBuf],
        mut template: CommandTemplate,
        patterns: Vec<ProbePattern>,
        restarts_in_place: bool,
        rules: RunRules,
    ) -> Result<Self, JobError> {
        require_program(&template.program, None)?;
        if !template.mentions(INSTANCE) {
            template.arguments.push(INSTANCE.into());
        }
        let (mut commands, mut subjects, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for path in find_instances(paths, &[])? {
            // A name that begins with a dash would be taken for an option.
            let is_dashed = path.as_os_str().as_encoded_bytes().starts_with(b"-");
            let path = if is_dashed { Path::new(".").join(path) } else { path };
            let command = template.with(INSTANCE, path.as_os_str());
            let named = CommandSubject::of(&command, None)?.named(&path);
            let subject = named.with_probes(&[]);
            if seen.insert(subject.fingerprint().to_owned()) {
                commands.push((command, named));
                subjects.push(subject);
            } else {
                progress::warn(format_args!(
                    "{}: left out, since it is a copy of another instance",
                    path.display()
                ));
            }
        }
        let failures = Failures::default();
        Ok(Self { template, patterns, restarts_in_place, rules, commands, subjects, failures })
    }

    fn race(&self, instance: usize, strategy: Strategy, seed: u64) -> RestartedCommand {
        RestartedCommand {
            command: self.commands[instance].0.clone(),
            strategy,
            watching: None,
            workers: 1,
            // With the same seeds on every instance, a program whose luck lies in its seed alone would
            // repeat a few runs, and those would pass for many.
            seed: Digest::new()
                .and(&seed.to_le_bytes())
                .and(self.subjects[instance].fingerprint().as_bytes())
                .into(),
            timeout: None,
            // A trial ends at its deadline, however many of its runs fail.
            rules: RunRules { max_failures: u64::MAX, ..self.rules.clone() },
            until: Until::Successes(1),
            passes_input: false,
        }
    }

    fn watching(&self, instance: usize) -> Watching {
        Watching {
            subject: self.commands[instance].1.clone(),
            patterns: self.patterns.clone(),
            model: None,
            restarts_in_place: self.restarts_in_place,
        }
    }
}

impl Target for CommandTarget {
    fn subjects(&self) -> &[Subject] {
        &self.subjects
    }

    /// A subject knows the program only by its name, which outlasts a new build.
    fn digest(&self) -> Digest {
        let RunRules { success, memory_limit, .. } = &self.rules;
        let patterns = Vec::from_iter(self.patterns.iter().map(ProbePattern::to_string));
        let settings =
            format!("{success:?} {memory_limit:?} {patterns:?} {}", self.restarts_in_place);
        let digest = Digest::new().and(settings.as_bytes());
        let program = find_program(&self.template.program);
        program.and_then(|path| digest.and_file(&path).ok()).unwrap_or(digest)
    }

    fn log_run(
        &self,
        instance: usize,
        protocol: Protocol,
        index: u64,
        interrupt: &Interrupt,
    ) -> Result<LoggedRun, JobError> {
        let strategy = format!("fixed:{}s", protocol.deadline).parse()?;
        let race = RestartedCommand {
            watching: Some(self.watching(instance)),
            until: Until::Runs(1),
            timeout: Duration::try_from_secs_f64(protocol.deadline + LONGEST_START).ok(),
            ..self.race(instance, strategy, run_seed(protocol.seed, index))
        };
        let mut last = LastRun(None);
        let result = race.run(interrupt, &mut last)?;
        if result.tally.ended() == 0 {
            return Err(if interrupt.is_raised() { "interrupted" } else { NO_PROBES }.into());
        }
        let TracedRun { subject, record } = last.0.ok_or("the run has left no trace")?;
        let Failures { has_succeeded, in_a_row, .. } = &self.failures;
        has_succeeded.fetch_or(record.finished, Relaxed);
        if let Some(failure) = result.last_failure {
            let (count, limit) = (in_a_row.fetch_add(1, Relaxed) + 1, self.rules.max_failures);
            if count >= limit && !has_succeeded.load(Relaxed) {
                return Err(RestartError::KeepsFailing(limit, failure).into());
            }
        } else {
            in_a_row.store(0, Relaxed);
        }
        Ok(LoggedRun::new(subject, protocol, index, record))
    }

    fn trial(
        &self,
        instance: usize,
        strategy: &Strategy,
        run: u64,
        settings: &TrialSettings,
        interrupt: &Interrupt,
    ) -> Result<Trial, JobError> {
        let model = settings.model.as_ref().filter(|_| strategy.is_learned());
        let race = RestartedCommand {
            watching: (model.is_some() || self.restarts_in_place).then(|| Watching {
                model: model.map(|file| file.model.clone()),
                ..self.watching(instance)
            }),
            timeout: Some(Duration::try_from_secs_f64(settings.deadline)?),
            ..self.race(instance, strategy.in_unit(Unit::Seconds)?, settings.seed_of(run))
        };
        let result = race.run(interrupt, &mut ())?;
        if interrupt.is_raised() {
            return Err("interrupted".into());
        }
        if result.winner.is_some() {
            self.failures.most_in_a_trial.fetch_max(result.tally.failed, Relaxed);
        }
        let seconds = result.tally.time.as_secs_f64();
        let trial =
            settings.trial(result.winner.map(|_| seconds), result.tally.started.saturating_sub(1));
        Ok(Trial { seconds: Some(seconds), ..trial })
    }

    fn usage(&self, strategy: &Strategy, model: Option<&Path>) -> String {
        let mut words = vec![format!("tailcut run --strategy {strategy}")];
        words.extend(model.map(model_flag));
        let patterns = self.patterns.iter().filter(|_| model.is_some() || self.restarts_in_place);
        words.extend(
            patterns.map(|pattern| format!("--watch={}", shell_word(&pattern.to_string()))),
        );
        words.extend(self.restarts_in_place.then(|| "--in-place".to_owned()));
        if self.rules.success != RunRules::USUAL_SUCCESS {
            let codes = Vec::from_iter(self.rules.success.iter().map(u8::to_string));
            words.push(format!("--success {}", codes.join(",")));
        }
        // One trial in n had that many failures, so about one in n² will have twice as many.
        let needed = 2 * self.failures.most_in_a_trial.load(Relaxed);
        if needed > RunRules::USUAL_MAX_FAILURES {
            words.push(format!("--max-failures {needed}"));
        }
        words.push("--".to_owned());
        let CommandTemplate { program, arguments } =
            self.template.with(INSTANCE, OsStr::new("FILE"));
        words.extend(
            [program].iter().chain(&arguments).map(|word| shell_word(&word.to_string_lossy())),
        );
        words.join(" ")
    }
}

struct LastRun(Option<TracedRun>);

impl RaceObserver for LastRun {
    fn run_ended(&mut self, run: EndedRun) -> Result<(), RestartError> {
        self.0 = run.traced;
        Ok(())
    }
}
