//! Forecasts for problems.
