//! Describes a problem to the predictor: a hash of its content, and a few numbers.

use tailcut_instances::{Cnf, Problem, Square, cover::SquareCover};
use tailcut_predictor::Subject;
use tailcut_strategies::{Probe, run_seed};

/// The problem called `name`, as `engine` with these probes sees it. It takes a pass or two over
/// the problem.
pub(crate) fn subject(name: &str, problem: &Problem, engine: &str, probes: &[Probe]) -> Subject {
    let (fingerprint, features) = match problem {
        Problem::Cnf(cnf) => (formula_hash(cnf), formula_features(cnf)),
        Problem::Square(square) => (square_hash(square), square_features(square)),
    };
    Subject::new(name, engine, probes).with_fingerprint(fingerprint).with_features(features)
}

fn formula_features(cnf: &Cnf) -> Vec<(&'static str, f64)> {
    let (mut binary, mut ternary, mut horn, mut positive) = (0, 0, 0, 0);
    for clause in cnf.clauses() {
        let positives = clause.iter().filter(|lit| lit.is_positive()).count();
        binary += usize::from(clause.len() == 2);
        ternary += usize::from(clause.len() == 3);
        horn += usize::from(positives <= 1);
        positive += positives;
    }
    let (variables, clauses, literals) =
        (cnf.variable_count(), cnf.clause_count(), cnf.literal_count());
    vec![
        ("variables", variables as f64),
        ("clauses", clauses as f64),
        ("clauses_per_variable", ratio(clauses, variables)),
        ("clause_length", ratio(literals, clauses)),
        ("binary_share", ratio(binary, clauses)),
        ("ternary_share", ratio(ternary, clauses)),
        ("horn_share", ratio(horn, clauses)),
        ("positive_share", ratio(positive, literals)),
    ]
}

fn square_features(square: &Square) -> Vec<(&'static str, f64)> {
    let (order, holes) = (square.order(), square.hole_count());
    let mut givens = vec![0; 2 * order];
    for (cell, _) in square.givens() {
        givens[cell.row] += 1;
        givens[order + cell.column] += 1;
    }
    let mean = order as f64 - ratio(holes, order);
    let variance = givens.iter().map(|&count| (f64::from(count) - mean).powi(2)).sum::<f64>()
        / givens.len() as f64;
    let filtered = SquareCover::new(square);
    let (candidates, lines) = (filtered.cover().candidate_count(), filtered.cover().line_count());
    let lines_per_cell = 3 + usize::from(square.boxes().is_some());
    vec![
        ("order", order as f64),
        ("holes", holes as f64),
        // Squares of all orders are hardest where this is about 1.7.
        ("scaled_holes", holes as f64 / (order as f64).powf(1.55)),
        ("imbalance", variance.sqrt()),
        ("candidates", candidates as f64),
        ("candidates_per_open_cell", ratio(lines_per_cell * candidates, lines)),
        ("open_share_of_holes", ratio(lines, lines_per_cell * holes)),
    ]
}

pub(super) fn formula_hash(cnf: &Cnf) -> u64 {
    let words =
        cnf.clauses().flat_map(|clause| clause.iter().map(|lit| lit.index() + 1).chain([0]));
    hash(cnf.variable_count(), words)
}

fn square_hash(square: &Square) -> u64 {
    let contents = square.cells().map(|cell| square.get(cell).map_or(0, |symbol| symbol + 1));
    let symbols = if square.is_restricted() { square.order() } else { 0 };
    let lists = square
        .cells()
        .flat_map(|cell| (0..symbols).map(move |symbol| usize::from(square.allows(cell, symbol))));
    let boxes = square.boxes().into_iter().flat_map(|boxes| [boxes.rows(), boxes.columns()]);
    hash(square.order(), contents.chain(lists).chain(boxes))
}

/// Logs and checkpoints keep this hash, so it must not change between releases, as the standard library's may.
fn hash(size: usize, words: impl Iterator<Item = usize>) -> u64 {
    words.fold(size as u64, |hash, word| run_seed(hash, word as u64))
}

fn ratio(over: usize, under: usize) -> f64 {
    over as f64 / under.max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn boxes_change_a_fingerprint_and_that_of_a_plain_square_is_as_released() {
        let Ok(Problem::Square(plain)) = "1...\n....\n....\n....".parse() else { unreachable!() };
        assert_eq!(square_hash(&plain), 0x94ab_2412_56a6_de02);
        let sudoku = plain.clone().with_boxes("2x2".parse().unwrap()).unwrap();
        assert_ne!(square_hash(&sudoku), square_hash(&plain));
    }
}
