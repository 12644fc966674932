//! A search that draws its length at each restart, and may give that away in a probe.

use std::ops::Range;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_predictor::{LoggedRun, Protocol, Subject};
use tailcut_strategies::{Budget, Observer, Probe, Search, Unit, Verdict, Work, run_seed};

pub const DEADLINE: f64 = 1000.0;

/// What the probe `hint` tells.
#[derive(Clone, Copy, PartialEq)]
pub enum Signal {
    /// Whether this is one of the three runs in ten that ever end.
    Luck,
    /// The opposite of that.
    Misleading,
    /// Nothing, though some runs are lucky.
    None,
    /// The instance's scale, which spans three decades. All runs end.
    Hardness,
    /// Nothing, though the instance's scale spans two decades and its runs are much alike.
    HiddenHardness,
}

pub struct Simulated {
    signal: Signal,
    instance: u64,
    random: Xoshiro256PlusPlus,
    hint: f64,
    steps_left: u64,
    work: Work,
}

impl Simulated {
    pub fn new(signal: Signal, instance: u64) -> Self {
        let random = Xoshiro256PlusPlus::seed_from_u64(0);
        Self { signal, instance, random, hint: 0.0, steps_left: 0, work: Work::default() }
    }

    pub fn subject(&self) -> Subject {
        Subject::new(format!("instance {}", self.instance), "simulated", &self.probes())
            .with_features([("size", 100.0 + (self.instance % 10) as f64)])
    }
}

impl Search for Simulated {
    type Solution = ();

    fn advance(
        &mut self,
        budget: Budget,
        mut observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<()>> {
        while !budget.is_spent_by(self.work) {
            if self.steps_left == 0 {
                return Some(Verdict::Satisfiable(()));
            }
            self.steps_left -= 1;
            self.work += Work { nodes: 1, backtracks: 1, ticks: 100 };
            let values = [self.random.random(), self.hint + 0.5 * self.random.random::<f64>()];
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
        self.random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let is_lucky = self.random.random_bool(0.3);
        let wait = -self.random.random::<f64>().ln();
        let hardness = (run_seed(self.instance, 0) % 300) as f64 / 100.0;
        let length = match self.signal {
            Signal::Hardness => 10.0 * 10f64.powf(hardness) * wait.sqrt(),
            Signal::HiddenHardness => 3.0 * 10f64.powf(hardness / 1.5) * wait.powf(0.1),
            _ if is_lucky => 100.0 * wait,
            _ => f64::INFINITY,
        };
        self.steps_left = (10.0 + length) as u64;
        self.hint = match self.signal {
            Signal::Luck => f64::from(is_lucky),
            Signal::Misleading => f64::from(!is_lucky),
            Signal::None | Signal::HiddenHardness => 0.0,
            Signal::Hardness => hardness,
        };
    }

    fn work(&self) -> Work {
        self.work
    }

    fn probes(&self) -> Vec<Probe> {
        vec![Probe::new("noise"), Probe::new("hint")]
    }
}

/// The runs of each instance are those of a driver whose seed is the instance's number.
pub fn logs(signal: Signal, instances: Range<u64>, runs: u64) -> Vec<LoggedRun> {
    let record = |instance, index| {
        let search = Simulated::new(signal, instance);
        let protocol = Protocol::new(Unit::Backtracks, 10.0, DEADLINE).with_seed(instance);
        protocol.record(&search.subject(), search, index).0
    };
    instances.flat_map(|instance| (0..runs).map(move |index| record(instance, index))).collect()
}
