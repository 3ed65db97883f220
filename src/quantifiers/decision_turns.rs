//! Multipliers, instances, a game between two solvers, virtual substitution and cylindrical coverings take turns with
//! growing allowances; the last is complete. `--jobs` deals them out to threads.

use super::FIRST_TICKS;
use super::cylindrical::{self, order};
use super::game::Game;
use super::substitution::Eliminator;
use super::synthesis::{Instances, Multipliers, Problem, truth_by_multipliers};
use crate::answer::{Solution, Verdict};
use crate::budget::{Ending, Portfolio, Res, Stop, Turn, deal, run_for, try_for};
use crate::decide::{Decider, outcome_of, timed};
use crate::formula::{Formula, Variables, simplify};

/// Decides a formula whose free variables are existential.
pub fn decide(formula: &Formula, fresh: &Variables, decider: &mut Decider) -> Res<Verdict<Solution>> {
    if !formula.has_quantifier() {
        return decider.decide(formula, fresh);
    }
    decider.statistics.engine = "quantifiers";
    let mut helper = decider.complete_helper();
    helper.options.jobs = decider.options.jobs;
    let verdict = timed(&mut decider.statistics.search, || pre_answer(formula, fresh, &mut helper))?;
    decider.standard_answer(formula, fresh, verdict)
}

/// The truth of a formula without free variables, as the exact check of a model needs it. Only where no verified
/// identities show it does it rest on a search.
pub fn is_true(closed: &Formula, fresh: &Variables, decider: &Decider) -> Res<bool> {
    if let Some(truth) = truth_by_multipliers(closed, fresh)? {
        return Ok(truth);
    }
    log::info!("no multipliers check a quantified part of the model, so it is decided");
    match decide(closed, fresh, &mut decider.complete_helper())? {
        Verdict::GaveUp(_) => Err(Stop::TooLarge),
        verdict => Ok(!verdict.is_unsat()),
    }
}

fn pre_answer(formula: &Formula, fresh: &Variables, decider: &mut Decider) -> Res<Verdict> {
    let formula = simplify(formula)?;
    for case in formula.disjuncts() {
        let verdict =
            if case.has_quantifier() { decide_case(case, fresh, decider)? } else { decider.pre_answer(case, fresh)? };
        if !matches!(verdict, Verdict::Unsat) {
            return Ok(verdict);
        }
    }
    Ok(Verdict::Unsat)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum QuantifierMethod {
    Game,
    Multipliers,
    Instances,
    Substitution,
    Covering,
}

/// The methods in the order of their turns, each with its share of a round.
fn plan(formula: &Formula, problem: Option<&Problem>) -> Vec<(QuantifierMethod, u64)> {
    use QuantifierMethod::{Covering, Game, Instances, Multipliers, Substitution};
    let is_linear = formula.atoms().all(|atom| atom.poly.is_linear());
    match problem {
        _ if is_linear => vec![(Game, 24), (Substitution, 1)],
        // Linear states are projected cheaply, and the game ends.
        Some(problem) if problem.is_template() && problem.degree() == 1 => {
            vec![(Multipliers, 2), (Game, 4), (Instances, 1), (Substitution, 2), (Covering, 1)]
        }
        Some(problem) if problem.is_template() => {
            vec![(Multipliers, 4), (Instances, 2), (Game, 1), (Substitution, 1), (Covering, 1)]
        }
        Some(_) => vec![(Game, 1), (Substitution, 1), (Multipliers, 1), (Covering, 1), (Instances, 1)],
        None => vec![(Game, 1), (Substitution, 1), (Covering, 1)],
    }
}

fn decide_case(formula: &Formula, fresh: &Variables, decider: &Decider) -> Res<Verdict> {
    let is_linear = formula.atoms().all(|atom| atom.poly.is_linear());
    let problem = if is_linear { None } else { Problem::new(formula, fresh)? };
    let methods = plan(formula, problem.as_ref());
    let play = |hand: &[_]| Race::new(formula, fresh, problem.as_ref(), decider).run(hand);
    let ending = deal(&methods, decider.options.jobs, play)?;
    Ok(ending.unwrap_or_else(Verdict::GaveUp))
}

/// What the methods keep from turn to turn. Each starts at its first turn.
struct Race<'a> {
    formula: &'a Formula,
    fresh: Variables,
    problem: Option<&'a Problem>,
    decider: Decider,
    game: Option<Game>,
    multipliers: Option<Multipliers<'a>>,
    instances: Option<Instances<'a>>,
    eliminated: Option<Formula>,
}

impl<'a> Race<'a> {
    fn new(formula: &'a Formula, fresh: &Variables, problem: Option<&'a Problem>, decider: &Decider) -> Race<'a> {
        let (fresh, decider) = (fresh.clone(), decider.complete_helper());
        Race { formula, fresh, problem, decider, game: None, multipliers: None, instances: None, eliminated: None }
    }

    fn run(mut self, hand: &[(QuantifierMethod, u64)]) -> Ending<Verdict> {
        Portfolio::doubling(FIRST_TICKS, 0..32).run(hand.iter().copied(), |&mut method, turn| {
            log::debug!("{method:?} on quantifiers for {} ticks", turn.allowance);
            outcome_of(self.take(method, turn), |verdict| {
                log::info!("quantifiers decided by {method:?}");
                Ok(verdict)
            })
        })
    }

    /// One turn; `None` if the method wants another.
    fn take(&mut self, method: QuantifierMethod, Turn { round, allowance }: Turn) -> Res<Option<Verdict>> {
        match (method, self.problem) {
            (QuantifierMethod::Game, _) => {
                let game = match &mut self.game {
                    Some(game) => game,
                    empty => empty.insert(Game::new(self.formula, &mut self.fresh)?),
                };
                try_for(allowance, || game.play())
            }
            (QuantifierMethod::Multipliers, Some(problem)) => run_for(allowance, || {
                self.multipliers.get_or_insert_with(|| Multipliers::new(problem, &self.decider)).run()
            }),
            (QuantifierMethod::Instances, Some(problem)) => run_for(allowance, || {
                self.instances.get_or_insert_with(|| Instances::new(problem, &self.decider)).run()
            }),
            (QuantifierMethod::Multipliers | QuantifierMethod::Instances, None) => {
                Ok(Some(Verdict::GaveUp("the quantifiers alternate")))
            }
            (QuantifierMethod::Substitution, _) => self.substitute(allowance),
            // Another order of the variables may stay within the size limits.
            (QuantifierMethod::Covering, _) => {
                match run_for(allowance, || cylindrical::decide(self.formula, order(round), &mut self.fresh)) {
                    Err(Stop::TooLarge) if round <= 8 => Ok(None),
                    result => result,
                }
            }
        }
    }

    fn substitute(&mut self, allowance: u64) -> Res<Option<Verdict>> {
        if self.eliminated.is_none() {
            let mut eliminator = Eliminator { fresh: &mut self.fresh, decider: &mut self.decider, fallback: None };
            let Some(eliminated) = try_for(allowance, || eliminator.eliminate(self.formula))? else { return Ok(None) };
            self.eliminated = eliminated;
        }
        let Some(rest) = &self.eliminated else { return Ok(Some(Verdict::GaveUp("a degree is above two"))) };
        try_for(2 * allowance, || self.decider.pre_answer(rest, &self.fresh))
    }
}
