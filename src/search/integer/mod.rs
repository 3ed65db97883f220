//! Two ways to use an engine on integer variables: as if they were real, and within small bounds.

use super::Engine;
use super::linear::Linearization;
use crate::algebra::{Int, Point, Poly, Rational, Signs, Var};
use crate::answer::{Step, Verdict, standard};
use crate::budget::{Res, ensure};
use crate::formula::{Formula, Variables};

/// The box around zero starts at this radius, grows by at least this factor, and stops at this many bits.
const FIRST_BOUND: i64 = 2;
const BOUND_GROWTH: i64 = 4;
const MAX_BOUND_BITS: u64 = 130;

/// The standard answer for the problem's own variables. Those that a search has made may share their numbers with the
/// variables of another search, of another sort.
pub fn values_of(steps: &[Step], fresh: &Variables) -> Res<Point> {
    let mut point = Point::default();
    ensure(standard::fix(steps, &mut point)?, "a step of the pre-answer has no value")?;
    Ok(point.only(|var| var < fresh.count()))
}

/// An engine that knows only the reals. Integers are reals, so its `Unsat` stands. Its `Sat` counts only if the standard
/// answer happens to be integral.
pub struct OverReals {
    pub engine: Box<dyn Engine>,
    pub fresh: Variables,
}

impl Engine for OverReals {
    fn run(&mut self) -> Res<Verdict> {
        self.engine.run()?.and_then(|steps| {
            let own = values_of(&steps, &self.fresh)?;
            Ok(if self.fresh.admits(&own) {
                Verdict::at(&own)
            } else {
                Verdict::GaveUp("a real solution is not integral")
            })
        })
    }

    fn best_point(&self) -> Option<Point> {
        self.engine.best_point()
    }
}

/// Looks for a model whose integers lie in a box, and widens the box when it has none. Branching without bounds can run
/// off along a ray for ever, while most problems that have a model have a small one. This never says `Unsat`.
pub struct SmallBounds {
    formula: Formula,
    integers: Vec<Var>,
    bound: Int,
    fresh: Variables,
    engine: Option<Linearization>,
}

impl SmallBounds {
    pub fn new(formula: &Formula, fresh: Variables) -> SmallBounds {
        let integers = formula.real_vars().into_iter().filter(|&var| fresh.is_integer(var)).collect();
        SmallBounds { formula: formula.clone(), integers, bound: FIRST_BOUND.into(), fresh, engine: None }
    }

    fn bounded(&self) -> Formula {
        let ends = [(Rational::from(-&self.bound), Signs::GE), (self.bound.clone().into(), Signs::LE)];
        let bounds = |&var: &Var| ends.iter().map(move |(end, signs)| Formula::atom(&Poly::offset(var, end), *signs));
        Formula::and(self.integers.iter().flat_map(bounds).chain([self.formula.clone()]))
    }
}

impl Engine for SmallBounds {
    fn run(&mut self) -> Res<Verdict> {
        while self.bound.bits() <= MAX_BOUND_BITS {
            let engine = match self.engine.take() {
                Some(engine) => engine,
                None => Linearization::new(&self.bounded(), self.fresh.clone())?,
            };
            if let sat @ Verdict::Sat(_) = self.engine.insert(engine).run()? {
                return Ok(sat);
            }
            self.engine = None;
            self.bound = (&self.bound * &BOUND_GROWTH.into()).max(&(&self.bound * &self.bound) >> 6);
        }
        Ok(Verdict::GaveUp("no model has small integers"))
    }
}
