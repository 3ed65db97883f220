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
        let count = if script.options.is_box { 1 } else { usize::MAX };
        for (number, &objective) in (1_u64..).zip(&script.objectives).take(count) {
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
        definitions.add(name.symbol()?, function).map_err(|_| "the model defines a name twice")?;
    }
    Ok(definitions)
}

pub struct Model<'a, 'd> {
    definitions: &'d Definitions<'a>,
    /// The open values of division.
    pub quotient: Option<&'d Res<Function>>,
    /// The open values of even roots.
    pub root: Option<&'d Res<Function>>,
    point: Point,
    /// How many of the problem's variables the point has.
    known: usize,
}

impl<'a, 'd> Model<'a, 'd> {
    fn new(definitions: &'d Definitions<'a>) -> Self {
        // If the script has taken an operator's name, the solver numbers another. Any function of two values would be sound.
        let operator = |own: &str, numbered: &str| {
            let named = definitions.iter().filter(|(name, _)| *name == own || name.starts_with(numbered));
            let candidates = named.map(|(_, definition)| definition);
            candidates.filter(|definition| !definition.as_ref().is_ok_and(|own| own.parameters.len() != 2)).last()
        };
        Model {
            definitions,
            quotient: operator("/", "/0!"),
            root: operator("root0", "root0!"),
            point: Point::default(),
            known: 0,
        }
    }

    pub fn constant(&self, name: &str) -> Res<Term> {
        let definition = self.definitions.get(name).ok_or_else(|| format!("the model lacks {}", quoted(name)))?;
        let function = definition.as_ref().map_err(|cause| format!("the value of {}: {cause}", quoted(name)))?;
        require(function.parameters.is_empty(), "the model gives a constant parameters").map(|()| function.body)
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
