//! `set-option`, `get-option` and `get-info`.

use super::error::Checked;
use super::interpreter::{Interpreter, Response};
use super::peer_options::is_peer_option;
use super::sexp::Sexp;
use crate::context::{Answer, UnknownReason};
use crate::term::{NumberForm, string_text};
use rustc_hash::FxHashMap;

/// The switches that are about the script and not about solving. Only the first three change anything: models, cores
/// and the rest are always on offer.
const SWITCHES: &str = "print-success global-declarations smtlib2-compliant produce-models produce-unsat-cores \
    produce-unsat-assumptions produce-assignments produce-assertions interactive-mode incremental";

/// Other solvers have options of these names with other values, which must not end a script.
const SHARED_NAMES: [&str; 5] = ["engine", "threads", "jobs", "priority", "max-memory"];

const PRINT_SUCCESS: &str = "print-success";
/// z3's option that turns `:print-success` on, also after `reset`.
const COMPLIANT: &str = "smtlib2-compliant";

/// What a script has set, of its own options and of the peers' that have no effect.
#[derive(Default)]
pub struct Flags {
    pub prints_success: bool,
    written: FxHashMap<String, String>,
}

impl Flags {
    pub fn after_reset(&self) -> Flags {
        let written = self.written.clone().into_iter().filter(|(name, value)| name == COMPLIANT && value == "true");
        let written: FxHashMap<_, _> = written.collect();
        Flags { prints_success: !written.is_empty(), written }
    }
}

fn first_value(name: &str) -> Option<&'static str> {
    match name {
        "verbosity" | "reproducible-resource-limit" => Some("0"),
        "diagnostic-output-channel" => Some("\"stderr\""),
        "regular-output-channel" => Some("\"stdout\""),
        _ => SWITCHES.split(' ').any(|switch| switch == name).then_some("false"),
    }
}

fn truth(value: Sexp) -> Checked<bool> {
    value.source().parse().map_err(|_| value.expected("true or false"))
}

impl Interpreter {
    pub(super) fn set_option(&mut self, keyword: &str, value: Sexp) -> Checked<Response> {
        let (name, text) = (keyword[1..].replace('_', "-"), value.source());
        let options = self.context.options_mut();
        if options.get(&name).is_some() {
            let had_proofs = options.produce_proofs;
            match options.set(&name, text.trim_matches('"')) {
                Err(_) if SHARED_NAMES.contains(&name.as_str()) => return Ok(Response::Unsupported(keyword.into())),
                result => result.map_err(|cause| value.fault(cause))?,
            }
            if options.produce_proofs && !had_proofs {
                self.context.answer_beyond_proofs();
            }
            return Ok(Response::Success);
        }
        match (name.as_str(), text) {
            (PRINT_SUCCESS, _) => self.flags.prints_success = truth(value)?,
            (COMPLIANT, _) => self.flags.prints_success |= truth(value)?,
            ("global-declarations", _) => self.context.keep_names(truth(value)?),
            ("pp.decimal", _) => {
                options.numbers = if truth(value)? { NumberForm::Decimal } else { self.initial_options.numbers }
            }
            ("verbosity", _) => _ = value.numeral()?,
            ("diagnostic-output-channel", "\"stdout\"") => {}
            _ if first_value(&name) == Some("false") => _ = truth(value)?,
            _ if first_value(&name) == Some(text) => {}
            _ if is_peer_option(&name) => log::debug!("{keyword} has no effect"),
            _ => return Ok(Response::Unsupported(keyword.into())),
        }
        self.flags.written.insert(name, value.normalized());
        Ok(Response::Success)
    }

    pub(super) fn get_option(&self, keyword: &str) -> Response {
        let (name, options) = (keyword[1..].replace('_', "-"), self.context.options());
        let value = match name.as_str() {
            PRINT_SUCCESS => Some(self.flags.prints_success.to_string()),
            "pp.decimal" => Some((options.numbers == NumberForm::Decimal).to_string()),
            name => options.get(name).or_else(|| self.flags.written.get(name).cloned()),
        };
        let value = value.or_else(|| first_value(&name).map(String::from));
        value.map_or_else(|| Response::Unsupported(keyword.into()), Response::Text)
    }

    pub(super) fn get_info(&self, keyword: &str) -> Checked<Response> {
        let value = match keyword {
            ":name" => string_text(env!("CARGO_PKG_NAME")),
            ":version" => string_text(env!("CARGO_PKG_VERSION")),
            ":authors" => string_text("the realist contributors"),
            ":error-behavior" if self.ends_at_error => "immediate-exit".into(),
            ":error-behavior" => "continued-execution".into(),
            ":assertion-stack-levels" => self.context.depth().to_string(),
            ":all-statistics" => return Ok(Response::Text(self.statistics().to_string())),
            ":reason-unknown" => match self.context.answer() {
                Some(Answer::Unknown(UnknownReason::Timeout)) => "timeout".into(),
                Some(Answer::Unknown(UnknownReason::Memout)) => "memout".into(),
                Some(Answer::Unknown(UnknownReason::Cancelled)) => "interrupted".into(),
                Some(Answer::Unknown(UnknownReason::Incomplete(cause))) => {
                    format!("(incomplete {})", string_text(cause))
                }
                Some(Answer::Unknown(reason)) => format!("(size-limit {})", string_text(&reason.to_string())),
                _ => return Err("the last check did not answer unknown".into()),
            },
            _ => return Ok(Response::Unsupported(keyword.into())),
        };
        Ok(Response::Text(format!("({keyword} {value})")))
    }
}
