//! Proves a refutation again, by methods that keep a journal.
//!
//! The usual plan gives no account of its simplifier or of virtual substitution. So a proof starts afresh from the
//! assertions, with a plainer simplifier, and the engines that can say why each of their lemmas holds take turns.

mod simplify;
mod split;
mod substitute;

use super::Decider;
use super::plan::{FEW_VARIABLES, SearchMethod, dynamic, fixed};
use super::preprocess::SubstitutionDepth;
use super::turns::{outcome_of, portfolio};
use crate::answer::Verdict;
use crate::budget::{Res, Stop, fault, run_for};
use crate::formula::{Formula, Variables};
use crate::proof::{self, Encoding, Journal, Literal};
use crate::search::squares::Squares;
use crate::search::{BoxCover, Engine, Linearization, Mcsat, Order};

/// A method whose engine has refuted the formula without a proof gets this many times its share.
const FAVOUR: u64 = 4;
pub const OUT_OF_SCOPE: &str = "no proof: the refutation needs integers, functions, quantifiers or a number that is no \
                            radical, or a transcendental function, and proofs cover none of these";
const NOT_FOUND: &str = "no proof: none of the engines that can write one has found a refutation";

/// The methods in the order of their turns, each with its share of a round.
fn plan(formula: &Formula, decider: &Decider) -> Vec<(SearchMethod, u64)> {
    if formula.atoms().all(|atom| atom.poly.is_linear()) {
        return vec![(SearchMethod::Linearization(SubstitutionDepth::Sparse), 1)];
    }
    let (small, seed) = (u64::from(formula.real_vars().len() <= FEW_VARIABLES), decider.options.seed);
    let mut methods = vec![
        (dynamic(Order::Degree, SubstitutionDepth::Deep), 4),
        (SearchMethod::Linearization(SubstitutionDepth::Sparse), 4 - 2 * small),
        (SearchMethod::Boxes, 4),
        (dynamic(Order::Shuffled(seed), SubstitutionDepth::Deep), 2),
        (dynamic(Order::Input, SubstitutionDepth::Sparse), 2),
        (fixed(Order::Degree), 1 + small),
        (SearchMethod::Squares, 2 + 2 * small),
        (fixed(Order::Brown), small),
    ];
    methods.retain(|&(_, share)| share > 0);
    for (_, share) in methods.iter_mut().filter(|(method, _)| method.engine().name() == decider.statistics.engine) {
        *share *= FAVOUR;
    }
    methods
}

fn start(method: SearchMethod, formula: &Formula, fresh: Variables) -> Res<Box<dyn Engine>> {
    Ok(match method {
        SearchMethod::Mcsat(strategy, _) => Box::new(Mcsat::logging(formula, strategy)?),
        SearchMethod::Linearization(_) => Box::new(Linearization::logging(formula, fresh)?),
        SearchMethod::Boxes => Box::new(BoxCover::new(formula)),
        SearchMethod::Squares => Box::new(Squares::logging(formula)),
        _ => return Err(fault("a method that keeps no journal is in the plan for a proof")),
    })
}

fn formula_of(clauses: &[Vec<Literal>], journal: &Journal) -> Formula {
    let disjunction = |clause: &Vec<Literal>| Formula::or(clause.iter().map(|&literal| journal.formula(literal)));
    Formula::and(clauses.iter().map(disjunction))
}

/// The text of a proof that the assertions have no model, or why there is none.
pub fn prove(mut encoding: Encoding, decider: &Decider) -> Res<Result<String, &'static str>> {
    let clauses = proof::clauses_of(&mut encoding)?;
    let fresh = Variables::after(encoding.var_count());
    if !refute(clauses, &mut encoding.journal, &fresh, decider)? {
        return Ok(Err(if encoding.is_relaxed { OUT_OF_SCOPE } else { NOT_FOUND }));
    }
    proof::write(&encoding).map(Ok)
}

/// Whether the journal now holds a refutation.
fn refute(clauses: Vec<Vec<Literal>>, journal: &mut Journal, fresh: &Variables, decider: &Decider) -> Res<bool> {
    let clauses = simplify::simplify(clauses, SubstitutionDepth::Sparse, journal)?;
    let sparse = formula_of(&clauses, journal);
    if let Formula::Const(value) = sparse {
        return Ok(!value);
    }
    log::info!("proving: {} variables, size {}", sparse.vars().len(), sparse.size());
    let mut deep = None;
    let methods = plan(&sparse, decider).into_iter().map(|(method, share)| ((method, None), share));
    let ending = portfolio(sparse.size()).run(methods, |(method, engine), turn| {
        if method.depth() == SubstitutionDepth::Deep && deep.is_none() {
            deep = Some(match simplify::simplify(clauses.clone(), SubstitutionDepth::Deep, journal) {
                Err(Stop::TooLarge) => sparse.clone(),
                other => formula_of(&other?, journal),
            });
        }
        let formula = deep.as_ref().filter(|_| method.depth() == SubstitutionDepth::Deep).unwrap_or(&sparse);
        let engine: &mut Box<dyn Engine> = match engine {
            Some(engine) => engine,
            empty => empty.insert(start(*method, formula, fresh.clone())?),
        };
        let slice = match run_for(turn.allowance, || engine.run()) {
            Err(Stop::TooLarge) => Ok(Some(Verdict::GaveUp(NOT_FOUND))),
            slice => slice,
        };
        outcome_of(slice, |verdict| {
            if verdict.is_unsat() {
                log::info!("proved by {method:?}");
                journal.absorb(engine.take_journal()?)?;
            }
            Ok(verdict.is_unsat())
        })
    });
    Ok(ending?.unwrap_or(false))
}
