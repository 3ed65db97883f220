//! The commands that ask: checks, models, cores and elimination.

use super::constants::closed_value;
use super::error::{Checked, Fault, quoted};
use super::exploring::attributes;
use super::interpreter::{Interpreter, Response};
use super::output::model_text;
use super::sexp::Sexp;
use crate::algebra::Algebraic;
use crate::budget::Res;
use crate::context::{Assertion, Context, NoValue, Origin, Question, Rewriting};
use crate::quantifiers::{RowText, paper_table, parameters, standard_rows, symbolic_rows, term_rows};
use crate::symbolic::Exact;
use crate::term::{Op, Sort, Style, TermId, Undefined, symbol_text};
use std::mem::take;

/// What the rows of `get-answers` hold.
#[derive(Clone, Copy)]
enum Answers<'a> {
    Symbolic,
    Standard,
    At(Sexp<'a>),
}

pub(super) fn list(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    format!("({})", items.into_iter().collect::<Vec<_>>().join(separator))
}

fn term_text(context: &Context, term: TermId) -> Res<String> {
    context.terms().text(term, &context.style(), &|_| None)
}

pub(super) fn no_model(context: &Context) -> Fault {
    match context.answer() {
        Some(answer) => format!("there is no model: the last check answered {answer}").as_str().into(),
        None => "there is no model: the assertions have not been checked since they last changed".into(),
    }
}

impl Interpreter {
    /// `None` if this is no query, or not in the form of one.
    pub(super) fn query<'a>(&mut self, command: Sexp<'a>, name: &str, args: &[Sexp<'a>]) -> Checked<Option<Response>> {
        Ok(Some(Response::Text(match (name, args) {
            ("check-sat", assumptions) => {
                let response = self.check(command, assumptions)?;
                self.has_inline_assumptions = true;
                return Ok(Some(response));
            }
            // A tactic is only advice.
            ("check-sat-using", [_, ..]) => return self.check(command, &[]).map(Some),
            ("eval", [term, ..]) => {
                let term = self.elaborate(command, |elaborator| elaborator.term(*term))?;
                self.value_texts(&[term])?.concat()
            }
            ("check-sat-assuming", &[assumptions]) => {
                return self.check(command, &assumptions.list("a list of assumptions")?).map(Some);
            }
            ("get-model", []) => self.get_model()?,
            ("get-value", &[terms]) => {
                let sexps = terms.list("a list of terms")?;
                let terms = self.elaborate(command, |elaborator| elaborator.each(&sexps))?;
                self.values(sexps.iter().map(|sexp| sexp.normalized()).zip(terms).collect())?
            }
            ("get-assignment", []) => self.get_assignment()?,
            ("get-assertions", []) => {
                list(self.context.assertions().iter().map(|assertion| assertion.text.clone()), "\n ")
            }
            ("get-unsat-core", []) => {
                let (names, assumptions) = self.core()?;
                list(names.into_iter().chain(assumptions.into_iter().filter(|_| self.has_inline_assumptions)), " ")
            }
            ("get-unsat-assumptions", []) => list(self.core()?.1, " "),
            ("get-proof", []) => {
                let cause = "there is no proof: the last check did not answer unsat with :produce-proofs on, \
                             or its refutation needs integers, functions or quantifiers, or a transcendental function";
                self.proof().ok_or(cause)?.trim_end().into()
            }
            ("get-qe" | "simplify", [term, rest @ ..]) => self.rewrite(command, name, *term, rest)?,
            ("apply", &[tactic]) if matches!(tactic.source(), "qe" | "qe2") => self.apply(Rewriting::Eliminate)?,
            ("apply", &[tactic]) if matches!(tactic.source(), "simplify" | "ctx-simplify" | "ctx-solver-simplify") => {
                self.apply(Rewriting::Shorten)?
            }
            ("apply", &[tactic]) => return Ok(Some(Response::Unsupported(tactic.normalized()))),
            ("get-answers", &[term]) => self.get_answers(command, term, Answers::Symbolic)?,
            ("get-answers", &[term, keyword]) if keyword.source() == ":standard" => {
                self.get_answers(command, term, Answers::Standard)?
            }
            ("get-answers", &[term, keyword, values]) if keyword.source() == ":at" => {
                self.get_answers(command, term, Answers::At(values))?
            }
            ("get-objectives", []) => self.get_objectives()?,
            ("get-range", [terms, rest @ ..]) => self.get_range(command, *terms, rest)?,
            ("get-models", &[count]) => self.get_models(count.numeral()?),
            _ => return Ok(None),
        })))
    }

