//! Unit propagation, within searches that are stripped down until it is most of their work.

use criterion::{BatchSize, Criterion, Throughput};
use tailcut_instances::Cnf;
use tailcut_solver::{
    cdcl::{Cdcl, Options, Technique},
    lookahead::Lookahead,
};
use tailcut_strategies::{Budget, Search};

use crate::{families, hard_square};

pub fn bench(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("propagation");
    group.sample_size(10);
    let (square, circuit, colouring) =
        (hard_square(), families::circuit(1_000_000), families::colouring(1_000_000));
    // The square fits in the caches and is dense with conflicts. The others are long descents.
    for (name, formula) in [("square", &square), ("circuit", &circuit), ("colouring", &colouring)] {
        let nodes = 5000;
        group.throughput(Throughput::Elements(nodes)).bench_function(
            format!("cdcl/{name}"),
            |bencher| {
                bencher.iter_batched_ref(
                    || bare_cdcl(formula),
                    |search| decide(search, nodes),
                    BatchSize::PerIteration,
                );
            },
        );
    }
    let nodes = 200;
    group.throughput(Throughput::Elements(nodes)).bench_function("lookahead/square", |bencher| {
        let start = || Lookahead::new(&square, Lookahead::THESIS_TOP_SHARE, 1);
        bencher.iter_batched_ref(start, |search| decide(search, nodes), BatchSize::PerIteration);
    });
    group.finish();
}

/// A solver with every optional technique off, and its watches built.
fn bare_cdcl(formula: &Cnf) -> Cdcl {
    let options = Technique::ALL.iter().copied().fold(Options::default(), Options::without);
    let mut search = Cdcl::new(formula, options);
    decide(&mut search, 1);
    search
}

fn decide(search: &mut impl Search, nodes: u64) {
    let budget = Budget::UNLIMITED.until_nodes(search.work().nodes + nodes);
    assert!(search.advance(budget, None).is_none(), "the search ended before its budget");
}
