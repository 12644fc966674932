//! The features of one instance, as a feature extractor prints them or as a user saves them.
//!
//! ```text
//! nvars 120          nvars,nclauses      {"nvars": 120, "nclauses": 511}      [120, 511]
//! nclauses = 511     120,511
//! ```

use std::borrow::Cow;

use serde_json::Value;
use tailcut_instances::sheet::{
    Separator, SheetError, is_comment, is_ruled, looks_numeric, plain, quoted, without_colours,
};

use super::cells::{at_line, is_missing, numbered_feature};
use crate::table::{MAX_FEATURES, PerformanceTable};

/// Columns that say whose features these are.
const LABELS: [&str; 5] = ["instance", "instance_id", "file", "name", "repetition"];

/// Values with names, or else in the order of a table's features.
#[derive(Clone, Debug, PartialEq)]
pub struct FeatureValues {
    names: Option<Vec<String>>,
    values: Vec<FeatureValue>,
}

#[derive(Clone, Debug, PartialEq)]
enum FeatureValue {
    /// NaN for a missing one.
    Number(f64),
    Category(String),
}

struct Line<'a> {
    number: usize,
    cells: Vec<Cow<'a, str>>,
}

impl FeatureValues {
    /// Reads any of the forms above. Comments and titles are passed over.
    pub fn parse(text: &str) -> Result<Self, SheetError> {
        let text = &*without_colours(text);
        let parsed = if text.trim_start().starts_with('{') {
            Self::of_json(text)?
        } else {
            Self::of_lines(text)?
        };
        let mut names = Vec::from_iter(parsed.names.iter().flatten());
        names.sort_unstable();
        let problem = match names.array_windows().find(|[one, next]| one == next) {
            _ if parsed.values.len() > MAX_FEATURES => {
                format!("there are more than {MAX_FEATURES} features")
            }
            Some([name, _]) => format!("the feature {} is given twice", quoted(name)),
            None => return Ok(parsed),
        };
        Err(at_line(1)(problem))
    }

    /// The numbers under their own names, for a new table.
    pub fn numbers(&self) -> Vec<(String, f64)> {
        self.named().into_iter().filter(|(name, _)| !name.contains('=')).collect()
    }

    /// A category `c` of `name` is the feature `name=c`.
    fn named(&self) -> Vec<(String, f64)> {
        let named = |(place, value): (usize, &FeatureValue)| {
            let name = self
                .names
                .as_ref()
                .map_or_else(|| numbered_feature(place + 1), |names| names[place].clone());
            match value {
                // A separator at the end of each line makes a column without a name.
                _ if name.is_empty() => None,
                _ if LABELS.iter().any(|label| name.eq_ignore_ascii_case(label)) => None,
                FeatureValue::Number(number) => Some((name, *number)),
                FeatureValue::Category(category) => Some((format!("{name}={category}"), 1.0)),
            }
        };
        self.values.iter().enumerate().filter_map(named).collect()
    }

    /// The values under the names that `table` has for them, in whatever letter case they are given.
    pub fn named_for(&self, table: &PerformanceTable) -> Result<Vec<(String, f64)>, String> {
        let columns = Vec::from_iter(table.feature_columns().iter().map(|feature| &feature.name));
        let mut named = self.named();
        if self.names.is_none() {
            if named.len() != columns.len() {
                return Err(format!(
                    "{} values without names, where the table has {} features",
                    named.len(),
                    columns.len()
                ));
            }
            return Ok(columns
                .into_iter()
                .cloned()
                .zip(named.into_iter().map(|(_, value)| value))
                .collect());
        }
        for (name, _) in named.iter_mut().filter(|(name, _)| !columns.contains(&name)) {
            if let Some(column) = columns.iter().find(|column| column.eq_ignore_ascii_case(name)) {
                name.clone_from(column);
            }
        }
        // To be of one category is to be of no other.
        let group = |name: &str| name.split_once('=').map(|(group, _)| group.to_lowercase());
        let groups = Vec::from_iter(named.iter().filter_map(|(name, _)| group(name)));
        if let Some(word) =
            table.features().into_iter().find(|column| groups.contains(&column.to_lowercase()))
        {
            return Err(format!("{} is a number in the table, and here it is none", quoted(word)));
        }
        for column in
            columns.iter().filter(|column| group(column).is_some_and(|own| groups.contains(&own)))
        {
            if named.iter().all(|(name, _)| name != *column) {
                named.push(((*column).clone(), 0.0));
            }
        }
        named.retain(|(name, _)| group(name).is_none() || columns.contains(&name));
        Ok(named)
    }

