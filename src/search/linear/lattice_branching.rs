//! Directions in which a polyhedron is thin, by lattice reduction in floating point (Lenstra, Lenstra and Lovász, 1982).
//!
//! Each integer variable is a vector: what one step in it does to the constraints, each measured in its own width. In a
//! reduced basis of these, the last coordinates take few values on the polyhedron, so branching on them ends soon. Any
//! integer combination is a sound one to branch on, so rounding errors can only cost time.

use crate::algebra::numeric::matrix::{add_multiple, dot};
use crate::budget::{Res, charge};

const LOVASZ: f64 = 0.9;
const MAX_STEPS: usize = 2000;
/// Beyond this a float no longer holds an integer exactly.
const MAX_ENTRY: f64 = 1e15;

/// The vector without its parts along the mutually orthogonal others.
fn orthogonal(vector: &[f64], others: &[Vec<f64>]) -> Vec<f64> {
    let mut rest = vector.to_vec();
    for other in others {
        let factor = dot(&rest, other) / dot(other, other).max(f64::MIN_POSITIVE);
        add_multiple(&mut rest, -factor, other);
    }
    rest
}

/// The coordinates of a reduced basis as combinations of the old ones, thinnest first.
pub fn thin_directions(mut basis: Vec<Vec<f64>>) -> Res<Vec<Vec<i64>>> {
    let count = basis.len();
    let mut coordinates: Vec<Vec<f64>> = (0..count).map(|i| (0..count).map(|j| f64::from(i == j)).collect()).collect();
    // The orthogonal parts of the vectors that are reduced so far.
    let mut done: Vec<Vec<f64>> = Vec::new();
    for _ in 0..MAX_STEPS {
        let next = done.len();
        if next == count {
            break;
        }
        charge(5 + next * basis[next].len() / 2)?;
        for earlier in (0..next).rev() {
            let factor = (dot(&basis[next], &done[earlier]) / dot(&done[earlier], &done[earlier])).round();
            if factor != 0.0 && factor.is_finite() {
                let (before, after) = basis.split_at_mut(next);
                add_multiple(&mut after[0], -factor, &before[earlier]);
                let (before, after) = coordinates.split_at_mut(next);
                add_multiple(&mut before[earlier], factor, &after[0]);
            }
        }
        if let Some((last, before)) = done.split_last() {
            let moved_up = orthogonal(&basis[next], before);
            if dot(&moved_up, &moved_up) < LOVASZ * dot(last, last) {
                basis.swap(next, next - 1);
                coordinates.swap(next, next - 1);
                done.pop();
                continue;
            }
        }
        done.push(orthogonal(&basis[next], &done));
    }
    let exact = coordinates.into_iter().rev().filter(|row| row.iter().all(|x| x.abs() < MAX_ENTRY));
    Ok(exact.map(|row| row.into_iter().map(|x| x as i64).collect()).collect())
}
