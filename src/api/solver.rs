//! Asserting, checking and eliminating.

use super::error::incomplete;
use super::expression::Expression;
use super::{Answers, Bool, Error, Model, Real, Term, Value, Variable};
use crate::budget::Res;
use crate::context::{Answer, Assertion, Canceller, Context, Origin, Progress, Rewriting};
use crate::decide::Statistics;
use crate::options::Options;
use crate::smtlib::script::script_text;
use crate::smtlib::{Interpreter, Reader, ScriptError};
use crate::symbolic::Exact;
use crate::term::{TermId, is_built_in};
use std::time::Duration;

/// A stack of assertions and the engines that decide it.
///
/// ```
/// use realist::{Answer, Real, Solver};
///
/// let x = Real::var("x");
/// let mut solver = Solver::default();
/// solver.assert(x.pow(2).equals(2) & x.gt(0));
/// assert_eq!(solver.check(), Answer::Sat);
/// assert_eq!(solver.value(&x)?.to_decimal(5), "1.41421");
/// assert_eq!(solver.check_assuming(&[x.lt(1)]), Answer::Unsat);
/// # Ok::<(), realist::Error>(())
/// ```
#[derive(Default)]
pub struct Solver {
    /// It holds the stack, and reads text onto it.
    pub(super) interpreter: Interpreter,
}

/// Goes on with a script's declarations, assertions and last check.
impl From<Interpreter> for Solver {
    fn from(interpreter: Interpreter) -> Solver {
        Solver { interpreter }
    }
}

impl Solver {
    /// A solver with no assertions.
    pub fn new(options: Options) -> Solver {
        Solver { interpreter: Interpreter::new(options) }
    }

    /// The settings and limits of later queries.
    pub fn options_mut(&mut self) -> &mut Options {
        self.context().options_mut()
    }

    /// A handle that ends this solver's queries from another thread.
    pub fn canceller(&self) -> Canceller {
        self.interpreter.canceller()
    }

    /// A handle that tells another thread how the running query is getting on.
    pub fn progress(&self) -> Progress {
        self.interpreter.progress()
    }

    /// The constants that the solver knows, oldest first.
    pub fn variables(&self) -> Vec<Variable> {
        let context = &self.interpreter.context;
        context.constants().map(|(_, symbol)| Variable::of_symbol(context.terms(), symbol)).collect()
    }

    /// The time of each stage so far.
    pub fn statistics(&self) -> &Statistics {
        self.interpreter.statistics()
    }

    pub(super) fn context(&mut self) -> &mut Context {
        &mut self.interpreter.context
    }

    pub(super) fn term(&mut self, expression: &Expression) -> Res<TermId> {
        expression.to_term(self.context().vocabulary())
    }

    fn assertion(&mut self, condition: &Bool) -> Assertion {
        Assertion { term: self.term(&condition.0), name: None, text: String::new() }
    }

    /// Adds a condition to the current level.
    pub fn assert(&mut self, condition: impl Into<Bool>) {
        let assertion = self.assertion(&condition.into());
        self.context().assert(assertion);
    }

    /// Adds a condition that [`Solver::unsat_core`] can name. Loaded text can use the name too.
    pub fn assert_named(&mut self, condition: impl Into<Bool>, name: &str) -> Result<(), Error> {
        let assertion = self.assertion(&condition.into());
        let context = self.context();
        if context.names().symbols.contains_key(name) || is_built_in(name) || name.contains(['|', '\\']) {
            return Err(Error::Name(name.into()));
        }
        context.names_mut().add(name, Origin::Named, assertion.term?);
        context.assert(Assertion { name: Some(name.into()), ..assertion });
        Ok(())
    }

    /// Runs the declarations, definitions, assertions, options and levels of SMT-LIB text, and skips its queries. A
    /// constant of the text is the variable of that name and sort. Commands before an ill-formed one stay in force.
    pub fn load(&mut self, script: &str) -> Result<(), ScriptError> {
        self.read(Reader::new("<script>", script.as_bytes()))
    }

    /// As [`Solver::load`], from a file or stream in any encoding.
    pub fn read(&mut self, reader: Reader) -> Result<(), ScriptError> {
        self.interpreter.load(reader)
    }

    /// The declarations and assertions of all levels, and `(check-sat)`, as a script that stands alone.
    pub fn to_script(&self) -> Result<String, Error> {
        Ok(script_text(&self.interpreter.context)?)
    }

    /// Opens a level.
    pub fn push(&mut self) {
        self.context().push(1);
    }

    /// Takes back the last level and its assertions.
    pub fn pop(&mut self) -> Result<(), Error> {
        if self.context().pop(1) { Ok(()) } else { Err(Error::EmptyStack) }
    }

    /// Decides the assertions, and optimises any objectives, within the limits of the [`Options`].
    pub fn check(&mut self) -> Answer {
        self.check_assuming(&[])
    }

