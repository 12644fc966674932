//! The seeds that other programs are given.

use tailcut_strategies::run_seed;

/// Stands for the seed in a command.
pub(crate) const SEED: &str = "{seed}";

/// The seed of run `index`, from 1 to just under two thousand million: MiniSat refuses 0, and
/// CaDiCaL anything larger. The size of the range is prime, so no seed repeats until all are used.
pub(crate) fn command_seed(seed: u64, index: u64) -> u64 {
    const RANGE: u64 = 1_999_999_973;
    let (first, stride) = (run_seed(seed, 0) % RANGE, run_seed(seed, 1) % (RANGE - 1) + 1);
    (first + index % RANGE * stride) % RANGE + 1
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn seeds_are_distinct_and_fit_every_solver() {
        // Random ones would collide about 20 times in so many.
        let seeds: HashSet<u64> = (0..300_000).map(|index| command_seed(7, index)).collect();
        assert_eq!(seeds.len(), 300_000);
        assert!(seeds.iter().all(|seed| (1..=2_000_000_000).contains(seed)));
    }
}
