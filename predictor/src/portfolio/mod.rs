//! Learns portfolios from tables of solver performance.
