//! The text of a proof. Each variable, polynomial and proposition is defined just before its first use.

use super::encoding::Definition;
use super::trim::{Source, trim};
use super::{BoxStep, CellHints, Claim, Enclosure, Encoding, Extent, Level, Literal, Summand, Why, intervals, sums};
use crate::algebra::{Algebraic, Fraction, Int, Poly, Signs, Var, cache};
use crate::budget::{Res, charge, fault, recurse};
use crate::formula::Atom;
use crate::term::Undefined;
use rustc_hash::{FxHashMap, FxHashSet};

struct Writer<'a> {
    encoding: &'a Encoding,
    text: String,
    vars: FxHashMap<Var, usize>,
    polys: FxHashMap<Poly, usize>,
    claims: FxHashMap<Claim, usize>,
    factored: FxHashSet<Poly>,
    clauses: FxHashMap<Source, usize>,
    clause_count: usize,
}

/// The journal has to hold a refutation.
pub fn write(encoding: &Encoding) -> Res<String> {
    let mut writer = Writer {
        encoding,
        text: "(realist-proof 1\n".into(),
        vars: FxHashMap::default(),
        polys: FxHashMap::default(),
        claims: FxHashMap::default(),
        factored: FxHashSet::default(),
        clauses: FxHashMap::default(),
        clause_count: 0,
    };
    if encoding.undefined == Undefined::Exclude {
        writer.text += "undefined exclude\n";
    }
    for (source, hints) in trim(&encoding.journal)? {
        writer.derivation(source, &hints)?;
    }
    Ok(writer.text + ")\n")
}

fn name_text(name: &str) -> String {
    let byte_text = |byte: u8| match byte {
        b'!'..=b'~' if !b"%|\\".contains(&byte) => char::from(byte).into(),
        _ => format!("%{byte:02X}"),
    };
    format!("|{}|", name.bytes().map(byte_text).collect::<String>())
}

fn power_text(base: String, exponent: u32) -> String {
    if exponent == 1 { format!(" {base}") } else { format!(" {base}^{exponent}") }
}

