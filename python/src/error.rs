//! Errors as exceptions.

use std::{io, iter};

use pyo3::{
    PyErr, create_exception,
    exceptions::{PyMemoryError, PyOSError, PyValueError},
};
use tailcut::bindings::Failure;

create_exception!(
    tailcut,
    Error,
    PyValueError,
    "Input that tailcut refuses. The message says why."
);

/// An exception of the user's own code stays itself, and a failure of the system is an `OSError`.
pub(crate) fn exception(failure: Failure) -> PyErr {
    let failure = match failure.downcast::<PyErr>() {
        Ok(raised) => return *raised,
        Err(failure) => failure,
    };
    let (message, first) = (failure.to_string(), &*failure as &dyn std::error::Error);
    let mut causes = iter::successors(Some(first), |&cause| cause.source());
    match causes.find_map(|cause| cause.downcast_ref::<io::Error>()) {
        Some(error) if error.kind() == io::ErrorKind::OutOfMemory => {
            PyMemoryError::new_err(message)
        }
        Some(error) if let Some(number) = error.raw_os_error() => {
            PyOSError::new_err((number, message))
        }
        _ => Error::new_err(message),
    }
}
