//! Local search for exact covers, and so for Latin squares.
//!
//! The search keeps a partial solution with no conflict, and the *open* lines that it leaves
//! uncovered. A move chooses a candidate on an open line and evicts what is in its way: nothing
//! (downhill), one candidate (level) or more (uphill). Downhill and level moves are always made.
//! Uphill moves are rare, and `uphill` decides where and how often they happen.
//!
//! There are two walks: `square` for Latin squares, which is several times faster, and `sets` for
//! any other cover. A node is one step of a walk, and a backtrack is a step that went uphill.

mod sets;
mod square;
#[cfg(test)]
mod tests;
mod uphill;

use std::sync::Arc;

use rand::SeedableRng;
use rand_xoshiro::SplitMix64;
use tailcut_instances::{Assignment, cover::Cover};
use tailcut_strategies::{Budget, Observer, Probe, Search, Verdict, Work};

use self::uphill::{Temperature, TemperatureSchedule};

/// The steps from one observation to the next: about 20 µs.
const STEPS_PER_ROUND: u64 = 256;

/// The confidence at which a complete engine on the same thread gets just over half of the time.
const EVEN_CONFIDENCE: f64 = 0.15;
const TICKS_TO_FULL_CONFIDENCE: f64 = 4e6;
/// A run on a square that has a solution soon comes within this many open cells of one.
const USUAL_MISSING: f64 = 6.0;
const USUAL_MISSING_PER_HOLE: f64 = 0.004;

/// A cover laid out for search. It is read-only, and its clones share their memory.
#[derive(Clone)]
pub struct Layout {
    shared: Shared,
    is_refuted: bool,
}

#[derive(Clone)]
enum Shared {
    Square(Arc<square::Graph>),
    Sets(Arc<sets::Incidence>),
}

impl Layout {
    /// Lays out a cover.
    pub fn new(cover: &Cover) -> Self {
        let shared = match cover {
            Cover::Latin(latin) => Shared::Square(Arc::new(square::Graph::new(latin))),
            Cover::Sets(sets) => Shared::Sets(Arc::new(sets::Incidence::new(sets))),
        };
        Self { shared, is_refuted: cover.is_refuted() }
    }
}

/// The search. Variable `i` of its solution says whether candidate `i` is chosen.
///
/// It cannot show that there is no solution, unless the cover came to it refuted.
pub struct LocalSearch {
    walk: Box<dyn CoverWalk>,
    is_refuted: bool,
    run: RunState,
}

impl LocalSearch {
    /// A search that has done no work yet.
    pub fn new(layout: &Layout, seed: u64) -> Self {
        let walk: Box<dyn CoverWalk> = match &layout.shared {
            Shared::Square(shared) => Box::new(square::SquareWalk::new(shared.clone())),
            Shared::Sets(shared) => Box::new(sets::SetWalk::new(shared.clone())),
        };
        Self {
            run: RunState::new(walk.as_ref(), seed, Work::default()),
            walk,
            is_refuted: layout.is_refuted,
        }
    }

    /// From 0 to 1: how much likelier it is to answer than a complete engine beside it.
    ///
    /// A contradiction that escapes the filter is mostly a small one, which clause learning finds
    /// at once, so the confidence begins low. It stays low while the run is far from a solution.
    pub fn confidence(&self) -> f64 {
        let by_work = (self.run.work.ticks as f64 / TICKS_TO_FULL_CONFIDENCE).max(EVEN_CONFIDENCE);
        let usual_missing = USUAL_MISSING + self.walk.size() as f64 * USUAL_MISSING_PER_HOLE;
        let nearness = (usual_missing / self.run.fewest_missing as f64).min(1.0);
        by_work.min(self.walk.most_confidence()) * nearness
    }

    /// The fewest choices that this run has ever been short of a solution.
    pub fn fewest_missing(&self) -> usize {
        self.run.fewest_missing
    }
}

impl Search for LocalSearch {
    type Solution = Assignment;

