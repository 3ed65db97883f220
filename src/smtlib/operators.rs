//! The built-in functions.

use super::constants::constant;
use super::error::{Checked, quoted};
use super::sexp::Sexp;
use crate::algebra::{Int, Rational, Signs};
use crate::context::names::{Definition, Names, Origin};
use crate::term::{MAX_ROOT_DEGREE, Op, Sort, TermId, Terms};
use smallvec::SmallVec;

const MANY: usize = usize::MAX;
const BOOL: Option<Sort> = Some(Sort::Bool);
const INT: Option<Sort> = Some(Sort::Int);
const REAL: Option<Sort> = Some(Sort::Real);

/// Name, fewest and most arguments, and their sort; `None` for any one sort. A script may give the names
/// from `/` on a meaning of its own, as a printed model does for `/`.
const OPERATORS: [(&str, usize, usize, Option<Sort>); 33] = [
    ("*", 1, MANY, REAL),
    ("+", 1, MANY, REAL),
    ("-", 1, MANY, REAL),
    ("and", 0, MANY, BOOL),
    ("or", 0, MANY, BOOL),
    ("not", 1, 1, BOOL),
    ("=", 2, MANY, None),
    ("<", 2, MANY, REAL),
    ("<=", 2, MANY, REAL),
    (">", 2, MANY, REAL),
    (">=", 2, MANY, REAL),
    ("=>", 2, MANY, BOOL),
    ("xor", 2, MANY, BOOL),
    ("distinct", 1, MANY, None),
    ("ite", 3, 3, None),
    ("/", 2, MANY, REAL),
    ("^", 2, 2, REAL),
    ("pow", 2, 2, REAL),
    ("**", 2, 2, REAL),
    ("abs", 1, 1, REAL),
    ("to_real", 1, 1, REAL),
    ("to_int", 1, 1, REAL),
    ("is_int", 1, 1, REAL),
    ("div", 2, MANY, INT),
    ("mod", 2, 2, INT),
    ("rem", 2, 2, INT),
    ("sqrt", 1, 1, REAL),
    ("root", 2, 2, REAL),
    ("min", 2, MANY, REAL),
    ("max", 2, MANY, REAL),
    ("implies", 2, MANY, BOOL),
    ("iff", 2, 2, BOOL),
    ("if", 3, 3, None),
];

/// The function by which a model gives the even roots of negative numbers.
pub const OPEN_ROOT: &str = "root0";

pub type Argument<'a> = (Sexp<'a>, TermId);

pub fn names<'a>() -> impl Iterator<Item = &'a str> {
    OPERATORS.iter().map(|operator| operator.0)
}

pub fn is_operator(name: &str) -> bool {
    names().any(|own| own == name)
}

pub fn check_sort(terms: &Terms, sexp: Sexp, term: TermId, sort: Sort) -> Checked<()> {
    if terms.sort(term).fits(sort) {
        return Ok(());
    }
    let [expected, found] = [sort, terms.shown_sort(term)].map(|sort| terms.sort_name(sort));
    let article = if expected.starts_with(['A', 'E', 'I', 'O']) { "an" } else { "a" };
    Err(sexp.fault(format!("expected {article} {expected} term, but {} is {found}", quoted(sexp.source()))))
}

fn check_arguments(terms: &Terms, sexp: Sexp, name: &str, args: &[Argument]) -> Checked<()> {
    let &(_, fewest, most, sort) =
        OPERATORS.iter().find(|operator| operator.0 == name).ok_or_else(|| sexp.expected("a term"))?;
    if args.len() < fewest || args.len() > most {
        let (bound, plural) = (if most == MANY { "at least " } else { "" }, if fewest == 1 { "" } else { "s" });
        return Err(sexp.fault(format!("{} takes {bound}{fewest} argument{plural}, not {}", quoted(name), args.len())));
    }
    let (condition, alike) = args.split_at(usize::from(name == "ite" || name == "if"));
    condition.iter().try_for_each(|&(arg, term)| check_sort(terms, arg, term, Sort::Bool))?;
    let first_sort = || Some(terms.sort(alike[0].1)).filter(|sort| !sort.is_numeric()).unwrap_or(Sort::Real);
    alike.iter().try_for_each(|&(arg, term)| check_sort(terms, arg, term, sort.unwrap_or_else(first_sort)))
}

