//! The elite square: the latest of the fullest that a walk has seen, to which it returns when it
//! strays. Tabu search calls this intensification.
//!
//! A walk needs many uphill moves to get from one nearly full square to the next, but with so many
//! it seldom gets that full again. Returning halves the time on squares that are 70% full, and
//! gains more on harder ones.

use super::{Graph, board::Board};
use crate::latin::RunState;

/// Any square within this many open cells of the fullest becomes the elite. With 0 it gets stuck.
const SLACK: usize = 1;
/// A square with few candidates a hole has few solutions, and most nearly full squares are far from
/// them. There the elite must be free to wander.
const WIDE_SLACK: usize = 3;
const FEW_CANDIDATES: f64 = 4.9;
/// Limits the cost of copying, while the walk stays near its best.
const STEPS_BETWEEN_SAVES: u64 = 64;
/// How long the walk may stay worse than the elite. From 10,000 to 40,000 measure alike.
const STEPS_BEFORE_RETURN: u64 = 1 << 14;
/// The elite may be a dead end, so it is forgotten after each phase of this many steps.
const STEPS_PER_PHASE: u64 = 1 << 23;
/// A phase begins with this many steps without an elite. Easy squares are solved by then.
const STEPS_WITHOUT_ELITE: u64 = 1 << 16;

pub(super) struct Elite {
    slack: usize,
    cells: Vec<u16>,
    /// The most open cells that a new elite may have, and 0 while there is no elite.
    ceiling: usize,
    /// The step at which the walk was last there.
    last_visit: u64,
}

impl Elite {
    pub(super) fn new(graph: &Graph) -> Self {
        let is_tight =
            (graph.candidate_count() as f64) < FEW_CANDIDATES * graph.edges(0).len() as f64;
        Self {
            slack: if is_tight { WIDE_SLACK } else { SLACK },
            cells: Vec::new(),
            ceiling: 0,
            last_visit: 0,
        }
    }

    /// Called after every step.
    #[inline(always)]
    pub(super) fn update(&mut self, board: &Board, graph: &Graph, run: &mut RunState) {
        let is_record = board.missing() + self.slack < self.ceiling;
        let is_due = run.steps() >= self.last_visit + STEPS_BETWEEN_SAVES;
        if is_record | (board.missing() <= self.ceiling) & is_due {
            self.save(board, graph, run);
        }
    }

    /// Called after every round.
    pub(super) fn return_if_strayed(
        &mut self,
        board: &mut Board,
        graph: &Graph,
        run: &mut RunState,
    ) {
        match run.steps() % STEPS_PER_PHASE {
            ..STEPS_WITHOUT_ELITE => self.ceiling = 0,
            STEPS_WITHOUT_ELITE => {
                self.ceiling = usize::MAX;
                self.save(board, graph, run);
            }
            _ if run.steps() >= self.last_visit + STEPS_BEFORE_RETURN && board.missing() > 0 => {
                board.restore(graph, &self.cells);
                self.last_visit = run.steps();
                run.work.ticks += self.cells.len() as u64 / 4;
            }
            _ => {}
        }
    }

    #[cold]
    fn save(&mut self, board: &Board, graph: &Graph, run: &mut RunState) {
        board.save(graph.order(), &mut self.cells);
        self.ceiling = self.ceiling.min(board.missing() + self.slack);
        self.last_visit = run.steps();
        run.work.ticks += graph.order() as u64;
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use tailcut_instances::{
        Generator, Holes,
        cover::{Cover, SquareCover},
    };
    use tailcut_strategies::{Budget, Work};

    use super::*;
    use crate::latin::{CoverWalk, STEPS_PER_ROUND, square::SquareWalk};

    #[test]
    fn a_walk_is_never_away_from_its_fullest_square_for_long() {
        let square = Generator::qwh(50, Holes::Count(750)).balanced(true).generate(1).unwrap();
        let reduced = SquareCover::new(&square);
        let Cover::Latin(cover) = reduced.cover() else { unreachable!() };
        let mut walk = SquareWalk::new(Arc::new(Graph::new(cover)));
        let mut run = RunState::new(&walk, 1, Work::default());
        walk.begin(&mut run);

        let slack = walk.elite.slack;
        let (mut fewest, mut last_near) = (usize::MAX - slack, 0);
        for step in 1..STEPS_WITHOUT_ELITE + 20 * STEPS_BEFORE_RETURN {
            walk.walk(&mut run, Budget::UNLIMITED.until_nodes(step));
            if step >= STEPS_WITHOUT_ELITE {
                fewest = fewest.min(walk.missing());
            }
            if step.is_multiple_of(STEPS_PER_ROUND) {
                run.finish_round(&mut walk);
            }
            if walk.missing() <= fewest + slack {
                last_near = step;
            }
            assert!(step <= last_near + STEPS_BEFORE_RETURN + STEPS_PER_ROUND, "at step {step}");
        }
    }
}
