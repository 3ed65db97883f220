//! Terms that have to be constants, and the forms of exact irrational numbers.

use super::error::{Checked, Fault};
use super::operators::check_sort;
use super::sexp::Sexp;
use crate::algebra::{Algebraic, Dense, Int, MAX_DEGREE, Point, Rational};
use crate::budget::Res;
use crate::lower::{Lowering, OutsideDomain};
use crate::symbolic::Exact;
use crate::term::{Evaluator, Interpretation, MAX_ROOT_DEGREE, Op, Sort, TermId, Terms};

/// The value of a term without symbols.
pub fn exact_value(terms: &Terms, term: TermId) -> Res<Option<Exact>> {
    if let Some(value) = terms.constant(term) {
        return Ok(Some(value.clone().into()));
    }
    let model = Interpretation::default();
    let mut evaluator = Evaluator::new(terms, &model, &Point::default());
    let value = if terms.free_symbols(term).is_empty() { evaluator.value(term)? } else { None };
    // A value that changes with the meaning of an operator outside its domain is not a constant.
    Ok(value.filter(|_| !evaluator.has_left_domain))
}

pub fn closed_value(terms: &Terms, sexp: Sexp, term: TermId) -> Checked<Algebraic> {
    let value = exact_value(terms, term)?.ok_or_else(|| sexp.expected("a constant"))?;
    value.algebraic().cloned().ok_or_else(|| sexp.expected("an algebraic constant"))
}

pub fn constant(terms: &Terms, sexp: Sexp, term: TermId) -> Checked<Rational> {
    check_sort(terms, sexp, term, Sort::Real)?;
    closed_value(terms, sexp, term)?.rational().cloned().ok_or_else(|| sexp.expected("a rational constant"))
}

/// z3's form: a polynomial in `x` and a position among its real roots, from 1.
pub fn root_obj(terms: &mut Terms, sexp: Sexp, equation: TermId, x: TermId, index: Sexp) -> Checked<TermId> {
    let mut lowering = Lowering::new(OutsideDomain::Unknown);
    lowering.of(terms).symbol(x);
    let formula = lowering.of(terms).formula(equation, true)?;
    let atom = formula
        .as_atom()
        .filter(|_| lowering.fresh().count() == 1)
        .ok_or_else(|| sexp.expected("a polynomial in x"))?;
    let roots = Algebraic::roots_of(&atom.poly.to_dense())?;
    let root = usize::try_from(index.numeral()?).ok().and_then(|position| roots.get(position.checked_sub(1)?));
    Ok(terms.number(
        root.cloned()
            .ok_or_else(|| index.fault(format!("the polynomial has {} real roots, counted from 1", roots.len())))?,
    ))
}

/// SMT-COMP's forms: coefficients from the constant one up, then an interval or a position from 0.
pub fn root_of(
    terms: &mut Terms,
    sexp: Sexp,
    by_interval: bool,
    (coefficients, place): (&[Rational], &[Rational]),
) -> Checked<TermId> {
    if coefficients.len() > MAX_DEGREE as usize + 1 || !coefficients.iter().all(Rational::is_integer) {
        return Err(sexp.fault(format!("the coefficients must be integers, and the degree at most {MAX_DEGREE}")));
    }
    let mut roots = Algebraic::roots_of(&Dense::new(coefficients.iter().map(|c| c.num().clone()).collect()))?;
    match (by_interval, place) {
        (true, [low, high]) => {
            roots.retain(|root| root.compare_rational(low).is_ge() && root.compare_rational(high).is_le())
        }
        (false, [index]) => {
            roots = (0i64..).zip(roots).filter(|(i, _)| *index == Int::from(*i).into()).map(|entry| entry.1).collect()
        }
        _ => {
            return Err(sexp.fault(if by_interval {
                "expected two bounds after the coefficients"
            } else {
                "expected one index after the coefficients"
            }));
        }
    }
    match &roots[..] {
        [root] => Ok(terms.number(root.clone())),
        _ => Err(sexp.fault(format!("this describes {} real roots, not one", roots.len()))),
    }
}

/// `(root-of (x) POLYNOMIAL K)`, where the polynomial may hold other variables.
pub fn parametric_root(terms: &mut Terms, (sexp, poly): (Sexp, TermId), x: TermId, index: Sexp) -> Checked<TermId> {
    let coefficients = terms.coefficients(poly, x)?;
    let coefficients =
        coefficients.ok_or_else(|| sexp.expected(&format!("a polynomial of degree at most {MAX_ROOT_DEGREE}")))?;
    let position = u32::try_from(index.numeral()?).ok().filter(|&position| position as usize + 1 < coefficients.len());
    let position = position.ok_or_else(|| index.expected("an index below the polynomial's degree"))?;
    let root = terms.apply(Op::RootOf(position), &coefficients);
    Ok(match closed_value(terms, sexp, root) {
        Ok(value) => terms.number(value),
        Err(Fault::Stopped(stop)) => return Err(stop.into()),
        Err(_) => root,
    })
}
