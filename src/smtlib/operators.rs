//! The built-in functions.

use super::constants::{constant, exact_value};
use super::error::{Checked, quoted};
use super::open_values::{as_open_value, before_model, open_definition};
use super::sexp::Sexp;
use crate::algebra::{Algebraic, Int, Rational, Signs};
use crate::budget::Stop;
use crate::context::{Definition, Names};
use crate::symbolic::Exact;
use crate::term::{Arity, MAX_ROOT_DEGREE, Op, OperatorRow, Sort, Takes, TermId, Terms};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::LazyLock;

/// What the name of a function stands for.
#[derive(Clone, Copy)]
enum Meaning {
    /// An operator of the table. The others are written in terms of those.
    Plain(Op),
    /// The relation between each two neighbours.
    Chain(Signs),
    Distinct,
    Minus,
    Implies,
    Xor,
    Abs,
    /// The first of two arguments if their difference has one of these signs.
    Extreme(Signs),
    IsInt,
    Rem,
    Sqrt,
    Root,
    Power,
    /// As `Power`, but of integers it is an integer, as in SMT-LIB 2.7.
    StandardPower,
}

type Spelling = (Meaning, Arity, Takes);

const SHORTHANDS: [(&str, Spelling); 20] = {
    use {Arity::*, Meaning::*, Takes::*};
    [
        ("=", (Chain(Signs::EQ), AtLeast(2), Alike)),
        ("<", (Chain(Signs::LT), AtLeast(2), Numbers)),
        ("<=", (Chain(Signs::LE), AtLeast(2), Numbers)),
        (">", (Chain(Signs::GT), AtLeast(2), Numbers)),
        (">=", (Chain(Signs::GE), AtLeast(2), Numbers)),
        ("distinct", (Distinct, AtLeast(1), Alike)),
        ("-", (Minus, AtLeast(1), Numbers)),
        ("=>", (Implies, AtLeast(2), All(Sort::Bool))),
        ("implies", (Implies, AtLeast(2), All(Sort::Bool))),
        ("xor", (Xor, AtLeast(2), All(Sort::Bool))),
        ("abs", (Abs, Exactly(1), Numbers)),
        ("min", (Extreme(Signs::LE), AtLeast(2), Numbers)),
        ("max", (Extreme(Signs::GE), AtLeast(2), Numbers)),
        ("is_int", (IsInt, Exactly(1), Numbers)),
        ("rem", (Rem, Exactly(2), All(Sort::Int))),
        ("sqrt", (Sqrt, Exactly(1), Numbers)),
        ("root", (Root, Exactly(2), Numbers)),
        ("^", (Power, Exactly(2), Numbers)),
        ("pow", (Power, Exactly(2), Numbers)),
        ("**", (StandardPower, Exactly(2), Numbers)),
    ]
};

/// A shorthand takes the place of an operator with the same name, since it accepts more.
static SPELLINGS: LazyLock<FxHashMap<&str, Spelling>> = LazyLock::new(|| {
    let spellings = |op: Op| {
        let OperatorRow { names, arity, takes, .. } = op.row();
        names.iter().map(move |&name| (name, (Meaning::Plain(op), arity, takes)))
    };
    Op::plain().flat_map(spellings).chain(SHORTHANDS).collect()
});

pub type Argument<'a> = (Sexp<'a>, TermId);

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    SPELLINGS.keys().copied()
}

pub fn is_operator(name: &str) -> bool {
    SPELLINGS.contains_key(name)
}

pub fn check_sort(terms: &Terms, sexp: Sexp, term: TermId, sort: Sort) -> Checked<()> {
    if terms.sort(term).fits(sort) {
        return Ok(());
    }
    let [expected, found] = [sort, terms.shown_sort(term)].map(|sort| terms.sort_name(sort));
    let article = if expected.starts_with(['A', 'E', 'I', 'O']) { "an" } else { "a" };
    Err(sexp.fault(format!("expected {article} {expected} term, but {} is {found}", quoted(sexp.source()))))
}

/// What the name means, if the arguments suit it.
fn meaning(terms: &Terms, sexp: Sexp, name: &str, args: &[Argument]) -> Checked<Meaning> {
    let &(meaning, arity, takes) = SPELLINGS.get(name).ok_or_else(|| sexp.expected("a term"))?;
    let (fewest, is_exact) = match arity {
        Arity::Exactly(count) => (count, true),
        Arity::AtLeast(count) => (count, false),
        Arity::LeftAssociative => (2, false),
    };
    if args.len() < fewest || (is_exact && args.len() > fewest) {
        let (bound, plural) = (if is_exact { "" } else { "at least " }, if fewest == 1 { "" } else { "s" });
        return Err(sexp.fault(format!("{} takes {bound}{fewest} argument{plural}, not {}", quoted(name), args.len())));
    }
    if let Takes::Each(sorts) = takes {
        return args
            .iter()
            .zip(sorts)
            .try_for_each(|(&(arg, term), &sort)| check_sort(terms, arg, term, sort))
            .map(|()| meaning);
    }
    let (condition, alike) = args.split_at(usize::from(takes == Takes::Branches));
    condition.iter().try_for_each(|&(arg, term)| check_sort(terms, arg, term, Sort::Bool))?;
    let sort = match takes {
        Takes::All(sort) => sort,
        Takes::Alike | Takes::Branches if !terms.sort(alike[0].1).is_numeric() => terms.sort(alike[0].1),
        Takes::Alike | Takes::Branches | Takes::Numbers | Takes::Each(_) | Takes::Signature | Takes::Binders => {
            Sort::Real
        }
    };
    alike.iter().try_for_each(|&(arg, term)| check_sort(terms, arg, term, sort))?;
    Ok(meaning)
}

