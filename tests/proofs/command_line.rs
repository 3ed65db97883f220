//! The two programs together.

use crate::support::{CHECKER, SOLVER, execute};
use std::path::{Path, PathBuf};

const UNSAT: &str = "(declare-const x Real)(assert (< (* x x) 2))(assert (> x 2))(check-sat)";
const SAT: &str = "(declare-const x Real)(assert (= (* x x) 2))(check-sat)";

/// A new folder with `unsat.smt2` and `sat.smt2`.
fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("unsat.smt2"), UNSAT).unwrap();
    std::fs::write(folder.join("sat.smt2"), SAT).unwrap();
    folder
}

/// The status, the output and the diagnostics.
fn run(folder: &Path, command: &str) -> (i32, String, String) {
    let words: Vec<&str> = command.split(' ').collect();
    execute(if words[0] == "realist" { SOLVER } else { CHECKER }, folder, &words[1..], "")
}

fn assert_prints(folder: &Path, command: &str, status: i32, start: &str) {
    let result = run(folder, command);
    assert!(result.0 == status && format!("{}{}", result.1, result.2).starts_with(start), "{command}: {result:?}");
}

#[test]
fn both_answers_are_checked() {
    let folder = folder("both-answers");
    assert_prints(&folder, "realist --proof a.proof unsat.smt2", 0, "unsat\n");
    assert_prints(&folder, "realist-check unsat.smt2 a.proof", 0, "valid\n");
    assert_prints(&folder, "realist-check sat.smt2 a.proof", 1, "invalid: line ");
    assert_prints(&folder, "realist-check --model unsat.smt2 a.proof", 1, "invalid: this is a proof");
    assert_prints(&folder, "realist-check --check 2 unsat.smt2 a.proof", 1, "invalid: the script has no such check");
    std::fs::write(folder.join("a.model"), run(&folder, "realist --model sat.smt2").1).unwrap();
    assert_prints(&folder, "realist-check sat.smt2 a.model", 0, "valid\n");
    assert_prints(&folder, "realist-check --proof sat.smt2 a.model", 1, "invalid: this is a model");
    assert_prints(&folder, "realist-check unsat.smt2 a.model", 1, "invalid: assertion 1 is false");
    std::fs::write(folder.join("asks.smt2"), format!("(set-option :produce-proofs true){UNSAT}(get-proof)")).unwrap();
    let response = run(&folder, "realist asks.smt2").1;
    assert_eq!(response, format!("unsat\n{}", std::fs::read_to_string(folder.join("a.proof")).unwrap()));
    std::fs::write(folder.join("response"), response).unwrap();
    assert_prints(&folder, "realist-check asks.smt2 response", 0, "valid\n");
    std::fs::write(folder.join("pole.smt2"), "(assert (= (/ 1 0) 0))").unwrap();
    std::fs::write(folder.join("pole.proof"), "(realist-proof 1\nundefined exclude\nc1 asserted\n)").unwrap();
    assert_prints(&folder, "realist-check --undefined exclude pole.smt2 pole.proof", 0, "valid\n");
    assert_prints(&folder, "realist-check --undefined any pole.smt2 pole.proof", 1, "invalid: line 2");
    assert_prints(&folder, "realist-check --undefined pole.smt2 pole.proof", 2, "realist-check: --undefined takes");
    assert_prints(&folder, "realist-check unsat.smt2 missing", 2, "realist-check: cannot read missing");
    assert_prints(&folder, "realist-check unsat.smt2", 2, "realist-check: expected two files");
}

#[test]
fn a_run_without_a_proof_leaves_none() {
    let folder = folder("no-proof");
    assert_prints(&folder, "realist --proof a.proof unsat.smt2", 0, "unsat\n");
    assert_prints(&folder, "realist --proof a.proof sat.smt2", 0, "sat\n");
    assert_eq!(std::fs::read(folder.join("a.proof")).unwrap(), b"");
    assert_prints(&folder, "realist --proof missing/a.proof unsat.smt2", 2, "error: cannot write the proof");
    assert_prints(&folder, "realist --proof unsat.smt2 sat.smt2", 2, "error: --proof names the file to write");
    assert_prints(&folder, "realist --proof a.proof sat.smt2 unsat.smt2", 2, "error: --proof takes one script");
    assert_eq!(std::fs::read_to_string(folder.join("unsat.smt2")).unwrap(), UNSAT);
    std::fs::write(folder.join("twice.smt2"), format!("{UNSAT}(check-sat)")).unwrap();
    assert_prints(
        &folder,
        "realist --proof a.proof twice.smt2",
        1,
        "unsat\n; realist: --proof takes a script with one",
    );
}
