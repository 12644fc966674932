//! Exact covers.
