//! The portfolio page.
