//! Rows with bars in them: Markdown tables, and grids drawn in ASCII or box-drawing characters.
//!
//! Bars cut a line into segments. A segment may be one cell or a box's worth of them, so each way
//! to read segments is tried, and the one that comes nearest to a square is kept.

use super::row::{self, Row, Stroke, characters, is_bar, is_dashes};
use crate::{
    read::symbols::Entry,
    sheet::{commonest, is_ruled},
};

/// What stands between two bars.
#[derive(Clone, Copy)]
struct Segment<'a> {
    text: &'a str,
    /// The bar after it.
    bar: Stroke,
}

/// How a segment holds cells.
#[derive(Clone, Copy)]
enum Packing {
    /// `| 5 3 . |`, or `| 5 |`
    Words,
    /// `| light blue |`
    Whole,
    /// `|53.|`
    Characters,
    /// `| 5 3   |`: this many cells, evenly spaced, and blank for a hole.
    Spaced(usize),
}

pub(super) fn has_bars(line: &str) -> bool {
    line.contains(is_bar) || (line.contains('!') && !has_words(line))
}

/// The stroke of a line such as `+---+---+`, `.-----.` or `╠═══╪═══╣`.
pub(super) fn rule(line: &str) -> Option<Stroke> {
    let count = |marks: &str| line.chars().filter(|&mark| marks.contains(mark)).count();
    let is_only = |marks: &str| count(marks) == line.chars().count();
    // Fewer underscores may be the holes of one box.
    let is_underlined = is_only("_| ") && count("|") > 0 && line.contains("______");
    if is_underlined
        || is_ruled(&line.replace(['.', '\'', '*', '!', '#', 'o'], "+").replace('—', "-"))
    {
        Some(if count("=═━") > count("-─") { Stroke::Heavy } else { Stroke::Light })
    } else if is_only("-+|: ") && count("-") > 0 {
        Some(Stroke::Light)
    } else if is_only("#") && line.len() > 4 {
        Some(Stroke::Heavy)
    } else {
        (is_only("+|:.· ") && count("+") > 0).then_some(Stroke::Dotted)
    }
}

pub(super) fn split(rows: &mut [Row]) {
    let barred: Vec<_> = rows.iter().filter(|row| has_bars(row.text)).cloned().collect();
    let fewest_rows = barred.iter().filter(|row| !is_dashes(row.text)).count();
    let misfit = |width: usize| width.abs_diff(width.clamp(fewest_rows, barred.len()));
    let lines: Vec<_> = barred.iter().map(|row| segments(row.text)).collect();
    let merged: Vec<_> = lines.iter().map(|line| merge_double_bars(line)).collect();
    let is_even = typical(&merged, &lines).all(|line| line.len() == usual_length(&merged));

    let inside = unframed(&lines);
    // Where bars only separate cells, a blank first and last column look like a frame.
    let is_no_frame = usual_length(&lines) == fewest_rows || fewest_rows == 0;
    let layouts = [Some(inside), is_even.then(|| unframed(&merged)), is_no_frame.then_some(lines)];
    let readings = layouts.iter().flatten().flat_map(|lines| {
        packings(lines, fewest_rows).into_iter().map(|packing| {
            let filled =
                barred.iter().zip(lines.iter()).map(|(row, line)| packing.fill(row.clone(), line));
            filled.collect::<Vec<_>>()
        })
    });
    let mut best = readings.min_by_key(|rows| misfit(row::width(rows))).into_iter().flatten();
    for row in rows {
        match has_bars(row.text).then(|| best.next()).flatten() {
            Some(filled) => *row = filled,
            None => row.push_group(row.text.split_whitespace(), Stroke::None),
        }
    }
}

fn segments(line: &str) -> Vec<Segment<'_>> {
    let may_be_prose = has_words(line);
    let stroke = |mark| match mark {
        '┃' | '║' => Some(Stroke::Heavy),
        '|' | '│' => Some(Stroke::Light),
        _ if is_bar(mark) => Some(Stroke::Dotted),
        _ if may_be_prose => None,
        '#' => Some(Stroke::Heavy),
        '!' => Some(Stroke::Light),
        ':' => Some(Stroke::Dotted),
        _ => None,
    };
    let bars = line.chars().filter_map(stroke).chain([Stroke::None]);
    let texts = line.split(|mark| stroke(mark).is_some());
    texts.zip(bars).map(|(text, bar)| Segment { text, bar }).collect()
}

fn has_words(line: &str) -> bool {
    line.split(|mark: char| !mark.is_lowercase()).any(|run| run.chars().count() > 2)
}

