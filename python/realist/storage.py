"""The pickled form of the package's objects.

Every pickle calls `restore` with a version, a kind, and contents made of Python's own types and of other such
pickles. A term is a flat table, so its depth does not matter. Later releases keep this function, and read every
earlier version.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from operator import attrgetter
from typing import Any

from . import terms
from .declarations import function_of
from .errors import Z3Exception
from .expressions import ExprRef, FuncDeclRef
from .importing import imported_all, node_of, real_root, value_of
from .models import FuncEntry, FuncInterp, ModelRef
from .optimize import Optimize
from .queries import Answers
from .results import RESULTS, AstVector, CheckSatResult, Interval, Models, Optimum, Picture, Proof, Range
from .roots import coordinates
from .solver import Solver
from .sorts import SortRef, sort_named
from .stack import Stack, Statement
from .walking import parts

VERSION = 2
# Rows of an operator, its detail and the positions of its arguments; and the position of each term.
Table = tuple[Sequence[tuple[str, Any, tuple[int, ...]]], Sequence[int | None]]


def _signature(function: FuncDeclRef) -> tuple[str, tuple[str, ...], str]:
    return function._name, tuple(sort.name() for sort in function._domain), function._range.name()


def _detail(term: Any) -> Any:
    match term._op:
        case "value":
            return int(term._detail.numerator), term._detail.denominator, term._sort.name()
        case "variable":
            return term._detail, term._sort.name()
        case "call":
            return _signature(term._detail)
        case "closed":
            return _closed_detail(term)
    return term._detail


def _closed_detail(value: Any) -> tuple[Any, int | None]:
    """The table of its term, and None; or that of a box and its zeros, and the position of a coordinate."""
    root = value._detail.root_in()
    if root is None:
        own, position = [value.term()], None
    else:
        own, position = imported_all([*(part for side in root[0] for part in side), *root[1]]), root[2]
    return tuple(map(tuple, _table(own))), position


@lru_cache(maxsize=16)
def _point(table: Table) -> list[Any]:
    """The values of a model often share their equations, which are then solved once."""
    made = _terms(table)
    count = len(made) // 4
    return coordinates([made[3 * i : 3 * i + 3] for i in range(count)], made[3 * count :], {})


def _closed(table: Table, position: int | None) -> Any:
    return value_of(_terms(table)[0]) if position is None else _point(table)[position]


# The values that only the solver can make, as functions of their details.
_SOLVED: dict[str, Callable[..., Any]] = {"algebraic": real_root, "closed": _closed}


def _table(roots: Sequence[Any]) -> Table:
    positions: dict[int, int] = {}
    rows = []
    for term in parts(root for root in roots if root is not None):
        rows.append((term._op, _detail(term), tuple([positions[id(arg)] for arg in term._args])))
        positions[id(term)] = len(positions)
    return rows, [None if root is None else positions[id(root)] for root in roots]


def _terms(table: Table) -> list[Any]:
    made: list[Any] = []
    for op, detail, args in table[0]:
        made.append(_SOLVED[op](*detail) if op in _SOLVED else node_of(op, detail, [made[arg] for arg in args]))
    return [None if position is None else made[position] for position in table[1]]


def _solver_contents(solver: Solver) -> tuple[Any, ...]:
    statements = solver._stack.statements
    entries = [(own.kind, own.group, own.weight.numerator, own.weight.denominator, own.is_named) for own in statements]
    table = _table([term for own in statements for term in (own.term, own.tracker)])
    return isinstance(solver, Optimize), dict(solver._stack.options), list(solver._scripts), entries, table


def _solver(optimizes: bool, options: dict[str, str], scripts: list[bytes], entries: Any, table: Table) -> Solver:
    solver = Optimize() if optimizes else Solver()
    solver._stack, solver._scripts = Stack(dict(options)), list(scripts)
    made = _terms(table)
    # Version 1 does not say whether an assertion is named.
    for (kind, group, top, bottom, *is_named), term, tracker in zip(entries, made[::2], made[1::2], strict=True):
        if kind == "push":
            solver.push()
        else:
            solver._stack.add([Statement(kind, term, tracker, group, Fraction(top, bottom), *is_named)])
    return solver


def _model_contents(model: ModelRef) -> tuple[Any, ...]:
    values = [term for name, value in model._values.items() for term in (terms.variable(*name), value)]
    return _table(values), list(model._functions.items()), model._text, model._reading


def _model(table: Table, functions: Any, text: str, reading: Any = ()) -> ModelRef:
    made = _terms(table)
    return ModelRef(list(zip(made[::2], made[1::2], strict=True)), dict(functions), text, dict(reading))


def _answers(formula: Any, options: dict[str, str]) -> Answers:
    """The settings of the process that loads it must not change its meaning."""
    answers = Answers.__new__(Answers)
    answers._eliminate(formula, dict(options))
    return answers


def _function(signature: Any, example: Any) -> Any:
    return function_of(signature) if example is None else example.decl()


def _interpretation_contents(function: FuncInterp) -> tuple[Any, ...]:
    return function._arity, function.as_list()[:-1], function._parameters, function._otherwise


def _interpretation(arity: int, entries: Any, parameters: list[Any], otherwise: Any) -> FuncInterp:
    return FuncInterp(arity, [FuncEntry(entry[:-1], entry[-1]) for entry in entries], parameters, otherwise)


# For each kind: its class, its contents, and the object from them.
_KINDS: dict[str, tuple[Any, Callable[[Any], tuple[Any, ...]], Callable[..., Any]]] = {
    "sort": (SortRef, lambda own: (own.name(),), sort_named),
    "term": (ExprRef, lambda term: (_table([term]),), lambda table: _terms(table)[0]),
    "terms": (AstVector, lambda own: (_table(own),), lambda table: AstVector(_terms(table))),
    "function": (FuncDeclRef, lambda own: (_signature(own), own._example), _function),
    "interpretation": (FuncInterp, _interpretation_contents, _interpretation),
    "model": (ModelRef, _model_contents, _model),
    "models": (Models, lambda own: (list(own), own.complete, own.stopped), Models),
    "solver": (Solver, _solver_contents, _solver),
    "result": (CheckSatResult, lambda own: (repr(own),), RESULTS.__getitem__),
    "interval": (Interval, attrgetter("low", "high", "includes_low", "includes_high"), Interval),
    "range": (Range, attrgetter("pieces", "is_integer", "simplest"), Range),
    "optimum": (Optimum, attrgetter("kind", "value", "lower", "upper"), Optimum),
    "proof": (Proof, attrgetter("script", "text"), Proof),
    "picture": (Picture, lambda own: (own.svg,), Picture),
    "answers": (Answers, attrgetter("_formula", "_options"), _answers),
}


def register() -> None:
    """Gives each class its `__reduce__`. Subclasses inherit it, which they would not through `copyreg`."""
    for kind, (owner, contents, _) in _KINDS.items():
        owner.__reduce__ = lambda own, kind=kind, contents=contents: (restore, (VERSION, kind, contents(own)))


def restore(version: int, kind: str, contents: tuple[Any, ...]) -> Any:
    if version > VERSION or kind not in _KINDS:
        raise Z3Exception(f"this pickle is from a later release of realist: it has a {kind} in the form {version}")
    return _KINDS[kind][2](*contents)
