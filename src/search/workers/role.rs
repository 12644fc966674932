//! What a worker's engine is there for.

use crate::search::any::{AnyEngine, AnySearch};

#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    Main,
    /// Local search of an exact cover. Its share falls the longer it goes without coming close.
    CoverSearch,
    /// The clause learning beside it, which can prove that there is no solution.
    Prover {
        delay: u64,
    },
}

impl Role {
    pub fn delay(self) -> u64 {
        if let Self::Prover { delay } = self { delay } else { 0 }
    }

    /// Its share of the time, where clause learning has 1.
    pub fn share(self, search: &AnySearch) -> f64 {
        match (self, &search.engine) {
            (Self::CoverSearch, AnyEngine::Latin(search)) => {
                0.25 + 24.0 * search.confidence().powi(2)
            }
            _ => 1.0,
        }
    }
}
