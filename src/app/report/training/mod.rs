//! What a training found: as text, as JSON and as a page.

mod findings;
mod page;

pub(crate) use findings::{Findings, Split};
pub(crate) use page::page;
