//! Damaged and malicious files.

use crate::checker::{Settings, check as check_bytes};
use crate::{assert_rejected, check, proved, steps};

const SCRIPT: &str = "(declare-const x Real)(declare-const y Real)
    (assert (< (+ (* x x) (* y y)) 1))(assert (or (> (* x y) 1) (> x 2)))(check-sat)";

#[test]
fn every_prefix_of_a_proof_is_invalid() {
    let proof = proved(SCRIPT);
    (0..proof.trim_end().len()).for_each(|length| assert!(check(SCRIPT, &proof[..length]).is_err()));
}

#[test]
fn a_dropped_repeated_or_moved_definition_is_invalid() {
    let proof = proved(SCRIPT);
    let lines: Vec<&str> = proof.lines().collect();
    for position in (0..lines.len()).filter(|&position| !lines[position].starts_with("factors")) {
        let (before, own, after) = (&lines[..position], &lines[position..=position], &lines[position + 1..]);
        assert!(check(SCRIPT, &[before, after].concat().join("\n")).is_err());
        assert!(check(SCRIPT, &[before, own, own, after].concat().join("\n")).is_err());
        assert!(after.is_empty() || check(SCRIPT, &[before, after, own].concat().join("\n")).is_err());
    }
    assert_rejected(check(SCRIPT, &proof.replace("proof 1", "proof 2")), "format 1 only");
}

#[test]
fn a_reference_cannot_point_forwards() {
    assert_rejected(steps("", "b1 and 1"), "not defined yet");
    assert_rejected(steps("", "x5 radical [1 x5] 1 2"), "not defined yet");
    assert_rejected(steps("", "b1 and 0"), "not defined yet");
    assert_rejected(steps("", "c1 99999999999999999999999 asserted"), "small whole number");
}

#[test]
fn huge_things_meet_a_limit() {
    let (digits, many) = ("9".repeat(100_001), "9".repeat(90_000));
    for line in [
        format!("p1 {digits}"),
        "p1 1 x1^4000000000 x1^4000000000".into(),
        "factors [1 x1 1]^4000000000".into(),
        format!("c1 sum 1 [{many}]^4000000000"),
        format!("c1 -{{sign [1 x1^20000 1 x2] =}} cell x2 x1 {many} sector none none"),
        format!("c1 box x1 > {many} terms 1 [1 x1^20000]"),
    ] {
        assert_rejected(steps("", &line), "limit:");
    }
    let endless = "(realist-proof 1\nx1 real |x|\np1 1 x1 1\nc1 sum 1 p1^20000\n";
    assert_rejected(
        check_bytes(&b""[..], endless.as_bytes(), Settings { work: 10_000_000, ..Settings::default() }),
        "too much work",
    );
}

#[test]
fn deep_scripts_do_not_overflow_the_stack() {
    let nested = |depth: usize| format!("(assert {}false{})", "(and ".repeat(depth), ")".repeat(depth));
    let proof = "(realist-proof 1\nc1 asserted\n)";
    assert!(check(&nested(99_000), proof).is_ok());
    assert_rejected(check(&nested(200_000), proof), "limit:");
    let chain = (1..150_000).map(|n| format!("(define-const p{n} Bool (and p{} true))", n - 1));
    assert!(
        check(&format!("(define-const p0 Bool false){}(assert p149999)", chain.collect::<String>()), proof).is_ok()
    );
}

#[test]
fn functions_that_expand_without_end_meet_a_limit() {
    let twice = (1..60).map(|n| format!("(define-fun f{n} ((a Bool)) Bool (f{0} (f{0} a)))", n - 1));
    let script = format!("(define-fun f0 ((a Bool)) Bool (and a a)){}(assert (f59 false))", twice.collect::<String>());
    let settings = Settings { work: 10_000_000, ..Settings::default() };
    assert_rejected(check_bytes(script.as_bytes(), &b"(realist-proof 1\nc1 asserted\n)"[..], settings), "limit:");
}

#[test]
fn bytes_that_are_no_text_are_invalid() {
    for evidence in [&b""[..], b"\xff\xfe(\0", b"(realist-proof 1\n\xff\n", b"(realist-proof 1\nx1 real |%\xc3\xa9|\n"]
    {
        assert!(check_bytes(SCRIPT.as_bytes(), evidence, Settings::default()).is_err());
    }
}

/// Whether the evidence is checked within this much work. Any other cause than the limit fails the test.
fn suffices(work: u64, script: &str, evidence: &str) -> bool {
    let result = check_bytes(script.as_bytes(), evidence.as_bytes(), Settings { work, ..Settings::default() });
    result.map_err(|cause| assert!(cause.contains("too much work"), "{cause}")).is_ok()
}

#[test]
fn a_long_name_is_paid_for_each_time_that_it_is_hashed_or_copied() {
    let (name, refuted) = ("n".repeat(1 << 20), "(realist-proof 1\nc1 asserted\n)");
    // A call does not touch the names of the parameters.
    let calls: String = (0..20_000).map(|number| format!("(assert (f {number}))")).collect();
    assert!(suffices(1_000_000_000, &format!("(define-fun f (({name} Real)) Bool false){calls}"), refuted));
    let copies = |count: usize| {
        let lines: String = (1..=count).map(|number| format!("c{number} 1 -1 defined x1\n")).collect();
        format!("(realist-proof 1\nx1 real |{name}|\nb1 bool |p|\n{lines}c{} asserted\n)", count + 1)
    };
    assert!(suffices(1_000_000_000, "(assert false)", &copies(10)));
    assert!(!suffices(1_000_000_000, "(assert false)", &copies(2000)));
}

#[test]
fn unreadable_assumptions_take_no_memory_of_their_own() {
    let name = "𝔵".repeat(200);
    let declared = format!("(declare-fun {name} (Real) Bool)(define-const a Bool ({name} 0))(assert false)");
    let script = format!("{declared}(check-sat-assuming ({}))", "a ".repeat(1_000_000));
    assert!(suffices(10_000_000_000, &script, "(realist-proof 1\nc1 asserted\n)"));
    assert!(!suffices(100_000_000, &script, "(realist-proof 1\nc1 asserted\n)"));
}
