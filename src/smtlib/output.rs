//! Models as SMT-LIB text. Each definition stands alone, and the whole reads back.

use super::open_values::{open_name, open_parameters};
use crate::answer::Model;
use crate::budget::Res;
use crate::context::{Context, Names, Origin};
use crate::symbolic::Exact;
use crate::term::{Evaluator, Function, Macro, Op, Region, Sort, Style, TermId, Terms, Undefined, symbol_text};

struct Listing<'a> {
    terms: &'a Terms,
    names: &'a Names,
    model: &'a Model,
    style: Style,
    text: String,
}

/// The response to `get-model`, if there is a model.
pub fn model_text(context: &Context) -> Res<Option<String>> {
    let Some(model) = context.model() else { return Ok(None) };
    let mut listing =
        Listing { terms: context.terms(), names: context.names(), model, style: context.style(), text: "(\n".into() };
    let declared = || context.names().with_origin(Origin::Declared);
    for (name, symbol) in declared().filter(|(_, symbol)| !model.interpretation.macros.contains_key(symbol)) {
        listing.declared(name, symbol)?;
    }
    if context.reading() == Undefined::Any {
        listing.operators()?;
    }
    // These come last, since their bodies may use the operators.
    for (name, symbol) in declared() {
        model.interpretation.macros.get(&symbol).map_or(Ok(()), |own| listing.defined(name, symbol, own))?;
    }
    Ok(Some(listing.text + ")"))
}

impl Listing<'_> {
    fn line(&mut self, name: &str, parameters: &[(String, Sort)], sort: Sort, body: &str) {
        let list: Vec<String> =
            parameters.iter().map(|(name, sort)| format!("({name} {})", self.terms.sort_text(*sort))).collect();
        self.text += &format!(
            "  (define-fun {} ({}) {} {body})\n",
            symbol_text(name),
            list.join(" "),
            self.terms.sort_text(sort)
        );
    }

    fn value(&self, value: &Exact, sort: Sort) -> Res<String> {
        self.terms.value_text(value, sort, &self.style)
    }

    fn parameters(&self, function: TermId) -> Vec<(String, Sort)> {
        self.terms.signature(function).iter().enumerate().map(|(i, &sort)| (format!("x!{i}"), sort)).collect()
    }

    fn declared(&mut self, name: &str, symbol: TermId) -> Res<()> {
        let (parameters, sort) = (self.parameters(symbol), self.terms.sort(symbol));
        let body = match &parameters[..] {
            [] => self.value(&self.model.interpretation.value(symbol), sort)?,
            _ => self.cases(Function::Declared(symbol), &parameters, sort)?,
        };
        self.line(name, &parameters, sort, &body);
        Ok(())
    }

    fn defined(&mut self, name: &str, symbol: TermId, own: &Macro) -> Res<()> {
        let (parameters, sort) = (self.parameters(symbol), self.terms.sort(symbol));
        let parameter = |term| Some(parameters[own.parameters.iter().position(|&own| own == term)?].0.clone());
        let body = self.terms.text(own.body, &self.style, &parameter)?;
        self.line(name, &parameters, sort, &body);
        Ok(())
    }

    /// The function's table as nested `ite` over the parameters.
    fn cases(&self, function: Function, parameters: &[(String, Sort)], sort: Sort) -> Res<String> {
        let interpretation = &self.model.interpretation;
        let otherwise = interpretation.otherwise(function);
        let (mut text, mut count) = (String::new(), 0);
        for (key, value) in
            interpretation.tables.get(&function).into_iter().flatten().filter(|(_, value)| **value != otherwise)
        {
            let equation =
                |((name, sort), at): (&(String, Sort), _)| Ok(format!("(= {name} {})", self.value(at, *sort)?));
            let equations = parameters.iter().zip(key).map(equation).collect::<Res<Vec<_>>>()?;
            let condition =
                if let [only] = &equations[..] { only.clone() } else { format!("(and {})", equations.join(" ")) };
            text += &format!("(ite {condition} {} ", self.value(value, sort)?);
            count += 1;
        }
        Ok(text + &self.value(&otherwise, sort)? + &")".repeat(count))
    }

    /// Defines each operator that may leave its domain. Every term that the script has written counts, since validators
    /// evaluate unused definitions and bindings too.
    fn operators(&mut self) -> Res<()> {
        let mut evaluator = Evaluator::new(self.terms, &self.model.interpretation, &self.model.point);
        let mut open = Vec::new();
        for &term in self.terms.partial() {
            let op = self.terms.op(term);
            let tested = match op.row().domain.map(|domain| domain.region) {
                Some(Region::Signs(position, _)) => self.terms.args(term)[position],
                _ => term,
            };
            // The evaluator knows no macros, so it cannot vouch for a term while there are some.
            let is_unsure = self.terms.has_bound_symbol(tested) || !self.model.interpretation.macros.is_empty();
            if !open.contains(&op) && (is_unsure || evaluator.is_inside(term)? != Some(true)) {
                open.push(op);
            }
        }
        for op in Op::plain().filter(|op| open.contains(op)) {
            let (name, cases) = (op.name(), self.open_cases(op)?);
            let zero = self.value(&Exact::ZERO, open_parameters(op)[0].1)?;
            // Under its own name the definition replaces the operator, and so has to cover its domain too.
            let is_replaced = open_name(self.terms, self.names, op) == name;
            self.open_line(op, &if is_replaced { format!("(ite (= b {zero}) {cases} ({name} a b))") } else { cases });
        }
        let mut body = None;
        for &op in &open {
            if let Op::Root(degree) = op {
                let cases = self.open_cases(op)?;
                body = Some(body.map_or(cases.clone(), |rest| format!("(ite (= n {degree}) {cases} {rest})")));
            }
        }
        if let Some(body) = body {
            self.open_line(Op::Root(2), &body);
        }
        Ok(())
    }

    fn open_cases(&self, op: Op) -> Res<String> {
        let parameters = open_parameters(op);
        self.cases(Function::Operator(op), Function::Operator(op).key(&parameters), parameters[0].1)
    }

    fn open_line(&mut self, op: Op, body: &str) {
        let parameters = open_parameters(op);
        self.line(&open_name(self.terms, self.names, op), &parameters, parameters[0].1, body);
    }
}
