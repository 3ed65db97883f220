//! Optima, ranges, several models, `--choose` and `--plot`.

use crate::command_line::{realist, with_files};
use crate::support::{error_of, interpreter, items, run};
use realist::{Answer, Engine, Optimum, Real, Solver};

const XY: &str = "(declare-const x Real)(declare-const y Real)";
const DISC: &str = "(declare-const x Real)(declare-const y Real)(assert (<= (+ (* x x) (* y y)) 25))";

fn optima(script: &str) -> Vec<String> {
    let output = run(&format!("{script}(check-sat)(get-objectives)"));
    items(output.strip_prefix("sat\n").unwrap())[1..].iter().map(|row| items(row)[1].to_owned()).collect()
}

fn picture(name: &str, script: &str, flags: &[&str]) -> String {
    let (input, svg) = (format!("{name}.smt2"), format!("{name}.svg"));
    let (status, _, errors) = with_files(&[(&input, script)], &[&["--plot", &svg], flags].concat());
    assert_eq!(status, 0, "{errors}");
    std::fs::read_to_string(format!("{}/{svg}", env!("CARGO_TARGET_TMPDIR"))).unwrap()
}

#[test]
fn objectives_are_taken_in_order_or_apart() {
    assert_eq!(optima(&format!("{DISC}(maximize x)(maximize y)")), ["5.0", "0.0"]);
    assert_eq!(optima(&format!("(set-option :opt.priority box){DISC}(maximize x)(maximize y)")), ["5.0", "5.0"]);
    assert_eq!(optima(&format!("{DISC}(push)(maximize x)(pop)(minimize (+ (* 3 x) (* 4 y)))")), ["(- 25.0)"]);
}

#[test]
fn optima_range_over_integers_quantifiers_and_soft_assertions() {
    assert_eq!(optima("(declare-const n Int)(assert (< (* n n) 50))(maximize n)"), ["7"]);
    assert_eq!(
        optima("(declare-const c Real)(assert (forall ((x Real)) (>= (+ (* x x) c) (* 4 x))))(minimize c)"),
        ["4.0"]
    );
    let soft = "(assert-soft (> x 4) :weight 3 :id g)(assert-soft (> y 4) :weight 2 :id g)(assert-soft (< x 0) :weight 2 :id g)";
    assert_eq!(optima(&format!("{DISC}{soft}")), ["3"]);
}

#[test]
fn a_gap_ends_at_an_interval_around_the_optimum() {
    let mut options = realist::Options::default();
    options.gap = 0.01;
    let (x, y, mut solver) = (Real::var("x"), Real::var("y"), Solver::new(options));
    solver.assert((x.pow(4) + y.pow(4) + &x * &y).le(3));
    solver.maximize(&x + &y * 2);
    assert_eq!(solver.check(), Answer::Sat);
    let [Optimum::Between { value, bound: Some(bound), .. }] = &solver.optima().unwrap()[..] else { panic!() };
    assert!(value.to_f64() <= bound.to_f64() && bound.to_f64() - value.to_f64() <= 0.01 * value.to_f64());
    solver.assert((&x + &y * 2).gt(Real::from(bound.clone())));
    assert_eq!(solver.check(), Answer::Unsat);
}

#[test]
fn several_models_differ_and_say_whether_they_are_all() {
    let some = run(&format!("{DISC}(get-models 6)"));
    let models: std::collections::BTreeSet<&str> =
        items(&some).into_iter().filter(|item| item.starts_with('(')).collect();
    assert!(models.len() == 6 && some.ends_with(":complete false)\n"), "{some}");
    assert_eq!(run(&format!("{DISC}(assert (> x 5))(get-models 3)")), "(models\n:complete true)\n");
    let twice = "(check-sat)(block-model-values (x))".repeat(2);
    assert_eq!(run(&format!("{XY}(assert (= (* x x) 2)){twice}(check-sat)")), "sat\nsat\nunsat\n");
}

#[test]
fn assumptions_shorten_results() {
    assert_eq!(run(&format!("{XY}(simplify (and (> x 0) (> (* x y) 0)) :assuming (> x 1))")), "(> y 0.0)\n");
    assert_eq!(run(&format!("{XY}(get-qe (exists ((z Real)) (= (* x z) y)) :assuming (> x 0))")), "true\n");
}

