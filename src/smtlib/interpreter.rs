//! Runs commands one at a time.

use super::error::{Checked, Fault, ScriptError, error_text, stop_text};
use super::reader::Reader;
use super::settings::Flags;
use super::sexp::Sexp;
use crate::context::{Answer, Canceller, Context, Origin, Progress};
use crate::decide::Statistics;
use crate::options::Options;
use std::fmt;
use std::time::{Duration, Instant};

/// What a well-formed command says. It displays as the SMT-LIB response, without a line end.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Response {
    /// Nothing, because `:print-success` is off.
    Silent,
    /// `success`.
    Success,
    /// The result of a check.
    Answer(Answer),
    /// `unsupported`, for the option or flag named here.
    Unsupported(String),
    /// `(error "…")`, with this cause, for a query that has no answer. The script can go on.
    NoAnswer(String),
    /// Any other response.
    Text(String),
}

impl fmt::Display for Response {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Response::Silent => Ok(()),
            Response::Success => f.write_str("success"),
            Response::Answer(answer) => answer.fmt(f),
            Response::Unsupported(_) => f.write_str("unsupported"),
            Response::NoAnswer(cause) => f.write_str(&error_text(cause)),
            Response::Text(text) => f.write_str(text),
        }
    }
}

/// A solver that is driven by SMT-LIB text. It is also a `smtlib_lowlevel` backend.
///
/// ```
/// let mut interpreter = realist::Interpreter::default();
/// let script = "(declare-const x Real) (assert (< 2 (* x x) 3)) (check-sat) (get-value (x))";
/// assert_eq!(interpreter.run(script)?, "sat\n((x (/ 3.0 2.0)))\n");
/// # Ok::<(), realist::ScriptError>(())
/// ```
#[derive(Default)]
pub struct Interpreter {
    pub(crate) context: Context,
    pub(super) initial_options: Options,
    pub(super) flags: Flags,
    /// The result of the last command in ordinary notation, if it has one.
    pub(super) table: Option<Vec<String>>,
    pub(super) status: Option<String>,
    /// The work since the last query, which counts against the next one's time.
    pub(super) spent: Duration,
    pub(super) has_exited: bool,
    pub(super) was_query: bool,
    pub(super) skips_queries: bool,
    /// Whether the last check had z3's form, whose core lists assumptions among the names.
    pub(super) has_inline_assumptions: bool,
    pub(super) ends_at_error: bool,
    /// The depth and line of the first ill-formed assertion whose level is still open.
    pub(super) rejected: Option<(u64, usize)>,
}

impl Interpreter {
    /// An interpreter with no declarations or assertions.
    pub fn new(options: Options) -> Interpreter {
        Interpreter { context: Context::new(options.clone()), initial_options: options, ..Interpreter::default() }
    }

    /// Sets an option as `(set-option :name value)` would, and keeps it through `(reset)`. False if there is no such
    /// option. The names of z3's and cvc5's tuning options are accepted.
    pub fn preset(&mut self, name: &str, value: &str) -> Result<bool, ScriptError> {
        let command = format!("(set-option :{name} {value})");
        let response = self.step(&mut Reader::new("<option>", command.as_bytes())).transpose()?;
        self.initial_options = self.context.options().clone();
        Ok(!matches!(response, Some(Response::Unsupported(_))))
    }

    /// Runs a script and returns its responses, each ended by a line break. It stops at the first
    /// ill-formed command; the earlier ones stay in force.
    pub fn run(&mut self, script: &str) -> Result<String, ScriptError> {
        let (mut reader, mut output) = (Reader::new("<script>", script.as_bytes()), String::new());
        while let Some(response) = self.step(&mut reader).transpose()? {
            if response != Response::Silent {
                output += &format!("{response}\n");
            }
        }
        Ok(output)
    }

    /// Runs a script without its queries, and without its `(exit)`.
    pub(crate) fn load(&mut self, mut reader: Reader) -> Result<(), ScriptError> {
        self.skips_queries = true;
        let result = std::iter::from_fn(|| self.step(&mut reader)).try_for_each(|response| response.map(drop));
        (self.skips_queries, self.has_exited) = (false, false);
        result
    }

