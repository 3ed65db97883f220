//! A right use of each rule but `cell`, and a wrong one for each of its conditions.

use crate::{assert_rejected, refutes, steps};

#[test]
fn asserted_needs_an_assertion_in_force() {
    let (declared, step) = ("(declare-const x Real)", "c1 {sign [2 x1 -1] >} asserted");
    let with = |commands: &str| steps(&format!("{declared}{commands}"), step);
    assert_eq!(with("(assert (< 0.5 x))"), Ok(()));
    assert_eq!(with("(check-sat-assuming ((< 0.5 x)))"), Ok(()));
    assert_eq!(with("(push 3)(assert (< 0.5 x))(push)(pop)"), Ok(()));
    for commands in [
        "(assert (<= 0.5 x))",
        "(assert (> 0.5 x))",
        "(push 3)(assert (< 0.5 x))(pop)",
        "(assert (< 0.5 x))(reset-assertions)",
        "(check-sat)(assert (< 0.5 x))(check-sat)",
        "(exit)(assert (< 0.5 x))",
        "; (assert (< 0.5 x))",
        "(echo \"\"\")(assert (< 0.5 x))(\"\"\")",
        "(set-info :source |)(assert (< 0.5 x))(|)",
        "(assert-soft (< 0.5 x))",
        "(define-fun f () Bool (< 0.5 x))",
        "(assert (let ((x 1)) (< 0.5 x)))",
        "(assert (exists ((x Real)) (< 0.5 x)))",
        "(declare-fun to_real (Real) Real)(assert (< 0.5 (to_real x)))",
        "(define-fun f ((a Real)) Real (- a))(assert (< 0.5 (f x)))",
        "(declare-const y Real)(define-fun f ((a Real)) Real y)(assert (let ((y x)) (< 0.5 (f 0))))",
        "(declare-const y Real)(assert (let ((x y) (y x)) (< 0.5 x)))",
    ] {
        assert_rejected(with(commands), "the script does not assert this");
    }
}

#[test]
fn a_gate_gives_only_its_own_clauses() {
    let with = |gate: &str, clause: &str| {
        steps("", &format!("b1 bool |p|\nb2 bool |q|\nb3 bool |r|\nb4 {gate}\nc1 {clause} gate 4"))
    };
    for (gate, right, wrong) in [
        ("and 1 -2", ["-4 1", "-4 -2", "4 -1 2"], ["-4 2", "4 1", "4 -1", "-4 3", "-1 2", "1"]),
        ("ite 1 2 3", ["-4 -1 2", "4 -1 -2", "-4 1 3"], ["-4 1 2", "-4 -1 3", "4 -1 2", "-4 2", "-1 2", "4 1 3"]),
    ] {
        right.iter().for_each(|clause| assert_eq!(with(gate, clause), Ok(())));
        wrong.iter().for_each(|clause| assert_rejected(with(gate, clause), "not one of the connective's"));
    }
    assert_rejected(with("bool |s|", "4"), "not one of the connective's");
}

#[test]
fn a_definition_holds_only_within_its_domain() {
    let with = |variable: &str, clause: &str| steps("", &format!("b1 bool |p|\nx5 {variable}\nc1 {clause} defined x5"));
    let (choice, quotient) = ("ite 1 [1 x1] 2 [1 x2] 1", "quotient [1 x1] 1 [1 x2] 1");
    let (square_root, cube_root) = ("radical [1 x1] 1 2", "radical [1 x1] 1 3");
    for (variable, clause) in [
        (choice, "-1 {sign [2 x5 -1 x1] =}"),
        (choice, "1 {sign [1 x5 -1 x2] =}"),
        (quotient, "{sign [1 x2] =} {sign [1 x5 x2 -1 x1] =}"),
        (square_root, "{sign [1 x1] <} {sign [1 x5^2 -1 x1] =}"),
        (square_root, "{sign [1 x1] <} -{sign [1 x5] <}"),
        (cube_root, "{sign [1 x5^3 -1 x1] =}"),
    ] {
        assert_eq!(with(variable, clause), Ok(()));
    }
    for (variable, clause) in [
        (choice, "1 {sign [2 x5 -1 x1] =}"),
        (choice, "-1 {sign [1 x5 -1 x1] =}"),
        (quotient, "{sign [1 x5 x2 -1 x1] =}"),
        (quotient, "-{sign [1 x2] =} {sign [1 x5] =}"),
        (square_root, "{sign [1 x5^2 -1 x1] =}"),
        (square_root, "-{sign [1 x5] <}"),
        (square_root, "{sign [1 x1] <} {sign [1 x5] >}"),
        (cube_root, "{sign [1 x1] >} -{sign [1 x5] <}"),
        ("real |v|", "{sign [1 x5] =}"),
    ] {
        assert_rejected(with(variable, clause), "not part of the variable's definition");
    }
    assert_rejected(with("radical [1 x1] 1 0", ""), "degree of a root");
    assert_rejected(with("quotient [1 x1] 0 [1 x2] 1", ""), "denominator is zero");
}

