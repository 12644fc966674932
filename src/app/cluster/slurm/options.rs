//! The user's options for `sbatch`.

use std::str::FromStr;

/// Options that would take the array, its script or its receipt out of our hands.
const RESERVED: [&str; 6] = ["--array", "-a", "--wrap", "--wait", "-W", "--test-only"];

/// Words split at spaces, but for those within quotes. Nothing in them is expanded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SbatchOptions(Vec<String>);

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum OptionsError {
    #[error("a {0} is opened and not closed")]
    OpenQuote(char),
    #[error("`{0}` is no option: write it as sbatch takes it, as in --partition=long")]
    NoOption(String),
    #[error("`{0}` cannot be passed on: tailcut makes the array and follows it")]
    Reserved(String),
}

impl SbatchOptions {
    pub(super) fn words(&self) -> &[String] {
        &self.0
    }
}

impl FromStr for SbatchOptions {
    type Err = OptionsError;

    fn from_str(text: &str) -> Result<Self, OptionsError> {
        let words = split(text)?;
        let mut may_be_value = false;
        for word in &words {
            let name = word.split('=').next().unwrap_or_default();
            if RESERVED.contains(&name) {
                return Err(OptionsError::Reserved(name.to_owned()));
            }
            // sbatch would take a stray word for the script to run.
            if !word.starts_with('-') && !may_be_value {
                return Err(OptionsError::NoOption(word.clone()));
            }
            may_be_value = word.starts_with('-') && name == word;
        }
        Ok(Self(words))
    }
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
    fn what_would_derail_sbatch_is_refused() {
        let error = |text: &str| text.parse::<SbatchOptions>().unwrap_err();
        assert_eq!(error("--comment='a"), OptionsError::OpenQuote('\''));
        assert_eq!(error("--time=1 long"), OptionsError::NoOption("long".to_owned()));
        assert_eq!(error("--array=1-3"), OptionsError::Reserved("--array".to_owned()));
    }
}