pub struct Operators<'a> {
    pub terms: &'a mut Terms,
    pub names: &'a Names,
}

impl Operators<'_> {
    #[inline(never)]
    pub fn apply(&mut self, sexp: Sexp, name: &str, args: &[Argument]) -> Checked<TermId> {
        check_arguments(self.terms, sexp, name, args)?;
        let terms = &mut *self.terms;
        let mut ids: SmallVec<[TermId; 8]> = args.iter().map(|&(_, term)| term).collect();
        let mut chain = |link: &dyn Fn(&mut Terms, &[TermId]) -> TermId| {
            let links: SmallVec<[TermId; 4]> = ids.windows(2).map(|pair| link(terms, pair)).collect();
            terms.apply(Op::And, &links)
        };
        let mut compare = |signs: Signs| chain(&|terms, pair| terms.apply(Op::Compare(signs), pair));
        Ok(match name {
            "<" => compare(Signs::LT),
            "<=" => compare(Signs::LE),
            ">" => compare(Signs::GT),
            ">=" => compare(Signs::GE),
            "=" | "iff" => chain(&|terms, pair| terms.equal(pair[0], pair[1])),
            "*" => terms.apply(Op::Mul, &ids),
            "+" => terms.apply(Op::Add, &ids),
            "-" => {
                let kept = usize::from(ids.len() > 1);
                ids[kept..].iter_mut().for_each(|id| *id = terms.apply(Op::Neg, &[*id]));
                terms.apply(Op::Add, &ids)
            }
            "/" => ids[1..].iter().fold(ids[0], |quotient, &divisor| terms.apply(Op::Div, &[quotient, divisor])),
            "div" => ids[1..].iter().fold(ids[0], |quotient, &divisor| terms.apply(Op::IntDiv, &[quotient, divisor])),
            "mod" => terms.apply(Op::Mod, &ids),
            "and" => terms.apply(Op::And, &ids),
            "or" => terms.apply(Op::Or, &ids),
            "not" => terms.not(ids[0]),
            "=>" | "implies" => {
                ids[..args.len() - 1].iter_mut().for_each(|id| *id = terms.not(*id));
                terms.apply(Op::Or, &ids)
            }
            "xor" => ids[1..].iter().fold(ids[0], |parity, &next| terms.differ(parity, next)),
            "distinct" => {
                let mut pairs = Vec::new();
                for (a, b) in (1..ids.len()).flat_map(|i| (0..i).map(move |j| (j, i))) {
                    terms.charge(20)?;
                    pairs.push(terms.differ(ids[a], ids[b]));
                }
                terms.apply(Op::And, &pairs)
            }
            "ite" | "if" => terms.apply(Op::Ite, &ids),
            "abs" => terms.abs(ids[0]),
            "min" => ids[1..].iter().fold(ids[0], |least, &next| terms.extreme(Signs::LE, least, next)),
            "max" => ids[1..].iter().fold(ids[0], |greatest, &next| terms.extreme(Signs::GE, greatest, next)),
            "to_real" => terms.apply(Op::ToReal, &ids),
            "to_int" => terms.apply(Op::Floor, &ids),
            "is_int" => {
                let floor = terms.apply(Op::Floor, &ids);
                terms.equal(floor, ids[0])
            }
            "rem" => self.signed_remainder(ids[0], ids[1])?,
            "sqrt" => self.root(ids[0], 2)?,
            "root" => {
                let degree = constant(terms, args[1].0, ids[1])?;
                let degree = root_degree(degree.num()).filter(|_| degree.is_integer());
                let expected = format!("a whole degree from 1 to {MAX_ROOT_DEGREE}");
                self.root(ids[0], degree.ok_or_else(|| args[1].0.expected(&expected))?)?
            }
            _ => self.power(ids[0], args[1])?,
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

    fn power(&mut self, base: TermId, (sexp, exponent): Argument) -> Checked<TermId> {
        let exponent = constant(self.terms, sexp, exponent)?;
        let degree = root_degree(exponent.den()).ok_or_else(|| {
            sexp.fault(format!(
                "the exponent {} has a denominator above the limit of {MAX_ROOT_DEGREE}",
                quoted(sexp.source())
            ))
        })?;
        let size = exponent.num().small().and_then(|n| u32::try_from(n.unsigned_abs()).ok());
        let size = size.ok_or_else(|| sexp.expected("an exponent whose numerator is below 2^32"))?;
        let base = if degree == 1 { base } else { self.root(base, degree)? };
        let power = self.terms.apply(Op::Pow(size), &[base]);
        if exponent.sign() >= 0 {
            return Ok(power);
        }
        let args = [self.terms.number(1), power];
        let reciprocal = self.terms.apply(Op::Div, &args);
        self.as_modelled(reciprocal, "/", &args, (power, Signs::EQ))
    }

    fn root(&mut self, radicand: TermId, degree: u32) -> Checked<TermId> {
        let root = self.terms.root(radicand, degree)?;
        if degree % 2 == 1 || self.terms.constant(root).is_some() {
            return Ok(root);
        }
        let args = [self.terms.coerce(radicand, Sort::Real), self.terms.value(i64::from(degree), Sort::Int)];
        self.as_modelled(root, OPEN_ROOT, &args, (radicand, Signs::LT))
    }

    /// z3's `rem`, which has the sign of the divisor.
    fn signed_remainder(&mut self, dividend: TermId, divisor: TermId) -> Checked<TermId> {
        let args = [dividend, divisor];
        let remainder = self.terms.apply(Op::Mod, &args);
        let remainder = self.as_modelled(remainder, "mod", &args, (divisor, Signs::EQ))?;
        let zero = self.terms.value(0, Sort::Int);
        let is_negative = self.terms.apply(Op::Compare(Signs::LT), &[divisor, zero]);
        let negated = self.terms.apply(Op::Neg, &[remainder]);
        Ok(self.terms.apply(Op::Ite, &[is_negative, negated, remainder]))
    }

    /// A model that was read back defines `name` to give the operator's values outside its domain, which is where the
    /// tested term has these signs. They hold for every spelling of the operator.
    fn as_modelled(
        &mut self,
        term: TermId,
        name: &str,
        args: &[TermId],
        (tested, signs): (TermId, Signs),
    ) -> Checked<TermId> {
        let terms = &mut *self.terms;
        let fits = |Definition { origin, parameters, body, .. }: &&Definition| {
            let takes = |(&parameter, &arg): (&TermId, &TermId)| terms.sort(arg).fits(terms.sort(parameter));
            let is_open_root =
                name != OPEN_ROOT || parameters.last().is_some_and(|&last| terms.sort(last) == Sort::Int);
            *origin == Origin::Defined
                && is_open_root
                && parameters.len() == args.len()
                && parameters.iter().zip(args).all(takes)
                && terms.sort(*body) == terms.sort(term)
        };
        let Some(definition) = self.names.symbols.get(name).filter(fits) else { return Ok(term) };
        let modelled = terms.instantiate(definition.body, &definition.parameters, args)?;
        let zero = terms.value(0, terms.sort(tested));
        let is_outside = terms.apply(Op::Compare(signs), &[tested, zero]);
        Ok(terms.apply(Op::Ite, &[is_outside, modelled, term]))
    }
}

pub fn is_indexed_operator(name: &str) -> bool {
    matches!(name, "divisible" | "at-most" | "at-least" | "pble" | "pbge" | "pbeq")
}

fn root_degree(degree: &Int) -> Option<u32> {
    u32::try_from(degree.small()?).ok().filter(|degree| (1..=MAX_ROOT_DEGREE).contains(degree))
}
