//! Lowering of terms with a number for a value, to polynomials.

use super::Pass;
use crate::algebra::{Algebraic, Fraction, Poly, Rational, Root, Signs, Var};
use crate::budget::{Res, charge};
use crate::formula::Formula;
use crate::term::{Op, Sort, TermId, that};

impl Pass<'_> {
    /// A Boolean, as the argument of a function, is 0 or 1.
    pub fn real(&mut self, term: TermId) -> Res<Fraction> {
        let home = if self.terms.has_bound_symbol(term) { self.current } else { 0 };
        if let Some(known) = self.to.scopes[home].fractions.get(&term) {
            return Ok(known.clone());
        }
        charge(10)?;
        let fraction = self.in_scope(home, |this| this.lower_real(term))?;
        // Keeping every partial result of a deep term would take quadratic memory.
        if self.terms.is_shared(term) || fraction.num.len() == 1 {
            self.to.scopes[home].fractions.insert(term, fraction.clone());
        }
        Ok(fraction)
    }

    fn lower_real(&mut self, term: TermId) -> Res<Fraction> {
        let args = self.terms.args(term);
        match self.terms.op(term) {
            that!(give_truths) => self.truth_as_number(term),
            _ if self.terms.sort(term) == Sort::Bool => self.truth_as_number(term),
            Op::Number(_) => Ok(match self.terms.constant(term).unwrap_or(&Algebraic::ZERO) {
                Algebraic::Rational(value) => Fraction::constant(value),
                Algebraic::Root(root) => self.irrational(root),
            }),
            Op::Symbol(_) => Ok(Poly::var(self.symbol(term)).into()),
            Op::Add
                if self.may_clear(term)
                    && self.has_quotients(term)
                    && let Some(sum) = self.cleared_sum(term)? =>
            {
                Ok(sum)
            }
            Op::Add | Op::Neg => self.sum(term),
            Op::Mul => self.product(args),
            Op::Pow(exponent) => self.real(args[0])?.pow(exponent),
            Op::ToReal => self.real(args[0]),
            Op::Div | Op::IntDiv | Op::Mod | Op::Root(_) | Op::Floor => self.operation(term),
            Op::Apply | that!(are_transcendental) => Ok(Poly::var(self.application(term)?).into()),
            Op::RootOf(index) => self.root_of(index, args),
            Op::Ite => self.real_choice(term),
        }
    }

    #[inline(never)]
    fn product(&mut self, args: &[TermId]) -> Res<Fraction> {
        if let [only] = args {
            return self.real(*only);
        }
        let (first, second) = args.split_at(args.len() / 2);
        self.product(first)?.mul(&self.product(second)?)
    }

    /// Adds up nested sums in a single pass.
    #[inline(never)]
    fn sum(&mut self, term: TermId) -> Res<Fraction> {
        let (mut open, mut parts) = (vec![(term, Rational::ONE)], Vec::new());
        while let Some((next, weight)) = open.pop() {
            charge(2)?;
            match (self.terms.op(next), self.terms.args(next)) {
                _ if next != term && self.terms.is_shared(next) => parts.push((weight, self.real(next)?)),
                (Op::Add, args) => open.extend(args.iter().rev().map(|&arg| (arg, weight.clone()))),
                (Op::Neg, &[arg]) => open.push((arg, -&weight)),
                (Op::Mul, &[factor, arg]) if let Some(factor) = self.terms.rational(factor) => {
                    open.push((arg, (&weight * factor).within_limits()?));
                }
                _ => parts.push((weight, self.real(next)?)),
            }
        }
        Fraction::sum(&parts)
    }

    #[inline(never)]
    fn irrational(&mut self, root: &Root) -> Fraction {
        let var = self.new_var();
        self.define(Formula::is_value(var, &Algebraic::Root(root.clone())));
        Poly::var(var).into()
    }

    #[inline(never)]
    fn root_of(&mut self, index: u32, coefficients: &[TermId]) -> Res<Fraction> {
        let coefficients = coefficients.iter().map(|&c| self.real(c)).collect::<Res<Vec<_>>>()?;
        let (result, other) = (self.new_var(), self.new_bound_var());
        let is_missing = Formula::quantified(true, vec![other], self.is_root(other, index, &coefficients)?).negated();
        let is_zero = Formula::and([Formula::atom(&Poly::var(result), Signs::EQ), is_missing]);
        let definition = Formula::or([self.is_root(result, index, &coefficients)?, is_zero]);
        // A coefficient that is a guess makes the root one.
        let guessed = coefficients.iter().flat_map(|c| c.num.vars()).filter_map(|var| self.sure_if.get(&var).cloned());
        self.define(Formula::and(guessed.chain([definition])));
        Ok(Poly::var(result).into())
    }

    /// That `var` is a root, and that exactly `index` roots lie below it.
    fn is_root(&mut self, var: Var, index: u32, coefficients: &[Fraction]) -> Res<Formula> {
        let vanishes_at = |at: Var| {
            let term = |(power, c): (u32, &Fraction)| Ok((Rational::ONE, c.mul(&Poly::var(at).pow(power)?.into())?));
            Ok(Formula::atom(
                &Fraction::sum(&(0..).zip(coefficients).map(term).collect::<Res<Vec<_>>>()?)?.num,
                Signs::EQ,
            ))
        };
        let compare = |a: Var, signs: Signs, b: Var| Formula::atom(&Poly::var(a).sub(&Poly::var(b)), signs);
        let (lower, any): (Vec<Var>, Var) = ((0..index).map(|_| self.new_bound_var()).collect(), self.new_bound_var());
        let chain = [&lower[..], &[var]].concat();
        let mut parts = chain.iter().map(|&root| vanishes_at(root)).collect::<Res<Vec<_>>>()?;
        parts.extend(chain.windows(2).map(|pair| compare(pair[0], Signs::LT, pair[1])));
        let is_new = lower.iter().map(|&root| compare(any, Signs::NE, root));
        let further = Formula::and(is_new.chain([compare(any, Signs::LT, var), vanishes_at(any)?]));
        parts.push(Formula::quantified(true, vec![any], further).negated());
        Ok(Formula::quantified(true, lower, Formula::and(parts)))
    }

    #[inline(never)]
    fn real_choice(&mut self, term: TermId) -> Res<Fraction> {
        let args = self.terms.args(term);
        // Its definition makes the result an integer anyway, so a choice between numerals need not say so.
        let sort = if self.terms.is_integral(term) { Sort::Int } else { Sort::Real };
        let result = Fraction::from(Poly::var(self.new_var_of(sort)));
        for (branch, taken) in [(args[1], true), (args[2], false)] {
            let value = self.real(branch)?;
            self.define_case(args[0], taken, &result, &value)?;
        }
        Ok(result)
    }

    #[inline(never)]
    fn truth_as_number(&mut self, term: TermId) -> Res<Fraction> {
        let result = Fraction::from(Poly::var(self.new_var()));
        self.define_case(term, true, &result, &Poly::one().into())?;
        self.define_case(term, false, &result, &Poly::zero().into())?;
        Ok(result)
    }

    fn define_case(&mut self, condition: TermId, truth: bool, result: &Fraction, value: &Fraction) -> Res<()> {
        let definition = Formula::or([self.formula(condition, !truth)?, self.atom(&result.compare(value), Signs::EQ)]);
        self.define(definition);
        Ok(())
    }
}
