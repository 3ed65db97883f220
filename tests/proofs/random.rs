//! Seeded formulas and their neighbours. `REALIST_PROOF_PAIRS` sets how many pairs are tried, and `FIRST_SEED` picks others.

use crate::checker::{self, Evidence, Settings};
use crate::{check, prover};

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }

    pub fn pick<'a>(&mut self, items: &[&'a str]) -> &'a str {
        items[self.below(items.len())]
    }
}

const RELATIONS: [&str; 8] = ["<", "<=", "=", ">=", ">", "distinct", "=", "<"];
const FACTORS: [&str; 3] = ["x", "y", "z"];
const OPERATORS: [&str; 5] = ["(/ x y)", "(sqrt x)", "(abs y)", "(/ 1 z)", "(ite (> x 0) y 1)"];

#[derive(Clone)]
struct Atom {
    sum: String,
    relation: &'static str,
    constant: i64,
    /// Whether it forms a disjunction with the next.
    is_optional: bool,
}

fn atoms(random: &mut Random) -> Vec<Atom> {
    let (vars, degree, has_operators) = (2 + random.below(2), 1 + random.below(3), random.below(5) == 0);
    let (count, degree) = (3 + random.below(3), if vars == 3 { degree.min(2) } else { degree });
    let term = |random: &mut Random| {
        let mut factors: Vec<&str> = (0..=random.below(degree)).map(|_| random.pick(&FACTORS[..vars])).collect();
        if has_operators && random.below(4) == 0 {
            factors = vec![random.pick(&OPERATORS)];
        }
        format!(" (* {} {})", random.pick(&["1", "1", "-1", "2", "-3"]), factors.join(" "))
    };
    let mut atom = |_| Atom {
        sum: format!("(+{})", (0..=random.below(3)).map(|_| term(random)).collect::<String>()),
        relation: random.pick(&RELATIONS),
        constant: random.below(7) as i64 - 3,
        is_optional: random.below(7) == 0,
    };
    (0..count).map(&mut atom).collect()
}

fn script(atoms: &[Atom]) -> String {
    let text = |atom: &Atom| format!(" ({} {} {})", atom.relation, atom.sum, atom.constant);
    let clause = |atoms: &[Atom]| format!("(assert (or{}))", atoms.iter().map(text).collect::<String>());
    let clauses: String = atoms.split_inclusive(|atom| !atom.is_optional).map(clause).collect();
    format!("(declare-const x Real)(declare-const y Real)(declare-const z Real){clauses}(check-sat)")
}

/// The answer, and its evidence, which the checker has accepted.
fn solve(script: &str) -> (Evidence, String) {
    let mut interpreter = prover();
    let answer = interpreter.run(script).unwrap();
    let (kind, query) =
        if answer == "sat\n" { (Evidence::Model, "(get-model)") } else { (Evidence::Proof, "(get-proof)") };
    let evidence = interpreter.run(query).unwrap();
    let verdict = checker::check(script.as_bytes(), evidence.as_bytes(), Settings::default());
    assert_eq!(verdict.as_ref(), Ok(&kind), "{script}\n{answer}{evidence}");
    (kind, evidence)
}

/// The proof with one word changed, in every line that defines a relation or a polynomial. Some of these state the
/// neighbour's assertions, so that only the arithmetic is wrong.
fn adaptations(proof: &str, shift: i64) -> Vec<String> {
    let lines: Vec<&str> = proof.lines().collect();
    let mut all = Vec::new();
    for (position, line) in lines.iter().enumerate().take(40) {
        let Some((start, last)) = line.rsplit_once(' ') else { continue };
        let changed = match last.parse::<i64>() {
            Ok(value) if line.starts_with('p') => {
                [value + shift, value - shift].map(|new| format!("{start} {new}")).into()
            }
            _ if line.starts_with('p') => [shift, -shift].map(|new| format!("{line} {new}")).into(),
            _ if line.contains(" sign ") => ["<", "=", ">"].map(|new| format!("{start} {new}")).into(),
            _ => Vec::new(),
        };
        all.extend(changed.iter().map(|new| [&lines[..position], &[new], &lines[position + 1..]].concat().join("\n")));
    }
    all
}

/// One word is dropped, negated, or replaced by another of the proof.
fn mutated(proof: &str, random: &mut Random) -> String {
    let mut words: Vec<String> = proof.replace('\n', " \n ").split(' ').map(String::from).collect();
    let position = random.below(words.len());
    words[position] = match random.below(3) {
        0 => String::new(),
        1 => format!("-{}", words[position]).replace("--", ""),
        _ => words[random.below(words.len())].clone(),
    };
    words.join(" ")
}

#[test]
fn no_proof_passes_for_a_satisfiable_neighbour() {
    let wanted = std::env::var("REALIST_PROOF_PAIRS").map_or(150, |count| count.parse().unwrap());
    let seed = std::env::var("FIRST_SEED").map_or(14, |seed| seed.parse().unwrap());
    let (mut pairs, mut altered, mut by_arithmetic, mut random) = (0, 0, 0, Random(seed));
    while pairs < wanted {
        let original = atoms(&mut random);
        let (Evidence::Proof, proof) = solve(&script(&original)) else { continue };
        for position in 0..original.len() {
            let (mut neighbour, shift) = (original.clone(), [0, 1, -1, 3, -3][random.below(5)]);
            neighbour[position].constant += shift;
            if shift == 0 {
                neighbour[position].relation = random.pick(&RELATIONS);
            }
            let neighbour = script(&neighbour);
            if solve(&neighbour).0 == Evidence::Proof {
                continue;
            }
            assert!(check(&neighbour, &proof).is_err(), "{neighbour}\n{proof}");
            pairs += 1;
            for adapted in adaptations(&proof, shift) {
                let cause = check(&neighbour, &adapted).expect_err(&format!("{neighbour}\n{adapted}"));
                let is_deep = ["cell:", "sum:", "box:"].iter().any(|rule| cause.contains(rule));
                (altered, by_arithmetic) = (altered + 1, by_arithmetic + usize::from(is_deep));
                for further in (0..usize::from(is_deep)).map(|_| mutated(&adapted, &mut random)) {
                    assert!(check(&neighbour, &further).is_err(), "{neighbour}\n{further}");
                    altered += 1;
                }
            }
        }
    }
    println!("{pairs} pairs, {altered} altered proofs, {by_arithmetic} of them rejected by a rule of arithmetic");
    assert!(by_arithmetic > pairs / 4);
}
