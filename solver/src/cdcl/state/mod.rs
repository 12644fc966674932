//! The formula and the partial assignment: what search and simplification both work on.
//!
//! Every change to the formula goes through [`Core`], which writes it to the proof. Binary clauses
//! live only in the lists of their two literals, and all of them count as irredundant.

mod arena;
mod collect;
mod dense_map;
mod extension;
mod load;
mod pool;
mod propagate;
mod satisfied;
mod trail;

use tailcut_instances::{Lit, Var};

pub use self::{
    arena::{Arena, ClauseRef, Header},
    dense_map::DenseMap,
    pool::Pool,
    propagate::Conflict,
    trail::{Reason, Trail, Value},
};
use self::{extension::Extension, propagate::Watch, satisfied::Purge};
use super::{Options, Statistics, Technique, proof::ProofWriter};

/// The ticks for reading `count` consecutive literals or watches, beyond those for reaching them.
#[inline(always)]
pub fn scan_ticks(count: usize) -> u64 {
    count as u64 / 16
}

/// Asks the processor to fetch an item that will be read soon. `offset` may be out of bounds.
#[inline(always)]
fn prefetch<T>(items: &[T], offset: usize) {
    let _address = items.as_ptr().wrapping_add(offset);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has this instruction, and it faults at no address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

/// What simplification knows of a variable.
#[derive(Clone, Copy)]
pub struct Status {
    /// It was eliminated or substituted, and gets its value from the [`Extension`].
    pub is_removed: bool,
    /// It was removed because no clause had it, so it has no clauses to bring back.
    is_unused: bool,
    /// The user may name it again, so it must not be eliminated or substituted.
    pub is_frozen: bool,
    /// The search must decide it, so it stays even when no clause has it.
    pub is_kept: bool,
    /// It has left an irredundant clause since elimination last tried it.
    pub lost_clause: bool,
    /// It has entered an irredundant clause since subsumption last looked at it.
    pub gained_clause: bool,
}

impl Status {
    const NEW: Self = Self {
        is_removed: false,
        is_unused: false,
        is_frozen: false,
        is_kept: false,
        lost_clause: true,
        gained_clause: true,
    };
}

#[derive(Clone)]
pub struct Core {
    pub trail: Trail,
    pub arena: Arena,
    /// For each literal, the other literal of each binary clause that it is in.
    pub binaries: Pool<Lit>,
    watches: Pool<Watch>,
    /// Scratch space of propagation, for the watches whose blocker is not true.
    unblocked: Vec<Watch>,
    /// Whether long clauses are watched. Techniques that need no propagation do without.
    is_watching: bool,
    /// No redundant clause stands before this one.
    first_redundant: ClauseRef,
    /// How many variables were fixed when the clauses were last cleaned of them.
    cleaned_of: usize,
    last_purge: Purge,
    pub status: DenseMap<Var, Status>,
    removed: usize,
    pub extension: Extension,
    pub proof: ProofWriter,
    is_refuted: bool,
    /// Scratch marks, which are all false between uses.
    seen: DenseMap<Lit, bool>,
    pub options: Options,
    pub statistics: Statistics,
    pub ticks: u64,
    pub propagations: u64,
    /// The ticks that the caller of the current round knows of; see [`Core::yield_if_due`].
    pub reported_ticks: u64,
}

impl Core {
    pub fn new(variables: usize, options: Options, proof: ProofWriter) -> Self {
        let mut core = Self {
            trail: Trail::default(),
            arena: Arena::default(),
            binaries: Pool::new(0),
            watches: Pool::new(0),
            unblocked: Vec::new(),
            is_watching: true,
            first_redundant: ClauseRef::NONE,
            cleaned_of: 0,
            last_purge: Purge::default(),
            status: DenseMap::default(),
            removed: 0,
            extension: Extension::default(),
            proof,
            is_refuted: false,
            seen: DenseMap::default(),
            options,
            statistics: Statistics::default(),
            ticks: 0,
            propagations: 0,
            reported_ticks: 0,
        };
        core.grow(variables);
        core
    }

    pub fn grow(&mut self, variables: usize) {
        assert!(variables <= Var::LIMIT, "there are more than {} variables", Var::LIMIT);
        self.trail.grow(variables);
        self.binaries.grow(variables);
        self.watches.grow(variables);
        self.status.grow(variables, Status::NEW);
        self.seen.grow(variables, false);
    }

    pub fn variable_count(&self) -> usize {
        self.status.len()
    }

    pub fn variables(&self) -> impl DoubleEndedIterator<Item = Var> + Clone + use<> {
        (0..self.variable_count()).map(Var::from_index)
    }

    pub fn literals(&self) -> impl DoubleEndedIterator<Item = Lit> + Clone + use<> {
        (0..2 * self.variable_count() as u32).map(Lit::from_code)
    }

    /// Whether the variable is in the formula and has no value.
    #[inline]
    pub fn is_free(&self, var: Var) -> bool {
        self.trail.is_open(var) && !self.status[var].is_removed
    }

    /// How many variables are neither fixed nor removed.
    pub fn active_count(&self) -> usize {
        self.variable_count() - self.removed - self.trail.fixed()
    }

    /// How many irredundant clauses there are, binary ones included.
    pub fn clause_count(&self) -> u64 {
        self.statistics.clauses()
    }

    /// A measure of the clauses' total length.
    pub fn size(&self) -> u64 {
        self.arena.size() as u64 + self.statistics.binary
    }

    pub fn is_refuted(&self) -> bool {
        self.is_refuted
    }

    pub fn first_redundant(&self) -> ClauseRef {
        self.first_redundant
    }

    #[inline]
    pub fn uses(&self, technique: Technique) -> bool {
        self.options.uses(technique)
    }

    /// Records that a technique had an effect.
    #[inline]
    pub fn credit(&mut self, technique: Technique) {
        self.statistics.credit(technique);
    }

    /// Derives the empty clause. Unit propagation on the proof so far must yield a conflict.
    pub fn refute(&mut self) {
        if !self.is_refuted {
            self.is_refuted = true;
            self.proof.add(&[]);
        }
    }

    /// Adds a clause that follows from the formula, and watches its first two literals.
    /// Its variables must be distinct. A unit is assigned, but not propagated.
    pub fn derive(&mut self, literals: &[Lit], header: Header) -> Option<ClauseRef> {
        if literals.len() > 1 {
            self.proof.add(literals);
        }
        self.store(literals, header)
    }

    /// Normalizes, adds and propagates a clause that follows by propagation, at the root level.
    /// Returns false if the formula has no need of it.
    pub fn derive_at_root(&mut self, mut clause: Vec<Lit>) -> bool {
        let is_needed = !self.is_refuted && self.normalize(&mut clause);
        if is_needed {
            self.derive(&clause, Header::IRREDUNDANT);
            self.propagate_root();
        }
        is_needed
    }

    pub fn derive_unit(&mut self, lit: Lit) {
        match self.trail.value(lit) {
            Value::True => {}
            Value::Open => self.fix(lit),
            Value::False => {
                self.proof.add(&[lit]);
                self.refute();
            }
        }
    }

    /// Drops repeated and false literals. Returns false, and leaves the clause in any state, if it
    /// is satisfied or a tautology. Only for the root level.
    pub fn normalize(&mut self, clause: &mut Vec<Lit>) -> bool {
        self.normalize_by(clause, Trail::is_true)
    }

    /// The same at any level, where only the literals that `holds` accepts count as true.
    #[inline]
    pub fn normalize_by(
        &mut self,
        clause: &mut Vec<Lit>,
        holds: impl Fn(&Trail, Lit) -> bool,
    ) -> bool {
        let mut is_needed = true;
        clause.retain(|&lit| {
            is_needed &= !holds(&self.trail, lit) && !self.seen[!lit];
            !holds(&self.trail, !lit) && !std::mem::replace(&mut self.seen[lit], true)
        });
        for &lit in clause.iter() {
            self.seen[lit] = false;
        }
        is_needed
    }

    /// Drops the false literals that propagation derived from the others. Of a clause that rules out a
    /// model, only the decisions stay.
    pub fn drop_implied(&mut self, clause: &mut Vec<Lit>) {
        clause.iter().for_each(|&lit| self.seen[lit] = true);
        let is_implied = |lit: Lit| {
            let is_given = |&other: &Lit| self.seen[other] || self.trail.level_of(other) == 0;
            self.trail.is_false(lit)
                && self.trail.origin(lit).reason != Reason::NONE
                && self.antecedents(lit).iter().all(is_given)
        };
        let kept = clause.iter().copied().filter(|&lit| !is_implied(lit)).collect();
        std::mem::replace(clause, kept).into_iter().for_each(|lit| self.seen[lit] = false);
    }

    /// Deletes a long clause. Its watches go when they are next visited or collected.
    pub fn delete(&mut self, clause: ClauseRef) {
        let header = self.arena.header(clause);
        debug_assert!(!header.is_garbage());
        self.proof.delete(&self.arena[clause]);
        self.arena.set_header(clause, header.discarded());
        if header.is_redundant() {
            self.statistics.learned -= 1;
        } else {
            self.statistics.irredundant -= 1;
            for lit in &self.arena[clause] {
                self.status[lit.var()].lost_clause = true;
            }
        }
    }

    pub fn delete_binary(&mut self, [first, second]: [Lit; 2]) {
        self.ticks += (2 + (self.binaries[first].len() + self.binaries[second].len()) / 16) as u64;
        self.binaries.remove(first, |&other| other == second);
        self.binaries.remove(second, |&other| other == first);
        self.note_deleted_binary([first, second]);
    }

    /// Accounts for a binary clause that the caller takes out of both its lists.
    pub fn note_deleted_binary(&mut self, clause: [Lit; 2]) {
        self.proof.delete(&clause);
        self.statistics.binary -= 1;
        for lit in clause {
            self.status[lit.var()].lost_clause = true;
        }
    }

    /// Takes a variable out of the formula, once its clauses are in the [`Extension`].
    /// Clauses that still name it go at the next [`Core::clean`].
    pub fn remove_variable(&mut self, var: Var) {
        debug_assert!(!self.status[var].is_removed && !self.status[var].is_frozen);
        self.status[var].is_removed = true;
        self.removed += 1;
    }

    /// Makes the two literals of highest level the watched ones of a falsified clause.
    pub fn watch_highest(&mut self, clause: ClauseRef) {
        for slot in 0..2 {
            let literals = &mut self.arena[clause];
            let level = |&position: &usize| self.trail.level_of(literals[position]);
            let highest = (slot..literals.len()).rev().max_by_key(level).unwrap_or(slot);
            literals.swap(slot, highest);
            self.ticks += scan_ticks(literals.len());
            if highest > 1 {
                self.ticks += scan_ticks(self.watches[literals[highest]].len());
                self.watches.remove(literals[highest], |watch| watch.clause == clause);
                self.watches.push(literals[slot], Watch { blocker: literals[1 - slot], clause });
            }
        }
    }

    /// Adds a clause. It writes only a unit or the empty clause to the proof, which has any other
    /// already.
    fn store(&mut self, literals: &[Lit], header: Header) -> Option<ClauseRef> {
        if literals.len() == 2 || !header.is_redundant() {
            for lit in literals {
                self.status[lit.var()].gained_clause = true;
            }
        }
        match *literals {
            [] => self.refute(),
            [unit] => self.derive_unit(unit),
            [first, second] => {
                self.binaries.push(first, second);
                self.binaries.push(second, first);
                self.statistics.binary += 1;
            }
            _ => return Some(self.store_long(literals, header)),
        }
        None
    }

    fn store_long(&mut self, literals: &[Lit], header: Header) -> ClauseRef {
        let clause = self.arena.push(literals, header);
        if header.is_redundant() {
            self.statistics.learned += 1;
            self.first_redundant = self.first_redundant.min(clause);
        } else {
            self.statistics.irredundant += 1;
        }
        if self.is_watching {
            self.watch(clause);
        }
        clause
    }

    #[inline]
    fn watch(&mut self, clause: ClauseRef) {
        let (first, second) = (self.arena[clause][0], self.arena[clause][1]);
        self.watches.push(first, Watch { blocker: second, clause });
        self.watches.push(second, Watch { blocker: first, clause });
    }
}
