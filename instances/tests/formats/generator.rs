use std::collections::HashMap;

use tailcut_instances::{Cell, GenerateError, Generator, Holes, Square};

/// Asserts that `kinds` outcomes all occur, and equally often by Pearson's test at four deviations.
#[track_caller]
fn assert_uniform(kinds: usize, outcome: impl Fn(u64) -> String) {
    const EXPECTED: usize = 40;
    let mut counts = HashMap::new();
    (0..kinds * EXPECTED)
        .for_each(|seed| *counts.entry(outcome(seed as u64)).or_insert(0.0) += 1.0);
    assert_eq!(counts.len(), kinds);
    let deviation = |count: &f64| (count - EXPECTED as f64).powi(2) / EXPECTED as f64;
    let (statistic, freedom) = (counts.values().map(deviation).sum::<f64>(), kinds as f64 - 1.0);
    assert!(statistic < freedom + 4.0 * (2.0 * freedom).sqrt(), "{statistic} for {kinds} kinds");
}

fn full(order: usize, seed: u64) -> Square {
    Generator::qwh(order, Holes::Count(0)).generate(seed).unwrap()
}

#[test]
fn all_small_squares_are_equally_likely() {
    for (order, squares) in [(2, 2), (3, 12), (4, 576)] {
        assert_uniform(squares, |seed| full(order, seed).to_string());
    }
}

/// Shuffling one square cannot pass this: the 56 reduced squares fall into two isotopy classes.
#[test]
fn all_reduced_squares_of_order_five_are_equally_likely() {
    assert_uniform(56, |seed| {
        let square = full(5, seed);
        let at = |row, column| square.get(Cell::new(row, column)).unwrap();
        let mut columns = [0, 1, 2, 3, 4];
        columns.sort_by_key(|&column| at(0, column));
        let mut rows = [0, 1, 2, 3, 4].map(|row| columns.map(|column| at(row, column)));
        rows.sort();
        format!("{rows:?}")
    });
}

/// A uniform square has about n^2/4 subsquares of order 2. The chain starts with none at odd orders.
#[test]
fn large_squares_forget_where_the_chain_started() {
    let (order, samples) = (31, 20);
    let pairs = || (0..order).flat_map(|first| (0..first).map(move |second| (first, second)));
    let mut subsquares = 0;
    for square in (0..samples).map(|seed| full(order, seed)) {
        let at = |row, column| square.get(Cell::new(row, column));
        for (top, bottom) in pairs() {
            let is_subsquare = |&(left, right): &(usize, usize)| {
                at(top, left) == at(bottom, right) && at(top, right) == at(bottom, left)
            };
            subsquares += pairs().filter(is_subsquare).count();
        }
    }
    let ratio = subsquares as f64 / samples as f64 / (order * order / 4) as f64;
    assert!((0.9..1.1).contains(&ratio), "{ratio}");
}

#[test]
fn all_patterns_of_holes_are_equally_likely() {
    let pattern = |generator: Generator, seed| {
        generator.generate(seed).unwrap().to_string().replace(char::is_numeric, "#")
    };
    assert_uniform(36, |seed| pattern(Generator::qwh(3, Holes::Count(2)), seed));
    // There are 90 matrices of order 4 with two ones in every row and column.
    assert_uniform(90, |seed| pattern(Generator::qwh(4, Holes::Count(8)).balanced(true), seed));
}

#[test]
fn squares_have_their_holes_and_no_clash() {
    for (order, holes) in
        (1..8).flat_map(|order| (0..=order * order).map(move |holes| (order, holes)))
    {
        for kind in [Generator::qwh, Generator::qcp] {
            let generator = kind(order, Holes::Count(holes));
            let [scattered, balanced] = [false, true]
                .map(|balanced| generator.balanced(balanced).generate(holes as u64).unwrap());
            for square in [&scattered, &balanced] {
                assert_eq!((square.hole_count(), square.clash()), (holes, None));
            }
            for line in 0..order {
                let holes_where = |test: &dyn Fn(&Cell) -> bool| {
                    balanced
                        .cells()
                        .filter(test)
                        .filter(|&cell| balanced.get(cell).is_none())
                        .count()
                };
                for count in [
                    holes_where(&|cell| cell.row == line),
                    holes_where(&|cell| cell.column == line),
                ] {
                    assert!((holes / order..=holes.div_ceil(order)).contains(&count), "{balanced}");
                }
            }
        }
    }
}

#[test]
fn the_largest_order_is_latin() {
    assert_eq!(Square::new(256).unwrap().check(&full(256, 1)), Ok(()));
}

#[test]
fn seeds_give_the_same_squares_for_good() {
    let rows = |generator: Generator| {
        generator.generate(2026).unwrap().to_string().replace(' ', "").replace('\n', " ")
    };
    let holes = Holes::Count(10);
    let squares = [
        Generator::qwh(5, holes),
        Generator::qwh(5, holes).balanced(true),
        Generator::qcp(5, holes),
    ];
    assert_eq!(
        squares.map(rows),
        [
            "3..0. 1.3.. .02.1 .3412 .1043 ",
            ".34.0 .1.43 0..14 402.. 3.10. ",
            "4..2. 3.0.. .32.4 .4301 .2143 "
        ]
    );
}

#[test]
fn holes_are_a_count_or_a_share() {
    let count = |order, text: &str| Generator::qwh(order, text.parse().unwrap()).hole_count();
    assert_eq!(count(37, "33%"), Ok(452));
    assert_eq!(count(10, "12,5 %"), Ok(13));
    assert_eq!(count(3, "9"), Ok(9));
    assert_eq!(count(3, "10"), Err(GenerateError::Holes(Holes::Count(10), 3)));
    assert!(count(0, "0").is_err() && count(257, "0").is_err());
    for text in ["", "-1", "0.3", "101%", "nan%"] {
        assert!(text.parse::<Holes>().is_err(), "{text}");
    }
}
