//! The library's enums as values of flags, with their lines in `--help`.

use clap::{ValueEnum, builder::PossibleValue};

use crate::{Engine, OnRestart, ProofFormat};

impl ValueEnum for Engine {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(match self {
            Self::Auto => "The mix of engines that suits the problem",
            Self::Cdcl => "Conflict-driven clause learning",
            Self::Lookahead => "Backtracking with look-ahead, and no learning",
            Self::Local => "Local search, which cannot prove that there is no solution",
            Self::Cubes => "Cube and conquer, which shows its progress and can be resumed",
            Self::Weighted => "Local search with clause weights",
            Self::Counting => "Adds up cardinality constraints to show that there is no solution",
            Self::Symmetry => "Clause learning with the formula's symmetries broken",
            Self::Parity => "Clause learning with Gaussian elimination on parity constraints",
            Self::Simulation => "Tries every input of a circuit that has few",
        }))
    }
}

impl ValueEnum for OnRestart {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Keep, Self::Forget]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Keep => PossibleValue::new("keep")
                .help("It keeps what it has learned, and the strategy replaces its own restarts"),
            Self::Forget => PossibleValue::new("forget")
                .help("It drops its variable order, phases and learned clauses (a cold restart)"),
        })
    }
}

impl ValueEnum for ProofFormat {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Text, Self::Binary]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Text => PossibleValue::new("text").help("One step a line, as in DIMACS"),
            Self::Binary => PossibleValue::new("binary")
                .help("The shorter encoding that drat-trim and rate also read"),
        })
    }
}