pub struct Operators<'a> {
    pub terms: &'a mut Terms,
    pub names: &'a Names,
}

impl Operators<'_> {
    #[inline(never)]
    pub fn apply(&mut self, sexp: Sexp, name: &str, args: &[Argument]) -> Checked<TermId> {
        let terms = &mut *self.terms;
        let mut ids: SmallVec<[TermId; 8]> = args.iter().map(|&(_, term)| term).collect();
        Ok(match meaning(terms, sexp, name, args)? {
            Meaning::Plain(op) if op.row().arity == Arity::LeftAssociative => {
                ids[1..].iter().try_fold(ids[0], |left, &right| self.modelled(op, &[left, right]))?
            }
            Meaning::Plain(op) => self.modelled(op, &ids)?,
            Meaning::Chain(signs) => {
                let link = |pair: &[TermId]| match signs {
                    Signs::EQ => terms.equal(pair[0], pair[1]),
                    _ => terms.apply(Op::Compare(signs), pair),
                };
                let links: SmallVec<[TermId; 4]> = ids.windows(2).map(link).collect();
                terms.apply(Op::And, &links)
            }
            Meaning::Minus => {
                let kept = usize::from(ids.len() > 1);
                ids[kept..].iter_mut().for_each(|id| *id = terms.apply(Op::Neg, &[*id]));
                terms.apply(Op::Add, &ids)
            }
            Meaning::Implies => {
                ids[..args.len() - 1].iter_mut().for_each(|id| *id = terms.not(*id));
                terms.apply(Op::Or, &ids)
            }
            Meaning::Xor => ids[1..].iter().fold(ids[0], |parity, &next| terms.differ(parity, next)),
            Meaning::Distinct => {
                let mut pairs = Vec::new();
                for (a, b) in (1..ids.len()).flat_map(|i| (0..i).map(move |j| (j, i))) {
                    terms.charge(20)?;
                    pairs.push(terms.differ(ids[a], ids[b]));
                }
                terms.apply(Op::And, &pairs)
            }
            Meaning::Abs => terms.abs(ids[0]),
            Meaning::Extreme(signs) => ids[1..].iter().fold(ids[0], |best, &next| terms.extreme(signs, best, next)),
            Meaning::IsInt => {
                let floor = terms.apply(Op::Floor, &ids);
                terms.equal(floor, ids[0])
            }
            Meaning::Rem => self.signed_remainder(ids[0], ids[1])?,
            Meaning::Sqrt => self.root(ids[0], 2)?,
            Meaning::Root => {
                let degree = constant(terms, args[1].0, ids[1])?;
                let degree = root_degree(degree.num()).filter(|_| degree.is_integer());
                let expected = format!("a whole degree from 1 to {MAX_ROOT_DEGREE}");
                self.root(ids[0], degree.ok_or_else(|| args[1].0.expected(&expected))?)?
            }
            Meaning::StandardPower
                if ids.iter().all(|&id| terms.sort(id) == Sort::Int)
                    && ids.iter().any(|&id| terms.is_meant_as_integer(id)) =>
            {
                let exponent = constant(terms, args[1].0, ids[1])?;
                let power = self.rational_power(ids[0], &exponent, Op::IntDiv)?;
                power.ok_or_else(|| args[1].0.expected("an exponent below 2^32"))?
            }
            Meaning::Power | Meaning::StandardPower => self.power(ids[0], ids[1])?,
        })
    }

    /// `((_ name index …) argument …)`: divisibility, and z3's counts of true arguments.
    pub fn apply_indexed(&mut self, sexp: Sexp, name: &str, indices: &[Sexp], args: &[Argument]) -> Checked<TermId> {
        let terms = &mut *self.terms;
        let numbers = indices.iter().map(|index| index.integer()).collect::<Checked<Vec<Rational>>>()?;
        if name == "divisible" {
            let ([divisor], &[(arg, term)]) = (&numbers[..], args) else {
                return Err(sexp.fault("the form is ((_ divisible NUMERAL) TERM)"));
            };
            if divisor.sign() <= 0 {
                return Err(indices[0].expected("a positive divisor"));
            }
            check_sort(terms, arg, term, Sort::Int)?;
            let [divisor, zero] = [divisor.clone(), Rational::ZERO].map(|number| terms.value(number, Sort::Int));
            let remainder = terms.apply(Op::Mod, &[term, divisor]);
            return Ok(terms.equal(remainder, zero));
        }
        let weights = if name.starts_with("pb") { args.len() } else { 0 };
        if numbers.len() != 1 + weights {
            return Err(sexp.fault(format!(
                "{} takes {} indices here, not {}",
                quoted(name),
                1 + weights,
                numbers.len()
            )));
        }
        let mut summands = Vec::new();
        for (position, &(arg, term)) in args.iter().enumerate() {
            check_sort(terms, arg, term, Sort::Bool)?;
            let choice =
                [term, terms.number(numbers.get(1 + position).cloned().unwrap_or(Rational::ONE)), terms.number(0)];
            summands.push(terms.apply(Op::Ite, &choice));
        }
        let sides = [terms.apply(Op::Add, &summands), terms.number(numbers[0].clone())];
        let signs = match name {
            "at-most" | "pble" => Signs::LE,
            "at-least" | "pbge" => Signs::GE,
            _ => Signs::EQ,
        };
        Ok(terms.apply(Op::Compare(signs), &sides))
    }

    /// A constant rational exponent means a power of a root, which an odd degree gives a negative base too.
    fn power(&mut self, base: TermId, exponent: TermId) -> Checked<TermId> {
        let written = match self.terms.rational(exponent) {
            Some(_) => Some(exponent),
            None => before_model(self.terms, self.names, exponent)?,
        };
        let value = written.map_or(Ok(None), |written| exact_value(self.terms, written))?;
        // An algebraic number past the limits may be a fraction, and then the power would mean something else.
        if matches!(&value, Some(Exact::Closed(expr)) if !expr.is_transcendental()) {
            return Err(Stop::TooLarge.into());
        }
        let Some(Exact::Algebraic(Algebraic::Rational(value))) = value else {
            let op = if self.terms.sort(exponent) == Sort::Int { Op::IntPower } else { Op::RealPower };
            return self.modelled(op, &[base, exponent]);
        };
        let Some(degree) = root_degree(value.den()) else { return self.modelled(Op::RealPower, &[base, exponent]) };
        if let Some(power) = self.rational_power(base, &value, Op::Div)? {
            return Ok(power);
        }
        let args = [self.root(base, degree)?, self.terms.value(Rational::from(value.num().clone()), Sort::Int)];
        self.modelled(Op::IntPower, &args)
    }

    /// A negative exponent divides 1 by the power, with the given operator. `None` if the exponent is past the limits.
    fn rational_power(&mut self, base: TermId, exponent: &Rational, division: Op) -> Checked<Option<TermId>> {
        let size = exponent.num().small().and_then(|n| u32::try_from(n.unsigned_abs()).ok());
        let Some((degree, size)) = root_degree(exponent.den()).zip(size) else { return Ok(None) };
        let base = if degree == 1 { base } else { self.root(base, degree)? };
        let power = self.terms.apply(Op::Pow(size), &[base]);
        if exponent.sign() >= 0 {
            return Ok(Some(power));
        }
        let one = self.terms.value(1, division.fixed_sort().unwrap_or(Sort::Real));
        self.modelled(division, &[one, power]).map(Some)
    }

    fn root(&mut self, radicand: TermId, degree: u32) -> Checked<TermId> {
        let root = self.terms.root(radicand, degree)?;
        if degree == 1 { Ok(root) } else { self.as_modelled(root) }
    }

    /// z3's `rem`, which has the sign of the divisor.
    fn signed_remainder(&mut self, dividend: TermId, divisor: TermId) -> Checked<TermId> {
        let remainder = self.modelled(Op::Mod, &[dividend, divisor])?;
        let choice = [self.terms.has_sign(divisor, Signs::LT), self.terms.apply(Op::Neg, &[remainder]), remainder];
        Ok(self.terms.apply(Op::Ite, &choice))
    }

    fn modelled(&mut self, op: Op, args: &[TermId]) -> Checked<TermId> {
        let term = self.terms.apply(op, args);
        if self.terms.may_leave_domain(op, args) { self.as_modelled(term) } else { Ok(term) }
    }

    /// A model that was read back defines the operator's values outside its domain. They hold for every spelling of it.
    fn as_modelled(&mut self, term: TermId) -> Checked<TermId> {
        let (op, terms) = (self.terms.op(term), &mut *self.terms);
        let Some(Definition { parameters, body, .. }) = open_definition(terms, self.names, op) else { return Ok(term) };
        let mut args = terms.args(term).to_vec();
        if let Op::Root(degree) = op {
            args.push(terms.value(i64::from(degree), Sort::Int));
        }
        let modelled = terms.instantiate(*body, parameters, &args)?;
        let modelled = as_open_value(terms, self.names, modelled);
        Ok(terms.or_outside(term, modelled))
    }
}

pub fn is_indexed_operator(name: &str) -> bool {
    matches!(name, "divisible" | "at-most" | "at-least" | "pble" | "pbge" | "pbeq")
}

fn root_degree(degree: &Int) -> Option<u32> {
    u32::try_from(degree.small()?).ok().filter(|degree| (1..=MAX_ROOT_DEGREE).contains(degree))
}
