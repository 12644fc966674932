//! The variables that a node looks ahead on, and the choice among them.

use rand::RngCore;
use tailcut_instances::Var;

use super::{propagate::Reduction, residual::Residual, values::Values};
use crate::below;

/// Satz's predicates, strictest first: a candidate occurs in this many binary clauses, in both
/// signs.
const BINARY_OCCURRENCES: [usize; 2] = [4, 3];
/// If a predicate admits fewer variables than this, the next is tried. After the last, all are
/// admitted.
const ENOUGH_CANDIDATES: usize = 10;

#[derive(Clone, Copy, Default)]
pub(super) struct Score {
    pub plain: f32,
    pub weighted: f32,
}

impl Score {
    pub fn new(positive: Reduction, negative: Reduction) -> Self {
        // The product favours variables that simplify both branches.
        let mix = |a: f32, b: f32| 128.0 * a * b + a + b + 1.0;
        Self {
            plain: mix(positive.count as f32, negative.count as f32),
            weighted: mix(positive.weight, negative.weight),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub var: Var,
    pub score: Score,
}

/// Goes round the candidates until a whole round has fixed nothing, so that every score is of the
/// final formula and no candidate fails.
#[derive(Default)]
pub(super) struct Candidates {
    all: Vec<Candidate>,
    cursor: usize,
    left: usize,
}

impl Candidates {
    pub fn select(&mut self, residual: &Residual, values: &Values) {
        for least in BINARY_OCCURRENCES.map(Some).into_iter().chain([None]) {
            let admits = |var: Var| {
                let [positive, negative] =
                    [true, false].map(|sign| residual.binaries[var.lit(sign)].len());
                least.is_none_or(|least| positive.min(negative) > 0 && positive + negative >= least)
            };
            let admitted =
                residual.variables().iter().filter(|&&var| admits(var) && values.is_free(var));
            self.all.clear();
            self.all.extend(admitted.map(|&var| Candidate { var, score: Score::default() }));
            if self.all.len() >= ENOUGH_CANDIDATES {
                break;
            }
        }
        (self.cursor, self.left) = (0, self.all.len());
    }

    /// Moves to the next free candidate whose score may be stale.
    pub fn next(&mut self, values: &Values) -> Option<Var> {
        while self.left > 0 {
            self.left -= 1;
            self.cursor = self.cursor.checked_sub(1).unwrap_or(self.all.len() - 1);
            let var = self.all[self.cursor].var;
            if values.is_free(var) {
                return Some(var);
            }
        }
        None
    }

    pub fn score_current(&mut self, score: Score) {
        self.all[self.cursor].score = score;
    }

    /// Ends the round, and keeps only the candidates that it has reached.
    pub fn cut_short(&mut self) {
        self.all.rotate_left(self.cursor);
        self.all.truncate(self.all.len() - std::mem::take(&mut self.left));
    }

    pub fn start_another_round(&mut self) {
        self.left = self.all.len();
    }

    /// One of the best `share` of the free candidates, or of those that tie with the last of them.
    pub fn choose(
        &mut self,
        share: f64,
        values: &Values,
        random: &mut impl RngCore,
    ) -> Option<Candidate> {
        self.all.retain(|candidate| values.is_free(candidate.var));
        let last = self.all.len().checked_sub(1)?;
        // The order that selection leaves behind is not specified, so it works on a copy.
        let mut scores: Vec<f32> =
            self.all.iter().map(|candidate| candidate.score.weighted).collect();
        let rank = last.min((share * self.all.len() as f64) as usize);
        let (_, &mut threshold, _) = scores.select_nth_unstable_by(rank, |a, b| b.total_cmp(a));
        self.all.retain(|candidate| candidate.score.weighted >= threshold);
        Some(self.all[below(self.all.len(), random)])
    }
}
