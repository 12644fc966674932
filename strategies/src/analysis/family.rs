//! What the runs of several instances tell about a new instance of their kind.
//!
//! Pooled, easy and hard instances make a heavy tail that no restart can use, since a restart does
//! not draw a new instance. So each strategy is followed on each instance's own runs, and the
//! results are averaged. The strategy is chosen on some instances and scored on the others.

use rand::Rng;
use serde::Serialize;

use super::{
    Advice, ComparedStrategy, Conditions, DeadlinePlans, Estimate, Expectation, Finding, Fit,
    HeldOut, Plan, Sample, Speedup, Summary, Survival, Tail, Unsolved,
    bootstrap::Random,
    cutoff::FOLDS,
    deadline::Objective,
    instance::{MOST_MISSED_GAIN, curve_cutoffs},
    tuning,
};
use crate::Strategy;

/// With fewer runs of a typical instance, its curve is too rough to show what a restart would draw.
pub const FEWEST_RUNS_EACH: usize = 5;
/// Strategies are compared on at most this many instances, evenly spaced. More would add time, and
/// hardly narrow an interval.
const MOST_COMPARED: usize = 5000;
/// With fewer instances, resampling them alone understates the noise, so runs are resampled too.
const MANY_INSTANCES: usize = 30;
/// Each instance has intervals of its own up to this many runs in all, which take a second.
const MOST_RUNS_WITH_INTERVALS: usize = 50_000;

/// The analysis of several instances. Each weighs the same in a mean.
#[derive(Clone, Debug, Serialize)]
pub struct FamilyAnalysis {
    /// One strategy for all. Its cutoffs grow, so that it also finishes on a harder instance.
    ///
    /// The summary's cutoff is the best for all instances of which a run finished, and its tail is
    /// that within instances. Its held-out means are of the work for each answer. Every search is
    /// counted up to its instance's censoring point.
    #[serde(flatten)]
    pub advice: Advice,
    /// All runs as if they were of one instance. This describes the workload, but not restarts.
    pub pooled: Summary,
    /// Distributions fitted to the pooled runs, best first.
    pub pooled_fits: Vec<Fit>,
    /// Each instance by itself, in the order given.
    #[serde(skip)]
    pub instances: Vec<Summary>,
    /// Their survival curves.
    #[serde(skip)]
    pub survivals: Vec<Survival>,
    /// The survival curve of the pooled runs.
    #[serde(skip)]
    pub pooled_survival: Survival,
}

/// An instance on which strategies are compared.
#[derive(Clone, Copy)]
struct Member<'a> {
    sample: &'a Sample,
    survival: &'a Survival,
}

