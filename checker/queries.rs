//! The commands that ask or optimise. None changes what satisfies the assertions, but each may be ill-formed, and may
//! introduce names by `:named`.

use super::constants::rational;
use super::foreign::Checked;
use super::limits::{Res, hold, require};
use super::names::{Function, Symbol};
use super::script::Script;
use super::sexp::{Sexp, quoted};
use super::terms::{Op, Opaque, Sort, Term};
use std::collections::HashSet;

/// The last value of each known keyword. No other keyword may be there.
fn attributes<'s, 'a, const N: usize>(
    pairs: impl Iterator<Item = &'s [Sexp<'a>]>,
    known: [&str; N],
) -> Res<[Option<&'s Sexp<'a>>; N]> {
    let mut values = [None; N];
    for pair in pairs {
        let [Sexp::Keyword(keyword), value] = pair else { return Err("expected a keyword and its value".into()) };
        let position = known.iter().position(|own| own == keyword);
        values[position.ok_or_else(|| format!("{} is not expected", quoted(keyword)))?] = Some(value);
    }
    Ok(values)
}

impl<'a> Script<'a> {
    pub fn query(&mut self, command: &str, args: &[Sexp<'a>]) -> Checked<()> {
        match (command, args) {
            ("get-model" | "get-assignment" | "get-assertions" | "get-objectives" | "get-proof", []) => {}
            ("get-unsat-core" | "get-unsat-assumptions", []) => {}
            ("get-option" | "get-info", [Sexp::Keyword(_)]) | ("echo", [Sexp::Text(_)]) | ("apply", [_]) => {}
            ("get-models", [count]) => _ = count.numeral()?,
            ("eval", [term, ..]) => _ = self.elaborate(|elaborator| elaborator.term(term))?,
            ("get-value", [Sexp::List(terms)]) => _ = self.elaborate(|elaborator| elaborator.terms(terms))?,
            ("get-qe", [term, rest @ ..]) => {
                let [assumed] = attributes(rest.chunks(2), [":assuming"])?;
                let term = self.under_assumption(term, assumed)?;
                self.terms.expect(term, Sort::Bool)?;
            }
            ("simplify", [term, rest @ ..]) => {
                // z3's `simplify` takes many switches, which are only advice.
                let known = rest.chunks(2).filter(|pair| matches!(pair[0], Sexp::Keyword(":assuming")));
                let [assumed] = attributes(known, [":assuming"])?;
                self.under_assumption(term, assumed)?;
            }
            ("get-answers", [term] | [term, Sexp::Keyword(":standard")]) => _ = self.existential(term)?,
            ("get-answers", [term, Sexp::Keyword(":at"), Sexp::List(values)]) => self.answers_at(term, values)?,
            ("get-range", [Sexp::List(terms), rest @ ..]) => self.range(terms, rest)?,
            ("minimize" | "maximize", [term, rest @ ..]) => {
                attributes(rest.chunks(2), [":id"])?;
                let objective = self.sorted(term, Sort::Real)?;
                hold(2);
                self.objectives.push(objective);
            }
            ("assert-soft", [term, rest @ ..]) => {
                if let [_, Some(weight)] = attributes(rest.chunks(2), [":id", ":weight"])? {
                    let weight = self.sorted(weight, Sort::Real)?;
                    rational(&self.terms, weight)?;
                }
                self.sorted(term, Sort::Bool)?;
                // Its cost is an objective that always has a value.
                let cost = self.sorted(&Sexp::Number("0"), Sort::Real)?;
                hold(2);
                self.objectives.push(cost);
            }
            _ => return Err(format!("this form of {} is not supported", quoted(command)).into()),
        }
        Ok(())
    }

    fn sorted(&mut self, sexp: &Sexp<'a>, sort: Sort) -> Checked<Term> {
        self.elaborate(|elaborator| elaborator.term_of(sexp, sort))
    }

    fn under_assumption(&mut self, sexp: &Sexp<'a>, assumed: Option<&Sexp<'a>>) -> Checked<Term> {
        self.elaborate(|elaborator| {
            let term = elaborator.term(sexp)?;
            assumed.map(|assumed| elaborator.term_of(assumed, Sort::Bool)).transpose()?;
            Ok(term)
        })
    }

    fn existential(&mut self, sexp: &Sexp<'a>) -> Checked<Term> {
        let term = self.sorted(sexp, Sort::Bool)?;
        require(self.terms.op(term) == Op::Opaque(Opaque::Exists), "get-answers needs an existential term")?;
        Ok(term)
    }

    fn declared_constant(&self, name: &str) -> Res<Term> {
        match self.names.symbols.get(name) {
            Some(&Symbol::Known(Function { body, .. })) if self.terms.op(body) == Op::Constant(name) => Ok(body),
            _ => Err(format!("{} is not a declared constant", quoted(name))),
        }
    }

    fn constants_in(&self, term: Term) -> Res<Vec<Term>> {
        let mut parts = self.terms.parts(term, |_| true)?;
        parts.retain(|&part| matches!(self.terms.op(part), Op::Constant(_)));
        Ok(parts)
    }

    fn answers_at(&mut self, sexp: &Sexp<'a>, values: &[Sexp<'a>]) -> Checked<()> {
        let (term, mut given) = (self.existential(sexp)?, HashSet::new());
        for binding in values {
            let (name, value) = binding.binding()?;
            let parameter = self.declared_constant(name)?;
            require(given.insert(parameter), "a parameter has two values")?;
            let value = self.sorted(value, self.terms.sort(parameter))?;
            require(self.constants_in(value)?.is_empty(), "the value of a parameter is not a number")?;
        }
        Ok(require(self.constants_in(term)?.iter().all(|own| given.contains(own)), "a parameter has no value")?)
    }

    fn range(&mut self, terms: &[Sexp<'a>], rest: &[Sexp<'a>]) -> Checked<()> {
        for term in self.elaborate(|elaborator| elaborator.terms(terms))? {
            self.terms.expect(term, Sort::Real)?;
        }
        if let [Some(given)] = attributes(rest.chunks(2), [":given"])? {
            require(terms.len() == 1, ":given needs exactly one term")?;
            for name in given.list()? {
                self.declared_constant(name.symbol()?)?;
            }
        }
        Ok(())
    }
}
