//! The rules. Each shows that a clause holds in every model of the assertions.

use super::assumptions::Assumptions;
use super::boxes::{Interval, Region};
use super::cell::{self, Description, Extent};
use super::limits::{Res, begin_step, charge, require, room_for};
use super::line::{Line, count, named};
use super::numbers::{Signs, integer, rational, sign_of};
use super::point::{Point, Root};
use super::poly::{Poly, Var};
use super::problem::{Fraction, Lit, Proposition, TRUE, Variable};
use super::proof::Proof;
use std::collections::HashSet;

/// Whether assuming the ascending clause false makes the literal false.
fn falsifies(clause: &[Lit], lit: Lit) -> bool {
    lit == -TRUE || clause.binary_search(&lit).is_ok()
}

/// Whether the clause follows from one of these by adding literals.
fn weakens(clause: &[Lit], known: &[Vec<Lit>]) -> bool {
    let is_trivial = clause.iter().any(|&lit| falsifies(clause, -lit));
    is_trivial || known.iter().any(|own| own.iter().all(|&lit| falsifies(clause, lit)))
}

impl Proof {
    pub fn justify(&mut self, clause: &[Lit], line: &mut Line) -> Res<()> {
        let rule = line.word()?;
        let result = match rule {
            "asserted" => self.asserted(clause),
            "gate" => self.gate(clause, line),
            "defined" => self.defined(clause, line),
            "congruent" => self.congruent(clause, line),
            "resolve" => self.resolve(clause, line),
            "sum" => self.sum(clause, line),
            "box" => self.boxes(clause, line),
            "cell" => self.cell(clause, line),
            _ => return Err("expected a literal or a rule".into()),
        };
        result.map_err(|cause| format!("{rule}: {cause}"))
    }

    fn asserted(&self, clause: &[Lit]) -> Res<()> {
        match &self.unread {
            _ if clause.iter().chain([&-TRUE]).any(|lit| self.asserted.contains(lit)) => Ok(()),
            Some(cause) => Err(format!("the script does not assert this, or in a way that cannot be read: {cause}")),
            None => Err("the script does not assert this".into()),
        }
    }

    /// The clauses that tie a connective to its parts.
    fn gate(&self, clause: &[Lit], line: &mut Line) -> Res<()> {
        let gate = self.literal(line)?.abs();
        let follows = match self.problem.proposition(gate) {
            Proposition::And(parts) => {
                let has_part = clause.iter().any(|lit| parts.binary_search(lit).is_ok());
                let denies_all = || parts.iter().all(|&part| falsifies(clause, -part));
                (falsifies(clause, -gate) && has_part) || (falsifies(clause, gate) && denies_all())
            }
            &Proposition::Choice(condition, then, otherwise) => {
                let ties = |(unless, part): (Lit, Lit)| [vec![unless, -gate, part], vec![unless, gate, -part]];
                weakens(clause, &[(-condition, then), (condition, otherwise)].map(ties).concat())
            }
            _ => false,
        };
        require(follows || weakens(clause, &[]), "the clause is not one of the connective's")
    }

    fn compare(&mut self, a: &Fraction, b: &Fraction, signs: Signs) -> Res<Lit> {
        self.problem.atom(&a.against(b)?, signs)
    }

    fn definition(&self, line: &mut Line) -> Res<(Fraction, Variable)> {
        let var = self.var(line)?;
        let variable = &self.problem.variables.all()[var];
        variable.charge()?;
        Ok((Fraction::whole(Poly::var(var)), variable.clone()))
    }

