use crate::support::{interpreter, items, run};
use realist::Engine;

fn value(assertion: &str) -> String {
    let output = run(&format!("(declare-const x Real)(assert {assertion})(check-sat)(get-value (x))"));
    items(items(output.strip_prefix("sat\n").unwrap())[0])[1].into()
}

#[test]
fn free_choices_are_the_simplest() {
    assert_eq!(value("(> x 2.5)"), "3.0");
    assert_eq!(value("(<= x -2.5)"), "(- 3.0)");
    assert_eq!(value("(< 0.3 x 0.4)"), "(/ 1.0 3.0)");
    assert_eq!(value("(or (> x 100) (< -7.5 x -6.5))"), "(- 7.0)");
    assert_eq!(value("(<= 2 (* x x) 2.1)"), "(/ 10.0 7.0)");
    assert_eq!(value("(= (* 27 x x x) -8)"), "(/ (- 2.0) 3.0)");
}

#[test]
fn every_engine_leaves_a_root_for_a_rational() {
    for engine in [Engine::Auto, Engine::Vs, Engine::Mcsat, Engine::Local] {
        let script =
            "(declare-const x Real)(declare-const y Real)(assert (= (+ (* x x) (* y y)) 2))(check-sat)(get-model)";
        let output = interpreter(engine, 60_000).run(script).unwrap();
        assert!(output.starts_with("sat") && !output.contains("root"), "{engine}: {output}");
    }
}

#[test]
fn each_number_form_is_as_specified() {
    for (form, text) in [
        ("interval", "(root-of-with-interval (coeffs (- 2) 0 1) 1.414 1.415)"),
        ("ordering", "(root-of-with-ordering (coeffs (- 2) 0 1) 1)"),
        ("root-obj", "(root-obj (+ (^ x 2) (- 2)) 2)"),
        ("decimal", "1.4142135623?"),
    ] {
        let script = format!(
            "(set-option :numbers {form})(declare-const x Real)(assert (and (> x 0) (= (* x x x x) 4)))(check-sat)(get-value (x))"
        );
        assert_eq!(run(&script), format!("sat\n((x {text}))\n"));
    }
}

#[test]
fn printing_and_reading_are_inverse() {
    let mut state = 7u64;
    let mut next = |bound: u64| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) % bound
    };
    let mut irrational = 0;
    for round in 0..400 {
        let name: String = (0..next(4))
            .map(|_| ["a", "-", "1", " ", "é", "\"", ";", "(", "let", ".", "\n", ":"][next(12) as usize])
            .collect();
        let (name, form) =
            (format!("|{}|", if name == "-" { "" } else { &name }), ["interval", "ordering", "root-obj"][round % 3]);
        // A shifted, scaled variable makes roots that lie close together.
        let t = format!("(* {} (- {name} {}))", [1, 1, 100_000][next(3) as usize], next(3));
        let poly = (0..=next(5)).fold("1".to_owned(), |sum, _| format!("(+ {} (* {t} {sum}))", next(13) as i64 - 6));
        let (options, assertion) = (format!("(set-option :numbers {form})"), format!("(assert (= {poly} 0))"));
        let output =
            run(&format!("{options}(declare-const {name} Real){assertion}(check-sat)(get-model)(get-value ({name}))"));
        let Some((model, values)) = output.strip_prefix("sat\n").and_then(|rest| rest.split_once("\n)\n")) else {
            continue;
        };
        irrational += usize::from(model.contains("root"));
        assert_eq!(
            run(&format!("{options}{model}){assertion}(check-sat)(get-value ({name}))")),
            format!("sat\n{values}"),
            "{model}"
        );
    }
    assert!(irrational > 100);
}

#[test]
fn a_model_with_several_roots_reads_back_as_equations() {
    let problem = "(declare-const x Real)(declare-const y Real)(assert (= (+ (^ x 3) (* x y) (^ y 3)) 7))(assert (= (+ (^ x 4) x (* y y y)) 11))";
    let output = run(&format!("{problem}(check-sat)(get-value (x y))"));
    let pins: String = items(output.strip_prefix("sat\n").unwrap())
        .iter()
        .map(|pair| format!("(assert (= {}))", items(pair).join(" ")))
        .collect();
    assert_eq!(run(&format!("{problem}{pins}(check-sat)(assert (= x y))(check-sat)")), "sat\nunsat\n");
}

#[test]
fn a_model_with_many_roots_of_one_field_reads_back() {
    let (mut declarations, mut assertions) = (String::new(), String::new());
    for i in 0..=11 {
        declarations += &format!("(declare-const x{i} Real)(declare-const y{i} Real)");
    }
    // The corners of a regular polygon, each the one before it turned by (x1, y1).
    for (i, next) in (1..11).zip(2..) {
        assertions += &format!("(assert (= x{next} (- (* x1 x{i}) (* y1 y{i}))))");
        assertions += &format!("(assert (= y{next} (+ (* y1 x{i}) (* x1 y{i}))))");
    }
    assertions += "(assert (= x0 x11 (+ (* x1 x1) (* y1 y1)) 1))(assert (= y0 y11 0))(assert (> y1 0))";
    assertions += "(assert (= (+ x0 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10) 0))";
    let output = run(&format!("{declarations}{assertions}(check-sat)(get-model)"));
    let model = items(output.strip_prefix("sat\n").unwrap()).concat();
    assert_eq!(model.matches("root-of").count(), 20);
    let query = "(get-value ((/ (+ y1 y2 y3 (* x4 y5)) (+ x1 x2 x3))))";
    let value = run(&format!("{declarations}{assertions}(check-sat){query}"));
    let again = format!("{model}{assertions}(check-sat){query}(assert (= (* y1 y2) (* y3 y4)))(check-sat)");
    assert_eq!(interpreter(Engine::Auto, 120_000).run(&again).unwrap(), value + "unsat\n");
}

#[test]
fn the_same_input_gives_the_same_output() {
    let script = include_str!("../../smt2/paper/mass-action.smt2");
    assert_eq!(run(script), run(script));
}
