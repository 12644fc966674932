//! Turns the beginning of a trace into numbers. Training and live runs use the same code.

mod horizon;
mod progress;
mod signal;

pub(crate) use horizon::{HorizonFeature, recorded_signal};
pub(crate) use progress::ProgressFeatures;
pub use signal::{FlatRegion, Signal};
pub(crate) use signal::{deviation, mean};
