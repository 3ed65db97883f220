//! Terms in ordinary notation, for people.

use super::exact_text::solution_infix;
use super::operator::{Binding, Notation};
use super::{Op, TermId, Terms, that};
use crate::budget::{Res, Stop, charge, recurse};

const MAX_TEXT_BYTES: usize = 1 << 24;

type Text = (String, Binding);

fn grouped((text, binding): Text, least: Binding) -> String {
    if binding < least { format!("({text})") } else { text }
}

impl Terms {
    pub fn infix(&self, term: TermId) -> Res<String> {
        Ok(self.infix_text(term)?.0)
    }

    fn infix_list(&self, args: &[TermId], least: Binding, separator: &str) -> Res<String> {
        let parts = args.iter().map(|&arg| Ok(grouped(recurse(|| self.infix_text(arg))?, least)));
        let text = parts.collect::<Res<Vec<_>>>()?.join(separator);
        charge(10 + text.len() / 16)?;
        if text.len() > MAX_TEXT_BYTES { Err(Stop::TooLarge) } else { Ok(text) }
    }

    fn infix_text(&self, term: TermId) -> Res<Text> {
        let (op, args) = (self.op(term), self.args(term));
        Ok(match op.row().notation {
            Notation::Infix(symbol, least, binding) => (self.infix_list(args, least, symbol)?, binding),
            Notation::Prefix(symbol, least, binding) => {
                (format!("{symbol}{}", self.infix_list(args, least, "")?), binding)
            }
            Notation::Brackets(opening, closing) => {
                (format!("{opening}{}{closing}", self.infix_list(args, Binding::Or, "")?), Binding::Atom)
            }
            Notation::Call => self.infix_call(op.name(), args)?,
            Notation::Special => self.special_text(term)?,
        })
    }

    fn infix_call(&self, name: &str, args: &[TermId]) -> Res<Text> {
        Ok((format!("{name}({})", self.infix_list(args, Binding::Or, ", ")?), Binding::Atom))
    }

    fn special_text(&self, term: TermId) -> Res<Text> {
        let args = self.args(term);
        let arg = |position: usize, least: Binding| self.infix_list(&args[position..=position], least, "");
        Ok(match self.op(term) {
            Op::Truth(value) => (value.to_string(), Binding::Atom),
            Op::Number(_) => {
                let text = self.constant(term).map(ToString::to_string).unwrap_or_default();
                let binding = if text.contains([' ', '-']) {
                    Binding::Sum
                } else if text.contains('/') {
                    Binding::Product
                } else {
                    Binding::Atom
                };
                (text, binding)
            }
            Op::Symbol(_) => (self.name(term).into(), Binding::Atom),
            Op::Ite => match self.as_extreme(term) {
                Some(name) => self.infix_call(name, &args[1..])?,
                None => {
                    let [condition, then, otherwise] =
                        [arg(0, Binding::Or)?, arg(1, Binding::And)?, arg(2, Binding::And)?];
                    (format!("(if {condition} then {then} else {otherwise})"), Binding::Atom)
                }
            },
            Op::Add => (self.infix_list(args, Binding::Sum, " + ")?.replace("+ -", "- "), Binding::Sum),
            Op::Mul => self.infix_product(args)?,
            Op::Div => (format!("{}/{}", arg(0, Binding::Product)?, arg(1, Binding::Atom)?), Binding::Product),
            Op::Pow(exponent) => (format!("{}^{exponent}", arg(0, Binding::Atom)?), Binding::Product),
            Op::Root(2) => (format!("√({})", arg(0, Binding::Or)?), Binding::Atom),
            Op::Root(degree) => (format!("({})^(1/{degree})", arg(0, Binding::Or)?), Binding::Product),
            Op::RootOf(index) => {
                (format!("root {index} of [{}]", self.infix_list(args, Binding::Or, ", ")?), Binding::Sum)
            }
            Op::Pi => ("π".into(), Binding::Atom),
            Op::Solution(_) => (self.solution(term).map_or(Ok(String::new()), solution_infix)?, Binding::Or),
            Op::RealPower | Op::IntPower => (self.infix_list(args, Binding::Atom, "^")?, Binding::Product),
            Op::ToReal => self.infix_text(args[0])?,
            Op::Apply => self.infix_call(self.name(args[0]), &args[1..])?,
            Op::Compare(signs) => {
                (self.infix_list(args, Binding::Sum, &format!(" {} ", signs.notation()))?, Binding::Relation)
            }
            Op::Exists => {
                let bound = self.infix_list(&args[..args.len() - 1], Binding::Atom, " ")?;
                (format!("(∃{bound}. {})", arg(args.len() - 1, Binding::Or)?), Binding::Atom)
            }
            Op::Not
            | Op::And
            | Op::Or
            | Op::Iff
            | Op::Neg
            | Op::Floor
            | Op::IntDiv
            | Op::Mod
            | that!(are_named_functions) => self.infix_text(term)?,
        })
    }

    /// A negative number in front is a sign, and equal neighbours are a power.
    fn infix_product(&self, args: &[TermId]) -> Res<Text> {
        let negative = self.rational(args[0]).filter(|number| number.sign() < 0);
        let mut factors: Vec<String> =
            negative.filter(|number| **number != (-1).into()).map(|n| n.abs().to_string()).into_iter().collect();
        for run in args[usize::from(negative.is_some())..].chunk_by(|a, b| a == b) {
            factors.push(match run.len() {
                1 => self.infix_list(run, Binding::Product, "")?,
                exponent => format!("{}^{exponent}", self.infix_list(&run[..1], Binding::Atom, "")?),
            });
        }
        Ok(if negative.is_some() {
            (format!("-{}", factors.join("*")), Binding::Sum)
        } else {
            (factors.join("*"), Binding::Product)
        })
    }
}
