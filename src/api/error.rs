//! Failed requests.

use crate::budget::Stop;
use crate::context::{NoValue, UnknownReason};

/// Why a request has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The last check did not answer `sat`, or the assertions have changed since.
    #[error("there is no model")]
    NoModel,
    /// The last check did not answer `unsat`, or the assertions have changed since.
    #[error("there is no core")]
    NoCore,
    /// The last check did not answer `unsat` with proofs on, or the assertions have changed since.
    #[error("there is no proof")]
    NoProof,
    /// Under [`Undefined::Exclude`](crate::Undefined::Exclude), a term has no value in the model.
    #[error("the term is undefined in the model")]
    Undefined,
    /// `pop` without a `push`.
    #[error("no level has been pushed")]
    EmptyStack,
    /// Answers were asked of a term that does not start with an existential quantifier.
    #[error("the term is not existential")]
    NotExistential,
    /// A parameter is missing, unknown or repeated; the text says which.
    #[error("{0}")]
    Parameter(String),
    /// This name for an assertion is in use, built in, or cannot be written in SMT-LIB.
    #[error("the name '{0}' is not free for an assertion")]
    Name(String),
    /// A term has the wrong sort, number of arguments or degree; the text says which.
    #[error("{0}")]
    IllFormed(String),
    /// A limit was reached, or the question is beyond the method.
    #[error("{0}")]
    Unknown(UnknownReason),
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        Error::Unknown(stop.into())
    }
}

impl From<NoValue> for Error {
    fn from(cause: NoValue) -> Error {
        match cause {
            NoValue::NoModel => Error::NoModel,
            NoValue::Undefined => Error::Undefined,
            NoValue::Undecided(cause) => incomplete(cause),
        }
    }
}

pub(super) fn incomplete(cause: &'static str) -> Error {
    Error::Unknown(UnknownReason::Incomplete(cause))
}
