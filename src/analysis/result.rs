//! The result of an analysis: the advice, and all the figures behind it.

use std::slice;

use serde::{Serialize, Serializer};
use tailcut_predictor::results::Measure;
use tailcut_strategies::{
    Strategy, Unit,
    analysis::{
        Advice, Conditions, FEWEST_RUNS_EACH, FamilyAnalysis, Finding, Fit, HeldOut,
        InstanceAnalysis, Summary, Survival,
    },
};

use super::times::RunTimes;

/// Pooled runs mislead if they promise this many times the real gain.
const MISLEADING: f64 = 1.5;
/// The curve of searches that restart is averaged over at most this many instances.
const MOST_AVERAGED: usize = 2000;

/// What some run times say about restarts. It serializes to the figures of `analyze --json`.
#[derive(Clone, Debug)]
pub struct Analysis(Details);

/// All that a report shows.
#[derive(Clone, Debug)]
pub struct Details {
    /// What the lengths count.
    pub measure: Measure,
    /// The engine or solver, if the source names it.
    pub engine: Option<String>,
    /// The instances, in order.
    pub names: Vec<String>,
    /// The instances that were left out, since they have too few runs.
    pub left_out: Vec<String>,
    /// Whether the runs come from the logs of `collect`.
    pub is_logged: bool,
    /// The overhead, the deadline and the least cutoff.
    pub conditions: Conditions,
    /// The figures.
    pub scope: Scope,
    /// The same runs in ticks, where restarts help in backtracks or nodes.
    pub in_ticks: Option<Box<Analysis>>,
}

/// The figures of one instance or of several.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Scope {
    /// One instance.
    Instance(Box<InstanceAnalysis>),
    /// Several.
    Family(Box<FamilyAnalysis>),
}

impl Analysis {
    pub(super) fn new(
        times: &RunTimes,
        measure: Measure,
        conditions: Conditions,
        also: &[Strategy],
    ) -> Self {
        // A few stray runs of other instances must not decide the advice.
        let (mut kept, mut strays): (Vec<_>, Vec<_>) =
            times.instances.iter().partition(|(_, runs)| runs.len() >= FEWEST_RUNS_EACH);
        let count =
            |instances: &[&(_, Vec<_>)]| instances.iter().map(|it| it.1.len()).sum::<usize>();
        if count(&strays) >= count(&kept) {
            (kept, strays) = (times.instances.iter().collect(), Vec::new());
        }
        let samples = Vec::from_iter(kept.iter().map(|(_, runs)| times.sample(runs)));
        let mut scope = match &samples[..] {
            [sample] => Scope::Instance(InstanceAnalysis::new(sample, conditions, also).into()),
            samples => Scope::Family(FamilyAnalysis::new(samples, conditions, also).into()),
        };
        let advice = match &mut scope {
            Scope::Instance(one) => &mut one.advice,
            Scope::Family(all) => &mut all.advice,
        };
        if measure.unit() == Some(Unit::Seconds) {
            advice.mark_as_seconds();
        }
        let in_ticks = times.in_ticks.as_ref().filter(|_| advice.finding == Finding::RestartsHelp);
        let analyze = |times: &RunTimes| {
            Box::new(Self::new(times, times.measure.clone(), Conditions::default(), &[]))
        };
        Self(Details {
            measure,
            engine: times.engine.clone(),
            names: kept.iter().map(|(name, _)| name.clone()).collect(),
            left_out: strays.iter().map(|(name, _)| name.clone()).collect(),
            is_logged: times.is_logged,
            conditions,
            scope,
            in_ticks: in_ticks.map(|times| analyze(times)),
        })
    }

    /// Whether restarts help.
    pub fn finding(&self) -> Finding {
        self.0.advice().finding
    }

    /// The strategy to use, which is `none` unless restarts help. For one instance it is a fixed
    /// cutoff. For several its cutoffs grow, so that it also finishes on a harder one.
    pub fn strategy(&self) -> &Strategy {
        &self.0.advice().strategy
    }

    /// If restarts help, the factor by which they divide the mean length of a search. It is
    /// measured on runs that had no part in choosing the strategy.
    pub fn gain(&self) -> Option<f64> {
        Some(self.0.proven_gain()?.gain.value)
    }

    /// Where a time limit hides how long some runs take, the gain if they had all ended at that limit.
    /// Restarts may gain any amount more. It is below 1 if the limit is too short to show a gain.
    pub fn gain_at_least(&self) -> Option<f64> {
        let Advice { summary, unsolved, .. } = self.0.advice();
        let gain = summary.held_out.filter(|_| unsolved.hidden > 0.0)?.gain.value;
        // The gain of a family is in the work for each answer, to which a time-out adds none.
        Some(if self.0.is_family() { gain * (1.0 - unsolved.hidden) } else { gain })
    }

    /// The ends of the 95% interval of the [gain](Self::gain).
    pub fn gain_interval(&self) -> Option<[f64; 2]> {
        self.0.proven_gain()?.gain.interval()
    }

