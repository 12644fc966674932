//! Confirms that trying a circuit's inputs misses no solution: every variable is an input or a gate,
//! and each gate takes from earlier variables a value that is forced, or is as good as any.

use rustc_hash::FxHashSet;
use tailcut_instances::{Lit, Var};

use crate::{
    circuit::{Circuit, Gate, MAX_FANIN},
    coroutine::Meter,
    lists::Lists,
    specialist::declined::{Declined, confirm},
};

pub(super) async fn gates(circuit: &Circuit<'_>, meter: &mut Meter) -> Result<(), Declined> {
    let mut is_known = vec![false; circuit.formula.variable_count()];
    circuit.inputs.iter().for_each(|input| is_known[input.index()] = true);
    let occurrences = Lists::occurrences(circuit.formula);
    for gate in &circuit.gates {
        let is_in_order = circuit.fanins(gate).all(|var| is_known[var.index()])
            && !std::mem::replace(&mut is_known[gate.output.var().index()], true);
        confirm(is_in_order, "a gate is out of order")?;
        let is_one_sided = gate.forcing() == &occurrences[gate.output];
        confirm(is_one_sided || is_forced(circuit, gate), "the clauses do not define a gate")?;
        meter.spend(2 * gate.clauses.len() * gate.clauses.len().min(128)).await;
    }
    let mut variables = circuit.formula.clauses().flatten().map(|lit| lit.var());
    confirm(variables.all(|var| is_known[var.index()]), "a variable is neither an input nor a gate")
}

/// Whether, for all values of the fanins, some clause has no true literal but perhaps the gate's own.
fn is_forced(circuit: &Circuit<'_>, gate: &Gate) -> bool {
    let rest = |indices: &[u32], own: Lit| -> Option<Vec<Vec<Lit>>> {
        let clauses = circuit.clauses(indices);
        let without = |clause: &[Lit]| clause.iter().copied().filter(|&lit| lit != own).collect();
        clauses.map(|clause| clause.contains(&own).then(|| without(clause))).collect()
    };
    let Some((forcing, opposing)) =
        rest(gate.forcing(), gate.output).zip(rest(gate.opposing(), !gate.output))
    else {
        return false;
    };
    let fanins = Vec::from_iter(circuit.fanins(gate).collect::<FxHashSet<Var>>());
    if fanins.len() > MAX_FANIN {
        let opposing: FxHashSet<Vec<Lit>> = opposing.into_iter().collect();
        return forcing
            .iter()
            .any(|clause| clause.iter().all(|&lit| opposing.contains(&[!lit][..])));
    }
    (0..1_u32 << fanins.len()).all(|row| {
        let is_false =
            |lit: &Lit| (0..).zip(&fanins).any(|(bit, var)| var.lit(row >> bit & 1 == 0) == *lit);
        forcing.iter().chain(&opposing).any(|clause| clause.iter().all(is_false))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        circuit::{Choice, Extractor, Gates},
        specialist::tests::{finish, formula},
    };

    #[test]
    fn a_gate_needs_each_of_its_clauses_and_its_fanins_before_it() {
        let formula = formula(&[&[1, -3], &[2, -3], &[-1, -2, 3], &[-3, 4], &[3, -4]]);
        let passes = |damage: fn(&mut Circuit)| {
            let (meter, order) = (&mut Meter::default(), [0, 1, 2, 3].map(Var::from_index));
            let mut extractor = finish(Extractor::new(&formula, Gates::Exact, meter));
            let mut circuit = finish(extractor.extract(Choice::InOrder(&order), 2, meter)).unwrap();
            damage(&mut circuit);
            finish(gates(&circuit, meter)).is_ok()
        };
        assert!(passes(|_| ()));
        assert!(!passes(|circuit| circuit.gates[0].clauses.truncate(2)));
        assert!(!passes(|circuit| circuit.gates.reverse()));
        assert!(!passes(|circuit| circuit.gates.truncate(1)));
    }
}
