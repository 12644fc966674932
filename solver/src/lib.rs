//! The search engines of tailcut.

pub mod cdcl;
pub mod latin;
pub mod lookahead;
pub mod walk;
