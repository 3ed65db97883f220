//! Formulas that are built around a solution, and so are never `unsat`.

use super::begin;
use super::terms::{TermMaker, decimal, replace_words};
use crate::dialogue::{Dialogue, campaign};
use crate::oracle::number::Number;
use crate::oracle::{Open, World};

const FRACTIONS: [&str; 12] =
    ["0.0", "0.0", "1.0", "1.0", "(- 1.0)", "2.0", "0.5", "(- 0.5)", "(/ 1.0 3.0)", "0.001", "(- 2.75)", "20.0"];
const CLOSED_TERMS: [&str; 12] = [
    "pi",
    "(/ pi 2.0)",
    "(/ pi 3.0)",
    "(- (/ pi 4.0))",
    "(/ pi 6.0)",
    "(* 7.0 pi)",
    "(log 2.0)",
    "(- (log 3.0))",
    "(exp 1.0)",
    "(sqrt 2.0)",
    "(sin 1.0)",
    "(arctan 2.0)",
];
/// Bounds on the variable `V`, whose planted value is `P`.
const BOUNDS: [&str; 9] = [
    "true",
    "true",
    "true",
    "(<= (- 30.0) V 30.0)",
    "(< (- P 1.0) V (+ P 2.0))",
    "(< (- P 0.001) V (+ P 0.01))",
    "(<= P V (+ P 1.0))",
    "(<= V P)",
    "(> V (- P 0.5))",
];
/// These hold where the term `T` has the value `P`, and many of them nowhere else.
const TIGHT: [&str; 16] = [
    "(= T P)",
    "(= T P)",
    "(= T P)",
    "(= T P)",
    "(<= T P)",
    "(<= T P)",
    "(>= T P)",
    "(>= T P)",
    "(<= P T P)",
    "(<= (^ (- T P) 2) 0.0)",
    "(<= (cosh (- T P)) 1.0)",
    "(>= (cos (- T P)) 1.0)",
    "(<= (exp (- T P)) (+ 1.0 (- T P)))",
    "(= (exp T) (exp P))",
    "(>= (sqrt (- T P)) (sqrt (- P P)))",
    "(= (to_int T) (to_int P))",
];

struct Planter {
    maker: TermMaker,
    solution: Vec<(&'static str, &'static str)>,
    world: World,
    /// Whether the formula is true at the solution only for some choices of the open values.
    needs_open_values: bool,
}

impl Planter {
    fn new(mut maker: TermMaker, empty: &World) -> Planter {
        let is_rational = maker.random.below(2) == 0;
        let mut solution = vec![];
        for &name in &maker.reals {
            let values = if is_rational || maker.random.below(3) == 0 { &FRACTIONS } else { &CLOSED_TERMS };
            solution.push((name, maker.random.pick(values)));
        }
        solution.extend(maker.has_integer.then(|| ("n", maker.random.pick(&["0", "1", "2", "5", "(- 1)", "(- 2)"]))));
        let world = empty.with(solution.iter().map(|&(name, value)| (name, empty.value(value))));
        Planter { maker, solution, world, needs_open_values: false }
    }

    /// A term with a moderate value at the solution, and a closed term for that value unless it is an open one.
    fn term(&mut self) -> (String, f64, Option<String>) {
        let strict = World { open: Open::Excluded, ..self.world.clone() };
        for attempt in 0.. {
            // Some families have no value at some points.
            let term = if attempt < 20 { self.maker.transcendental() } else { self.maker.term(1) };
            let Ok(number) = self.world.number(&term) else { continue };
            let (low, high) = number.ends();
            if low.abs() > 1e6 || high - low > 1e-9 {
                continue;
            }
            let closed = strict.number(&term).is_ok().then(|| self.closed_term(&term, &number));
            return (term, low, closed);
        }
        unreachable!()
    }

    fn closed_term(&self, term: &str, value: &Number) -> String {
        let text = |own: &realist::BigRational| {
            let size = format!("(/ {}.0 {}.0)", own.numer().magnitude(), own.denom());
            if own.numer().sign() == num_bigint::Sign::Minus { format!("(- {size})") } else { size }
        };
        match value {
            Number::Exact(value) => text(value),
            Number::PiTimes(multiple) => format!("(* {} pi)", text(multiple)),
            Number::Within(..) => {
                replace_words(term, |word| self.solution.iter().find(|own| own.0 == word).map(|own| own.1.into()))
            }
        }
    }

    fn true_atom(&mut self) -> String {
        let (term, value, closed) = self.term();
        self.needs_open_values |= closed.is_none();
        if let Some(closed) = closed.filter(|_| self.maker.random.below(3) > 0) {
            return self.maker.random.pick(&TIGHT).replace('T', &term).replace('P', &closed);
        }
        let places = self.maker.random.below(8);
        let margin = 0.1f64.powi(places as i32);
        let (low, high) = (decimal(value - margin, places), decimal(value + margin, places));
        match self.maker.random.below(3) {
            0 => format!("(< {low} {term})"),
            1 => format!("(<= {term} {high})"),
            _ => format!("(< {low} {term} {high})"),
        }
    }

