//! SMT-LIB text for terms. It reads back as the same term: no binder captures a name, and no operator is spelled
//! by a name that the script has taken for something else.

use super::exact_text::closed_text;
use super::number_text::{NumberForm, integer_text, is_built_in, symbol_text, value_text};
use super::operator::Takes;
use super::{Op, Sort, TermId, Terms, that};
use crate::algebra::Algebraic;
use crate::budget::{Res, Stop, charge, recurse};
use crate::symbolic::Exact;
use rustc_hash::{FxHashMap, FxHashSet};

const MAX_TEXT_BYTES: usize = 1 << 28;
const LEAST_SHARED_LENGTH: usize = 8;

/// The operators that a script may redefine, and that have another spelling.
pub fn replaceable() -> impl Iterator<Item = &'static str> {
    let transcendental = Op::plain().filter(|op| op.is_transcendental()).flat_map(|op| op.row().names);
    ["^", "pow", "sqrt", "root", "min", "max", "to_real"].into_iter().chain(transcendental.copied())
}

#[derive(Clone, Default)]
pub struct Style {
    pub numbers: NumberForm,
    pub decimal_places: Option<usize>,
    /// Those of `replaceable` that the script has redefined.
    pub taken: Vec<&'static str>,
    /// Whether `min` and `max` may be used, which few other solvers read.
    pub has_extremes: bool,
}

impl Style {
    fn power_name(&self) -> Option<&'static str> {
        ["^", "pow"].into_iter().find(|name| !self.taken.contains(name))
    }

    /// The first of the operator's names that is free.
    fn name(&self, op: Op) -> &'static str {
        op.row().names.iter().copied().find(|name| !self.taken.contains(name)).unwrap_or(op.name())
    }

    /// What stands before and after the radicand.
    pub fn root(&self, degree: u32) -> (String, String) {
        match self.power_name() {
            _ if degree == 2 && !self.taken.contains(&"sqrt") => ("(sqrt".into(), ")".into()),
            Some(name) if self.taken.contains(&"root") => (format!("({name}"), format!(" (/ 1 {degree}))")),
            _ => ("(root".into(), format!(" {degree})")),
        }
    }
}

struct Writer<'a> {
    terms: &'a Terms,
    style: &'a Style,
    own_text: &'a dyn Fn(TermId) -> Option<String>,
    bound_names: FxHashMap<TermId, String>,
    text: String,
}

impl Terms {
    /// `own_text` may give a subterm a text of its own.
    pub fn text(&self, term: TermId, style: &Style, own_text: &dyn Fn(TermId) -> Option<String>) -> Res<String> {
        let mut writer =
            Writer { terms: self, style, own_text, bound_names: FxHashMap::default(), text: String::new() };
        writer.write(term, self.shown_sort(term))?;
        Ok(writer.text)
    }

    /// As `text`, with a `let` for each long part that is repeated, since the text would grow exponentially.
    pub fn shared_text(&self, term: TermId, style: &Style) -> Res<String> {
        let mut parts = self.subterms(&[term], |part| self.has_bound_symbol(part));
        parts.sort();
        let mut uses: FxHashMap<TermId, usize> = FxHashMap::default();
        parts.iter().flat_map(|&part| self.args(part)).for_each(|&arg| *uses.entry(arg).or_default() += 1);
        let symbols = self.free_symbols(term);
        let is_taken = |name: &str| symbols.iter().any(|&symbol| self.name(symbol) == name);
        let (mut names, mut text) = (FxHashMap::<TermId, String>::default(), String::new());
        for part in parts {
            let is_repeated = uses.get(&part).is_some_and(|&count| count > 1) && !self.has_bound_symbol(part);
            if is_repeated && self.length(part) >= LEAST_SHARED_LENGTH {
                let name = free_variant(&format!("t{}", names.len() + 1), is_taken);
                text += &format!("(let (({name} {})) ", self.text(part, style, &|part| names.get(&part).cloned())?);
                names.insert(part, name);
            }
        }
        Ok(text + &self.text(term, style, &|part| names.get(&part).cloned())? + &")".repeat(names.len()))
    }

