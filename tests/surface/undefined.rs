//! The two readings of undefined terms, the notes about them, and divisors that are cleared.

use crate::command_line::realist;
use crate::support::{assert_model_reads_back, interpreter, run};
use realist::{Answer, Engine, Error, Interpreter, Real, Solver, Undefined};

const XY: &str = "(declare-const x Real)(declare-const y Real)";

fn excluding(script: &str) -> String {
    run(&format!("(set-option :undefined exclude){XY}{script}"))
}

fn caveat(script: &str) -> Option<String> {
    let mut solver = Interpreter::default();
    solver.run(&format!("{XY}{script}")).unwrap();
    solver.caveat()
}

#[test]
fn quantifiers_follow_kleene() {
    for (claim, answer) in [
        ("(forall ((t Real)) (= (* t (/ 1 t)) 1))", "unsat"),
        ("(not (forall ((t Real)) (= (* t (/ 1 t)) 1)))", "unsat"),
        ("(forall ((t Real)) (or (= t 0) (= (* t (/ 1 t)) 1)))", "sat"),
        ("(not (forall ((t Real)) (> (/ 1 t) 0)))", "sat"),
        ("(exists ((t Real)) (< (sqrt t) 0))", "unsat"),
        ("(not (exists ((t Real)) (< (sqrt t) 0)))", "unsat"),
    ] {
        assert_eq!(excluding(&format!("(assert {claim})(check-sat)")).trim(), answer, "{claim}");
    }
}

#[test]
fn an_axiom_still_defines_its_function() {
    let axiom = |body: &str| format!("(declare-fun f (Real) Real)(assert (forall ((t Real)) (= (f t) {body})))");
    let guarded = axiom("(ite (= t 0) 7 (/ 1 t))") + "(assert (= (f x) 4))(check-sat)(get-value (x (f 0)))";
    assert_eq!(excluding(&guarded), "sat\n((x (/ 1.0 4.0)) ((f 0) 7.0))\n");
    assert_eq!(excluding(&(axiom("(/ 1 t)") + "(check-sat)")), "unsat\n");
}

#[test]
fn a_term_without_a_value_is_not_shown() {
    let script = "(assert (= x 0))(assert (or (! (> (/ 1 x) 0) :named a) (! (= x 0) :named b)))(check-sat)";
    let output = excluding(&format!("{script}(get-assignment)(get-value ((* 0 (/ 1 x))))(get-model)"));
    assert!(output.starts_with("sat\n((b true))\n(error \"a term is undefined") && !output.contains("define-fun /"));
    let mut solver = Solver::default();
    solver.options_mut().undefined = Undefined::Exclude;
    assert_eq!(solver.check(), Answer::Sat);
    assert_eq!(solver.value(&(1 / Real::var("x"))), Err(Error::Undefined));
    assert!(solver.to_script().unwrap().starts_with("(set-option :undefined exclude)"));
}

#[test]
fn the_reading_changes_on_a_stack() {
    let script = "(assert (= (/ 1 x) 0))(push)(declare-const z Real)(set-option :undefined exclude)(check-sat)(pop)\
        (declare-const w Real)(assert (> (* w w) 2))(check-sat)(set-option :undefined any)(check-sat)";
    assert_eq!(run(&format!("{XY}{script}")), "unsat\nunsat\nsat\n");
    let after_reset = format!("(set-option :undefined any)(reset){XY}(assert (= (/ 1 x) 0))(check-sat)");
    assert_eq!(realist(&["--undefined", "exclude"], &after_reset).1, "unsat\n");
}

