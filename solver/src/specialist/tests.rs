//! Each specialist against `varisat`, on formulas of its kind that are just satisfiable and just not.
//!
//! `TAILCUT_FUZZ_SECONDS` makes each test run that long, and `TAILCUT_FUZZ_SEED` sets its first case.

use std::{
    env,
    pin::pin,
    task::{Context, Poll, Waker},
    time::Instant,
};

use rand::{
    Rng, SeedableRng,
    seq::{IndexedRandom, SliceRandom},
};
use tailcut_instances::{Cnf, Lit, Var};
use tailcut_strategies::{Budget, Verdict};

use super::{Declined, Reasoning, Specialist};
use crate::cdcl::tests::{
    formulas::{self, Random},
    oracle::is_satisfiable,
};

const MIN_CASES: u64 = 80;
const ALL: [Reasoning; 4] =
    [Reasoning::Counting, Reasoning::Symmetry, Reasoning::Parity, Reasoning::Simulation];

pub fn literals(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().map(|&number| Lit::from_dimacs(number).unwrap()).collect()
}

pub fn formula(clauses: &[&[i32]]) -> Cnf {
    let mut formula = Cnf::default();
    clauses.iter().for_each(|clause| formula.add_clause(&literals(clause)));
    formula
}

pub fn finish<T>(future: impl Future<Output = T>) -> T {
    let mut future = pin!(future);
    loop {
        if let Poll::Ready(value) = future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return value;
        }
    }
}

/// Whether the specialist finds a solution, unless it gives up or takes long.
fn answer(reasoning: Reasoning, formula: &Cnf, random: &mut Random) -> Option<bool> {
    let mut specialist = Specialist::new(reasoning, formula, formulas::options(random));
    while specialist.work().ticks < 3_000_000 {
        let ticks = specialist.work().ticks + random.random_range(1..50_000);
        match specialist.advance(Budget::UNLIMITED.until_ticks(ticks)) {
            Ok(None) => {}
            Ok(Some(Verdict::Satisfiable(model))) => {
                assert!(formula.is_satisfied_by(&model), "{reasoning:?} on {formula:?}");
                return Some(true);
            }
            Ok(Some(Verdict::Unsatisfiable)) => return Some(false),
            Err(Declined::Unsuited(_)) => break,
            Err(Declined::Flawed(why)) => panic!("{why}: {formula:?}"),
        }
    }
    None
}

/// Runs every specialist on the formulas of each case. Returns the share of the unsatisfiable ones, and
/// of the satisfiable ones, that `expert` has answered.
fn fuzz(expert: Reasoning, case: impl Fn(&mut Random) -> Vec<Cnf>) -> [f64; 2] {
    let setting = |name| env::var(name).map_or(0, |value| value.parse::<u64>().expect(name));
    let (first, seconds, start) =
        (setting("TAILCUT_FUZZ_SEED"), setting("TAILCUT_FUZZ_SECONDS"), Instant::now());
    let (mut answered, mut asked) = ([0; 2], [0; 2]);
    for seed in
        (first..).take_while(|seed| seed - first < MIN_CASES || start.elapsed().as_secs() < seconds)
    {
        let random = &mut Random::seed_from_u64(seed);
        for formula in case(random) {
            let truth = is_satisfiable(&formula, &[]);
            asked[usize::from(truth)] += 1;
            for reasoning in ALL {
                let found = answer(reasoning, &formula, random);
                assert!(
                    found != Some(!truth),
                    "{reasoning:?} is wrong in case {seed}: {formula:?}"
                );
                answered[usize::from(truth)] += u32::from(reasoning == expert && found.is_some());
            }
        }
    }
    eprintln!("{expert:?} answered {answered:?} of {asked:?}");
    [0, 1].map(|truth| f64::from(answered[truth]) / f64::from(asked[truth]))
}

