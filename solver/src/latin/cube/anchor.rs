//! The latest of the fullest squares that a walk has seen, to which it returns when it strays.
//!
//! A walk needs heat to get from one nearly full square to the next, but with that much heat it
//! seldom comes down again. The anchor lets it be hot and yet stay near the bottom. That halves the
//! time on squares that are 70% full, and gains more on harder ones.

use super::{Tables, board::Board};
use crate::latin::Run;

/// The anchor moves to any square within this many gaps of the fullest. With none it gets stuck.
const SLACK: usize = 1;
/// Limits the cost of copying, while the walk stays low.
const STEPS_BETWEEN_DROPS: u64 = 64;
/// How long the walk may stay above the anchor. From 10,000 to 40,000 measure alike.
const STEPS_OF_ROPE: u64 = 1 << 14;
/// An anchor may lie in a dead end, so each voyage begins without one. Easy squares end by then.
const STEPS_PER_VOYAGE: u64 = 1 << 23;
const STEPS_ADRIFT: u64 = 1 << 16;

#[derive(Default)]
pub(super) struct Anchor {
    cells: Vec<u16>,
    /// The most gaps that it may move to, and 0 while the walk is adrift.
    ceiling: usize,
    /// The step at which the walk was last there.
    last_visit: u64,
}

impl Anchor {
    /// Called after every step.
    #[inline(always)]
    pub(super) fn follow(&mut self, board: &Board, tables: &Tables, run: &mut Run) {
        let is_record = board.gaps() + SLACK < self.ceiling;
        let is_rested = run.steps() >= self.last_visit + STEPS_BETWEEN_DROPS;
        if is_record | (board.gaps() <= self.ceiling) & is_rested {
            self.drop_at(board, tables, run);
        }
    }

    /// Called after every round.
    pub(super) fn hold(&mut self, board: &mut Board, tables: &Tables, run: &mut Run) {
        match run.steps() % STEPS_PER_VOYAGE {
            ..STEPS_ADRIFT => self.ceiling = 0,
            STEPS_ADRIFT => {
                self.ceiling = usize::MAX;
                self.drop_at(board, tables, run);
            }
            _ if run.steps() >= self.last_visit + STEPS_OF_ROPE && board.gaps() > 0 => {
                board.restore(tables, &self.cells);
                self.last_visit = run.steps();
                run.work.ticks += self.cells.len() as u64 / 4;
            }
            _ => {}
        }
    }

    #[cold]
    fn drop_at(&mut self, board: &Board, tables: &Tables, run: &mut Run) {
        board.save(tables.order(), &mut self.cells);
        self.ceiling = self.ceiling.min(board.gaps() + SLACK);
        self.last_visit = run.steps();
        run.work.ticks += tables.order() as u64;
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
    use crate::latin::{STEPS_PER_ROUND, Walk, cube::CubeWalk};

    #[test]
    fn a_walk_is_never_away_from_its_fullest_square_for_longer_than_the_rope() {
        let square = Generator::qwh(50, Holes::Count(750)).balanced(true).generate(1).unwrap();
        let reduced = SquareCover::new(&square);
        let Cover::Cube(cube) = reduced.cover() else { unreachable!() };
        let mut walk = CubeWalk::new(Arc::new(Tables::new(cube)));
        let mut run = Run::new(&walk, 1, Work::default());
        walk.begin(&mut run);

        let (mut fewest, mut last_near) = (usize::MAX - SLACK, 0);
        for step in 1..STEPS_ADRIFT + 20 * STEPS_OF_ROPE {
            walk.walk(&mut run, Budget::UNLIMITED.until_nodes(step));
            if step >= STEPS_ADRIFT {
                fewest = fewest.min(walk.gaps());
            }
            if step.is_multiple_of(STEPS_PER_ROUND) {
                run.finish_round(&mut walk);
            }
            if walk.gaps() <= fewest + SLACK {
                last_near = step;
            }
            assert!(step <= last_near + STEPS_OF_ROPE + STEPS_PER_ROUND, "at step {step}");
        }
    }
}
