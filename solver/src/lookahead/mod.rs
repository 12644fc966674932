//! Backtracking with look-ahead.
