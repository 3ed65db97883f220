//! The value of SMT-LIB text at a point, straight from the manual. It shares nothing with the solver.

mod elementary;
pub mod number;
mod transcendental;

use crate::support::items;
use number::{Number, fraction, pi_times, whole};
use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Where an unguarded quantifier is tried, and where the constants are. Every pole and end of a leaf is among them.
pub const GRID: [&str; 9] = ["0", "1", "(- 1)", "(- 2)", "2", "4", "0.5", "(- 0.5)", "0.25"];

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(Number),
    Truth(bool),
    Element(String),
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Eq, Ord)]
pub enum Missing {
    /// The term has no value.
    Undefined,
    /// The oracle cannot tell.
    Unsure,
}

pub type Outcome<T = Value> = Result<T, Missing>;

/// Where the open values come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Open {
    Excluded,
    /// They are the model's, and zero if it has none.
    Defined,
    Random,
}

#[derive(Clone, Debug)]
pub struct World {
    pub values: BTreeMap<String, Outcome>,
    /// The parameters and body of each function of a model.
    pub functions: BTreeMap<String, (Vec<String>, String)>,
    pub open: Open,
    /// Chooses the functions that have no definition.
    pub seed: usize,
}

fn sure<T>(value: Option<T>) -> Outcome<T> {
    value.ok_or(Missing::Unsure)
}

/// Kleene's `or` if `deciding` is true, and else his `and`.
fn junction(deciding: bool, parts: impl IntoIterator<Item = Outcome<bool>>) -> Outcome<bool> {
    let parts: Vec<_> = parts.into_iter().collect();
    let worst = parts.iter().filter_map(|part| part.err()).max();
    if parts.contains(&Ok(deciding)) { Ok(deciding) } else { worst.map_or(Ok(!deciding), Err) }
}

/// A short interval over whose ends the order differs, if it differs over the given ones.
pub fn crossing(order: impl Fn(f64) -> Option<Ordering>, mut low: f64, mut high: f64) -> Option<(f64, f64)> {
    let (below, above) = (order(low)?, order(high)?);
    if below == above {
        return None;
    }
    for _ in 0..50 {
        // The point is off centre, so that it seldom hits a simple root.
        let inner = low + 0.47 * (high - low);
        let Some(there) = order(inner) else { break };
        if there == below { low = inner } else { high = inner }
    }
    Some((low, high))
}

/// Whether two values may be the same, for all that the oracle can tell.
pub fn may_agree(a: Outcome, b: Outcome) -> bool {
    match (a, b) {
        (Err(Missing::Unsure), _) | (_, Err(Missing::Unsure)) => true,
        (Ok(Value::Number(a)), Ok(Value::Number(b))) => a.compare(&b).is_none_or(|order| order == Equal),
        (a, b) => a == b,
    }
}

impl World {
    pub fn of_model(model: &str, open: Open) -> World {
        let mut world = World { values: BTreeMap::new(), functions: BTreeMap::new(), open, seed: 0 };
        for definition in items(model) {
            let [_, name, parameters, _, body] = items(definition)[..] else { panic!("{model}") };
            let parameters: Vec<String> =
                items(parameters).iter().map(|parameter| items(parameter)[0].into()).collect();
            if parameters.is_empty() {
                world.values.insert(name.into(), world.value(body));
            } else {
                world.functions.insert(name.into(), (parameters, body.into()));
            }
        }
        world
    }

