//! Decides whether a square is a Sudoku, and with which boxes.
//!
//! A flag comes first, then drawn borders, then whatever else says "Sudoku". A plain grid is a
//! Latin square.

use super::ReadAs;
use crate::{BoxShape, ReadError, Square, error::Diagnostics};

/// Words that name a Sudoku with more rules, or other regions, than ours.
const VARIANTS: [&str; 14] = [
    "x",
    "killer",
    "jigsaw",
    "irregular",
    "diagonal",
    "hyper",
    "windoku",
    "samurai",
    "thermo",
    "arrow",
    "sandwich",
    "kropki",
    "knight",
    "consecutive",
];

/// What a file shows of boxes, besides its cells.
#[derive(Default)]
pub(super) struct Evidence {
    pub(super) borders: Borders,
    pub(super) is_one_line: bool,
    pub(super) has_extension: bool,
    pub(super) title: Option<Title>,
}

/// The lines that are drawn around groups of cells.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Borders {
    #[default]
    None,
    /// Around blocks of so many rows and columns.
    Blocks(usize, usize),
    /// In one direction only, as they would be for these boxes.
    OneWay(BoxShape),
    Uneven,
}

/// A title or a comment that calls the grid a Sudoku.
pub(super) struct Title {
    line: u64,
    /// In lower case.
    words: Vec<String>,
}

pub(super) fn title(text: &str) -> Option<Title> {
    (1..).zip(text.lines()).find_map(|(line, text)| {
        let text = text.to_lowercase().replace("su doku", "sudoku");
        let (before, _) = text.split_once("sudoku")?;
        let is_denial = |word| ["no", "not", "non"].contains(&word);
        let words = |text| str::split(text, |mark: char| !mark.is_alphanumeric() && mark != '×');
        let is_denied = words(before).filter(|word| !word.is_empty()).rev().take(2).any(is_denial);
        (!is_denied).then(|| Title { line, words: words(&text).map(String::from).collect() })
    })
}

/// Gives a square the boxes that the flag or the evidence calls for.
pub(super) fn settle(
    square: Square,
    evidence: &Evidence,
    read_as: Option<ReadAs>,
    diagnostics: &mut Diagnostics,
) -> Result<Square, ReadError> {
    let drawn = square.boxes().or(evidence.drawn_shape(square.order()));
    let shape = match read_as {
        Some(ReadAs::LatinSquare | ReadAs::Cnf) => return Ok(square.without_boxes()),
        Some(ReadAs::Sudoku(Some(shape))) => {
            if let Some(drawn) =
                drawn.filter(|&drawn| drawn != shape && drawn.order() == shape.order())
            {
                diagnostics.warn(
                    None,
                    format!("its boxes are {drawn}, but --sudoku makes them {shape}"),
                )?;
            }
            shape
        }
        Some(ReadAs::Sudoku(None)) => choose_shape(&square, drawn, evidence, diagnostics)?,
        None => {
            let Some(reason) = evidence.reason(square.order(), diagnostics)? else {
                return Ok(square);
            };
            let shape = choose_shape(&square, drawn, evidence, diagnostics)?;
            diagnostics.note(
                None,
                format!(
                    "read as a Sudoku with {shape} boxes, since {reason}; --latin ignores boxes"
                ),
            );
            shape
        }
    };
    square.with_boxes(shape).map_err(|error| diagnostics.error(None, error.to_string()))
}

impl Evidence {
    /// Why the grid is a Sudoku, if it is one. It is an error if that is in doubt.
    fn reason(
        &self,
        order: usize,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<&'static str>, ReadError> {
        if let Some(title) = &self.title {
            title.check(diagnostics)?;
        }
        let stated = [
            (self.title.is_some(), "its title says so"),
            (self.has_extension, "its extension says so"),
            (self.is_one_line, "it is written on one line"),
        ];
        let stated = stated.into_iter().find_map(|(holds, reason)| holds.then_some(reason));
        let doubt = match self.borders {
            Borders::Blocks(rows, columns) if rows * columns == order => {
                return Ok(Some("its borders show them"));
            }
            Borders::OneWay(shape) if stated.is_some() || shape.rows() == shape.columns() => {
                return Ok(Some("its borders show them"));
            }
            Borders::OneWay(shape) => format!(
                "its borders run in one direction only: give --sudoku={shape} if they mark boxes"
            ),
            Borders::Uneven if BoxShape::all(order).next().is_some() => {
                "its borders are uneven: give --sudoku if they mark equal boxes".to_owned()
            }
            Borders::Blocks(rows, columns) => {
                let note = format!(
                    "passed over the borders: blocks of {rows}x{columns} are no boxes of order {order}"
                );
                diagnostics.note(None, note);
                return Ok(stated);
            }
            Borders::None | Borders::Uneven => return Ok(stated),
        };
        Err(diagnostics.error(None, format!("{doubt}, or --latin for a square with no boxes")))
    }

    fn drawn_shape(&self, order: usize) -> Option<BoxShape> {
        match self.borders {
            Borders::Blocks(rows, columns) if rows * columns == order => {
                BoxShape::new(rows, columns).ok()
            }
            Borders::OneWay(shape) => Some(shape),
            _ => None,
        }
    }
}

impl Title {
    fn check(&self, diagnostics: &Diagnostics) -> Result<(), ReadError> {
        // The `x` of `9 x 9` names no variant, and that of `Sudoku X` does.
        let names_variant = |pair: &&[String]| {
            pair.iter().any(|word| word == "sudoku")
                && pair.iter().any(|word| VARIANTS.contains(&&**word))
        };
        let cause = if let Some(pair) = self.words.windows(2).find(names_variant) {
            format!(
                "the title says `{}`, whose further rules cannot be solved: give --sudoku to solve it as a plain Sudoku",
                pair.join(" ")
            )
        } else if self.words.iter().any(|word| word == "latin") {
            "the title names both a Sudoku and a Latin square: give --sudoku or --latin".to_owned()
        } else {
            return Ok(());
        };
        Err(diagnostics.error(self.line, cause))
    }

    fn shape(&self, order: usize) -> Option<BoxShape> {
        let mut shapes = self.words.iter().filter_map(|word| word.parse::<BoxShape>().ok());
        shapes.find(|shape| shape.order() == order)
    }
}

/// The shape that the file shows, or else the usual one.
fn choose_shape(
    square: &Square,
    drawn: Option<BoxShape>,
    evidence: &Evidence,
    diagnostics: &mut Diagnostics,
) -> Result<BoxShape, ReadError> {
    let order = square.order();
    if let Some(shape) = drawn.or_else(|| evidence.title.as_ref()?.shape(order)) {
        return Ok(shape);
    }
    match BoxShape::usual(order)[..] {
        [shape] => Ok(shape),
        // Wide boxes are the custom, so givens that fit only tall ones may just hold a mistake.
        [wide, tall] if square.clash_under(Some(tall)).is_some() => {
            diagnostics.note(None, format!("the boxes are taken to be {wide}, since givens would clash in {tall}"));
            Ok(wide)
        }
        [wide, tall] => Err(diagnostics.error(
            None,
            format!("the boxes may be wide or tall: give --sudoku={wide} or --sudoku={tall} (rows x columns)"),
        )),
        _ => Err(diagnostics.error(
            None,
            format!("a grid of order {order} cannot be divided into boxes: give --latin to solve it without"),
        )),
    }
}