    fn check(&mut self, command: Sexp, assumptions: &[Sexp]) -> Checked<Response> {
        let elaborated = match assumptions {
            [] => Ok(vec![]),
            _ => self.elaborate(command, |elaborator| {
                assumptions.iter().map(|&sexp| elaborator.term_of(sexp, Sort::Bool)).collect()
            }),
        };
        let terms: Vec<Res<TermId>> = match elaborated {
            Err(Fault::Stopped(stop)) => vec![Err(stop)],
            other => other?.into_iter().map(Ok).collect(),
        };
        let assumption = |(term, sexp): (_, &Sexp)| Assertion { term, name: None, text: sexp.normalized() };
        let assumptions = terms.into_iter().zip(assumptions).map(assumption).collect();
        self.has_inline_assumptions = false;
        Ok(Response::Answer(self.context.check(assumptions, take(&mut self.spent))))
    }

    fn get_model(&mut self) -> Checked<String> {
        self.context.printing(model_text)?.ok_or_else(|| no_model(&self.context))
    }

    pub(super) fn values_of(&mut self, asked: &[TermId]) -> Checked<Vec<Exact>> {
        self.context.values(asked)?.map_err(|cause| match cause {
            NoValue::NoModel => no_model(&self.context),
            NoValue::Undefined => "a term is undefined in the model, and so has no value".into(),
            NoValue::Undecided(cause) => cause.into(),
        })
    }

    /// A named term that is neither true nor false is left out.
    fn get_assignment(&mut self) -> Checked<String> {
        let named = self.context.names().with_origin(Origin::Named).map(|(name, term)| (symbol_text(name), term));
        let mut assigned = Vec::new();
        for (name, term) in named.filter(|&(_, term)| self.context.terms().sort(term) == Sort::Bool).collect::<Vec<_>>()
        {
            let may_lack_value = self.context.reading() == Undefined::Exclude && self.context.terms().is_partial(term);
            if !may_lack_value || self.context.values(&[term])? != Err(NoValue::Undefined) {
                assigned.push((name, term));
            }
        }
        self.values(assigned)
    }

    fn value_texts(&mut self, asked: &[TermId]) -> Checked<Vec<String>> {
        let values = self.values_of(asked)?;
        Ok(self.context.printing(|context| {
            let (terms, style) = (context.terms(), context.style());
            asked
                .iter()
                .zip(&values)
                .map(|(&term, value)| terms.value_text(value, terms.shown_sort(term), &style))
                .collect()
        })?)
    }

    fn values(&mut self, labelled: Vec<(String, TermId)>) -> Checked<String> {
        let (labels, terms): (Vec<String>, Vec<TermId>) = labelled.into_iter().unzip();
        Ok(list(labels.iter().zip(self.value_texts(&terms)?).map(|(label, value)| format!("({label} {value})")), " "))
    }

    /// The names and the assumptions of one core.
    fn core(&mut self) -> Checked<(Vec<String>, Vec<String>)> {
        let core =
            self.context.core().ok_or("there is no core: the last check of these assertions did not answer unsat")?;
        let (assertions, assumptions) = (self.context.assertions(), self.context.assumptions());
        let names = core.iter().filter_map(|&entry| assertions.get(entry)?.name.as_deref()).map(symbol_text);
        let assumed = core.iter().filter_map(|entry| assumptions.get(entry.checked_sub(assertions.len())?));
        Ok((names.collect(), assumed.map(|assumption| assumption.text.clone()).collect()))
    }

    fn rewritten(
        &mut self,
        question: Question,
        print: impl FnOnce(&Context, TermId) -> Res<String>,
    ) -> Checked<String> {
        let result = self.context.rewrite(question, take(&mut self.spent))??;
        self.table = self.context.terms().infix(result).ok().map(|text| vec![text]);
        Ok(self.context.printing(|context| print(context, result))?)
    }

