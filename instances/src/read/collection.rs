//! A file of many puzzles. It keeps the text, and reads each puzzle when that is asked for.

use super::{
    Parsed, Reader,
    grid::several::{Layout, Place},
    sudoku::{self, Evidence},
};
use crate::{BoxShape, ReadError, Square, error::Diagnostics};

/// So many puzzles decide whether all are Sudokus, and with which boxes.
const SAMPLE: usize = 50;

/// What a file holds.
#[derive(Clone, Debug)]
pub enum Contents {
    /// A formula or a square.
    One(Parsed),
    /// At least two Sudokus or Latin squares.
    Many(Collection),
}

/// The puzzles of one file: one a line, or a block of rows each.
///
/// ```
/// use tailcut_instances::{Contents, Reader, Source};
///
/// let source = Source::from_reader("file", "1..4..2..3..2..3\n.2..3......1..4.\n".as_bytes())?;
/// let Contents::Many(puzzles) = Reader::new().read_all(source)? else { unreachable!() };
/// assert_eq!(puzzles.get(1)?.problem, ".2..3......1..4.".parse()?);
/// # Ok::<(), tailcut_instances::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Collection {
    file: String,
    text: String,
    layout: Layout,
    places: Vec<Place>,
    reader: Reader,
    boxes: Option<BoxShape>,
    notes: Vec<String>,
}

impl Contents {
    /// The only problem. A collection is an error.
    pub fn into_one(self) -> Result<Parsed, ReadError> {
        let puzzles = match self {
            Self::One(parsed) => return Ok(parsed),
            Self::Many(puzzles) => puzzles,
        };
        let (count, kind) =
            (puzzles.len(), if puzzles.boxes.is_some() { "Sudokus" } else { "squares" });
        let cause = format!("it holds {count} {kind}: choose one with --puzzle, from 1 to {count}");
        Err(ReadError::new(&puzzles.file, None, cause))
    }
}

impl Collection {
    pub(super) fn new(
        text: String,
        (layout, places): (Layout, Vec<Place>),
        reader: Reader,
        mut diagnostics: Diagnostics,
    ) -> Result<Self, ReadError> {
        let file = diagnostics.file().to_owned();
        let mut this = Self { file, text, layout, places, reader, boxes: None, notes: Vec::new() };
        let grid = |index| this.grid(index, &mut this.diagnostics(index));
        let (squares, evidence): (Vec<_>, Vec<_>) =
            (0..this.len().min(SAMPLE)).filter_map(|index| grid(index).ok()).unzip();
        let Some(evidence) = evidence.into_iter().next() else {
            return Err(grid(0).err().expect("no puzzle could be read"));
        };
        let head = &this.text[..this.places[0].bytes.end];
        let evidence = evidence.with_words(head, &this.file).among(&squares, head, &this.file);
        // One puzzle whose givens clash in tall boxes shows that all have wide ones.
        let is_telling = |square: &&Square| {
            let tall = BoxShape::usual(square.order()).get(1).copied();
            tall.is_some() && square.clash_under(tall).is_some()
        };
        let telling = squares.iter().find(is_telling).unwrap_or(&squares[0]).clone();
        this.boxes = sudoku::choose_boxes(&telling, &evidence, reader.read_as, &mut diagnostics)?;
        let (warnings, notes) = diagnostics.into_warnings_and_notes();
        this.notes = notes.into_iter().chain(warnings.iter().map(ToString::to_string)).collect();
        Ok(this)
    }

    /// The number of puzzles, with those that are damaged.
    #[expect(clippy::len_without_is_empty, reason = "it is never empty")]
    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// What was passed over in the file, and why its grids were taken for Sudokus.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What messages call the puzzle at `index`, from 0. The first of `top.txt` is `top.txt#1`.
    pub fn name(&self, index: usize) -> String {
        format!("{}#{}", self.file, index + 1)
    }

    /// Reads the puzzle at `index`, from 0. It has no notes of its own.
    pub fn get(&self, index: usize) -> Result<Parsed, ReadError> {
        let mut diagnostics = self.diagnostics(index);
        let (square, _) = self.grid(index, &mut diagnostics)?;
        if self.reader.read_as.is_none() {
            sudoku::refuse_variant(&self.text[self.places[index].bytes.clone()], &diagnostics)?;
        }
        let square = sudoku::with_boxes(square, self.boxes, &mut diagnostics)?;
        Ok(Parsed {
            warnings: diagnostics.into_warnings_and_notes().0,
            ..Parsed::of(square.into())
        })
    }

    /// The puzzle that [`Reader::puzzle`] asks for, with the notes on the file.
    pub(super) fn pick(&self, index: usize) -> Result<Parsed, ReadError> {
        if index >= self.len() {
            let cause = format!("there is no puzzle {}: it holds {}", index + 1, self.len());
            return Err(ReadError::new(&self.file, None, cause));
        }
        Ok(Parsed { notes: self.notes.clone(), ..self.get(index)? })
    }

    fn diagnostics(&self, index: usize) -> Diagnostics {
        Diagnostics::new(&self.name(index), self.reader.strict).starting_at(self.places[index].line)
    }

    fn grid(
        &self,
        index: usize,
        diagnostics: &mut Diagnostics,
    ) -> Result<(Square, Evidence), ReadError> {
        let text = &self.text[self.places[index].bytes.clone()];
        let text = match self.layout {
            Layout::Blocks => text.into(),
            Layout::Lines(lines) => {
                lines.cells(text).map_err(|cause| diagnostics.error(1, cause))?
            }
        };
        self.reader.grid(&text, diagnostics)
    }
}
