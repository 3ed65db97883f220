//! A printed model: the exact value of every constant, and of the operators outside their domains.

use super::elaborate::Elaborator;
use super::foreign::Fault;
use super::limits::{Res, begin_step, hold, require};
use super::names::{Function, Names, Scope};
use super::numbers::Sign;
use super::options::Undefined;
use super::point::{Point, Root};
use super::poly::{Poly, Var};
use super::problem::{Fraction, Problem, TRUE, Variable};
use super::script::Script;
use super::sexp::{Reader, Sexp, quoted};
use super::terms::{Opaque, Term, Terms};
use super::values::{Evaluator, Known};

/// A definition that cannot be read matters only if it is needed.
type Definitions<'a> = Scope<'a, Res<Function>>;

/// The text starts with the model.
pub fn check<'a>(mut script: Script<'a>, text: &'a str) -> Res<()> {
    let definitions = definitions(text, &mut script.terms)?;
    let undefined = script.options.undefined;
    let mut evaluator = Evaluator::new(&script.terms, Some(Model::new(&definitions)), undefined)?;
    let mut known = Known::new();
    let mut value_of = |term: Term, what: &str| {
        begin_step();
        let meaning = evaluator.evaluate(term, &mut known).map_err(|cause| format!("{what}: {cause}"))?;
        require(meaning.has_value == TRUE, &format!("{what} has no value in the model")).map(|()| meaning.value)
    };
    for (number, &assertion) in (1_u64..).zip(&script.assertions) {
        let what = format!("assertion {number}");
        require(value_of(assertion, &what)?.truth()? == TRUE, &format!("{what} is false in the model"))?;
    }
    if undefined == Undefined::Exclude {
        for (number, &objective) in (1_u64..).zip(&script.objectives) {
            value_of(objective, &format!("objective {number}"))?;
        }
    }
    Ok(())
}

/// Reads the list of `define-fun` that starts the text. They see neither one another nor the script's names.
fn definitions<'a>(text: &'a str, terms: &mut Terms<'a>) -> Res<Definitions<'a>> {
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
    fn new(definitions: &'d Definitions<'a>) -> Self {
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
