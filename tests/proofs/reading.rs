//! The checker reads a script as the solver does, or refuses it.

use crate::checker::{Evidence, Settings, check as check_bytes};
use crate::support::{files_in, items, run};
use crate::{assert_rejected, check, proved};
use realist::Interpreter;

const TRIVIAL: &str = "(realist-proof 1\nc1 asserted\n)";
const DECLARED: &str = "(declare-const x Real)(declare-const n Int)(declare-const p Bool)(declare-sort U 0)
    (declare-fun g (Real) U)(define-fun f ((a Int)) Int a)";

#[test]
fn forged_evidence_is_invalid() {
    let files = files_in("tests/proofs/forged", "forged");
    assert!(!files.is_empty());
    for file in files {
        let [script, evidence] = [&file.with_extension("script"), &file].map(|file| std::fs::read(file).unwrap());
        assert!(check_bytes(&script[..], &evidence[..], Settings::default()).is_err(), "{file:?}");
    }
}

#[test]
fn a_command_that_stops_the_solver_refuses_the_script() {
    let commands = "x (x) (exit 0) (check-sat-assuming p) (check-sat-assuming (p) ()) (check-sat x)
        (check-sat-using) (check-sat-now) (get-modle) (get-model x) (get-info name) (echo x) (push 1.0) (push -1)
        (pop) (reset 1) (set-logic) (set-info status) (set-info :a b c) (set-option :timeout x)
        (set-option :global-declarations |true|) (set-option :numbers many) (set-option :gap -1) (set-info :a 1e5)
        (declare-const x Real) (declare-const and Real) (declare-const :k Real) (declare-const y Reel)
        (declare-const y (Real Real)) (declare-const a,b Real) (declare-sort U) (declare-sort Int 0)
        (define-sort Real () Bool) (define-sort S () T) (define-sort S (1) Real) (define-const y Int 0.5)
        (define-fun h ((a Real) (a Real)) Real a) (define-fun h ((a Real)) Bool a) (define-fun h ((a Real)) Real y)
        (define-fun h ((a Real)) Real (root 2 a)) (define-fun h ((a Real)) Real (! a :named y)) (define-const y Real y)
        (define-const y Real (! 1 :named y)) (get-value (y)) (get-value ((! 1 :named x))) (eval) (get-qe x)
        (simplify x :assuming x) (get-answers p) (get-answers (exists ((t Real)) (> t x)) :at ()) (get-range (p))
        (get-range (x) :given (f)) (get-models x) (minimize p) (maximize x :weight 1) (assert-soft p :weight x)";
    let terms =
        "(f 1.5) (f) f (f 1 2) (x 1) (g p) (+ p 1) (ite p p 1) (ite x 1 1) (not) (xor p) (iff p p p) (= (g 1) 1)
        (< p p) (mod x 2) (as 1.0 Int) (as p Real) ((as f Bool) 1) (let ((a 1) (a 2)) a) (let ((a 1)) (a)) (let (a) 1)
        (let ((a 1))) (forall ((t Real)) t) (exists ((t Real)) (> y t)) (forall ((t Real)) (! (> t 0) :named q))
        (! p named) (! p :named) (! p :named x) (! p :named q :named q) (root x x) (root x (* 0 (/ 1 0))) (** n n)
        (sin p) (exp) (exp x x) exp (atan2 x) (pi x) (real.ipow x x) (root x 0) (root x 1.5) (root-obj (+ (* x x) 1) 1) (root-obj (- x n) 1)
        (root-obj x 1.0) (root-of-with-ordering (coeffs 0.5 1) 0) (root-of-with-interval (coeffs -2 0 1) -2 2)
        ((_ divisible 0) n) ((_ pble 1) p) (_ x) :k sqrt";
    let [commands, terms] = [commands, terms].map(|items| format!("({items})"));
    let unused = items(&terms).into_iter().map(|term| format!("(assert (let ((unused {term})) true))"));
    for command in items(&commands).into_iter().map(String::from).chain(unused) {
        let script = format!("{DECLARED}(assert false){command}(check-sat)");
        assert!(Interpreter::default().run(&script).is_err(), "{command}");
        assert_rejected(check(&script, TRIVIAL).map(|_| &command), "command 8 of the script");
    }
}

#[test]
fn what_follows_the_check_is_not_read() {
    assert_eq!(check("(assert false)(check-sat)(assert 1,5 |", TRIVIAL), Ok(Evidence::Proof));
    assert_rejected(check("(|exit|)(assert false)(check-sat)", TRIVIAL), "does not assert this");
}

