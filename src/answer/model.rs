//! A model, and the account of how it came from its pre-answer.

use super::PreAnswer;
use crate::algebra::{Algebraic, Point, Var};
use crate::budget::{Res, charge};
use crate::term::{Interpretation, Sort, TermId, Terms};
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub struct Model {
    pub interpretation: Interpretation,
    /// The last part that a search solved: its point, its pre-answer and the symbols of its variables.
    pub point: Point,
    pub steps: PreAnswer,
    pub symbols: Vec<(TermId, Var)>,
}

impl Model {
    pub fn at(point: Point, steps: PreAnswer, symbols: &[(TermId, Var)]) -> Model {
        let values =
            symbols.iter().filter_map(|&(symbol, var)| Some((symbol, point.get(var)?.clone().into()))).collect();
        let interpretation = Interpretation { values, ..Interpretation::default() };
        Model { interpretation, point, steps, symbols: symbols.to_vec() }
    }

    /// The pre-answer in the paper's notation, each step beside the value that it was fixed to.
    pub fn explain(&self, terms: &Terms) -> Res<Vec<String>> {
        let symbols: FxHashMap<Var, TermId> = self.symbols.iter().map(|&(symbol, var)| (var, symbol)).collect();
        let name = |var: Var| {
            symbols.get(&var).map_or_else(|| format!("#{var}"), |&symbol| crate::term::symbol_text(terms.name(symbol)))
        };
        let show = |var: Var, value: &Algebraic| match symbols.get(&var) {
            Some(&symbol) if terms.sort(symbol) == Sort::Bool => (value.sign() != 0).to_string(),
            _ => value.to_string(),
        };
        if self.symbols.is_empty() {
            return Ok(vec![
                "no pre-answer: the values come from an optimisation, the previous check, or the script".into(),
            ]);
        }
        let mut standard = Point::default();
        super::standard::fix(&self.steps, &mut standard)?;
        let mut rows = Vec::new();
        for step in &self.steps {
            charge(100)?;
            let value = standard.get(step.var).map_or(String::new(), |value| show(step.var, value));
            let is_boolean = value == "true" || value == "false";
            let test_point = if is_boolean { value.clone() } else { step.point.to_infix(step.var, &name)? };
            rows.push((format!("{} = {test_point}", name(step.var)), format!("{} = {value}", name(step.var))));
        }
        let has_step: rustc_hash::FxHashSet<Var> = self.steps.iter().map(|step| step.var).collect();
        let free = self.symbols.iter().map(|entry| entry.1).filter(|var| !has_step.contains(var));
        rows.extend(
            free.map(|var| {
                (format!("{} is free", name(var)), format!("{} = {}", name(var), show(var, &Algebraic::ZERO)))
            }),
        );
        rows.insert(0, ("pre-answer".into(), "standard answer".into()));
        let width = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0).min(60);
        let mut lines: Vec<String> = rows.iter().map(|(step, value)| format!("{step:width$}  |  {value}")).collect();
        let changed = self.symbols.iter().filter_map(|&(_, var)| {
            let value = self.point.get(var).filter(|&value| value != standard.get(var).unwrap_or(&Algebraic::ZERO))?;
            Some(format!("{} = {}", name(var), show(var, value)))
        });
        let changed: Vec<String> = changed.collect();
        if !changed.is_empty() {
            lines.push(format!("then simplified to {}", changed.join(", ")));
        }
        Ok(lines)
    }
}
