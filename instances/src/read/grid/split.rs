//! Splits typed or exported text into rows of fields, whatever separates them.

use std::borrow::Cow;

use super::{
    drawn,
    row::{self, Row, Rule, Stroke, characters, is_bar, is_dashes},
};
use crate::sheet::{self, Separator, commonest};

/// The rows, and the rules between them in the order of their lines.
pub(super) fn rows_and_rules(text: &str) -> (Vec<Row<'_>>, Vec<Rule>) {
    let (mut rows, mut rules) = (Vec::new(), Vec::new());
    for (line, text) in (1..).zip(text.lines()) {
        let trimmed = text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\x1a');
        if trimmed.is_empty() && !text.contains('\t') {
            rules.push(Rule { line, stroke: Stroke::Gap });
        } else if let Some(stroke) = drawn::rule(trimmed).filter(|_| !is_dashes(trimmed)) {
            rules.push(Rule { line, stroke });
        } else if is_comment(trimmed) {
            continue;
        } else if let Some(lists) = lists(trimmed) {
            rows.extend(lists.map(|list| Row::new(line, list)));
        } else {
            rows.push(Row::new(line, text));
        }
    }
    split(&mut rows);
    for field in rows.iter_mut().flat_map(|row| &mut row.fields) {
        if field.starts_with(['\'', '"', '*']) && field.len() > 1 {
            *field = field.trim_matches(['\'', '"', '*']).trim().to_owned().into();
        }
    }
    rows.retain(|row| !row.fields.is_empty());
    take_rules_of_dashes(&mut rows, &mut rules);
    (rows, rules)
}

pub(super) fn is_comment(line: &str) -> bool {
    const CELL_ERRORS: [&str; 6] = ["#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!"];
    let is_row = CELL_ERRORS.iter().any(|error| line.starts_with(error))
        || (line.ends_with('#') && line.contains('|'));
    sheet::is_comment(line) && !is_row
}

/// The inner lists of `[[1, 0], [0, 1]]`, which may follow `grid =` or `array(`.
fn lists(line: &str) -> Option<impl Iterator<Item = &str>> {
    // R labels the columns of a matrix `[,1]`, and its rows `[1,]`.
    let first = line.split_whitespace().next()?;
    let is_label =
        first.starts_with("[,") || (first.ends_with(",]") && first.matches(',').count() == 1);
    let opens = line.starts_with(['[', ']']) || line.contains("[[") || line.ends_with('[');
    let lists = line[line.find(['[', ']'])?..].split(']');
    let lists = lists.map(|list| list.trim_matches(['[', ',', ' ', '\t', ')', ';']));
    (opens && !is_label).then(|| lists.filter(|list| !list.is_empty()))
}

/// Splits all rows in the way that suits most of them, since a title may have any form.
fn split(rows: &mut [Row]) {
    let mut lines: Vec<_> = rows.iter().map(|row| row.text).collect();
    if !lines.iter().all(|line| is_dashes(line)) {
        lines.retain(|line| !is_dashes(line));
    }
    let holds_for_most = |test: &dyn Fn(&str) -> bool| {
        lines.len() > 1 && 2 * lines.iter().filter(|line| test(line)).count() > lines.len()
    };
    if holds_for_most(&drawn::has_bars) {
        return drawn::split(rows);
    }
    let mut separator = Separator::of_most(&lines);
    if separator == Separator::Blanks {
        // Cells may be words with blanks in them.
        let is_regular = |&mark: &char| {
            let usual = commonest(lines.iter().map(|line| line.matches(mark).count()));
            usual > 0
                && holds_for_most(&|line| {
                    line.matches(mark).count() == usual && !line.contains('[')
                })
        };
        separator = [';', ','].into_iter().find(is_regular).map_or(separator, Separator::Mark);
    }
    let is_one_word = |line: &str| line.split_whitespace().count() == 1;
    let is_compact = holds_for_most(&is_one_word);
    let height = lines.iter().filter(|line| grouped_width(line).is_some()).count();
    let is_grouped = holds_for_most(&|line| grouped_width(line) == Some(height));
    for row in rows {
        let words = row.text.split_whitespace();
        match separator {
            Separator::Mark(mark) if mark != '\t' && row.text.trim().is_empty() => {}
            Separator::Mark(_) => row.fields = separator.split(row.text),
            _ if is_compact && is_one_word(row.text) => {
                row.fields = words.flat_map(characters).map(Cow::from).collect();
            }
            _ if is_grouped && grouped_width(row.text).is_some() => {
                words.for_each(|group| row.push_group(characters(group), Stroke::Light));
            }
            _ if row.text.contains(is_bar) => {
                row.fields = words
                    .flat_map(|word| word.split(is_bar))
                    .filter(|word| !word.is_empty())
                    .map(Cow::from)
                    .collect();
            }
            _ => (row.fields, row.bars) = (separator.split(row.text), gaps(row.text)),
        }
    }
}

/// The number of cells in a row such as `53. .7. ...`, whose words are groups of equal length.
fn grouped_width(line: &str) -> Option<usize> {
    let lengths: Vec<_> = line.split_whitespace().map(|word| word.chars().count()).collect();
    let &[length, _, ..] = &lengths[..] else { return None };
    (length > 1 && lengths.iter().all(|&other| other == length)).then(|| length * lengths.len())
}

/// For each word, whether the next one ends further away than words usually do.
fn gaps(line: &str) -> Vec<Stroke> {
    let ends = line.trim_end().char_indices().zip(line.chars().skip(1).chain([' ']));
    let ends = ends.filter(|((_, this), next)| !this.is_whitespace() && next.is_whitespace());
    let ends: Vec<_> = ends.map(|((end, _), _)| end).collect();
    let steps = ends.windows(2).map(|pair| pair[1] - pair[0]);
    let least = steps.clone().min();
    steps.map(|step| if Some(step) > least { Stroke::Gap } else { Stroke::None }).collect()
}

/// A line of dashes is a row only if it is as wide as one, and the grid lacks rows without it.
fn take_rules_of_dashes(rows: &mut Vec<Row>, rules: &mut Vec<Rule>) {
    let others = || rows.iter().filter(|row| !is_dashes(row.text));
    let width = row::width(others());
    let lacks_rows = others().filter(|row| row.fields.len() == width).count() < width;
    let is_row = |row: &Row| {
        let fits = width == 0 || (lacks_rows && row.fields.len() == width);
        !is_dashes(row.text) || (fits && row.fields().all(|field| field.len() <= 1))
    };
    let dashed = rows.extract_if(.., |row| !is_row(row));
    rules.extend(dashed.map(|row| Rule { line: row.line, stroke: Stroke::Light }));
    rules.sort_by_key(|rule| rule.line);
}
