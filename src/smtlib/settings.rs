//! `set-option`, `get-option` and `get-info`.

use super::error::Checked;
use super::interpreter::{Interpreter, Response};
use super::peer_options::is_peer_option;
use super::sexp::Sexp;
use crate::context::{Answer, UnknownReason};
use crate::term::number_text::{NumberForm, string_text};
use std::time::Duration;

/// Only the first two change anything: models, cores and the rest are always on offer.
const SWITCHES: [&str; 9] = [
    ":print-success",
    ":global-declarations",
    ":produce-models",
    ":produce-unsat-cores",
    ":produce-unsat-assumptions",
    ":produce-assignments",
    ":produce-assertions",
    ":interactive-mode",
    ":incremental",
];

const PRINT_SUCCESS: usize = 0;

#[derive(Default)]
pub struct Flags {
    switches: [bool; SWITCHES.len()],
    /// z3's `:smtlib2_compliant`, which turns `:print-success` on, also after `reset`.
    is_compliant: bool,
    verbosity: u64,
    diagnostic_channel: Option<String>,
}

fn switch(keyword: &str) -> Option<usize> {
    SWITCHES.iter().position(|&own| own == keyword)
}

impl Flags {
    pub fn after_reset(&self) -> Flags {
        let mut flags = Flags { is_compliant: self.is_compliant, ..Flags::default() };
        flags.switches[PRINT_SUCCESS] = self.is_compliant;
        flags
    }

    pub fn is_on(&self, keyword: &str) -> bool {
        switch(keyword).is_some_and(|i| self.switches[i])
    }
}

fn truth(value: Sexp) -> Checked<bool> {
    value.source().parse().map_err(|_| value.expected("true or false"))
}

fn gap(value: Sexp) -> Checked<f64> {
    let gap = value.source().trim_matches('"').parse().ok().filter(|gap: &f64| gap.is_finite() && *gap >= 0.0);
    gap.ok_or_else(|| value.expected("a gap that is not negative, such as 0.000001"))
}

fn choice<T: std::str::FromStr<Err = String>>(value: Sexp) -> Checked<T> {
    value.source().trim_matches('"').parse().map_err(|cause: String| value.fault(cause))
}

impl Interpreter {
    pub(super) fn set_option(&mut self, keyword: &str, value: Sexp) -> Checked<Response> {
        let options = &mut self.context.decider.options;
        match (keyword.replace('_', "-").as_str(), value.source()) {
            (keyword, _) if let Some(i) = switch(keyword) => {
                self.flags.switches[i] = truth(value)?;
                self.context.keeps_names = self.flags.is_on(":global-declarations");
            }
            (":timeout" | ":smt.timeout" | ":tlimit-per", _) => {
                options.timeout = Some(Duration::from_millis(value.numeral()?)).filter(|limit| !limit.is_zero())
            }
            (":produce-proofs" | ":proof", _) => {
                let was_on = std::mem::replace(&mut options.produce_proofs, truth(value)?);
                self.context.answers_beyond_proofs |= !was_on;
            }
            (":gap", _) => options.gap = gap(value)?,
            (":opt.priority", _) => options.priority = choice(value)?,
            (":model-values", _) => options.model_values = choice(value)?,
            (":numbers", _) => options.numbers = choice(value)?,
            (":pp.decimal", _) => {
                options.numbers = if truth(value)? { NumberForm::Decimal } else { self.initial_options.numbers }
            }
            (":pp.decimal-precision", _) => options.decimal_places = usize::try_from(value.numeral()?).ok(),
            (
                ":random-seed" | ":seed" | ":sat-random-seed" | ":sat.random-seed" | ":smt.random-seed" | ":nlsat.seed",
                _,
            ) => options.seed = value.numeral()?,
            (":memory-max-size", _) => options.memory_megabytes = Some(value.numeral()?).filter(|&limit| limit > 0),
            (":smtlib2-compliant", _) => {
                self.flags.is_compliant = truth(value)?;
                self.flags.switches[PRINT_SUCCESS] |= self.flags.is_compliant;
            }
            (":verbosity", _) => self.flags.verbosity = value.numeral()?,
            (":diagnostic-output-channel", channel @ ("\"stdout\"" | "\"stderr\"")) => {
                self.flags.diagnostic_channel = Some(channel.into())
            }
            (":regular-output-channel", "\"stdout\"") | (":reproducible-resource-limit", "0") => {}
            _ if is_peer_option(&keyword[1..]) => log::debug!("{keyword} has no effect"),
            _ => return Ok(Response::Unsupported(keyword.into())),
        }
        Ok(Response::Success)
    }

    pub(super) fn get_option(&self, keyword: &str) -> Response {
        let options = self.context.options();
        Response::Text(match keyword {
            _ if switch(keyword).is_some() => self.flags.is_on(keyword).to_string(),
            ":timeout" => options.timeout.unwrap_or_default().as_millis().to_string(),
            ":gap" => options.gap.to_string(),
            ":opt.priority" => options.priority.to_string(),
            ":model-values" => options.model_values.to_string(),
            ":numbers" => options.numbers.to_string(),
            ":pp.decimal" => (options.numbers == NumberForm::Decimal).to_string(),
            ":random-seed" => options.seed.to_string(),
            ":verbosity" => self.flags.verbosity.to_string(),
            ":diagnostic-output-channel" => {
                self.flags.diagnostic_channel.clone().unwrap_or_else(|| string_text("stderr"))
            }
            ":regular-output-channel" => string_text("stdout"),
            ":produce-proofs" => options.produce_proofs.to_string(),
            ":reproducible-resource-limit" => "0".into(),
            _ => return Response::Unsupported(keyword.into()),
        })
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
