//! What the runs of several instances tell about a new instance of their kind.
//!
//! Pooled, easy and hard instances make a heavy tail that no restart can use, since a restart does
//! not draw a new instance. So each strategy is followed on each instance's own runs, and the
//! results are averaged. The strategy is chosen on some instances and scored on the others.

use rand::Rng;
use serde::Serialize;

use super::{
    Compared, DeadlinePlans, Estimate, Expectation, Finding, Fit, HeldOut, Plan, Race, Sample,
    Summary, Survival, Tail, Terms,
    bootstrap::Random,
    cutoff::FOLDS,
    deadline::Goal,
    instance::{MOST_MISSED_GAIN, curve_cutoffs},
    tuning,
};
use crate::Strategy;

/// With fewer runs of a typical instance, its curve is too rough to show what a restart would draw.
const FEWEST_RUNS: usize = 5;
/// Strategies are compared on at most this many instances, evenly spaced. More would add time, and
/// hardly narrow an interval.
const MOST_COMPARED: usize = 5000;
/// Among fewer instances, their spread says too little of the noise, so runs are resampled too.
const MANY_INSTANCES: usize = 30;
/// Each instance has intervals of its own up to this many runs in all, which take a second.
const MOST_RUNS_WITH_INTERVALS: usize = 50_000;

/// The analysis of several instances. Each weighs the same in a mean.
#[derive(Clone, Debug, Serialize)]
pub struct FamilyAnalysis {
    /// Whether one strategy for all instances helps.
    pub finding: Finding,
    /// What to use. Its cutoffs grow, so that it also finishes on a harder instance.
    #[serde(serialize_with = "tuning::as_spec")]
    pub strategy: Strategy,
    /// The main figures. The cutoff is the best for all instances of which a run finished, and the
    /// tail is that within instances. The held-out means are of the work for each answer, where a
    /// search gives up at its instance's horizon.
    #[serde(flatten)]
    pub summary: Summary,
    /// Static strategies, each search counted up to the deadline or its instance's horizon.
    pub strategies: Vec<Compared>,
    /// Races of up to 1,024 copies.
    pub racing: Vec<Race>,
    /// The best of the usual strategies for the deadline, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<DeadlinePlans>,
    /// All runs as if they were of one instance. This describes the workload, but not restarts.
    pub pooled: Summary,
    /// Laws fitted to the pooled runs, best first.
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
    /// Cutoffs, each with the mean under it.
    #[serde(skip)]
    pub cutoff_curve: Vec<(f64, f64)>,
}

/// An instance on which strategies are compared.
#[derive(Clone, Copy)]
struct Member<'a> {
    sample: &'a Sample,
    survival: &'a Survival,
}

impl FamilyAnalysis {
    /// Analyzes the samples of two instances or more, all in one unit.
    pub fn new(samples: &[Sample], terms: Terms, also: &[Strategy]) -> Self {
        let unit = samples[0].unit;
        let pooled_sample = Sample::pooled(samples.iter(), unit);
        let pooled_survival = Survival::new(&pooled_sample);
        let pooled = Summary::new(&pooled_sample, &pooled_survival, terms.overhead, true);
        let survivals: Vec<_> = samples.iter().map(Survival::new).collect();
        let all =
            samples.iter().zip(&survivals).map(|(sample, survival)| Member { sample, survival });
        let with_intervals = pooled.runs <= MOST_RUNS_WITH_INTERVALS;
        let summarize =
            |m: Member| Summary::new(m.sample, m.survival, terms.overhead, with_intervals);
        let instances: Vec<_> = all.clone().map(summarize).collect();
        let members: Vec<_> = all.step_by(samples.len().div_ceil(MOST_COMPARED)).collect();
        let curves: Vec<_> = members.iter().map(|member| member.survival).collect();

        let mut runs: Vec<_> = instances.iter().map(|instance| instance.runs).collect();
        let typical_runs = *runs.select_nth_unstable(samples.len() / 2).1;
        let scales = tuning::scales(&pooled_survival);
        let (chosen, held_out) = choose(&members, &scales, terms.overhead);
        let finding = match held_out.gain.interval() {
            _ if pooled.finished == 0 => Finding::NoRunFinished,
            _ if typical_runs < FEWEST_RUNS => Finding::TooFewRuns,
            _ if held_out.shows_gain() && chosen != Strategy::NONE => Finding::RestartsHelp,
            Some([_, high]) if high >= MOST_MISSED_GAIN => Finding::Unclear,
            _ => Finding::RestartsDoNotHelp,
        };

        let cutoff_curve = cutoff_curve(&curves, &pooled_survival, terms.overhead);
        let optimum = cutoff_curve.iter().min_by(|a, b| a.1.total_cmp(&b.1));
        let mean = average(instances.iter().map(|instance| instance.mean_at_least));
        let horizon = instances.iter().filter_map(|instance| instance.horizon).reduce(f64::min);
        let tail = Tail::of(samples, true);
        let summary = Summary {
            horizon,
            mean: horizon.is_none().then_some(mean),
            mean_at_least: mean,
            optimal_cutoff: optimum.map(|&(cutoff, _)| cutoff),
            mean_with_restarts: optimum.map(|&(_, mean)| mean),
            tail_index: tail.map(|tail| tail.index.value),
            tail,
            held_out: Some(held_out).filter(|_| pooled.finished > 0 && typical_runs >= FEWEST_RUNS),
            ..pooled
        };
        let expect = |strategy: &Strategy| {
            Expectation::average(members.iter().map(|m| m.expect(m.survival, strategy, terms)))
        };
        Self {
            finding,
            strategy: if finding == Finding::RestartsHelp { chosen } else { Strategy::NONE },
            strategies: Compared::table(also, &scales, unit, expect),
            racing: Race::all(&curves, typical_runs, None, terms.overhead),
            deadline: (terms.deadline.is_finite() && pooled.finished > 0)
                .then(|| plans(&curves, &scales, terms, horizon.unwrap_or(f64::INFINITY))),
            summary,
            pooled,
            pooled_fits: Fit::all(&pooled_sample),
            instances,
            pooled_survival,
            cutoff_curve,
            survivals,
        }
    }
}

