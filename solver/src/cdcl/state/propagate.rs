//! Unit propagation with two watched literals, where the engine spends most of its time.

use std::slice;

use tailcut_instances::Lit;

use super::{ClauseRef, Core, Header, Reason, Value, arena::is_huge, scan_ticks};

/// Says that `clause` watches the literal in whose list this is.
#[derive(Clone, Copy)]
pub struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be fetched.
    pub blocker: Lit,
    pub clause: ClauseRef,
}

impl Watch {
    pub(super) const FILLER: Self = Self { blocker: Lit::from_code(0), clause: ClauseRef::NONE };
}

/// A clause whose literals are all false.
#[derive(Clone, Copy)]
pub enum Conflict {
    Binary([Lit; 2]),
    Long(ClauseRef),
}

impl Conflict {
    pub fn literals<'a>(&'a self, core: &'a Core) -> &'a [Lit] {
        match self {
            Self::Binary(literals) => literals,
            Self::Long(clause) => &core.arena[*clause],
        }
    }
}

/// Going through a list costs a tick, and one more for so many entries.
const WATCHES_PER_TICK: usize = 4;
const BINARIES_PER_TICK: usize = 8;

impl Core {
    /// Assigns all that the trail implies, or stops at the first conflict.
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        self.propagate_without(ClauseRef::NONE)
    }

    /// Propagates at the root, where a conflict refutes the formula.
    pub fn propagate_root(&mut self) {
        debug_assert_eq!(self.trail.level(), 0);
        if !self.is_refuted && self.propagate().is_err() {
            self.refute();
        }
    }

    /// Propagates as if `ignored` were not there.
    #[inline(never)]
    pub fn propagate_without(&mut self, ignored: ClauseRef) -> Result<(), Conflict> {
        debug_assert!(self.is_watching);
        while let Some(&lit) = self.trail.literals().get(self.trail.propagated) {
            self.trail.propagated += 1;
            self.propagations += 1;
            let level = self.trail.level_of(lit);
            self.watches.prefetch(!lit);
            if let Some(&next) = self.trail.literals().get(self.trail.propagated) {
                self.binaries.prefetch(!next);
                self.watches.prefetch(!next);
            }
            self.visit_binaries(!lit, level)?;
            self.visit_watches(!lit, level, ignored)?;
        }
        Ok(())
    }

    /// Propagates over binary clauses alone. The caller must backtrack before it propagates fully.
    pub fn propagate_binaries(&mut self) -> Result<(), Conflict> {
        while let Some(&lit) = self.trail.literals().get(self.trail.propagated) {
            self.trail.propagated += 1;
            self.ticks += 1;
            self.visit_binaries(!lit, self.trail.level())?;
        }
        Ok(())
    }

    /// The false literals that implied the variable of `lit`, which must have a reason.
    #[inline(always)]
    pub fn antecedents(&self, lit: Lit) -> &[Lit] {
        let reason = &self.trail.origin(lit).reason;
        match reason.clause() {
            Some(clause) => &self.arena[clause][1..],
            None => slice::from_ref(&reason.0),
        }
    }

    pub fn is_reason(&self, clause: ClauseRef) -> bool {
        let first = self.arena[clause][0];
        self.trail.is_true(first) && self.trail.origin(first).reason == Reason::long(clause)
    }

    #[inline(always)]
    pub fn assign(&mut self, lit: Lit, level: u32, reason: Reason) {
        if level == 0 {
            self.fix(lit);
        } else {
            self.trail.push(lit, level, reason);
        }
    }

    /// The proof gets every unit, so that the clause that implied it may be deleted.
    #[cold]
    #[inline(never)]
    pub(super) fn fix(&mut self, lit: Lit) {
        self.proof.add(&[lit]);
        self.trail.fixed += 1;
        self.trail.push(lit, 0, Reason::NONE);
    }

    #[inline(always)]
    fn visit_binaries(&mut self, falsified: Lit, level: u32) -> Result<(), Conflict> {
        let offsets = self.binaries.offsets(falsified);
        self.ticks += (1 + offsets.len() / BINARIES_PER_TICK) as u64;
        for offset in offsets {
            // SAFETY: the offset is of this list, and assigning leaves the pool alone.
            let other = *unsafe { self.binaries.at(offset) };
            match self.trail.value(other) {
                Value::True => {}
                Value::Open => self.assign(other, level, Reason::binary(falsified)),
                Value::False => return Err(Conflict::Binary([falsified, other])),
            }
        }
        Ok(())
    }

    /// Moves the watches whose blocker is not true to `unblocked`, and returns how many they are.
    /// Whether a blocker holds cannot be predicted, so this is done first and without a branch,
    /// which also lets all their clauses be fetched at once.
    #[inline(always)]
    fn take_unblocked(&mut self, falsified: Lit) -> usize {
        let list = &mut self.watches[falsified];
        if self.unblocked.len() < list.len() {
            self.unblocked.resize(2 * list.len(), Watch::FILLER);
        }
        let (mut kept, mut taken) = (0, 0);
        for index in 0..list.len() {
            let watch = list[index];
            let is_blocked = self.trail.is_true(watch.blocker);
            // SAFETY: `kept + taken` is `index`, which is within both slices.
            unsafe {
                *list.get_unchecked_mut(kept) = watch;
                *self.unblocked.get_unchecked_mut(taken) = watch;
            }
            kept += usize::from(is_blocked);
            taken += usize::from(!is_blocked);
        }
        self.unblocked[..taken].iter().for_each(|watch| self.arena.prefetch(watch.clause));
        taken
    }

    #[inline(always)]
    fn visit_watches(
        &mut self,
        falsified: Lit,
        level: u32,
        ignored: ClauseRef,
    ) -> Result<(), Conflict> {
        let offsets = self.watches.offsets(falsified);
        let unblocked = self.take_unblocked(falsified);
        let (mut next, mut kept) = (0, offsets.end - unblocked);
        let mut ticks = 1 + offsets.len() / WATCHES_PER_TICK + unblocked;
        let mut outcome = Ok(());
        while next < unblocked {
            let clause = self.unblocked[next].clause;
            next += 1;
            let literals = &self.arena[clause];
            let other = Lit::from_code(literals[0].code() ^ literals[1].code() ^ falsified.code());
            let (value, watch) = (self.trail.value(other), Watch { blocker: other, clause });
            // SAFETY: `kept` rises by at most one for each watch taken out, so it is below
            // `offsets.end`. Nothing here releases or defragments the pool.
            *unsafe { self.watches.at(kept) } = watch;
            kept += 1;
            if value == Value::True {
                continue;
            }
            let header = self.arena.header(clause);
            if header.is_garbage() {
                kept -= 1;
            } else if let Some(position) = self.find_watch(clause, header) {
                let literals = &mut self.arena[clause];
                let replacement = literals[position + 2];
                (literals[0], literals[1], literals[position + 2]) =
                    (other, replacement, falsified);
                self.watches.push(replacement, watch);
                kept -= 1;
                ticks += 1;
            } else if clause == ignored {
            } else if value == Value::Open {
                let literals = &mut self.arena[clause];
                (literals[0], literals[1]) = (other, falsified);
                let level =
                    if level == self.trail.level() { level } else { self.implied_level(clause) };
                self.assign(other, level, Reason::long(clause));
                ticks += 1;
            } else {
                outcome = Err(Conflict::Long(clause));
                break;
            }
        }
        for &watch in &self.unblocked[next..unblocked] {
            // SAFETY: as above.
            *unsafe { self.watches.at(kept) } = watch;
            kept += 1;
        }
        self.watches.truncate(falsified, kept - offsets.start);
        self.ticks += ticks as u64;
        outcome
    }

    /// The position, among the unwatched literals, of one that is not false.
    #[inline(always)]
    fn find_watch(&mut self, clause: ClauseRef, header: Header) -> Option<usize> {
        let literals = &self.arena[clause];
        if is_huge(literals.len()) {
            return self.find_watch_in_huge(clause);
        }
        let position = self.search_from(&literals[2..], header.searched())?;
        self.arena.set_header(clause, header.with_searched(position));
        Some(position)
    }

    /// Here the search itself may take long, so it costs ticks.
    #[cold]
    #[inline(never)]
    fn find_watch_in_huge(&mut self, clause: ClauseRef) -> Option<usize> {
        let (unwatched, start) = (&self.arena[clause][2..], self.arena.searched(clause));
        let (found, len) = (self.search_from(unwatched, start), unwatched.len());
        self.ticks += scan_ticks(found.map_or(len, |position| (len + position - start) % len));
        found.inspect(|&position| self.arena.set_searched(clause, position))
    }

    /// Searches in a circle from `start` for a literal that is not false.
    #[inline(always)]
    fn search_from(&self, unwatched: &[Lit], start: usize) -> Option<usize> {
        let is_candidate = |&position: &usize| !self.trail.is_false(unwatched[position]);
        (start..unwatched.len()).find(is_candidate).or_else(|| (0..start).find(is_candidate))
    }

    /// The level at which a clause implies its first literal.
    #[cold]
    fn implied_level(&self, clause: ClauseRef) -> u32 {
        self.arena[clause][1..].iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0)
    }
}
