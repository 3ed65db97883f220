//! The rows of an answer table as text, in SMT-LIB and in the paper's notation.

use super::answers::{Symbol, back_substitute};
use super::standard_terms::standard_terms;
use super::table::{AnswerTable, rows_at};
use crate::algebra::{Algebraic, Poly, Var};
use crate::budget::{Res, fault};
use crate::term::{Binder, Op, Sort, Style, TermId, Terms, symbol_text, value_text};
use rustc_hash::FxHashMap;

pub struct RowText {
    pub condition: String,
    pub answers: Vec<String>,
    /// The condition and each `x = …` as the paper would write them.
    cells: Vec<String>,
}

/// One thing in SMT-LIB and in the paper's notation.
type Spellings = (String, String);

/// How the parameters and symbols of one row are written.
struct Notation<'a> {
    terms: &'a mut Terms,
    style: &'a Style,
    placeholders: FxHashMap<Var, TermId>,
    spellings: FxHashMap<TermId, Spellings>,
}

impl Notation<'_> {
    fn define(&mut self, var: Var, spellings: Spellings) {
        let placeholder = self.terms.symbol("", Sort::Real, Binder::Model);
        self.placeholders.insert(var, placeholder);
        self.spellings.insert(placeholder, spellings);
    }

    fn infix_name(&self, var: Var) -> String {
        self.spellings[&self.placeholders[&var]].1.clone()
    }

    fn ratio(&mut self, (num, den): &(Poly, Poly)) -> Res<Spellings> {
        let args = [num, den].map(|poly| self.terms.raise_poly(poly, &|var| self.placeholders[&var]));
        let term = if den.is_one() { args[0] } else { self.terms.apply(Op::Div, &args) };
        let [top, bottom] = [num, den].map(|poly| poly.to_infix(&|var| self.infix_name(var)));
        let group = |text: &str, is_needed: bool| if is_needed { format!("({text})") } else { text.into() };
        let quotient =
            format!("{}/{}", group(&top, num.len() > 1), group(&bottom, !den.is_constant() && den.as_var().is_none()));
        let text = self.terms.text(term, self.style, &|leaf| Some(self.spellings.get(&leaf)?.0.clone()))?;
        Ok((text, if den.is_one() { top } else { quotient }))
    }

    fn symbol(&mut self, symbol: &Symbol) -> Res<Spellings> {
        Ok(match symbol {
            Symbol::Epsilon(i) => (format!("(_ epsilon {i})"), format!("ε{i}")),
            Symbol::Infinity(i) => (format!("(_ infinity {i})"), format!("∞{i}")),
            Symbol::Number(value) => (value_text(value, self.style)?, format!("({value})")),
            Symbol::Radical(degree, radicand) => {
                let ((text, paper), (opening, closing)) = (self.ratio(radicand)?, self.style.root(*degree));
                let paper = if *degree == 2 { format!("√({paper})") } else { format!("({paper})^(1/{degree})") };
                (format!("{opening} {text}{closing}"), paper)
            }
        })
    }

    fn row(
        &mut self,
        table: &AnswerTable,
        index: usize,
        mut answer: impl FnMut(&mut Self, TermId) -> Res<Spellings>,
    ) -> Res<RowText> {
        let condition = self.terms.text(table.conditions[index], self.style, &|_| None)?;
        let mut row = RowText {
            condition,
            answers: vec![],
            cells: vec![table.leaves[index].condition.to_infix(&|var| self.infix_name(var))],
        };
        for (&unknown, name) in table.unknowns.iter().zip(&table.unknown_names) {
            let (text, paper) = answer(self, unknown)?;
            let truth = (paper != "0").to_string();
            let (text, paper) =
                if self.terms.sort(unknown) == Sort::Bool { (truth.clone(), truth) } else { (text, paper) };
            row.answers.push(text);
            row.cells.push(format!("{} = {paper}", symbol_text(name)));
        }
        Ok(row)
    }
}

fn notation<'a>(terms: &'a mut Terms, style: &'a Style, table: &AnswerTable) -> Notation<'a> {
    let mut notation = Notation { terms, style, placeholders: FxHashMap::default(), spellings: FxHashMap::default() };
    for &(symbol, var) in &table.symbols {
        let name = symbol_text(notation.terms.name(symbol));
        notation.define(var, (name.clone(), name));
    }
    notation
}

/// A row whose answers are terms without ε and ∞.
fn term_row(terms: &mut Terms, style: &Style, table: &AnswerTable, index: usize) -> Res<RowText> {
    let answers: FxHashMap<TermId, TermId> =
        table.unknowns.iter().copied().zip(standard_terms(terms, table, index)?).collect();
    notation(terms, style, table).row(table, index, |notation, unknown| {
        let answer = answers[&unknown];
        let paper =
            if notation.terms.op(answer) == Op::Truth(false) { "0".into() } else { notation.terms.infix(answer)? };
        Ok((notation.terms.shared_text(answer, style)?, paper))
    })
}

pub fn term_rows(terms: &mut Terms, style: &Style, table: &AnswerTable) -> Res<Vec<RowText>> {
    (0..table.leaves.len()).map(|index| term_row(terms, style, table, index)).collect()
}

/// All rows, with their answers back-substituted. One whose degree was too high for test points gets standard terms.
pub fn symbolic_rows(terms: &mut Terms, style: &Style, table: &AnswerTable) -> Res<Vec<RowText>> {
    let var_of: FxHashMap<TermId, Var> = table.symbols.iter().copied().collect();
    let parameters: Vec<Var> = table.parameters.iter().map(|symbol| var_of[symbol]).collect();
    let mut rows = Vec::new();
    for (index, leaf) in table.leaves.iter().enumerate() {
        if leaf.unsolved.is_some() {
            rows.push(term_row(terms, style, table, index)?);
            continue;
        }
        let substituted = back_substitute(&leaf.steps, &parameters, table.fresh.clone())?;
        let mut notation = notation(terms, style, table);
        for (var, symbol) in &substituted.symbols {
            let spellings = notation.symbol(symbol)?;
            notation.define(*var, spellings);
        }
        rows.push(
            notation.row(table, index, |notation, unknown| notation.ratio(&substituted.value(var_of[&unknown])))?,
        );
    }
    Ok(rows)
}

/// The rows that hold at the parameter values, with standard answers.
pub fn standard_rows(terms: &mut Terms, style: &Style, table: &AnswerTable, values: &[Algebraic]) -> Res<Vec<RowText>> {
    let rows = rows_at(terms, table, values)?;
    let mut notation = notation(terms, style, table);
    let texts = rows.iter().map(|(index, model)| {
        notation.row(table, *index, |_, unknown| {
            let value = model.interpretation.value(unknown);
            Ok((
                value_text(value.algebraic().ok_or_else(|| fault("an answer is not algebraic"))?, style)?,
                value.to_string(),
            ))
        })
    });
    texts.collect()
}

/// The rows in aligned columns.
pub fn paper_table(rows: &[RowText]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row.cells[column].chars().count()).max().unwrap_or(0).min(60);
    let line = |row: &RowText| {
        let cells: Vec<String> =
            row.cells.iter().enumerate().map(|(column, cell)| format!("{cell:0$}", width(column))).collect();
        format!("{}  |  {}", cells[0], cells[1..].join("   ").trim_end())
    };
    rows.iter().map(line).collect()
}
