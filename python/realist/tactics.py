"""The few tactics of z3py that name something realist does: eliminating, simplifying and solving."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from . import terms
from .building import And, BoolVal, Or, flattened
from .errors import PartOfZ3, Unsupported
from .expressions import BoolRef
from .options import named
from .queries import eliminate, simplify
from .recognising import is_and, is_true
from .results import AstVector
from .solver import Solver
from .sorts import BOOL

_STEPS: dict[str, Callable[..., Any] | None] = {
    **dict.fromkeys(("qe", "qe2", "qe_rec"), eliminate),
    **dict.fromkeys(("simplify", "ctx-simplify", "ctx-solver-simplify"), simplify),
    # These decide a goal, so they only serve to make a solver.
    **dict.fromkeys(("smt", "default", "nlsat", "qfnra", "qfnra-nlsat", "nra", "nlqsat", "qflra", "qflia", "qfnia")),
}


class Goal(AstVector, PartOfZ3):
    """Conditions that all have to hold."""

    def add(self, *conditions: object) -> None:
        for condition in flattened(conditions):
            own = terms.cast(condition, BOOL)
            self.extend(own.children() if is_and(own) else [] if is_true(own) else [own])

    def size(self) -> int:
        return len(self)

    def as_expr(self) -> BoolRef:
        return self[0] if len(self) == 1 else And(self) if self else BoolVal(True)


class ApplyResult(list[Goal], PartOfZ3):
    """The goals that a tactic leaves. There is always one."""

    def as_expr(self) -> BoolRef:
        return self[0].as_expr() if len(self) == 1 else Or([goal.as_expr() for goal in self])


class Tactic(PartOfZ3):
    """Call "qe" or "simplify" on a goal or a formula."""

    def __init__(self, *names: str) -> None:
        for name in names:
            if name not in _STEPS:
                raise Unsupported(f"realist does not support z3's tactic {name!r}; it has {', '.join(_STEPS)}")
        self._names = names

    def solver(self) -> Solver:
        """A solver. It picks its own methods."""
        return Solver()

    def apply(self, goal: object, *args: object, **keywords: object) -> ApplyResult:
        """The options are those of `Solver.set`."""
        options = named(args, keywords)
        formula = And(goal)
        for name in self._names:
            step = _STEPS[name]
            if step is None:
                raise Unsupported(f"realist supports the tactic {name!r} only through solver()")
            formula = step(formula, **options)
        result = Goal()
        result.add(formula)
        return ApplyResult([result])

    __call__ = apply


def Then(*tactics: str | Tactic) -> Tactic:
    """One tactic after the other."""
    return Tactic(*(name for own in tactics for name in ([own] if isinstance(own, str) else own._names)))


AndThen = Then
