//! The training page.
