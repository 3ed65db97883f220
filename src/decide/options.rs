//! Settings and limits.

use crate::term::number_text::NumberForm;
use std::fmt;
use std::time::{Duration, Instant};

/// Which method decides quantifier-free formulas. Each runs after the same preprocessing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// All of the others in turn. Complete.
    #[default]
    Auto,
    /// Virtual substitution.
    Vs,
    /// Model-constructing search. Complete.
    Mcsat,
    /// Simplex, with linearisation for products. Complete for linear arithmetic.
    Linear,
    /// Search for a direction in which single terms dominate.
    Subtropical,
    /// Local search in floating point, finished exactly.
    Local,
    /// Branch and prune on boxes, in interval arithmetic. Its name is `box`.
    Boxes,
    /// Sums of squares and other certificates of positivity.
    Squares,
    /// Gröbner bases, for systems with finitely many solutions.
    Equations,
}

/// How several objectives are ordered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Priority {
    /// Each is optimised among the optima of the earlier ones.
    #[default]
    Lex,
    /// Each is optimised alone. The model is that of the first.
    Box,
}

/// Which values a model prefers for real constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelValues {
    /// The simplest.
    #[default]
    Simplest,
    /// As many apart as can be found.
    Distinct,
    /// As many together as can be found.
    Equal,
}

/// Settings and limits. Start from [`Options::default`] and change fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The time for each check or elimination.
    pub timeout: Option<Duration>,
    /// A moment after which every query gives up.
    pub deadline: Option<Instant>,
    /// The resident memory that the whole process may reach, in units of 2^20 bytes.
    pub memory_megabytes: Option<u64>,
    /// The method.
    pub engine: Engine,
    /// The threads that run engines side by side; 0 and 1 both mean the calling thread alone.
    pub jobs: usize,
    /// The seed of the randomised engines.
    pub seed: u64,
    /// Optimisation stops at a proved interval of this width, relative to `max(1, |value|)`. Unless it is positive and
    /// finite, the optimum is exact.
    pub gap: f64,
    /// The order of several objectives.
    pub priority: Priority,
    /// The values that models prefer.
    pub model_values: ModelValues,
    /// Whether a check answers `unsat` only with a proof. If it finds none within the limits, it answers `unknown`.
    pub produce_proofs: bool,
    /// How scripts print irrational values.
    pub numbers: NumberForm,
    /// The places of [`NumberForm::Decimal`]; 10 if not given, and at most 100,000.
    pub decimal_places: Option<usize>,
}

impl Engine {
    pub(crate) fn name(self) -> &'static str {
        name_of(&ENGINES, self)
    }
}

const ENGINES: [(&str, Engine); 9] = [
    ("auto", Engine::Auto),
    ("vs", Engine::Vs),
    ("mcsat", Engine::Mcsat),
    ("linear", Engine::Linear),
    ("subtropical", Engine::Subtropical),
    ("local", Engine::Local),
    ("box", Engine::Boxes),
    ("squares", Engine::Squares),
    ("equations", Engine::Equations),
];

const NUMBER_FORMS: [(&str, NumberForm); 4] = [
    ("interval", NumberForm::Interval),
    ("ordering", NumberForm::Ordering),
    ("root-obj", NumberForm::RootObj),
    ("decimal", NumberForm::Decimal),
];

const PRIORITIES: [(&str, Priority); 2] = [("lex", Priority::Lex), ("box", Priority::Box)];

const MODEL_VALUES: [(&str, ModelValues); 3] =
    [("simplest", ModelValues::Simplest), ("distinct", ModelValues::Distinct), ("equal", ModelValues::Equal)];

fn name_of<T: PartialEq>(table: &[(&'static str, T)], value: T) -> &'static str {
    table.iter().find(|(_, own)| *own == value).map_or("", |(name, _)| name)
}

macro_rules! named {
    ($Type:ty, $table:ident) => {
        /// Reads the command line's spelling. The error lists the valid ones.
        impl std::str::FromStr for $Type {
            type Err = String;
            fn from_str(name: &str) -> Result<Self, String> {
                let found = $table.iter().find(|(own, _)| *own == name).map(|&(_, value)| value);
                found.ok_or_else(|| format!("expected one of {}", $table.map(|(name, _)| name).join(", ")))
            }
        }

        impl fmt::Display for $Type {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(name_of(&$table, *self))
            }
        }
    };
}
named!(Engine, ENGINES);
named!(NumberForm, NUMBER_FORMS);
named!(Priority, PRIORITIES);
named!(ModelValues, MODEL_VALUES);
