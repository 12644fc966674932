//! What `--strategy` names in a comparison: one strategy, or a grid to choose one from.

use std::str::FromStr;

use tailcut_strategies::{SpecError, Strategy, quantity};

use crate::app::number::significant;

const OPTIMAL_FIXED: &str = "optimal-fixed";

/// The strategies whose first parameter is a length, which `--tune` then chooses.
const SCALED: [&str; 4] = ["fixed", "luby", "geometric", "frisch"];

/// The most strategies in one grid.
const GRID_LIMIT: usize = 1000;

/// A specification whose values may be lists or ranges: `luby:scale=1..1k,factor=2/3`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Contender {
    text: String,
    choice: Choice,
}

#[derive(Clone, Debug, PartialEq)]
enum Choice {
    Among(Vec<Strategy>),
    /// A strategy of this name, at the best of the lengths that suit the deadline.
    OfScale(&'static str),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum GridError {
    #[error(transparent)]
    Spec(#[from] SpecError),
    #[error("`{0}` is no range: write the smaller end first, as in 10..10k")]
    Range(String),
    #[error("`{0}` lacks a value beside a slash")]
    Gap(String),
    #[error("the grid has more than {GRID_LIMIT} strategies")]
    TooLarge,
}

impl Contender {
    pub(crate) fn optimal_fixed() -> Self {
        Self { text: OPTIMAL_FIXED.to_owned(), choice: Choice::OfScale("fixed") }
    }

    /// Those to compare when the user names none.
    pub(super) fn usual(with_model: bool) -> Vec<Self> {
        let learned = ["dynamic", "hybrid", "adaptive"].into_iter().filter(|_| with_model);
        let names = ["none", "luby", "geometric"].into_iter().chain(learned);
        names.map(|name| name.parse().expect("these are the names of strategies")).collect()
    }

    /// The same with its scale left to tuning, if it has one and no parameter was given.
    pub(super) fn with_open_scale(self) -> Self {
        match SCALED.into_iter().find(|name| name.eq_ignore_ascii_case(&self.text)) {
            Some("fixed") => Self::optimal_fixed(),
            Some(name) => Self { choice: Choice::OfScale(name), ..self },
            None => self,
        }
    }

    /// As the user wrote it.
    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn needs_tuning(&self) -> bool {
        !matches!(&self.choice, Choice::Among(grid) if grid.len() == 1)
    }

    pub(crate) fn is_learned(&self) -> bool {
        matches!(&self.choice, Choice::Among(grid) if grid.iter().any(Strategy::is_learned))
    }

    /// The strategies that it stands for. An open scale takes each of `lengths`.
    pub(super) fn candidates(&self, lengths: &[f64]) -> Vec<Strategy> {
        match &self.choice {
            Choice::Among(grid) => grid.clone(),
            Choice::OfScale(name) => lengths
                .iter()
                .filter_map(|length| format!("{name}:{length}").parse().ok())
                .collect(),
        }
    }
}

impl FromStr for Contender {
    type Err = GridError;

    fn from_str(text: &str) -> Result<Self, GridError> {
        let text = text.trim();
        if text.replace('_', "-").eq_ignore_ascii_case(OPTIMAL_FIXED) {
            return Ok(Self::optimal_fixed());
        }
        let (name, parameters) = text.split_once(':').unwrap_or((text, ""));
        let mut specs = vec![format!("{name}:")];
        for parameter in parameters.split(',') {
            let (key, values) = parameter.split_at(parameter.find('=').map_or(0, |at| at + 1));
            let items = Vec::from_iter(values.split(['/', '|']));
            if items.len() > 1 && items.iter().any(|item| item.trim().is_empty()) {
                return Err(GridError::Gap(parameter.to_owned()));
            }
            let values = items.into_iter().map(expand).collect::<Result<Vec<_>, _>>()?.concat();
            if specs.len() * values.len() > GRID_LIMIT {
                return Err(GridError::TooLarge);
            }
            specs = (specs.iter())
                .flat_map(|spec| values.iter().map(move |value| format!("{spec}{key}{value},")))
                .collect();
        }
        let grid = specs.iter().map(|spec| spec.parse()).collect::<Result<_, _>>()?;
        Ok(Self { text: text.to_owned(), choice: Choice::Among(grid) })
    }
}

/// A value as it is, or for `low..high` the doublings of `low` and then `high`.
fn expand(value: &str) -> Result<Vec<String>, GridError> {
    let Some((low, high)) = value.split_once("..") else { return Ok(vec![value.to_owned()]) };
    let (low, high) = (quantity::length(low).ok().zip(quantity::length(high).ok()))
        .filter(|(low, high)| low <= high)
        .ok_or_else(|| GridError::Range(value.to_owned()))?;
    let doublings = std::iter::successors(Some(low), |value| Some(value * 2.0));
    let values = doublings.take_while(|&value| value < high).chain([high]);
    Ok(values.map(|value| value.to_string()).collect())
}

/// The lengths that tuning tries for an open scale: from the deadline down.
#[derive(Clone, Copy)]
pub(super) struct Ladder {
    pub(super) ratio: f64,
    pub(super) rungs: i32,
}

impl Ladder {
    pub(super) fn below(self, deadline: f64, unit: tailcut_strategies::Unit) -> Vec<f64> {
        let rung = |rung| unit.round(significant(deadline / self.ratio.powi(rung), 2));
        let mut lengths: Vec<f64> =
            [deadline].into_iter().chain((1..self.rungs).map(rung)).collect();
        lengths.dedup();
        lengths
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngCore, SeedableRng};
    use tailcut_strategies::Unit;

    use super::*;

    fn grid(text: &str) -> Vec<String> {
        let contender: Contender = text.parse().unwrap();
        contender.candidates(&[30.0, 5.0]).iter().map(Strategy::to_string).collect()
    }

    #[test]
    fn lists_and_ranges_multiply() {
        assert_eq!(
            grid("fixed:10..50/1k"),
            ["fixed:10", "fixed:20", "fixed:40", "fixed:50", "fixed:1000"]
        );
        assert_eq!(
            grid("sequence:1/2,3|4"),
            ["1,3", "1,4", "2,3", "2,4"].map(|x| format!("sequence:{x}"))
        );
        assert_eq!(grid("luby:factor=2/3"), ["luby:scale=1,factor=2", "luby:scale=1,factor=3"]);
        assert_eq!(grid("Optimal_Fixed"), ["fixed:30", "fixed:5"]);
        assert_eq!(grid("none"), ["none"]);
    }

    #[test]
    fn bad_grids_are_refused() {
        for text in ["fixed:9..1", "fixed:0..9", "fixed:1/", "luby:1..1e30,factor=1..1e30", "lub"] {
            assert!(text.parse::<Contender>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_ladder_of_counts_ends_at_one() {
        let ladder = Ladder { ratio: 4.0, rungs: 7 };
        assert_eq!(ladder.below(125.0, Unit::Nodes), [125.0, 31.0, 8.0, 2.0, 1.0]);
    }

    #[test]
    fn no_mutated_grid_panics() {
        let rounds =
            std::env::var("TAILCUT_FUZZ_ROUNDS").map_or(3000, |text| text.parse().unwrap());
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut below = |bound: usize| random.next_u64() as usize % bound;
        let pieces = ["..", "/", ",", "=", ":", "0", "1e308", "1e-320", "é", "k", "-", ""];
        for _ in 0..rounds {
            let mut text: Vec<String> =
                "luby:scale=1..8/20,factor=2/3".chars().map(String::from).collect();
            for _ in 0..=below(3) {
                let at = below(text.len());
                text[at] = pieces[below(pieces.len())].to_owned();
            }
            if let Ok(contender) = text.concat().parse::<Contender>() {
                assert!((1..=GRID_LIMIT).contains(&contender.candidates(&[]).len()));
            }
        }
    }
}
