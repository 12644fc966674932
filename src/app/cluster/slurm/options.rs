//! The user's options for `sbatch`.
//!
//! They are read as `sbatch` will read them: a long option may be abbreviated, and short options
//! may share one dash.

use std::str::FromStr;

/// Options under which `sbatch` would submit something else, submit nothing, or not return.
const RESERVED: [(&str, Option<char>); 7] = [
    ("array", Some('a')),
    ("help", Some('h')),
    ("test-only", None),
    ("usage", None),
    ("version", Some('V')),
    ("wait", Some('W')),
    ("wrap", None),
];

/// The other options that never take the next word as their value.
const SHORT_FLAGS: &str = "HOQsv";
const LONG_FLAGS: [&str; 19] = [
    "contiguous",
    "exclusive",
    "get-user-env",
    "hold",
    "ignore-pbs",
    "nice",
    "no-kill",
    "no-requeue",
    "oom-kill-step",
    "overcommit",
    "oversubscribe",
    "parsable",
    "propagate",
    "reboot",
    "requeue",
    "spread-job",
    "stepmgr",
    "use-min-nodes",
    "verbose",
];

/// Words split at spaces, except within quotes. Nothing in them is expanded.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct SbatchOptions {
    /// Without `--quiet`, which would hide the job's number. We show nothing else that it hides.
    words: Vec<String>,
    /// The values of `--output` and `--error`.
    log_files: Vec<String>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum OptionsError {
    #[error("a {0} is opened and not closed")]
    OpenQuote(char),
    #[error("`{0}` is not an option: write it as sbatch takes it, as in --partition=long")]
    NoOption(String),
    #[error("`--{0}` cannot be passed on: tailcut submits its own job array and follows it")]
    Reserved(&'static str),
}

/// What one word that begins with a dash means.
#[derive(Default)]
struct OptionWord<'a> {
    /// What is passed on. `None` if it said only `--quiet`.
    word: Option<String>,
    attached_value: Option<&'a str>,
    /// Whether the next word may be its value.
    wants_value: bool,
    names_log_file: bool,
}

impl SbatchOptions {
    pub(super) fn words(&self) -> &[String] {
        &self.words
    }

    pub(super) fn log_files(&self) -> &[String] {
        &self.log_files
    }
}

impl FromStr for SbatchOptions {
    type Err = OptionsError;

    fn from_str(text: &str) -> Result<Self, OptionsError> {
        let mut options = Self::default();
        let mut words = split(text)?.into_iter().peekable();
        while let Some(word) = words.next() {
            let parsed = match (word.strip_prefix("--"), word.strip_prefix('-')) {
                (Some(option), _) if !option.is_empty() => parse_long(option)?,
                (None, Some(letters)) if !letters.is_empty() => parse_short(letters)?,
                // sbatch would take this word, or the one after `--`, for the script to run.
                _ => return Err(OptionsError::NoOption(word)),
            };
            let value = words.next_if(|next| parsed.wants_value && !next.starts_with('-'));
            if parsed.names_log_file {
                options.log_files.extend(parsed.attached_value.map(Into::into).or(value.clone()));
            }
            options.words.extend(parsed.word.into_iter().chain(value));
        }
        Ok(options)
    }
}

fn parse_long(option: &str) -> Result<OptionWord<'_>, OptionsError> {
    let (name, attached_value) =
        option.split_once('=').map_or((option, None), |(name, value)| (name, Some(value)));
    // One letter is ambiguous in every case here, and sbatch says so itself.
    let means = |full: &str| name.len() > 1 && full.starts_with(name);
    if let Some((reserved, _)) = RESERVED.iter().find(|(full, _)| means(full)) {
        return Err(OptionsError::Reserved(reserved));
    }
    Ok(OptionWord {
        word: (!means("quiet")).then(|| format!("--{option}")),
        attached_value,
        wants_value: attached_value.is_none()
            && !means("quiet")
            && !LONG_FLAGS.into_iter().any(means),
        names_log_file: means("output") || means("error"),
    })
}

fn parse_short(letters: &str) -> Result<OptionWord<'_>, OptionsError> {
    let rest = letters.trim_start_matches(|letter| SHORT_FLAGS.contains(letter));
    let kept = letters[..letters.len() - rest.len()].replace('Q', "") + rest;
    let word = (!kept.is_empty()).then(|| format!("-{kept}"));
    let Some(letter) = rest.chars().next() else {
        return Ok(OptionWord { word, ..OptionWord::default() });
    };
    if let Some((reserved, _)) = RESERVED.iter().find(|(_, short)| *short == Some(letter)) {
        return Err(OptionsError::Reserved(reserved));
    }
    let attached_value = Some(&rest[letter.len_utf8()..]).filter(|value| !value.is_empty());
    Ok(OptionWord {
        word,
        attached_value,
        // The value of `-k` is optional, so it must be attached.
        wants_value: attached_value.is_none() && letter != 'k',
        names_log_file: matches!(letter, 'o' | 'e'),
    })
}

fn split(text: &str) -> Result<Vec<String>, OptionsError> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for character in text.chars() {
        match (quote, character) {
            (None, '\'' | '"') => {
                quote = Some(character);
                word.get_or_insert_default();
            }
            (None, _) if character.is_whitespace() => words.extend(word.take()),
            _ if quote == Some(character) => quote = None,
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    quote.map_or(Ok(words), |quote| Err(OptionsError::OpenQuote(quote)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_group_words_and_nothing_is_expanded() {
        let options: SbatchOptions = r#" -p long  --comment="it's $HOME; `x`""#.parse().unwrap();
        assert_eq!(options.words(), ["-p", "long", "--comment=it's $HOME; `x`"]);
    }

    #[test]
    fn what_would_derail_sbatch_is_refused_in_every_spelling() {
        let error = |text: &str| text.parse::<SbatchOptions>().unwrap_err();
        assert_eq!(error("--comment='a"), OptionsError::OpenQuote('\''));
        for text in ["--time=1 x", "--exclusive x", "--excl=user x", "-H x", "-t5 x", "-Q x"] {
            assert_eq!(error(text), OptionsError::NoOption("x".to_owned()), "{text}");
        }
        assert_eq!(error("-- x"), OptionsError::NoOption("--".to_owned()));
        for (texts, name) in [
            (&["--array=1-3", "--arr 1", "-a1-3", "-va 1"][..], "array"),
            (&["--wait", "-W", "-vW", "-p long -QW"], "wait"),
            (&["--test-only", "--test"], "test-only"),
        ] {
            texts.iter().for_each(|text| assert_eq!(error(text), OptionsError::Reserved(name)));
        }
    }

    #[test]
    fn quiet_is_dropped_and_log_files_are_noted() {
        let text = "--quiet -Q --qui -vQJQW --qos=a --wait-all-nodes=1 -o a --err=b -Oec";
        let options: SbatchOptions = text.parse().unwrap();
        assert_eq!(options.words().join(" "), "-vJQW --qos=a --wait-all-nodes=1 -o a --err=b -Oec");
        assert_eq!(options.log_files(), ["a", "b", "c"]);
    }
}
