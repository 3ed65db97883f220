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
use crate::budget::{Res, Stop, recurse, run_for, try_for};
use crate::decide::Decider;
use crate::formula::simplify::simplify;
use crate::formula::{Formula, Variables};
use sampling::{Finding, Sampler};

/// The methods that join after the first round, as far as they apply.
#[derive(Default)]
struct LaterMethods {
    /// Each with whether it samples the negation.
    samplers: Vec<(Sampler, bool)>,
    /// Nested quantifiers of one kind as a single block, which lets outer equations go first.
    merged: Option<Formula>,
    /// Nested quantifiers as far as they have been eliminated one by one.
    remaining: Option<Formula>,
}

/// An equivalent formula without quantifiers.
pub fn eliminate(formula: &Formula, fresh: &mut Variables, decider: &mut Decider) -> Res<Formula> {
    let mut formula = simplify(formula)?;
    let mut later_methods = LaterMethods::default();
    for round in 0..24 {
        if round == 1 {
            formula = modulo::rewrite(&formula)?;
            later_methods = try_for(u64::MAX, || LaterMethods::new(&formula, fresh))?.unwrap_or_default();
        }
        if !formula.has_quantifier() {
            return Ok(formula);
        }
        let allowance = (10 * FIRST_TICKS) << round;
        log::info!("eliminating for {allowance} ticks");
        if let Some(result) = later_methods.take_turns(round, allowance, fresh, decider)? {
            return simplify(&result);
        }
        let mut eliminator = Eliminator { fresh, decider, fallback: Some(order(round)) };
        let substituted = run_for(allowance, || eliminator.eliminate(&formula));
        if let Ok(Some(Some(result))) = substituted {
            return Ok(result);
        }
        match (run_for(allowance, || cylindrical::eliminate(&formula, order(round), fresh)), substituted) {
            (Ok(Some(result)), _) => return simplify(&result),
            (Ok(None), _) | (Err(Stop::TooLarge), Ok(_)) => {}
            (Err(stop), _) => return Err(stop),
        }
    }
    Err(Stop::Timeout)
}

impl LaterMethods {
    fn new(formula: &Formula, fresh: &mut Variables) -> Res<LaterMethods> {
        let mut later_methods = LaterMethods::default();
        let is_nested = formula.nodes().any(|node| {
            (node.is_and() || node.is_or()) && node.children().iter().any(|part| matches!(part, Formula::Quantified(_)))
        });
        for is_negated in [false, true] {
            let own = if is_negated { formula.negated() } else { formula.clone() };
            later_methods.samplers.extend(Sampler::new(&own, fresh)?.map(|sampler| (sampler, is_negated)));
            if let Prenex { blocks, matrix, .. } = Prenex::new(&own, fresh)?
                && let ([block], true) = (&blocks[..], is_nested)
            {
                let merged = Formula::quantified(true, block.clone(), simplify(&matrix)?);
                later_methods.merged = Some(modulo::rewrite(&if is_negated { merged.negated() } else { merged })?);
            }
        }
        later_methods.remaining = is_nested.then(|| formula.clone());
        Ok(later_methods)
    }

    fn take_turns(
        &mut self,
        round: u32,
        allowance: u64,
        fresh: &mut Variables,
        decider: &mut Decider,
    ) -> Res<Option<Formula>> {
        for i in (0..self.samplers.len()).rev() {
            let (sampler, is_negated) = &mut self.samplers[i];
            let result = match try_for(allowance / 2, || sampler.run(fresh, decider))? {
                Some(Finding::Points(points)) => points,
                Some(Finding::Flat(equations, rest)) => {
                    Formula::and([equations, recurse(|| eliminate(&rest, fresh, decider))?])
                }
                Some(Finding::Nothing) => {
                    self.samplers.remove(i);
                    continue;
                }
                None => continue,
            };
            log::info!("eliminated by sampling");
            return Ok(Some(if *is_negated { result.negated() } else { result }));
        }
        let mut eliminator = Eliminator { fresh, decider, fallback: Some(order(round)) };
        if let Some(merged) = &self.merged
            && let Some(Some(result)) = try_for(allowance, || eliminator.eliminate(merged))?
        {
            log::info!("eliminated in one block");
            return Ok(Some(result));
        }
        let Some(remaining) = &mut self.remaining else { return Ok(None) };
        try_for(allowance, || stepwise::eliminate(remaining, &mut eliminator))
    }
}
