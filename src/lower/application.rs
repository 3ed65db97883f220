//! Declared functions, and the operators that are no polynomials, by one mechanism: an application is a variable, with
//! a definition where the theory gives one. Elsewhere its value is open, and only congruence restricts it.

use super::{OutsideDomain, Pass, Relaxation};
use crate::algebra::{Fraction, Poly, Rational, Signs, Var};
use crate::budget::{Res, fault};
use crate::formula::Formula;
use crate::term::{Function, Op, Region, Sort, TermId, euclidean, that};

/// An application whose arguments have no bound variable.
pub struct Application {
    pub function: Function,
    pub args: Vec<Fraction>,
    pub var: Var,
    pub sort: Sort,
    /// Where the value is open.
    pub is_open: Formula,
    /// What the value is elsewhere.
    pub definition: Formula,
    /// Terms that equal the arguments. A divisor that is missing is zero.
    pub written: Vec<TermId>,
}

/// An application before it has a variable.
#[derive(Clone)]
struct Call {
    function: Function,
    args: Vec<Fraction>,
    sort: Sort,
    written: Vec<TermId>,
}

const INT_DIV: Function = Function::Operator(Op::IntDiv);
const MOD: Function = Function::Operator(Op::Mod);

impl Pass<'_> {
    fn call(&mut self, term: TermId) -> Res<Call> {
        let (function, written) =
            Function::of(self.terms, term).unwrap_or((Function::Operator(self.terms.op(term)), self.terms.args(term)));
        let args = written.iter().map(|&arg| self.real(arg)).collect::<Res<_>>()?;
        Ok(Call { function, args, sort: self.terms.sort(term), written: written.to_vec() })
    }

    #[inline(never)]
    pub(super) fn application(&mut self, term: TermId) -> Res<Var> {
        let call = self.call(term)?;
        self.variable_of(call)
    }

    /// An operator's result, which needs no variable if the arguments are plain enough.
    #[inline(never)]
    pub(super) fn operation(&mut self, term: TermId) -> Res<Fraction> {
        let call = self.call(term)?;
        let first = &call.args[0];
        let divisor = call.args.get(1).and_then(Fraction::as_constant).filter(|divisor| !divisor.is_zero());
        let constant = |value: Rational| Ok(Fraction::constant(&value));
        match (self.terms.op(term), first.as_constant(), divisor) {
            (Op::Div, _, Some(b)) => return first.mul(&Fraction::constant(&b.recip())),
            (Op::Floor, Some(a), _) => return constant(a.floor().into()),
            (Op::Floor, ..) if first.den.is_one() && first.num.vars().all(|var| self.to.is_integer(var)) => {
                return Ok(first.clone());
            }
            (op @ (Op::IntDiv | Op::Mod), Some(a), Some(b)) => {
                return constant(euclidean(op, a.num(), b.num()).into());
            }
            // The quotient's definition is what ties the remainder to the dividend.
            (Op::Mod, ..) => _ = self.variable_of(Call { function: INT_DIV, ..call.clone() })?,
            _ => {}
        }
        Ok(Poly::var(self.variable_of(call)?).into())
    }

    fn is_top_level(&self, arg: &Fraction) -> bool {
        arg.num.vars().all(|var| self.to.is_top_level(var))
    }

    fn variable_of(&mut self, call: Call) -> Res<Var> {
        let is_transcendental = matches!(call.function, Function::Operator(op) if op.is_transcendental());
        if call.args.iter().all(|arg| self.is_top_level(arg)) {
            if is_transcendental && !self.to.is_parametric {
                self.relax(Relaxation::Transcendental);
            }
            return self.in_scope(0, |this| this.top_level_variable(call));
        }
        let (var, is_open) = (self.new_var(), is_open(&call));
        let definition = self.definition(&call, var, &is_open)?;
        self.define_if_sure(&definition)?;
        let is_declared = matches!(call.function, Function::Declared(_));
        let open_value = match self.to.outside_domain {
            _ if is_transcendental => {
                self.guess(var, Formula::FALSE, Relaxation::Transcendental);
                return Ok(var);
            }
            _ if is_declared || call.sort == Sort::Int => {
                self.guess(var, Formula::FALSE, if is_declared { Relaxation::Function } else { Relaxation::Integer });
                return Ok(var);
            }
            _ if is_open == Formula::FALSE => return Ok(var),
            OutsideDomain::Zero | OutsideDomain::Irrelevant => Poly::zero(),
            OutsideDomain::Unknown if self.is_top_level(&call.args[0]) => {
                let args = vec![call.args[0].clone(), Poly::zero().into()];
                Poly::var(self.variable_of(Call { args, written: call.written[..1].to_vec(), ..call })?)
            }
            OutsideDomain::Unknown => {
                let is_defined = self.if_sure(&is_open.negated())?;
                self.guess(var, is_defined, Relaxation::Operator);
                return Ok(var);
            }
        };
        self.define_if_sure(&Formula::or([
            is_open.negated(),
            Formula::atom(&Poly::var(var).sub(&open_value), Signs::EQ),
        ]))?;
        Ok(var)
    }

    fn if_sure(&self, formula: &Formula) -> Res<Formula> {
        formula.map_literals(&mut |literal| {
            Ok(literal.as_atom().map_or_else(|| literal.clone(), |atom| self.atom(&atom.poly, atom.signs)))
        })
    }

    pub(super) fn define_if_sure(&mut self, definition: &Formula) -> Res<()> {
        self.define(self.if_sure(definition)?);
        Ok(())
    }

    /// A scope that is asserted may choose the variable as it likes, which loses no model. One that is denied has to
    /// leave out every atom on it, except where `is_sure` holds.
    fn guess(&mut self, var: Var, is_sure: Formula, cause: Relaxation) {
        self.relax(cause);
        if self.to.scopes[self.current].is_negated {
            self.sure_if.insert(var, is_sure);
        }
    }

    fn top_level_variable(&mut self, call: Call) -> Res<Var> {
        let key = (call.function, call.args.clone());
        if let Some(known) = self.to.applications.get(&key) {
            return Ok(known.var);
        }
        let (var, mut is_open) = (self.new_var_of(call.sort), is_open(&call));
        let mut definition = self.definition(&call, var, &is_open)?;
        if self.to.outside_domain != OutsideDomain::Unknown && matches!(call.function, Function::Operator(_)) {
            let is_zero = Formula::or([is_open.negated(), Formula::atom(&Poly::var(var), Signs::EQ)]);
            (definition, is_open) = (Formula::and([definition, is_zero]), Formula::FALSE);
        }
        if !self.to.is_parametric {
            self.define(definition.clone());
        }
        let Call { function, args, sort, written } = call;
        self.to.applications.insert(key, Application { function, args, var, sort, is_open, definition, written });
        Ok(var)
    }

    fn definition(&mut self, call: &Call, var: Var, is_open: &Formula) -> Res<Formula> {
        let op = match call.function {
            Function::Operator(op) if !op.is_transcendental() => op,
            Function::Operator(_) | Function::Declared(_) => return Ok(Formula::TRUE),
        };
        let result = Fraction::from(Poly::var(var));
        let compare = |a: &Fraction, signs: Signs, b: &Fraction| Formula::atom(&a.compare(b), signs);
        let sum = |a: Fraction, b: Poly| Fraction::sum(&[(Rational::ONE, a), (Rational::ONE, b.into())]);
        let (first, zero) = (&call.args[0], &Poly::zero().into());
        let defined = match op {
            Op::Div => compare(&result.mul(&call.args[1])?, Signs::EQ, first),
            Op::Root(degree) => {
                let signs = if degree.is_multiple_of(2) { Signs::GE } else { Signs::ALL };
                Formula::and([compare(&result, signs, zero), compare(&result.pow(degree)?, Signs::EQ, first)])
            }
            Op::Floor => {
                let next = sum(result.clone(), Poly::one())?;
                Formula::and([compare(&result, Signs::LE, first), compare(first, Signs::LT, &next)])
            }
            Op::IntDiv => {
                let remainder = self.variable_of(Call { function: MOD, ..call.clone() })?;
                compare(&sum(result.mul(&call.args[1])?, Poly::var(remainder))?, Signs::EQ, first)
            }
            Op::Mod => {
                let divisor = &call.args[1];
                let below =
                    |size: &Fraction| Formula::or([compare(size, Signs::LE, zero), compare(&result, Signs::LT, size)]);
                Formula::and([compare(&result, Signs::GE, zero), below(divisor), below(&divisor.negated())])
            }
            Op::RootOf(_)
            | that!(are_transcendental)
            | that!(give_truths)
            | that!(give_any_sort)
            | that!(give_polynomials) => {
                return Err(fault("an operator needs no variable"));
            }
        };
        Ok(Formula::and(defined.conjuncts().iter().map(|part| Formula::or([is_open.clone(), part.clone()]))))
    }
}

fn is_open(call: &Call) -> Formula {
    let Function::Operator(op) = call.function else { return Formula::TRUE };
    match op.row().domain.map(|domain| domain.region) {
        Some(Region::Signs(position, signs)) => Formula::atom(&call.args[position].num, !signs),
        Some(Region::Special) | None => Formula::FALSE,
    }
}
