//! Rust's operators and standard traits on terms.

use super::expression::apply;
use super::{Bool, Int, Real, Term};
use crate::term::Op;
use std::{fmt, ops};

macro_rules! shared_traits {
    ($($Type:ident.$field:tt),*) => {$(
        impl From<&$Type> for $Type {
            fn from(term: &$Type) -> $Type {
                term.clone()
            }
        }

        impl fmt::Display for $Type {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                fmt::Display::fmt(&self.$field, f)
            }
        }

        impl fmt::Debug for $Type {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                fmt::Display::fmt(&self.$field, f)
            }
        }
    )*};
}
shared_traits!(Real.0, Int.0, Bool.0, Term.expression);

macro_rules! term_traits {
    ($Type:ident, $Unary:ident $unary:ident, $($Op:ident $op:ident |$a:ident, $b:ident| $build:expr),*) => {
        impl ops::$Unary for $Type {
            type Output = $Type;
            fn $unary(self) -> $Type {
                $Type(apply(Op::$Unary, [self.0]))
            }
        }

        impl ops::$Unary for &$Type {
            type Output = $Type;
            fn $unary(self) -> $Type {
                self.clone().$unary()
            }
        }

        $(impl<T: Into<$Type>> ops::$Op<T> for $Type {
            type Output = $Type;
            fn $op(self, other: T) -> $Type {
                let ($a, $b) = (self.0, other.into().0);
                $Type($build)
            }
        }

        impl<T: Into<$Type>> ops::$Op<T> for &$Type {
            type Output = $Type;
            fn $op(self, other: T) -> $Type {
                self.clone().$op(other)
            }
        })*
    };
}

term_traits!(Real, Neg neg,
    Add add |a, b| apply(Op::Add, [a, b]),
    Sub sub |a, b| apply(Op::Add, [a, apply(Op::Neg, [b])]),
    Mul mul |a, b| apply(Op::Mul, [a, b]),
    Div div |a, b| apply(Op::Div, [a, b]));
term_traits!(Bool, Not not,
    BitAnd bitand |a, b| apply(Op::And, [a, b]),
    BitOr bitor |a, b| apply(Op::Or, [a, b]),
    BitXor bitxor |a, b| apply(Op::Not, [apply(Op::Iff, [a, b])]));

term_traits!(Int, Neg neg,
    Add add |a, b| apply(Op::Add, [a, b]),
    Sub sub |a, b| apply(Op::Add, [a, apply(Op::Neg, [b])]),
    Mul mul |a, b| apply(Op::Mul, [a, b]));

macro_rules! number_on_the_left {
    ($Type:ident: $($Op:ident $op:ident),*) => {
        $(impl ops::$Op<$Type> for i64 {
            type Output = $Type;
            fn $op(self, other: $Type) -> $Type {
                $Type::from(self).$op(other)
            }
        }

        impl ops::$Op<&$Type> for i64 {
            type Output = $Type;
            fn $op(self, other: &$Type) -> $Type {
                $Type::from(self).$op(other)
            }
        })*

        impl std::iter::Sum for $Type {
            fn sum<I: Iterator<Item = $Type>>(terms: I) -> $Type {
                let terms: Vec<_> = terms.map(|term| term.0).collect();
                if terms.is_empty() { 0.into() } else { $Type(apply(Op::Add, terms)) }
            }
        }
    };
}
number_on_the_left!(Real: Add add, Sub sub, Mul mul, Div div);
number_on_the_left!(Int: Add add, Sub sub, Mul mul);