struct Builder<'a> {
    random: &'a mut Random,
    variables: usize,
    clauses: Vec<Vec<Lit>>,
}

impl<'a> Builder<'a> {
    fn new(random: &'a mut Random) -> Self {
        Self { random, variables: 0, clauses: Vec::new() }
    }

    fn fresh(&mut self, count: usize) -> Vec<Lit> {
        self.variables += count;
        (self.variables - count..self.variables)
            .map(|index| Var::from_index(index).lit(true))
            .collect()
    }

    fn pick(&mut self, count: usize, among: &[Lit]) -> Vec<Lit> {
        let picked: Vec<Lit> = among.choose_multiple(self.random, count).copied().collect();
        picked.into_iter().map(|lit| if self.random.random() { lit } else { !lit }).collect()
    }

    /// With its variables renamed and negated at random, and all in another order.
    fn shuffled(&mut self, clauses: usize) -> Cnf {
        let variables = (0..self.variables).map(Var::from_index);
        let mut names: Vec<Lit> = variables.map(|var| var.lit(self.random.random())).collect();
        if self.random.random() {
            names.shuffle(self.random);
        }
        let (mut formula, mut clauses) =
            (Cnf::with_variables(self.variables), self.clauses[..clauses].to_vec());
        clauses.shuffle(self.random);
        for clause in clauses {
            let rename =
                |lit: &Lit| Lit::from_code(names[lit.var().index()].code() ^ lit.code() & 1);
            formula.add_clause(&Vec::from_iter(clause.iter().map(rename)));
        }
        formula
    }

    /// Tightens the formula until it has no solution. Returns it before and after the last step, and
    /// then without the last clause alone.
    fn boundary(mut self, mut tighten: impl FnMut(&mut Self)) -> Vec<Cnf> {
        let mut before = self.clauses.len().saturating_sub(1);
        while is_satisfiable(&self.shuffled(self.clauses.len()), &[]) {
            before = self.clauses.len();
            tighten(&mut self);
        }
        [before, self.clauses.len(), self.clauses.len() - 1]
            .map(|count| self.shuffled(count))
            .into()
    }

    /// The binomial encoding, or for a bound of 1 sometimes the sequential one.
    fn at_most(&mut self, bound: usize, literals: &[Lit]) {
        if bound == 1 && literals.len() > 2 && self.random.random_bool(0.3) {
            let earlier = self.fresh(literals.len());
            for (index, &lit) in literals.iter().enumerate().skip(1) {
                let (before, now) = (earlier[index - 1], earlier[index]);
                self.clauses.extend([
                    vec![!literals[index - 1], before],
                    vec![!before, now],
                    vec![!before, !lit],
                ]);
            }
            return;
        }
        for set in (0..1_u32 << literals.len()).filter(|set| set.count_ones() as usize == bound + 1)
        {
            let members = (0..literals.len()).filter(|index| set >> index & 1 == 1);
            self.clauses.push(members.map(|index| !literals[index]).collect());
        }
    }

    fn odd(&mut self, literals: &[Lit]) {
        for signs in (0..1_u32 << literals.len()).filter(|signs| signs.count_ones() % 2 == 0) {
            let signed =
                |(index, &lit): (usize, &Lit)| if signs >> index & 1 == 1 { !lit } else { lit };
            self.clauses.push(literals.iter().enumerate().map(signed).collect());
        }
    }
}

/// Pigeons that each may use most holes, until there is one too many.
fn pigeons(random: &mut Random) -> Vec<Cnf> {
    let mut builder = Builder::new(random);
    let (capacity, holes) = [(1, 4), (1, 5), (1, 6), (2, 3)][builder.random.random_range(0..4)];
    let seats: Vec<Vec<Lit>> = (0..=capacity * holes).map(|_| builder.fresh(holes)).collect();
    for hole in 0..holes {
        builder.at_most(capacity, &Vec::from_iter(seats.iter().map(|own| own[hole])));
    }
    let mut waiting = seats.into_iter();
    builder.boundary(|builder| {
        let mut own = waiting.next().unwrap();
        own.retain(|_| builder.random.random_bool(0.9));
        builder.clauses.push(own);
    })
}