    pub fn sort_text(&self, sort: Sort) -> String {
        symbol_text(self.sort_name(sort))
    }

    /// A value of any sort.
    pub fn value_text(&self, value: &Exact, sort: Sort, style: &Style) -> Res<String> {
        let value = match value {
            Exact::Algebraic(value) => value,
            Exact::Closed(expr) => return closed_text(expr, style),
        };
        Ok(match sort {
            Sort::Bool => (value.sign() != 0).to_string(),
            Sort::Real => value_text(value, style)?,
            Sort::Int => integer_text(&value.floor()),
            Sort::Declared(_) => {
                let element = format!("@{}_{}", self.sort_name(sort), value.floor());
                format!("(as {} {})", symbol_text(&element), self.sort_text(sort))
            }
        })
    }
}

/// The name, or else the first of `name!1`, `name!2`, … that is free.
pub fn free_variant(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let variants = (1u64..).map(|number| format!("{name}!{number}"));
    std::iter::once(name.to_owned()).chain(variants).find(|variant| !is_taken(variant)).unwrap_or_default()
}

impl Writer<'_> {
    fn symbol(&self, symbol: TermId) -> String {
        let own = self.bound_names.get(&symbol).cloned().or_else(|| (self.own_text)(symbol));
        own.unwrap_or_else(|| symbol_text(self.terms.name(symbol)))
    }

    /// The list of a quantifier's variables, each under a name that nothing free in the body has.
    fn bind(&mut self, quantifier: TermId, bound: &[TermId]) -> Res<String> {
        let mut taken: FxHashSet<String> =
            self.terms.free_symbols(quantifier).iter().map(|&s| self.symbol(s)).collect();
        let mut list = Vec::new();
        for &symbol in bound {
            charge(10)?;
            let wanted = self.terms.name(symbol).replace(['|', '\\'], "_");
            let name = symbol_text(&free_variant(&wanted, |name| {
                is_built_in(name) || name == self.style.name(Op::Pi) || taken.contains(&symbol_text(name))
            }));
            list.push(format!("({name} {})", self.terms.sort_text(self.terms.sort(symbol))));
            taken.insert(name.clone());
            self.bound_names.insert(symbol, name);
        }
        Ok(list.join(" "))
    }

    fn extreme_name(&self, term: TermId) -> Option<&'static str> {
        self.terms.as_extreme(term).filter(|name| self.style.has_extremes && !self.style.taken.contains(name))
    }

    fn root_of(&mut self, term: TermId, index: u32) -> Res<()> {
        let taken: FxHashSet<String> = self.terms.free_symbols(term).iter().map(|&s| self.symbol(s)).collect();
        let x = free_variant("x", |name| taken.contains(name));
        self.text += &format!("(root-of ({x}) (+");
        for (power, &coefficient) in self.terms.args(term).iter().enumerate().rev() {
            let number = self.terms.rational(coefficient);
            if number.is_some_and(|number| number.is_zero()) && power > 0 {
                continue;
            }
            let has_factor = number != Some(&1.into());
            let is_product = power + usize::from(has_factor) > 1;
            self.text += if is_product { " (* " } else { " " };
            if power == 0 || has_factor {
                recurse(|| self.write(coefficient, Sort::Real))?;
                self.text += if power == 0 { "" } else { " " };
            }
            self.text += &vec![x.as_str(); power].join(" ");
            self.text += if is_product { ")" } else { "" };
        }
        self.text += &format!(") {index})");
        Ok(())
    }

    /// The sort in which an argument is written. Solvers that are strict about sorts can then read the term.
    fn argument_sort(&self, term: TermId, own: Sort, position: usize) -> Sort {
        let (terms, args) = (self.terms, self.terms.args(term));
        let are_integers = || args.iter().all(|&arg| terms.shown_sort(arg) == Sort::Int);
        let op = terms.op(term);
        match op.row().takes {
            Takes::All(sort) => sort,
            Takes::Each(sorts) => sorts[position],
            Takes::Signature => terms.signature(args[0])[position],
            Takes::Binders => Sort::Bool,
            Takes::Branches if position == 0 => Sort::Bool,
            _ if op.fixed_sort().is_none() => own,
            _ if !terms.sort(args[0]).is_numeric() || are_integers() => terms.sort(args[0]),
            Takes::Numbers | Takes::Alike | Takes::Branches => Sort::Real,
        }
    }

    fn write(&mut self, term: TermId, sort: Sort) -> Res<()> {
        charge(10)?;
        if self.terms.op(term) == Op::ToReal {
            return self.write(self.terms.args(term)[0], sort);
        }
        if sort == Sort::Real && self.terms.shown_sort(term) == Sort::Int && self.terms.constant(term).is_none() {
            if self.style.taken.contains(&"to_real") {
                return self.write(term, Sort::Int);
            }
            self.text += "(to_real ";
            self.write(term, Sort::Int)?;
            self.text.push(')');
            return Ok(());
        }
        if self.text.len() > MAX_TEXT_BYTES {
            return Err(Stop::TooLarge);
        }
        let mut args = self.terms.args(term);
        let (mut closing, mut repeats) = (")".to_owned(), 1);
        let opening = match self.terms.op(term) {
            Op::Symbol(_) => self.symbol(term),
            _ if let Some(own) = (self.own_text)(term) => {
                args = &[];
                own
            }
            Op::Truth(value) => value.to_string(),
            Op::Number(_) => self.terms.value_text(
                &self.terms.constant(term).cloned().unwrap_or(Algebraic::ZERO).into(),
                sort,
                self.style,
            )?,
            Op::Solution(_) => {
                self.terms.solution(term).map_or(Ok(String::new()), |own| closed_text(own, self.style))?
            }
            Op::Pi if self.style.taken.contains(&self.style.name(Op::Pi)) => {
                format!("({} (- 1.0))", self.style.name(Op::Acos))
            }
            Op::Pi => self.style.name(Op::Pi).into(),
            // With a constant exponent, or one that looks like an integer, the usual name would mean another operator.
            op @ (Op::RealPower | Op::IntPower) => {
                let is_plain = !self.terms.free_symbols(args[1]).is_empty()
                    && (self.terms.sort(args[1]) == Sort::Int) == (op == Op::IntPower)
                    && !self.style.taken.contains(&"to_real");
                format!("({}", self.style.power_name().filter(|_| is_plain).unwrap_or(op.name()))
            }
            op @ that!(are_named_functions) => format!("({}", self.style.name(op)),
            Op::Ite if let Some(name) = self.extreme_name(term) => {
                self.text += &format!("({name}");
                for &arg in &args[1..] {
                    self.text.push(' ');
                    recurse(|| self.write(arg, sort))?;
                }
                args = &[];
                closing.clone()
            }
            Op::Pow(exponent) if let Some(name) = self.style.power_name() => {
                closing = format!(" {exponent})");
                format!("({name}")
            }
            Op::Pow(exponent) => {
                repeats = exponent;
                "(* 1".into()
            }
            Op::Root(degree) => {
                let opening;
                (opening, closing) = self.style.root(degree);
                opening
            }
            Op::RootOf(index) => return self.root_of(term, index),
            op @ (Op::Not | Op::And | Op::Or | Op::Iff | Op::Ite | Op::Add | Op::Neg | Op::Mul | Op::Div)
            | op @ (Op::ToReal | Op::Floor | Op::IntDiv | Op::Mod) => format!("({}", op.name()),
            Op::Apply => format!("({}", self.symbol(*args.split_off_first().unwrap_or(&term))),
            Op::Compare(signs) => format!("({}", signs.symbol()),
            Op::Exists => {
                let bound = args.split_off(..args.len() - 1).unwrap_or_default();
                format!("(exists ({})", self.bind(term, bound)?)
            }
        };
        self.text += &opening;
        for (position, &arg) in (0..repeats).flat_map(|_| args).enumerate() {
            self.text.push(' ');
            recurse(|| self.write(arg, self.argument_sort(term, sort, position)))?;
        }
        if !args.is_empty() {
            self.text += &closing;
        }
        Ok(())
    }
}
