//! Reading DIMACS from memory, in bytes a second.

use criterion::{Criterion, Throughput};
use tailcut_instances::{Reader, Source};

use crate::families;

/// Enough that neither the text nor the formula fits in a core's own caches.
const CLAUSES: usize = 1_000_000;

pub fn bench(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("parsing");
    let text = |cnf: tailcut_instances::Cnf| {
        let mut text = Vec::new();
        cnf.write_dimacs(&mut text).unwrap();
        String::from_utf8(text).unwrap()
    };
    let random = text(families::random(CLAUSES));
    let cases = [
        ("circuit", text(families::circuit(CLAUSES))),
        ("colouring", text(families::colouring(CLAUSES))),
        ("random with CRLF", random.replace('\n', "\r\n")),
        ("random", random),
    ];
    for (name, text) in cases {
        let read = || Reader::new().read(Source::from_reader(name, text.as_bytes())?);
        group.sample_size(20).throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(name, |bencher| bencher.iter(|| read().unwrap()));
    }
    group.finish();
}
