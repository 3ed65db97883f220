//! Every file in `smt2/` starts with `; expect:` and its answers.

use crate::support::{answers, assert_model_reads_back, files_in, interpreter, items, run};
use realist::Engine;
use std::path::Path;

pub fn expected(script: &str) -> Vec<&str> {
    script.lines().next().unwrap().strip_prefix("; expect:").unwrap().split_whitespace().collect()
}

/// The script without comments, as a list of commands.
fn commands(script: &str) -> String {
    format!(
        "({})",
        script
            .lines()
            .filter(|line| !line.starts_with(';'))
            .collect::<Vec<_>>()
            .join("\n")
            .split(" ; ")
            .collect::<String>()
    )
}

fn check(path: &Path, engine: Engine) -> String {
    let script = std::fs::read_to_string(path).unwrap();
    let (mut solver, mut found, mut body, mut models) =
        (interpreter(engine, 60_000), String::new(), String::new(), String::new());
    for command in items(&commands(&script)) {
        // Digits do not read back.
        let response = solver.run(&command.replace(":pp.decimal true", ":pp.decimal false")).unwrap();
        if ["(assert", "(define", "(set-logic", "(set-option :undefined"].iter().any(|start| command.starts_with(start))
        {
            body += command;
        }
        if response == "sat\n" && !script.contains("(pop") {
            let model = solver.run("(get-model)").unwrap();
            assert_model_reads_back(&model, &body);
            models += &model;
        }
        found += &response;
    }
    assert_eq!(answers(&found), expected(&script), "{} by {engine}", path.display());
    models
}

#[test]
fn every_example_gives_its_answers_and_valid_models() {
    let files = files_in("smt2", "smt2");
    assert!(files.len() > 50);
    files.iter().for_each(|path| drop(check(path, Engine::Auto)));
}

#[test]
fn substitution_alone_solves_the_papers_examples_with_rationals() {
    for path in files_in("smt2/paper", "smt2") {
        assert!(
            !check(&path, Engine::Vs).contains("root-of") || path.ends_with("mass-action.smt2"),
            "{}",
            path.display()
        );
    }
}

#[test]
fn substitution_and_mcsat_each_solve_every_kind_of_test_point() {
    for path in files_in("smt2/test-points", "smt2") {
        check(&path, Engine::Vs);
        check(&path, Engine::Mcsat);
    }
}

#[test]
fn the_cases_give_the_values_that_their_heads_name() {
    let output = |name: &str| {
        run(&std::fs::read_to_string(format!("{}/smt2/cases/{name}.smt2", env!("CARGO_MANIFEST_DIR"))).unwrap())
    };
    assert!(
        output("decimal-view").ends_with("(coeffs (- 5) 0 0 1) 1.709 1.710)))\n(((< 1.709975 x 1.709976) true))\n")
    );
    assert!(
        output("division-model").contains("((d 0.0) ((/ a d) 5.0))")
            && output("division-model").contains("(define-fun / ((a Real) (b Real))")
    );
    assert!(output("get-value-exact").contains("(coeffs (- 7) 0 1) 2.645 2.646)) ((* x x) 7.0) ((= (* x x) 7) true))"));
    assert_eq!(output("power"), "sat\n((x (- 3.0)))\nunsat\n");
    assert!(!output("prefer-rational").contains("root-of"));
    assert!(
        output("read-back")
            .contains("1.732 1.733)) (y (root-of-with-interval (coeffs (- 3) 0 1) (- 1.733) (- 1.732))))")
    );
    assert_eq!(output("unsat-core"), "unsat\n(p)\nunsat\n(disc hyperbola)\n");
}
