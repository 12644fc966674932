//! Calls under assumptions on a formula that does not change, and the list of its models.

mod enumerate;
mod tandem;
#[cfg(test)]
mod tests;

pub use self::{enumerate::Enumerator, tandem::Tandem};
