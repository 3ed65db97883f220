//! The commands about the solution set: objectives, ranges, several models, shorter terms.

use super::constants::constant;
use super::error::{Checked, Fault, quoted, suggestion};
use super::interpreter::Interpreter;
use super::output::model_text;
use super::queries::{list, no_model};
use super::sexp::Sexp;
use crate::algebra::Rational;
use crate::budget::{Res, Stop};
use crate::context::{Context, Goal, Objective, Optimum, Outcome};
use crate::quantifiers::{Piece, map_ends};
use crate::symbolic::Exact;
use crate::term::{Sort, Style, TermId, Terms, symbol_text};
use std::mem::take;
use std::ops::Bound;

/// `:keyword value` pairs, each of a known keyword.
pub(super) fn attributes<'a, const N: usize>(items: &[Sexp<'a>], known: [&str; N]) -> Checked<[Option<Sexp<'a>>; N]> {
    let mut values = [None; N];
    for pair in items.chunks(2) {
        let position = known.iter().position(|&own| own == pair[0].source());
        let position = position.ok_or_else(|| pair[0].expected(&known.join(" or ")))?;
        values[position] =
            Some(*pair.get(1).ok_or_else(|| pair[0].fault(format!("{} needs a value", pair[0].source())))?);
    }
    Ok(values)
}

/// The SMT-LIB form of a piece, given its ends.
fn piece_text((low, high): &Piece<String>) -> String {
    let kind = match (low, high) {
        (Bound::Included(low), Bound::Included(high)) if low == high => return format!("(point {low})"),
        (Bound::Included(_), Bound::Included(_)) => "closed",
        (Bound::Included(_), _) => "right-open",
        (_, Bound::Included(_)) => "left-open",
        _ => "open",
    };
    format!("({kind} {} {})", end(low).unwrap_or("(- oo)"), end(high).unwrap_or("oo"))
}

fn row_text(head: &str, pieces: &[Piece<String>]) -> String {
    format!("({head} {})", list(pieces.iter().map(piece_text), " "))
}

fn end(bound: &Bound<String>) -> Option<&str> {
    if let Bound::Included(end) | Bound::Excluded(end) = bound { Some(end) } else { None }
}

/// A set in ordinary notation, such as `(-∞, -1] ∪ {0}`.
pub fn set_notation(pieces: &[Piece<String>]) -> String {
    let one = |(low, high): &Piece<String>| {
        let [opening, closing] = [(low, ['[', '(']), (high, [']', ')'])]
            .map(|(bound, [closed, open])| if matches!(bound, Bound::Included(_)) { closed } else { open });
        match (end(low), end(high)) {
            (Some(only), high) if Some(only) == high => format!("{{{only}}}"),
            (low, high) => format!("{opening}{}, {}{closing}", low.unwrap_or("-∞"), high.unwrap_or("∞")),
        }
    };
    if pieces.is_empty() { "∅".into() } else { pieces.iter().map(one).collect::<Vec<_>>().join(" ∪ ") }
}

fn spelled<T>(pieces: &[Piece<T>], spell: impl Fn(&T) -> Res<String>) -> Res<Vec<Piece<String>>> {
    pieces.iter().map(|piece| map_ends(piece, &spell)).collect()
}

