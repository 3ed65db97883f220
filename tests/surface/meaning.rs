//! Results that depend on what a term means: optima, elements of declared sorts, integers and options.

use crate::support::{items, run, solve};
use realist::Options;

const XY: &str = "(declare-const x Real)(declare-const y Real)";

#[test]
fn an_objective_after_an_inexact_one_claims_no_optimum() {
    let later = |first: &str| {
        let output = run(&format!(
            "{XY}(assert (<= y (ite (< x 1.01) 0 5))){first}(maximize y :id b)(check-sat)(get-objectives)"
        ));
        output.lines().find(|line| line.starts_with(" (b")).unwrap().trim().to_owned()
    };
    assert_eq!(later("(assert (<= 1 x 2))(minimize x)"), "(b 0.0)");
    for first in ["(assert (< 1 x 2))(minimize x)", "(minimize x)"] {
        assert_eq!(later(first), "(b (interval (* (- 1) oo) oo))");
    }
    let enclosed =
        "(set-option :gap 0.1)(declare-const z Real)(assert (<= (+ (^ (- x 5) 6) (^ z 4) (* x z)) 3))(minimize x)";
    assert_eq!(later(enclosed), "(b (interval (* (- 1) oo) 5.0))");
}

#[test]
fn an_optimum_over_a_relaxation_is_refined() {
    let axiom = "(declare-fun f (Real) Real)(assert (forall ((t Real)) (>= (f t) 3)))";
    assert!(run(&format!("{XY}{axiom}(minimize (f x) :id a)(check-sat)(get-objectives)")).contains("(a 3.0)"));
    let soft = "(assert (< 0 x 1))(assert-soft (forall ((n Int)) (> n x)) :weight 4 :id a)";
    assert!(run(&format!("{XY}{soft}(check-sat)(get-objectives)")).contains("(a 4)"));
}

#[test]
fn results_about_elements_read_back() {
    let declared = format!("{XY}(declare-sort U 0)(declare-const u U)(declare-const v U)(declare-const w U)");
    let ask = |query: &str| run(&format!("{declared}{query}"));
    assert_eq!(ask("(simplify (and (= u v) (= v w) (distinct u w)))"), "false\n");
    assert_eq!(ask("(get-qe (exists ((t Real)) (and (> t x) (= u (ite (> t y) v v)))))"), "(= u v)\n");
    assert_eq!(ask("(get-qe (distinct u (as @U_2 U)))"), "(distinct u (as @U_2 U))\n");
    let cases = ask("(assert (= x (ite (= u v) 1 2)))(get-range (x) :given (u v))");
    let rows = ask("(get-answers (exists ((t Real)) (= t (ite (= u v) 1 2))))");
    for table in [cases, rows] {
        let mut conditions: Vec<&str> = items(&table).into_iter().map(|row| items(row)[0]).collect();
        conditions.sort_unstable();
        assert_eq!(conditions, ["(= u v)", "(distinct u v)"]);
    }
}

#[test]
fn a_power_of_integers_is_an_integer() {
    let value = |start: &str, term: &str| {
        items(items(&run(&format!("{start}(check-sat)(get-value ({term}))"))[4..])[0])[1].to_owned()
    };
    for start in ["(set-logic QF_NIA)", "(set-logic ALL)"] {
        let values = ["(** 2 -1)", "(** -1 -3)", "(** 0 0)", "(** 2.0 -1)", "(^ 2 -1)"].map(|term| value(start, term));
        assert_eq!(values, ["0", "(- 1)", "1", "(/ 1.0 2.0)", "(/ 1.0 2.0)"], "{start}");
    }
    for start in
        ["", "(set-logic QF_NRA)", "(set-logic QF_NIA)(reset)", "(declare-const n Int)", "(define-const n Int 2)"]
    {
        assert_eq!(value(start, "(** 2 -1)"), "(/ 1.0 2.0)");
    }
}

#[test]
fn a_power_keeps_its_sort_when_a_model_is_read_back() {
    let declared = "(declare-const x Real)(declare-const n Int)(declare-fun f (Int) Int)";
    let assertions = "(assert (= x (** 2 -1)))(assert (= n (- 2)))(assert (= (f 1) 3 (+ (f 2) 1)))\
        (assert (= (** n -1) (** (- (f 1)) -1) 0))";
    assert_eq!(solve(declared, assertions), "sat");
}

#[test]
fn every_option_reads_back_under_each_name() {
    let values = ["12", "true", "exclude", "box", "distinct", "ordering"];
    for name in Options::SETTINGS.iter().flat_map(|setting| setting.names) {
        let value = values.iter().find(|value| Options::default().set(name, value).is_ok()).unwrap();
        assert_eq!(run(&format!("(set-option :{name} {value})(get-option :{name})")).trim(), *value, "{name}");
    }
    assert_eq!(run("(set-option :smt.relevancy 2)(get-option :smt.relevancy)"), "2\n");
    assert_eq!(run("(set-option :engine spacer)(check-sat)"), "unsupported\nsat\n");
}
