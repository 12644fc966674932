//! What `portfolio evaluate` and `portfolio schedule` print, and the page of the former.

mod comparison;
pub(crate) mod explanation;
mod page;

pub(crate) use comparison::Comparison;
pub(crate) use page::page;
