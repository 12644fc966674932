//! Cross-validates a method. Everything is fitted inside the fold, and an instance pays for its features.

mod play;
mod summary;

use rand::{SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

pub use play::oracle;
pub use summary::{Evaluation, Summary};
pub use tailcut_strategies::analysis::Estimate;

use super::{
    Goal, Measures, Method, Resources, Row, SelectError, Selector, Settings, Table, cases::Cases,
};

/// How many instances get their neighbours at once. It bounds the forest's memory.
const BATCH: usize = 256;

/// Which fold each instance of a table is tested in.
#[derive(Clone, Debug)]
pub struct Folds(Vec<u32>);

impl Folds {
    /// The folds that come with `table`, if every instance has one and there are at least two.
    pub fn of(table: &Table) -> Option<Self> {
        let folds = Self(table.rows().iter().map(|row| row.fold).collect::<Option<_>>()?);
        (folds.count() > 1).then_some(folds)
    }

    /// `count` random folds, each with its share of satisfaction and of optimization instances.
    pub fn random(table: &Table, count: u32, seed: u64) -> Self {
        let mut order: Vec<_> = (0..table.rows().len()).collect();
        order.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
        order.sort_by_key(|&row| table.rows()[row].goal.optimizes());
        let mut folds = vec![0; order.len()];
        for (row, fold) in order.into_iter().zip((0..count).cycle()) {
            folds[row] = fold;
        }
        Self(folds)
    }

    /// The number of folds.
    pub fn count(&self) -> usize {
        self.names().len()
    }

    fn names(&self) -> Vec<u32> {
        let mut names = self.0.clone();
        names.sort_unstable();
        names.dedup();
        names
    }
}

/// Plays each instance's schedule against the table, with the method fitted to the other folds.
pub fn evaluate(
    table: &Table,
    folds: &Folds,
    settings: Settings,
    resources: Resources,
) -> Result<Evaluation, SelectError> {
    let limit = resources.usable(table)?.seconds;
    if limit > table.cutoff() {
        return Err(SelectError::BeyondCutoff(table.cutoff()));
    }
    let all = Cases::new(table, table.rows().iter().collect(), limit);
    let virtual_best: Vec<_> = (0..all.len()).map(|case| play::best_of(&all, case)).collect();
    let mut method = virtual_best.clone();
    if settings.method != Method::VirtualBest {
        let rows = || table.rows().iter().zip(&folds.0);
        for fold in folds.names() {
            for goal in [Goal::Satisfy, Goal::Minimize] {
                let (tested, results): (Vec<_>, Vec<_>) = (rows().zip(&mut method))
                    .filter(|((row, f), _)| **f == fold && row.goal.optimizes() == goal.optimizes())
                    .map(|((row, _), result)| (row, result))
                    .unzip();
                if tested.is_empty() {
                    continue;
                }
                let training = rows().filter(|&(_, &f)| f != fold).map(|(row, _)| row);
                let selector = Selector::from_rows(table, training, settings, goal, resources)?;
                let played =
                    tested.chunks(BATCH).flat_map(|rows| test(table, &selector, rows, limit));
                results.into_iter().zip(played).for_each(|(result, measures)| *result = measures);
            }
        }
    }
    Ok(Evaluation::new(&all, method, virtual_best))
}

fn test(table: &Table, selector: &Selector, rows: &[&Row], limit: f64) -> Vec<Measures> {
    let features: Vec<_> = rows.iter().map(|row| &row.features[..]).collect();
    let pre_schedule = selector.pre_schedule();
    let play = |(row, neighbours): (&&Row, Vec<_>)| {
        if table.quality().is_some() {
            return play::undivided(row, &selector.schedule(&neighbours, limit), limit);
        }
        let course = play::Course::new(row, &pre_schedule, selector.steps());
        course.play(&selector.schedule(&neighbours, limit - course.start()), limit)
    };
    rows.iter().zip(selector.neighbourhoods(&features)).map(play).collect()
}
