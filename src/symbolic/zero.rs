//! Proofs that an expression is zero wherever it has a value. They may fail on one that is, but never succeed on another.

use super::{Assuming, Expr, Head, Kernels, Rewrites, System};
use crate::algebra::numeric::exact::simplest_near;
use crate::algebra::polynomial::{factor::factor, gcd::gcd};
use crate::algebra::{Elementary, Int, Monomial, Point, Poly, Rational, Signs, Var};
use crate::budget::{Res, recurse, try_for};
use Elementary::*;
use indexmap::{IndexMap, IndexSet};
use std::sync::Arc;

/// Each way to a proof gets these ticks, and keeps to these sizes.
const PROOF_TICKS: u64 = 4_000_000;
const MAX_MULTIPLE: i64 = 64;
const MAX_TERMS: usize = 5000;
/// The equations of a larger system are used only as they stand.
const MAX_COMBINED_EQUATIONS: usize = 8;

impl Expr {
    fn systems(&self) -> IndexSet<Arc<System>> {
        let system = |part: &Expr| if let Head::Solution(own, _) = part.head() { Some(own.clone()) } else { None };
        self.parts().iter().filter_map(system).collect()
    }

    /// Whether the closed expression is a multiple of an equation at that equation's solution.
    pub(super) fn is_evidently_zero(&self) -> Res<bool> {
        for system in self.systems() {
            let mut unknowns: Rewrites = system.solution().into_iter().zip((0..).map(Expr::var)).collect();
            if system.equations.contains(&self.rewrite(&mut unknowns, &Expr::is_transcendental, &mut Ok)?.primitive().1)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The closed expression's value has to be within 1 of zero.
    pub(super) fn is_proved_zero(&self) -> Res<bool> {
        let by_algebra = || self.vanishes_by_algebra(&mut Assuming::default());
        let without_roots = || self.vanishes_without_roots(&mut Assuming::default());
        let ways: [&dyn Fn() -> Res<bool>; 5] =
            [&by_algebra, &|| self.vanishes_as_exponent(), &without_roots, &|| self.vanishes_as_logarithm(), &|| {
                self.vanishes_at_twin()
            }];
        ways.into_iter().try_fold(false, |found, way| Ok(found || try_for(PROOF_TICKS, way)? == Some(true)))
    }

    /// Whether the expression is zero wherever the assumptions hold and it has a value.
    pub fn vanishes(&self, known: &mut Assuming, allowance: u64) -> Res<bool> {
        Ok(*self == 0.into()
            || try_for(allowance, || self.vanishes_by_algebra(known))? == Some(true)
            || try_for(allowance, || self.vanishes_without_roots(known))? == Some(true))
    }

    /// A quotient in lowest terms, with the relations between its functions applied at every depth.
    pub fn normalised(&self, known: &mut Assuming) -> Res<Expr> {
        self.with_normal_arguments(known)?.normalised_outside(known)
    }

    fn with_normal_arguments(&self, known: &mut Assuming) -> Res<Expr> {
        self.rewrite(&mut Rewrites::default(), &|_| true, &mut |part| match (part.head(), part.args()) {
            (Head::Call(_) | Head::Root(_), [arg]) if let Some(value) = arg.to_algebraic()? => {
                part.with_args(vec![Expr::number(value)])
            }
            (Head::Call(_) | Head::Root(_), [arg]) if arg.size() > 3 => {
                part.with_args(vec![arg.normalised_outside(known)?])
            }
            _ => Ok(part),
        })
    }

    fn normalised_outside(&self, known: &mut Assuming) -> Res<Expr> {
        let prepared = self.prepared(known)?;
        let mut kernels = Kernels::new(std::slice::from_ref(&prepared), MAX_MULTIPLE, MAX_TERMS)?;
        let quotient = kernels.quotient(&prepared)?;
        let quotient = kernels.reduced(&quotient)?;
        if quotient.num.is_zero() || quotient.den.is_zero() {
            return Ok(0.into());
        }
        let common = gcd(&quotient.num, &quotient.den)?;
        kernels.raise(&quotient.num.quotient(&common)?)?.div(&kernels.raise(&quotient.den.quotient(&common)?)?)
    }

    fn vanishes_by_algebra(&self, known: &mut Assuming) -> Res<bool> {
        Expr::first_vanishes(&self.with_equations()?, known)
    }

    /// The expression, and then the equations of its systems at their solutions.
    fn with_equations(&self) -> Res<Vec<Expr>> {
        let mut exprs = vec![self.clone()];
        for system in self.systems().iter().filter(|system| system.equations.len() <= MAX_COMBINED_EQUATIONS) {
            let values = (0..).zip(system.solution()).collect();
            exprs
                .extend(system.equations.iter().map(|equation| equation.substitute(&values)).collect::<Res<Vec<_>>>()?);
        }
        Ok(exprs)
    }

    /// Whether algebra shows that the first expression is zero, given that the others are.
    fn first_vanishes(exprs: &[Expr], known: &mut Assuming) -> Res<bool> {
        let exprs =
            exprs.iter().map(|own| own.with_normal_arguments(known)?.prepared(known)).collect::<Res<Vec<_>>>()?;
        let mut kernels = Kernels::new(&exprs, MAX_MULTIPLE, MAX_TERMS)?;
        let quotients = exprs.iter().map(|own| kernels.quotient(own)).collect::<Res<Vec<_>>>()?;
        let mut polys = quotients.iter().map(|own| Ok(kernels.reduced(own)?.num)).collect::<Res<Vec<_>>>()?;
        loop {
            if has_zero_coefficients(&polys[0], &kernels)? {
                return Ok(true);
            }
            let Some(relation) = polys.pop().filter(|_| !polys.is_empty()) else { return Ok(false) };
            let Some((relation, var)) = divisor(&relation, &polys[0], &kernels)? else { continue };
            // A multiple by something that is not zero, less a multiple of zero, vanishes exactly if the polynomial does.
            for poly in polys.iter_mut().filter(|poly| poly.degree(var) >= relation.degree(var)) {
                *poly = kernels.reduced(&poly.pseudo_remainder(&relation, var)?.0.into())?.num;
            }
        }
    }

    /// A sum of logarithms is zero if its exponential is 1, and a small sum of angles is zero if its sine is.
    fn vanishes_as_exponent(&self) -> Res<bool> {
        let known = &mut Assuming::default();
        let prepared = self.prepared(known)?.expanded()?;
        let (summands, constant) = prepared.summands();
        let scale = summands.iter().fold(Int::ONE, |scale, (weight, _)| scale.lcm(weight.den()));
        let whole = prepared.times(&scale.into());
        let are_all = |kinds: &[Head]| constant.is_zero() && summands.iter().all(|(_, own)| kinds.contains(own.head()));
        let image = if are_all(&[Head::Call(Log)]) {
            whole.call(Exp)?.plus(-1)
        } else if are_all(&[Head::Pi, Head::Call(Asin), Head::Call(Atan)])
            && whole.ball(128)?.to_interval().magnitude() < 3.0
        {
            whole.call(Sin)?
        } else {
            return Ok(false);
        };
        image.vanishes_by_algebra(known)
    }

    /// Two positive numbers are equal if their logarithms are.
    fn vanishes_as_logarithm(&self) -> Res<bool> {
        let (summands, constant) = self.summands();
        let constant = (!constant.is_zero()).then(|| Expr::number(constant));
        let sides: Vec<Expr> = summands.iter().map(|(weight, own)| own.times(weight)).chain(constant).collect();
        match &sides[..] {
            [a, b] if [[Signs::GT, Signs::LT], [Signs::LT, Signs::GT]].contains(&[a.signs(), b.signs()]) => {
                a.abs().call(Log)?.sub(&b.abs().call(Log)?).vanishes(&mut Assuming::default(), PROOF_TICKS)
            }
            _ => Ok(false),
        }
    }

    fn vanishes_without_roots(&self, known: &mut Assuming) -> Res<bool> {
        let exprs = self.with_equations()?;
        let others = exprs.iter().map(|own| own.without_roots(known)).collect::<Res<Vec<_>>>()?;
        if others == exprs {
            return Ok(false);
        }
        let others = others.iter().map(|own| {
            own.prepared(known)?.rewrite(&mut Rewrites::default(), &|_| true, &mut |part| match part.as_call() {
                Some((Exp, arg)) => without_whole_powers(arg),
                _ => Ok(part),
            })
        });
        Expr::first_vanishes(&others.collect::<Res<Vec<_>>>()?, known)
    }

    /// A positive root is the exponential of its logarithm, which takes products and other powers apart.
    fn without_roots(&self, known: &mut Assuming) -> Res<Expr> {
        self.rewrite(&mut Rewrites::default(), &|_| true, &mut |part| match part.head() {
            Head::Root(_) | Head::Number(_) if part.rational().is_none() && known.signs(&part) == Signs::GT => {
                part.call(Log)?.prepared(known)?.call(Exp)
            }
            _ => Ok(part),
        })
    }

    /// Two descriptions of one solution are made one.
    fn vanishes_at_twin(&self) -> Res<bool> {
        let systems = self.systems();
        for system in &systems {
            let own = system.solution();
            let others = || systems.iter().filter(|other| *other != system);
            let mut twins: Vec<Vec<Expr>> =
                others().filter(|other| other.equations.len() == own.len()).map(|other| other.solution()).collect();
            if let [only] = &own[..] {
                let weight = self.summands().0.into_iter().find(|(_, summand)| summand == only);
                twins.extend(weight.map(|(weight, _)| vec![only.sub(&self.times(&weight.recip()))]));
                for mirrored in others().flat_map(|other| other.solution()).flat_map(|other| [other.neg(), other]) {
                    let turns = simplest_near(only.sub(&mirrored).range().middle() / std::f64::consts::PI, 1e-9);
                    twins.extend((*turns.den() <= 60.into()).then(|| vec![mirrored.add(&Expr::pi().times(&turns))]));
                }
            }
            for twin in twins.into_iter().filter(|twin| twin.iter().all(|value| !value.systems().contains(system))) {
                if recurse(|| system.is_solved_by(&twin))? {
                    let mut replaced = own.into_iter().zip(twin).collect();
                    let rest = self.rewrite(&mut replaced, &Expr::is_transcendental, &mut Ok)?;
                    return Ok(recurse(|| rest.sign())? == Some(0));
                }
            }
        }
        Ok(false)
    }
}

/// The exponential with the whole multiples of logarithms taken out: `exp(19/18·log 2)` is `2·exp(1/18·log 2)`.
fn without_whole_powers(arg: &Expr) -> Res<Expr> {
    let logarithms = arg.summands().0.into_iter().filter(|(_, own)| *own.head() == Head::Call(Log));
    let whole = Expr::linear(logarithms.map(|(weight, own)| (weight.floor().into(), own)), Rational::ZERO);
    whole.call(Exp)?.mul(&arg.sub(&whole).call(Exp)?)
}

/// Whether the polynomial is zero once its algebraic constants have their values.
fn has_zero_coefficients(poly: &Poly, kernels: &Kernels) -> Res<bool> {
    let point = Point::from_values(poly.vars().filter_map(|var| Some((var, kernels.kernel(var).as_number()?.clone()))));
    let mut coefficients: IndexMap<Monomial, Vec<(Monomial, Int)>> = IndexMap::new();
    for (monomial, coefficient) in poly.terms() {
        let part = |is_constant| {
            Monomial::from_descending(monomial.powers().filter(|&(var, _)| point.has(var) == is_constant))
        };
        coefficients.entry(part(false)).or_default().push((part(true), coefficient.clone()));
    }
    coefficients.into_values().try_fold(true, |all, terms| Ok(all && point.sign(&Poly::from_terms(terms))? == 0))
}

/// The factor of a vanishing polynomial that vanishes, and a variable in which its leading coefficient does not.
fn divisor(vanishing: &Poly, dividend: &Poly, kernels: &Kernels) -> Res<Option<(Poly, Var)>> {
    let may_vanish = |poly: &Poly| Ok(kernels.raise(poly)?.ball(128)?.signs() & Signs::EQ != Signs::NONE);
    let may_vanish: &dyn Fn(&Poly) -> Res<bool> = &may_vanish;
    let mut relation = Poly::one();
    for (own, _) in if vanishing.is_zero() { vec![] } else { factor(vanishing)? } {
        if may_vanish(&own)? {
            relation = relation.mul(&own)?;
        }
    }
    let mut vars: Vec<Var> = relation.vars().collect();
    vars.sort_by_key(|&var| (dividend.degree(var) < relation.degree(var), relation.degree(var), Var::MAX - var));
    for var in vars {
        if !may_vanish(&relation.leading_coefficient(var))? {
            return Ok(Some((relation, var)));
        }
    }
    Ok(None)
}
