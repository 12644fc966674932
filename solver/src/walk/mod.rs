//! Local search on formulas.
