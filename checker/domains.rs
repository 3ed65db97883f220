//! When a term has a value, under the reading that excludes undefined terms.
//!
//! A proof names these literals, so they have to be built exactly as "Undefined terms" in docs/proof-format.md says.

use super::limits::Res;
use super::numbers::Signs;
use super::problem::{Lit, TRUE};
use super::terms::Op;
use super::values::{Evaluator, Meaning};

impl Evaluator<'_, '_> {
    /// The literal that says that the operator has a value on these arguments.
    pub fn has_value(&mut self, op: Op, args: &[Meaning]) -> Res<Lit> {
        let mut needed: Vec<Lit> = args.iter().map(|arg| arg.has_value).collect();
        match (op, args) {
            (Op::And, _) => return self.connective_has_value(args, -1),
            (Op::Or, _) => return self.connective_has_value(args, 1),
            (Op::Ite, [condition, then, otherwise]) => {
                let holds = condition.value.truth()?;
                needed[1] = self.problem.or(vec![-holds, then.has_value])?;
                needed[2] = self.problem.or(vec![holds, otherwise.has_value])?;
            }
            (Op::Div, [_, divisor]) => needed.push(self.has_sign(&divisor.value.real()?.numerator, Signs::NONZERO)?),
            (Op::Root(degree), [radicand]) if degree.is_multiple_of(2) => {
                needed.push(self.has_sign(&radicand.value.real()?.numerator, Signs::AT_LEAST_ZERO)?)
            }
            // These have a value wherever their arguments have.
            (Op::Root(_) | Op::Power(_) | Op::Add | Op::Neg | Op::Mul | Op::ToReal, _) => {}
            (Op::Not | Op::Iff | Op::Compare(_) | Op::Number(_) | Op::Algebraic(_) | Op::Constant(_), _) => {}
            (Op::Ite | Op::Div | Op::Variable(_) | Op::Opaque(_), _) => return Err("a term has no known domain".into()),
        }
        self.problem.and(needed)
    }

    /// Kleene's strong logic: all parts have a value, or one has the value that decides. That is false for `and`, with the
    /// sign -1, and true for `or`, with the sign 1.
    fn connective_has_value(&mut self, parts: &[Meaning], deciding: Lit) -> Res<Lit> {
        let all = self.problem.and(parts.iter().map(|part| part.has_value).collect())?;
        if all == TRUE {
            return Ok(TRUE);
        }
        let mut cases = vec![all];
        for part in parts {
            cases.push(self.problem.and(vec![part.has_value, deciding * part.value.truth()?])?);
        }
        self.problem.or(cases)
    }
}
