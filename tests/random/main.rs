//! Random inputs. The quick tests need no peer. The ignored ones are long and also ask z3:
//! `Z3=path/to/z3 cargo test --release --test random -- --ignored --nocapture`.

mod dialogue;
mod explore;
mod generate;
mod incremental;
mod judge;
mod meaning;
mod mixed;
mod oracle;
mod pieces;
#[path = "../support/mod.rs"]
mod support;
mod transcendental;

use generate::Generator;
use judge::Judge;
use realist::Engine;
use std::collections::BTreeMap;
use support::{interpreter, items};

type Tally = BTreeMap<String, usize>;

/// Each engine with its milliseconds. The incomplete ones would spend all of theirs on unsat.
const ENGINES: [(Engine, u64); 9] = [
    (Engine::Auto, 200),
    (Engine::Mcsat, 50),
    (Engine::Vs, 10),
    (Engine::Linear, 4),
    (Engine::Subtropical, 4),
    (Engine::Local, 3),
    (Engine::Boxes, 5),
    (Engine::Squares, 5),
    (Engine::Equations, 5),
];

fn seeds(count: u64) -> std::ops::Range<u64> {
    let first = std::env::var("FIRST_SEED").map_or(0, |seed| seed.parse().unwrap());
    first..first + std::env::var("SEEDS").map_or(count, |count| count.parse().unwrap())
}

fn assertions<'a>(formulas: impl IntoIterator<Item = &'a str>) -> String {
    formulas.into_iter().map(|formula| format!("(assert {formula})")).collect()
}

/// Now and then a random formula is too hard to wait for.
fn decide(script: &str) -> String {
    interpreter(Engine::Auto, 300).run(&format!("{script}(check-sat)")).unwrap().trim().into()
}

/// Runs commands that end in a check. A model is read back, and no `unknown` may hide a fault.
fn answer(solver: &mut realist::Interpreter, commands: &str, assertions: &str) -> String {
    answer_over("", solver, commands, assertions)
}

/// As `answer`, for a model that needs these sorts declared.
fn answer_over(sorts: &str, solver: &mut realist::Interpreter, commands: &str, assertions: &str) -> String {
    let answer = solver.run(commands).unwrap().trim().to_owned();
    match answer.as_str() {
        "sat" => {
            let model = solver.run("(get-model)").unwrap();
            assert_ne!(decide(&format!("{sorts}{model}{assertions}")), "unsat", "{model}{assertions}");
        }
        "unknown" => assert!(!solver.run("(get-info :reason-unknown)").unwrap().contains("fault"), "{assertions}"),
        _ => {}
    }
    answer
}

fn formulas(count: u64, mut judge: Judge) -> Tally {
    for seed in seeds(count) {
        let mut generator = Generator::new(seed, 4, 4);
        let asserted = assertions([generator.conjunction().as_str()]);
        let script = generator.declarations() + &asserted;
        let found = answer(&mut interpreter(Engine::Vs, 200), &format!("{script}(check-sat)"), &asserted);
        judge.count(found.clone());
        judge.claim(script, &found);
    }
    judge.finish()
}

fn scripts(count: u64, mut judge: Judge) -> Tally {
    for seed in seeds(count) {
        let mut generator = Generator::new(seed, 6, 6);
        generator.is_rich = true;
        let declarations = generator.declarations();
        let mut solvers = ENGINES.map(|(engine, milliseconds)| interpreter(engine, milliseconds));
        solvers.iter_mut().for_each(|solver| drop(solver.run(&declarations).unwrap()));
        for query in generator.script() {
            let asserted =
                assertions(query.named.iter().map(|entry| &entry.1).chain(&query.assumed).map(String::as_str));
            let found = solvers.each_mut().map(|solver| answer(solver, &query.commands, &asserted));
            let decided = found.iter().find(|answer| *answer != "unknown").unwrap_or(&found[0]);
            assert!(
                found.iter().all(|answer| answer == decided || answer == "unknown"),
                "{found:?} for {declarations}{asserted}"
            );
            ENGINES.iter().zip(&found).for_each(|((engine, _), answer)| judge.count(format!("{engine} {answer}")));
            judge.claim(format!("{declarations}{asserted}"), decided);
            if found[0] == "unsat" {
                let (names, assumed) =
                    (solvers[0].run("(get-unsat-core)").unwrap(), solvers[0].run("(get-unsat-assumptions)").unwrap());
                let kept = query
                    .named
                    .iter()
                    .filter(|entry| items(&names).contains(&entry.0.as_str()))
                    .map(|entry| entry.1.as_str());
                let core = declarations.clone() + &assertions(kept.chain(items(&assumed)));
                let alone = decide(&core);
                assert_ne!(alone, "sat", "{core}");
                judge.count(format!("core alone {alone}"));
                judge.claim(core, "unsat");
            }
        }
    }
    judge.finish()
}

