//! Reading a problem in whichever format it is.

mod collection;
mod colouring;
mod digits;
mod dimacs;
mod foreign;
mod grid;
mod minizinc;
mod sniff;
mod sudoku;
mod symbols;

use std::path::Path;

pub use collection::{Collection, Contents};
use dimacs::Extras;
pub use dimacs::{Call, Counting};
pub(crate) use grid::{is_bar, several};
use sniff::Syntax;
use sudoku::Evidence;

use crate::{
    BoxShape, Format, Problem, ReadError, Source, Square, Var, Warning, error::Diagnostics,
};

/// The most bytes in a square that is read whole. The largest order takes under 1 MiB.
const SQUARE_TEXT_LIMIT: usize = 4 << 20;

/// Reads problems, and tells their format by content.
///
/// ```
/// use tailcut_instances::{Problem, ReadAs, Reader, Source};
///
/// let source = Source::from_reader("grid", "1...\n.1..\n....\n....".as_bytes())?;
/// let parsed = Reader::new().read_as(ReadAs::Sudoku(None)).read(source)?;
/// assert!(matches!(parsed.problem, Problem::Square(sudoku) if sudoku.clash().is_some()));
/// # Ok::<(), tailcut_instances::ReadError>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Reader {
    strict: bool,
    read_as: Option<ReadAs>,
    has_labels: Option<bool>,
    puzzle: Option<usize>,
    takes_calls: bool,
}

/// The kind of problem, for a file that leaves it open. Errors name these by their flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadAs {
    /// `--cnf`: plain clauses, even with no header.
    Cnf,
    /// `--latin`: a square with no boxes, whatever its borders or title.
    LatinSquare,
    /// `--sudoku`: a square with boxes of this shape, or else of the shape drawn or usual.
    Sudoku(Option<BoxShape>),
}

/// A problem, and remarks on the file that it came from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed {
    /// The problem.
    pub problem: Problem,
    /// The file's flaws, which the user should be told.
    pub warnings: Vec<Warning>,
    /// What was passed over, such as a title, and why a grid was taken for a Sudoku.
    pub notes: Vec<String>,
    /// The variables that the `c ind` and `c p show` lines of a formula name, if it has any.
    pub projection: Option<Vec<Var>>,
    /// The calls of a `p inccnf` file.
    #[doc(hidden)]
    pub calls: Option<Vec<Call>>,
    /// Where the projection and any weights are.
    #[doc(hidden)]
    pub counting: Counting,
}

impl Parsed {
    /// A problem that came from no file.
    #[doc(hidden)]
    pub fn of(problem: Problem) -> Self {
        Self {
            problem,
            warnings: Vec::new(),
            notes: Vec::new(),
            projection: None,
            calls: None,
            counting: Counting::default(),
        }
    }
}

impl Reader {
    /// A reader that warns of small flaws and goes on.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether what would be a warning is an error.
    #[must_use]
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// The kind of problem, in place of what the file suggests.
    #[must_use]
    pub fn read_as(mut self, kind: impl Into<Option<ReadAs>>) -> Self {
        self.read_as = kind.into();
        self
    }

    /// Whether a grid has a header row or an index column (`--labels`), or has nothing but cells
    /// (`--no-labels`). By default its content tells.
    #[must_use]
    pub fn labels(mut self, has_labels: impl Into<Option<bool>>) -> Self {
        self.has_labels = has_labels.into();
        self
    }

    /// Takes only the puzzle at this index, from 0, of a collection (`--puzzle`, which counts from 1).
    #[must_use]
    pub fn puzzle(mut self, index: impl Into<Option<usize>>) -> Self {
        self.puzzle = index.into();
        self
    }

    /// Accepts `p inccnf`, whose problem is all its clauses. The caller must heed [`Parsed::calls`].
    #[doc(hidden)]
    #[must_use]
    pub fn with_calls(mut self) -> Self {
        self.takes_calls = true;
        self
    }

