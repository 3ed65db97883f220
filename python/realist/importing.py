"""Native terms as Python's."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import groupby
from typing import Any

from . import _native, terms
from .declarations import function_of
from .sorts import REAL, sort_named
from .terms import make


def _product(factors: list[Any]) -> Any:
    if len(factors) > 1 and factors[0].py_value() == -1 and factors[0]._sort is factors[1]._sort:
        return -_product(factors[1:])
    runs = [list(run) for _, run in groupby(factors, id)]
    powers = [run[0] if len(run) == 1 else run[0] ** len(run) for run in runs]
    return powers[0] if len(powers) == 1 else make("*", *powers)


def _negation(term: Any) -> Any:
    """The solver knows a universal quantifier as a negated existential one."""
    if term._op == "exists" and term._args[-1]._op == "not":
        return make("forall", *term._args[:-1], term._args[-1]._args[0])
    return make("not", term)


def node_of(op: str, detail: Any, args: list[Any]) -> Any:
    """A term from a detail that holds only Python's own types, as the native module and pickles give it."""
    match op:
        case "value":
            return terms.value(Fraction(detail[0], detail[1]), sort_named(detail[2]))
        case "algebraic":
            return terms.algebraic(tuple(detail[0]), detail[1], detail[2])
        case "closed":
            return terms.closed(*detail)
        case "variable":
            return terms.variable(detail[0], sort_named(detail[1]))
        case "call":
            return function_of(detail)(*args)
    return make(op, *args, detail=detail)


# The native operators that Python writes in another way, as functions of the detail and the arguments.
REWRITTEN: dict[str, Callable[[Any, list[Any]], Any]] = {
    "pow": lambda exponent, args: make("^", args[0], exponent),
    "root": lambda degree, args: make("^", terms.cast(args[0], REAL), Fraction(1, degree)),
    "/": lambda _, args: make("/", terms.cast(args[0], REAL), args[1]),
    "to_real": lambda _, args: terms.cast(args[0], REAL),
    "*": lambda _, args: _product(args),
    "not": lambda _, args: _negation(args[0]),
}


def imported_all(natives: Iterable[_native.Term]) -> list[Any]:
    listed, positions = _native.parts(list(natives))
    made: list[Any] = []
    for op, detail, args in listed:
        own = [made[arg] for arg in args]
        made.append(REWRITTEN[op](detail, own) if op in REWRITTEN else node_of(op, detail, own))
    return [made[position] for position in positions]


def imported(native: _native.Term | None) -> Any:
    return None if native is None else imported_all([native])[0]


def imported_pairs(pairs: Iterable[tuple[_native.Term, _native.Term]]) -> list[tuple[Any, Any]]:
    both = imported_all(term for pair in pairs for term in pair)
    return list(zip(both[::2], both[1::2], strict=True))


def real_root(coefficients: Iterable[int], index: int) -> Any:
    """A polynomial's real root, counted from 0, as a value. The coefficients go from the constant one up."""
    return value_of(make("root-of", *coefficients, detail=index))


def value_of(term: Any) -> Any:
    """For a term without variables that stays in every domain. The settings of the process play no part."""
    return imported(_native.Solver().evaluate(term._native))
