//! To eliminate quantifiers, several methods take turns with growing allowances. Virtual substitution and cylindrical
//! coverings go first; what they do not finish at once is rewritten modulo its equations, and the others join in.

mod modulo;
mod sampling;
mod stepwise;
#[cfg(test)]
mod tests;

use super::FIRST_TICKS;
use super::cylindrical::{self, order};
use super::prenex::Prenex;
use super::substitution::Eliminator;
use crate::budget::{Outcome, Portfolio, Res, Stop, Turn, fault, recurse, run_for, try_for};
use crate::decide::Decider;
use crate::formula::{Formula, Variables, simplify};
use sampling::{Finding, Sampler};

/// One share of a round starts at this many ticks. A sampler has one share, and every other method two.
const SHARE_TICKS: u64 = 5 * FIRST_TICKS;

enum EliminationMethod {
    Sampling {
        sampler: Sampler,
        is_negated: bool,
    },
    /// Nested quantifiers of one kind as a single block, which lets outer equations go first.
    Merged(Formula),
    /// Nested quantifiers as far as they have been eliminated one by one.
    Stepwise(Formula),
    /// Virtual substitution and then a cylindrical covering, on the formula as it stands.
    Direct(Formula),
}

/// An equivalent formula without quantifiers.
pub fn eliminate(formula: &Formula, fresh: &mut Variables, decider: &mut Decider) -> Res<Formula> {
    let formula = simplify(formula)?;
    if !formula.has_quantifier() {
        return Ok(formula);
    }
    if let Some(result) = directly(&formula, Turn { round: 0, allowance: 2 * SHARE_TICKS }, fresh, decider)? {
        return Ok(result);
    }
    let formula = modulo::rewrite(&formula)?;
    let mut methods = try_for(u64::MAX, || later_methods(&formula, fresh))?.unwrap_or_default();
    if !formula.has_quantifier() {
        return Ok(formula);
    }
    methods.push((EliminationMethod::Direct(formula), 2));
    let ending =
        Portfolio::doubling(2 * SHARE_TICKS, 1..24).run(methods, |method, turn| method.take(turn, fresh, decider));
    ending?.map_err(fault)
}

fn directly(formula: &Formula, turn: Turn, fresh: &mut Variables, decider: &mut Decider) -> Res<Option<Formula>> {
    log::info!("eliminating for {} ticks", turn.allowance);
    let mut eliminator = Eliminator { fresh, decider, fallback: Some(order(turn.round)) };
    let substituted = run_for(turn.allowance, || eliminator.eliminate(formula)).map(Option::flatten);
    if let Ok(Some(_)) = substituted {
        return substituted;
    }
    match run_for(turn.allowance, || cylindrical::eliminate(formula, order(turn.round), fresh)) {
        Ok(covered) => covered.map(|result| simplify(&result)).transpose(),
        Err(Stop::TooLarge) if substituted.is_ok() => Ok(None),
        Err(stop) => Err(stop),
    }
}

/// The methods that join after the first round, as far as they apply, each with its share.
fn later_methods(formula: &Formula, fresh: &mut Variables) -> Res<Vec<(EliminationMethod, u64)>> {
    let (mut methods, mut merged) = (Vec::new(), None);
    let is_nested = formula.nodes().any(|node| {
        (node.is_and() || node.is_or()) && node.children().iter().any(|part| matches!(part, Formula::Quantified(_)))
    });
    for is_negated in [false, true] {
        let own = if is_negated { formula.negated() } else { formula.clone() };
        if let Some(sampler) = Sampler::new(&own, fresh)? {
            methods.insert(0, (EliminationMethod::Sampling { sampler, is_negated }, 1));
        }
        if let Prenex { blocks, matrix, .. } = Prenex::new(&own, fresh)?
            && let ([block], true) = (&blocks[..], is_nested)
        {
            let whole = Formula::quantified(true, block.clone(), simplify(&matrix)?);
            merged = Some(modulo::rewrite(&if is_negated { whole.negated() } else { whole })?);
        }
    }
    methods.extend(merged.map(|merged| (EliminationMethod::Merged(merged), 2)));
    methods.extend(is_nested.then(|| (EliminationMethod::Stepwise(formula.clone()), 2)));
    Ok(methods)
}

impl EliminationMethod {
    fn take(&mut self, turn: Turn, fresh: &mut Variables, decider: &mut Decider) -> Res<Outcome<Formula>> {
        let mut eliminator = Eliminator { fresh, decider, fallback: Some(order(turn.round)) };
        let result = match self {
            Self::Direct(formula) => return directly(formula, turn, fresh, decider).map(Outcome::from),
            Self::Merged(merged) => try_for(turn.allowance, || eliminator.eliminate(merged))?.flatten(),
            Self::Stepwise(remaining) => try_for(turn.allowance, || stepwise::eliminate(remaining, &mut eliminator))?,
            Self::Sampling { sampler, is_negated } => {
                let result = match try_for(turn.allowance, || sampler.run(fresh, decider))? {
                    Some(Finding::Points(points)) => points,
                    Some(Finding::Flat(equations, rest)) => {
                        Formula::and([equations, recurse(|| eliminate(&rest, fresh, decider))?])
                    }
                    Some(Finding::Nothing) => return Ok(Outcome::GaveUp("the samples suggest nothing")),
                    None => return Ok(Outcome::Paused),
                };
                log::info!("eliminated by sampling");
                Some(if *is_negated { result.negated() } else { result })
            }
        };
        Ok(result.map(|result| simplify(&result)).transpose()?.into())
    }
}
