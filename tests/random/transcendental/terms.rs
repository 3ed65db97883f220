//! Random terms as a scientist might write them: small, and with functions from one or two families.

use crate::generate::Generator;

/// In each form, `R` stands for a term and `C` for a constant.
const ARITHMETIC: [&str; 8] = ["(+ R R)", "(+ R R)", "(- R R)", "(* R R)", "(* R R)", "(* C R)", "(+ R C)", "(^ R 2)"];
const FAMILIES: [&[&str]; 10] = [
    &["(exp R)", "(exp (- R))"],
    &["(exp R)", "(log R)"],
    &["(log R)", "(log (+ 1.0 R))"],
    &["(sin R)", "(cos R)"],
    &["(sin R)", "(cos R)", "(sin (* pi R))", "(cos (* 2.0 R))"],
    &["(tan R)", "(tan R)", "(sec R)", "(csc R)", "(cot R)", "(sin R)"],
    &["(sinh R)", "(cosh R)", "(tanh R)"],
    &["(arcsin R)", "(arccos R)", "(arctan R)", "(arctan R)", "(arctan2 R R)"],
    &["(arcsinh R)", "(arccosh R)", "(arctanh R)"],
    &["(^ 2.0 R)", "(^ R x)", "(real.pow R R)", "(^ R pi)"],
];
const EXTRAS: [&[&str]; 3] = [
    &["(/ R R)", "(/ 1.0 R)", "(sqrt R)", "(root R 3)"],
    &["(abs R)", "(min R R)", "(max R R)", "(ite (< R R) R R)"],
    &["(to_real (to_int R))"],
];
const WITH_INTEGER: [&str; 4] = ["(* (to_real n) R)", "(+ R (* pi (to_real n)))", "(^ R n)", "(- R (to_real n))"];
const CONSTANTS: [&str; 10] = ["1.0", "1.0", "2.0", "3.0", "0.5", "(- 1.0)", "(- 2.0)", "0.1", "(/ 1.0 3.0)", "pi"];

pub struct TermMaker {
    pub random: Generator,
    /// The real variables in scope.
    pub reals: Vec<&'static str>,
    pub has_integer: bool,
    functions: Vec<&'static str>,
    others: Vec<&'static str>,
}

/// The number as a decimal with so many places.
pub fn decimal(value: f64, places: usize) -> String {
    let digits = format!("{:.*}", places.max(1), value.abs());
    if value < 0.0 { format!("(- {digits})") } else { digits }
}

/// The text with a replacement for each word that has one.
pub fn replace_words(text: &str, mut replacement: impl FnMut(&str) -> Option<String>) -> String {
    let replace = |piece: &str| {
        let word = piece.trim_end_matches([' ', ')']);
        replacement(word).map_or(piece.into(), |new| new + &piece[word.len()..])
    };
    text.split_inclusive([' ', ')']).map(replace).collect()
}

impl TermMaker {
    pub fn new(seed: u64, max_reals: usize) -> TermMaker {
        let mut random = Generator::new(seed, 1, 1);
        let reals = ["x", "y", "z", "w"][..=random.below(max_reals).min(random.below(max_reals + 1))].to_vec();
        let functions = (0..=random.below(2)).flat_map(|_| FAMILIES[random.below(FAMILIES.len())]).copied().collect();
        let mut others = ARITHMETIC.to_vec();
        for (forms, one_in) in EXTRAS.into_iter().zip([3, 4, 10]) {
            others.extend(if random.below(one_in) == 0 { forms } else { &[] });
        }
        let has_integer = random.below(8) == 0;
        others.extend(if has_integer { &WITH_INTEGER[..] } else { &[] });
        TermMaker { random, reals, has_integer, functions, others }
    }

    pub fn declarations(&self) -> String {
        let reals: String = self.reals.iter().map(|name| format!("(declare-const {name} Real)")).collect();
        reals + if self.has_integer { "(declare-const n Int)" } else { "" }
    }

    pub fn variable(&mut self) -> &'static str {
        self.random.pick(&self.reals)
    }

    pub fn constant(&mut self) -> &'static str {
        self.random.pick(&CONSTANTS)
    }

    pub fn relation(&mut self) -> &'static str {
        self.random.pick(&["<", "<=", ">", ">=", "="])
    }

    pub fn term(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.variable().into();
        }
        let forms = if self.random.below(2) == 0 { &self.functions } else { &self.others };
        let form = self.random.pick(forms);
        self.fill(form, depth)
    }

    /// A transcendental function of short arguments.
    pub fn call(&mut self) -> String {
        let (form, depth) = (self.random.pick(&self.functions), 1 + self.random.below(2));
        self.fill(form, depth)
    }

    /// A term with at least one transcendental function.
    pub fn transcendental(&mut self) -> String {
        let call = self.call();
        let around = ["K", "(+ K R)", "(- K R)", "(* K R)", "(- R K)", self.random.pick(&self.others)];
        let form = self.random.pick(&around);
        let form = if form.contains('K') { form.into() } else { form.replacen('R', "K", 1) };
        let depth = 1 + self.random.below(3);
        self.fill(&form, depth).replace('K', &call)
    }

    pub fn atom(&mut self) -> String {
        let right = if self.random.below(3) == 0 { self.term(1) } else { self.constant().into() };
        format!("({} {} {right})", self.relation(), self.transcendental())
    }

    fn fill(&mut self, form: &str, depth: usize) -> String {
        replace_words(form, |word| match word {
            "R" => {
                let depth = depth - 1 - usize::from(depth > 1 && self.random.below(3) == 0);
                Some(self.term(depth))
            }
            "C" => Some(self.constant().into()),
            _ => None,
        })
    }
}
