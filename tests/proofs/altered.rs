//! The checker against the solver, on altered scripts. `REALIST_ALTERED_SCRIPTS` sets how many are tried, and `FIRST_SEED`
//! picks others.

use crate::alterations::altered;
use crate::checker::{Evidence, Settings, check};
use crate::random::Random;
use crate::support::interpreter;
use realist::{Answer, Engine, Reader, Response};

/// Valid scripts, parted by empty lines.
const ORIGINALS: &str = include_str!("originals.txt");

const TRIVIAL: [&str; 3] =
    ["(realist-proof 1\nc1 asserted\n)", "(realist-proof 1\nundefined exclude\nc1 asserted\n)", "()"];

/// The causes for which docs/proofs.md lets the checker refuse the solver's own evidence.
const DOCUMENTED: [&str; 3] = ["not supported", "expected a rational constant", "limit:"];

enum Verdict {
    Sat { model: String },
    Unsat { proof: Option<String> },
    Open,
}

struct Run {
    verdicts: Vec<Verdict>,
    /// Whether no evidence may pass for a later check. Only another theory may stop the solver and not the checker.
    refuses_later: bool,
}

/// Runs the script as a file. One that has no check gets one at its end.
fn solve(script: &[u8]) -> Run {
    let (mut solver, mut verdicts) = (interpreter(Engine::Auto, 2000), Vec::new());
    assert_eq!(solver.preset("produce-proofs", "true"), Ok(true));
    for text in [script, b"(check-sat)"] {
        let mut reader = Reader::new("altered", text).ending_at_first_error();
        while let Some(response) = solver.step(&mut reader) {
            verdicts.push(match response {
                Ok(Response::Answer(Answer::Sat)) => Verdict::Sat { model: solver.run("(get-model)").unwrap() },
                Ok(Response::Answer(Answer::Unsat)) => Verdict::Unsat { proof: solver.proof().map(String::from) },
                Ok(Response::Answer(_)) => Verdict::Open,
                Ok(_) => continue,
                Err(error) => {
                    let is_foreign = error.cause.contains("not supported") || error.cause.contains("cannot be used");
                    return Run { verdicts, refuses_later: !is_foreign };
                }
            });
        }
        if !verdicts.is_empty() {
            return Run { verdicts, refuses_later: true };
        }
    }
    // The script has exited without a check, so the solver cannot be asked what it ends with.
    Run { verdicts: vec![Verdict::Open], refuses_later: true }
}

impl Verdict {
    fn evidence(&self) -> Option<&str> {
        match self {
            Verdict::Sat { model } => Some(model),
            Verdict::Unsat { proof } => proof.as_deref(),
            Verdict::Open => None,
        }
    }
}

fn kind_of(evidence: &str) -> Evidence {
    if evidence.starts_with("(realist-proof") { Evidence::Proof } else { Evidence::Model }
}

#[derive(Debug, Default)]
struct Tally {
    sat: usize,
    unsat: usize,
    unanswered: usize,
    /// False evidence that was offered.
    offers: usize,
    /// The solver's own evidence that was accepted.
    accepted: usize,
}

/// Says what went wrong, if anything did.
fn compare(script: &[u8], original: &Run, tally: &mut Tally) -> Result<(), String> {
    let run = solve(script);
    let mut offers: Vec<&str> = original.verdicts.iter().chain(&run.verdicts).filter_map(Verdict::evidence).collect();
    offers.extend(TRIVIAL);
    offers.sort_unstable();
    offers.dedup();
    for number in 1..=original.verdicts.len().max(run.verdicts.len()) {
        let settings = Settings { check: number, work: 1_000_000_000, ..Settings::default() };
        let verdict = run.verdicts.get(number - 1);
        let (count, true_kind) = match verdict {
            Some(Verdict::Sat { .. }) => (&mut tally.sat, Some(Evidence::Model)),
            Some(Verdict::Unsat { .. }) => (&mut tally.unsat, Some(Evidence::Proof)),
            None if run.refuses_later => (&mut tally.unanswered, None),
            Some(Verdict::Open) | None => continue,
        };
        *count += 1;
        for offer in offers.iter().filter(|offer| Some(kind_of(offer)) != true_kind) {
            tally.offers += 1;
            if check(script, offer.as_bytes(), settings).is_ok() {
                let fault = if true_kind.is_some() { "contradicts the answer" } else { "passes without an answer" };
                return Err(format!("evidence {fault} at check {number}:\n{offer}"));
            }
        }
        let Some(own) = verdict.and_then(Verdict::evidence) else { continue };
        match check(script, own.as_bytes(), settings) {
            Ok(_) => tally.accepted += 1,
            Err(cause) if DOCUMENTED.iter().any(|known| cause.contains(known)) => {}
            Err(cause) => return Err(format!("the solver's evidence fails at check {number}: {cause}\n{own}")),
        }
    }
    Ok(())
}

#[test]
fn no_evidence_passes_against_the_solvers_answer() {
    let count = std::env::var("REALIST_ALTERED_SCRIPTS").map_or(1500, |count| count.parse().unwrap());
    let first: u64 = std::env::var("FIRST_SEED").map_or(0, |seed| seed.parse().unwrap());
    let originals: Vec<(&str, Run)> = ORIGINALS.split("\n\n").map(|text| (text, solve(text.as_bytes()))).collect();
    for (text, _) in &originals {
        interpreter(Engine::Auto, 2000).run(text).unwrap();
    }
    let (mut tally, mut faults) = (Tally::default(), 0);
    for seed in first..first + count {
        let mut random = Random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let (text, original) = &originals[random.below(originals.len())];
        let script = altered(&mut random, text);
        if let Err(fault) = compare(&script, original, &mut tally) {
            println!("seed {seed}: {fault}\n{}\n", script.escape_ascii());
            faults += 1;
        }
    }
    println!("{count} scripts: {tally:?}");
    assert_eq!(faults, 0);
    assert!([tally.sat, tally.unsat, tally.unanswered, tally.accepted].iter().all(|&own| own as u64 >= count / 10));
}
