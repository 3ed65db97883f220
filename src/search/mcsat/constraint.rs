//! The atoms on the trail, and which of their variables are still open.

use crate::algebra::{Point, Poly, Signs, Var};
use crate::budget::{Res, count_ticks};
use crate::formula::{Atom, IntervalSet};
use crate::search::boolean::{BoolVar, Lit};
use crate::search::cell::Sample;
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    pub poly: Poly,
    /// One sign; the other three relations are negations.
    pub signs: Signs,
    /// If set, the sign is that of the variable minus this root of `poly`, and the root has to exist.
    pub root: Option<(Var, usize)>,
}

impl Constraint {
    /// The constraint, and whether the atom is it or its negation.
    pub fn of_atom(atom: &Atom) -> (Constraint, bool) {
        let positive = atom.signs.single().is_some();
        (
            Constraint { poly: atom.poly.clone(), signs: if positive { atom.signs } else { !atom.signs }, root: None },
            positive,
        )
    }

    pub fn to_atom(&self, positive: bool) -> Option<Atom> {
        self.root
            .is_none()
            .then(|| Atom { poly: self.poly.clone(), signs: if positive { self.signs } else { !self.signs } })
    }

    pub fn cost(&self) -> (u32, usize) {
        (self.poly.total_degree(), self.poly.len())
    }

    pub fn holds(&self, sample: &mut Sample) -> Res<bool> {
        let Some((var, index)) = self.root else { return Ok(self.signs.contains(sample.point().sign(&self.poly)?)) };
        let table = sample.table(&self.poly, var)?;
        Ok(table
            .roots
            .get(index)
            .zip(sample.point().get(var))
            .is_some_and(|(root, value)| self.signs.contains(value.cmp(root) as i8)))
    }

    /// The values of the one open variable that give the constraint this truth value.
    pub fn solutions(&self, truth: bool, var: Var, sample: &mut Sample) -> Res<IntervalSet> {
        let table = sample.table(&self.poly, var)?;
        let holds = |region: usize| match self.root {
            None => self.signs.contains(table.sign_in(region)),
            Some((_, index)) => index < table.roots.len() && self.signs.contains(region.cmp(&(2 * index + 1)) as i8),
        };
        Ok(IntervalSet::of_regions(&table, |region| holds(region) == truth))
    }
}

#[derive(Clone, Copy, Default)]
struct Openness {
    count: u32,
    /// The exclusive or of the open variables, which is the variable when there is one.
    vars: Var,
}

#[derive(Default)]
pub struct Constraints {
    by_var: Vec<Option<Constraint>>,
    openness: Vec<Openness>,
    index: FxHashMap<Constraint, BoolVar>,
    occurrences: Vec<Vec<BoolVar>>,
    free: Vec<BoolVar>,
}

impl Constraints {
    pub fn intern(&mut self, constraint: Constraint, point: &Point, new_var: impl FnOnce() -> BoolVar) -> BoolVar {
        if let Some(&var) = self.index.get(&constraint) {
            return var;
        }
        let var = self.free.pop().unwrap_or_else(new_var);
        if self.by_var.len() <= var {
            self.by_var.resize(var + 1, None);
            self.openness.resize(var + 1, Openness::default());
        }
        let open = || constraint.poly.vars().filter(|&real| !point.has(real));
        self.openness[var] = Openness { count: open().count() as u32, vars: open().fold(0, |all, real| all ^ real) };
        for real in constraint.poly.vars() {
            self.occurrences.resize(self.occurrences.len().max(real as usize + 1), Vec::new());
            self.occurrences[real as usize].push(var);
        }
        self.by_var[var] = Some(constraint.clone());
        self.index.insert(constraint, var);
        var
    }

    pub fn knows(&self, constraint: &Constraint) -> bool {
        self.index.contains_key(constraint)
    }

    pub fn find(&self, var: BoolVar) -> Option<&Constraint> {
        self.by_var.get(var)?.as_ref()
    }

    /// The variable must stand for a constraint.
    pub fn get(&self, var: BoolVar) -> &Constraint {
        self.find(var).expect("a variable from an occurrence list or a feasible set")
    }

    pub fn with(&self, real: Var) -> &[BoolVar] {
        self.occurrences.get(real as usize).map_or(&[], Vec::as_slice)
    }

    pub fn has_var(&self, real: Var) -> bool {
        !self.with(real).is_empty()
    }

    pub fn open_count(&self, var: BoolVar) -> u32 {
        self.openness[var].count
    }

    /// The only open variable, if the constraint can narrow it. A root constraint narrows only its own:
    /// such constraints are in learnt clauses alone, so ignoring one loses nothing but time.
    pub fn unit_var(&self, var: BoolVar) -> Option<Var> {
        let real = self.openness.get(var).filter(|openness| openness.count == 1)?.vars;
        self.get(var).root.is_none_or(|root| root.0 == real).then_some(real)
    }

    pub fn close(&mut self, real: Var) {
        self.toggle(real, -1);
    }

    pub fn open(&mut self, real: Var) {
        self.toggle(real, 1);
    }

    fn toggle(&mut self, real: Var, change: i32) {
        count_ticks(2 + self.with(real).len() / 2);
        for &var in self.occurrences.get(real as usize).into_iter().flatten() {
            let openness = &mut self.openness[var];
            *openness = Openness { count: openness.count.wrapping_add_signed(change), vars: openness.vars ^ real };
        }
    }

    /// Frees the constraints that none of the literals stands for.
    pub fn keep_only(&mut self, used: impl Iterator<Item = Lit>) {
        let mut unused: Vec<bool> = self.by_var.iter().map(Option::is_some).collect();
        used.filter(|lit| lit.var() < self.by_var.len()).for_each(|lit| unused[lit.var()] = false);
        self.index.retain(|_, var| !unused[*var]);
        self.occurrences.iter_mut().for_each(|vars| vars.retain(|&var| !unused[var]));
        for var in (0..unused.len()).filter(|&var| unused[var]) {
            (self.by_var[var], self.openness[var]) = (None, Openness::default());
            self.free.push(var);
        }
    }
}
