//! Decides a circuit with few inputs by trying them all.
//!
//! Ten inputs take all their values at once, in the bits of a block. A depth-first search sets the
//! others. At each depth it computes only the gates that the latest input completes, and goes back as
//! soon as the other clauses have failed in every bit. So it knows how much is left, which for
//! arithmetic and ciphers is often far less than clause learning needs.

mod check;
mod machine;
mod network;
mod order;
mod program;

use std::cmp::Reverse;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{Assignment, Cnf, Var};
use tailcut_strategies::{Budget, Verdict, Work};

use self::{machine::Machine, network::Network};
use super::declined::Declined;
use crate::{
    below,
    circuit::{Choice, Circuit, Extractor, Gates},
    coroutine::Meter,
};

/// Sets of inputs are the bits of one word.
const MAX_INPUTS: usize = u128::BITS as usize;
/// Each may need a block of its own: 128 MiB in all.
const MAX_NODES: usize = 1 << 20;
/// About a day.
const MAX_TICKS: f64 = 1e13;
/// The size of the search is estimated from random descents (Knuth 1975), for about this many ticks.
const ESTIMATE_TICKS: u64 = 500_000;
const MAX_DESCENTS: u32 = 500;
/// After this share of the search, its own pace is a better guide than that estimate.
const TELLING_SHARE: f64 = 0.01;

pub(super) struct Enumeration {
    network: Network,
    machine: Machine,
    /// The values of the inputs that the search has set. The next step tries the last of them.
    path: Vec<bool>,
    verdict: Option<Verdict<Assignment>>,
    estimate: f64,
    work: Work,
}

impl Enumeration {
    pub async fn prepare(formula: &Cnf, meter: &mut Meter) -> Result<Self, Declined> {
        let too_wide = Declined::Unsuited("the formula is no circuit with few inputs");
        let circuit = narrowest_circuit(formula, meter).await.ok_or(too_wide)?;
        let network = Network::of(&circuit, meter).await;
        if network.nodes.len() > MAX_NODES {
            return Err(Declined::Unsuited("the circuit has over a million gates"));
        }
        let mut best: Option<(f64, Machine)> = None;
        for order in order::candidates(&network, meter).await {
            let mut machine = Machine::new(program::compile(&network, &order));
            meter.spend(10 * network.nodes.len()).await;
            let estimate = estimate(&mut machine, meter).await;
            best = best.filter(|best| best.0 <= estimate).or(Some((estimate, machine)));
        }
        let (estimate, machine) = best.filter(|best| best.0 <= MAX_TICKS).ok_or(too_wide)?;
        check::gates(&circuit, meter).await?;
        Ok(Self {
            network,
            machine,
            path: Vec::new(),
            verdict: None,
            estimate,
            work: Work::default(),
        })
    }

    pub fn advance(&mut self, budget: Budget) -> Option<Verdict<Assignment>> {
        while self.verdict.is_none() && !budget.is_spent_by(self.work) {
            self.work.nodes += 1;
            let value = self.path.last().copied().unwrap_or_default();
            if !self.machine.run(self.path.len(), value, &mut self.work.ticks) {
                self.work.backtracks += 1;
                while self.path.pop_if(|value| *value).is_some() {}
                match self.path.last_mut() {
                    Some(value) => *value = true,
                    None => self.verdict = Some(Verdict::Unsatisfiable),
                }
            } else if self.path.len() < self.machine.depth() {
                self.path.push(false);
            } else {
                self.verdict =
                    Some(Verdict::Satisfiable(self.network.model(self.machine.surviving_inputs())));
            }
        }
        self.verdict.clone()
    }

    pub fn work(&self) -> Work {
        self.work
    }

    pub fn ticks_left(&self) -> f64 {
        let done = self.path.iter().rev().fold(0.0, |done, &value| (done + f64::from(value)) / 2.0);
        let ticks = self.work.ticks as f64;
        let total = if done < TELLING_SHARE && ticks < self.estimate {
            self.estimate
        } else {
            ticks / done.max(1e-9)
        };
        total * (1.0 - done)
    }
}

/// Encoders tend to number the inputs first. The last attempt does not depend on that.
async fn narrowest_circuit<'a>(formula: &'a Cnf, meter: &mut Meter) -> Option<Circuit<'a>> {
    let mut extractor = Extractor::new(formula, Gates::OneSided, meter).await;
    let ascending: Vec<Var> = (0..formula.variable_count()).map(Var::from_index).collect();
    let mut by_degree = ascending.clone();
    by_degree.sort_by_key(|&var| Reverse(extractor.degree(var)));
    let mut best: Option<Circuit<'a>> = None;
    for choice in
        [Choice::InOrder(&ascending), Choice::ByRole(&ascending), Choice::ByRole(&by_degree)]
    {
        let most = best.as_ref().map_or(MAX_INPUTS, |best| best.inputs.len().saturating_sub(1));
        best = extractor.extract(choice, most, meter).await.or(best);
    }
    // An input that was chosen early may be a function of those that were chosen later.
    let best = best?;
    let reversed: Vec<Var> = best.inputs.iter().rev().chain(&ascending).copied().collect();
    let most = best.inputs.len().saturating_sub(1);
    extractor.extract(Choice::InOrder(&reversed), most, meter).await.or(Some(best))
}

/// The ticks of the whole search.
async fn estimate(machine: &mut Machine, meter: &mut Meter) -> f64 {
    let (mut random, mut total) = (Xoshiro256PlusPlus::seed_from_u64(0), 0.0);
    let (deadline, mut descents) = (meter.ticks + ESTIMATE_TICKS, 0);
    while descents < MAX_DESCENTS && meter.ticks < deadline {
        descents += 1;
        let mut ticks = 0;
        let mut nodes = f64::from(machine.run(0, false, &mut ticks));
        total += ticks as f64;
        for depth in 1..=machine.depth() {
            let (first, before) = (below(2, &mut random) == 0, ticks);
            let [first_holds, second_holds] =
                [first, !first].map(|value| machine.run(depth, value, &mut ticks));
            total += nodes * (ticks - before) as f64;
            nodes *= f64::from(first_holds) + f64::from(second_holds);
            if !second_holds && !machine.run(depth, first, &mut ticks) {
                break;
            }
        }
        meter.spend(ticks as usize).await;
    }
    total / f64::from(descents)
}
