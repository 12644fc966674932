//! Garbage collection: reclaims deleted clauses, and cleans the rest of fixed and removed
//! variables.

use tailcut_instances::Lit;

use super::{Arena, ClauseRef, Core, Header, Reason, Value, Watch, scan_ticks};

impl Core {
    /// Reclaims deleted redundant clauses, at any level. The bulk of the formula stays in place.
    pub fn collect_redundant(&mut self) {
        let start = self.first_redundant;
        if start == ClauseRef::NONE {
            return;
        }
        for lit in self.literals() {
            self.watches.retain(lit, |watch| watch.clause < start);
        }
        self.ticks += self.variable_count() as u64 + self.statistics.irredundant / 4;
        self.compact_from(start);
        self.watches.defragment();
    }

    /// Closes the gaps from `start` on, and watches those clauses anew. Their old watches must be
    /// gone, and no redundant clause may stand before `start`.
    pub(super) fn compact_from(&mut self, start: ClauseRef) {
        self.first_redundant = ClauseRef::NONE;
        let (mut cursor, mut end) = (self.arena.cursor_from(start), start);
        while let Some(clause) = cursor.next(&self.arena) {
            if self.is_reason(clause) {
                self.trail.origins[self.arena[clause][0].var()].reason = Reason::long(end);
            }
            if self.arena.header(clause).is_redundant() {
                self.first_redundant = self.first_redundant.min(end);
            }
            let (moved, len) = (end, self.arena[clause].len());
            end = self.arena.slide(clause, moved, len);
            self.watch(moved);
            self.ticks += 3 + scan_ticks(len);
        }
        self.arena.truncate(end);
    }

    /// Frees the watches of long clauses. There is no propagation until the next [`Core::clean`].
    pub fn stop_watching(&mut self) {
        debug_assert_eq!(self.trail.level(), 0);
        self.watches.release();
        self.is_watching = false;
    }

    /// Leaves the formula watched and propagated, with no fixed or removed variable in any clause.
    pub async fn clean(&mut self) {
        if self.is_watching {
            self.propagate_root();
        }
        while !self.is_refuted && (!self.is_watching || self.cleaned_of < self.trail.fixed()) {
            self.stop_watching();
            self.cleaned_of = self.trail.fixed();
            self.clean_binaries().await;
            self.clean_arena().await;
            self.watch_all().await;
            self.propagate_root();
        }
    }

    async fn clean_binaries(&mut self) {
        let mut buffer = Vec::new();
        for lit in self.literals() {
            self.clean_binaries_of(lit, &mut buffer);
            self.yield_if_due().await;
        }
        self.binaries.defragment();
    }

    /// Drops from one list the binary clauses that are satisfied or name a removed variable.
    /// The caller must do the same to the list of each such clause's other literal.
    pub(super) fn clean_binaries_of(&mut self, lit: Lit, deleted: &mut Vec<Lit>) {
        let is_gone = |lit: Lit| self.status[lit.var()].is_removed || self.trail.is_true(lit);
        self.binaries.retain(lit, |other| {
            let stays = !is_gone(lit) && !is_gone(other);
            if !stays && lit < other {
                deleted.push(other);
            }
            stays
        });
        for other in deleted.drain(..) {
            self.note_deleted_binary([lit, other]);
        }
        self.ticks += 1 + self.binaries[lit].len() as u64 / 2;
    }

    /// Compacts the arena, and puts the redundant clauses last.
    async fn clean_arena(&mut self) {
        let (mut cursor, mut end) = (self.arena.cursor(), ClauseRef::FIRST);
        let (mut redundant, mut kept) = (Arena::default(), Vec::new());
        while let Some(clause) = cursor.next(&self.arena) {
            self.ticks += 2 + scan_ticks(self.arena[clause].len());
            self.yield_if_due().await;
            if !self.clean_clause(clause, &mut kept) {
                continue;
            }
            let header = self.arena.header(clause);
            if header.is_redundant() {
                redundant.push(&kept, header.with_glue(header.glue().min(kept.len() as u32 - 1)));
            } else {
                self.arena[clause][..kept.len()].copy_from_slice(&kept);
                end = self.arena.slide(clause, end, kept.len());
            }
        }
        self.arena.truncate(end);
        self.arena.append(&redundant);
        self.first_redundant = if self.arena.end() == end { ClauseRef::NONE } else { end };
    }

    /// Puts the open literals of a clause in `kept`, and says whether they stay in the arena.
    fn clean_clause(&mut self, clause: ClauseRef, kept: &mut Vec<Lit>) -> bool {
        kept.clear();
        for &lit in &self.arena[clause] {
            match self.trail.value(lit) {
                Value::Open if !self.status[lit.var()].is_removed => kept.push(lit),
                Value::False => {}
                _ => {
                    self.delete(clause);
                    return false;
                }
            }
        }
        if kept.len() < 3 {
            self.derive(kept, Header::IRREDUNDANT);
            self.delete(clause);
            return false;
        }
        if kept.len() < self.arena[clause].len() {
            self.proof.add(kept);
            self.proof.delete(&self.arena[clause]);
            if !self.arena.header(clause).is_redundant() {
                kept.iter().for_each(|lit| self.status[lit.var()].gained_clause = true);
            }
        }
        true
    }

    async fn watch_all(&mut self) {
        let mut cursor = self.arena.cursor();
        while let Some(clause) = cursor.next(&self.arena) {
            self.arena[clause][..2].iter().for_each(|&lit| self.watches.reserve(lit));
            self.ticks += 1;
            self.yield_if_due().await;
        }
        self.watches.lay_out(Watch::FILLER);
        let mut cursor = self.arena.cursor();
        while let Some(clause) = cursor.next(&self.arena) {
            self.watch(clause);
            self.ticks += 3;
            self.yield_if_due().await;
        }
        self.is_watching = true;
    }
}
