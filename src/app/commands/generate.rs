//! `tailcut generate`

use std::{
    io,
    path::{Path, PathBuf},
    process::ExitCode,
};

use tailcut_instances::{Compression, EncodingForm, Format, Generator, Holes, Problem, Writer};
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
    /// The folder to write to, or for one square a file such as one.pls [default: standard output]
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// The format to write [default: that of the file's extension, or pls]
    #[arg(long, value_parser = format_parser(), ignore_case = true)]
    format: Option<Format>,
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
    let out = out.filter(|out| out != Path::new("-"));
    let named = out.as_deref().and_then(format_of_file);
    let format = format.or(named).unwrap_or(Format::Pls);
    let writer = Writer::new(format).encoding(encoding);
    let folder = match (out, count) {
        (_, 0) => return Err("--count must be at least 1".into()),
        (Some(file), 1) if named.is_some() => {
            output::check_file(&file, None::<&Path>)?;
            let (square, writer) = (square(0)?, writer.compression(Compression::of_path(&file)));
            store::write_whole(&file, |file| writer.write(&square, file))?;
            return Ok(ExitCode::SUCCESS);
        }
        (Some(file), _) if named.is_some() => {
            let file = file.display();
            return Err(format!(
                "{file}: a file holds one square; give --out a folder for {count}"
            )
            .into());
        }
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

/// The format that a path's extension names, unless the path is a folder.
fn format_of_file(path: &Path) -> Option<Format> {
    let is_folder = path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/");
    Format::of_path(path).filter(|_| !is_folder)
}
