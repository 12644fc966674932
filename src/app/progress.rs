//! Progress and warnings, on standard error.

use std::{
    fmt::Display,
    io::{self, Write},
};

use indicatif::{ProgressBar, ProgressStyle};

/// A bar over `total` things called `noun`. It shows only on a terminal.
pub(crate) fn bar(total: u64, noun: &'static str) -> ProgressBar {
    styled(ProgressBar::new(total), "{wide_bar} {pos}/{len} {prefix}, {eta} left {msg}")
        .with_prefix(noun)
}

/// One line that is written over and over. It shows only on a terminal.
pub(crate) fn line() -> ProgressBar {
    styled(ProgressBar::no_length(), "{wide_msg}")
}

/// Tells the user something that is no result.
pub(crate) fn note(message: impl Display) {
    // With standard error gone there is nobody to tell, and the work can go on.
    let _ = writeln!(io::stderr(), "{message}");
}

pub(crate) fn warn(message: impl Display) {
    note(format_args!("warning: {message}"));
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    bar.with_style(ProgressStyle::with_template(template).expect("the templates above are valid"))
}
