//! Checks a proof of `unsat`, or a model, against an SMT-LIB script.
//!
//! It shares no code with the solver, does not search, and computes with whole numbers and fractions alone.
//! docs/proof-format.md states the rules.

mod assumptions;
mod boxes;
mod cell;
pub mod command;
mod constants;
mod declarations;
mod domains;
mod elaborate;
mod foreign;
mod limits;
mod line;
mod model;
mod names;
mod numbers;
mod operators;
mod options;
mod output;
mod point;
mod poly;
mod problem;
mod proof;
mod queries;
mod resultant;
mod rules;
mod script;
mod sexp;
mod sorts;
mod terms;
mod text;
mod values;

use limits::{DEFAULT_WORK, MAX_BYTES, Res, begin_step, require};
pub use options::Undefined;
use output::Found;
use script::Script;
use std::io::{BufRead, Read};

/// Enough for the deepest term that is allowed. Only what is used takes memory.
const STACK_BYTES: usize = 1 << 30;

#[derive(Clone, Copy)]
pub struct Settings {
    /// Which check of the script is meant, from 1.
    pub check: usize,
    pub work: u64,
    /// The reading, until the script sets one.
    pub undefined: Undefined,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { check: 1, work: DEFAULT_WORK, undefined: Undefined::Any }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Evidence {
    Proof,
    Model,
}

/// What the evidence is, if it is valid; else the step and the cause.
pub fn check(script: impl Read + Send, evidence: impl BufRead + Send, settings: Settings) -> Res<Evidence> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let thread = thread.spawn_scoped(scope, || check_here(script, evidence, settings));
        let thread = thread.map_err(|error| format!("limit: no room for a stack: {error}"))?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn check_here(script: impl Read, mut evidence: impl BufRead, settings: Settings) -> Res<Evidence> {
    limits::allow_work(settings.work);
    let script = text_of(start_of(script)?)?;
    let script = Script::read(&script, settings.check, settings.undefined)?;
    let start = start_of(&mut evidence)?;
    // Only a proof may be longer than the limit. It is then alone in its file, and is read as it comes.
    let unanswered = start.strip_prefix(b"unsat").unwrap_or(&start).trim_ascii_start();
    if start.len() as u64 == MAX_BYTES && unanswered.starts_with(proof::HEADER.as_bytes()) {
        return proof::check(&script, &mut unanswered.chain(evidence)).map(|()| Evidence::Proof);
    }
    match output::find(&text_of(start)?, settings.check)? {
        Found::Proof(text) => proof::check(&script, &mut text.as_bytes()).map(|()| Evidence::Proof),
        Found::Model(text) => model::check(script, text).map(|()| Evidence::Model),
    }
}

fn start_of(source: impl Read) -> Res<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    Ok(bytes)
}

fn text_of(bytes: Vec<u8>) -> Res<String> {
    require((bytes.len() as u64) < MAX_BYTES, "limit: a script or model is longer than 128 MiB")?;
    begin_step();
    text::decode(&bytes)
}