    fn advance(
        &mut self,
        budget: Budget,
        mut observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Assignment>> {
        if self.is_refuted {
            return Some(Verdict::Unsatisfiable);
        }
        let Self { walk, run, .. } = self;
        while !budget.is_spent_by(run.work) {
            if !std::mem::replace(&mut run.has_begun, true) {
                walk.begin(run);
                continue;
            }
            if walk.missing() == 0 {
                return Some(Verdict::Satisfiable(walk.solution()));
            }
            let round_end = run.round.start.nodes + STEPS_PER_ROUND;
            walk.walk(run, budget.until_nodes(round_end));
            if run.work.nodes == round_end {
                let values = run.finish_round(walk.as_mut());
                if let Some(observer) = &mut observer {
                    observer.observe(run.work, &values).continue_value()?;
                }
            }
        }
        None
    }

    fn restart(&mut self, seed: u64) {
        self.run = RunState::new(self.walk.as_ref(), seed, self.run.work);
    }

    fn work(&self) -> Work {
        self.run.work
    }

    fn probes(&self) -> Vec<Probe> {
        let size = self.walk.size().max(1) as f64;
        vec![
            Probe::new("open_cells").out_of(size),
            Probe::new("fewest_open_cells").out_of(size),
            Probe::new("level_move_rate"),
            Probe::new("uphill_move_rate"),
            Probe::new("temperature"),
        ]
    }
}

/// A partial solution and its moves.
trait CoverWalk: Send {
    /// About how many candidates a solution has. In a square, that is the number of holes.
    fn size(&self) -> usize;

    /// About how many candidates are missing, and 0 only in a solution. In a square, that is the
    /// number of open cells.
    fn missing(&self) -> usize;

    fn schedule(&self) -> TemperatureSchedule;

    /// The upper bound on [`LocalSearch::confidence`] for a walk of its kind.
    fn most_confidence(&self) -> f64;

    /// Forgets everything, and sets up the partial solution that a run starts from.
    fn begin(&mut self, run: &mut RunState);

    /// Takes steps until no candidate is missing or the budget is spent.
    fn walk(&mut self, run: &mut RunState, budget: Budget);

    /// Does what is too costly for every step, such as halving the counts of visits.
    fn finish_round(&mut self, run: &mut RunState);

    /// Which candidates are chosen.
    fn solution(&self) -> Assignment;
}

/// What a run keeps besides its walk.
struct RunState {
    has_begun: bool,
    /// The nodes of earlier runs.
    first_node: u64,
    random: SplitMix64,
    temperature: Temperature,
    work: Work,
    round: Round,
    fewest_missing: usize,
}

/// Tallies since the last observation.
#[derive(Default)]
struct Round {
    start: Work,
    missing: u64,
    level_moves: u64,
}

impl RunState {
    fn new(walk: &dyn CoverWalk, seed: u64, work: Work) -> Self {
        Self {
            has_begun: false,
            first_node: work.nodes,
            random: SplitMix64::seed_from_u64(seed),
            temperature: Temperature::new(walk.schedule()),
            work,
            round: Round { start: work, ..Round::default() },
            fewest_missing: walk.size(),
        }
    }

    fn steps(&self) -> u64 {
        self.work.nodes - self.first_node
    }

    #[inline(always)]
    fn count_step(&mut self, missing: usize, went_uphill: bool, ticks: usize) {
        self.work.nodes += 1;
        self.work.backtracks += u64::from(went_uphill);
        self.work.ticks += ticks as u64;
        self.round.missing += missing as u64;
        self.fewest_missing = self.fewest_missing.min(missing);
    }

    /// Adjusts the temperature, and gives the values of the probes.
    fn finish_round(&mut self, walk: &mut dyn CoverWalk) -> [f64; 5] {
        let next = Round { start: self.work, ..Round::default() };
        let round = std::mem::replace(&mut self.round, next);
        let per_step = |count: u64| count as f64 / STEPS_PER_ROUND as f64;
        self.temperature.next_round();
        walk.finish_round(self);
        [
            per_step(round.missing),
            self.fewest_missing as f64,
            per_step(round.level_moves),
            per_step(self.work.backtracks - round.start.backtracks),
            self.temperature.value(),
        ]
    }
}

/// A number below `bound`, from 32 random bits.
#[inline(always)]
fn scale(bits: u32, bound: usize) -> usize {
    ((u64::from(bits) * bound as u64) >> 32) as usize
}