#[test]
fn another_theory_is_left_out_of_a_proof_and_has_no_model() {
    let unused = "(declare-const v (_ BitVec 8))(define-fun w () Bool (= v #x00))(declare-sort Pair 2)";
    proved(&format!("{unused}(assert false)(check-sat)"));
    assert_eq!(check(&format!("{unused}(assert w)(assert false)"), TRIVIAL), Ok(Evidence::Proof));
    assert_rejected(check(&format!("{unused}(assert (or true w))"), "()"), "other than arithmetic");
}

#[test]
fn a_sort_lasts_as_long_as_the_other_names() {
    let (alias, global) = ("(define-sort Int () Real)", "(set-option :global-declarations true)");
    for (commands, stays) in [
        (alias.to_owned(), true),
        (format!("(push){alias}(pop)"), false),
        (format!("{alias}(push 2)(pop)"), true),
        (format!("(push 0){alias}(pop 0)"), true),
        (format!("{alias}(reset-assertions)"), false),
        (format!("{global}(push){alias}(pop)(reset-assertions)"), true),
        (format!("{global}{alias}(reset)"), false),
        (format!("{global}(reset)(push){alias}(pop)"), false),
        (format!("{global}(push){alias}(set-option :global_declarations false)(pop)"), false),
    ] {
        let script = format!("{commands}(declare-const n Int)(assert (= (* 2 n) 1))(check-sat)");
        assert_eq!(run(&script) == "sat\n", stays, "{commands}");
        assert_eq!(check(&script, "((define-fun n () Real 0.5))").is_ok(), stays, "{commands}");
    }
}

#[test]
fn names_are_scoped_alike() {
    for script in [
        "(define-const x Real 0)(assert (let ((x 1)) (> (x) 0)))",
        "(define-const sqrt Real 4)(assert (> (sqrt sqrt) 2))",
        "(define-fun ! ((a Bool)) Bool (not a))(assert (! true))",
        "(define-fun |let| ((a Bool)) Bool (not a))(assert (let ((a true)) (|let| a)))",
        "(define-fun h ((a Real)) Real (! 1 :named one))(assert (< one 1))",
        "(simplify (! 1 :named one))(assert (< one 1))",
        "(define-fun h ((a Real)) Real (abs a))(define-fun abs ((a Real)) Real 5)(assert (= (h 1) (abs 1)))",
        "(define-sort Second (A B) B)(declare-const -1x (Second Real Bool))(assert (and -1x (not |-1x|)))",
        "(define-const |a\r\nb| Bool true)(assert (let ((|a\rb| false)) |a\nb|))",
        "(define-const x Bool true)(assert (let ((x\u{200b}false)) x\u{1a}))",
    ] {
        proved(&format!("{script}(check-sat)"));
    }
}

#[test]
fn every_encoding_reads_alike() {
    let script = "(declare-const |€à| Real)(assert (< (* |€à| |€à|) 0))(check-sat)";
    let proof = proved(script);
    let utf16 = |unit: fn(u16) -> [u8; 2]| script.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let legacy = script.chars().map(|character| if character == '€' { 0x80 } else { character as u8 }).collect();
    let mixed = [b"; caf\xe9\r", script.as_bytes()].concat();
    for bytes in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), legacy, mixed] {
        assert_eq!(check_bytes(&bytes[..], proof.as_bytes(), Settings::default()), Ok(Evidence::Proof));
    }
}

#[test]
fn a_negative_power_of_an_integer_is_no_real_power() {
    let model = "((define-fun n () Int 2)(define-fun x () Real 2.0))";
    let with = |logic: &str, power: &str| check(&format!("{logic}{DECLARED}(assert (= {power} 0.5))"), model);
    for (logic, power) in [
        ("(set-logic ALL)", "(** x -1)"),
        ("(set-logic ALL)", "(** n -1.0)"),
        ("(set-logic ALL)", "(^ n -1)"),
        ("(set-logic ALL)", "(/ (** n 2) 8)"),
    ] {
        assert_eq!(with(logic, power), Ok(Evidence::Model), "{logic}{power}");
    }
    let among_reals = |start: &str| check(&format!("{start}(assert (= (** 2 -1) 0.5))"), "()");
    for start in ["", "(set-logic QF_NRA)", "(set-logic ALL)(declare-const n Int)(reset)"] {
        assert_eq!(among_reals(start), Ok(Evidence::Model), "{start}");
    }
    let logics = [
        "(set-logic QF_NIA)",
        "(set-logic QF_IDL)",
        "(set-logic AUFNIRA)(reset-assertions)",
        "(set-logic ALL_SUPPORTED)",
    ];
    for start in logics.into_iter().chain(["(define-const c Int 2)"]) {
        assert_rejected(among_reals(start), "div, mod");
    }
    for (logic, power) in [("", "(** (+ n 0) -1)"), ("(define-fun h ((a Int)) Int (** a -1))", "(h 2)")] {
        assert_rejected(with(logic, power), "div, mod");
    }
}
