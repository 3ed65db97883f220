//! Transcendental functions in every query.

use crate::command_line::with_files;
use crate::support::{error_of, interpreter, items, solve};
use realist::{Answer, BigRational, Engine, Int, Optimum, Real, Solver, Value};

const DECLARED: &str = "(declare-const x Real)(declare-const y Real)(declare-const z Real)(declare-const n Int)";
const EXCLUDE: &str = "(set-option :undefined exclude)";
const DECIMAL: &str = "(set-option :pp.decimal true)";

fn ask(commands: &str) -> String {
    let output = interpreter(Engine::Auto, 60_000).run(&format!("{DECLARED}{commands}")).unwrap();
    output.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn answer(condition: &str) -> String {
    solve(DECLARED, &format!("(assert {condition})"))
}

/// The second half of the one pair in the list that ends the output.
fn last_value(output: &str) -> String {
    let responses = format!("({output})");
    let list = items(items(&responses).last().unwrap());
    items(list.last().unwrap())[1].into()
}

fn value(before: &str, term: &str) -> String {
    last_value(&ask(&format!("{before}(check-sat)(get-value ({term}))")))
}

fn range(before: &str, term: &str) -> String {
    last_value(&ask(&format!("{before}(get-range ({term}))")))
}

#[test]
fn exact_values_are_folded() {
    for (term, expected) in [
        ("(cos (/ (* 2 pi) 7))", "(root-of-with-interval (coeffs (- 1) (- 4) 4 8) 0.623 0.624)"),
        ("(log (exp 3))", "3.0"),
        ("(atan2 1 (- 1))", "(/ (* 3.0 real.pi) 4.0)"),
        ("(arctan2 0 (- 1))", "real.pi"),
        ("(- (log 6) (log 2) (log 3))", "0.0"),
        ("(+ (^ (sin 1) 2) (^ (cos 1) 2))", "1.0"),
        ("(^ (- 8) (/ 1 3))", "(- 2.0)"),
        ("(^ 4 (/ (log 3) (log 2)))", "9.0"),
    ] {
        assert_eq!(value("", term), expected, "{term}");
    }
}

#[test]
fn a_model_is_rational_or_a_term_or_a_root_in_a_box() {
    for (condition, expected) in [
        ("(and (> (exp x) 10) (< (exp x) 13))", "(/ 5.0 2.0)"),
        ("(= (sin x) 0.5)", "(/ real.pi 6.0)"),
        ("(= (+ (^ (- (exp x) 2) 2) (^ (- (sin y) x) 2)) 0)", "(log 2.0)"),
        ("(= (* x (exp x)) 1)", "(root-in ((x 0.567 0.568)) ((= (* x (exp x)) 1.0)) x)"),
    ] {
        assert_eq!(answer(condition), "sat");
        assert_eq!(value(&format!("(assert {condition})"), "x"), expected);
    }
    let system = "(and (= (+ (exp x) y) 3) (= (+ (sin y) (* x x x) (* x y y)) 2) (= (* z (exp z)) (+ x y)))";
    assert_eq!(answer(system), "sat");
    let digits = value(&format!("{DECIMAL}(set-option :pp.decimal_precision 45)(assert (= (cos x) x))"), "x");
    assert_eq!(digits, "0.739085133215160641655312087673873404013411758?");
}

#[test]
fn theorems_are_proved() {
    for negation in [
        "(< (+ (exp x) (exp (- x))) (+ 2 (* x x)))",
        "(and (< 0 x (/ pi 2)) (<= (tan x) x))",
        "(and (< 0 x (/ pi 2)) (< (sin x) (/ (* 2 x) pi)))",
        "(and (> x 0) (>= (^ (+ 1 (/ 1 x)) x) (exp 1)))",
        "(and (> x 0) (distinct (+ (arctan x) (arctan (/ 1 x))) (/ pi 2)))",
        "(distinct (- (^ (cosh x) 2) (^ (sinh x) 2)) 1)",
        "(and (> x 0) (> y 0) (distinct (log (* x y)) (+ (log x) (log y))))",
        "(and (> x 0) (> y 0) (< (* x (log (/ x y))) (- x y)))",
        "(< (+ (exp x) (exp y)) (* 2 (exp (/ (+ x y) 2))))",
        "(> (abs (- (sin x) (sin y))) (abs (- x y)))",
        "(distinct (- (* 4 (arctan 0.2)) (arctan (/ 1 239))) (/ pi 4))",
        "(distinct (^ 2.0 (/ (- 89) 81)) (exp (/ (* (- 89) (log 2)) 81)))",
        "(distinct (+ 1 (^ (/ 22 21) (/ 22 21))) (+ 1 (exp (* (/ 22 21) (log (/ 22 21))))))",
        "(distinct (sqrt (* 4 pi pi)) (* 2 pi))",
        "(distinct (^ 2.0 (/ 1 17)) (exp (/ (log 2) 17)))",
        "(and (= x (root-in ((t 0 1)) ((= (cos t) t)) t)) (distinct (cos x) x))",
    ] {
        assert_eq!(answer(negation), "unsat", "{negation}");
    }
}

#[test]
fn open_values_read_back_and_can_be_excluded() {
    for condition in [
        "(and (= (log x) 5) (< x 0))",
        "(and (= (cos x) 0) (= (tan x) 1))",
        "(> (arcsin x) 2)",
        "(and (= x 2) (= y (- 1)) (= (^ y x) 5))",
        "(and (< n 0) (= (^ 0.0 n) 5))",
    ] {
        assert_eq!(answer(condition), "sat", "{condition}");
        assert_eq!(ask(&format!("{EXCLUDE}(assert {condition})(check-sat)")), "unsat", "{condition}");
    }
    assert_eq!(answer("(and (< x 0) (= x y) (distinct (log x) (log y)))"), "unsat");
}

#[test]
fn any_exponent_is_accepted() {
    assert_eq!(value("(assert (= (^ (- 2) n) (- 8)))", "n"), "3");
    assert_eq!(answer("(and (= x 10) (> (^ 2.0 (^ x x)) 1))"), "sat");
    assert_eq!(answer("(< (^ x 10000000001) (- 1))"), "sat");
    assert_eq!(answer("(and (> x 1) (<= (^ x 1.0000001) x))"), "unsat");
}

#[test]
fn optima_are_exact() {
    for (problem, expected) in [
        ("(assert (<= 0 x 3))(assert (<= 0 y 3))(maximize (* (sin x) (sin y) (sin (+ x y)) (sqrt 3)))", "(/ 9.0 8.0)"),
        ("(assert (and (> x 0) (> y 0) (= (+ x y) 1)))(maximize (- 0 (* x (log x)) (* y (log y))))", "(log 2.0)"),
        ("(minimize (+ (exp x) (exp y) (exp (- 0 x y))))", "3.0"),
        ("(assert (> y (exp x)))(minimize y)", "(+ 0.0 epsilon)"),
        ("(assert (> y (exp x)))(maximize (+ x y))", "oo"),
        ("(assert (> (exp n) 1000))(minimize n)", "7"),
        (
            "(assert (forall ((t Real)) (=> (<= 0 t 3) (<= (sin t) (+ x (/ t 2))))))(minimize x)",
            "(+ (root-of-with-interval (coeffs (- 3) 0 4) 0.866 0.867) (- (/ real.pi 6.0)))",
        ),
    ] {
        assert_eq!(last_value(&ask(&format!("{problem}(check-sat)(get-objectives)"))), expected, "{problem}");
    }
}

#[test]
fn ranges_are_whole() {
    for (before, term, expected) in [
        ("", "(arctan x)", "((open (- (/ real.pi 2.0)) (/ real.pi 2.0)))"),
        ("", "(- x (cos x))", "((open (- oo) oo))"),
        ("(assert (> x 0))", "(+ x (sin x))", "((open 0.0 oo))"),
        ("(assert (> x 0))", "(* x (log x))", "((right-open (- (exp (- 1.0))) oo))"),
        ("(assert (= (to_int (exp x)) 5))", "x", "((right-open (log 5.0) (log 6.0)))"),
        ("(assert (> y (exp x)))", "(- y x)", "((open 1.0 oo))"),
        ("(assert (> (log x) (* x x)))", "x", "((left-open (- oo) 0.0))"),
        ("(assert (> (log x) (* x x)))(set-option :undefined exclude)", "x", "()"),
        (
            "(assert (= (+ (* x x) (* y y)) 1))(set-option :pp.decimal true)",
            "(* y (exp x))",
            "((closed (- 1.4585285371?) 1.4585285371?))",
        ),
    ] {
        assert_eq!(range(before, term), expected, "{before} {term}");
    }
    assert!(ask("(assert (= (sin x) 0))(get-range (x))").contains("infinitely many pieces"));
}

#[test]
fn all_zeros_are_listed() {
    let listed = |assertions: &str| {
        let output = ask(&format!("(assert (= y z n 0)){assertions}(get-models 6)"));
        (output.matches("(define-fun x ").count(), output.ends_with(":complete true)"))
    };
    assert_eq!(listed("(assert (= (sin x) (/ x 3)))"), (3, true));
    assert_eq!(listed("(assert (= (+ (^ (cos x) 2) (* x x)) (* 2 x (cos x))))"), (1, true));
    assert_eq!(listed(&format!("{EXCLUDE}(assert (= (tan x) x))(assert (< 0 x 10))")), (2, true));
    assert_eq!(listed("(assert (= (sin x) 0))"), (6, false));
}

#[test]
fn quantifiers_are_eliminated_or_refused() {
    for (question, equivalent) in [
        ("(exists ((t Real)) (and (= (exp t) x) (< (* t t) y)))", "(and (> x 0) (< (^ (log x) 2) y))"),
        ("(exists ((t Real)) (< (* t t) (sin x)))", "(> (sin x) 0)"),
        ("(forall ((t Real)) (> (+ (exp (* 2 t)) (* x (exp t)) 1) 0))", "(> x (- 2))"),
        ("(exists ((t Real)) (< (* t (exp t)) x))", "(> x (- (exp (- 1))))"),
        ("(exists ((t Real)) (and (> t 0) (<= (* y (+ t (sin t))) x)))", "(or (< y 0) (> x 0) (= x y 0))"),
    ] {
        let result = ask(&format!("(get-qe {question})"));
        assert!(!result.contains("t Real") && !result.contains("error"), "{result}");
        assert_eq!(answer(&format!("(distinct {result} {equivalent})")), "unsat", "{question}: {result}");
    }
    assert!(ask("(get-qe (forall ((t Real)) (>= (exp t) (+ (* x t) (sin t)))))").contains("cannot be inverted"));
}

#[test]
fn counterexamples_find_parameters() {
    let fit =
        |error: &str| answer(&format!("(forall ((t Real)) (=> (<= 0 t 1) (<= (abs (- (exp t) x (* y t))) {error})))"));
    // The best line misses by 0.10593.
    assert_eq!([fit("0.106"), fit("0.1059")], ["sat", "unsat"]);
    assert_eq!(answer("(forall ((s Real)) (exists ((t Real)) (> (+ (exp t) t) s)))"), "sat");
    let lyapunov = "(assert (forall ((p Real) (w Real)) (=> (and (<= (- 1) p 1) (<= (- 1) w 1) (>= (+ (* p p) (* w w)) 0.1))
        (and (> (+ (* x p p) (* y p w) (* z w w)) 0) (< (* (+ (* 2 x p) (* y w)) w) (* (+ (* y p) (* 2 z w)) (+ (sin p) w)))))))";
    assert!(value(lyapunov, "x").len() < 16);
}

