//! Simplification, before the search (preprocessing) and during it (inprocessing).
//!
//! Each technique takes the formula at the root, propagated and [clean](Core::clean), and leaves it
//! so. It gets a share of the ticks that the search has spent since its last turn.

mod backbone;
mod classes;
mod clauses;
mod components;
mod congruence;
mod definition;
mod duplicates;
mod eliminate;
mod environment;
mod factor;
mod failed_literals;
mod fraig;
mod gates;
mod lucky;
mod substitute;
mod subsume;
mod sweep;
mod transitive;
mod vivify;

use tailcut_instances::Lit;

use self::{clauses::RoundRobin, sweep::Sweeper};
use super::{
    Options, Technique,
    deadline::Deadline,
    schedule::{Backoff, Growth, Schedule},
    search::Tiers,
    state::Core,
};

/// The conflicts before the first round of each kind. Later intervals grow.
const INPROCESSING_INTERVAL: u64 = 3000;
const ELIMINATION_INTERVAL: u64 = 5000;
/// A round is budgeted as if the search had spent at least these ticks.
const MIN_SEARCH_TICKS: u64 = 20_000_000;
/// In incremental use a program may hold many solvers that each do little, so there it is at most so
/// many for each clause.
const INCREMENTAL_TICKS_PER_CLAUSE: u64 = 300;
/// A round waits until the search has spent this many ticks a clause, since it scans them all.
const MIN_TICKS_PER_CLAUSE: u64 = 100;
/// A technique that first indexes the clauses is skipped unless it may spend this much on each.
const INDEX_TICKS_PER_CLAUSE: u64 = 8;
/// The most clauses that eliminating a variable may come to add.
const MAX_GROWTH: usize = 16;
/// How often subsumption and elimination alternate in one round.
const ELIMINATION_PASSES: usize = 2;

/// The ticks that a technique may spend for each tick of search.
fn share(technique: Technique) -> f64 {
    match technique {
        // These two rarely use all of their share, and are worth it when they do.
        Technique::Eliminate | Technique::Congruence => 0.5,
        Technique::Vivify | Technique::Subsume | Technique::Sweep => 0.1,
        Technique::Factor => 0.03,
        _ => 0.01,
    }
}

/// The ticks of search, of which each technique of a round gets its [`share`].
#[derive(Clone, Copy)]
struct Effort(u64);

impl Effort {
    fn after(searched: u64, core: &Core) -> Self {
        let by_size =
            core.options.is_incremental.then(|| INCREMENTAL_TICKS_PER_CLAUSE * core.clause_count());
        let least =
            (MIN_SEARCH_TICKS / core.options.interval_divisor).min(by_size.unwrap_or(u64::MAX));
        Self(searched.max(least))
    }

    fn ticks(self, technique: Technique) -> u64 {
        (self.0 as f64 * share(technique)) as u64
    }

    /// When a technique that starts now must stop, or `None` if it is not to start.
    fn grant(self, core: &Core, technique: Technique) -> Option<Deadline> {
        let ticks = self.ticks(technique);
        let indexes_clauses = matches!(
            technique,
            Technique::Eliminate
                | Technique::Congruence
                | Technique::Sweep
                | Technique::Factor
                | Technique::Subsume
        );
        let is_affordable = !indexes_clauses
            || ticks
                >= INDEX_TICKS_PER_CLAUSE * core.clause_count() / core.options.interval_divisor;
        (core.uses(technique) && is_affordable && !core.is_refuted())
            .then(|| core.deadline_in(ticks))
    }
}

/// One kind of round, and when it is due.
#[derive(Clone)]
struct Round {
    schedule: Schedule,
    /// The search ticks as of its last time.
    last: u64,
    /// The search ticks at which it is due, however few the conflicts.
    overdue_at: u64,
}

impl Round {
    fn new(interval: u64, power: i32, options: &Options) -> Self {
        Self {
            schedule: Schedule::new(interval, Growth::LinearLog(power), 0, options),
            last: 0,
            overdue_at: u64::MAX,
        }
    }

