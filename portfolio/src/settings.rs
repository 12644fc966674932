//! The methods by name, and what can be set about them.

use std::{fmt, str::FromStr};

/// A way to make schedules. It parses from, and prints as, its name on the command line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A short static schedule, and then the best schedule for the similar instances that a random forest finds.
    #[default]
    Auto,
    /// The smallest set of solvers that does best on the nearest neighbours.
    Sunny,
    /// Weighted greedy on the nearest neighbours.
    Wg,
    /// Weighted greedy for several cores, with Retain, Spread and Return.
    RsrWg,
    /// Static shares of the processor, for the least mean time or the best solutions.
    Cma,
    /// Static shares of the processor, for the least time on the worst instance.
    CmaLimit,
    /// A core each for the solvers that are best overall.
    SingleBest,
    /// The oracle, which knows the best solver for each instance.
    VirtualBest,
    /// A core each for the solvers that are best on the nearest neighbours.
    Knn,
    /// The same time for every solver.
    Equal,
    /// One greedy schedule for all instances.
    Gass,
    /// The schedule that solves most of the nearest neighbours, by exhaustive search.
    Cphydra,
    /// Weighted greedy on a random part of the neighbours for each core.
    Rpwg,
    /// CPHydra on a random part of the neighbours for each core.
    RpCphydra,
}

impl Method {
    const NAMED: [(&'static str, Self); 14] = [
        ("auto", Self::Auto),
        ("sunny", Self::Sunny),
        ("wg", Self::Wg),
        ("rsr-wg", Self::RsrWg),
        ("cma", Self::Cma),
        ("cma-limit", Self::CmaLimit),
        ("single-best", Self::SingleBest),
        ("virtual-best", Self::VirtualBest),
        ("knn", Self::Knn),
        ("equal", Self::Equal),
        ("gass", Self::Gass),
        ("cphydra", Self::Cphydra),
        ("rpwg", Self::Rpwg),
        ("rp-cphydra", Self::RpCphydra),
    ];

    /// Every method.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::NAMED.into_iter().map(|(_, method)| method)
    }

    /// Whether the schedule depends on the features of the instance.
    pub fn uses_features(self) -> bool {
        use Method::*;
        !matches!(self, Cma | CmaLimit | SingleBest | VirtualBest | Equal | Gass)
    }
}

impl FromStr for Method {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        look_up("method", name, &Self::NAMED)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = Self::NAMED.iter().find(|(_, method)| method == self);
        f.pad(named.ok_or(fmt::Error)?.0)
    }
}

/// How a neighbour's weight falls with its distance d (Yun and Epstein, 2012, table 1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weighting {
    /// All neighbours weigh the same.
    Uniform,
    /// As 1 / (1 + d).
    Reciprocal,
    /// Linearly, from 1 for the nearest of n to 1 / n for the farthest.
    Normalized,
    /// Linearly, from 1 for the nearest to 0.001 for the farthest.
    #[default]
    NormalizedFixed,
}

impl FromStr for Weighting {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let named = [
            ("uniform", Self::Uniform),
            ("reciprocal", Self::Reciprocal),
            ("normalized", Self::Normalized),
            ("normalized-fixed", Self::NormalizedFixed),
        ];
        look_up("weight function", name, &named)
    }
}

/// A name that is not that of any [`Method`] or [`Weighting`].
#[derive(Debug, thiserror::Error)]
#[error("there is no {what} `{name}`; choose from {choices}")]
pub struct UnknownName {
    what: &'static str,
    name: String,
    choices: String,
}

fn look_up<T: Copy>(what: &'static str, name: &str, named: &[(&str, T)]) -> Result<T, UnknownName> {
    let found = named.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
    found.map(|&(_, value)| value).ok_or_else(|| {
        let choices = named.iter().map(|&(known, _)| known).collect::<Vec<_>>().join(", ");
        UnknownName { what, name: name.to_owned(), choices }
    })
}

/// A method and its parameters.
///
/// ```
/// use tailcut_portfolio::{Method, Settings};
///
/// let mut settings = Settings::from("sunny".parse::<Method>()?);
/// settings.neighbours = Some(8);
/// assert_eq!(settings.method, Method::Sunny);
/// # Ok::<(), tailcut_portfolio::UnknownName>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The method.
    pub method: Method,
    /// The number of nearest neighbours. The default is that of the method's paper.
    pub neighbours: Option<usize>,
    /// The neighbours as a share of the training instances, unless their number is given.
    pub neighbour_ratio: Option<f64>,
    /// How the greedy methods weigh a neighbour by its distance.
    pub weighting: Weighting,
    /// The number of random starts of CMA. The default is 200.
    pub restarts: Option<usize>,
    /// The seed of every random choice.
    pub seed: u64,
}

impl From<Method> for Settings {
    fn from(method: Method) -> Self {
        Self { method, ..Self::default() }
    }
}

/// What a schedule may use.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resources {
    /// The number of cores.
    pub cores: usize,
    /// The wall-clock time limit.
    pub seconds: f64,
}

impl Resources {
    /// `cores` cores for `seconds` of wall-clock time.
    pub fn new(cores: usize, seconds: f64) -> Self {
        Self { cores, seconds }
    }
}