#[test]
fn a_repeated_part_of_a_standard_answer_is_named() {
    let query = "(exists ((u Real) (v Real)) (and (< (+ (* u u) (* v v)) x) (> (+ u v) y)))";
    let output = run(&format!("{XY}(get-answers {query} :standard)"));
    assert!(output.len() < 4000, "{output}");
}

#[test]
fn bad_input_names_its_cause() {
    assert!(error_of(&format!("{XY}(minimize (> x 0))")).contains("an objective needs a Real or Int term"));
    assert!(error_of(&format!("{XY}(get-range (x) :given (z))")).contains("'z' is not a declared constant"));
    assert!(run(&format!("{XY}(maximize x)(get-objectives)")).contains("not been checked"));
    let script = format!("{DISC}(check-sat)");
    for (flags, cause) in [
        (&["--gap=-1"][..], "gap"),
        (&["--plot", "refused.svg", "--axes", "x,z"], "the axis 'z'"),
        (&["--plot", "no/such/folder.svg"], "cannot write"),
        (&["--plot", "refused.svg", "--window", "1:0,0:1"], "window"),
    ] {
        let (status, output, errors) = with_files(&[("refused.smt2", &script)], flags);
        assert!(status == 2 && output.is_empty() && errors.contains(cause), "{flags:?}: {output}{errors}");
    }
}

#[test]
fn a_query_that_is_cut_short_is_not_passed_off_as_whole() {
    let hard = std::fs::read_to_string("smt2/hard/katsura-5.smt2").unwrap();
    let assertions = hard.split("(check-sat").next().unwrap();
    let name = assertions.split("(declare-const ").nth(1).unwrap().split(' ').next().unwrap();
    let mut solver = interpreter(Engine::Subtropical, 1);
    solver.run(assertions).unwrap();
    assert!(solver.run(&format!("(get-range ({name}))")).unwrap().starts_with("(error"));
    assert!(solver.run("(get-models 100)").unwrap().ends_with(":complete false)\n"));
}

#[test]
fn choose_refuses_values_outside_the_range() {
    let file = format!("{}/choose.smt2", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&file, format!("{DISC}(check-sat)")).unwrap();
    let (status, output, _) = realist(&["--choose", &file], "6\nsix\n3\n4.5\n-4\n");
    let expected = [
        "x ∈ [-5, 5]",
        "6 is outside the range: x ∈ [-5, 5]",
        "'six' is no value",
        "4.5 is outside the range: y ∈ [-4, 4]",
        "x () Real 3.0",
        "y () Real (- 4.0)",
    ];
    assert!(status == 0 && expected.iter().all(|part| output.contains(part)), "{output}");
    assert!(realist(&["--choose", &file], "5\n").1.contains("y ∈ {0}"));
}

#[test]
fn pictures_tell_open_from_closed_and_escape_names() {
    let closed = picture("closed", DISC, &[]);
    let open = picture("open", &DISC.replace("<=", "<"), &[]);
    assert!(closed.starts_with("<svg") && !closed.contains("class=\"open\"") && closed.contains("class=\"closed\""));
    assert!(open.contains("class=\"open\"") && !open.contains("class=\"closed\""));
    let lattice =
        picture("lattice", "(declare-const m Int)(declare-const n Int)(assert (<= (+ (* m m) (* n n)) 4))", &[]);
    assert!(lattice.matches("class=\"in\"").count() == 13 && !lattice.contains("not decided"), "{lattice}");
    let named = picture("named", "(declare-const |<a&b>| Real)(assert (> |<a&b>| 1))", &[]);
    assert!(named.contains("&#60;a&#38;b&#62;") && !named.contains("<a&b>"));
}

#[test]
fn pictures_in_one_page_share_nothing() {
    let between = |svg: &str, start: &str, end: char| -> Vec<String> {
        svg.split(start).skip(1).map(|rest| rest.split(end).next().unwrap().into()).collect()
    };
    let [plane, line] = [picture("plane", DISC, &[]), picture("line", DISC, &["--axes", "x"])];
    for (own, other) in [(&plane, &line), (&line, &plane)] {
        let ids = between(own, " id=\"", '"');
        assert!(!ids.is_empty() && ids.iter().all(|id| !other.contains(id)) && !own.contains("<style"), "{own}");
        assert_eq!(between(own, "url(#", ')'), ids);
    }
    assert_eq!(picture("again", DISC, &[]), plane);
}
