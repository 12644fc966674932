//! Turns the beginning of a trace into numbers. Training and live runs use the same code.

mod progress;
mod shape;
mod signal;

pub(crate) use progress::Progress;
pub(crate) use shape::{Shape, recorded_signal};
pub use signal::{FlatRegion, Signal};
pub(crate) use signal::{deviation, mean};

/// A value that a tree can compare and a model file can hold.
fn finite(value: f64) -> f32 {
    if value.is_nan() { 0.0 } else { value.clamp(-1e30, 1e30) as f32 }
}
