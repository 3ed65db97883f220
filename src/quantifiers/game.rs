//! Quantifiers as a game, after Bjørner and Janota, "Playing with Quantified Satisfaction" (2015).
//!
//! One solver holds the matrix and one its negation. They move in turn, block by block, each keeping the
//! truth of the atoms that earlier blocks settle. A loser's core is projected along the last model, by a
//! single test point a variable, and the loser avoids that region from then on.
//!
//! A projected region implies that the opponent has a move that leads to the loser's core. So avoiding it takes away
//! no winning move, and a player without a move has lost.

use super::prenex::Prenex;
use crate::algebra::{Point, Signs, Var};
use crate::answer::{TestPoint, Verdict};
use crate::budget::{Res, charge};
use crate::formula::{Atom, Formula, IntervalSet, Theory, Variables, simplify};
use crate::search::{Incremental, LinearSolver, Mcsat, Strategy};
use crate::vs::elimination_set::EliminationSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub struct Game {
    /// The existential player, then the universal one.
    players: [Box<dyn Incremental>; 2],
    blocks: FxHashMap<Var, usize>,
    free: Vec<Var>,
    /// Each literal with the block that settles it.
    literals: IndexMap<Formula, usize, FxBuildHasher>,
    turn: usize,
    model: Point,
}

impl Game {
    pub fn new(formula: &Formula, fresh: &mut Variables) -> Res<Game> {
        let Prenex { free, blocks, matrix } = Prenex::new(formula, fresh)?;
        let is_linear = matrix.atoms().all(|atom| atom.poly.is_linear());
        let player = |goal: &Formula| -> Res<Box<dyn Incremental>> {
            if !is_linear {
                return Ok(Box::new(Mcsat::new(goal, Strategy::default())?));
            }
            let mut solver = LinearSolver::new();
            solver.assert(goal)?;
            Ok(Box::new(solver))
        };
        let bound = blocks.iter().enumerate().flat_map(|(i, block)| block.iter().map(move |&var| (var, i)));
        let blocks = free.iter().map(|&var| (var, 0)).chain(bound).collect();
        let players = [player(&matrix)?, player(&matrix.negated())?];
        let mut game = Game { players, blocks, free, literals: IndexMap::default(), turn: 0, model: Point::default() };
        game.register(&matrix);
        Ok(game)
    }

    fn block_of(&self, formula: &Formula) -> usize {
        formula.occurrences().map(|var| self.blocks[&var]).max().unwrap_or(0)
    }

    fn register(&mut self, formula: &Formula) {
        for literal in formula.nodes().filter(|node| node.is_literal()) {
            self.literals.insert(literal.clone().min(literal.negated()), self.block_of(literal));
        }
    }

    pub fn play(&mut self) -> Res<Verdict> {
        loop {
            let mut settled = Vec::new();
            for (literal, _) in self.literals.iter().filter(|&(_, &block)| block < self.turn) {
                charge(5)?;
                settled.push(if literal.holds_at(&self.model)? { literal.clone() } else { literal.negated() });
            }
            let core = match self.players[self.turn % 2].solve_assuming(&settled)? {
                Ok(mut model) => {
                    model.complete(self.blocks.keys().copied());
                    (self.model, self.turn) = (model, self.turn + 1);
                    continue;
                }
                Err(_) if self.turn == 0 => return Ok(Verdict::Unsat),
                Err(_) if self.turn == 1 => return Ok(Verdict::at(&self.model.only(|var| self.free.contains(&var)))),
                Err(core) => Formula::and(core.into_iter().map(|i| settled[i].clone())),
            };
            let mut region = core.clone();
            for var in core.vars().into_iter().filter(|var| self.blocks[var] + 1 >= self.turn) {
                let Some(projected) = project(&region, var, &self.model)? else {
                    return Ok(Verdict::GaveUp("a degree is above two"));
                };
                region = projected;
            }
            self.players[self.turn % 2].assert(&region.negated())?;
            self.register(&region);
            let block = self.block_of(&region);
            self.turn = block + (self.turn - block) % 2;
        }
    }
}

/// Literals without `var` that hold in the model and imply that some value of it satisfies the given ones.
fn project(literals: &Formula, var: Var, model: &Point) -> Res<Option<Formula>> {
    let (own, mut rest): (Vec<Formula>, Vec<Formula>) =
        literals.conjuncts().iter().cloned().partition(|literal| literal.has(var));
    let mut atoms = Vec::new();
    for atom in own.iter().filter_map(Formula::as_atom) {
        let signs = if atom.signs == Signs::NE { Signs::of(model.sign(&atom.poly)?) } else { atom.signs };
        atoms.push(Atom { poly: atom.poly.clone(), signs });
    }
    let (own, theory) = (Formula::and(atoms.iter().cloned().map(Formula::Atom)), Theory::default());
    let set = match EliminationSet::gauss(&own, var, &theory)? {
        None => EliminationSet::one_side(&atoms.iter().collect::<Vec<_>>(), var, &theory)?,
        set => set,
    };
    let Some(set) = set else { return Ok(None) };
    let solutions = IntervalSet::solutions(&own, var, model)?;
    let is_end = |value| {
        solutions.intervals().iter().any(|(low, high)| [low, high].iter().any(|cut| cut.number() == Some(&value)))
    };
    for (point, guard) in set.points() {
        if let TestPoint::Root(root, _) = point
            && !root.value(var, model)?.is_some_and(is_end)
        {
            continue;
        }
        let substituted = guard.apply(&own, var, point)?;
        if substituted.holds_at(model)? {
            simplify(&substituted)?.implicant(model, &mut rest)?;
            rest.sort();
            rest.dedup();
            return Ok(Some(Formula::and(rest)));
        }
    }
    Ok(None)
}
