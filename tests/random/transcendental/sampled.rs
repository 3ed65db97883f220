//! Checks, optima, ranges and lists of models, against the solutions that sampling finds.

use super::begin;
use super::samples::{Sampler, middle, moved};
use super::terms::{TermMaker, decimal};
use crate::Tally;
use crate::dialogue::{Dialogue, campaign};
use crate::oracle::number::Number;
use crate::oracle::{World, may_agree};
use crate::pieces::{is_infinite, membership};
use crate::support::items;
use std::cmp::Ordering::{Equal, Greater, Less};

const SAMPLES: usize = 400;

/// The two sides are equal for some values of `U`, and most pairs touch there without crossing.
const CONTACTS: [(&str, &str); 16] = [
    ("(exp U)", "(+ 1.0 U)"),
    ("(exp U)", "(* (exp 1.0) U)"),
    ("(log U)", "(- U 1.0)"),
    ("(* U (log U))", "(- (exp (- 1.0)))"),
    ("(log (+ 1.0 U))", "(/ U (+ 1.0 U))"),
    ("(sin U)", "U"),
    ("(sin U)", "1.0"),
    ("(sin U)", "(/ (* 2.0 U) pi)"),
    ("(cos U)", "(- 1.0 (/ (^ U 2) 2.0))"),
    ("(+ (sin U) (cos U))", "(sqrt 2.0)"),
    ("(+ (^ (sin U) 2) (^ (cos U) 2))", "1.0"),
    ("(tan U)", "U"),
    ("(cosh U)", "(+ 1.0 (/ (^ U 2) 2.0))"),
    ("(tanh U)", "(arctan U)"),
    ("(arcsin (sin U))", "U"),
    ("(exp (log U))", "U"),
];

pub struct Session<'a> {
    pub maker: TermMaker,
    pub sampler: Sampler,
    pub solver: &'a mut Dialogue,
}