    /// What the theory says of an `ite`, and of a quotient or a radical within its domain.
    fn defined(&mut self, clause: &[Lit], line: &mut Line) -> Res<()> {
        let ((own, variable), zero) = (self.definition(line)?, Fraction::constant(0));
        let clauses = match variable {
            Variable::Choice(condition, then, otherwise) => vec![
                vec![-condition, self.compare(&own, &then, Signs::ZERO)?],
                vec![condition, self.compare(&own, &otherwise, Signs::ZERO)?],
            ],
            Variable::Quotient(dividend, divisor) => {
                let is_exact = self.compare(&own.times(&divisor)?, &dividend, Signs::ZERO)?;
                vec![vec![self.compare(&divisor, &zero, Signs::ZERO)?, is_exact]]
            }
            Variable::Radical(radicand, degree) => {
                let is_exact = self.compare(&own.power(degree)?, &radicand, Signs::ZERO)?;
                let is_outside = self.compare(&radicand, &zero, Signs::of(-1))?;
                let is_negative = self.compare(&own, &zero, Signs::of(-1))?;
                match degree % 2 {
                    0 => vec![vec![is_outside, is_exact], vec![is_outside, -is_negative]],
                    _ => vec![vec![is_exact]],
                }
            }
            _ => vec![],
        };
        require(weakens(clause, &clauses), "the clause is not part of the variable's definition")
    }

    /// An operator gives equal results for equal arguments, outside its domain too.
    fn congruent(&mut self, clause: &[Lit], line: &mut Line) -> Res<()> {
        let ((first, first_variable), (second, second_variable)) = (self.definition(line)?, self.definition(line)?);
        let arguments = match (first_variable, second_variable) {
            (Variable::Quotient(a, b), Variable::Quotient(c, d)) => vec![(a, c), (b, d)],
            (Variable::Radical(a, m), Variable::Radical(b, n)) if m == n => vec![(a, b)],
            _ => return Err("the variables are not results of one operator".into()),
        };
        let mut congruence = vec![self.compare(&first, &second, Signs::ZERO)?];
        for (a, b) in arguments {
            congruence.push(-self.compare(&a, &b, Signs::ZERO)?);
        }
        require(weakens(clause, &[congruence]), "the clause is not the congruence")
    }

    /// Unit propagation: each hint has one literal left that is not false, until one has none.
    fn resolve(&self, clause: &[Lit], line: &mut Line) -> Res<()> {
        let mut is_false: HashSet<Lit> = clause.iter().copied().chain([-TRUE]).collect();
        let mut is_refuted = weakens(clause, &[]);
        while line.has_more() {
            let hint = named(&self.clauses, "c", line.word()?)?;
            charge(10 * hint.len())?;
            let mut left = hint.iter().filter(|lit| !is_false.contains(lit));
            match (left.next(), left.next()) {
                (None, _) => is_refuted = true,
                (Some(&unit), None) => _ = is_false.insert(-unit),
                _ => require(is_refuted, "a hint has two literals that are not false")?,
            }
        }
        require(is_refuted, "the hints lead to no contradiction")
    }

    /// A sum of products, multiplied out, and the signs that the assumptions leave it by the rules of signs.
    fn combination(&self, assumed: &Assumptions, line: &mut Line) -> Res<(Poly, Signs)> {
        let (mut summands, mut signs) = (Vec::new(), Signs::ZERO);
        while line.is_at_number() {
            let weight = integer(line.word()?)?;
            let (mut own, mut product) = (Signs::of(sign_of(&weight)), Poly::constant(weight));
            for (factor, exponent) in self.powers(line)? {
                own = own.times(assumed.signs(&factor)?.power(exponent));
                product = product.times(&factor.power(exponent)?)?;
            }
            signs = signs.plus(own);
            summands.push(product);
        }
        Ok((Poly::new(summands.iter().flat_map(Poly::terms).cloned().collect()), signs))
    }

    /// The sum is the zero polynomial, but by its signs it cannot be zero.
    fn sum(&self, clause: &[Lit], line: &mut Line) -> Res<()> {
        let (total, signs) = self.combination(&Assumptions::against(clause, &self.problem)?, line)?;
        require(total.is_zero(), "the sum is not the zero polynomial")?;
        require(!signs.has(0), "the assumptions allow the sum to be zero")
    }

