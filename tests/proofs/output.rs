//! Evidence among the other responses of the solver.

use crate::checker::{Evidence, Settings, check as check_bytes};
use crate::support::{SOLVER, execute};
use crate::{assert_rejected, check};
use std::io::Read;

const TRIVIAL: &str = "(realist-proof 1\nc1 asserted\n)\n";

fn check_number(script: &str, output: &str, number: usize) -> Result<Evidence, String> {
    check_bytes(script.as_bytes(), output.as_bytes(), Settings { check: number, ..Settings::default() })
}

#[test]
fn each_check_finds_its_evidence_in_all_that_the_solver_printed() {
    let script = r#"(set-option :print-success true)(set-option :produce-proofs true)
        (declare-const x Real)(declare-const |a "b;| Real)(echo "say ""unsat"" (
        unsat")(get-model)(get-info :version)
        (push)(assert (< (* x x) 0))(check-sat)(get-unsat-core)(get-proof)(get-model)(pop)
        (assert (! (= (* x x) 2) :named two))(check-sat)(get-value (x two))(get-model)(set-option :colour 1)
        (set-option :pp.decimal true)(eval x)(get-model)(set-option :pp.decimal false)(get-assertions)(get-range (x))
        (assert (= (/ x 0) (sqrt (- 1 (* x x))) |a "b;| 7))(check-sat)(get-info :all-statistics)(get-models 2)
        (check-sat-assuming ((< x 0)))(assert undeclared)"#;
    let file = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("talkative.smt2");
    std::fs::write(&file, script).unwrap();
    let output = execute(SOLVER, ".", &["--model", "--explain", file.to_str().unwrap()], "").1;
    for part in ["success\n", "unsupported\n", "\n; ", "(error ", "?\n", "(define-fun / ", "(define-fun root0 "] {
        assert!(output.contains(part), "{part}: {output}");
    }
    for (number, kind) in (1..).zip([Evidence::Proof, Evidence::Model, Evidence::Model, Evidence::Model]) {
        assert_eq!(check_number(script, &output, number), Ok(kind), "{number}: {output}");
    }
}

#[test]
fn evidence_has_to_follow_its_own_answer() {
    let (script, model) = ("(declare-const p Bool)(assert p)(check-sat)(check-sat)", "((define-fun p () Bool true))");
    for output in [model.into(), format!("sat () {model} ((define-fun p () Bool false))")] {
        assert_eq!(check_number(script, &output, 2), Ok(Evidence::Model));
    }
    assert_rejected(check(script, &format!("unsat {model}")), "says unsat");
    assert_rejected(check(script, &format!("{model} unsat")), "says unsat");
    assert_rejected(check(script, &format!("unknown {model}")), "says unknown");
    assert_rejected(check(script, &format!("UNSAT {model}")), "neither a proof nor a model");
    assert_rejected(check(script, &format!("sat sat {model}")), "no model follows");
    assert_rejected(check_number(script, &format!("sat {model} unsat {model}"), 2), "says unsat");
    assert_rejected(
        check_number(&script.repeat(2).replacen("(check-sat)(d", "(reset)(d", 1), "sat () sat ()", 3),
        "no answer",
    );
    assert_rejected(check("(assert false)", &format!("sat\n{TRIVIAL}")), "says sat");
    assert_rejected(check("(assert false)", &format!("{TRIVIAL}sat")), "says sat");
}

#[test]
fn a_proof_may_be_longer_than_a_model() {
    let padded = |answer: &'static str| {
        let mut text: Box<dyn Read + Send> = Box::new(answer.as_bytes().chain(&b"(realist-proof 1\n"[..]));
        for line in ["c1 asserted\n", "c2 asserted\n", ")\n"] {
            text = Box::new(text.chain(std::io::repeat(b' ').take(45 << 20)).chain(line.as_bytes()));
        }
        check_bytes(&b"(assert false)"[..], std::io::BufReader::new(text), Settings::default())
    };
    assert_eq!(padded("unsat\n"), Ok(Evidence::Proof));
    assert_rejected(padded("sat\n"), "limit:");
}