    fn of_json(text: &str) -> Result<Self, SheetError> {
        // Python writes these, although JSON has no such values.
        let missing = [": NaN", ": Infinity", ": -Infinity"];
        let text = missing.iter().fold(text.to_owned(), |text, word| text.replace(word, ": null"));
        let object: serde_json::Map<String, Value> = serde_json::from_str(&text)
            .map_err(|error| at_line(error.line())(format!("this is no JSON object: {error}")))?;
        let value = |(name, value): (&String, &Value)| match value {
            Value::Null => Ok(FeatureValue::Number(f64::NAN)),
            Value::Bool(truth) => Ok(FeatureValue::Number(f64::from(*truth))),
            Value::Number(number) => FeatureValue::parse(&number.to_string()),
            Value::String(text) => FeatureValue::parse(text),
            _ => Err(format!("{} must be one number", quoted(name))),
        };
        let values = object.iter().map(value).collect::<Result<_, _>>().map_err(at_line(1))?;
        Ok(Self { names: Some(object.keys().cloned().collect()), values })
    }

    fn of_lines(text: &str) -> Result<Self, SheetError> {
        // SATzilla's extractor prints DIMACS comments, and Excel may name its separator.
        let is_data = |line: &str| {
            let is_foreign =
                line.starts_with("c ") || (line.starts_with("sep=") && line.len() <= 5);
            !(line.is_empty() || is_comment(line) || is_ruled(line) || is_foreign)
        };
        let texts = text.lines().map(str::trim).zip(1..).filter(|(line, _)| is_data(line));
        let lines = texts.map(|(line, number)| Line { number, cells: cells(line) });
        let is_filled = |line: &Line| line.cells.iter().any(|cell| !["", "-"].contains(&&**cell));
        let mut lines = Vec::from_iter(lines.filter(is_filled));
        // A title above a header `feature,value` may look like a pair.
        let is_header = |line: &Line| {
            let names = Vec::from_iter(line.cells.iter().take(2).map(|cell| cell.to_lowercase()));
            names == ["feature", "value"]
        };
        if let Some(header) = lines.iter().position(is_header) {
            lines.drain(..header);
            lines.iter_mut().for_each(|line| line.cells.truncate(2));
        }
        refuse_mixed_marks(&lines)?;
        let first = lines
            .iter()
            .position(Line::has_value)
            .ok_or_else(|| at_line(1)("there is no number".to_owned()))?;
        let mut rows = lines.split_off(first);
        let header = lines.pop().filter(|header| header.cells.len() == rows[0].cells.len());
        let is_pair = |line: &Line| line.cells.len() == 2 && !is_value(&line.cells[0]);
        let is_labelled =
            |header: &Line| LABELS.iter().any(|label| header.cells[0].eq_ignore_ascii_case(label));
        match (header, &mut rows[..]) {
            (Some(header), [row]) if !is_pair(row) || is_labelled(&header) => {
                Ok(Self { names: Some(header.cells.into_iter().map(Cow::into_owned).collect()), values: row.values(0)? })
            }
            (_, rows) if rows.iter().all(is_pair) => Ok(Self {
                names: Some(rows.iter().map(|row| row.cells[0].to_string()).collect()),
                values: rows.iter().map(|row| row.values(1)).collect::<Result<Vec<_>, _>>()?.concat(),
            }),
            (_, rows) if (rows.len() == 1 || rows.iter().all(|row| row.cells.len() == 1)) => {
                let values = rows.iter().map(Line::numbers).collect::<Result<Vec<_>, _>>()?.concat();
                Ok(Self { names: None, values })
            }
            (_, rows) => Err(at_line(rows.iter().skip(1).find(|row| !is_pair(row)).unwrap_or(&rows[0]).number)(
                "expected the features of one instance: a name and a value on each line, or one row of values".to_owned(),
            )),
        }
    }
}

