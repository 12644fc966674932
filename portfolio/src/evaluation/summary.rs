//! The figures of a cross-validation, with intervals from a paired bootstrap over the instances.

use tailcut_strategies::analysis::Estimate;

use crate::{
    measures::{CostRange, Measures, PENALTY},
    settings::Method,
    training::TrainingSet,
};

/// How a method did in cross-validation, beside the single best and the virtual best solver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// The method.
    pub method: Method,
    /// The number of cores that it had.
    pub cores: usize,
    /// The index of the solver that is best on the whole table, chosen with hindsight as is usual.
    pub single_best_solver: usize,
    /// The method's results.
    pub portfolio: Summary,
    /// The results of that solver on one core.
    pub single_best: Summary,
    /// The best result of any solver on each instance.
    pub virtual_best: Summary,
    /// The method's PAR10.
    pub par10: Estimate,
    /// The share of the gap from single best to virtual best that the method closes, unless there is no gap.
    ///
    /// It is measured in PAR10, or in quality if the table gives [only that](crate::PerformanceTable::quality).
    pub gap_closed: Option<Estimate>,
}

/// Means over the instances.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The times of the instances with a final answer, shortest first.
    pub solving_times: Vec<f64>,
    /// The mean time, with ten times the limit for an unsolved instance.
    pub par10: f64,
    /// The mean time, with the limit for an unsolved instance.
    pub seconds: f64,
    /// The mean score: 1 for a final answer, 0 for nothing, and from 0.25 to 0.75 for a solution by its value.
    pub score: f64,
    /// The mean area: the time to the final answer, in which a second with a solution counts from 0.25 to 0.75.
    pub area: f64,
    /// The mean quality, in a table that has only that.
    pub quality: Option<f64>,
}

impl Evaluation {
    pub(super) fn new(
        all: &TrainingSet,
        method: Method,
        cores: usize,
        portfolio: Vec<Measures>,
        virtual_best: Vec<Measures>,
    ) -> Self {
        let of_solver = |solver: usize| {
            (0..all.len()).map(|instance| all.of(instance)[solver]).collect::<Vec<_>>()
        };
        let losses: Vec<f64> =
            (0..all.solvers()).map(|s| losses(all, &of_solver(s)).iter().sum()).collect();
        let better = |a: usize, b: usize| if losses[b] < losses[a] { b } else { a };
        let single_best_solver = (1..all.solvers()).fold(0, better);
        let single_best = of_solver(single_best_solver);

        let [ours, single, best] =
            [&portfolio, &single_best, &virtual_best].map(|m| self::losses(all, m));
        let gaps: Vec<_> =
            (0..all.len()).map(|i| (single[i] - ours[i], single[i] - best[i])).collect();
        let penalized: Vec<_> = portfolio.iter().map(|m| (par10(m, all.limit), 1.0)).collect();
        Self {
            single_best_solver,
            par10: ratio_of_sums(&penalized),
            gap_closed: gaps.iter().any(|&(_, gap)| gap > 0.0).then(|| ratio_of_sums(&gaps)),
            method,
            cores,
            portfolio: Summary::new(all, &portfolio),
            single_best: Summary::new(all, &single_best),
            virtual_best: Summary::new(all, &virtual_best),
        }
    }

    /// The share of the gap in solved instances that the method closes, unless there is no gap.
    pub fn solved_gap_closed(&self) -> Option<f64> {
        let gain = |summary: &Summary| summary.solved() as f64 - self.single_best.solved() as f64;
        (gain(&self.virtual_best) > 0.0).then(|| gain(&self.portfolio) / gain(&self.virtual_best))
    }
}

impl Summary {
    fn new(all: &TrainingSet, results: &[Measures]) -> Self {
        let count = results.len() as f64;
        let mean = |of: &dyn Fn(&Measures) -> f64| results.iter().map(of).sum::<f64>() / count;
        let mut solving_times: Vec<_> =
            results.iter().map(|m| m.seconds).filter(|s| s.is_finite()).collect();
        solving_times.sort_by(f64::total_cmp);
        let quality =
            |_| all.rows[0].goal.as_cost(losses(all, results).iter().sum::<f64>() / count);
        Self {
            solving_times,
            par10: mean(&|m| par10(m, all.limit)),
            seconds: mean(&|m| m.seconds.min(all.limit)),
            score: mean(&|m| m.score),
            area: mean(&|m| m.area),
            quality: all.table.quality().map(quality),
        }
    }

    /// The number of instances with a final answer.
    pub fn solved(&self) -> usize {
        self.solving_times.len()
    }
}

/// The sum of the first terms over the sum of the second, of which some are above zero and none below.
fn ratio_of_sums(terms: &[(f64, f64)]) -> Estimate {
    let ratio = |terms: &[&(f64, f64)]| {
        let (above, below) =
            terms.iter().fold((0.0, 0.0), |sum, term| (sum.0 + term.0, sum.1 + term.1));
        if below > 0.0 { above / below } else { f64::NAN }
    };
    Estimate::by_resampling(ratio(&Vec::from_iter(terms)), terms, ratio)
}

fn par10(measures: &Measures, limit: f64) -> f64 {
    measures.seconds.min(PENALTY * limit)
}

/// What the gap is measured in, for each instance. A run without a quality counts as the worst in the table.
fn losses(all: &TrainingSet, results: &[Measures]) -> Vec<f64> {
    match all.qualities {
        None => results.iter().map(|m| par10(m, all.limit)).collect(),
        Some(CostRange { worst, .. }) => {
            let costs =
                results.iter().map(|m| m.value.map(|value| all.rows[0].goal.as_cost(value)));
            costs.map(|cost| cost.unwrap_or(worst)).collect()
        }
    }
}
