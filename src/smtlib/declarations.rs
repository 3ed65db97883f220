//! The commands that declare and define. What is not supported is accepted, and is an error only where it is used.

use super::elaborate::check_new_name;
use super::error::{Checked, Fault, quoted};
use super::interpreter::Interpreter;
use super::sexp::Sexp;
use super::sorts;
use super::token::Kind;
use crate::context::{Definition, Origin, SortBody};
use crate::term::{Binder, Sort, is_built_in};

const DATATYPES: &str = "datatypes";
const RECURSIVE: &str = "recursive functions are not supported";
const MAX_CAUSE_CHARS: usize = 300;

/// The parts of a `define-fun`.
#[derive(Clone, Copy)]
struct Form<'a> {
    name: Sexp<'a>,
    parameters: Option<Sexp<'a>>,
    sort: Sexp<'a>,
    body: Sexp<'a>,
}

impl Interpreter {
    /// False if the command has no such form.
    pub(super) fn declaration<'a>(&mut self, command: Sexp<'a>, name: &str, args: &[Sexp<'a>]) -> Checked<bool> {
        match (name, args) {
            ("declare-const", &[name, sort]) => self.declare(name, &[], sort)?,
            ("declare-fun", &[name, sorts, sort]) => self.declare(name, &sorts.list("a list of sorts")?, sort)?,
            ("define-const", &[name, sort, body]) => {
                self.define(command, Form { name, parameters: None, sort, body })?
            }
            ("define-fun", &[name, parameters, sort, body]) => {
                self.define(command, Form { name, parameters: Some(parameters), sort, body })?
            }
            ("define-fun-rec", &[name, parameters, sort, body]) => {
                self.define_recursive(command, vec![Form { name, parameters: Some(parameters), sort, body }])?
            }
            ("define-funs-rec", &[heads, bodies]) => self.define_recursive(command, forms(heads, bodies)?)?,
            ("define-sort", &[name, parameters, body]) => self.define_sort(name, parameters, body)?,
            ("declare-sort", &[name]) => self.declare_sort(name, 0)?,
            ("declare-sort", &[name, arity]) => self.declare_sort(name, arity.numeral()?)?,
            ("declare-sort-parameter", &[name]) => self.add_sort(name, 0, SortBody::Unsupported("sort parameters"))?,
            ("declare-datatype", &[name, body]) => self.declare_datatypes(&[(name, constructors(body)?)])?,
            ("declare-datatypes", &[heads, bodies]) => self.declare_datatypes(&datatypes(heads, bodies)?)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn add_unsupported(&mut self, name: &str, cause: &str) {
        let refusal = Some(cause.chars().take(MAX_CAUSE_CHARS).collect());
        let body = self.context.terms_mut().truth(false);
        let definition = Definition { origin: Origin::Unsupported, parameters: vec![], body, refusal };
        self.context.names_mut().symbols.insert(name.into(), definition);
    }

    fn declare(&mut self, name: Sexp, arguments: &[Sexp], result: Sexp) -> Checked<()> {
        let name = check_new_name(self.context.names(), name)?;
        let sorts = arguments.iter().chain([&result]).map(|&sort| sorts::sort(self.context.names(), sort));
        match sorts.collect::<Checked<Vec<_>>>() {
            Ok(sorts) => {
                let symbol = self.context.terms_mut().function(name, &sorts[..arguments.len()], sorts[arguments.len()]);
                self.context.names_mut().add(name, Origin::Declared, symbol);
            }
            Err(Fault::Unsupported(_, cause)) => self.add_unsupported(name, &cause),
            Err(fault) => return Err(fault),
        }
        Ok(())
    }

    fn define<'a>(&mut self, command: Sexp<'a>, form: Form<'a>) -> Checked<()> {
        check_new_name(self.context.names(), form.name)?;
        self.add_definition(command, form).map(drop)
    }

    /// Whether the definition is supported.
    fn add_definition<'a>(&mut self, command: Sexp<'a>, form: Form<'a>) -> Checked<bool> {
        let name = form.name.symbol()?;
        let definition = sorts::sort(self.context.names(), form.sort).and_then(|sort| {
            self.elaborate(command, |elaborator| {
                let bound = form.parameters.map_or(Ok(vec![]), |list| elaborator.bind_variables(list, Binder::Call))?;
                let body = elaborator.term_of(form.body, sort)?;
                let body = if sort == Sort::Int { elaborator.terms.with_named_integers(body)? } else { body };
                if elaborator.labels.contains_key(name) {
                    return Err(form.name.fault(format!("the name {} is given twice", quoted(name))));
                }
                let parameters = bound.into_iter().map(|(_, symbol)| symbol).collect();
                Ok(Definition { origin: Origin::Defined, parameters, body, refusal: None })
            })
        });
        match definition {
            Ok(definition) => _ = self.context.names_mut().symbols.insert(name.into(), definition),
            Err(Fault::Unsupported(_, cause)) => {
                self.add_unsupported(name, if cause.ends_with(RECURSIVE) { RECURSIVE } else { &cause });
                return Ok(false);
            }
            Err(fault) => return Err(fault),
        }
        Ok(true)
    }

