//! Timings of the inner loops: `cargo bench --bench micro`.

#[path = "../large/families.rs"]
mod families;
mod features;
mod parsing;
mod propagation;

use tailcut_instances::{Cnf, Encoding, EncodingForm, Generator, Holes};

criterion::criterion_group!(benches, parsing::bench, propagation::bench, features::bench);
criterion::criterion_main!(benches);

/// A balanced square at the hardest share of holes, which no search here finishes early.
fn hard_square() -> Cnf {
    let square = Generator::qwh(50, Holes::Share(0.31)).balanced(true).generate(1).unwrap();
    Encoding::new(&square).to_cnf(EncodingForm::Extended).unwrap()
}
