//! Closed forms for a zero whose place is known in floating point. They are proposed freely, and then proved.

use super::{Line, Span};
use crate::algebra::polynomial::{factor::factor, resultant::resultant};
use crate::algebra::{Algebraic, Elementary, Int, Monomial, Poly, Var};
use crate::budget::{Res, charge, recurse, try_for};
use crate::symbolic::{Assuming, Expr, Head, Kernels};
use crate::transcendental::recognise::{on_branch, plain_guess};

const CLOSED_FORM_TICKS: u64 = 1_000_000;
const MAX_SIZE: u32 = 400;
const MAX_PLAINER_SIZE: u32 = 60;
/// Inside a function, a root of higher degree is harder to read than the equation that it solves.
const MAX_INNER_DEGREE: usize = 4;

impl Line {
    /// A closed form that is proved to be a zero in the span.
    pub(super) fn closed_zero(&self, expr: &Expr, span: &Span, estimate: f64) -> Res<Option<Expr>> {
        let search = Search { var: self.var, estimate: Expr::of_float(estimate) };
        let is_zero = |own: &Expr| {
            let is_near = (own.range().middle() - estimate).abs() <= 1e-9 * estimate.abs().max(1e-3);
            Ok(is_near && own.has_value()? && span.contains(own)? == Some(true) && self.is_zero_at(expr, own)?)
        };
        let confirmed =
            |guess: Option<Expr>| guess.map_or(Ok(None), |own| is_zero(&own).map(|is: bool| is.then_some(own)));
        if let Some(zero) = confirmed(plain_guess(estimate, 1e-14))? {
            return Ok(Some(zero));
        }
        Ok(try_for(CLOSED_FORM_TICKS, || confirmed(search.preimage(expr, &0.into(), true)?))?.flatten())
    }

    /// A shorter equation that is likely to have the same zero: the factor of the numerator that vanishes.
    pub(super) fn plainer_equation(&self, expr: &Expr, estimate: f64) -> Res<Option<Expr>> {
        let factor = || {
            let prepared = expr.prepared(&mut Assuming::default())?;
            let mut kernels = Kernels::new(std::slice::from_ref(&prepared), 1, 200)?;
            let numerator = kernels.quotient(&prepared)?.num;
            kernels.raise(
                &Search { var: self.var, estimate: Expr::of_float(estimate) }.vanishing_factor(&numerator, &kernels)?,
            )
        };
        let found = if expr.size() <= MAX_PLAINER_SIZE { try_for(CLOSED_FORM_TICKS, factor)? } else { None };
        Ok(found.filter(|own| own.size() < expr.size() && own.has(self.var)))
    }

    fn is_zero_at(&self, expr: &Expr, point: &Expr) -> Res<bool> {
        Ok(expr.at(self.var, point)?.sign()? == Some(0))
    }
}

struct Search {
    var: Var,
    estimate: Expr,
}

impl Search {
    fn near(&self, expr: &Expr) -> Res<f64> {
        Ok(expr.at(self.var, &self.estimate)?.range().middle())
    }

    /// The point near the estimate at which the expression has this value.
    fn preimage(&self, expr: &Expr, value: &Expr, may_expand: bool) -> Res<Option<Expr>> {
        charge(50)?;
        let holders: Vec<&Expr> = expr.args().iter().filter(|arg| arg.has(self.var)).collect();
        let inner = match (expr.head(), &holders[..]) {
            (Head::Var(_), _) => return Ok(Some(value.clone())),
            (Head::Sum(weights, _), [only]) => {
                let weight = &weights[expr.args().iter().position(|arg| arg == *only).unwrap_or(0)];
                value.sub(&expr.sub(&only.times(weight))).times(&weight.recip())
            }
            (Head::Product(exponents), [only]) => {
                let exponent = exponents[expr.args().iter().position(|arg| arg == *only).unwrap_or(0)];
                let power = value.div(&expr.div(&only.pow(exponent)?)?)?.pow(exponent.signum())?;
                let root = power.root(exponent.unsigned_abs())?;
                if exponent % 2 == 0 && self.near(only)? < 0.0 { root.neg() } else { root }
            }
            (Head::Root(degree), [_]) => value.pow(*degree as i32)?,
            (Head::Call(function), [only]) => on_branch(*function, value, self.near(only)?)?,
            _ if may_expand && expr.size() <= MAX_SIZE => return self.through_kernel(&expr.sub(value)),
            _ => return Ok(None),
        };
        let is_call = matches!(expr.head(), Head::Call(_));
        recurse(|| self.preimage(holders[0], &inner, may_expand || is_call))
    }

