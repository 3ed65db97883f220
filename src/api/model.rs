//! A whole model.

use super::export::definitions;
use super::{Definition, Value, Variable};
use crate::budget::Res;
use crate::context::Context;
use crate::smtlib::output::model_text;
use std::fmt;

/// The values of a solver's variables after a check. It displays as the response to `(get-model)`.
#[derive(Clone, Debug)]
pub struct Model {
    values: Vec<(Variable, Value)>,
    definitions: Vec<Definition>,
    text: String,
}

impl Model {
    pub(super) fn of(context: &Context) -> Res<Option<Model>> {
        let Some((model, text)) = context.model().zip(model_text(context)?) else { return Ok(None) };
        let entry = |(_, symbol)| {
            (Variable::of_symbol(context.terms(), symbol), Value::from_exact(&model.interpretation.value(symbol)))
        };
        Ok(Some(Model {
            values: context.constants().map(entry).collect(),
            definitions: definitions(context, &model.interpretation),
            text,
        }))
    }

    /// Each variable with its value, in the order in which the solver met them. A Boolean's is 0 or 1.
    pub fn values(&self) -> &[(Variable, Value)] {
        &self.values
    }

    /// The declared functions, and the operators that leave their domain.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// The value of one variable.
    pub fn value(&self, variable: impl Into<Variable>) -> Option<&Value> {
        let variable = variable.into();
        self.values.iter().find(|(own, _)| *own == variable).map(|(_, value)| value)
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}