impl Line<'_> {
    /// A title may hold a number too, but has more words than numbers.
    fn has_value(&self) -> bool {
        let numbers = self.cells.iter().filter(|cell| is_value(cell)).count();
        numbers > 0 && 2 * numbers >= self.cells.len()
    }

    fn values(&self, from: usize) -> Result<Vec<FeatureValue>, SheetError> {
        self.cells[from..]
            .iter()
            .map(|cell| FeatureValue::parse(cell).map_err(at_line(self.number)))
            .collect()
    }

    fn numbers(&self) -> Result<Vec<FeatureValue>, SheetError> {
        match self.cells.iter().find(|cell| !is_value(cell)) {
            Some(cell) => Err(at_line(self.number)(format!("{} is not a number", quoted(cell)))),
            None => self.values(0),
        }
    }
}

impl FeatureValue {
    fn parse(cell: &str) -> Result<Self, String> {
        if let Ok(number) = plain(cell).parse() {
            return Ok(Self::Number(number));
        } else if is_missing(cell) {
            return Ok(Self::Number(f64::NAN));
        } else if !looks_numeric(cell) {
            return Ok(Self::Category(plain(cell).into_owned()));
        }
        // Three digits after a comma may be thousands.
        let has_decimal_comma =
            cell.split_once(',').is_some_and(|(whole, rest)| rest.len() != 3 || whole == "0");
        let number = cell.replace(',', ".").parse().ok().filter(|_| has_decimal_comma);
        number.map(Self::Number).ok_or_else(|| unclear(cell))
    }
}

/// Beside a decimal comma, the point in `1.500` may separate thousands.
fn refuse_mixed_marks(lines: &[Line]) -> Result<(), SheetError> {
    let numbers = || {
        let cells = lines.iter().flat_map(|line| line.cells.iter().map(|cell| (line.number, cell)));
        cells.filter(|(_, cell)| looks_numeric(cell))
    };
    let may_group = |cell: &str| {
        cell.split_once('.').is_some_and(|(whole, rest)| whole != "0" && rest.len() == 3)
    };
    match numbers().find(|(_, cell)| may_group(cell)) {
        Some((line, cell)) if numbers().any(|(_, cell)| cell.contains(',')) => {
            Err(at_line(line)(unclear(cell)))
        }
        _ => Ok(()),
    }
}

fn unclear(cell: &str) -> String {
    let remedy = "write numbers with a decimal point and without thousands separators";
    format!("{} is unclear: {remedy}", quoted(cell))
}

fn is_value(cell: &str) -> bool {
    plain(cell).parse::<f64>().is_ok() || is_missing(cell) || looks_numeric(cell)
}

