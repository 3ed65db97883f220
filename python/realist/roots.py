"""The only solution of some equations in a box, as a value."""

from collections.abc import Iterable, Sequence
from typing import Any

from . import terms
from .building import RealVal, flattened
from .errors import Z3Exception
from .expressions import NumberRef
from .importing import imported_all
from .options import defaults, native_solver
from .sorts import REAL


def _side(side: object) -> tuple[Any, Any, Any]:
    if not isinstance(side, Sequence) or len(side) != 3:
        raise Z3Exception("each side of a box is a variable with its two ends, as in [(x, 0, 1)]")
    return terms.cast(side[0], REAL), RealVal(side[1]), RealVal(side[2])


def _zero(equation: object) -> Any:
    own = terms.term_of(equation)
    if own._op == "=" and not own._args[0]._sort.is_bool():
        return terms.cast(own._args[0] - own._args[1], REAL)
    if own._sort.is_bool():
        raise Z3Exception(f"RootIn needs equations between numbers, not {own}")
    return terms.cast(own, REAL)


def coordinates(sides: Iterable[Sequence[Any]], zeros: Iterable[Any], options: dict[str, str]) -> list[Any]:
    """The only point of the box at which the terms are zero."""
    box = [(unknown._native, low._native, high._native) for unknown, low, high in sides]
    return imported_all(native_solver(options).root_in(box, [zero._native for zero in zeros]))


def RootIn(sides: Iterable[Sequence[object]], equations: object, unknown: object = None) -> NumberRef:
    """The value of one variable at the only solution that as many equations as variables have in a box.

    `RootIn([(x, 0, 1)], Cos(x) == x)` is 0.739085…. The ends are rational, and a term stands for its equation with
    zero. It raises `Z3Exception` unless there is proved to be exactly one solution.
    """
    box = [_side(side) for side in sides]
    meant = None if unknown is None else terms.term_of(unknown)
    positions = [position for position, side in enumerate(box) if meant is None or side[0].eq(meant)]
    if len(positions) != 1:
        raise Z3Exception("RootIn needs different variables, and to be told which of them is meant")
    value: NumberRef = coordinates(box, map(_zero, flattened([equations])), defaults)[positions[0]]
    return value
