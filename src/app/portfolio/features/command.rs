//! Runs the user's feature extractor.

use std::{ffi::OsString, io, time::Instant};

use tailcut_portfolio::internal::FeatureValues;

use super::{Extracted, Extractor, FeatureError};
use crate::app::{
    portfolio::instance::{Input, PreparedInstance},
    process::{Captured, CommandTemplate, ExitReason, INSTANCE, ResourceLimits, capture},
};

/// Stands for the file as it was given, which for MiniZinc is the model.
const MODEL: &str = "{model}";
/// Stands for a model's data. The argument is repeated for each file.
const DATA: &str = "{data}";

pub(super) fn extractor(
    template: &CommandTemplate,
    input: &Input,
    instance: &dyn PreparedInstance,
) -> io::Result<Extractor> {
    let mut command = template.clone();
    if !command.mentions(INSTANCE) && !command.mentions(MODEL) {
        command.arguments.push(INSTANCE.into());
    }
    let plain =
        command.mentions(INSTANCE).then(|| instance.plain_file()).transpose()?.unwrap_or_default();
    let fill = |word: &OsString| {
        let one = CommandTemplate { program: OsString::new(), arguments: vec![word.clone()] };
        let data = if one.mentions(DATA) { &input.data } else { std::slice::from_ref(&input.file) };
        let values =
            |data| [(INSTANCE, plain.as_os_str()), (MODEL, input.file.as_os_str()), (DATA, data)];
        Vec::from_iter(data.iter().flat_map(|file| {
            one.fill(&values(file.as_os_str()), ResourceLimits::default()).arguments
        }))
    };
    command.arguments = command.arguments.iter().flat_map(fill).collect();
    Ok(Box::new(move |deadline| run(&command, deadline)))
}

fn run(command: &CommandTemplate, deadline: Instant) -> Result<Extracted, FeatureError> {
    let time = Some(deadline.saturating_duration_since(Instant::now()));
    let Captured { reason, output, errors } =
        capture(command.fill(&[], ResourceLimits { time, memory: None }), || false)?;
    match reason {
        // An extractor that has solved a formula on the way may exit as a solver does.
        ExitReason::Exited(0 | 10 | 20) => {}
        ExitReason::OutOfTime => {
            return Err(FeatureError::Command("ran out of time: see --feature-time".to_owned()));
        }
        _ => return Err(FeatureError::Command(format!("{reason}{}", errors.quoted()))),
    }
    let origin = format!("the output of `{}`", command.program.display());
    match FeatureValues::parse(&output) {
        Ok(values) => Ok(Extracted::Theirs { origin, values }),
        Err(cause) => Err(FeatureError::Unreadable { origin, cause }),
    }
}