    /// A tree of splits, in preorder. On the box of each leaf, a sum cannot have a sign that the assumptions leave it.
    fn boxes(&self, clause: &[Lit], line: &mut Line) -> Res<()> {
        let assumed = Assumptions::against(clause, &self.problem)?;
        let mut region = Region::default();
        // For each split above the box: the range before it, and the second half if that is still to do.
        let mut splits: Vec<(Var, Interval, Option<Option<Interval>>)> = Vec::new();
        // How many splits are above the outermost empty box, within which all leaves hold.
        let mut empty_from: Option<usize> = None;
        loop {
            let half = if line.is_at('x') {
                let (var, relation) = (self.var(line)?, line.word()?);
                require(["<", "<=", ">", ">="].contains(&relation), "expected <, <=, > or >=")?;
                let [below, above] = region.halves(var, rational(line.word()?)?, ["<=", ">"].contains(&relation))?;
                let (first, second) = if relation.starts_with('<') { (below, above) } else { (above, below) };
                splits.push((var, region.get(var), Some(second)));
                room_for(100 * splits.len())?;
                first
            } else {
                self.leaf(&assumed, empty_from.is_none().then_some(&region), line)?;
                while let Some((var, before, _)) = splits.pop_if(|(_, _, second)| second.is_none()) {
                    region.set(var, before);
                }
                empty_from = empty_from.filter(|&depth| depth < splits.len());
                let Some((_, _, second)) = splits.last_mut() else { return Ok(()) };
                second.take().flatten()
            };
            match half {
                Some(range) => region.set(splits[splits.len() - 1].0, range),
                None => empty_from = empty_from.or(Some(splits.len())),
            }
        }
    }

    /// The box is `None` if it is empty.
    fn leaf(&self, assumed: &Assumptions, region: Option<&Region>, line: &mut Line) -> Res<()> {
        begin_step();
        let enclose = match line.word()? {
            "terms" => Region::signs_by_terms,
            "centre" => Region::signs_by_centre,
            "bernstein" => Region::signs_by_bernstein,
            _ => return Err("expected a split, terms, centre or bernstein".into()),
        };
        let (total, signs) = self.combination(assumed, line)?;
        let possible = region.map_or(Ok(Signs::NONE), |region| enclose(region, &total))?;
        require(possible.and(signs) == Signs::NONE, "a bound does not exclude its box")
    }

    fn cell(&mut self, clause: &[Lit], line: &mut Line) -> Res<()> {
        let last = self.var(line)?;
        let equation = line.takes("equation").then(|| self.normal(line)).transpose()?;
        let (ties, witnesses) = (self.list("ties", line)?, self.list("witnesses", line)?);
        let (mut sample, mut levels) = (Point::default(), Vec::new());
        while line.has_more() {
            let var = self.var(line)?;
            let value = self.coordinate(&mut sample, var, line)?;
            sample.push(var, value)?;
            levels.push((var, self.extent(line)?));
        }
        require(levels.iter().all(|(var, _)| *var != last), "the last variable has a value")?;
        let assumed = Assumptions::against(clause, &self.problem)?;
        cell::refute(Description { last, equation, ties, witnesses, sample, levels }, &assumed, &mut self.algebra)
    }

    fn normal(&self, line: &mut Line) -> Res<Poly> {
        Ok(self.poly(line)?.normal()?.0)
    }

    fn list(&self, keyword: &str, line: &mut Line) -> Res<Vec<Poly>> {
        let is_given = line.takes(keyword);
        std::iter::from_fn(|| (is_given && line.is_at('p')).then(|| self.normal(line))).collect()
    }

    fn coordinate(&self, sample: &mut Point, var: Var, line: &mut Line) -> Res<Root> {
        if !line.takes("root") {
            return Ok(Root::exactly(rational(line.word()?)?));
        }
        let roots = sample.roots(&self.poly(line)?, var)?.unwrap_or_default();
        roots.into_iter().nth(count(line.word()?)?).ok_or("a coordinate names a root that does not exist".into())
    }

    fn extent(&self, line: &mut Line) -> Res<Extent> {
        if line.takes("section") {
            return self.normal(line).map(Extent::Section);
        }
        line.expect("sector")?;
        let mut bound = || (!line.takes("none")).then(|| self.normal(line)).transpose();
        Ok(Extent::Sector(bound()?, bound()?))
    }
}