/// The optimum as z3 writes it, and in words.
fn optimum_texts(
    context: &Context,
    style: &Style,
    Optimum { sort, is_maximum, outcome, .. }: &Optimum,
) -> Res<[String; 2]> {
    let exact = |value: &Exact| context.terms().value_text(value, *sort, style);
    let plain = |value: &Exact| {
        if value.is_integer() { value.to_string() } else { format!("{value} ≈ {:.9}", value.to_f64()) }
    };
    let (infinity, kind) = if *is_maximum { ("oo", "maximum") } else { ("(* (- 1) oo)", "minimum") };
    Ok(match outcome {
        Outcome::Attained(value) => [exact(value)?, format!("the {kind} is {}", plain(value))],
        Outcome::Approached(value) => {
            let (epsilon, kind) =
                if *is_maximum { ("(* (- 1.0) epsilon)", "supremum") } else { ("epsilon", "infimum") };
            [format!("(+ {} {epsilon})", exact(value)?), format!("the {kind} is {}, and is not attained", plain(value))]
        }
        Outcome::Unbounded => [infinity.into(), format!("there is no {kind}: it is unbounded")],
        Outcome::Undetermined(bound) => {
            let mut ends = ["(* (- 1) oo)".to_owned(), "oo".to_owned()];
            if let Some(bound) = bound {
                ends[usize::from(*is_maximum)] = exact(bound)?;
            }
            let words = format!("the {kind} is not determined, since an earlier objective has no exact optimum");
            [format!("(interval {})", ends.join(" ")), words]
        }
        Outcome::Between(value, bound) => {
            let far = if *is_maximum { f64::INFINITY } else { f64::NEG_INFINITY };
            let mut ends = [
                (bound.as_ref().map_or(Ok(infinity.into()), exact)?, bound.as_ref().map_or(far, Exact::to_f64)),
                (exact(value)?, value.to_f64()),
            ];
            ends.rotate_left(usize::from(*is_maximum));
            [
                format!("(interval {} {})", ends[0].0, ends[1].0),
                format!("the {kind} is between {:.9} and {:.9}", ends[0].1, ends[1].1),
            ]
        }
    })
}

impl Interpreter {
    pub(super) fn objective<'a>(
        &mut self,
        command: Sexp<'a>,
        name: &str,
        sexp: Sexp<'a>,
        rest: &[Sexp<'a>],
    ) -> Checked<()> {
        let is_soft = name == "assert-soft";
        let [id, weight] =
            if is_soft { attributes(rest, [":id", ":weight"])? } else { [attributes(rest, [":id"])?[0], None] };
        let weight = weight.map_or(Ok(Rational::ONE), |weight| {
            self.elaborate(command, |elaborator| {
                elaborator.term(weight).and_then(|term| constant(elaborator.terms, weight, term))
            })
        })?;
        let term = match self.elaborate(command, |elaborator| {
            if is_soft { elaborator.term_of(sexp, Sort::Bool) } else { elaborator.term(sexp) }
        }) {
            Err(Fault::Stopped(stop)) if stop != Stop::TooLarge => Err(stop),
            other => Ok(other?),
        };
        if let Ok(term) = term
            && !is_soft
        {
            self.check_numeric(sexp, term, "an objective")?;
        }
        let goal = match name {
            "minimize" => Goal::Minimize,
            "maximize" => Goal::Maximize,
            _ => Goal::Soft(weight),
        };
        // With or without bars, a symbol is the same one.
        let symbol = id.and_then(Sexp::as_symbol).map(symbol_text);
        let label = symbol.or_else(|| id.or((!is_soft).then_some(sexp)).map(Sexp::normalized)).unwrap_or_default();
        self.context.add_objective(Objective { goal, term, label });
        Ok(())
    }

    fn check_numeric(&self, sexp: Sexp, term: TermId, what: &str) -> Checked<()> {
        let (terms, sort) = (self.context.terms(), self.context.terms().sort(term));
        if sort.is_numeric() {
            return Ok(());
        }
        Err(sexp.fault(format!(
            "{what} needs a Real or Int term, but {} is {}",
            quoted(sexp.source()),
            terms.sort_name(sort)
        )))
    }

    pub(super) fn get_objectives(&mut self) -> Checked<String> {
        let optima = self.context.optima().ok_or_else(|| no_model(&self.context))?.to_vec();
        let texts = self.context.printing(|context| {
            optima.iter().map(|own| optimum_texts(context, &context.style(), own)).collect::<Res<Vec<_>>>()
        })?;
        let rows = || optima.iter().map(|own| &own.label).zip(&texts);
        self.table = Some(rows().map(|(label, [_, words])| format!("{label}: {words}")).collect());
        Ok(format!(
            "(objectives\n{})",
            rows().map(|(label, [text, _])| format!(" ({label} {text})\n")).collect::<String>()
        ))
    }