    /// With a deadline, the strategy whose mean up to it is least.
    pub fn deadline_strategy(&self) -> Option<&Strategy> {
        Some(&self.0.advice().deadline.as_ref()?.fastest.strategy)
    }

    #[doc(hidden)]
    pub fn details(&self) -> &Details {
        &self.0
    }
}

impl Details {
    /// What the analyses of an instance and of a family have in common.
    pub fn advice(&self) -> &Advice {
        match &self.scope {
            Scope::Instance(one) => &one.advice,
            Scope::Family(all) => &all.advice,
        }
    }

    /// Whether there are several instances.
    pub fn is_family(&self) -> bool {
        matches!(self.scope, Scope::Family(_))
    }

    /// Each instance's name and figures.
    pub fn instances(&self) -> impl Iterator<Item = (&str, &Summary)> {
        let summaries = match &self.scope {
            Scope::Instance(one) => slice::from_ref(&one.advice.summary),
            Scope::Family(all) => &all.instances,
        };
        self.names.iter().map(String::as_str).zip(summaries)
    }

    /// The survival curve of all runs together, and the distributions fitted to it, best first.
    pub fn pooled(&self) -> (&Survival, &[Fit]) {
        match &self.scope {
            Scope::Instance(one) => (&one.survival, &one.fits),
            Scope::Family(all) => (&all.pooled_survival, &all.pooled_fits),
        }
    }

    /// The survival curves of at most `most` instances, evenly spaced.
    pub fn survivals(&self, most: usize) -> impl Iterator<Item = &Survival> {
        let all = match &self.scope {
            Scope::Instance(one) => slice::from_ref(&one.survival),
            Scope::Family(all) => &all.survivals[..],
        };
        all.iter().step_by(all.len().div_ceil(most))
    }

    /// The chance that a search under the advised strategy is still going after `length` in all.
    pub fn survival_with_restarts(&self, length: f64) -> f64 {
        let conditions = Conditions { deadline: length, ..self.conditions };
        let expect = |survival: &Survival| survival.expect(&self.advice().strategy, conditions);
        let all: Vec<_> = self.survivals(MOST_AVERAGED).filter_map(expect).collect();
        all.iter().map(|one| 1.0 - one.solve_probability).sum::<f64>() / all.len() as f64
    }

    /// The best compared strategy whose cutoffs grow, and none of them too short.
    pub fn best_complete_strategy(&self) -> Option<&Strategy> {
        let starts_late_enough = |strategy: &Strategy| {
            let first = strategy.cutoffs(Unit::Seconds).and_then(|mut cutoffs| cutoffs.next());
            first.is_some_and(|first| first.is_finite() && first >= self.conditions.min_cutoff)
        };
        (self.advice().strategies.iter())
            .filter(|row| row.strategy.is_complete() && starts_late_enough(&row.strategy))
            .min_by(|a, b| a.expectation.mean.total_cmp(&b.expectation.mean))
            .map(|row| &row.strategy)
    }

    /// The optimal cutoff, if it would help but is shorter than the least that may be advised.
    pub fn excluded_cutoff(&self) -> Option<f64> {
        let summary = &self.advice().summary;
        let helps = summary.mean_with_restarts? < 0.95 * summary.mean_at_least;
        summary.optimal_cutoff.filter(|&cutoff| helps && cutoff < self.conditions.min_cutoff)
    }

    /// The gain that the runs of a family promise when pooled, if that is far above the real one.
    pub fn misleading_pooled_gain(&self) -> Option<f64> {
        let Scope::Family(all) = &self.scope else { return None };
        let real = all.advice.summary.held_out?.gain.value;
        let pooled = all.pooled.held_out.filter(HeldOut::shows_gain)?.gain.value;
        (pooled > MISLEADING * real).then_some(pooled)
    }

    fn proven_gain(&self) -> Option<HeldOut> {
        self.advice().summary.held_out.filter(|_| self.advice().finding == Finding::RestartsHelp)
    }
}

impl Serialize for Analysis {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Named<'a> {
            name: &'a str,
            #[serde(flatten)]
            summary: &'a Summary,
        }

        #[derive(Serialize)]
        struct Object<'a> {
            unit: Option<Unit>,
            engine: Option<&'a str>,
            overhead: f64,
            gain_at_least: Option<f64>,
            #[serde(flatten)]
            scope: &'a Scope,
            instances: Vec<Named<'a>>,
            left_out: &'a [String],
        }

        let object = Object {
            unit: self.0.measure.unit(),
            engine: self.0.engine.as_deref(),
            overhead: self.0.conditions.overhead,
            gain_at_least: self.gain_at_least(),
            left_out: &self.0.left_out,
            scope: &self.0.scope,
            instances: self.0.instances().map(|(name, summary)| Named { name, summary }).collect(),
        };
        object.serialize(out)
    }
}
