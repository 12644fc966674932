//! Tries strategies on logged runs instead of searching again.
//!
//! A trial takes an instance's runs in their logged order, each trial beginning one run further on.
//! So the first trial equals the live one with the logs' seed, and `none` uses each run once. A trial
//! that has used them all goes on with runs drawn at random, and is marked as such.

use std::path::PathBuf;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_predictor::{LoggedRun, Protocol, store::digest};
use tailcut_strategies::{Replayed, RunRecord, Strategy, Unit, replay, run_seed};

use super::{
    error::BenchError,
    grid::ScaleGrid,
    source::{Trial, TrialInstance, TrialSettings, TrialSource},
};
use crate::{
    Engine, Interrupt,
    app::{
        cluster::{JobError, Launcher, map_in_parallel},
        experiment::logs,
    },
    search::options::EngineOptions,
};

/// The runs of one engine, by instance.
pub(super) struct Logs {
    instances: Vec<TrialInstance>,
    runs: Vec<Vec<LoggedRun>>,
}

pub(super) struct Replay {
    pub(super) logs: Logs,
    pub(super) settings: TrialSettings,
}

impl Logs {
    /// The runs in `folders`, sorted.
    pub(super) fn read(
        folders: &[PathBuf],
        launcher: &Launcher,
    ) -> Result<Vec<LoggedRun>, JobError> {
        let mut runs = map_in_parallel(&logs::files(folders)?, launcher.threads(), |file| {
            launcher.check_interrupt()?;
            Ok::<_, JobError>(LoggedRun::load(file)?)
        })?;
        LoggedRun::sort_and_merge(&mut runs);
        Ok(runs)
    }

    /// Groups the sorted runs of one engine by instance.
    pub(super) fn new(scored: Vec<LoggedRun>, tuning: Vec<LoggedRun>) -> Self {
        let mut groups: Vec<(bool, Vec<LoggedRun>)> = Vec::new();
        let scored = scored.into_iter().map(|run| (false, run));
        for (is_for_tuning, run) in scored.chain(tuning.into_iter().map(|run| (true, run))) {
            match groups.last_mut() {
                Some((role, runs))
                    if *role == is_for_tuning
                        && runs[0].subject.fingerprint() == run.subject.fingerprint() =>
                {
                    runs.push(run);
                }
                _ => groups.push((is_for_tuning, vec![run])),
            }
        }
        groups.sort_by(|(_, a), (_, b)| a[0].subject.instance().cmp(b[0].subject.instance()));
        let instance = |(is_for_tuning, runs): (bool, Vec<LoggedRun>)| {
            let ends = runs.iter().map(|run| (run.protocol.seed, run.index, run.record.effort));
            let ends = serde_json::to_vec(&Vec::from_iter(ends)).expect("numbers always serialize");
            let origin = format!("logs {}", digest(&ends));
            (TrialInstance { subject: runs[0].subject.clone(), origin, is_for_tuning }, runs)
        };
        let (instances, runs) = groups.into_iter().map(instance).unzip();
        Self { instances, runs }
    }

    /// How the first run was recorded.
    pub(super) fn protocol(&self) -> Protocol {
        self.runs[0][0].protocol
    }

    /// The unit of a run that was logged without its time, if there is such a run.
    pub(super) fn unit_of_untimed_runs(&self) -> Option<Unit> {
        let untimed = self.runs.iter().flatten().find(|run| run.record.effort.seconds.is_none());
        untimed.map(|run| run.protocol.unit)
    }

    /// The number of runs that every instance has.
    pub(super) fn fewest_runs(&self) -> u64 {
        self.runs.iter().map(Vec::len).min().unwrap_or(0) as u64
    }