/// Groups of two or three points that must cover each point once.
fn partitions(random: &mut Random) -> Vec<Cnf> {
    let mut builder = Builder::new(random);
    let (size, points) = (builder.random.random_range(2..4), builder.random.random_range(5..8));
    let groups = (0..1_u32 << points).filter(|set| set.count_ones() == size);
    let groups: Vec<u32> =
        groups.filter(|_| builder.random.random_bool(2.0 / f64::from(size).powf(1.3))).collect();
    let chosen = builder.fresh(groups.len());
    for point in 0..points {
        let own: Vec<Lit> = (groups.iter().zip(&chosen).filter(|(set, _)| *set >> point & 1 == 1))
            .map(|(_, &lit)| lit)
            .collect();
        for (index, &lit) in own.iter().enumerate() {
            builder.clauses.extend(own[..index].iter().map(|&other| vec![!lit, !other]));
        }
        builder.clauses.push(own);
    }
    builder.boundary(|builder| {
        let clause = builder.pick(2, &chosen);
        builder.clauses.push(clause);
    })
}

/// Random clauses over a matrix, with all their images under a group. Some are split by a new variable.
fn symmetric(random: &mut Random) -> Vec<Cnf> {
    let mut builder = Builder::new(random);
    let [rows, columns] = [(); 2].map(|()| builder.random.random_range(2..5));
    let cells = builder.fresh(rows * columns);
    let (kind, negates) = (builder.random.random_range(0..4), builder.random.random_bool(0.2));
    let image = |lit: Lit, generator: usize| {
        let (row, column) = (lit.var().index() / columns, lit.var().index() % columns);
        let swap = |index: usize| if index < 2 { 1 - index } else { index };
        let (row, column) = match generator {
            0 => ((row + 1) % rows, column),
            1 => (swap(row), column),
            2 => (row, (column + 1) % columns),
            _ => (row, swap(column)),
        };
        Var::from_index(row * columns + column)
            .lit(lit.is_positive() != (negates && generator == kind))
    };
    // Each row chooses a column, by literals that are in no other clause. That makes its cell false.
    if builder.random.random_bool(0.4) && !negates {
        let flags = builder.fresh(rows);
        for (row, flag) in cells.chunks(columns).zip(flags) {
            let choice = builder.fresh(columns);
            for (&own, &cell) in choice.iter().zip(row) {
                builder.clauses.extend([vec![!own, !cell], vec![!own, flag]]);
            }
            builder.clauses.extend([choice, [row, &[!flag]].concat()]);
        }
    }
    builder.boundary(|builder| {
        let length = builder.random.random_range(2..6);
        let mut orbit = vec![builder.pick(length, &cells)];
        orbit[0].sort_unstable();
        let mut next = 0;
        while let Some(clause) = orbit.get(next).cloned() {
            for generator in 0..=kind {
                let mut mapped: Vec<Lit> =
                    clause.iter().map(|&lit| image(lit, generator)).collect();
                mapped.sort_unstable();
                orbit.extend((!orbit.contains(&mapped)).then_some(mapped));
            }
            next += 1;
        }
        for mut clause in orbit {
            if clause.len() > 3 && builder.random.random_bool(0.2) {
                let link = builder.fresh(1)[0];
                builder.clauses.push([clause.split_off(2), vec![!link]].concat());
                clause.push(link);
            }
            builder.clauses.push(clause);
        }
    })
}

