//! The walk on any exact cover: pick an open line, and make the best move that it has.

use std::sync::Arc;

use rand::RngCore;
use tailcut_instances::{
    Assignment,
    cover::{Lists, Sets},
};
use tailcut_strategies::Budget;

use super::{Climate, EVEN_PROMISE, Run, Walk, scale};

/// In place of a candidate.
const NONE: u32 = u32::MAX;

pub(super) struct Tables {
    /// The lines of each candidate.
    candidates: Lists,
    /// The candidates of each line.
    lines: Lists,
    /// How many lines a candidate is on, on average.
    span: usize,
}

impl Tables {
    pub(super) fn new(sets: &Sets) -> Self {
        let candidates = sets.candidates().clone();
        let span = candidates.iter().map(<[u32]>::len).sum::<usize>() / candidates.len().max(1);
        Self { candidates, lines: sets.to_lines(), span: span.max(1) }
    }
}

pub(super) struct SetWalk {
    tables: Arc<Tables>,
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
    heat: u16,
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
    pub(super) fn new(tables: Arc<Tables>) -> Self {
        Self { tables, lines: Vec::new(), open: Vec::new() }
    }

    fn step(&mut self, run: &mut Run) {
        let bits = run.random.next_u64();
        let line = self.open[scale(bits as u32, self.open.len())];
        let heat = &mut self.lines[line as usize].heat;
        let may_climb = run.thermostat.goes_uphill(heat, (bits >> 32) as u32);
        let candidates = &self.tables.lines[line];
        let moves = candidates.iter().filter_map(|&candidate| {
            let kind = self.classify(candidate, line);
            (may_climb || kind != Move::Uphill).then(|| (kind, run.random.next_u32(), candidate))
        });
        let best = moves.min();
        let ticks = 3 + candidates.len() * self.tables.span / 2;
        if let Some((kind, _, candidate)) = best {
            self.choose(candidate);
            run.round.level_moves += u64::from(kind >= Move::Level);
        }
        run.count_step(self.gaps(), matches!(best, Some((Move::Uphill, ..))), ticks);
    }

    fn classify(&self, candidate: u32, picked: u32) -> Move {
        let lines = self.tables.candidates[candidate].iter();
        let mut rivals = lines.map(|&line| self.lines[line as usize].owner).filter(|&o| o != NONE);
        match rivals.next() {
            None => Move::Downhill,
            Some(first) if rivals.any(|rival| rival != first) => Move::Uphill,
            Some(_) if self.lines[picked as usize].last_evicted == candidate => Move::Back,
            Some(_) => Move::Level,
        }
    }

    fn choose(&mut self, candidate: u32) {
        let Self { tables, lines, open } = self;
        for &line in &tables.candidates[candidate] {
            let rival = lines[line as usize].owner;
            if rival != NONE {
                for &freed in &tables.candidates[rival] {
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

impl Walk for SetWalk {
    fn size(&self) -> usize {
        self.tables.lines.len().div_ceil(self.tables.span)
    }

    fn gaps(&self) -> usize {
        self.open.len().div_ceil(self.tables.span)
    }

    fn climate(&self) -> Climate {
        Climate::of_any_cover(self.tables.lines.len())
    }

    /// Clause learning is as likely to win on a cover of unknown kind.
    fn trust(&self) -> f64 {
        EVEN_PROMISE
    }

    fn begin(&mut self, run: &mut Run) {
        self.open = (0..self.tables.lines.len() as u32).collect();
        let untouched = |&place: &u32| Line { owner: NONE, last_evicted: NONE, place, heat: 0 };
        self.lines = self.open.iter().map(untouched).collect();
        run.work.ticks += self.open.len() as u64;
    }

    fn walk(&mut self, run: &mut Run, budget: Budget) {
        while !self.open.is_empty() && !budget.is_spent_by(run.work) {
            self.step(run);
        }
    }

    fn finish_round(&mut self, run: &mut Run) {
        if run.thermostat.is_time_to_halve() {
            self.lines.iter_mut().for_each(|line| line.heat /= 2);
        }
    }

    fn solution(&self) -> Assignment {
        let is_chosen =
            |(candidate, lines): (u32, &[u32])| self.lines[lines[0] as usize].owner == candidate;
        (0..).zip(self.tables.candidates.iter()).map(is_chosen).collect()
    }
}