    /// Reads a file, or standard input if the path is `-`.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<Parsed, ReadError> {
        self.read(Source::open(path)?)
    }

    /// Reads a source that holds one problem.
    pub fn read(&self, source: Source) -> Result<Parsed, ReadError> {
        self.read_all(source)?.into_one()
    }

    /// Reads a source that holds one problem, or a collection of puzzles.
    pub fn read_all(&self, source: Source) -> Result<Contents, ReadError> {
        let name = source.name().to_owned();
        match (self.contents(source)?, self.puzzle) {
            (Contents::Many(collection), Some(index)) => collection.pick(index).map(Contents::One),
            (Contents::One(_), Some(1..)) => Err(ReadError::new(
                &name,
                None,
                "it holds one problem, and --puzzle is for a collection",
            )),
            (contents, _) => Ok(contents),
        }
    }

    /// A note that names `--sudoku`, if the problem has no boxes and could well be meant as a Sudoku.
    #[doc(hidden)]
    pub fn sudoku_note(&self, problem: &Problem) -> Option<String> {
        let Problem::Square(square) = problem else { return None };
        if self.read_as.is_some() || square.boxes().is_some() || square.hole_count() == 0 {
            return None;
        }
        let shapes = BoxShape::usual(square.order());
        let shape = shapes.iter().find(|&&shape| square.clash_under(Some(shape)).is_none())?;
        let value = if shapes.len() > 1 { format!("={shape}") } else { String::new() };
        Some(format!(
            "this is a Latin square, whose {shape} boxes may repeat symbols; for a Sudoku, give --sudoku{value}"
        ))
    }

    fn contents(&self, mut source: Source) -> Result<Contents, ReadError> {
        let mut diagnostics = Diagnostics::new(source.name(), self.strict);
        let mut extras = Extras::default();
        let problem = match (sniff::sniff(&mut source, self.read_as, &diagnostics)?, self.read_as) {
            (Syntax::Dimacs, None | Some(ReadAs::Cnf)) => {
                let is_named = Format::of_path(Path::new(source.name())) == Some(Format::Dimacs);
                let is_plain = is_named || self.read_as.is_some();
                let formula;
                (formula, extras) =
                    dimacs::read(source, is_plain, self.takes_calls, &mut diagnostics)?;
                formula.into()
            }
            (Syntax::Dimacs, Some(_)) => {
                let cause = "this is a formula, and --sudoku and --latin are for grids";
                return Err(diagnostics.error(None, cause));
            }
            (_, Some(ReadAs::Cnf)) => {
                return Err(diagnostics.error(None, "this is a graph, and --cnf is for clauses"));
            }
            (Syntax::Colouring, _) => {
                let square = colouring::read(source, &mut diagnostics)?;
                sudoku::settle(square, &Evidence::default(), self.read_as, &mut diagnostics)?.into()
            }
            (syntax @ (Syntax::SquareText | Syntax::LongCollection), _) => {
                let is_long = syntax == Syntax::LongCollection;
                let limit = if is_long { Source::TEXT_LIMIT } else { SQUARE_TEXT_LIMIT };
                let text = source.into_text_within(limit)?;
                if let Some(found) = several::find(&text, &mut diagnostics) {
                    return Collection::new(text, found, *self, diagnostics).map(Contents::Many);
                }
                self.square_text(&text, &mut diagnostics)?.into()
            }
        };
        let (warnings, notes) = diagnostics.into_warnings_and_notes();
        let Extras { directives, calls, .. } = extras;
        let (projection, counting) = (directives.projection, directives.counting);
        Ok(Contents::One(Parsed { problem, warnings, notes, projection, calls, counting }))
    }

    /// Reads any format of squares but colouring.
    pub(crate) fn square_text(
        &self,
        text: &str,
        diagnostics: &mut Diagnostics,
    ) -> Result<Square, ReadError> {
        let (square, evidence) = self.grid(text, diagnostics)?;
        let evidence = evidence.with_words(text, diagnostics.file());
        sudoku::settle(square, &evidence, self.read_as, diagnostics)
    }

    /// The cells of a square, and what its layout shows of boxes.
    fn grid(
        &self,
        text: &str,
        diagnostics: &mut Diagnostics,
    ) -> Result<(Square, Evidence), ReadError> {
        if text.len() > SQUARE_TEXT_LIMIT {
            let cause =
                format!("the square is longer than the limit of {} MiB", SQUARE_TEXT_LIMIT >> 20);
            return Err(diagnostics.error(None, cause));
        }
        if minizinc::is_data(text) {
            Ok((minizinc::read(text, diagnostics)?, Evidence::default()))
        } else {
            grid::read(text, self.has_labels, diagnostics)
        }
    }
}
