//! A point that is built one variable at a time, and remembers sign tables while their values last.

use crate::algebra::{Algebraic, Point, Poly, SignTable, Var};
use crate::budget::{Res, charge};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A sample forgets its sign tables once it has this many.
const MAX_TABLES: usize = 20_000;

#[derive(Clone, Default)]
struct Slot {
    position: usize,
    last_value: Option<Algebraic>,
    changed_at: u64,
}

#[derive(Default)]
pub struct Sample {
    point: Point,
    order: Vec<Var>,
    slots: Vec<Slot>,
    clock: u64,
    tables: FxHashMap<(Poly, Var), (u64, Arc<SignTable>)>,
}

impl Sample {
    pub fn point(&self) -> &Point {
        &self.point
    }

    /// The assigned variables, oldest first.
    pub fn order(&self) -> &[Var] {
        &self.order
    }

    /// Unassigned variables come after all others.
    pub fn position(&self, var: Var) -> usize {
        if self.point.has(var) { self.slots[var as usize].position } else { usize::MAX }
    }

    pub fn last_value(&self, var: Var) -> Option<&Algebraic> {
        self.slots.get(var as usize)?.last_value.as_ref()
    }

    /// Sets the value that an unassigned variable had last.
    pub fn remember(&mut self, var: Var, value: Algebraic) {
        if self.slots.len() <= var as usize {
            self.slots.resize(var as usize + 1, Slot::default());
        }
        let slot = &mut self.slots[var as usize];
        if slot.last_value.as_ref() != Some(&value) {
            self.clock += 1;
            slot.changed_at = self.clock;
        }
        slot.last_value = Some(value);
    }

    pub fn push(&mut self, var: Var, value: Algebraic) {
        self.remember(var, value.clone());
        self.slots[var as usize].position = self.order.len();
        self.order.push(var);
        self.point.set(var, value);
    }

    pub fn pop(&mut self) -> Option<Var> {
        self.order.pop().inspect(|&var| self.point.unset(var))
    }

    /// The polynomial's signs along `var`, with its other variables at their values.
    pub fn table(&mut self, poly: &Poly, var: Var) -> Res<Arc<SignTable>> {
        charge(5 + poly.degrees().len())?;
        let key = (poly.clone(), var);
        if let Some((made_at, table)) = self.tables.get(&key)
            && poly.vars().all(|other| other == var || self.slots[other as usize].changed_at <= *made_at)
        {
            return Ok(table.clone());
        }
        let table = Arc::new(self.point.sign_table(poly, var)?);
        if self.tables.len() >= MAX_TABLES {
            self.tables.clear();
        }
        self.tables.insert(key, (self.clock, table.clone()));
        Ok(table)
    }

    pub fn forget_tables(&mut self) {
        self.tables.clear();
    }
}
