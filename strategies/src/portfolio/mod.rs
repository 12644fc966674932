//! Which solvers to run, for how long, on which core.
