//! The one solution of some equations in a box, proved by Krawczyk's test.
//!
//! For a matrix `C`, let `g(x) = x - C·f(x)`. If `g` maps the box into itself and shortens distances in it, it has exactly
//! one fixed point there, by Banach's theorem. `C` is then regular, so that point is the one zero of `f`.

use super::signs::Balls;
use super::{Expr, Head, Tape};
use crate::algebra::{Ball, Int, Interval, Matrix, Rational, Var};
use crate::budget::{Res, Stop, charge};
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

/// The decimal places of the boxes that are tried around an estimate.
const PLACES: [i32; 6] = [3, 4, 6, 9, 12, 14];

pub struct System {
    /// Primitive expressions without choices that are zero at the solution. The unknowns are numbered from 0.
    pub equations: Vec<Expr>,
    pub ends: Vec<(Rational, Rational)>,
    hash: u64,
    contraction: Contraction,
    ranges: Vec<Interval>,
    refined: Mutex<Refined>,
}

/// Distances are measured in the largest share of a radius that a coordinate takes.
struct Contraction {
    inverse: Matrix,
    radii: Vec<Interval>,
    /// `g` shortens distances by this factor, or more.
    factor: f64,
}

#[derive(Clone)]
struct Refined {
    centre: Vec<Ball>,
    enclosures: Vec<Ball>,
    /// Each enclosure is at least so many bits narrower than the box.
    bits: i64,
}

impl System {
    /// `None` unless the test shows exactly one solution in the box. The estimate only has to be near it.
    pub fn prove(equations: &[Expr], ends: Vec<(Rational, Rational)>, estimate: &[f64]) -> Res<Option<Arc<System>>> {
        let count = ends.len();
        let is_proper = |own: &Expr| !own.has_choice() && own.vars().iter().all(|&var| (var as usize) < count);
        if equations.len() != count || !equations.iter().all(is_proper) || ends.iter().any(|(low, high)| low >= high) {
            return Ok(None);
        }
        let mut equations: Vec<Expr> = equations.iter().map(|own| own.primitive().1).collect();
        equations.sort();
        let Some(contraction) = Contraction::of(&equations, &ends, estimate)? else { return Ok(None) };
        let mut hasher = DefaultHasher::new();
        (&equations, &ends).hash(&mut hasher);
        let enclosures: Vec<Ball> = ends.iter().map(|(low, high)| Ball::between(low, high, 128)).collect();
        let refined = Refined { centre: estimate.iter().map(|&own| Ball::of_f64(own)).collect(), enclosures, bits: 0 };
        let mut system = System {
            equations,
            ends,
            hash: hasher.finish(),
            contraction,
            ranges: vec![],
            refined: Mutex::new(refined),
        };
        system.ranges = (0..count).map(|index| Ok(system.ball(index, 64)?.to_interval())).collect::<Res<_>>()?;
        Ok(Some(Arc::new(system)))
    }

    /// Tries boxes with short decimal ends around an estimate that is good to about 15 digits.
    pub fn around(equations: &[Expr], estimate: &[f64]) -> Res<Option<Arc<System>>> {
        let has_tiny = estimate.iter().any(|own| own.abs() < 1e-3 && *own != 0.0);
        for (places, keeps_digits) in PLACES.into_iter().flat_map(|places| [(places, true), (places, false)]) {
            let margin = if estimate.len() > 2 || places > PLACES[0] { 0.25 } else { 0.01 };
            let ends = estimate.iter().map(|&own| decimal_ends(own, places, keeps_digits, margin)).collect::<Res<_>>();
            if (keeps_digits || has_tiny)
                && let Some(system) = System::prove(equations, ends?, estimate)?
            {
                return Ok(Some(system));
            }
        }
        Ok(None)
    }

    pub fn solution(self: &Arc<System>) -> Vec<Expr> {
        (0..self.ends.len()).map(|index| Expr::intern(Head::Solution(self.clone(), index), vec![])).collect()
    }

    pub(super) fn range(&self, index: usize) -> Interval {
        self.ranges[index]
    }

