//! The table of operators. Reading, sort checking, printing and the rules for undefined terms all follow from it.
//!
//! An operator's mathematics is in `evaluate` and `lower`. No match on an operator has a catch-all arm, so the compiler
//! names those places once there is a new row.

use super::Sort;
use crate::algebra::{Elementary, Signs};

/// How many arguments may be written, and how they are grouped.
#[derive(Clone, Copy, PartialEq)]
pub enum Arity {
    Exactly(usize),
    AtLeast(usize),
    /// The operator takes two, and more are grouped from the left.
    LeftAssociative,
}

impl Arity {
    /// Whether one node can have so many arguments.
    pub fn admits(self, count: usize) -> bool {
        match self {
            Arity::Exactly(exact) => count == exact,
            Arity::AtLeast(fewest) => count >= fewest,
            Arity::LeftAssociative => count == 2,
        }
    }
}

/// The sorts of the arguments.
#[derive(Clone, Copy, PartialEq)]
pub enum Takes {
    All(Sort),
    /// One for each position.
    Each(&'static [Sort]),
    /// Integers if all are, and else reals.
    Numbers,
    /// Any one sort.
    Alike,
    /// A condition, and then any one sort.
    Branches,
    /// A function's symbol, and then the sorts that it was declared with.
    Signature,
    /// Bound symbols, and then a Boolean body.
    Binders,
}

/// The sort of the result.
#[derive(Clone, Copy)]
pub enum Gives {
    Always(Sort),
    /// The sort that the arguments, or the branches, have in common.
    Common,
    /// The sort that a number or symbol was made with.
    Own,
}

/// Where an operator has a value.
#[derive(Clone, Copy)]
pub struct Domain {
    pub region: Region,
    /// The function by which a model gives the values outside.
    pub open_name: &'static str,
}

#[derive(Clone, Copy)]
pub enum Region {
    /// The argument at this position has one of these signs.
    Signs(usize, Signs),
    /// `Op::inside` has a condition of its own.
    Special,
}

/// How tightly a text in ordinary notation holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Binding {
    Or,
    And,
    Relation,
    Sum,
    Product,
    Atom,
}

