//! Self-contained HTML pages with SVG plots, and the toolkit that they are built from.
//!
//! A page has no script and loads nothing. All text passes through the toolkit, which escapes it,
//! so names from users' files need no care.

pub(crate) mod analysis;
pub(crate) mod bench;
pub(crate) mod forecast;
mod page;
mod plot;
pub(crate) mod portfolio;
mod table;
pub(crate) mod time_model;
pub(crate) mod training;
pub(crate) mod tune;

pub(crate) use page::{Outline, Page};
pub(crate) use plot::{Axis, Plot, Series};
pub(crate) use table::Table;
