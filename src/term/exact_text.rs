//! Text for values that are not algebraic: closed terms, solutions of systems, and their digits.

use super::number_text::{
    DEFAULT_PLACES, MAX_PLACES, NumberForm, decimal_text, rational_text, signed, ten_to, truncated_digits,
};
use super::{Binder, Op, Sort, Style, TermId, Terms};
use crate::algebra::{Int, Rational, Signs};
use crate::budget::{Res, Stop};
use crate::symbolic::{Exact, Expr, Head, System};
use std::fmt;

/// A closed form that is larger than this, written out, is shown to people by its value alone.
const MAX_SHOWN_SIZE: u32 = 400;

/// Whether the value is negative, and the digits of its absolute value, cut off after so many places.
pub fn exact_digits(value: &Exact, places: usize) -> Res<(bool, String)> {
    let expr = match value {
        Exact::Algebraic(value) => return Ok((value.sign() < 0, truncated_digits(value, places))),
        Exact::Closed(expr) => expr,
    };
    let is_negative = expr.sign()? == Some(-1);
    let size = if is_negative { expr.neg() } else { expr.clone() };
    let (scaled, _) = size.scaled_floor(&ten_to(places))?.filter(|&(_, is_sure)| is_sure).ok_or(Stop::TooLarge)?;
    Ok((is_negative, decimal_text(&scaled, places)))
}

/// A value whose digits cannot be had is written exactly in every style.
pub(super) fn closed_text(expr: &Expr, style: &Style) -> Res<String> {
    if style.numbers == NumberForm::Decimal {
        match exact_digits(&expr.clone().into(), style.decimal_places.unwrap_or(DEFAULT_PLACES).min(MAX_PLACES)) {
            Err(Stop::TooLarge) => {}
            digits => return digits.map(|(is_negative, digits)| signed(digits + "?", is_negative)),
        }
    }
    let style = &Style {
        numbers: if style.numbers == NumberForm::Decimal { NumberForm::default() } else { style.numbers },
        ..style.clone()
    };
    if let Head::Solution(system, index) = expr.head() {
        return solution_text(system, *index, style);
    }
    let mut terms = Terms::default();
    let term = terms.exact(&expr.clone().into(), Sort::Real);
    terms.shared_text(term, style)
}

impl Terms {
    /// New symbols for the system's unknowns.
    pub fn unknowns_of(&mut self, system: &System) -> Vec<TermId> {
        let name = |index: usize| if system.ends.len() == 1 { "x".into() } else { format!("x{}", index + 1) };
        (0..system.ends.len()).map(|index| self.symbol(&name(index), Sort::Real, Binder::Model)).collect()
    }
}

/// The system's unknowns and equations, as terms of their own.
fn written(system: &System) -> (Terms, Vec<TermId>, Vec<TermId>) {
    let mut terms = Terms::default();
    let unknowns = terms.unknowns_of(system);
    let equation = |own: &Expr| {
        let sides = terms.sides_of(own, &|var| unknowns[var as usize]);
        terms.apply(Op::Compare(Signs::EQ), &sides)
    };
    let equations = system.equations.iter().map(equation).collect();
    (terms, unknowns, equations)
}

fn end_text(end: &Rational) -> String {
    let scaled = |places: usize| Some((places, end * &ten_to(places).into())).filter(|(_, own)| own.is_integer());
    let decimal = (end.den().bits() < 1200).then(|| (1..=end.den().bits() as usize).find_map(scaled)).flatten();
    decimal.map_or_else(
        || rational_text(end),
        |(places, own)| signed(decimal_text(own.num(), places), *own.num() < Int::ZERO),
    )
}

fn solution_text(system: &System, index: usize, style: &Style) -> Res<String> {
    let (terms, unknowns, equations) = written(system);
    let side = |(&unknown, (low, high))| format!("({} {} {})", terms.name(unknown), end_text(low), end_text(high));
    let sides: Vec<String> = unknowns.iter().zip(system.ends.iter().map(|(low, high)| (low, high))).map(side).collect();
    let equations = equations.iter().map(|&own| terms.shared_text(own, style)).collect::<Res<Vec<_>>>()?;
    Ok(format!("(root-in ({}) ({}) {})", sides.join(" "), equations.join(" "), terms.name(unknowns[index])))
}

/// A solution in words.
pub(super) fn solution_infix(solution: &Expr) -> Res<String> {
    let near = solution.to_f64();
    if let Head::Solution(system, _) = solution.head()
        && let [only] = &system.equations[..]
        && only.size() <= MAX_SHOWN_SIZE
    {
        let (terms, _, equations) = written(system);
        return Ok(format!("the root of {} near {near:.6}", terms.infix(equations[0])?));
    }
    Ok(format!("the solution of a system near {near:.6}"))
}

/// Ordinary notation, such as `π/6`.
impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut terms = Terms::default();
        let text = match self {
            Exact::Algebraic(value) => return value.fmt(f),
            Exact::Closed(expr) if expr.size() > MAX_SHOWN_SIZE => None,
            Exact::Closed(_) => Some(terms.exact(self, Sort::Real)).and_then(|term| terms.infix(term).ok()),
        };
        f.write_str(&text.unwrap_or_else(|| format!("a closed form near {:.6}", self.to_f64())))
    }
}
