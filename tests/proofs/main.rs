//! Proofs from the solver, and what the checker accepts and rejects.

#[allow(dead_code)]
#[path = "../../checker/mod.rs"]
mod checker;
#[path = "../support/mod.rs"]
mod support;

mod alterations;
mod altered;
mod cells;
mod command_line;
mod hostile;
mod models;
mod output;
mod random;
mod reading;
mod rules;
mod scripts;
mod undefined;

use checker::{Evidence, Settings};
use realist::{Engine, Interpreter};

fn check(script: &str, evidence: &str) -> Result<Evidence, String> {
    checker::check(script.as_bytes(), evidence.as_bytes(), Settings { work: 10_000_000_000, ..Settings::default() })
}

fn prover() -> Interpreter {
    let mut interpreter = support::interpreter(Engine::Auto, 60_000);
    interpreter.run("(set-option :produce-proofs true)").unwrap();
    interpreter
}

/// The proof of a script with one check, which the checker has accepted.
fn proved(script: &str) -> String {
    let mut interpreter = prover();
    assert_eq!(support::answers(&interpreter.run(script).unwrap()), ["unsat"], "{script}");
    let proof = interpreter.run("(get-proof)").unwrap();
    assert_eq!(check(script, &proof), Ok(Evidence::Proof), "{script}\n{proof}");
    proof
}

#[track_caller]
fn assert_rejected<T: std::fmt::Debug>(result: Result<T, String>, cause: &str) {
    assert!(result.as_ref().is_err_and(|own| own.contains(cause)), "expected '{cause}', got {result:?}");
}

/// Checks some lines of a proof, in which `x1` to `x4` are reals. `[…]` defines a polynomial in place, and `{…}` a
/// proposition.
fn steps(script: &str, lines: &str) -> Result<(), String> {
    steps_after("", script, lines)
}

/// The same, with lines of its own directly after the header.
fn steps_after(head: &str, script: &str, lines: &str) -> Result<(), String> {
    let mut proof = format!("(realist-proof 1\n{head}x1 real |x|\nx2 real |y|\nx3 real |z|\nx4 real |w|\n");
    let (mut polys, mut propositions) = (0, 0);
    for line in lines.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let mut line = line.to_owned();
        propositions += usize::from(line.starts_with('b'));
        while let Some(end) = line.find([']', '}']) {
            let start = line[..end].rfind(['[', '{']).unwrap();
            let is_poly = line[start..].starts_with('[');
            let (count, letter) = if is_poly { (&mut polys, "p") } else { (&mut propositions, "b") };
            *count += 1;
            proof += &format!("{letter}{count} {}\n", &line[start + 1..end]);
            line.replace_range(start..=end, &format!("{}{count}", if is_poly { "p" } else { "" }));
        }
        proof += &format!("{line}\n");
    }
    match check(script, &proof) {
        Err(cause) if cause.starts_with("the proof is cut off") => Ok(()),
        other => other.map(drop),
    }
}

/// Applies a rule to assumptions such as `[1 x1] >`, `not [1 x1] =` or `root x1 < [1 x1^2 -2] 0`.
fn refutes(assumptions: &[&str], rule: &str) -> Result<(), String> {
    let literal = |assumption: &&str| {
        let (minus, claim) = assumption.strip_prefix("not ").map_or(("-", *assumption), |claim| ("", claim));
        format!("{minus}{{{}{claim}}} ", if claim.starts_with('[') { "sign " } else { "" })
    };
    steps("", &format!("c1 {}{rule}", assumptions.iter().map(literal).collect::<String>()))
}
