//! Features from a short run of a solver, which tell what the instance's structure does not.
//!
//! SUNNY runs Gecode for 2 s, and SATzilla runs clause learning and local search. Every instance of
//! one kind gets the same names, and a run that fails or has no time leaves their values missing.

use std::{
    borrow::Cow,
    time::{Duration, Instant},
};

use tailcut_instances::Problem;
use tailcut_portfolio::internal::features::{Features, PROBING, is_encoded};
use tailcut_strategies::{Budget, Driver, Policy, Search, Trace, Unit, Work};

use crate::{
    Engine,
    app::process::{Captured, Invocation, capture},
    search::{any::AnySearch, instance::Instance, options::EngineOptions},
};

/// Each engine runs for about a tenth of a second. Ticks make that the same run on every machine.
const TICKS: u64 = Work::TICKS_PER_SECOND / 10;
const TICKS_BETWEEN_CLOCKS: u64 = TICKS / 10;

/// The probes whose later mean becomes a feature, as a share where the probe has a total.
const ENGINES: [(Engine, &[&str]); 2] = [
    (Engine::Cdcl, &["depth", "assigned", "glue", "backjump", "propagations"]),
    (Engine::Weighted, &["false_clauses", "fewest_false"]),
];

/// The time for which a model's first solver runs.
pub(super) const MODEL_TIME: Duration = Duration::from_millis(500);

/// A square is probed only if it has a formula's other features too.
pub(in crate::app::portfolio) fn of_formula(problem: &Problem, deadline: Instant) -> Features {
    let instance = Instance::new("", Cow::Borrowed(problem));
    let is_small = match problem {
        Problem::Square(square) => is_encoded(square),
        Problem::Cnf(_) => true,
    };
    let mut features = Vec::new();
    for (engine, probes) in ENGINES {
        let values = is_small.then(|| run_engine(&instance, engine, probes, deadline)).flatten();
        let names = ["answered", "log_nodes", "log_backtracks"].iter().chain(probes);
        let values = values.into_iter().flatten().chain(std::iter::repeat(f64::NAN));
        features.extend(names.map(|name| format!("{PROBING}{engine}_{name}")).zip(values));
    }
    Features(features)
}

fn run_engine(
    instance: &Instance<'_>,
    engine: Engine,
    wanted: &[&str],
    deadline: Instant,
) -> Option<Vec<f64>> {
    let is_in_time = || (Instant::now() < deadline).then_some(());
    is_in_time()?;
    let search =
        AnySearch::new(instance, &EngineOptions { engine, ..EngineOptions::default() }).ok()?;
    let (probes, end) = (search.probes(), search.work().ticks + TICKS);
    let mut driver = Driver::new(search, Policy::never(Unit::Ticks), 0).recording();
    let mut has_answered = false;
    while !has_answered && driver.search().work().ticks < end {
        is_in_time()?;
        let until = end.min(driver.search().work().ticks + TICKS_BETWEEN_CLOCKS);
        has_answered = driver.advance(Budget::UNLIMITED.until_ticks(until)).is_some();
    }
    let later_mean = |name: &&str| {
        let place = probes.iter().position(|probe| probe.name() == *name)?;
        let series = driver.trace()?.series().nth(place)?;
        let later = &series[series.len().saturating_sub(Trace::SAMPLES_PER_DOUBLING)..];
        let mean = f64::from(later.iter().sum::<f32>()) / later.len() as f64;
        Some(probes[place].whole().map_or(mean.ln_1p(), |whole| (mean / whole.max(1.0)).sqrt()))
    };
    let Work { nodes, backtracks, .. } = driver.effort().work;
    let counts = [f64::from(has_answered), (nodes as f64).ln_1p(), (backtracks as f64).ln_1p()];
    Some(
        counts
            .into_iter()
            .chain(wanted.iter().map(|name| later_mean(name).unwrap_or(f64::NAN)))
            .collect(),
    )
}

/// `invocation` runs `minizinc` with statistics, for [`MODEL_TIME`].
pub(super) fn of_model(invocation: Invocation, deadline: Instant) -> Features {
    let captured = capture(invocation, || Instant::now() >= deadline);
    of_statistics(&captured.map(|Captured { output, .. }| output).unwrap_or_default())
}

/// From the statistics that the MiniZinc handbook names for all solvers.
fn of_statistics(output: &str) -> Features {
    let statistic = |name: &str| {
        let values = output
            .lines()
            .filter_map(|line| line.strip_prefix("%%%mzn-stat:")?.trim().split_once('='));
        let last = values.rev().find(|(key, _)| *key == name);
        last.and_then(|(_, value)| value.parse().ok()).unwrap_or(f64::NAN)
    };
    let per_node = |name| statistic(name) / (statistic("nodes") + 1.0);
    let is_complete =
        output.lines().any(|line| line.starts_with("=====") && !line.contains("UNKNOWN"));
    let known = |value: bool| if statistic("nodes").is_nan() { f64::NAN } else { f64::from(value) };
    let features = [
        ("log_nodes", statistic("nodes").ln_1p()),
        ("failures_per_node", per_node("failures")),
        ("log_propagations_per_node", per_node("propagations").ln_1p()),
        ("log_peak_depth", statistic("peakDepth").ln_1p()),
        ("log_solutions", statistic("solutions").ln_1p()),
        ("complete", known(is_complete)),
    ];
    Features(features.map(|(name, value)| (format!("{PROBING}{name}"), value)).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(features: &Features) -> Vec<f64> {
        features.0.iter().map(|&(_, value)| value).collect()
    }

    #[test]
    fn a_models_features_come_from_its_last_statistics() {
        let output = "%%%mzn-stat: nodes=1\n----------\n==========\n%%%mzn-stat: nodes=99\n\
            %%%mzn-stat: failures=25\n%%%mzn-stat: propagations=0\n%%%mzn-stat: peakDepth=0\n%%%mzn-stat: solutions=0";
        assert_eq!(values(&of_statistics(output)), [100_f64.ln(), 0.25, 0.0, 0.0, 0.0, 1.0]);
        assert!(values(&of_statistics("=====ERROR=====")).iter().all(|value| value.is_nan()));
    }

    #[test]
    fn a_formula_has_the_same_names_with_and_without_time_for_its_runs() {
        let problem: Problem = "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n".parse().unwrap();
        let [late, probed] = [0, 600]
            .map(|seconds| of_formula(&problem, Instant::now() + Duration::from_secs(seconds)));
        assert!(late.0.iter().map(|(name, _)| name).eq(probed.0.iter().map(|(name, _)| name)));
        assert!(values(&late).iter().all(|value| value.is_nan()));
        let get = |name: &str| probed.0.iter().find(|(known, _)| known == name).unwrap().1;
        // Only clause learning can refute it, and local search always leaves one clause in four false.
        assert_eq!(
            ["cdcl_answered", "weighted_answered", "weighted_fewest_false"]
                .map(|name| get(&format!("probing_{name}"))),
            [1.0, 0.0, 0.5]
        );
    }
}
