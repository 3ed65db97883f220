//! Random terms from the whole table of operators, nested in one another.

use crate::generate::Generator;

pub const DECLARATIONS: &str = "(declare-const x Real)(declare-const y Real)(declare-const n Int)(declare-const p Bool)\
    (declare-const u U)(declare-const v U)(declare-fun f (Real) Real)(declare-fun g (U) Real)(declare-fun h (Real) U)";

/// In each form, `R`, `I`, `B` and `U` stand for terms of those sorts, and `Q` for a new bound variable. `F`
/// stands for one of `FUNCTIONS`. The forms of the first group are always in use, and each other group in some inputs.
const FORMS: [&[&str]; 6] = [
    &[
        "R: (/ R R)",
        "R: (/ R R)",
        "R: (/ R R R)",
        "R: (+ (/ R x) (/ R (* x x)))",
        "R: (sqrt R)",
        "R: (sqrt R)",
        "R: (+ R R)",
        "R: (- R R)",
        "R: (- R)",
        "R: (* R R)",
        "R: (root R 3)",
        "R: (root R 4)",
        "R: (^ R 2)",
        "R: (^ R 0)",
        "R: (^ R (- 1))",
        "R: (pow R (/ 3 2))",
        "R: (^ R (- 0.5))",
        "R: (** R (- 2.0))",
        "R: (abs R)",
        "R: (min R R)",
        "R: (max R R R)",
        "R: (ite B R R)",
        "R: (if B R R)",
        "R: (let ((s R)) (- (* s x) s))",
        "B: (< R R)",
        "B: (<= R R)",
        "B: (> R R)",
        "B: (>= R R)",
        "B: (= R R)",
        "B: (= R R)",
        "B: (< R R R)",
        "B: (distinct R R)",
        "B: (distinct R R R)",
        "B: (not B)",
        "B: (and B B)",
        "B: (or B B)",
        "B: (or B B B)",
        "B: (=> B B)",
        "B: (implies B B B)",
        "B: (xor B B)",
        "B: (= B B)",
        "B: (iff B B)",
        "B: (ite B B B)",
        "B: (let ((s R)) (< s (abs s)))",
    ],
    &[
        "R: (to_real I)",
        "R: (+ R I)",
        "R: (/ I I)",
        "I: (to_int R)",
        "I: (to_int R)",
        "I: (div I I)",
        "I: (mod I I)",
        "I: (rem I I)",
        "I: (+ I I)",
        "I: (* I I)",
        "I: (- I)",
        "I: (abs I)",
        "I: (** (+ n I) 2)",
        "I: (** (+ n I) (- 1))",
        "I: (ite B I I)",
        "B: (is_int R)",
        "B: (<= I R)",
        "B: (= I I)",
        "B: ((_ divisible 2) I)",
        "B: ((_ at-most 1) B B)",
        "B: (let ((s R)) (< s (to_int s)))",
        "B: (let ((s R)) (>= s (+ 0.5 (to_int s))))",
    ],
    &["R: (f R)", "R: (f R)", "R: (let ((s R)) (- s (f s)))", "R: (root-of (r) (+ (* r r) (* y r) x) 1)"],
    &["R: (g U)", "R: (ite (= U U) R R)", "U: (ite B U U)", "U: (h R)", "B: (= U U)", "B: (distinct U U U)"],
    &[
        "B: (exists ((Q Real)) B)",
        "B: (forall ((Q Real)) B)",
        "B: (exists ((Q Real)) (and (or (= Q 0) (= Q x)) B))",
        "B: (forall ((Q Real)) (=> (or (= Q 1) (= Q y)) B))",
        "B: (exists ((Q Int)) (and (<= (- 1) Q 1) B))",
        "B: (forall ((Q Int)) (=> (<= (- 1) Q 1) B))",
        "R: (ite (forall ((k Int)) (> k x)) R R)",
    ],
    &[
        "R: (F R)",
        "R: (F R)",
        "R: (F R)",
        "R: (F R)",
        "R: (F R)",
        "R: (F R)",
        "R: (F R)",
        "R: (F R)",
        "R: (F R)",
        "R: (F R)",
        "R: (F (* real.pi R))",
        "R: (F (* pi x 0.5))",
        "R: (F (+ R (/ pi 2.0)))",
        "R: (arctan2 R R)",
        "R: (atan2 R x)",
        "R: (real.arctan2 y R)",
        "R: (^ R x)",
        "R: (pow R (+ y R))",
        "R: (** R (- x R))",
        "R: (^ R real.pi)",
        "R: (real.pow R R)",
        "R: (^ R n)",
        "R: (pow R (+ n I))",
        "R: (real.ipow R I)",
    ],
];

