//! SMT-LIB text for symbols and numbers.

use super::term_text::Style;
use crate::algebra::{Algebraic, Int, Rational, Root};
use crate::budget::{Res, charge};

/// More digits than this cannot be had within the limit on numbers.
pub const MAX_PLACES: usize = 100_000;
pub const DEFAULT_PLACES: usize = 10;

/// How irrational values print. For √2:
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NumberForm {
    /// `(root-of-with-interval (coeffs (- 2) 0 1) 1.414 1.415)`
    #[default]
    Interval,
    /// `(root-of-with-ordering (coeffs (- 2) 0 1) 1)`
    Ordering,
    /// `(root-obj (+ (^ x 2) (- 2)) 2)`
    RootObj,
    /// `1.4142135623?`, which is not exact and does not read back.
    Decimal,
}

pub fn is_symbol_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"~!@$%^&*_-+=<>.?/".contains(&byte)
}

const RESERVED: &str = "! _ as BINARY DECIMAL exists forall HEXADECIMAL lambda let match NUMERAL par STRING assert check-sat \
    check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun declare-sort declare-sort-parameter \
    define-const define-fun define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment get-info \
    get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value pop push reset reset-assertions set-info \
    set-logic set-option";

/// The names that no script can declare.
pub fn is_built_in(name: &str) -> bool {
    matches!(name, "true" | "false" | "and" | "or" | "not" | "=>" | "xor" | "=" | "distinct" | "ite")
        || matches!(name, "*" | "+" | "-" | "<" | "<=" | ">" | ">=")
}

pub fn symbol_text(name: &str) -> String {
    let looks_numeric = name.strip_prefix('-').unwrap_or(name).starts_with(|c: char| c.is_ascii_digit());
    let is_simple = !name.is_empty()
        && name.bytes().all(is_symbol_byte)
        && !looks_numeric
        && !RESERVED.split(' ').any(|word| word == name);
    if is_simple { name.into() } else { format!("|{name}|") }
}

pub fn string_text(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

pub(super) fn signed(magnitude: String, is_negative: bool) -> String {
    if is_negative { format!("(- {magnitude})") } else { magnitude }
}

pub fn integer_text(n: &Int) -> String {
    signed(n.abs().to_string(), n.sign() < 0)
}

pub fn rational_text(value: &Rational) -> String {
    let num = signed(format!("{}.0", value.num().abs()), value.sign() < 0);
    if value.is_integer() { num } else { format!("(/ {num} {}.0)", value.den()) }
}

pub(super) fn ten_to(places: usize) -> Int {
    num_bigint::BigInt::from(10).pow(places as u32).into()
}

/// `|scaled| / 10^places`.
pub(super) fn decimal_text(scaled: &Int, places: usize) -> String {
    let digits = scaled.abs().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    if places == 0 { digits } else { format!("{whole}.{fraction}") }
}

/// The absolute value's digits, cut off after so many places.
pub fn truncated_digits(value: &Algebraic, places: usize) -> String {
    let scale = ten_to(places);
    let scaled = match value {
        Algebraic::Rational(value) => (&value.abs() * &scale.into()).floor(),
        Algebraic::Root(_) => value.scaled_floor(&scale) + &Int::from(i64::from(value.sign() < 0)),
    };
    decimal_text(&scaled, places)
}

/// The shortest decimals, from three places on, that hold this root of its polynomial and no other.
fn decimal_interval(root: &Root) -> Res<[String; 2]> {
    let value = Algebraic::Root(root.clone());
    let siblings = Algebraic::roots_of(root.poly())?;
    let mut places = 3;
    loop {
        charge(100)?;
        let scale = ten_to(places);
        let low = value.scaled_floor(&scale);
        let ends = [low.clone(), low + &Int::ONE];
        let [low, high] = ends.clone().map(|end| Rational::new(end, scale.clone()));
        if siblings
            .iter()
            .filter(|other| other.compare_rational(&low).is_ge() && other.compare_rational(&high).is_le())
            .count()
            == 1
        {
            return Ok(ends.map(|end| signed(decimal_text(&end, places), end.sign() < 0)));
        }
        places += 1 + places / 8;
    }
}

pub fn value_text(value: &Algebraic, style: &Style) -> Res<String> {
    let root = match value {
        Algebraic::Rational(value) => return Ok(rational_text(value)),
        Algebraic::Root(root) => root,
    };
    let coefficients = root.poly().coefficients();
    let list = || coefficients.iter().map(integer_text).collect::<Vec<_>>().join(" ");
    Ok(match style.numbers {
        NumberForm::Interval => {
            format!("(root-of-with-interval (coeffs {}) {})", list(), decimal_interval(root)?.join(" "))
        }
        NumberForm::Ordering => format!("(root-of-with-ordering (coeffs {}) {})", list(), root.index()),
        NumberForm::RootObj => {
            let terms = coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()).map(|(i, c)| {
                let power = if i == 1 { "x".into() } else { format!("(^ x {i})") };
                match i {
                    0 => integer_text(c),
                    _ if c.is_one() => power,
                    _ => format!("(* {} {power})", integer_text(c)),
                }
            });
            format!("(root-obj (+ {}) {})", terms.collect::<Vec<_>>().join(" "), root.index() + 1)
        }
        NumberForm::Decimal => signed(
            truncated_digits(value, style.decimal_places.unwrap_or(DEFAULT_PLACES).min(MAX_PLACES)) + "?",
            value.sign() < 0,
        ),
    })
}
