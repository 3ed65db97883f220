//! The built-in functions, in terms of the core operators. A proof names what comes out, so each has to be taken apart
//! exactly as "Reading a script" in docs/proof-format.md says.

use super::constants::rational;
use super::limits::{Res, require, room_for};
use super::numbers::{Int, Signs};
use super::problem::MAX_ROOT_DEGREE;
use super::sexp::{Sexp, quoted};
use super::terms::{Op, Opaque, Sort, Term, Terms};
use std::ops::RangeInclusive;

/// The sorts of an operator's arguments.
#[derive(Clone, Copy)]
enum Takes {
    All(Sort),
    /// Any one sort, where integers and reals may mix.
    Alike,
    ConditionAndAlike,
}

fn signature(name: &str) -> Option<(RangeInclusive<usize>, Takes)> {
    const MANY: usize = usize::MAX;
    let [bool, int, real] = [Sort::Bool, Sort::Int, Sort::Real].map(Takes::All);
    Some(match name {
        "and" | "or" => (0..=MANY, bool),
        "not" => (1..=1, bool),
        "=>" | "implies" | "xor" => (2..=MANY, bool),
        "iff" => (2..=2, bool),
        "=" => (2..=MANY, Takes::Alike),
        "distinct" => (1..=MANY, Takes::Alike),
        "ite" | "if" => (3..=3, Takes::ConditionAndAlike),
        "+" | "-" | "*" => (1..=MANY, real),
        "/" | "<" | "<=" | ">" | ">=" | "min" | "max" => (2..=MANY, real),
        "^" | "pow" | "**" | "root" => (2..=2, real),
        "abs" | "sqrt" | "to_real" | "to_int" | "is_int" => (1..=1, real),
        "div" => (2..=MANY, int),
        "mod" | "rem" => (2..=2, int),
        _ => return transcendental_arity(name).map(|count| (count..=count, real)),
    })
}

fn transcendental_arity(name: &str) -> Option<usize> {
    match name {
        "ln" | "asin" | "acos" | "atan" | "asinh" | "acosh" | "atanh" => Some(1),
        "atan2" | "real.pow" | "real.ipow" => Some(2),
        _ => match name.strip_prefix("real.").unwrap_or(name) {
            "pi" => Some(0),
            "exp" | "log" | "sin" | "cos" | "tan" | "sec" | "csc" | "cot" | "sinh" | "cosh" | "tanh" => Some(1),
            "arcsin" | "arccos" | "arctan" | "arcsinh" | "arccosh" | "arctanh" => Some(1),
            "arctan2" => Some(2),
            _ => None,
        },
    }
}

pub fn is_operator(name: &str) -> bool {
    signature(name).is_some()
}

/// Whether no script can declare the name. It can declare those of the other operators.
pub fn is_built_in(name: &str) -> bool {
    matches!(name, "true" | "false" | "and" | "or" | "not" | "=>" | "xor" | "=" | "distinct" | "ite")
        || matches!(name, "*" | "+" | "-" | "<" | "<=" | ">" | ">=")
}

pub fn is_indexed_operator(name: &str) -> bool {
    matches!(name, "divisible" | "at-most" | "at-least" | "pble" | "pbge" | "pbeq")
}

fn root_degree(degree: &Int) -> Res<u32> {
    let degree = u32::try_from(degree).ok().filter(|degree| (1..=MAX_ROOT_DEGREE).contains(degree));
    degree.ok_or_else(|| "the degree of a root is not from 1 to 1,000".into())
}

impl<'a> Terms<'a> {
    fn check_arguments(&self, name: &str, args: &[Term]) -> Res<()> {
        let (count, takes) = signature(name).ok_or_else(|| format!("{} is not declared", quoted(name)))?;
        if !count.contains(&args.len()) {
            return Err(format!("{name} has the wrong number of arguments"));
        }
        let alike = |first: Term| if self.sort(first) == Sort::Int { Sort::Real } else { self.sort(first) };
        let (sort, args) = match takes {
            Takes::All(sort) => (sort, args),
            Takes::Alike => (alike(args[0]), args),
            Takes::ConditionAndAlike => {
                self.expect(args[0], Sort::Bool)?;
                (alike(args[1]), &args[1..])
            }
        };
        args.iter().try_for_each(|&arg| self.expect(arg, sort))
    }

