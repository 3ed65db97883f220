"""What queries give, other than terms and models."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from . import terms
from .building import And, IsInt, Or
from .errors import PartOfZ3
from .expressions import BoolRef, ExprRef
from .models import ModelRef
from .operators import VALUES
from .printing import latex
from .sorts import REAL


@dataclass(frozen=True)
class CheckSatResult(PartOfZ3):
    """`sat`, `unsat` or `unknown`."""

    r: int

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CheckSatResult) and self.r == other.r

    def __repr__(self) -> str:
        return ("unsat", "unknown", "sat")[self.r + 1]


sat, unsat, unknown = CheckSatResult(1), CheckSatResult(-1), CheckSatResult(0)
RESULTS = {"sat": sat, "unsat": unsat, "unknown": unknown}


class AstVector(list[Any]):
    """A list of terms, in which `in` looks for the term itself."""

    def __contains__(self, term: object) -> bool:
        return any(own.eq(term) for own in self)


class Statistics(dict[str, Any]):
    """The number of checks, the engine that decided the last, and the seconds of each stage."""

    def get_key_value(self, key: str) -> Any:
        return self[key]


def _exactly(end: Any) -> str:
    return str(end._native.notation() if end._op in VALUES else end)


@dataclass(frozen=True, eq=False)
class Interval:
    """A piece of a range. An infinite end is None."""

    low: Any
    high: Any
    includes_low: bool
    includes_high: bool

    def _written(self, write: Callable[[Any], str], infinity: str, braces: tuple[str, str]) -> str:
        if self.low is not None and self.low.eq(self.high):
            return braces[0] + write(self.low) + braces[1]
        low = f"-{infinity}" if self.low is None else write(self.low)
        high = infinity if self.high is None else write(self.high)
        return f"{'[' if self.includes_low else '('}{low}, {high}{']' if self.includes_high else ')'}"

    def __repr__(self) -> str:
        return self._written(_exactly, "∞", ("{", "}"))


@dataclass(frozen=True, eq=False)
class Range:
    """Exactly the values that a term takes: intervals in ascending order, or the integers in them."""

    pieces: tuple[Interval, ...]
    is_integer: bool
    #: The integer nearest zero, else the simplest fraction, else a root. None if it is empty or has parameters.
    simplest: Any = None

    def condition(self, term: object) -> BoolRef:
        """That the term lies in the range."""
        own, cases = terms.term_of(term), []
        for piece in self.pieces:
            above = [] if piece.low is None else [own >= piece.low if piece.includes_low else own > piece.low]
            below = [] if piece.high is None else [own <= piece.high if piece.includes_high else own < piece.high]
            cases.append(And(above + below))
        return And(IsInt(own), Or(cases)) if self.is_integer and own._sort is REAL else Or(cases)

    def __contains__(self, number: object) -> bool:
        return bool(self.condition(number))

    def __iter__(self) -> Iterator[Interval]:
        return iter(self.pieces)

    def __len__(self) -> int:
        return len(self.pieces)

    def to_sympy(self) -> Any:
        """A union of SymPy's intervals and points."""
        from .symbolic import range_to_sympy

        return range_to_sympy(self)

    def __repr__(self) -> str:
        return " ∪ ".join(map(repr, self.pieces)) or "∅"

    def _repr_latex_(self) -> str:
        pieces = [piece._written(latex, r"\infty", (r"\{", r"\}")) for piece in self.pieces]
        return "$" + (r" \cup ".join(pieces) or r"\emptyset") + "$"


class Models(list[ModelRef]):
    """Models that differ. `complete` says that there is no other, and `stopped` why the search ended early."""

    def __init__(self, models: Iterable[ModelRef], complete: bool, stopped: str | None) -> None:
        super().__init__(models)
        self.complete, self.stopped = complete, stopped


@dataclass(frozen=True, eq=False)
class Optimum:
    """What a check found for one objective. The optimum lies from `lower` to `upper`, of which None is infinite.

    It is "attained" by the model, "approached" by solutions of which none has it, "unbounded", or "between" two
    proved bounds if the search stopped at the gap or at a limit. Then `value` is that of the best solution. It is
    "undetermined" after an earlier objective that is not attained or only enclosed, and then has no `value`.
    """

    kind: Literal["attained", "approached", "unbounded", "between", "undetermined"]
    value: ExprRef | None
    lower: ExprRef | None
    upper: ExprRef | None


@dataclass(frozen=True)
class Proof:
    """A proof that the assertions of an SMT-LIB script have no model."""

    script: str
    text: str

    def save(self, script_path: str | os.PathLike[str], proof_path: str | os.PathLike[str]) -> None:
        """Writes the two files that `realist-check` takes."""
        Path(script_path).write_text(self.script, encoding="utf-8")
        Path(proof_path).write_text(self.text, encoding="utf-8")

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Picture:
    """A drawing of a solution set. A notebook shows it."""

    svg: str

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the SVG to a file."""
        Path(path).write_text(self.svg, encoding="utf-8")

    def __repr__(self) -> str:
        return "<a picture: show it in a notebook, or save it>"

    def _repr_svg_(self) -> str:
        return self.svg
