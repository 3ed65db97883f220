//! Integer relations between real numbers that are known to many places.
//!
//! Each vector of a lattice has a residue, its combination of the numbers. Feeding the residues to the reduction at
//! ever larger scales makes all vectors long, except a relation. As in Bailey and Broadhurst's multi-level PSLQ, most
//! steps see only the leading words of the residues. A result is a guess, which the caller has to prove.

use super::lattice::{Lattice, USUAL_LOVASZ};
use crate::algebra::number::Int;
use crate::budget::{Res, charge, reserve};

/// One reduction in floating point takes in this many bits of the residues.
const RELATION_FEED_BITS: i32 = 28;
/// The reductions see this many leading bits of each residue, which is enough for this many of them.
const HEAD_BITS: u64 = 120;
const FEEDS_PER_HEAD: usize = 3;
/// A residue this close to the length of the vectors is rounding noise.
const NOISE_BITS: f64 = 32.0;
/// Values next in size are scaled to differ by at most this many bits, since floats cannot hold wider multiples.
const MAX_GAP_BITS: u64 = 8;

/// Integers, not all zero, whose combination of the values is as small as an error of a few units in each explains.
pub fn find_relation(values: &[Int]) -> Res<Option<Vec<Int>>> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by_key(|&i| values[i].bits());
    let (mut shifts, mut total) = (vec![0; values.len()], 0);
    for pair in order.windows(2) {
        total += (values[pair[1]].bits() - values[pair[0]].bits()).saturating_sub(MAX_GAP_BITS);
        shifts[pair[1]] = total;
    }
    let close: Vec<Int> = values.iter().zip(&shifts).map(|(value, &shift)| value >> shift).collect();
    let Some(relation) = among_close_values(&close)? else { return Ok(None) };
    let relation: Vec<Int> =
        relation.iter().zip(&shifts).map(|(multiple, shift)| multiple << (total - shift)).collect();
    let content = Int::gcd_of(&relation).max(Int::ONE);
    Ok(Some(relation.iter().map(|multiple| multiple.div_floor(&content)).collect()))
}

fn among_close_values(values: &[Int]) -> Res<Option<Vec<Int>>> {
    let size = values.len();
    let longest = |residues: &[Int]| residues.iter().map(Int::bits).max().unwrap_or(0);
    let mut lattice = Lattice::of_unit_vectors(size);
    let (mut residues, mut transforms, mut length_bits) = (values.to_vec(), Vec::new(), 0.0);
    let rounds = longest(values) as usize / RELATION_FEED_BITS as usize;
    reserve(rounds * size * size * 4)?;
    for _ in 0..rounds {
        let before = longest(&residues);
        let excess = before.saturating_sub(HEAD_BITS);
        let heads: Vec<i128> = residues.iter().map(|r| i128::try_from(&*(r >> excess).big()).unwrap_or(0)).collect();
        for _ in 0..FEEDS_PER_HEAD {
            if !feed(&mut lattice, &heads)? {
                break;
            }
        }
        let transform = lattice.take_transform();
        residues = transform.iter().map(|row| combine(row.iter().copied(), &residues)).collect::<Res<_>>()?;
        transforms.push(transform);

        let length = (0..size).map(|i| lattice.length(i)).fold(0.0, f64::max);
        lattice.scale(1.0 / length);
        length_bits += length.log2();
        let noise = length_bits + NOISE_BITS;
        if !noise.is_finite() || longest(&residues) as f64 <= noise {
            break;
        }
        if let Some(index) = (0..size).find(|&i| residues[i].bits() as f64 <= noise) {
            return in_first_basis(index, size, &transforms).map(Some);
        }
        if longest(&residues) >= before {
            break;
        }
    }
    Ok(None)
}

/// False if the heads have nothing more to give.
fn feed(lattice: &mut Lattice, heads: &[i128]) -> Res<bool> {
    charge(heads.len().pow(2) / 6)?;
    // The sums are small, so it does no harm that their terms wrap around.
    let residue = |row: &Vec<f64>| {
        let terms = row.iter().zip(heads).map(|(&multiple, head)| head.wrapping_mul(i128::from(multiple as i64)));
        terms.fold(0, i128::wrapping_add) as f64
    };
    let column: Vec<f64> = lattice.transform().iter().map(residue).collect();
    let noise = lattice.transform().iter().flatten().fold(0.0, |largest, x| x.abs().max(largest));
    let weight = 2f64.powi(RELATION_FEED_BITS);
    if column.iter().all(|x| x.abs() < 16.0 * weight * noise) {
        return Ok(false);
    }
    let steepest = column.iter().enumerate().map(|(i, x)| x.abs() / lattice.length(i)).fold(0.0, f64::max);
    lattice.add_column(column.iter().map(|x| x * weight / steepest).collect());
    lattice.reduce(USUAL_LOVASZ)
}

fn combine(multiples: impl Iterator<Item = f64>, values: &[Int]) -> Res<Int> {
    charge(values.len())?;
    let mut sum = Int::ZERO;
    for (multiple, value) in multiples.zip(values) {
        if multiple != 0.0 {
            sum.add_product(value, &Int::from(multiple as i64));
        }
    }
    Ok(sum)
}

fn in_first_basis(index: usize, size: usize, transforms: &[Vec<Vec<f64>>]) -> Res<Vec<Int>> {
    let mut vector = vec![Int::ZERO; size];
    vector[index] = Int::ONE;
    for transform in transforms.iter().rev() {
        vector = (0..size).map(|j| combine(transform.iter().map(|row| row[j]), &vector)).collect::<Res<_>>()?;
    }
    Ok(vector)
}
