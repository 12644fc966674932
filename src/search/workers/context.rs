//! What every worker is given, and the checks that its verdict must pass.

use tailcut_solver::cdcl::{Options, Proof};
use tailcut_strategies::Verdict;

use crate::{
    Answer, Error,
    error::Fault,
    search::instance::{Instance, RawSolution},
};

#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub instance: &'a Instance<'a>,
    pub proof: Option<&'a Proof>,
    pub seed: u64,
    /// Whether its signals stand for its engine. Those of the engine's other workers are left out.
    pub is_first: bool,
}

impl Context<'_> {
    /// `options` with this worker's seed and proof.
    pub fn cdcl_options(self, options: Options) -> Options {
        self.proof.cloned().into_iter().fold(options.seed(self.seed), Options::proof)
    }

    /// Whether a verdict counts when it comes from an engine that writes no proof.
    pub fn accepts_unproved<S>(self, verdict: &Verdict<S>) -> bool {
        self.proof.is_none() || matches!(verdict, Verdict::Satisfiable(_))
    }

    /// Fails once the proof cannot be written, since further search would be in vain.
    pub fn check_proof(self) -> Result<(), Error> {
        match self.proof.filter(|proof| proof.has_failed()) {
            Some(proof) => Ok(proof.finish().map_err(Fault::Proof)?),
            None => Ok(()),
        }
    }

    pub fn check(self, verdict: Verdict<RawSolution>) -> Result<Answer, Error> {
        match verdict {
            Verdict::Satisfiable(raw) => self.instance.check(raw).map(Answer::Satisfiable),
            Verdict::Unsatisfiable => Ok(Answer::Unsatisfiable),
        }
    }
}