#[test]
fn cores_and_declared_functions_work() {
    let named = "(assert (! (> (exp x) 5) :named p))(assert (! (> y 0) :named q))(assert (! (< x 1) :named r))";
    assert_eq!(ask(&format!("{named}(check-sat)(get-unsat-core)")), "unsat (p r)");
    let function = "(declare-fun f (Real) Real)(assert (= (f (log 2)) 1))(assert (= (exp x) 2))";
    assert_eq!(ask(&format!("{function}(check-sat)(check-sat-assuming ((> (f x) 1)))")), "sat unsat");
}

#[test]
fn a_value_reads_back_where_the_script_has_taken_the_name() {
    let own = "(declare-fun log (Real) Real)(declare-const pi Real)(assert (= pi 3))(assert (= (log 2) 7))";
    for condition in ["(= (exp x) 2)", "(= (cos x) (- 1))"] {
        let found = value(&format!("{own}(assert {condition})"), "x");
        assert_eq!(ask(&format!("{own}(assert (= x {found}))(check-sat-assuming ((not {condition})))")), "unsat");
    }
}

#[test]
fn bad_input_gets_its_place_and_cause() {
    for (term, expected) in [
        ("(exp 1 2)", "1:14: 'exp' takes 1 argument, not 2"),
        ("(arctan2 1)", "1:14: 'arctan2' takes 2 arguments, not 1"),
        ("(sin true)", "1:19: expected a Real term, but 'true' is Bool"),
        ("exp", "1:14: 'exp' needs arguments"),
        ("(root-in ((t (- 4) 4)) ((= (sin t) 0)) t)", "1:14: these equations have more than one solution"),
        ("(root-in ((t 1 2)) ((= (cos t) t)) t)", "1:14: these equations have no solution"),
        ("(root-in ((t 0 1) (s 0 1)) ((= (cos t) s)) t)", "1:14: root-in needs as many equations"),
    ] {
        let error = error_of(&format!("(assert (< 0 {term}))"));
        assert!(error.contains(expected), "{term}: {error}");
    }
}