    /// Solves an equation that is a polynomial in one function of the variable.
    fn through_kernel(&self, expr: &Expr) -> Res<Option<Expr>> {
        let prepared = expr.prepared(&mut Assuming::default())?;
        let mut kernels = Kernels::new(std::slice::from_ref(&prepared), 8, 200)?;
        let mut poly = kernels.quotient(&prepared)?.num;
        for var in (0..kernels.exprs.len() as Var).rev() {
            poly = self.vanishing_factor(&poly, &kernels)?;
            let is_shared = poly.vars().filter(|&own| !kernels.kernel(own).is_closed()).count() > 1;
            if poly.has(var)
                && (is_shared || kernels.kernel(var).as_number().is_some())
                && let Some(relation) = kernels.relation(var)?
            {
                poly = resultant(&poly, &relation, var)?;
            }
        }
        let poly = self.vanishing_factor(&poly, &kernels)?;
        let open: Vec<Var> = poly.vars().filter(|&own| !kernels.kernel(own).is_closed()).collect();
        let [var] = open[..] else { return Ok(None) };
        let (kernel, near) = (kernels.kernel(var), self.near(kernels.kernel(var))?);
        let coefficients = poly.coefficients(var).iter().map(|own| kernels.raise(own)).collect::<Res<Vec<_>>>()?;
        let roots = match &coefficients[..] {
            _ if poly.only_var().is_some()
                && (kernel.as_var().is_some() || coefficients.len() <= MAX_INNER_DEGREE + 1) =>
            {
                Algebraic::roots_of(&poly.to_dense())?.into_iter().map(Expr::number).collect()
            }
            [c, b] => vec![c.neg().div(b)?],
            [c, b, a] => {
                let root = b.pow(2)?.sub(&a.mul(c)?.times(&4.into())).sqrt()?;
                vec![root.sub(b).div(&a.add(a))?, root.neg().sub(b).div(&a.add(a))?]
            }
            _ => vec![],
        };
        let distance = |root: &Expr| (root.range().middle() - near).abs();
        let Some(root) = roots.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))) else { return Ok(None) };
        self.plainest_angle(kernel, &root)
    }

    /// An angle is named by its tangent where that is rational and its cosine is not.
    fn plainest_angle(&self, kernel: &Expr, value: &Expr) -> Res<Option<Expr>> {
        if let Some((Elementary::Cos | Elementary::Sin, angle)) = kernel.as_call()
            && value.rational().is_none()
            && let Some(tangent) = plain_guess(self.near(angle)?.tan(), 1e-13).filter(|own| own.rational().is_some())
        {
            return self.preimage(angle, &on_branch(Elementary::Tan, &tangent, self.near(angle)?)?, true);
        }
        self.preimage(kernel, value, false)
    }

    /// The factor that is smallest at the estimate, beside the sizes of its terms.
    fn vanishing_factor(&self, poly: &Poly, kernels: &Kernels) -> Res<Poly> {
        let values = kernels.exprs.iter().map(|own| self.near(own)).collect::<Res<Vec<_>>>()?;
        let share = |own: &Poly| {
            let term = |(monomial, coefficient): &(Monomial, Int)| {
                monomial.powers().fold(coefficient.to_f64(), |product, (var, exponent)| {
                    product * values[var as usize].powi(exponent as i32)
                })
            };
            own.terms().iter().map(term).sum::<f64>().abs()
                / (1e-6 + own.terms().iter().map(|own| term(own).abs()).sum::<f64>())
        };
        let factors = if poly.is_zero() { vec![] } else { factor(poly)? };
        Ok(factors
            .into_iter()
            .map(|(own, _)| own)
            .min_by(|a, b| share(a).total_cmp(&share(b)))
            .unwrap_or_else(Poly::one))
    }
}
