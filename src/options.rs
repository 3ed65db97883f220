//! The table of settings and limits, which flags, `set-option`, `get-option`, Rust and Python all read.

use crate::term::{DEFAULT_PLACES, NumberForm, Undefined};
use std::fmt;
use std::str::FromStr;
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

/// One row of the table of options.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Setting {
    /// Its name, then those that other solvers have for it.
    pub names: &'static [&'static str],
    /// Its flag, if it has one.
    pub flag: Option<Flag>,
    read: fn(&mut Options, &str) -> Result<(), String>,
    show: fn(&Options) -> String,
}

/// How the command line sets an option.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Flag {
    /// Without its dashes.
    pub name: &'static str,
    /// What the help calls its value.
    pub value: &'static str,
    /// The unit of its value, as [`Options::set`] takes it behind a number.
    pub unit: &'static str,
    /// One line of help.
    pub help: &'static str,
}

const fn flag(name: &'static str, value: &'static str, help: &'static str) -> Option<Flag> {
    Some(Flag { name, value, unit: if matches!(value.as_bytes(), b"SECONDS") { "s" } else { "" }, help })
}

macro_rules! options {
    ($($(#[$doc:meta])* $field:ident: $Type:ty, $names:expr, $flag:expr;)*) => {
        /// Settings and limits. Start from [`Options::default`], and change fields or call [`Options::set`].
        #[derive(Clone, Debug, Default)]
        #[non_exhaustive]
        pub struct Options {
            $($(#[$doc])* pub $field: $Type,)*
            /// A moment after which every query gives up.
            pub deadline: Option<Instant>,
        }

        impl Options {
            /// Every option that has a name.
            pub const SETTINGS: &[Setting] = &[$(Setting {
                names: &$names,
                flag: $flag,
                read: |options, text| Value::read(text).map(|value| options.$field = value),
                show: |options| options.$field.show(),
            }),*];
        }
    };
}

options! {
    /// The time for each check or elimination. By name it is in milliseconds, and 0 is no limit.
    timeout: Option<Duration>, ["timeout", "smt.timeout", "tlimit-per"],
        flag("timeout", "SECONDS", "Time for each check or elimination");
    /// The resident memory that the whole process may reach, in units of 2^20 bytes.
    memory_megabytes: Option<u64>, ["max-memory", "memory-max-size"],
        flag("memory", "MEGABYTES", "Answer unknown rather than use more");
    /// The method.
    engine: Engine, ["engine"], flag("engine", "NAME", "auto, or one of vs, mcsat, linear, box, …");
    /// The threads that run engines side by side; 0 and 1 both mean the calling thread alone.
    jobs: usize, ["threads", "jobs"], flag("jobs", "N", "Run engines on N threads");
    /// The seed of the randomised engines.
    seed: u64, ["random-seed", "seed", "sat-random-seed", "sat.random-seed", "smt.random-seed", "nlsat.seed"],
        flag("seed", "N", "Seed of the randomised engines");
    /// Optimisation stops at a proved interval of this width, relative to `max(1, |value|)`. Unless it is positive and
    /// finite, the optimum is exact.
    gap: f64, ["gap"], flag("gap", "G", "Stop optimising at this relative width");
    /// What a term means outside the domain of an operator.
    undefined: Undefined, ["undefined"], flag("undefined", "READING", "any, or exclude points like 1/0 and √-1");
    /// The order of several objectives.
    priority: Priority, ["priority", "opt.priority"], None;
    /// The values that models prefer.
    model_values: ModelValues, ["model-values"], None;
    /// Whether a check answers `unsat` only with a proof. If it finds none within the limits, it answers `unknown`.
    produce_proofs: bool, ["proof", "produce-proofs"], None;
    /// How scripts print irrational values.
    numbers: NumberForm, ["numbers"], flag("numbers", "FORM", "interval, ordering, root-obj or decimal");
    /// The places of [`NumberForm::Decimal`]; 10 if not given, and at most 100,000.
    decimal_places: Option<usize>, ["pp.decimal-precision"], None;
}

fn setting(name: &str) -> Option<&'static Setting> {
    let name = name.replace('_', "-");
    Options::SETTINGS.iter().find(|setting| setting.names.contains(&name.as_str()))
}

impl Options {
    /// Sets the option of this name, in which `_` and `-` are alike. The error says what was expected.
    ///
    /// ```
    /// let mut options = realist::Options::default();
    /// options.set("random_seed", "7")?;
    /// assert_eq!((options.seed, options.get("seed")), (7, Some("7".into())));
    /// # Ok::<(), String>(())
    /// ```
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        (setting(name).ok_or("there is no such option")?.read)(self, value)
    }

    /// The value as [`Options::set`] takes it, if there is such an option.
    pub fn get(&self, name: &str) -> Option<String> {
        setting(name).map(|setting| (setting.show)(self))
    }
}

/// The type of an option, with its text.
trait Value: Sized {
    fn read(text: &str) -> Result<Self, String>;
    fn show(&self) -> String;
}

macro_rules! values {
    ($($Type:ty: $read:expr, $show:expr;)*) => {$(
        impl Value for $Type {
            fn read(text: &str) -> Result<Self, String> {
                $read(text)
            }
            fn show(&self) -> String {
                $show(self).to_string()
            }
        }
    )*};
}

values! {
    bool: |text: &str| text.to_lowercase().parse().map_err(|_| "expected true or false".into()), bool::clone;
    u64: numeral, u64::clone;
    usize: numeral, usize::clone;
    f64: |text| amount(text).ok_or("expected a number that is not negative, such as 1e-6".into()), f64::clone;
    Option<u64>: |text| Ok(Some(numeral(text)?).filter(|&limit| limit > 0)), |limit: &Self| limit.unwrap_or(0);
    Option<usize>: |text| numeral(text).map(Some), |places: &Self| places.unwrap_or(DEFAULT_PLACES);
    Option<Duration>: time_limit, |time: &Self| time.unwrap_or_default().as_nanos() as f64 / 1e6;
}

fn numeral<T: FromStr>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| "expected a numeral below 2^64".into())
}