#[test]
fn huge_numbers_get_an_answer_or_a_reason() {
    assert_eq!(answer("(> (exp (exp (exp 100))) 5)"), "sat");
    assert_eq!(answer("(> x (exp (exp 100)))"), "sat");
    assert_eq!(value(DECIMAL, "(sin (^ 10 22))"), "(- 0.8522008497?)");
    let tie = ask("(assert (> (sin (exp (exp 100))) 0))(check-sat)(get-info :reason-unknown)");
    assert!(tie.starts_with("unknown") && tie.contains("neither parted nor shown equal"), "{tie}");
    let stopped = interpreter(Engine::Auto, 50).run("(assert (< (sin (^ 10 100000)) 0))(check-sat)").unwrap();
    assert_ne!(stopped, "sat\n");
}

#[test]
fn each_method_works_alone() {
    let disc = "(assert (<= (+ (* x x) (* y y)) 1))";
    for (engine, bound, expected) in [
        (Engine::Boxes, "3", "unsat\n"),
        (Engine::Boxes, "2.8", "sat\n"),
        (Engine::Mcsat, "3", "unsat\n"),
        (Engine::Mcsat, "2.8", "sat\n"),
        (Engine::Local, "2.8", "sat\n"),
    ] {
        let script = format!("{DECLARED}{disc}(assert (> (+ (exp x) y) {bound}))(check-sat)");
        assert_eq!(interpreter(engine, 60_000).run(&script).unwrap(), expected, "{engine} {bound}");
    }
}

