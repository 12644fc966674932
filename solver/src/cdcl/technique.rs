//! The techniques that can be switched off.

use std::{fmt, str::FromStr};

macro_rules! techniques {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// A part of the engine that can be switched off.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Technique {
            $($(#[$doc])* $variant,)*
        }

        // Joining these at run time makes LLVM's constraint elimination take many minutes.
        const NAMES: &str = concat!($(" ", $name),*);

        impl Technique {
            /// Every technique.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name that it is parsed from and printed as.
            const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

techniques! {
    /// Drops literals of a learned clause that its others imply.
    Minimize = "minimize",
    /// Replaces the literals that a learned clause has on one level by a single one.
    Shrink = "shrink",
    /// Shortens reasons that a step of conflict analysis subsumes.
    Strengthen = "strengthen",
    /// Also bumps the variables that implied the literals of a learned clause.
    BumpReasons = "bump-reasons",
    /// Goes back one level instead of making a very long jump.
    Chronological = "chronological",
    /// Keeps, at a restart, the decisions that would be made again.
    ReuseTrail = "reuse-trail",
    /// Makes short bursts of random decisions.
    RandomDecisions = "random-decisions",
    /// Deletes learned clauses that have not been of use.
    Reduce = "reduce",
    /// Resets the phases from time to time.
    Rephase = "rephase",
    /// Improves the phases by local search.
    Walk = "walk",
    /// Tries a few simple assignments before searching.
    Lucky = "lucky",
    /// Bounded variable elimination.
    Eliminate = "eliminate",
    /// Finds definitions, which let elimination skip resolvents.
    Gates = "gates",
    /// Deletes subsumed clauses, and shortens others by self-subsuming resolution.
    Subsume = "subsume",
    /// Shortens clauses by propagating their negation.
    Vivify = "vivify",
    /// Replaces equivalent literals by one of them.
    Substitute = "substitute",
    /// Finds literals that fail by binary clauses alone.
    Backbone = "backbone",
    /// Failed-literal probing, with full propagation.
    FailedLiterals = "probe",
    /// Deletes binary clauses that a chain of others implies.
    Transitive = "transitive",
    /// Merges gates that have the same inputs.
    Congruence = "congruence",
    /// Finds units and equivalences by solving small parts of the formula.
    Sweep = "sweep",
    /// Finds units and equivalences in a whole circuit, by simulating it and proving what that suggests.
    Fraig = "fraig",
    /// Bounded variable addition.
    Factor = "factor",
    /// Solves parts that share no variable one by one.
    Components = "components",
}

impl fmt::Display for Technique {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Technique {
    type Err = UnknownTechnique;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.iter().find(|technique| technique.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| UnknownTechnique(name.to_owned()))
    }
}

/// A name that no [`Technique`] has.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no technique `{0}`; choose from{NAMES}")]
pub struct UnknownTechnique(String);