    /// `has_integers` says whether the script has.
    #[inline(never)]
    pub fn operator(&mut self, name: &str, args: &[Term], has_integers: bool) -> Res<Term> {
        self.check_arguments(name, args)?;
        match name {
            "and" => self.boolean(Op::And, args),
            "or" => self.boolean(Op::Or, args),
            "not" => self.boolean(Op::Not, args),
            "=>" | "implies" => self.implication(args),
            "xor" => self.fold(args, |terms, odd, next| terms.relation(Signs::NONZERO, odd, next)),
            "=" | "iff" => self.chain(Signs::ZERO, args),
            "<" => self.chain(Signs::of(-1), args),
            "<=" => self.chain(Signs::AT_MOST_ZERO, args),
            ">" => self.chain(Signs::of(1), args),
            ">=" => self.chain(Signs::AT_LEAST_ZERO, args),
            "distinct" => self.distinct(args),
            "ite" | "if" => self.ite(args[0], args[1], args[2]),
            "+" => self.arithmetic(Op::Add, args),
            "-" => self.difference(args),
            "*" => self.arithmetic(Op::Mul, args),
            "/" => self.fold(args, |terms, left, next| terms.make(Op::Div, Sort::Real, &[left, next])),
            "abs" => self.abs(args[0]),
            "min" => self.fold(args, |terms, best, next| terms.extreme(Signs::AT_MOST_ZERO, best, next)),
            "max" => self.fold(args, |terms, best, next| terms.extreme(Signs::AT_LEAST_ZERO, best, next)),
            "to_real" => self.coerce(args[0], Sort::Real),
            "sqrt" => self.make(Op::Root(2), Sort::Real, args),
            "root" => {
                let degree = rational(self, args[1])?;
                require(degree.is_integer(), "the degree of a root is not whole")?;
                self.make(Op::Root(root_degree(degree.numer())?), Sort::Real, &args[..1])
            }
            "**" if self.is_integer_quotient(args[0], args[1], has_integers)? => {
                self.make(Op::Opaque(Opaque::IntegerOperator), Sort::Int, args)
            }
            "^" | "pow" | "**" => self.power(args[0], args[1]),
            "to_int" | "div" | "mod" | "rem" => self.make(Op::Opaque(Opaque::IntegerOperator), Sort::Int, args),
            "is_int" => self.boolean(Op::Opaque(Opaque::IntegerOperator), args),
            "real.ipow" => self.expect(args[1], Sort::Int).and_then(|()| self.transcendental(args)),
            _ if transcendental_arity(name).is_some() => self.transcendental(args),
            _ => Err(format!("{name} is not supported")),
        }
    }

    pub fn transcendental(&mut self, args: &[Term]) -> Res<Term> {
        self.make(Op::Opaque(Opaque::Transcendental), Sort::Real, args)
    }

    /// Groups to the left. There is at least one argument.
    fn fold(&mut self, args: &[Term], step: impl Fn(&mut Self, Term, Term) -> Res<Term>) -> Res<Term> {
        args[1..].iter().try_fold(args[0], |left, &next| step(self, left, next))
    }

    fn implication(&mut self, args: &[Term]) -> Res<Term> {
        let mut parts = args.to_vec();
        for premise in &mut parts[..args.len() - 1] {
            *premise = self.boolean(Op::Not, &[*premise])?;
        }
        self.boolean(Op::Or, &parts)
    }

    /// Booleans are only ever equal or different.
    fn relation(&mut self, signs: Signs, a: Term, b: Term) -> Res<Term> {
        if self.sort(a) != Sort::Bool {
            return self.boolean(Op::Compare(signs), &[a, b]);
        }
        let are_equal = self.boolean(Op::Iff, &[a, b])?;
        if signs == Signs::ZERO { Ok(are_equal) } else { self.boolean(Op::Not, &[are_equal]) }
    }

    fn chain(&mut self, signs: Signs, args: &[Term]) -> Res<Term> {
        let links = args.windows(2).map(|pair| self.relation(signs, pair[0], pair[1])).collect::<Res<Vec<Term>>>()?;
        self.boolean(Op::And, &links)
    }

    fn distinct(&mut self, args: &[Term]) -> Res<Term> {
        room_for(args.len().saturating_mul(args.len()))?;
        let pairs = (0..args.len()).flat_map(|later| (0..later).map(move |earlier| (args[earlier], args[later])));
        let apart = pairs.map(|(a, b)| self.relation(Signs::NONZERO, a, b)).collect::<Res<Vec<Term>>>()?;
        self.boolean(Op::And, &apart)
    }

    fn ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Res<Term> {
        let sort = if self.sort(then) == self.sort(otherwise) { self.sort(then) } else { Sort::Real };
        self.make(Op::Ite, sort, &[condition, then, otherwise])
    }

    /// An operator that gives an integer for integers.
    fn arithmetic(&mut self, op: Op<'a>, args: &[Term]) -> Res<Term> {
        let is_integer = args.iter().all(|&arg| self.sort(arg) == Sort::Int);
        self.make(op, if is_integer { Sort::Int } else { Sort::Real }, args)
    }

