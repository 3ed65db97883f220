//! The search for parameters together with the multipliers that prove their duties.
//!
//! A stage fixes the degree of the identities and the kind of their multipliers. A few stages take turns. One without a
//! solution says nothing about the formula, and the next takes its place.

use super::MAX_PRODUCT_TERMS;
use super::cases::Case;
use super::encoding::Weights;
use super::problem::Problem;
use super::products::Products;
use super::putinar::{Chosen, Putinar};
use crate::algebra::Point;
use crate::answer::Verdict;
use crate::budget::{Res, Stop, run_for, ticks};
use crate::decide::Decider;
use crate::search::squares::handelman;

/// The degree of the identities goes this far past that of the duties.
const EXTRA_DEGREE: u32 = 2;
/// Duties of a higher degree get identities of this one.
const MAX_DEGREE: u32 = 12;
/// This many stages take turns at one time.
const STAGES_AT_ONCE: usize = 3;
/// A stage's first turn has this many ticks, and each later one twice as many.
const FIRST_STAGE_TICKS: u64 = 500_000;
const NO_MULTIPLIERS: &str = "no multipliers are found";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Products(u32, Weights),
    Squares(u32, Chosen),
}

/// The stages in the order of their start.
fn plan(problem: &Problem, cases: &[Case]) -> Vec<Stage> {
    let premises = cases.iter().flat_map(|case| case.fixed.iter().chain(&case.open));
    let own = premises.map(|premise| problem.degree_in_states(&premise.poly)).fold(1, u32::max).min(MAX_DEGREE);
    let mut lower = vec![1, own.min(2), own];
    lower.dedup();
    // Farkas' lemma is complete for linear premises.
    let higher: Vec<u32> = if own > 1 { (own + 1..=own + EXTRA_DEGREE).collect() } else { vec![] };
    let products = |degrees: &[u32], weights| degrees.iter().map(|&degree| Stage::Products(degree, weights)).collect();
    let squares = |degree: u32| vec![Stage::Squares(degree, Chosen::Conclusions), Stage::Squares(degree, Chosen::All)];
    let even = own.next_multiple_of(2);
    let mut stages: Vec<Stage> = [
        products(&lower, Weights::Unit),
        squares(even),
        products(&lower, Weights::Wide),
        products(&lower, Weights::Free),
        products(&higher, Weights::Unit),
        squares(even + 2),
        products(&higher, Weights::Free),
    ]
    .concat();
    let has_ratios = cases.iter().any(|case| case.open.len() > 1);
    stages.retain(|stage| match *stage {
        Stage::Products(degree, weights) => weights == Weights::Unit || has_ratios || degree > own,
        Stage::Squares(_, chosen) => problem.is_linear && own > 1 && (chosen == Chosen::Conclusions || has_ratios),
    });
    stages
}

enum Search {
    Products(Box<Products>),
    Squares(Box<Putinar>),
}

struct Turn {
    stage: Stage,
    search: Option<Search>,
    spent: u64,
}

impl Turn {
    fn run(&mut self, problem: &Problem, cases: &[Case], decider: &Decider) -> Res<Verdict<Point>> {
        let search = match (&mut self.search, self.stage) {
            (Some(search), _) => search,
            (empty, Stage::Products(degree, weights)) => {
                empty.insert(Search::Products(Box::new(Products::new(problem, cases, degree, weights, decider))))
            }
            (empty, Stage::Squares(degree, chosen)) => {
                empty.insert(Search::Squares(Box::new(Putinar::new(problem, cases, degree, chosen)?)))
            }
        };
        let candidate = match search {
            Search::Products(search) => search.run(problem, cases)?,
            Search::Squares(search) => search.run(problem, cases)?,
        };
        Ok(candidate.map_or(Verdict::GaveUp(NO_MULTIPLIERS), Verdict::Sat))
    }
}

pub struct Multipliers<'a> {
    problem: &'a Problem,
    decider: Decider,
    /// The duties that are split into `cases` so far.
    split: usize,
    cases: Vec<Case>,
    /// The stages that have not failed, once all duties are split.
    turns: Option<Vec<Turn>>,
}

impl<'a> Multipliers<'a> {
    pub fn new(problem: &'a Problem, decider: &Decider) -> Multipliers<'a> {
        Multipliers { problem, decider: decider.complete_helper(), split: 0, cases: vec![], turns: None }
    }

    /// Keeps the cases that some parameters could fail.
    fn split_duties(&mut self) -> Res<()> {
        while let Some(duty) = self.problem.duties.get(self.split) {
            let mut possible = Vec::new();
            for case in Case::all_of(duty, self.problem)? {
                if !handelman::refutes(&case.fixed, 1, MAX_PRODUCT_TERMS)? {
                    possible.push(case);
                }
            }
            self.cases.extend(possible);
            self.split += 1;
        }
        Ok(())
    }

    /// Never `Unsat`. When its slice of ticks ends, it can be run again.
    pub fn run(&mut self) -> Res<Verdict> {
        match self.split_duties() {
            Err(Stop::TooLarge) => return Ok(Verdict::GaveUp(NO_MULTIPLIERS)),
            result => result?,
        }
        let unstarted = |stage| Turn { stage, search: None, spent: 0 };
        let turns =
            self.turns.get_or_insert_with(|| plan(self.problem, &self.cases).into_iter().map(unstarted).collect());
        loop {
            // Each stage gets half the time of the one before it.
            let running = turns.iter_mut().take(STAGES_AT_ONCE).enumerate();
            let Some((i, turn)) = running.min_by_key(|(i, turn)| (turn.spent + FIRST_STAGE_TICKS) << i) else {
                return Ok(Verdict::GaveUp(NO_MULTIPLIERS));
            };
            let start = ticks();
            let result = run_for(FIRST_STAGE_TICKS + turn.spent, || turn.run(self.problem, &self.cases, &self.decider));
            turn.spent += ticks() - start;
            match result {
                Ok(Some(Verdict::Sat(candidate))) => {
                    log::info!("multipliers by {:?}, after {} ticks", turn.stage, turn.spent);
                    return Ok(self.problem.answer(&candidate));
                }
                Ok(Some(_)) | Err(Stop::TooLarge) => {
                    log::info!("no multipliers by {:?}, after {} ticks", turn.stage, turn.spent);
                    turns.remove(i);
                }
                Ok(None) => {}
                Err(stop) => return Err(stop),
            }
        }
    }
}
