//! Phase saving, target phases and rephasing: which value to give a decision variable (Biere and
//! Fleury 2020).

use tailcut_instances::{Assignment, Lit, Var};

use super::Mode;
use crate::cdcl::state::{DenseMap, Trail};

/// The values of the longest trail without a conflict since it was last reset.
#[derive(Clone)]
struct Record {
    values: DenseMap<Var, Option<bool>>,
    length: usize,
    /// How much of the current trail is in `values` already, and need not be copied again.
    copied: usize,
}

impl Record {
    fn offer(&mut self, trail: &Trail, end: usize, length: usize) {
        if length > self.length {
            let new = &trail.literals()[self.copied.clamp(trail.start_of(1), end)..end];
            new.iter().for_each(|lit| self.values[lit.var()] = Some(lit.is_positive()));
            (self.length, self.copied) = (length, end);
        }
    }
}

/// What the phases are reset to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rephase {
    Best,
    Walk,
    Inverted,
    Original,
}

impl Rephase {
    pub const CYCLE: [Self; 6] =
        [Self::Best, Self::Walk, Self::Inverted, Self::Best, Self::Walk, Self::Original];
}

#[derive(Clone)]
pub struct Phases {
    initial: bool,
    /// The value that each variable had last.
    pub saved: DenseMap<Var, bool>,
    target: Record,
    best: Record,
    /// Values from another engine, which take the place of the best once.
    pub suggested: Option<Assignment>,
    /// The user's values, which come before all others. It is empty until there is one.
    preferred: Vec<Option<bool>>,
    /// The variables whose preferred value is not the user's, but satisfies their component.
    pinned: Vec<Var>,
}

impl Phases {
    pub fn new(variables: usize, initial: bool) -> Self {
        let record = Record { values: DenseMap::new(variables, None), length: 0, copied: 0 };
        Self {
            initial,
            saved: DenseMap::new(variables, initial),
            target: record.clone(),
            best: record,
            suggested: None,
            preferred: Vec::new(),
            pinned: Vec::new(),
        }
    }

    pub fn grow(&mut self, variables: usize) {
        self.saved.grow(variables, self.initial);
        self.target.values.grow(variables, None);
        self.best.values.grow(variables, None);
    }

    pub fn prefer(&mut self, var: Var, value: Option<bool>) {
        self.preferred.resize(self.preferred.len().max(var.index() + 1), None);
        self.preferred[var.index()] = value;
    }

    /// Prefers these values where the user prefers none, until [`Phases::unpin`].
    pub fn pin(&mut self, values: Vec<Lit>) {
        for lit in values {
            if self.preferred.get(lit.var().index()).is_none_or(Option::is_none) {
                self.prefer(lit.var(), Some(lit.is_positive()));
                self.pinned.push(lit.var());
            }
        }
    }

    pub fn unpin(&mut self) {
        self.pinned.drain(..).for_each(|var| self.preferred[var.index()] = None);
    }

    /// Focused mode ignores the saved phases in two of every eight `rounds` of turns.
    #[inline]
    pub fn pick(&self, var: Var, mode: Mode, rounds: u64) -> Lit {
        if let Some(&Some(value)) = self.preferred.get(var.index()) {
            return var.lit(value);
        }
        var.lit(match (mode, rounds % 8) {
            (Mode::Stable, _) => self.target.values[var].unwrap_or(self.saved[var]),
            (Mode::Focused, 1) => self.initial,
            (Mode::Focused, 3) => !self.initial,
            (Mode::Focused, _) => self.saved[var],
        })
    }

    pub fn best(&self, var: Var) -> bool {
        self.best.values[var].unwrap_or(self.saved[var])
    }

    /// Offers the levels below `level`, which have no conflict. `settled` variables are fixed or
    /// removed.
    pub fn offer(&mut self, trail: &mut Trail, level: u32, settled: usize) {
        let (unchanged, end) = (trail.take_unchanged(), trail.start_of(level));
        for record in [&mut self.target, &mut self.best] {
            record.copied = record.copied.min(unchanged);
            record.offer(trail, end, settled + end - trail.start_of(1));
        }
    }

    /// Resets the saved phases, unless a walk has just done so, and makes them the target.
    pub fn reset(&mut self, rephase: Rephase) {
        match rephase {
            Rephase::Best => {
                for (saved, best) in self.saved.iter_mut().zip(self.best.values.iter()) {
                    *saved = best.unwrap_or(*saved);
                }
                for lit in self.suggested.take().iter().flat_map(Assignment::literals) {
                    self.saved[lit.var()] = lit.is_positive();
                }
                self.best.length = 0;
            }
            Rephase::Walk => {}
            Rephase::Inverted => self.saved.fill(!self.initial),
            Rephase::Original => self.saved.fill(self.initial),
        }
        for (target, &saved) in self.target.values.iter_mut().zip(self.saved.iter()) {
            *target = Some(saved);
        }
        (self.target.length, self.target.copied) = (0, 0);
    }
}
