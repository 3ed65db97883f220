//! Runs a script's commands up to the check in question, and keeps the assertions that are then in force.
//!
//! On a file, the solver stops at the first ill-formed command and gives no later answer. So such a command refuses the
//! script, even if it could not change the check.

use super::elaborate::Elaborator;
use super::foreign::{Checked, Fault};
use super::limits::{Res, begin_step, hold, require};
use super::names::{Names, Symbol};
use super::options::{Options, Undefined};
use super::sexp::{Reader, Sexp, quoted};
use super::terms::{Op, Opaque, Sort, Term, Terms};

/// Equal levels share an entry. The other numbers are those of older things.
#[derive(Clone, Copy, Default)]
struct Level {
    count: u64,
    assertions: usize,
    objectives: usize,
    symbols: usize,
    sorts: usize,
}

#[derive(Default)]
pub struct Script<'a> {
    pub terms: Terms<'a>,
    pub names: Names<'a>,
    pub options: Options,
    /// What `reset` returns to.
    initial_options: Options,
    /// In the end, the assumptions of the check are among them.
    pub assertions: Vec<Term>,
    /// The terms of `minimize` and `maximize`.
    pub objectives: Vec<Term>,
    levels: Vec<Level>,
    depth: u64,
}

enum Outcome {
    Done,
    Check { assumptions: Vec<Term> },
    Exit,
}

impl<'a> Script<'a> {
    /// `check` counts from 1. A script without one is taken as it ends.
    pub fn read(text: &'a str, check: usize, undefined: Undefined) -> Res<Script<'a>> {
        let options = Options { undefined, ..Options::default() };
        let mut script = Script { options, initial_options: options, ..Script::default() };
        let (mut reader, mut checks) = (Reader::new(text), 0);
        for number in 1_u64.. {
            match script.step(&mut reader).map_err(|cause| format!("command {number} of the script: {cause}"))? {
                Outcome::Done => {}
                Outcome::Check { assumptions } if checks + 1 == check => {
                    script.assertions.extend(assumptions);
                    return Ok(script);
                }
                Outcome::Check { .. } => checks += 1,
                Outcome::Exit => break,
            }
        }
        require(check == 1, "the script has no such check").map(|()| script)
    }

    fn step(&mut self, reader: &mut Reader<'a>) -> Res<Outcome> {
        begin_step();
        let Some(command) = reader.read()? else { return Ok(Outcome::Exit) };
        if let Some(word) = reader.stray {
            return Err(format!("{} is neither a symbol nor a number", quoted(word)));
        }
        let (head, args) = match command.list()? {
            [] | [Sexp::List(_), ..] => return Err("a model in place of a command is not supported".into()),
            [head, args @ ..] => (head, args),
        };
        match self.run(head.symbol()?, args) {
            Ok(outcome) => Ok(outcome),
            Err(Fault::Refused(cause)) => Err(cause),
            // Such a command does nothing in the solver either. Assertions and checks have seen to it themselves.
            Err(Fault::OtherTheory) => Ok(Outcome::Done),
        }
    }

    fn run(&mut self, name: &str, args: &[Sexp<'a>]) -> Checked<Outcome> {
        match (name, args) {
            ("check-sat", assumptions) => return self.check(assumptions),
            ("check-sat-assuming", [assumptions]) => return self.check(assumptions.list()?),
            // A tactic is only advice.
            ("check-sat-using", [_, ..]) => return self.check(&[]),
            ("exit", []) => return Ok(Outcome::Exit),
            ("assert", [_]) => {
                let assertion = self.formulas(args)?;
                self.assertions.extend(assertion);
            }
            ("push", []) => self.push(1),
            ("push", [count]) => self.push(count.numeral()?),
            ("pop", []) => self.pop(1)?,
            ("pop", [count]) => self.pop(count.numeral()?)?,
            ("reset-assertions", []) => self.clear()?,
            ("reset", []) => {
                self.options = self.initial_options;
                self.clear()?;
            }
            ("set-option", [keyword, value]) => self.options.set(keyword.keyword()?, value)?,
            ("set-logic", [logic]) => self.options.set_logic(logic.symbol()?),
            ("set-info", [Sexp::Keyword(_)] | [Sexp::Keyword(_), _]) => {}
            // z3 prints these after a check, and the solver passes over them.
            ("model-add" | "model-del", [_, ..]) => {}
            _ if name.starts_with("declare-") || name.starts_with("define-") => self.declaration(name, args)?,
            _ => self.query(name, args)?,
        }
        Ok(Outcome::Done)
    }

    /// Reads the terms of a command, and then gives the script the names that `:named` has introduced there.
    pub fn elaborate<T>(&mut self, work: impl FnOnce(&mut Elaborator<'a, '_>) -> Checked<T>) -> Checked<T> {
        let mut elaborator = Elaborator::new(&mut self.terms, &self.names, self.options.has_integers);
        let result = work(&mut elaborator)?;
        let labels = elaborator.labels;
        for (name, &term) in labels.iter() {
            self.names.symbols.add(name, Symbol::constant(term))?;
        }
        Ok(result)
    }

    /// One that uses another theory is opaque, so a proof leaves it out and no model satisfies it.
    fn formulas(&mut self, sexps: &[Sexp<'a>]) -> Checked<Vec<Term>> {
        let mut formulas = Vec::new();
        self.elaborate(|elaborator| {
            for sexp in sexps {
                hold(4);
                formulas.push(match elaborator.term_of(sexp, Sort::Bool) {
                    Err(Fault::OtherTheory) => elaborator.terms.boolean(Op::Opaque(Opaque::OtherTheory), &[])?,
                    other => other?,
                });
            }
            Ok(())
        })?;
        Ok(formulas)
    }

    fn check(&mut self, assumptions: &[Sexp<'a>]) -> Checked<Outcome> {
        Ok(Outcome::Check { assumptions: self.formulas(assumptions)? })
    }

    fn push(&mut self, count: u64) {
        let count = count.min(u64::MAX - self.depth);
        if count > 0 {
            hold(10);
            self.depth += count;
            let (symbols, sorts) = (self.names.symbols.len(), self.names.sorts.aliases.len());
            let (assertions, objectives) = (self.assertions.len(), self.objectives.len());
            self.levels.push(Level { count, assertions, objectives, symbols, sorts });
        }
    }

    fn pop(&mut self, mut count: u64) -> Res<()> {
        self.depth = self.depth.checked_sub(count).ok_or("more levels are popped than pushed")?;
        while count > 0
            && let Some(level) = self.levels.pop()
        {
            self.return_to(level);
            if level.count > count {
                self.levels.push(Level { count: level.count - count, ..level });
            }
            count = count.saturating_sub(level.count);
        }
        Ok(())
    }

    fn clear(&mut self) -> Res<()> {
        self.pop(self.depth)?;
        self.return_to(Level::default());
        Ok(())
    }

    fn return_to(&mut self, level: Level) {
        self.assertions.truncate(level.assertions);
        self.objectives.truncate(level.objectives);
        if !self.options.keeps_names {
            self.names.symbols.truncate(level.symbols);
            self.names.sorts.aliases.truncate(level.sorts);
        }
    }
}
