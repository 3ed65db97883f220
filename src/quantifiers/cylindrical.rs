//! Cylindrical coverings for quantifiers, after Kremer and Nalbach, "Cylindrical Algebraic Coverings for
//! Quantifiers" (2022).
//!
//! Each sample's result is generalised to an interval, until the line is covered or a quantifier is decided.
//! At a parameter, the intervals are described by the signs of their bounding polynomials, with derivatives
//! added until those signs tell the results apart.
//!
//! A result holds on its whole interval because the polynomials that settled it keep their signs there. Relating the
//! ends of neighbouring intervals keeps them overlapping, so the covering lasts over the whole cell below.

use super::prenex::Prenex;
use crate::algebra::{Algebraic, Point, Poly, Sign, Signs, Var};
use crate::answer::Verdict;
use crate::budget::{Res, charge, recurse};
use crate::formula::{Cut, Formula, IntervalSet, Variables, simplify};
use crate::search::{Bounds, Invariance, Order, Projection, Sample};

/// Gives the result over a sample of the parameters, and what keeps it so. It also gets the matrix.
pub type Classifier<'a> = &'a mut dyn FnMut(&Formula, &mut Sample) -> Res<(Formula, Projection)>;

struct Covering<'c> {
    classifier: Option<Classifier<'c>>,
    matrix: Formula,
    /// Each variable with the result that decides its quantifier; `None` for a parameter.
    prefix: Vec<(Var, Option<bool>)>,
    sample: Sample,
    /// How many variables of the prefix a model has to give, and the last values that made it true.
    free: usize,
    witness: Point,
}

/// An interval on which the result is one formula, as long as the projection stays invariant.
struct Stretch {
    bounds: Bounds,
    cuts: (Cut, Cut),
    result: Formula,
    projection: Projection,
}

/// The variable order for a round of turns.
pub fn order(round: u32) -> Order {
    [Order::Brown, Order::Brown, Order::Degree, Order::Brown, Order::Input]
        .get(round as usize % 6)
        .copied()
        .unwrap_or(Order::Shuffled(round.into()))
}

pub fn eliminate(formula: &Formula, order: Order, fresh: &mut Variables) -> Res<Formula> {
    with_booleans(formula, &Covering::new(formula, order, None, fresh)?.explore()?.0)
}

/// A formula in the other variables that gives, wherever the quantifier-free one may hold, what the classifier says of `var`.
pub fn classify(formula: &Formula, var: Var, classifier: Classifier, fresh: &mut Variables) -> Res<Formula> {
    let mut covering = Covering::new(formula, Order::Brown, None, fresh)?;
    covering.prefix.retain(|&(own, _)| own != var);
    covering.classifier = Some(classifier);
    with_booleans(formula, &covering.explore()?.0)
}

/// Turns the reals that stand for the formula's Booleans back into those.
fn with_booleans(formula: &Formula, result: &Formula) -> Res<Formula> {
    let booleans: Vec<Var> =
        formula.nodes().filter_map(|node| if let Formula::Bool(var, _) = node { Some(*var) } else { None }).collect();
    result.map_literals(&mut |literal| {
        let Some(var) = literal.occurrences().find(|var| booleans.contains(var)) else { return Ok(literal.clone()) };
        let case = |value: bool| {
            Ok(Formula::and([
                Formula::Bool(var, value),
                literal.specialize(&Point::from_values([(var, i64::from(value).into())]))?,
            ]))
        };
        Ok(Formula::or([case(true)?, case(false)?]))
    })
}

pub fn decide(formula: &Formula, order: Order, fresh: &mut Variables) -> Res<Verdict> {
    let mut covering = Covering::new(formula, order, Some(true), fresh)?;
    if covering.explore()?.0 == Formula::FALSE {
        return Ok(Verdict::Unsat);
    }
    let mut point = Point::from_values(
        covering.prefix[..covering.free].iter().filter_map(|&(var, _)| Some((var, covering.witness.get(var)?.clone()))),
    );
    for node in formula.nodes() {
        if let Formula::Bool(var, _) = *node
            && point.get(var).is_some_and(|value| value.sign() < 0)
        {
            point.unset(var);
        }
    }
    Ok(Verdict::at(&point))
}