/// Parity constraints, and clauses over a part of their variables.
fn parities(random: &mut Random) -> Vec<Cnf> {
    let mut builder = Builder::new(random);
    let count = builder.random.random_range(8..80);
    let (variables, clause_share) =
        (builder.fresh(count), [0.0, 0.6, 0.85][builder.random.random_range(0..3)]);
    let shared = builder.random.random_range(count / 2..=count);
    builder.boundary(|builder| {
        for _ in 0..1 + count / 20 {
            if builder.random.random_bool(clause_share) {
                let clause = builder.pick(3, &variables[..shared]);
                builder.clauses.push(clause);
            } else {
                let length = builder.random.random_range(2..6);
                let literals = builder.pick(length, &variables);
                builder.odd(&literals);
            }
        }
    })
}

/// Gates of any function, some encoded in one direction only, and clauses over the wires.
fn circuit(random: &mut Random) -> Vec<Cnf> {
    let mut builder = Builder::new(random);
    let inputs = builder.random.random_range(3..17);
    let mut wires = builder.fresh(inputs);
    for _ in 0..builder.random.random_range(5..50) {
        let (kind, width) = (builder.random.random_range(0..8), builder.random.random_range(2..5));
        let (fanins, output) =
            (builder.pick(if kind == 0 { 12 } else { width }, &wires), builder.fresh(1)[0]);
        let table: u32 = builder.random.random();
        match kind {
            0..4 => {
                builder.clauses.extend(fanins.iter().map(|&fanin| vec![!output, fanin]));
                let converse = fanins.iter().map(|&fanin| !fanin).chain([output]).collect();
                builder.clauses.extend((kind != 1).then_some(converse));
            }
            4 | 5 => builder.odd(&[fanins, vec![output]].concat()),
            _ => builder.clauses.extend((0..1 << fanins.len()).map(|row| {
                let signed =
                    |(bit, &lit): (usize, &Lit)| if row >> bit & 1 == 1 { !lit } else { lit };
                fanins
                    .iter()
                    .enumerate()
                    .map(signed)
                    .chain([output.var().lit(table >> row & 1 == 1)])
                    .collect()
            })),
        }
        wires.push(output);
    }
    builder.boundary(|builder| {
        let length = builder.random.random_range(1..4);
        let clause = builder.pick(length, &wires);
        builder.clauses.push(clause);
    })
}

#[test]
fn counting_refutes_one_pigeon_too_many_and_no_fewer() {
    let [refuted, _] = fuzz(Reasoning::Counting, pigeons);
    assert!(refuted > 0.8, "{refuted}");
}

#[test]
fn counting_refutes_partitions_that_leave_a_remainder() {
    let [refuted, _] = fuzz(Reasoning::Counting, partitions);
    assert!(refuted > 0.6, "{refuted}");
}

#[test]
fn breaking_symmetries_keeps_a_solution() {
    assert!(fuzz(Reasoning::Symmetry, symmetric).iter().all(|&share| share > 0.5));
}

#[test]
fn elimination_decides_parities_among_clauses() {
    assert!(fuzz(Reasoning::Parity, parities).iter().all(|&share| share > 0.8));
}

#[test]
fn simulation_decides_circuits() {
    assert!(fuzz(Reasoning::Simulation, circuit).iter().all(|&share| share > 0.9));
}

#[test]
fn no_specialist_errs_on_mixed_or_degenerate_formulas() {
    let [refuted, satisfied] =
        fuzz(Reasoning::Simulation, |random| vec![formulas::structured(random)]);
    assert!(refuted > 0.0 && satisfied > 0.0);
    let degenerate: [&[&[i32]]; 5] =
        [&[], &[&[]], &[&[1, -1]], &[&[2, 2], &[-2, 3]], &[&[1, 2], &[2, 1]]];
    for (formula, reasoning) in
        degenerate.map(formula).iter().flat_map(|own| ALL.map(|reasoning| (own, reasoning)))
    {
        let found = answer(reasoning, formula, &mut Random::seed_from_u64(0));
        assert!(found != Some(!is_satisfiable(formula, &[])));
    }
}
