//! Finds the blocks that a grid's bars and rules enclose.

use super::row::{Row, Rule, Stroke};
use crate::{BoxShape, read::sudoku::Borders};

/// Where the strongest strokes of one direction are.
#[derive(Clone, Copy, PartialEq)]
enum Period {
    /// Nowhere, or after every cell.
    None,
    /// After every so many cells.
    Every(usize, Stroke),
    Uneven,
}

/// `rows` are exactly those of the square.
pub(super) fn find(rows: &[Row], rules: &[Rule]) -> Borders {
    let order = rows.len();
    let between = |pair: &[Row]| {
        let below = &rules[rules.partition_point(|rule| rule.line <= pair[0].line)..];
        let strokes =
            below.iter().take_while(|rule| rule.line < pair[1].line).map(|rule| rule.stroke);
        strokes.max().unwrap_or(Stroke::None)
    };
    let mut horizontal: Vec<_> = rows.windows(2).map(between).collect();
    // A table may have a rule below its first row, as Markdown must.
    if let [first, second, ..] = &mut horizontal[..] {
        *first = (*first).min(*second);
    }
    let in_row = |row: &Row| period(&row.bars[..row.bars.len().min(order - 1)], order);
    let mut vertical = rows.iter().map(in_row);
    let columns = vertical.next().filter(|&first| vertical.all(|other| other == first));
    let has_bars = rows.iter().flat_map(|row| &row.bars).any(|&bar| bar > Stroke::Gap);
    let columns = columns.unwrap_or(if has_bars { Period::Uneven } else { Period::None });
    let one_way =
        |rows, columns| BoxShape::new(rows, columns).map_or(Borders::None, Borders::OneWay);
    match (period(&horizontal, order), columns) {
        (Period::Every(rows, _), Period::Every(columns, _)) => Borders::Blocks(rows, columns),
        (Period::Uneven, _) | (_, Period::Uneven) => Borders::Uneven,
        (Period::Every(rows, stroke), _) if stroke > Stroke::Gap => one_way(rows, order / rows),
        (_, Period::Every(columns, stroke)) if stroke > Stroke::Gap => {
            one_way(order / columns, columns)
        }
        _ => Borders::None,
    }
}

/// `strokes` has what follows each cell but the last.
fn period(strokes: &[Stroke], order: usize) -> Period {
    let strongest = strokes.iter().copied().max().unwrap_or(Stroke::None);
    let places: Vec<usize> = (1..)
        .zip(strokes)
        .filter(|(_, stroke)| **stroke == strongest)
        .map(|(place, _)| place)
        .collect();
    match places[..] {
        _ if places.len() == strokes.len() => Period::None,
        [step, ..] if places.iter().copied().chain([order]).eq((step..=order).step_by(step)) => {
            Period::Every(step, strongest)
        }
        // Uneven spacing means nothing.
        _ if strongest == Stroke::Gap => Period::None,
        _ => Period::Uneven,
    }
}
