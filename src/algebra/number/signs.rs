//! Signs and sets of signs. The six relations to zero are the six proper sets.

use std::ops::{BitAnd, BitOr, Mul, Neg, Not};

/// -1, 0 or 1.
pub type Sign = i8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signs(u8);

impl Signs {
    pub const NONE: Signs = Signs(0);
    pub const LT: Signs = Signs(1);
    pub const EQ: Signs = Signs(2);
    pub const LE: Signs = Signs(3);
    pub const GT: Signs = Signs(4);
    pub const NE: Signs = Signs(5);
    pub const GE: Signs = Signs(6);
    pub const ALL: Signs = Signs(7);

    pub fn of(sign: Sign) -> Signs {
        Signs(1 << (sign + 1))
    }

    pub fn contains(self, sign: Sign) -> bool {
        self & Signs::of(sign) != Signs::NONE
    }

    pub fn within(self, other: Signs) -> bool {
        self & other == self
    }

    pub fn iter(self) -> impl Iterator<Item = Sign> {
        (-1..=1).filter(move |&sign| self.contains(sign))
    }

    pub fn single(self) -> Option<Sign> {
        self.iter().find(|&sign| self == Signs::of(sign))
    }

    pub fn times(self, sign: Sign) -> Signs {
        if sign < 0 { -self } else { self }
    }

    pub fn pow(self, exponent: u32) -> Signs {
        if exponent % 2 == 1 { self } else { (self | -self) & Signs::GE }
    }

    /// The signs that a sum can have.
    pub fn plus(self, other: Signs) -> Signs {
        let nonzero = (self | other) & Signs::NE;
        if (self.contains(1) && other.contains(-1)) || (self.contains(-1) && other.contains(1)) {
            Signs::ALL
        } else {
            nonzero | (self & other & Signs::EQ)
        }
    }

    /// The relation as people write it.
    pub fn notation(self) -> &'static str {
        ["false", "<", "=", "≤", ">", "≠", "≥", "true"][usize::from(self.0)]
    }

    pub fn symbol(self) -> &'static str {
        ["false", "<", "=", "<=", ">", "distinct", ">=", "true"][usize::from(self.0)]
    }
}

impl BitAnd for Signs {
    type Output = Signs;
    fn bitand(self, other: Signs) -> Signs {
        Signs(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Signs;
    fn bitor(self, other: Signs) -> Signs {
        Signs(self.0 | other.0)
    }
}

impl Not for Signs {
    type Output = Signs;
    fn not(self) -> Signs {
        Signs(self.0 ^ 7)
    }
}

impl Neg for Signs {
    type Output = Signs;
    fn neg(self) -> Signs {
        Signs(self.0 & 2 | self.0 >> 2 | (self.0 & 1) << 2)
    }
}

/// The signs that a product can have.
impl Mul for Signs {
    type Output = Signs;
    fn mul(self, other: Signs) -> Signs {
        self.iter().fold(Signs::NONE, |all, sign| all | if sign == 0 { Signs::EQ } else { other.times(sign) })
    }
}
