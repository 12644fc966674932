//! `tailcut generate`

use std::{io, path::PathBuf, process::ExitCode};

use tailcut_instances::{EncodingForm, Format, Generator, Holes, Problem, Writer};
use tailcut_predictor::store;
use tailcut_strategies::{quantity, run_seed};

use super::{
    Outcome,
    convert::{encoding_parser, format_parser},
    progress,
};
use crate::app::output;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  tailcut generate qwh --order 37 --holes 33% --count 60 --out train"
)]
pub(super) struct Args {
    /// The kind of square
    kind: Kind,
    /// The number of rows, up to 256
    #[arg(long, value_name = "N")]
    order: usize,
    /// The empty cells, as a count or a share
    #[arg(long, value_name = "N|P%")]
    holes: Holes,
    /// Give every row and column as many holes, which makes a square much harder
    #[arg(long)]
    balanced: bool,
    /// The same seed gives the same squares, so give a test set another than its training set
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many squares to make. More than one needs --out
    #[arg(long, value_name = "N", default_value = "1", value_parser = quantity::count)]
    count: u64,
    /// The folder to write to [default: standard output]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The format to write
    #[arg(long, default_value = "pls", value_parser = format_parser(), ignore_case = true)]
    format: Format,
    /// How a square becomes a formula, with --format cnf
    #[arg(long, default_value = "extended", value_parser = encoding_parser())]
    encoding: EncodingForm,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// A uniformly random Latin square with cells emptied, which always has a completion
    Qwh,
    /// Random givens that do not clash, but may have no completion
    Qcp,
}

pub(super) fn run(args: Args) -> Outcome {
    let Args { kind, order, holes, balanced, seed, count, out, format, encoding } = args;
    let (kind, generator) = match kind {
        Kind::Qwh => ("qwh", Generator::qwh(order, holes).balanced(balanced)),
        Kind::Qcp => ("qcp", Generator::qcp(order, holes).balanced(balanced)),
    };
    let holes = generator.hole_count()?;
    // Mixing the seed keeps the sets of neighbouring seeds apart.
    let square = |index| generator.generate(run_seed(seed, index)).map(Problem::Square);
    let writer = Writer::new(format).encoding(encoding);
    let folder = match (out, count) {
        (_, 0) => return Err("--count must be at least 1".into()),
        (Some(folder), _) => folder,
        (None, 1) => {
            writer.write(&square(0)?, io::stdout().lock())?;
            return Ok(ExitCode::SUCCESS);
        }
        (None, _) => return Err("several squares need a folder: give --out DIR".into()),
    };
    output::check_folder(&folder)?;
    let (balance, extension) = (if balanced { "-bal" } else { "" }, format.extension());
    let path = |index| {
        folder.join(format!("{kind}-o{order}-h{holes}{balance}-s{seed}-{index:03}.{extension}"))
    };
    let bar = progress::bar(count, "squares");
    for index in 0..count {
        let square = square(index)?;
        store::write_whole(&path(index), |file| writer.write(&square, file))?;
        bar.inc(1);
    }
    bar.finish_and_clear();
    let more = if count > 1 {
        format!(" and {} more; another --seed gives others", count - 1)
    } else {
        String::new()
    };
    progress::note(format_args!("wrote {}{more}", path(0).display()));
    Ok(ExitCode::SUCCESS)
}
