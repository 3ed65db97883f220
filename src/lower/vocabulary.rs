//! The terms in which a result is written.
//!
//! A formula takes the elements of a declared sort for numbers, and a projection may order or add them. But its truth
//! depends only on which of them are equal. So an equation between two is written as one, and in any other atom an
//! element stands for the position of the first one that it equals.

use crate::algebra::{Poly, Rational, Signs, Var};
use crate::budget::Res;
use crate::formula::{Atom, Formula};
use crate::term::{Op, Sort, TermId, Terms};
use rustc_hash::FxHashMap;

pub struct Vocabulary {
    /// A number or a Boolean for each variable.
    values: FxHashMap<Var, TermId>,
    elements: FxHashMap<Var, TermId>,
}

impl Vocabulary {
    /// The result comes from the `sources`, which may name some elements by their numbers.
    pub fn new(
        terms: &mut Terms,
        meanings: impl IntoIterator<Item = (Var, TermId)>,
        sources: &[TermId],
    ) -> Res<Vocabulary> {
        let is_element = |terms: &Terms, term: TermId| matches!(terms.sort(term), Sort::Declared(_));
        let (mut elements, others): (Vec<_>, Vec<_>) =
            meanings.into_iter().partition(|&(_, term)| is_element(terms, term));
        elements.sort_unstable();
        let mut values: FxHashMap<Var, TermId> = others.into_iter().collect();
        let (mut earlier, mut unused) = (Vec::new(), Rational::ZERO);
        for named in terms.subterms(if elements.is_empty() { &[] } else { sources }, |_| false) {
            if let Some(number) = terms.rational(named).filter(|_| is_element(terms, named)).cloned() {
                unused = unused.max(&number + &Rational::ONE);
                earlier.push((named, terms.number(number)));
            }
        }
        for &(var, element) in &elements {
            terms.charge(20 * earlier.len())?;
            let own = terms.number(unused.clone());
            let mut position = own;
            for &(other, theirs) in earlier.iter().rev() {
                if terms.sort(other) == terms.sort(element) {
                    let is_same = terms.equal(element, other);
                    position = terms.apply(Op::Ite, &[is_same, theirs, position]);
                }
            }
            values.insert(var, position);
            earlier.push((element, own));
            unused = &unused + &Rational::ONE;
        }
        Ok(Vocabulary { values, elements: elements.into_iter().collect() })
    }

    pub fn term(&self, var: Var) -> TermId {
        self.values[&var]
    }

    pub fn formula(&self, terms: &mut Terms, formula: &Formula) -> TermId {
        terms.raise_with(formula, &|var| self.term(var), &|terms, atom| self.equation(terms, atom))
    }

    /// The atom as a comparison of two elements, if it is one.
    fn equation(&self, terms: &mut Terms, Atom { poly, signs }: &Atom) -> Option<TermId> {
        let var = poly
            .vars()
            .find(|&var| poly.derivative(var).is_one())
            .filter(|_| *signs == Signs::EQ || *signs == Signs::NE)?;
        let (element, rest) = (*self.elements.get(&var)?, Poly::var(var).sub(poly));
        let sort = terms.sort(element);
        let other = match rest.as_var() {
            Some(other) => self.elements.get(&other).copied().filter(|&other| terms.sort(other) == sort)?,
            None if rest.is_constant() && rest.leading_sign() >= 0 => {
                terms.value(Rational::from(rest.constant_term()), sort)
            }
            None => return None,
        };
        Some(terms.apply(Op::Compare(*signs), &[element.min(other), element.max(other)]))
    }
}
