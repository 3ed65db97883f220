//! The solver's proofs of whole scripts.

use crate::checker::{Evidence, Settings, check as check_bytes};
use crate::support::{files_in, run};
use crate::{check, proved, prover};
use realist::{Answer, Error, Reader, Real, Response, Solver, UnknownReason};

#[test]
fn the_whole_language_reads_alike() {
    let declarations = "(define-sort R () Real)(declare-const x R)(declare-const y Real)(declare-const |a %b| Real)
        (declare-const p Bool)(declare-const q Bool)(declare-const θ Real)(declare-const n Int)
        (define-fun twice ((x Real)) Real (* 2 x))(define-const half Real (/ 1 2))";
    for assertion in [
        "false",
        "(< (+ x 1) x)",
        "(and (xor p q (> x 0)) (= p q) (<= x 0))",
        "(and (=> p q (> x 1)) (ite p q false) (< x half))",
        "(and (distinct x y θ) (= (* (- x y) (- θ y)) 0))",
        "(and (distinct p q (> x 0)) (= y y))",
        "(< (abs (twice |a %b|)) (min 0 x y))",
        "(let ((x y) (y x)) (> (ite (! (> x y) :named more) x y) (max x y -1.5)))",
        "(and (= x y) (distinct (/ x 0) (/ y 0)))",
        "(and (= x 0) (= (* y y) 0) (distinct (/ 1 x) (^ y (- 1))))",
        "(and (> x 0) (> y 0) (< (/ x y 2) 0))",
        "(and (= x y) (< x 0) (distinct (sqrt x) (^ y half)))",
        "(and (>= x 0) (< (sqrt x) 0))",
        "(and (< x 0) (> (root x 3) 0))",
        "(> (+ (sqrt 2) (root 9 4) (sqrt 4) (root (- 2) 3) (sqrt (+ 1 2)) (sqrt (sqrt 2))) 7)",
        "(> (root-obj (- (* 3 x x) 2) 1) (root-of-with-interval (coeffs 2 0 0 4) (- 1) 0))",
        "(and (>= x 0) (<= y 0) (>= θ 0) (<= θ 0) (or p (= x (+ y θ))) (or q (= x (+ y θ))) (xor p q) (> (* x x) x))",
        "(and (> (to_real n) 1) (< (* n n) 1))",
        "(< ((as twice Real) (* (as x Real) (x))) 0)",
        "(and ((_ at-least 2) p q (> x 0)) ((_ pble 0 1 2 (- 0)) p q p))",
    ] {
        proved(&format!("{declarations}(assert {assertion})(check-sat)"));
    }
    proved(&format!(
        "{declarations}(assert (forall ((t Real)) (> (* t t) x)))(assert p)(check-sat-assuming ((not p)))"
    ));
}

#[test]
fn what_is_out_of_scope_is_unknown_with_a_reason() {
    for script in [
        "(declare-const n Int)(assert (< 0 n 1))",
        "(assert (forall ((t Real)) (> t 0)))",
        "(declare-fun f (Real) Real)(assert (> (f 0) (f (- 1 1))))",
    ] {
        let mut options = realist::Options::default();
        options.produce_proofs = true;
        let output = realist::Interpreter::new(options)
            .run(&format!("{script}(check-sat)(get-info :reason-unknown)(get-proof)"))
            .unwrap();
        assert!(
            output.starts_with("unknown\n(:reason-unknown (incomplete \"no proof: the refutation needs"),
            "{output}"
        );
        assert!(output.contains("(error \"there is no proof"), "{output}");
    }
}

#[test]
fn a_proof_is_on_offer_only_after_unsat_with_the_option() {
    assert!(run("(assert false)(check-sat)(get-proof)").contains("(error \"there is no proof"));
    assert!(prover().run("(check-sat)(get-proof)").unwrap().starts_with("sat\n(error"));
    assert_eq!(prover().run("(get-option :produce-proofs)").unwrap(), "true\n");
    let (x, mut solver) = (Real::var("x"), Solver::default());
    solver.options_mut().produce_proofs = true;
    solver.assert(x.pow(2).lt(2));
    assert_eq!(solver.check_assuming(&[x.gt(2)]), Answer::Unsat);
    let script = "(declare-const x Real)(assert (< (* x x) 2))(assert (> x 2))";
    assert_eq!(check(script, &solver.proof().unwrap()), Ok(Evidence::Proof));
    solver.assert(x.gt(0));
    assert_eq!(solver.proof(), Err(Error::NoProof));
}

#[test]
fn every_unsat_example_in_scope_is_proved() {
    let mut count = 0;
    for file in files_in("smt2", "smt2") {
        let bytes = std::fs::read(&file).unwrap();
        let (mut interpreter, mut reader, mut number) = (prover(), Reader::new("example", &bytes[..]), 0);
        let text = String::from_utf8_lossy(&bytes);
        if !text.contains("unsat") {
            continue;
        }
        while let Some(Ok(response)) = interpreter.step(&mut reader) {
            number += usize::from(matches!(response, Response::Answer(_)));
            match (response, interpreter.proof()) {
                (Response::Answer(Answer::Unsat), Some(proof)) => {
                    let settings = Settings { check: number, ..Settings::default() };
                    assert_eq!(check_bytes(&bytes[..], proof.as_bytes(), settings), Ok(Evidence::Proof), "{file:?}");
                    count += 1;
                }
                (Response::Answer(Answer::Unknown(UnknownReason::Incomplete(cause))), _) => {
                    assert!(!cause.starts_with("no proof") || cause.contains("cover none"), "{file:?}: {cause}");
                    assert!(!cause.contains("fault"), "{file:?}");
                }
                _ => {}
            }
        }
    }
    assert!(count >= 10, "{count}");
}

#[test]
fn stored_proofs_of_format_1_stay_valid_and_use_every_rule() {
    let mut all = String::new();
    for file in files_in("tests/proofs/stored", "proof") {
        let [script, proof] = [file.with_extension("smt2"), file].map(|file| std::fs::read_to_string(file).unwrap());
        assert_eq!(check(&script, &proof), Ok(Evidence::Proof), "{script}");
        proved(&script);
        all += &proof;
    }
    let words = "asserted gate defined congruent resolve sum box terms centre bernstein cell equation section sector root \
                 factors quotient radical ite";
    words.split(' ').for_each(|word| assert!(all.split_whitespace().any(|own| own == word), "{word}"));
}

#[test]
fn the_checker_uses_only_itself_and_exact_numbers() {
    let mut lines = 0;
    for file in files_in("checker", "rs") {
        let text = std::fs::read_to_string(&file).unwrap();
        lines += text.lines().count();
        for banned in ["realist::", "crate::", "super::super", "extern ", "include!", "f32", "f64", "../"] {
            assert!(!text.contains(banned), "{file:?} has {banned}");
        }
        let manifest = include_str!("../../Cargo.toml").lines();
        let crates = manifest.filter_map(|line| Some(line.split_once(" = ")?.0.replace('-', "_")));
        for name in crates.filter(|name| !["num_bigint", "num_rational", "path"].contains(&name.as_str())) {
            assert!(!text.contains(&format!("{name}::")), "{file:?} uses {name}");
        }
    }
    assert!((1000..4800).contains(&lines), "{lines}");
}
