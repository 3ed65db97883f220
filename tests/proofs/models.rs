//! The checker on models.

use crate::checker::Evidence;
use crate::support::run;
use crate::{assert_rejected, check};

const XY: &str = "(declare-const x Real)(declare-const y Real)";

#[test]
fn printed_models_are_valid_in_every_exact_form() {
    for assertion in [
        "(and (= (* x x) 2) (= (* y y y) (+ x 1)) (< x 0))",
        "(and (= (+ (* x x x) (* x y) (* y y)) 2) (= (* y y y) (+ x 3)))",
        "(and (= x (sqrt 2)) (= (* y (sqrt x)) 1))",
        "(and (= (* x x) 0) (= (/ 1 x) 5) (= (/ y x) 7) (= (^ x (- 1)) 5))",
        "(and (< x 0) (= (sqrt x) (- 3)) (= (root x 4) y) (> y 8))",
        "(and (= (* y y) 3) (= (/ y 0) (sqrt 5)) (distinct x y (abs y) (max 1 y)))",
        "(and (= (* y y) 3) (= (ite (> x y) (/ x y) (min x 0)) 2))",
    ] {
        for form in ["interval", "ordering", "root-obj"] {
            let script = format!("(set-option :numbers {form}){XY}(assert {assertion})(check-sat)(get-model)");
            let output = run(&script);
            if output.starts_with("sat") {
                assert_eq!(check(&script, &output), Ok(Evidence::Model), "{script}\n{output}");
            } else {
                assert!(assertion.contains("distinct"), "{script}");
            }
        }
    }
}

#[test]
fn three_numbers_of_degree_eight_are_related() {
    let script = format!(
        "{XY}(declare-const z Real)(assert (= (- (* 2 z) (* 3 y y) (* z x)) 2))(assert (< (* y (+ y 3)) (- 1)))
         (assert (= (* z (- z 3)) (* x y)))(assert (= (* x (- y (* 3 x))) (- 3)))(check-sat)(get-model)"
    );
    assert_eq!(check(&script, &run(&script)), Ok(Evidence::Model));
}

#[test]
fn wrong_models_are_invalid() {
    let with = |assertion: &str, x: &str, more: &str| {
        check(&format!("(declare-const x Real)(assert {assertion})"), &format!("((define-fun x () Real {x}){more})"))
    };
    let root = |place: &str| format!("(root-of-with-interval (coeffs (- 2) 0 1) {place})");
    assert_eq!(with("(= x (sqrt 2))", &root("1 2"), ""), Ok(Evidence::Model));
    assert_rejected(with("(= x (sqrt 2))", &root("(- 2) 0"), ""), "assertion 1 is false");
    assert_rejected(with("(= x (sqrt 2))", &root("(- 2) 2"), ""), "exactly one root");
    assert_rejected(with("(= x (sqrt 2))", &root("2 3"), ""), "exactly one root");
    assert_rejected(with("(= x (sqrt 2))", "1.41421356237309504880168872420969807856967", ""), "is false");
    assert_rejected(with("(> x 0)", "true", ""), "not of its sort");
    assert_rejected(with("(> x 0)", "x", ""), "not declared");
    assert_rejected(with("(> x 0)", "1", "(define-fun x () Real 2)"), "twice");
    assert_rejected(with("(forall ((y Real)) (> y x))", "1", ""), "quantifiers");
    // A model gives the operators only outside their domains, and no other name.
    assert_rejected(with("(= (/ 1 x) 5)", "1", "(define-fun / ((a Real) (b Real)) Real 5)"), "is false");
    assert_rejected(with("(= (sqrt x) 5)", "1", "(define-fun root0 ((a Real) (n Int)) Real 5)"), "is false");
    assert_rejected(with("(= (abs x) 5)", "1", "(define-fun abs ((a Real)) Real 5)"), "is false");
    assert_rejected(with("false", "(ite (! true :named p) 1 1)", ""), "is false");
    assert_rejected(check("(declare-const n Int)(assert (< 0 n 1))", "((define-fun n () Int 0.5))"), "not of its sort");
    assert_rejected(check("(declare-const x Real)(assert (= x x))", "()"), "the model lacks 'x'");
}

#[test]
fn an_operator_whose_name_is_taken_is_defined_under_a_numbered_one() {
    let script = "(declare-const / Real)(declare-const root0 Real)(assert (= (/ 1 /) (sqrt root0) 5))";
    let constants = "(define-fun / () Real 0)(define-fun root0 () Real (- 1))(define-fun /0!1 () Real 5)";
    let operators = "(define-fun /0!2 ((a Real) (b Real)) Real (ite (= b 0.0) 5.0 (/ a b)))
        (define-fun root0!1 ((a Real) (n Int)) Real 5.0)";
    assert_eq!(check(script, &format!("({constants}{operators})")), Ok(Evidence::Model));
    assert_rejected(check(script, &format!("({constants})")), "is false");
}
