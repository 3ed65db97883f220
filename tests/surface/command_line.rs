use crate::support::{SOLVER, execute, spawn};
use std::io::{BufRead, BufReader, Write};

const SAT: &str = "smt2/paper/strict-a-minus-2.smt2";

pub fn realist(args: &[&str], input: &str) -> (i32, String, String) {
    execute(SOLVER, env!("CARGO_MANIFEST_DIR"), args, input)
}

pub fn with_files(files: &[(&str, &str)], args: &[&str]) -> (i32, String, String) {
    let folder = env!("CARGO_TARGET_TMPDIR");
    files.iter().for_each(|(name, text)| std::fs::write(format!("{folder}/{name}"), text).unwrap());
    execute(SOLVER, folder, &[args, &["--"], &files.iter().map(|file| file.0).collect::<Vec<_>>()].concat(), "")
}

#[test]
fn an_error_ends_a_file_but_not_standard_input() {
    let script = "(assert z)\n(check-sat)";
    assert_eq!(
        with_files(&[("bad.smt2", script)], &[]),
        (1, "(error \"bad.smt2:1:9: 'z' is not declared\")\n".into(), String::new())
    );
    let (status, output, errors) = realist(&[], script);
    assert_eq!((status, output.as_str()), (1, "(error \"<stdin>:1:9: 'z' is not declared\")\nsat\n"));
    assert!(errors.starts_with(';') && errors.ends_with("leaves out the rejected assertion of line 1\n"), "{errors}");
    assert_eq!(realist(&[], "(get-info :error-behavior)").1, "(:error-behavior continued-execution)\n");
}

#[test]
fn a_rejected_assertion_is_warned_of_for_as_long_as_its_level_lasts() {
    let warnings = |script: &str| realist(&[], script).2.lines().count();
    assert_eq!(warnings("(push)(asert false)(check-sat)(push)(check-sat)(pop 2)(check-sat)"), 2);
    assert_eq!(warnings("(assert (> 1,5 0))(check-sat)(reset-assertions)(check-sat)"), 1);
    assert_eq!(warnings("(get-value (z))(check-sat)"), 0);
}

#[test]
fn our_own_timeout_overrides_a_peers() {
    let timeout = |flags: &[&str]| realist(flags, "(get-option :timeout)").1;
    assert_eq!(timeout(&["--tlimit-per", "5"]), "5\n");
    assert_eq!(timeout(&["--timeout", "0", "--tlimit-per", "5"]), "0\n");
    assert_eq!(timeout(&["--tlimit-per", "5", "--timeout", "2"]), "2000\n");
}

#[test]
fn exit_statuses_are_as_specified() {
    assert_eq!(realist(&[], "(assert false)(check-sat)(get-model)(get-proof)").0, 0);
    let (status, output, _) = realist(&["missing.smt2", SAT], "");
    assert!(status == 1 && output.contains("missing.smt2:1:1: cannot read") && output.contains("\nsat\n"));
    for flags in [&["--engine", "fast"][..], &["--timeout", "soon"], &["--jobs", "0"], &["--frobnicate"], &["-T:x"]] {
        assert_eq!(realist(flags, "").0, 2);
    }
}

#[test]
fn an_unknown_option_never_comes_before_a_files_first_answer() {
    let (_, output, errors) = with_files(&[("option.smt2", "(set-option :a 1)(check-sat)(set-option :b 1)")], &[]);
    assert_eq!((output.as_str(), errors.as_str()), ("sat\nunsupported\n", "; unsupported: :a\n"));
}

#[test]
fn the_peers_flags_are_accepted() {
    let hard = include_str!("../../smt2/cases/timeout.smt2").replace("(set-option :timeout 1000)", "");
    assert_eq!(realist(&["-in", "-smt2", "-T:60", "-t:100"], &hard).1, "unknown\nsat\n");
    assert_eq!(
        realist(&["--lang", "smt2", "--incremental", "--produce-models", "--tlimit-per=100"], &hard).1,
        "unknown\nsat\n"
    );
    assert_eq!(realist(&["--tlimit", "100"], &hard).1, "unknown\nunknown\n");
}

