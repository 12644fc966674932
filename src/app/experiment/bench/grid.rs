//! What `--strategy` names in a comparison: one strategy, or a grid to choose one from.

use std::str::FromStr;

use tailcut_strategies::{
    SpecError, Strategy, Unit,
    quantity::{Length, QuantityError, UnitMismatch},
};

use crate::app::number::significant;

const OPTIMAL_FIXED: &str = "optimal-fixed";

/// The strategies whose first parameter is a length, which `--tune` then chooses.
const SCALED: [&str; 4] = ["fixed", "luby", "geometric", "frisch"];

/// The most strategies in one grid.
const GRID_LIMIT: usize = 1000;

/// A specification whose values may be lists or ranges: `luby:scale=1..1k,factor=2/3`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StrategyGrid {
    text: String,
    choice: Choice,
}

#[derive(Clone, Debug, PartialEq)]
enum Choice {
    Among(Vec<Strategy>),
    /// The strategy of this name, with its scale chosen from a [`ScaleGrid`].
    TunedScale(&'static str),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum GridError {
    #[error(transparent)]
    Spec(#[from] SpecError),
    #[error(transparent)]
    Quantity(#[from] QuantityError),
    #[error("`{0}` mixes times with bare numbers: give each value its unit, as in 10ms/20ms")]
    MixedUnits(String),
    #[error("`{0}` is not a range: write the smaller end first, as in 10..10k")]
    Range(String),
    #[error("`{0}` lacks a value beside a slash")]
    Gap(String),
    #[error("the grid has more than {GRID_LIMIT} strategies")]
    TooLarge,
}

impl StrategyGrid {
    pub(crate) fn optimal_fixed() -> Self {
        Self { text: OPTIMAL_FIXED.to_owned(), choice: Choice::TunedScale("fixed") }
    }

    /// Those to compare when the user names none. `scale` replaces the strategies' own.
    pub(super) fn usual(scale: Option<f64>, with_model: bool) -> Vec<Self> {
        let scale = scale.map(|scale| format!(":scale={scale}")).unwrap_or_default();
        let growing = ["luby", "geometric"].map(|name| format!("{name}{scale}"));
        let learned = ["dynamic", "hybrid", "adaptive"].into_iter().filter(|_| with_model);
        let specs = ["none"].into_iter().chain(growing.iter().map(String::as_str)).chain(learned);
        specs
            .map(|spec| spec.parse().expect("these are strategies, with a positive scale"))
            .collect()
    }

    /// The same with its scale left to tuning, if it has one and no parameter was given.
    pub(super) fn with_tuned_scale(self) -> Self {
        match SCALED.into_iter().find(|name| name.eq_ignore_ascii_case(&self.text)) {
            Some("fixed") => Self::optimal_fixed(),
            Some(name) => Self { choice: Choice::TunedScale(name), ..self },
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

    /// Seconds, if any of its values is a time.
    pub(super) fn unit(&self) -> Option<Unit> {
        let Choice::Among(grid) = &self.choice else { return None };
        grid.iter().find_map(Strategy::unit)
    }

    /// The strategies that it stands for, in `unit`. A scale that is left to tuning takes each of `scales`.
    pub(super) fn candidates(
        &self,
        scales: &[f64],
        unit: Unit,
    ) -> Result<Vec<Strategy>, UnitMismatch> {
        let strategies = match &self.choice {
            Choice::Among(grid) => grid.clone(),
            Choice::TunedScale(name) => {
                scales.iter().filter_map(|scale| format!("{name}:{scale}").parse().ok()).collect()
            }
        };
        strategies.iter().map(|strategy| strategy.in_unit(unit)).collect()
    }
}

impl FromStr for StrategyGrid {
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
            if mixes_units(values) {
                return Err(GridError::MixedUnits(values.to_owned()));
            }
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
    let [low, high]: [Length; 2] = [low.parse()?, high.parse()?];
    let suffix = if low.unit().or(high.unit()).is_some() { "s" } else { "" };
    let (low, high) = (amount(low), amount(high));
    if low > high {
        return Err(GridError::Range(value.to_owned()));
    }
    let doublings = std::iter::successors(Some(low), |value| Some(value * 2.0));
    let values = doublings.take_while(|&value| value < high).chain([high]);
    Ok(values.map(|value| format!("{value}{suffix}")).collect())
}

/// Whether a bare number stands beside a time that is not written in seconds. The first value of
/// `10/20ms` would be read as 10 seconds, which is hardly meant.
fn mixes_units(values: &str) -> bool {
    let texts = values.split(['/', '|']).flat_map(|item| item.split(".."));
    let lengths = texts.filter_map(|text| Some((text.trim(), text.parse::<Length>().ok()?)));
    let (times, bare): (Vec<_>, Vec<_>) = lengths.partition(|(_, length)| length.unit().is_some());
    let is_in_seconds = |&(text, length): &(&str, Length)| {
        text.trim_end_matches(char::is_alphabetic).trim().parse() == Ok(amount(length))
    };
    !bare.is_empty() && !times.iter().all(is_in_seconds)
}

/// A time in seconds, or a bare number as it is.
fn amount(length: Length) -> f64 {
    length.in_unit(Unit::Seconds).expect("a length has no unit but seconds")
}

/// The scales that tuning tries: `count` of them from the deadline down, `ratio` apart.
#[derive(Clone, Copy)]
pub(crate) struct ScaleGrid {
    pub(crate) ratio: f64,
    pub(crate) count: i32,
}

impl ScaleGrid {
    pub(crate) fn below(self, deadline: f64, unit: Unit) -> Vec<f64> {
        let step = |step| unit.round(significant(deadline / self.ratio.powi(step), 2));
        let mut lengths: Vec<f64> =
            [deadline].into_iter().chain((1..self.count).map(step)).collect();
        lengths.dedup();
        lengths
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    fn grid(text: &str) -> Vec<String> {
        let grid: StrategyGrid = text.parse().unwrap();
        grid.candidates(&[30.0, 5.0], grid.unit().unwrap_or_default())
            .unwrap()
            .iter()
            .map(Strategy::to_string)
            .collect()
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
    fn times_stay_times() {
        assert_eq!(
            grid("fixed:250ms..1s/1min"),
            ["0.25", "0.5", "1", "60"].map(|x| format!("fixed:{x}s"))
        );
        assert_eq!(grid("fixed:1/2s"), ["fixed:1s", "fixed:2s"]);
        for text in ["fixed:10/20ms", "fixed:1..10min", "fixed:5m..9m", "luby:factor=2s..4s"] {
            assert!(text.parse::<StrategyGrid>().is_err(), "{text}");
        }
    }

    #[test]
    fn bad_grids_are_refused() {
        for text in ["fixed:9..1", "fixed:0..9", "fixed:1/", "luby:1..1e30,factor=1..1e30", "lub"] {
            assert!(text.parse::<StrategyGrid>().is_err(), "{text}");
        }
    }

    #[test]
    fn scales_in_a_counted_unit_end_at_one() {
        let scales = ScaleGrid { ratio: 4.0, count: 7 };
        assert_eq!(scales.below(125.0, Unit::Nodes), [125.0, 31.0, 8.0, 2.0, 1.0]);
    }

    #[test]
    fn no_mutated_grid_panics() {
        let rounds =
            std::env::var("TAILCUT_FUZZ_ROUNDS").map_or(3000, |text| text.parse().unwrap());
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let pieces = ["..", "/", ",", "=", ":", "0", "1e308", "1e-320", "é", "k", "ms", "-", ""];
        for _ in 0..rounds {
            let mut text: Vec<String> =
                "luby:scale=1..8/20,factor=2/3".chars().map(String::from).collect();
            for _ in 0..random.random_range(1..=3) {
                let at = random.random_range(0..text.len());
                text[at] = pieces[random.random_range(0..pieces.len())].to_owned();
            }
            if let Ok(grid) = text.concat().parse::<StrategyGrid>() {
                assert!(
                    (1..=GRID_LIMIT).contains(&grid.candidates(&[], Unit::Seconds).unwrap().len())
                );
            }
        }
    }
}
