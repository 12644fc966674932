//! Reductions must keep exactly the solutions. Plain enumeration is the judge.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use varisat::ExtendFormula;

use super::*;
use crate::{Assignment, Cell, Encoding, EncodingForm, Generator, Holes, Lit, Square, Var};

type Clauses = Vec<Vec<Lit>>;

#[test]
fn the_filter_keeps_just_the_edges_of_perfect_matchings() {
    fn mark(domains: &[BitSet], taken: &mut Vec<usize>, used: &mut [BitSet]) {
        let Some(domain) = domains.get(taken.len()) else {
            return used.iter_mut().zip(taken).for_each(|(used, value)| used.insert(*value));
        };
        for value in domain.members() {
            if !taken.contains(&value) {
                taken.push(value);
                mark(domains, taken, used);
                taken.pop();
            }
        }
    }
    let random = &mut Random::seed_from_u64(1);
    for _ in 0..500 {
        let mut domain = || (0..3).map(|_| random.random_range(0..7)).collect();
        let domains: Vec<BitSet> = (0..7).map(|_| domain()).collect();
        let mut used = vec![BitSet::EMPTY; 7];
        mark(&domains, &mut Vec::new(), &mut used);
        assert_eq!(all_different::supported(&domains), (!used[0].is_empty()).then_some(used));
    }
}

#[test]
fn a_square_and_its_cover_have_the_same_solutions() {
    let random = &mut Random::seed_from_u64(2);
    let mut outcomes = BTreeSet::new();
    for _ in 0..300 {
        let square = damaged_square(random);
        let reduced = SquareCover::new(&square);
        let cover = reduced.cover();
        let found = models(&cover.encode());
        found.iter().for_each(|model| square.check(&reduced.decode(model)).unwrap());
        assert_eq!(found.len(), count_completions(&mut square.clone()), "{square}");
        outcomes.insert((cover.is_refuted(), found.len().min(2)));
    }
    assert!(outcomes.is_superset(&[(true, 0), (false, 1), (false, 2)].into()));
}

#[test]
fn filtering_reaches_a_fixed_point() {
    let mut unfinished = 0;
    for seed in 0..20 {
        let square = Generator::qwh(20, Holes::Count(145)).generate(seed).unwrap();
        let reduced = SquareCover::new(&square);
        let Cover::Latin(latin) = reduced.cover() else { panic!("it has a completion") };
        unfinished += usize::from(latin.candidate_count() > 0);
        for (plane, variable, value) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            let mut planes = vec![vec![BitSet::EMPTY; 20]; 20];
            latin.candidates().for_each(|at| planes[at[plane]][at[variable]].insert(at[value]));
            for domains in planes {
                assert_eq!(all_different::supported(&domains), Some(domains));
            }
        }
    }
    // A square that the filter completes has no plane left to check.
    assert!(unfinished >= 5, "{unfinished}");
}

#[test]
fn a_line_of_any_length_has_a_model_for_each_candidate_and_the_promised_size() {
    for length in [0, 1, 2, 20, 21, 50, 450] {
        let mut candidates = Lists::new();
        (0..length).for_each(|_| candidates.push([0]));
        let cover = Cover::Sets(Sets::new(candidates, 1));
        let cnf = cover.encode();
        assert_eq!(cnf.literal_count(), cover.encoded_literals());
        let chosen =
            |model: &Assignment| model.literals().take(length).filter(|l| l.is_positive()).count();
        assert_eq!(models(&cnf).iter().map(chosen).collect::<Vec<_>>(), vec![1; length]);
    }
}

#[test]
fn a_shuffled_square_is_recognised_as_the_same_cover() {
    let random = &mut Random::seed_from_u64(3);
    for (seed, (order, holes)) in (0..).zip([(6, 36), (12, 90), (20, 180), (30, 320), (35, 405)]) {
        let square = Generator::qwh(order, Holes::Count(holes)).generate(seed).unwrap();
        let expected = SquareCover::new(&square).cover().candidate_count();
        let mut formulas = Vec::from(
            [EncodingForm::Minimal, EncodingForm::Extended].map(|form| encoded(&square, form)),
        );
        if order <= 20 {
            formulas.extend([false, true].map(|is_extended| with_units(&square, is_extended)));
        }
        for clauses in formulas {
            let found = FormulaCover::recognise(&shuffled(clauses, random)).unwrap();
            assert!(matches!(found.cover(), Cover::Latin(_)), "order {order}");
            assert_eq!(found.cover().candidate_count(), expected);
        }
    }
}

