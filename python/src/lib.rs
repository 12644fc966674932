//! `tailcut._native`: what the Python package calls. It converts values and errors, and no more.

mod commands;
mod error;
mod generator;
mod incremental;
mod literals;
mod waiting;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        commands::{Output, Portfolio, Problem, Times, analyze, main, predict, solve, train},
        error::Error,
        generator::{collect, restart},
        incremental::Incremental,
    };

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python's name for it")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
