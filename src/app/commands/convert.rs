//! `tailcut convert`

use std::{
    io,
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tailcut_instances::{Compression, EncodingForm, Format, Problem, Writer};
use tailcut_predictor::store;

use super::{
    Outcome, progress,
    reading::{ReadFlags, remarks},
};
use crate::app::output;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailcut convert square.pls square.cnf.xz --encoding minimal")]
pub(super) struct Args {
    /// A formula or a square in any format, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write, or - for standard output. Its extension names the format, and a further
    /// .gz, .bz2, .xz, .lzma or .zst compresses it
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// The format to write, whatever the extension
    #[arg(long, value_parser = format_parser(), ignore_case = true)]
    format: Option<Format>,
    /// How a square becomes a formula
    #[arg(long, default_value = "extended", value_parser = encoding_parser())]
    encoding: EncodingForm,
    #[command(flatten)]
    reading: ReadFlags,
}

pub(super) fn run(args: Args) -> Outcome {
    let Args { input, output, format, encoding, reading } = args;
    let format = format.or(Format::of_path(&output)).ok_or_else(|| {
        let known: Vec<_> = Format::ALL.iter().map(|format| format.extension()).collect();
        format!("{}: end the name in .{}, or give --format", output.display(), known.join(", ."))
    })?;
    let to_file = output != Path::new("-");
    if to_file {
        output::check_file(&output, [&input])?;
    }
    let parsed = reading.reader().read_path(&input)?;
    remarks(&parsed).chain(reading.sudoku_note(&parsed.problem)).for_each(progress::note);
    match &parsed.problem {
        Problem::Square(square) => {
            if let Some(reason) = square.contradiction() {
                progress::warn(format_args!("the square has no completion: {reason}"));
            }
        }
        Problem::Cnf(formula) if formula.xor_lines().is_some() && format == Format::Dimacs => {
            progress::note(format_args!(
                "note: the XOR lines are written as clauses; variables past {} follow from the others, \
                 so the solutions are as many",
                formula.given_variable_count()
            ));
        }
        Problem::Cnf(_) => {}
    }
    let writer = Writer::new(format).encoding(encoding).compression(Compression::of_path(&output));
    if to_file {
        store::write_whole(&output, |file| writer.write_parsed(&parsed, file))?;
    } else {
        writer.write_parsed(&parsed, io::stdout().lock())?;
    }
    Ok(ExitCode::SUCCESS)
}

pub(super) fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.extension()))
        .try_map(|extension| Format::of_extension(&extension).ok_or("no such format"))
}

pub(super) fn encoding_parser() -> impl TypedValueParser<Value = EncodingForm> {
    PossibleValuesParser::new(["minimal", "extended"])
        .map(|name| if name == "minimal" { EncodingForm::Minimal } else { EncodingForm::Extended })
}
