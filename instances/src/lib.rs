//! The problems that tailcut solves: CNF formulas, and Latin squares and Sudokus with holes. This
//! crate reads, writes, generates and encodes them, and checks answers to them.
//!
//! ```
//! use tailcut_instances::{Assignment, Problem};
//!
//! let Problem::Cnf(cnf) = "p cnf 2 2\n1 2 0\n-1 0\n".parse()? else { unreachable!() };
//! assert!(cnf.is_satisfied_by(&Assignment::from_iter([false, true])));
//! # Ok::<(), tailcut_instances::ReadError>(())
//! ```

mod assignment;
mod bit_set;
mod claim;
mod cnf;
#[doc(hidden)]
pub mod cover;
mod encoding;
mod error;
mod generate;
mod literal;
mod problem;
mod random;
mod read;
mod renumbering;
#[doc(hidden)]
pub mod sheet;
mod source;
mod square;
mod write;
mod xor_lines;

pub use assignment::Assignment;
pub use claim::{Claim, Claims, Objection};
pub use cnf::Cnf;
pub use encoding::{Encoding, EncodingForm, EncodingTooLarge};
pub use error::{ReadError, Warning};
pub use generate::{GenerateError, Generator, Holes, ParseHolesError};
pub use literal::{Lit, Var};
pub use problem::Problem;
#[doc(hidden)]
pub use random::below;
#[doc(hidden)]
pub use read::{Call, Counting};
pub use read::{Collection, Contents, Parsed, ReadAs, Reader};
pub use renumbering::Renumbering;
pub use source::{Compression, Source};
pub use square::{BoxError, BoxShape, Cell, Clash, Label, OrderError, Square, Violation};
pub use write::{Format, Writer};
#[doc(hidden)]
pub use xor_lines::XorLines;