impl FamilyAnalysis {
    /// Analyzes the samples of two instances or more, all in one unit.
    pub fn new(samples: &[Sample], conditions: Conditions, also: &[Strategy]) -> Self {
        let unit = samples[0].unit;
        let pooled_sample = Sample::pooled(samples.iter(), unit);
        let pooled_survival = Survival::new(&pooled_sample);
        let pooled = Summary::new(&pooled_sample, &pooled_survival, conditions, true);
        let survivals: Vec<_> = samples.iter().map(Survival::new).collect();
        let all =
            samples.iter().zip(&survivals).map(|(sample, survival)| Member { sample, survival });
        let with_intervals = pooled.runs <= MOST_RUNS_WITH_INTERVALS;
        let summarize = |m: Member| Summary::new(m.sample, m.survival, conditions, with_intervals);
        let instances: Vec<_> = all.clone().map(summarize).collect();
        let members: Vec<_> = all.step_by(samples.len().div_ceil(MOST_COMPARED)).collect();
        let curves: Vec<_> = members.iter().map(|member| member.survival).collect();

        let mut runs: Vec<_> = instances.iter().map(|instance| instance.runs).collect();
        let typical_runs = *runs.select_nth_unstable(samples.len() / 2).1;
        let scales = tuning::scales(&pooled_survival, conditions.min_cutoff);
        let Choice { strategy: chosen, fitted_gain, held_out } =
            choose(&members, &scales, conditions.overhead);
        // What helps one instance of a few has no other to be chosen on, so it shows no held-out gain.
        let helps_one = instances.iter().any(|one| one.held_out.is_some_and(|it| it.shows_gain()));
        let finding = match held_out.gain.interval() {
            _ if pooled.finished == 0 => Finding::NoRunFinished,
            _ if typical_runs < FEWEST_RUNS_EACH => Finding::TooFewRuns,
            _ if held_out.shows_gain() && chosen != Strategy::NONE => Finding::RestartsHelp,
            Some([_, high]) if high >= MOST_MISSED_GAIN => Finding::Unclear,
            _ if helps_one && fitted_gain >= MOST_MISSED_GAIN => Finding::Unclear,
            _ => Finding::RestartsDoNotHelp,
        };
        let unsolved = Unsolved::of(&curves);
        let finding = unsolved.amend(finding);

        let cutoff_curve = cutoff_curve(&curves, &pooled_survival, conditions.overhead);
        let optimum = cutoff_curve.iter().min_by(|a, b| a.1.total_cmp(&b.1));
        // An instance on which every run failed has no mean.
        let mut means = Vec::from_iter(instances.iter().map(|instance| instance.mean_at_least));
        means.retain(|mean| mean.is_finite());
        let mean = average(means.into_iter());
        let censored_at =
            instances.iter().filter_map(|instance| instance.censored_at).reduce(f64::min);
        let tail = Tail::of(samples, true);
        let summary = Summary {
            censored_at,
            mean: censored_at.is_none().then_some(mean),
            mean_at_least: mean,
            optimal_cutoff: optimum.map(|&(cutoff, _)| cutoff),
            mean_with_restarts: optimum.map(|&(_, mean)| mean),
            tail_index: tail.map(|tail| tail.index.value),
            tail,
            held_out: Some(held_out)
                .filter(|_| pooled.finished > 0 && typical_runs >= FEWEST_RUNS_EACH),
            ..pooled
        };
        let expect = |strategy: &Strategy| {
            Expectation::average(members.iter().map(|m| m.expect(m.survival, strategy, conditions)))
        };
        let advice = Advice {
            finding,
            unsolved,
            best_fixed: None,
            strategy: if finding == Finding::RestartsHelp { chosen } else { Strategy::NONE },
            strategies: ComparedStrategy::table(also, &scales, unit, expect),
            racing: Speedup::all(&curves, typical_runs, None, conditions.overhead),
            deadline: (conditions.deadline.is_finite() && pooled.finished > 0)
                .then(|| plans(&curves, &scales, conditions, censored_at.unwrap_or(f64::INFINITY))),
            summary,
            cutoff_curve,
        };
        let pooled_fits = Fit::all(&pooled_sample);
        Self { advice, pooled, pooled_fits, instances, survivals, pooled_survival }
    }
}

impl Member<'_> {
    /// Stops at the instance's censoring point, up to which every strategy's result is known.
    /// Where every run failed, no search would end, so it stops at the longest run.
    fn expect(
        self,
        survival: &Survival,
        strategy: &Strategy,
        conditions: Conditions,
    ) -> Expectation {
        let is_hopeless = survival.failure_chance() > 0.0 && !survival.has_success();
        let known = if is_hopeless { self.survival.longest() } else { self.survival.censored_at() };
        let deadline = conditions.deadline.min(known);
        tuning::expect(survival, strategy, Conditions { deadline, ..conditions })
    }
}

/// No restarts, and the strategies whose cutoffs grow.
fn complete_strategies(scales: &[f64]) -> Vec<Strategy> {
    let scaled = scales.iter().flat_map(|&scale| [tuning::luby(scale), tuning::geometric(scale)]);
    [Strategy::NONE].into_iter().chain(scaled).collect()
}

struct Choice {
    strategy: Strategy,
    /// Its gain on the instances that chose it.
    fitted_gain: f64,
    held_out: HeldOut,
}

/// The complete strategy that spends least for each answer, and its cross-validated gain.
/// The mean alone would not do: where most searches time out, it hardly moves if twice as many end.
fn choose(members: &[Member], scales: &[f64], overhead: f64) -> Choice {
    let candidates = complete_strategies(scales);
    let conditions = Conditions { overhead, ..Conditions::default() };
    let scores = Scores::new(members, &candidates, |m, s| m.expect(m.survival, s, conditions));
    let choices = scores.held_out_choices(Objective::Answers);
    let both = |instance: usize| [0, choices[instance]].map(|choice| scores.0[instance][choice]);
    let per_answer = |pairs: Vec<[Expectation; 2]>| {
        [0, 1].map(|side| {
            let all = Expectation::average(pairs.iter().map(|pair| pair[side]));
            all.mean / all.solve_probability
        })
    };
    let [mean, mean_with_restarts] = per_answer((0..members.len()).map(both).collect());

    let coarse: Option<Vec<_>> = (members.len() < MANY_INSTANCES)
        .then(|| members.iter().map(|member| member.sample.coarse()).collect());
    let gain = Estimate::bootstrap(mean / mean_with_restarts, |random| {
        let draw = |_| {
            let drawn = random.random_range(0..members.len());
            let Some(coarse) = &coarse else { return both(drawn) };
            let survival = Survival::new(&coarse[drawn].resampled(random));
            [0, choices[drawn]]
                .map(|c| members[drawn].expect(&survival, &candidates[c], conditions))
        };
        let [without, with] = per_answer(members.iter().map(draw).collect());
        without / with
    });
    let best = scores.best(Objective::Answers, |_| true);
    let [without, with] = per_answer(scores.0.iter().map(|row| [row[0], row[best]]).collect());
    let held_out = HeldOut { mean, mean_with_restarts, gain, gain_over_limit: gain };
    Choice { strategy: candidates[best].clone(), fitted_gain: without / with, held_out }
}