#[test]
fn sudoku_and_tilings_are_recognised() {
    // There are 288 Sudoku grids of side 4, and 36 ways to tile a 4 × 4 board with dominoes.
    let sudoku = (0..64).map(|i| {
        let (row, column, digit) = (i / 16, i / 4 % 4, i % 4);
        let block = row / 2 * 2 + column / 2;
        vec![i / 4, 16 + 4 * row + digit, 32 + 4 * column + digit, 48 + 4 * block + digit]
    });
    let across = (0..16).filter(|cell| cell % 4 < 3).map(|cell| vec![cell, cell + 1]);
    let dominoes = across.chain((0..12).map(|cell| vec![cell, cell + 4]));
    for (candidates, count) in [(sudoku.collect::<Vec<_>>(), 288), (dominoes.collect(), 36)] {
        let cnf = shuffled(spelled_out(&candidates, |_| true), &mut Random::seed_from_u64(4));
        assert_eq!(decoded_models(&FormulaCover::recognise(&cnf).unwrap(), &cnf), count);
    }
}

#[test]
fn whatever_is_recognised_has_the_models_of_its_formula() {
    let random = &mut Random::seed_from_u64(5);
    let (mut recognised, mut refused) = (0, 0);
    for _ in 0..1500 {
        let form = if random.random() { EncodingForm::Minimal } else { EncodingForm::Extended };
        let mut clauses = encoded(&damaged_square(random), form);
        for _ in 0..random.random_range(0..3) {
            mutate(&mut clauses, random);
        }
        let cnf = shuffled(clauses, random);
        let Some(found) = FormulaCover::recognise(&cnf) else {
            refused += 1;
            continue;
        };
        recognised += 1;
        assert_eq!(decoded_models(&found, &cnf), models(&cnf).len(), "{cnf:?}");
    }
    assert!(recognised > 300 && refused > 300, "{recognised} recognised, {refused} refused");
}

/// A small square with holes, and perhaps a wrong given or some restrictions.
fn damaged_square(random: &mut Random) -> Square {
    let order = random.random_range(3..=6);
    let holes = Holes::Count(order * order * 3 / 5 + random.random_range(0..3));
    let mut square = Generator::qwh(order, holes).generate(random.random()).unwrap();
    for _ in 0..random.random_range(0..3) {
        let [row, column, symbol] = [(); 3].map(|()| random.random_range(0..order));
        if random.random_ratio(1, 4) {
            square.set(Cell::new(row, column), Some(symbol));
        } else {
            square.restrict(Cell::new(row, column), (0..order).filter(|&other| other != symbol));
        }
    }
    square
}

fn count_completions(square: &mut Square) -> usize {
    if square.clash().is_some() || square.givens().any(|(cell, s)| !square.allows(cell, s)) {
        return 0;
    }
    let Some(hole) = square.cells().find(|&cell| square.get(cell).is_none()) else { return 1 };
    let counts = (0..square.order()).map(|symbol| {
        square.set(hole, Some(symbol));
        count_completions(square)
    });
    let count = counts.sum();
    square.set(hole, None);
    count
}

/// The number of solutions of the cover, each of which must decode to a model of its own.
fn decoded_models(found: &FormulaCover, cnf: &Cnf) -> usize {
    let solutions = models(&found.cover().encode());
    let decoded = solutions.iter().map(|solution| found.decode(solution));
    let checked = decoded.inspect(|model| assert!(cnf.is_satisfied_by(model), "{cnf:?}"));
    let distinct: BTreeSet<Vec<Lit>> = checked.map(|model| model.literals().collect()).collect();
    assert_eq!(distinct.len(), solutions.len());
    distinct.len()
}

