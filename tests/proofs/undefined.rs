//! Evidence under the reading that excludes undefined terms.

use crate::checker::{Evidence, Settings, Undefined, check as check_bytes};
use crate::{assert_rejected, check, proved, steps, steps_after};

const EXCLUDE: &str = "(set-option :undefined exclude)";
const DECLARED: &str = "(declare-const x Real)(declare-const y Real)(declare-const p Bool)";
const RECIPROCAL: &str = "(declare-const t Real)(assert (= (/ 1 t) 0))";

/// That `1/t` is never zero.
const PROOF: &str = "(realist-proof 1
undefined exclude
x1 real |t|
p1 1
p2 1 x1
x2 quotient p1 1 p2 1
p3 1 x2
p4 1 x1 x2 -1
b1 sign p2 =
b2 sign p3 =
b3 sign p4 =
c1 2 asserted
c2 -1 asserted
c3 1 3 defined x2
c4 -2 -3 sum 1 p2 p3 -1 p4 -1
c5 resolve c1 c2 c3 c4
)";

#[test]
fn the_reading_is_the_scripts_or_else_the_command_lines() {
    let any = "(set-option :undefined any)";
    for (before, after, initial, excludes) in [
        ("", "", Undefined::Any, false),
        ("", "", Undefined::Exclude, true),
        (EXCLUDE, "", Undefined::Any, true),
        ("", "(set-option :undefined \"exclude\")", Undefined::Any, true),
        (any, "", Undefined::Exclude, false),
        (EXCLUDE, any, Undefined::Any, false),
        ("", &format!("(check-sat){EXCLUDE}"), Undefined::Any, false),
        (&format!("(push){EXCLUDE}(pop)(reset-assertions)"), "", Undefined::Any, true),
        (&format!("{EXCLUDE}(reset)"), "", Undefined::Any, false),
        (&format!("{any}(reset)"), "", Undefined::Exclude, true),
    ] {
        let script = format!("{before}{RECIPROCAL}{after}(check-sat)");
        let settings = Settings { undefined: initial, ..Settings::default() };
        let is_valid = |evidence: &str| check_bytes(script.as_bytes(), evidence.as_bytes(), settings).is_ok();
        assert_eq!(is_valid(PROOF), excludes, "{script}");
        assert_eq!(is_valid("((define-fun t () Real 0))"), !excludes, "{script}");
    }
    assert_rejected(check(&format!("(set-option :undefined |exclude|){RECIPROCAL}"), PROOF), "any or exclude");
}

#[test]
fn only_a_proof_that_says_so_may_use_the_domains() {
    let script = format!("{EXCLUDE}{RECIPROCAL}");
    assert_rejected(check(RECIPROCAL, PROOF), "the proof excludes undefined terms");
    assert_rejected(check(&script, &PROOF.replace("undefined exclude\n", "")), "c2: asserted");
    assert_rejected(check(&script, &PROOF.replace("exclude", "any")), "expected exclude");
    assert_rejected(steps(&script, "undefined exclude"), "expected the next");
    let refuted = format!("{RECIPROCAL}(assert (> t 0))(check-sat)");
    assert_eq!(check(&format!("{EXCLUDE}{refuted}"), &proved(&refuted)), Ok(Evidence::Proof));
}

#[test]
fn the_domain_of_each_operator_is_asserted_and_no_more() {
    // b1 is p, b2 is x = 0, b3 is y = 0, b4 is x < 0, and b5 is 1/x > 0.
    let shared = "b1 bool |p|\nb2 sign [1 x1] =\nb3 sign [1 x2] =\nb4 sign [1 x1] <
        x5 quotient [1] 1 [1 x1] 1\nb5 sign [1 x5] >";
    let with = |formula: &str, clause: &str| {
        let script = format!("{EXCLUDE}{DECLARED}(define-fun first ((a Real) (b Real)) Real a)(check-sat {formula})");
        steps_after("undefined exclude\n", &script, &format!("{shared}\nc1 {clause} asserted"))
    };
    for (formula, domain, too_much) in [
        ("(not (> (- 1 (* 2 (/ 1 x)) y) 0))", "-2", "-3"),
        ("(> (/ 1 x y) 0)", "{and -2 -3}", "-2"),
        ("(> (/ 1 x y x) 0)", "{and {and -2 -3} -2}", "{and -2 -3}"),
        ("(> (sqrt x) (root y 3))", "-4", "-{sign [1 x2] <}"),
        ("(> (^ (/ 1 x) 0) y)", "-2", "-3"),
        ("(> (^ x (- 1)) 0)", "-2", "-4"),
        ("(> (first (/ 1 x) (/ 1 y)) (let ((unused (/ 1 0))) 0))", "-2", "{and -2 -3}"),
        ("(> (ite p (/ 1 x) (/ 1 y)) 0)", "{and -{and 1 2} -{and -1 3}}", "-2"),
        ("(ite (> (/ 1 x) 0) (> (/ 1 y) 0) p)", "{and -2 -{and 5 3}}", "-3"),
        ("(xor p (> (/ 1 x) 0))", "-2", "1"),
        ("(and p (> (/ 1 x) 0))", "-{and 2 1 -{and -2 -5}}", "-2"),
        ("(or p (> (/ 1 x) 0))", "-{and 2 -1 -{and -2 5}}", "-2"),
        ("(=> p (> (/ 1 x) 0))", "-{and 2 1 -{and -2 5}}", "-2"),
        ("(and (> (/ 1 x) 0))", "-2", "-3"),
    ] {
        assert_eq!(with(formula, domain), Ok(()), "{formula}");
        assert_rejected(with(formula, too_much), "does not assert this");
    }
    assert_eq!(with("(> (/ x (- y y)) 0)", ""), Ok(()));
}

