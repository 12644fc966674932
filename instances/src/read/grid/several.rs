//! Finds the puzzles of a collection: one a line, or a block of rows each.
//!
//! A damaged puzzle keeps its place, so that it gets an error and the others keep their numbers.

use std::{borrow::Cow, ops::Range};

pub(crate) use super::one_line::words;
use super::{
    drawn, marks,
    one_line::{self, filled, has_content, has_holes, is_cell, order_of},
    row::is_dashes,
    split::is_comment,
};
use crate::{
    error::{Diagnostics, quote},
    read::symbols::Entry,
    sheet::commonest,
};

/// The layout is judged by so many lines.
const SAMPLE: usize = 400;

/// A block has at most so many rows, and bytes.
const MOST_ROWS: usize = 37;
const BLOCK_LIMIT: usize = 64 << 10;

/// Where a puzzle is in the text.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    /// The line on which `bytes` starts, from 1.
    pub line: u64,
    pub bytes: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layout {
    Lines(Lines),
    Blocks,
}

/// How puzzles are written that take a line or a word each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lines {
    /// The characters of a puzzle.
    length: usize,
    /// Whether most have their solution beside them.
    has_solutions: bool,
}

/// The layout of a text and the places of its puzzles, if it has several.
pub(crate) fn find(text: &str, diagnostics: &mut Diagnostics) -> Option<(Layout, Vec<Place>)> {
    let (layout, places) = match Lines::of(text) {
        Some(lines) => (Layout::Lines(lines), on_lines(text, lines.length, diagnostics)?),
        None => (Layout::Blocks, in_blocks(text)?),
    };
    Some((layout, places))
}

/// Each line without its end, and its place.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (&str, Place)> + Clone {
    (1..).zip(text.split_inclusive('\n')).scan(0, |end, (line, text)| {
        let start = std::mem::replace(end, *end + text.len());
        Some((text.trim_end_matches('\n'), Place { line, bytes: start..*end }))
    })
}

impl Lines {
    /// The cells on a line, or what is wrong with them.
    pub(in crate::read) fn cells(self, line: &str) -> Result<Cow<'_, str>, String> {
        let Self { length, has_solutions } = self;
        let cells = likeliest(line.trim_end_matches('\n'), length).unwrap_or_default();
        let order = if length == 729 { 9 } else { length.isqrt() };
        match cells.chars().find(|&mark| !is_cell(mark, order)) {
            Some(mark) => Err(format!("{} is no symbol and no hole", quote(mark.to_string()))),
            None if cells.len() != length => {
                Err(format!("this puzzle has {} characters, and the others {length}", cells.len()))
            }
            None if has_solutions && !has_holes(&cells) && !has_two_grids(line, length) => {
                Err("this line has a solution and no puzzle".to_owned())
            }
            None => Ok(cells),
        }
    }

    /// `None` unless there is a puzzle on most lines. The rows of one grid may look like that too:
    /// 16 lines of 16 characters, or pencil marks in 9 lines of 81.
    fn of(text: &str) -> Option<Self> {
        let lines = Vec::from_iter(text.lines().filter(|line| has_content(line)).take(SAMPLE));
        let mut puzzles = Vec::from_iter(lines.iter().filter_map(|line| one_line::puzzle(line)));
        let length = commonest(puzzles.iter().map(|puzzle| puzzle.len()));
        puzzles.retain(|puzzle| puzzle.len() == length);
        let order = order_of(puzzles.first()?)?;
        let most = |test: &dyn Fn(&str) -> bool| {
            2 * puzzles.iter().filter(|puzzle| test(puzzle)).count() > puzzles.len()
        };
        let repeats = |puzzle: &str| {
            filled(puzzle)
                .enumerate()
                .any(|(place, one)| filled(puzzle).take(place).any(|other| one == other))
        };
        let rows = lines.iter().filter(|line| line.len() >= order && !is_title(line)).count();
        let are_marks = length == 81
            && most(&|puzzle| marks::are_in_place(puzzle, 9) && filled(puzzle).count() >= 9);
        let are_rows = ([rows, puzzles.len()].contains(&length) && !most(&repeats))
            || (order < 9 && !most(&|puzzle| filled(puzzle).all(|digit| digit as usize <= order)));
        let pairs = lines.iter().filter(|line| has_two_grids(line, length)).count();
        let has_solutions = 2 * pairs > puzzles.len();
        (2 * puzzles.len() >= rows && !are_marks && !are_rows)
            .then_some(Self { length, has_solutions })
    }
}