/// Takes `||` for one heavy bar, rather than for two around an empty cell.
fn merge_double_bars<'a>(line: &[Segment<'a>]) -> Vec<Segment<'a>> {
    let mut merged: Vec<Segment> = Vec::new();
    for &segment in line {
        match merged.last_mut() {
            Some(last) if segment.text.is_empty() && segment.bar != Stroke::None => {
                last.bar = Stroke::Heavy
            }
            _ => merged.push(segment),
        }
    }
    merged
}

/// The lines without the space outside the frame, if there is a frame.
fn unframed<'a>(lines: &[Vec<Segment<'a>>]) -> Vec<Vec<Segment<'a>>> {
    let is_blank = |segment: &Segment| segment.text.trim().is_empty();
    let is_framed = |line: &Vec<Segment>| matches!(&line[..], [first, .., last] if is_blank(first) && is_blank(last));
    let has_frame = typical(lines, lines).all(is_framed);
    let inside = |line: &Vec<Segment<'a>>| {
        if has_frame && is_framed(line) { line[1..line.len() - 1].to_vec() } else { line.clone() }
    };
    lines.iter().map(inside).collect()
}

fn usual_length(lines: &[Vec<Segment>]) -> usize {
    commonest(lines.iter().map(Vec::len))
}

/// Those of `lines` whose counterparts in `judged` have the usual number of segments. The others
/// may be titles or mistakes.
fn typical<'a, 'b>(
    lines: &'a [Vec<Segment<'b>>],
    judged: &'a [Vec<Segment<'b>>],
) -> impl Iterator<Item = &'a Vec<Segment<'b>>> {
    let usual = usual_length(judged);
    lines.iter().zip(judged).filter(move |(_, other)| other.len() == usual).map(|(line, _)| line)
}

/// The packings that suit these lines, the likeliest first.
fn packings(lines: &[Vec<Segment>], order: usize) -> Vec<Packing> {
    let rows =
        || typical(lines, lines).filter(|line| !line.iter().all(|segment| is_dashes(segment.text)));
    let texts = || rows().flatten().map(|segment| segment.text);
    let are_equal = |lengths: Vec<usize>| lengths.windows(2).all(|pair| pair[0] == pair[1]);
    let is_cells = |text: &str| {
        text.trim().contains(' ')
            && text.split_whitespace().all(|word| Entry::parse(word).is_some())
    };
    let mut packings = Vec::from_iter((!texts().any(is_cells)).then_some(Packing::Whole));
    packings.push(Packing::Words);
    // A single character before the frame is the label of a row.
    let lengths = texts().map(|text| text.trim().chars().count()).filter(|&length| length > 1);
    let is_compact = !texts().any(|text| text.trim().contains(' ')) && are_equal(lengths.collect());
    if is_compact {
        packings.push(Packing::Characters);
    }
    let per_segment = order / usual_length(lines).max(1);
    let fits = |text: &str| {
        (text.len() == per_segment || text.len() >= 2 * per_segment - 1)
            && text.chars().all(|mark| mark == ' ' || mark.is_ascii_alphanumeric())
            && !text.split(' ').any(|word| word == "0")
    };
    let has_padded_groups = is_compact && texts().all(|text| text.trim().len() == per_segment);
    if per_segment > 1
        && !has_padded_groups
        && texts().all(fits)
        && are_equal(texts().map(str::len).collect())
    {
        // It gives every row the full width, so it must come before those that give most rows.
        packings.insert(0, Packing::Spaced(per_segment));
    }
    packings
}

impl Packing {
    fn fill<'a>(self, mut row: Row<'a>, line: &[Segment<'a>]) -> Row<'a> {
        for &Segment { text, bar } in line {
            let trimmed = text.trim();
            match self {
                Self::Whole => row.push_group([trimmed], bar),
                Self::Words if trimmed.contains(',') => {
                    row.push_group(trimmed.split(',').map(str::trim), bar)
                }
                Self::Words => row.push_group(trimmed.split_whitespace(), bar),
                Self::Characters => row.push_group(characters(trimmed), bar),
                Self::Spaced(count) => row.push_group(spaced(text, count), bar),
            }
        }
        row
    }
}

/// Gives each word to the cell in which it ends. If two end in one cell, the words are not spaced
/// evenly, and they are given as they come.
fn spaced(text: &str, count: usize) -> Vec<&str> {
    if text.chars().count() == count {
        return characters(text).map(str::trim).collect();
    }
    let (mut cells, mut end) = (vec![""; count], 0);
    for word in text.split(' ') {
        end += word.len() + 1;
        if !word.is_empty() {
            let cell = &mut cells[(2 * end - 3) * count / (2 * text.len())];
            if !std::mem::replace(cell, word).is_empty() {
                return text.split_whitespace().collect();
            }
        }
    }
    cells
}