#[test]
fn clients_start_it_as_they_start_z3_and_cvc5() {
    for flags in [
        "-smt2 -T:5 sat.random_seed=42 nlsat.randomize=false smt.random_seed=42 model.compact=false rlimit=1000 -st -in",
        "--stats-internal --tlimit-per=5000 --lang=smt2 --strings-exp --rlimit 100",
        "-nw -in -smt2",
        "--lang smt --incremental --no-interactive --nl-cov",
        "-L smt2 -q -m -i --bv-print-consts-as-indexed-symbols",
        "--lang=smt2 --incremental --ext-rew-prep=agg --mbqi --full-saturate-quant",
        "-smt2 -in -v:0 -rs:42",
        "--smt2 --quiet --no-strict-parsing",
    ] {
        let (status, output, _) = realist(&flags.split(' ').collect::<Vec<_>>(), "(check-sat)");
        assert_eq!((status, output.as_str()), (0, "sat\n"), "{flags}");
    }
    assert!(realist(&["-version"], "").1.starts_with("realist "));
    for flag in ["--modle", "--timeuot=1", "tiemout=5", "timeout=soon", "-v:x"] {
        assert_eq!(realist(&[flag], "").0, 2, "{flag}");
    }
}

#[test]
fn parameters_with_a_meaning_are_honoured() {
    let script = "(reset)(get-option :random-seed)(get-option :timeout)(check-sat)(eval (sqrt 2))(push)";
    let flags =
        ["smt.random_seed=7", "timeout=9000", "pp.decimal=true", "pp.decimal_precision=3", "smtlib2_compliant=true"];
    assert_eq!(realist(&flags, script).1, "success\n7\n9000\nsat\n1.414?\nsuccess\n");
    let folder = env!("CARGO_TARGET_TMPDIR");
    std::fs::write(format!("{folder}/timeout=5"), "(assert false)(check-sat)").unwrap();
    assert_eq!(execute(SOLVER, folder, &["timeout=5"], "").1, "unsat\n");
}

#[test]
fn each_response_arrives_before_more_input() {
    let mut child = spawn(SOLVER, ".", &[]);
    let (mut input, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (command, response) in [
        ("(set-option :print-success true)", "success"),
        ("(push 1)", "success"),
        ("(check-sat)", "sat"),
        ("(exit)", "success"),
    ] {
        input.write_all(command.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), response);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = spawn(SOLVER, ".", &[]);
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"(check-sat)").unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn the_memory_limit_gives_memout_and_the_solver_goes_on() {
    let vars: Vec<String> = (0..30).map(|i| format!("x{i}")).collect();
    let declarations: String = vars.iter().map(|var| format!("(declare-const {var} Real)")).collect();
    let script = format!(
        "{declarations}(push)(assert (> (^ (+ {}) 30) 2))(check-sat)(get-info :reason-unknown)(pop)(assert (> x0 x1))(check-sat)",
        vars.join(" ")
    );
    assert_eq!(realist(&["--memory", "80"], &script).1, "unknown\n(:reason-unknown memout)\nsat\n");
}

#[test]
fn the_summary_flags_a_disagreement_and_keeps_names_text() {
    let files = [
        ("=1+1,x.smt2", "(set-info :status unsat)(check-sat)"),
        ("1e5", "(assert false)(check-sat)"),
        ("faulty.smt2", "(asert)"),
    ];
    let (status, csv, errors) = with_files(&files, &["--summary=csv"]);
    let lines: Vec<&str> = csv.lines().collect();
    assert_eq!((status, lines[0]), (1, "file,answer,status,engine,seconds,note"));
    assert!(lines[1].starts_with("\"./=1+1,x.smt2\",sat,unsat,") && lines[1].ends_with("DISAGREES with :status"));
    assert!(lines[2].starts_with("./1e5,unsat,,") && lines[3].starts_with("faulty.smt2,error,"));
    assert!(errors.contains("1 of 3 files disagree"));
}

#[test]
fn help_fits_a_screen_and_documents_are_generated() {
    let help = realist(&["--help"], "").1;
    assert!(
        help.lines().count() <= 32 && help.lines().all(|line| line.chars().count() <= 80) && help.contains("Examples"),
        "{help}"
    );
    assert!(realist(&["--man"], "").1.contains(".TH realist 1"));
    assert!(realist(&["--completions", "bash"], "").1.contains("--engine"));
    assert!(realist(&["--stats", SAT], "").2.contains(":standard-answer-time"));
}
