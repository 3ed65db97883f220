//! From S-expressions to sorts.

use super::error::{Checked, quoted, suggestion};
use super::sexp::Sexp;
use super::token::Kind;
use super::unsupported::sort_kind;
use crate::budget::recurse;
use crate::context::{Names, SortBody};
use crate::term::Sort;

pub fn sort(names: &Names, sexp: Sexp) -> Checked<Sort> {
    match sort_body(names, sexp, &[])? {
        SortBody::Fixed(sort) => Ok(sort),
        SortBody::Unsupported(kind) => {
            Err(sexp.unsupported(format!("the sort {} is not supported: there are no {kind}", quoted(sexp.source()))))
        }
        SortBody::Parameter(_) => Err(sexp.expected("a sort")),
    }
}

pub fn sort_body(names: &Names, sexp: Sexp, parameters: &[&str]) -> Checked<SortBody> {
    let items: Vec<Sexp> = if sexp.kind() == Kind::List { sexp.children().collect() } else { vec![sexp] };
    let items = if items.first().is_some_and(|head| head.source() == "_") { &items[1..] } else { &items[..] };
    let split = items.split_first().and_then(|(head, args)| Some((head.as_symbol()?, args)));
    let (name, args) = split.ok_or_else(|| sexp.expected("a sort"))?;
    let (arity, body) = match name {
        _ if let (Some(i), []) = (parameters.iter().position(|&own| own == name), args) => {
            return Ok(SortBody::Parameter(i));
        }
        "Real" => (0, SortBody::Fixed(Sort::Real)),
        "Bool" => (0, SortBody::Fixed(Sort::Bool)),
        // Scripts over the reals may have given `Int` a meaning of their own.
        _ if let Some(&defined) = names.sorts.get(name) => defined,
        "Int" => (0, SortBody::Fixed(Sort::Int)),
        _ if let Some(kind) = sort_kind(name) => (0, SortBody::Unsupported(kind)),
        _ => {
            let hint = suggestion(name, names.sorts.keys().map(String::as_str).chain(["Real", "Int", "Bool"]));
            return Err(sexp.fault(format!("the sort {} is not declared{hint}", quoted(name))));
        }
    };
    if matches!(body, SortBody::Unsupported(_)) {
        return Ok(body);
    }
    if args.len() != arity {
        return Err(sexp.fault(format!("the sort {} takes {arity} arguments", quoted(name))));
    }
    let args = args.iter().map(|&arg| recurse(|| sort_body(names, arg, parameters))).collect::<Checked<Vec<_>>>()?;
    Ok(if let SortBody::Parameter(i) = body { args[i] } else { body })
}
