//! Ill-formed input.

use crate::budget::Stop;
use crate::context::UnknownReason;
use crate::term::string_text;

/// An unreadable or ill-formed command. Displays as `FILE:LINE:COLUMN: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{file}:{line}:{column}: {cause}")]
#[non_exhaustive]
pub struct ScriptError {
    /// The name that the reader was given.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// What is wrong.
    pub cause: String,
    /// The text around the place, and a second line with a caret under it.
    pub excerpt: String,
}

impl ScriptError {
    /// The SMT-LIB response, `(error "…")`.
    pub fn response(&self) -> String {
        error_text(&self.to_string())
    }
}

/// Always one line, because clients read responses by lines.
pub fn error_text(cause: &str) -> String {
    format!("(error {})", string_text(&cause.replace(char::is_control, " ")))
}

/// Why a command has no ordinary response.
#[derive(Debug)]
pub enum Fault {
    /// The command is wrong, at this offset in its text.
    IllFormed(usize, Box<str>),
    /// Likewise, but only by using a sort or function that is not supported. A definition keeps that for its uses.
    Unsupported(usize, Box<str>),
    /// The command is right, but has no answer now.
    NoAnswer(Box<str>),
    Stopped(Stop),
}

pub type Checked<T> = Result<T, Fault>;

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Fault {
        Fault::Stopped(stop)
    }
}

impl From<&str> for Fault {
    fn from(cause: &str) -> Fault {
        Fault::NoAnswer(cause.into())
    }
}

pub fn stop_text(stop: Stop) -> String {
    UnknownReason::from(stop).to_string()
}

/// A name as an error quotes it.
pub fn quoted(name: &str) -> String {
    match name.char_indices().nth(60) {
        Some((end, _)) => format!("'{}…'", &name[..end]),
        None => format!("'{name}'"),
    }
}

/// `; did you mean 'x'?` for the closest candidate, if one is close.
pub fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let lower = name.to_lowercase();
    let comparable = candidates.into_iter().filter(|other| name.len() < 200 && other.len().abs_diff(name.len()) <= 3);
    match comparable.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other)).min() {
        Some((0, other)) if other != name => format!("; names are case-sensitive, did you mean {}?", quoted(other)),
        Some((distance @ 1.., other)) if distance <= (name.len() + 1) / 3 => {
            format!("; did you mean {}?", quoted(other))
        }
        _ => String::new(),
    }
}
