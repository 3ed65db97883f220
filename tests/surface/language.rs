use crate::support::{error_of, run};
use realist::{Interpreter, Reader};

const X: &str = "(declare-const x Real)(declare-const y Real)(declare-const p Bool)\n";

#[test]
fn terms_mean_what_the_standard_says() {
    for valid in [
        "(= (- 10 1 2) 7 (/ 56 4 2) (- (- 7)) (abs -7) (to_real 7))",
        "(= -0.5 (- (/ 1 2)) (^ -2 -1) (* (^ x 0) -0.50))",
        "(=> false false false)",
        "(xor true true true)",
        "(not (distinct x y x))",
        "(not (distinct p true false))",
        "(= (< x y 1) (and (< x y) (< y 1)))",
        "(let ((x y) (y x) (d (- x y))) (= (- y x) d))",
        "(= |x| x (as x Real) (! x :weight 1))",
        "(=> (= x y) (= (/ x 0) (/ y (- x y))))",
        "(= (! (> x 1) :named big) (or big false))",
        "(= ((as + Real) x x) (* 2 x))",
        "(=> (>= x 0) (= (* (sqrt x) (^ x 0.5)) x (root (* x x x) 3) (^ (^ x (/ 3 2)) (/ 2 3))))",
        "(=> (= x y) (= (sqrt x) (root y 2)))",
        "(= (root -8 3) (- (* (sqrt 2) (sqrt 2))) (min 0 -2 5) (max -2 -3) (- (^ 0.25 -0.5)))",
        "(and (= (div -7 2) -4) (= (div 7 -2) -3) (= (mod -7 2) (mod -7 -2) 1) (= (rem 7 -2) -1) (= (div 100 5 2) 10))",
        "(and (<= (to_int x) x) (< x (+ (to_int x) 1)) (is_int (to_int x)) (= (to_int -0.5) -1) (= (to_int (sqrt 5)) 2))",
        "(or ((_ divisible 2) (to_int x)) ((_ divisible 2) (+ (to_int x) 1)))",
        "(and ((_ at-most 1) p (not p)) ((_ at-least 1) p (not p)) ((_ pbeq 2 2 2) p (not p)) (iff p (if p p false)))",
        "(and and (not or) (= (** x 2) (* x x)) (distinct x))",
        "(= (ite p 1 0) (ite (not p) 0 1))",
        "(forall ((x Real)) (exists ((y Real)) (> y (let ((y x)) y))))",
        "(= (root-obj (+ (^ x 2) (- 2)) 2) (root-of-with-ordering (coeffs (- 2) 0 1) 1) (root-of-with-interval (coeffs -2 0 1) 1 2))",
    ] {
        assert_eq!(run(&format!("{X}(assert (not {valid}))(check-sat)")), "unsat\n", "{valid}");
    }
}

#[test]
fn a_function_does_not_capture_its_arguments() {
    let script = "(define-fun below ((a Real)) Bool (exists ((t Real)) (and (< t a) (> t 0))))
        (assert (exists ((t Real)) (and (below t) (below (ite (below t) (- t 1) 0)))))(check-sat)";
    assert_eq!(run(script), "sat\n");
}

