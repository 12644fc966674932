//! What an engine can tell of its own chances, and how that changes its share of the time.

/// A search that knows its end draws level with clause learning once that has had this share of the
/// time to that end. It is about the chance that clause learning answers while its time doubles.
const BREAK_EVEN: f64 = 0.2;
/// Look-ahead's estimate of its tree counts as this many times as long, and earns at most an even share.
const TREE_DISTRUST: f64 = 3.0;
/// An engine with this share keeps it however it does: on the likes of this formula, nothing does better.
const FAVOURITE: f64 = 0.5;
/// Before this many seconds, it is too early to judge an engine.
const WARM_UP: f64 = 0.04;
/// Local search keeps its share while it comes within this many clauses of a solution.
const CLOSE: f64 = 20.0;
/// Look-ahead keeps its share while its tree seems to need at most this many seconds.
const HOPEFUL: f64 = 1000.0;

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
    /// The share of an engine that has run for `age` seconds, and would have `learned` by the knowledge
    /// base. Clause learning has run for `main_age`.
    pub(super) fn share(self, learned: f64, age: f64, main_age: f64) -> f64 {
        let for_end = |seconds: f64| (main_age / (BREAK_EVEN * seconds)).powi(2);
        let doubted =
            |hope: f64| if learned < FAVOURITE { learned * hope.min(1.0) } else { learned };
        match self {
            Self::End(seconds) => for_end(seconds),
            Self::Unknown => learned,
            _ if age < WARM_UP => learned,
            Self::Distance(clauses) => doubted((CLOSE / clauses as f64).powi(2)),
            Self::Tree(seconds) => {
                doubted(HOPEFUL / seconds).max(for_end(TREE_DISTRUST * seconds).min(1.0))
            }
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
