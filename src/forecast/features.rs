//! The numbers from which the time model forecasts a race.
//!
//! None depends on the clock, so they mean the same on every machine. Most describe the later half
//! of the search, or compare that with the earlier half. Trees only compare a feature with
//! thresholds, so none needs scaling.

use super::setting::{MainEngine, Setting};
use crate::search::signals::{CdclSignal, LookaheadSignal, Snapshot};

/// The value of a feature whose engine is not running. It is above every real value.
const MISSING: f64 = 1e30;
/// Means over fewer conflicts than this are too noisy to use.
const FEWEST_CONFLICTS: u64 = 20;
/// Look-ahead's estimate of its tree is believed within these natural logarithms of the work so far.
const LEAST_GUESS: f64 = -4.0;
const MOST_GUESS: f64 = 8.0;
/// Without that, a formula is guessed to need 20 times as long again. Local search on a square is
/// nearly memoryless, and needs about as long again.
const USUAL_FOR_FORMULAS: f64 = 3.0;
const USUAL_FOR_SQUARES: f64 = 0.5;

pub(crate) struct Features {
    pub values: Vec<f32>,
    /// A first guess of `ln(time left / time so far)`: look-ahead's own, if it has much of the time.
    pub guess: f64,
}

impl Features {
    /// `history` ends with the present.
    pub fn of(setting: &Setting, history: &[Snapshot]) -> Self {
        let now = history.last().copied().unwrap_or_default();
        let halfway = history.iter().rfind(|then| then.ticks <= now.ticks / 2);
        let halfway = halfway.copied().unwrap_or_default();
        let leads = |ticks: u64| now.cdcl.is_none_or(|cdcl| 2 * ticks > cdcl.work.ticks);
        let cdcl = now.cdcl.filter(|cdcl| {
            setting.main == MainEngine::Cdcl && cdcl.work.backtracks > FEWEST_CONFLICTS
        });
        let earlier_cdcl = halfway.cdcl.zip(cdcl).filter(|(then, now)| {
            let (before, since) =
                (then.work.backtracks, now.work.backtracks - then.work.backtracks);
            before.min(since) > FEWEST_CONFLICTS
        });
        let tree = now.lookahead.map(|tree| TreeLeft::of(tree, halfway.lookahead));
        let leading_tree = tree.filter(|tree| leads(tree.signal.ticks));
        let latin = now.latin.filter(|_| setting.main == MainEngine::Latin);

        let mut values = vec![now.ticks as f64, f64::from(setting.main as u8)];
        values.extend(or_missing(
            cdcl.map(|cdcl| of_cdcl(setting, cdcl, earlier_cdcl.map(|(then, _)| then))),
        ));
        values.extend(or_missing(earlier_cdcl.map(|(then, now)| trends(then, now))));
        values.extend(or_missing(tree.map(|tree| [tree.ticks() / now.ticks.max(1) as f64])));
        values.extend(or_missing(leading_tree.map(|tree| [tree.recent / tree.overall])));
        values.extend(or_missing(now.walk.map(|walk| [walk.fewest_false as f64])));
        values.extend(or_missing(
            now.walk.filter(|walk| leads(walk.ticks)).map(|walk| [walk.fewest_false as f64]),
        ));
        values.extend(or_missing(latin.map(|latin| {
            let lines = setting.clauses.max(1) as f64;
            [latin.fewest_open as f64, lines, setting.variables as f64 / lines]
        })));
        values.extend(or_missing(setting.order.map(|order| [order as f64])));
        let is_square_walk = setting.order.is_some() && setting.main == MainEngine::Latin;
        let usual = if is_square_walk { USUAL_FOR_SQUARES } else { USUAL_FOR_FORMULAS };
        // However large the tree is, an engine beside look-ahead may answer first.
        let most = if setting.is_mixed { usual } else { MOST_GUESS };
        let guess = leading_tree.map_or(usual, |tree| {
            (tree.ticks() / tree.signal.ticks.max(1) as f64).ln().clamp(LEAST_GUESS, most)
        });
        Self { values: values.into_iter().map(|value| value.min(MISSING) as f32).collect(), guess }
    }
}

fn or_missing<const N: usize>(values: Option<[f64; N]>) -> [f64; N] {
    values.unwrap_or([MISSING; N])
}

/// Means over some of the conflicts of clause learning.
struct Means {
    decisions: f64,
    propagations: f64,
    open: f64,
    level: f64,
    glue: f64,
    length: f64,
    strength: f64,
}

impl Means {
    fn between(from: CdclSignal, to: CdclSignal) -> Self {
        let conflicts = (to.work.backtracks - from.work.backtracks) as f64;
        let mean =
            |sum: fn(&CdclSignal) -> u64| sum(&to).saturating_sub(sum(&from)) as f64 / conflicts;
        Self {
            decisions: mean(|signal| signal.work.nodes),
            propagations: mean(|signal| signal.propagations),
            open: mean(|signal| signal.open),
            level: mean(|signal| signal.levels),
            glue: mean(|signal| signal.glue),
            length: mean(|signal| signal.length),
            strength: (to.strength - from.strength) / conflicts,
        }
    }
}

fn of_cdcl(setting: &Setting, now: CdclSignal, halfway: Option<CdclSignal>) -> [f64; 14] {
    let recent = Means::between(halfway.unwrap_or_default(), now);
    let variables = now.variables.max(1) as f64;
    [
        variables,
        variables / variables.max(setting.variables as f64),
        now.clauses as f64 / variables,
        setting.binary_clauses as f64 / setting.clauses.max(1) as f64,
        now.work.ticks as f64 / now.work.backtracks as f64,
        now.fewest_open as f64,
        now.fewest_open as f64 / variables,
        recent.open / variables,
        recent.decisions,
        recent.propagations,
        recent.level,
        recent.glue,
        recent.length,
        recent.strength,
    ]
}

/// The later half of the search over its earlier half. Falling glue and depth hint at an end.
fn trends(halfway: CdclSignal, now: CdclSignal) -> [f64; 6] {
    let (early, late) =
        (Means::between(CdclSignal::default(), halfway), Means::between(halfway, now));
    let ratio = |late: f64, early: f64| (1.0 + late) / (1.0 + early);
    [
        ratio(late.glue, early.glue),
        ratio(late.length, early.length),
        ratio(late.level, early.level),
        ratio(1e6 * late.strength, 1e6 * early.strength),
        ratio(now.variables as f64, halfway.variables as f64),
        ratio(now.fewest_open as f64, halfway.fewest_open as f64),
    ]
}

/// The ticks that the rest of look-ahead's tree takes, at its recent pace and at its overall one.
#[derive(Clone, Copy)]
struct TreeLeft {
    signal: LookaheadSignal,
    recent: f64,
    overall: f64,
}

impl TreeLeft {
    fn of(signal: LookaheadSignal, halfway: Option<LookaheadSignal>) -> Self {
        let at_pace_since = |then: LookaheadSignal| {
            let gained = (signal.progress - then.progress).max(1e-30);
            ((1.0 - signal.progress) * (signal.ticks - then.ticks) as f64 / gained).max(1.0)
        };
        let start = LookaheadSignal { ticks: 0, progress: 0.0 };
        let recent =
            at_pace_since(halfway.filter(|then| then.ticks < signal.ticks).unwrap_or(start));
        Self { signal, recent, overall: at_pace_since(start) }
    }

    fn ticks(self) -> f64 {
        (self.recent * self.overall).sqrt()
    }
}
