//! A column's name and its unit, in any spelling: `Time (ms)`, `time_ms`, `timeInMillis`, `t/ms`.

/// A name that holds one of these measures time.
const TIME_WORDS: [&str; 8] =
    ["time", "elapsed", "duration", "cpu", "wall", "real", "latency", "cost"];

/// What a reader knows of its sheets.
#[derive(Clone, Copy, Debug)]
pub struct Vocabulary<'a> {
    /// The names by which its header is recognized, in lower case.
    pub columns: &'a [&'a str],
    /// The seconds in a unit of time, by the unit's name.
    pub seconds_per: fn(&str) -> Option<f64>,
}

/// The cell at the head of a column.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heading {
    /// As it was written.
    pub text: String,
    /// In lower case, with `_` between words and without the unit.
    pub name: String,
    /// The unit that it states.
    pub unit: Option<HeadingUnit>,
}

/// The unit in a heading.
#[derive(Clone, Debug, PartialEq)]
pub enum HeadingUnit {
    /// A unit of time that is this many seconds long.
    Seconds(f64),
    /// Whatever else stands in brackets, in lower case.
    Other(String),
}

impl Heading {
    /// Separates the name from the unit.
    pub fn parse(text: &str, seconds_per: fn(&str) -> Option<f64>) -> Self {
        let (outside, inside) = text.split_once(['(', '[', '{', '/']).unwrap_or((text, ""));
        let mut name = words(outside);
        let inside = inside.trim_end_matches([')', ']', '}', ' ']).trim();
        let in_brackets = bracketed_unit(inside, seconds_per);
        let seconds = take_unit(&mut name, seconds_per);
        let other = (!inside.is_empty()).then(|| HeadingUnit::Other(inside.to_lowercase()));
        let unit = in_brackets.or(seconds).map(HeadingUnit::Seconds).or(other);
        Self { text: text.to_owned(), name: name.join("_"), unit }
    }

    /// Whether it has this name, however its words are joined.
    pub fn is(&self, name: &str) -> bool {
        let is_letter = |c: &char| *c != '_';
        self.name.chars().filter(is_letter).eq(name.chars().filter(is_letter))
    }

    /// The seconds in its unit, if that is a unit of time.
    pub fn seconds(&self) -> Option<f64> {
        match self.unit {
            Some(HeadingUnit::Seconds(seconds)) => Some(seconds),
            _ => None,
        }
    }
}

/// The unit in `ms`, `in milli-seconds` or `wall, ms`. A scale such as `1/100 s` is not understood.
fn bracketed_unit(text: &str, seconds_per: fn(&str) -> Option<f64>) -> Option<f64> {
    if text.contains(|c: char| c.is_numeric() || c == ':' || c == '/') {
        return None;
    }
    let words = words(text);
    let joined = words.windows(2).find_map(|pair| seconds_per(&pair.concat()));
    joined.or_else(|| words.iter().find_map(|word| seconds_per(word)))
}

/// Removes a unit from either end of a name. A name that is only a unit stays.
fn take_unit(words: &mut Vec<String>, seconds_per: fn(&str) -> Option<f64>) -> Option<f64> {
    let is_time =
        words.iter().any(|word| word == "t" || TIME_WORDS.iter().any(|t| word.contains(t)));
    // The `d` of `kissat_d` and the `min` of `degree_min` are no units.
    let unit = |word: &str| {
        let is_plain = word.chars().count() > 1 && !["min", "us", "day", "hour"].contains(&word);
        seconds_per(word).filter(|_| is_time || is_plain)
    };
    if let [word] = &words[..] {
        let Some((name, glued)) = word.split_once("time").filter(|(_, rest)| rest.len() > 1) else {
            return unit(word);
        };
        let seconds = unit(glued)?;
        *words = vec![format!("{name}time")];
        return Some(seconds);
    }
    for length in [2, 1] {
        let Some(start) = words.len().checked_sub(length).filter(|&start| start > 0) else {
            continue;
        };
        if let Some(seconds) = unit(&words[start..].concat()) {
            words.truncate(start);
            words.pop_if(|word| word == "in");
            return Some(seconds);
        }
    }
    // `min_time` is a minimum, and `n_runs` a count.
    let seconds = words.first().filter(|w| w.len() > 1 && *w != "min").and_then(|w| unit(w))?;
    words.remove(0);
    Some(seconds)
}

/// The words of a name in lower case, from `snake_case`, `camelCase` or plain text.
fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut lower_run = 0;
    for character in text.chars() {
        // One small letter is no word: `mSec`.
        if character.is_uppercase() && lower_run > 1 {
            spaced.push(' ');
        }
        lower_run = match character {
            c if c.is_lowercase() => lower_run + 1,
            c => usize::from(c.is_uppercase()),
        };
        spaced.extend(character.to_lowercase());
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_owned).collect()
}
