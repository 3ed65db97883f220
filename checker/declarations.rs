//! The commands that declare and define.

use super::foreign::{Checked, Fault};
use super::limits::require;
use super::names::{Function, Symbol};
use super::script::Script;
use super::sexp::{Sexp, quoted};
use super::terms::{Op, Opaque, Sort};

fn gives_open_values(name: &str, parameters: usize) -> bool {
    let is_among = |usual: [&str; 2]| {
        usual.contains(&name) || usual.iter().any(|own| name.starts_with(&format!("{}0!", own.trim_end_matches('0'))))
    };
    (parameters > 0 && is_among(["/", "root0"])) || (parameters == 2 && is_among(["pow0", "ipow0"]))
}

impl<'a> Script<'a> {
    pub fn declaration(&mut self, command: &str, args: &[Sexp<'a>]) -> Checked<()> {
        let sorts = &mut self.names.sorts;
        match (command, args) {
            ("declare-sort", [name]) => sorts.declare(name.symbol()?, 0)?,
            ("declare-sort", [name, arity]) => sorts.declare(name.symbol()?, arity.numeral()?)?,
            ("declare-sort-parameter", [name]) => sorts.declare_foreign(name.symbol()?)?,
            ("define-sort", [name, parameters, body]) => sorts.define(name.symbol()?, parameters.list()?, body)?,
            ("declare-const", [name, sort]) => self.add(name, |script, name| script.declared(name, &[], sort))?,
            ("declare-fun", [name, Sexp::List(arguments), sort]) => {
                self.add(name, |script, name| script.declared(name, arguments, sort))?
            }
            ("define-const", [name, sort, body]) => self.add(name, |script, _| script.defined(&[], sort, body))?,
            ("define-fun", [name, Sexp::List(parameters), sort, body]) => {
                // The solver takes such a definition for the operator's values outside its domain, in every spelling.
                let is_operator = gives_open_values(name.symbol()?, parameters.len());
                require(
                    !is_operator,
                    "a definition of / or root0, or of pow0, ipow0 or a spare name for them, is not supported",
                )?;
                self.add(name, |script, _| script.defined(parameters, sort, body))?
            }
            _ => return Err(format!("this form of {} is not supported", quoted(command)).into()),
        }
        Ok(())
    }

    fn add(&mut self, name: &Sexp<'a>, meaning: impl FnOnce(&mut Self, &'a str) -> Checked<Function>) -> Checked<()> {
        let name = self.names.unused(name)?;
        let symbol = match meaning(self, name) {
            Err(Fault::OtherTheory) => Symbol::Foreign,
            other => Symbol::Known(other?),
        };
        Ok(self.names.symbols.add(name, symbol)?)
    }

    fn declared(&mut self, name: &'a str, arguments: &[Sexp], sort: &Sexp) -> Checked<Function> {
        let mut parameters = Vec::new();
        for argument in arguments {
            parameters.push(self.terms.variable(self.names.sorts.read(argument)?)?);
        }
        let op = if parameters.is_empty() { Op::Constant(name) } else { Op::Opaque(Opaque::Function) };
        let body = self.terms.make(op, self.names.sorts.read(sort)?, &parameters)?;
        Ok(Function { parameters, body })
    }

    fn defined(&mut self, parameters: &[Sexp<'a>], sort: &Sexp, body: &Sexp<'a>) -> Checked<Function> {
        let sort = self.names.sorts.read(sort)?;
        // The solver keeps this definition's numerals integers. To take all for integers can only leave more out.
        self.options.has_integers |= sort == Sort::Int;
        let Function { parameters, body } = self.elaborate(|elaborator| elaborator.function(parameters, body))?;
        Ok(Function { parameters, body: self.terms.coerce(body, sort)? })
    }
}
