//! What an engine must offer so that one driver can run it under every strategy.

use std::{
    collections::BTreeSet,
    ops::ControlFlow,
    sync::{Mutex, PoisonError},
};

use crate::{Budget, Work};

/// A randomized search that can be paused, watched and restarted.
///
/// What it does must depend on its seeds alone: not on where it was paused, nor on whether it was
/// watched. That is what lets a logged run stand for a live one. For the same reason it should
/// check its budget right after it counts a node or a backtrack.
pub trait Search {
    /// What it finds.
    type Solution;

    /// Searches until it has a verdict, or returns `None` once [`Search::work`] has reached the
    /// budget or the observer has asked for a pause. The next call goes on from there.
    fn advance(
        &mut self,
        budget: Budget,
        observer: Option<&mut dyn Observer>,
    ) -> Option<Verdict<Self::Solution>>;

    /// Abandons the current run and begins one that draws its choices from `seed`.
    fn restart(&mut self, seed: u64);

    /// All the work done so far, earlier runs included.
    fn work(&self) -> Work;

    /// The series that it reports to an observer, in the order of their values.
    fn probes(&self) -> Vec<Probe> {
        Vec::new()
    }
}

macro_rules! forward_search {
    ($pointer:ty) => {
        impl<S: Search + ?Sized> Search for $pointer {
            type Solution = S::Solution;

            fn advance(
                &mut self,
                budget: Budget,
                observer: Option<&mut dyn Observer>,
            ) -> Option<Verdict<Self::Solution>> {
                (**self).advance(budget, observer)
            }

            fn restart(&mut self, seed: u64) {
                (**self).restart(seed);
            }

            fn work(&self) -> Work {
                (**self).work()
            }

            fn probes(&self) -> Vec<Probe> {
                (**self).probes()
            }
        }
    };
}

forward_search!(Box<S>);
forward_search!(&mut S);

/// How a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict<S> {
    /// It found this solution.
    Satisfiable(S),
    /// It proved that there is none.
    Unsatisfiable,
}

impl<S> Verdict<S> {
    /// Translates the solution, if there is one.
    pub fn map<T>(self, translate: impl FnOnce(S) -> T) -> Verdict<T> {
        match self {
            Self::Satisfiable(solution) => Verdict::Satisfiable(translate(solution)),
            Self::Unsatisfiable => Verdict::Unsatisfiable,
        }
    }
}

/// Watches a search.
pub trait Observer {
    /// Takes one value for each probe, and the search's total work at that moment.
    /// `Break` asks the search to pause before it does any more.
    fn observe(&mut self, work: Work, values: &[f64]) -> ControlFlow<()>;
}

/// A quantity that a search measures and reports, such as its depth.
#[derive(Clone, Debug, PartialEq)]
pub struct Probe {
    name: &'static str,
    whole: Option<f64>,
}

impl Probe {
    /// A series with this name, in `snake_case`. Two names have a meaning: from `depth`, reported
    /// at every node, a trace derives how much of the tree is pruned, and `glucose` follows `glue`.
    pub const fn new(name: &'static str) -> Self {
        Self { name, whole: None }
    }

    /// The same for a name that is known only at run time. Each name is kept for good, once.
    #[doc(hidden)]
    pub fn named(name: &str) -> Self {
        static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
        names.insert(kept);
        Self::new(kept)
    }

    /// Declares that its values are out of `whole`, such as the number of variables, so that a
    /// model can compare problems of different sizes.
    pub const fn out_of(self, whole: f64) -> Self {
        Self { whole: Some(whole), ..self }
    }

    /// Its name.
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The total that its values are out of, if any.
    pub const fn whole(&self) -> Option<f64> {
        self.whole
    }
}