    /// Reads and runs one command. `None` at the end of the input and after `(exit)`. An ill-formed
    /// command has no effect, and the next step goes on behind it.
    pub fn step(&mut self, reader: &mut Reader) -> Option<Result<Response, ScriptError>> {
        if self.has_exited || reader.has_ended {
            return None;
        }
        self.ends_at_error = reader.ends_at_error;
        let result = self.respond(reader)?;
        self.rejected.take_if(|(depth, _)| *depth > self.context.depth());
        match &result {
            Err(_) if reader.ends_at_error => reader.has_ended = true,
            Err(error) if reader.was_assertion() => _ = self.rejected.get_or_insert((self.context.depth(), error.line)),
            Ok(Response::Answer(_)) if let Some((_, line)) = self.rejected => {
                log::warn!("warning: this answer leaves out the rejected assertion of line {line}")
            }
            _ => {}
        }
        Some(result)
    }

    fn respond(&mut self, reader: &mut Reader) -> Option<Result<Response, ScriptError>> {
        let (start, waited) = (Instant::now(), reader.waited);
        let command = match reader.next_command()? {
            Ok(command) => command,
            Err(error) => return Some(Err(error)),
        };
        let read_at = Instant::now();
        let reading = (read_at - start).saturating_sub(reader.waited - waited);
        (self.table, self.was_query) = (None, false);
        self.context.forget_last_result();
        self.spent += reading;
        let result = self.execute(command.root());
        let running = if self.was_query { Duration::ZERO } else { read_at.elapsed() };
        self.spent += running;
        self.context.count_reading(reading + running);
        Some(match result {
            Ok(Response::Success) if !self.flags.prints_success => Ok(Response::Silent),
            Ok(response) => Ok(response),
            Err(Fault::NoAnswer(cause)) => Ok(Response::NoAnswer(cause.into())),
            Err(Fault::Stopped(stop)) if self.was_query => Ok(Response::NoAnswer(stop_text(stop))),
            Err(Fault::Stopped(stop)) => {
                Err(reader.error(0, &format!("cannot expand this command: {}", stop_text(stop))))
            }
            Err(Fault::IllFormed(offset, cause) | Fault::Unsupported(offset, cause)) => {
                Err(reader.error(offset, &cause))
            }
        })
    }

    /// Elaborates the terms of a command, and defines the names that they introduce.
    pub(super) fn elaborate<'a, T>(
        &mut self,
        command: Sexp<'a>,
        work: impl FnOnce(&mut super::elaborate::Elaborator<'a, '_>) -> Checked<T>,
    ) -> Checked<T> {
        let (result, labels) = self.context.expanding(|terms, names| {
            let mut elaborator = super::elaborate::Elaborator::new(terms, names, command);
            (work(&mut elaborator), elaborator.labels)
        });
        let result = result?;
        for (name, body) in labels {
            self.context.names_mut().add(name, Origin::Named, body);
        }
        Ok(result)
    }

    /// The proof of the last check, if it answered `unsat` with proofs on.
    pub fn proof(&self) -> Option<&str> {
        self.context.proof()
    }

    /// Whether the script has run `(exit)`.
    pub fn has_exited(&self) -> bool {
        self.has_exited
    }

    /// A handle that ends this interpreter's queries from another thread.
    pub fn canceller(&self) -> Canceller {
        self.context.canceller()
    }

    /// A handle that tells another thread how the running query is getting on.
    pub fn progress(&self) -> Progress {
        self.context.progress()
    }

    /// The time of each stage so far.
    pub fn statistics(&self) -> &Statistics {
        self.context.statistics()
    }

    /// The script's last `(set-info :status …)`. It plays no part in any answer.
    pub fn declared_status(&self) -> Option<&str> {
        self.status.as_deref()
    }

    /// Lines for people, in the paper's notation: the table, range, optima or formula of a command that has just run, else
    /// the pre-answer of the current model. Their wording may change.
    pub fn explain(&mut self) -> Vec<String> {
        if let Some(table) = &self.table {
            return table.clone();
        }
        let explain =
            |context: &mut Context| context.model().map_or(Ok(vec![]), |model| model.explain(context.terms()));
        self.context.limited(Duration::ZERO, explain).unwrap_or_else(|stop| vec![stop_text(stop)])
    }

    /// A sentence for people, if the model, optimum, range or list of models that the last command found rests on a
    /// point where a term is undefined. Finding out may take a moment. The wording may change.
    pub fn caveat(&mut self) -> Option<String> {
        let advice = "(set-option :undefined exclude) or --undefined exclude leaves such points out";
        self.context.caveat().map(|caveat| format!("{caveat}; {advice}"))
    }

    /// Whether the last command had a result to explain.
    pub fn has_table(&self) -> bool {
        self.table.is_some()
    }
}
