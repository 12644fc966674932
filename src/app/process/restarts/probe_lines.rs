//! Finds probes in what a program prints: in lines such as `probe depth=12 fixed=340/900`, or in
//! those that the user's patterns match.

use std::{fmt, str::FromStr};

use regex_lite::Regex;

use crate::app::probes::{MOST_PROBES, Reading};

/// Longer lines are plain output, so that a program which prints no line end costs no memory.
const LONGEST_LINE: usize = 4096;

/// A probe line may be a comment of DIMACS, FlatZinc, SMT-LIB or a shell.
const COMMENT_MARKS: [char; 4] = ['c', '%', ';', '#'];

#[derive(Clone, Copy)]
pub(super) enum Stream {
    Output,
    Errors,
}

/// A regular expression whose named groups match the values of probes.
#[derive(Clone, Debug)]
pub(crate) struct ProbePattern(Regex);

#[derive(Debug, thiserror::Error)]
#[error("--watch finds `{text}` for `{name}`, which is no number, in the line {line:?}")]
pub(crate) struct NoNumber {
    name: String,
    text: String,
    line: String,
}

/// The values of a line in the documented form. Any other line has none.
pub(super) fn readings(line: &str) -> Option<Vec<Reading>> {
    let line = line.trim_start_matches(['\u{feff}', ' ', '\t']).trim_start_matches(COMMENT_MARKS);
    let is_separator = |letter: char| letter.is_whitespace() || ",;".contains(letter);
    let mut words = line.split(is_separator).filter(|word| !word.is_empty());
    words.next().filter(|word| word.trim_end_matches(':').eq_ignore_ascii_case("probe"))?;
    let reading =
        |word: &str| word.split_once('=').and_then(|(name, text)| Reading::new(name, text));
    let readings: Vec<Reading> = words.map(reading).collect::<Option<_>>()?;
    (1..=MOST_PROBES).contains(&readings.len()).then_some(readings)
}

impl Reading {
    /// `text` is a number, or two with a slash between them. The name is put in lower case.
    fn new(name: &str, text: &str) -> Option<Self> {
        let number = |text: &str| text.trim().trim_end_matches('%').parse::<f64>().ok();
        let (value, whole) = match text.split_once('/') {
            Some((value, whole)) => (number(value)?, Some(number(whole)?)),
            None => (number(text)?, None),
        };
        let is_plain = |letter: char| letter.is_alphanumeric() || "_-".contains(letter);
        let is_name = !name.is_empty() && name.chars().all(is_plain);
        is_name.then(|| Self { name: name.to_lowercase(), value, whole })
    }
}

impl ProbePattern {
    pub(super) fn names(&self) -> impl Iterator<Item = String> {
        self.0.capture_names().flatten().map(str::to_lowercase)
    }

    /// The values that it finds in `line`.
    pub(super) fn readings(&self, line: &str) -> Result<Vec<Reading>, NoNumber> {
        let Some(found) = self.0.captures(line) else { return Ok(Vec::new()) };
        let groups = self.0.capture_names().flatten();
        let texts = groups.filter_map(|name| Some((name, found.name(name)?.as_str())));
        let reading = |(name, text): (&str, &str)| {
            Reading::new(name, text).ok_or_else(|| NoNumber {
                name: name.to_owned(),
                text: text.to_owned(),
                line: line.to_owned(),
            })
        };
        texts.filter(|(_, text)| !text.is_empty()).map(reading).collect()
    }
}

impl FromStr for ProbePattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let pattern = Self(Regex::new(text).map_err(|error| error.to_string())?);
        if let Some(name) = pattern.names().find(|name| Reading::new(name, "0").is_none()) {
            return Err(format!("`{name}` cannot name a probe: use letters, digits and `_`"));
        }
        match pattern.names().count() {
            0 => Err(r"name each value in a group, as in 'depth (?<depth>\d+)'".to_owned()),
            1..=MOST_PROBES => Ok(pattern),
            _ => Err(format!("it names more than {MOST_PROBES} values")),
        }
    }
}

