//! Equal arguments give equal results. Lowering leaves that out, and it is added where a point breaks it.

use super::{Candidate, Finding, Theory};
use crate::algebra::{Algebraic, Fraction, Point, Poly, Rational, Signs};
use crate::budget::{Res, Stop, charge};
use crate::formula::Formula;
use crate::lower::{Application, Lowering};
use crate::symbolic::Exact;
use crate::term::{Sort, Tables};
use rustc_hash::FxHashMap;

/// An application whose value a model gets wrong brings at most so many lemmas.
const CONGRUENCES_AT_ONCE: usize = 30;

#[derive(Default)]
pub struct Congruence {
    /// The open values. They make functions only if there is no clash.
    pub tables: Tables,
    /// Pairs of an earlier and a later application, by position, with equal arguments and different results.
    pub clashes: Vec<(usize, usize)>,
}

impl Application {
    /// Where both values are open, equal arguments make them equal.
    pub fn congruence(&self, other: &Application) -> Formula {
        let args = self.function.key(&self.args).iter().zip(&other.args);
        let differing = args.map(|(own, theirs)| Formula::atom(&own.compare(theirs), Signs::NE));
        let same_result = if self.sort == Sort::Bool {
            let both = |value| Formula::and([Formula::Bool(self.var, value), Formula::Bool(other.var, value)]);
            Formula::or([both(true), both(false)])
        } else {
            Formula::atom(&Poly::var(self.var).sub(&Poly::var(other.var)), Signs::EQ)
        };
        Formula::or([self.is_open.negated(), other.is_open.negated()].into_iter().chain(differing).chain([same_result]))
    }

    fn result(&self, point: &Point) -> Algebraic {
        let value = point.get(self.var).cloned().unwrap_or(Algebraic::ZERO);
        if self.sort == Sort::Bool { i64::from(value.sign() != 0).into() } else { value }
    }
}

pub fn value_at(fraction: &Fraction, point: &Point) -> Res<Algebraic> {
    let (rest, scale) = fraction.num.specialize(|var| point.rational(var))?;
    let den = &scale * &fraction.den;
    if rest.is_constant() {
        return Ok(Rational::new(rest.constant_term(), den).into());
    }
    point.quotient(&rest, &Poly::constant(den))?.ok_or(Stop::TooLarge)
}

impl Lowering {
    /// The point needs a value for each variable of the top level.
    pub fn tabulate(&self, point: &Point) -> Res<Congruence> {
        let mut found = Congruence::default();
        let mut with_key: FxHashMap<_, Vec<(usize, Algebraic)>> = FxHashMap::default();
        for (later, application) in self.applications.values().enumerate() {
            charge(5)?;
            if !application.is_open.holds_at(point)? {
                continue;
            }
            let args = application.function.key(&application.args);
            let key = args.iter().map(|arg| value_at(arg, point)).collect::<Res<Vec<_>>>()?;
            let result = application.result(point);
            let table = found.tables.entry(application.function).or_default();
            table.entry(key.iter().cloned().map(Exact::from).collect()).or_insert_with(|| result.clone().into());
            let earlier = with_key.entry((application.function, key)).or_default();
            charge(earlier.len())?;
            let differing = earlier.iter().filter(|(_, theirs)| *theirs != result);
            found.clashes.extend(differing.take(CONGRUENCES_AT_ONCE).map(|&(earlier, _)| (earlier, later)));
            earlier.push((later, result));
        }
        Ok(found)
    }
}

/// Keeps what it found at the last candidate.
impl Theory for Congruence {
    type Lemma = Formula;

    fn examine(&mut self, Candidate { lowering, point, .. }: Candidate) -> Res<Finding<Formula>> {
        *self = lowering.tabulate(point)?;
        let lemma = |&(earlier, later): &(usize, usize)| {
            lowering.applications[earlier].congruence(&lowering.applications[later])
        };
        Ok(if self.clashes.is_empty() {
            Finding::Accepted
        } else {
            Finding::Lemmas(self.clashes.iter().map(lemma).collect())
        })
    }
}