    pub(super) fn get_range<'a>(&mut self, command: Sexp<'a>, asked: Sexp<'a>, rest: &[Sexp<'a>]) -> Checked<String> {
        let sexps = asked.list("a list of terms")?;
        let terms = self.elaborate(command, |elaborator| elaborator.each(&sexps))?;
        sexps.iter().zip(&terms).try_for_each(|(&sexp, &term)| self.check_numeric(sexp, term, "a range"))?;
        match (attributes(rest, [":given"])?, &terms[..]) {
            ([Some(given)], &[term]) => return self.get_range_given(term, given),
            ([Some(_)], _) => return Err(asked.fault(":given needs exactly one term")),
            _ => {}
        }
        let ranges = self.context.ranges(&terms, take(&mut self.spent))??;
        self.show_rows(sexps.iter().zip(terms).zip(ranges), |terms, style, ((sexp, term), pieces)| {
            let sort = if terms.is_meant_as_integer(term) { Sort::Int } else { Sort::Real };
            let exact = row_text(&sexp.normalized(), &spelled(&pieces, |end| terms.value_text(end, sort, style))?);
            let set = set_notation(&spelled(&pieces, |end| Ok(end.to_string()))?);
            Ok((exact, format!("{} ∈ {set}", terms.infix(term)?)))
        })
    }

    /// The rows as a response. Each has a second spelling, for `--explain`.
    fn show_rows<Row>(
        &mut self,
        rows: impl IntoIterator<Item = Row>,
        spell: impl Fn(&Terms, &Style, Row) -> Res<(String, String)>,
    ) -> Checked<String> {
        let spell =
            |context: &Context| rows.into_iter().map(|row| spell(context.terms(), &context.style(), row)).collect();
        let (texts, table): (Vec<String>, Vec<String>) = self.context.printing(spell)?;
        self.table = Some(table);
        Ok(list(texts, "\n "))
    }

    /// The declared constant of this name, or a hint at one that is spelled alike.
    pub(super) fn constant(&self, name: &str) -> Result<TermId, String> {
        let found = self.context.constants().find(|&(own, _)| own == name);
        found.map(|(_, symbol)| symbol).ok_or_else(|| suggestion(name, self.context.constants().map(|(own, _)| own)))
    }

    fn get_range_given(&mut self, term: TermId, given: Sexp) -> Checked<String> {
        let constant = |sexp: Sexp| {
            self.constant(sexp.symbol()?).map_err(|hint| {
                sexp.fault(format!("{} is not a declared constant{hint}", quoted(sexp.as_symbol().unwrap_or_default())))
            })
        };
        let given = given.list("a list of constants")?.into_iter().map(constant).collect::<Checked<Vec<_>>>()?;
        let cases = self.context.range_given(term, &given, take(&mut self.spent))??;
        self.show_rows(cases, |terms, style, (condition, pieces)| {
            let text = |&term: &TermId| terms.text(term, style, &|_| None);
            let set = set_notation(&spelled(&pieces, |&end| terms.infix(end))?);
            let words = format!("if {}: {} ∈ {set}", terms.infix(condition)?, terms.infix(term)?);
            Ok((row_text(&text(&condition)?, &spelled(&pieces, text)?), words))
        })
    }

    pub(super) fn get_models(&mut self, count: u64) -> String {
        let mut text = String::from("(models\n");
        let mut show = |context: &Context| model_text(context).map(|model| text += &(model.unwrap_or_default() + "\n"));
        let ending = self.context.models(count, take(&mut self.spent), &mut show);
        let is_complete =
            ending.inspect_err(|reason| log::warn!("warning: the search for models ended early: {reason}"));
        format!("{text}:complete {})", is_complete.unwrap_or(false))
    }

    pub(super) fn block_model_values<'a>(&mut self, command: Sexp<'a>, asked: Sexp<'a>) -> Checked<()> {
        let sexps = asked.list("a list of terms")?;
        if sexps.is_empty() {
            return Err(asked.expected("at least one term"));
        }
        let terms = self.elaborate(command, |elaborator| elaborator.each(&sexps))?;
        let values = self.values_of(&terms)?;
        let assertion = self.context.blocking(&terms, &values)?;
        self.context.assert(assertion);
        Ok(())
    }
}
