//! Small random formulas, whose solutions are found by trying every assignment.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

#[derive(Clone, Default)]
pub struct Formula {
    pub variables: i32,
    pub clauses: Vec<Vec<i32>>,
    pub xors: Vec<Vec<i32>>,
}

pub fn random(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// A variable may come twice.
pub fn literals(count: usize, variables: i32, random: &mut impl Rng) -> Vec<i32> {
    let literal = |_| random.random_range(1..=variables) * [1, -1][random.random_range(0..2)];
    (0..count).map(literal).collect()
}

pub fn joined(literals: &[i32], separator: &str) -> String {
    Vec::from_iter(literals.iter().map(i32::to_string)).join(separator)
}

impl Formula {
    pub fn random(variables: i32, clauses: usize, xors: usize, random: &mut impl Rng) -> Self {
        let mut lines = |count, longest| {
            Vec::from_iter(
                (0..count).map(|_| literals(random.random_range(2..=longest), variables, random)),
            )
        };
        Self { variables, clauses: lines(clauses, 4), xors: lines(xors, 9) }
    }

    /// Independent XOR lines of about half of the variables, which leave `free` of them to choose, and
    /// one of their solutions.
    pub fn linear_system(variables: i32, free: i32, random: &mut impl Rng) -> (Self, Vec<i32>) {
        let solution =
            Vec::from_iter((1..=variables).map(|var| if random.random() { var } else { -var }));
        // The rows of a triangular matrix are independent, and stay so when one is added to another.
        let row = |pivot| (random.random::<u64>() | 1) << pivot;
        let mut rows = Vec::from_iter((0..variables - free).map(row));
        for (to, from) in (0..rows.len()).flat_map(|to| (0..to).map(move |from| (to, from))) {
            rows[to] ^= if random.random() { rows[from] } else { 0 };
        }
        let line = |row: u64| {
            let mut line = solution.clone();
            line.retain(|lit| row >> (lit.abs() - 1) & 1 == 1);
            line[0] *= if line.len() % 2 == 1 { 1 } else { -1 };
            line
        };
        (
            Self { variables, clauses: Vec::new(), xors: rows.into_iter().map(line).collect() },
            solution,
        )
    }

    pub fn parse(text: &str) -> Self {
        let mut formula = Self::default();
        for line in text.lines().filter(|line| !line.starts_with('c')) {
            let words = line.trim_start_matches('x').split_whitespace();
            let numbers = Vec::from_iter(
                words.filter_map(|word| word.parse().ok()).filter(|&n: &i32| n != 0),
            );
            match line.as_bytes()[0] {
                b'p' => formula.variables = numbers[0],
                b'x' => formula.xors.push(numbers),
                _ => formula.clauses.push(numbers),
            }
        }
        formula
    }

    pub fn text(&self) -> String {
        let mut text =
            format!("p cnf {} {}\n", self.variables, self.clauses.len() + self.xors.len());
        for (tag, lines) in [("", &self.clauses), ("x", &self.xors)] {
            text.extend(lines.iter().map(|line| format!("{tag}{} 0\n", joined(line, " "))));
        }
        text
    }

    #[must_use]
    pub fn assuming(&self, literals: &[i32]) -> Self {
        let mut formula = self.clone();
        formula.clauses.extend(literals.iter().map(|&lit| vec![lit]));
        formula
    }

    pub fn solutions(&self) -> BTreeSet<Vec<i32>> {
        let solution = |bits: u32| {
            let is_true = |lit: &&i32| (bits >> (lit.abs() - 1) & 1 == 1) == (**lit > 0);
            let holds = self.clauses.iter().all(|clause| clause.iter().any(|lit| is_true(&lit)))
                && self.xors.iter().all(|line| line.iter().filter(is_true).count() % 2 == 1);
            holds.then(|| {
                (1..=self.variables).map(|var| if is_true(&&var) { var } else { -var }).collect()
            })
        };
        (0..1 << self.variables).filter_map(solution).collect()
    }
}