    /// Decides the assertions together with conditions that hold for this check alone.
    pub fn check_assuming(&mut self, assumptions: &[Bool]) -> Answer {
        let assumptions = assumptions.iter().map(|assumption| self.assertion(assumption)).collect();
        self.context().check(assumptions, Duration::ZERO)
    }

    /// A sentence for people, if the last model, optimum, range, picture or list of models rests on a point where a term
    /// is undefined. Finding out may take a moment. The wording may change.
    ///
    /// ```
    /// use realist::{Real, Solver, Undefined};
    ///
    /// let x = Real::var("x");
    /// let mut solver = Solver::default();
    /// solver.assert(x.sqrt().equals(2));
    /// assert_eq!(solver.range(&x)?.to_string(), "(-∞, 0) ∪ {4}");
    /// assert!(solver.caveat().is_some());
    /// solver.options_mut().undefined = Undefined::Exclude;
    /// assert_eq!((solver.range(&x)?.to_string(), solver.caveat()), ("{4}".into(), None));
    /// # Ok::<(), realist::Error>(())
    /// ```
    pub fn caveat(&mut self) -> Option<String> {
        let advice = "the option undefined=\"exclude\" leaves such points out";
        self.context().caveat().map(|caveat| format!("{caveat}; {advice}"))
    }

    /// After `unsat`, the positions of a few assumptions that the assertions already contradict.
    pub fn unsat_assumptions(&mut self) -> Result<Vec<usize>, Error> {
        let asserted = self.context().assertions().len();
        let core = self.context().core().ok_or(Error::NoCore)?;
        Ok(core.into_iter().filter_map(|entry| entry.checked_sub(asserted)).collect())
    }

    /// After `unsat`, the names of a few assertions that make one core with [`Solver::unsat_assumptions`] and the
    /// assertions that have no name.
    pub fn unsat_core(&mut self) -> Result<Vec<String>, Error> {
        let context = self.context();
        let core = context.core().ok_or(Error::NoCore)?;
        Ok(core.into_iter().filter_map(|entry| context.assertions().get(entry)?.name.clone()).collect())
    }

    /// After `sat`, the value of every variable.
    pub fn model(&mut self) -> Result<Model, Error> {
        self.context().printing(Model::of)?.ok_or(Error::NoModel)
    }

    fn evaluate(&mut self, expression: &Expression) -> Result<Exact, Error> {
        let term = self.term(expression)?;
        self.context().values(&[term])??.pop().ok_or(Error::NoModel)
    }

    /// A real term's value in the model. A variable that no assertion holds is zero.
    pub fn value(&mut self, term: &Real) -> Result<Value, Error> {
        Ok(Value::from_exact(&self.evaluate(&term.0)?))
    }

    /// The value of a term of any sort. A Boolean's is 0 or 1, and the elements of a declared sort are numbered.
    pub fn value_of(&mut self, term: impl Into<Term>) -> Result<Value, Error> {
        Ok(Value::from_exact(&self.evaluate(&term.into().expression)?))
    }

    /// A Boolean term's value in the model.
    pub fn holds(&mut self, term: &Bool) -> Result<bool, Error> {
        Ok(self.evaluate(&term.0)?.is_true())
    }

    /// An equivalent term without quantifiers. The assertions play no part.
    ///
    /// ```
    /// use realist::{Bool, Real, Solver};
    ///
    /// let (x, c) = (Real::var("x"), Real::var("c"));
    /// let result = Solver::default().eliminate(&Bool::exists(["x"], x.pow(2).lt(c)))?;
    /// assert_eq!(result.to_string(), "(> c 0.0)");
    /// # Ok::<(), realist::Error>(())
    /// ```
    pub fn eliminate(&mut self, term: &Bool) -> Result<Bool, Error> {
        self.rewrite(Rewriting::Eliminate, &term.0, None)?.try_into()
    }

    /// As [`Solver::eliminate`], with a result that only has to be right where the assumption holds.
    pub fn eliminate_assuming(&mut self, term: &Bool, assumption: &Bool) -> Result<Bool, Error> {
        self.rewrite(Rewriting::Eliminate, &term.0, Some(assumption))?.try_into()
    }

    pub(super) fn rewrite(&mut self, how: Rewriting, term: &Expression, assumed: Option<&Bool>) -> Result<Term, Error> {
        let question = (how, self.term(term)?, assumed.map(|own| self.term(&own.0)).transpose()?);
        let result = self.context().rewrite(question, Duration::ZERO)?.map_err(incomplete)?;
        Ok(Term::of(self.context().terms(), result))
    }

    /// Extended quantifier elimination of an existential term, under this solver's options. The
    /// assertions play no part.
    pub fn answers(&self, term: &Bool) -> Result<Answers, Error> {
        let context = &self.interpreter.context;
        Answers::new(context.successor(context.options().clone()), term)
    }
}