#[test]
fn a_picture_has_solid_and_dashed_edges() {
    let dashes = |name: &str, condition: &str| {
        let (input, svg) = (format!("{name}.smt2"), format!("{name}.svg"));
        let script =
            format!("(declare-const x Real)(declare-const y Real)(assert (<= 0 y (exp x)))(assert {condition})");
        let (status, _, errors) = with_files(&[(&input, &script)], &["--plot", &svg]);
        assert_eq!(status, 0, "{errors}");
        std::fs::read_to_string(format!("{}/{svg}", env!("CARGO_TARGET_TMPDIR"))).unwrap().matches("dash").count()
    };
    assert!(dashes("open-side", "(and (<= 0 x) (< x (log 3)))") > dashes("closed-side", "(<= 0 x (log 3))"));
}

#[test]
fn rust_has_the_functions_and_their_values() {
    let (x, n) = (Real::var("x"), Int::var("n"));
    let mut solver = Solver::default();
    solver.assert(x.cos().equals(&x) & x.powi(&n).lt(Real::pi() / 100));
    solver.minimize(&n);
    assert_eq!(solver.check(), Answer::Sat);
    assert_eq!(solver.optima().unwrap(), [Optimum::Attained(12.into())]);

    let value = solver.value(&x).unwrap();
    let Value::Closed(fixed) = &value else { panic!("x is not algebraic") };
    assert_eq!(value.to_decimal(12), "0.739085133215");
    assert_eq!(solver.check_assuming(&[!x.equals(fixed.term())]), Answer::Unsat);

    let side = (x.clone(), BigRational::from_integer(0.into()), BigRational::from_integer(1.into()));
    let again = solver.root_in(&[side], &[x.cos() - &x]).unwrap();
    assert_eq!(again[0].to_f64(), value.to_f64());
}

#[test]
fn a_branch_of_an_equation_keeps_its_domain() {
    assert_eq!(range("(assert (= (* x x) (sin y)))(assert (< 0 y 6))", "y"), "((left-open 0.0 real.pi))");
    let radius = "(exp (/ 1.0 2.0))";
    assert_eq!(range("(assert (= (+ (* x x) (* y y)) (exp 1)))", "x"), format!("((closed (- {radius}) {radius}))"));
}

