//! Puts the predictor to work on our own problems and engines.

mod subject;

pub(crate) use subject::subject;
