"""The solver."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, overload

from . import _native, options, scripts, terms
from .building import Bool, Not, flattened
from .errors import PartOfZ3, Z3Exception, warn_of
from .expressions import BoolRef
from .importing import imported
from .models import ModelRef, imported_model
from .results import RESULTS, AstVector, CheckSatResult, Interval, Models, Picture, Proof, Range, Statistics, sat, unsat
from .sorts import BOOL, INT
from .stack import Stack, Statement


def _conditions(args: Iterable[object]) -> list[Any]:
    return [arg if type(arg) is BoolRef else terms.cast(arg, BOOL) for arg in flattened(args)]


def _range(pieces: Any, term: Any, simplest: _native.Term | None = None) -> Range:
    def end(native: _native.Term | None) -> Any:
        own = imported(native)
        is_whole = own is not None and own._op == "value" and own._detail.denominator == 1
        return terms.value(own._detail, term._sort) if is_whole else own

    intervals = (Interval(end(low), end(high), has_low, has_high) for (low, has_low), (high, has_high) in pieces)
    return Range(tuple(intervals), term._sort is INT, end(simplest))


class Solver(PartOfZ3):
    """A stack of assertions, and the questions about it. The keywords are those of `set`.

    Queries release the GIL, and Ctrl-C ends one and leaves the solver usable. Give each thread its own solver.
    """

    def __init__(self, **keywords: object) -> None:
        self._stack = Stack(options.defaults | options.effective(keywords))
        self._scripts: list[bytes] = []
        self._assumptions: list[Any] = []
        self._reason = ""
        # The options may change between a check and the request for its model.
        self._checked_reading: dict[str, str] = {}
        self._model: ModelRef | None = None

    def set(self, *args: object, **keywords: object) -> None:
        """Sets options, such as `timeout` in milliseconds, `max_memory` in megabytes, `engine` and `undefined`."""
        for name, value in options.effective(options.named(args, keywords)).items():
            self._stack.native.set(name, value)
            self._stack.options[name] = value

    def _reading(self) -> dict[str, str]:
        return options.reading_of(self._stack.options)

    def add(self, *conditions: object) -> None:
        """Asserts conditions, given one by one or in lists."""
        if len(conditions) == 1 and type(conditions[0]) is BoolRef:
            self._stack.add([Statement("assert", conditions[0])])
        else:
            self._stack.add([Statement("assert", condition) for condition in _conditions(conditions)])

    append = insert = assert_exprs = add

    def __iadd__(self, condition: object) -> Solver:
        self.add(condition)
        return self

    def assert_and_track(self, condition: object, tracker: str | BoolRef) -> None:
        """Asserts a condition, for which this Boolean variable, or one of this name, stands in `unsat_core`."""
        tracker = Bool(tracker) if isinstance(tracker, str) else tracker
        if not isinstance(tracker, BoolRef) or tracker._op != "variable":
            raise Z3Exception("a tracker has to be a Boolean variable, or a name")
        self._stack.add([Statement("assert", terms.cast(condition, BOOL), tracker)])

    def assertions(self) -> AstVector:
        """The assertions of all levels. One from `assert_and_track` is implied by its tracker, as in z3py."""
        return AstVector(own.shown() for own in self._stack.statements if own.kind == "assert")

    def push(self) -> None:
        """Opens a level. `with solver:` opens one for its block."""
        self._stack.push()

    def pop(self, num: int = 1) -> None:
        """Takes back levels and their assertions."""
        self._stack.pop(num)

    def __enter__(self) -> Solver:
        self.push()
        return self

    def __exit__(self, *raised: object) -> None:
        self.pop()

    def num_scopes(self) -> int:
        """The number of open levels."""
        return len(self._stack.levels)

    def reset(self) -> None:
        """Takes back everything but the options."""
        self._stack, self._scripts, self._model = Stack(self._stack.options), [], None

    def _query(self) -> _native.Solver:
        """The native solver, for a query that ends the last check's result."""
        self._model = None
        return self._stack.current()

    def check(self, *assumptions: object) -> CheckSatResult:
        """Decides the assertions, together with conditions that hold for this check alone."""
        result = self._decide(assumptions)
        if result == sat:
            warn_of(self._stack.native.caveat())
        return result

    def _decide(self, assumptions: Iterable[object]) -> CheckSatResult:
        conditions = _conditions(assumptions)
        native = self._query()
        answer, self._reason = native.check([condition._native for condition in conditions])
        self._assumptions, self._stack.holds_result = conditions, True
        self._checked_reading = self._reading()
        return RESULTS[answer]

    def _result(self, what: str) -> _native.Solver:
        if not self._stack.holds_result:
            raise Z3Exception(f"there is no {what}: call check() first")
        return self._stack.native

    def model(self) -> ModelRef:
        """After `sat`, exact values that satisfy the assertions."""
        if self._model is None:
            self._model = imported_model(self._result("model").model(), self._checked_reading)
        return self._model

    def unsat_core(self) -> AstVector:
        """After `unsat`, a few trackers and assumptions that contradict the other assertions. Else it is empty."""
        try:
            names, positions = self._result("core").core()
        except Z3Exception as error:
            if "there is no core" in str(error):
                return AstVector()
            raise
        core = [*map(self._stack.tracker, names), *(self._assumptions[position] for position in positions)]
        return AstVector(dict.fromkeys(core))

    def proof(self) -> Proof:
        """After `unsat` with the option `proof=True`: a proof, and a script of the assertions and assumptions."""
        if self._stack.options.get("proof", "").lower() != "true":
            raise Z3Exception("there is no proof: call set(proof=True) before check()")
        native = self._result("proof")
        text = native.proof()
        if not self._assumptions:
            return Proof(native.script(), text)
        writer = options.native_solver(self._checked_reading)
        writer.read("<proof>", native.script().encode())
        for assumption in self._assumptions:
            writer.add(assumption._native, None)
        return Proof(writer.script(), text)

    def reason_unknown(self) -> str:
        """After `unknown`: "timeout", "memout", "canceled", or what the method lacks."""
        return self._reason

    def interrupt(self) -> None:
        """From another thread, ends the running query. A check then gives `unknown`."""
        self._stack.native.interrupt()

    def statistics(self) -> Statistics:
        """Totals over the solver's life."""
        words = self._stack.native.statistics().strip("()").split()
        pairs = zip(words[::2], words[1::2], strict=True)
        kinds = {":checks": int, ":engine": str}
        return Statistics({key[1:]: kinds.get(key, float)(value) for key, value in pairs})

    @overload
    def range(self, term: object) -> Range: ...
    @overload
    def range(self, term: object, given: object) -> list[tuple[BoolRef, Range]]: ...
    def range(self, term: object, given: object = None) -> Range | list[tuple[BoolRef, Range]]:
        """Exactly the values that a real or integer term takes under the assertions.

        With `given` variables: cases, each a condition on them and a range whose ends are terms in them.
        """
        own = terms.term_of(term)
        if given is None:
            pieces, simplest = self._exploring().range(own._native)
            warn_of(self._stack.native.caveat())
            return _range(pieces, own, simplest)
        parameters = [terms.term_of(variable)._native for variable in flattened([given])]
        cases = self._exploring().range_given(own._native, parameters)
        warn_of(self._stack.native.caveat())
        return [(imported(condition), _range(pieces, own)) for condition, pieces in cases]

    def _exploring(self) -> _native.Solver:
        """The native solver, for a query after which the last check's model is still wanted."""
        if self._stack.holds_result and self._model is None:
            try:
                self.model()
            except Z3Exception:
                self._model = None
        return self._stack.current()

    def models(self, count: int) -> Models:
        """Up to so many different models. Finitely many are all found, and others are spread out."""
        if count < 0:
            raise Z3Exception("the number of models must not be negative")
        found, complete, stopped = self._exploring().models(min(count, 2**31))
        warn_of(self._stack.native.caveat())
        return Models([imported_model(own, self._reading()) for own in found], complete, stopped)

    def plot(self, *axes: object, window: Sequence[tuple[Any, Any]] = ()) -> Picture:
        """The solutions, projected on one or two variables, by default the first two.

        The window has a least and a greatest value for each axis. What is not decided within the limits is hatched.
        """
        names = [axis if isinstance(axis, str) else str(terms.term_of(axis)) for axis in flattened(axes)]
        return Picture(self._exploring().plot(names, [(float(low), float(high)) for low, high in window]))

    def _accept(self, statements: list[Statement]) -> None:
        if any(statement.kind != "assert" for statement in statements):
            raise Z3Exception("the script has objectives: read it with Optimize")
        self._stack.add(statements)

    def _read(self, name: str, script: bytes) -> None:
        reading = self._reading()
        self._accept(scripts.read(name, script, self._scripts, reading))
        self.set(**reading)
        self._scripts.append(script)

    def from_string(self, text: str | bytes) -> None:
        """Adds the assertions of SMT-LIB text, and skips its queries. A `:named` one is tracked."""
        self._read("<string>", scripts.encoded(text))

    def from_file(self, path: str | os.PathLike[str]) -> None:
        """As `from_string`, from a file in any encoding."""
        self._read(str(path), scripts.file_content(path))

    def to_smt2(self) -> str:
        """The declarations and statements of all levels, and `(check-sat)`, as a script that stands alone."""
        writer = options.native_solver(self._reading())
        for statement in self._stack.statements:
            statement.send(writer, None)
        return writer.script()

    def sexpr(self) -> str:
        """As `to_smt2`, without `(check-sat)`."""
        return self.to_smt2().removesuffix("(check-sat)\n")

    def __iter__(self) -> Iterator[Any]:
        return iter(self.assertions())

    def __repr__(self) -> str:
        return repr(self.assertions())


def SolverFor(logic: str) -> Solver:
    """A solver. It needs no logic, so any will do."""
    return Solver()


def SimpleSolver() -> Solver:
    """A solver."""
    return Solver()


def solve_using(solver: Solver, *conditions: object, show: bool = False, **keywords: object) -> None:
    """As `solve`, on top of a solver's assertions."""
    solver.set(**keywords)
    solver.add(*conditions)
    if show:
        print(solver)
    result = solver.check()
    print(solver.model() if result == sat else "no solution" if result == unsat else "failed to solve")


def solve(*conditions: object, show: bool = False, **keywords: object) -> None:
    """Prints a model of the conditions, or "no solution"."""
    solve_using(Solver(), *conditions, show=show, **keywords)


def prove(claim: object, show: bool = False, **keywords: object) -> None:
    """Prints "proved" if the claim always holds, or a counterexample."""
    solver = Solver(**keywords)
    solver.add(Not(claim))
    if show:
        print(solver)
    result = solver.check()
    print(f"counterexample\n{solver.model()}" if result == sat else "proved" if result == unsat else "failed to prove")
