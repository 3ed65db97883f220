//! The variables of a problem: how many there are, and which are integers.

use crate::algebra::{Point, Poly, Var};
use std::sync::Arc;

/// Hands out unused variables, and knows the sort of the used ones.
#[derive(Clone, Debug, Default)]
pub struct Variables {
    count: Var,
    integers: Option<Arc<Vec<bool>>>,
}

impl Variables {
    /// After `count` real variables.
    pub const fn after(count: Var) -> Variables {
        Variables { count, integers: None }
    }

    /// After one variable for each flag, which is set for an integer.
    pub fn after_sorts(is_integer: impl Iterator<Item = bool>) -> Variables {
        let flags: Vec<bool> = is_integer.collect();
        Variables { count: flags.len() as Var, integers: flags.contains(&true).then(|| Arc::new(flags)) }
    }

    pub fn count(&self) -> Var {
        self.count
    }

    pub fn var(&mut self) -> Var {
        self.count += 1;
        self.count - 1
    }

    pub fn integer_var(&mut self) -> Var {
        let flags = Arc::make_mut(self.integers.get_or_insert_default());
        flags.resize(self.count as usize, false);
        flags.push(true);
        self.var()
    }

    pub fn has_integers(&self) -> bool {
        self.integers.is_some()
    }

    pub fn is_integer(&self, var: Var) -> bool {
        self.integers.as_ref().is_some_and(|flags| flags.get(var as usize) == Some(&true))
    }

    /// Whether all values of the polynomial are integers, because those of its variables are.
    pub fn is_integral(&self, poly: &Poly) -> bool {
        poly.vars().all(|var| self.is_integer(var))
    }

    /// Whether the point gives no integer variable another value.
    pub fn admits(&self, point: &Point) -> bool {
        !self.has_integers() || point.iter().all(|(var, value)| !self.is_integer(var) || value.is_integer())
    }

    /// The same variables, all real.
    pub fn relaxed(&self) -> Variables {
        Variables::after(self.count)
    }
}
