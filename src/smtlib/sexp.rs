//! One command as a flat list of nodes, so that no depth of nesting needs the call stack.

use super::error::{Checked, Fault, quoted};
use super::token::Kind;
use crate::algebra::{Int, Rational};
use num_bigint::BigInt;

#[derive(Clone, Copy)]
pub struct SexpNode {
    pub kind: Kind,
    /// Byte offsets in the command's text.
    pub start: u32,
    pub end: u32,
    /// The index after this node's last descendant.
    pub next: u32,
}

#[derive(Default)]
pub struct Command {
    pub text: String,
    pub nodes: Vec<SexpNode>,
}

#[derive(Clone, Copy)]
pub struct Sexp<'a> {
    command: &'a Command,
    index: u32,
}

impl Command {
    pub fn root(&self) -> Sexp<'_> {
        Sexp { command: self, index: 0 }
    }
}

impl<'a> Sexp<'a> {
    fn node(self) -> SexpNode {
        self.command.nodes[self.index as usize]
    }

    pub fn kind(self) -> Kind {
        self.node().kind
    }

    /// The text as it was written.
    pub fn source(self) -> &'a str {
        &self.command.text[self.node().start as usize..self.node().end as usize]
    }

    pub fn node_count(self) -> usize {
        (self.node().next - self.index) as usize
    }

    pub fn children(self) -> impl Iterator<Item = Sexp<'a>> {
        let within = move |index: u32| (index < self.node().next).then_some(Sexp { index, ..self });
        std::iter::successors(within(self.index + 1), move |child| within(child.node().next))
    }

    pub fn fault(self, cause: impl Into<Box<str>>) -> Fault {
        Fault::IllFormed(self.node().start as usize, cause.into())
    }

    pub fn unsupported(self, cause: impl Into<Box<str>>) -> Fault {
        Fault::Unsupported(self.node().start as usize, cause.into())
    }

    pub fn expected(self, what: &str) -> Fault {
        self.fault(format!("expected {what}, found {}", quoted(self.source())))
    }

    pub fn as_symbol(self) -> Option<&'a str> {
        match self.kind() {
            Kind::Symbol => Some(self.source()),
            Kind::QuotedSymbol => Some(&self.source()[1..self.source().len() - 1]),
            _ => None,
        }
    }

    pub fn symbol(self) -> Checked<&'a str> {
        self.as_symbol().ok_or_else(|| self.expected("a symbol"))
    }

    pub fn keyword(self) -> Checked<&'a str> {
        if self.kind() == Kind::Keyword { Ok(self.source()) } else { Err(self.expected("a keyword such as :name")) }
    }

    pub fn list(self, what: &str) -> Checked<Vec<Sexp<'a>>> {
        if self.kind() == Kind::List { Ok(self.children().collect()) } else { Err(self.expected(what)) }
    }

    /// `(name something)`.
    pub fn binding(self, what: &str) -> Checked<(&'a str, Sexp<'a>)> {
        match self.list(what)?[..] {
            [name, value] => Ok((name.symbol()?, value)),
            _ => Err(self.expected(what)),
        }
    }

    pub fn numeral(self) -> Checked<u64> {
        self.source()
            .parse()
            .ok()
            .filter(|_| self.kind() == Kind::Number)
            .ok_or_else(|| self.expected("a numeral below 2^64"))
    }

    /// An index of any length, which z3 may write as `(- 1)`.
    pub fn integer(self) -> Checked<Rational> {
        let is_integer = |item: Sexp| item.kind() == Kind::Number && !item.source().contains('.');
        match self.children().collect::<Vec<_>>()[..] {
            [] if is_integer(self) => Ok(self.number()),
            [minus, size] if minus.source() == "-" && is_integer(size) => Ok(-&size.number()),
            _ => Err(self.expected("a numeral")),
        }
    }

    /// The value of a `Kind::Number`.
    pub fn number(self) -> Rational {
        let (whole, fraction) = self.source().split_once('.').unwrap_or((self.source(), ""));
        let parse = |digits: &str| {
            digits.parse::<i64>().map_or_else(|_| digits.parse::<BigInt>().unwrap_or_default().into(), Int::from)
        };
        match fraction.trim_end_matches('0') {
            "" => parse(whole).into(),
            fraction => {
                Rational::new(parse(&format!("{whole}{fraction}")), BigInt::from(10).pow(fraction.len() as u32).into())
            }
        }
    }

    /// The text without comments, and with single spaces.
    pub fn normalized(self) -> String {
        let (mut text, mut closings) = (String::new(), Vec::new());
        for index in self.index..self.node().next {
            let item = Sexp { index, ..self };
            if index > self.index && !text.ends_with('(') {
                text.push(' ');
            }
            if item.kind() == Kind::List {
                text.push('(');
                closings.push(item.node().next);
            } else {
                text += item.source();
            }
            while closings.pop_if(|next| *next == index + 1).is_some() {
                text.push(')');
            }
        }
        text
    }
}