fn has_two_grids(line: &str, length: usize) -> bool {
    words(line).filter(|word| word.len() == length).nth(1).is_some()
}

fn on_lines(text: &str, length: usize, diagnostics: &mut Diagnostics) -> Option<Vec<Place>> {
    let (mut places, mut first_other, mut others) = (Vec::new(), None, 0);
    for (line, place) in lines(text).filter(|(line, _)| has_content(line)) {
        if likeliest(line, length).is_some() {
            places.push(place);
        } else {
            first_other.get_or_insert((place.line, line));
            others += 1;
        }
    }
    // A list in JSON may have all its puzzles on one line.
    if let [Place { line, ref bytes }] = places[..] {
        let puzzles =
            words(&text[bytes.clone()]).filter(|word| word.len() == length && has_holes(word));
        let starts = puzzles.map(|word| word.as_ptr().addr() - text.as_ptr().addr());
        places = starts.map(|start| Place { line, bytes: start..start + length }).collect();
    }
    places.get(1)?;
    if let Some((number, line)) = first_other {
        let more = if others > 1 {
            format!(", and {} more with no puzzle", others - 1)
        } else {
            String::new()
        };
        diagnostics.note(number, format!("passed over the line {}{more}", quote(line.trim())));
    }
    Some(places)
}

/// What is meant for the puzzle on a line, even if it is damaged. Its solution may come first.
fn likeliest(line: &str, length: usize) -> Option<Cow<'_, str>> {
    let (order, is_long) = (length.isqrt(), |word: &str| 2 * word.len() > length);
    // An empty grid has no digit, and a row of dots in a remark has few characters.
    let is_like_puzzle = |word: &&str| {
        (is_long(word) || word.contains(".."))
            && 8 * word.chars().filter(|&mark| is_cell(mark, order)).count() >= 7 * word.len()
            && (word.len() >= length || word.contains(|mark: char| mark.is_ascii_digit()))
    };
    let found = words(line).filter(is_like_puzzle);
    match found.min_by_key(|word| (!is_long(word), !has_holes(word), word.len() != length)) {
        Some(word) if is_long(word) => Some(word.into()),
        piece => {
            let spaced = one_line::without_spacers(line);
            if is_like_puzzle(&&*spaced) { Some(spaced.into()) } else { piece.map(Cow::from) }
        }
    }
}

/// A line of a text in blocks. Rules are left out.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Row,
    Blank,
    Title,
}

fn in_blocks(text: &str) -> Option<Vec<Place>> {
    let (height, has_gaps) = block_height(text)?;
    let (mut places, mut rows, mut whole) = (Vec::new(), Vec::new(), 0);
    // A block begins where the last one ends, and so has its title and its top border.
    let mut next = Place { line: 1, bytes: 0..0 };
    for (kind, place) in kinds(text, height).chain([(Kind::Title, next.clone())]) {
        match kind {
            Kind::Row => rows.push(place),
            Kind::Blank if has_gaps && rows.len() < height => {}
            _ => {
                for block in cut(&rows, height, text) {
                    let (first, last) = (&block[0], &block[block.len() - 1]);
                    if is_blank_row(&text[next.bytes.end..first.bytes.start]) {
                        next = Place { line: first.line, bytes: 0..first.bytes.start };
                    }
                    places.push(Place { line: next.line, bytes: next.bytes.end..last.bytes.end });
                    next = Place { line: last.line + 1, bytes: last.bytes.clone() };
                    whole += usize::from(block.len() >= height);
                }
                rows.clear();
                // The number of a puzzle would be taken for its order.
                let title = &text[place.bytes.clone()];
                if kind == Kind::Title && !title.contains(char::is_alphabetic) {
                    next = Place { line: place.line + 1, ..place };
                }
            }
        }
    }
    (whole > 1).then_some(places)
}

