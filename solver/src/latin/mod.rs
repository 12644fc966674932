//! Latin squares as exact covers.
