//! An exact cover written out, and what follows from its lines with a single candidate.

use super::Lists;

/// An exact cover as the lines of each candidate. Every candidate is on at least one line.
#[derive(Clone, Debug)]
pub struct Sets {
    candidates: Lists,
    line_count: usize,
}

/// What is left of a cover once the forced choices are made.
pub(super) struct Remainder {
    pub(super) sets: Sets,
    /// The former number of each candidate that is left.
    pub(super) kept: Vec<u32>,
    pub(super) forced: Vec<u32>,
}

impl Sets {
    pub(super) fn new(candidates: Lists, line_count: usize) -> Self {
        Self { candidates, line_count }
    }

    pub(super) fn refuted() -> Self {
        Self::new(Lists::new(), 1)
    }

    /// The lines of each candidate, in increasing order.
    pub fn candidates(&self) -> &Lists {
        &self.candidates
    }

    /// The number of lines.
    pub fn line_count(&self) -> usize {
        self.line_count
    }

    /// Lists the candidates of each line, in increasing order.
    pub fn to_lines(&self) -> Lists {
        self.candidates.transposed(self.line_count)
    }

    pub(super) fn line_lengths(&self) -> Vec<u32> {
        let mut lengths = vec![0; self.line_count];
        self.candidates.iter().flatten().for_each(|&line| lengths[line as usize] += 1);
        lengths
    }

    /// Chooses each candidate that is alone on a line and drops its rivals, to a fixed point.
    pub(super) fn propagate(&self) -> Remainder {
        let lines = self.to_lines();
        let mut lengths = self.line_lengths();
        let mut alive = vec![true; self.candidates.len()];
        let mut covered = vec![false; self.line_count];
        let mut forced = Vec::new();
        let mut short: Vec<u32> = (0..).zip(&lengths).filter(|l| *l.1 <= 1).map(|l| l.0).collect();
        while let Some(line) = short.pop() {
            if covered[line as usize] {
                continue;
            }
            let Some(&only) = lines[line].iter().find(|&&candidate| alive[candidate as usize])
            else {
                return Remainder { sets: Self::refuted(), kept: Vec::new(), forced };
            };
            forced.push(only);
            for &taken in &self.candidates[only] {
                covered[taken as usize] = true;
                for &rival in &lines[taken] {
                    if !std::mem::take(&mut alive[rival as usize]) {
                        continue;
                    }
                    for &shortened in &self.candidates[rival] {
                        lengths[shortened as usize] -= 1;
                        if lengths[shortened as usize] == 1 {
                            short.push(shortened);
                        }
                    }
                }
            }
        }

        let (numbers, line_count) = number_densely(covered.iter().map(|covered| !covered));
        let kept: Vec<u32> = (0..).zip(alive).filter_map(|(c, alive)| alive.then_some(c)).collect();
        let mut candidates = Lists::new();
        for &candidate in &kept {
            candidates.push(self.candidates[candidate].iter().map(|&line| numbers[line as usize]));
        }
        Remainder { sets: Self::new(candidates, line_count), kept, forced }
    }
}

/// The number that each kept item has among the kept ones, and how many those are.
pub(super) fn number_densely(kept: impl Iterator<Item = bool>) -> (Vec<u32>, usize) {
    let mut count = 0;
    let numbers = kept.map(|kept| {
        count += u32::from(kept);
        count - u32::from(kept)
    });
    (numbers.collect(), count as usize)
}
