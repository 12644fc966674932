//! Times without a header: one a line, or running on along the lines.

use super::{
    cells,
    delimited::{Table, TableError, quoted},
};

/// Several lines with fewer numbers each look like a table that has lost its header.
const FEWEST_RUNNING: usize = 8;

pub(super) fn parse(text: &str, warnings: &mut Vec<String>) -> Result<Table, TableError> {
    let padding = |c: char| c.is_whitespace() || ",;[]\"".contains(c);
    let mut lines = (1..)
        .zip(text.lines())
        .map(|(number, line)| {
            (number, line.split('#').next().unwrap_or(line).trim_matches(padding))
        })
        .filter(|(_, line)| !line.is_empty())
        .peekable();
    if let Some((number, title)) = lines.next_if(|(_, line)| is_title(line)) {
        warnings.push(format!("line {number}: took {} for a title", quoted(title)));
    }
    let lines: Vec<(usize, &str)> = lines.collect();
    let Some(&(first_number, first)) = lines.first() else { return Ok(Table::from_list([])) };

    let numbers = pieces(first).filter(|piece| !piece.starts_with(char::is_alphabetic)).count();
    if numbers >= FEWEST_RUNNING || (lines.len() == 1 && numbers > 1) {
        let cells = lines.iter().flat_map(|&(n, line)| pieces(line).map(move |piece| (n, piece)));
        return Ok(Table::from_list(cells));
    }
    let all = |test: fn(&str) -> bool| lines.iter().all(|(_, line)| test(line));
    let has_columns = first.contains([';', '\t']) && numbers > 1;
    if has_columns || all(|line| line.ends_with(",0") || line.ends_with(",1")) {
        let problem = format!(
            "{} may be several columns: put a header above, such as `time` or `time,solved`",
            quoted(first)
        );
        return Err(TableError { line: first_number, problem });
    }
    Ok(Table::from_list(lines))
}

/// Whether a line holds a word that no time does.
fn is_title(line: &str) -> bool {
    let is_word =
        |piece: &str| piece.starts_with(char::is_alphabetic) && !cells::is_time_out(piece);
    match line.starts_with(|c: char| c.is_ascii_digit() || c == '>') {
        true => line.split_whitespace().filter(|piece| is_word(piece)).count() > 1,
        false => is_word(line),
    }
}

/// The numbers of a line. A comma separates them only where nothing else does.
fn pieces(line: &str) -> impl Iterator<Item = &str> {
    let is_gap = |c: char| c == ';' || c.is_ascii_whitespace();
    let by_commas = !line.contains(is_gap);
    let pieces = line.split(move |c| is_gap(c) || (by_commas && c == ','));
    pieces.map(|piece| piece.trim_matches([',', '"'])).filter(|piece| !piece.is_empty())
}
