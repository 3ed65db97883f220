//! A Gröbner basis modulo one prime, by Faugère's F4 (1999) with the criteria of Gebauer and Möller (1988).
//!
//! Nothing rests on its being a basis. It proposes the solutions, which are checked, and its trace is the plan of the
//! proof that there are no others.

use super::power::{MAX_DEGREE, Power};
use super::trace::{Arithmetic, Coefficients, MacaulayRow, Reducers, Round, Step};
use crate::algebra::{Field, Int, Monomial, Poly, Var};
use crate::budget::{Res, Stop, charge, count_ticks, fault, reserve};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::cmp::Reverse;

/// A system may have this many complex solutions, counted with their multiplicities.
const MAX_SOLUTIONS: usize = 600;
/// The matrices that one basis keeps may have this many entries together.
const MAX_ENTRIES: usize = 20_000_000;

/// Terms in descending order.
pub type Input = Vec<(Power, Int)>;
type Powers = IndexSet<Power, FxBuildHasher>;

struct Pair {
    lcm: Power,
    members: [usize; 2],
}

pub struct Basis {
    pub field: Field,
    pub variables: usize,
    pub rounds: Vec<Round>,
    pub polys: Coefficients<u64>,
    /// The monomials of each polynomial.
    supports: Vec<Vec<Power>>,
    /// The polynomials whose leading monomials are minimal.
    active: Vec<usize>,
    pairs: Vec<Pair>,
    /// New polynomials whose pairs are not formed yet, the next one last.
    arrivals: Vec<usize>,
    /// Inputs that no round has taken yet.
    waiting: Vec<usize>,
    /// Inputs that are taken, from the last, only while there are too many solutions.
    pub spare: Vec<usize>,
    /// Whether the top-degree terms of some row have cancelled, leaving lower ones.
    pub has_fall: bool,
    entries: usize,
}

/// Rows, with a pivot for each monomial in them that the basis can reduce.
pub struct Matrix {
    pub columns: Vec<Power>,
    pub pivots: Vec<Option<MacaulayRow>>,
    pub rows: Vec<Vec<u32>>,
    entries: usize,
}

/// `vars` gives the variable at each position, and has all of the polynomial's. Its degree is within the limit.
pub fn as_input(poly: &Poly, vars: &[Var]) -> Res<Input> {
    let mut terms = Vec::new();
    for (monomial, coefficient) in poly.terms() {
        charge(20)?;
        let mut power = Power::ONE;
        for (var, exponent) in monomial.powers() {
            let position =
                vars.iter().position(|&own| own == var).ok_or_else(|| fault("a variable has no position"))?;
            power = power.times(&Power::of(position, exponent as u8));
        }
        terms.push((power, coefficient.clone()));
    }
    terms.sort_by_key(|(power, _)| Reverse(*power));
    Ok(terms)
}

pub fn as_poly(input: &Input, vars: &[Var]) -> Poly {
    count_ticks(input.len() * (5 + vars.len()));
    let monomial = |power: &Power| {
        let factors = vars.iter().enumerate().map(|(position, &var)| Monomial::power(var, power.exponent(position)));
        factors.fold(Monomial::one(), |product, factor| product.times(&factor))
    };
    Poly::from_terms(input.iter().map(|(power, c)| (monomial(power), c.clone())).collect())
}

impl Matrix {
    /// Ends each row in one more column. A 1 there keeps count of the factors that the row gets multiplied by.
    pub fn count_factors(&mut self) {
        self.rows.iter_mut().for_each(|row| row.push(self.columns.len() as u32));
        self.pivots.push(None);
    }
}

pub fn coefficients<A: Arithmetic>(arithmetic: &A, inputs: &[Input]) -> Coefficients<A::Number> {
    inputs.iter().map(|input| input.iter().map(|(_, c)| arithmetic.number(c)).collect()).collect()
}

impl Basis {
    pub fn new(field: Field, variables: usize, inputs: &[Input], spare: Vec<usize>) -> Basis {
        Basis {
            field,
            variables,
            rounds: vec![],
            polys: coefficients(&field, inputs),
            supports: inputs.iter().map(|input| input.iter().map(|(power, _)| *power).collect()).collect(),
            active: vec![],
            pairs: vec![],
            arrivals: vec![],
            waiting: (0..inputs.len()).filter(|input| !spare.contains(input)).collect(),
            spare,
            has_fall: false,
            entries: 0,
        }
    }

    /// The number and the monomials of each polynomial of the basis.
    pub fn members(&self) -> impl Iterator<Item = (usize, &[Power])> {
        self.active.iter().map(|&poly| (poly, &self.supports[poly][..]))
    }

    fn lead(&self, poly: usize) -> &Power {
        &self.supports[poly][0]
    }

