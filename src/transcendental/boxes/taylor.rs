//! Taylor models of all that is left to decide on a box, and the narrowing that they allow, alone and in combination.

use super::model::{Basis, Model, centred};
use super::parabola::Parabola;
use super::propagate::{FALSE, TRUE};
use crate::algebra::{Interval, Signs};
use crate::budget::{Res, charge, ticks};
use crate::search::simplex::{Constraint, Multipliers, Outcome, Simplex};
use crate::symbolic::{Slot, Step, Tape};

/// So many inequalities are each bounded with the help of the other constraints.
const MAX_OBJECTIVES: usize = 3;
const SIMPLEX_TICKS: u64 = 400_000;

pub struct Models<'a> {
    pub basis: &'a Basis,
    /// The variable of each coordinate.
    pub vars: &'a [Slot],
    /// By slot, for the live steps that are numbers.
    pub models: Vec<Model>,
}

/// The model times the sign is at most zero, or for an equation it is zero.
#[derive(Clone, Copy)]
struct Limit<'a> {
    model: &'a Model,
    sign: f64,
    is_equation: bool,
    /// The sum of the sizes of the linear coefficients.
    steepness: f64,
}

impl<'a> Models<'a> {
    /// Also tightens the ranges, which still hold at every point of the box.
    pub fn new(
        tape: &Tape,
        is_live: &[bool],
        ranges: &mut [Interval],
        vars: &'a [Slot],
        basis: &'a Basis,
    ) -> Res<Models<'a>> {
        let mut own = Models { basis, vars, models: vec![Model::default(); ranges.len()] };
        for slot in (0..ranges.len()).filter(|&slot| is_live[slot]) {
            charge(2)?;
            if let Step::Atom(arg, ..) = tape.steps[slot] {
                own.sharpen(arg, ranges)?;
            }
            let plain = ranges[slot].meet(tape.enclose_step(slot, ranges));
            // A model whose error is as wide as the plain range says less than that.
            let model = own.of_step(tape, slot, ranges).filter(|model| {
                model.is_finite() && !(2.0 * model.error > plain.width() && model.error > 1e-13 * plain.magnitude())
            });
            ranges[slot] = model.as_ref().map_or(plain, |model| plain.meet(model.range(basis)));
            own.models[slot] = model.unwrap_or_else(|| Model::constant(plain));
        }
        Ok(own)
    }

    fn of_step(&self, tape: &Tape, slot: Slot, ranges: &[Interval]) -> Option<Model> {
        let (models, basis) = (&self.models, self.basis);
        let negated = |a: Slot| Model::linear([(&models[a], Interval::ONE.neg())].into_iter(), Interval::ZERO);
        Some(match tape.steps[slot] {
            Step::Variable => Model::coordinate(self.vars.iter().position(|&var| var == slot)?, ranges[slot], basis),
            Step::Sum(ref terms, constant) => {
                Model::linear(terms.iter().map(|&(arg, weight)| (&models[arg], weight)), constant)
            }
            Step::Product(a, b) => models[a].mul(&models[b], basis),
            Step::Curve(curve, a) => models[a].compose(curve, ranges[a], basis)?,
            Step::Abs(a) if ranges[a].low >= 0.0 => models[a].clone(),
            Step::Abs(a) if ranges[a].high <= 0.0 => negated(a),
            Step::Ite(condition, a, b)
                if ranges[condition] == TRUE || (ranges[condition] != FALSE && ranges[b].is_empty()) =>
            {
                models[a].clone()
            }
            Step::Ite(condition, a, b) if ranges[condition] == FALSE || ranges[a].is_empty() => models[b].clone(),
            Step::Ite(_, a, b) => models[a].join(&models[b], basis),
            Step::Constant(_) | Step::Abs(_) | Step::Floor(_) | Step::Atom(..) | Step::Junction { .. } => return None,
        })
    }

    fn sharpen(&self, slot: Slot, ranges: &mut [Interval]) -> Res<()> {
        let model = &self.models[slot];
        if model.is_finite() && model.coefficients.len() > 1 + self.vars.len() && ranges[slot].signs() == Signs::ALL {
            let sign = model.coefficients[0].signum();
            let lower = Parabola::below(model, sign, self.basis).narrow(&mut [])?;
            ranges[slot] = ranges[slot].meet(Interval { low: lower, high: f64::INFINITY }.mul(Interval::point(sign)));
        }
        Ok(())
    }

    fn limits(&self, atoms: &[(Slot, Signs)]) -> Vec<Limit<'_>> {
        let usable = atoms.iter().filter(|&&(slot, signs)| signs != Signs::NE && self.models[slot].is_finite());
        let limits = usable.map(|&(slot, signs)| Limit {
            model: &self.models[slot],
            sign: if signs.contains(1) { -1.0 } else { 1.0 },
            is_equation: signs == Signs::EQ,
            steepness: self.models[slot].coefficients.iter().skip(1).take(self.vars.len()).map(|own| own.abs()).sum(),
        });
        limits.filter(|limit| limit.model.coefficients.len() > 1).collect()
    }

    /// False if the atoms have no solution in the box. Otherwise it narrows the variables. With `by_coordinate`, each is
    /// also bounded by a linear program, which is Newton's method where the equations leave no freedom.
    pub fn narrow(&self, atoms: &[(Slot, Signs)], by_coordinate: bool, ranges: &mut [Interval]) -> Res<bool> {
        let (limits, mut coordinates) = (self.limits(atoms), vec![Interval::ball(1.0); self.vars.len()]);
        for limit in &limits {
            for sign in [limit.sign, -limit.sign].into_iter().take(1 + usize::from(limit.is_equation)) {
                if Parabola::below(limit.model, sign, self.basis).narrow(&mut coordinates)? > 0.0 {
                    return Ok(false);
                }
            }
        }
        if coordinates.iter().any(|own| own.is_empty())
            || (limits.len() > 1 && !self.combine(&limits, by_coordinate, &mut coordinates)?)
        {
            return Ok(false);
        }
        for (&var, own) in self.vars.iter().zip(coordinates) {
            let (middle, radius) = centred(ranges[var]);
            ranges[var] = if own.is_empty() {
                own
            } else {
                ranges[var].meet(own.mul(Interval::point(radius)).add(Interval::point(middle)))
            };
        }
        Ok(self.vars.iter().all(|&var| !ranges[var].is_empty()))
    }

    /// A linear program proposes multipliers. Whatever they are, the combination is at most zero at every solution, since
    /// no inequality is given the wrong sign.
    fn combine(&self, limits: &[Limit], by_coordinate: bool, coordinates: &mut [Interval]) -> Res<bool> {
        let count = self.vars.len();
        let limits: Vec<Limit> = limits.iter().copied().filter(|limit| limit.steepness > 1e-280).collect();
        let bounds: Vec<(f64, f64)> = coordinates.iter().map(|own| (own.low, own.high)).collect();
        let mut simplex = Simplex::new(&bounds, vec![0.0; count], ticks() + SIMPLEX_TICKS);
        let terms = |limit: &Limit| {
            let slopes = limit.model.coefficients[1..=count].iter().map(|own| limit.sign * own / limit.steepness);
            slopes.enumerate().filter(|(_, slope)| *slope != 0.0).collect::<Vec<_>>()
        };
        let mut slacks = Vec::new();
        for limit in &limits {
            let (low, high) = self.basis.spread(&limit.model.coefficients, 1 + count);
            let rest = Interval { low: low - limit.model.error, high: high + limit.model.error }
                .add(Interval::point(limit.model.coefficients[0]));
            let allowed = rest.mul(Interval::point(-limit.sign / limit.steepness));
            slacks.push(allowed.width());
            simplex.add(Constraint {
                terms: terms(limit),
                low: if limit.is_equation { allowed.low } else { f64::NEG_INFINITY },
                high: allowed.high,
            });
        }
        let is_possible =
            |multipliers: &Multipliers, direction: f64, objective: Option<usize>, coordinates: &mut [Interval]| {
                let weights =
                    multipliers.iter().filter_map(|&(row, weight)| Some((row.checked_sub(count)?, direction * weight)));
                let weights = weights
                    .chain(objective.map(|row| (row, 1.0)))
                    .filter(|&(row, weight)| weight > 0.0 || limits[row].is_equation);
                let weighted =
                    weights.map(|(row, weight)| (limits[row].model, weight * limits[row].sign / limits[row].steepness));
                let sum = Model::linear(
                    weighted.filter(|own| own.1.is_finite()).map(|(model, weight)| (model, Interval::point(weight))),
                    Interval::ZERO,
                );
                Ok(!sum.is_finite() || Parabola::below(&sum, 1.0, self.basis).narrow(coordinates)? <= 0.0)
            };
        match simplex.make_feasible() {
            Outcome::Infeasible(multipliers) => {
                return Ok(is_possible(&multipliers, 1.0, None, coordinates)?
                    && is_possible(&multipliers, -1.0, None, coordinates)?);
            }
            Outcome::Unfinished => return Ok(true),
            Outcome::Feasible => {}
        }
        let mut objectives: Vec<usize> = (0..limits.len()).filter(|&row| !limits[row].is_equation).collect();
        objectives.sort_by(|&a, &b| slacks[b].total_cmp(&slacks[a]));
        for row in objectives.into_iter().take(MAX_OBJECTIVES) {
            if simplex.minimise(&terms(&limits[row]))
                && !is_possible(&simplex.multipliers(), -1.0, Some(row), coordinates)?
            {
                return Ok(false);
            }
        }
        for (coordinate, direction) in
            (0..if by_coordinate { count } else { 0 }).flat_map(|own| [(own, 1.0), (own, -1.0)])
        {
            charge(5)?;
            let is_at_end = (simplex.point[coordinate]
                - if direction > 0.0 { bounds[coordinate].0 } else { bounds[coordinate].1 })
            .abs()
                < 1e-3;
            if !is_at_end
                && simplex.minimise(&[(coordinate, direction)])
                && !is_possible(&simplex.multipliers(), -1.0, None, coordinates)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// For each coordinate, its share in what keeps these models from being sharp.
    pub fn blame(&self, slots: impl Iterator<Item = Slot>) -> Vec<f64> {
        let mut shares = vec![0.0; self.vars.len()];
        for model in
            slots.map(|slot| &self.models[slot]).filter(|model| model.is_finite() && model.coefficients.len() > 1)
        {
            let mut own = vec![0.0; self.vars.len()];
            let (mut bent, mut straight) = (model.error, 0.0);
            for (coefficient, monomial) in model.coefficients.iter().zip(&self.basis.monomials).skip(1) {
                *if monomial.len() == 1 { &mut straight } else { &mut bent } += coefficient.abs();
                let weight = if monomial.len() == 1 { 0.02 } else { 1.0 };
                monomial.iter().for_each(|&coordinate| own[usize::from(coordinate)] += weight * coefficient.abs());
            }
            let weight = bent / (bent + straight) / own.iter().sum::<f64>();
            if weight.is_finite() {
                shares.iter_mut().zip(own).for_each(|(share, own)| *share += weight * own);
            }
        }
        shares
    }
}
