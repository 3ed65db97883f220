//! The nodes of expressions. Equal expressions are one node, in all threads, so a value outlives the solver that found it.

use super::{Curve, System, Values};
use crate::algebra::{Algebraic, Elementary, Interval, Rational, Signs, Var};
use crate::budget::{Res, charge, count_ticks, recurse};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, LazyLock, Mutex, PoisonError, Weak};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Number(Algebraic),
    Pi,
    Var(Var),
    /// One coordinate of the system's solution.
    Solution(Arc<System>, usize),
    /// It has a value nowhere.
    Undefined,
    /// A weight for each argument, and a constant. No argument is a sum or a rational number.
    Sum(Box<[Rational]>, Rational),
    /// An exponent for each argument. A sum among them has 1 for its first weight.
    Product(Box<[i32]>),
    /// The real root of this degree, the non-negative one if there are two.
    Root(u32),
    Call(Elementary),
    Abs,
    Floor,
    Ite,
    /// The condition that the argument has one of these signs.
    Atom(Signs),
    And,
    Or,
}

struct Node {
    head: Head,
    args: Box<[Expr]>,
    hash: u64,
    size: u32,
    vars: SmallVec<[Var; 4]>,
    range: Interval,
    signs: Signs,
    is_transcendental: bool,
    has_choice: bool,
}

/// A long chain must not be dropped by recursion.
impl Drop for Node {
    fn drop(&mut self) {
        let mut open = std::mem::take(&mut self.args).into_vec();
        while let Some(Expr(node)) = open.pop() {
            if let Some(mut node) = Arc::into_inner(node) {
                open.extend(std::mem::take(&mut node.args));
            }
        }
    }
}

/// A real expression, or a condition.
#[derive(Clone)]
pub struct Expr(Arc<Node>);

pub type Rewrites = FxHashMap<Expr, Expr>;

#[derive(Default)]
struct Table {
    nodes: FxHashMap<u64, SmallVec<[Weak<Node>; 1]>>,
    /// Dead entries are swept out once there are so many entries.
    sweep_at: usize,
}

static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(Mutex::default);

impl Expr {
    /// The arguments have to be in normal form for this head.
    pub(super) fn intern(head: Head, args: Vec<Expr>) -> Expr {
        count_ticks(25 + 8 * args.len());
        let mut hasher = DefaultHasher::new();
        (&head, &args).hash(&mut hasher);
        let hash = hasher.finish();
        let mut table = TABLE.lock().unwrap_or_else(PoisonError::into_inner);
        if table.nodes.len() > table.sweep_at {
            table.nodes.retain(|_, bucket| bucket.iter().any(|node| node.strong_count() > 0));
            table.sweep_at = 2 * table.nodes.len() + 4096;
        }
        let bucket = table.nodes.entry(hash).or_default();
        if let Some(node) = bucket.iter().filter_map(Weak::upgrade).find(|own| own.head == head && *own.args == *args) {
            return Expr(node);
        }
        let node = Arc::new(Node::new(head, args, hash));
        bucket.retain(|node| node.strong_count() > 0);
        bucket.push(Arc::downgrade(&node));
        Expr(node)
    }

    /// As `intern`, for a real expression that may turn out to be zero or undefined everywhere.
    pub(super) fn real(head: Head, args: Vec<Expr>) -> Expr {
        let expr = Expr::intern(head, args);
        match expr.signs() {
            Signs::NONE => Expr::undefined(),
            Signs::EQ => 0.into(),
            _ => expr,
        }
    }

    pub fn number(value: impl Into<Algebraic>) -> Expr {
        Expr::intern(Head::Number(value.into()), vec![])
    }

    pub fn pi() -> Expr {
        Expr::intern(Head::Pi, vec![])
    }

    pub fn var(var: Var) -> Expr {
        Expr::intern(Head::Var(var), vec![])
    }

    pub fn undefined() -> Expr {
        Expr::intern(Head::Undefined, vec![])
    }

    pub fn head(&self) -> &Head {
        &self.0.head
    }

    pub fn args(&self) -> &[Expr] {
        &self.0.args
    }

    /// The number of nodes, written out as a tree.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    /// In ascending order.
    pub fn vars(&self) -> &[Var] {
        &self.0.vars
    }

    pub fn has(&self, var: Var) -> bool {
        self.0.vars.binary_search(&var).is_ok()
    }

    pub fn is_closed(&self) -> bool {
        self.0.vars.is_empty()
    }

    /// Holds every value that the expression takes.
    pub fn range(&self) -> Interval {
        self.0.range
    }

    /// Holds the sign of every value that the expression takes.
    pub fn signs(&self) -> Signs {
        self.0.signs
    }

    /// Whether it holds π, a transcendental function or the solution of a system.
    pub fn is_transcendental(&self) -> bool {
        self.0.is_transcendental
    }

    /// Whether it holds a condition, an absolute value or a floor.
    pub fn has_choice(&self) -> bool {
        self.0.has_choice
    }

