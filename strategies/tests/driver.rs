//! The driver and the replay, on a search whose run lengths are known.

use std::sync::Arc;

use tailcut_strategies::{
    Budget, Driver, Forecaster, Observer, Policy, Probe, Replayed, Search, Unit, Verdict, Window,
    Work, record_run, replay, run_seed,
};

/// Each step is two nodes and a backtrack. Its probe gives away how many steps it needs.
#[derive(Default)]
struct Countdown {
    needed: u64,
    done: u64,
    work: Work,
}

fn steps_needed(seed: u64) -> u64 {
    30 << (seed % 12)
}

impl Search for Countdown {
    type Solution = u64;

    fn advance(
        &mut self,
        budget: Budget,
        mut observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<u64>> {
        while !budget.is_spent_by(self.work) {
            if self.done == 2 * self.needed {
                return Some(Verdict::Satisfiable(self.needed));
            }
            self.done += 1;
            self.work += Work { nodes: 1, backtracks: 1 - self.done % 2, ticks: 7 };
            let values = [self.needed as f64];
            if observer
                .as_mut()
                .is_some_and(|observer| observer.observe(self.work, &values).is_break())
            {
                break;
            }
        }
        None
    }

    fn restart(&mut self, seed: u64) {
        (self.needed, self.done) = (steps_needed(seed), 0);
    }

    fn work(&self) -> Work {
        self.work
    }

    fn probes(&self) -> Vec<Probe> {
        vec![Probe::new("needed")]
    }
}

struct Oracle;

impl Forecaster for Oracle {
    fn horizon(&self, _: Unit) -> f64 {
        20.0
    }

    fn is_long(&self, run: Window<'_>) -> bool {
        run.series().next().unwrap()[0] > 200.0
    }

    fn success_rate(&self, run: Window<'_>) -> Option<f64> {
        Some(1.0 / f64::from(run.series().next()?[0]))
    }
}

const SPECS: [&str; 11] = [
    "none",
    "fixed:100",
    "luby:scale=20",
    "geometric",
    "frisch:scale=20",
    "sequence:10,130",
    "dynamic",
    "hybrid",
    "hybrid-fixed:horizon=150",
    "adaptive",
    "auto",
];

fn policy(spec: &str, unit: Unit) -> Policy {
    Policy::with_forecaster(&spec.parse().unwrap(), unit, Arc::new(Oracle))
}

fn driver(spec: &str, unit: Unit, seed: u64) -> Driver<Countdown> {
    Driver::new(Countdown::default(), policy(spec, unit), seed)
}

#[test]
fn a_fixed_cutoff_pays_for_each_long_run_until_a_short_one() {
    for seed in 0..20 {
        let lucky = (0..).find(|&run| steps_needed(run_seed(seed, run)) < 100).unwrap();
        let mut driver = driver("fixed:100", Unit::Backtracks, seed);
        let needed = steps_needed(run_seed(seed, lucky));
        assert_eq!(driver.solve(), Verdict::Satisfiable(needed));
        assert_eq!(
            (driver.restarts(), driver.effort().work.backtracks),
            (lucky, 100 * lucky + needed)
        );
    }
}

#[test]
fn dynamic_keeps_the_first_run_that_the_model_calls_short() {
    for seed in 0..20 {
        let lucky = (0..).find(|&run| steps_needed(run_seed(seed, run)) <= 200).unwrap();
        let mut driver = driver("dynamic", Unit::Backtracks, seed);
        driver.solve();
        assert_eq!(
            driver.effort().work.backtracks,
            20 * lucky + steps_needed(run_seed(seed, lucky))
        );
    }
}

#[test]
fn pauses_do_not_change_the_course() {
    for spec in SPECS.into_iter().chain(["glucose"]) {
        let (mut whole, mut paused) = (driver(spec, Unit::Nodes, 3), driver(spec, Unit::Nodes, 3));
        let sliced =
            (1..).find_map(|slice| paused.advance(Budget::UNLIMITED.until_ticks(50 * slice)));
        assert_eq!(sliced, Some(whole.solve()), "{spec}");
        assert_eq!(paused.effort().work, whole.effort().work, "{spec}");
    }
}

#[test]
fn replay_agrees_with_live_runs() {
    const DEADLINE: f64 = 1500.0;
    for unit in [Unit::Backtracks, Unit::Nodes] {
        for seed in 0..8 {
            let log: Vec<_> = (0..100)
                .map(|run| record_run(Countdown::default(), run_seed(seed, run), unit, DEADLINE).0)
                .collect();
            for spec in SPECS {
                let mut live = driver(spec, unit, seed);
                match (live.solve_within(DEADLINE), replay(policy(spec, unit), &log, DEADLINE)) {
                    (None, Replayed::TimedOut) => {}
                    (Some(_), Replayed::Solved { length, restarts }) => {
                        assert_eq!(
                            (length, restarts),
                            (live.effort().length(unit), live.restarts())
                        );
                    }
                    outcomes => panic!("{spec} in {unit}, seed {seed}: {outcomes:?}"),
                }
            }
        }
    }
}

#[test]
fn replay_never_guesses_past_a_logged_deadline() {
    let (cut_short, _) = record_run(Countdown::default(), 11, Unit::Nodes, 100.0);
    assert_eq!(replay(policy("none", Unit::Nodes), [&cut_short], 101.0), Replayed::BeyondLog);
    assert_eq!(replay(policy("none", Unit::Nodes), [&cut_short], 100.0), Replayed::TimedOut);
}

#[test]
fn cutoffs_in_seconds_restart_the_search() {
    let seed = (0..).find(|&seed| steps_needed(run_seed(seed, 0)) > 10_000).unwrap();
    let mut driver = driver("fixed:1e-9", Unit::Seconds, seed);
    assert!(matches!(driver.solve(), Verdict::Satisfiable(needed) if needed < 10_000));
}

#[test]
fn a_learned_strategy_needs_a_model() {
    let error = Policy::new(&"hybrid".parse().unwrap(), Unit::Nodes).unwrap_err();
    assert_eq!(error.to_string(), "the strategy `hybrid` needs a model");
}

#[test]
fn run_seeds_are_pinned() {
    // SplitMix64 from state 0 first gives 0xE220A8397B1DCDAF, which this run number cancels.
    assert_eq!(run_seed(0, 0xE220_A839_7B1D_CDAF_u64.wrapping_neg()), 0xE220_A839_7B1D_CDAF);
}
