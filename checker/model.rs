//! A printed model: the exact value of every constant, and of the operators outside their domains.

use super::elaborate::Elaborator;
use super::foreign::Fault;
use super::limits::{Res, begin_step, hold, require};
use super::names::{Function, Names, Scope};
use super::numbers::Sign;
use super::point::{Point, Root};
use super::poly::{Poly, Var};
use super::problem::{Fraction, Problem, Variable};
use super::sexp::{Reader, Sexp, quoted};
use super::terms::{Opaque, Term, Terms};

/// A definition that cannot be read matters only if it is needed.
pub type Definitions<'a> = Scope<'a, Res<Function>>;

/// Reads the list of `define-fun` that starts the text. They see neither one another nor the script's names.
pub fn definitions<'a>(text: &'a str, terms: &mut Terms<'a>) -> Res<Definitions<'a>> {
    let (mut definitions, no_names) = (Definitions::default(), Names::default());
    begin_step();
    let mut reader = Reader::new(text);
    let list = reader.read()?.ok_or("expected a model")?;
    for item in list.list()?.iter().filter(|item| !matches!(item, Sexp::Bare("model"))) {
        let [Sexp::Bare("define-fun"), name, parameters, _, body] = item.list()? else {
            return Err("a model is a list of define-fun".into());
        };
        begin_step();
        let function = match Elaborator::new(terms, &no_names, false).function(parameters.list()?, body) {
            Ok(function) => Ok(function),
            Err(Fault::Refused(cause)) => Err(cause),
            Err(Fault::OtherTheory) => Err(Opaque::OtherTheory.cause().into()),
        };
        hold(function.as_ref().map_or_else(|cause| cause.capacity() / 8, |_| 0));
        definitions.add(name.symbol()?, function)?;
    }
    Ok(definitions)
}

pub struct Model<'a, 'd> {
    definitions: &'d Definitions<'a>,
    point: Point,
    /// How many of the problem's variables the point has.
    known: usize,
}

impl<'a, 'd> Model<'a, 'd> {
    pub fn new(definitions: &'d Definitions<'a>) -> Self {
        Model { definitions, point: Point::default(), known: 0 }
    }

    fn definition(&self, name: &str, arity: usize) -> Res<Option<&'d Function>> {
        let Some(definition) = self.definitions.get(name) else { return Ok(None) };
        let function = definition.as_ref().map_err(|cause| format!("the value of {}: {cause}", quoted(name)))?;
        require(function.parameters.len() == arity, "a definition of the model has the wrong number of parameters")?;
        Ok(Some(function))
    }

    pub fn constant(&self, name: &str) -> Res<Term> {
        Ok(self.definition(name, 0)?.ok_or_else(|| format!("the model lacks {}", quoted(name)))?.body)
    }

    /// The definition of `/` or `root0`, if there is one.
    pub fn operator(&self, name: &str) -> Res<Option<&'d Function>> {
        self.definition(name, 2)
    }

    pub fn sign(&mut self, poly: &Poly, problem: &Problem, terms: &Terms) -> Res<Sign> {
        while let Some(variable) = problem.variables.all().get(self.known) {
            let value = self.value(variable, self.known, terms)?;
            self.point.push(self.known, value)?;
            self.known += 1;
        }
        self.point.sign(poly)
    }

    /// Quotients and radicals are only made within their domains, where the value is the greatest root of an equation.
    fn value(&mut self, variable: &Variable, var: Var, terms: &Terms) -> Res<Root> {
        let own = Fraction::whole(Poly::var(var));
        let equation = match variable {
            Variable::Algebraic(position) => return Ok(terms.algebraic[*position].1.clone().renamed(var)),
            Variable::Quotient(dividend, divisor) => own.times(divisor)?.against(dividend)?,
            Variable::Radical(radicand, degree) => own.power(*degree)?.against(radicand)?,
            _ => return Err("a variable has no value".into()),
        };
        self.point.roots(&equation, var)?.and_then(|mut roots| roots.pop()).ok_or("a variable has no value".into())
    }
}
