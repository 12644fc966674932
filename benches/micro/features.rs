//! What a learned strategy costs: recording each observation, and turning a trace into a decision.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use tailcut_predictor::{Model, Subject};
use tailcut_solver::lookahead::Lookahead;
use tailcut_strategies::{
    Budget, Forecaster, Observer, Probe, Search, Unit, Verdict, Work, record_run,
};

use crate::hard_square;

const NODES: u64 = 2000;

pub fn bench(criterion: &mut Criterion) {
    let search = Lookahead::new(&hard_square(), Lookahead::THESIS_TOP_SHARE, 1);
    let probes = search.probes();
    let mut group = criterion.benchmark_group("features");

    let model = Model::built_in("lookahead").expect("the model is built in");
    let predictor = model.forecaster(&Subject::new("square", model.engine(), &probes)).unwrap();
    let (record, _) = record_run(search, 1, Unit::Nodes, NODES as f64);
    let run = record.trace.whole();
    group.bench_function("classify", |bencher| bencher.iter(|| predictor.is_long(black_box(run))));
    group.bench_function("forecast", |bencher| bencher.iter(|| predictor.forecast(black_box(run))));

    group.throughput(Throughput::Elements(NODES)).bench_function("record", |bencher| {
        let idle = || Idle { probes: probes.clone(), work: Work::default() };
        bencher.iter(|| record_run(idle(), 1, Unit::Nodes, NODES as f64));
    });
    group.finish();
}

/// A search that does nothing but report, so that all of its time is the cost of being watched.
struct Idle {
    probes: Vec<Probe>,
    work: Work,
}

impl Search for Idle {
    type Solution = ();

    fn advance(
        &mut self,
        budget: Budget,
        observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<()>> {
        let (observer, values) = (observer?, vec![1.0; self.probes.len()]);
        while !budget.is_spent_by(self.work) {
            self.work.nodes += 1;
            observer.observe(self.work, black_box(&values)).continue_value()?;
        }
        None
    }

    fn restart(&mut self, _: u64) {}

    fn work(&self) -> Work {
        self.work
    }

    fn probes(&self) -> Vec<Probe> {
        self.probes.clone()
    }
}
