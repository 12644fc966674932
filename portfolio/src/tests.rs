//! What must hold for every method.

use proptest::{prelude::*, test_runner::RngSeed};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::*;

const CUTOFF: f64 = 100.0;

fn run(seconds: f64) -> SolverRun {
    let status = if seconds < CUTOFF { Status::Solved } else { Status::Timeout };
    SolverRun::new(status, seconds.min(CUTOFF))
}

/// Instances that only one of three solvers solves, in more than half the time. A feature tells which, if `telling`.
fn families(telling: bool) -> PerformanceTable {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut builder = PerformanceTable::builder(CUTOFF);
    for instance in 0..300 {
        let family = rng.random_range(0..3);
        let mut entry = builder.instance(&instance.to_string());
        entry
            .feature("noise", rng.random())
            .feature("family", if telling { family.into() } else { rng.random() });
        for solver in 0..3 {
            entry.run(&solver.to_string(), run(if solver == family { 60.0 } else { CUTOFF }));
        }
    }
    builder.build().unwrap()
}

fn gap_closed(table: &PerformanceTable, method: Method) -> Estimate {
    let resources = Resources { cores: 1, seconds: CUTOFF };
    evaluate(table, &Folds::random(table, 5, 0), method, resources).unwrap().gap_closed.unwrap()
}

#[test]
fn the_methods_with_features_learn_what_can_be_learned_and_nothing_else() {
    let (signal, noise) = (families(true), families(false));
    for method in
        [Method::Auto, Method::Sunny, Method::Wg, Method::RsrWg, Method::Knn, Method::Cphydra]
    {
        assert!(gap_closed(&signal, method).low > 0.99, "{method}");
        // An instance that leaked into its own training folds would be its own nearest neighbour.
        assert!(gap_closed(&noise, method).value < 0.1, "{method}");
    }
}

#[test]
fn the_lazy_forest_gives_one_instance_what_it_gives_a_batch() {
    let table = families(false);
    let resources = Resources { cores: 1, seconds: CUTOFF };
    let selector = Selector::new(&table, Method::Auto, Goal::Satisfy, resources).unwrap();
    let batch: Vec<_> = table.rows()[..10].iter().map(|row| &row.features[..]).collect();
    for (features, neighbours) in batch.iter().zip(selector.neighbourhoods(&batch)) {
        assert!(!neighbours.is_empty());
        assert_eq!(selector.neighbours(features), neighbours);
    }
}

#[test]
fn a_run_is_the_median_of_its_repetitions() {
    let median = |times: &[f64]| {
        let mut builder = PerformanceTable::builder(CUTOFF);
        for &seconds in times {
            builder.instance("a").run("s", run(seconds));
        }
        builder.build().unwrap().rows()[0].runs[0].solving_time(CUTOFF)
    };
    assert_eq!(median(&[CUTOFF, 1.0, 7.0]), 7.0);
    assert_eq!(median(&[4.0, 1.0, CUTOFF, 2.0]), 3.0);
    assert_eq!(median(&[1.0, CUTOFF]), f64::INFINITY);
}

#[test]
fn folds_of_another_table_are_refused() {
    let table = families(true);
    let folds = Folds::random(&table.clone().with_rows(|row| row.name.len() == 1).unwrap(), 2, 0);
    let error = evaluate(&table, &folds, Method::Equal, Resources::new(1, CUTOFF)).unwrap_err();
    assert_eq!(error.to_string(), "the folds were made for another table");
}

fn tables() -> impl Strategy<Value = PerformanceTable> {
    let time = prop_oneof![Just(0.0), Just(CUTOFF), 0.0..CUTOFF];
    let feature = prop_oneof![Just(f64::NAN), Just(f64::MAX), Just(f64::MIN), -9.0..9.0];
    let row =
        (prop::array::uniform5((time, 0..4u8)), prop::array::uniform2(feature), 0.0..1.2 * CUTOFF);
    (prop::collection::vec(row, 2..12), 1..=5usize, any::<bool>()).prop_map(
        |(rows, solvers, optimize)| {
            let mut builder = PerformanceTable::builder(CUTOFF);
            for (name, (runs, [x, y], cost)) in rows.into_iter().enumerate() {
                let mut entry = builder.instance(&name.to_string());
                entry.feature("x", x).feature("y", y).feature_cost(cost);
                entry.goal(if optimize { Goal::Minimize } else { Goal::Satisfy });
                for (solver, (seconds, value)) in runs.into_iter().take(solvers).enumerate() {
                    let found =
                        (optimize && value > 0).then(|| (seconds / 2.0, value.into()).into());
                    entry.run(&solver.to_string(), run(seconds).with_improvements(found));
                }
            }
            builder.build().unwrap()
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn every_schedule_fits_its_resources_and_loses_to_the_oracle(table in tables(), cores in 1..7usize) {
        let resources = Resources { cores, seconds: CUTOFF };
        for method in Method::all() {
            let settings = Settings { restarts: Some(3), ..method.into() };
            let Evaluation { portfolio: ours, virtual_best: best, .. } =
                evaluate(&table, &Folds::random(&table, 2, 0), settings, resources).unwrap();
            // With another's bound, a solver can prove an optimum sooner than alone.
            let shares_bounds = table.rows()[0].goal.optimizes();
            prop_assert!(ours.par10 >= best.par10 - 1e-6 || shares_bounds, "{method}");
            prop_assert!(ours.score <= best.score + 1e-9, "{method}");
            if method != Method::VirtualBest {
                let row = &table.rows()[0];
                let selector = Selector::new(&table, settings, row.goal, resources).unwrap();
                for features in [&row.features[..], &[]] {
                    let schedule = selector.schedule_for(&selector.neighbours(features), 80.0);
                    prop_assert!((1..=cores).contains(&schedule.per_core().len()), "{method}");
                    prop_assert!(schedule.seconds() <= 80.0 + 1e-6, "{method}");
                }
            }
        }
    }
}
