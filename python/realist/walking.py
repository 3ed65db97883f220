"""Goes through terms without recursion, but for nested quantifiers. A shared part is visited once."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from . import terms
from .building import FreshConst
from .errors import Z3Exception
from .expressions import ExprRef
from .operators import QUANTIFIERS
from .sorts import SortRef

T = TypeVar("T")
Name = tuple[str, SortRef]


def parts(roots: Iterable[ExprRef], is_opaque: Callable[[ExprRef], bool] | None = None) -> Iterator[ExprRef]:
    """The terms and their parts, each after its arguments."""
    seen: set[int] = set()
    stack = [(root, False) for root in roots][::-1]
    while stack:
        term, is_ready = stack.pop()
        if is_ready:
            yield term
        elif id(term) not in seen:
            seen.add(id(term))
            stack.append((term, True))
            if is_opaque is None or not is_opaque(term):
                stack += [(arg, False) for arg in reversed(term._args)]


def fold(root: ExprRef, combine: Callable[[ExprRef, list[T]], T]) -> T:
    """The result for the term, from those for its arguments."""
    results: dict[int, T] = {}
    for term in parts([root]):
        results[id(term)] = combine(term, [results[id(arg)] for arg in term._args])
    return results[id(root)]


def rebuilt(term: ExprRef, args: Sequence[ExprRef]) -> Any:
    """The term's operator over other arguments."""
    if all(new is old for new, old in zip(args, term._args, strict=True)):
        return term
    return terms.make(term._op, *args, detail=term._detail)


def name_of(variable: ExprRef) -> Name:
    return variable._detail, variable._sort


def _is_quantifier(term: ExprRef) -> bool:
    return term._op in QUANTIFIERS


def free_variables(root: ExprRef) -> dict[Name, ExprRef]:
    found = {}
    for term in parts([root], _is_quantifier):
        if term._op == "variable":
            found[name_of(term)] = term
        elif _is_quantifier(term):
            bound = set(map(name_of, term._args[:-1]))
            found.update({name: own for name, own in free_variables(term._args[-1]).items() if name not in bound})
    return found


def replace(root: ExprRef, pairs: Sequence[tuple[ExprRef, ExprRef]]) -> Any:
    by_hash = {old._hash: (old, new) for old, new in reversed(pairs)}

    def replacement(term: ExprRef) -> ExprRef | None:
        pair = by_hash.get(term._hash)
        return pair[1] if pair is not None and terms.is_same(pair[0], term) else None

    results: dict[int, ExprRef] = {}
    for term in parts([root], _is_quantifier):
        result = replacement(term)
        if result is None and _is_quantifier(term):
            result = _replace_in_quantifier(term, pairs)
        results[id(term)] = rebuilt(term, [results[id(arg)] for arg in term._args]) if result is None else result
    return results[id(root)]


def _replace_in_quantifier(term: ExprRef, pairs: Sequence[tuple[ExprRef, ExprRef]]) -> Any:
    """Leaves the bound variables alone, and renames those that would capture a variable of a replacement."""
    *bound, body = term._args
    names = set(map(name_of, bound))
    inner = [(old, new) for old, new in pairs if names.isdisjoint(free_variables(old))]
    incoming = {name for _, new in inner for name in free_variables(new)}
    renamed = [FreshConst(own._sort, own._detail) if name_of(own) in incoming else own for own in bound]
    inner += [(old, new) for old, new in zip(bound, renamed, strict=True) if old is not new]
    return rebuilt(term, [*renamed, replace(body, inner)])


def substitute(term: ExprRef, *pairs: Any) -> Any:
    """The term with the first of each pair replaced by the second, all at once. A list or a dict of pairs will do."""
    if len(pairs) == 1 and isinstance(pairs[0], dict):
        pairs = tuple(pairs[0].items())
    elif len(pairs) == 1 and isinstance(pairs[0], list | tuple) and all(isinstance(own, tuple) for own in pairs[0]):
        pairs = tuple(pairs[0])
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 and isinstance(pair[0], ExprRef) for pair in pairs):
        raise Z3Exception("substitute takes pairs of a term and its replacement")
    return replace(terms.term_of(term), [(old, terms.cast(new, old._sort)) for old, new in pairs])
