//! `set-logic` and `set-option`: the settings that change what a script means, and the values that the solver takes for the others.

use super::limits::Res;
use super::sexp::{Sexp, quoted};

/// What a quotient by zero, or an even root of a negative number, is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Undefined {
    /// The value of an unknown function, as in SMT-LIB.
    #[default]
    Any,
    /// It has no value.
    Exclude,
}

impl Undefined {
    pub fn named(name: &str) -> Option<Undefined> {
        match name {
            "any" => Some(Undefined::Any),
            "exclude" => Some(Undefined::Exclude),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub undefined: Undefined,
    /// `:global-declarations`.
    pub keeps_names: bool,
    /// Whether each objective is taken alone, so that the model belongs to the first.
    pub is_box: bool,
    /// Whether the script has a logic or a definition with integers, so that a numeral may be an integer.
    pub has_integers: bool,
}

impl Options {
    pub fn set_logic(&mut self, logic: &str) {
        self.has_integers |= logic.starts_with("ALL") || ["IA", "IDL", "IRA"].iter().any(|part| logic.contains(part));
    }

    pub fn set(&mut self, keyword: &str, value: &Sexp) -> Res<()> {
        let is_switch = matches!(value, Sexp::Bare("true" | "false"));
        let word = if let Sexp::Bare(word) | Sexp::Number(word) | Sexp::Text(word) = value { word } else { "" };
        let fits = match keyword.replace('_', "-").as_str() {
            ":global-declarations" => {
                self.keeps_names = word == "true";
                is_switch
            }
            ":undefined" => {
                self.undefined = Undefined::named(word).ok_or("expected any or exclude")?;
                true
            }
            ":print-success" | ":interactive-mode" | ":incremental" | ":smtlib2-compliant" | ":pp.decimal" => is_switch,
            ":produce-models" | ":produce-assignments" | ":produce-assertions" => is_switch,
            ":produce-unsat-cores" | ":produce-unsat-assumptions" | ":produce-proofs" | ":proof" => is_switch,
            ":timeout" | ":smt.timeout" | ":tlimit-per" | ":memory-max-size" => value.numeral().is_ok(),
            ":verbosity" | ":pp.decimal-precision" | ":random-seed" | ":seed" => value.numeral().is_ok(),
            ":sat-random-seed" | ":sat.random-seed" | ":smt.random-seed" | ":nlsat.seed" => value.numeral().is_ok(),
            ":gap" => is_gap(word),
            ":opt.priority" | ":priority" if matches!(word, "lex" | "box") => {
                self.is_box = word == "box";
                true
            }
            ":opt.priority" => false,
            ":model-values" => matches!(word, "simplest" | "distinct" | "equal"),
            ":numbers" => matches!(word, "interval" | "ordering" | "root-obj" | "decimal"),
            // The solver answers `unsupported` or does nothing, and goes on.
            _ => true,
        };
        if fits { Ok(()) } else { Err(format!("this is no value for {}", quoted(keyword))) }
    }
}

/// A decimal that is not negative, perhaps with an exponent as in `1e-6`.
fn is_gap(word: &str) -> bool {
    let (decimal, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let digits = decimal.strip_prefix('+').unwrap_or(decimal).replacen('.', "", 1);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) && exponent.parse::<i8>().is_ok()
}