#[test]
fn division_by_zero_under_a_quantifier_is_never_guessed() {
    let answer = |formula: &str| run(&format!("{X}(assert {formula})(check-sat)"));
    assert_eq!(answer("(forall ((t Real)) (=> (> t 0) (> (/ (+ t x) t) 1)))"), "sat\n");
    assert_eq!(answer("(forall ((t Real)) (= (/ t t) 2))"), "unsat\n");
    assert_eq!(answer("(forall ((t Real)) (=> (= t 0) (= (/ 1 t) 5)))"), "sat\n");
    assert_ne!(answer("(forall ((t Real)) (= (/ t 0) t))"), "unsat\n");
    assert_ne!(answer("(and (forall ((t Real)) (= (/ t 0) 1)) (= (/ x 0) 2))"), "sat\n");
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (command, expected) in [
        ("(asert p)", "2:2: unknown command 'asert'; did you mean 'assert'?"),
        ("(ASSERT p)", "2:2: unknown command 'ASSERT'; names are case-sensitive, did you mean 'assert'?"),
        ("(declare-const width Real)(assert (> widht 0))", "2:38: 'widht' is not declared; did you mean 'width'?"),
        ("(assert (> x 1,5))", "2:14: '1,5' is not a number: a comma"),
        ("(assert (> x 1e5))", "2:14: '1e5' is not a number: there is no exponent"),
        ("(assert (> x 1.41?))", "2:14: '1.41?' is not a number: a decimal that ends in ?"),
        ("(assert (> x (− 1)))", "2:15: typographic minus"),
        ("(echo “hi”)", "2:7: typographic quote"),
        ("(assert (> (sin p) 0))", "2:17: expected a Real term, but 'p' is Bool"),
        ("(declare-const n int)", "2:18: the sort 'int' is not declared; names are case-sensitive"),
        ("(declare-fun f (Int) Real)(assert (> (f x) 0))", "2:41: expected an Int term, but 'x' is Real"),
        ("(declare-fun f (Real) Real)(assert (> (f x y) 0))", "2:39: 'f' takes 1 argument, not 2"),
        ("(declare-fun f (Real) Real)(assert (> f 0))", "2:39: 'f' takes 1 argument, not 0"),
        ("(declare-sort S 0)(declare-const s S)(assert (< s 1))", "2:49: expected a Real term, but 's' is S"),
        ("(assert (= (mod x 2) 0))", "2:17: expected an Int term, but 'x' is Real"),
        ("(assert (> (root x 0) 0))", "2:20: expected a whole degree from 1 to 1000, found '0'"),
        ("(assert ((_ divisible 0) 4))", "2:23: expected a positive divisor"),
        (
            "(declare-const a (Array Int Real))(assert (> (select a 0) 0))",
            "2:47: 'select' is not supported: there are no arrays",
        ),
        (
            "(declare-const v (_ BitVec 8))(assert (= v v))",
            "2:42: 'v' cannot be used: the sort '(_ BitVec 8)' is not supported",
        ),
        ("(assert (= ((_ extract 1 0) #xff) #b11))", "2:16: 'extract' is not supported: there are no bit-vectors"),
        (
            "(declare-datatype T ((leaf) (node (left T))))(assert (= leaf leaf))",
            "2:57: 'leaf' cannot be used: there are no datatypes",
        ),
        (
            "(define-fun-rec f ((a Real)) Real (f a))(assert (> (f x) 0))",
            "2:53: 'f' cannot be used: recursive functions",
        ),
        ("(define-fun s () Real (str.len x))(assert (> s 0))", "2:46: 's' cannot be used: 'str.len' is not supported"),
        ("(declare-const x Real)", "2:16: 'x' is already declared"),
        ("(assert (+ x 1))", "2:9: expected a Bool term, but '(+ x 1)' is Real"),
        ("(assert (= p x))", "2:14: expected a Bool term, but 'x' is Real"),
        ("(assert (not p p))", "2:9: 'not' takes 1 argument, not 2"),
        ("(assert (let ((a p) (a p)) a))", "2:14: 'a' is bound twice"),
        ("(assert (= x (root-of-with-interval (coeffs -2 0 1) -2 2)))", "2:14: this describes 2 real roots"),
        ("(assert ((as + Bool) x x))", "2:9: expected a Bool term"),
        ("(assert (and (! p :named a) (! p :named a)))", "2:41: the name 'a' is given twice"),
        ("(assert p p)", "2:1: wrong arguments; the form is (assert TERM)"),
        ("(assert (and p p)", "2:1: the input ends inside this command; 1 ) missing"),
        ("(assert p))", "2:11: this ) closes nothing"),
        ("(assert |p)", "2:9: this quoted symbol has no closing |"),
        ("check-sat", "2:1: expected a command in parentheses"),
        ("(pop)", "2:1: cannot pop 1"),
        ("(set-option :numbers roman)", "2:22: expected one of interval, ordering, root-obj, decimal"),
    ] {
        let error = error_of(&format!("{X}{command}"));
        assert!(error.starts_with(&format!("<script>:{expected}")), "{error}");
    }
}

