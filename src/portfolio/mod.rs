//! Builds and runs portfolios of solvers.
