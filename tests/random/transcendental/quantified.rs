//! Eliminations and ∃∀ formulas. A sample shows that a witness exists, and intervals show that none does.

use super::sampled::Session;
use super::samples::{Side, moved};
use super::terms::replace_words;
use crate::oracle::World;
use crate::oracle::number::around;

const PARAMETER_SAMPLES: usize = 40;
const WITNESS_SAMPLES: usize = 40;
const HALVINGS: usize = 6;

/// A quantifier over the variable `t`.
struct Quantified {
    is_existential: bool,
    side: Side,
    atom: String,
}

impl Quantified {
    fn body(&self) -> String {
        format!("({} {} {})", if self.is_existential { "and" } else { "=>" }, self.side.condition(), self.atom)
    }

    fn text(&self) -> String {
        format!("({} ((t Real)) {})", if self.is_existential { "exists" } else { "forall" }, self.body())
    }

    /// Whether no `t` between the ends is a witness, or for `forall` a counterexample.
    fn has_no_exception(&self, world: &World, (low, high): (f64, f64), halvings: usize) -> bool {
        match moved(world, "t", around(&[low, high])).holds(&self.atom) {
            Some(truth) => truth != self.is_existential,
            None => {
                let halves = [(low, low.midpoint(high)), (low.midpoint(high), high)];
                halvings > 0 && halves.into_iter().all(|half| self.has_no_exception(world, half, halvings - 1))
            }
        }
    }
}

impl Session<'_> {
    fn quantified(&mut self, is_existential: bool) -> Quantified {
        let is_bounded = self.maker.random.below(2) == 0;
        let (side, parameters) = (Side::new("t", is_bounded, &mut self.maker.random), self.maker.reals.clone());
        // Mostly the parameters stay outside the functions, where they can be eliminated.
        self.maker.reals = if self.maker.random.below(3) == 0 { [&parameters[..], &["t"]].concat() } else { vec!["t"] };
        let left = if self.maker.random.below(2) == 0 { self.maker.call() } else { self.maker.transcendental() };
        self.maker.reals = parameters;
        let form = self.maker.random.pick(&["A", "A", "A", "(* A B)", "(* A t)", "(+ (* A t) B)", "(+ t A)"]);
        let right = form.replace('A', self.maker.variable()).replace('B', self.maker.variable());
        let relation =
            if is_existential { self.maker.relation() } else { self.maker.random.pick(&["<", "<=", ">", ">="]) };
        Quantified { is_existential, side, atom: format!("({relation} {left} {right})") }
    }

    /// The formula, often with a parameter passed through the variable of an outer quantifier.
    fn nested(&mut self, formula: &Quantified) -> String {
        let parameter = self.maker.variable();
        let inner = replace_words(&formula.text(), |word| (word == parameter).then(|| "s".into()));
        let disguises =
            ["P", "(ite (> P 0.0) (exp (log P)) P)", "(ite (> P 1.0) (/ (+ P (log P)) (+ 1.0 (/ (log P) P))) P)"];
        let parameter = self.maker.random.pick(&disguises).replace('P', parameter);
        match self.maker.random.below(4) {
            0 => format!("(exists ((s Real)) (and (= s {parameter}) {inner}))"),
            1 => format!("(forall ((s Real)) (=> (= s {parameter}) {inner}))"),
            _ => formula.text(),
        }
    }

    /// Whether the formula is true in the world, if the oracle can tell.
    fn truth(&mut self, formula: &Quantified, world: &World) -> Option<bool> {
        let (body, Quantified { is_existential, side, .. }) = (formula.body(), formula);
        if (0..WITNESS_SAMPLES).any(|_| side.draw(world, &mut self.maker.random).holds(&body) == Some(*is_existential))
        {
            return Some(*is_existential);
        }
        let [low, high] = [side.ends.0, side.ends.1].map(|end| (!end.is_empty()).then(|| world.number(end).unwrap()));
        formula.has_no_exception(world, (low?.ends().0, high?.ends().1), HALVINGS).then_some(!is_existential)
    }

    pub fn elimination(&mut self) {
        let is_existential = self.maker.random.below(3) > 0;
        let formula = self.quantified(is_existential);
        let question = self.nested(&formula);
        let Some(result) = self.solver.ask(&format!("(get-qe {question})")) else { return };
        assert!(!result.contains("(exists") && !result.contains("(forall"));
        for _ in 0..PARAMETER_SAMPLES {
            let world = self.sampler.point();
            let Some((truth, claim)) = self.truth(&formula, &world).zip(world.holds(&result)) else { continue };
            assert_eq!(truth, claim, "at {:?}", world.values);
            self.solver.count("results evaluated");
        }
    }

    pub fn for_all(&mut self) {
        let (region, formula) = (self.sampler.region(), self.quantified(false));
        let whole = format!("(and {region} {})", self.nested(&formula));
        let answer = self.solver.run(&format!("(assert {whole})(check-sat)"));
        self.solver.count(&format!("∃∀ {answer}"));
        if answer == "sat" {
            let model = self.solver.model(&whole);
            assert_ne!(self.truth(&formula, &model), Some(false));
        } else if answer == "unsat" {
            for world in self.sampler.solutions(&region, PARAMETER_SAMPLES) {
                assert_ne!(self.truth(&formula, &world), Some(true), "at {:?}", world.values);
            }
        }
    }
}
