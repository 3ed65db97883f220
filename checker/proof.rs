//! Reads a proof line by line: its definitions, and the clauses that it derives.

use super::cell::Algebra;
use super::limits::{MAX_BYTES, Res, begin_step, charge, hold, require, room_for};
use super::line::{Line, count, named};
use super::numbers::{Signs, integer};
use super::options::Undefined;
use super::poly::{Poly, Var, monomial};
use super::problem::{Fraction, Lit, MAX_ROOT_DEGREE, Problem, Proposition, TRUE, Variable};
use super::script::Script;
use super::terms::{Op, Sort};
use super::values::{Evaluator, Known};
use std::collections::HashSet;
use std::io::{BufRead, Read};

pub const HEADER: &str = "(realist-proof";

pub struct Proof {
    pub problem: Problem,
    pub asserted: HashSet<Lit>,
    /// That each assertion has a value, if the script excludes undefined terms. A proof has to ask for these.
    domains: Option<Vec<Lit>>,
    /// Why the first assertion that could not be read was left out.
    pub unread: Option<String>,
    pub algebra: Algebra,
    /// Each holds in every model of the assertions.
    pub clauses: Vec<Vec<Lit>>,
    vars: Vec<Var>,
    polys: Vec<Poly>,
    literals: Vec<Lit>,
}

pub fn check(script: &Script, text: &mut dyn BufRead) -> Res<()> {
    let mut evaluator = Evaluator::new(&script.terms, None, script.options.undefined)?;
    // Constants are numbered as they were declared, so the order of a polynomial's terms does not depend on their use.
    for term in script.terms.all() {
        if let (Op::Constant(name), sort @ (Sort::Real | Sort::Int)) = (script.terms.op(term), script.terms.sort(term))
        {
            begin_step();
            evaluator.constant(name, sort)?;
        }
    }
    let (mut asserted, mut domains, mut unread, mut known) = (HashSet::new(), Vec::new(), None, Known::new());
    for &assertion in &script.assertions {
        begin_step();
        match evaluator.evaluate(assertion, &mut known) {
            Ok(meaning) => {
                asserted.insert(meaning.value.truth()?);
                domains.push(meaning.has_value);
            }
            Err(cause) => _ = unread.get_or_insert(cause),
        }
    }
    drop(known);
    let mut proof = Proof {
        problem: evaluator.problem,
        asserted,
        domains: (script.options.undefined == Undefined::Exclude).then_some(domains),
        unread,
        algebra: Algebra::default(),
        clauses: vec![],
        vars: vec![],
        polys: vec![],
        literals: vec![],
    };
    let (mut line, mut has_ended) = (String::new(), false);
    for number in 1_u64.. {
        line.clear();
        let at_line = |cause: String| format!("line {number}: {cause}");
        let length = text.take(MAX_BYTES).read_line(&mut line).map_err(|error| at_line(error.to_string()))?;
        if length == 0 {
            break;
        }
        if has_ended && line.trim().is_empty() {
            charge(100 + length)?;
            continue;
        }
        require(!has_ended, "there is text after the end").map_err(at_line)?;
        require((length as u64) < MAX_BYTES, "limit: a line is longer than 128 MiB").map_err(at_line)?;
        has_ended = proof.step(&line, number).map_err(at_line)?;
    }
    require(has_ended, "the proof is cut off: it lacks its last line")
}

impl Proof {
    /// Whether this is the end.
    fn step(&mut self, text: &str, number: u64) -> Res<bool> {
        begin_step();
        charge(100 + 10 * text.len())?;
        room_for(4 * text.len())?;
        let mut line = Line::new(text);
        let first = line.word()?;
        let is_next = |prefix: &str, defined: usize| first == format!("{prefix}{}", defined + 1);
        if number == 1 {
            require(first == HEADER && line.takes("1"), "this checker reads format 1 only")?;
        } else if number == 2 && first == "undefined" {
            line.expect("exclude")?;
            let domains = self.domains.take().ok_or("the proof excludes undefined terms, and the script does not")?;
            self.asserted.extend(domains);
        } else if is_next("c", self.clauses.len()) {
            let clause = self.clause(&mut line).map_err(|cause| format!("{first}: {cause}"))?;
            hold(6 + clause.capacity());
            self.clauses.push(clause);
        } else if is_next("b", self.literals.len()) {
            let lit = self.proposition(&mut line)?;
            self.literals.push(lit);
        } else if is_next("p", self.polys.len()) {
            let poly = self.polynomial(&mut line)?;
            self.polys.push(poly);
        } else if is_next("x", self.vars.len()) {
            let variable = self.variable(&mut line)?;
            self.vars.push(self.problem.variable(variable)?);
        } else if first == "factors" {
            self.factors(&mut line)?;
        } else {
            require(first == ")", "expected the next x, p, b or c, or factors, or )")?;
            require(self.clauses.last().is_some_and(Vec::is_empty), "the last clause is not empty")?;
        }
        hold(2);
        require(!line.has_more(), "the line goes on too long").map(|()| first == ")")
    }

