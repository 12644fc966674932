//! Tunes simulated programs whose best strategy is known, on a simulated clock.

use std::{
    num::NonZeroUsize,
    sync::{
        Arc, Mutex,
        atomic::{AtomicUsize, Ordering},
    },
};

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use tailcut_predictor::Subject;
use tailcut_strategies::{Effort, Policy, Watch, Work, run_seed};

use super::*;
use crate::{
    Interrupt,
    app::{experiment::bench::Trial, report},
};

/// Draws a run on an instance: its seconds, and whether it succeeds.
type Program = fn(&mut Random, usize) -> (f64, bool);

const INSTANCES: usize = 20;
const HANGS: (f64, bool) = (1000.0, true);

struct Simulation {
    program: Program,
    subjects: Vec<Subject>,
    clock: Arc<Mutex<f64>>,
    interrupt: Interrupt,
    runs: AtomicUsize,
    /// The number of the run without restarts at which Ctrl-C comes.
    interrupted_at: Option<usize>,
}

impl Simulation {
    fn of(program: Program) -> Self {
        let subject = |instance: usize| Subject::new(instance.to_string(), "simulated", &[]);
        Self {
            program,
            subjects: (0..INSTANCES).map(subject).collect(),
            clock: Arc::default(),
            interrupt: Interrupt::new(),
            runs: AtomicUsize::new(0),
            interrupted_at: None,
        }
    }

    fn tune_in(
        &self,
        folder: &Path,
        budget: u64,
        deadline: Option<f64>,
        seed: u64,
    ) -> Result<Recommendation, JobError> {
        let (time, clock) = (Duration::from_secs(budget), Arc::clone(&self.clock));
        let budget = TimeBudget::new(time, NonZeroUsize::MIN, self.interrupt.clone())
            .with_clock(move || *clock.lock().unwrap());
        let deadline = deadline.map(Duration::from_secs_f64);
        Tune { target: self, budget, deadline, seed, folder: Some(folder) }.run()
    }

    fn draw(&self, instance: usize, seed: u64) -> (f64, bool) {
        (self.program)(&mut Random::seed_from_u64(run_seed(seed, instance as u64)), instance)
    }

    /// The seconds until a success, if that comes before the deadline.
    fn solve(&self, instance: usize, strategy: &Strategy, seed: u64, deadline: f64) -> Option<f64> {
        let (mut cutoffs, mut spent) = (strategy.cutoffs(Unit::Seconds)?, 0.0);
        for run in 0.. {
            let (seconds, succeeds) = self.draw(instance, run_seed(seed, run));
            let cutoff = cutoffs.next().unwrap_or(f64::INFINITY);
            spent += seconds.min(cutoff);
            if spent >= deadline || succeeds && seconds <= cutoff {
                break;
            }
        }
        (spent < deadline).then_some(spent)
    }

    /// The mean seconds until a success, on seeds that no tuning has used.
    fn true_mean(&self, strategy: &Strategy) -> f64 {
        let seconds = |trial: usize| {
            self.solve(trial % INSTANCES, strategy, !(trial as u64), 2000.0).unwrap_or(2000.0)
        };
        (0..4000).map(seconds).sum::<f64>() / 4000.0
    }
}

impl Target for Simulation {
    fn subjects(&self) -> &[Subject] {
        &self.subjects
    }

    fn log_run(
        &self,
        instance: usize,
        protocol: Protocol,
        index: u64,
        interrupt: &Interrupt,
    ) -> Result<LoggedRun, JobError> {
        if Some(self.runs.fetch_add(1, Ordering::Relaxed)) == self.interrupted_at {
            interrupt.raise();
            return Err("interrupted".into());
        }
        let (seconds, succeeds) = self.draw(instance, run_seed(protocol.seed, index));
        let (has_ended, length) = (seconds <= protocol.deadline, seconds.min(protocol.deadline));
        *self.clock.lock().unwrap() += length;
        let (mut record, _) = Watch::begin(Policy::never(Unit::Seconds), &[])
            .end(has_ended && succeeds, Effort::new(Work::default(), Some(length)));
        record.failed = has_ended && !succeeds;
        Ok(LoggedRun::new(self.subjects[instance].clone(), protocol, index, record))
    }

    fn trial(
        &self,
        instance: usize,
        strategy: &Strategy,
        run: u64,
        settings: &TrialSettings,
        _: &Interrupt,
    ) -> Result<Trial, JobError> {
        let seconds = self.solve(instance, strategy, settings.seed_of(run), settings.deadline);
        *self.clock.lock().unwrap() += seconds.unwrap_or(settings.deadline);
        Ok(settings.trial(seconds, 0))
    }

    fn usage(&self, strategy: &Strategy, _: Option<&Path>) -> String {
        strategy.to_string()
    }
}