#[test]
fn a_slope_that_touches_zero_does_not_turn() {
    let optimum = ask("(assert (< x pi))(minimize (+ (^ x 3) (^ x 5)))(check-sat)(get-objectives)");
    assert_eq!(last_value(&optimum), "(* (- 1) oo)");
    assert_eq!(range("(assert (< (- 1) x pi))(assert (< x 1))", "(+ (^ x 3) (^ x 5))"), "((open (- 2.0) 2.0))");
}

#[test]
fn a_limit_needs_a_bounded_remainder() {
    for problem in [
        "(assert (> x 100))(maximize (+ (sin x) (- (log x) (^ (log x) pi))))",
        "(assert (> x 10000000))(maximize (+ (sin x) (- x (exp (/ (* x x) (- x 5000000))))))",
    ] {
        let output =
            interpreter(Engine::Auto, 1000).run(&format!("{DECLARED}{EXCLUDE}{problem}(check-sat)(get-objectives)"));
        assert_ne!(last_value(&output.unwrap()), "oo", "{problem}");
    }
}

#[test]
fn elimination_keeps_the_points_where_a_term_has_no_value() {
    let bounded = "(forall ((t Real)) (or (= x 0) (>= (+ (* t t) (* x (log (* x x)))) 0)))";
    assert_eq!(ask(&format!("{EXCLUDE}(assert {bounded})(assert (= x 0))(check-sat)")), "sat");
    let shifted = "(log (+ t (/ 1 x)))";
    let others: String = (11..19).map(|value| format!("(= t {value} z)")).collect();
    for question in [
        format!("(exists ((s Real)) (and (= (exp s) (- y)) {bounded}))"),
        format!(
            "(exists ((t Real)) (or (and (= x 0) (< y t 0)) {others} (= {shifted} (+ 1 (* {shifted} {shifted})))))"
        ),
    ] {
        let result = ask(&format!("{EXCLUDE}(get-qe {question})"));
        let holds = || ask(&format!("{EXCLUDE}(assert (= x z 0))(assert (= y (- 1)))(assert {result})(check-sat)"));
        assert!(result.contains("cannot be inverted") || holds() == "sat", "{result}");
    }
}

#[test]
fn quotients_with_one_dividend_stay_apart_under_a_quantifier() {
    let never = "(forall ((t Real)) (distinct (exp t) (+ (/ 1 x) (/ 1 y))))";
    assert_eq!(answer(&format!("(and (= x 1) (= y 0) {never})")), "sat");
    let result = ask("(get-qe (exists ((t Real)) (= (exp t) (- (/ 1 x) (/ 1 y)))))");
    assert_eq!(answer(&format!("(distinct {result} (> (/ 1 x) (/ 1 y)))")), "unsat", "{result}");
}

#[test]
fn a_tie_is_no_equality() {
    assert_eq!(answer("(< (tanh 100000) n 1.5)"), "sat");
    assert_eq!(value(DECIMAL, "(tanh 100000)"), "0.9999999999?");
    let nearly_one = "(cos (exp (- (exp 50))))";
    assert_ne!(answer(&format!("(< {nearly_one} n 1.5)")), "unsat");
    assert!(!value(DECIMAL, nearly_one).starts_with("1."));
}

#[test]
fn a_root_of_high_degree_reads_back() {
    assert_eq!(answer("(= (^ x 1001) pi)"), "sat");
    assert_eq!(answer("(= (^ x 1001) (- 3 pi))"), "sat");
}

/// The two sides touch at one point, which no method can name.
const TOUCHING: &str = "(+ (cos (- (cos z) y)) (cos (- (exp y) z 1)))";

#[test]
fn a_solution_that_cannot_be_named_is_not_refuted() {
    let unreachable = "(and (<= x 1) (> (+ (* 0.5 x x) (sin (+ (asin x) (/ y 10)))) (+ 1 (* 3 (+ x y)))))";
    for condition in [
        format!("(>= {TOUCHING} (ite p 2 3))"),
        format!("(and (< 0 x 5) (or {unreachable} (and (> x 3) (let ((z (- x 3))) (>= {TOUCHING} 2)))))"),
    ] {
        let script =
            format!("{DECLARED}(declare-const p Bool)(assert (and (< 0 y 2) (< 0 z 2) {condition}))(check-sat)");
        for engine in [Engine::Auto, Engine::Boxes, Engine::Mcsat] {
            assert_ne!(interpreter(engine, 700).run(&script).unwrap(), "unsat\n", "{engine} {condition}");
        }
    }
}