    /// The longest deadline in `unit` up to which the outcome of every run is known: the logged one,
    /// or in another unit the length of the shortest run that was given up.
    pub(super) fn reach(&self, unit: Unit) -> f64 {
        let runs = || self.runs.iter().flatten();
        let logged =
            runs().filter(|run| run.protocol.unit == unit).map(|run| run.protocol.deadline);
        let given_up = runs().filter(|run| run.record.timed_out()).map(|run| {
            let length = run.record.effort.length(unit);
            if run.protocol.unit == unit { length.min(run.protocol.deadline) } else { length }
        });
        given_up.chain(logged.reduce(f64::max)).fold(f64::INFINITY, f64::min)
    }
}

impl Replay {
    pub(super) fn caveats(&self) -> Vec<String> {
        let is_estimated =
            self.settings.unit == Unit::Seconds && self.logs.unit_of_untimed_runs().is_some();
        let options = EngineOptions::parse(self.logs.instances[0].subject.engine());
        let caveats = [
            (
                is_estimated,
                "These runs were not timed, so their seconds are estimated from their ticks.",
            ),
            (
                options.is_some_and(|options| options.engine == Engine::Cdcl),
                "Logged runs of cdcl are independent, so this is a replay of `--on-restart forget`.",
            ),
        ];
        caveats.into_iter().filter(|(holds, _)| *holds).map(|(_, text)| text.to_owned()).collect()
    }
}

impl TrialSource for Replay {
    const IS_REPLAY: bool = true;
    const SCALES: ScaleGrid = ScaleGrid { ratio: std::f64::consts::SQRT_2, count: 29 };

    fn keeps_clauses(&self) -> bool {
        false
    }

    fn settings(&self) -> &TrialSettings {
        &self.settings
    }

    fn instances(&self) -> &[TrialInstance] {
        &self.logs.instances
    }

    fn run_trial(
        &self,
        instance: usize,
        strategy: &Strategy,
        run: u64,
        interrupt: &Interrupt,
    ) -> Result<Option<Trial>, JobError> {
        let (subject, logged) = (&self.logs.instances[instance].subject, &self.logs.runs[instance]);
        let policy = self.settings.policy(&self.settings.resolved(strategy, subject), subject)?;
        if logged.iter().all(|run| run.record.failed) {
            // However far off the deadline is, drawing these again would only fail until then.
            return Ok(Some(self.settings.trial(None, logged.len() as u64)));
        }
        let fingerprint = u64::from_str_radix(subject.fingerprint(), 16).unwrap_or(0);
        let mut drawn = 0;
        let runs = draw_order(logged.len(), self.settings.seed_of(run), fingerprint)
            .take_while(|_| !interrupt.is_raised())
            .map(|index| -> &RunRecord { &logged[index].record })
            .inspect(|_| drawn += 1);
        let length = match replay(policy, runs, self.settings.deadline) {
            _ if interrupt.is_raised() => return Ok(None),
            Replayed::Solved { length, .. } => Some(length),
            Replayed::TimedOut => None,
            _ => return Err(BenchError::BeyondLog(subject.instance().to_owned()).into()),
        };
        let reused_runs = drawn > logged.len() as u64;
        Ok(Some(Trial { reused_runs, ..self.settings.trial(length, drawn - 1) }))
    }
}

/// The endless order in which the trial of `seed` takes an instance's `count` runs.
fn draw_order(count: usize, seed: u64, fingerprint: u64) -> impl Iterator<Item = usize> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(run_seed(fingerprint, seed));
    let mut first_pass = Vec::from_iter(0..count);
    first_pass.rotate_left((seed % count as u64) as usize);
    // Past the first `count` seeds the rotations would repeat.
    if seed >= count as u64 {
        for last in (2..count).rev() {
            first_pass.swap(last, random.random_range(1..=last));
        }
    }
    first_pass.into_iter().chain(std::iter::repeat_with(move || random.random_range(0..count)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_run_is_used_before_any_is_reused_and_each_leads_once() {
        for seed in 0..20 {
            let mut order = Vec::from_iter(draw_order(7, seed, 99).take(7));
            assert_eq!(order[0], seed as usize % 7);
            order.sort_unstable();
            assert_eq!(order, [0, 1, 2, 3, 4, 5, 6]);
        }
        assert!(draw_order(7, 0, 99).take(7).is_sorted());
    }
}