    /// Whether these closed expressions are proved to be the solution.
    pub fn is_solved_by(&self, values: &[Expr]) -> Res<bool> {
        for ((value, (low, high)), range) in values.iter().zip(&self.ends).zip(&self.ranges) {
            if value.range().meet(*range).is_empty() || !value.ball(128)?.is_inside(&Ball::between(low, high, 128)) {
                return Ok(false);
            }
            if value.plus(-low).sign()? != Some(1) || value.plus(-high).sign()? != Some(-1) || !value.has_value()? {
                return Ok(false);
            }
        }
        let values = (0..).zip(values.iter().cloned()).collect();
        self.equations.iter().try_fold(true, |all, own| Ok(all && own.substitute(&values)?.sign()? == Some(0)))
    }

    pub(super) fn ball(&self, index: usize, precision: u64) -> Res<Ball> {
        let lock = || self.refined.lock().unwrap_or_else(PoisonError::into_inner);
        if let known = lock()
            && known.bits >= precision as i64
        {
            return Ok(known.enclosures[index].clone());
        }
        let mut refined = lock().clone();
        let (mut spare, mut stalls) = (128, 0);
        while refined.bits < precision as i64 {
            let before = refined.bits;
            self.refine(&mut refined, (2 * before.max(32) as u64).min(precision + 32) + spare)?;
            if refined.bits <= before {
                (spare, stalls) = ((spare * 2).min(1 << 14), stalls + 1);
            }
            if stalls > 200 {
                return Err(Stop::TooLarge);
            }
        }
        *lock() = refined.clone();
        Ok(refined.enclosures.swap_remove(index))
    }

    /// One step towards the solution. For a point `x` of the box, its distance is at most `|C·f(x)| / (1 - factor)`.
    fn refine(&self, refined: &mut Refined, precision: u64) -> Res<()> {
        let Contraction { inverse, radii, factor } = &self.contraction;
        let mut balls = Balls { precision, known: (0..).map(Expr::var).zip(refined.centre.iter().cloned()).collect() };
        let residuals = self.equations.iter().map(|own| balls.of(own)).collect::<Res<Vec<_>>>()?;
        let mut steps = times(inverse, &residuals, 128)?;
        let shares =
            steps.iter().zip(radii).map(|(step, radius)| step.abs().mul(&Ball::of_interval(radius.recip()), 64));
        let largest = shares.reduce(|a, b| a.join(&b)).unwrap_or_else(Ball::all);
        let distance = largest.mul(&Ball::of_interval(Interval::ONE.sub(Interval::point(*factor)).recip()), 64);
        let is_in_box = refined.centre.iter().zip(&self.ends).all(|(own, (low, high))| {
            own.ends().is_some_and(|(own_low, own_high)| *low <= own_low && own_high <= *high)
        });
        let bits = distance.magnitude_log2().saturating_neg().min(1 << 40);
        if is_in_box && bits > refined.bits {
            let widened =
                |(own, radius): (&Ball, &Interval)| own.widened(&distance.mul(&Ball::of_interval(*radius), 64));
            (refined.enclosures, refined.bits) = (refined.centre.iter().zip(radii).map(widened).collect(), bits);
        }
        // With one unknown, Newton's step doubles the digits.
        if let [only] = &self.equations[..]
            && refined.bits > 40
        {
            steps = vec![residuals[0].mul(&balls.of(&only.derivative(0)?)?.recip(precision), precision)];
        }
        refined.centre =
            refined.centre.iter().zip(steps).map(|(own, step)| own.sub(&step.middle(), precision).middle()).collect();
        Ok(())
    }
}

fn times(matrix: &Matrix, vector: &[Ball], precision: u64) -> Res<Vec<Ball>> {
    // Scaling by a power of two brings the entries into the range of doubles, which are much faster.
    let size = vector.iter().map(Ball::magnitude_log2).max().filter(|size| size.unsigned_abs() < 1 << 31).unwrap_or(0);
    let power = Ball::of_f64(if size < 0 { 0.5 } else { 2.0 }).pow(size.unsigned_abs() as u32, precision);
    let scaled: Vec<Interval> =
        vector.iter().map(|own| own.mul(&power.recip(precision), precision).to_interval()).collect();
    charge(vector.len().pow(2))?;
    let entry = |i| {
        matrix
            .row(i)
            .iter()
            .zip(&scaled)
            .fold(Interval::ZERO, |sum, (&weight, own)| sum.add(own.mul(Interval::point(weight))))
    };
    Ok((0..vector.len()).map(|i| Ball::of_interval(entry(i)).mul(&power, precision)).collect())
}

