//! The walk on any exact cover: pick an open line, and make the best move that it has.

use std::sync::Arc;

use rand::RngCore;
use tailcut_instances::{
    Assignment,
    cover::{Lists, Sets},
};
use tailcut_strategies::Budget;

use super::{CoverWalk, EVEN_CONFIDENCE, RunState, TemperatureSchedule, scale};

/// In place of a candidate.
const NONE: u32 = u32::MAX;

pub(super) struct Incidence {
    /// The lines of each candidate.
    candidates: Lists,
    /// The candidates of each line.
    lines: Lists,
    /// How many lines a candidate is on, on average.
    span: usize,
}

impl Incidence {
    pub(super) fn new(sets: &Sets) -> Self {
        let candidates = sets.candidates().clone();
        let span = candidates.iter().map(<[u32]>::len).sum::<usize>() / candidates.len().max(1);
        Self { candidates, lines: sets.to_lines(), span: span.max(1) }
    }
}

pub(super) struct SetWalk {
    incidence: Arc<Incidence>,
    lines: Vec<Line>,
    open: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Line {
    /// The chosen candidate on it, if any.
    owner: u32,
    last_evicted: u32,
    /// Its index in the list of open lines, while it is open.
    place: u32,
    visits: u16,
}

/// The kinds of move, from the most wanted to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    Downhill,
    Uphill,
    Level,
    /// A level move that puts back what the line lost last.
    Back,
}

impl SetWalk {
    pub(super) fn new(incidence: Arc<Incidence>) -> Self {
        Self { incidence, lines: Vec::new(), open: Vec::new() }
    }

    fn step(&mut self, run: &mut RunState) {
        let bits = run.random.next_u64();
        let line = self.open[scale(bits as u32, self.open.len())];
        let visits = &mut self.lines[line as usize].visits;
        let may_climb = run.temperature.goes_uphill(visits, (bits >> 32) as u32);
        let candidates = &self.incidence.lines[line];
        let moves = candidates.iter().filter_map(|&candidate| {
            let kind = self.classify(candidate, line);
            (may_climb || kind != Move::Uphill).then(|| (kind, run.random.next_u32(), candidate))
        });
        let best = moves.min();
        let ticks = 3 + candidates.len() * self.incidence.span / 2;
        if let Some((kind, _, candidate)) = best {
            self.choose(candidate);
            run.round.level_moves += u64::from(kind >= Move::Level);
        }
        run.count_step(self.missing(), matches!(best, Some((Move::Uphill, ..))), ticks);
    }

    fn classify(&self, candidate: u32, picked: u32) -> Move {
        let lines = self.incidence.candidates[candidate].iter();
        let mut rivals = lines.map(|&line| self.lines[line as usize].owner).filter(|&o| o != NONE);
        match rivals.next() {
            None => Move::Downhill,
            Some(first) if rivals.any(|rival| rival != first) => Move::Uphill,
            Some(_) if self.lines[picked as usize].last_evicted == candidate => Move::Back,
            Some(_) => Move::Level,
        }
    }

    fn choose(&mut self, candidate: u32) {
        let Self { incidence, lines, open } = self;
        for &line in &incidence.candidates[candidate] {
            let rival = lines[line as usize].owner;
            if rival != NONE {
                for &freed in &incidence.candidates[rival] {
                    let state = &mut lines[freed as usize];
                    (state.owner, state.last_evicted) = (NONE, rival);
                    state.place = open.len() as u32;
                    open.push(freed);
                }
            }
            let place = lines[line as usize].place;
            lines[open[open.len() - 1] as usize].place = place;
            open.swap_remove(place as usize);
            lines[line as usize].owner = candidate;
        }
    }
}

impl CoverWalk for SetWalk {
    fn size(&self) -> usize {
        self.incidence.lines.len().div_ceil(self.incidence.span)
    }

    fn missing(&self) -> usize {
        self.open.len().div_ceil(self.incidence.span)
    }

    fn schedule(&self) -> TemperatureSchedule {
        TemperatureSchedule::of_any_cover(self.incidence.lines.len())
    }

    /// Clause learning is as likely to win on a cover of unknown kind.
    fn most_confidence(&self) -> f64 {
        EVEN_CONFIDENCE
    }

    fn begin(&mut self, run: &mut RunState) {
        self.open = (0..self.incidence.lines.len() as u32).collect();
        let untouched = |&place: &u32| Line { owner: NONE, last_evicted: NONE, place, visits: 0 };
        self.lines = self.open.iter().map(untouched).collect();
        run.work.ticks += self.open.len() as u64;
    }

    fn walk(&mut self, run: &mut RunState, budget: Budget) {
        while !self.open.is_empty() && !budget.is_spent_by(run.work) {
            self.step(run);
        }
    }

    fn finish_round(&mut self, run: &mut RunState) {
        if run.temperature.is_time_to_halve() {
            self.lines.iter_mut().for_each(|line| line.visits /= 2);
        }
    }

    fn solution(&self) -> Assignment {
        let is_chosen =
            |(candidate, lines): (u32, &[u32])| self.lines[lines[0] as usize].owner == candidate;
        (0..).zip(self.incidence.candidates.iter()).map(is_chosen).collect()
    }
}