    pub fn with<'a>(&self, bindings: impl IntoIterator<Item = (&'a str, Outcome)>) -> World {
        let mut world = self.clone();
        world.values.extend(bindings.into_iter().map(|(name, value)| (name.to_owned(), value)));
        world
    }

    pub fn truth(&self, term: &str) -> Outcome<bool> {
        self.value(term)
            .map(|value| if let Value::Truth(truth) = value { truth } else { panic!("{term} is no condition") })
    }

    /// Whether the term is true; `None` if the oracle cannot tell.
    pub fn holds(&self, term: &str) -> Option<bool> {
        Some(self.truth(term)).filter(|truth| *truth != Err(Missing::Unsure)).map(|truth| truth == Ok(true))
    }

    pub fn number(&self, term: &str) -> Outcome<Number> {
        self.value(term)
            .map(|value| if let Value::Number(number) = value { number } else { panic!("{term} is no number") })
    }

    /// How the left side of an atom compares with the right.
    pub fn order_of(&self, atom: &str) -> Option<Ordering> {
        let parts = items(atom);
        self.number(parts[1]).ok()?.compare(&self.number(parts[2]).ok()?)
    }

    pub fn value(&self, term: &str) -> Outcome {
        if !term.starts_with('(') {
            return match term {
                "true" | "false" => Ok(Value::Truth(term == "true")),
                "pi" | "real.pi" => Ok(Value::Number(pi_times(fraction(1, 1)))),
                _ if let Some(number) = Number::parse(term) => Ok(Value::Number(number)),
                _ => self.values.get(term).unwrap_or_else(|| panic!("the oracle does not know {term}")).clone(),
            };
        }
        let parts = items(term);
        let (head, args) = (parts[0], &parts[1..]);
        let truths = || args.iter().map(|arg| self.truth(arg));
        let related = |a: &str, b: &str| self.related(head, a, b);
        let truth = match head {
            "as" => return Ok(Value::Element(args[0].into())),
            "let" => {
                let bindings =
                    items(args[0]).into_iter().map(|binding| (items(binding)[0], self.value(items(binding)[1])));
                return self.with(bindings).value(args[1]);
            }
            "ite" | "if" => return self.value(args[if self.truth(args[0])? { 1 } else { 2 }]),
            "root-of" => return self.root_of(items(args[0])[0], args[1], args[2]).map(Value::Number),
            "root-in" => return self.root_in(&items(args[0]), &items(args[1]), args[2]).map(Value::Number),
            "root-of-with-interval" => {
                let exact = |text: &&str| self.number(text).unwrap().exact().unwrap().clone();
                let coefficients: Vec<_> = items(args[0])[1..].iter().map(exact).collect();
                return Ok(Value::Number(Number::root_between(&coefficients, exact(&args[1]), exact(&args[2]))));
            }
            "exists" | "forall" => self.quantifier(head == "exists", &items(args[0]), args[1]),
            "not" => self.truth(args[0]).map(|truth| !truth),
            "and" | "or" => junction(head == "or", truths()),
            "=>" | "implies" => {
                junction(true, truths().enumerate().map(|(i, truth)| Ok(truth? == (i + 1 == args.len()))))
            }
            "=" | "iff" | "<" | "<=" | ">" | ">=" => {
                junction(false, args.windows(2).map(|pair| related(pair[0], pair[1])))
            }
            "distinct" | "xor" => {
                junction(false, (0..args.len()).flat_map(|i| (0..i).map(move |j| related(args[j], args[i]))))
            }
            _ => return self.apply(head, args, &self.all(args)?),
        };
        truth.map(Value::Truth)
    }

    fn all(&self, args: &[&str]) -> Outcome<Vec<Value>> {
        let values: Vec<Outcome> = args.iter().map(|arg| self.value(arg)).collect();
        values.iter().filter_map(|value| value.clone().err()).min().map_or_else(|| values.into_iter().collect(), Err)
    }

    fn related(&self, relation: &str, a: &str, b: &str) -> Outcome<bool> {
        let order = match &self.all(&[a, b])?[..] {
            [Value::Number(a), Value::Number(b)] => sure(a.compare(b))?,
            [a, b] if !relation.starts_with(['<', '>']) && std::mem::discriminant(a) == std::mem::discriminant(b) => {
                if a == b {
                    Equal
                } else {
                    Less
                }
            }
            _ => panic!("({relation} {a} {b}) is ill-sorted"),
        };
        let orders: &[Ordering] = match relation {
            "<" => &[Less],
            "<=" => &[Less, Equal],
            ">" => &[Greater],
            ">=" => &[Greater, Equal],
            "=" | "iff" => &[Equal],
            _ => &[Less, Greater],
        };
        Ok(orders.contains(&order))
    }

    /// The grid can only find a witness, unless a guard keeps the variable to a few values.
    fn quantifier(&self, is_existential: bool, bound: &[&str], body: &str) -> Outcome<bool> {
        let [name, sort] = items(bound[0])[..] else { panic!("{bound:?}") };
        let guards = [format!("(and (or (= {name} 0) (= {name} x))"), format!("(=> (or (= {name} 1) (= {name} y))")];
        let whole_guards = ["and", "=>"].map(|connective| format!("({connective} (<= (- 1) {name} 1)"));
        let kind = usize::from(!is_existential);
        let is_guarded = body.starts_with(&if sort == "Int" { &whole_guards } else { &guards }[kind]);
        let constants = ["x", "y"].into_iter().filter(|name| self.values.contains_key(*name));
        let places = if sort == "Int" { GRID[..6].to_vec() } else { GRID.into_iter().chain(constants).collect() };
        let cases = places.iter().map(|place| self.with([(name, self.value(place))]).truth(body));
        junction(is_existential, cases.chain((!is_guarded || bound.len() > 1).then_some(Err(Missing::Unsure))))
    }

    /// Only for the monic quadratic that the forms have.
    fn root_of(&self, name: &str, polynomial: &str, index: &str) -> Outcome<Number> {
        let at = |place: i64| self.with([(name, Ok(Value::Number(whole(place))))]).number(polynomial);
        let c = at(0)?;
        let b = at(1)?.add(&c.negated()).add(&whole(-1));
        for place in [-1, 2, 3] {
            let expected = whole(place * place).add(&b.mul(&whole(place))).add(&c);
            sure(at(place)?.compare(&expected).filter(|order| *order == Equal && index == "1"))?;
        }
        let discriminant = b.mul(&b).add(&c.mul(&whole(-4)));
        let has_two = sure(discriminant.sign())? == Greater;
        Ok(if has_two { discriminant.root(2).add(&b.negated()).mul(&whole(2).reciprocal()) } else { whole(0) })
    }

    /// A function that the theory leaves open.
    fn call(&self, name: &str, args: &[Value]) -> Outcome {
        if let Some((parameters, body)) = self.functions.get(name) {
            return self.with(parameters.iter().map(String::as_str).zip(args.iter().cloned().map(Ok))).value(body);
        }
        if self.open == Open::Defined && name.len() + usize::from(name == "/") > 1 {
            return Ok(Value::Number(whole(0)));
        }
        sure(args.iter().all(|arg| !matches!(arg, Value::Number(Number::Within(..)))).then_some(()))?;
        let mut hasher = DefaultHasher::new();
        (self.seed, name, format!("{args:?}")).hash(&mut hasher);
        let choice = hasher.finish() as usize;
        match name {
            "h" => Ok(Value::Element(format!("@U_{}", choice % 3))),
            "div" | "mod" => self.value(GRID[choice % 6]),
            _ => self.value(GRID[choice % GRID.len()]),
        }
    }

    fn outside(&self, name: &str, args: &[Number]) -> Outcome<Number> {
        if self.open == Open::Excluded {
            return Err(Missing::Undefined);
        }
        let value = self.call(name, &args.iter().cloned().map(Value::Number).collect::<Vec<_>>())?;
        if let Value::Number(number) = value { Ok(number) } else { panic!("{name} gives no number") }
    }

    fn divide(&self, name: &str, a: &Number, b: &Number) -> Outcome<Number> {
        let sign = whole(sure(b.sign())? as i64);
        if sign == whole(0) {
            return self.outside(name, &[a.clone(), b.clone()]);
        }
        let quotient = a.mul(&b.reciprocal());
        let euclidean = || sure(quotient.mul(&sign).floor()).map(|floor| floor.mul(&sign));
        match name {
            "/" => Ok(quotient.clone()),
            "div" => euclidean(),
            _ => Ok(a.add(&euclidean()?.mul(b).negated())),
        }
    }

    fn root(&self, radicand: &Number, degree: u32) -> Outcome<Number> {
        let is_outside = sure(radicand.sign())? == Less && degree.is_multiple_of(2);
        if is_outside {
            self.outside("root0", &[radicand.clone(), whole(degree.into())])
        } else {
            Ok(radicand.root(degree))
        }
    }

    fn power(&self, division: &str, base: &Number, exponent: &Number) -> Outcome<Number> {
        let exponent = exponent.exact().unwrap();
        let (count, degree) = (i32::try_from(exponent.numer()).unwrap(), u32::try_from(exponent.denom()).unwrap());
        let base = if degree == 1 { base.clone() } else { self.root(base, degree)? };
        let power = (0..count.abs()).fold(whole(1), |power, _| power.mul(&base));
        if count < 0 { self.divide(division, &whole(1), &power) } else { Ok(power) }
    }

    /// An operator or function that needs all its arguments.
    fn apply(&self, name: &str, written: &[&str], args: &[Value]) -> Outcome {
        if ["f", "g", "h"].contains(&name) {
            return self.call(name, args);
        }
        if name == "(_ at-most 1)" {
            return Ok(Value::Truth(args.iter().filter(|arg| **arg == Value::Truth(true)).count() <= 1));
        }
        let number =
            |arg: &Value| if let Value::Number(number) = arg { number.clone() } else { panic!("{name} of {arg:?}") };
        let numbers: Vec<Number> = args.iter().map(number).collect();
        let (first, mut rest) = (numbers[0].clone(), numbers[1..].iter());
        let with_sign_of =
            |value: Number, other: &Number| Ok(if sure(other.sign())? == Less { value.negated() } else { value });
        Ok(Value::Number(match name {
            "is_int" => return Ok(Value::Truth(sure(sure(first.floor())?.compare(&first))? == Equal)),
            "(_ divisible 2)" => return Ok(Value::Truth(self.divide("mod", &first, &whole(2))? == whole(0))),
            "+" => rest.fold(first, |sum, next| sum.add(next)),
            "-" if args.len() == 1 => first.negated(),
            "-" => rest.fold(first, |difference, next| difference.add(&next.negated())),
            "*" => rest.fold(first, |product, next| product.mul(next)),
            "/" | "div" | "mod" => rest.try_fold(first, |left, right| self.divide(name, &left, right))?,
            "rem" => with_sign_of(self.divide("mod", &first, &numbers[1])?, &numbers[1])?,
            "abs" => first.abs(),
            "max" => rest.fold(first, |best, next| best.max(next)),
            "min" => rest.fold(first.negated(), |best, next| best.max(&next.negated())).negated(),
            "to_real" => first,
            "to_int" => sure(first.floor())?,
            "sqrt" => self.root(&first, 2)?,
            "root" => self.root(&first, written[1].parse().unwrap())?,
            "**" if written[1].chars().all(|c| c.is_ascii_digit() || "(- )".contains(c)) => {
                self.power("div", &first, &numbers[1])?
            }
            "^" | "pow" | "**" => self.any_power(&first, &numbers[1], written[1])?,
            "real.pow" => self.real_power(&first, &numbers[1])?,
            "real.ipow" => self.whole_power(&first, &numbers[1])?,
            _ => self.named_function(name, &numbers)?,
        }))
    }
}