    #[inline]
    fn is_due(&self, conflicts: u64, ticks: u64) -> bool {
        self.schedule.is_due(conflicts) || ticks >= self.overdue_at
    }

    fn begin(&mut self, core: &Core, conflicts: u64, ticks: u64) -> Option<Effort> {
        if !self.is_due(conflicts, ticks) {
            return None;
        }
        self.schedule.advance(conflicts);
        let (searched, interval_divisor) = (ticks - self.last, core.options.interval_divisor);
        let is_affordable =
            searched >= MIN_TICKS_PER_CLAUSE * core.clause_count() / interval_divisor;
        (is_affordable || ticks >= self.overdue_at).then(|| {
            (self.last, self.overdue_at) = (ticks, u64::MAX);
            Effort::after(searched, core)
        })
    }
}

#[derive(Clone)]
pub struct Simplifier {
    is_prepared: bool,
    inprocessing: Round,
    elimination: Round,
    /// How many clauses eliminating a variable may add.
    growth: usize,
    /// In incremental use, the number of clauses at which it next looks for components.
    components_at: u64,
    sweeper: Sweeper,
    congruence: Backoff,
    sweeping: Backoff,
    factoring: Backoff,
    backbone: RoundRobin,
    failed_literals: RoundRobin,
    transitive: RoundRobin,
}

impl Simplifier {
    pub fn new(options: &Options) -> Self {
        Self {
            is_prepared: false,
            inprocessing: Round::new(INPROCESSING_INTERVAL, 1, options),
            elimination: Round::new(ELIMINATION_INTERVAL, 2, options),
            growth: 0,
            components_at: 0,
            sweeper: Sweeper::default(),
            congruence: Backoff::default(),
            sweeping: Backoff::default(),
            factoring: Backoff::default(),
            backbone: RoundRobin::default(),
            failed_literals: RoundRobin::default(),
            transitive: RoundRobin::default(),
        }
    }

    /// A copy for a solver whose counts start again at 0.
    pub fn forked(&self, options: &Options) -> Self {
        let Self { mut inprocessing, mut elimination, .. } = Self::new(options);
        inprocessing.overdue_at = self.inprocessing.overdue_at;
        elimination.overdue_at = self.elimination.overdue_at;
        Self { inprocessing, elimination, ..self.clone() }
    }

    #[inline]
    pub fn is_prepared(&self) -> bool {
        self.is_prepared
    }

    #[inline]
    pub fn is_due(&self, conflicts: u64, ticks: u64) -> bool {
        !self.is_prepared
            || self.inprocessing.is_due(conflicts, ticks)
            || self.elimination.is_due(conflicts, ticks)
    }

    /// Runs the rounds that are due after so many `conflicts` and `ticks` of search. Returns values
    /// that satisfy components which must stay in the formula.
    pub async fn run(
        &mut self,
        core: &mut Core,
        tiers: Tiers,
        conflicts: u64,
        ticks: u64,
    ) -> Vec<Lit> {
        if !std::mem::replace(&mut self.is_prepared, true) {
            self.prepare(core).await;
            return Vec::new();
        }
        if let Some(effort) = self.inprocessing.begin(core, conflicts, ticks) {
            core.clean().await;
            self.merge_gates(core, effort).await;
            self.find_failed_literals(core, effort).await;
            if effort.grant(core, Technique::Vivify).is_some() {
                vivify::vivify(core, tiers, effort.ticks(Technique::Vivify)).await;
            }
            self.sweep(core, effort).await;
            if let Some(deadline) = effort.grant(core, Technique::Transitive) {
                transitive::reduce(core, &mut self.transitive, deadline).await;
            }
            self.factor(core, effort).await;
        }
        if let Some(effort) = self.elimination.begin(core, conflicts, ticks) {
            core.clean().await;
            self.eliminate(core, effort).await;
        }
        if !core.options.is_extensible() || core.clause_count() < self.components_at {
            return Vec::new();
        }
        self.components_at = 2 * core.clause_count();
        components::solve(core).await
    }

