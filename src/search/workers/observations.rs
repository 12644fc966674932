//! What a running engine shows of its chances.

use tailcut_strategies::{Search, Work};

use crate::search::{
    any::{AnyEngine, AnySearch},
    schedule::Outlook,
};

/// Follows a search, to tell its outlook.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Observations {
    earlier: Mark,
    later: Mark,
}

#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    ticks: f64,
    progress: f64,
}

impl Observations {
    pub fn outlook(&mut self, search: &AnySearch) -> Outlook {
        match &search.engine {
            AnyEngine::Walk(search) => Outlook::Distance(search.fewest_false()),
            AnyEngine::Weighted(search) => Outlook::Distance(search.fewest_false()),
            AnyEngine::Lookahead(search) => {
                let ticks = self.ticks_left(Mark {
                    ticks: search.work().ticks as f64,
                    progress: search.progress(),
                });
                Outlook::Tree(ticks / Work::TICKS_PER_SECOND as f64)
            }
            AnyEngine::Cdcl(_) | AnyEngine::Latin(_) => Outlook::Unknown,
        }
    }

    /// At the pace at which the tree has lately been refuted. Its first branches are often far easier
    /// than the rest, so the average since the start would mislead.
    fn ticks_left(&mut self, now: Mark) -> f64 {
        if now.ticks >= 1.5 * self.later.ticks {
            self.earlier = std::mem::replace(&mut self.later, now);
        }
        let gained = (now.progress - self.earlier.progress).max(f64::MIN_POSITIVE);
        (1.0 - now.progress) * (now.ticks - self.earlier.ticks) / gained
    }
}
