//! Remembered factors, resultants, discriminants, roots, primitive elements and relations between roots.
//!
//! A solver owns its cache and lends it to the thread for each query, so that what one solver has
//! computed never changes the ticks, and hence the answers, of another.

use super::element::Element;
use super::root::Root;
use super::{Algebraic, membership, primitive_element};
use crate::algebra::polynomial::factor::{Factors, factor};
use crate::algebra::polynomial::{Dense, Poly, Var, resultant};
use crate::budget::{OnExit, Res, charge, try_for};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::hash::Hash;
use std::sync::Arc;

/// A table starts a new generation once the young one holds this many words.
const GENERATION_WORDS: usize = 1 << 18;
/// Factors that the caller can do without get this many ticks, and more for each term.
const CHEAP_FACTOR_TICKS: u64 = 300_000;
const CHEAP_FACTOR_TICKS_PER_TERM: u64 = 500;

/// Two generations: an entry that is not asked for while one fills up is dropped with the next.
struct Table<K, V> {
    young: FxHashMap<K, V>,
    old: FxHashMap<K, V>,
    young_words: usize,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table { young: FxHashMap::default(), old: FxHashMap::default(), young_words: 0 }
    }
}

/// Boxed, because it changes hands for every command.
#[derive(Default)]
pub struct Cache(Option<Box<Tables>>);

#[derive(Default)]
struct Tables {
    factors: Table<Poly, Arc<Factors>>,
    too_hard_to_factor: Table<Poly, ()>,
    projections: Table<(Poly, Option<Poly>, Var), Poly>,
    roots: Table<Dense, Vec<Algebraic>>,
    primitive_elements: Table<[(Dense, usize); 2], Root>,
    relations: Table<[(Dense, usize); 2], Option<Arc<Element>>>,
}

thread_local!(static CACHE: RefCell<Cache> = RefCell::default());

impl Cache {
    fn tables(&mut self) -> &mut Tables {
        self.0.get_or_insert_default()
    }

    pub fn lend<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let swap = |own: &mut Cache| CACHE.with_borrow_mut(|current| std::mem::swap(current, own));
        swap(self);
        let _restore = OnExit(|| swap(self));
        work()
    }
}

fn remembered<K: Hash + Eq, V: Clone>(
    table: fn(&mut Tables) -> &mut Table<K, V>,
    key: K,
    compute: impl FnOnce(&K) -> Res<V>,
    words: impl FnOnce(&K, &V) -> usize,
) -> Res<V> {
    charge(5)?;
    if let Some(value) = CACHE.with_borrow_mut(|cache| table(cache.tables()).young.get(&key).cloned()) {
        return Ok(value);
    }
    let value = match CACHE.with_borrow_mut(|cache| table(cache.tables()).old.remove(&key)) {
        Some(value) => value,
        None => compute(&key)?,
    };
    CACHE.with_borrow_mut(|cache| {
        let table = table(cache.tables());
        if table.young_words > GENERATION_WORDS {
            (table.old, table.young_words) = (std::mem::take(&mut table.young), 0);
        }
        // One huge entry must not flush all that it was computed from.
        table.young_words += (16 + words(&key, &value)).min(GENERATION_WORDS / 32);
        table.young.insert(key, value.clone());
    });
    Ok(value)
}

fn words(poly: &Poly) -> usize {
    16 + poly.len() * (6 + poly.coefficient_bits() as usize / 64)
}

pub fn factors(poly: &Poly) -> Res<Arc<Factors>> {
    if poly.is_linear() {
        return Ok(Arc::new(if poly.is_constant() { vec![] } else { vec![(poly.primitive(), 1)] }));
    }
    remembered(|cache| &mut cache.factors, poly.clone(), |poly| factor(poly).map(Arc::new), |poly, _| words(poly))
}

/// The factors, unless finding them costs far more than the polynomial's size suggests.
pub fn cheap_factors(poly: &Poly) -> Res<Option<Arc<Factors>>> {
    let hard = |cache: &mut Cache| cache.tables().too_hard_to_factor.young.contains_key(poly);
    if CACHE.with_borrow_mut(hard) {
        return Ok(None);
    }
    let found = try_for(CHEAP_FACTOR_TICKS + CHEAP_FACTOR_TICKS_PER_TERM * poly.len() as u64, || factors(poly))?;
    if found.is_none() {
        remembered(|cache| &mut cache.too_hard_to_factor, poly.clone(), |_| Ok(()), |poly, _| words(poly))?;
    }
    Ok(found)
}

/// The resultant up to its sign.
pub fn resultant(a: &Poly, b: &Poly, var: Var) -> Res<Poly> {
    let (a, b) = (a.min(b), a.max(b));
    let compute = |_: &_| resultant::resultant(a, b, var);
    remembered(|cache| &mut cache.projections, (a.clone(), Some(b.clone()), var), compute, |_, result| words(result))
}

pub fn discriminant(poly: &Poly, var: Var) -> Res<Poly> {
    let compute = |_: &_| resultant::discriminant(poly, var);
    remembered(|cache| &mut cache.projections, (poly.clone(), None, var), compute, |_, result| words(result))
}

fn dense_words(poly: &Dense) -> usize {
    poly.coefficients().iter().map(|c| 4 + 2 * c.words()).sum()
}

pub(super) fn real_roots(poly: Dense) -> Res<Vec<Algebraic>> {
    let words = |poly: &Dense, roots: &Vec<Algebraic>| dense_words(poly) + 32 * roots.len();
    remembered(|cache| &mut cache.roots, poly, Algebraic::isolate_roots, words)
}

/// Like `Algebraic::roots_of`, for a primitive polynomial that is known to be irreducible.
pub fn roots_of_irreducible(poly: &Dense) -> Res<Vec<Algebraic>> {
    if poly.degree() < 2 {
        return Algebraic::roots_of(poly);
    }
    let isolate = |poly: &Dense| Ok(Root::all_of(poly.clone())?.into_iter().map(Algebraic::Root).collect());
    remembered(|cache| &mut cache.roots, poly.clone(), isolate, |poly, roots| dense_words(poly) + 32 * roots.len())
}

pub(super) fn express(guest: &Root, host: &Root) -> Res<Option<Arc<Element>>> {
    if !host.poly().degree().is_multiple_of(guest.poly().degree()) {
        return Ok(None);
    }
    let key = [guest, host].map(|root| (root.poly().clone(), root.index()));
    let compute = |_: &_| Ok(membership::express(guest, host)?.map(Arc::new));
    remembered(|cache| &mut cache.relations, key, compute, |_, _| 4 * dense_words(host.poly()))
}

pub(super) fn primitive_element(a: &Root, b: &Root) -> Res<Root> {
    let key = [a, b].map(|root| (root.poly().clone(), root.index()));
    let compute = |_: &_| primitive_element::primitive_element(a, b);
    remembered(|cache| &mut cache.primitive_elements, key, compute, |_, generator| 3 * dense_words(generator.poly()))
}
