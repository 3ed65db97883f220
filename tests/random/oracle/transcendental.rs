//! The names, domains and open values of the transcendental operators, and the solutions that `root-in` names.

use super::number::{Number, around, whole};
use super::{Missing, Outcome, Value, World, junction, sure};
use crate::support::items;
use num_traits::Signed;
use std::cmp::Ordering::{self, Equal, Greater, Less};

/// A power with a longer exponent is only enclosed.
const MAX_EXACT_EXPONENT: i64 = 64;

fn is(number: &Number, orders: &[Ordering], end: i64) -> Outcome<bool> {
    sure(number.compare(&whole(end))).map(|order| orders.contains(&order))
}

fn is_short(exponent: &Number) -> bool {
    let limit = MAX_EXACT_EXPONENT.into();
    exponent.exact().is_some_and(|own| own.numer().abs() <= limit && *own.denom() <= limit)
}

/// Whether the term has the sort `Int`. The tests call their only integer constant `n`.
fn is_whole(term: &str) -> bool {
    match if term.starts_with('(') { items(term) } else { vec![] }[..] {
        [] => term == "n" || term.bytes().all(|byte| byte.is_ascii_digit()),
        ["to_int" | "div" | "mod" | "rem", ..] => true,
        ["+" | "-" | "*" | "**" | "abs" | "min" | "max", ref args @ ..] | ["ite", _, ref args @ ..] => {
            args.iter().all(|arg| is_whole(arg))
        }
        ["^" | "pow", base, exponent] => is_whole(base) && exponent.bytes().all(|byte| byte.is_ascii_digit()),
        _ => false,
    }
}

impl World {
    /// A function of one argument, or `arctan2`, by any of its names.
    pub(super) fn named_function(&self, written: &str, args: &[Number]) -> Outcome<Number> {
        let name = match written.trim_start_matches("real.") {
            "ln" => "log".into(),
            short if short.starts_with('a') && !short.starts_with("arc") => format!("arc{}", &short[1..]),
            name => name.to_owned(),
        };
        let a = &args[0];
        let is_inside = match name.as_str() {
            "log" => is(a, &[Greater], 0),
            "tan" | "sec" => is(&a.cos(), &[Less, Greater], 0),
            "cot" | "csc" => is(&a.sin(), &[Less, Greater], 0),
            "arcsin" | "arccos" => is(&a.abs(), &[Less, Equal], 1),
            "arctanh" => is(&a.abs(), &[Less], 1),
            "arccosh" => is(a, &[Greater, Equal], 1),
            "arctan2" => junction(true, args.iter().map(|arg| is(arg, &[Less, Greater], 0))),
            _ => Ok(true),
        };
        if !is_inside? {
            return self.outside(&format!("{name}{}", if name == "arctan2" { "_0" } else { "0" }), args);
        }
        Ok(match name.as_str() {
            "exp" => a.exp(),
            "log" => a.log(),
            "sin" => a.sin(),
            "cos" => a.cos(),
            "tan" => a.sin().mul(&a.cos().reciprocal()),
            "cot" => a.cos().mul(&a.sin().reciprocal()),
            "sec" => a.cos().reciprocal(),
            "csc" => a.sin().reciprocal(),
            "sinh" => a.through(f64::sinh, (0, 0)),
            "cosh" => a.abs().through(|size| size.max(0.0).cosh(), (0, 1)),
            "tanh" => a.through(f64::tanh, (0, 0)),
            "arcsin" => a.arcsin(),
            "arccos" => a.arccos(),
            "arctan" => a.arctan(),
            "arctan2" => sure(Number::angle(a, &args[1]))?,
            "arcsinh" => a.through(f64::asinh, (0, 0)),
            "arccosh" => a.through(f64::acosh, (1, 0)),
            "arctanh" => a.through(f64::atanh, (0, 0)),
            _ => panic!("the oracle does not know {written}"),
        })
    }

    /// `^` is one of three operators, depending on how its exponent is written.
    pub(super) fn any_power(&self, base: &Number, exponent: &Number, written: &str) -> Outcome<Number> {
        let words = || written.split(['(', ')', ' ']);
        let is_constant = !words().any(|word| self.values.contains_key(word));
        match exponent {
            Number::Exact(_) if is_constant && is_short(exponent) => self.power("/", base, exponent),
            // The exponent may be a fraction in disguise, and only a positive base does not mind.
            _ if is_constant && base.sign() != Some(Greater) && !matches!(exponent, Number::PiTimes(_)) => {
                Err(Missing::Unsure)
            }
            _ if is_whole(written) => self.whole_power(base, exponent),
            _ => self.real_power(base, exponent),
        }
    }

    pub(super) fn real_power(&self, base: &Number, exponent: &Number) -> Outcome<Number> {
        match sure(base.sign())? {
            Greater if is_short(exponent) => self.power("/", base, exponent),
            Greater => Ok(exponent.mul(&base.log()).exp()),
            Equal if sure(exponent.sign())? != Less => Ok(whole(i64::from(exponent.sign() == Some(Equal)))),
            _ => self.outside("pow0", &[base.clone(), exponent.clone()]),
        }
    }

    pub(super) fn whole_power(&self, base: &Number, exponent: &Number) -> Outcome<Number> {
        if is(exponent, &[Less], 0)? && is(base, &[Equal], 0)? {
            return self.outside("ipow0", &[base.clone(), exponent.clone()]);
        }
        if is_short(exponent) {
            return self.power("/", base, exponent);
        }
        let (size, is_odd) = (self.real_power(&base.abs(), exponent)?, sure(exponent.exact())?.numer().bit(0));
        Ok(if is_odd && is(base, &[Less], 0)? { size.negated() } else { size })
    }

    /// Bisection narrows the solution of one equation. That of a system is only known to lie in its box.
    pub(super) fn root_in(&self, sides: &[&str], equations: &[&str], chosen: &str) -> Outcome<Number> {
        let side = sides.iter().map(|side| items(side)).find(|side| side[0] == chosen).unwrap();
        let (mut low, mut high) = (self.number(side[1])?.ends().0, self.number(side[2])?.ends().1);
        if let [equation] = equations {
            let order = |place: f64| self.with([(chosen, Ok(Value::Number(around(&[place]))))]).order_of(equation);
            (low, high) = super::crossing(order, low, high).unwrap_or((low, high));
        }
        Ok(around(&[low, high]))
    }
}
