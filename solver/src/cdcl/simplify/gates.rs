//! Recognises the gates that a formula's clauses encode.

use std::slice;

use smallvec::{SmallVec, smallvec};
use tailcut_instances::{Lit, Var};

use super::clauses::index_by;
use crate::cdcl::{
    deadline::Deadline,
    state::{ClauseRef, Core, Pool},
};

/// The most inputs of a parity gate.
pub const MAX_ARITY: usize = 4;
/// A variable may equal many literals under one condition. At most this many make if-then-else
/// gates.
const MAX_BRANCHES: usize = 4;

pub type Inputs = SmallVec<[Lit; MAX_ARITY]>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    And,
    Xor,
    /// The second input if the first is true, or else the third.
    IfThenElse,
}

pub struct Gate {
    pub kind: Kind,
    pub output: Lit,
    pub inputs: Inputs,
}

/// Says that a variable equals `value` while `condition` holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Branch {
    condition: Lit,
    value: Lit,
}

pub async fn extract(core: &mut Core, deadline: Deadline) -> Vec<Gate> {
    let mut gates = Vec::new();
    find_conjunctions(core, &mut gates, deadline).await;
    if !core.is_past(deadline) {
        let mut branches = find_parities(core, &mut gates, deadline).await;
        for var in core.variables() {
            let own = &mut branches[var.lit(true)];
            core.ticks += 2 * own.len() as u64;
            pair_branches(var, own, &mut gates);
            core.yield_if_due().await;
        }
    }
    gates
}

/// A literal of a clause is the conjunction of the others' negations if it excludes each of them.
async fn find_conjunctions(core: &mut Core, gates: &mut Vec<Gate>, deadline: Deadline) {
    for lit in core.literals() {
        core.binaries[lit].sort_unstable();
        core.ticks += core.binaries[lit].len() as u64;
        core.yield_if_due().await;
    }
    let mut cursor = core.arena.cursor();
    while core.may_go_on(deadline).await
        && let Some(clause) = cursor.next(&core.arena)
    {
        if !core.arena.header(clause).is_needed() {
            continue;
        }
        let literals = &core.arena[clause];
        core.ticks += literals.len() as u64;
        for &output in literals {
            let implied = &core.binaries[!output];
            let inputs = literals.iter().filter(|&&lit| lit != output).map(|&lit| !lit);
            if implied.len() + 1 < literals.len() {
                continue;
            }
            let found = inputs.clone().take_while(|lit| implied.binary_search(lit).is_ok()).count();
            core.ticks += 2 * found as u64;
            if found + 1 == literals.len() {
                gates.push(Gate { kind: Kind::And, output, inputs: inputs.collect() });
            }
        }
    }
}

/// Groups short clauses by their variables. Returns the branches that groups of three give.
async fn find_parities(core: &mut Core, gates: &mut Vec<Gate>, deadline: Deadline) -> Pool<Branch> {
    let by_least = index_by(core, |clause| {
        let least = clause.iter().min().filter(|_| clause.len() <= MAX_ARITY + 1);
        least.map_or(&[], slice::from_ref)
    })
    .await;
    let (mut branches, mut shapes) = (Pool::new(core.variable_count()), Vec::new());
    for var in core.variables() {
        if !core.may_go_on(deadline).await {
            break;
        }
        let clauses = by_least[var.lit(true)].iter().chain(&by_least[var.lit(false)]);
        shapes.clear();
        shapes.extend(clauses.map(|&clause| shape(core, clause)));
        shapes.sort_unstable();
        core.ticks += 1 + 8 * shapes.len() as u64;
        for group in
            shapes.chunk_by(|first, second| first.0 == second.0).filter(|group| group.len() > 1)
        {
            let patterns = group.iter().fold(0, |patterns, (_, signs)| patterns | 1 << signs);
            add_parity(&group[0].0, patterns, gates);
            if let [a, b, c] = group[0].0[..] {
                add_branches([a, b, c], patterns, &mut branches);
            }
        }
    }
    branches
}

/// The sorted variables of a clause, and a bit for each that is negated: the assignment it forbids.
fn shape(core: &Core, clause: ClauseRef) -> (SmallVec<[Var; MAX_ARITY + 1]>, u32) {
    let mut literals = SmallVec::<[Lit; MAX_ARITY + 1]>::from_slice(&core.arena[clause]);
    literals.sort_unstable();
    let signs =
        literals.iter().rev().fold(0, |signs, lit| signs << 1 | u32::from(!lit.is_positive()));
    (literals.iter().map(|lit| lit.var()).collect(), signs)
}

/// `forbidden` has a bit for each assignment to the variables that a clause rules out.
fn add_parity(variables: &[Var], forbidden: u32, gates: &mut Vec<Gate>) {
    const ODD: u32 = 0x9669_6996;
    let all = u32::MAX >> (32 - (1 << variables.len()));
    for (assignments, is_even) in [(ODD & all, true), (!ODD & all, false)] {
        if forbidden & assignments == assignments {
            gates.extend(variables.iter().map(|&output| {
                Gate {
                    kind: Kind::Xor,
                    output: output.lit(is_even),
                    inputs: variables
                        .iter()
                        .filter(|&&var| var != output)
                        .map(|var| var.lit(true))
                        .collect(),
                }
            }));
        }
    }
}

/// Two forbidden assignments that agree on one variable alone tie the other two together.
fn add_branches(variables: [Var; 3], forbidden: u32, branches: &mut Pool<Branch>) {
    for [condition, first, second] in [[0, 1, 2], [1, 0, 2], [2, 0, 1]] {
        for (holds, are_equal) in [(false, false), (false, true), (true, false), (true, true)] {
            let one = u32::from(holds) << condition | u32::from(are_equal) << first;
            let other = one ^ (1 << first | 1 << second);
            if forbidden >> one & forbidden >> other & 1 == 1 {
                let condition = variables[condition].lit(holds);
                for (output, value) in [(first, second), (second, first)] {
                    let branch = Branch { condition, value: variables[value].lit(are_equal) };
                    branches.push(variables[output].lit(true), branch);
                }
            }
        }
    }
}

fn pair_branches(var: Var, branches: &mut [Branch], gates: &mut Vec<Gate>) {
    branches.sort_unstable();
    for group in branches.chunk_by(|first, second| first.condition.var() == second.condition.var())
    {
        let (thens, elses) =
            group.split_at(group.partition_point(|branch| branch.condition.is_positive()));
        for then in thens.iter().take(MAX_BRANCHES) {
            // Opposite values make a parity gate, which is known already.
            for otherwise in
                elses.iter().filter(|otherwise| otherwise.value != !then.value).take(MAX_BRANCHES)
            {
                let inputs = smallvec![then.condition, then.value, otherwise.value];
                gates.push(Gate { kind: Kind::IfThenElse, output: var.lit(true), inputs });
            }
        }
    }
}
