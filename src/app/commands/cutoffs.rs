//! `tailcut cutoffs`

use std::{
    io::{self, BufWriter, Write},
    process::ExitCode,
};

use tailcut_strategies::{Strategy, Unit, quantity};

use super::Outcome;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  tailcut cutoffs luby:scale=100 --count 15")]
pub(super) struct Args {
    /// A strategy whose cutoffs are fixed in advance
    spec: Strategy,
    /// How many cutoffs to print
    #[arg(long, default_value = "20", value_parser = quantity::count)]
    count: u64,
    /// Print bare numbers of this unit; all but seconds are rounded [default: seconds if the strategy has a time, else backtracks]
    #[arg(long)]
    unit: Option<Unit>,
}

pub(super) fn run(args: Args) -> Outcome {
    let Args { spec, count, unit } = args;
    let suffix = if unit.is_none() { "s" } else { "" };
    let unit = unit.or(spec.unit()).unwrap_or_default();
    let cutoffs = spec.in_unit(unit)?.cutoffs(unit).ok_or_else(|| {
        format!("`{spec}` decides while the search runs, so it has no list of cutoffs")
    })?;
    let mut out = BufWriter::new(io::stdout().lock());
    for (_, cutoff) in (0..count).zip(cutoffs) {
        match unit {
            // No run follows one that is never cut.
            _ if cutoff.is_infinite() => break,
            Unit::Seconds => writeln!(out, "{cutoff}{suffix}")?,
            _ => writeln!(out, "{}", cutoff as u64)?,
        }
    }
    out.flush()?;
    Ok(ExitCode::SUCCESS)
}
