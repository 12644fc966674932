//! Writing a problem in any format that can hold it.

mod dimacs;
mod square;

use std::{
    io::{self, BufWriter, Write},
    path::Path,
};

use crate::{Compression, Encoding, EncodingForm, Parsed, Problem};

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `.cnf`: a DIMACS formula.
    Dimacs,
    /// `.pls`: `order N`, then rows of symbols from 0, with -1 for a hole.
    Pls,
    /// `.txt`: the order, then `row column symbol` for each given, all from 0.
    Triples,
    /// `.col`: DIMACS graph colouring. It holds the restrictions of any square.
    Colouring,
    /// `.dzn`: MiniZinc data, with symbols from 1 and 0 for a hole.
    MiniZinc,
    /// `.grid`: aligned rows of the square's own symbols, with `.` for a hole and borders
    /// around any boxes.
    Grid,
    /// `.csv`: the same with commas, under a title that names any boxes.
    Csv,
    /// `.sdk`: a grid that is a Sudoku. Of order 9, it is nine rows of nine characters.
    Sudoku,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Dimacs,
        Self::Pls,
        Self::Triples,
        Self::Colouring,
        Self::MiniZinc,
        Self::Grid,
        Self::Csv,
        Self::Sudoku,
    ];

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Dimacs => "cnf",
            Self::Pls => "pls",
            Self::Triples => "txt",
            Self::Colouring => "col",
            Self::MiniZinc => "dzn",
            Self::Grid => "grid",
            Self::Csv => "csv",
            Self::Sudoku => "sdk",
        }
    }

    /// The format of an extension, in any letter case.
    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "dimacs" => Some(Self::Dimacs),
            "sudoku" | "ss" | "sdm" | "sdx" => Some(Self::Sudoku),
            usual => Self::ALL.iter().copied().find(|format| format.extension() == usual),
        }
    }

    /// The format that a path's extension names, not counting that of a compression.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of_extension(Compression::inner_extension(path)?)
    }
}

/// Writes problems in one format.
///
/// ```
/// use tailcut_instances::{Format, Writer};
///
/// let mut file = Vec::new();
/// Writer::new(Format::Triples).write(&"1 .\n. .".parse()?, &mut file)?;
/// assert_eq!(file, b"2\n0 0 0\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Writer {
    format: Format,
    form: EncodingForm,
    compression: Option<Compression>,
}

impl Writer {
    /// A writer that does not compress, and gives a square the extended encoding.
    pub fn new(format: Format) -> Self {
        Self { format, form: EncodingForm::default(), compression: None }
    }

    /// How a square becomes a formula.
    #[must_use]
    pub fn encoding(mut self, form: EncodingForm) -> Self {
        self.form = form;
        self
    }

    /// How the output is compressed, if at all.
    #[must_use]
    pub fn compression(mut self, compression: Option<Compression>) -> Self {
        self.compression = compression;
        self
    }

    /// Writes a problem and flushes the output. It is an error if the format cannot hold all of it.
    pub fn write(&self, problem: &Problem, output: impl Write) -> io::Result<()> {
        self.write_with(problem, &[], output)
    }

    /// The same, and keeps the projection and the weights of a formula's file.
    pub fn write_parsed(&self, parsed: &Parsed, output: impl Write) -> io::Result<()> {
        self.write_with(&parsed.problem, &parsed.counting.lines, output)
    }

    fn write_with(
        &self,
        problem: &Problem,
        lines: &[String],
        output: impl Write,
    ) -> io::Result<()> {
        if let Some(compression) = self.compression {
            return compression.pack(output, |output| self.write_plain(problem, lines, output));
        }
        let mut output = BufWriter::new(output);
        self.write_plain(problem, lines, &mut output)?;
        output.flush()
    }

    fn write_plain(
        &self,
        problem: &Problem,
        lines: &[String],
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let unfit = |cause| Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        let square = match problem {
            Problem::Cnf(cnf) if self.format == Format::Dimacs => {
                return cnf.write_dimacs_with(lines, output);
            }
            Problem::Cnf(_) => return unfit("a formula can only be written as .cnf"),
            Problem::Square(square) => square,
        };
        match self.format {
            Format::Dimacs => Encoding::new(square).write_dimacs(self.form, output),
            Format::Colouring => square::colouring(square, output),
            _ if square.needs_restrictions() && !square::takes_marks(square) => unfit(
                "the square restricts what some cells may hold, which only .col and .cnf can say",
            ),
            Format::Pls | Format::Triples | Format::MiniZinc if square.boxes().is_some() => unfit(
                "this format cannot hold a Sudoku's boxes; .grid, .sdk, .csv, .col and .cnf can",
            ),
            Format::Sudoku if square.boxes().is_none() => {
                unfit("the square has no boxes, and an .sdk file is a Sudoku")
            }
            Format::Pls => square::pls(square, output),
            Format::Triples => square::triples(square, output),
            Format::MiniZinc => square::minizinc(square, output),
            Format::Grid => square::grid(square, output),
            Format::Sudoku => square::sudoku(square, output),
            Format::Csv => square::csv(square, output),
        }
    }
}
