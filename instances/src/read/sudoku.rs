//! Decides whether a square is a Sudoku, and with which boxes.
//!
//! A flag comes first, then drawn borders, then whatever else says "Sudoku". A plain grid is a
//! Latin square.

use std::path::Path;

use super::ReadAs;
use crate::{BoxShape, Format, Label, ReadError, Square, error::Diagnostics};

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
    pub(super) has_marks: bool,
    pub(super) has_extension: bool,
    /// It is one of a collection, most of whose givens fit boxes.
    pub(super) is_among_sudokus: bool,
    /// The title, or else the file's name.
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

/// A title, a comment or a file's name that calls the grid a Sudoku.
pub(super) struct Title {
    /// A name has none.
    line: Option<u64>,
    /// In lower case.
    words: Vec<String>,
}

/// Gives a square the boxes that the flag or the evidence calls for.
pub(super) fn settle(
    square: Square,
    evidence: &Evidence,
    read_as: Option<ReadAs>,
    diagnostics: &mut Diagnostics,
) -> Result<Square, ReadError> {
    let boxes = choose_boxes(&square, evidence, read_as, diagnostics)?;
    with_boxes(square, boxes, diagnostics)
}

pub(super) fn choose_boxes(
    square: &Square,
    evidence: &Evidence,
    read_as: Option<ReadAs>,
    diagnostics: &mut Diagnostics,
) -> Result<Option<BoxShape>, ReadError> {
    let drawn = square.boxes().or(evidence.drawn_shape(square.order()));
    Ok(Some(match read_as {
        Some(ReadAs::LatinSquare | ReadAs::Cnf) => return Ok(None),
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
        Some(ReadAs::Sudoku(None)) => choose_shape(square, drawn, evidence, diagnostics)?,
        None => {
            let Some(reason) = evidence.reason(square.order(), diagnostics)? else {
                return Ok(square.boxes());
            };
            let shape = choose_shape(square, drawn, evidence, diagnostics)?;
            diagnostics.note(
                None,
                format!(
                    "read as a Sudoku with {shape} boxes, since {reason}; --latin ignores boxes"
                ),
            );
            shape
        }
    }))
}

/// Few Sudokus count their digits from 0, so a 0 among other holes may well be a hole too.
pub(super) fn with_boxes(
    square: Square,
    boxes: Option<BoxShape>,
    diagnostics: &mut Diagnostics,
) -> Result<Square, ReadError> {
    let Some(shape) = boxes else { return Ok(square.without_boxes()) };
    let sudoku =
        square.with_boxes(shape).map_err(|error| diagnostics.error(None, error.to_string()))?;
    let zero = Label::Number(0);
    if sudoku.order() <= 9 && sudoku.label(0) == zero {
        if let Some(clash) = sudoku.clash().filter(|clash| clash.label == zero) {
            let cause = format!("{clash}; if 0 is a hole, mark all holes in one way");
            return Err(diagnostics.error(None, cause));
        }
        diagnostics.note(None, format!("its symbols are taken to be 0 to {}", sudoku.order() - 1));
    }
    Ok(sudoku)
}

/// It is an error if the text's title names a Sudoku with other rules.
pub(super) fn refuse_variant(text: &str, diagnostics: &Diagnostics) -> Result<(), ReadError> {
    Title::in_text(text).map_or(Ok(()), |title| title.check(diagnostics))
}

impl Evidence {
    /// Adds what the text's title and the file's name say.
    pub(super) fn with_words(self, text: &str, file: &str) -> Self {
        let has_extension = Format::of_path(Path::new(file)) == Some(Format::Sudoku);
        let title = Title::in_text(text).or_else(|| Title::new(None, &stem(file)));
        Self { title, has_extension, ..self }
    }

    /// Adds what the squares of a collection show. `head` is the text up to the end of the first.
    pub(super) fn among(self, squares: &[Square], head: &str, file: &str) -> Self {
        let most_fit = |shape: BoxShape| {
            let fits = |square: &&Square| {
                square.order() == shape.order() && square.clash_under(Some(shape)).is_none()
            };
            2 * squares.iter().filter(fits).count() > squares.len()
        };
        // `order` opens a `.pls` file.
        let words = format!("{head} {}", stem(file)).to_lowercase();
        let is_latin = words.contains("latin") || words.contains("order");
        let is_among_sudokus =
            !is_latin && BoxShape::usual(squares[0].order()).into_iter().any(most_fit);
        Self { is_among_sudokus, ..self }
    }

    /// Why the grid is a Sudoku, if it is one. It is an error if that is in doubt.
    fn reason(
        &self,
        order: usize,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<&'static str>, ReadError> {
        if let Some(title) = &self.title {
            title.check(diagnostics)?;
        }
        if self.has_marks {
            return Ok(Some("it has pencil marks"));
        }
        let stated = [
            (self.title.as_ref().is_some_and(|title| title.line.is_some()), "its title says so"),
            (self.has_extension, "its extension says so"),
            (self.is_one_line, "it is written on one line"),
            (self.title.is_some(), "its name says so"),
            (self.is_among_sudokus, "it is a collection whose givens fit them"),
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
    fn in_text(text: &str) -> Option<Self> {
        (1..).zip(text.lines()).find_map(|(line, text)| Self::new(Some(line), text))
    }

    fn new(line: Option<u64>, text: &str) -> Option<Self> {
        let mut text = text.to_lowercase();
        for spelling in ["su doku", "su-doku", "su_doku", "sudokus"] {
            text = text.replace(spelling, "sudoku");
        }
        // A name may run its words together.
        let text = text.replace("sudoku", " sudoku ");
        let words = text.split(|mark: char| !mark.is_alphanumeric() && mark != '×');
        let words = Vec::from_iter(words.filter(|word| !word.is_empty()).map(String::from));
        let before = &words[..words.iter().position(|word| word == "sudoku")?];
        let is_denied =
            before.iter().rev().take(2).any(|word| ["no", "not", "non"].contains(&&**word));
        (!is_denied).then_some(Self { line, words })
    }

    fn check(&self, diagnostics: &Diagnostics) -> Result<(), ReadError> {
        // The `x` of `9 x 9` names no variant, and that of `Sudoku X` does.
        let names_variant = |pair: &&[String]| {
            pair.iter().any(|word| word == "sudoku")
                && pair.iter().any(|word| VARIANTS.contains(&&**word))
        };
        let what = if self.line.is_some() { "title" } else { "name" };
        let cause = if let Some(pair) = self.words.windows(2).find(names_variant) {
            format!(
                "the {what} says `{}`, whose further rules cannot be solved: give --sudoku to solve it as a plain Sudoku",
                pair.join(" ")
            )
        } else if self.words.iter().any(|word| word == "latin") {
            format!(
                "the {what} has both a Sudoku and a Latin square in it: give --sudoku or --latin"
            )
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

/// A file's name without its folders and its last extension.
fn stem(file: &str) -> String {
    Path::new(file).file_stem().unwrap_or_default().to_string_lossy().into_owned()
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
