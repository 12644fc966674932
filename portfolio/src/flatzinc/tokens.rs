//! Splits FlatZinc into words, strings and signs.

/// The tokens of a text, without its comments. Each is a slice of the text.
#[derive(Clone)]
pub struct Tokens<'a> {
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text }
    }

    /// The bytes after the last token that was taken.
    pub(super) fn untrimmed_length(&self) -> usize {
        self.rest.len()
    }

    /// The text from the next token on.
    pub(super) fn rest(&mut self) -> &'a str {
        loop {
            self.rest = self.rest.trim_start();
            let Some(comment) = self.rest.strip_prefix('%') else { return self.rest };
            self.rest = comment.trim_start_matches(|character| character != '\n');
        }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let rest = self.rest();
        let length = match rest.chars().next()? {
            '"' => string_length(rest.as_bytes()),
            _ if rest.starts_with("::") || rest.starts_with("..") => 2,
            first => word_length(rest.as_bytes()).max(first.len_utf8()),
        };
        let (token, after) = rest.split_at(length);
        self.rest = after;
        Some(token)
    }
}

fn string_length(bytes: &[u8]) -> usize {
    let mut escaped = true;
    let closing = bytes.iter().position(|&byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    closing.map_or(bytes.len(), |index| index + 1)
}

/// The length of a name or a number. A dot belongs to a number unless it starts a range.
fn word_length(bytes: &[u8]) -> usize {
    let ends_word = |&index: &usize| match bytes[index] {
        b'.' => bytes.get(index + 1) == Some(&b'.'),
        byte => !(byte.is_ascii_alphanumeric() || b"_-+".contains(&byte)),
    };
    (0..bytes.len()).find(ends_word).unwrap_or(bytes.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_numbers_strings_and_comments_come_apart() {
        let tokens: Vec<_> = Tokens::new("var -1.5e-3..2: x::a(\"; \\\" %\") % é;\n;").collect();
        let expected =
            ["var", "-1.5e-3", "..", "2", ":", "x", "::", "a", "(", "\"; \\\" %\"", ")", ";"];
        assert_eq!(tokens, expected);
    }
}
