"""A solver with objectives."""

from __future__ import annotations

from typing import Any

from . import terms
from .building import Const, flattened
from .errors import PartOfZ3, Z3Exception, warn_of
from .importing import imported
from .results import AstVector, CheckSatResult, Optimum, sat
from .solver import Solver
from .sorts import BOOL, INT, REAL, SortRef
from .stack import Statement


def _key(statement: Statement) -> object:
    """The soft assertions of one group are one objective."""
    return statement.group if statement.kind == "soft" else statement


def _sort(statement: Statement) -> SortRef:
    return INT if statement.kind == "soft" else statement.term.sort()


def _optimum(statement: Statement, native: Any) -> Optimum:
    def number(own: Any) -> Any:
        is_whole = own is not None and own._op == "value" and own._detail.denominator == 1
        return terms.value(own._detail, _sort(statement)) if is_whole else own

    kind, value, bound = native[0], number(imported(native[1])), number(imported(native[2]))
    return Optimum(kind, value, value, bound) if statement.kind == "maximize" else Optimum(kind, value, bound, value)


class OptimizeObjective(PartOfZ3):
    """A handle on one objective. As in z3py, its bounds may be terms in the variables `oo` and `epsilon`."""

    def __init__(self, optimizer: Optimize, statement: Statement) -> None:
        self._optimizer, self._statement = optimizer, statement
        self._sign = 1 if statement.kind == "maximize" else -1

    def optimum(self) -> Optimum:
        """What the last check found, with exact numbers only."""
        found = self._optimizer._optima().get(_key(self._statement))
        if found is None:
            raise Z3Exception("this objective was not part of the last check")
        return found

    def _values(self, side: int) -> list[Any]:
        optimum = self.optimum()
        end = optimum.upper if side > 0 else optimum.lower
        infinite = self._sign if optimum.kind == "unbounded" else side if end is None else 0
        small = -self._sign if optimum.kind == "approached" else 0
        return [terms.value(infinite, INT), terms.value(0, INT) if end is None else end, terms.value(small, INT)]

    def _bound(self, side: int) -> Any:
        infinite, number, small = self._values(side)
        if infinite.as_long():
            infinity = Const("oo", _sort(self._statement))
            return infinity if infinite.as_long() > 0 else -1 * infinity
        if small.as_long():
            epsilon = Const("epsilon", REAL)
            offset = epsilon if small.as_long() > 0 else -1 * epsilon
            return offset if number.py_value() == 0 else number + offset
        return number

    def lower(self) -> Any:
        """A proved lower bound on the optimum."""
        return self._bound(-1)

    def upper(self) -> Any:
        """A proved upper bound on the optimum."""
        return self._bound(1)

    def value(self) -> Any:
        """The optimum. If the search stopped early, it is the value of the best solution."""
        return self._bound(-self._sign)

    def lower_values(self) -> list[Any]:
        """The lower bound as the factor of infinity, a number, and the factor of epsilon."""
        return self._values(-1)

    def upper_values(self) -> list[Any]:
        """The upper bound, as `lower_values`."""
        return self._values(1)


class Optimize(Solver):
    """A solver whose checks find optima. `set(priority="box")` treats each alone, and `set(gap=…)` stops early."""

    _found: dict[object, Optimum] | None = None

    def _objective(self, statement: Statement) -> OptimizeObjective:
        self._stack.add([statement])
        return OptimizeObjective(self, statement)

    def _aim(self, kind: str, term: object) -> OptimizeObjective:
        own = terms.term_of(term)
        return self._objective(Statement(kind, terms.cast(own, REAL if own._sort is REAL else INT)))

    def minimize(self, term: object) -> OptimizeObjective:
        """Adds a term to make as small as it can be, among the optima of the earlier objectives."""
        return self._aim("minimize", term)

    def maximize(self, term: object) -> OptimizeObjective:
        """Adds a term to make as large as it can be."""
        return self._aim("maximize", term)

    def add_soft(self, arg: object, weight: object = 1, id: object = None) -> Any:
        """Adds a condition, or a list, that may be false at a price. The prices of one `id` add up to one objective."""
        group = "" if id is None else str(id).replace("|", "_").replace("\\", "_")
        price = terms.exact(weight)
        conditions = [terms.cast(own, BOOL) for own in flattened([arg])]
        handles = [self._objective(Statement("soft", own, None, group, price)) for own in conditions]
        return handles if isinstance(arg, list | tuple) or len(handles) != 1 else handles[0]

    def _accept(self, statements: list[Statement]) -> None:
        self._stack.add(statements)

    def _groups(self) -> list[list[Statement]]:
        groups: dict[object, list[Statement]] = {}
        for statement in self._stack.statements:
            if statement.kind not in ("assert", "push"):
                groups.setdefault(_key(statement), []).append(statement)
        return list(groups.values())

    def objectives(self) -> AstVector:
        """The objectives, each as a term to minimise."""

        def cost(own: Statement) -> Any:
            if own.kind == "soft":
                weight = own.weight.numerator if own.weight.denominator == 1 else own.weight
                return terms.make("ite", own.term, 0, weight)
            return -own.term if own.kind == "maximize" else own.term

        return AstVector(terms.make("+", *map(cost, own)) if len(own) > 1 else cost(own[0]) for own in self._groups())

    def check(self, *assumptions: object) -> CheckSatResult:
        """Decides the assertions and optimises. After `unknown`, there may be a best model and proved bounds."""
        objectives, self._found = [group[0] for group in self._groups()], None
        result = self._decide(assumptions)
        try:
            natives = self._stack.native.optima()
        except Z3Exception:
            pass
        else:
            self._found = {_key(own): _optimum(own, native) for own, native in zip(objectives, natives, strict=False)}
        if result == sat or self._found:
            warn_of(self._stack.native.caveat())
        return result

    def _optima(self) -> dict[object, Optimum]:
        if self._found is None:
            raise Z3Exception("there are no optima: the last check found no solution")
        return self._found

    def optima(self) -> list[Optimum]:
        """What the last check found for each objective, in their order."""
        return list(self._optima().values())

    def lower(self, objective: OptimizeObjective) -> Any:
        return objective.lower()

    def upper(self, objective: OptimizeObjective) -> Any:
        return objective.upper()

    def lower_values(self, objective: OptimizeObjective) -> list[Any]:
        return objective.lower_values()

    def upper_values(self, objective: OptimizeObjective) -> list[Any]:
        return objective.upper_values()