    pub fn is_undefined(&self) -> bool {
        *self.head() == Head::Undefined
    }

    pub fn as_number(&self) -> Option<&Algebraic> {
        if let Head::Number(value) = self.head() { Some(value) } else { None }
    }

    pub fn rational(&self) -> Option<&Rational> {
        self.as_number()?.rational()
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Head::Var(var) = self.head() { Some(*var) } else { None }
    }

    pub fn as_call(&self) -> Option<(Elementary, &Expr)> {
        if let Head::Call(function) = self.head() { Some((*function, &self.args()[0])) } else { None }
    }

    /// The roots and the parts under them that `enter` admits, each after its arguments.
    pub fn parts_of(roots: &[Expr], enter: impl Fn(&Expr) -> bool) -> Vec<Expr> {
        let (mut seen, mut parts) = (FxHashSet::default(), Vec::new());
        let mut open: Vec<(&Expr, bool)> = roots.iter().rev().map(|root| (root, false)).collect();
        while let Some((next, is_entered)) = open.pop() {
            count_ticks(3);
            if is_entered {
                parts.push(next.clone());
            } else if seen.insert(next) {
                open.push((next, true));
                open.extend(next.args().iter().rev().filter(|_| enter(next)).map(|arg| (arg, false)));
            }
        }
        parts
    }

    pub fn parts(&self) -> Vec<Expr> {
        Expr::parts_of(std::slice::from_ref(self), |_| true)
    }

    /// The same operation on other arguments.
    pub fn with_args(&self, args: Vec<Expr>) -> Res<Expr> {
        Ok(match self.head() {
            _ if args == self.args() => self.clone(),
            Head::Number(_) | Head::Pi | Head::Var(_) | Head::Solution(..) | Head::Undefined => self.clone(),
            Head::Sum(weights, constant) => Expr::linear(weights.iter().cloned().zip(args), constant.clone()),
            Head::Product(exponents) => Expr::product(args.into_iter().zip(exponents.iter().copied()))?,
            Head::Root(degree) => args[0].root(*degree)?,
            Head::Call(function) => args[0].call(*function)?,
            Head::Abs => args[0].abs(),
            Head::Floor => args[0].floor(),
            Head::Ite => Expr::ite(&args[0], &args[1], &args[2]),
            Head::Atom(signs) => args[0].has_sign(*signs),
            Head::And => Expr::and(args),
            Head::Or => Expr::or(args),
        })
    }

    /// Replaces the keys of `done`, which also collects the results. `adjust` sees each part that `enter` admits, once
    /// its arguments are rewritten. A branch that is not taken is not looked at.
    pub fn rewrite(
        &self,
        done: &mut Rewrites,
        enter: &dyn Fn(&Expr) -> bool,
        adjust: &mut dyn FnMut(Expr) -> Res<Expr>,
    ) -> Res<Expr> {
        if let Some(result) = done.get(self) {
            return Ok(result.clone());
        }
        if !enter(self) {
            return Ok(self.clone());
        }
        charge(10)?;
        let (mut args, mut settled) = (Vec::with_capacity(self.args().len()), None);
        for arg in self.args() {
            let arg = recurse(|| arg.rewrite(done, enter, adjust))?;
            settled = match (self.head(), arg.truth()) {
                (Head::Ite, Some(taken)) => {
                    Some(recurse(|| self.args()[2 - usize::from(taken)].rewrite(done, enter, adjust))?)
                }
                (Head::And, Some(false)) | (Head::Or, Some(true)) => Some(arg.clone()),
                _ => None,
            };
            if settled.is_some() {
                break;
            }
            args.push(arg);
        }
        let result = match settled {
            Some(result) => result,
            None => adjust(self.with_args(args)?)?,
        };
        done.insert(self.clone(), result.clone());
        Ok(result)
    }

    /// All variables are replaced at once.
    pub fn substitute(&self, values: &Values) -> Res<Expr> {
        let mut done = self.vars().iter().filter_map(|var| Some((Expr::var(*var), values.get(var)?.clone()))).collect();
        self.rewrite(&mut done, &|part| part.vars().iter().any(|var| values.contains_key(var)), &mut Ok)
    }

    pub fn at(&self, var: Var, value: &Expr) -> Res<Expr> {
        self.substitute(&FxHashMap::from_iter([(var, value.clone())]))
    }

    pub fn replace(&self, old: &Expr, new: &Expr) -> Res<Expr> {
        self.rewrite(&mut Rewrites::from_iter([(old.clone(), new.clone())]), &|part| part.size() >= old.size(), &mut Ok)
    }
}