impl Session<'_> {
    pub fn new(seed: u64, max_reals: usize, solver: &mut Dialogue) -> Session<'_> {
        let mut maker = TermMaker::new(seed, max_reals);
        let empty = begin(seed, &mut maker, solver);
        Session { sampler: Sampler::new(&maker.reals, maker.has_integer, empty), maker, solver }
    }

    /// An inequality whose constant is just above or below the best value that sampling finds.
    fn borderline(&mut self, given: &str) -> Option<String> {
        let (term, starts) = (self.maker.transcendental(), self.sampler.solutions(given, 60));
        let (better, relation) =
            [(Less, "<"), (Less, "<="), (Greater, ">"), (Greater, ">=")][self.maker.random.below(4)];
        let best = Some(middle(&self.sampler.climb(given, &term, better, &starts)?.1)).filter(|own| own.abs() < 1e6)?;
        let places = 1 + self.maker.random.below(6);
        let margin = 0.1f64.powi(places as i32) * (self.maker.random.below(3) as f64 - 1.0);
        Some(format!("({relation} {term} {})", decimal(best + margin, places)))
    }

    fn contact(&mut self) -> String {
        let ((left, right), depth) = (CONTACTS[self.maker.random.below(CONTACTS.len())], self.maker.random.below(2));
        let right = self.maker.random.pick(&["K", "K", "K", "(+ K 0.00001)", "(- K 0.00001)"]).replace('K', right);
        format!("({} {left} {right})", self.maker.relation()).replace('U', &self.maker.term(depth))
    }

    fn periodic(&mut self) -> String {
        let wave =
            self.maker.random.pick(&["(sin V)", "(cos (* 3.0 V))", "(tan V)", "(sin (* pi V))", "(sin (/ 1.0 V))"]);
        let level = self.maker.random.pick(&["0.0", "0.5", "0.99", "1.0", "(- 1.0)"]);
        format!("({} {} {level})", self.maker.relation(), wave.replace('V', self.maker.variable()))
    }

    /// Asserts the region and so many further conditions.
    fn assert_formula(&mut self, count: usize) -> String {
        let mut formula = self.sampler.region();
        for _ in 0..count {
            let part = match self.maker.random.below(10) {
                0..3 => self.borderline(&formula).unwrap_or_else(|| self.maker.atom()),
                3 | 4 => self.contact(),
                5 => self.periodic(),
                6 => format!("(or {} (not {}))", self.maker.atom(), self.maker.atom()),
                _ => self.maker.atom(),
            };
            formula = format!("(and {formula} {part})");
        }
        self.solver.run(&format!("(assert {formula})"));
        formula
    }

    /// The answer under an assumption. A model has to be valid, and no sample may contradict a refutation.
    pub fn check(&mut self, asserted: &str, assumed: &str) -> String {
        let answer = self.solver.run(&format!("(check-sat-assuming ({assumed}))"));
        let formula = format!("(and {asserted} {assumed})");
        self.solver.count(&answer);
        match answer.as_str() {
            "sat" => drop(self.solver.model(&formula)),
            "unsat" => assert_eq!(self.sampler.solutions(&formula, SAMPLES).first().map(|own| &own.values), None),
            _ => {}
        }
        answer
    }

    fn decision(&mut self) {
        let count = 1 + self.maker.random.below(3);
        let formula = self.assert_formula(count);
        self.check(&formula, "true");
    }

    fn optimum(&mut self) {
        let count = self.maker.random.below(2);
        let (formula, aim) = (self.assert_formula(count), self.maker.transcendental());
        let (goal, better, beyond) = [("minimize", Less, "<"), ("maximize", Greater, ">")][self.maker.random.below(2)];
        let gap = self.maker.random.pick(&["", "", "0.01", "0.000001"]);
        let option = if gap.is_empty() { String::new() } else { format!("(set-option :gap {gap})") };
        let answer = self.solver.run(&format!("{option}(push)({goal} {aim})(check-sat)"));
        self.solver.count(&format!("optima {answer}"));
        let mut rivals = self.sampler.solutions(&formula, SAMPLES);
        rivals.extend(self.sampler.climb(&formula, &aim, better, &rivals).map(|summit| summit.0));
        rivals.retain(|world| world.number(&aim).is_ok());
        if answer == "unsat" {
            return assert_eq!(rivals.first().map(|world| &world.values), None);
        }
        // After `unknown`, the interval still claims a proved bound.
        let Some(objectives) = self.solver.ask("(get-objectives)") else { return assert_ne!(answer, "sat") };
        let text = items(items(&objectives)[1])[1];
        let model = (answer == "sat").then(|| self.solver.model(&format!("(and {formula} (= {aim} {aim}))")));
        self.solver.run("(pop)");
        let is_interval = text.starts_with("(interval");
        let (bound, reached) = match (is_interval, better) {
            (true, Less) => (items(text)[1], items(text)[2]),
            (true, _) => (items(text)[2], items(text)[1]),
            _ => (text, text),
        };
        if is_infinite(bound) {
            if !is_interval {
                let far = decimal(1000.0 * f64::from(better as i8), 1);
                assert_ne!(self.check(&formula, &format!("({beyond} {aim} {far})")), "unsat");
                self.solver.count("optima unbounded");
            }
            return assert!(!is_interval || answer != "sat", "the gap is infinite");
        }
        let is_approached = bound.contains("epsilon");
        let bound = if is_approached { items(bound)[1] } else { bound };
        let limit = self.sampler.empty.number(bound);
        for world in &rivals {
            let order = limit.as_ref().ok().and_then(|limit| world.number(&aim).unwrap().compare(limit));
            assert!(order != Some(better) && !(is_approached && order == Some(Equal)), "{:?} is better", world.values);
        }
        let Some(model) = model else { return };
        if is_approached {
            let near = format!("({beyond} {aim} (+ {bound} {}))", decimal(-0.001 * f64::from(better as i8), 3));
            assert_ne!(self.check(&formula, &near), "unsat");
            assert_ne!(self.check(&formula, &format!("({beyond}= {aim} {bound})")), "sat");
            return self.solver.count("optima approached");
        }
        assert!(may_agree(model.value(&aim), model.value(reached)), "the model does not attain the value");
        if is_interval {
            let scale = format!("(max 1 (abs {bound}) (abs {reached}))");
            let is_narrow = format!("(<= (abs (- {bound} {reached})) (* (+ 0 {gap}) {scale}))");
            assert_ne!(model.holds(&is_narrow), Some(false), "the gap is too wide");
        }
        self.solver.count(if is_interval { "optima enclosed" } else { "optima attained" });
    }

    fn range(&mut self) {
        let count = self.maker.random.below(2);
        let formula = self.assert_formula(count);
        let term = if count > 0 && self.maker.random.below(2) == 0 { "x".into() } else { self.maker.transcendental() };
        let Some(response) = self.solver.ask(&format!("(get-range ({term}))")) else { return };
        let (pieces, mut solutions) = (items(items(&response)[0])[1], self.sampler.solutions(&formula, SAMPLES));
        for better in [Less, Greater] {
            solutions.extend(self.sampler.climb(&formula, &term, better, &solutions).map(|summit| summit.0));
        }
        let values: Vec<Number> = solutions.iter().filter_map(|world| world.number(&term).ok()).collect();
        let inside = membership("value", pieces);
        for value in &values {
            let world = moved(&self.sampler.empty, "value", value.clone());
            assert_ne!(world.holds(&inside), Some(false), "{value:?} is left out");
            self.solver.count("values in ranges");
        }
        items(pieces).into_iter().take(3).for_each(|piece| self.confirm_piece(&formula, &term, piece, &values));
    }

    /// The term takes the closed ends of the piece but not the open ones, and values near both.
    fn confirm_piece(&mut self, formula: &str, term: &str, piece: &str, values: &[Number]) {
        let parts = items(piece);
        let ends = [(parts[1], "right-open", 1.0), (parts[parts.len() - 1], "left-open", -1.0)];
        for (end, closing, inwards) in ends.into_iter().take(parts.len() - 1) {
            let (near, is_approached) = if is_infinite(end) {
                let far = format!("(< (* {} {term}) (- 100.0))", decimal(inwards, 1));
                (far, values.iter().any(|value| middle(value) * inwards < -100.0))
            } else {
                let is_closed = ["point", "closed", closing].contains(&parts[0]);
                assert_ne!(self.check(formula, &format!("(= {term} {end})")), if is_closed { "unsat" } else { "sat" });
                let place = self.sampler.empty.number(end).map_or(f64::NAN, |own| middle(&own));
                let relation = if parts[0] == "point" { "<=" } else { "<" };
                let near = format!("({relation} 0.0 (* {} (- {term} {end})) 0.01)", decimal(inwards, 1));
                (near, values.iter().any(|value| (0.0..0.01).contains(&((middle(value) - place) * inwards))))
            };
            let answer = if is_approached { "approached".into() } else { self.check(formula, &near) };
            assert_ne!(answer, "unsat");
            self.solver.count(&format!("ends of pieces {answer}"));
        }
        let place = |end: &str| self.sampler.empty.number(end).map_or(f64::NAN, |own| middle(&own));
        let [low, high] = ends.map(|(end, _, inwards)| if is_infinite(end) { -7.0 * inwards } else { place(end) });
        let Some(inner) = Some(low.midpoint(high)).filter(|own| own.is_finite()).map(|own| decimal(own, 2)) else {
            return;
        };
        if self.sampler.empty.holds(&membership(&inner, &format!("({piece})"))) == Some(true) {
            assert_ne!(self.check(formula, &format!("(= {term} {inner})")), "unsat");
        }
    }

    /// As many equations as variables tend to have finitely many solutions.
    fn models(&mut self) {
        let mut formula = self.sampler.region();
        for _ in 0..self.maker.reals.len() {
            let right = if self.maker.random.below(2) == 0 { self.maker.term(0) } else { self.maker.constant().into() };
            formula = format!("(and {formula} (= {} {right}))", self.maker.transcendental());
        }
        self.solver.run(&format!("(assert {formula})"));
        let Some(response) = self.solver.ask("(get-models 5)") else { return };
        let listed = items(&response).into_iter().filter(|item| item.starts_with('('));
        let models: Vec<World> = listed.map(|model| self.solver.confirm(model, &formula)).collect();
        if !response.contains(":complete true") {
            return;
        }
        self.solver.count("lists of models complete");
        for solution in self.sampler.solutions(&formula, SAMPLES) {
            let is_listed = |model: &World| {
                solution.values.iter().all(|(name, value)| may_agree(value.clone(), model.values[name].clone()))
            };
            assert!(models.iter().any(is_listed), "{:?} is left out", solution.values);
            self.solver.count("solutions found in lists");
        }
    }
}

fn sampled(count: u64) -> Tally {
    campaign(count, |seed, solver| match seed % 12 {
        0..4 => Session::new(seed, 3, solver).decision(),
        4 | 5 => Session::new(seed, 3, solver).optimum(),
        6 => Session::new(seed, 2, solver).range(),
        7 => Session::new(seed, 2, solver).models(),
        8 => Session::new(seed, 2, solver).elimination(),
        9 => Session::new(seed, 2, solver).for_all(),
        10 => Session::new(seed, 2, solver).simplification(),
        _ => Session::new(seed, 2, solver).value(),
    })
}

#[test]
fn answers_agree_with_samples() {
    let tally = sampled(360);
    let least = [("sat", 30), ("unsat", 20), ("optima attained", 3), ("values in ranges", 500)];
    for (event, count) in least.into_iter().chain([("solutions found in lists", 10), ("results evaluated", 10)]) {
        assert!(tally[event] > count, "{event}");
    }
}

#[test]
#[ignore = "long"]
fn many_answers_agree_with_samples() {
    assert!(sampled(20_000)["sat"] > 0);
}
