//! `realist._native`: the public Rust API for the Python sources beside it, which give it z3py's manners.

#![deny(unsafe_code)]

mod answers;
mod closed;
mod errors;
mod query;
mod solver;
mod terms;
mod worker;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The name of each option, as a keyword.
#[pyfunction]
fn option_names() -> Vec<String> {
    realist::Options::SETTINGS.iter().map(|setting| setting.names[0].replace('-', "_")).collect()
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<answers::Answers>()?;
    module.add_class::<closed::ClosedForm>()?;
    module.add_class::<solver::Solver>()?;
    module.add_class::<terms::Term>()?;
    module.add_function(wrap_pyfunction!(option_names, module)?)?;
    module.add_function(wrap_pyfunction!(terms::apply, module)?)?;
    module.add_function(wrap_pyfunction!(terms::call, module)?)?;
    module.add_function(wrap_pyfunction!(terms::number, module)?)?;
    module.add_function(wrap_pyfunction!(terms::operator_names, module)?)?;
    module.add_function(wrap_pyfunction!(terms::parts, module)?)?;
    module.add_function(wrap_pyfunction!(terms::untrack, module)?)?;
    module.add_function(wrap_pyfunction!(terms::variable, module)?)
}