fn amount(text: &str) -> Option<f64> {
    text.parse().ok().filter(|amount: &f64| amount.is_finite() && *amount >= 0.0)
}

/// As for the peers, zero is no limit.
fn time_limit(text: &str) -> Result<Option<Duration>, String> {
    let seconds = match text.strip_suffix('s') {
        Some(seconds) => amount(seconds).ok_or("expected seconds, such as 10 or 0.5")?,
        None => amount(text).ok_or("expected milliseconds, such as 500")? / 1000.0,
    };
    Ok(Duration::try_from_secs_f64(seconds).ok().filter(|time| !time.is_zero()))
}

macro_rules! choices {
    ($($Type:ident: $($name:literal $variant:ident),*;)*) => {$(
        impl $Type {
            pub(crate) fn name(self) -> &'static str {
                match self { $($Type::$variant => $name),* }
            }
        }

        /// Reads the command line's spelling. The error lists the valid ones.
        impl FromStr for $Type {
            type Err = String;
            fn from_str(name: &str) -> Result<Self, String> {
                match name {
                    $($name => Ok($Type::$variant),)*
                    _ => Err(format!("expected one of {}", [$($name),*].join(", "))),
                }
            }
        }

        impl fmt::Display for $Type {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(self.name())
            }
        }

        values!($Type: str::parse, $Type::clone;);
    )*};
}

choices! {
    Engine: "auto" Auto, "vs" Vs, "mcsat" Mcsat, "linear" Linear, "subtropical" Subtropical, "local" Local, "box" Boxes,
        "squares" Squares, "equations" Equations;
    NumberForm: "interval" Interval, "ordering" Ordering, "root-obj" RootObj, "decimal" Decimal;
    Undefined: "any" Any, "exclude" Exclude;
    Priority: "lex" Lex, "box" Box;
    ModelValues: "simplest" Simplest, "distinct" Distinct, "equal" Equal;
}