impl fmt::Display for ProbePattern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// Cuts a stream into lines, and passes on every byte that is not in a line which is taken out.
#[derive(Default)]
pub(super) struct LineFilter {
    unfinished: Vec<u8>,
    /// Whether the start of the current line was too long, and has been passed on.
    is_overlong: bool,
    /// Whether a line that ended in CR has just been taken out, so that an LF belongs to it.
    drops_line_feed: bool,
}

impl LineFilter {
    /// Calls `takes` with each line that `piece` completes, and returns the bytes to pass on.
    pub(super) fn feed<E>(
        &mut self,
        piece: &[u8],
        mut takes: impl FnMut(&str) -> Result<bool, E>,
    ) -> Result<Vec<u8>, E> {
        let is_end = |byte: &u8| b"\r\n".contains(byte);
        let mut passed = Vec::new();
        for part in piece.split_inclusive(is_end) {
            if std::mem::take(&mut self.drops_line_feed) && part == b"\n" {
                continue;
            }
            self.unfinished.extend_from_slice(part);
            self.is_overlong |= self.unfinished.len() > LONGEST_LINE;
            let has_ended = part.last().is_some_and(is_end);
            if self.is_overlong {
                passed.append(&mut self.unfinished);
                self.is_overlong = !has_ended;
            } else if has_ended && takes(String::from_utf8_lossy(&self.unfinished).trim_end())? {
                self.drops_line_feed = part.ends_with(b"\r");
                self.unfinished.clear();
            } else if has_ended {
                passed.append(&mut self.unfinished);
            }
        }
        Ok(passed)
    }

    pub(super) fn take_unfinished(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.unfinished)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reading(name: &str, value: f64, whole: Option<f64>) -> Reading {
        Reading { name: name.to_owned(), value, whole }
    }

    #[test]
    fn a_probe_line_is_read_however_it_is_typed() {
        for line in [
            "probe depth=12 fixed=3.5/9",
            "c probe depth=12 fixed=3.5/9",
            "%%% PROBE: Depth=1.2e1,\tFIXED=3.5/9;",
            "\u{feff}#probe depth=12% fixed=3.5/9",
        ] {
            let expected = [reading("depth", 12.0, None), reading("fixed", 3.5, Some(9.0))];
            assert_eq!(readings(line).unwrap(), expected, "{line}");
        }
    }

    #[test]
    fn other_lines_are_plain_output() {
        for line in ["", "probe", "c probe failed", "probes a=1", "probe a=1,5", "probe =1", "a=1"]
        {
            assert_eq!(readings(line), None, "{line}");
        }
    }

    #[test]
    fn a_pattern_reads_its_named_groups() {
        let pattern: ProbePattern = r"^\| +(?<Backtracks>\d+) \| (?<left>\S+)?".parse().unwrap();
        let expected = [reading("backtracks", 100.0, None), reading("left", 0.5, None)];
        assert_eq!(pattern.readings("|  100 | 0.5%").unwrap(), expected);
        assert_eq!(pattern.readings("|  100 | ").unwrap(), expected[..1]);
        assert_eq!(pattern.readings("| conflicts | left").unwrap(), []);
        assert!(
            pattern.readings("| 1 | n/a").unwrap_err().to_string().contains("`n/a` for `left`")
        );
        assert!(
            [r"\d+", "(?<a>", "(?<a.b>1)"].iter().all(|text| text.parse::<ProbePattern>().is_err())
        );
    }

    #[test]
    fn only_taken_lines_are_missing_wherever_the_pieces_break() {
        let long = "x".repeat(LONGEST_LINE) + " probe a=1\n";
        let text = format!("one\r\nprobe a=1\r\n\nprobe a=2\rtwo\r{long}probe a=3\n\u{e9}nd");
        for size in (1..40).chain([text.len()]) {
            let (mut filter, mut passed, mut taken) =
                (LineFilter::default(), Vec::new(), Vec::new());
            for piece in text.as_bytes().chunks(size) {
                let takes =
                    |line: &str| Ok::<_, ()>(readings(line).map(|new| taken.extend(new)).is_some());
                passed.extend(filter.feed(piece, takes).unwrap());
            }
            passed.extend(filter.take_unfinished());
            assert_eq!(passed, format!("one\r\n\ntwo\r{long}\u{e9}nd").as_bytes());
            assert_eq!(taken, [1.0, 2.0, 3.0].map(|value| reading("a", value, None)));
        }
    }
}
