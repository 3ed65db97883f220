//! The commands that change the stack, and the dispatch of all others.

use super::error::{Checked, Fault, quoted, suggestion};
use super::interpreter::{Interpreter, Response};
use super::sexp::Sexp;
use super::token::Kind;
use crate::budget::Stop;
use crate::context::Assertion;
use crate::term::Sort;

/// Each command with its arguments, for suggestions and error messages.
const COMMANDS: [(&str, &str); 45] = [
    ("apply", " TACTIC"),
    ("assert", " TERM"),
    ("assert-soft", " TERM [:weight NUMBER] [:id NAME]"),
    ("block-model-values", " (TERM …)"),
    ("check-sat", ""),
    ("check-sat-assuming", " (TERM …)"),
    ("check-sat-using", " TACTIC"),
    ("declare-const", " NAME SORT"),
    ("declare-datatype", " NAME (CONSTRUCTOR …)"),
    ("declare-datatypes", " ((NAME NUMERAL) …) ((CONSTRUCTOR …) …)"),
    ("declare-fun", " NAME (SORT …) SORT"),
    ("declare-sort", " NAME [NUMERAL]"),
    ("declare-sort-parameter", " NAME"),
    ("define-const", " NAME SORT TERM"),
    ("define-fun", " NAME ((NAME SORT) …) SORT TERM"),
    ("define-fun-rec", " NAME ((NAME SORT) …) SORT TERM"),
    ("define-funs-rec", " ((NAME ((NAME SORT) …) SORT) …) (TERM …)"),
    ("define-sort", " NAME (NAME …) SORT"),
    ("echo", " STRING"),
    ("eval", " TERM"),
    ("exit", ""),
    ("get-answers", " (exists …) [:standard | :at ((NAME VALUE) …)]"),
    ("get-assertions", ""),
    ("get-assignment", ""),
    ("get-info", " KEYWORD"),
    ("get-model", ""),
    ("get-models", " NUMERAL"),
    ("get-objectives", ""),
    ("get-option", " KEYWORD"),
    ("get-proof", ""),
    ("get-qe", " TERM [:assuming TERM]"),
    ("get-range", " (TERM …) [:given (NAME …)]"),
    ("get-unsat-assumptions", ""),
    ("get-unsat-core", ""),
    ("get-value", " (TERM …)"),
    ("maximize", " TERM [:id NAME]"),
    ("minimize", " TERM [:id NAME]"),
    ("pop", " [NUMERAL]"),
    ("push", " [NUMERAL]"),
    ("reset", ""),
    ("reset-assertions", ""),
    ("set-info", " KEYWORD [VALUE]"),
    ("set-logic", " NAME"),
    ("set-option", " KEYWORD VALUE"),
    ("simplify", " TERM [:assuming TERM]"),
];

impl Interpreter {
    pub(super) fn execute(&mut self, command: Sexp) -> Checked<Response> {
        let items = command.list("a command")?;
        if items.iter().all(|item| item.children().next().is_some_and(|head| head.source() == "define-fun")) {
            return self.read_model(&items);
        }
        let (head, args) = (items[0], &items[1..]);
        let name = head.as_symbol().ok_or_else(|| head.expected("a command name"))?;
        self.was_query = name.starts_with("check-")
            || name.starts_with("get-")
            || matches!(name, "apply" | "eval" | "simplify" | "block-model-values");
        match (name, args) {
            _ if self.was_query && self.skips_queries => {}
            ("assert", &[term]) => self.assert(command, term)?,
            _ if (name.starts_with("declare-") || name.starts_with("define-"))
                && self.declaration(command, name, args)? => {}
            ("minimize" | "maximize" | "assert-soft", [term, rest @ ..]) => {
                self.objective(command, name, *term, rest)?
            }
            ("block-model-values", &[terms]) => self.block_model_values(command, terms)?,
            // z3 prints these after a check, to say how its own preprocessing changed the model.
            ("model-add" | "model-del", [_, ..]) => {}
            ("push", [] | [_]) => self.context.push(args.first().map_or(Ok(1), |count| count.numeral())?),
            ("pop", [] | [_]) => self.pop(command, args.first().map_or(Ok(1), |count| count.numeral())?)?,
            ("reset-assertions", []) => {
                self.context.clear();
                self.rejected = None;
            }
            ("reset", []) => return Ok(self.reset()),
            ("exit", []) => self.has_exited = true,
            ("set-logic", &[logic]) => {
                self.context.terms_mut().has_integer_logic |= has_integers(logic.as_symbol().unwrap_or_default())
            }
            ("set-info", [keyword] | [keyword, _]) => {
                if keyword.keyword()? == ":status" {
                    self.status = args.get(1).and_then(|value| value.as_symbol()).map(String::from);
                }
            }
            ("set-option", &[keyword, value]) => return self.set_option(keyword.keyword()?, value),
            ("get-option", &[keyword]) => return Ok(self.get_option(keyword.keyword()?)),
            ("get-info", &[keyword]) => return self.get_info(keyword.keyword()?),
            ("echo", &[text]) if text.kind() == Kind::String => return Ok(Response::Text(text.source().into())),
            _ => return self.query(command, name, args)?.ok_or_else(|| unknown_command(command, head, name)),
        }
        Ok(Response::Success)
    }

    /// A printed model is a list of definitions, and reads back as those.
    fn read_model(&mut self, definitions: &[Sexp]) -> Checked<Response> {
        self.all_or_nothing(|this| {
            definitions.iter().try_fold(Response::Success, |_, &definition| this.execute(definition))
        })
    }

    fn assert(&mut self, command: Sexp, sexp: Sexp) -> Checked<()> {
        let term = match self.elaborate(command, |elaborator| elaborator.term_of(sexp, Sort::Bool)) {
            Err(Fault::Stopped(stop)) if stop != Stop::TooLarge => Err(stop),
            other => Ok(other?),
        };
        let is_annotated = sexp.children().next().is_some_and(|head| head.source() == "!");
        let name = sexp
            .children()
            .filter(|_| is_annotated)
            .skip_while(|item| item.source() != ":named")
            .nth(1)
            .and_then(Sexp::as_symbol);
        self.context.assert(Assertion { term, name: name.map(String::from), text: sexp.normalized() });
        Ok(())
    }

    fn pop(&mut self, command: Sexp, count: u64) -> Checked<()> {
        if self.context.pop(count) {
            return Ok(());
        }
        Err(command.fault(format!("cannot pop {count}: the stack has {} pushed levels", self.context.depth())))
    }

    /// A client that waits for `success` gets this last one.
    fn reset(&mut self) -> Response {
        let response = if self.flags.prints_success { Response::Text("success".into()) } else { Response::Silent };
        let flags = self.flags.after_reset();
        let context = self.context.successor(self.initial_options.clone());
        *self = Interpreter {
            context,
            flags,
            initial_options: self.initial_options.clone(),
            skips_queries: self.skips_queries,
            ..Interpreter::default()
        };
        response
    }
}

/// A logic's name ends in its arithmetic: LIA, NIRA, IDL and the like.
fn has_integers(logic: &str) -> bool {
    logic.starts_with("ALL") || ["IA", "IRA", "IDL"].iter().any(|arithmetic| logic.contains(arithmetic))
}

fn unknown_command(command: Sexp, head: Sexp, name: &str) -> Fault {
    match COMMANDS.iter().find(|known| known.0 == name) {
        Some((_, arguments)) => command.fault(format!("wrong arguments; the form is ({name}{arguments})")),
        None => {
            head.fault(format!("unknown command {}{}", quoted(name), suggestion(name, COMMANDS.map(|known| known.0))))
        }
    }
}