    pub fn var(&self, line: &mut Line) -> Res<Var> {
        named(&self.vars, "x", line.word()?).copied()
    }

    pub fn poly(&self, line: &mut Line) -> Res<Poly> {
        let poly = named(&self.polys, "p", line.word()?)?;
        poly.charge().map(|()| poly.clone())
    }

    /// Polynomials with exponents, for as long as they follow.
    pub fn powers(&self, line: &mut Line) -> Res<Vec<(Poly, u32)>> {
        let mut powers = Vec::new();
        while line.is_at('p') {
            let (name, exponent) = line.power()?;
            powers.push((named(&self.polys, "p", name)?.clone(), exponent));
        }
        Ok(powers)
    }

    /// `7` is `b7`, and `-7` its negation.
    pub fn literal(&self, line: &mut Line) -> Res<Lit> {
        let word = line.word()?;
        let (number, sign) = word.strip_prefix('-').map_or((word, 1), |number| (number, -1));
        Ok(sign * named(&self.literals, "", number)?)
    }

    fn literals(&self, line: &mut Line) -> Res<Vec<Lit>> {
        std::iter::from_fn(|| line.is_at_number().then(|| self.literal(line))).collect()
    }

    fn fraction(&self, line: &mut Line) -> Res<Fraction> {
        Fraction::new(self.poly(line)?, integer(line.word()?)?)
    }

    fn variable(&self, line: &mut Line) -> Res<Variable> {
        Ok(match line.word()? {
            "real" => Variable::Declared(line.name()?),
            "ite" => Variable::Choice(self.literal(line)?, self.fraction(line)?, self.fraction(line)?),
            "quotient" => Variable::Quotient(self.fraction(line)?, self.fraction(line)?),
            "radical" => {
                let (radicand, degree) = (self.fraction(line)?, count(line.word()?)?);
                require((2..=MAX_ROOT_DEGREE).contains(&degree), "the degree of a root is not from 2 to 1,000")?;
                Variable::Radical(radicand, degree)
            }
            _ => return Err("expected real, ite, quotient or radical".into()),
        })
    }

    fn polynomial(&self, line: &mut Line) -> Res<Poly> {
        let mut terms = Vec::new();
        while line.has_more() {
            let (coefficient, mut powers) = (integer(line.word()?)?, Vec::new());
            while line.is_at('x') {
                let (name, exponent) = line.power()?;
                powers.push((*named(&self.vars, "x", name)?, exponent));
            }
            terms.push((monomial(powers)?, coefficient));
        }
        Ok(Poly::new(terms))
    }

    fn proposition(&mut self, line: &mut Line) -> Res<Lit> {
        match line.word()? {
            "bool" => self.problem.literal(Proposition::Declared(line.name()?)),
            "sign" => self.problem.atom(&self.poly(line)?, Signs::of(line.sign()?)),
            "root" => {
                let (var, sign, (poly, _)) = (self.var(line)?, line.sign()?, self.poly(line)?.normal()?);
                require(poly.degree(var) > 0, "the polynomial of a root lacks its variable")?;
                self.problem.literal(Proposition::Root(poly, var, count(line.word()?)?, sign))
            }
            "and" => self.problem.and(self.literals(line)?),
            "ite" => self.problem.choice(self.literal(line)?, self.literal(line)?, self.literal(line)?),
            _ => Err("expected bool, sign, root, and or ite".into()),
        }
    }

    /// Multiplies the factors out, so that a cell can take their product apart again.
    fn factors(&mut self, line: &mut Line) -> Res<()> {
        let (mut product, mut factors) = (Poly::constant(1), Vec::new());
        for (factor, exponent) in self.powers(line)? {
            require(factor.as_constant().is_none(), "a factor is constant")?;
            product = product.times(&factor.power(exponent)?)?;
            factors.push(factor.normal()?.0);
        }
        hold(10 + factors.len());
        self.algebra.factors.insert(product.normal()?.0, factors);
        Ok(())
    }

    fn clause(&mut self, line: &mut Line) -> Res<Vec<Lit>> {
        let mut clause = self.literals(line)?;
        clause.retain(|&lit| lit != -TRUE);
        clause.sort_unstable();
        clause.dedup();
        self.justify(&clause, line)?;
        Ok(clause)
    }
}
