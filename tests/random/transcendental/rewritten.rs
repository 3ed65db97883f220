//! Functions nested in one another, where an identity that holds on one branch only would show.

use super::sampled::Session;
use super::terms::replace_words;
use crate::oracle::{Missing, may_agree};
use crate::support::items;

const SAMPLES: usize = 60;
/// Shapes that invite an identity. `A` and `B` stand for terms.
const SHAPES: [&str; 28] = [
    "(log (* A B))",
    "(log (/ A B))",
    "(log (^ A 2))",
    "(- (log A) (log B))",
    "(log (* A (exp B)))",
    "(exp (* 0.5 (log A)))",
    "(exp (+ (log A) B))",
    "(sqrt (* (^ A 2) (exp B)))",
    "(real.pow (^ A 2) B)",
    "(real.pow (real.pow A B) 2.0)",
    "(* (real.pow A B) (real.pow A (- B)))",
    "(arcsin (sin A))",
    "(arccos (cos A))",
    "(arcsin (cos A))",
    "(arctan (tan A))",
    "(arccosh (cosh A))",
    "(cos (arcsin A))",
    "(tan (arccos A))",
    "(sin (* 2.0 (arctan A)))",
    "(sinh (arccosh A))",
    "(+ (arctan A) (arctan (/ 1.0 A)))",
    "(+ (arcsin A) (arccos A))",
    "(arctan2 (sin A) (cos A))",
    "(cos (arctan2 A B))",
    "(sqrt (- 1.0 (^ (sin A) 2)))",
    "(* (tan A) (cos A))",
    "(- (sin (+ A B)) (* (sin A) (cos B)))",
    "(tanh (log A))",
];
const PLACES: [&str; 12] = [
    "0.0",
    "1.0",
    "(- 1.0)",
    "(- 0.5)",
    "4.0",
    "(- 7.0)",
    "pi",
    "(/ pi 2.0)",
    "(/ (* 7.0 pi) 12.0)",
    "(- (/ (* 4.0 pi) 5.0))",
    "(- (log 2.0))",
    "(/ (sqrt 3.0) 2.0)",
];

impl Session<'_> {
    fn nested_term(&mut self) -> String {
        let [a, b] = [(); 2].map(|()| {
            let depth = self.maker.random.below(3);
            self.maker.term(depth)
        });
        if self.maker.random.below(3) == 0 {
            return self.maker.term(4);
        }
        replace_words(self.maker.random.pick(&SHAPES), |word| match word {
            "A" => Some(a.clone()),
            "B" => Some(b.clone()),
            _ => None,
        })
    }

    pub fn simplification(&mut self) {
        let term = self.nested_term();
        let assumption = if self.maker.random.below(2) == 0 { self.sampler.region() } else { "true".into() };
        let Some(result) = self.solver.ask(&format!("(simplify {term} :assuming {assumption})")) else { return };
        for world in self.sampler.solutions(&assumption, SAMPLES) {
            assert!(may_agree(world.value(&term), world.value(&result)), "at {:?}", world.values);
            self.solver.count("simplified terms evaluated");
        }
    }

    /// The value at a point, exactly and in decimals.
    pub fn value(&mut self) {
        let term = self.nested_term();
        let fixing = self.maker.reals.iter().map(|name| format!(" (= {name} {})", self.maker.random.pick(&PLACES)));
        let fixing = format!("(and{})", fixing.collect::<String>());
        if self.solver.run(&format!("(assert {fixing})(check-sat)")) != "sat" {
            return self.solver.count("points not found");
        }
        for form in ["decimal", "interval"] {
            let response = self.solver.run(&format!("(set-option :numbers {form})(get-value ({term}))"));
            self.solver.run("(set-option :numbers interval)");
            let model = self.solver.model(&fixing);
            if response.contains("undefined in the model") {
                assert!(may_agree(model.value(&term), Err(Missing::Undefined)));
            } else if !response.starts_with("(error") {
                assert!(may_agree(model.value(&term), model.value(items(items(&response)[0])[1])));
                self.solver.count("values evaluated");
            }
        }
    }
}
