//! Multiplication by a linear form in the quotient of the polynomials by a basis, and what it says of the solutions.
//!
//! Modulo a prime, the values of a random functional on the form's powers give its minimal polynomial, and those on
//! their products with a variable give that variable (Bostan, Salvy and Schost, "Fast Algorithms for Zero-dimensional
//! Polynomial Systems Using Duality", 2003). Over the integers, it shows which polynomials vanish at all solutions.

use super::basis::{Basis, Input, Matrix};
use super::power::Power;
use super::trace::{Arithmetic, Exact, Reducers, remove_content};
use crate::algebra::{Dense, Field, Int, Random, Residues, Ring};
use crate::budget::{Res, charge, fault};
use rustc_hash::FxHashMap;

/// Variables in descending order, by their positions, with their weights.
pub type Form = Vec<(usize, i64)>;

pub struct Multiplication {
    pub form: Form,
    staircase: Vec<Power>,
    /// The form times each monomial of the staircase, then each variable.
    matrix: Matrix,
    /// The position in the staircase of each column without a pivot.
    places: Vec<Option<usize>>,
}

/// A combination of the staircase, over a denominator.
struct NormalForm<Number> {
    terms: Vec<(usize, Number)>,
    den: Number,
}

/// A rational univariate representation modulo a prime.
pub struct Image {
    /// The degree of the form's minimal polynomial.
    pub order: usize,
    /// Monic and square-free, with the form's values as roots.
    pub modulus: Residues,
    /// Each variable times the derivative of the modulus.
    pub numerators: Vec<Residues>,
}

impl Multiplication {
    pub fn new(basis: &Basis, staircase: &[Power], form: Form) -> Res<Multiplication> {
        let product = |power: &Power| form.iter().map(|&(index, _)| power.times(&Power::of(index, 1))).collect();
        let variables = (0..basis.variables).map(|index| vec![Power::of(index, 1)]);
        let mut matrix = basis.matrix(&[], staircase.iter().map(product).chain(variables))?;
        matrix.count_factors();
        let place_of: FxHashMap<&Power, usize> = staircase.iter().zip(0..).collect();
        let places = matrix.columns.iter().map(|power| place_of.get(power).copied()).collect();
        Ok(Multiplication { form, staircase: staircase.to_vec(), matrix, places })
    }

    fn normal_forms<A: Arithmetic>(&self, arithmetic: &A, polys: &[Vec<A::Number>]) -> Res<Vec<NormalForm<A::Number>>> {
        let weights = self.form.iter().map(|&(_, weight)| weight).chain([1]);
        let form: Vec<A::Number> = weights.map(|weight| arithmetic.number(&weight.into())).collect();
        let variable = vec![arithmetic.number(&Int::ONE); 2];
        let reducers = Reducers { pivots: &self.matrix.pivots, polys };
        let mut normal_forms = Vec::new();
        for (i, row) in self.matrix.rows.iter().enumerate() {
            let values = if i < self.staircase.len() { &form } else { &variable };
            let mut entries = arithmetic.reduce((row, values), 0, &reducers, &mut vec![])?;
            let (_, den) = entries.pop().unwrap_or_default();
            let terms = entries.into_iter().map(|(column, value)| Some((self.places[column as usize]?, value)));
            let terms = terms.collect::<Option<_>>().ok_or_else(|| fault("a normal form leaves the staircase"))?;
            normal_forms.push(NormalForm { terms, den });
        }
        Ok(normal_forms)
    }

