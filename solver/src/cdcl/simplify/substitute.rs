//! Equivalent-literal substitution: replaces each set of literals that imply one another by one of
//! them.
//!
//! Those sets are the strongly connected components of the binary implication graph (Tarjan 1972).

use tailcut_instances::Lit;

use super::duplicates::drop_duplicate_binaries;
use crate::cdcl::{
    Technique,
    state::{Core, DenseMap, Header, scan_ticks},
};

/// Substitution may make new binary clauses, and so new equivalences.
const PASSES: usize = 2;
const DONE: u32 = u32::MAX;

pub async fn substitute(core: &mut Core) {
    core.clean().await;
    for _ in 0..PASSES {
        if !core.uses(Technique::Substitute) || core.is_refuted() {
            return;
        }
        let representatives = Components::find(core).await;
        if core.is_refuted() || core.literals().all(|lit| representatives[lit] == lit) {
            return;
        }
        rewrite(core, &representatives).await;
        drop_duplicate_binaries(core).await;
    }
}

/// The old clauses stay until the end, since the binary ones among them justify the new ones.
async fn rewrite(core: &mut Core, representatives: &DenseMap<Lit, Lit>) {
    core.stop_watching();
    let is_replaced = |lit: &Lit| representatives[*lit] != *lit;
    let mut buffer = Vec::new();
    let add = |core: &mut Core, clause: &mut Vec<Lit>, header| {
        clause.iter_mut().for_each(|lit| *lit = representatives[*lit]);
        if core.normalize(clause) {
            core.derive(clause, header);
        }
        core.ticks += 4;
    };
    let mut cursor = core.arena.cursor();
    while let Some(clause) = cursor.next(&core.arena) {
        if core.arena[clause].iter().any(is_replaced) {
            core.arena[clause].clone_into(&mut buffer);
            add(core, &mut buffer, core.arena.header(clause));
        }
        core.ticks += 1 + scan_ticks(core.arena[clause].len());
        core.yield_if_due().await;
    }
    for lit in core.literals().filter(is_replaced) {
        for index in 0..core.binaries[lit].len() {
            let other = core.binaries[lit][index];
            if lit < other || !is_replaced(&other) {
                [lit, other][..].clone_into(&mut buffer);
                add(core, &mut buffer, Header::IRREDUNDANT);
            }
        }
        core.set_aside(lit, &[!representatives[lit]]);
        if lit.is_positive() {
            core.remove_variable(lit.var());
            core.credit(Technique::Substitute);
        }
        core.yield_if_due().await;
    }
    core.clean().await;
}

struct Components {
    representatives: DenseMap<Lit, Lit>,
    /// For a literal on the stack, the lowest stack height that it reaches, from 1.
    reach: DenseMap<Lit, u32>,
    stack: Vec<Lit>,
    path: Vec<Visit>,
}

struct Visit {
    lit: Lit,
    height: u32,
    next_edge: usize,
}

impl Components {
    async fn find(core: &mut Core) -> DenseMap<Lit, Lit> {
        let mut components = Self {
            representatives: core.literals().collect(),
            reach: DenseMap::new(core.variable_count(), 0),
            stack: Vec::new(),
            path: Vec::new(),
        };
        for root in core.literals() {
            if components.reach[root] == 0 && !core.binaries[!root].is_empty() {
                components.enter(root);
                while !components.path.is_empty() {
                    components.step(core);
                    core.yield_if_due().await;
                }
            }
        }
        core.ticks += core.variable_count() as u64;
        components.representatives
    }

    fn enter(&mut self, lit: Lit) {
        self.stack.push(lit);
        self.reach[lit] = self.stack.len() as u32;
        self.path.push(Visit { lit, height: self.reach[lit], next_edge: 0 });
    }

    fn step(&mut self, core: &mut Core) {
        let Some(visit) = self.path.last_mut() else { return };
        core.ticks += 1;
        match core.binaries[!visit.lit].get(visit.next_edge) {
            Some(&implied) if self.reach[implied] == 0 => self.enter(implied),
            Some(&implied) => {
                self.reach[visit.lit] = self.reach[visit.lit].min(self.reach[implied]);
                visit.next_edge += 1;
            }
            None => {
                let (lit, height) = (visit.lit, visit.height);
                self.path.pop();
                if self.reach[lit] == height {
                    self.close(core, height as usize - 1);
                }
            }
        }
    }

    /// Takes a component off the stack. The component of the negations picks the same variable.
    fn close(&mut self, core: &mut Core, start: usize) {
        let component = &self.stack[start..];
        let is_frozen = |lit: Lit| core.status[lit.var()].is_frozen;
        let chosen = component.iter().min_by_key(|&&lit| (!is_frozen(lit), lit));
        let chosen = *chosen.expect("a component has its root");
        for &lit in component {
            self.reach[lit] = DONE;
            if !is_frozen(lit) {
                self.representatives[lit] = chosen;
            }
        }
        if component.contains(&!chosen) && !core.is_refuted() {
            core.derive_unit(chosen);
            core.propagate_root();
        }
        self.stack.truncate(start);
    }
}
