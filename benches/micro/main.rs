//! Timings of the inner loops: `cargo bench --bench micro`.

#[path = "../large/families.rs"]
mod families;
mod parsing;

criterion::criterion_group!(benches, parsing::bench);
criterion::criterion_main!(benches);
