//! Finds the rows, columns and symbols of a cover that is a Latin square under other names.
//!
//! The lines of a square are of three kinds, and each candidate is on one of each. Two lines that
//! share two neighbours are parallel lines of one plane, and so of the same kind. That is how kinds
//! spread from a first candidate. A plane is then a connected part of the lines of two kinds.

use std::array;

use super::{Lists, Sets};
use crate::Square;

/// A row, column and symbol for each candidate, such that the cover's lines are those of a square.
pub(super) struct Planes {
    pub(super) order: usize,
    /// The row, column and symbol of each candidate.
    pub(super) places: Vec<[usize; 3]>,
}

impl Planes {
    /// `None` if the cover is no square, or too sparse to show it. Sparse ones are easy anyway.
    pub(super) fn find(sets: &Sets) -> Option<Self> {
        let candidates = sets.candidates();
        if candidates.is_empty() || candidates.iter().any(|lines| lines.len() != 3) {
            return None;
        }
        let lines = sets.to_lines();
        // No square has a longer line, and inferring kinds takes time quadratic in a line's length.
        if lines.iter().any(|line| line.len() > Square::ORDER_LIMIT) {
            return None;
        }
        let kinds = Kinds::new(candidates, &lines).infer()?;
        let planes: [Vec<usize>; 3] = array::from_fn(|across| {
            number_parts(candidates, &lines, |line| kinds[line as usize] != across)
        });
        let order = planes.iter().flatten().max()? + 1;
        if order > Square::ORDER_LIMIT {
            return None;
        }
        let places: Vec<[usize; 3]> = (0..candidates.len())
            .map(|candidate| array::from_fn(|k| planes[k][candidate]))
            .collect();
        is_faithful(order, &places, &lines, &kinds).then_some(Self { order, places })
    }
}

/// Whether each line of the cover has a line of the square to itself, and no place is used twice.
fn is_faithful(order: usize, places: &[[usize; 3]], lines: &Lists, kinds: &[usize]) -> bool {
    let mut is_taken = vec![false; 3 * order * order];
    let lines_differ = lines.iter().zip(kinds).all(|(line, &kind)| {
        let place = places[line[0] as usize];
        let index = (kind * order + place[(kind + 1) % 3]) * order + place[(kind + 2) % 3];
        !std::mem::replace(&mut is_taken[index], true)
    });
    let mut sorted = places.to_vec();
    sorted.sort_unstable();
    lines_differ && sorted.windows(2).all(|pair| pair[0] != pair[1])
}

/// For each candidate, the number of its connected part when only some lines connect.
fn number_parts(candidates: &Lists, lines: &Lists, connects: impl Fn(u32) -> bool) -> Vec<usize> {
    let mut parts = vec![usize::MAX; candidates.len()];
    let mut is_visited = vec![false; lines.len()];
    let mut count = 0;
    for start in 0..candidates.len() {
        if parts[start] != usize::MAX {
            continue;
        }
        let mut stack = vec![start as u32];
        while let Some(candidate) = stack.pop() {
            parts[candidate as usize] = count;
            for &line in candidates[candidate].iter().filter(|&&line| connects(line)) {
                if !std::mem::replace(&mut is_visited[line as usize], true) {
                    stack.extend(&lines[line]);
                }
            }
        }
        count += 1;
    }
    parts
}

/// Colours the lines with three kinds, without backtracking.
struct Kinds<'a> {
    candidates: &'a Lists,
    lines: &'a Lists,
    /// The kinds that each line may still have, a bit for each.
    possible: Vec<u8>,
    /// The lines with one kind left, in the order in which they got there.
    settled: Vec<u32>,
    /// For each line, the last one from which a path of two steps reached it.
    reached_from: Vec<u32>,
}

impl<'a> Kinds<'a> {
    fn new(candidates: &'a Lists, lines: &'a Lists) -> Self {
        let (possible, reached_from) = (vec![0b111; lines.len()], vec![u32::MAX; lines.len()]);
        Self { candidates, lines, possible, settled: Vec::new(), reached_from }
    }

    /// Tries the cheapest rule first: neighbours differ, parallels agree, and last a guess.
    fn infer(mut self) -> Option<Vec<usize>> {
        let (mut told_neighbours, mut told_parallels) = (0, 0);
        let mut unguessed = 0..self.lines.len() as u32;
        while told_neighbours < self.lines.len() {
            if let Some(&line) = self.settled.get(told_neighbours) {
                told_neighbours += 1;
                let others = !self.possible[line as usize];
                self.neighbours(line).try_for_each(|neighbour| self.narrow(neighbour, others))?;
            } else if let Some(&line) = self.settled.get(told_parallels) {
                told_parallels += 1;
                self.tell_parallels(line)?;
            } else {
                let line = self.next_to_guess(&mut unguessed)?;
                self.narrow(line, 1 << self.possible[line as usize].trailing_zeros())?;
            }
        }
        Some(self.possible.iter().map(|kinds| kinds.trailing_zeros() as usize).collect())
    }

    /// A line beside the last one settled, so that a guess extends what is known, or else any.
    fn next_to_guess(&self, unguessed: &mut impl Iterator<Item = u32>) -> Option<u32> {
        let is_unsettled = |&line: &u32| self.possible[line as usize].count_ones() > 1;
        let beside = self.settled.last().and_then(|&last| self.neighbours(last).find(is_unsettled));
        beside.or_else(|| unguessed.find(is_unsettled))
    }

    fn tell_parallels(&mut self, line: u32) -> Option<()> {
        for neighbour in self.neighbours(line) {
            // The step back, and the step to the third line of the same candidate, lead nowhere.
            let onward = self.lines[neighbour].iter().map(|&c| &self.candidates[c]);
            for &far in onward.filter(|lines| !lines.contains(&line)).flatten() {
                if far != neighbour
                    && std::mem::replace(&mut self.reached_from[far as usize], line) == line
                {
                    self.narrow(far, self.possible[line as usize])?;
                }
            }
        }
        Some(())
    }

    /// `None` if that leaves the line no kind.
    fn narrow(&mut self, line: u32, kinds: u8) -> Option<()> {
        let before = self.possible[line as usize];
        let left = before & kinds;
        self.possible[line as usize] = left;
        if left != before && left.count_ones() == 1 {
            self.settled.push(line);
        }
        (left != 0).then_some(())
    }

    /// The lines that share a candidate with this one.
    fn neighbours(&self, line: u32) -> impl Iterator<Item = u32> + use<'a> {
        let (candidates, lines) = (self.candidates, self.lines);
        lines[line].iter().flat_map(|&c| &candidates[c]).copied().filter(move |&l| l != line)
    }
}