#[test]
fn objectives_count_where_they_have_values() {
    let aims = "(assert (<= (- 5) x 4))(maximize (sqrt x) :id a)(minimize x :id b)(check-sat)(get-objectives)";
    assert_eq!(excluding(aims), "sat\n(objectives\n (a 2.0)\n (b 4.0)\n)\n");
    assert!(excluding(&format!("(set-option :opt.priority box){aims}")).contains("(b (- 5.0))"));
    assert_eq!(
        excluding("(assert (! (< x 0) :named low))(minimize (sqrt x))(check-sat)(get-unsat-core)"),
        "unsat\n(low)\n"
    );
    let soft = "(assert (= x 0))(assert-soft (> (/ 1 x) 0) :weight 3 :id g)(check-sat)(get-objectives)";
    assert!(excluding(soft).contains("(g 3)"));
}

#[test]
fn models_are_listed_and_drawn_without_the_poles() {
    let product = "(assert (= y 0))(assert (<= 0 x 1))(assert (= (/ (* x (- x 1)) x) 0))";
    assert_eq!(excluding(&format!("{product}(get-models 5)")).matches("define-fun x").count(), 1);
    assert_eq!(run(&format!("{XY}{product}(get-models 5)")).matches("define-fun x").count(), 2);
    let picture = |undefined, condition: realist::Bool| {
        let mut solver = Solver::default();
        solver.options_mut().undefined = undefined;
        solver.assert(condition);
        solver.plot(&["x"], &[-5.0..=5.0]).unwrap()
    };
    let x = Real::var("x");
    let expected = picture(Undefined::Any, x.ge(0) & x.lt(4));
    assert_eq!(picture(Undefined::Exclude, x.sqrt().lt(2)), expected);
    assert_ne!(picture(Undefined::Any, x.sqrt().lt(2)), expected);
}

#[test]
fn only_results_that_rest_on_an_open_value_have_a_caveat() {
    for (script, start) in [
        ("(assert (= (/ 1 x) 0))(check-sat)", "this model rests"),
        ("(assert (= (sqrt x) 2))(get-range (x))", "this range rests"),
        ("(assert (= (sqrt x) y))(get-range (x) :given (y))", "these solutions include"),
        ("(assert (<= (- 5) x 4))(maximize (sqrt x))(check-sat)", "this optimum rests"),
        ("(assert (<= 0 x 1))(assert (>= (/ 1 x) 1))(minimize x)(check-sat)", "this optimum rests"),
        ("(assert (= y 0))(assert (= (/ (- x 1) x) 0))(get-models 5)", "a model of this list rests"),
    ] {
        let found = caveat(script).unwrap_or_default();
        assert!(found.starts_with(start) && found.contains("--undefined exclude"), "{script}: {found}");
        assert_eq!(caveat(&format!("(set-option :undefined exclude){script}")), None);
    }
    for script in [
        "(assert (= (sqrt x) 2))(check-sat)",
        "(assert (= x 0))(assert (or (= x 0) (> (/ 1 x) 0)))(check-sat)",
        "(assert (= (/ 1 x) 2))(assert (< (- 1) y 1))(get-range (y))",
        "(assert (= (/ 1 x) 2))(assert (<= 0 y))(minimize y)(check-sat)",
        "(assert (= (/ 1 x) 0))(check-sat)(get-model)",
        "(assert (= (/ 1 x) 0))(assert (> x 0))(check-sat)",
    ] {
        assert_eq!(caveat(script), None, "{script}");
    }
}

#[test]
fn a_person_sees_the_caveat_and_a_harness_does_not() {
    let script = "(declare-const x Real)(assert (= (/ 1 x) 0))(check-sat)";
    assert_eq!(realist(&[], script), (0, "sat\n".into(), String::new()));
    assert!(realist(&["--explain"], script).1.contains("; note: this model rests on"));
    #[cfg(unix)]
    assert!(crate::prompt::type_in(script).contains("; note: this model rests on"));
}

