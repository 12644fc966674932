//! The commands, each with its flags.

use std::{ffi::OsString, path::PathBuf, sync::Arc};

use pyo3::prelude::*;
use tailcut::{
    Cnf,
    bindings::{self, GivenProblem, GivenTimes},
    portfolio::internal::FeatureCell,
};

use crate::{error::exception, literals::LiteralReader, waiting::wait_for};

#[pyclass(module = "tailcut._native", frozen, get_all)]
pub(crate) struct Output {
    json: String,
    text: String,
    page: Option<String>,
    remarks: Vec<String>,
}

#[pyclass(module = "tailcut._native", frozen)]
pub(crate) struct Problem(GivenProblem);

#[pyclass(module = "tailcut._native", frozen)]
pub(crate) struct Times(GivenTimes);

#[pyclass(module = "tailcut._native", frozen)]
pub(crate) struct Portfolio(Arc<bindings::Portfolio>);

#[pyfunction]
pub(crate) fn main(py: Python<'_>, script: PathBuf, arguments: Vec<OsString>) {
    let code = py.detach(|| bindings::main_as(script, arguments));
    std::process::exit(code.into());
}

#[pyfunction]
pub(crate) fn solve(py: Python<'_>, problem: &Problem, flags: Vec<OsString>) -> PyResult<Output> {
    let problem = problem.0.clone();
    wait_for(py, |interrupt| bindings::solve(problem, flags, interrupt)).map(Output::from)
}

#[pyfunction]
pub(crate) fn predict(py: Python<'_>, problem: &Problem, flags: Vec<OsString>) -> PyResult<Output> {
    let problem = problem.0.clone();
    wait_for(py, |interrupt| bindings::predict(problem, flags, interrupt)).map(Output::from)
}

#[pyfunction]
pub(crate) fn analyze(py: Python<'_>, times: &Times, flags: Vec<OsString>) -> PyResult<Output> {
    let times = times.0.clone();
    wait_for(py, |_| bindings::analyze(times, flags)).map(Output::from)
}

#[pyfunction]
pub(crate) fn train(py: Python<'_>, flags: Vec<OsString>) -> PyResult<Output> {
    wait_for(py, |interrupt| bindings::train(flags, &interrupt)).map(Output::from)
}

#[pymethods]
impl Problem {
    #[staticmethod]
    fn file(path: PathBuf) -> Self {
        Self(GivenProblem::File(path))
    }

    #[staticmethod]
    fn text(text: String) -> Self {
        Self(GivenProblem::Text(text))
    }

    #[staticmethod]
    fn grid(rows: String) -> Self {
        Self(GivenProblem::Grid(rows))
    }

    #[staticmethod]
    fn clauses(clauses: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut formula = Cnf::default();
        LiteralReader::new().read_clauses(clauses, |clause| {
            formula.add_clause(clause);
            Ok(())
        })?;
        Ok(Self(GivenProblem::Clauses(formula)))
    }
}

#[pymethods]
impl Times {
    #[staticmethod]
    fn file(path: PathBuf) -> Self {
        Self(GivenTimes::File(path))
    }

    #[staticmethod]
    fn csv(text: String) -> Self {
        Self(GivenTimes::Csv(text))
    }
}

#[pymethods]
impl Portfolio {
    #[new]
    fn new(
        py: Python<'_>,
        table: &Times,
        features: Vec<(String, String, f64)>,
        flags: Vec<OsString>,
    ) -> PyResult<Self> {
        let cell = |(instance, feature, value)| FeatureCell { instance, feature, value };
        let (table, features) = (table.0.clone(), Vec::from_iter(features.into_iter().map(cell)));
        wait_for(py, move |_| bindings::Portfolio::fit(table, &features, flags))
            .map(Arc::new)
            .map(Self)
    }

    #[getter]
    fn reading(&self) -> &str {
        self.0.reading()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    #[getter]
    fn features(&self) -> Vec<&str> {
        self.0.table().features()
    }

    fn schedule(&self, py: Python<'_>, features: Vec<(String, f64)>) -> PyResult<Output> {
        let portfolio = Arc::clone(&self.0);
        wait_for(py, move |_| portfolio.schedule(features)).map(Output::from)
    }

    fn schedule_file(&self, py: Python<'_>, path: PathBuf) -> PyResult<Output> {
        let portfolio = Arc::clone(&self.0);
        wait_for(py, move |_| portfolio.schedule_file(path)).map(Output::from)
    }

    fn evaluate(&self, py: Python<'_>, flags: Vec<OsString>) -> PyResult<Output> {
        let portfolio = Arc::clone(&self.0);
        wait_for(py, move |interrupt| portfolio.evaluate(flags, &interrupt)).map(Output::from)
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(&path).map_err(exception)
    }
}

impl From<bindings::Output> for Output {
    fn from(bindings::Output { json, text, page, remarks }: bindings::Output) -> Self {
        Self { json, text, page, remarks }
    }
}
