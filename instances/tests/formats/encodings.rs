use tailcut_instances::{Cell, Encoding, EncodingForm, Format, Generator, Holes, Square};
use varisat::{ExtendFormula, Lit, Solver};

use crate::{clauses, cnf, square, written};

const FORMS: [EncodingForm; 2] = [EncodingForm::Minimal, EncodingForm::Extended];

/// Counts the models of an encoding with Varisat, and checks that each is a completion.
fn count_models(square: &Square, form: EncodingForm) -> usize {
    let encoding = Encoding::new(square);
    let mut solver = Solver::new();
    for clause in clauses(&encoding.to_cnf(form).unwrap()) {
        let clause: Vec<_> =
            clause.iter().map(|&number| Lit::from_dimacs(number as isize)).collect();
        solver.add_clause(&clause);
    }
    let mut count = 0;
    while solver.solve().unwrap() {
        let model = solver.model().unwrap();
        let is_true = |index| model.contains(&Lit::from_index(index, true));
        square
            .check(&encoding.decode(&(0..encoding.variable_count()).map(is_true).collect()))
            .unwrap();
        solver.add_clause(&model.iter().map(|&lit| !lit).collect::<Vec<_>>());
        count += 1;
    }
    count
}

fn count_by_backtracking(square: &mut Square) -> usize {
    if square.clash().is_some() {
        return 0;
    }
    let Some(hole) = square.cells().find(|&cell| square.get(cell).is_none()) else { return 1 };
    let mut count = 0;
    for symbol in 0..square.order() {
        square.set(hole, Some(symbol));
        count += if square.allows(hole, symbol) { count_by_backtracking(square) } else { 0 };
    }
    square.set(hole, None);
    count
}

#[test]
fn the_empty_squares_have_the_known_numbers_of_completions() {
    for (order, expected) in [(1, 1), (2, 2), (3, 12), (4, 576)] {
        for form in FORMS {
            assert_eq!(count_models(&Square::new(order).unwrap(), form), expected);
        }
    }
}

#[test]
fn models_are_exactly_the_completions() {
    let mut without_completion = 0;
    for seed in 0..120 {
        let mut square =
            Generator::qcp(5, Holes::Count(15 + seed as usize % 4)).generate(seed).unwrap();
        if seed % 2 == 0 {
            let hole = square.cells().find(|&cell| square.get(cell).is_none()).unwrap();
            square.restrict(hole, [0, 2, 3]);
        }
        let expected = count_by_backtracking(&mut square);
        without_completion += usize::from(expected == 0);
        assert_eq!(FORMS.map(|form| count_models(&square, form)), [expected; 2], "{square}");
    }
    assert!((10..110).contains(&without_completion), "{without_completion}");
}

#[test]
fn only_what_is_open_has_a_variable() {
    let square = square("1 .\n. .");
    let encoding = Encoding::new(&square);
    assert_eq!(encoding.variable(Cell::new(0, 1), 0), None);
    let minimal = clauses(&encoding.to_cnf(EncodingForm::Minimal).unwrap());
    assert_eq!(minimal, [vec![1], vec![2], vec![3, 4], vec![-2, -4], vec![-1, -4]]);
    assert_eq!(
        cnf(written(square, Format::Dimacs)),
        encoding.to_cnf(EncodingForm::Extended).unwrap()
    );
}

#[test]
fn clashing_givens_are_the_empty_clause() {
    for form in FORMS {
        assert_eq!(clauses(&Encoding::new(&square("1 2\n1 2")).to_cnf(form).unwrap()), [[0; 0]]);
    }
}

#[test]
fn an_encoding_past_the_limit_is_refused() {
    let encoding = Encoding::new(&Square::new(256).unwrap());
    assert_eq!(encoding.variable(Cell::new(255, 255), 255).unwrap().index(), (1 << 24) - 1);
    assert!(encoding.to_cnf(EncodingForm::Minimal).is_err());
}