    /// Completes the basis, and gives the monomials that it cannot reduce, unless there are too many. 1 comes first.
    pub fn complete(&mut self) -> Res<Option<Vec<Power>>> {
        loop {
            while let Some(&poly) = self.arrivals.last() {
                charge(self.pairs.len() / 2 + self.active.len() * 12)?;
                self.insert(poly);
                self.arrivals.pop();
            }
            let of_pairs = self.pairs.iter().map(|pair| pair.lcm.degree());
            if let Some(degree) = of_pairs.chain(self.waiting.iter().map(|&input| self.lead(input).degree())).min() {
                self.round(degree)?;
                continue;
            }
            let staircase = self.staircase()?;
            if staircase.is_some() || self.spare.is_empty() {
                return Ok(staircase);
            }
            self.waiting.extend(self.spare.pop());
        }
    }

    fn staircase(&self) -> Res<Option<Vec<Power>>> {
        let leads = || self.active.iter().map(|&poly| self.lead(poly));
        if !(0..self.variables).all(|i| leads().any(|lead| lead.exponent(i) == lead.degree())) {
            return Ok(None);
        }
        let is_reduced = |power: &Power| !leads().any(|lead| lead.divides(power));
        let mut found = Powers::from_iter(Some(Power::ONE).filter(is_reduced));
        let mut next = 0;
        while let Some(&power) = found.get_index(next) {
            charge(self.variables * (2 + self.active.len() / 6))?;
            found.extend((0..self.variables).map(|i| power.times(&Power::of(i, 1))).filter(is_reduced));
            if found.len() > MAX_SOLUTIONS {
                return Ok(None);
            }
            next += 1;
        }
        Ok(Some(found.into_iter().collect()))
    }

    fn multiple(&self, poly: usize, lead: &Power) -> Vec<Power> {
        let factor = lead.over(self.lead(poly));
        self.supports[poly].iter().map(|power| power.times(&factor)).collect()
    }

    /// Faugère's symbolic preprocessing. `given` are polynomials that have to be the pivots of some monomials.
    pub fn matrix(&self, given: &[(Power, usize)], rows: impl Iterator<Item = Vec<Power>>) -> Res<Matrix> {
        let (mut powers, mut entries) = (Powers::from_iter(given.iter().map(|(power, _)| *power)), 0);
        let mut enter = |powers: &mut Powers, row: Vec<Power>| {
            charge(3 + 2 * row.len())?;
            entries += row.len();
            if powers.len() + row.len() > powers.capacity() {
                reserve(powers.capacity() * 200 + entries * 8)?;
            }
            if self.entries + entries + 50 * powers.len() > MAX_ENTRIES {
                return Err(Stop::TooLarge);
            }
            Ok(row.into_iter().map(|power| powers.insert_full(power).0 as u32).collect::<Vec<u32>>())
        };
        let mut rows = rows.map(|row| enter(&mut powers, row)).collect::<Res<Vec<_>>>()?;
        let mut by_length = self.active.clone();
        by_length.sort_by_key(|&poly| (self.supports[poly].len(), Reverse(poly)));
        let mut reducers = Vec::new();
        while let Some(&power) = powers.get_index(reducers.len()) {
            charge(1 + by_length.len() / 8)?;
            let divisor = || by_length.iter().copied().find(|&poly| self.lead(poly).divides(&power));
            reducers.push(match given.get(reducers.len()).map(|(_, poly)| *poly).or_else(divisor) {
                Some(poly) => Some((poly, enter(&mut powers, self.multiple(poly, &power))?)),
                None => None,
            });
        }
        charge(powers.len() * 12 + entries / 8)?;
        let mut order: Vec<usize> = (0..powers.len()).collect();
        order.sort_unstable_by_key(|&index| Reverse(&powers[index]));
        let mut column_of = vec![0; order.len()];
        (0..).zip(&order).for_each(|(column, &index)| column_of[index] = column);
        rows.iter_mut().flatten().for_each(|index| *index = column_of[*index as usize]);
        let pivot = |&index: &usize| {
            let (source, indices) = reducers[index].take()?;
            Some(MacaulayRow { source, columns: indices.into_iter().map(|index| column_of[index as usize]).collect() })
        };
        let pivots = order.iter().map(pivot).collect();
        Ok(Matrix { columns: order.iter().map(|&index| powers[index]).collect(), pivots, rows, entries })
    }

