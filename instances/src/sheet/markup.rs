//! What terminals, editors and input methods add to plain text.

use std::borrow::Cow;

/// Bold type, as in the best time of a row.
const EMPHASIS: [(&str, &str); 4] = [("**", "**"), ("`", "`"), ("<b>", "</b>"), ("\\textbf{", "}")];

/// Text without the escape sequences that colour it in a terminal.
pub fn without_colours(text: &str) -> Cow<'_, str> {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next().unwrap_or_default();
    if first.len() == text.len() {
        return text.into();
    }
    let is_parameter = |c: char| c.is_ascii_digit() || c == ';';
    let rest = pieces.map(|piece| {
        piece.trim_start_matches(is_parameter).strip_prefix(['m', 'K']).unwrap_or(piece)
    });
    [first].into_iter().chain(rest).collect::<String>().into()
}

/// A word or a number without emphasis, and with ASCII in place of its full-width characters.
pub fn plain(cell: &str) -> Cow<'_, str> {
    const FULL_WIDTH_OFFSET: u32 = 0xfee0;
    let cell = cell.trim_end_matches("&nbsp;").trim_end_matches('\0');
    let inner = |&(open, close)| cell.strip_prefix(open)?.strip_suffix(close);
    let cell = EMPHASIS.iter().find_map(inner).unwrap_or(cell);
    let narrow = |c: char| match c {
        '！'..='～' => char::from_u32(u32::from(c) - FULL_WIDTH_OFFSET).unwrap_or(c),
        _ => c,
    };
    if cell.is_ascii() { cell.into() } else { cell.chars().map(narrow).collect::<String>().into() }
}
