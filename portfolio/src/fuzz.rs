//! Damaged copies of a text, for the tests of parsers.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const INSERTS: [&str; 16] = [
    "\"",
    "\\",
    "%",
    ";",
    "\n",
    "é",
    "[",
    "]",
    "{",
    "=",
    "-",
    "..",
    " 0",
    "nan",
    "1e999",
    "9223372036854775807",
];

/// 2,000 seeded mutants, or as many as `TAILCUT_FUZZ_ROUNDS` says.
pub(crate) fn mutants(text: &str) -> impl Iterator<Item = String> {
    let count = std::env::var("TAILCUT_FUZZ_ROUNDS").map_or(2000, |count| count.parse().unwrap());
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    (0..count).map(move |_| {
        let mut mutant: Vec<char> = text.chars().collect();
        for _ in 0..random.random_range(1..4) {
            let start = random.random_range(0..=mutant.len());
            let end = mutant.len().min(start + random.random_range(0..12));
            let replacement: Vec<char> = match random.random_range(0..3) {
                0 => Vec::new(),
                1 => mutant[start..end].repeat(2),
                _ => INSERTS[random.random_range(0..INSERTS.len())].chars().collect(),
            };
            mutant.splice(start..end, replacement);
        }
        mutant.into_iter().collect()
    })
}
