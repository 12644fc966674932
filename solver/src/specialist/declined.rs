//! Why a specialist gives up.

/// Why a specialist gives no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declined {
    /// The formula lacks the structure that it needs.
    Unsuited(&'static str),
    /// Its argument did not pass the check, which is a bug.
    Flawed(&'static str),
}

/// The result of one step of a check.
pub(super) fn confirm(holds: bool, otherwise: &'static str) -> Result<(), Declined> {
    if holds { Ok(()) } else { Err(Declined::Flawed(otherwise)) }
}