    fn rewrite<'a>(&mut self, command: Sexp<'a>, name: &str, sexp: Sexp<'a>, rest: &[Sexp<'a>]) -> Checked<String> {
        let rewriting = if name == "get-qe" { Rewriting::Eliminate } else { Rewriting::Shorten };
        // z3's `simplify` takes many switches, which are only advice.
        let is_known = |pair: &&[Sexp]| name == "get-qe" || pair[0].source() == ":assuming";
        let [assumed] =
            attributes(&rest.chunks(2).filter(is_known).flatten().copied().collect::<Vec<_>>(), [":assuming"])?;
        let (term, assumption) = self.elaborate(command, |elaborator| {
            let term = if name == "get-qe" { elaborator.term_of(sexp, Sort::Bool)? } else { elaborator.term(sexp)? };
            Ok((term, assumed.map(|assumed| elaborator.term_of(assumed, Sort::Bool)).transpose()?))
        })?;
        self.rewritten((rewriting, term, assumption), term_text)
    }

    fn apply(&mut self, rewriting: Rewriting) -> Checked<String> {
        let assertions = self.context.assertion_terms()?;
        let conjunction = self.context.terms_mut().apply(Op::And, &assertions);
        self.rewritten((rewriting, conjunction, None), |context, result| {
            let conjuncts = match context.terms().op(result) {
                Op::And => context.terms().args(result).to_vec(),
                Op::Truth(true) => vec![],
                _ => vec![result],
            };
            let lines = conjuncts
                .iter()
                .map(|&term| Ok(format!("  {}\n", term_text(context, term)?)))
                .collect::<Res<String>>()?;
            Ok(format!("(goals\n(goal\n{lines}  :precision precise :depth 1)\n)"))
        })
    }

    fn get_answers(&mut self, command: Sexp, sexp: Sexp, kind: Answers) -> Checked<String> {
        let term = self.elaborate(command, |elaborator| elaborator.term_of(sexp, Sort::Bool))?;
        if self.context.terms().op(term) != Op::Exists {
            return Err(sexp.fault("get-answers needs an existential term, (exists (…) …)"));
        }
        let values = if let Answers::At(at) = kind { self.parameter_values(command, term, at)? } else { vec![] };
        let style = Style { has_extremes: true, ..self.context.style() };
        let (unknowns, rows) = self.context.answers(term, take(&mut self.spent), |terms, table| {
            let rows = match kind {
                Answers::Symbolic => symbolic_rows(terms, &style, &table)?,
                Answers::Standard => term_rows(terms, &style, &table)?,
                Answers::At(_) => standard_rows(terms, &style, &table, &values)?,
            };
            Ok((table.unknown_names, rows))
        })??;
        let row_text = |row: &RowText| {
            let pair = |(name, answer): (&String, _)| format!("({} {answer})", symbol_text(name));
            format!("({} {})", row.condition, list(unknowns.iter().zip(&row.answers).map(pair), " "))
        };
        let text = list(rows.iter().map(row_text), "\n ");
        self.table = Some(paper_table(&rows));
        Ok(text)
    }

    /// The values of the term's parameters, in the order of their declaration.
    fn parameter_values(&mut self, command: Sexp, term: TermId, at: Sexp) -> Checked<Vec<Algebraic>> {
        let mut given: Vec<(TermId, Algebraic)> = Vec::new();
        for binding in at.list("a list of (parameter value) pairs")? {
            let (name, value) = binding.binding("(parameter value)")?;
            let unknown = |hint| format!("unknown parameter {}: it is not a declared constant{hint}", quoted(name));
            let symbol = self.constant(name).map_err(|hint| binding.fault(unknown(hint)))?;
            if given.iter().any(|entry| entry.0 == symbol) {
                return Err(binding.fault(format!("the parameter {} is repeated", quoted(name))));
            }
            let sort = self.context.terms().sort(symbol);
            given.push((
                symbol,
                self.elaborate(command, |elaborator| {
                    elaborator.term_of(value, sort).and_then(|term| closed_value(elaborator.terms, value, term))
                })?,
            ));
        }
        let value_of = |parameter: TermId| {
            let found = given.iter().find(|entry| entry.0 == parameter).map(|entry| entry.1.clone());
            found.ok_or_else(|| {
                at.fault(format!("the parameter {} is missing a value", quoted(self.context.terms().name(parameter))))
            })
        };
        parameters(self.context.terms(), term).into_iter().map(value_of).collect()
    }
}