/// All models, where variables in no clause are false.
fn models(cnf: &Cnf) -> Vec<Assignment> {
    let theirs = |literal: Lit| varisat::Lit::from_dimacs(literal.to_dimacs() as isize);
    let used: BTreeSet<Var> = cnf.clauses().flatten().map(|literal| literal.var()).collect();
    let mut solver = varisat::Solver::new();
    for clause in cnf.clauses() {
        solver.add_clause(&clause.iter().copied().map(theirs).collect::<Vec<_>>());
    }
    let mut models = Vec::new();
    while solver.solve().unwrap() {
        let mut values = vec![false; cnf.variable_count()];
        let mut model = solver.model().unwrap();
        model.retain(|literal| used.contains(&Var::from_index(literal.index())));
        model.iter().for_each(|literal| values[literal.index()] = literal.is_positive());
        solver.add_clause(&model.into_iter().map(|literal| !literal).collect::<Vec<_>>());
        models.push(values.into_iter().collect());
    }
    models
}

fn encoded(square: &Square, form: EncodingForm) -> Clauses {
    Encoding::new(square).to_cnf(form).unwrap().clauses().map(<[Lit]>::to_vec).collect()
}

/// The textbook encoding: a variable for every triple, and a unit clause for every given.
fn with_units(square: &Square, is_extended: bool) -> Clauses {
    let n = square.order();
    let lines = |i| vec![i / n, (n + i / n / n) * n + i % n, (2 * n + i / n % n) * n + i % n];
    let candidates: Vec<_> = (0..n * n * n).map(lines).collect();
    let mut clauses = spelled_out(&candidates, |line| is_extended || line < n * n);
    let index = |(cell, symbol): (Cell, usize)| (cell.row * n + cell.column) * n + symbol;
    clauses.extend(square.givens().map(|given| vec![Var::from_index(index(given)).lit(true)]));
    clauses
}

/// The conflicts of every line, and the choices of some.
fn spelled_out(candidates: &[Vec<usize>], has_choice: impl Fn(usize) -> bool) -> Clauses {
    let mut lines = vec![Vec::new(); candidates.iter().flatten().max().unwrap() + 1];
    for (candidate, on) in candidates.iter().enumerate() {
        on.iter().for_each(|&line| lines[line].push(Var::from_index(candidate).lit(true)));
    }
    let mut clauses = Vec::new();
    for (index, line) in lines.into_iter().enumerate() {
        for (count, &first) in line.iter().enumerate() {
            clauses.extend(line[..count].iter().map(|&second| vec![!first, !second]));
        }
        clauses.extend(has_choice(index).then_some(line));
    }
    clauses
}

fn mutate(clauses: &mut Clauses, random: &mut Random) {
    let literals: Vec<Lit> = clauses.iter().flatten().copied().collect();
    if literals.is_empty() {
        return;
    }
    let [first, second] = [(); 2].map(|()| literals[random.random_range(0..literals.len())]);
    let index = random.random_range(0..clauses.len());
    match random.random_range(0..6) {
        0 => drop(clauses.swap_remove(index)),
        1 => drop(clauses[index].pop()),
        2 => clauses[index].push(first),
        3 => clauses.push(clauses[index].clone()),
        4 => clauses.push(vec![first]),
        _ => clauses.push(vec![first, second]),
    }
}

/// Renames the variables, flips signs, and reorders clauses and literals.
fn shuffled(mut clauses: Clauses, random: &mut Random) -> Cnf {
    let count = clauses.iter().flatten().map(|literal| literal.var().index() + 1).max();
    let mut names: Vec<Lit> =
        (0..count.unwrap_or(0)).map(|index| Var::from_index(index).lit(random.random())).collect();
    names.shuffle(random);
    clauses.shuffle(random);
    let mut cnf = Cnf::default();
    for mut clause in clauses {
        for literal in &mut clause {
            let name = names[literal.var().index()];
            *literal = if literal.is_positive() { name } else { !name };
        }
        clause.shuffle(random);
        cnf.add_clause(&clause);
    }
    cnf
}