/// Neighbouring decimals around the value, or the next ones where it is within the margin of one.
fn decimal_ends(value: f64, places: i32, keeps_digits: bool, margin: f64) -> Res<(Rational, Rational)> {
    let order = if value == 0.0 { 0 } else { value.abs().log10().floor() as i32 };
    let shift = if order < -3 && keeps_digits {
        order + 1
    } else if places > PLACES[0] {
        order.max(0)
    } else {
        0
    };
    let unit = Rational::from(Int::from(10).pow((places - shift).unsigned_abs())?);
    let unit = if places > shift { unit.recip() } else { unit };
    let count = &Rational::from_f64(value).ok_or(Stop::TooLarge)? / &unit;
    let margin = Rational::from_f64(margin).unwrap_or_default();
    let [low, high] = [(&count - &margin).floor(), (&count + &margin).floor() + &Int::ONE];
    Ok((&unit * &low.into(), &unit * &high.into()))
}

impl Contraction {
    fn of(equations: &[Expr], ends: &[(Rational, Rational)], estimate: &[f64]) -> Res<Option<Contraction>> {
        let count = ends.len();
        let mut tape = Tape::new(&(0..count as Var).collect::<Vec<_>>());
        let roots = equations.iter().map(|own| tape.add(own)).collect::<Res<Vec<_>>>()?;
        let cones: Vec<_> = roots.into_iter().map(|root| tape.cone(root)).collect();
        let jacobian = |mut ranges: Vec<Interval>| {
            tape.enclose(&mut ranges);
            cones.iter().map(|cone| tape.enclose_gradient(cone, &ranges)).collect::<Option<Vec<_>>>()
        };
        let whole = ends.iter().map(|(low, high)| Interval::of_rational(low).join(Interval::of_rational(high)));
        let near = estimate.iter().map(|&own| Interval::point(if own.is_finite() { own } else { 0.0 }));
        let (Some(slopes), Some(near)) = (jacobian(whole.collect()), jacobian(near.collect())) else { return Ok(None) };
        let Some(inverse) = Matrix::from_fn(count, |i, j| near[i][j].middle()).inverse()? else { return Ok(None) };
        let half = Rational::from(2).recip();
        let radii: Vec<Interval> =
            ends.iter().map(|(low, high)| Interval::of_rational(&(&(high - low) * &half))).collect();
        let middle = ends.iter().map(|(low, high)| Ball::of_rational(&(&(low + high) * &half), 192));
        let mut balls = Balls { precision: 192, known: (0..).map(Expr::var).zip(middle).collect() };
        let steps = times(&inverse, &equations.iter().map(|own| balls.of(own)).collect::<Res<Vec<_>>>()?, 128)?;
        let sparse: Vec<Vec<(usize, Interval)>> = slopes
            .into_iter()
            .map(|row| row.into_iter().enumerate().filter(|own| own.1 != Interval::ZERO).collect())
            .collect();
        let mut factor: f64 = 0.0;
        for i in 0..count {
            let mut row = vec![Interval::ZERO; count];
            row[i] = Interval::ONE;
            for (&weight, own) in inverse.row(i).iter().zip(&sparse) {
                charge(1 + own.len())?;
                own.iter().for_each(|&(j, slope)| row[j] = row[j].sub(slope.mul(Interval::point(weight))));
            }
            let spread =
                row.iter().zip(&radii).fold(Interval::ZERO, |sum, (entry, radius)| sum.add(entry.abs().mul(*radius)));
            let is_inside = spread.add(steps[i].to_interval().abs()).high < radii[i].low;
            if !is_inside {
                return Ok(None);
            }
            factor = factor.max(spread.mul(radii[i].recip()).high);
        }
        Ok((factor < 0.9).then_some(Contraction { inverse, radii, factor }))
    }
}

impl PartialEq for System {
    fn eq(&self, other: &System) -> bool {
        self.hash == other.hash && self.equations == other.equations && self.ends == other.ends
    }
}

impl Eq for System {}

impl Hash for System {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?} in {:?}", self.equations, self.ends)
    }
}
