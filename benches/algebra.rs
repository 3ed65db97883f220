//! Answers algebra questions for `tools/algebra_vs_flint.py`, one a line, each with its time.
//!
//! A question is `OPERATION;POLY[;POLY]`, and an answer `SECONDS;RESULT;…`. The algebra is not part of
//! the public API, so its source is compiled in here.

#[allow(dead_code, unused_imports)]
#[path = "../src/algebra/mod.rs"]
mod algebra;
#[allow(dead_code, unused_imports)]
#[path = "../src/budget/mod.rs"]
mod budget;

use algebra::cache::Cache;
use algebra::{Algebraic, Int, Monomial, Poly};
use budget::Res;
use std::io::IsTerminal;
use std::time::Instant;

/// Terms are `COEFFICIENT,EXPONENT,…` with spaces between them.
fn parse(text: &str) -> Option<Poly> {
    let term = |term: &str| {
        let mut numbers = term.split(',');
        let coefficient = Int::from(numbers.next()?.parse::<num_bigint::BigInt>().ok()?);
        let powers = (0..)
            .zip(numbers)
            .map(|(var, exponent)| Some((var, exponent.parse().ok()?)))
            .collect::<Option<Vec<_>>>()?;
        Some((Monomial::from_descending(powers.into_iter().rev()), coefficient))
    };
    text.split_whitespace().map(term).collect::<Option<_>>().map(Poly::from_terms)
}

fn show(poly: &Poly) -> String {
    let term = |(monomial, coefficient): &(Monomial, Int)| {
        format!("{coefficient}{}", (0..4).map(|var| format!(",{}", monomial.degree(var))).collect::<String>())
    };
    poly.terms().iter().map(term).collect::<Vec<_>>().join(" ")
}

fn timed<T>(work: impl FnOnce() -> Res<T>, show: impl FnOnce(T) -> Vec<String>) -> Option<String> {
    let start = Instant::now();
    let result = Cache::default().lend(work).ok()?;
    let seconds = start.elapsed().as_secs_f64();
    Some([vec![seconds.to_string()], show(result)].concat().join(";"))
}

fn answer(question: &str) -> Option<String> {
    let (operation, rest) = question.split_once(';')?;
    match (operation, &rest.split(';').map(parse).collect::<Option<Vec<_>>>()?[..]) {
        ("gcd", [a, b]) => timed(|| algebra::polynomial::gcd::gcd(a, b), |gcd| vec![show(&gcd)]),
        ("resultant", [a, b]) => {
            timed(|| algebra::polynomial::resultant::resultant(a, b, 0), |resultant| vec![show(&resultant)])
        }
        ("factor", [a]) => timed(
            || algebra::polynomial::factor::factor(a),
            |factors| factors.iter().map(|(f, times)| format!("{times}:{}", show(f))).collect(),
        ),
        ("roots", [a]) => timed(
            || Algebraic::roots_of(&a.to_dense()),
            |roots| roots.iter().map(|root| root.to_f64().to_string()).collect(),
        ),
        _ => None,
    }
}

fn main() {
    if std::io::stdin().is_terminal() {
        return println!("run tools/algebra_vs_flint.py, which drives this program");
    }
    for line in std::io::stdin().lines().map_while(Result::ok) {
        println!("{}", answer(&line).unwrap_or_else(|| "failed".into()));
    }
}
