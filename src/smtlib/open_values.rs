//! The functions by which a model gives an operator's values outside its domain, for printing and for reading back.

use crate::budget::Res;
use crate::context::{Definition, Names, Origin};
use crate::term::{Op, Sort, TermId, Terms};

const POWERS: [Op; 2] = [Op::RealPower, Op::IntPower];

/// The parameters of the function by which a model gives an operator's open values.
pub fn open_parameters(op: Op) -> Vec<(String, Sort)> {
    let sort = op.fixed_sort().unwrap_or(Sort::Real);
    let second = match op {
        Op::Root(_) | Op::IntPower => Some(("n".into(), Sort::Int)),
        _ => op.row().arity.admits(2).then(|| ("b".into(), sort)),
    };
    [("a".into(), sort)].into_iter().chain(second).collect()
}

/// A script may have taken the usual name of that function. A model then uses the first free one of these.
fn spare_names(usual: &str) -> impl Iterator<Item = String> {
    (1u64..).map(move |number| format!("{}0!{number}", usual.trim_end_matches('0')))
}

/// The name under which a model defines the operator's open values.
pub fn open_name(terms: &Terms, names: &Names, op: Op) -> String {
    let usual = op.row().domain.map_or("", |domain| domain.open_name);
    let is_free = |name: &str| !names.symbols.contains_key(name);
    let has_spare = spare_names(usual).take(1).any(|name| !is_free(&name));
    if !has_spare && names.symbols.get(usual).is_none_or(|own| gives_open_values(terms, own, op)) {
        return usual.into();
    }
    spare_names(usual).find(|name| is_free(name)).unwrap_or_default()
}

fn gives_open_values(terms: &Terms, Definition { origin, parameters, body, .. }: &Definition, op: Op) -> bool {
    let sorts = parameters.iter().map(|&parameter| terms.sort(parameter));
    *origin == Origin::Defined
        && sorts.eq(open_parameters(op).into_iter().map(|(_, sort)| sort))
        && Some(terms.sort(*body)) == op.fixed_sort()
}

/// The definition of the operator's open values, if a model that has one was read back.
pub fn open_definition<'a>(terms: &Terms, names: &'a Names, op: Op) -> Option<&'a Definition> {
    let usual = op.row().domain?.open_name;
    let spares = spare_names(usual).map_while(|name| names.symbols.get(&name));
    names.symbols.get(usual).into_iter().chain(spares).filter(|own| gives_open_values(terms, own, op)).last()
}

/// Whether the name was defined by a model that gives a power's open values, which it does after its constants.
pub fn is_of_model_with_powers(terms: &Terms, names: &Names, name: &str) -> bool {
    // Most scripts have neither name, and this is asked at every use of a definition.
    if !["pow0", "ipow0"].into_iter().any(|usual| names.symbols.contains_key(usual)) {
        return false;
    }
    let position = |own: &Definition| names.symbols.values().position(|other| std::ptr::eq(own, other));
    let last = POWERS.into_iter().filter_map(|op| position(open_definition(terms, names, op)?)).max();
    last.is_some_and(|last| names.symbols.get_index_of(name) < Some(last))
}

fn gives_powers(terms: &Terms, names: &Names) -> bool {
    POWERS.into_iter().any(|op| open_definition(terms, names, op).is_some())
}

/// What a model's value stands for. As an exponent it has to mean what that did, and no constant.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Variable,
    OpenValue,
}

impl Mark {
    /// The same value, as a choice between it and itself.
    pub fn on(self, terms: &mut Terms, value: TermId) -> TermId {
        let choice = [terms.truth(self == Mark::Variable), value, value];
        terms.apply(Op::Ite, &choice)
    }

    fn of(terms: &Terms, term: TermId) -> Option<Mark> {
        match (terms.op(term), terms.args(term)) {
            (Op::Ite, &[condition, a, b])
                if a == b
                    && let Op::Truth(truth) = terms.op(condition) =>
            {
                Some(if truth { Mark::Variable } else { Mark::OpenValue })
            }
            _ => None,
        }
    }
}

/// An operator's value outside its domain, as a model gives it.
pub fn as_open_value(terms: &mut Terms, names: &Names, value: TermId) -> TermId {
    if gives_powers(terms, names) { Mark::OpenValue.on(terms, value) } else { value }
}

/// Whether this is how a model defines `/`, `div` or `mod`: as the operator itself, unless the divisor is zero.
pub fn completes_division(terms: &Terms, Definition { parameters, body, .. }: &Definition) -> bool {
    matches!((terms.op(*body), terms.args(*body)), (Op::Ite, &[_, _, inside])
        if matches!(terms.op(inside), Op::Div | Op::IntDiv | Op::Mod) && terms.args(inside) == &parameters[..])
}

/// The exponent as it was before a model gave its open values. `None` if it held a variable.
pub fn before_model(terms: &mut Terms, names: &Names, exponent: TermId) -> Res<Option<TermId>> {
    if !gives_powers(terms, names) {
        return Ok(Some(exponent));
    }
    let mut open = terms.subterms(&[exponent], |_| false);
    if open.iter().any(|&part| Mark::of(terms, part) == Some(Mark::Variable)) {
        return Ok(None);
    }
    open.retain(|&part| Mark::of(terms, part).is_some());
    let zero = terms.value(0, Sort::Int);
    let undefined = terms.apply(Op::IntDiv, &[zero, zero]);
    terms.instantiate(exponent, &open, &vec![undefined; open.len()]).map(Some)
}
