//! Ranges of terms under the assertions, and pictures of them. The last check stays as it is.

use super::domains::LastResult;
use super::{Context, UnknownReason};
use crate::algebra::{Int, Rational, Var};
use crate::budget::{Res, Stop, ticks};
use crate::explore::{Problem, Request, Window, range, range_given};
use crate::formula::{Cut, IntervalSet};
use crate::lower::Vocabulary;
use crate::quantifiers::{Piece, Refusal, map_ends};
use crate::symbolic::Exact;
use crate::term::{TermId, Undefined};
use rustc_hash::FxHashMap;
use std::ops::Bound;
use std::time::Duration;

/// A condition, and the pieces of a range where it holds.
pub type GivenCase = (TermId, Vec<Piece<TermId>>);

impl Context {
    /// For each term, the values that it takes. An integer's pieces are runs of integers.
    pub fn ranges(&mut self, asked: &[TermId], spent: Duration) -> Res<Result<Vec<Vec<Piece<Exact>>>, Refusal>> {
        self.last_result = None;
        self.limited(spent, |context| {
            let (start, mut ranges) = (ticks(), Vec::new());
            for &term in asked {
                match context.range_under(term, context.options().undefined)? {
                    Ok(pieces) => ranges.push(pieces),
                    Err(refusal) => return Ok(Err(refusal)),
                }
            }
            context.last_result =
                Some(LastResult::Ranges(asked.iter().copied().zip(ranges.clone()).collect(), ticks() - start));
            Ok(Ok(ranges))
        })
    }

    pub(super) fn range_under(
        &mut self,
        term: TermId,
        undefined: Undefined,
    ) -> Res<Result<Vec<Piece<Exact>>, Refusal>> {
        let assertions = self.assertion_terms()?;
        if self.has_transcendental(&assertions) || self.terms.is_transcendental(term) {
            return self.transcendental_range(term, undefined);
        }
        let problem = Problem::new(&mut self.terms, &assertions, &[term], undefined, &self.decider)?;
        let pieces =
            |set: IntervalSet| set.intervals().iter().map(|cuts| piece(cuts, problem.targets[0].is_integer)).collect();
        Ok(range(&problem, &mut self.decider)?.map(pieces))
    }

    /// The values that the term takes for each case of the given constants.
    pub fn range_given(
        &mut self,
        term: TermId,
        given: &[TermId],
        spent: Duration,
    ) -> Res<Result<Vec<GivenCase>, Refusal>> {
        self.last_result = None;
        self.limited(spent, |context| {
            let assertions = context.assertion_terms()?;
            if context.has_transcendental(&assertions) || context.terms.is_transcendental(term) {
                return Ok(Err(
                    "a range with :given cannot be found for transcendental functions; get-qe may give its condition",
                ));
            }
            let terms = &mut context.terms;
            let mut problem =
                Problem::new(terms, &assertions, &[term], context.decider.options.undefined, &context.decider)?;
            let symbols = problem.lowering.symbols.iter().filter(|(symbol, _)| given.contains(symbol));
            let term_of: FxHashMap<Var, TermId> = symbols.map(|(&symbol, &var)| (var, terms.as_real(symbol))).collect();
            problem.allow_negative_elements(terms);
            let cases = match range_given(&problem, &term_of.keys().copied().collect::<Vec<_>>(), &context.decider)? {
                Ok(cases) => cases,
                Err(refusal) => return Ok(Err(refusal)),
            };
            let vocabulary = Vocabulary::new(terms, term_of, &[&problem.assertions[..], &problem.asked].concat())?;
            let (var, term_of, mut rows) = (problem.targets[0].var, |var: Var| vocabulary.term(var), Vec::new());
            for case in cases {
                let pieces = case
                    .pieces
                    .iter()
                    .map(|piece| map_ends(piece, |end| end.term(var, terms, &term_of)))
                    .collect::<Res<_>>()?;
                rows.push((vocabulary.formula(terms, &case.condition), pieces));
            }
            context.last_result = Some(LastResult::Solutions(vec![term]));
            Ok(Ok(rows))
        })
    }

    /// An SVG of the solutions in one or two numeric constants, with the model marked. What a limit leaves open is hatched.
    pub fn plot(&mut self, axes: &[TermId], window: Option<Window>) -> String {
        let values = self.values(axes).ok().and_then(Result::ok);
        let name = if self.optima().is_some_and(|optima| !optima.is_empty()) { "optimum" } else { "model" };
        let names: Vec<String> = axes.iter().map(|&axis| self.terms.name(axis).into()).collect();
        let request = Request {
            axes: &names,
            window,
            mark: values.map(|values| (values.iter().map(Exact::to_f64).collect(), name)),
        };
        let mut picture = request.blank();
        let drawn = self.limited(Duration::ZERO, |context| {
            let assertions = context.assertion_terms()?;
            if context.has_transcendental(&assertions) {
                let translated = context.exactly_translated(axes, context.options().undefined)?;
                return translated.map_or(Ok(()), |own| picture.fill_by_fibres(&own, &request, &context.decider));
            }
            picture.fill(
                &Problem::new(
                    &mut context.terms,
                    &assertions,
                    axes,
                    context.decider.options.undefined,
                    &context.decider,
                )?,
                &request,
                &mut context.decider,
            )
        });
        if let Err(stop) = drawn {
            log::warn!("the picture is not whole: {}", UnknownReason::from(stop));
            picture = if stop == Stop::Fault { request.blank() } else { picture };
        }
        self.last_result = Some(LastResult::Solutions(vec![]));
        picture.svg(&request)
    }
}

/// The cuts of an integer's piece lie just below its first value, and just below the one after its last.
fn piece((low, high): &(Cut, Cut), is_integer: bool) -> Piece<Exact> {
    let bound = |cut: &Cut, is_closed_above: bool| match cut {
        Cut::Beside(end, _) if is_integer && is_closed_above => {
            Bound::Included(Rational::from(end.floor() - &Int::ONE).into())
        }
        Cut::Beside(end, is_above) if *is_above == is_closed_above => Bound::Included(end.clone().into()),
        Cut::Beside(end, _) => Bound::Excluded(end.clone().into()),
        _ => Bound::Unbounded,
    };
    (bound(low, false), bound(high, true))
}
