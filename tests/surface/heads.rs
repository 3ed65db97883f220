//! Runs the scripts of `smt2/` whose heads say more than their answers, through the command line.
//!
//! `; shows:` and `; never:` give text that the output has or lacks, with white space squeezed. `; flags:` go on the
//! command line. `; input:` is `pipe` or `terminal`. `; checked:` is `proof` or `model`, which `realist-check` has to accept.

use crate::command_line::realist;
use crate::examples::expected;
use crate::support::{CHECKER, answers, execute, files_in};

#[test]
fn scripts_do_what_their_heads_say() {
    let mut count = 0;
    for path in files_in("smt2", "smt2") {
        let script = std::fs::read_to_string(&path).unwrap();
        let head =
            |key: &str| script.lines().filter_map(|line| line.strip_prefix(&format!("; {key}: "))).collect::<Vec<_>>();
        if ["shows", "never", "flags", "input"].iter().all(|key| head(key).is_empty()) {
            continue;
        }
        let mut args: Vec<&str> = head("flags").iter().flat_map(|flags| flags.split(' ')).collect();
        let commands = script.lines().filter(|line| !line.starts_with(';')).collect::<Vec<_>>().join("\n");
        let output = match head("input")[..] {
            #[cfg(unix)]
            ["terminal"] => crate::prompt::type_in(&commands),
            [] => {
                args.push(path.to_str().unwrap());
                realist(&args, "").1
            }
            _ => realist(&args, &commands).1,
        };
        let squeezed = output.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(").replace(" )", ")");
        let context = format!("{}: {output}", path.display());
        assert_eq!(answers(&output), expected(&script), "{context}");
        assert!(head("shows").iter().all(|text| squeezed.contains(text)), "{context}");
        assert!(!head("never").iter().any(|text| squeezed.contains(text)), "{context}");
        assert_eq!(squeezed.contains("(error"), head("shows").concat().contains("(error"), "{context}");
        count += 1;
    }
    assert!(count >= 8);
}

#[test]
fn the_checker_accepts_what_heads_ask_for() {
    let mut count = 0;
    for path in files_in("smt2", "smt2") {
        let script = std::fs::read_to_string(&path).unwrap();
        let Some(kind) = script.lines().find_map(|line| line.strip_prefix("; checked: ")) else { continue };
        let evidence = format!("{}/head-{count}.{kind}", env!("CARGO_TARGET_TMPDIR"));
        let path = path.to_str().unwrap();
        match kind {
            "proof" => assert_eq!(realist(&["--proof", &evidence, path], "").1, "unsat\n"),
            _ => std::fs::write(&evidence, realist(&["--model", path], "").1).unwrap(),
        }
        assert_eq!(execute(CHECKER, ".", &[path, &evidence], "").1, "valid\n", "{path}");
        count += 1;
    }
    assert!(count >= 3);
}
