//! Solves top-level equations for a variable with a constant coefficient.
//!
//! Such an equation gives the variable exactly one value for any values of the others, so putting it in neither gains
//! nor loses a solution.

use crate::algebra::{Fraction, Int, Poly, Signs, Var};
use crate::answer::{PreAnswer, Step};
use crate::budget::{Res, charge, recurse};
use crate::formula::{Formula, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

/// An equation is not solved if putting it in could make about this many terms.
const MAX_NEW_TERMS: usize = 1000;

/// Which equations are solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SubstitutionDepth {
    /// Only those that leave no polynomial longer: simplex does better with the others as they are.
    Sparse,
    /// All that leave the polynomials a moderate size.
    Deep,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    degree: u32,
    terms: usize,
    in_product: bool,
}

#[derive(Default)]
struct Solutions {
    /// A value may hold variables that were solved later; `resolve` replaces them when it is used.
    values: FxHashMap<Var, Fraction>,
}

impl Solutions {
    fn resolve(&mut self, fraction: &Fraction) -> Res<Fraction> {
        charge(5 + fraction.num.degrees().len())?;
        for var in fraction.num.vars() {
            if let Some(value) =
                self.values.get(&var).filter(|value| value.num.vars().any(|inner| self.values.contains_key(&inner)))
            {
                let value = value.clone();
                let resolved = recurse(|| self.resolve(&value))?;
                self.values.insert(var, resolved);
            }
        }
        fraction.substitute(|var| self.values.get(&var))
    }
}

pub fn solve(formula: &Formula, depth: SubstitutionDepth, fresh: &Variables, steps: &mut PreAnswer) -> Res<Formula> {
    let mut solutions = find(formula, depth, fresh, |_, var, poly| steps.push(Step::solved(var, poly)))?;
    if !formula.facts().any(|atom| atom.signs == Signs::EQ) {
        return Ok(formula.clone());
    }
    formula.map_literals(&mut |literal| match literal {
        Formula::Atom(atom) if atom.poly.vars().any(|var| solutions.values.contains_key(&var)) => {
            Ok(Formula::atom(&solutions.resolve(&atom.poly.clone().into())?.num, atom.signs))
        }
        _ => Ok(literal.clone()),
    })
}

/// The equations that `solve` would take over the reals, in its order, each with its variable.
pub fn solved_equations(formula: &Formula, depth: SubstitutionDepth) -> Res<Vec<(Poly, Var)>> {
    let mut solved = Vec::new();
    find(formula, depth, &Variables::default(), |equation, var, _| solved.push((equation.clone(), var)))?;
    Ok(solved)
}

/// Tells each equation that it solves, its variable, and the equation with the earlier solutions put in.
fn find(
    formula: &Formula,
    depth: SubstitutionDepth,
    fresh: &Variables,
    mut tell: impl FnMut(&Poly, Var, Poly),
) -> Res<Solutions> {
    let mut equations: Vec<&Poly> =
        formula.facts().filter(|atom| atom.signs == Signs::EQ).map(|atom| &atom.poly).collect();
    if equations.is_empty() {
        return Ok(Solutions::default());
    }
    equations.sort_by_cached_key(|poly| (poly.total_degree(), poly.degrees().len()));
    let mut usage: FxHashMap<Var, Usage> = FxHashMap::default();
    for (monomial, _) in formula.atoms().flat_map(|atom| atom.poly.terms()) {
        charge(3)?;
        for (var, exponent) in monomial.powers() {
            let used = usage.entry(var).or_default();
            *used = Usage {
                degree: used.degree.max(exponent),
                terms: used.terms + 1,
                in_product: used.in_product || monomial.total_degree() > 1,
            };
        }
    }
    let mut solutions = Solutions::default();
    for equation in equations {
        let poly = solutions.resolve(&equation.clone().into())?.num;
        let Some(var) = choose(&poly, depth, fresh, &usage) else { continue };
        let value = Fraction::new(poly.coefficient(var, 0).neg(), poly.coefficient(var, 1).constant_term())?;
        let old = usage[&var];
        for &(other, degree) in value.num.degrees() {
            let used = usage.entry(other).or_default();
            let in_product = used.in_product || old.in_product;
            *used = Usage {
                degree: used.degree.max(degree.saturating_mul(old.degree)),
                terms: used.terms.saturating_add(old.terms - 1),
                in_product,
            };
        }
        solutions.values.insert(var, value);
        tell(equation, var, poly);
    }
    Ok(solutions)
}

fn choose(poly: &Poly, depth: SubstitutionDepth, fresh: &Variables, usage: &FxHashMap<Var, Usage>) -> Option<Var> {
    let is_integral = fresh.has_integers() && fresh.is_integral(poly);
    // Branching cannot see what an equation says about divisibility, so one in integers is worth more terms.
    let depth = if is_integral && poly.is_linear() { SubstitutionDepth::Deep } else { depth };
    let content = if is_integral { poly.content() } else { Int::ZERO };
    // An integer may only be replaced by what is always one.
    let keeps_sort = |(var, coefficient): &(Var, &Int)| !fresh.is_integer(*var) || coefficient.abs() == content;
    let products = poly.terms().iter().filter(|term| term.0.total_degree() > 1);
    let in_products: FxHashSet<Var> = products.flat_map(|term| term.0.powers()).map(|power| power.0).collect();
    let is_affordable = |var: &Var| {
        let Usage { degree, terms, in_product } = usage[var];
        let is_renaming = in_products.is_empty()
            && (poly.len() <= 2 || (poly.degrees().len() <= 2 && (degree == 1 || depth == SubstitutionDepth::Deep)));
        match depth {
            _ if is_renaming || terms == 1 => true,
            SubstitutionDepth::Sparse => false,
            SubstitutionDepth::Deep if in_products.is_empty() => {
                poly.len().saturating_pow(degree.min(4)).saturating_mul(terms) < MAX_NEW_TERMS
            }
            SubstitutionDepth::Deep => {
                (!in_product || degree <= 2) && poly.len().saturating_pow(degree).saturating_mul(terms) < MAX_NEW_TERMS
            }
        }
    };
    let candidates = poly.terms().iter().filter_map(|(monomial, coefficient)| Some((monomial.as_var()?, coefficient)));
    let candidates = candidates.filter(keeps_sort).map(|(var, _)| var).filter(|var| !in_products.contains(var));
    candidates.filter(is_affordable).min_by_key(|var| (usage[var].degree, usage[var].in_product, usage[var].terms))
}
