//! What `tailcut solve` answers beyond one solution of one file.

mod assumptions;
#[path = "../common/mod.rs"]
mod common;
mod cores;
mod drop_in;
mod formulas;
mod several;
mod solutions;