impl Covering<'_> {
    /// A Boolean becomes a real variable that is true when positive.
    fn new(formula: &Formula, order: Order, free_as: Option<bool>, fresh: &mut Variables) -> Res<Self> {
        let Prenex { free, blocks, matrix } = Prenex::new(formula, fresh)?;
        let matrix = matrix.map_literals(&mut |literal| match *literal {
            Formula::Bool(var, value) => Ok(Formula::atom(&Poly::var(var), if value { Signs::GT } else { Signs::LE })),
            _ => Ok(literal.clone()),
        })?;
        let arranged = order.arrange(&matrix);
        let within = |block: &[Var], decisive| {
            arranged.iter().filter(|var| block.contains(var)).map(|&var| (var, decisive)).collect::<Vec<_>>()
        };
        let mut prefix = within(&free, free_as);
        let free = prefix.len();
        prefix.extend(blocks.iter().enumerate().flat_map(|(i, block)| within(block, Some(i % 2 == 0))));
        Ok(Covering { classifier: None, matrix, prefix, sample: Sample::default(), free, witness: Point::default() })
    }

    /// The truth of the formula if the sample settles it, with the cheapest polynomials that show it.
    fn settled<'a>(&self, formula: &'a Formula) -> Res<Option<(bool, Vec<&'a Poly>)>> {
        charge(3)?;
        let point = self.sample.point();
        match formula {
            Formula::Const(value) => return Ok(Some((*value, vec![]))),
            Formula::Atom(atom) if atom.poly.vars().all(|var| point.has(var)) => {
                return Ok(Some((atom.holds_at(point)?, vec![&atom.poly])));
            }
            Formula::Atom(_) => return Ok(None),
            _ => {}
        }
        let is_and = formula.is_and();
        let cost = |polys: &[&Poly]| {
            polys
                .iter()
                .map(|poly| (poly.total_degree() as usize).pow(2) * poly.degrees().len().pow(2) + poly.len())
                .sum::<usize>()
        };
        let (mut all, mut decisive) = (Some(Vec::new()), None::<Vec<&Poly>>);
        for part in formula.children() {
            match recurse(|| self.settled(part))? {
                Some((value, polys)) if value == is_and => {
                    if let Some(all) = &mut all {
                        all.extend(polys);
                    }
                }
                Some((_, polys)) => decisive = decisive.into_iter().chain([polys]).min_by_key(|polys| cost(polys)),
                None => all = None,
            }
        }
        Ok(decisive.map(|polys| (!is_and, polys)).or(all.map(|polys| (is_and, polys))))
    }

    /// The result over the sample, as a formula in the open parameters, and what keeps it so.
    fn explore(&mut self) -> Res<(Formula, Projection)> {
        let level = self.sample.order().len();
        let (result, projection, is_leaf) = match self.settled(&self.matrix)? {
            Some((value, polys)) if !value || self.classifier.is_none() => {
                let mut projection = Projection::default();
                polys.into_iter().try_for_each(|poly| projection.add(poly, Invariance::Sign, &self.sample))?;
                (Formula::Const(value), projection, true)
            }
            _ if let Some(classifier) = self.classifier.as_mut().filter(|_| level == self.prefix.len()) => {
                return classifier(&self.matrix, &mut self.sample);
            }
            _ => recurse(|| self.cover(level)).map(|(result, projection)| (result, projection, false))?,
        };
        if result == Formula::TRUE && (level == self.free || (is_leaf && level < self.free)) {
            self.witness = self.sample.point().clone();
        }
        Ok((result, projection))
    }

    fn cover(&mut self, level: usize) -> Res<(Formula, Projection)> {
        let (var, decisive) = self.prefix[level];
        let (mut open, mut stretches) = (IntervalSet::all(), Vec::new());
        while let Some(value) = open.inner_points().min_by_key(Algebraic::complexity).or_else(|| open.simplest()) {
            self.sample.push(var, value);
            let (result, mut projection) = self.explore()?;
            let is_decisive = decisive.is_some_and(|decisive| result == Formula::Const(decisive));
            if is_decisive && self.prefix[..level].iter().all(|&(_, outer)| outer == decisive) {
                // This decides the whole formula, so nobody asks where else it holds.
                self.sample.pop();
                return Ok((result, Projection::default()));
            }
            let bounds = projection.bound(var, &mut self.sample)?;
            self.sample.pop();
            if is_decisive {
                return Ok((result, projection));
            }
            let cuts = bounds.cuts();
            open = open.intersect(&IntervalSet::between(cuts.0.clone(), cuts.1.clone()).complement());
            stretches.push(Stretch { bounds, cuts, result, projection });
        }
        let mut chain = shortest_chain(stretches);
        let mut projection = Projection::default();
        for pair in chain.windows(2) {
            if let ([_, Some(end)], [Some(start), _]) = (pair[0].bounds.ends(), pair[1].bounds.ends()) {
                projection.relate(&end.poly, &start.poly, var);
            }
        }
        chain.iter_mut().for_each(|stretch| projection.absorb(std::mem::take(&mut stretch.projection)));
        chain.reverse();
        chain.dedup_by(|lower, upper| lower.result == upper.result);
        chain.reverse();
        Ok((self.describe(var, &chain, &mut projection)?, projection))
    }

    /// A formula that agrees with each stretch's result up to that stretch's upper end.
    fn describe(&mut self, var: Var, chain: &[Stretch], projection: &mut Projection) -> Res<Formula> {
        if let [only] = chain {
            return Ok(only.result.clone());
        }
        let mut polys: Vec<Poly> =
            chain.iter().filter_map(|stretch| Some(stretch.bounds.ends()[1]?.poly.clone())).collect();
        let mut newest = polys.clone();
        let regions = loop {
            polys.sort();
            polys.dedup();
            let regions = self.regions(var, &polys, chain)?;
            if regions.iter().all(|a| regions.iter().all(|b| a.0 != b.0 || a.1 == b.1)) {
                break regions;
            }
            newest = newest.iter().map(|poly| poly.derivative(var)).filter(|poly| poly.has(var)).collect();
            for derivative in &newest {
                polys.extend(projection.factors_in(derivative, var, &self.sample)?);
            }
        };
        projection.keep_order(&polys, var, &mut self.sample)?;
        let mut cases: Vec<(Vec<Signs>, &Formula)> = Vec::new();
        for (signs, result) in regions.iter().filter(|region| *region.1 != Formula::FALSE) {
            let admits = |allowed: &[Signs], signs: &[Sign]| {
                allowed.iter().zip(signs).all(|(allowed, &sign)| allowed.contains(sign))
            };
            if cases.iter().any(|case| case.1 == *result && admits(&case.0, signs)) {
                continue;
            }
            let mut allowed: Vec<Signs> = signs.iter().map(|&sign| Signs::of(sign)).collect();
            for (i, extra) in (0..polys.len())
                .rev()
                .map(|i| (i, Signs::ALL))
                .chain((0..polys.len()).flat_map(|i| [(i, Signs::GE), (i, Signs::LE)]))
            {
                charge(regions.len())?;
                let old = allowed[i];
                allowed[i] = old | extra;
                if regions
                    .iter()
                    .any(|other| other.1 != *result && *other.1 != Formula::TRUE && admits(&allowed, &other.0))
                {
                    allowed[i] = old;
                }
            }
            cases.push((allowed, result));
        }
        let case = |(allowed, result): &(Vec<Signs>, &Formula)| {
            Formula::and(
                polys.iter().zip(allowed).map(|(poly, &signs)| Formula::atom(poly, signs)).chain([(*result).clone()]),
            )
        };
        simplify(&Formula::or(cases.iter().map(case)))
    }

    /// For each root of the polynomials and each interval between: their signs, and the result.
    fn regions<'a>(&mut self, var: Var, polys: &[Poly], chain: &'a [Stretch]) -> Res<Vec<(Vec<Sign>, &'a Formula)>> {
        let tables = polys.iter().map(|poly| self.sample.table(poly, var)).collect::<Res<Vec<_>>>()?;
        let mut roots: Vec<Algebraic> = tables.iter().flat_map(|table| table.roots.clone()).collect();
        roots.sort();
        roots.dedup();
        let between = (0..=roots.len())
            .map(|i| Algebraic::simplest_between(i.checked_sub(1).map(|i| &roots[i]), roots.get(i)).into());
        let samples: Vec<Algebraic> = between.chain(roots.iter().cloned()).collect();
        charge(20 * samples.len() * polys.len())?;
        let region = |value: &Algebraic| {
            let stretch = &chain[chain.partition_point(|stretch| stretch.cuts.1.is_below(value))];
            (tables.iter().map(|table| table.sign_in(table.region_of(value))).collect(), &stretch.result)
        };
        Ok(samples.iter().map(region).collect())
    }
}

/// The fewest stretches that cover the line, from left to right.
fn shortest_chain(mut stretches: Vec<Stretch>) -> Vec<Stretch> {
    let mut chain: Vec<Stretch> = Vec::new();
    loop {
        let reached = chain.last().map_or(&Cut::Bottom, |last| &last.cuts.1);
        let joins = |i: &usize| stretches[*i].cuts.0 <= *reached && *reached < stretches[*i].cuts.1;
        let Some(next) = (0..stretches.len()).filter(joins).max_by_key(|&i| &stretches[i].cuts.1) else { return chain };
        chain.push(stretches.swap_remove(next));
    }
}
