//! The methods by name, and what can be set about them.

use std::{fmt, str::FromStr};

use super::Weighting;

/// A way to make schedules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// A short static schedule, and then the best schedule for a forest's neighbours.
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
    /// The solvers that are best overall, one a core.
    SingleBest,
    /// The oracle, which knows the best solver for each instance.
    VirtualBest,
    /// The solvers that are best on the nearest neighbours, one a core.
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
    /// Every method, with its name.
    pub const NAMED: [(&'static str, Self); 14] = [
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

/// A name that is none of those on offer.
#[derive(Debug, thiserror::Error)]
#[error("there is no {what} `{name}`; choose from {choices}")]
pub struct UnknownName {
    what: &'static str,
    name: String,
    choices: String,
}

pub(super) fn look_up<T: Copy>(
    what: &'static str,
    name: &str,
    named: &[(&str, T)],
) -> Result<T, UnknownName> {
    let found = named.iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
    found.map(|&(_, value)| value).ok_or_else(|| {
        let choices = named.iter().map(|&(known, _)| known).collect::<Vec<_>>().join(", ");
        UnknownName { what, name: name.to_owned(), choices }
    })
}

/// A method and its parameters. Make one with `Method::into`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The method.
    pub method: Method,
    /// How many nearest neighbours count, if not the method's own number.
    pub neighbours: Option<usize>,
    /// The neighbours as a share of the training instances, unless their number is given.
    pub neighbour_ratio: Option<f64>,
    /// How the greedy methods weigh a neighbour by its distance.
    pub weighting: Weighting,
    /// From how many random classifications CMA starts, if not its own number.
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
pub struct Resources {
    /// The number of cores.
    pub cores: usize,
    /// The wall time.
    pub seconds: f64,
}