    /// Takes all pairs and inputs of one degree. Nothing changes unless it gets through.
    fn round(&mut self, degree: u32) -> Res<()> {
        if degree > MAX_DEGREE {
            return Err(Stop::TooLarge);
        }
        charge(10 + 4 * self.pairs.len())?;
        let selected = self.pairs.iter().filter(|pair| pair.lcm.degree() == degree);
        let mut halves: Vec<(Power, usize)> = selected.flat_map(|pair| pair.members.map(|m| (pair.lcm, m))).collect();
        halves.sort_by_key(|&(lcm, poly)| (lcm, self.supports[poly].len(), poly));
        halves.dedup();
        let (mut given, mut wanted) = (Vec::new(), Vec::new());
        for same_lead in halves.chunk_by(|a, b| a.0 == b.0) {
            given.push(same_lead[0]);
            wanted.extend(&same_lead[1..]);
        }
        let inputs = self.waiting.iter().map(|&input| (*self.lead(input), input));
        wanted.extend(inputs.filter(|(lead, _)| lead.degree() == degree));
        let mut matrix = self.matrix(&given, wanted.iter().map(|(lead, poly)| self.multiple(*poly, lead)))?;
        let rows = std::mem::take(&mut matrix.rows).into_iter().zip(&wanted);
        let rows = rows.map(|(columns, &(_, source))| MacaulayRow { source, columns: columns.into() }).collect();

        let known = self.polys.len();
        let (round, mut new) = self.eliminate(&mut matrix, rows).inspect_err(|_| self.polys.truncate(known))?;
        for step in &round.steps {
            self.supports.push(step.result.iter().map(|&column| matrix.columns[column as usize]).collect());
            self.entries += 14 * step.result.len();
        }
        self.entries += matrix.entries;
        self.rounds.push(round);
        self.pairs.retain(|pair| pair.lcm.degree() != degree);
        self.waiting.retain(|&input| self.supports[input][0].degree() != degree);
        new.sort_by_key(|&poly| *self.lead(poly));
        self.has_fall |= new.iter().any(|&poly| self.lead(poly).degree() < degree);
        self.arrivals = new;
        Ok(())
    }

    /// The steps to a reduced echelon form, and the new polynomials that they end in.
    fn eliminate(&mut self, matrix: &mut Matrix, rows: Vec<MacaulayRow>) -> Res<(Round, Vec<usize>)> {
        let (old_pivots, width) = (matrix.pivots.clone(), matrix.columns.len());
        let (mut steps, mut is_used, mut leads) = (Vec::new(), vec![false; width], Vec::new());
        let mut take = |row: MacaulayRow, keeps_lead: bool, pivots: &mut [Option<MacaulayRow>]| {
            let (first, mut used) = (row.columns[0] + u32::from(keeps_lead), Vec::new());
            let (values, reducers) = (&self.polys[row.source], Reducers { pivots, polys: &self.polys });
            let entries = Arithmetic::reduce(&self.field, (&row.columns, values), first, &reducers, &mut used)?;
            let Some(&(lead, _)) = entries.first() else { return Ok(None) };
            reserve(steps.len() * entries.len() * 64)?;
            used.into_iter().for_each(|column| is_used[column as usize] = true);
            let result: std::sync::Arc<[u32]> = entries.iter().map(|(column, _)| *column).collect();
            pivots[lead as usize] = Some(MacaulayRow { source: self.polys.len(), columns: result.clone() });
            self.polys.push(entries.into_iter().map(|(_, value)| value).collect());
            steps.push(Step { row, keeps_lead, result });
            Ok(Some(lead as usize))
        };
        for row in rows {
            leads.extend(take(row, false, &mut matrix.pivots)?);
            if let Some(&constant) = leads.last().filter(|&&lead| matrix.columns[lead] == Power::ONE) {
                leads = vec![constant];
                break;
            }
        }
        leads.sort_by_key(|&lead| Reverse(lead));
        for &lead in &leads {
            let is_reducible =
                |row: &&MacaulayRow| row.columns[1..].iter().any(|&c| matrix.pivots[c as usize].is_some());
            if let Some(row) = matrix.pivots[lead].as_ref().filter(is_reducible).cloned() {
                take(row, true, &mut matrix.pivots)?;
            }
        }
        let new = leads.iter().filter_map(|&lead| Some(matrix.pivots[lead].as_ref()?.source)).collect();
        let pivots = old_pivots.into_iter().flatten().filter(|pivot| is_used[pivot.columns[0] as usize]).collect();
        Ok((Round { width, pivots, steps }, new))
    }

    fn insert(&mut self, poly: usize) {
        let (lead, supports) = (*self.lead(poly), &self.supports);
        if lead == Power::ONE {
            (self.active, self.pairs, self.waiting) = (vec![poly], vec![], vec![]);
            return;
        }
        let lcm_with = |other: usize| lead.lcm(&supports[other][0]);
        self.pairs.retain(|pair| !lead.divides(&pair.lcm) || pair.members.iter().any(|&m| lcm_with(m) == pair.lcm));
        let shares_a_variable = |other: usize| lcm_with(other).degree() < lead.degree() + supports[other][0].degree();
        let mut candidates: Vec<_> =
            self.active.iter().map(|&other| (lcm_with(other), shares_a_variable(other), other)).collect();
        candidates.sort_unstable();
        let mut minimal: Vec<Power> = Vec::new();
        for (lcm, is_needed, other) in candidates {
            if !minimal.iter().any(|smaller| smaller.divides(&lcm)) {
                minimal.push(lcm);
                self.pairs.extend(is_needed.then_some(Pair { lcm, members: [other, poly] }));
            }
        }
        self.active.retain(|&other| !lead.divides(&supports[other][0]));
        self.active.push(poly);
    }
}
