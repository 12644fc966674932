//! The search as its callers see it. Solutions are checked against the problem as it was given.

use std::ops::ControlFlow;

use tailcut_instances::{
    Cell, Cnf, Generator, Holes, Lit, Square, Var,
    cover::{FormulaCover, SquareCover},
};

use super::*;

fn plenty() -> Budget {
    Budget::UNLIMITED.until_ticks(200_000_000)
}

fn square_with_holes(order: usize, holes: usize) -> Square {
    Generator::qwh(order, Holes::Count(holes)).generate(1).unwrap()
}

/// The cover laid out for each of the two walks.
fn layouts(cover: &Cover) -> [Layout; 2] {
    [Layout::new(cover), Layout::new(&Cover::Sets(cover.sets().into_owned()))]
}

fn solve(search: &mut LocalSearch) -> Assignment {
    let Some(Verdict::Satisfiable(chosen)) = search.advance(plenty(), None) else {
        panic!("no solution after {:?}", search.work());
    };
    chosen
}

#[derive(Default)]
struct Log {
    observations: Vec<Vec<f64>>,
    pauses: bool,
}

impl Observer for Log {
    fn observe(&mut self, _: Work, values: &[f64]) -> ControlFlow<()> {
        self.observations.push(values.to_vec());
        if self.pauses { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

#[test]
fn both_walks_complete_sparse_and_dense_squares() {
    for (order, holes) in [(1, 1), (2, 4), (5, 0), (10, 60), (20, 170), (30, 330), (65, 2200)] {
        let square = square_with_holes(order, holes);
        let reduced = SquareCover::new(&square);
        for layout in layouts(reduced.cover()) {
            square.check(&reduced.decode(&solve(&mut LocalSearch::new(&layout, 1)))).unwrap();
        }
    }
}

#[test]
fn the_last_row_column_and_symbol_of_the_largest_square_are_like_any_other() {
    let order = Square::ORDER_LIMIT;
    let mut square = Square::new(order).unwrap();
    for cell in square.cells().filter(|cell| cell.row < order - 16) {
        square.set(cell, Some((cell.row + cell.column) % order));
    }
    let reduced = SquareCover::new(&square);
    let chosen = solve(&mut LocalSearch::new(&Layout::new(reduced.cover()), 1));
    square.check(&reduced.decode(&chosen)).unwrap();
}

#[test]
fn restrictions_are_kept() {
    let mut square = Square::new(12).unwrap();
    for cell in square.cells() {
        let planted = (cell.row + cell.column) % 12;
        square.restrict(
            cell,
            (0..12).filter(|&s| s == planted || (s + cell.row * cell.column) % 4 > 0),
        );
    }
    let reduced = SquareCover::new(&square);
    for seed in 0..10 {
        let chosen = solve(&mut LocalSearch::new(&Layout::new(reduced.cover()), seed));
        square.check(&reduced.decode(&chosen)).unwrap();
    }
}

#[test]
fn a_board_is_tiled_with_pieces_of_unequal_size() {
    const SIDE: usize = 12;
    let mut covering: Vec<Vec<Lit>> = vec![Vec::new(); SIDE * SIDE];
    let bars = [3, 5].into_iter().flat_map(|length| {
        let starts = (0..SIDE).flat_map(move |lane| (0..=SIDE - length).map(move |at| (lane, at)));
        starts.flat_map(move |(lane, at)| {
            [(lane * SIDE + at, 1, length), (at * SIDE + lane, SIDE, length)]
        })
    });
    for (bar, (start, stride, length)) in bars.enumerate() {
        (0..length).for_each(|i| covering[start + i * stride].push(Var::from_index(bar).lit(true)));
    }
    let mut cnf = Cnf::default();
    for bars in covering {
        cnf.add_clause(&bars);
        for (count, &first) in bars.iter().enumerate() {
            bars[..count].iter().for_each(|&second| cnf.add_clause(&[!first, !second]));
        }
    }
    let found = FormulaCover::recognise(&cnf).unwrap();
    let chosen = solve(&mut LocalSearch::new(&Layout::new(found.cover()), 1));
    assert!(cnf.is_satisfied_by(&found.decode(&chosen)));
}

#[test]
fn a_square_that_the_filter_refutes_is_unsatisfiable() {
    let mut square = Square::new(2).unwrap();
    square.set(Cell::new(0, 0), Some(0));
    square.set(Cell::new(1, 1), Some(1));
    let mut search = LocalSearch::new(&Layout::new(SquareCover::new(&square).cover()), 1);
    assert_eq!(search.advance(plenty(), None), Some(Verdict::Unsatisfiable));
}

#[test]
fn a_run_depends_on_its_seed_and_not_on_pauses_observers_or_earlier_runs() {
    for layout in layouts(SquareCover::new(&square_with_holes(30, 330)).cover()) {
        let mut plain = LocalSearch::new(&layout, 7);
        let expected = solve(&mut plain);
        assert!(plain.work().nodes > 4 * STEPS_PER_ROUND);

        let mut troubled = LocalSearch::new(&layout, 8);
        assert_ne!(solve(&mut troubled), expected);
        let earlier = troubled.work();
        troubled.restart(7);
        let mut log = Log { pauses: true, ..Log::default() };
        let verdict = loop {
            let slice = Budget::UNLIMITED.until_ticks(troubled.work().ticks + 100);
            if let Some(verdict) = troubled.advance(slice, Some(&mut log)) {
                break verdict;
            }
        };
        assert_eq!(verdict, Verdict::Satisfiable(expected));
        assert_eq!(troubled.work() - earlier, plain.work());
        assert_eq!(log.observations.len() as u64, plain.work().nodes / STEPS_PER_ROUND);
        assert!(log.observations.iter().all(|values| values.len() == plain.probes().len()));
    }
}

#[test]
fn a_walk_that_has_gone_back_to_its_elite_ends_in_a_solution() {
    let square = Generator::qwh(34, Holes::Count(381)).balanced(true).generate(1).unwrap();
    let reduced = SquareCover::new(&square);
    let layout = Layout::new(reduced.cover());
    let lengths = (0..4).map(|seed| {
        let mut search = LocalSearch::new(&layout, seed);
        square.check(&reduced.decode(&solve(&mut search))).unwrap();
        search.work().nodes
    });
    assert!(lengths.max() > Some(200_000), "no run was long enough to save an elite square");
}

#[test]
fn a_run_finishes_exactly_when_its_work_is_below_the_cutoff() {
    for layout in layouts(SquareCover::new(&square_with_holes(20, 170)).cover()) {
        let mut whole = LocalSearch::new(&layout, 3);
        solve(&mut whole);
        let Work { nodes, backtracks, .. } = whole.work();
        let finishes = |budget| LocalSearch::new(&layout, 3).advance(budget, None).is_some();
        assert!(!finishes(plenty().until_nodes(nodes)));
        assert!(finishes(plenty().until_nodes(nodes + 1)));
        assert!(!finishes(plenty().until_backtracks(backtracks)));
        assert!(finishes(plenty().until_backtracks(backtracks + 1)));
    }
}
