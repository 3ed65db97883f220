//! Tables of conditions and answers.

use super::error::incomplete;
use super::expression::Expression;
use super::{Bool, Error, Term, Value, Variable};
use crate::context::Context;
use crate::quantifiers::{AnswerTable, rows_at, standard_terms};
use crate::term::{Op, TermId, Terms};
use std::time::Duration;

/// A table of conditions and answers. One elimination serves any number of parameter values.
///
/// ```
/// use realist::{Bool, Real, Solver};
///
/// let (x, a) = (Real::var("x"), Real::var("a"));
/// let mut answers = Solver::default().answers(&Bool::exists(["x"], a.lt(&x) & x.lt(1)))?;
/// assert_eq!(answers.at([("a", 0.into())])?[0].value("x").unwrap().to_string(), "1/2");
/// assert!(answers.at([("a", 1.into())])?.is_empty());
/// # Ok::<(), realist::Error>(())
/// ```
pub struct Answers {
    context: Context,
    table: AnswerTable,
}

/// A row that holds at some parameter values, with standard answers that have passed the exact check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The row's position in [`Answers::conditions`].
    pub index: usize,
    /// A value for each quantified variable. A Boolean's is 0 or 1.
    pub values: Vec<(Variable, Value)>,
}

impl Row {
    /// The answer for one quantified variable.
    pub fn value(&self, variable: impl Into<Variable>) -> Option<&Value> {
        let variable = variable.into();
        self.values.iter().find(|entry| entry.0 == variable).map(|entry| &entry.1)
    }
}

impl Answers {
    pub(super) fn new(mut context: Context, term: &Bool) -> Result<Answers, Error> {
        let term = term.0.to_term(context.vocabulary())?;
        if context.terms().op(term) != Op::Exists {
            return Err(Error::NotExistential);
        }
        let table = context.answers(term, Duration::ZERO, |_, table| Ok(table))?.map_err(incomplete)?;
        Ok(Answers { context, table })
    }

    fn variable(&self, symbol: TermId) -> Variable {
        Variable::of_symbol(self.context.terms(), symbol)
    }

    /// Each row's condition on the parameters. Their disjunction is equivalent to the term.
    pub fn conditions(&self) -> Vec<Bool> {
        self.table.conditions.iter().map(|&term| Bool(Expression::from_term(self.context.terms(), term))).collect()
    }

    /// For each row, a term in the parameters for each quantified variable. They satisfy the body wherever the row's
    /// condition holds.
    pub fn terms(&mut self) -> Result<Vec<Vec<(Variable, Term)>>, Error> {
        let table = &self.table;
        let rows = |terms: &mut Terms, _: &_| {
            (0..table.conditions.len()).map(|row| standard_terms(terms, table, row)).collect()
        };
        let rows: Vec<Vec<TermId>> = self.context.on_terms(Duration::ZERO, rows)?;
        let pair = |(&unknown, answer)| (self.variable(unknown), Term::of(self.context.terms(), answer));
        Ok(rows.into_iter().map(|row| table.unknowns.iter().zip(row).map(pair).collect()).collect())
    }

    /// The rows that hold at these values, one for each free variable. A Boolean is true unless it is 0.
    pub fn at(&mut self, values: impl IntoIterator<Item = (impl Into<Variable>, Value)>) -> Result<Vec<Row>, Error> {
        let parameters: Vec<Variable> = self.table.parameters.iter().map(|&symbol| self.variable(symbol)).collect();
        let fault = |variable: &Variable, fault: &str| {
            Error::Parameter(format!("the parameter '{}' is {fault}", variable.clone().key().0))
        };
        let mut slots = vec![None; parameters.len()];
        for (variable, value) in values {
            let variable = variable.into();
            let slot = parameters.iter().position(|own| *own == variable).ok_or_else(|| fault(&variable, "unknown"))?;
            if matches!(variable, Variable::Int(_) | Variable::Element(..)) && !value.to_exact().is_integer() {
                return Err(fault(&variable, "given a value that is no integer"));
            }
            let value = value
                .to_exact()
                .algebraic()
                .cloned()
                .ok_or_else(|| fault(&variable, "given a value that is not algebraic"))?;
            if slots[slot].replace(value).is_some() {
                return Err(fault(&variable, "repeated"));
            }
        }
        let values = slots
            .into_iter()
            .zip(&parameters)
            .map(|(slot, own)| slot.ok_or_else(|| fault(own, "missing")))
            .collect::<Result<Vec<_>, _>>()?;
        let rows = self.context.on_terms(Duration::ZERO, |terms, _| rows_at(terms, &self.table, &values))?;
        let row = |(index, model): (usize, crate::answer::Model)| {
            let value =
                |&symbol: &TermId| (self.variable(symbol), Value::from_exact(&model.interpretation.value(symbol)));
            Row { index, values: self.table.unknowns.iter().map(value).collect() }
        };
        Ok(rows.into_iter().map(row).collect())
    }
}