    async fn prepare(&mut self, core: &mut Core) {
        core.clean().await;
        if core.uses(Technique::Subsume) && !core.is_refuted() {
            duplicates::drop_duplicates(core).await;
        }
        // Most incremental calls are over long before simplifying would pay, so they search first.
        if core.options.is_incremental || lucky::try_phases(core).await {
            return;
        }
        if !core.options.is_extensible() {
            let values = components::solve(core).await;
            components::remove(core, values).await;
        }
        // This round cannot get through a large formula, on which each conflict may be slow.
        // So the next comes as soon as the search has paid for it.
        let price = MIN_TICKS_PER_CLAUSE * core.clause_count();
        if price > MIN_SEARCH_TICKS {
            (self.inprocessing.overdue_at, self.elimination.overdue_at) = (price, price);
        }
        let effort = Effort::after(0, core);
        self.merge_gates(core, effort).await;
        let before = core.active_count();
        if fraig::fraig(core).await {
            Self::apply_equivalences(core, effort, before).await;
        }
        self.find_failed_literals(core, effort).await;
        self.sweep(core, effort).await;
        // Factoring works best on the original formula, before elimination destroys its patterns.
        self.factor(core, Effort(2 * effort.0)).await;
        self.eliminate(core, effort).await;
    }

    async fn merge_gates(&mut self, core: &mut Core, effort: Effort) {
        substitute::substitute(core).await;
        if let Some(deadline) = effort.grant(core, Technique::Congruence)
            && self.congruence.is_ready()
        {
            let before = core.active_count();
            congruence::close(core, deadline).await;
            self.congruence.note(Self::apply_equivalences(core, effort, before).await);
        }
    }

    async fn find_failed_literals(&mut self, core: &mut Core, effort: Effort) {
        if let Some(deadline) = effort.grant(core, Technique::Backbone) {
            backbone::find(core, &mut self.backbone, deadline).await;
        }
        if let Some(deadline) = effort.grant(core, Technique::FailedLiterals) {
            failed_literals::find(core, &mut self.failed_literals, deadline).await;
        }
        core.clean().await;
    }

    async fn sweep(&mut self, core: &mut Core, effort: Effort) {
        if let Some(deadline) = effort.grant(core, Technique::Sweep)
            && self.sweeping.is_ready()
        {
            let before = core.active_count();
            self.sweeper.sweep(core, deadline).await;
            self.sweeping.note(Self::apply_equivalences(core, effort, before).await);
        }
    }

    /// Applies new equivalences, and drops the clauses that become duplicates. Returns whether
    /// there are fewer variables than `before`.
    async fn apply_equivalences(core: &mut Core, effort: Effort, before: usize) -> bool {
        substitute::substitute(core).await;
        let has_paid = core.active_count() < before;
        if has_paid && let Some(deadline) = effort.grant(core, Technique::Subsume) {
            subsume::subsume(core, deadline).await;
        }
        has_paid
    }

    async fn factor(&mut self, core: &mut Core, effort: Effort) {
        if let Some(deadline) = effort.grant(core, Technique::Factor)
            && self.factoring.is_ready()
        {
            // It must save more clauses than elimination may add, or the two would undo each other.
            self.factoring.note(factor::factor(core, self.growth, deadline).await);
        }
    }

    async fn eliminate(&mut self, core: &mut Core, effort: Effort) {
        let mut is_complete = false;
        for _ in 0..ELIMINATION_PASSES {
            if let Some(deadline) = effort.grant(core, Technique::Subsume) {
                subsume::subsume(core, deadline).await;
            }
            let Some(deadline) = effort.grant(core, Technique::Eliminate) else { return };
            let before = core.active_count();
            is_complete = eliminate::eliminate(core, self.growth, deadline).await;
            if core.active_count() == before {
                break;
            }
        }
        if is_complete && self.growth < MAX_GROWTH {
            self.growth = (2 * self.growth).max(1);
            core.status.iter_mut().for_each(|status| status.lost_clause = true);
        }
    }
}
