//! Logarithms of products are taken apart and multiplied out. Equal ones then meet, and `u·log u` shows, whose range
//! stays narrow where that of the logarithm does not.

use crate::algebra::{Elementary, Rational};
use crate::budget::Res;
use crate::symbolic::{Assuming, Expr, Head, Rewrites};

/// The condition has to imply what is known.
pub fn with_logarithms_apart(condition: &Expr, known: &mut Assuming) -> Res<Expr> {
    let has_logarithm = |sum: &Expr| {
        matches!(sum.head(), Head::Sum(..))
            && sum.args().iter().any(|own| *own.head() == Head::Call(Elementary::Log) && !own.is_closed())
    };
    condition.rewrite(&mut Rewrites::default(), &|part| part.is_transcendental() && !part.is_closed(), &mut |part| {
        if let Some((Elementary::Log, arg)) = part.as_call()
            && arg.factors().1.len() > 1
        {
            return Ok(arg.logarithm_by_factors(known)?.unwrap_or(part));
        }
        let (sums, others): (Vec<_>, Vec<_>) =
            part.factors().1.into_iter().partition(|(own, exponent)| *exponent == 1 && has_logarithm(own));
        let ([(sum, _)], Head::Product(_)) = (&sums[..], part.head()) else { return Ok(part) };
        let (rest, (summands, constant)) = (Expr::product(others)?, sum.summands());
        let spread =
            summands.into_iter().map(|(weight, own)| Ok((weight, own.mul(&rest)?))).collect::<Res<Vec<_>>>()?;
        Ok(Expr::linear(spread.into_iter().chain([(constant, rest)]), Rational::ZERO))
    })
}