    fn difference(&mut self, args: &[Term]) -> Res<Term> {
        if args.len() == 1 {
            return self.arithmetic(Op::Neg, args);
        }
        let mut summands = args.to_vec();
        for summand in &mut summands[1..] {
            *summand = self.arithmetic(Op::Neg, &[*summand])?;
        }
        self.arithmetic(Op::Add, &summands)
    }

    fn abs(&mut self, term: Term) -> Res<Term> {
        let (zero, negated) = (self.number("0")?, self.arithmetic(Op::Neg, &[term])?);
        let is_negative = self.relation(Signs::of(-1), term, zero)?;
        self.ite(is_negative, negated, term)
    }

    fn extreme(&mut self, signs: Signs, best: Term, next: Term) -> Res<Term> {
        let stays = self.relation(signs, best, next)?;
        self.ite(stays, best, next)
    }

    /// Whether `**` is SMT-LIB's power of integers with a negative exponent, which is a `div`. Any other is the real power.
    /// Numerals alone are integers only in a script that has some.
    fn is_integer_quotient(&self, base: Term, exponent: Term, has_integers: bool) -> Res<bool> {
        let are_integers = self.sort(base) == Sort::Int && self.sort(exponent) == Sort::Int;
        if !are_integers || *rational(self, exponent)?.numer() >= Int::ZERO {
            return Ok(false);
        }
        let is_integer = |part: Term| match self.op(part) {
            Op::Constant(_) | Op::Variable(_) => self.sort(part) == Sort::Int,
            op => matches!(op, Op::Opaque(_)),
        };
        Ok(has_integers || self.parts(base, |_| true)?.into_iter().any(is_integer))
    }

    fn power(&mut self, base: Term, written: Term) -> Res<Term> {
        let Ok(exponent) = rational(self, written) else { return self.transcendental(&[base, written]) };
        let (Ok(size), Ok(degree)) = (u32::try_from(exponent.numer().magnitude()), root_degree(exponent.denom()))
        else {
            return self.transcendental(&[base, written]);
        };
        let root = match degree {
            1 => base,
            degree => self.make(Op::Root(degree), Sort::Real, &[base])?,
        };
        let power = self.arithmetic(Op::Power(size), &[root])?;
        if *exponent.numer() >= Int::ZERO {
            return Ok(power);
        }
        let one = self.number("1")?;
        self.make(Op::Div, Sort::Real, &[one, power])
    }

    /// `((_ name index …) argument …)`: divisibility, and z3's counts of true arguments.
    #[inline(never)]
    pub fn indexed_operator(&mut self, name: &str, indices: &[Sexp<'a>], args: &[Term]) -> Res<Term> {
        let indices = indices.iter().map(|index| self.index(index)).collect::<Res<Vec<Term>>>()?;
        let weights = if name.starts_with("pb") { args.len() } else { 0 };
        require(indices.len() == 1 + weights, "an operator has the wrong number of indices")?;
        if name == "divisible" {
            let &[dividend] = args else { return Err("divisible has the wrong number of arguments".into()) };
            require(*rational(self, indices[0])?.numer() > Int::ZERO, "a divisor is not positive")?;
            self.expect(dividend, Sort::Int)?;
            return self.boolean(Op::Opaque(Opaque::IntegerOperator), args);
        }
        let (zero, one, mut summands) = (self.number("0")?, self.number("1")?, Vec::new());
        for (position, &arg) in args.iter().enumerate() {
            self.expect(arg, Sort::Bool)?;
            summands.push(self.ite(arg, indices.get(1 + position).copied().unwrap_or(one), zero)?);
        }
        let signs = match name {
            "at-most" | "pble" => Signs::AT_MOST_ZERO,
            "at-least" | "pbge" => Signs::AT_LEAST_ZERO,
            _ => Signs::ZERO,
        };
        let count = self.arithmetic(Op::Add, &summands)?;
        self.relation(signs, count, indices[0])
    }

    /// A whole number, which z3 may write as `(- 1)`.
    fn index(&mut self, sexp: &Sexp<'a>) -> Res<Term> {
        let index = match sexp {
            Sexp::Number(digits) => self.number(digits)?,
            Sexp::List(items) if let [Sexp::Bare("-"), Sexp::Number(digits)] = items[..] => {
                let size = self.number(digits)?;
                self.arithmetic(Op::Neg, &[size])?
            }
            _ => return Err("expected a numeral".into()),
        };
        self.expect(index, Sort::Int).map(|()| index)
    }
}
