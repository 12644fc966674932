//! Choosing solvers.