impl Node {
    fn new(head: Head, args: Vec<Expr>, hash: u64) -> Node {
        let mut vars: SmallVec<[Var; 4]> = args.iter().flat_map(|arg| arg.vars().iter().copied()).collect();
        vars.extend(if let Head::Var(var) = head { Some(var) } else { None });
        count_ticks(vars.len() / 2);
        vars.sort_unstable();
        vars.dedup();
        vars.shrink_to_fit();
        let known: SmallVec<[(Interval, Signs); 4]> = args.iter().map(|arg| (arg.range(), arg.signs())).collect();
        let (range, signs) = head.enclose(&known);
        Node {
            hash,
            size: args.iter().fold(1, |size: u32, arg| size.saturating_add(arg.size())),
            vars,
            range,
            signs,
            is_transcendental: matches!(head, Head::Pi | Head::Call(_) | Head::Solution(..))
                || args.iter().any(Expr::is_transcendental),
            has_choice: matches!(head, Head::Abs | Head::Floor | Head::Atom(_)) || args.iter().any(Expr::has_choice),
            head,
            args: args.into(),
        }
    }
}

impl Head {
    /// The range and signs of the values, from those of the arguments. The signs know more at the ends of a range.
    pub(super) fn enclose(&self, args: &[(Interval, Signs)]) -> (Interval, Signs) {
        if *self != Head::Ite && args.iter().any(|&(_, signs)| signs == Signs::NONE) {
            return (Interval::EMPTY, Signs::NONE);
        }
        let (range, signs) = match self {
            Head::Number(value) => (Interval::of_algebraic(value), Signs::of(value.sign())),
            Head::Pi => (Interval::PI, Signs::GT),
            Head::Solution(system, index) => (system.range(*index), Signs::ALL),
            Head::Undefined => (Interval::EMPTY, Signs::NONE),
            Head::Var(_) | Head::Atom(_) | Head::And | Head::Or => (Interval::ALL, Signs::ALL),
            Head::Sum(weights, constant) => enclose_sum(weights, constant, args),
            Head::Product(exponents) => {
                exponents.iter().zip(args).fold((Interval::ONE, Signs::GT), |(range, signs), (&exponent, own)| {
                    let (power, own_signs) = (own.0.pow(exponent.unsigned_abs()), own.1.pow(exponent.unsigned_abs()));
                    match exponent > 0 {
                        true => (range.mul(power), signs * own_signs),
                        false if own_signs == Signs::EQ || signs == Signs::NONE => (range, Signs::NONE),
                        false => (range.mul(power.recip()), signs * (own_signs & Signs::NE)),
                    }
                })
            }
            Head::Root(degree) => (args[0].0.root(*degree), args[0].1 & Curve::Root(*degree).signs()),
            Head::Call(function) if function.keeps_sign() => (function.enclose(args[0].0), args[0].1),
            Head::Call(function) => (function.enclose(args[0].0), Curve::Call(*function).signs()),
            Head::Abs => (args[0].0.abs(), args[0].1.pow(2)),
            Head::Floor => (Interval { low: args[0].0.low.floor(), high: args[0].0.high.floor() }, Signs::ALL),
            Head::Ite => (args[1].0.join(args[2].0), args[1].1 | args[2].1),
        };
        let signs = if range.is_empty() { Signs::NONE } else { signs & range.signs() };
        (if signs == Signs::NONE { Interval::EMPTY } else { range.meet(Interval::of_signs(signs)) }, signs)
    }
}

/// A sum does not reach an end of its range if one summand does not reach its own.
fn enclose_sum(weights: &[Rational], constant: &Rational, args: &[(Interval, Signs)]) -> (Interval, Signs) {
    let (mut sum, mut signs) = (Interval::of_rational(constant), Signs::of(constant.sign()));
    let (mut is_above_low, mut is_below_high) = (false, false);
    for (weight, &(range, own)) in weights.iter().zip(args) {
        let (range, own) = (range.mul(Interval::of_rational(weight)), own.times(weight.sign()));
        is_above_low |= own == Signs::GT && range.low <= 0.0;
        is_below_high |= own == Signs::LT && range.high >= 0.0;
        (sum, signs) = (sum.add(range), signs.plus(own));
    }
    let misses_zero = (is_above_low && sum.low == 0.0) || (is_below_high && sum.high == 0.0);
    (sum, if misses_zero { signs & Signs::NE } else { signs })
}

impl From<i64> for Expr {
    fn from(value: i64) -> Expr {
        Expr::number(value)
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// An order of structures, not of values: small ones first, and constants last. It is the same in every run.
impl Ord for Expr {
    fn cmp(&self, other: &Expr) -> Ordering {
        let key =
            |own: &Expr| (own.is_closed(), own.size(), own.vars().first().copied(), own.0.hash, Arc::as_ptr(&own.0));
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Expr {
    fn partial_cmp(&self, other: &Expr) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.head() {
            _ if self.size() > 400 => write!(f, "<{} nodes in {:?}>", self.size(), self.vars()),
            Head::Number(value) => write!(f, "{value}"),
            Head::Var(var) => write!(f, "x{var}"),
            Head::Solution(..) => write!(f, "root({})", self.range().middle()),
            head => write!(f, "{head:?}{:?}", self.args()),
        }
    }
}