impl Member<'_> {
    /// Stops at the instance's horizon, up to which every strategy's course is known.
    fn expect(self, survival: &Survival, strategy: &Strategy, terms: Terms) -> Expectation {
        let deadline = terms.deadline.min(self.survival.horizon());
        tuning::expect(survival, strategy, Terms { deadline, ..terms })
    }
}

/// No restarts, and the strategies whose cutoffs grow.
fn complete_strategies(scales: &[f64]) -> Vec<Strategy> {
    let scaled = scales.iter().flat_map(|&scale| [tuning::luby(scale), tuning::geometric(scale)]);
    [Strategy::NONE].into_iter().chain(scaled).collect()
}

/// The complete strategy that spends least for each answer, and what that way of choosing gains.
/// The mean alone would not do: where most searches time out, it hardly moves if twice as many end.
fn choose(members: &[Member], scales: &[f64], overhead: f64) -> (Strategy, HeldOut) {
    let candidates = complete_strategies(scales);
    let terms = Terms { overhead, ..Terms::default() };
    let scores = Scores::new(members, &candidates, |m, s| m.expect(m.survival, s, terms));
    let choices = scores.held_out_choices(Goal::Answers);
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
            [0, choices[drawn]].map(|c| members[drawn].expect(&survival, &candidates[c], terms))
        };
        let [without, with] = per_answer(members.iter().map(draw).collect());
        without / with
    });
    let chosen = candidates[scores.best(Goal::Answers, |_| true)].clone();
    (chosen, HeldOut { mean, mean_with_restarts, gain })
}

/// Dynamic programming does not carry over to a family, as each failed run hints at a harder
/// instance. So the plans are the best of the usual strategies whose course is known.
fn plans(curves: &[&Survival], scales: &[f64], terms: Terms, horizon: f64) -> DeadlinePlans {
    let limit = terms.deadline.min(horizon);
    let overall = |strategy: &Strategy| {
        Expectation::average(curves.iter().map(|curve| tuning::expect(curve, strategy, terms)))
    };
    let mut candidates = complete_strategies(scales);
    candidates.retain(|strategy| overall(strategy).is_known());
    let cutoffs = scales.iter().copied().filter(|&scale| scale < limit).chain([limit]);
    candidates.extend(cutoffs.map(tuning::fixed));
    let scores = Scores::new(curves, &candidates, |curve, s| tuning::expect(curve, s, terms));
    let plan = |goal| {
        let strategy = candidates[scores.best(goal, |_| true)].clone();
        let choices = scores.held_out_choices(goal).into_iter().zip(&scores.0);
        let held_out = Expectation::average(choices.map(|(choice, row)| row[choice]));
        let expectation = overall(&strategy);
        Plan::new(strategy, curves, terms, expectation, Some(held_out))
    };
    DeadlinePlans {
        deadline: terms.deadline,
        fastest: plan(Goal::Mean),
        surest: plan(Goal::Success),
        without_restarts: overall(&Strategy::NONE),
    }
}

/// The mean under each cutoff that lets a run of every instance finish, of those where one did.
fn cutoff_curve(curves: &[&Survival], pooled: &Survival, overhead: f64) -> Vec<(f64, f64)> {
    let solved: Vec<_> = curves.iter().filter(|curve| !curve.steps.is_empty()).collect();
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
    fn best(&self, goal: Goal, counts: impl Fn(usize) -> bool) -> usize {
        let rows: Vec<_> = (0..self.0.len()).filter(|&i| counts(i)).map(|i| &self.0[i]).collect();
        let cost = |candidate: usize| Expectation::average(rows.iter().map(|row| row[candidate]));
        let costs = (0..self.0[0].len()).map(|candidate| (candidate, cost(candidate).into()));
        costs.reduce(|a, b| if goal.prefers(b.1, a.1) { b } else { a }).map_or(0, |best| best.0)
    }

    /// For each instance, the candidate that is best outside its fold.
    fn held_out_choices(&self, goal: Goal) -> Vec<usize> {
        let folds = Random::new().deal(self.0.len(), FOLDS);
        let choices: Vec<_> =
            (0..FOLDS).map(|fold| self.best(goal, |i| folds[i] != fold)).collect();
        folds.iter().map(|&fold| choices[usize::from(fold)]).collect()
    }
}

fn average(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}
