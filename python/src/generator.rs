//! A search that is written as a generator function.

use std::ffi::OsString;

use pyo3::{
    exceptions::PyTypeError,
    prelude::*,
    types::{PyDict, PyIterator, PyMapping, PyTuple, iterator::PySendResult},
};
use tailcut::{
    Stats,
    bindings::{self, Failure, Reading, Restarted, SteppedSearch},
};

use crate::error::exception;

/// The name of a number that is yielded alone.
const LONE_PROBE: &str = "value";

struct GeneratorSearch<'py> {
    function: Bound<'py, PyAny>,
    run: Option<Bound<'py, PyIterator>>,
}

/// The fields of Python's `RestartResult`.
#[derive(IntoPyObject)]
pub(crate) struct ResultFields<'py>(bool, Option<Bound<'py, PyAny>>, u32, u64, u64, u64, f64);

#[pyfunction]
pub(crate) fn restart(
    search: Bound<'_, PyAny>,
    flags: Vec<OsString>,
) -> PyResult<(ResultFields<'_>, Vec<String>)> {
    let Restarted { value, seed, stats, warnings } =
        bindings::restart(&mut GeneratorSearch::new(search)?, flags).map_err(exception)?;
    let Stats { seconds, restarts, work, .. } = stats;
    Ok((
        ResultFields(value.is_some(), value, seed, restarts, work.backtracks, work.nodes, seconds),
        warnings,
    ))
}

#[pyfunction]
pub(crate) fn collect(search: Bound<'_, PyAny>, flags: Vec<OsString>) -> PyResult<Vec<String>> {
    bindings::collect(&mut GeneratorSearch::new(search)?, flags)
        .map(Vec::from_iter)
        .map_err(exception)
}

impl<'py> GeneratorSearch<'py> {
    fn new(function: Bound<'py, PyAny>) -> PyResult<Self> {
        if !function.is_callable() {
            return Err(PyTypeError::new_err(
                "give the search's function, which will be called with each seed",
            ));
        }
        Ok(Self { function, run: None })
    }
}

impl<'py> SteppedSearch for GeneratorSearch<'py> {
    type Value = Bound<'py, PyAny>;

    fn begin(&mut self, seed: u32) -> Result<(), Failure> {
        // This closes the old generator, whose clean-up must precede the next run.
        self.run = None;
        let run = self.function.call1((seed,))?.cast_into();
        self.run = Some(run.map_err(|_| {
            PyTypeError::new_err("the search never yields, so it cannot be restarted")
        })?);
        Ok(())
    }

    fn step(&mut self, report: &mut Vec<Reading>) -> Result<Option<Self::Value>, Failure> {
        let (py, run) = (self.function.py(), self.run.as_ref().ok_or("no run has begun")?);
        // An iterator that is written in C never looks at signals.
        py.check_signals()?;
        match run.send(&py.None().into_bound(py))? {
            PySendResult::Return(value) => Ok(Some(value)),
            PySendResult::Next(probes) => {
                read_probes(&probes, report).map_err(|_| {
                    let forms = "numbers by name, as in {'depth': 3, 'fixed': (340, 900)}, a number, or nothing";
                    PyTypeError::new_err(format!("the search yields {probes:?}; it may yield {forms}, and must return its result"))
                })?;
                Ok(None)
            }
        }
    }
}

fn read_probes(probes: &Bound<'_, PyAny>, report: &mut Vec<Reading>) -> PyResult<()> {
    let mut add = |name: String, given: &Bound<'_, PyAny>| {
        let (value, whole) = match given.cast::<PyTuple>() {
            Ok(pair) => pair.extract().map(|(value, whole)| (value, Some(whole)))?,
            Err(_) => (given.extract()?, None),
        };
        report.push(Reading { name, value, whole });
        Ok(())
    };
    if probes.is_none() {
        Ok(())
    } else if let Ok(named) = probes.cast::<PyDict>() {
        // A value's conversion may run code that changes the dictionary, so this reads a copy.
        named.copy()?.iter().try_for_each(|(name, value)| add(name.extract()?, &value))
    } else if let Ok(named) = probes.cast::<PyMapping>() {
        named.keys()?.iter().try_for_each(|name| add(name.extract()?, &named.get_item(name)?))
    } else {
        add(LONE_PROBE.to_owned(), probes)
    }
}
