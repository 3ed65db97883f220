//! What the tests share.
#![allow(dead_code)]

use realist::{Engine, Interpreter, Options};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

pub const SOLVER: &str = env!("CARGO_BIN_EXE_realist");
pub const CHECKER: &str = env!("CARGO_BIN_EXE_realist-check");

pub fn spawn(program: &str, folder: impl AsRef<Path>, args: &[&str]) -> Child {
    let mut command = Command::new(program);
    command.args(args).current_dir(folder).env_remove("RUST_LOG");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The exit status, standard output and standard error.
pub fn execute(program: &str, folder: impl AsRef<Path>, args: &[&str], input: &str) -> (i32, String, String) {
    let mut child = spawn(program, folder, args);
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let (output, text) = (child.wait_with_output().unwrap(), |bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

pub fn run(script: &str) -> String {
    Interpreter::default().run(script).unwrap()
}

pub fn error_of(script: &str) -> String {
    Interpreter::default().run(script).unwrap_err().to_string()
}

pub fn interpreter(engine: Engine, milliseconds: u64) -> Interpreter {
    let mut options = Options::default();
    (options.engine, options.timeout) = (engine, Some(Duration::from_millis(milliseconds)));
    Interpreter::new(options)
}

pub fn answers(output: &str) -> Vec<&str> {
    output.lines().filter(|line| ["sat", "unsat", "unknown"].contains(line)).collect()
}

/// The items of a parenthesised list, as text.
pub fn items(list: &str) -> Vec<&str> {
    let inner = &list.trim()[1..list.trim().len() - 1];
    let (mut items, mut depth, mut start, mut quoted) = (vec![], 0, None, false);
    for (i, c) in inner.char_indices().chain([(inner.len(), ' ')]) {
        quoted ^= c == '|';
        if c.is_whitespace() && depth == 0 && !quoted {
            items.extend(start.take().map(|start| &inner[start..i]));
        } else {
            start.get_or_insert(i);
            depth += i32::from(c == '(' && !quoted) - i32::from(c == ')' && !quoted);
            if c == ')' && depth == 0 && !quoted {
                items.extend(start.take().map(|start| &inner[start..=i]));
            }
        }
    }
    items
}

/// Reads the model back as definitions, under which the assertions have to be true.
pub fn assert_model_reads_back(model: &str, assertions: &str) {
    assert_eq!(run(&format!("{model} {assertions} (check-sat)")), "sat\n", "{model}\n{assertions}");
}

/// The answer. A model has to read back.
pub fn solve(declarations: &str, assertions: &str) -> String {
    let mut solver = interpreter(Engine::Auto, 60_000);
    let answer = solver.run(&format!("{declarations}{assertions}(check-sat)")).unwrap();
    if answer == "sat\n" {
        let sorts: String =
            items(&format!("({declarations})")).into_iter().filter(|item| item.contains("-sort")).collect();
        assert_model_reads_back(&(sorts + &solver.run("(get-model)").unwrap()), assertions);
    }
    answer.trim().into()
}

pub fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let (mut open, mut files) = (vec![PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(folder)], vec![]);
    while let Some(path) = open.pop() {
        if path.is_dir() {
            open.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|own| own == extension) {
            files.push(path);
        }
    }
    files.sort();
    files
}
