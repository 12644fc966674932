//! CMA for decision problems: a solver that needs η seconds alone needs η / r with a share r.

use super::profit::Profit;
use crate::training::TrainingSet;

/// The paper counts a time-out as twice the limit.
const TIMEOUT_FACTOR: f64 = 2.0;

/// Which time the shares minimize.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The mean. Shares go by the square root of each class's total time (theorem 3.4).
    Mean,
    /// The worst. Shares go by each class's longest time, so that all classes end together.
    Limit,
}

pub struct Time {
    form: Form,
    /// Each solver's times on all instances.
    columns: Vec<Vec<f32>>,
}

impl Time {
    pub fn new(training: &TrainingSet, form: Form) -> Self {
        let mut columns = vec![Vec::new(); training.solvers()];
        // An instance that nobody solves would be the worst under any shares.
        let counts =
            |&instance: &usize| form == Form::Mean || training.times(instance).any(f64::is_finite);
        for instance in (0..training.len()).filter(counts) {
            for (column, time) in columns.iter_mut().zip(training.times(instance)) {
                column.push(time.min(TIMEOUT_FACTOR * training.limit) as f32);
            }
        }
        Self { form, columns }
    }

    fn add(&self, total: f64, time: f32) -> f64 {
        match self.form {
            Form::Mean => total + f64::from(time),
            Form::Limit => total.max(time.into()),
        }
    }
}

impl Profit for Time {
    fn instances(&self) -> usize {
        self.columns[0].len()
    }

    fn classify(&self, shares: &[f64], classes: &mut [u32]) -> f64 {
        let mut least = vec![f32::INFINITY; classes.len()];
        for ((column, &share), solver) in self.columns.iter().zip(shares).zip(0..) {
            if share > 0.0 {
                let slowdown = share.recip() as f32;
                for ((least, class), time) in least.iter_mut().zip(&mut *classes).zip(column) {
                    let time = time * slowdown;
                    *class = if time < *least { solver } else { *class };
                    *least = if time < *least { time } else { *least };
                }
            }
        }
        -least.into_iter().fold(0.0, |total, time| self.add(total, time))
    }

    fn maximize(&self, classes: &[u32]) -> Vec<f64> {
        let mut shares = vec![0.0; self.columns.len()];
        for (instance, &class) in classes.iter().enumerate() {
            let class = class as usize;
            shares[class] = self.add(shares[class], self.columns[class][instance]);
        }
        if self.form == Form::Mean {
            shares.iter_mut().for_each(|share| *share = share.sqrt());
        }
        let sum = shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        shares.iter().map(|share| share / sum).collect()
    }
}