impl Writer<'_> {
    fn line(&mut self, line: String) -> Res<()> {
        self.text += &line;
        self.text.push('\n');
        charge(line.len())
    }

    fn derivation(&mut self, source: Source, hints: &[Source]) -> Res<()> {
        let step = |step: usize| self.encoding.journal.steps.get_index(step).ok_or_else(|| fault("a step is missing"));
        let (clause, why) = match source {
            Source::Step(index) => step(index).map(|(clause, why)| (clause.to_vec(), why))?,
            Source::Unit(unit) => (vec![unit], &Why::Resolvent),
            Source::Empty => (vec![], &Why::Resolvent),
        };
        if let (Source::Unit(_), [only]) = (source, hints) {
            self.clauses.insert(source, self.clauses[only]);
            return Ok(());
        }
        let (literals, rule) = (self.literals(&clause)?, self.rule(&clause, why, hints)?);
        self.clause_count += 1;
        self.clauses.insert(source, self.clause_count);
        self.line(format!("c{}{literals} {rule}", self.clause_count))
    }

    fn rule(&mut self, clause: &[Literal], why: &Why, hints: &[Source]) -> Res<String> {
        let journal = &self.encoding.journal;
        let assumed = || clause.iter().filter_map(|&literal| journal.atom(!literal)).collect::<Vec<Atom>>();
        let missing = || fault("a lemma has no certificate");
        Ok(match why {
            Why::Asserted => "asserted".into(),
            Why::Gate(var) => format!("gate {}", self.claim(&Claim::Bool(*var))?),
            Why::Defined(var) => format!("defined {}", self.var(*var)?),
            Why::Congruent(first, second) => format!("congruent {} {}", self.var(*first)?, self.var(*second)?),
            Why::Resolvent => {
                hints.iter().fold("resolve".into(), |text, hint| text + &format!(" c{}", self.clauses[hint]))
            }
            Why::Arithmetic => format!("sum{}", self.sum(&sums::refuting(&assumed())?.ok_or_else(missing)?)?),
            Why::Substitution(poly, equations) => format!("sum{}", self.sum(&sums::of_substitution(poly, equations)?)?),
            Why::Sum(sum) => format!("sum{}", self.sum(sum)?),
            Why::Intervals => self.boxes(&intervals::refuting(&assumed())?.ok_or_else(missing)?)?,
            Why::Boxes(steps) => self.boxes(steps)?,
            Why::Cell(hints) => self.cell(hints)?,
        })
    }

    fn var(&mut self, var: Var) -> Res<String> {
        if !self.vars.contains_key(&var) {
            let definition = recurse(|| self.definition(var))?;
            self.vars.insert(var, self.vars.len() + 1);
            self.line(format!("x{} {definition}", self.vars.len()))?;
        }
        Ok(format!("x{}", self.vars[&var]))
    }

    fn definition(&mut self, var: Var) -> Res<String> {
        Ok(match &self.encoding.definitions[var as usize] {
            Definition::Real(name) => format!("real {}", name_text(name)),
            Definition::RealChoice(condition, then, otherwise) => {
                format!("ite{} {} {}", self.literals(&[*condition])?, self.fraction(then)?, self.fraction(otherwise)?)
            }
            Definition::Quotient(a, b) => format!("quotient {} {}", self.fraction(a)?, self.fraction(b)?),
            Definition::Radical(radicand, degree) => format!("radical {} {degree}", self.fraction(radicand)?),
            Definition::Bool(name) => format!("bool {}", name_text(name)),
            Definition::And(parts) => format!("and{}", self.literals(parts)?),
            &Definition::Choice(condition, then, otherwise) => {
                format!("ite{}", self.literals(&[condition, then, otherwise])?)
            }
        })
    }

    fn poly(&mut self, poly: &Poly) -> Res<String> {
        if !self.polys.contains_key(poly) {
            let mut terms = String::new();
            for (monomial, coefficient) in poly.terms() {
                terms += &format!(" {coefficient}");
                for (var, exponent) in monomial.powers().rev() {
                    terms += &power_text(self.var(var)?, exponent);
                }
            }
            self.polys.insert(poly.clone(), self.polys.len() + 1);
            self.line(format!("p{}{terms}", self.polys.len()))?;
        }
        Ok(format!("p{}", self.polys[poly]))
    }

    fn fraction(&mut self, fraction: &Fraction) -> Res<String> {
        Ok(format!("{} {}", self.poly(&fraction.num)?, fraction.den))
    }

    fn claim(&mut self, claim: &Claim) -> Res<usize> {
        if !self.claims.contains_key(claim) {
            let definition = match claim {
                Claim::True => "and".into(),
                Claim::Bool(var) => recurse(|| self.definition(*var))?,
                Claim::Sign(poly, sign) => format!("sign {} {}", self.poly(poly)?, Signs::of(*sign).symbol()),
                Claim::Root(poly, var, index, sign) => {
                    format!("root {} {} {} {index}", self.var(*var)?, Signs::of(*sign).symbol(), self.poly(poly)?)
                }
            };
            self.claims.insert(claim.clone(), self.claims.len() + 1);
            self.line(format!("b{} {definition}", self.claims.len()))?;
        }
        Ok(self.claims[claim])
    }

    fn literals(&mut self, literals: &[Literal]) -> Res<String> {
        let mut text = String::new();
        for &literal in literals {
            let number = self.claim(self.encoding.journal.claim(literal))?;
            text += &format!(" {}{number}", if literal.is_positive() { "" } else { "-" });
        }
        Ok(text)
    }

    fn powers(&mut self, powers: &[(Poly, u32)]) -> Res<String> {
        powers.iter().map(|(poly, exponent)| Ok(power_text(self.poly(poly)?, *exponent))).collect()
    }

    /// With the denominators cleared.
    fn sum(&mut self, sum: &[Summand]) -> Res<String> {
        let common = sum.iter().fold(Int::ONE, |common, summand| common.lcm(summand.weight.den()));
        let mut text = String::new();
        for Summand { weight, factors } in sum.iter().filter(|summand| !summand.weight.is_zero()) {
            text += &format!(" {}{}", weight.num() * &common.div_floor(weight.den()), self.powers(factors)?);
        }
        Ok(text)
    }

    fn boxes(&mut self, steps: &[BoxStep]) -> Res<String> {
        let mut text = String::from("box");
        for step in steps {
            charge(20)?;
            text += &match step {
                BoxStep::Split(var, signs, at) => format!(" {} {} {at}", self.var(*var)?, signs.symbol()),
                BoxStep::Leaf(Enclosure::Terms, sum) => format!(" terms{}", self.sum(sum)?),
                BoxStep::Leaf(Enclosure::Centre, sum) => format!(" centre{}", self.sum(sum)?),
                BoxStep::Leaf(Enclosure::Bernstein, sum) => format!(" bernstein{}", self.sum(sum)?),
            };
        }
        Ok(text)
    }

    fn cell(&mut self, hints: &CellHints) -> Res<String> {
        hints.factored.iter().try_for_each(|poly| self.factors(poly.primitive()))?;
        let mut text = format!("cell {}", self.var(hints.last)?);
        let lists = [("equation", hints.equation.as_slice()), ("ties", &hints.ties), ("witnesses", &hints.witnesses)];
        for (keyword, polys) in lists.into_iter().filter(|(_, polys)| !polys.is_empty()) {
            text += &format!(" {keyword}");
            for poly in polys {
                text += &format!(" {}", self.poly(poly)?);
            }
        }
        for level in &hints.levels {
            text += &format!(" {} {} {}", self.var(level.var)?, self.coordinate(level)?, self.extent(&level.extent)?);
        }
        Ok(text)
    }

    fn factors(&mut self, poly: Poly) -> Res<()> {
        if !self.factored.insert(poly.clone()) {
            return Ok(());
        }
        let factors = cache::factors(&poly)?;
        if matches!(factors[..], [] | [(_, 1)]) {
            return Ok(());
        }
        let powers = self.powers(&factors)?;
        self.line(format!("factors{powers}"))
    }

    fn coordinate(&mut self, Level { var, value, extent }: &Level) -> Res<String> {
        Ok(match (value, extent) {
            (Algebraic::Rational(value), _) => value.to_string(),
            (_, Extent::Section(poly, index)) => format!("root {} {index}", self.poly(poly)?),
            (Algebraic::Root(root), _) => {
                format!("root {} {}", self.poly(&Poly::from_dense(*var, root.poly()))?, root.index())
            }
        })
    }

    fn extent(&mut self, extent: &Extent) -> Res<String> {
        let mut bound = |poly: Option<&Poly>| poly.map_or(Ok("none".into()), |poly| self.poly(poly));
        Ok(match extent {
            Extent::Section(poly, _) => format!("section {}", bound(Some(poly))?),
            Extent::Sector(low, high) => format!("sector {} {}", bound(low.as_ref())?, bound(high.as_ref())?),
        })
    }
}
