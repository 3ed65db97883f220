use super::lattice::{nearly_orthogonal, thin_directions};
use super::matrix::{Matrix, dot, orthonormal};
use super::semidefinite::{Block, Entry, Equations, Part};
use crate::algebra::Random;

fn random_vectors(random: &mut Random, count: usize, size: usize) -> Vec<Vec<f64>> {
    (0..count).map(|_| (0..size).map(|_| random.unit() - 0.5).collect()).collect()
}

fn gram(vectors: &[Vec<f64>], size: usize) -> Matrix {
    Matrix::from_fn(size, |i, j| vectors.iter().map(|v| v[i] * v[j]).sum())
}

#[test]
fn factors_and_eigenpairs_give_the_matrix_back() {
    let mut random = Random::new(1);
    for size in 1..12 {
        let matrix = gram(&random_vectors(&mut random, size + 3, size), size);
        let inverse = matrix.clone().cholesky().unwrap().unwrap().inverse();
        let error = matrix.times(&inverse).unwrap().plus(-1.0, &Matrix::identity(size));
        assert!(error.inner(&error) < 1e-18);
        let pairs = matrix.eigenpairs().unwrap();
        let rebuilt = Matrix::from_fn(size, |i, j| pairs.iter().map(|(value, v)| value * v[i] * v[j]).sum());
        let error = rebuilt.plus(-1.0, &matrix);
        assert!(error.inner(&error) < 1e-24);
        assert!(matrix.plus(-2.0 * matrix.trace(), &Matrix::identity(size)).cholesky().unwrap().is_none());
    }
}

#[test]
fn the_path_ends_at_the_highest_rank() {
    let mut random = Random::new(2);
    for rank in 1..6 {
        let size = 6;
        let frame = orthonormal(&random_vectors(&mut random, size, size));
        let (planted, blocking) = (gram(&frame[..rank], size), gram(&frame[rank..], size));
        let mut normals = vec![blocking];
        for _ in 0..rank {
            let any = gram(&random_vectors(&mut random, 2, size), size);
            normals.push(any.plus(-any.inner(&planted) / planted.inner(&planted), &planted));
        }
        let part = |(equation, normal): (usize, &Matrix)| {
            let pairs = (0..size).flat_map(|j| (0..=j).map(move |i| (i, j)));
            let entry = |(i, j)| Entry { i, j, value: normal[(i, j)] * if i == j { 1.0 } else { 2.0 } };
            Part { equation, entries: pairs.map(entry).collect() }
        };
        let parts = normals.iter().enumerate().map(part).collect();
        let equations = Equations { count: normals.len(), blocks: vec![Block { size, parts }] };
        let mut point = equations.start();
        while point.gap() > 1e-9 {
            point = equations.step(&point).unwrap().unwrap();
        }
        assert!(equations.residual(&point).unwrap() < 1e-7);
        assert_eq!(point.primal[0].eigenpairs().unwrap().iter().filter(|(value, _)| *value > 1e-4).count(), rank);
    }
}

#[test]
fn a_planted_relation_comes_first() {
    let mut random = Random::new(3);
    for _ in 0..20 {
        let planted: Vec<f64> =
            [1].into_iter().chain((0..6).map(|_| random.around_zero(5))).map(|n| n as f64).collect();
        let frame = orthonormal(&[vec![planted.clone()], random_vectors(&mut random, 3, 7)].concat());
        let found = nearly_orthogonal(7, &frame[1..], 1e8).unwrap();
        let first = &found.transform()[0];
        let square = dot(&planted, &planted);
        assert_eq!((dot(first, &planted).abs(), dot(first, first)), (square, square));
    }
}

#[test]
fn a_strip_is_thinnest_across() {
    // The strip keeps 3x + 5y within one unit, and x within a thousand.
    let directions = thin_directions(&[vec![3.0, 1e-3], vec![5.0, 0.0]]).unwrap();
    assert!(directions[0] == [3, 5] || directions[0] == [-3, -5], "{directions:?}");
}
