//! Tries strategies on an engine, just as `solve` runs it on one thread.

use tailcut_strategies::{Budget, Driver, Search, Strategy, Unit, Verdict, Work};

use super::{
    arena::{Arena, Entrant, Terms, Trial},
    grid::Ladder,
};
use crate::{
    Interrupt,
    app::{
        cluster::JobError,
        experiment::{
            SLICE_TICKS,
            specimen::Specimen,
            stall::{StallWatch, Stalled},
        },
    },
    search::{any::AnySearch, config::SearchConfig},
};

pub(super) struct Live {
    specimens: Vec<Specimen>,
    entrants: Vec<Entrant>,
    terms: Terms,
}

impl Live {
    pub(super) fn new(mut specimens: Vec<Specimen>, tuning: Vec<Specimen>, terms: Terms) -> Self {
        let scored = specimens.len();
        specimens.extend(tuning);
        let entrant = |(index, Specimen { subject, options, .. }): (usize, &Specimen)| Entrant {
            subject: subject.clone(),
            source: if options.restarts_afresh() { "live" } else { "live, keeping" }.to_owned(),
            is_for_tuning: index >= scored,
        };
        Self { entrants: specimens.iter().enumerate().map(entrant).collect(), specimens, terms }
    }

    /// The next slice of a trial. Seconds are no limit that an engine knows.
    fn slice(&self, driver: &Driver<AnySearch>) -> Budget {
        let now = driver.search().work();
        let left = (self.terms.deadline - driver.effort().length(self.terms.unit)).ceil() as u64;
        let end = now + Work { nodes: left, backtracks: left, ticks: left };
        let slice = Budget::UNLIMITED.until_ticks(now.ticks.saturating_add(SLICE_TICKS));
        match self.terms.unit {
            Unit::Backtracks => slice.until_backtracks(end.backtracks),
            Unit::Nodes => slice.until_nodes(end.nodes),
            Unit::Ticks => slice.until_ticks(end.ticks),
            _ => slice,
        }
    }
}

impl Arena for Live {
    const IS_REPLAY: bool = false;
    const LADDER: Ladder = Ladder { ratio: 4.0, rungs: 6 };

    fn terms(&self) -> &Terms {
        &self.terms
    }

    fn entrants(&self) -> &[Entrant] {
        &self.entrants
    }

    fn play(
        &self,
        entrant: usize,
        strategy: &Strategy,
        run: u64,
        interrupt: &Interrupt,
    ) -> Result<Option<Trial>, JobError> {
        let (specimen, Terms { unit, deadline, .. }) = (&self.specimens[entrant], &self.terms);
        let config = SearchConfig {
            options: specimen.options.clone(),
            strategy: strategy.clone(),
            unit: Some(*unit),
            model: self.terms.model.as_ref().map(|known| known.model.clone()),
        };
        let instance = specimen.instance()?;
        let mut driver = config
            .start(&instance, self.terms.seed_of(run))
            .map_err(|error| specimen.blame(error))?;
        let (mut verdict, mut watch) = (None, StallWatch::new(*unit));
        while verdict.is_none() && driver.effort().length(*unit) < *deadline {
            if interrupt.is_raised() {
                return Ok(None);
            }
            if watch.has_stalled(driver.search().work()) {
                return Err(Stalled(specimen.path.clone()).into());
            }
            verdict = driver.advance(self.slice(&driver));
        }
        let effort = driver.effort();
        let trial =
            self.terms.trial(verdict.is_some().then(|| effort.length(*unit)), driver.restarts());
        if let Some(Verdict::Satisfiable(finding)) = verdict {
            instance.check(finding).map_err(|error| specimen.blame(error))?;
        }
        Ok(Some(Trial { seconds: effort.seconds, ..trial }))
    }
}
