//! SMT-LIB scripts: reading, sort checking, running, and printing responses.

mod backend;
mod commands;
mod constants;
mod declarations;
mod decode;
mod elaborate;
mod error;
pub mod exploring;
mod interpreter;
mod open_values;
mod operators;
pub mod output;
mod peer_options;
mod queries;
mod reader;
pub mod script;
mod settings;
mod sexp;
mod sorts;
mod token;
mod unsupported;

pub use error::ScriptError;
pub use interpreter::{Interpreter, Response};
pub use reader::Reader;
