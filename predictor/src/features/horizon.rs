//! The features of a run at its horizon: each [`Statistic`] of each recorded or derived series.

use tailcut_strategies::{Trace, Window};

use super::signal::{Signal, Statistic, finite};
use crate::subject::Series;

/// Ratios are taken between this many series at most, since their number grows with the square.
const RATIO_SERIES: usize = 4;

/// One statistic of one series.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HorizonFeature {
    source: Source,
    statistic: Statistic,
}

/// A series of the trace, given by its index, or one derived from them.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    Recorded(usize),
    Share { part: usize, whole: f64 },
    Ratio { over: usize, under: usize },
    TicksPerObservation,
}

impl HorizonFeature {
    /// Every feature of a trace of these series, with a name such as `depth.low_power`.
    pub fn catalogue(series: &[Series]) -> Vec<(String, Self)> {
        let mut sources = Vec::new();
        let mut parts = Vec::new();
        for (index, Series { name, whole }) in series.iter().enumerate() {
            sources.push((name.clone(), Source::Recorded(index)));
            if let &Some(whole) = whole {
                sources.push((format!("{name}_share"), Source::Share { part: index, whole }));
                parts.push(index);
            }
        }
        parts.truncate(RATIO_SERIES);
        for (place, &over) in parts.iter().enumerate() {
            for &under in &parts[..place] {
                let name = format!("{}_per_{}", series[over].name, series[under].name);
                sources.push((name, Source::Ratio { over, under }));
            }
        }
        sources.push(("ticks_per_observation".to_owned(), Source::TicksPerObservation));
        let statistics = |(series, source): (String, Source)| {
            Statistic::NAMED
                .map(|(statistic, name)| (format!("{series}.{name}"), Self { source, statistic }))
        };
        sources.into_iter().flat_map(statistics).collect()
    }

    /// The value of each feature for `run`.
    pub fn measure(features: &[Self], run: Window<'_>) -> Vec<f32> {
        let mut values = Vec::with_capacity(features.len());
        for alike in features.chunk_by(|a, b| a.source == b.source) {
            let signal = alike[0].source.signal(run);
            values.extend(alike.iter().map(|feature| finite(feature.statistic.of(&signal))));
        }
        values
    }
}

/// The series at `index` of `run`, as the features see it.
pub(crate) fn recorded_signal(run: Window<'_>, index: usize) -> Signal {
    Source::Recorded(index).signal(run)
}

impl Source {
    fn signal(self, run: Window<'_>) -> Signal {
        let series = |index| run.series().nth(index).unwrap_or(&[]).iter().copied().map(f64::from);
        let samples: Vec<f64> = match self {
            Self::Recorded(index) => series(index).collect(),
            Self::Share { part, whole } => series(part).map(|part| part / whole.max(1.0)).collect(),
            Self::Ratio { over, under } => {
                series(over).zip(series(under)).map(|(over, under)| over / under.max(1.0)).collect()
            }
            Self::TicksPerObservation => {
                let ticks = |samples| run.first(samples).effort().work.ticks;
                let each = |index| {
                    (ticks(index + 1) - ticks(index)) as f64 / Trace::bucket_size(index) as f64
                };
                (0..run.len()).map(each).collect()
            }
        };
        Signal::from_samples(&samples)
    }
}