#[test]
fn a_model_makes_every_assertion_true_in_kleenes_logic() {
    let model = "((define-fun x () Real 0)(define-fun y () Real (- 1))(define-fun p () Bool true)
        (define-fun / ((a Real) (b Real)) Real 3))";
    let with = |commands: &str| check(&format!("{EXCLUDE}{DECLARED}{commands}"), model);
    for formula in [
        "(or (= x 0) (= (/ 1 x) 3))",
        "(not (and (> (sqrt y) 0) (not p)))",
        "(=> (> (/ 1 x) 0) p)",
        "(= (ite p (root y 3) (/ 1 x)) y)",
        "(not (< 1 0 (/ 1 x)))",
        "(= (sqrt x) 0)",
    ] {
        assert_eq!(with(&format!("(assert {formula})")), Ok(Evidence::Model), "{formula}");
    }
    for formula in [
        "(= (/ 1 x) 3)",
        "(not (= (/ 1 x) 3))",
        "(or (> (sqrt y) 0) (<= (sqrt y) 0))",
        "(= (* 0 (^ x (- 2))) 0)",
        "(ite (> (/ 1 x) 0) true true)",
        "(>= (max 0 (/ 1 x)) 0)",
        "(= (/ 1 x) (/ 1 x))",
    ] {
        assert_rejected(with(&format!("(assert {formula})")), "assertion 1 has no value");
    }
    assert_rejected(with("(maximize (sqrt y))"), "objective 1 has no value");
    for first in ["(minimize (sqrt x))", "(assert-soft (> (sqrt y) 0))"] {
        assert_eq!(with(&format!("(set-option :opt.priority box){first}(maximize (sqrt y))")), Ok(Evidence::Model));
        assert_rejected(with(&format!("{first}(maximize (sqrt y))")), "objective 2 has no value");
    }
    assert_eq!(with("(push)(maximize (sqrt y))(pop)(minimize (sqrt x))"), Ok(Evidence::Model));
    let script = format!("{EXCLUDE}{DECLARED}(assert (= x 0))");
    assert_rejected(check(&script, "((define-fun x () Real (/ 1 0)))"), "an undefined term");
}

#[test]
fn a_script_cannot_define_open_values_under_a_spare_name() {
    for (definition, term) in [("/0!1 ((a Real)(b Real))", "(/ x 0)"), ("root0!1 ((a Real)(n Int))", "(sqrt (- x 1))")]
    {
        let script = format!("(define-fun {definition} Real 7.0)(declare-const x Real)(assert (= {term} 0))");
        assert_rejected(check(&script, "((define-fun x () Real 0.0))"), "not supported");
    }
}

#[test]
fn a_transcendental_term_is_left_out_of_proofs_and_validates_no_model() {
    let model = "((define-fun t () Real 0))";
    for term in
        ["(log t)", "(real.arctanh t)", "(atan2 t t)", "(^ t t)", "(* pi (root-in ((s 0 1)) ((= (cos s) s)) s))"]
    {
        let script =
            format!("{EXCLUDE}{RECIPROCAL}(assert (! (> {term} 0) :named large))(assert (or large (not large)))");
        assert!(check(&script, PROOF).is_ok(), "{term}");
        assert_rejected(check(&format!("{EXCLUDE}(declare-const t Real)(minimize {term})"), model), "transcendental");
    }
    let read_back =
        "(define-fun k () Real 2.0)(define-fun pow0 ((a Real) (b Real)) Real 5.0)(assert (= (^ (- 1) k) 1))";
    assert_rejected(check(read_back, "()"), "pow0");
}