#[test]
fn an_outer_variable_stays_in_the_result_of_an_inner_elimination() {
    let bounded = "(forall ((t Real)) (=> (< t 10) (< (exp t) s)))";
    assert_eq!(ask(&format!("(get-qe (exists ((s Real)) {bounded}))")), "true");
    assert_eq!(answer(&format!("(not (exists ((s Real)) {bounded}))")), "unsat");
    assert_eq!(answer(&format!("(exists ((s Real)) (and (< s 22026) {bounded}))")), "unsat");
    assert_eq!(answer(&format!("(exists ((s Real)) (and (< s 22027) {bounded}))")), "sat");
}

#[test]
fn a_branch_that_is_not_taken_needs_no_value() {
    let question = "(exists ((t Real)) (and (= t (ite (> x 0) (log x) 0)) (> (+ t (sin t)) y)))";
    for reading in ["", EXCLUDE] {
        let result = ask(&format!("{reading}(get-qe {question})"));
        assert_eq!(ask(&format!("{reading}(assert (= x y (- 1)))(assert {result})(check-sat)")), "sat", "{result}");
    }
}

#[test]
fn a_power_of_a_high_root_equals_its_exponential_form() {
    assert_eq!(answer("(and (> x 0) (distinct (^ x 1.852) (exp (* 1.852 (log x)))))"), "unsat");
    assert_eq!(answer("(and (> x 0) (distinct (^ x 1.852) (exp (* 1.853 (log x)))))"), "sat");
    // A model's rational exponent reads back as a root, whichever form the model's own equation has.
    let forms = ["(^ T (/ 619 197))", "(exp (* (/ 619 197) (log T)))"];
    for (own, other) in [(0, 1), (1, 0)] {
        let solution = format!("(root-in ((t 1 2)) ((= (+ {} (exp t)) 9)) t)", forms[own].replace('T', "t"));
        let value = format!("(+ {} (exp {solution}))", forms[other].replace('T', &solution));
        assert_eq!(answer(&format!("(= {value} 9)")), "sat");
    }
    let solution = "(root-in ((t 1.1 2)) ((= (* t (log t)) (* (/ (- 93) 46) (log (- t 1))))) t)";
    assert_eq!(answer(&format!("(let ((s {solution})) (= (^ s s) (^ (- s 1) (/ (- 93) 46))))")), "sat");
}

#[test]
fn a_root_past_the_degree_limit_is_enclosed() {
    let power = "(^ (^ 2 (/ (- 523) 476)) (/ (- 523) 476))";
    assert_eq!(answer(&format!("(< (log 10) {power} (log 10.1))")), "sat");
    assert_eq!(answer(&format!("(< {power} (log 10))")), "unsat");
}

#[test]
fn a_fraction_stays_a_constant_exponent_after_a_model_that_defines_division() {
    assert_eq!(answer("(and (= x (- 8)) (= y 0) (= (/ 1 y) 5) (= (^ x y) 7) (= (^ x (/ 1 3)) (- 2)))"), "sat");
}

#[test]
fn an_open_value_reads_back_as_no_constant_exponent() {
    for open in ["(/ 1 0)", "(/ 1 (- 1 1))", "(/ 1 (sin 0))", "(to_real (mod 1 (mod 4 2)))", "(log 0)", "(sqrt (- 1))"]
    {
        assert_eq!(answer(&format!("(and (= x (- 8)) (= {open} 3) (= (^ x {open}) 11))")), "sat", "{open}");
    }
    let inside = "(= (^ x (/ 1 (+ (log 1) (sqrt (+ 4 5))))) (- 2))";
    assert_eq!(answer(&format!("(and (= x (- 8)) (= (^ x y) (log x) (sqrt x) (/ x 0) 7) {inside})")), "sat");
    let own = "(declare-const x Real)(declare-fun div (Real Real) Real)";
    assert_eq!(solve(own, "(assert (and (= x (- 8)) (= (div 1 2) 3) (= (^ x (div 1 2)) 5)))"), "sat");
}

#[test]
fn an_exponent_that_may_be_a_fraction_is_not_guessed() {
    let one = "(/ (^ (^ 2 (/ 1 200)) (/ 1 201)) (^ (^ 2 (/ 1 201)) (/ 1 200)))";
    let error = error_of(&format!("{DECLARED}(assert (> (^ x {one}) 0))"));
    assert!(error.contains("limit"), "{error}");
}