/// Each function of one argument, by all its names.
const FUNCTIONS: [&str; 17] = [
    "exp real.exp",
    "log ln real.log",
    "sin real.sin",
    "cos real.cos",
    "tan real.tan",
    "sec real.sec",
    "csc real.csc",
    "cot real.cot",
    "sinh real.sinh",
    "cosh real.cosh",
    "tanh real.tanh",
    "arcsin asin real.arcsin",
    "arccos acos real.arccos",
    "arctan atan real.arctan",
    "arcsinh asinh real.arcsinh",
    "arccosh acosh real.arccosh",
    "arctanh atanh real.arctanh",
];

pub struct TermMaker {
    pub random: Generator,
    forms: Vec<&'static str>,
    /// The names of the real variables in scope.
    pub reals: Vec<String>,
    pub has_integers: bool,
    pub has_elements: bool,
    pub is_transcendental: bool,
    /// Whether all terms are of the first group, which the checker reads.
    pub is_plain: bool,
}

impl TermMaker {
    pub fn new(seed: u64) -> TermMaker {
        let mut random = Generator::new(seed, 1, 1);
        let used = [1, 3, 6, 6, 5, 3].map(|one_in| random.below(one_in) == 0);
        let forms = FORMS.iter().zip(used).filter(|(_, is_used)| *is_used).flat_map(|(forms, _)| forms.iter().copied());
        let reals = ["x", "x", "y"].map(String::from).to_vec();
        let is_plain = !used[1..].contains(&true);
        let [_, has_integers, _, has_elements, _, is_transcendental] = used;
        TermMaker { random, forms: forms.collect(), reals, has_integers, has_elements, is_transcendental, is_plain }
    }

    pub fn term(&mut self, sort: char, depth: usize) -> String {
        let forms: Vec<&str> = self.forms.iter().copied().filter(|form| form.starts_with(sort)).collect();
        if depth == 0 || forms.is_empty() {
            return self.leaf(sort);
        }
        let form = &self.random.pick(&forms)[3..];
        let bound = format!("q{}", self.reals.len());
        self.reals.extend(form.contains('Q').then(|| bound.clone()));
        let is_whole_bound = form.contains("(Q Int)");
        if is_whole_bound {
            *self.reals.last_mut().unwrap() = format!("(to_real {bound})");
        }
        let mut text = String::new();
        for piece in form.split_inclusive([' ', ')']) {
            let (word, ending) = piece.split_at(piece.len() - 1);
            match word {
                "R" | "I" | "B" | "U" => {
                    // A condition is not much deeper than the numbers in it.
                    let depth = depth - 1 - usize::from(depth > 1 && self.random.below(3) == 0);
                    text += &(self.term(word.chars().next().unwrap(), depth) + ending);
                }
                "(F" => {
                    let names: Vec<&str> = self.random.pick(&FUNCTIONS).split(' ').collect();
                    text += &format!("({} ", self.random.pick(&names));
                }
                _ => text += &piece.replace('Q', &bound),
            }
        }
        self.reals.truncate(self.reals.len() - usize::from(form.contains('Q')));
        text
    }

    fn leaf(&mut self, sort: char) -> String {
        match sort {
            'R' if self.random.below(3) == 0 => {
                self.random.pick(&["0.0", "1.0", "2.0", "(- 1.0)", "0.5", "4.0"]).into()
            }
            'R' => {
                let index = self.random.below(self.reals.len() + 1).min(self.reals.len() - 1);
                let form = self.random.pick(&["V", "V", "V", "V", "(- V 1.0)", "(+ V 2.0)"]);
                form.replace('V', &self.reals[index])
            }
            'I' => self.random.pick(&["n", "n", "n", "0", "2", "(- 3)", "(- n 1)"]).into(),
            'U' => self.random.pick(&["u", "v", "u", "v", "(as @U_1 U)"]).into(),
            _ if self.random.below(5) == 0 => "p".into(),
            _ => format!("({} {} {})", self.random.pick(&["<", "=", ">=", "distinct"]), self.leaf('R'), self.leaf('R')),
        }
    }
}

/// A new row of the table has to be drawn here too.
#[test]
fn the_forms_hold_every_operator() {
    let table = include_str!("../../../src/term/operator.rs").split("\noperators! {").nth(1).unwrap();
    let shorthands = include_str!("../../../src/smtlib/operators.rs").split("const SHORTHANDS").nth(1).unwrap();
    let lists = table.split(": [").skip(1).map(|row| row.split(']').next().unwrap());
    let names: Vec<&str> =
        lists.chain(shorthands.split("\n};").take(1)).flat_map(|text| text.split('"').skip(1).step_by(2)).collect();
    assert!(names.len() > 30);
    let drawn = [&FORMS.concat()[..], &FUNCTIONS].concat().join(" ");
    for name in names {
        assert!(drawn.split(['(', ')', ' ']).any(|word| word == name), "{name}");
    }
}