#[test]
fn a_faulty_command_has_no_effect_and_the_next_one_runs() {
    let script = format!(
        "{X}(assert (and (! false :named n) (> 1,5 x))) (assert (and (! false :named n) z)) (declare-const n Bool) (check-sat)"
    );
    let (mut interpreter, mut reader) = (Interpreter::default(), Reader::new("in", script.as_bytes()));
    let results: Vec<_> = std::iter::from_fn(|| interpreter.step(&mut reader)).collect();
    assert_eq!(results.iter().map(Result::is_ok).collect::<Vec<_>>(), [true, true, true, false, false, true, true]);
    assert_eq!(results[6].clone().unwrap().to_string(), "sat");
}

#[test]
fn the_stack_takes_back_assertions_and_names() {
    assert_eq!(
        run(
            "(push 5)(declare-const a Real)(assert false)(pop 2)(declare-const a Bool)(check-sat)(get-info :assertion-stack-levels)"
        ),
        "sat\n(:assertion-stack-levels 3)\n"
    );
    assert_eq!(
        run(
            "(set-option :global-declarations true)(push)(declare-const a Bool)(assert a)(reset-assertions)(assert (not a))(check-sat)"
        ),
        "sat\n"
    );
    assert!(error_of("(declare-const a Bool)(reset-assertions)(assert a)").contains("'a' is not declared"));
    assert_eq!(
        run("(set-option :print-success true)(assert false)(reset)(check-sat)(exit)(check-sat)"),
        "success\nsuccess\nsuccess\nsat\n"
    );
}

#[test]
fn queries_print_the_standards_forms() {
    let script =
        format!("{X}(assert (! (> x ; why\n 2) :named |a b|))(assert (or (! p :named on) (< x 0)))(check-sat)");
    let ask = |query: &str| run(&format!("{script}{query}")).split_once('\n').unwrap().1.trim().to_owned();
    assert_eq!(ask("(get-assignment)"), "((|a b| true) (on true))");
    assert_eq!(ask("(get-assertions)"), "((! (> x 2) :named |a b|)\n (or (! p :named on) (< x 0)))");
    assert_eq!(
        ask("(get-value (x (-  y 0.5) (exists ((t Real)) (= (* t t) (- x)))))"),
        "((x 3.0) ((- y 0.5) (/ (- 1.0) 2.0)) ((exists ((t Real)) (= (* t t) (- x))) false))"
    );
    assert_eq!(
        ask("(echo \"a \"\"b\"\"\")(get-option :print-success)(get-info :name)(set-option :fast true)"),
        "\"a \"\"b\"\"\"\nfalse\n(:name \"realist\")\nunsupported"
    );
    for query in ["(get-proof)", "(get-unsat-core)", "(get-info :reason-unknown)", "(assert p)(get-model)"] {
        assert!(ask(query).starts_with("(error \""), "{query}");
    }
}

#[test]
fn the_status_never_decides() {
    assert_eq!(
        run("(set-info :status unsat)(check-sat)(set-info :status sat)(assert false)(check-sat)"),
        "sat\nunsat\n"
    );
}

#[test]
fn asking_for_proofs_costs_no_answer_that_they_do_not_cover() {
    let output = run("(set-option :produce-proofs true)(assert (forall ((x Real)) (> x 0)))(check-sat)(get-proof)");
    assert!(output.starts_with("unsat\n(error \"there is no proof") && output.contains("quantifiers"), "{output}");
}
