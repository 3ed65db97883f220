"""A solver's statements and levels, and the native solver that follows them."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from . import _native
from .building import And, Implies
from .errors import Z3Exception
from .options import native_solver


@dataclass(eq=False, slots=True)
class Statement:
    """The kind is "assert", "minimize", "maximize", "soft" or "push"."""

    kind: str
    term: Any = None
    #: What stands for an assertion in cores. It is asserted too.
    tracker: Any = None
    group: str = ""
    weight: Fraction = Fraction(1)
    #: Whether the tracker is only a script's name for the assertion, and not a condition that the caller chose.
    is_named: bool = False

    def shown(self) -> Any:
        """The assertion as z3py lists it."""
        return self.term if self.tracker is None or self.is_named else Implies(self.tracker, self.term)

    def send(self, solver: _native.Solver, name: str | None) -> None:
        if self.kind == "assert" and self.tracker is None:
            solver.add(self.term._native, None)
        elif self.kind == "assert":
            solver.add(And(self.tracker, self.term)._native, name)
        elif self.kind == "push":
            solver.push()
        elif self.kind == "soft":
            solver.add_soft(self.term._native, self.weight.numerator, self.weight.denominator, self.group)
        else:
            solver.add_objective(self.term._native, self.kind == "maximize")


class Stack:
    """The statements are the truth, and the native solver can be made anew from them.

    While it holds the result of a check, changes wait: as in z3py, a model or core can be read until the next query.
    """

    def __init__(self, options: dict[str, str]) -> None:
        self.options = options
        self.statements: list[Statement] = []
        self.levels: list[int] = []
        self.holds_result = False
        self.native = native_solver(options)
        # The statements that the native solver has, under the levels that it has yet to pop.
        self._sent = self._pops = 0
        self._is_torn = False
        self._trackers: dict[str, Any] = {}

    def add(self, statements: list[Statement]) -> None:
        self.statements += statements
        if not self.holds_result:
            self.current()

    def push(self) -> None:
        self.levels.append(len(self.statements))
        self.add([Statement("push")])

    def pop(self, count: int) -> None:
        if not 0 <= count <= len(self.levels):
            raise Z3Exception(f"cannot pop {count} levels, since {len(self.levels)} are pushed")
        for _ in range(count):
            start = self.levels.pop()
            del self.statements[start:]
            if start < self._sent:
                self._sent, self._pops = start, self._pops + 1

    def tracker(self, name: str) -> Any:
        return self._trackers[name]

    def current(self) -> _native.Solver:
        """The native solver, with all changes made."""
        if self._is_torn:
            self.native, self._sent, self._pops = native_solver(self.options), 0, 0
        # If Ctrl-C comes in between, nobody knows what has arrived.
        self._is_torn, self.holds_result = True, False
        native = self.native
        for _ in range(self._pops):
            native.pop()
        for position in range(self._sent, len(self.statements)):
            statement, name = self.statements[position], None
            if statement.tracker is not None:
                name = f"tracked assertion {position} of realist"
                self._trackers[name] = statement.tracker
            statement.send(native, name)
        self._sent, self._pops, self._is_torn = len(self.statements), 0, False
        return native
