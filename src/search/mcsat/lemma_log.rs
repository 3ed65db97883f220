//! Appends each lemma, negated, to the script named by `REALIST_LEMMAS`. Every query in it is unsat.

use super::constraint::Constraint;
use crate::algebra::{Poly, Var};
use std::io::Write;

pub fn write<'a>(conditions: impl Iterator<Item = &'a (Constraint, bool)>) {
    let Some(path) = std::env::var_os("REALIST_LEMMAS") else { return };
    let (mut vars, mut assertions) = (std::collections::BTreeSet::new(), String::new());
    for (constraint, truth) in conditions {
        vars.extend(constraint.poly.vars());
        let text = constraint_text(constraint);
        assertions += &if *truth { format!("(assert {text})") } else { format!("(assert (not {text}))") };
    }
    let declarations: String = vars.iter().map(|var| format!("(declare-const x{var} Real)")).collect();
    let script = format!("{declarations}{assertions}(check-sat)(reset)\n");
    let file = std::fs::OpenOptions::new().create(true).append(true).open(path);
    if let Err(error) = file.and_then(|mut file| file.write_all(script.as_bytes())) {
        log::error!("cannot write a lemma: {error}");
    }
}

fn poly_text(poly: &Poly, name: &dyn Fn(Var) -> String) -> String {
    let terms = poly.terms().iter().map(|(monomial, coefficient)| {
        let factors: String = monomial.powers().map(|(var, e)| format!(" {}", name(var)).repeat(e as usize)).collect();
        format!(" (* 1 {}{factors})", crate::term::rational_text(&coefficient.clone().into()))
    });
    format!("(+ 0{})", terms.collect::<String>())
}

fn vanishes_at(poly: &Poly, var: Var, name: &str) -> String {
    format!("(= {} 0.0)", poly_text(poly, &|other| if other == var { name.into() } else { format!("x{other}") }))
}

fn constraint_text(Constraint { poly, signs, root }: &Constraint) -> String {
    let relation = signs.symbol();
    let Some((var, index)) = *root else {
        return format!("({relation} {} 0.0)", poly_text(poly, &|var| format!("x{var}")));
    };
    let each = |text: &dyn Fn(usize) -> String| (0..=index).map(text).collect::<Vec<_>>().join(" ");
    format!(
        "(exists ({}) (and {} {} ({relation} x{var} r{index}) (forall ((t Real)) (=> {} (or (> t r{index}) {})))))",
        each(&|i| format!("(r{i} Real)")),
        each(&|i| vanishes_at(poly, var, &format!("r{i}"))),
        each(&|i| if i == 0 { "true".into() } else { format!("(< r{} r{i})", i - 1) }),
        vanishes_at(poly, var, "t"),
        each(&|i| format!("(= t r{i})")),
    )
}
