//! Categorical features. The methods need numbers, so each category becomes a feature that is 1 or 0 (one-hot encoding).

use std::collections::BTreeSet;

use super::cells::is_missing;
use crate::table::{InstanceEntry, TableBuilder};

/// A column with more categories is likely to hold names, and would outweigh all other features.
const MOST_CATEGORIES: usize = 100;

/// The categories of one column, each with the name of its feature.
pub(super) struct Categories(Vec<(String, String)>);

impl Categories {
    /// Declares a feature `column=category` for each distinct value among `cells`. With too many of them, it declares
    /// none and adds a warning.
    pub fn declare<'a>(
        column: &str,
        cells: impl Iterator<Item = &'a str>,
        builder: &mut TableBuilder,
        warnings: &mut Vec<String>,
    ) -> Self {
        let distinct: BTreeSet<_> = cells.filter(|cell| !is_unknown(cell)).collect();
        if distinct.len() > MOST_CATEGORIES {
            warnings.push(format!("the feature `{column}` is left out: it has {} categories, and the limit is {MOST_CATEGORIES}", distinct.len()));
            return Self(Vec::new());
        }
        let declare = |category: &str| {
            let feature = format!("{column}={category}");
            builder.derived_feature(&feature, column);
            (category.to_owned(), feature)
        };
        Self(distinct.into_iter().map(declare).collect())
    }

    /// Gives an instance the category in `cell`.
    pub fn set(&self, entry: &mut InstanceEntry, cell: &str) {
        if !is_unknown(cell) {
            for (category, feature) in &self.0 {
                entry.feature(feature, f64::from(category == cell));
            }
        }
    }
}

/// `none` stands for a missing number, but is a common name for a category.
fn is_unknown(cell: &str) -> bool {
    is_missing(cell) && !cell.eq_ignore_ascii_case("none")
}
