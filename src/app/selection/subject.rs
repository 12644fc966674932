//! The instance that a schedule is asked for.

use std::{
    error::Error,
    path::{Path, PathBuf},
};

use tailcut_predictor::portfolio::{Goal, Row, Table};

use crate::app::portfolio::{Description, describe};

pub(crate) enum Subject<'a> {
    /// An instance of the table, which is then left out of the training instances.
    Known(&'a Row),
    /// Any other, with its features in the table's order.
    New { goal: Goal, features: Vec<Option<f64>> },
}

impl<'a> Subject<'a> {
    /// What `words` name: an instance of the table, or else files, or else the one instance with that file name.
    pub fn find(
        table: &'a Table,
        words: &[PathBuf],
        solvers: Option<&Path>,
    ) -> Result<Self, Box<dyn Error + Send + Sync>> {
        let name = words.iter().map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
        if let Some(row) = table.rows().iter().find(|row| row.name == name) {
            return Ok(Self::Known(row));
        }
        if words.first().is_some_and(|first| first.exists() || first == "-") {
            let Description { goal, features } = describe(words, solvers)?;
            return Ok(Self::New { goal, features: table.align(features)? });
        }
        let mut alike = table.rows().iter().filter(|row| Path::new(&row.name).ends_with(&name));
        let problem = match (alike.next(), alike.next()) {
            (Some(row), None) => return Ok(Self::Known(row)),
            (Some(one), Some(other)) => {
                format!("`{name}` may be `{}` or `{}`", one.name, other.name)
            }
            (None, _) => {
                let example = &table.rows()[0].name;
                format!(
                    "`{name}` is neither a file nor an instance of the table, such as `{example}`"
                )
            }
        };
        Err(problem.into())
    }
}