#[test]
fn a_long_sum_of_quotients_is_one_polynomial() {
    let sum: String = (1..=240).map(|k| format!("(/ 1.5 (^ (+ 1 x) {k}))")).collect();
    for start in [
        "(assert (< 0 x 2))",
        "(assert (! (< 0 x 2) :named b))(push)",
        "(set-option :undefined exclude)(assert (< 0 x))",
    ] {
        let script =
            format!("(set-option :pp.decimal true){XY}{start}(assert (= (+ {sum}) 20))(check-sat)(get-value (x))");
        assert_eq!(interpreter(Engine::Auto, 120_000).run(&script).unwrap(), "sat\n((x 0.0749999978?))\n");
    }
}

#[test]
fn a_cleared_divisor_does_not_outlast_its_reason() {
    let pole = "(= (+ (/ 1 x) (/ 1 (* x x))) (- 5))";
    let named = format!("{XY}(assert (! (> x 0) :named a))(assert (! {pole} :named b))(check-sat)(get-unsat-core)");
    assert_eq!(run(&named), "unsat\n(a b)\n");
    let later =
        format!("{XY}(assert {pole})(push)(assert (> x 0))(check-sat)(pop)(check-sat-assuming ((> x 0)))(check-sat)");
    assert_eq!(run(&later), "unsat\nunsat\nsat\n");
}

#[test]
fn open_values_get_a_name_that_is_free() {
    let assertions =
        "(assert (= (sqrt x) (- 3)))(assert (= (/ 1 0) 5 root0))(assert (= (div 1 0) (mod 2 0) 7 div))(assert (= / 2))";
    let declarations = "(declare-const x Real)(declare-const root0 Real)(declare-const / Real)(declare-const div Int)";
    let model = run(&format!("{declarations}{assertions}(check-sat)(get-model)")).replacen("sat", "", 1);
    for name in ["root0", "root0!1", "/", "/0!1", "div", "div0!1", "mod"] {
        assert_eq!(model.matches(&format!("(define-fun {name} ")).count(), 1, "{name}: {model}");
    }
    assert_model_reads_back(&model, assertions);
    assert_eq!(
        run(&format!(
            "{model}(assert (distinct (/ 1 0) 5))(check-sat)(reset){model}(assert (> (sqrt x) 0))(check-sat)"
        )),
        "unsat\nunsat\n"
    );
}

#[test]
fn a_core_under_box_priority_takes_each_objective_alone() {
    let aims = "(set-option :opt.priority box)(minimize (sqrt x))(minimize (sqrt (- (- x) 1)))";
    assert_eq!(excluding(&format!("(assert (! (< x 0) :named a)){aims}(check-sat)(get-unsat-core)")), "unsat\n(a)\n");
}

#[test]
fn an_optimum_keeps_the_open_value_that_it_needs() {
    let script = "(assert (= x 0))(assert-soft (= (/ 1 x) 0) :weight (- 1) :id g)(check-sat)(get-objectives)";
    let output = run(&format!("{XY}{script}(eval (= (/ 1 x) 0))"));
    assert!(output.contains("(g (- 1))") && output.ends_with("false\n"), "{output}");
}

#[test]
fn a_pole_is_neither_cancelled_nor_blocked() {
    for part in ["(* 0 (/ 1 x))", "(- (/ 1 x) (/ 1 x))"] {
        assert_eq!(excluding(&format!("(assert (= x 0 (root-of (z) (+ {part} z) 0)))(check-sat)")), "unsat\n");
    }
    let script =
        "(assert (= x (* x x)))(check-sat-assuming ((= x 1)))(block-model-values ((/ 1 x)))(check-sat)(eval x)";
    assert_eq!(excluding(script), "sat\nsat\n0.0\n");
}

#[test]
fn a_model_stays_when_the_other_reading_is_too_long_to_write() {
    let nested =
        (0..14).fold("(> (/ 1 x) 0)".to_owned(), |inner, _| format!("(= p (exists ((t Real)) (and (> t x) {inner})))"));
    let script = format!("(set-option :model-values distinct){XY}(declare-const p Bool)(assert (or (> y 0) {nested}))");
    assert_eq!(run(&format!("{script}(check-sat)")), "sat\n");
}