/// Dynamic programming does not carry over to a family, as each failed run hints at a harder
/// instance. So the plans are the best of the usual strategies whose result is known.
fn plans(
    curves: &[&Survival],
    scales: &[f64],
    conditions: Conditions,
    censored_at: f64,
) -> DeadlinePlans {
    let limit = conditions.deadline.min(censored_at);
    let overall = |strategy: &Strategy| {
        Expectation::average(curves.iter().map(|curve| tuning::expect(curve, strategy, conditions)))
    };
    let mut candidates = complete_strategies(scales);
    candidates.retain(|strategy| overall(strategy).is_known());
    let cutoffs = scales.iter().copied().filter(|&scale| scale < limit);
    let cutoffs = cutoffs.chain([limit.max(conditions.min_cutoff)]);
    candidates.extend(cutoffs.map(tuning::fixed));
    let scores = Scores::new(curves, &candidates, |curve, s| tuning::expect(curve, s, conditions));
    let plan = |objective| {
        let strategy = candidates[scores.best(objective, |_| true)].clone();
        let choices = scores.held_out_choices(objective).into_iter().zip(&scores.0);
        let held_out = Expectation::average(choices.map(|(choice, row)| row[choice]));
        let expectation = overall(&strategy);
        Plan::new(strategy, curves, conditions, expectation, Some(held_out))
    };
    DeadlinePlans {
        deadline: conditions.deadline,
        fastest: plan(Objective::Mean),
        surest: plan(Objective::Success),
        without_restarts: overall(&Strategy::NONE),
    }
}

/// The mean under each cutoff that lets a run of every instance finish, of those where one did.
fn cutoff_curve(curves: &[&Survival], pooled: &Survival, overhead: f64) -> Vec<(f64, f64)> {
    let solved: Vec<_> = curves.iter().filter(|curve| curve.has_success()).collect();
    let mean =
        |cutoff| average(solved.iter().map(|curve| curve.mean_with_cutoff(cutoff, overhead)));
    let points = curve_cutoffs(pooled).into_iter().map(|cutoff| (cutoff, mean(cutoff)));
    points.filter(|(_, mean)| mean.is_finite()).collect()
}

/// For each instance, what each candidate strategy does on it.
struct Scores(Vec<Vec<Expectation>>);

impl Scores {
    fn new<T: Copy>(
        instances: &[T],
        candidates: &[Strategy],
        expect: impl Fn(T, &Strategy) -> Expectation,
    ) -> Self {
        let row = |&instance| candidates.iter().map(|s| expect(instance, s)).collect();
        Self(instances.iter().map(row).collect())
    }

    /// The best candidate on the instances that count. Of equals, the first.
    fn best(&self, objective: Objective, counts: impl Fn(usize) -> bool) -> usize {
        let rows: Vec<_> = (0..self.0.len()).filter(|&i| counts(i)).map(|i| &self.0[i]).collect();
        let cost = |candidate: usize| Expectation::average(rows.iter().map(|row| row[candidate]));
        let costs = (0..self.0[0].len()).map(|candidate| (candidate, cost(candidate).into()));
        costs
            .reduce(|a, b| if objective.prefers(b.1, a.1) { b } else { a })
            .map_or(0, |best| best.0)
    }

    /// For each instance, the candidate that is best outside its fold.
    fn held_out_choices(&self, objective: Objective) -> Vec<usize> {
        let folds = Random::new().deal(self.0.len(), FOLDS);
        let choices: Vec<_> =
            (0..FOLDS).map(|fold| self.best(objective, |i| folds[i] != fold)).collect();
        folds.iter().map(|&fold| choices[usize::from(fold)]).collect()
    }
}

fn average(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}
