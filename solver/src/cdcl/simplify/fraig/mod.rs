//! Sweeps a whole circuit, as in building a FRAIG (Mishchenko, Chatterjee, Jiang and Brayton 2005).
//!
//! Simulation suggests which gates are constant or equivalent. They are proved from the inputs
//! on, so each proof builds on the merges below it. Sweeping of environments sees only a gate's
//! neighbourhood, and in no such order, so it misses circuits that were restructured or retimed.

mod prover;
mod signatures;

use tailcut_instances::Var;

use self::{
    prover::{Answer, Prover},
    signatures::{Partner, Signatures},
};
use crate::{
    cdcl::{Technique, state::Core},
    circuit::{Choice, Circuit, Extractor, Gates},
    coroutine::Meter,
};

/// Larger formulas are left alone, since it copies the clauses twice.
const MAX_CLAUSES: u64 = 2_000_000;
/// It may spend this much at first, and earns more with each equivalence. So it goes on only while it
/// pays. Constants earn nothing: the search finds most of them as cheaply.
const FIRST_TICKS: u64 = 8_000_000;
const TICKS_PER_MERGE: u64 = 4500;

/// Returns whether it has found anything.
pub async fn fraig(core: &mut Core) -> bool {
    if !core.uses(Technique::Fraig) || core.is_refuted() || core.clause_count() > MAX_CLAUSES {
        return false;
    }
    let (formula, mut meter) = (core.open_clauses().await, Meter::default());
    let variables: Vec<Var> = core.variables().collect();
    let mut extractor = Extractor::new(&formula, Gates::Exact, &mut meter).await;
    // With more inputs than gates it is hardly a circuit.
    let circuit =
        extractor.extract(Choice::ByRole(&variables), core.active_count() / 2, &mut meter).await;
    drop(extractor);
    let before = core.statistics.effects(Technique::Fraig);
    if let Some(circuit) = circuit {
        let signatures = Signatures::new(&circuit, &mut meter).await;
        if signatures.suggests_merges() {
            let mut prover = Prover::new(&circuit, core);
            sweep(&circuit, signatures, &mut prover, &mut meter).await;
            for clause in prover.finish() {
                if core.derive_at_root(clause) {
                    core.credit(Technique::Fraig);
                }
            }
        }
    }
    core.absorb(meter);
    core.statistics.effects(Technique::Fraig) > before
}

async fn sweep<'a>(
    circuit: &'a Circuit<'a>,
    mut signatures: Signatures<'a>,
    prover: &mut Prover<'a>,
    meter: &mut Meter,
) {
    let mut deadline = meter.ticks + FIRST_TICKS;
    for gate in &circuit.gates {
        deadline += prover.add(gate);
        let var = gate.output.var();
        let mut partner = signatures.partner_of(var);
        while let Some(suspected) = partner {
            let (answer, reward) = match suspected {
                Partner::Constant(value) => (prover.prove_unit(var.lit(value), meter).await, 0),
                Partner::Literal(lit) => {
                    (prover.prove_equal(var, lit, meter).await, TICKS_PER_MERGE)
                }
            };
            match answer {
                _ if meter.ticks > deadline => return,
                Answer::Proved => deadline += reward,
                Answer::Unknown => {}
                Answer::Counterexample(inputs) => signatures.refine(&inputs, meter).await,
            }
            // A counterexample parts the two, unless a gate's clauses also constrain its inputs.
            partner = signatures.partner_of(var);
            if partner == Some(suspected) {
                break;
            }
        }
        if partner.is_none() {
            signatures.insert(var);
        }
    }
}
