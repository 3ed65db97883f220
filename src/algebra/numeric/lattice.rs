//! Short integer vectors that are nearly orthogonal to given real ones, by the lattice reduction of Lenstra, Lenstra
//! and Lovász (1982), in floating point after Schnorr and Euchner (1994).

use super::matrix::{FLOPS_PER_TICK, add_multiple, dot};
use crate::budget::{Res, charge};

const LOVASZ: f64 = 0.95;
/// Rounding errors could make the reduction cycle, so it takes at most this many steps for each pair of vectors.
const STEPS_PER_PAIR: usize = 100;

pub struct Relation {
    pub vector: Vec<i64>,
    /// Its distance, in the lattice, from the span of the earlier ones.
    pub length: f64,
}

/// An orthonormal basis of the span of independent vectors.
pub fn orthonormal(vectors: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for vector in vectors {
        let mut rest = vector.clone();
        for unit in &basis {
            let along = dot(&rest, unit);
            add_multiple(&mut rest, -along, unit);
        }
        let norm = dot(&rest, &rest).sqrt();
        basis.push(rest.iter().map(|entry| entry / norm).collect());
    }
    basis
}

/// A basis of the integer vectors, short ones first, where a product with one of the `normals` counts `weight` times.
pub fn relations(size: usize, normals: &[Vec<f64>], weight: f64) -> Res<Vec<Relation>> {
    let embed = |i: usize| (0..size).map(move |j| f64::from(i == j)).chain(normals.iter().map(move |v| weight * v[i]));
    let mut basis: Vec<Vec<f64>> = (0..size).map(|i| embed(i).collect()).collect();
    let (mut orthogonal, mut norms) = (basis.clone(), vec![1.0; size]);
    let mut k = 0;
    for _ in 0..STEPS_PER_PAIR * size * size {
        if k == size {
            break;
        }
        charge(5 + 2 * k + 4 * k * (size + normals.len()) / FLOPS_PER_TICK)?;
        let (earlier, later) = basis.split_at_mut(k);
        let own = &mut later[0];
        for j in (0..k).rev() {
            let multiple = (dot(own, &orthogonal[j]) / norms[j]).round();
            if multiple != 0.0 {
                add_multiple(own, -multiple, &earlier[j]);
            }
        }
        let (mut rest, mut last) = (own.clone(), 0.0);
        for j in 0..k {
            last = dot(&rest, &orthogonal[j]) / norms[j];
            add_multiple(&mut rest, -last, &orthogonal[j]);
        }
        norms[k] = dot(&rest, &rest);
        orthogonal[k] = rest;
        if k > 0 && norms[k] < (LOVASZ - last * last) * norms[k - 1] {
            basis.swap(k - 1, k);
            k -= 1;
        } else {
            k += 1;
        }
    }
    let relation = |(vector, norm): (&Vec<f64>, &f64)| Relation {
        vector: vector[..size].iter().map(|&entry| entry as i64).collect(),
        length: norm.sqrt(),
    };
    Ok(basis.iter().zip(&norms).map(relation).collect())
}
