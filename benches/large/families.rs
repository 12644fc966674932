//! Formulas of any size, each built around a hidden model and far from hard.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_instances::{Cnf, Lit, Var};

const SEED: u64 = 1;

/// Random clauses of three literals, three to a variable: no structure, and no locality.
pub fn random(clauses: usize) -> Cnf {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(SEED);
    let hidden: Vec<bool> = (0..clauses / 3 + 3).map(|_| random.random()).collect();
    let mut cnf = Cnf::with_variables(hidden.len());
    while cnf.clause_count() < clauses {
        let clause = [(); 3]
            .map(|()| Var::from_index(random.random_range(0..hidden.len())).lit(random.random()));
        if clause.iter().any(|lit| hidden[lit.var().index()] == lit.is_positive()) {
            cnf.add_clause(&clause);
        }
    }
    cnf
}

/// The five-colouring of a sparse graph: nearly all clauses are binary, as in planning.
pub fn colouring(clauses: usize) -> Cnf {
    const COLOURS: usize = 5;
    const EDGES_PER_VERTEX: usize = 3;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(SEED);
    let per_vertex = 1 + COLOURS * (COLOURS - 1) / 2 + EDGES_PER_VERTEX * COLOURS;
    let vertices = clauses.div_ceil(per_vertex).max(COLOURS);
    let has = |vertex: usize, colour: usize| Var::from_index(vertex * COLOURS + colour).lit(true);
    let mut cnf = Cnf::default();
    for vertex in 0..vertices {
        let colours: [Lit; COLOURS] = std::array::from_fn(|colour| has(vertex, colour));
        cnf.add_clause(&colours);
        for (index, &first) in colours.iter().enumerate() {
            colours[index + 1..].iter().for_each(|&second| cnf.add_clause(&[!first, !second]));
        }
        // The hidden colour of a vertex is its number modulo the colours.
        let others = std::iter::repeat_with(|| random.random_range(0..vertices));
        for other in
            others.filter(|other| other % COLOURS != vertex % COLOURS).take(EDGES_PER_VERTEX)
        {
            (0..COLOURS)
                .for_each(|colour| cnf.add_clause(&[!has(vertex, colour), !has(other, colour)]));
        }
    }
    cnf
}

/// AND and XOR gates over nearby wires, with a few wires fixed, as in hardware verification.
pub fn circuit(clauses: usize) -> Cnf {
    const REACH: usize = 1000;
    const INPUT_SHARE: f64 = 0.2;
    const XOR_SHARE: f64 = 0.2;
    const FIXED_SHARE: f64 = 0.002;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(SEED);
    // Each wire, as the literal that the hidden input makes true.
    let mut wires: Vec<Lit> = Vec::new();
    let mut cnf = Cnf::default();
    while cnf.clause_count() < clauses {
        let out = Var::from_index(wires.len()).lit(true);
        if wires.len() < REACH || random.random_bool(INPUT_SHARE) {
            wires.push(out.var().lit(random.random()));
            continue;
        }
        let [(a, a_holds), (b, b_holds)] = [(); 2].map(|()| {
            let (wire, holds) =
                (wires[wires.len() - random.random_range(1..=REACH)], random.random());
            (if holds { wire } else { !wire }, holds)
        });
        let (gate, value): (&[&[Lit]], bool) = if random.random_bool(XOR_SHARE) {
            (&[&[!out, a, b], &[!out, !a, !b], &[out, !a, b], &[out, a, !b]], a_holds != b_holds)
        } else {
            (&[&[!out, a], &[!out, b], &[out, !a, !b]], a_holds && b_holds)
        };
        gate.iter().for_each(|clause| cnf.add_clause(clause));
        wires.push(out.var().lit(value));
        if random.random_bool(FIXED_SHARE) {
            cnf.add_clause(&[out.var().lit(value)]);
        }
    }
    cnf
}