/// How an operator is written for people.
#[derive(Clone, Copy)]
pub enum Notation {
    /// This stands between arguments that hold at least as tightly as the first binding. The whole has the second.
    Infix(&'static str, Binding, Binding),
    /// Likewise, but it stands before the only argument.
    Prefix(&'static str, Binding, Binding),
    Brackets(&'static str, &'static str),
    /// The name, and the arguments in parentheses.
    Call,
    /// `infix.rs` has a rule of its own.
    Special,
}

#[derive(Clone, Copy)]
pub struct OperatorRow {
    /// The names in SMT-LIB. The first is printed.
    pub names: &'static [&'static str],
    pub arity: Arity,
    pub takes: Takes,
    pub gives: Gives,
    /// `None` for an operator that has a value everywhere.
    pub domain: Option<Domain>,
    pub notation: Notation,
}

macro_rules! operators {
    (@plain $name:ident) => { Some(Op::$name) };
    (@plain $name:ident $index:ty) => { None };
    ($($(#[$doc:meta])* $name:ident $(($field:ident: $index:ty))?:
        $names:expr, $arity:expr, $takes:expr, $gives:expr, $domain:expr, $notation:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Op { $($(#[$doc])* $name $(($index))?,)* }

        impl Op {
            /// The operators without an index, which a name alone stands for.
            pub fn plain() -> impl Iterator<Item = Op> {
                [$(operators!(@plain $name $($index)?)),*].into_iter().flatten()
            }

            #[inline]
            pub fn row(self) -> OperatorRow {
                use {Arity::*, Binding as B, Gives::*, Notation::*, Sort::*, Takes::*};
                match self {$(
                    Op::$name $(($field))? => OperatorRow {
                        names: &$names, arity: $arity, takes: $takes, gives: $gives, domain: $domain, notation: $notation,
                    },
                )*}
            }
        }
    };
}

operators! {
    Truth(_value: bool): [], Exactly(0), Alike, Always(Bool), None, Special;
    Number(_index: u32): [], Exactly(0), Alike, Own, None, Special;
    /// A declared constant or function, a bound variable or a parameter. No two declarations share one.
    Symbol(_index: u32): [], Exactly(0), Alike, Own, None, Special;
    Apply: [], AtLeast(1), Signature, Own, None, Special;
    Exists: [], AtLeast(1), Binders, Always(Bool), None, Special;
    Not: ["not"], Exactly(1), All(Bool), Always(Bool), None, Prefix("¬", B::Atom, B::Atom);
    And: ["and"], AtLeast(0), All(Bool), Always(Bool), None, Infix(" ∧ ", B::Relation, B::And);
    Or: ["or"], AtLeast(0), All(Bool), Always(Bool), None, Infix(" ∨ ", B::Relation, B::Or);
    Iff: ["=", "iff"], Exactly(2), All(Bool), Always(Bool), None, Infix(" ↔ ", B::Relation, B::Or);
    Ite: ["ite", "if"], Exactly(3), Branches, Common, None, Special;
    /// The sign of the first argument minus the second.
    Compare(signs: Signs): [], Exactly(2), compared(signs), Always(Bool), None, Special;
    Add: ["+"], AtLeast(1), Numbers, Common, None, Special;
    Neg: ["-"], Exactly(1), Numbers, Common, None, Prefix("-", B::Product, B::Sum);
    Mul: ["*"], AtLeast(1), Numbers, Common, None, Special;
    Div: ["/"], LeftAssociative, All(Real), Always(Real), divides("/"), Special;
    Pow(_exponent: u32): [], Exactly(1), Numbers, Common, None, Special;
    /// The real root of this degree, the non-negative one if there are two.
    Root(degree: u32): [], Exactly(1), All(Real), Always(Real), radicands(degree), Special;
    /// The real root with this index, from 0, of the polynomial whose coefficients are the arguments, from the constant
    /// one up. It is 0 if there is none.
    RootOf(_index: u32): [], AtLeast(2), All(Real), Always(Real), None, Special;
    ToReal: ["to_real"], Exactly(1), Numbers, Always(Real), None, Special;
    Floor: ["to_int"], Exactly(1), All(Real), Always(Int), None, Brackets("⌊", "⌋");
    /// The quotient of integers that leaves `Mod`, which is never negative.
    IntDiv: ["div"], LeftAssociative, All(Int), Always(Int), divides("div"), Call;
    Mod: ["mod"], Exactly(2), All(Int), Always(Int), divides("mod"), Call;
    Pi: ["real.pi", "pi"], Exactly(0), All(Real), Always(Real), None, Special;
    /// A coordinate of the one solution of some equations in a box.
    Solution(_index: u32): [], Exactly(0), Alike, Always(Real), None, Special;
    Exp: ["exp", "real.exp"], Exactly(1), All(Real), Always(Real), None, Call;
    Log: ["log", "ln", "real.log"], Exactly(1), All(Real), Always(Real), special("log0"), Call;
    Sin: ["sin", "real.sin"], Exactly(1), All(Real), Always(Real), None, Call;
    Cos: ["cos", "real.cos"], Exactly(1), All(Real), Always(Real), None, Call;
    Tan: ["tan", "real.tan"], Exactly(1), All(Real), Always(Real), special("tan0"), Call;
    Sec: ["sec", "real.sec"], Exactly(1), All(Real), Always(Real), special("sec0"), Call;
    Csc: ["csc", "real.csc"], Exactly(1), All(Real), Always(Real), special("csc0"), Call;
    Cot: ["cot", "real.cot"], Exactly(1), All(Real), Always(Real), special("cot0"), Call;
    Sinh: ["sinh", "real.sinh"], Exactly(1), All(Real), Always(Real), None, Call;
    Cosh: ["cosh", "real.cosh"], Exactly(1), All(Real), Always(Real), None, Call;
    Tanh: ["tanh", "real.tanh"], Exactly(1), All(Real), Always(Real), None, Call;
    Asin: ["arcsin", "asin", "real.arcsin"], Exactly(1), All(Real), Always(Real), special("arcsin0"), Call;
    Acos: ["arccos", "acos", "real.arccos"], Exactly(1), All(Real), Always(Real), special("arccos0"), Call;
    Atan: ["arctan", "atan", "real.arctan"], Exactly(1), All(Real), Always(Real), None, Call;
    Asinh: ["arcsinh", "asinh", "real.arcsinh"], Exactly(1), All(Real), Always(Real), None, Call;
    Acosh: ["arccosh", "acosh", "real.arccosh"], Exactly(1), All(Real), Always(Real), special("arccosh0"), Call;
    Atanh: ["arctanh", "atanh", "real.arctanh"], Exactly(1), All(Real), Always(Real), special("arctanh0"), Call;
    /// The angle of the point whose ordinate is the first argument, above -π and at most π.
    Atan2: ["arctan2", "atan2", "real.arctan2"], Exactly(2), All(Real), Always(Real), special("arctan2_0"), Call;
    /// A power with any real exponent, which a negative base never has.
    RealPower: ["real.pow"], Exactly(2), All(Real), Always(Real), special("pow0"), Special;
    IntPower: ["real.ipow"], Exactly(2), Each(&[Real, Int]), Always(Real), special("ipow0"), Special;
}

fn compared(signs: Signs) -> Takes {
    if signs == Signs::EQ || signs == Signs::NE { Takes::Alike } else { Takes::Numbers }
}

fn divides(open_name: &'static str) -> Option<Domain> {
    Some(Domain { region: Region::Signs(1, Signs::NE), open_name })
}

fn special(open_name: &'static str) -> Option<Domain> {
    Some(Domain { region: Region::Special, open_name })
}

fn radicands(degree: u32) -> Option<Domain> {
    degree.is_multiple_of(2).then_some(Domain { region: Region::Signs(0, Signs::GE), open_name: "root0" })
}

/// Patterns for the matches that treat a whole kind of operators alike. A new operator may join one only if it is right
/// for all of those.
macro_rules! that {
    (give_truths) => {
        Op::Truth(_) | Op::Not | Op::And | Op::Or | Op::Iff | Op::Compare(_) | Op::Exists
    };
    (give_any_sort) => {
        Op::Symbol(_) | Op::Apply | Op::Ite
    };
    (give_polynomials) => {
        Op::Number(_) | Op::Add | Op::Neg | Op::Mul | Op::Pow(_) | Op::ToReal
    };
    (need_a_variable) => {
        Op::Div | Op::Root(_) | Op::RootOf(_) | Op::Floor | Op::IntDiv | Op::Mod | that!(are_transcendental)
    };
    (are_transcendental) => {
        Op::Pi | Op::Solution(_) | Op::RealPower | Op::IntPower | that!(are_named_functions)
    };
    (are_named_functions) => {
        Op::Sec | Op::Csc | Op::Cot | Op::Atan2 | that!(are_elementary)
    };
    (are_elementary) => {
        Op::Exp
            | Op::Log
            | Op::Sin
            | Op::Cos
            | Op::Tan
            | Op::Sinh
            | Op::Cosh
            | Op::Tanh
            | Op::Asin
            | Op::Acos
            | Op::Atan
            | Op::Asinh
            | Op::Acosh
            | Op::Atanh
    };
}
pub(crate) use that;

impl From<Elementary> for Op {
    fn from(function: Elementary) -> Op {
        match function {
            Elementary::Exp => Op::Exp,
            Elementary::Log => Op::Log,
            Elementary::Sin => Op::Sin,
            Elementary::Cos => Op::Cos,
            Elementary::Tan => Op::Tan,
            Elementary::Sinh => Op::Sinh,
            Elementary::Cosh => Op::Cosh,
            Elementary::Tanh => Op::Tanh,
            Elementary::Asin => Op::Asin,
            Elementary::Acos => Op::Acos,
            Elementary::Atan => Op::Atan,
            Elementary::Asinh => Op::Asinh,
            Elementary::Acosh => Op::Acosh,
            Elementary::Atanh => Op::Atanh,
        }
    }
}

impl Op {
    pub fn is_transcendental(self) -> bool {
        matches!(self, that!(are_transcendental))
    }

    pub fn name(self) -> &'static str {
        self.row().names.first().copied().unwrap_or_default()
    }

    /// The sort of the result, for an operator whose arguments do not decide that.
    pub fn fixed_sort(self) -> Option<Sort> {
        if let Gives::Always(sort) = self.row().gives { Some(sort) } else { None }
    }
}