#[test]
fn a_congruence_needs_one_operator_and_equal_arguments() {
    let with = |first: &str, second: &str, unless: &str| {
        steps("", &format!("x5 {first}\nx6 {second}\nc1 {unless} {{sign [1 x5 -1 x6] =}} congruent x5 x6"))
    };
    let (x_by_z, y_by_w) = ("quotient [1 x1] 1 [1 x3] 1", "quotient [1 x2] 1 [1 x4] 1");
    let (dividends, divisors) = ("-{sign [1 x1 -1 x2] =}", "-{sign [1 x3 -1 x4] =}");
    assert_eq!(with(x_by_z, y_by_w, &format!("{dividends} {divisors}")), Ok(()));
    assert_rejected(with(x_by_z, y_by_w, dividends), "not the congruence");
    assert_rejected(with(x_by_z, y_by_w, divisors), "not the congruence");
    assert_rejected(with("quotient [1] 1 [] 1", "quotient [2] 1 [] 1", ""), "not the congruence");
    assert_eq!(with("radical [1 x1] 1 2", "radical [1 x2] 1 2", dividends), Ok(()));
    assert_rejected(with("radical [1 x1] 1 2", "radical [1 x2] 1 2", ""), "not the congruence");
    assert_rejected(with("radical [1 x1] 1 2", "radical [1 x2] 1 4", dividends), "one operator");
    assert_rejected(with("radical [1 x1] 1 2", y_by_w, dividends), "one operator");
}

#[test]
fn resolution_follows_its_hints() {
    let known = "b1 bool |p|\nb2 bool |q|\nb3 bool |r|\nb4 and 1 2\nb5 and 4 3\nc1 -5 4 gate 5\nc2 -4 1 gate 4\nc3";
    let with = |step: &str| steps("", &format!("{known} {step}"));
    assert_eq!(with("-5 1 resolve c1 c2"), Ok(()));
    assert_rejected(with("-5 1 resolve c1"), "no contradiction");
    assert_rejected(with("-5 2 resolve c1 c2"), "no contradiction");
    assert_rejected(with("resolve c1 c2"), "two literals");
    assert_rejected(with("resolve"), "no contradiction");
    assert_rejected(with("resolve c3"), "c3 is not defined yet");
    assert_rejected(with("-5 1 resolve c1 c2\n)"), "the last clause is not empty");
}

