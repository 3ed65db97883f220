//! Terms that have to be constants, and the forms of exact irrational numbers.

use super::limits::{MAX_DEGREE, Res, hold, require};
use super::numbers::{Rational, words};
use super::options::Undefined;
use super::point::{Point, Root};
use super::poly::{Poly, monomial};
use super::problem::Fraction;
use super::terms::{Op, Sort, Term, Terms};
use super::values::{Evaluator, Known, X};

/// The value of a term that uses no constant and no open value, not even one that cancels out.
fn plain_value(terms: &Terms, term: Term, mut known: Known) -> Res<Fraction> {
    let mut evaluator = Evaluator::new(terms, None, Undefined::Any)?;
    let value = evaluator.evaluate(term, &mut known)?.value.real()?;
    value.charge()?;
    require(evaluator.problem.is_empty(), "expected a rational constant").map(|()| value)
}

pub fn rational(terms: &Terms, term: Term) -> Res<Rational> {
    plain_value(terms, term, Known::new())?.as_constant().ok_or_else(|| "expected a rational constant".into())
}

/// z3's form: a polynomial in `x`, and a position among its real roots, from 1.
pub fn root_obj(terms: &mut Terms, poly: Term, x: Term, position: u64) -> Res<Term> {
    let known = Known::from([(x, Fraction::whole(Poly::var(X)).into())]);
    let poly = plain_value(terms, poly, known)?.numerator;
    let root = roots(&poly)?.into_iter().zip(1..).find(|&(_, own)| own == position);
    algebraic(terms, poly, root.map(|(root, _)| root))
}

/// SMT-COMP's form with coefficients from the constant one up, and a position among the real roots, from 0.
pub fn root_by_ordering(terms: &mut Terms, coefficients: &[Rational], position: &Rational) -> Res<Term> {
    let poly = polynomial(coefficients)?;
    let position = usize::try_from(position.numer()).ok().filter(|_| position.is_integer());
    let roots = roots(&poly)?;
    algebraic(terms, poly, position.and_then(|position| roots.into_iter().nth(position)))
}

/// SMT-COMP's form with the same coefficients, and a closed interval.
pub fn root_by_interval(terms: &mut Terms, coefficients: &[Rational], low: &Rational, high: &Rational) -> Res<Term> {
    let (poly, mut point, mut within) = (polynomial(coefficients)?, Point::default(), Vec::new());
    for mut root in roots(&poly)? {
        let mut side = |end: &Rational| point.compare(&mut root, &mut Root::exactly(end.clone()), X);
        if side(low)?.is_ge() && side(high)?.is_le() {
            within.push(root);
        }
    }
    algebraic(terms, poly, within.pop().filter(|_| within.is_empty()))
}

fn polynomial(coefficients: &[Rational]) -> Res<Poly> {
    require(coefficients.len() <= MAX_DEGREE as usize + 1, "limit: a degree is above 20,000")?;
    require(coefficients.iter().all(Rational::is_integer), "a coefficient is not whole")?;
    let term =
        |(exponent, coefficient): (u32, &Rational)| Ok((monomial(vec![(X, exponent)])?, coefficient.to_integer()));
    (0..).zip(coefficients).map(term).collect::<Res<_>>().map(Poly::new)
}

fn roots(poly: &Poly) -> Res<Vec<Root>> {
    Ok(Point::default().roots(poly, X)?.unwrap_or_default())
}

fn algebraic(terms: &mut Terms, poly: Poly, root: Option<Root>) -> Res<Term> {
    let root = root.ok_or("a number is not described as exactly one root")?;
    hold(50 + [&root.low, &root.high].map(|end| words(end.numer()) + words(end.denom())).iter().sum::<usize>());
    terms.algebraic.push((poly, root));
    terms.make(Op::Algebraic(terms.algebraic.len() - 1), Sort::Real, &[])
}
