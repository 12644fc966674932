//! Pages.

pub(crate) mod bench;
pub(crate) mod portfolio;
pub(crate) mod training;