#[test]
fn a_sum_has_to_vanish_and_to_have_a_sign() {
    let farkas = "sum 1 [1 x1 -1 x2] 1 [1 x2] -1 [1 x1]";
    assert_eq!(refutes(&["[1 x1 -1 x2] >", "not [1 x2] <", "not [1 x1] >"], farkas), Ok(()));
    assert_rejected(refutes(&["not [1 x1 -1 x2] <", "not [1 x2] <", "not [1 x1] >"], farkas), "allow the sum");
    assert_rejected(refutes(&["[1 x1 -1 x2] >", "[1 x2] <", "[1 x1] <"], farkas), "allow the sum");
    assert_rejected(refutes(&["[1 x1 -1 x2] >", "[1 x1] <"], farkas), "allow the sum");
    assert_rejected(refutes(&["[1 x1] >"], "sum 1 [1 x1]"), "not the zero polynomial");
    assert_rejected(refutes(&[], "sum"), "allow the sum");
    assert_rejected(refutes(&["[1 x1] >"], "sum 0 [1 x1]"), "allow the sum");
    assert_eq!(refutes(&["[1 x1^2] <"], "sum 1 [1 x1]^2 -1 [1 x1^2]"), Ok(()));
    assert_rejected(refutes(&["[1 x1^2] ="], "sum 1 [1 x1]^2 -1 [1 x1^2]"), "allow the sum");
    assert_rejected(refutes(&["[1 x1^3] <"], "sum 1 [1 x1]^3 -1 [1 x1^3]"), "allow the sum");
    let ideal = "sum 1 [1 x1] [1 x2] -1 [1 x1 x2]";
    assert_eq!(refutes(&["[1 x1] =", "not [1 x1 x2] ="], ideal), Ok(()));
    assert_rejected(refutes(&["not [1 x1] <", "not [1 x1 x2] ="], ideal), "allow the sum");
    let both = ["not [1 x1] =", "not [1 x2] =", "[1 x1 1 x2] ="];
    assert_rejected(refutes(&both, "sum 1 [1 x1] 1 [1 x2] -1 [1 x1 1 x2]"), "allow the sum");
}

#[test]
fn boxes_cover_everything_and_keep_their_ends() {
    let tree = "box x1 <= 1 terms 1 [1 x1 -1] terms 1 [1 x1^2 -1]";
    assert_eq!(refutes(&["[1 x1 -1] >", "not [1 x1^2 -1] >"], tree), Ok(()));
    assert_rejected(refutes(&["not [1 x1 -1] <", "not [1 x1^2 -1] >"], tree), "does not exclude");
    assert_rejected(refutes(&["[1 x1 -1] >", "not [1 x1^2 -1] >"], &tree.replace("<=", "<")), "does not exclude");
    assert_rejected(refutes(&["[1 x1 -1] >"], "box x1 <= 1 terms 1 [1 x1 -1]"), "ends early");
    assert_rejected(refutes(&["[1 x1^2 -1] <"], "box terms 1 [1 x1^2 -1]"), "does not exclude");
    assert_rejected(refutes(&["[1 x1^2] ="], "box terms 1 [1 x1^2]"), "does not exclude");
    // Zero times an unbounded factor is attained if the zero is.
    let product = "box x1 <= 0 terms 1 [1 x1] x2 < 0 terms 1 [1 x2] terms 1 [1 x1 x2]";
    assert_eq!(refutes(&["[1 x1] >", "not [1 x2] <", "[1 x1 x2] <"], product), Ok(()));
    assert_rejected(refutes(&["[1 x1] >", "not [1 x2] <", "[1 x1 x2] ="], product), "does not exclude");
    // An empty half needs no reason, but what comes after it does, and on the whole range.
    assert_rejected(refutes(&["[1 x1] <"], "box x1 > 0 x1 < 0 terms terms 1 [1 x1] terms"), "does not exclude");
    let siblings = "box x2 < 0 x1 < 0 terms 1 [1 x1] terms 1 [1 x2] terms 1 [1 x1 1]";
    assert_rejected(refutes(&["not [1 x1] <", "not [1 x2] <", "[1 x1 1] <"], siblings), "does not exclude");
}

#[test]
fn centred_and_bernstein_forms_bound_a_polynomial() {
    let on_unit_interval = |form: &str, poly: &str, relation: &str| {
        let tree = format!("box x1 < 0 terms 1 [1 x1] x1 > 1 terms 1 [1 x1 -1] {form} 1 [{poly}]");
        refutes(&["not [1 x1] <", "not [1 x1 -1] >", &relation.replace('p', &format!("[{poly}]"))], &tree)
    };
    for form in ["centre", "bernstein"] {
        assert_eq!(on_unit_interval(form, "1 x1^2 -1 x1", "p >"), Ok(()));
        assert_rejected(on_unit_interval(form, "1 x1^2 -1 x1", "not p <"), "does not exclude");
        assert_rejected(on_unit_interval(form, "5 x1^2 -5 x1 1", "p <"), "does not exclude");
        assert_rejected(on_unit_interval(form, "5 x1^2 -5 x1 1", "p ="), "does not exclude");
        assert_rejected(on_unit_interval(form, "1 x1 x2 1", "p <"), "not bounded");
    }
}
