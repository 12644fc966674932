//! Reads run times measured on any program.