/// Parameter values: small numbers, and models of the result's atoms as equations, which lie on its boundary.
fn parameter_values(generator: &mut Generator, result: &str) -> Vec<String> {
    let vars = generator.vars.clone();
    let mut points: Vec<String> =
        (0..3).map(|_| vars.iter().map(|var| format!("({var} {})", generator.number())).collect()).collect();
    let mut open = vec![result];
    while let Some(formula) = open.pop().filter(|_| points.len() < 6) {
        match if formula.starts_with('(') { items(formula) } else { vec![] }[..] {
            ["and" | "or", ref parts @ ..] => open.extend(parts),
            [_, poly, _] => {
                let script = format!(
                    "{}(assert (= {poly} 0))(check-sat)(get-value ({}))",
                    generator.declarations(),
                    vars.join(" ")
                );
                points.extend(
                    interpreter(Engine::Auto, 1000)
                        .run(&script)
                        .unwrap()
                        .strip_prefix("sat\n")
                        .map(|values| items(values).concat()),
                );
            }
            _ => {}
        }
    }
    points
}

fn eliminations(count: u64, mut judge: Judge) -> Tally {
    for seed in seeds(count) {
        let mut generator = Generator::new(seed, 2, 3);
        let (depth, is_existential) = (1 + generator.below(2), generator.below(3) > 0);
        let (term, declarations) = (generator.quantified(depth, is_existential), generator.declarations());
        let mut solver = interpreter(Engine::Auto, 300);
        let result = solver.run(&format!("{declarations}(get-qe {term})")).unwrap().trim().to_owned();
        if result.starts_with("(error") {
            assert!(result.contains("timeout"), "{result} for {term}");
            judge.count("timed out".into());
            continue;
        }
        judge.count("eliminated".into());
        judge.claim(format!("{declarations}(assert (distinct {term} {result}))"), "unsat");
        let script = format!("{declarations}(assert {term})");
        judge.claim(
            script.clone(),
            &answer(
                &mut interpreter(Engine::Auto, 300),
                &format!("{script}(check-sat)"),
                &assertions([result.as_str()]),
            ),
        );
        for point in parameter_values(&mut generator, &result) {
            let decide = |formula: &str| decide(&format!("(assert (let ({point}) {formula}))"));
            let (truth, eliminated) = (decide(&term), decide(&result));
            if truth == "unknown" || eliminated == "unknown" {
                judge.count("points timed out".into());
                continue;
            }
            assert_eq!(truth, eliminated, "{term} gave {result}, at {point}");
            judge.count("points".into());
            let rows = if is_existential {
                solver.run(&format!("(get-answers {term} :at ({point}))")).unwrap()
            } else {
                continue;
            };
            if rows.contains("timeout") {
                judge.count("rows timed out".into());
                break;
            }
            assert_eq!(truth == "sat", !items(&rows).is_empty(), "{term} gave {rows} at {point}");
            for row in items(&rows) {
                let [condition, values] = items(row)[..] else { panic!("{rows} for {term} at {point}") };
                assert!(
                    decide(&format!("(and {condition} (let {values} {}))", items(&term)[2])) != "unsat",
                    "{row} for {term} at {point}"
                );
                judge.count("rows".into());
            }
        }
    }
    judge.finish()
}

#[test]
fn substitution_decides_most_formulas_with_valid_models() {
    let tally = formulas(600, Judge::default());
    assert!(tally["sat"] > 100 && tally["unsat"] > 100);
}

#[test]
fn engines_agree_on_scripts_and_cores_are_unsat() {
    let tally = scripts(300, Judge::default());
    assert!(tally["auto sat"] > 100 && tally["auto unsat"] > 50);
}

#[test]
fn eliminations_agree_with_decisions() {
    let tally = eliminations(80, Judge::default());
    assert!(tally["eliminated"] > 60 && tally["rows"] > 40);
}

#[test]
#[ignore = "long, and needs z3"]
fn formulas_against_z3() {
    assert!(formulas(10_000, Judge::with_z3())["z3 agreed on unsat"] > 1000);
}

#[test]
#[ignore = "long, and needs z3"]
fn scripts_against_z3() {
    assert!(scripts(20_000, Judge::with_z3())["z3 agreed on unsat"] > 1000);
}

#[test]
#[ignore = "long, and needs z3"]
fn eliminations_against_z3() {
    assert!(eliminations(2_000, Judge::with_z3())["z3 agreed on unsat"] > 1000);
}
