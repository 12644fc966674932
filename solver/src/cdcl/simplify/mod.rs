//! Simplification, before the search and between its stretches.

mod lucky;

use super::{Options, search::Tiers, state::Core};

#[derive(Clone)]
pub struct Simplifier {
    is_prepared: bool,
}

impl Simplifier {
    pub fn new(_: &Options) -> Self {
        Self { is_prepared: false }
    }

    pub fn forked(&self, _: &Options) -> Self {
        self.clone()
    }

    pub fn is_prepared(&self) -> bool {
        self.is_prepared
    }

    pub fn is_due(&self, _: u64) -> bool {
        !self.is_prepared
    }

    pub async fn run(&mut self, core: &mut Core, _: Tiers, _: u64, _: u64) {
        self.is_prepared = true;
        core.clean().await;
        lucky::try_luck(core).await;
    }
}