/// The blocks in a run of rows. Sudokus may follow each other at once, and a spreadsheet parts
/// them by a blank row.
fn cut<'a>(rows: &'a [Place], height: usize, text: &str) -> Vec<&'a [Place]> {
    let is_blank = |row: &Place| is_blank_row(&text[row.bytes.clone()]);
    let is_spacing = |row: &Place| is_spacing(&text[row.bytes.clone()]);
    let is_parted =
        |block: &[Place]| block.len() >= height && block[height..].iter().all(is_spacing);
    let mut blocks = if rows.chunks(height + 1).all(is_parted) {
        rows.chunks(height + 1).map(|block| &block[..height]).collect()
    } else if height == 9 && rows.len().is_multiple_of(height) && !rows.iter().any(is_blank) {
        rows.chunks(height).collect()
    } else {
        vec![rows]
    };
    blocks.retain(|block| !block.iter().all(is_blank));
    blocks
}

/// The number of rows in the first block that is a square, and whether it has blank lines among them.
fn block_height(text: &str) -> Option<(usize, bool)> {
    let kinds = Vec::from_iter(kinds(text, 0).take(SAMPLE));
    let opens = |&at: &usize| kinds[at].0 == Kind::Row && (at == 0 || kinds[at - 1].0 != Kind::Row);
    let may_end_before = |at: usize| {
        kinds
            .get(at)
            .is_none_or(|(kind, row)| *kind != Kind::Row || is_spacing(&text[row.bytes.clone()]))
    };
    let tallest = MOST_ROWS.min(kinds.iter().filter(|(kind, _)| *kind == Kind::Row).count() / 2);
    // The first line may be the number of the puzzle.
    (0..kinds.len()).filter(opens).take(8).flat_map(|start| [start, start + 1]).find_map(|start| {
        let block = kinds[start..].iter().take_while(|(kind, _)| *kind != Kind::Title);
        let rows = block.enumerate().filter(|(_, (kind, _))| *kind == Kind::Row);
        (1..=tallest).zip(rows).skip(3).find_map(|(height, (passed, (_, last)))| {
            let block = &text[kinds[start].1.bytes.start..last.bytes.end];
            if block.len() > BLOCK_LIMIT || !(height == 9 || may_end_before(start + passed + 1)) {
                return None;
            }
            let (square, _) = super::read(block, None, &mut Diagnostics::new("", false)).ok()?;
            let has_no_spare_rows = height <= square.order() + 1 || square.is_restricted();
            (square.order() >= 4 && has_no_spare_rows).then_some((height, passed >= height))
        })
    })
}

/// A row of a block that is `height` high has a character for each cell, or between each two.
fn kinds(text: &str, height: usize) -> impl Iterator<Item = (Kind, Place)> {
    lines(text).filter_map(move |(line, place)| {
        let trimmed = line.trim_matches([' ', '\x1a']);
        let kind = match trimmed {
            "" => Kind::Blank,
            _ if is_comment(trimmed) || is_title(trimmed) => Kind::Title,
            _ if trimmed.len() != height && drawn::rule(trimmed).is_some() => return None,
            _ if trimmed.len() < height.saturating_sub(1).max(4) && !is_blank_row(trimmed) => {
                Kind::Title
            }
            _ => Kind::Row,
        };
        Some((kind, place))
    })
}

/// Whether a row may be one of holes, or else part two blocks.
fn is_spacing(row: &str) -> bool {
    is_blank_row(row) || is_dashes(row.trim())
}

fn is_blank_row(text: &str) -> bool {
    text.chars().all(|mark| mark.is_whitespace() || ",;\"".contains(mark))
}

/// Whether a line has a word that is neither a hole nor cells of a Sudoku of order 16.
fn is_title(line: &str) -> bool {
    let is_word = |word: &str| {
        word.len() > 1
            && word.contains(|letter: char| !matches!(letter.to_ascii_lowercase(), 'a'..='g' | 'x'))
            && Entry::parse(word).is_none()
    };
    line.split(|mark: char| !mark.is_alphabetic()).any(is_word)
}