    /// Right if the form tells the solutions apart well enough; `None` after bad luck.
    pub fn image(&self, field: Field, polys: &[Vec<u64>]) -> Res<Option<Image>> {
        let size = self.staircase.len();
        let mut normal_forms = self.normal_forms(&field, polys)?;
        for NormalForm { terms, den } in normal_forms.iter_mut().filter(|form| form.den != field.one) {
            charge(30 + terms.len() / 6)?;
            let inverse = field.inv(*den);
            terms.iter_mut().for_each(|(_, value)| *value = field.mul(*value, inverse));
        }
        let (products, variables) = normal_forms.split_at(size);
        let apply = |functional: &[u64], form: &NormalForm<u64>| {
            charge(1 + form.terms.len() / 14)?;
            Ok(field.sum_of_products(form.terms.iter().map(|&(place, value)| (value, functional[place]))))
        };
        let mut random = Random::new(field.prime);
        let mut functional: Residues = (0..size).map(|_| random.bits() % field.prime).collect();
        let (mut of_one, mut of_variables) = (Vec::new(), vec![Vec::new(); variables.len()]);
        for exponent in 0..2 * size {
            of_one.push(functional[0]);
            for (sequence, variable) in of_variables.iter_mut().zip(variables).filter(|_| exponent < size) {
                sequence.push(apply(&functional, variable)?);
            }
            functional = products.iter().map(|product| apply(&functional, product)).collect::<Res<_>>()?;
        }

        let minimal = field.recurrence(&of_one)?;
        let repeated = field.gcd(&minimal, &field.derivative(&minimal))?;
        let modulus = field.monic(&field.div_rem(minimal.clone(), &repeated)?.0);
        if modulus.len() < 2 {
            return Ok(None);
        }
        let ring = Ring::of_residues(field, &modulus);
        let series_numerator = |sequence: &[u64]| {
            charge(size * (1 + size / 32))?;
            ring.reduce((1..minimal.len()).map(|i| field.inner_product(&minimal[i..], sequence)).collect())
        };
        let derivative = ring.reduce(field.derivative(&modulus))?;
        let Some(scale) = ring.quotient(&derivative, &series_numerator(&of_one)?)? else { return Ok(None) };
        let numerators = of_variables.iter().map(|sequence| ring.mul(&series_numerator(sequence)?, &scale));
        Ok(Some(Image { order: minimal.len() - 1, numerators: numerators.collect::<Res<_>>()?, modulus }))
    }

    /// The normal form of `poly` at the form, if that is not zero but one of its powers is. Since the polynomials are
    /// in the ideal, it then vanishes at every solution, and adding it to the system removes only multiplicities.
    pub fn nilpotent(&self, poly: &Dense, polys: &[Vec<Int>]) -> Res<Option<Input>> {
        let size = self.staircase.len();
        let products = &self.normal_forms(&Exact, polys)?[..size];
        let common = products.iter().fold(Int::ONE, |common, product| common.lcm(&product.den.abs()));
        let scales: Vec<Int> = products.iter().map(|product| common.div_floor(&product.den)).collect();
        let times_poly = |vector: &[Int]| {
            let (mut sum, mut den) = (vec![Int::ZERO; size], Int::ONE);
            for coefficient in poly.coefficients().iter().rev() {
                den = crate::algebra::Rational::from(&den * &common).within_limits()?.floor();
                let weight = coefficient * &den;
                let mut next: Vec<Int> = vector.iter().map(|c| c * &weight).collect();
                for ((product, scale), c) in products.iter().zip(&scales).zip(&sum) {
                    let multiple = c * scale;
                    for (place, value) in &product.terms {
                        charge(1)?;
                        next[*place].add_product(&multiple, value);
                    }
                }
                next.push(den);
                remove_content(&mut next)?;
                den = next.pop().unwrap_or_default();
                sum = next;
            }
            remove_content(&mut sum).map(|()| sum)
        };
        let one: Vec<Int> = (0..size).map(|place| Int::from(i64::from(place == 0))).collect();
        let value = times_poly(&one)?;
        let mut power = value.clone();
        for _ in poly.degree()..size {
            power = times_poly(&power)?;
            if power.iter().all(Int::is_zero) {
                let mut terms: Input =
                    self.staircase.iter().copied().zip(value).filter(|(_, c)| !c.is_zero()).collect();
                terms.sort_by_key(|(power, _)| std::cmp::Reverse(*power));
                return Ok(Some(terms).filter(|terms| !terms.is_empty()));
            }
        }
        Ok(None)
    }
}
