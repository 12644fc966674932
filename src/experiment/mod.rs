//! Runs engines many times, to log, predict and compare.
