//! What an engine can tell of its own chances, and how that changes its share of the time.

/// An engine that needs T more seconds gets as much time as clause learning once clause learning has
/// run for this fraction of T. It is about the chance that clause learning answers while its time doubles.
const BREAK_EVEN: f64 = 0.2;
/// Look-ahead's estimate of its time left is unreliable, so it is multiplied by this before use.
const TREE_ESTIMATE_FACTOR: f64 = 3.0;
/// If the knowledge base gives an engine this share or more, no engine did better on similar
/// formulas. So a poor outlook does not lower it.
const PROTECTED_SHARE: f64 = 0.5;
/// Before this many seconds, it is too early to judge an engine.
const WARM_UP: f64 = 0.04;
/// Local search loses share if its best assignment leaves more clauses false than this.
const MOST_FALSE_CLAUSES: f64 = 20.0;
/// Look-ahead loses share if it estimates more seconds left than this.
const MOST_TREE_SECONDS: f64 = 1000.0;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Outlook {
    Unknown,
    /// Local search has come this many clauses short of a solution.
    Distance(usize),
    /// Look-ahead estimates the seconds that the rest of its tree takes.
    Tree(f64),
    /// It will have an answer after about so many more seconds.
    End(f64),
}

impl Outlook {
    /// An engine's share, where clause learning has 1. The knowledge base alone would give it
    /// `learned`. It has run for `age` seconds, and clause learning for `main_age`.
    pub(super) fn share(self, learned: f64, age: f64, main_age: f64) -> f64 {
        let for_end = |seconds: f64| (main_age / (BREAK_EVEN * seconds)).powi(2);
        let lowered = |factor: f64| {
            if learned < PROTECTED_SHARE { learned * factor.min(1.0) } else { learned }
        };
        match self {
            Self::End(seconds) => for_end(seconds),
            Self::Unknown => learned,
            _ if age < WARM_UP => learned,
            Self::Distance(clauses) => lowered((MOST_FALSE_CLAUSES / clauses as f64).powi(2)),
            Self::Tree(seconds) => lowered(MOST_TREE_SECONDS / seconds)
                .max(for_end(TREE_ESTIMATE_FACTOR * seconds).min(1.0)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_near_end_earns_time_and_a_hopeless_search_loses_it_unless_it_is_the_favourite() {
        let share = |outlook: Outlook, learned| outlook.share(learned, 1.0, 1.0);
        assert!(share(Outlook::End(1.0), 0.01) > 8.0 && share(Outlook::End(1e4), 5.0) < 0.001);
        assert_eq!([share(Outlook::Tree(1.0), 0.01), share(Outlook::Distance(1), 0.2)], [1.0, 0.2]);
        assert!(
            share(Outlook::Tree(1e9), 0.2) < 0.001 && share(Outlook::Distance(5000), 0.2) < 0.001
        );
        assert_eq!([share(Outlook::Tree(1e9), 4.0), share(Outlook::Distance(5000), 4.0)], [4.0; 2]);
    }
}