    /// In each form, `T` stands for a true formula and `A` for any atom, which may be undefined.
    fn true_formula(&mut self, depth: usize) -> String {
        let forms = [
            "(or A T)",
            "(or T A A)",
            "(and T T)",
            "(=> T T)",
            "(=> (not T) A)",
            "(ite T T A)",
            "(xor T (not T))",
            "(= T T)",
            "(not (and A (not T)))",
        ];
        if depth == 0 || self.maker.random.below(3) > 0 {
            return self.true_atom();
        }
        replace_words(self.maker.random.pick(&forms), |word| match word {
            "T" => Some(self.true_formula(depth - 1)),
            "A" => Some(self.maker.atom()),
            _ => None,
        })
    }

    fn formula(&mut self) -> String {
        let mut parts: Vec<String> = vec![];
        for &(name, value) in &self.solution {
            parts.push(self.maker.random.pick(&BOUNDS).replace('V', name).replace('P', value));
        }
        parts.retain(|bound| bound != "true");
        for _ in 0..=self.maker.random.below(self.solution.len() + 1) {
            parts.push(self.true_formula(2));
        }
        format!("(and {})", parts.join(" "))
    }
}

fn converse(seed: u64, solver: &mut Dialogue) {
    let mut maker = TermMaker::new(seed, 4);
    let empty = begin(seed, &mut maker, solver);
    let mut planter = Planter::new(maker, &empty);
    let formula = planter.formula();
    let fixing: String = planter.solution.iter().map(|(name, value)| format!(" (= {name} {value})")).collect();
    solver.run(&format!("; planted:{fixing}\n(push)(assert {formula})"));
    assert_ne!(planter.world.holds(&formula), Some(false), "the test planted no solution");
    // With the solution given, the check has to tell a tie from a near miss.
    for (assumption, event) in [(String::new(), ""), (format!("(and{fixing})"), " at the planted point")] {
        let answer = solver.run(&format!("(check-sat-assuming ({assumption}))"));
        solver.count(&format!("{answer}{event}"));
        assert_ne!(answer, "unsat");
        if answer == "sat" {
            solver.model(&format!("(and {formula} {assumption})"));
        }
    }
    // These are false by a tie or by a hair, which the oracle could not see in a model.
    let (term, _, closed) = planter.term();
    let near_miss = closed.map(|closed| format!("(>= {term} (+ {closed} (^ 0.1 40)))"));
    solver.run("(pop)");
    for falsehood in near_miss.into_iter().chain((!planter.needs_open_values).then(|| format!("(not {formula})"))) {
        let answer = solver.run(&format!("(check-sat-assuming ((and{fixing} {falsehood})))"));
        solver.count(&format!("{answer} for a falsehood"));
        assert_ne!(answer, "sat");
    }
}

/// Descent finds most solutions before a refuting method has had time to go wrong. So each of those runs alone, and a
/// Boolean chooses between the formula and any other atom.
fn converse_with_one_method(seed: u64, solver: &mut Dialogue) {
    let mut maker = TermMaker::new(seed, 3);
    let empty = begin(seed, &mut maker, solver);
    let mut planter = Planter::new(maker, &empty);
    let (formula, other) = (planter.formula(), planter.maker.atom());
    let forms = [
        "T",
        "(and T (or p A))",
        "(or (and p T) (and (not p) A (< x (- 1000))))",
        "(and T (= (ite p x 1) x) (=> (not p) A))",
    ];
    let form = planter.maker.random.pick(&forms);
    let condition = replace_words(form, |word| {
        [("T", &formula), ("A", &other)].iter().find(|own| own.0 == word).map(|own| own.1.clone())
    });
    solver.run(&format!("(declare-const p Bool)(declare-const u Real)(declare-const v Real)(assert {condition})"));
    // These sides touch only at a point that no method can name, so the search goes on until its time is up.
    if planter.maker.random.below(2) == 0 {
        let (name, value) = planter.solution[0];
        let touching = format!("(>= (+ (cos (- (cos u) v)) (cos (- (exp v) u 1))) (+ 2 (^ (- {name} {value}) 2)))");
        solver.run(&format!("(assert (and (< 0.884 u 0.885) (< 0.633 v 0.634) {touching}))"));
    }
    for engine in ["box", "mcsat"] {
        let answer = solver.run(&format!("(set-option :engine {engine})(check-sat)"));
        solver.count(&format!("{answer} by {engine}"));
        assert_ne!(answer, "unsat");
    }
}

#[test]
fn no_method_alone_refutes_a_planted_solution() {
    let tally = campaign(60, converse_with_one_method);
    assert!(tally["sat by box"] > 10 && tally["sat by mcsat"] > 10);
}

#[test]
#[ignore = "long"]
fn no_method_alone_refutes_many_planted_solutions() {
    assert!(campaign(5_000, converse_with_one_method)["sat by box"] > 0);
}

#[test]
fn planted_solutions_are_not_refuted() {
    let tally = campaign(300, converse);
    assert!(tally["sat"] > 200 && tally["models evaluated"] > 100 && tally["unsat for a falsehood"] > 300);
}

#[test]
#[ignore = "long"]
fn many_planted_solutions_are_not_refuted() {
    assert!(campaign(20_000, converse)["sat"] > 0);
}