/// Tunes with two seeds. Each advice must cost at most 1.5 times as much as the `best` strategy,
/// and claim no more than the true gain. Returns what is printed.
#[track_caller]
fn advice(program: Program, budget: u64, deadline: Option<f64>, best: &str) -> Vec<String> {
    let truth = Simulation::of(program);
    let [best, none] = [best, "none"].map(|spec| truth.true_mean(&spec.parse().unwrap()));
    let texts = [0, 1000].map(|seed| {
        let folder = tempfile::tempdir().unwrap();
        let tuned = Simulation::of(program).tune_in(folder.path(), budget, deadline, seed).unwrap();
        let (text, mean) = (report::tune::text(&tuned), truth.true_mean(&tuned.chosen().strategy));
        assert!(mean <= 1.5 * best, "{mean} against {best}:\n{text}");
        assert!(tuned.least_speedup().is_none_or(|least| least <= none / mean), "{text}");
        text
    });
    texts.into()
}

#[track_caller]
fn all_say(texts: &[String], words: &str) {
    texts.iter().for_each(|text| assert!(text.contains(words), "no `{words}` in:\n{text}"));
}

#[test]
fn a_deadline_that_hides_the_tail_gives_a_cutoff_and_a_lower_bound() {
    let program: Program = |random, _| {
        if random.random_bool(0.35) { HANGS } else { (random.random_range(0.1..0.45), true) }
    };
    all_say(&advice(program, 300, Some(1.5), "fixed:0.45s"), "at least");
    all_say(&advice(program, 600, None, "fixed:0.45s"), "is at least");
}

#[test]
fn rare_runs_that_hang_are_worth_restarts() {
    let program: Program = |random, _| {
        if random.random_bool(0.08) { HANGS } else { (random.random_range(0.2..0.3), true) }
    };
    all_say(&advice(program, 600, None, "fixed:0.3s"), "is at least");
}

#[test]
fn runs_that_are_all_alike_get_no_restarts() {
    let program: Program = |random, _| (random.random_range(0.1..0.3), true);
    all_say(&advice(program, 300, None, "none"), "Use --strategy none");
}

#[test]
fn hard_instances_are_not_taken_for_a_tail_that_restarts_would_cut() {
    let program: Program = |random, instance| {
        (random.random_range(0.1..0.2) * if instance % 4 == 0 { 500.0 } else { 1.0 }, true)
    };
    all_say(&advice(program, 300, None, "none"), "a longer --deadline");
}

#[test]
fn quick_failures_need_no_cutoff_and_do_not_hide_slow_successes() {
    let program: Program = |random, _| {
        if random.random_bool(0.9) { (0.004, false) } else { (random.random_range(0.1..0.3), true) }
    };
    let texts = advice(program, 300, None, "none");
    all_say(&texts, "Use --strategy none");
    all_say(&texts, "logged runs failed");
}

#[test]
fn trials_that_fail_until_the_deadline_hide_no_tail() {
    let program: Program = |random, _| (0.1, random.random_bool(0.1));
    all_say(&advice(program, 300, Some(1.0), "none"), "Use --strategy none");
}

#[test]
fn slow_failures_are_cut_off() {
    let program: Program = |random, _| {
        if random.random_bool(0.8) { (0.3, false) } else { (random.random_range(0.02..0.04), true) }
    };
    all_say(&advice(program, 900, None, "fixed:0.04s"), "logged runs failed");
}

#[test]
fn a_program_that_always_fails_is_not_said_to_need_more_time_alone() {
    let folder = tempfile::tempdir().unwrap();
    let result = Simulation::of(|_, _| (0.2, false)).tune_in(folder.path(), 60, None, 0);
    assert!(result.err().unwrap().to_string().contains("failed: try the command"));
}

#[test]
fn the_same_job_goes_on_from_its_logs_and_another_does_not() {
    let program: Program = |random, _| (random.random_range(0.1..0.3), true);
    let runs_made = |simulation: Simulation, folder: &Path, seed| {
        let logged = simulation.tune_in(folder, 300, None, seed).map(|tuned| tuned.logs.runs);
        (simulation.runs.into_inner(), logged.ok())
    };
    let [calm, same, other] = [(); 3].map(|()| tempfile::tempdir().unwrap());
    let (whole, logged) = runs_made(Simulation::of(program), calm.path(), 0);
    for folder in [&same, &other] {
        let stopped = Simulation { interrupted_at: Some(300), ..Simulation::of(program) };
        assert_eq!(runs_made(stopped, folder.path(), 0), (301, None));
    }
    assert_eq!(runs_made(Simulation::of(program), same.path(), 0), (whole - 300, logged));
    // Once it has finished, it starts afresh.
    assert_eq!(runs_made(Simulation::of(program), same.path(), 0), (whole, logged));
    let (made, logged) = runs_made(Simulation::of(program), other.path(), 1);
    assert!(made > logged.unwrap());
}