/// The cells of a line: of a list in brackets, of `name = value` or `name: value`, or of a row.
fn cells(line: &str) -> Vec<Cow<'_, str>> {
    let list = line.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let line = list
        .filter(|(before, _)| before.is_empty() || before.ends_with('|'))
        .map_or(line, |(_, inside)| inside);
    let is_one_value = |text: &str| {
        !text.is_empty()
            && !text.contains([';', '\t', ' '])
            && (is_value(text) || !text.contains(','))
    };
    let pair = line
        .rsplit_once(['=', ':'])
        .map(|(name, value)| [name, value.trim_end_matches([';', ','])].map(str::trim));
    if let Some([name, value]) =
        pair.filter(|[name, value]| !name.contains([',', ';', '\t']) && is_one_value(value))
    {
        return vec![name.trim_matches('"').into(), value.trim_matches('"').into()];
    }
    let separates =
        |separator: &Separator| matches!(*separator, Separator::Mark(mark) if line.contains(mark));
    let mut cells =
        Separator::ALL.into_iter().find(separates).unwrap_or(Separator::Blanks).split(line);
    if cells.iter().all(|cell| cell.is_empty()) {
        cells.clear();
    }
    cells
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{SolverRun, fuzz};

    const FORMS: [&str; 16] = [
        "size,ratio,spare,\n120,4.25,?,",
        "My report,2024\nfeature,value,\n,-,\nsize,**120**,\nratio,4.25,\nspare,,",
        "sep=;\nsize;ratio;spare\n120;4,25;?",
        r#"{"size": 120, "ratio": 4.25, "spare": NaN}"#,
        "size 120\nratio 4.25\nspare ?",
        "Features of run 7\n\nSize = 120;\nRATIO: 4,25\nspare=NA\n",
        "feature,value\nsize,120\nratio,4.25\nspare,",
        "c reading the formula\nc 3 steps\nsize,ratio,spare\n120,4.25,nan\n",
        "instance;size;ratio;spare\n;;;\na.cnf;120;4,25;-",
        "| size | ratio | spare |\n|---|---|---|\n| 120 | 4.25 | ? |",
        "size ratio spare\n1.2e2 4.25 ?",
        r#"{"size": 120, "ratio": "4.25", "spare": null}"#,
        "120,4.25,?",
        "[120, 4.25, null]",
        "a.mzn|[120.0, 4.25, nan]",
        "120\n4.25\nnan",
    ];

    fn for_table(columns: &[&str], text: &str) -> Result<String, String> {
        let mut builder = PerformanceTable::builder(1.0);
        for column in columns {
            builder.instance("a").feature(column, 1.0).run("s", SolverRun::default());
        }
        let values = FeatureValues::parse(text).map_err(|error| error.to_string())?;
        let mut named = values.named_for(&builder.build().unwrap())?;
        named.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(Vec::from_iter(named.iter().map(|(name, value)| format!("{name} {value}"))).join(", "))
    }

    #[test]
    fn every_form_gives_the_same_values() {
        for text in FORMS {
            let values = for_table(&["size", "ratio", "spare"], text);
            assert_eq!(values.as_deref(), Ok("ratio 4.25, size 120, spare NaN"), "{text}");
        }
    }

    #[test]
    fn a_category_sets_its_own_feature_and_clears_the_others() {
        let columns = ["size", "kind=crafted", "kind=random"];
        let given = |kind| for_table(&columns, &format!("size 3\nkind {kind}")).unwrap();
        assert_eq!(given("Random"), "kind=crafted 0, kind=random 1, size 3");
        assert_eq!(given("ｒａｎｄｏｍ"), given("random"));
        assert_eq!(given("new"), "kind=crafted 0, kind=random 0, size 3");
    }

    #[test]
    fn what_is_unclear_is_refused() {
        for (text, message) in [
            ("", "there is no number"),
            ("a,b\n1,2\n3,4", "line 3: expected the features of one instance"),
            ("a = 1,234\nb = 2", "line 1: `1,234` is unclear"),
            ("a;1.500\nb;3,25", "line 1: `1.500` is unclear"),
            ("a 1\na 2", "given twice"),
            ("a,b\n1,about 2", "`b` is a number in the table"),
            ("1 2 3", "3 values without names, where the table has 2"),
            ("{\"a\": [1]}", "`a` must be one number"),
        ] {
            let error = for_table(&["a", "b"], text).unwrap_err();
            assert!(error.contains(message), "{text}: {error}");
        }
    }

    #[test]
    fn no_damaged_text_panics_or_gives_a_name_without_a_value() {
        for text in FORMS.into_iter().flat_map(fuzz::mutants) {
            if let Ok(FeatureValues { names: Some(names), values }) = FeatureValues::parse(&text) {
                assert_eq!(names.len(), values.len(), "{text}");
            }
        }
    }
}
