//! Sparse polynomials in floating point.

use crate::budget::{Res, charge, count_ticks};
use smallvec::SmallVec;
use std::collections::BTreeMap;

pub struct FloatTerm {
    pub coefficient: f64,
    /// The positions of the variables, each as often in a row as its exponent says.
    pub factors: SmallVec<[u32; 6]>,
}

pub struct FloatPoly {
    pub terms: Vec<FloatTerm>,
}

impl FloatTerm {
    #[inline]
    pub fn at(&self, values: &[f64]) -> f64 {
        self.factors.iter().fold(self.coefficient, |product, &var| product * values[var as usize])
    }
}

impl FloatPoly {
    #[inline]
    pub fn at(&self, values: &[f64]) -> f64 {
        count_ticks(1 + self.terms.len() / 2);
        self.terms.iter().map(|term| term.at(values)).sum()
    }

    /// The derivative by each variable that occurs, in ascending order of positions.
    pub fn derivatives(&self) -> Res<Vec<(usize, FloatPoly)>> {
        let mut derivatives: BTreeMap<u32, Vec<FloatTerm>> = BTreeMap::new();
        for term in &self.terms {
            let mut start = 0;
            for power in term.factors.chunk_by(|a, b| a == b) {
                charge(10 + term.factors.len())?;
                let (coefficient, mut factors) = (term.coefficient * power.len() as f64, term.factors.clone());
                factors.remove(start);
                derivatives.entry(power[0]).or_default().push(FloatTerm { coefficient, factors });
                start += power.len();
            }
        }
        Ok(derivatives.into_iter().map(|(var, terms)| (var as usize, FloatPoly { terms })).collect())
    }
}