    /// Each name starts out unsupported, and gets its definition as soon as that uses none that still is.
    fn define_recursive<'a>(&mut self, command: Sexp<'a>, mut open: Vec<Form<'a>>) -> Checked<()> {
        self.all_or_nothing(|this| {
            for form in &open {
                this.add_unsupported(check_new_name(this.context.names(), form.name)?, RECURSIVE);
            }
            loop {
                let mut left = Vec::new();
                for &form in &open {
                    left.extend((!this.add_definition(command, form)?).then_some(form));
                }
                if left.len() == open.len() {
                    return Ok(());
                }
                open = left;
            }
        })
    }

    /// Takes back the names that a failing command has added.
    pub(super) fn all_or_nothing<T>(&mut self, work: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let (symbols, sorts) = (self.context.names().symbols.len(), self.context.names().sorts.len());
        work(self).inspect_err(|_| {
            self.context.names_mut().symbols.truncate(symbols);
            self.context.names_mut().sorts.truncate(sorts);
        })
    }

    fn add_sort(&mut self, name: Sexp, arity: usize, body: SortBody) -> Checked<()> {
        let text = name.symbol()?;
        let hides_integers = text == "Int" && matches!(body, SortBody::Fixed(sort) if sort.is_discrete());
        if text == "Real" || text == "Bool" || hides_integers || self.context.names().sorts.contains_key(text) {
            return Err(name.fault(format!("the sort {} is already defined", quoted(text))));
        }
        self.context.names_mut().sorts.insert(text.into(), (arity, body));
        Ok(())
    }

    fn declare_sort(&mut self, name: Sexp, arity: u64) -> Checked<()> {
        let body = match arity {
            0 => SortBody::Fixed(self.context.terms_mut().declare_sort(name.symbol()?)),
            _ => SortBody::Unsupported("declared sorts with parameters"),
        };
        self.add_sort(name, 0, body)
    }

    fn define_sort(&mut self, name: Sexp, parameters: Sexp, body: Sexp) -> Checked<()> {
        let parameters =
            parameters.list("a list of names")?.into_iter().map(Sexp::symbol).collect::<Checked<Vec<_>>>()?;
        let body = sorts::sort_body(self.context.names(), body, &parameters)?;
        self.add_sort(name, parameters.len(), body)
    }

    fn declare_datatypes(&mut self, datatypes: &[(Sexp, Vec<Sexp>)]) -> Checked<()> {
        self.all_or_nothing(|this| {
            for (name, constructors) in datatypes {
                this.add_sort(*name, 0, SortBody::Unsupported(DATATYPES))?;
                for &constructor in constructors {
                    let own = constructor.children().next().unwrap_or(constructor).symbol()?;
                    let selectors =
                        constructor.children().skip(1).filter_map(|field| field.children().next()?.as_symbol());
                    for function in selectors.chain([own, &format!("is-{own}")]) {
                        if !this.context.names().symbols.contains_key(function) && !is_built_in(function) {
                            this.add_unsupported(function, "there are no datatypes");
                        }
                    }
                }
            }
            Ok(())
        })
    }
}

fn forms<'a>(heads: Sexp<'a>, bodies: Sexp<'a>) -> Checked<Vec<Form<'a>>> {
    let (heads, all_bodies) = (heads.list("a list of functions")?, bodies.list("a list of terms")?);
    if heads.len() != all_bodies.len() {
        return Err(bodies.fault(format!("expected {} terms, one for each function", heads.len())));
    }
    let form = |(head, body): (Sexp<'a>, _)| match head.list("(NAME (…) SORT)")?[..] {
        [name, parameters, sort] => Ok(Form { name, parameters: Some(parameters), sort, body }),
        _ => Err(head.expected("(NAME (…) SORT)")),
    };
    heads.into_iter().zip(all_bodies).map(form).collect()
}

fn constructors(body: Sexp) -> Checked<Vec<Sexp>> {
    match body.list("a list of constructors")?[..] {
        [keyword, _, inner] if keyword.source() == "par" => inner.list("a list of constructors"),
        ref all => Ok(all.to_vec()),
    }
}

/// Each name with its constructors. z3's older form, which Why3 sends, has the name at the head of each body.
fn datatypes<'a>(heads: Sexp<'a>, bodies: Sexp<'a>) -> Checked<Vec<(Sexp<'a>, Vec<Sexp<'a>>)>> {
    let (heads, bodies) = (heads.list("a list of sorts")?, bodies.list("a list of datatypes")?);
    let first = |list: Sexp<'a>| list.children().next().ok_or_else(|| list.expected("a list that starts with a name"));
    if heads.iter().all(|head| head.kind() != Kind::List) {
        return bodies.into_iter().map(|body| Ok((first(body)?, body.children().skip(1).collect()))).collect();
    }
    heads.into_iter().zip(bodies).map(|(head, body)| Ok((first(head)?, constructors(body)?))).collect()
}
